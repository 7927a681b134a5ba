'use strict';

const assert = require('node:assert/strict');
const { library, struct, view } = require('haft');
const { itFinds } = require('../support');

describe("the audit of a library's heap", () => {
  itFinds({
    'a leak from a struct that is returned by value': {
      right: 'owned char *',
      seed: ['owned', 'const'],
      warns: true,
      bySanitizer: true,
      says: ['leaked', 'the result of copy', 'Write `owned` on that member'],
      run(text) {
        // A struct of one pointer is returned as that pointer is.
        const types = { boxed: struct({ text }) };
        const { copy } = library('c', { types }).functions({ copy: 'boxed strdup(const char *)' });
        assert.deepEqual(copy('word'), { text: 'word' });
      },
    },

    'a missing `consumed`, where the call frees the object': {
      right: 'int fclose(consumed always FILE *stream)',
      seed: ['consumed always ', ''],
      says: [
        'C freed an object whose handle is open (FILE)',
        'parameter 1 (stream) of FILE.end',
        'Write `consumed`',
      ],
      run(end) {
        class File extends library('c').handle('FILE', {
          new: 'owned FILE *tmpfile(void)',
          close: 'int fclose(FILE *)',
          methods: { end },
        }) {}
        new File().end();
      },
    },

    "a missing `consumed`, where another's destructor frees the object": {
      right: 'ignored BIO *BIO_push(BIO *, consumed BIO *next)',
      seed: ['consumed ', ''],
      says: [
        'handle is open (BIO)',
        'parameter 2 (next) of BIO.push',
        'Write `consumed`',
        'It was freed in BIO.close',
      ],
      run(push) {
        const crypto = library('crypto', { types: { BIO_METHOD: () => Method } });
        class Method extends crypto.handle('BIO_METHOD', {
          methods: { filter: 'static const BIO_METHOD *BIO_f_null(void)' },
        }) {}
        class Bio extends crypto.handle('BIO', {
          new: 'owned BIO *BIO_new(const BIO_METHOD *)',
          close: 'void BIO_free_all(BIO *)',
          methods: { push },
        }) {}
        const [first, second] = [new Bio(Method.filter()), new Bio(Method.filter())];
        first.push(second);
        first.close();
      },
    },

    'a missing `invalidates`': {
      right: 'void xmlNodeSetContent(invalidates xmlNode *node, const utf8 *)',
      seed: ['invalidates ', ''],
      says: [
        'handle is open (xmlNode)',
        'parameter 1 (node) of xmlNode.setText',
        'Write `invalidates`',
        'It was made in xmlNode.first',
      ],
      run(setText) {
        const root = require('./audit/xml').parse({ setText }).root();
        const child = root.first();
        root.setText('none');
        assert.equal(child.closed, true);
      },
    },

    'a missing `invalidates` in an async call': {
      right: 'async void xmlNodeSetContent(invalidates xmlNode *node, const utf8 *)',
      seed: ['invalidates ', ''],
      says: ['parameter 1 (node) of xmlNode.setText', 'Write `invalidates`'],
      async run(setText) {
        const root = require('./audit/xml').parse({ setText }).root();
        const child = root.first();
        await root.setText('none');
        assert.equal(child.closed, true);
      },
    },

    'a missing `invalidates` under a view': {
      right: 'ignored void *g_byte_array_set_size(invalidates GByteArray *array, unsigned)',
      seed: ['invalidates ', ''],
      says: [
        'a view still shows',
        'parameter 1 (array) of GByteArray.resize',
        'Write `invalidates`',
      ],
      run(resize) {
        const glib = library('glib-2.0', { types: { first: view({ length: 4 }) } });
        class Bytes extends glib.handle('GByteArray', {
          new: 'owned GByteArray *g_byte_array_sized_new(unsigned = 4)',
          close: 'void g_byte_array_unref(GByteArray *)',
          fields: { data: 'first' },
          methods: { resize },
        }) {}
        const bytes = new Bytes();
        const { data } = bytes;
        bytes.resize(1000);
        assert.equal(data.length, 0);
      },
    },

    '`owned` on a part of another object': {
      right: 'borrowed xmlNode *xmlDocGetRootElement(xmlDoc *)',
      seed: ['borrowed', 'owned'],
      says: ['handle that was closed (xmlNode)', 'the result of xmlDoc.root', 'Write `borrowed`'],
      run(root) {
        const document = require('./audit/xml').parse({ root });
        document.root().close();
        document.close();
      },
    },

    '`owned` on a part of an object that closes first': {
      right: 'borrowed xmlNode *xmlDocGetRootElement(xmlDoc *)',
      seed: ['borrowed', 'owned'],
      says: ['handle is open (xmlNode)', 'the result of xmlDoc.root', 'Write `borrowed`'],
      run(root) {
        const document = require('./audit/xml').parse({ root });
        const node = document.root();
        document.close();
        assert.equal(node.closed, true);
      },
    },

    '`owned` on a static string': {
      right: 'const char *zlibVersion(void)',
      seed: ['const', 'owned const'],
      says: ['static data', 'the result of version', 'Remove `owned`'],
      run(version) {
        assert.match(library('z').functions({ version }).version(), /^1\./);
      },
    },

    '`owned` on a string that the library goes on using': {
      right: 'const char *cairo_toy_font_face_get_family(cairo_font_face_t *)',
      seed: ['const', 'owned const'],
      says: ['after it was freed', 'the result of cairo_font_face_t.family', 'Remove `owned`'],
      bySanitizer: true,
      run(family) {
        class Font extends library('cairo').handle('cairo_font_face_t', {
          new: 'owned cairo_font_face_t *cairo_toy_font_face_create(const char *, int = 0, int = 0)',
          close: 'void cairo_font_face_destroy(cairo_font_face_t *)',
          methods: { family },
        }) {}
        const font = new Font('@cairo:');
        assert.deepEqual([font.family(), font.family()], ['@cairo:', '@cairo:']);
      },
    },

    '`owned` on a part of an argument': {
      right: 'const char *strchr(const char *, int)',
      seed: ['const', 'owned const'],
      says: ['points into an argument', 'the result of find', 'Remove `owned`'],
      run(find) {
        assert.equal(library('c').functions({ find }).find('a=b', 61), '=b');
      },
    },

    'a buffer that C frees': {
      right: 'owned GBytes *g_bytes_new(kept const void *data, size_t = length(data))',
      seed: ['g_bytes_new', 'g_bytes_new_take'],
      says: [
        'C freed memory that belongs to haft',
        'parameter 1 (data) of GBytes.new',
        '`consumed`',
      ],
      run(make) {
        class Bytes extends library('glib-2.0').handle('GBytes', {
          new: make,
          close: 'void g_bytes_unref(GBytes *)',
        }) {}
        new Bytes(Buffer.from('abc')).close();
      },
    },

    'a missing `parent`': {
      right: 'owned xmlXPathContext *xmlXPathNewContext(parent xmlDoc *document)',
      seed: ['parent ', ''],
      says: [
        'handle that was closed (xmlDoc)',
        'parameter 1 (document) of xmlDoc.search',
        'Write `parent`',
        'It was freed in xmlDoc.close',
        'It was used in xmlXPathContext.find',
      ],
      run(declaration) {
        const document = require('./audit/xml').parse({ search: declaration });
        const search = document.search();
        document.close();
        assert.throws(() => search.find('//b'), { code: 'ERR_HAFT_CLOSED' });
      },
    },

    'a missing `parent`, where the parent frees its children': {
      right: 'owned xmlAttr *xmlNewProp(parent xmlNode *element, const utf8 *, const utf8 *)',
      seed: ['parent ', ''],
      says: ['handle is open (xmlAttr)', 'parameter 1 (element) of xmlNode.set', 'Write `parent`'],
      run(set) {
        const xml = library('xml2', { types: { xmlAttr: () => Attribute } });
        class Attribute extends xml.handle('xmlAttr', { close: 'int xmlRemoveProp(xmlAttr *)' }) {}
        class Element extends xml.handle('xmlNode', {
          new: 'owned xmlNode *xmlNewNode(void * = NULL, const utf8 *name)',
          close: 'void xmlFreeNode(xmlNode *)',
          methods: { set },
        }) {}
        const element = new Element('a');
        const attribute = element.set('b', 'c');
        element.close();
        assert.equal(attribute.closed, true);
      },
    },

    'a missing `kept` between handles': {
      right: 'size_t ZSTD_CCtx_refCDict(ZSTD_CCtx *, kept const ZSTD_CDict *dictionary)',
      seed: ['kept ', ''],
      says: [
        'closed (ZSTD_CDict)',
        'parameter 2 (dictionary) of ZSTD_CCtx.use',
        'Write `kept`',
        'It was used in ZSTD_CCtx.compress',
      ],
      run(use) {
        const zstd = library('zstd', { types: { ZSTD_CDict: () => Dictionary } });
        class Dictionary extends zstd.handle('ZSTD_CDict', {
          new: 'owned ZSTD_CDict *ZSTD_createCDict(const void *data, size_t = length(data), int = 3)',
          close: 'size_t ZSTD_freeCDict(ZSTD_CDict *)',
        }) {}
        class Compressor extends zstd.handle('ZSTD_CCtx', {
          new: 'owned ZSTD_CCtx *ZSTD_createCCtx(void)',
          close: 'size_t ZSTD_freeCCtx(ZSTD_CCtx *)',
          methods: {
            use,
            compress:
              'size_t ZSTD_compress2(ZSTD_CCtx *, void *to, size_t = length(to), const void *from, size_t = length(from))',
          },
        }) {}
        const [compressor, dictionary] = [
          new Compressor(),
          new Dictionary(Buffer.from('often seen')),
        ];
        compressor.use(dictionary);
        dictionary.close();
        assert.ok(compressor.compress(Buffer.alloc(99), Buffer.from('often')) < 99);
      },
    },

    'a missing `kept` on a struct that haft allocates': {
      right: 'int deflateSetHeader(z_stream *, kept gz_header *header)',
      seed: ['kept ', ''],
      says: ['closed (gz_header)', 'parameter 2 (header) of z_stream.setHeader', 'Write `kept`'],
      run(setHeader) {
        const zlib = library('z', { types: { gz_header: () => Header } });
        class Header extends zlib.handle('gz_header', {
          allocate: true,
          fields: { words: 'ignored uint64_t[10]' },
        }) {}
        class Deflate extends zlib.handle('z_stream', {
          allocate: true,
          fields: { words: 'ignored uint64_t[14]' },
          new: `ignored int deflateInit2_(out owned z_stream *, int = 1, int = 8, int = 31, int = 8,
            int = 0, const char * = "1", int = 112)`,
          close: 'int deflateEnd(z_stream *)',
          methods: { setHeader, bound: 'unsigned long deflateBound(z_stream *, unsigned long)' },
        }) {}
        const [stream, header] = [new Deflate(), new Header()];
        stream.setHeader(header);
        header.close();
        assert.ok(stream.bound(0) > 18);
      },
    },

    'a missing `parent` in a library written in C++': {
      right: 'owned prepared *GEOSPrepare_r(context *, parent const geometry *shape)',
      seed: ['parent ', ''],
      says: ['closed (geometry)', 'parameter 2 (shape) of context.prepare', 'Write `parent`'],
      bySanitizer: true,
      run(prepare) {
        const geos = library('geos_c', {
          types: { context: () => Context, geometry: () => Geometry, prepared: () => Prepared },
        });
        class Context extends geos.handle('context', {
          new: 'owned context *GEOS_init_r(void)',
          close: 'void GEOS_finish_r(context *)',
          methods: {
            point:
              'owned geometry *GEOSGeom_createPointFromXY_r(parent context *, double = 1, double = 2)',
            prepare: prepare.replace('(context', '(parent context'),
            covers: 'char GEOSPreparedCovers_r(context *, const prepared *, const geometry *)',
          },
        }) {}
        class Geometry extends geos.handle('geometry', {
          close: 'void GEOSGeom_destroy_r(context *, geometry *)',
        }) {}
        class Prepared extends geos.handle('prepared', {
          close: 'void GEOSPreparedGeom_destroy_r(context *, prepared *)',
        }) {}
        const context = new Context();
        const point = context.point();
        const prepared = context.prepare(point);
        point.close();
        assert.throws(() => context.covers(prepared, context.point()), { code: 'ERR_HAFT_CLOSED' });
      },
    },
  });
});

