'use strict';

const assert = require('node:assert/strict');
const { createCipheriv } = require('node:crypto');
const fs = require('node:fs');
const { unsafeAddress } = require('haft');
const { closeAfterEach, example, itIsDeclarationsAlone, noise } = require('./support');

const { Decryptor, Encryptor, Secret, secretbox } = example('sodium');

const hex = (text) => Buffer.from(text.replaceAll(/\s/g, ''), 'hex');

// The worked example of Bernstein's "Cryptography in NaCl".
const published = {
  key: hex('1b27556473e985d462cd51197a9a46c76009549eac6474f206c4ee0844f68389'),
  nonce: hex('69696ee955b62b73cd62bda875fc73d68219e0036b7a0b37'),
  message: hex(`
    be075fc53c81f2d5cf141316ebeb0c7b5228c52a4c62cbd44b66849b64244ffce5ecbaaf33bd751a1ac728d45e6c
    61296cdc3c01233561f41db66cce314adb310e3be8250c46f06dceea3a7fa1348057e2f6556ad6b1318a024a838f
    21af1fde048977eb48f59ffd4924ca1c60902e52f0a089bc76897040e082f937763848645e0705`),
  box: hex(`
    f3ffc7703f9400e52a7dfb4b3d3305d98e993b9f48681273c29650ba32fc76ce48332ea7164d96a4476fb8c531a1
    186ac0dfc17c98dce87b4da7f011ec48c97271d2c20f9b928fe2270d6fb863d51738b48eeee314a7cc8ab9321645
    48e526ae90224368517acfeabd6bb3732bc0e9da99832b61ca01b6de56244a9e88d5f9b37973f622a43d14a6599b
    1f654cb45a74e355a5`),
};

/** HChaCha20 is the first and last rows of a ChaCha20 block, less the input that was added to them. */
function hchacha20(key, nonce) {
  const block = createCipheriv('chacha20', key, nonce).update(Buffer.alloc(64));
  const rows = Buffer.concat([block.subarray(0, 16), block.subarray(48)]);
  const input = Buffer.concat([Buffer.from('expand 32-byte k'), nonce]);
  for (let at = 0; at < 32; at += 4) {
    rows.writeUInt32LE((rows.readUInt32LE(at) - input.readUInt32LE(at)) >>> 0, at);
  }
  return rows;
}

/** A secret stream, by node:crypto. libsodium pads as RFC 8439 does only at multiples of 8 bytes. */
function referenceStream(key, header) {
  const subkey = hchacha20(key, header.subarray(0, 16));
  const nonce = Buffer.concat([hex('01000000'), header.subarray(16)]);
  return (message, extra, tag) => {
    const cipher = createCipheriv('chacha20-poly1305', subkey, nonce, { authTagLength: 16 });
    cipher.setAAD(extra);
    const text = cipher.update(Buffer.concat([Buffer.of(tag), Buffer.alloc(63), message]));
    cipher.final();
    const mac = cipher.getAuthTag();
    nonce[0]++;
    for (let i = 0; i < 8; i++) nonce[4 + i] ^= mac[i];
    return Buffer.concat([text.subarray(0, 1), text.subarray(64), mac]);
  };
}

/** The permissions of the page at an address, as the kernel has them. */
function permissionsAt(address) {
  const maps = fs.readFileSync('/proc/self/maps', 'utf8').matchAll(/^(\w+)-(\w+) (...)/gm);
  return [...maps].find(
    ([, from, to]) => BigInt(`0x${from}`) <= address && address < BigInt(`0x${to}`),
  )?.[3];
}

const rejected = { code: 'ERR_HAFT_CALL', status: -1 };
const outOfRange = { code: 'ERR_HAFT_RANGE' };
const closed = { code: 'ERR_HAFT_CLOSED' };

