'use strict';

const assert = require('node:assert/strict');
const { once } = require('node:events');
const { Readable } = require('node:stream');
const { buffer } = require('node:stream/consumers');
const { pipeline } = require('node:stream/promises');
const { setTimeout: sleep } = require('node:timers/promises');
const nodeZlib = require('node:zlib');
const { assertNoLeak, example, noise } = require('./support');

const { compress, compressBound, crc32, uncompress } = example('zlib');
const { createGunzip, createGzip } = example('gzip-stream');

const samples = {
  nothing: Buffer.alloc(0),
  'one byte': Buffer.from('x'),
  'exactly one output buffer': Buffer.alloc(65_536, 'ab'),
  text: Buffer.from('the haft of a blade\n'.repeat(30_000)),
  noise: noise(300_000),
};

function through(transform, data, size = 50_000) {
  const pieces = [];
  for (let at = 0; at < data.length; at += size) pieces.push(data.subarray(at, at + size));
  return pipeline(Readable.from(pieces), transform, buffer);
}

describe('the zlib example', () => {
  for (const [name, data] of Object.entries(samples)) {
    it(`agrees with node:zlib on ${name}, as a whole buffer`, () => {
      assert.deepEqual(nodeZlib.inflateSync(compress(compressBound(data.length), data, 9)), data);
      assert.deepEqual(uncompress(data.length, nodeZlib.deflateSync(data)), data);
      assert.equal(crc32(0, data), nodeZlib.crc32(data));
    });

    it(`agrees with node:zlib on ${name}, as a stream`, () =>
      assertNoLeak(async () => {
        assert.deepEqual(nodeZlib.gunzipSync(await through(createGzip(), data)), data);
        assert.deepEqual(await through(createGunzip(), nodeZlib.gzipSync(data)), data);
      }));
  }

  it('reports too little room', () => {
    assert.throws(() => compress(10, samples.noise, 6), { status: -5, message: /buffer error/ });
  });

  it('refuses a level that zlib does not have', () => {
    assert.throws(() => createGzip(10), { code: 'ERR_HAFT_CALL', status: -2 });
  });

  it('reads several members, however the input is cut', async () => {
    const members = Buffer.concat(['one ', '', 'two'].map((text) => nodeZlib.gzipSync(text)));
    for (const size of [1, 7, 24, members.length]) {
      assert.equal(String(await through(createGunzip(), members, size)), 'one two');
    }
  });

  it('fails on data that is cut short or damaged, and frees the stream', () =>
    assertNoLeak(async () => {
      const packed = nodeZlib.gzipSync(samples.text);
      await assert.rejects(through(createGunzip(), packed.subarray(0, -1)), /ends too soon/);
      packed[packed.length - 5] ^= 1;
      await assert.rejects(through(createGunzip(), packed), {
        status: -3,
        message: /incorrect data check/,
      });
    }));

  it('waits for its reader, however much one chunk expands', async () => {
    const size = 4_000_000;
    const stream = createGunzip().end(nodeZlib.gzipSync(Buffer.alloc(size)));
    await once(stream, 'readable');
    await sleep(50);
    assert.ok(stream.readableLength <= 2 * 65_536, `${stream.readableLength} bytes are waiting`);
    assert.deepEqual(await buffer(stream), Buffer.alloc(size));
  });

  it('can be destroyed while zlib is working', () =>
    assertNoLeak(async () => {
      const stream = createGzip(9);
      stream.write(samples.noise);
      await once(stream.destroy(), 'close');
    }));
});
