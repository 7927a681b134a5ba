// gdk-pixbuf: load, scale and save pictures, with GLib's idioms: error objects, signals, linked
// lists and floating references.
import { bytes, callback, enumeration, library, status, struct, view } from 'haft';

// GLib's own functions are found through it.
const gdk = library('gdk_pixbuf-2.0', {
  free: 'void g_free(void *)',
  types: {
    GIcon: () => Icon,
    GdkPixbuf: () => Pixbuf,
    GdkPixbufLoader: () => Loader,
    GdkPixbufFormat: () => Format,
    GHashTable: () => Options,
    GVariant: () => Variant,
    gboolean: 'int',
    gsize: 'size_t',
    gulong: 'unsigned long',
    GError: struct({ domain: 'uint32_t', code: 'int', message: 'char *' }),
    failure: status('GError *', {
      ok: null,
      message: '->message',
      code: '->code',
      free: 'void g_error_free(GError *)',
    }),
    // In both lists the links are ours, and the items are not.
    GList: struct(
      { data: 'const char *', next: 'nullable GList *', prev: 'ignored void *' },
      { free: 'void g_list_free(GList *)' },
    ),
    GSList: struct(
      { data: 'static GdkPixbufFormat *', next: 'nullable GSList *' },
      { free: 'void g_slist_free(GSList *)' },
    ),
    GdkInterpType: enumeration('unsigned', { nearest: 0, tiles: 1, bilinear: 2, hyper: 3 }),
    pixels: view({ length: 'gsize gdk_pixbuf_get_byte_length(const GdkPixbuf *)' }),
    encoded: bytes(),
    sizePrepared: callback(
      'void (ignored GdkPixbufLoader *, int width, int height, void * = context)',
    ),
  },
});

/** A file format. `Format.all()` gives the first link of their list. */
export class Format extends gdk.handle('GdkPixbufFormat', {
  methods: {
    all: 'owned nullable GSList *gdk_pixbuf_get_formats(void)',
    name: 'owned char *gdk_pixbuf_format_get_name(GdkPixbufFormat *)',
    isWritable: 'gboolean gdk_pixbuf_format_is_writable(GdkPixbufFormat *)',
  },
}) {}

/** What a file says beside its pixels, such as a PNG's texts. Its strings are the picture's. */
export class Options extends gdk.handle('GHashTable', {
  close: 'void g_hash_table_unref(GHashTable *)',
  methods: {
    keys: 'owned nullable GList *g_hash_table_get_keys(GHashTable *)',
    get: 'nullable const char *g_hash_table_lookup(GHashTable *, const char *key)',
  },
}) {}

/** A GLib value. A new one is floating: nobody owns it until `ref` sinks it. */
export class Variant extends gdk.handle('GVariant', {
  ref: 'GVariant *g_variant_ref_sink(GVariant *)',
  close: 'void g_variant_unref(GVariant *)',
  methods: {
    ofText: 'borrowed GVariant *g_variant_new_string(const char *text)',
    ofBytes:
      'borrowed GVariant *g_variant_new_fixed_array(const void *type = "y", const void *data, gsize = length(data), gsize = 1)',
    ofItems:
      'borrowed GVariant *g_variant_new_tuple(GVariant *const *items, gsize = length(items))',
    boxed: 'borrowed GVariant *g_variant_new_variant(GVariant *)',
    isFloating: 'gboolean g_variant_is_floating(GVariant *)',
    equals: 'gboolean g_variant_equal(const GVariant *, const GVariant *other)',
    print: 'owned char *g_variant_print(GVariant *, gboolean annotate = 0)',
  },
}) {}

/** An interface of GIO's, which a picture implements. */
export class Icon extends gdk.handle('GIcon', {
  ref: 'void *g_object_ref(GIcon *)',
  close: 'void g_object_unref(GIcon *)',
  methods: { serialize: 'owned GVariant *g_icon_serialize(GIcon *)' },
}) {}

/** A picture: rows of red, green, blue and perhaps alpha, `rowStride()` bytes apart. */
export class Pixbuf extends gdk.handle('GdkPixbuf', {
  extends: Icon,
  new: 'owned GdkPixbuf *gdk_pixbuf_new_from_file(const char *path, out failure *)',
  methods: {
    load: 'async owned GdkPixbuf *gdk_pixbuf_new_from_file(const char *path, out failure *)',
    width: 'int gdk_pixbuf_get_width(const GdkPixbuf *)',
    height: 'int gdk_pixbuf_get_height(const GdkPixbuf *)',
    channels: 'int gdk_pixbuf_get_n_channels(const GdkPixbuf *)',
    rowStride: 'int gdk_pixbuf_get_rowstride(const GdkPixbuf *)',
    pixels: 'pixels gdk_pixbuf_get_pixels(const GdkPixbuf *)',
    options: 'owned GHashTable *gdk_pixbuf_get_options(parent GdkPixbuf *)',
    scale:
      'owned GdkPixbuf *gdk_pixbuf_scale_simple(const GdkPixbuf *, int width, int height, GdkInterpType = bilinear)',
    scaleNearest:
      'owned GdkPixbuf *gdk_pixbuf_scale_simple(const GdkPixbuf *, int width, int height, GdkInterpType = nearest)',
    encode: `ignored gboolean gdk_pixbuf_save_to_bufferv(
      GdkPixbuf *, out owned onsuccess encoded *data, out gsize * = length(data), const char *format,
      char **keys = NULL, char **values = NULL, out failure *)`,
  },
}) {}

/** Decodes a picture piece by piece. GLib prints a warning if it is closed before `finish()`. */
export class Loader extends gdk.handle('GdkPixbufLoader', {
  new: 'owned GdkPixbufLoader *gdk_pixbuf_loader_new(void)',
  close: 'void g_object_unref(GdkPixbufLoader *)',
  methods: {
    write:
      'ignored gboolean gdk_pixbuf_loader_write(GdkPixbufLoader *, const uint8_t *data, gsize = length(data), out failure *)',
    finish: 'ignored gboolean gdk_pixbuf_loader_close(GdkPixbufLoader *, out failure *)',
    pixbuf: 'borrowed nullable GdkPixbuf *gdk_pixbuf_loader_get_pixbuf(GdkPixbufLoader *)',
    setSize: 'reentrant void gdk_pixbuf_loader_set_size(GdkPixbufLoader *, int width, int height)',
    // The signal's name is fixed, because it decides the handler's parameters.
    onSize: `gulong g_signal_connect_data(
      GdkPixbufLoader *, const char * = "size-prepared", kept sizePrepared, void * = context,
      void (*)(void *, void *) = release, unsigned flags = 0)`,
    disconnect: 'void g_signal_handler_disconnect(GdkPixbufLoader *, gulong handler)',
  },
}) {}
