'use strict';
// Who frees what. Where a library can say what it still holds, the test asks it.

const assert = require('node:assert/strict');
const { generateKeyPairSync } = require('node:crypto');
const fs = require('node:fs');
const { errno } = require('node:os').constants;
const { gunzipSync } = require('node:zlib');
const { callback, downcast, enumeration, library, status } = require('haft');
const { closeAfterEach, noise, program, scratchFolder } = require('../examples/support');
const { runInChild } = require('../support/child');
const geos = require('./geos');
const { bindSqlite, memoryUsed } = require('./sqlite');

const closed = { code: 'ERR_HAFT_CLOSED' };
const assertReleased = (descriptor) => assert.throws(() => fs.fstatSync(descriptor), /EBADF/);

describe('ownership idioms', () => {
  const file = scratchFolder();
  const use = closeAfterEach();

  describe('an owned result', () => {
    it('is freed by close()', () => {
      const File = library('c').handle('FILE', {
        new: 'owned FILE *fopen(const char *path, const char *mode)',
        close: 'int fclose(FILE *)',
        methods: { descriptor: 'int fileno(FILE *)' },
      });
      const stream = new File(__filename, 'r');
      const descriptor = stream.descriptor();
      assert.equal(fs.fstatSync(descriptor).ino, fs.statSync(__filename).ino);
      stream.close();
      assertReleased(descriptor);
    });

    it('may come through an out parameter', () => {
      const { Database, Statement } = bindSqlite();
      const before = memoryUsed();
      const db = new Database(':memory:');
      assert.ok(Statement.is(db.prepare('SELECT 1')));
      assert.ok(memoryUsed() > before);
      db.close();
      assert.equal(memoryUsed(), before);
    });

    it('is freed even when the call that made it failed, after giving its message', () => {
      const { Database } = bindSqlite();
      const before = memoryUsed();
      assert.throws(() => new Database(file('no', 'such.db')), /unable to open database file/);
      assert.equal(memoryUsed(), before);
    });
  });

  describe('a reference-counted object', () => {
    it('holds one reference for each handle, however often it is returned', () => {
      const cairo = library('cairo', { types: { cairo_surface_t: () => Surface } });
      const Surface = cairo.handle('cairo_surface_t', {
        new: 'owned cairo_surface_t *cairo_image_surface_create(int = 0, int = 1, int = 1)',
        close: 'void cairo_surface_destroy(cairo_surface_t *)',
        ref: 'cairo_surface_t *cairo_surface_reference(cairo_surface_t *)',
        methods: {
          again: 'owned cairo_surface_t *cairo_surface_reference(cairo_surface_t *)',
          count: 'unsigned cairo_surface_get_reference_count(cairo_surface_t *)',
        },
      });
      const Pattern = cairo.handle('cairo_pattern_t', {
        new: 'owned cairo_pattern_t *cairo_pattern_create_for_surface(cairo_surface_t *)',
        close: 'void cairo_pattern_destroy(cairo_pattern_t *)',
        methods: {
          surface:
            'ignored int cairo_pattern_get_surface(cairo_pattern_t *, out borrowed cairo_surface_t **)',
        },
      });
      const first = new Surface();
      assert.equal(first.again(), first);
      assert.equal(first.count(), 1);
      const pattern = new Pattern(first);
      first.close();
      const second = use(pattern.surface());
      assert.equal(second.count(), 2);
      pattern.close();
      assert.equal(second.count(), 1);
    });

    it('may be counted by a function that returns a flag', () => {
      const crypto = library('crypto', { types: { EVP_PKEY: () => Key } });
      const Key = crypto.handle('EVP_PKEY', {
        new: 'owned EVP_PKEY *EVP_PKEY_new_raw_public_key(int type, ENGINE * = NULL, const uint8_t *key, size_t = length(key))',
        close: 'void EVP_PKEY_free(EVP_PKEY *)',
        ref: 'int EVP_PKEY_up_ref(EVP_PKEY *)',
        methods: {
          raw: 'ignored int EVP_PKEY_get_raw_public_key(const EVP_PKEY *, out uint8_t key[room], inout size_t *room)',
        },
      });
      const Operation = crypto.handle('EVP_PKEY_CTX', {
        new: 'owned EVP_PKEY_CTX *EVP_PKEY_CTX_new(EVP_PKEY *, ENGINE * = NULL)',
        close: 'void EVP_PKEY_CTX_free(EVP_PKEY_CTX *)',
        methods: { key: 'borrowed EVP_PKEY *EVP_PKEY_CTX_get0_pkey(EVP_PKEY_CTX *)' },
      });
      const X25519 = 1034;
      const first = new Key(X25519, noise(32));
      const operation = new Operation(first);
      first.close();
      const second = use(operation.key());
      operation.close();
      assert.deepEqual(second.raw(64), noise(32));
    });
  });

  describe('an object that needs others', () => {
    it('is closed before its parent', () => {
      const db = new (bindSqlite().Database)(':memory:');
      const query = db.prepare('SELECT 1');
      db.close(); // SQLite would refuse, were the statement still open.
      assert.throws(() => query.step(), closed);
    });

    it('is closed before either of two parents', () => {
      const { lib, Database } = bindSqlite();
      const Backup = lib.handle('sqlite3_backup', {
        new: 'owned sqlite3_backup *sqlite3_backup_init(parent sqlite3 *to, const char * = "main", parent sqlite3 *from, const char * = "main")',
        close: 'int sqlite3_backup_finish(sqlite3_backup *)',
      });
      for (const side of [0, 1]) {
        const ends = [use(new Database(':memory:')), use(new Database(':memory:'))];
        const backup = new Backup(...ends);
        ends[side].close();
        assert.deepEqual([backup.closed, ends[1 - side].closed], [true, false]);
      }
    });

    it('may need an ancestor, and not the object that made it', () => {
      const xml = library('xml2', {
        types: { xmlDoc: () => Document, xmlXPathObject: () => Result },
      });
      const Document = xml.handle('xmlDoc', {
        new: 'owned xmlDoc *xmlParseDoc(const utf8 *source)',
        close: 'void xmlFreeDoc(xmlDoc *)',
      });
      const XPath = xml.handle('xmlXPathContext', {
        new: 'owned xmlXPathContext *xmlXPathNewContext(parent xmlDoc *)',
        close: 'void xmlXPathFreeContext(xmlXPathContext *)',
        methods: {
          evaluate: 'owned xmlXPathObject *xmlXPathEval(const utf8 *, sibling xmlXPathContext *)',
        },
      });
      const Result = xml.handle('xmlXPathObject', {
        close: 'void xmlXPathFreeObject(xmlXPathObject *)',
        methods: { number: 'double xmlXPathCastToNumber(xmlXPathObject *)' },
      });
      const document = new Document('<a><b>7</b></a>');
      const xpath = new XPath(document);
      const result = xpath.evaluate('//b');
      xpath.close();
      assert.equal(result.number(), 7);
      document.close();
      assert.throws(() => result.number(), closed);
    });
  });

  describe('a borrowed result', () => {
    it('lasts as long as its owner, and is never freed', () => {
      const xml = library('xml2', { types: { xmlNode: () => Node } });
      const Document = xml.handle('xmlDoc', {
        new: 'owned xmlDoc *xmlParseDoc(const utf8 *source)',
        close: 'void xmlFreeDoc(xmlDoc *)',
        methods: { root: 'borrowed xmlNode *xmlDocGetRootElement(const xmlDoc *)' },
      });
      const Node = xml.handle('xmlNode', {
        close: 'void xmlFreeNode(xmlNode *)',
        methods: { count: 'unsigned long xmlChildElementCount(xmlNode *)' },
      });
      const document = new Document('<a><b/><c/></a>');
      document.root().close();
      const root = document.root();
      assert.equal(root.count(), 2);
      document.close();
      assert.throws(() => root.count(), closed);
    });

    it('may last only until the next call', () => {
      const libc = library('c', { types: { dirent: () => Entry } });
      const Directory = libc.handle('DIR', {
        new: 'owned DIR *opendir(const char *path)',
        close: 'int closedir(DIR *)',
        methods: { next: 'borrowed nullable struct dirent *readdir(invalidates DIR *)' },
      });
      const Entry = libc.handle('dirent', { fields: { d_ino: 'uint64_t' } });
      const directory = use(new Directory(file()));
      const [first, second] = [directory.next(), directory.next()];
      assert.throws(() => first.d_ino, closed);
      assert.equal(typeof second.d_ino, 'bigint');
      assert.equal(directory.next(), null);
      assert.throws(() => second.d_ino, closed);
    });

    it('is a new handle when the next call reuses its address', () => {
      const archive = library('archive', {
        types: { archive_entry: () => Entry, status: status('int', { ok: 0 }) },
      });
      const Reader = archive.handle('archive', {
        new: 'owned struct archive *archive_read_new(void)',
        close: 'int archive_read_free(struct archive *)',
        methods: {
          tar: 'status archive_read_support_format_tar(struct archive *)',
          open: 'status archive_read_open_memory(struct archive *, kept const void *data, size_t = length(data))',
          next: 'status archive_read_next_header(invalidates struct archive *, out borrowed struct archive_entry **)',
        },
      });
      const Entry = archive.handle('archive_entry', {
        methods: { path: 'const char *archive_entry_pathname(struct archive_entry *)' },
      });
      for (const name of ['a', 'b']) fs.writeFileSync(file(name), '');
      const reader = use(new Reader());
      reader.tar();
      reader.open(program('tar', ['-c', '-f', '-', '-C', file(), 'a', 'b']));
      const first = reader.next();
      assert.equal(first.path(), 'a');
      assert.equal(reader.next().path(), 'b');
      assert.throws(() => first.path(), closed);
    });

    it('may be lent only while a callback runs', () => {
      const { lib, Database } = bindSqlite({
        types: {
          sqlite3_value: () => Value,
          scalar: callback('void (ignored void *, int = length(argv), sqlite3_value **argv)'),
        },
        database: {
          define:
            'status sqlite3_create_function(sqlite3 *, const char *name, int arity, int = 1, void * = NULL, kept scalar, void * = NULL, void * = NULL)',
        },
      });
      const Value = lib.handle('sqlite3_value', {
        methods: { integer: 'int sqlite3_value_int(sqlite3_value *)' },
      });
      const db = use(new Database(':memory:'));
      let smuggled, seen;
      db.define('peek', 1, ([value]) => ([smuggled, seen] = [value, value.integer()]));
      db.exec('SELECT peek(42)');
      assert.equal(seen, 42);
      assert.throws(() => smuggled.integer(), closed);
    });

    it('is the handle that already wraps the pointer', () => {
      const { Database } = bindSqlite({
        statement: { database: 'borrowed sqlite3 *sqlite3_db_handle(sqlite3_stmt *)' },
      });
      const db = use(new Database(':memory:'));
      const query = db.prepare('SELECT 1');
      assert.equal(query.database(), db);
      query.close();
      assert.equal(db.closed, false);
    });
  });

  it('a static result lives for ever', () => {
    const Algorithm = library('crypto').handle('EVP_MD', {
      methods: {
        sha256: 'static const EVP_MD *EVP_sha256(void)',
        size: 'int EVP_MD_get_size(const EVP_MD *)',
      },
    });
    const sha256 = Algorithm.sha256();
    sha256.close();
    assert.equal(sha256.size(), 32);
    assert.equal(Algorithm.sha256(), sha256);
  });

  describe('an argument that C takes over', () => {
    it('may be taken in any case, and is then freed by its new owner', () => {
      const Bio = library('crypto', { types: { BIO_METHOD: () => Method } }).handle('BIO', {
        new: 'owned BIO *BIO_new(const BIO_METHOD *)',
        close: 'void BIO_free_all(BIO *)',
        methods: {
          open: 'owned BIO *BIO_new_file(const char *path, const char *mode)',
          push: 'ignored BIO *BIO_push(BIO *, consumed always BIO *next)',
          write: 'int BIO_write(BIO *, const void *data, int = length(data))',
        },
      });
      const Method = library('crypto').handle('BIO_METHOD', {
        methods: { base64: 'static const BIO_METHOD *BIO_f_base64(void)' },
      });
      const [encoder, output] = [new Bio(Method.base64()), Bio.open(file('a'), 'w')];
      encoder.push(output);
      assert.throws(() => output.write(noise(1)), { ...closed, message: /consumed/ });
      encoder.write(noise(48));
      encoder.close(); // The line reaches the file only if this closes the file too.
      assert.equal(fs.readFileSync(file('a'), 'utf8'), `${noise(48).toString('base64')}\n`);
    });

    it('may be taken only on success', () => {
      const crypto = library('crypto', {
        types: { BIGNUM: () => Big, status: status('int', { ok: 1 }) },
      });
      const Big = crypto.handle('BIGNUM', {
        new: 'owned BIGNUM *BN_bin2bn(const uint8_t *bytes, int = length(bytes), BIGNUM * = NULL)',
        close: 'void BN_free(BIGNUM *)',
      });
      const Rsa = crypto.handle('RSA', {
        new: 'owned RSA *RSA_new(void)',
        close: 'void RSA_free(RSA *)',
        methods: {
          setKey:
            'status RSA_set0_key(RSA *, consumed BIGNUM *n, consumed nullable BIGNUM *e, BIGNUM *d = NULL)',
          bits: 'int RSA_bits(const RSA *)',
        },
      });
      const { publicKey } = generateKeyPairSync('rsa', { modulusLength: 512 });
      const jwk = publicKey.export({ format: 'jwk' });
      const [n, e] = [jwk.n, jwk.e].map((part) => new Big(Buffer.from(part, 'base64url')));
      const rsa = use(new Rsa());
      assert.throws(() => rsa.setKey(n, null), { code: 'ERR_HAFT_CALL' });
      assert.equal(n.closed, false);
      rsa.setKey(n, e);
      assert.deepEqual([n.closed, e.closed, rsa.bits()], [true, true, 512]);
    });
  });

  describe('an argument that C goes on using', () => {
    it('outlives its own close(), if it is a handle', () => {
      const zstd = library('zstd', { types: { ZSTD_CDict: () => Dictionary } });
      const Dictionary = zstd.handle('ZSTD_CDict', {
        new: 'owned ZSTD_CDict *ZSTD_createCDict(const void *dict, size_t = length(dict), int = 3)',
        close: 'size_t ZSTD_freeCDict(ZSTD_CDict *)',
      });
      const Compressor = zstd.handle('ZSTD_CCtx', {
        new: 'owned ZSTD_CCtx *ZSTD_createCCtx(void)',
        close: 'size_t ZSTD_freeCCtx(ZSTD_CCtx *)',
        methods: {
          use: 'size_t ZSTD_CCtx_refCDict(ZSTD_CCtx *, kept latest const ZSTD_CDict *)',
          compress:
            'size_t ZSTD_compress2(ZSTD_CCtx *, out void dst[4096], size_t = length(dst), const void *src, size_t = length(src)) = length(dst)',
        },
      });
      const compressor = use(new Compressor());
      const dictionary = new Dictionary(noise(2000));
      compressor.use(dictionary);
      dictionary.close();
      use(new Dictionary(noise(2000, 'would take the freed memory')));
      const frame = compressor.compress(noise(2000));
      assert.ok(frame.length < 50, `${frame.length} bytes`);
      fs.writeFileSync(file('dictionary'), noise(2000));
      assert.deepEqual(program('zstd', ['-d', '-D', file('dictionary')], frame), noise(2000));
    });

    it('is out of reach of JavaScript, if it is a buffer', () => {
      const File = library('c', { constants: { _IOFBF: 0 } }).handle('FILE', {
        new: 'owned FILE *fopen(const char *path, const char *mode)',
        close: 'int fclose(FILE *)',
        methods: {
          buffer: 'int setvbuf(FILE *, kept char *buf, int = _IOFBF, size_t = length(buf))',
          puts: 'int fputs(const char *, FILE *)',
        },
      });
      const output = new File(file('a'), 'w');
      const buffer = new Uint8Array(100_000);
      const text = 'more than the usual buffer '.repeat(1000);
      assert.equal(output.buffer(buffer), 0);
      output.puts(text);
      assert.equal(fs.statSync(file('a')).size, 0);
      structuredClone(buffer.fill(0), { transfer: [buffer.buffer] });
      output.close();
      assert.equal(fs.readFileSync(file('a'), 'utf8'), text);
    });
  });

  describe('a destructor', () => {
    it('may need a context', () => {
      const context = new geos.Context();
      const [a, b] = [context.point(1, 1), context.point(4, 5)];
      assert.equal(context.distance(a, b), 5);
      a.close();
      context.close();
      assert.equal(b.closed, true);
    });

    it('may take a pointer to the pointer', () => {
      // GLib's keyed lists are made and cleared through a GData **, and say when they are cleared.
      const glib = library('glib-2.0', { types: { notify: callback('void (ignored void *)') } });
      const List = glib.handle('GData', {
        new: 'void g_datalist_id_set_data_full(out owned GData **, uint32_t key = 1, void *data = 1, kept notify)',
        close: 'void g_datalist_clear(GData **)',
      });
      let cleared = 0;
      const list = new List(() => cleared++);
      assert.equal(cleared, 0);
      list.close();
      assert.equal(cleared, 1);
    });

    it('may fail, and free all the same', () => {
      const Gzip = library('z', { types: { status: status('int', { ok: 0 }) } }).handle('gzFile', {
        typedef: 'void *',
        new: 'owned gzFile gzdopen(int descriptor, const char *mode)',
        close: 'errno status gzclose(gzFile)',
      });
      const readOnly = fs.openSync(__filename, 'r');
      const output = new Gzip(readOnly, 'w');
      assert.throws(() => output.close(), { code: 'ERR_HAFT_CALL', errno: errno.EBADF });
      assert.equal(output.closed, true);
      assertReleased(readOnly);
      output.close();
    });

    it('may fail, and leave the object open', () => {
      const { Database } = bindSqlite({
        database: {
          // No `parent`, so that haft does not close the statement first.
          orphan:
            'status sqlite3_prepare_v2(sqlite3 *, const char *sql, int = -1, out owned sqlite3_stmt **, const char ** = NULL)',
        },
      });
      const before = memoryUsed();
      const db = new Database(':memory:');
      const query = db.orphan('SELECT 1');
      assert.throws(() => db.close(), { status: 5, message: /unfinalized statements/ });
      db.exec('SELECT 2');
      query.close();
      db.close();
      assert.equal(memoryUsed(), before);
    });

    it('may differ between two classes of one C type', () => {
      const archive = library('archive', { types: { status: status('int', { ok: 0 }) } });
      const Reader = archive.handle('archive', {
        new: 'owned struct archive *archive_read_new(void)',
        close: 'status archive_read_free(struct archive *)',
        methods: { tar: 'status archive_read_support_format_tar(struct archive *)' },
      });
      const Writer = archive.handle('archive', {
        new: 'owned struct archive *archive_write_new(void)',
        close: 'status archive_write_free(struct archive *)',
        methods: {
          tar: 'status archive_write_set_format_ustar(struct archive *)',
          open: 'status archive_write_open_filename(struct archive *, const char *path)',
        },
      });
      const [reader, writer] = [use(new Reader()), new Writer()];
      assert.deepEqual([Reader.is(writer), Writer.is(reader)], [false, false]);
      assert.throws(() => reader.tar.call(writer), { code: 'ERR_HAFT_TYPE' });
      writer.tar();
      writer.open(file('empty.tar'));
      writer.close();
      assert.deepEqual(fs.readFileSync(file('empty.tar')), Buffer.alloc(1024));
    });
  });

  describe('the subclass that the library reports', () => {
    it('may come from a function', () => {
      const cairo = library('cairo', {
        types: { Image: () => Image, kind: enumeration('int', { image: 0, recording: 16 }) },
      });
      const Surface = cairo.handle('cairo_surface_t', {
        close: 'void cairo_surface_destroy(cairo_surface_t *)',
        discriminator: 'kind',
        methods: {
          kind: 'kind cairo_surface_get_type(cairo_surface_t *)',
          recording:
            'owned cairo_surface_t *cairo_recording_surface_create(int content = 0x3000, void * = NULL)',
          similarImage:
            'owned cairo_surface_t *cairo_surface_create_similar_image(cairo_surface_t *, int = 0, int width, int height)',
        },
      });
      const Image = cairo.handle('cairo_surface_t', {
        extends: Surface,
        when: 'image',
        methods: { width: 'int cairo_image_surface_get_width(cairo_surface_t *)' },
      });
      const recording = use(Surface.recording());
      const image = use(recording.similarImage(12, 3));
      assert.deepEqual([image.kind(), downcast(image, Image).width()], ['image', 12]);
      assert.ok(Surface.is(image));
      assert.throws(() => downcast(recording, Image), { code: 'ERR_HAFT_TYPE' });
    });

    it('may come from a field', () => {
      const xml = library('xml2', { types: { xmlNode: () => Node, Element: () => Element } });
      const Document = xml.handle('xmlDoc', {
        new: 'owned xmlDoc *xmlParseDoc(const utf8 *source)',
        close: 'void xmlFreeDoc(xmlDoc *)',
        methods: { root: 'borrowed xmlNode *xmlDocGetRootElement(const xmlDoc *)' },
      });
      const Node = xml.handle('xmlNode', {
        fields: { _private: 'ignored void *', type: 'int' },
        discriminator: 'type',
        methods: { last: 'borrowed xmlNode *xmlGetLastChild(const xmlNode *)' },
      });
      const Element = xml.handle('xmlNode', {
        extends: Node,
        when: 1,
        fields: { name: 'const utf8 *' },
      });
      const element = use(new Document('<a><b>text</b></a>')).root().last();
      assert.equal(element.name, 'b');
      assert.deepEqual([element.last().type, Element.is(element.last())], [3, false]);
    });
  });

  describe('a handle that is not written as a pointer', () => {
    it('may be an integer', () => {
      const Descriptor = library('c', { constants: { O_RDONLY: 0 } }).handle('fd', {
        typedef: 'int',
        new: 'errno owned fd open(const char *path, int = O_RDONLY)',
        close: 'int close(fd)',
        methods: {
          read: 'errno ssize_t read(fd, out void data[room], size_t room) = length(data)',
          duplicate: 'errno owned fd dup(fd)',
        },
      });
      const lowestFree = fs.openSync(__filename, 'r');
      fs.closeSync(lowestFree);
      const first = new Descriptor(__filename);
      const second = use(first.duplicate());
      assert.equal(String(first.read(4)), "'use");
      assert.equal(fs.fstatSync(lowestFree).ino, fs.statSync(__filename).ino);
      first.close();
      assertReleased(lowestFree);
      assert.equal(String(second.read(8)), " strict'");
      assert.throws(() => first.read(1), closed);
      assert.throws(() => new Descriptor(file('missing')), { errno: errno.ENOENT });
    });

    it('may be a typedef that hides the pointer', () => {
      const Gzip = library('z').handle('gzFile', {
        typedef: 'void *',
        new: 'owned gzFile gzopen(const char *path, const char *mode)',
        close: 'int gzclose(gzFile)',
        methods: { puts: 'int gzputs(gzFile, const char *)' },
      });
      const output = new Gzip(file('a.gz'), 'w');
      output.puts('hidden');
      output.close();
      assert.equal(String(gunzipSync(fs.readFileSync(file('a.gz')))), 'hidden');
    });

    it('may fail with -1 in place of NULL', () => {
      const Converter = library('c').handle('iconv_t', {
        typedef: 'void *',
        invalid: -1,
        new: 'errno owned iconv_t iconv_open(const char *to, const char *from)',
        close: 'int iconv_close(iconv_t)',
        methods: {
          convert: `errno ignored size_t iconv(iconv_t, in const uint8_t **input, inout size_t * = length(input),
            in uint8_t **output, inout size_t * = length(output))`,
        },
      });
      assert.throws(() => new Converter('UTF-8', 'no such code'), { errno: errno.EINVAL });
      const converter = use(new Converter('UTF-16LE', 'UTF-8'));
      const output = Buffer.alloc(20);
      assert.deepEqual(converter.convert(Buffer.from('żółć'), output), [0, 12]);
      assert.equal(output.toString('utf16le', 0, 8), 'żółć');
      assert.throws(() => converter.convert(Buffer.from([0xff]), output), { errno: errno.EILSEQ });
    });
  });

  describe("a library's init call", () => {
    it('runs before anything else', async () => {
      const { result } = await runInChild(() => {
        // GLib has no default for this name, so only the init call can have set it.
        const glib = require('haft').library('glib-2.0', {
          init: 'void g_set_prgname(const char * = "ready")',
        });
        return glib.functions({ name: 'nullable const char *g_get_prgname(void)' }).name();
      });
      assert.equal(result, 'ready');
    });

    it('runs once, however often the library is bound', async () => {
      const { result } = await runInChild(() => {
        const { library } = require('haft');
        const bind = () =>
          library('c', { init: 'void srand48(long = 42)' }).functions({
            next: 'long lrand48(void)',
          });
        return [bind().next(), bind().next()];
      });
      // POSIX fixes this generator, so its first two values can be worked out.
      const advance = (state) => (state * 0x5deece66dn + 11n) % 2n ** 48n;
      const first = advance((42n << 16n) + 0x330en);
      assert.deepEqual(result, [Number(first >> 17n), Number(advance(first) >> 17n)]);
    });
  });
});
