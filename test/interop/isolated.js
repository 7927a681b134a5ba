'use strict';

const assert = require('node:assert/strict');
const { createHash } = require('node:crypto');
const { readFileSync } = require('node:fs');
const { headers } = require('../../scripts/lib/node-headers');
const { fromRoot } = require('../../scripts/lib/project');
const { runInChild } = require('../support/child');
const { fixture } = require('../support/fixture');

const header = readFileSync(fromRoot('native/include/haft.h'));
const flags = [
  // Fixtures are cached by their source and flags, which would miss a change to the header.
  `-DHEADER_${createHash('sha256').update(header).digest('hex')}`,
  ...['-Wextra', '-Werror', '-I', fromRoot('native/include'), '-isystem', headers],
  ...(process.platform === 'darwin' ? ['-undefined', 'dynamic_lookup'] : ['-Wl,-z,nodelete']),
];

/**
 * Declares a test that runs `body(kit)` in a child process (see kit.js). Beyond what `body` asserts,
 * there may be no warning, and every box must have been freed by the time the process ends.
 */
function isolated(title, body) {
  it(title, async () => {
    const { stdout, stderr } = await runInChild(`await (${body})(require('./kit'));`, {
      from: __filename,
      flags: ['--expose-gc', '--no-concurrent-recompilation'],
      env: { HAFT_DEBUG: '', HAFT_NEIGHBOUR: fixture('neighbour', flags) },
    });
    assert.doesNotMatch(stderr, /Warning/);
    assert.equal(stdout, '0 boxes at exit\n');
  });
}

module.exports = { isolated };
