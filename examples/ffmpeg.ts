// FFmpeg 5.1: read a video through JavaScript's own I/O, decode it, scale it, and read the planes.
// Each major version moves the fields, so the libraries are named with theirs.
//
// FFmpeg does not check the rules that the comments on `Input`, `Unopened`, `Packet`, `Decoder` and
// `Scaler` give.
import { callback, cases, enumeration, library, status, struct, view } from 'haft';

/** What a reader returns at the end of its data. */
export const AVERROR_EOF = -541478725;

const message = 'int av_strerror(int, out char text[128], size_t = length(text))';

const types = {
  AVDictionary: () => Dictionary,
  AVIOContext: () => Source,
  AVFormatContext: () => Input,
  AVStream: () => Stream,
  AVCodecParameters: () => Parameters,
  AVCodec: () => Codec,
  AVCodecContext: () => Decoder,
  AVPacket: () => Packet,
  AVFrame: () => Frame,
  AVPicture: () => Picture,
  io_buffer: () => IoBuffer,
  checked: status('int', { ok: { min: 0 }, message }),
  found: status('int', { ok: { min: 0 }, returns: true, message }),
  read: cases('int', { 0: true, [AVERROR_EOF]: false }, { message }),
  // -11 is EAGAIN on Linux: the decoder wants another packet.
  received: cases('int', { 0: true, '-11': false, [AVERROR_EOF]: false }, { message }),
  AVRational: struct({ num: 'int', den: 'int' }),
  AVDictionaryEntry: struct({ key: 'char *', value: 'char *' }),
  AVMediaType: enumeration('int', { video: 0, audio: 1, data: 2, subtitle: 3 }),
  AVPixelFormat: enumeration('int', { none: -1, yuv420p: 0, rgb24: 2, yuv444p: 5, gray8: 8 }),
  whence: enumeration('int', { set: 0, current: 1, end: 2, size: 0x10000 }),
  reader: callback('int (void * = context, uint8_t *room, int = length(room)) = length(room)', {
    onError: -5,
  }),
  seeker: callback('int64_t (void * = context, int64_t offset, whence)', { onError: -5 }),
  plane0: view({ length: 'linesize[0] * height' }),
  plane1: view({ length: 'linesize[1] * ((height + 1) / 2)' }),
  plane2: view({ length: 'linesize[2] * ((height + 1) / 2)' }),
};

const util = library('libavutil.so.57', { types });
const codec = library('libavcodec.so.59', { types });
const format = library('libavformat.so.59', { types });
const swscale = library('libswscale.so.6', { types, constants: { SWS_BICUBIC: 4 } });

/** Options by name. FFmpeg has no empty dictionary: that is `null`. */
export class Dictionary extends util.handle('AVDictionary', {
  close: 'void av_dict_free(AVDictionary **)',
  methods: {
    count: 'int av_dict_count(const AVDictionary *)',
    get: 'nullable AVDictionaryEntry *av_dict_get(const AVDictionary *, const char *key, void *previous = NULL, int flags = 0)',
  },
}) {}

/** `setOption` gives the dictionary to go on with. A value of `null` removes the option. */
export const { setOption, setLogLevel } = util.functions({
  setOption:
    'checked av_dict_set(inout owned nullable AVDictionary **, const char *key, nullable const char *value, int flags = 0)',
  setLogLevel: 'void av_log_set_level(int level)',
});

/** The memory through which a `Source` reads. */
export class IoBuffer extends util.handle('io_buffer', {
  memory: 'size',
  new: 'owned io_buffer av_mallocz(size_t size)',
  close: 'void av_free(io_buffer)',
}) {}

/** Custom I/O. The reader fills the buffer that it is given, and returns how many bytes it wrote. */
export class Source extends format.handle('AVIOContext', {
  new: `owned AVIOContext *avio_alloc_context(
    consumed io_buffer buffer, int = length(buffer), int writable = 0, void * = context,
    kept reader, void *writer = NULL, kept nullable seeker = default(NULL))`,
  // FFmpeg may have replaced the buffer by then, so the field says which to free.
  close: ['->buffer', 'void av_free(void *)', 'void avio_context_free(AVIOContext **)'],
  fields: { av_class: 'ignored void *', buffer: 'ignored unsigned char *' },
}) {}

/** What a decoder must know of a stream. */
export class Parameters extends codec.handle('AVCodecParameters', {
  fields: { codec_type: 'AVMediaType' },
}) {}

/** One of the streams of an input. */
export class Stream extends format.handle('AVStream', {
  fields: {
    index: 'int',
    id: 'ignored int',
    priv_data: 'ignored void *',
    time_base: 'AVRational',
    start_time: 'int64_t',
    duration: 'int64_t',
    nb_frames: 'int64_t',
    disposition: 'ignored int',
    discard: 'ignored int',
    sample_aspect_ratio: 'AVRational',
    metadata: 'ignored void *',
    avg_frame_rate: 'AVRational',
    attached_pic: 'ignored int64_t[13]',
    side_data: 'ignored void *',
    nb_side_data: 'ignored int',
    event_flags: 'ignored int',
    r_frame_rate: 'AVRational',
    codecpar: 'borrowed AVCodecParameters *',
  },
}) {}

