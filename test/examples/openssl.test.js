'use strict';

const assert = require('node:assert/strict');
const { createHash } = require('node:crypto');
const { closeAfterEach, example, noise } = require('./support');

const { Algorithm, Hash } = example('openssl');

const expected = (name, data) => createHash(name).update(data).digest();

describe('the OpenSSL example', () => {
  const use = closeAfterEach();

  for (const name of ['md5', 'sha1', 'sha256', 'sha512', 'sha3-384', 'blake2b512']) {
    it(`agrees with node:crypto on ${name}`, () => {
      const algorithm = use(new Algorithm(name));
      const hash = use(new Hash());
      for (const data of [0, 1, 64, 100_001].map((size) => noise(size))) {
        assert.deepEqual(algorithm.digest(data), expected(name, data));
        hash.start(algorithm);
        hash.update(data.subarray(0, 33));
        hash.update(data.subarray(33));
        assert.deepEqual(hash.finish(), expected(name, data));
      }
      assert.equal(algorithm.size(), expected(name, '').length);
    });
  }

  it('digests on the thread pool, in the order of the calls', async () => {
    const pieces = Array.from({ length: 20 }, (_, i) => noise(50_000, String(i)));
    const hashes = [use(new Hash()), use(new Hash())];
    for (const hash of hashes) hash.start(Algorithm.sha256());
    await Promise.all(pieces.flatMap((piece) => hashes.map((hash) => hash.updateAsync(piece))));
    for (const hash of hashes) {
      assert.deepEqual(hash.finish(), expected('sha256', Buffer.concat(pieces)));
    }
  });

  it("reports failures in OpenSSL's words", () => {
    assert.throws(() => new Algorithm('sha-257'), {
      code: 'ERR_HAFT_CALL',
      message: /unsupported/,
    });
  });
});
