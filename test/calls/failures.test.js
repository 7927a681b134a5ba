'use strict';
// How C reports failure: errno, statuses and cases.

const assert = require('node:assert/strict');
const { errno: ERRNO } = require('node:os').constants;
const { status, cases } = require('haft');
const { CALL, declare, fails } = require('./support');

const { ENOENT, EACCES } = ERRNO;

describe('errno', () => {
  for (const type of ['int8_t', 'int', 'unsigned', 'ssize_t', 'size_t', 'uint64_t']) {
    it(`is reported when ${type} has all bits set, and only then`, () => {
      const call = declare(`errno ${type} set_errno(int value, int64_t result)`);
      const error = fails(CALL, () => call(ENOENT, -1), 'set_errno', /no such file/i);
      assert.deepEqual([error.errno, error.function], [ENOENT, 'set_errno']);
      assert.deepEqual([call(ENOENT, 0), call(ENOENT, 5)].map(Number), [0, 5]);
    });
  }

  it('is not what an earlier call left', () => {
    const call = declare('errno int set_errno(int, int64_t)');
    call(ENOENT, 0);
    assert.notEqual(fails(CALL, () => call(0, -1)).errno, ENOENT);
  });

  it('does not take another negative result for a failure', () => {
    assert.equal(declare('errno int set_errno(int, int64_t)')(ENOENT, -2), -2);
    assert.equal(
      declare('errno ssize_t set_errno(int, int64_t)')(ENOENT, 2 ** 32 - 1),
      2 ** 32 - 1,
    );
  });

  it('is reported for NULL; with nullable, only if this call set it', () => {
    const strict = declare('errno const char *text_or_errno(int, nullable const char *)');
    const lenient = declare('errno nullable const char *text_or_errno(int, nullable const char *)');
    assert.equal(fails(CALL, () => strict(EACCES, null)).errno, EACCES);
    assert.equal(fails(CALL, () => lenient(ENOENT, null)).errno, ENOENT);
    assert.equal(lenient(ENOENT, 'fine'), 'fine');
    assert.equal(lenient(0, null), null);
  });

  it('is judged although the result is ignored', () => {
    const call = declare('errno ignored int set_errno(int, int64_t)');
    assert.equal(call(0, 1), undefined);
    assert.equal(fails(CALL, () => call(EACCES, -1)).errno, EACCES);
  });

  it('leaves the decision to a status', () => {
    const types = { checked: status('int', { ok: -1 }) };
    const call = declare('errno checked set_errno(int, int64_t)', { types });
    assert.equal(call(ENOENT, -1), undefined);
    const error = fails(CALL, () => call(EACCES, 3));
    assert.deepEqual([error.status, error.errno], [3, EACCES]);
  });

  it('is read on the thread of an async call', async () => {
    const call = declare('async errno int set_errno(int, int64_t)');
    for (const errno of [ENOENT, EACCES])
      await assert.rejects(call(errno, -1), { code: CALL, errno });
  });
});

describe('a status', () => {
  const judged = (spec, type = 'int') =>
    declare('checked echo_64(int64_t)', { types: { checked: status(type, spec) } });

  const forms = [
    ['a value', 0, [0], [1, -1]],
    ['a list', [0, 100], [0, 100], [1, 99]],
    ['a range', { min: -1, max: 1 }, [-1, 0, 1], [-2, 2]],
    ['an open range', { min: 0 }, [0, 2 ** 31 - 1], [-1, -(2 ** 31)]],
    ['values and ranges', [5, { max: -10 }], [5, -10, -11], [-9, 4]],
    ['when', { when: 'bool is_odd(int)' }, [1, -3], [0, 2]],
    ['unless', { unless: 'bool is_odd(int)' }, [0, 2], [1, -3]],
  ];
  for (const [name, ok, good, bad] of forms) {
    it(`is judged by ${name}`, () => {
      const [silent, returning] = [judged({ ok }), judged({ ok, returns: true })];
      for (const code of good) assert.deepEqual([silent(code), returning(code)], [undefined, code]);
      for (const code of bad) {
        const error = fails(CALL, () => silent(code), 'echo_64', String(code));
        assert.deepEqual([error.status, error.function], [code, 'echo_64']);
      }
    });
  }

  it('is judged on the raw value, before a conversion could round or refuse it', () => {
    const call = judged({ ok: { max: 1000 }, returns: true }, 'size_t');
    assert.equal(fails(CALL, () => call(-70)).status, 2n ** 64n - 70n);
    fails(CALL, () => judged({ ok: 2n ** 60n }, 'int64_t')(2n ** 60n + 1n));
    fails(CALL, () => judged({ ok: 0 }, 'int64_t')(2 ** 32));
    assert.equal(judged({ ok: 0 })(2 ** 32), undefined);
  });

  it("carries the library's message: returned, written to a buffer, or through a chain", () => {
    const failing = (message, code) => () => judged({ ok: 0, message })(code);
    fails(CALL, failing('const char *explain(int)', 7), 'unlucky');
    fails(CALL, failing('void explain_into(int, out char buffer[32])', 4), 'reason 4');
    const chain = ['int negate(int)', 'const char *explain(int)', 'void nothing(void)'];
    assert.equal(fails(CALL, failing(chain, -7), 'unlucky').status, -7);
  });

  it('may be an out parameter, and then reports the named numbers beside it', () => {
    const types = { checked: status('int', { ok: 0 }) };
    const call = declare('void report_into(int, out checked *, out int *position)', { types });
    assert.equal(call(0), 12);
    const error = fails(CALL, () => call(9));
    assert.deepEqual([error.status, error.outputs.position], [9, 12]);
  });

  it('may be a pointer, which fails on NULL', () => {
    const types = { found: status('const char *', { message: 'const char *explain(int = 7)' }) };
    const call = declare('found echo_pointer(nullable const char *)', { types });
    assert.equal(call('here'), 'here');
    fails(CALL, () => call(null), 'unlucky');
  });
});

describe('cases', () => {
  it('map the listed codes to values, and fail on the others', () => {
    const listed = { 100: true, 101: false, 0: null, [-5]: 'again' };
    const types = { stepped: cases('int', listed, { message: 'const char *explain(int)' }) };
    const step = declare('stepped echo_int(int)', { types });
    assert.deepEqual(
      [100, 101, 0, -5].map((code) => step(code)),
      [true, false, null, 'again'],
    );
    assert.equal(fails(CALL, () => step(7), 'unlucky').status, 7);
  });
});
