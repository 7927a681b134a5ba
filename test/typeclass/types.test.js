const assert = require('node:assert/strict');
const { dirname, join } = require('node:path');
const { runNode } = require('../support/child');

describe('static types of typeclasses', () => {
  for (const compiler of ['typescript', 'typescript-5.9']) {
    it(`accept and refuse what they should on ${compiler}`, async () => {
      const tsc = join(dirname(require.resolve(`${compiler}/package.json`)), 'bin/tsc');
      const { stdout, status } = await runNode([tsc, '-p', join(__dirname, 'types')], {
        status: 'any',
      });
      assert.equal(stdout, '');
      assert.equal(status, 0);
    });
  }
});
