'use strict';
// Each row of the grammar's table of sizes.

const assert = require('node:assert/strict');
const { bytes, library } = require('haft');
const { compile } = require('../support/fixture');
const { RANGE, CALL, declare, fails, refuses, rejects, itInChild } = require('./support');

describe('a length that C is told', () => {
  it('counts elements: bytes for void, and UTF-8 bytes for a string', () => {
    const told = (type) => declare(`size_t echo_length(const ${type} *p, size_t = length(p))`);
    assert.equal(told('void')(new Float64Array(3)), 24);
    assert.equal(told('double')(new Float64Array(3)), 3);
    assert.equal(told('char')('é€'), 5);
    assert.equal(told('char *')(['a', 'b']), 2);
  });

  it('may come before its buffer', () => {
    assert.equal(declare('int echo_int(int = length(p), const void *p)')(Buffer.alloc(9)), 9);
  });

  it('must fit its type', () => {
    for (const [type, most] of [
      ['int8_t', 127],
      ['uint8_t', 255],
      ['uint16_t', 65_535],
    ]) {
      const told = declare(`int echo_int(${type} = length(data), const void *data)`);
      assert.equal(told(Buffer.alloc(most)), most);
      refuses(RANGE, () => told(Buffer.alloc(most + 1)), 'data', String(most + 1));
    }
    const text = declare('int echo_int(uint8_t = length(name), const char *name)');
    refuses(RANGE, () => text('é'.repeat(128)), 'name');
  });

  it('is divided by a parameter or an integer, and rounded down', () => {
    const count = declare('size_t echo_count(void *p, size_t size, size_t = length(p) / size)');
    assert.deepEqual(
      [1, 4, 10, 11].map((size) => count(Buffer.alloc(10), size)),
      [10, 2, 1, 0],
    );
    assert.equal(
      declare('size_t echo_length(void *p, size_t = length(p) / 4)')(Buffer.alloc(11)),
      2,
    );
  });

  itInChild('is not divided by zero, or by a negative size', () => {
    const { RANGE, declare, refuses } = require('./support');
    const count = declare('size_t echo_count(void *p, int size, size_t = length(p) / size)');
    for (const size of [0, -1]) refuses(RANGE, () => count(Buffer.alloc(8), size), 'size');
  });

  it('joins the results if it is inout', () => {
    const fill = declare('void fill_updating(uint8_t *p, inout size_t * = length(p), size_t)');
    const data = Buffer.alloc(3);
    assert.deepEqual([fill(data, 2), ...data], [2, 1, 2, 3]);
  });

  it('goes with a pointer that C moves on', () => {
    const fill = declare('void fill_advancing(in uint8_t **p, inout size_t * = length(p), size_t)');
    const data = Buffer.alloc(5);
    assert.deepEqual([fill(data, 2), ...data], [3, 1, 2, 0, 0, 0]);
  });

  it('is required, unless the buffer is unchecked', () => {
    rejects('void fill(uint8_t *data, size_t length)', {}, 'length(', 'unchecked');
    assert.equal(
      declare('int sum_bytes(unchecked const void *, size_t)')(Buffer.of(1, 2, 4), 2),
      3,
    );
  });
});

describe('a size in brackets', () => {
  it('is the least that a buffer may have', () => {
    const sum = declare('int sum_bytes(const uint8_t key[KEY], size_t = KEY)', {
      constants: { KEY: 4 },
    });
    assert.deepEqual([sum(Buffer.alloc(4, 1)), sum(Buffer.alloc(5, 1))], [4, 4]);
    refuses(RANGE, () => sum(Buffer.alloc(3)), 'key', '4', '3');
  });

  it('counts elements, not bytes', () => {
    const sum = declare('double sum_doubles(const double values[3], int = 3)');
    assert.equal(sum(Float64Array.of(1, 2, 4)), 7);
    for (const short of [new Float64Array(2), [1, 2]]) refuses(RANGE, () => sum(short), 'values');
  });

  itInChild('may be a product, which neither overflows nor goes negative', () => {
    const { RANGE, declare, refuses } = require('./support');
    const sum = declare('int sum_grid(const void data[height * stride], int height, int stride)');
    const data = Buffer.alloc(6, 1);
    assert.deepEqual([sum(data, 2, 3), sum(data, 0, 9)], [6, 0]);
    for (const sizes of [
      [2, 4],
      [-1, 3],
      [-2, -3],
      [65_536, 65_536],
    ]) {
      refuses(RANGE, () => sum(data, ...sizes));
    }
    const wide = declare('void nothing(const double data[a * b], uint64_t a, uint64_t b)');
    for (const sizes of [
      [2n ** 32n, 2n ** 32n],
      [2n ** 61n, 1n],
      [2n ** 64n - 1n, 1n],
    ]) {
      refuses(RANGE, () => wide(new Float64Array(1), ...sizes));
    }
  });
});

