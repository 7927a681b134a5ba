'use strict';
// Seeds a mistake in a true declaration, and sees what the audit says of each version.

const assert = require('node:assert/strict');
const { runInChild } = require('../support/child');

const FOUND_MISTAKE = 70;

/** Runs a function under the audit, as `runInChild` does. */
const audited = (code, options) => runInChild(code, { env: { HAFT_AUDIT: '1' }, ...options });

const itUnlessSanitized = process.env.HAFT_SANITIZER ? it.skip : it;

/** What is left of standard error without the notice that a system other than glibc gets. */
const reportsIn = (stderr) => stderr.replace(/^haft audit: malloc and free can be.*\n.*\n/, '');

/**
 * Adds a test for each case, which has:
 *
 * - `right`, a true declaration, and `seed`, the part of it to replace and its replacement;
 * - `run`, a function of the declaration that makes a binding and uses it, in a child process;
 * - `says`, the texts or patterns that the report must have;
 * - `warns`, if the report is only a warning;
 * - `bySanitizer`, if a sanitizer makes its blocks itself, out of the audit's sight.
 */
function itFinds(cases) {
  const source = (name, declaration) =>
    `await (${String(cases[name].run).replace(/^(async )?run/, '$1function run')})(${JSON.stringify(declaration)});`;
  const imports = `const { ${Object.keys(require('haft')).join()} } = require('haft');`;

  it('says nothing of the true declarations', async () => {
    const all = Object.keys(cases).map((name) => source(name, cases[name].right));
    assert.equal(reportsIn((await audited(imports + all.join('\n'))).stderr), '');
  });

  for (const [name, { right, seed, says, warns, bySanitizer }] of Object.entries(cases)) {
    (bySanitizer ? itUnlessSanitized : it)(`finds ${name}`, async () => {
      assert.ok(right.includes(seed[0]));
      const code = imports + source(name, right.replace(...seed));
      const { stderr } = await audited(code, { status: warns ? 0 : FOUND_MISTAKE });
      assert.equal(reportsIn(stderr).match(/^haft audit: /gm)?.length, 1, stderr);
      for (const part of [...says, /^ {4}at (async )?run /m])
        assert.ok(part.test?.(stderr) ?? stderr.includes(part), `${part} is not in:\n${stderr}`);
    });
  }
}

module.exports = { FOUND_MISTAKE, audited, itFinds, itUnlessSanitized, reportsIn };
