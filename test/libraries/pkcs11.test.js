'use strict';

const assert = require('node:assert/strict');
const crypto = require('node:crypto');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { unsafeAddress, unsafeAdopt } = require('haft');
const { closeAfterEach, example, noise, itIsDeclarationsAlone } = require('./support');

const CKR_ATTRIBUTE_SENSITIVE = 0x11;
const CKR_OBJECT_HANDLE_INVALID = 0x82;
const CKR_PIN_INCORRECT = 0xa0;
const CKR_BUFFER_TOO_SMALL = 0x150;

describe('the PKCS#11 example', () => {
  const use = closeAfterEach();
  let folder, slot, CKA, CKM, CKU, Key, Session;

  // SoftHSM reads its settings when the example initialises it.
  before(() => {
    folder = fs.mkdtempSync(path.join(os.tmpdir(), 'haft-'));
    process.env.SOFTHSM2_CONF = path.join(folder, 'softhsm2.conf');
    fs.writeFileSync(
      process.env.SOFTHSM2_CONF,
      `directories.tokendir = ${folder}\nlog.level = ERROR\n`,
    );
    const pkcs11 = example('pkcs11');
    ({ CKA, CKM, CKU, Key, Session } = pkcs11);
    [slot] = pkcs11.slots(8);
    pkcs11.initToken(slot, 'officer', Buffer.from('test'.padEnd(32)));
    const session = new Session(slot);
    session.login(CKU.SO, 'officer');
    session.initPin('secret');
    session.close();
  });
  after(() => {
    delete process.env.SOFTHSM2_CONF;
    fs.rmSync(folder, { recursive: true });
  });

  function logIn() {
    const session = use(new Session(slot));
    session.login(CKU.USER, 'secret');
    return session;
  }

  const generateKey = (session, isReadable) =>
    session.generateKey({ mechanism: CKM.AES_KEY_GEN }, [
      { type: CKA.VALUE_LEN, pValue: BigUint64Array.of(32n) },
      { type: CKA.SENSITIVE, pValue: Uint8Array.of(isReadable ? 0 : 1) },
      { type: CKA.EXTRACTABLE, pValue: Uint8Array.of(1) },
    ]);
  const valueOf = (session, key) =>
    session.readAttributes(key, [{ type: CKA.VALUE, pValue: Buffer.alloc(64) }])[0].pValue;

  itIsDeclarationsAlone('pkcs11', { headers: ['p11-kit/pkcs11.h'], packages: ['p11-kit-1'] });

  it('makes the digest that node:crypto does', () => {
    const session = use(new Session(slot));
    const data = noise(100_000);
    session.beginDigest({ mechanism: CKM.SHA256 });
    session.update(data.subarray(0, 777));
    session.update(data.subarray(777));
    assert.throws(() => session.digest(8), { status: CKR_BUFFER_TOO_SMALL, outputs: { room: 32 } });
    assert.deepEqual(session.digest(64), crypto.createHash('sha256').update(data).digest());
  });

  it('generates a key, and encrypts and decrypts with it as node:crypto does', () => {
    const session = logIn();
    const key = generateKey(session, true);
    const [data, iv] = [noise(1000), noise(16, 'iv')];
    const cipher = crypto.createCipheriv('aes-256-cbc', valueOf(session, key), iv);
    const sealed = Buffer.concat([cipher.update(data), cipher.final()]);
    const mechanism = { mechanism: CKM.AES_CBC_PAD, pParameter: iv };
    session.beginEncrypt(mechanism, key);
    assert.deepEqual(session.encrypt(data, 2000), sealed);
    session.beginDecrypt(mechanism, key);
    assert.deepEqual(session.decrypt(sealed, 2000), data);
  });

  it("reports the token's refusals", () => {
    const session = use(new Session(slot));
    assert.throws(() => session.login(CKU.USER, 'wrong'), {
      code: 'ERR_HAFT_CALL',
      function: 'C_Login',
      status: CKR_PIN_INCORRECT,
    });
    session.login(CKU.USER, 'secret');
    assert.throws(() => valueOf(session, generateKey(session, false)), {
      status: CKR_ATTRIBUTE_SENSITIVE,
    });
  });

  it('destroys a key when it is closed, or its session is', () => {
    const session = logIn();
    const [first, second] = [generateKey(session, true), generateKey(session, true)];
    const number = unsafeAddress(first);
    first.close();
    const stale = unsafeAdopt(Key, number, { ownership: 'borrowed', parent: session });
    assert.throws(() => valueOf(session, stale), { status: CKR_OBJECT_HANDLE_INVALID });
    session.close();
    assert.equal(second.closed, true);
  });
});