describe('an out buffer', () => {
  it('is allocated and returned', () => {
    assert.deepEqual(declare('void fill(out uint8_t md[3], size_t = 3)')(), Buffer.of(1, 2, 3));
    const fill = declare('void fill(out void data[n], size_t n)');
    assert.deepEqual([fill(2), fill(0), fill(1)], [Buffer.of(1, 2), Buffer.of(), Buffer.of(1)]);
    assert.equal(fill(2 ** 20 + 7).at(-1), 7);
  });

  it('is zeroed, whatever the last call left', () => {
    for (const size of [8, 1000, 100_000]) {
      declare('void fill(out void data[n], size_t n)')(size);
      assert.ok(
        declare('void nothing(out void data[n], size_t n)')(size).equals(Buffer.alloc(size)),
      );
    }
  });

  it('is a string if it is of char, also when C fills it without a NUL', () => {
    const copy = declare('void copy_text(out char to[n], size_t n, const char *from)');
    assert.deepEqual([copy(16, 'héllo'), copy(3, 'hello'), copy(0, 'a')], ['héllo', 'hel', '']);
  });

  it('is a typed array if it is of other numbers', () => {
    const copy = declare('void copy(out double to[2], const double from[2], size_t = 16)');
    assert.deepEqual(copy([0.5, -1]), Float64Array.of(0.5, -1));
  });

  const cuts = {
    'an inout size': ['void fill_updating(out uint8_t p[n], inout size_t *n, size_t)', [8]],
    'an out length': [
      'void fill_reporting(out uint8_t p[8], out unsigned * = length(p), unsigned)',
      [],
    ],
    'the result': ['int64_t fill_claiming(out void p[n], size_t n, int64_t) = length(p)', [8]],
  };
  for (const [by, [prototype, room]] of Object.entries(cuts)) {
    it(`is cut to ${by}, and never grows by it`, () => {
      const fill = declare(prototype);
      assert.deepEqual(fill(...room, 3), Buffer.of(1, 2, 3));
      assert.deepEqual(fill(...room, 0), Buffer.of());
      assert.deepEqual(fill(...room, 2 ** 30), Buffer.of(1, 2, 3, 4, 5, 6, 7, 8));
    });
  }

  it('is not cut to a negative length', () => {
    fails(RANGE, () => declare(cuts['the result'][0])(8, -1), 'negative');
  });

  itInChild('cannot have a negative size, or one that no machine has', () => {
    const { RANGE, declare, refuses } = require('./support');
    const allocate = declare('void nothing(out double data[n], int64_t n)');
    for (const size of [-1, 2 ** 52, 2n ** 61n, 2n ** 63n - 1n])
      refuses(RANGE, () => allocate(size));
  });

  it('needs a size', () => {
    for (const type of ['void', 'char'])
      rejects(`void fill(out ${type} *data, size_t)`, {}, 'size');
  });
});

describe('a length that C reports', () => {
  const counted =
    'echo_counted(nullable unchecked const void *, size_t, out size_t * = length(return))';

  it('cuts the result, which is a copy', () => {
    const source = Buffer.of(1, 2, 3, 4);
    const result = declare(`uint8_t *${counted}`)(source, 3);
    source.fill(0);
    assert.deepEqual(result, Buffer.of(1, 2, 3));
  });

  it('makes NULL empty if it is 0, and a failure otherwise', () => {
    assert.deepEqual(declare(`void *${counted}`)(null, 0), Buffer.of());
    fails(CALL, () => declare(`void *${counted}`)(null, 1), 'NULL');
    assert.equal(declare(`nullable void *${counted}`)(null, 1), null);
  });

  it('goes with an out pointer, which is freed if owned', () => {
    const count = declare('int allocation_count(void)');
    const before = count();
    const duplicate = declare(
      `void duplicate_into(const void *from, size_t = length(from),
        out owned uint8_t **data, out size_t * = length(data))`,
      { free: 'void release(void *)' },
    );
    assert.deepEqual(duplicate(Buffer.of(0, 9, 0)), Buffer.of(0, 9, 0));
    assert.equal(count(), before);
  });

  it('may come from a number, from another call, or from their product', () => {
    const left = 'int digits_left(int start)';
    const read = (length, start) =>
      declare('blob digits_from(int start)', { types: { blob: bytes({ length }) } })(
        start,
      ).toString();
    assert.deepEqual([read(2, 3), read(left, 6), read([2, 3], 0)], ['34', '6789', '012345']);
    assert.equal(read([2, 'int echo_int(int start)'], 2), '2345');
  });

  it('may be worked out from `out` integers', () => {
    const source = `const char *grid(int rows, int *width, int *height) {
      *width = 3, *height = rows;
      return "abcdefghijklmnop";
    }`;
    const types = { cells: bytes({ length: 'width * height * 2' }) };
    const { grid } = library(compile('grid', source), { types }).functions({
      grid: 'cells grid(int rows, out int *width, out int *height)',
    });
    assert.deepEqual(grid(2), [Buffer.from('abcdefghijkl'), 3, 2]);
    assert.throws(() => grid(-1), { message: /length/ });
  });

  it('is required for bytes', () => {
    rejects('uint8_t *digits_from(int)', {}, 'how long');
  });
});
