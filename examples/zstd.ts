// Zstandard, with a dictionary. Its errors hide in the size_t that it returns.
import { library, status, type HaftError } from 'haft';

const zstd = library('zstd', {
  constants: { ZSTD_reset_session_only: 1 },
  types: {
    ZSTD_CDict: () => CompressionDictionary,
    ZSTD_DDict: () => DecompressionDictionary,
    checked: status('size_t', {
      ok: { unless: 'unsigned ZSTD_isError(size_t)' },
      message: 'const char *ZSTD_getErrorName(size_t)',
    }),
    // The two largest values mean "unknown" and "not a frame".
    contentSize: status('unsigned long long', { ok: { max: 2n ** 64n - 3n }, returns: true }),
  },
});

/** The room that compressing a given size may need, and that decompressing a frame needs. */
export const { compressBound, contentSize } = zstd.functions({
  compressBound: 'size_t ZSTD_compressBound(size_t size)',
  contentSize: 'contentSize ZSTD_getFrameContentSize(const void *frame, size_t = length(frame))',
});

/** A dictionary, digested once for a compression level. */
export class CompressionDictionary extends zstd.handle('ZSTD_CDict', {
  new: 'owned ZSTD_CDict *ZSTD_createCDict(const void *dict, size_t = length(dict), int level)',
  close: 'size_t ZSTD_freeCDict(ZSTD_CDict *)',
}) {}

/** A dictionary, digested once for decompression. */
export class DecompressionDictionary extends zstd.handle('ZSTD_DDict', {
  new: 'owned ZSTD_DDict *ZSTD_createDDict(const void *dict, size_t = length(dict))',
  close: 'size_t ZSTD_freeDDict(ZSTD_DDict *)',
}) {}

/** Compresses frames. zstd only points to the dictionary, so the compressor keeps it. */
export class Compressor extends zstd.handle('ZSTD_CCtx', {
  new: 'owned ZSTD_CCtx *ZSTD_createCCtx(void)',
  close: 'size_t ZSTD_freeCCtx(ZSTD_CCtx *)',
  methods: {
    use: 'checked ZSTD_CCtx_refCDict(ZSTD_CCtx *, kept latest nullable const ZSTD_CDict *)',
    compressUnguarded:
      'checked ZSTD_compress2(ZSTD_CCtx *, out void frame[room], size_t room, const void *data, size_t = length(data)) = length(frame)',
    reset: 'checked ZSTD_CCtx_reset(ZSTD_CCtx *, int = ZSTD_reset_session_only)',
  },
}) {
  /** Makes one frame. A failure leaves zstd inside it, refusing dictionaries until it is reset. */
  compress(room: number | bigint, data: ArrayBufferView | ArrayBufferLike): Buffer {
    try {
      return this.compressUnguarded(room, data);
    } catch (error) {
      if ((error as HaftError).code === 'ERR_HAFT_CALL') this.reset();
      throw error;
    }
  }
}

/** Decompresses frames. */
export class Decompressor extends zstd.handle('ZSTD_DCtx', {
  new: 'owned ZSTD_DCtx *ZSTD_createDCtx(void)',
  close: 'size_t ZSTD_freeDCtx(ZSTD_DCtx *)',
  methods: {
    use: 'checked ZSTD_DCtx_refDDict(ZSTD_DCtx *, kept latest nullable const ZSTD_DDict *)',
    decompress:
      'checked ZSTD_decompressDCtx(ZSTD_DCtx *, out void data[room], size_t room, const void *frame, size_t = length(frame)) = length(data)',
  },
}) {}
