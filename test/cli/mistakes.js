'use strict';
// Tests `haft check` on a true binding, and on copies of it with mistakes.

const assert = require('node:assert/strict');
const { folderWith, haft } = require('./support');

/** The binding with each `[from, to]` replaced. */
function edited(binding, edits) {
  return edits.reduce((text, [from, to]) => {
    assert.ok(text.includes(from), from);
    return text.replace(from, to);
  }, binding);
}

/** Checks a module against a header, expects an exit status, and returns the report. */
async function report({ header, env }, binding, status, name = 'shop.ts') {
  const cwd = folderWith({ 'shop.h': header, [name]: binding });
  const args = ['check', name, '--header', 'shop.h'];
  const { stdout, stderr } = await haft(args, { cwd, env: env(), status });
  assert.equal(stdout, '');
  return stderr;
}

/**
 * Makes all the mistakes in one run, so they must touch different text. Each is
 * `[title, from, to, pattern, count]`, where `count` is how many findings it causes, if not one.
 */
function describeMistakes(subject, mistakes) {
  describe('catches', () => {
    let findings;
    before(async () => {
      const edits = mistakes.map(([, from, to]) => [from, to]);
      const text = await report(subject, edited(subject.binding, edits), 1);
      findings = text.split('\n\n').slice(0, -1);
    });
    for (const [title, , , pattern] of mistakes) {
      it(title, () =>
        assert.match(findings.find((each) => pattern.test(each)) ?? findings.join('\n\n'), pattern),
      );
    }
    it('nothing more', () => {
      const expected = mistakes.reduce((sum, [, , , , count = 1]) => sum + count, 0);
      assert.equal(findings.length, expected, findings.join('\n\n'));
    });
  });
}

module.exports = { describeMistakes, edited, report };
