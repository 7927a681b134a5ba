'use strict';
// Each row of the grammar's table of fixed arguments. `= length` is in sizes.test.js.

const assert = require('node:assert/strict');
const { library, struct, flags, enumeration, status, callback } = require('haft');
const { compile } = require('../support/fixture');
const { CALL, load, declare, fails, rejects } = require('./support');

describe('fixed arguments', () => {
  const options = {
    constants: { A: 1, B: 0x10, HUGE: 2n ** 63n - 1n, HALF: 0.5, GREETING: 'grüß' },
    types: {
      mode: flags('int', { READ: 1, WRITE: 4 }),
      colour: enumeration('int', { RED: 5 }),
      padded: struct({ tag: 'char', value: 'double' }),
      checked: status('int', { ok: 0 }),
    },
  };

  const values = [
    ['int echo_int(int = 42)', 42],
    ['int echo_int(int = -1)', -1],
    ['int echo_int(int = 0x10)', 16],
    ['unsigned echo_unsigned(unsigned = -1)', 2 ** 32 - 1],
    ['int64_t echo_64(int64_t = -9223372036854775808)', -(2n ** 63n)],
    ['int64_t echo_64(int64_t = 9007199254740993)', 2n ** 53n + 1n],
    ['double echo_double(double = 1.5)', 1.5],
    ['double echo_double(double = -2)', -2],
    ['float echo_float(float = 0.1)', Math.fround(0.1)],
    ['bool echo_bool(bool = true)', true],
    ['bool echo_bool(bool = false)', false],
    ['bool is_null(undeclared * = NULL)', true],
    ['int64_t echo_pointer(void (*)(void *) = -1)', -1n],
    ['int64_t echo_pointer(void * = 8)', 8n],
    ['int echo_int(int = B)', 16],
    ['int echo_int(int = A | B | 0x100)', 0x111],
    ['int64_t echo_64(int64_t = HUGE)', 2n ** 63n - 1n],
    ['double echo_double(double = HALF)', 0.5],
    ['int echo_int(mode = READ | WRITE)', 5],
    ['int echo_int(colour = RED)', 5],
    ['const char *echo_pointer(const char * = "a, (b) = é")', 'a, (b) = é'],
    ['const char *echo_pointer(const char * = "")', ''],
    ['const char *echo_pointer(const char * = "say \\"hi\\"\\n")', 'say "hi"\n'],
    ['const char *echo_pointer(const char * = GREETING)', 'grüß'],
    ['int echo_int(int = sizeof(short))', 2],
    ['int echo_int(int = sizeof(padded))', 16],
    ['int64_t read_64(in const int64_t * = 7)', 7n],
    ['void double_in_place(inout int * = 21)', 42],
  ];
  for (const [prototype, expected] of values) {
    it(`${prototype} takes no argument`, () => {
      const call = declare(prototype, options);
      assert.deepEqual([call(), call(99)], [expected, expected]);
    });
  }

  it('leave the other arguments in order', () => {
    assert.equal(
      declare('const char *pair(const char * = "a", int, const char *)')(1, 'b'),
      'a|1|b',
    );
  });

  it('are made anew for each call if C may write them', () => {
    const double = declare('void double_in_place(inout int * = 21)');
    assert.deepEqual([double(), double()], [42, 42]);
  });

  it('keep a string at one address, for C to hold on to', () => {
    const address = declare('uint64_t echo_pointer(const char * = "for ever")')();
    declare('size_t text_length(const char *)')('something else in the frame');
    assert.equal(declare('const char *echo_pointer(uint64_t)')(address), 'for ever');
  });

  it('give the size of a class with fields', () => {
    const Sized = load().handle('sized', {
      fields: { tag: 'char', value: 'double', last: 'int' },
      methods: { size: 'int echo_int(int = sizeof(sized))' },
    });
    assert.equal(Sized.size(), 24);
  });

  it('must fit their parameter', () => {
    for (const parameter of [
      'uint8_t = 256',
      'int = 1.5',
      'bool = 2',
      'int = "text"',
      'int = HUGE',
    ]) {
      rejects(`int echo_int(${parameter})`, options, '^');
    }
    rejects('int echo_int(int = GREETIN)', options, 'GREETING');
  });

  it('give C a place for its message, which is freed if owned', () => {
    const count = declare('int allocation_count(void)');
    const before = count();
    const owning = { ...options, free: 'void release(void *)' };
    const withPointer = declare('checked fail_with_message(int, owned char ** = message)', owning);
    fails(CALL, () => withPointer(1), 'out of luck');
    assert.equal(withPointer(0), undefined);
    assert.equal(count(), before);
    const withBuffer = declare('checked fail_into_buffer(int, char buffer[64] = message)', options);
    fails(CALL, () => withBuffer(1), 'no room');
  });

  it('hand a context to the callback, which lives until C calls the release', () => {
    const source = `
      static int (*visit)(void *, int);
      static void (*release)(void *), *context;
      void hold(int (*v)(void *, int), void *c, void (*r)(void *)) { visit = v; context = c; release = r; }
      int run(int value) { return visit(context, value); }
      void let_go(void) { release(context); }`;
    const types = { visitor: callback('int (void * = context, int value)', { onError: -1 }) };
    const { hold, run, letGo } = library(compile('context', source), { types }).functions({
      hold: 'void hold(kept visitor, void * = context, void (*)(void *) = release)',
      run: 'int run(int value)',
      letGo: 'void let_go(void)',
    });
    hold((...args) => args.length * 100 + args[0]);
    assert.deepEqual([run(1), run(2)], [101, 102]);
    letGo();
  });
});
