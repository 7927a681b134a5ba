// zlib: whole buffers, checksums, and the streaming z_stream (gzip-stream.ts puts it to work).
import { cases, enumeration, library, status } from 'haft';

const zlib = library('z', {
  constants: { MAJOR_VERSION: '1', Z_DEFLATED: 8, Z_DEFAULT_STRATEGY: 0, GZIP_WINDOW: 15 + 16 },
  types: {
    Bytef: 'unsigned char',
    uInt: 'unsigned int',
    uLong: 'unsigned long',
    status: status('int', { ok: 0, message: 'const char *zError(int)' }),
    progress: cases('int', { 0: 'more', 1: 'end', '-5': 'stalled' }, { message: '->msg' }),
    flush: enumeration('int', { none: 0, sync: 2, finish: 4 }),
  },
});

/** Whole buffers. `compress` and `uncompress` take the room for their result first. */
export const { version, crc32, compressBound, compress, uncompress } = zlib.functions({
  version: 'const char *zlibVersion(void)',
  crc32: 'uLong crc32(uLong crc, const Bytef *data, uInt = length(data))',
  compressBound: 'uLong compressBound(uLong size)',
  compress:
    'status compress2(out Bytef dest[room], inout uLong *room, const Bytef *data, uLong = length(data), int level)',
  uncompress:
    'status uncompress(out Bytef dest[room], inout uLong *room, const Bytef *data, uLong = length(data))',
});

/** The struct that the caller allocates, and through which zlib reads and writes. */
export class ZStream extends zlib.handle('z_stream', {
  allocate: true,
  fields: {
    next_in: 'kept const Bytef *',
    avail_in: 'uInt = length(next_in)',
    total_in: 'uLong',
    next_out: 'kept Bytef *',
    avail_out: 'uInt = length(next_out)',
    total_out: 'uLong',
    msg: 'nullable const char *',
    state: 'ignored void *',
    zalloc: 'ignored void *',
    zfree: 'ignored void *',
    opaque: 'ignored void *',
    data_type: 'int',
    adler: 'uLong',
    reserved: 'ignored uLong',
  },
}) {}

/** A stream that writes the gzip format, at a level from 0 to 9. */
export class Deflate extends zlib.handle('z_stream', {
  extends: ZStream,
  new: `status deflateInit2_(out owned z_stream *, int level, int = Z_DEFLATED, int = GZIP_WINDOW,
    int memLevel = 8, int = Z_DEFAULT_STRATEGY, const char * = MAJOR_VERSION, int = sizeof(z_stream))`,
  close: 'int deflateEnd(z_stream *)',
  size: 262_144,
  methods: {
    run: 'async progress deflate(z_stream *, flush)',
    reset: 'status deflateReset(z_stream *)',
  },
}) {}

/** A stream that reads the gzip format. */
export class Inflate extends zlib.handle('z_stream', {
  extends: ZStream,
  new: 'status inflateInit2_(out owned z_stream *, int = GZIP_WINDOW, const char * = MAJOR_VERSION, int = sizeof(z_stream))',
  close: 'int inflateEnd(z_stream *)',
  size: 40_960,
  methods: {
    run: 'async progress inflate(z_stream *, flush)',
    reset: 'status inflateReset(z_stream *)',
  },
}) {}