describe('the audit of leaks', () => {
  itFinds({
    '`borrowed` on what is ours': {
      right: 'owned xmlDoc *xmlCopyDoc(xmlDoc *, int = 1)',
      seed: ['owned', 'borrowed'],
      says: ['bytes leaked, from 3 objects', 'the result of xmlDoc.copy', 'Write `owned`'],
      warns: true,
      run(copy) {
        const document = require('./audit/xml').parse({ copy });
        for (let i = 0; i < 3; i++) document.copy().root();
      },
    },

    '`ignored` on what is ours': {
      right: 'owned char *realpath(const char *, char * = NULL)',
      seed: ['owned', 'ignored'],
      says: ['2 bytes leaked, from 1 object', 'the result of resolve', 'Write `owned`'],
      warns: true,
      bySanitizer: true,
      run(resolve) {
        const c = library('c').functions({
          resolve,
          setenv: 'int setenv(const char *, const char *, int = 1)',
          getenv: 'const char *getenv(const char *)',
        });
        c.resolve('/');
        // The library still holds this one.
        c.setenv('HELD', 'yes');
        assert.equal(c.getenv('HELD'), 'yes');
      },
    },

    'a string that lacks `owned`, in an async call': {
      right: 'async owned const utf8 *xmlGetNodePath(xmlNode *)',
      seed: ['owned ', ''],
      says: ['the result of xmlNode.path', 'Write `owned`'],
      warns: true,
      async run(name) {
        assert.equal(await require('./audit/xml').parse({ name }).root().path(), '/a');
      },
    },

    '`consumed` on what C only copies': {
      right: 'int EVP_MD_CTX_copy_ex(EVP_MD_CTX *, const EVP_MD_CTX *source)',
      seed: ['const', 'consumed const'],
      says: ['parameter 2 (source) of EVP_MD_CTX.copy', 'remove `consumed`'],
      warns: true,
      run(copy) {
        class Digest extends library('crypto').handle('EVP_MD_CTX', {
          new: 'owned EVP_MD_CTX *EVP_MD_CTX_new(void)',
          close: 'void EVP_MD_CTX_free(EVP_MD_CTX *)',
          methods: { copy },
        }) {}
        new Digest().copy(new Digest());
      },
    },

    'a destructor that does not free the object': {
      right: 'void EVP_MD_CTX_free(EVP_MD_CTX *)',
      seed: ['free', 'reset'],
      says: [
        'EVP_MD_CTX.close\n    void EVP_MD_CTX_reset',
        'did not free the object',
        '`close`',
        'made in EVP_MD_CTX.new',
      ],
      warns: true,
      run(close) {
        class Digest extends library('crypto').handle('EVP_MD_CTX', {
          new: 'owned EVP_MD_CTX *EVP_MD_CTX_new(void)',
          close,
        }) {}
        new Digest().close();
      },
    },

    'a destructor that frees only the outermost block': {
      right: 'void xmlFreeDoc(xmlDoc *)',
      seed: ['xmlFreeDoc', 'free'],
      says: ['xmlDoc.close\n    void free(xmlDoc *)', 'left what the object points to'],
      warns: true,
      run(close) {
        require('./audit/xml').parse({ close }).root();
      },
    },

    'the wrong destructor of a struct that haft allocates': {
      right: 'int deflateEnd(z_stream *)',
      seed: ['End', 'Reset'],
      says: ['z_stream.close\n    int deflateReset', 'left what the object points to'],
      warns: true,
      run(close) {
        class Deflate extends library('z').handle('z_stream', {
          allocate: true,
          fields: { words: 'ignored uint64_t[14]' },
          new: 'ignored int deflateInit_(out owned z_stream *, int = 1, const char * = "1", int = 112)',
          close,
        }) {}
        new Deflate().close();
      },
    },

    '`borrowed` on a reference that is ours': {
      right: 'owned cairo_surface_t *cairo_image_surface_create(int = 0, int = 4, int = 4)',
      seed: ['owned', 'borrowed'],
      says: ['the result of cairo_surface_t.new', 'Write `owned` in place of `borrowed`'],
      warns: true,
      run(make) {
        class Surface extends library('cairo').handle('cairo_surface_t', {
          new: make,
          ref: 'cairo_surface_t *cairo_surface_reference(cairo_surface_t *)',
          close: 'void cairo_surface_destroy(cairo_surface_t *)',
        }) {}
        new Surface().close();
      },
    },
  });
});