/** A container that has been opened. Leave its `pb` alone, and do not open it again. */
export class Input extends format.handle('AVFormatContext', {
  close: 'void avformat_close_input(AVFormatContext **)',
  fields: {
    av_class: 'ignored void *',
    iformat: 'ignored void *',
    oformat: 'ignored void *',
    priv_data: 'ignored void *',
    pb: 'mutable nullable AVIOContext *',
    ctx_flags: 'ignored int',
    nb_streams: 'unsigned = length(streams)',
    streams: 'borrowed AVStream **',
  },
  methods: {
    open: 'checked avformat_open_input(consumed inout owned AVFormatContext **, const char *url, void *format = NULL, inout owned nullable AVDictionary **options)',
    findStreamInfo: 'checked avformat_find_stream_info(AVFormatContext *, void *options = NULL)',
    bestStream:
      'found av_find_best_stream(AVFormatContext *, AVMediaType, int wanted = -1, int related = -1, out static const AVCodec **, int flags = 0)',
    read: 'read av_read_frame(AVFormatContext *, AVPacket *)',
    readAsync: 'async read av_read_frame(AVFormatContext *, AVPacket *)',
  },
}) {}

/**
 * A container on which to set `pb`, if there is custom I/O, and to call `open` and no other method.
 * That gives `[input, unused options]`. FFmpeg frees the two states in different ways.
 */
export class Unopened extends format.handle('AVFormatContext', {
  extends: Input,
  new: 'owned AVFormatContext *avformat_alloc_context(void)',
  close: 'void avformat_free_context(AVFormatContext *)',
}) {}

/** Compressed data. Clear it before reading into it again, or what it held is leaked. */
export class Packet extends codec.handle('AVPacket', {
  new: 'owned AVPacket *av_packet_alloc(void)',
  close: 'void av_packet_free(AVPacket **)',
  fields: {
    buf: 'ignored void *',
    pts: 'int64_t',
    dts: 'int64_t',
    data: 'ignored uint8_t *',
    size: 'int',
    stream_index: 'int',
  },
  methods: { clear: 'void av_packet_unref(AVPacket *)' },
}) {}

/** A kind of decoder. */
export class Codec extends codec.handle('AVCodec', { fields: { name: 'const char *' } }) {}

/** Call `configure` before `open`, and not after. Send `null` after the last packet. */
export class Decoder extends codec.handle('AVCodecContext', {
  new: 'owned AVCodecContext *avcodec_alloc_context3(const AVCodec *)',
  close: 'void avcodec_free_context(AVCodecContext **)',
  methods: {
    configure: 'checked avcodec_parameters_to_context(AVCodecContext *, const AVCodecParameters *)',
    open: 'checked avcodec_open2(AVCodecContext *, void *codec = NULL, inout owned nullable AVDictionary **options)',
    send: 'checked avcodec_send_packet(AVCodecContext *, nullable const AVPacket *)',
    receive: 'received avcodec_receive_frame(AVCodecContext *, invalidates AVFrame *)',
  },
}) {}

const geometry = {
  linesize: 'int[8]',
  extended_data: 'ignored void *',
  width: 'int',
  height: 'int',
  nb_samples: 'ignored int',
  format: 'AVPixelFormat',
} as const;

/** A decoded frame. The heights of its other planes depend on the format, so it shows only the first. */
export class Frame extends util.handle('AVFrame', {
  new: 'owned AVFrame *av_frame_alloc(void)',
  close: 'void av_frame_free(AVFrame **)',
  fields: { plane: 'nullable plane0', others: 'ignored uint8_t *[7]', ...geometry },
}) {}

/** A frame that only a scaler fills, so that it is always YUV 4:2:0. */
export class Picture extends util.handle('AVFrame', {
  new: 'owned AVFrame *av_frame_alloc(void)',
  close: 'void av_frame_free(AVFrame **)',
  fields: {
    y: 'nullable plane0',
    u: 'nullable plane1',
    v: 'nullable plane2',
    others: 'ignored uint8_t *[5]',
    ...geometry,
  },
  methods: { clear: 'void av_frame_unref(invalidates AVFrame *)' },
}) {}

/** Takes only frames of the size and format that it was made for, and pictures that are clear or its own. */
export class Scaler extends swscale.handle('SwsContext', {
  new: `owned struct SwsContext *sws_getContext(
    int width, int height, AVPixelFormat format, int toWidth, int toHeight, AVPixelFormat = yuv420p,
    int flags = SWS_BICUBIC, void * = NULL, void * = NULL, const double * = NULL)`,
  close: 'void sws_freeContext(struct SwsContext *)',
  methods: {
    scale:
      'checked sws_scale_frame(struct SwsContext *, invalidates AVPicture *to, const AVFrame *from)',
  },
}) {}
