// OpenSSL 3's digests: the system's libcrypto, not the copy inside Node.
import { library, status } from 'haft';

// Errors wait in a queue that belongs to the thread: report the first, and drop the rest.
const message = [
  'unsigned long ERR_get_error(void)',
  'const char *ERR_reason_error_string(unsigned long)',
  'void ERR_clear_error(void)',
];

const crypto = library(['libcrypto.so.3', 'crypto'], {
  constants: { EVP_MAX_MD_SIZE: 64 },
  types: {
    EVP_MD: () => Algorithm,
    status: status('int', { ok: 1, message }),
    fetched: status('EVP_MD *', { message }),
  },
});

/** A digest algorithm: `new Algorithm('SHA3-256')`, or the built-in `Algorithm.sha256()`. */
export class Algorithm extends crypto.handle('EVP_MD', {
  new: 'owned fetched EVP_MD_fetch(OSSL_LIB_CTX * = NULL, const char *name, const char * = NULL)',
  close: 'void EVP_MD_free(EVP_MD *)',
  methods: {
    sha256: 'static const EVP_MD *EVP_sha256(void)',
    size: 'int EVP_MD_get_size(const EVP_MD *)',
    digest: `status EVP_Digest(const void *data, size_t = length(data),
      out unsigned char md[EVP_MAX_MD_SIZE], out unsigned * = length(md), const EVP_MD *, ENGINE * = NULL)`,
  },
}) {}

/** A digest that is fed piece by piece, between `start` and `finish`. */
export class Hash extends crypto.handle('EVP_MD_CTX', {
  new: 'owned EVP_MD_CTX *EVP_MD_CTX_new(void)',
  close: 'void EVP_MD_CTX_free(EVP_MD_CTX *)',
  methods: {
    start: 'status EVP_DigestInit_ex(EVP_MD_CTX *, kept latest const EVP_MD *, ENGINE * = NULL)',
    update: 'status EVP_DigestUpdate(EVP_MD_CTX *, const void *data, size_t = length(data))',
    updateAsync:
      'async status EVP_DigestUpdate(EVP_MD_CTX *, const void *data, size_t = length(data))',
    finish:
      'status EVP_DigestFinal_ex(EVP_MD_CTX *, out unsigned char md[EVP_MAX_MD_SIZE], out unsigned * = length(md))',
  },
}) {}
