// libsodium: secret boxes, secret streams and guarded memory. Each output is sized from its input.
import { enumeration, library, status } from 'haft';

const sodium = library('sodium', {
  init: 'started sodium_init(void)',
  constants: {
    crypto_secretbox_KEYBYTES: 32,
    crypto_secretbox_NONCEBYTES: 24,
    crypto_secretbox_MACBYTES: 16,
  },
  types: {
    started: status('int', { ok: { min: 0 } }),
    checked: status('int', { ok: 0 }),
    tag: enumeration('uint8_t', { message: 0, push: 1, rekey: 2, final: 3 }),
  },
});

/** One message under a key and a nonce. `open` throws if the box was forged. */
export const secretbox = sodium.functions({
  generateKey: 'void crypto_secretbox_keygen(out uint8_t key[crypto_secretbox_KEYBYTES])',
  seal: `checked crypto_secretbox_easy(out uint8_t box[n + crypto_secretbox_MACBYTES],
    const uint8_t *message, unsigned long long n = length(message),
    const uint8_t nonce[crypto_secretbox_NONCEBYTES], const uint8_t key[crypto_secretbox_KEYBYTES])`,
  open: `checked crypto_secretbox_open_easy(out uint8_t message[n - crypto_secretbox_MACBYTES],
    const uint8_t *box, unsigned long long n = length(box),
    const uint8_t nonce[crypto_secretbox_NONCEBYTES], const uint8_t key[crypto_secretbox_KEYBYTES])`,
});

// The caller allocates a stream's state. It holds a key, so closing it wipes it.
const state = {
  allocate: true,
  fields: { k: 'ignored uint8_t[32]', nonce: 'ignored uint8_t[12]', _pad: 'ignored uint8_t[8]' },
  close: `void sodium_memzero(crypto_secretstream_xchacha20poly1305_state *,
    size_t = sizeof(crypto_secretstream_xchacha20poly1305_state))`,
} as const;

/** Encrypts a sequence of messages. The constructor fills `header`, which the decryptor needs. */
export class Encryptor extends sodium.handle('crypto_secretstream_xchacha20poly1305_state', {
  ...state,
  new: `checked crypto_secretstream_xchacha20poly1305_init_push(
    out owned crypto_secretstream_xchacha20poly1305_state *, uint8_t header[24], const uint8_t key[32])`,
  methods: {
    push: `checked crypto_secretstream_xchacha20poly1305_push(crypto_secretstream_xchacha20poly1305_state *,
      out uint8_t chunk[n + 17], unsigned long long * = NULL,
      const uint8_t *message, unsigned long long n = length(message),
      nullable const uint8_t *extra = default(NULL), unsigned long long = length(extra),
      tag = default(message))`,
  },
}) {}

/** Decrypts them. `pull(chunk)` gives `[message, tag]`, and throws if one is forged or out of turn. */
export class Decryptor extends sodium.handle('crypto_secretstream_xchacha20poly1305_state', {
  ...state,
  new: `checked crypto_secretstream_xchacha20poly1305_init_pull(
    out owned crypto_secretstream_xchacha20poly1305_state *, const uint8_t header[24], const uint8_t key[32])`,
  methods: {
    pull: `checked crypto_secretstream_xchacha20poly1305_pull(crypto_secretstream_xchacha20poly1305_state *,
      out uint8_t message[n - 17], unsigned long long * = NULL, out tag *,
      const uint8_t *chunk, unsigned long long n = length(chunk),
      nullable const uint8_t *extra = default(NULL), unsigned long long = length(extra))`,
  },
}) {}

/**
 * Memory between guard pages, which is kept out of core dumps and wiped when it is closed. Its `view`
 * serves as a key. The `sodium_mprotect` functions are left out: after one, a view could end the process.
 */
export class Secret extends sodium.handle('secret', {
  memory: 'size',
  new: 'errno owned secret sodium_malloc(size_t size)',
  close: 'void sodium_free(secret)',
  methods: {
    randomize: 'void randombytes_buf(secret bytes, size_t = length(bytes))',
    wipe: 'void sodium_memzero(secret bytes, size_t = length(bytes))',
  },
}) {}
