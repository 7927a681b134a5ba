'use strict';

const assert = require('node:assert/strict');
const vm = require('node:vm');
const { TYPE, declare, refuses, itInChild } = require('./support');

const BYTE_POINTERS = ['void', 'uint8_t', 'unsigned char', 'int8_t', 'signed char', 'char'];
const VIEWS = [
  ...[Int8Array, Uint8Array, Uint8ClampedArray, Int16Array, Uint16Array, Int32Array, Uint32Array],
  ...[Float32Array, Float64Array, BigInt64Array, BigUint64Array, DataView],
];

describe('buffers', () => {
  const declareFill = (type = 'void') => declare(`void fill(${type} *data, size_t = length(data))`);
  const counting = (length) => Array.from({ length }, (_, i) => (i + 1) & 255);

  for (const type of BYTE_POINTERS) {
    it(`${type} * takes any view, and C writes exactly its bytes`, () => {
      const fill = declareFill(type);
      for (const View of VIEWS) {
        const memory = new ArrayBuffer(32);
        fill(new View(memory, 8, 16 / (View.BYTES_PER_ELEMENT ?? 1)));
        const margin = Array(8).fill(0);
        assert.deepEqual([...new Uint8Array(memory)], [...margin, ...counting(16), ...margin]);
      }
      const whole = new ArrayBuffer(3);
      fill(whole);
      assert.deepEqual([...new Uint8Array(whole)], [1, 2, 3]);
    });
  }

  it('are read and written at every short length, and around each power of two', () => {
    const fill = declareFill();
    const sum = declare('int sum_bytes(const void *data, size_t = length(data))');
    const edges = [9, 10, 12, 14, 16, 20].flatMap((n) => [2 ** n - 1, 2 ** n, 2 ** n + 1]);
    for (const length of [...Array(260).keys(), ...edges]) {
      const data = new Uint8Array(length);
      fill(data);
      assert.ok(
        data.every((byte, i) => byte === ((i + 1) & 255)),
        `length ${length}`,
      );
      assert.equal(
        sum(data),
        data.reduce((a, b) => a + b, 0),
      );
    }
  });

  it('are not copied where no JavaScript can run', () => {
    const addressOf = declare('uint64_t echo_pointer(const void *data, size_t = length(data))');
    const data = Buffer.alloc(2 ** 20);
    assert.equal(addressOf(data.subarray(1000)) - addressOf(data), 1000n);
  });

  it('are copied for an async call, and back unless const', async () => {
    const data = new Uint8Array(3);
    await declare('async void fill(const void *data, size_t = length(data))')(data);
    assert.deepEqual([...data], [0, 0, 0]);
    await declare('async void fill(void *data, size_t = length(data))')(data.subarray(1));
    assert.deepEqual([...data], [0, 1, 2]);
  });

  it('are never NULL when empty', () => {
    const isNull = declare('bool is_null(nullable const void *data, size_t = length(data))');
    for (const empty of [Buffer.alloc(0), new ArrayBuffer(0), new DataView(new ArrayBuffer(0))]) {
      assert.equal(isNull(empty), false);
    }
    assert.equal(isNull(null), true);
    assert.equal(declare('size_t echo_length(nullable void *p, size_t = length(p))')(null), 0);
  });

  it('may be shared, or from another realm', () => {
    const fill = declareFill();
    const foreign = ['new Uint8Array(2)', 'new DataView(new ArrayBuffer(2))', 'new ArrayBuffer(2)'];
    const shared = new Uint8Array(new SharedArrayBuffer(2));
    for (const data of [shared, ...foreign.map((source) => vm.runInNewContext(source))]) {
      fill(data);
      assert.deepEqual([...new Uint8Array(data.buffer ?? data)], [1, 2]);
    }
  });

  it('are nothing else', () => {
    const fill = declareFill();
    const forged = [Uint8Array, DataView, ArrayBuffer].map(({ prototype }) =>
      Object.create(prototype),
    );
    const lookalike = { buffer: new ArrayBuffer(1), byteOffset: 0, byteLength: 1, length: 1 };
    const proxy = new Proxy(new Uint8Array(1), {});
    for (const value of [null, undefined, 'text', 4, 4n, [1], lookalike, proxy, ...forged]) {
      refuses(TYPE, () => fill(value), 'data', /buffer/i);
    }
  });

  itInChild('are refused once detached', () => {
    const { TYPE, declare, refuses, detach } = require('./support');
    for (const size of ['*data, size_t = length(data)', 'data[4], size_t = 4']) {
      const fill = declare(`void fill(uint8_t ${size})`);
      const memory = new ArrayBuffer(8);
      const all = [memory, new Uint8Array(memory), new DataView(memory)];
      detach(memory);
      for (const data of all) refuses(TYPE, () => fill(data), 'data', 'detached');
    }
  });

  itInChild('have the length of the moment when they are resizable', () => {
    const { RANGE, declare, refuses } = require('./support');
    const fill = declare('int64_t fill_claiming(void *data, size_t = length(data), int64_t = 0)');
    const told = declare('size_t echo_length(const void *data, size_t = length(data))');
    const memory = new ArrayBuffer(8, { maxByteLength: 2 ** 20 });
    const tracking = [memory, new Uint8Array(memory), new DataView(memory)];
    const fixed = new Uint8Array(memory, 0, 8);
    for (const length of [2 ** 20, 4, 0]) {
      memory.resize(length);
      for (const data of tracking) {
        assert.equal(told(data), length);
        fill(data);
      }
    }
    // A view that is out of bounds has no elements.
    refuses(RANGE, () => declare('void fill(uint8_t data[8], size_t = 8)')(fixed), 'data');
  });

  itInChild('cannot lie about their length or their type', () => {
    const { TYPE, RANGE, declare, refuses } = require('./support');
    const lie = { value: 2 ** 30 };
    const lying = (data) =>
      Object.defineProperties(data, { length: lie, byteLength: lie, byteOffset: lie });
    const told = declare('size_t echo_length(const void *data, size_t = length(data))');
    const needsMore = declare('void fill(uint8_t data[4096], size_t = 4096)');
    for (const data of [new Uint8Array(4), new DataView(new ArrayBuffer(4)), new ArrayBuffer(4)]) {
      assert.equal(told(lying(data)), 4);
      refuses(RANGE, () => needsMore(data));
    }
    const disguised = Object.setPrototypeOf(new Uint8Array(8), Float64Array.prototype);
    refuses(TYPE, () => declare('double sum_doubles(const double *p, int = length(p))')(disguised));
  });
});
