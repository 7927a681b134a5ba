'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { closeAfterEach, example, noise, program, scratchFolder } = require('./support');

const zstd = example('zstd');

// Noise compresses only by reference to a dictionary that holds it.
const dictionary = noise(8000);
const data = Buffer.concat([dictionary.subarray(1000, 5000), Buffer.from('and a little more')]);
const room = zstd.compressBound(data.length);

describe('the zstd example', () => {
  const file = scratchFolder();
  const use = closeAfterEach();
  beforeEach(() => fs.writeFileSync(file('dictionary'), dictionary));

  it('compresses with a dictionary, for the zstd program to read', () => {
    const compressor = use(new zstd.Compressor());
    const digested = new zstd.CompressionDictionary(dictionary, 3);
    compressor.use(digested);
    digested.close();
    const frame = compressor.compress(room, data);
    assert.ok(frame.length < 100, `${frame.length} bytes`);
    assert.deepEqual(program('zstd', ['-d', '-D', file('dictionary')], frame), data);
  });

  it('stops using a dictionary', () => {
    const compressor = use(new zstd.Compressor());
    compressor.use(use(new zstd.CompressionDictionary(dictionary, 3)));
    compressor.use(null);
    assert.deepEqual(program('zstd', ['-d'], compressor.compress(room, data)), data);
  });

  it('decompresses what the zstd program wrote, given the dictionary', () => {
    fs.writeFileSync(file('data'), data);
    const frame = program('zstd', ['-c', '-D', file('dictionary'), file('data')]);
    assert.equal(zstd.contentSize(frame), BigInt(data.length));
    const decompressor = use(new zstd.Decompressor());
    assert.throws(() => decompressor.decompress(data.length, frame), /corrupt/i);
    decompressor.use(use(new zstd.DecompressionDictionary(dictionary)));
    assert.deepEqual(decompressor.decompress(zstd.contentSize(frame), frame), data);
  });

  it('round-trips nothing', () => {
    const frame = use(new zstd.Compressor()).compress(zstd.compressBound(0), Buffer.alloc(0));
    assert.deepEqual(use(new zstd.Decompressor()).decompress(0, frame), Buffer.alloc(0));
  });

  it('goes on after too little room, with its dictionary or another', () => {
    const compressor = use(new zstd.Compressor());
    const decompressor = use(new zstd.Decompressor());
    assert.throws(() => compressor.compress(10, data), /too small/);
    compressor.use(use(new zstd.CompressionDictionary(dictionary, 3)));
    assert.throws(() => compressor.compress(10, data), /too small/);
    const frame = compressor.compress(room, data);
    assert.ok(frame.length < 100, `${frame.length} bytes`);
    assert.throws(() => decompressor.decompress(10, frame), { code: 'ERR_HAFT_CALL' });
    decompressor.use(use(new zstd.DecompressionDictionary(dictionary)));
    assert.throws(() => decompressor.decompress(10, frame), /too small/);
    assert.deepEqual(decompressor.decompress(data.length, frame), data);
  });

  it("reports failures in zstd's words", () => {
    assert.throws(() => use(new zstd.Compressor()).compress(10, data), {
      code: 'ERR_HAFT_CALL',
      message: /Destination buffer is too small/,
    });
    assert.throws(() => zstd.contentSize(data), { code: 'ERR_HAFT_CALL' });
  });
});
