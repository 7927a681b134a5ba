// One operation over types that know nothing of each other: three C libraries' handles and an array.
import { readFileSync } from 'node:fs';
import { library, method, status, typeclass, type A, type Supports } from 'haft';

const libc = library('c', { types: { status: status('int', { ok: 0 }) } });

/** A `FILE *`. */
export class File extends libc.handle('FILE', {
  new: 'errno owned FILE *fopen(const char *path, const char *mode)',
  close: 'errno status fclose(FILE *)',
  methods: {
    put: 'size_t fwrite(const void *data, size_t = 1, size_t = length(data), FILE *)',
    flush: 'errno status fflush(FILE *)',
  },
}) {}

const zlib = library('z', { types: { status: status('int', { ok: 0 }) } });

/** A `gzFile`. */
export class GzipFile extends zlib.handle('gzFile', {
  typedef: 'void *',
  new: 'errno owned gzFile gzopen(const char *path, const char *mode)',
  close: 'status gzclose(gzFile)',
  methods: {
    compress: 'int gzwrite(gzFile, const void *data, unsigned = length(data))',
    flush: 'status gzflush(gzFile, int = 2 /* Z_SYNC_FLUSH */)',
  },
}) {}

const crypto = library(['libcrypto.so.3', 'crypto'], {
  types: { EVP_MD: () => Algorithm, status: status('int', { ok: 1 }) },
});

class Algorithm extends crypto.handle('EVP_MD', {
  methods: { sha256: 'static const EVP_MD *EVP_sha256(void)' },
}) {}

/** An OpenSSL digest. */
export class Sha256 extends crypto.handle('EVP_MD_CTX', {
  new: 'owned EVP_MD_CTX *EVP_MD_CTX_new(void)',
  close: 'void EVP_MD_CTX_free(EVP_MD_CTX *)',
  methods: {
    start: 'status EVP_DigestInit_ex(EVP_MD_CTX *, const EVP_MD *, ENGINE * = NULL)',
    update: 'status EVP_DigestUpdate(EVP_MD_CTX *, const void *data, size_t = length(data))',
    finish: 'status EVP_DigestFinal_ex(EVP_MD_CTX *, out unsigned char md[32], unsigned * = NULL)',
  },
}) {
  constructor() {
    super();
    this.start(Algorithm.sha256());
  }
}

/** Somewhere to put bytes. `write` gives how many it took, or nothing if it takes all or throws. */
export const Sink = typeclass(
  'Sink',
  {
    write: method<(sink: A, data: Uint8Array) => number | void>(),
    flush: method<(sink: A) => void>(),
  },
  { defaults: { flush: () => () => {} } },
)
  .instance(File, { write: File.prototype.put, flush: File.prototype.flush })
  .instance(GzipFile, { write: GzipFile.prototype.compress, flush: GzipFile.prototype.flush })
  .instance(Sha256, { write: Sha256.prototype.update })
  .instance(Array, {
    write: (chunks, data) => void chunks.push(Uint8Array.from(data)),
  });

/** Writes every chunk to every sink. The C sinks that stand together share one native call. */
export function tee(chunks: Iterable<Uint8Array>, sinks: Supports<typeof Sink>[]): void {
  for (const chunk of chunks) {
    const short = Sink.write
      .each(sinks, chunk)
      .findIndex((taken) => (taken ?? Infinity) < chunk.length);
    if (short !== -1) throw new Error(`Sink ${short} did not take all the bytes`);
  }
  Sink.flush.each(sinks);
}

if (require.main === module) {
  const [input, output] = process.argv.slice(2);
  if (output === undefined) {
    console.error('Usage: node build/examples/sink.js INPUT OUTPUT  (writes OUTPUT and OUTPUT.gz)');
    process.exit(2);
  }
  const content = readFileSync(input);
  using copy = new File(output, 'wb');
  using compressed = new GzipFile(`${output}.gz`, 'wb');
  using digest = new Sha256();
  const kept: Uint8Array[] = [];
  tee([content], [copy, compressed, digest, kept]);
  console.log(`${digest.finish().toString('hex')}  ${kept[0].length} bytes`);
}
