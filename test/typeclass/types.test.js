const assert = require('node:assert/strict');
const { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { dirname, join } = require('node:path');
const { runNode } = require('../support/child');

const folderOf = (name) => dirname(require.resolve(`${name}/package.json`));

describe('static types of typeclasses', () => {
  // A project of its own, which can name only what the package exports.
  let project;
  before(() => {
    project = mkdtempSync(join(tmpdir(), 'haft-typeclass-'));
    cpSync(join(__dirname, 'types'), project, { recursive: true });
    mkdirSync(join(project, 'node_modules/@types'), { recursive: true });
    for (const name of ['haft', 'fast-check', '@types/node']) {
      symlinkSync(folderOf(name), join(project, 'node_modules', name), 'junction');
    }
  });
  after(() => rmSync(project, { recursive: true }));

  for (const compiler of ['typescript', 'typescript-5.9']) {
    it(`accept and refuse what they should on ${compiler}`, async () => {
      const tsc = join(folderOf(compiler), 'bin/tsc');
      const { stdout, status } = await runNode([tsc, '-p', project], { status: 'any' });
      assert.equal(stdout, '');
      assert.equal(status, 0);
    });
  }
});
