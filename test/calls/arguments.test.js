'use strict';
// Which parameters are arguments, what a call returns, and what its errors say.

const assert = require('node:assert/strict');
const { library, status, struct } = require('haft');
const { TYPE, RANGE, CALL, load, declare, callCount, fails, refuses } = require('./support');

const nodeClass = (methods) =>
  class Node extends load().handle('node', {
    new: 'owned node *node_new(int kind, int = 0)',
    close: 'void node_free(node *)',
    methods,
  }) {};

describe('arguments', () => {
  it('go in order; extra ones are ignored and a missing one is refused', () => {
    const subtract = declare('int subtract(int left, int right)');
    assert.equal(subtract(5, 3), 2);
    assert.equal(subtract(5, 3, 'extra', {}), 2);
    refuses(TYPE, () => subtract(5), 'right', 'undefined');
    refuses(TYPE, () => subtract(), 'left');
  });

  it('leave out the receiver, wherever it stands', () => {
    const Node = nodeClass({
      add: 'int node_add(node *, int amount)',
      addLast: 'int node_add_last(int amount, node *)',
    });
    const node = new Node(10);
    assert.deepEqual([node.add(1), node.addLast(2)], [11, 12]);
    node.close();
  });

  it('are never coerced', () => {
    const tempting = {
      valueOf: assert.fail,
      toString: assert.fail,
      [Symbol.toPrimitive]: assert.fail,
    };
    for (const type of ['int', 'int64_t', 'size_t', 'double', 'bool', 'const char *']) {
      refuses(TYPE, () => declare(`void nothing(${type})`)(tempting));
    }
  });

  it('may be one number behind a pointer, with `in`', () => {
    const read = declare('int64_t read_64(in const int64_t *value)');
    assert.equal(read(-(2n ** 63n)), -(2n ** 63n));
    refuses(TYPE, () => read(new BigInt64Array(1)), 'value');
  });

  it('may number 32, all of them coming back', () => {
    const numbers = [...Array(32).keys()];
    const types = { point: struct({ x: 'int', y: 'int' }) };
    for (const [type, values] of [
      ['int', numbers],
      ['point', numbers.map((x) => ({ x, y: -1 }))],
    ]) {
      const call = declare(`int call_count(${Array(32).fill(`inout ${type} *`)})`, { types });
      assert.deepEqual(call(...values), [callCount(), ...values]);
    }
  });

  it('reach a function through an exported pointer', () => {
    assert.equal(declare('int (*subtract_pointer)(int, int)')(9, 4), 5);
  });

  // Windows's C library does not export snprintf.
  if (process.platform !== 'win32') {
    it("reach the C library's variadic snprintf, once for each shape", () => {
      const head = 'ignored int snprintf(out char text[size], size_t size, const char *format';
      const { plain, mixed, narrow } = library('c').functions({
        plain: `${head}, ...)`,
        mixed: `${head}, ... int, double, const char *, long long)`,
        narrow: `${head}, ... float, short, char)`,
      });
      assert.equal(plain(16, '100%%'), '100%');
      assert.equal(mixed(64, '%d %.2f %s %lld', -1, 2.5, 'é', 2n ** 60n), `-1 2.50 é ${2n ** 60n}`);
      assert.equal(narrow(64, '%g %d %c', 0.25, -3, 65), '0.25 -3 A');
      assert.equal(plain(4, 'truncated'), 'tru');
    });
  }

  it('stay right once the stub is optimised, and after it has refused one', () => {
    const subtract = declare('int subtract(int left, int right)');
    for (let i = 0; i < 50_000; i++) if (subtract(i, 7) !== i - 7) assert.fail(`wrong at ${i}`);
    refuses(RANGE, () => subtract(2 ** 31, 1));
    refuses(TYPE, () => subtract(1, '1'));
    assert.equal(subtract(-(2 ** 31), 0), -(2 ** 31));
  });
});

describe('results', () => {
  const options = { types: { checked: status('int', { ok: 3 }) } };

  it('are undefined if there are none', () => {
    const [calls, before] = [['void nothing(void)', 'ignored int echo_int(int = 1)'], callCount()];
    for (const prototype of calls) assert.equal(declare(prototype)(), undefined);
    assert.equal(callCount(), before + calls.length);
  });

  it("are a tuple of C's result and then the out parameters", () => {
    assert.deepEqual(declare('int divide(int, int, out int *)')(17, 5), [3, 2]);
    assert.deepEqual(declare('void report_into(int, out int *, out int *)')(4), [4, 12]);
  });

  it('leave out what is ignored, and a status', () => {
    assert.equal(declare('ignored int divide(int, int, out int *)')(17, 5), 2);
    assert.equal(declare('int divide(int, int, out ignored int *)')(17, 5), 3);
    assert.equal(declare('checked divide(int, int, out int *)', options)(17, 5), 2);
  });

  it('include an inout number, which is an argument too', () => {
    const double = declare('void double_in_place(inout int *value)');
    assert.equal(double(-21), -42);
    refuses(RANGE, () => double(2 ** 31), 'value');
  });

  it('are zero where C left an out parameter alone, whatever the last call wrote', () => {
    declare('void write_64(int64_t, out int64_t *)')(-1n);
    const untouched = declare('void nothing(int64_t, out int64_t *, out double *, out bool *)');
    assert.deepEqual(untouched(-1n), [0n, 0, false]);
  });

  it('are one number where C returns a pointer without a length', () => {
    const first = declare('const double *echo_pointer(nullable const double values[1])');
    assert.equal(first([2.5]), 2.5);
    fails(CALL, () => first(null), 'NULL');
    assert.equal(declare('nullable int *echo_pointer(void * = NULL)')(), null);
  });

  it('are new tuples each time', () => {
    const divide = declare('int divide(int, int, out int *)');
    assert.deepEqual(
      [divide(7, 2), divide(9, 5)],
      [
        [3, 1],
        [1, 4],
      ],
    );
  });
});

describe("a bad argument's message", () => {
  it('names the function, the parameter, what was expected and what came', () => {
    const subtract = declare('int subtract(int left, uint8_t right)');
    refuses(TYPE, () => subtract('12', 1), 'subject', 'left', 'integer', 'the string "12"');
    refuses(RANGE, () => subtract(1, 256), 'subject', 'right', /\b0\b.*\b255\b/, '256');
    refuses(TYPE, () => subtract(new Map(), 1), 'Map');
    refuses(TYPE, () => subtract(null, 1), 'null');
  });

  it('names the class and the method', () => {
    const node = new (nodeClass({ plus: 'int node_add(node *, int amount)' }))(1);
    refuses(TYPE, () => node.plus('1'), /node/i, 'plus', 'amount');
    node.close();
  });

  it('counts an unnamed parameter as the caller does', () => {
    refuses(TYPE, () => declare('int subtract(int = 1, int)')('x'), /argument 1\b/);
  });

  it('stays short for a long string, and survives a hostile object', () => {
    const echo = declare('int echo_int(int value)');
    assert.ok(fails(TYPE, () => echo('x'.repeat(10_000))).message.length < 300);
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    for (const value of [proxy, Object.create(null)]) refuses(TYPE, () => echo(value), 'value');
  });

  it("has the caller's frame in its stack", () => {
    const echo = declare('int echo_int(int value)');
    // Not a tail call, whose frame Bun drops.
    const theCaller = () => void echo('1');
    assert.match(fails(TYPE, theCaller).stack, /theCaller/);
  });
});
