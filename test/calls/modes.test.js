'use strict';
// haft has two ways to call C, and two ways to build a stub. The other tests of this folder use the
// usual ones, and run again here with each of the others.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { runInChild, runNode } = require('../support/child');

const NO_CODE_GENERATION = '--disallow-code-generation-from-strings';
const FORCE_LIBFFI = { HAFT_FORCE_LIBFFI: '1' };
// Through NODE_OPTIONS, so that the tests' own children have it too.
const CLOSURE_STUBS = { NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ''} ${NO_CODE_GENERATION}` };

const others = fs
  .readdirSync(__dirname)
  .filter((name) => name.endsWith('.test.js') && name !== path.basename(__filename))
  .map((name) => path.join(__dirname, name));

async function passesWith(env) {
  const mocha = require.resolve('mocha/bin/mocha.js');
  const { stdout } = await runNode([mocha, '--reporter=dot', ...others], { env, timeout: 600_000 });
  assert.ok(Number(/(\d+) passing/.exec(stdout)[1]) > 100, stdout);
}

/** Whether a function with no arguments is called from the same place as one with too many for registers. */
async function sharesItsCaller(env) {
  const { result } = await runInChild(
    () => {
      const { declare } = require('./support');
      const few = declare('uint64_t caller_of_few(void)');
      const many = declare(`uint64_t caller_of_many(${Array(12).fill('int = 0')})`);
      return few() === many();
    },
    { from: __filename, env },
  );
  return result;
}

describe('the ways of calling', function () {
  this.timeout(0);

  it('calls directly where registers suffice, unless HAFT_FORCE_LIBFFI is set', async () => {
    const hasDirectCalls = process.platform !== 'win32';
    assert.equal(await sharesItsCaller({ HAFT_FORCE_LIBFFI: undefined }), !hasDirectCalls);
    assert.equal(await sharesItsCaller(FORCE_LIBFFI), true);
  });

  it('passes the tests of calls through libffi alone', () => passesWith(FORCE_LIBFFI));

  it('passes the tests of calls where code generation is forbidden', async () => {
    await runInChild(() => assert.throws(() => globalThis.Function(''), EvalError), {
      env: CLOSURE_STUBS,
    });
    await passesWith(CLOSURE_STUBS);
  });
});