describe('the libsodium example', () => {
  const use = closeAfterEach();
  const { key, nonce, message, box } = published;

  itIsDeclarationsAlone('sodium', { headers: ['sodium.h'] });

  describe('secretbox', () => {
    it('seals and opens the published vector', () => {
      assert.deepEqual(secretbox.seal(message, nonce, key), box);
      assert.deepEqual(secretbox.open(box, nonce, key), message);
    });

    it('seals an empty and a large message under a new key', () => {
      const fresh = secretbox.generateKey();
      assert.notDeepEqual(fresh, secretbox.generateKey());
      for (const plain of [Buffer.alloc(0), noise(1_000_003)]) {
        const sealed = secretbox.seal(plain, nonce, fresh);
        assert.equal(sealed.length, plain.length + 16);
        assert.deepEqual(secretbox.open(sealed, nonce, fresh), plain);
      }
    });

    it('throws for a forged box', () => {
      const forged = Buffer.from(box);
      forged[40] ^= 1;
      assert.throws(() => secretbox.open(forged, nonce, key), rejected);
    });

    it('refuses a short key, a short nonce, and a box too short for its tag', () => {
      assert.throws(() => secretbox.seal(message, nonce, key.subarray(1)), outOfRange);
      assert.throws(() => secretbox.seal(message, nonce.subarray(1), key), outOfRange);
      assert.throws(() => secretbox.open(box.subarray(0, 15), nonce, key), outOfRange);
    });
  });

  describe('secretstream', () => {
    const parts = [
      { plain: noise(64, 'a'), extra: Buffer.from('page 1'), tag: 'message', byte: 0 },
      { plain: Buffer.alloc(0), extra: Buffer.alloc(0), tag: 'push', byte: 1 },
      { plain: noise(70_008, 'b'), extra: Buffer.alloc(0), tag: 'final', byte: 3 },
    ];

    function pair() {
      const header = Buffer.alloc(24);
      return [use(new Encryptor(header, key)), use(new Decryptor(header, key))];
    }

    it('writes what node:crypto does', () => {
      const header = Buffer.alloc(24);
      const encryptor = use(new Encryptor(header, key));
      const reference = referenceStream(key, header);
      for (const { plain, extra, tag, byte } of parts) {
        assert.deepEqual(encryptor.push(plain, extra, tag), reference(plain, extra, byte));
      }
    });

    it('reads what node:crypto wrote', () => {
      const header = noise(24);
      const decryptor = use(new Decryptor(header, key));
      const reference = referenceStream(key, header);
      for (const { plain, extra, tag, byte } of parts) {
        assert.deepEqual(decryptor.pull(reference(plain, extra, byte), extra), [plain, tag]);
      }
    });

    it('throws for a chunk that is out of turn or cut short, and then goes on', () => {
      const [encryptor, decryptor] = pair();
      const chunks = [encryptor.push(message), encryptor.push(box)];
      assert.throws(() => decryptor.pull(chunks[1]), rejected);
      assert.throws(() => decryptor.pull(chunks[0].subarray(0, -1)), rejected);
      assert.throws(() => decryptor.pull(chunks[0].subarray(0, 16)), outOfRange);
      assert.deepEqual(decryptor.pull(chunks[0]), [message, 'message']);
      assert.deepEqual(decryptor.pull(chunks[1]), [box, 'message']);
    });

    it('refuses a closed stream, and one of the other direction', () => {
      const [encryptor, decryptor] = pair();
      const chunk = encryptor.push(message);
      assert.throws(() => decryptor.pull.call(encryptor, chunk), { code: 'ERR_HAFT_TYPE' });
      encryptor.close();
      decryptor.close();
      assert.throws(() => encryptor.push(message), closed);
      assert.throws(() => decryptor.pull(chunk), closed);
    });
  });

  describe('guarded memory', () => {
    it('ends at a page that nothing may touch', () => {
      const secret = use(new Secret(32));
      const end = unsafeAddress(secret) + BigInt(secret.view.length);
      assert.deepEqual([permissionsAt(end - 1n), permissionsAt(end)], ['rw-', '---']);
    });

    it('serves as a key', () => {
      const secret = use(new Secret(32));
      secret.view.set(key);
      assert.deepEqual(secretbox.seal(message, nonce, secret.view), box);
    });

    it('is shared with C, to its last byte', () => {
      const secret = use(new Secret(5000));
      const bytes = secret.view.fill(7);
      secret.wipe();
      assert.deepEqual(bytes, Buffer.alloc(5000));
      secret.randomize();
      assert.notDeepEqual(bytes.subarray(-16), Buffer.alloc(16));
    });

    it('empties its view when it closes', () => {
      const secret = new Secret(32);
      const bytes = secret.view;
      secret.close();
      assert.equal(bytes.length, 0);
      assert.throws(() => secretbox.seal(message, nonce, bytes), { code: /^ERR_HAFT_/ });
      assert.throws(() => secret.view, closed);
      assert.throws(() => secret.wipe(), closed);
    });

    it('throws if there is no room', () => {
      assert.throws(() => new Secret(2 ** 52), { code: 'ERR_HAFT_CALL', errno: 12 });
    });
  });
});
