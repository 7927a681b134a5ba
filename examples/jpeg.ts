// libjpeg: decode a picture. It reports a failure by calling a function that must not return.
//
// Call `open` before `readHeader`: it is the one step whose absence libjpeg does not check.
import { bytes, callable, callback, enumeration, library } from 'haft';

const jpeg = library('libjpeg.so.62', {
  constants: { JPEG_LIB_VERSION: 62, JMSG_LENGTH_MAX: 200, TRUE: 1 },
  types: {
    jpeg_error_mgr: () => ErrorManager,
    jpeg_common_struct: () => Common,
    j_common_ptr: 'jpeg_common_struct *',
    jpeg_decompress_struct: () => Decoder,
    boolean: 'int',
    JDIMENSION: 'unsigned',
    J_COLOR_SPACE: enumeration('unsigned', {
      unknown: 0,
      grayscale: 1,
      rgb: 2,
      ycbcr: 3,
      cmyk: 4,
      ycck: 5,
    }),
    // Whether the function throws or returns, haft jumps back to the call, and that throws.
    fatal: callback('reentrant void (j_common_ptr)', { jumps: true }),
    notice: callback('reentrant void (j_common_ptr)'),
    formatter: callable('reentrant void (j_common_ptr, out char text[JMSG_LENGTH_MAX])'),
    row: bytes({ length: 'output_width * output_components' }),
  },
});

/** What a decoder does about failures and warnings. `format_message(decoder)` gives their text. */
export class ErrorManager extends jpeg.handle('jpeg_error_mgr', {
  allocate: true,
  new: 'ignored struct jpeg_error_mgr *jpeg_std_error(out owned struct jpeg_error_mgr *)',
  // libjpeg's own would end the process.
  requires: ['error_exit'],
  fields: {
    error_exit: 'mutable fatal',
    emit_message: 'ignored void *',
    output_message: 'mutable notice',
    format_message: 'static formatter',
    reset_error_mgr: 'ignored void *',
    msg_code: 'int',
    msg_parm: 'ignored int[20]',
    trace_level: 'ignored int',
    num_warnings: 'long',
    jpeg_message_table: 'ignored void *',
    last_jpeg_message: 'ignored int',
    addon_message_table: 'ignored void *',
    first_addon_message: 'ignored int',
    last_addon_message: 'ignored int',
  },
}) {}

/** What every object of libjpeg's begins with, and all that an error manager knows of it. */
export class Common extends jpeg.handle('jpeg_common_struct', {
  fields: {
    err: 'mutable struct jpeg_error_mgr *',
    mem: 'ignored void *',
    progress: 'ignored void *',
    client_data: 'ignored void *',
    is_decompressor: 'ignored boolean',
    global_state: 'ignored int',
  },
  requires: ['err'],
  methods: { abort: 'void jpeg_abort(j_common_ptr)' },
}) {}

/** Decodes one picture after another. After a failure, call `abort` or close it. */
export class Decoder extends jpeg.handle('jpeg_decompress_struct', {
  extends: Common,
  allocate: true,
  new: 'void jpeg_CreateDecompress(out owned struct jpeg_decompress_struct *, int = JPEG_LIB_VERSION, size_t = sizeof(struct jpeg_decompress_struct))',
  close: 'void jpeg_destroy_decompress(struct jpeg_decompress_struct *)',
  fields: {
    src: 'ignored void *',
    image_width: 'JDIMENSION',
    image_height: 'JDIMENSION',
    num_components: 'int',
    jpeg_color_space: 'J_COLOR_SPACE',
    out_color_space: 'J_COLOR_SPACE',
    scale: 'ignored unsigned[2]',
    output_gamma: 'ignored double',
    options: 'ignored int[12]',
    output_width: 'JDIMENSION',
    output_height: 'JDIMENSION',
    out_color_components: 'ignored int',
    output_components: 'int',
    rec_outbuf_height: 'ignored int',
    actual_number_of_colors: 'ignored int',
    colormap: 'ignored void *',
    output_scanline: 'JDIMENSION',
    // On a 64-bit system. jpeg_CreateDecompress is told the size, and accepts no other.
    rest: 'ignored int[115]',
  },
  methods: {
    open: 'void jpeg_mem_src(struct jpeg_decompress_struct *, kept latest const unsigned char *data, unsigned long = length(data))',
    readHeader:
      'ignored int jpeg_read_header(struct jpeg_decompress_struct *, boolean require_image = TRUE)',
    start: 'ignored boolean jpeg_start_decompress(struct jpeg_decompress_struct *)',
    startAsync: 'async ignored boolean jpeg_start_decompress(struct jpeg_decompress_struct *)',
    readRows:
      'JDIMENSION jpeg_read_scanlines(struct jpeg_decompress_struct *, row *rows, JDIMENSION = length(rows))',
    finish: 'ignored boolean jpeg_finish_decompress(struct jpeg_decompress_struct *)',
  },
}) {}
