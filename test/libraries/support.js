'use strict';
// What the tests of the heavy libraries share, beyond what those of the other examples do.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { clangHeaders, clangProgram } = require('../../scripts/lib/system');
const { haft, root } = require('../cli/support');
const examples = require('../examples/support');

/**
 * Adds the tests that every example here must pass: it keeps inside haft's checks, and `haft check`
 * finds it true to `headers`. `packages` are pkg-config's names, and `flags` any other options.
 */
function itIsDeclarationsAlone(name, { headers, packages = [], flags = [] }) {
  // Neither test calls the library, so a sanitizer would only slow them.
  if (process.env.HAFT_SANITIZER) return;
  const source = path.join(root, 'examples', `${name}.ts`);

  it('has no unsafe call and no unchecked buffer', () => {
    assert.doesNotMatch(fs.readFileSync(source, 'utf8'), /\bunsafe|\bunchecked\b/);
  });

  it('passes haft check', async () => {
    const { stderr } = await haft([
      'check',
      source,
      ...headers.flatMap((header) => ['--header', header]),
      ...packages.flatMap((one) => ['--pkg-config', one]),
      ...flags,
    ]);
    assert.match(stderr, /^Checked [1-9]\d* symbols: 0 mismatches, 0 warnings/);
  });
}

module.exports = { ...examples, clangHeaders, clangProgram, itIsDeclarationsAlone };
