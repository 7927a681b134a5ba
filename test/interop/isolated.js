'use strict';

const assert = require('node:assert/strict');
const { runInChild } = require('../support/child');
const { fixtureSource } = require('../support/fixture');
const { compileAddon } = require('./addon');

/**
 * Declares a test that runs `body(kit)` in a child process (see kit.js). Beyond what `body` asserts,
 * there may be no warning, and every box must have been freed by the time the process ends.
 */
function isolated(title, body) {
  it(title, async () => {
    const { stdout, stderr } = await runInChild(`await (${body})(require('./kit'));`, {
      from: __filename,
      flags: ['--expose-gc', '--no-concurrent-recompilation'],
      env: {
        HAFT_DEBUG: '',
        HAFT_NEIGHBOUR: compileAddon('neighbour', fixtureSource('neighbour')),
      },
    });
    assert.doesNotMatch(stderr, /Warning/);
    assert.equal(stdout, '0 boxes at exit\n');
  });
}

module.exports = { isolated };
