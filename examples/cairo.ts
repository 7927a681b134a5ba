// cairo: counted references, subclasses, sticky errors, and pixels without a copy.
import { callback, enumeration, library, status, struct, view } from 'haft';

const imageSize = [
  'int cairo_image_surface_get_stride(cairo_surface_t *)',
  'int cairo_image_surface_get_height(cairo_surface_t *)',
];

const cairo = library('cairo', {
  types: {
    cairo_surface_t: () => Surface,
    ImageSurface: () => ImageSurface,
    PdfSurface: () => PdfSurface,
    cairo_status_t: status('int', { ok: 0, message: 'const char *cairo_status_to_string(int)' }),
    cairo_format_t: enumeration('int', { argb32: 0, rgb24: 1, a8: 2 }),
    cairo_surface_type_t: enumeration('int', { image: 0, pdf: 1 }),
    cairo_matrix_t: struct({
      xx: 'double',
      yx: 'double',
      xy: 'double',
      yy: 'double',
      x0: 'double',
      y0: 'double',
    }),
    cairo_write_func_t: callback(
      'ignored int (void * = context, const unsigned char *data, unsigned = length(data))',
      { onError: 11 }, // CAIRO_STATUS_WRITE_ERROR
    ),
    pixels: view({ length: imageSize }),
    lastingPixels: view({ length: imageSize, lasting: true }),
  },
});

/** Anything that can be drawn on. A surface that cairo returns takes the subclass it reports. */
export class Surface extends cairo.handle('cairo_surface_t', {
  close: 'void cairo_surface_destroy(cairo_surface_t *)',
  ref: 'cairo_surface_t *cairo_surface_reference(cairo_surface_t *)',
  check: 'cairo_status_t cairo_surface_status(cairo_surface_t *)',
  discriminator: 'type',
  methods: {
    type: 'cairo_surface_type_t cairo_surface_get_type(cairo_surface_t *)',
    flush: 'void cairo_surface_flush(cairo_surface_t *)',
    writePng:
      'cairo_status_t cairo_surface_write_to_png_stream(cairo_surface_t *, cairo_write_func_t write, void * = context)',
  },
}) {}

/**
 * A surface in memory. `flush()` before reading its `pixels()`, and `markDirty()` after writing.
 * Give Node's async functions `lastingPixels()`: `close()` would free plain pixels under them.
 */
export class ImageSurface extends cairo.handle('cairo_surface_t', {
  extends: Surface,
  when: 'image',
  new: 'owned cairo_surface_t *cairo_image_surface_create(cairo_format_t format, int width, int height)',
  size: (surface): number => surface.stride() * surface.height(),
  methods: {
    width: 'int cairo_image_surface_get_width(cairo_surface_t *)',
    height: 'int cairo_image_surface_get_height(cairo_surface_t *)',
    stride: 'int cairo_image_surface_get_stride(cairo_surface_t *)',
    pixels: 'pixels cairo_image_surface_get_data(cairo_surface_t *)',
    lastingPixels: 'lastingPixels cairo_image_surface_get_data(cairo_surface_t *)',
    markDirty: 'void cairo_surface_mark_dirty(cairo_surface_t *)',
  },
}) {}

/** A PDF document, sized in points. The last of it is written when it is finished or closed. */
export class PdfSurface extends cairo.handle('cairo_surface_t', {
  extends: Surface,
  when: 'pdf',
  new: 'owned cairo_surface_t *cairo_pdf_surface_create_for_stream(kept cairo_write_func_t write, void * = context, double width, double height)',
  // Not for every surface: a finished image still hands out the pixels that it has freed.
  methods: { finish: 'void cairo_surface_finish(cairo_surface_t *)' },
}) {}

/** Draws on a surface. */
export class Context extends cairo.handle('cairo_t', {
  new: 'owned cairo_t *cairo_create(kept cairo_surface_t *target)',
  close: 'void cairo_destroy(cairo_t *)',
  check: 'cairo_status_t cairo_status(cairo_t *)',
  methods: {
    target: 'borrowed cairo_surface_t *cairo_get_target(cairo_t *)',
    save: 'void cairo_save(cairo_t *)',
    restore: 'void cairo_restore(cairo_t *)',
    translate: 'void cairo_translate(cairo_t *, double x, double y)',
    rotate: 'void cairo_rotate(cairo_t *, double angle)',
    matrix: 'void cairo_get_matrix(cairo_t *, out cairo_matrix_t *)',
    color: 'void cairo_set_source_rgb(cairo_t *, double red, double green, double blue)',
    lineWidth: 'void cairo_set_line_width(cairo_t *, double width)',
    dash: 'void cairo_set_dash(cairo_t *, const double *dashes, int = length(dashes), double offset)',
    moveTo: 'void cairo_move_to(cairo_t *, double x, double y)',
    lineTo: 'void cairo_line_to(cairo_t *, double x, double y)',
    rectangle: 'void cairo_rectangle(cairo_t *, double x, double y, double width, double height)',
    arc: 'void cairo_arc(cairo_t *, double x, double y, double radius, double from, double to)',
    paint: 'void cairo_paint(cairo_t *)',
    fill: 'void cairo_fill(cairo_t *)',
    stroke: 'void cairo_stroke(cairo_t *)',
  },
}) {}
