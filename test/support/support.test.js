'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { runInChild } = require('./child');
const { compile } = require('./fixture');

describe('test support', () => {
  it('passes arguments to a child, and its result and output back', async () => {
    const { result, stdout } = await runInChild(
      async (n) => {
        console.log(require('node:path').posix.join('a', 'b'));
        return [n + 1n, typeof gc];
      },
      { args: [1n], flags: ['--expose-gc'] },
    );
    assert.deepEqual([result, stdout], [[2n, 'function'], 'a/b\n']);
  });

  for (const [what, code, message, options] of [
    ['a failed assertion', 'assert.equal(1, 2)', /status 1, not 0[^]*AssertionError/],
    ['a signal', 'process.kill(process.pid, "SIGKILL")', /crashed with SIGKILL|status 1/],
    ['a hang', 'for (;;);', /hung/, { timeout: 200 }],
    ['a promise that never settles', 'await new Promise(() => {})', /before its function/],
    ['a sanitizer report', 'console.error("a.c:1:1: runtime error: x")', /sanitizer report/],
  ]) {
    it(`fails a child on ${what}`, () => assert.rejects(runInChild(code, options), message));
  }

  it('compiles each source once, and reports one that does not compile', () => {
    const one = compile('support', 'int one(void) { return 1; }');
    const { ino } = fs.statSync(one);
    assert.equal(fs.statSync(compile('support', 'int one(void) { return 1; }')).ino, ino);
    assert.notEqual(compile('support', 'int two(void) { return 2; }'), one);
    assert.throws(() => compile('support', 'int ('), /does not compile/);
  });
});
