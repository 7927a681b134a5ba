'use strict';
// How C libraries report failure, and how their own words reach the error.

const assert = require('node:assert/strict');
const { errno } = require('node:os').constants;
const { deflateSync } = require('node:zlib');
const { cases, enumeration, library, status, struct } = require('haft');
const { closeAfterEach, noise, scratchFolder } = require('../examples/support');
const { bindSqlite, memoryUsed } = require('./sqlite');

const failed = (properties) => ({ code: 'ERR_HAFT_CALL', ...properties });

describe('failure idioms', () => {
  const file = scratchFolder();
  const use = closeAfterEach();

  describe('a message that a handle holds', () => {
    it('is read from the handle', () => {
      const message = 'const char *archive_error_string(struct archive *)';
      const Reader = library('archive', {
        types: { status: status('int', { ok: 0, message }) },
      }).handle('archive', {
        new: 'owned struct archive *archive_read_new(void)',
        close: 'int archive_read_free(struct archive *)',
        methods: {
          open: 'status archive_read_open_filename(struct archive *, const char *path, size_t = 512)',
        },
      });
      assert.throws(
        () => use(new Reader()).open(file('missing.tar')),
        failed({
          function: 'archive_read_open_filename',
          status: -30,
          message: /Failed to open '.*missing\.tar'/,
        }),
      );
    });

    it("is read from the handle's parent", () => {
      const db = use(new (bindSqlite().Database)(':memory:'));
      const query = db.prepare('SELECT abs(-9223372036854775807 - 1)');
      assert.throws(() => query.step(), failed({ status: 1, message: /integer overflow/ }));
    });

    it('may come with a number that the function writes', () => {
      const message = 'const char *gzerror(gzFile, out ignored int *errnum)';
      const Gzip = library('z', {
        types: { count: status('int', { ok: { min: 0 }, message }) },
      }).handle('gzFile', {
        typedef: 'void *',
        new: 'owned gzFile gzopen(const char *path, const char *mode)',
        close: 'int gzclose(gzFile)',
        methods: { read: 'count gzread(gzFile, out void data[n], unsigned n) = length(data)' },
      });
      // A folder, since versions of zlib differ on which bytes are an error.
      assert.throws(
        () => use(new Gzip(file('.'), 'r')).read(10),
        failed({ status: -1, message: /Is a directory/ }),
      );
    });

    it('may be a code, to be turned into text', () => {
      const message = ['int XML_GetErrorCode(XML_Parser)', 'const char *XML_ErrorString(int)'];
      const Parser = library('expat', {
        types: { status: status('int', { ok: 1, message }) },
      }).handle('XML_Parser', {
        typedef: 'void *',
        new: 'owned XML_Parser XML_ParserCreate(const char * = NULL)',
        close: 'void XML_ParserFree(XML_Parser)',
        methods: { parse: 'status XML_Parse(XML_Parser, const char *s, int = length(s), int = 1)' },
      });
      assert.throws(
        () => use(new Parser()).parse('<a></b>'),
        failed({ message: /mismatched tag/ }),
      );
    });
  });

  it('a code is turned into text', () => {
    const { uncompress } = library('z', {
      types: { status: status('int', { ok: 0, message: 'const char *zError(int)' }) },
    }).functions({
      uncompress:
        'status uncompress(out uint8_t dest[room], inout unsigned long *room, const uint8_t *src, unsigned long = length(src))',
    });
    assert.throws(() => uncompress(9, noise(9)), failed({ status: -3, message: /data error/ }));
  });

  it('codes may go by the names of an enumeration', () => {
    const { strict, lenient } = library('z', {
      types: {
        code: enumeration('int', { Z_OK: 0, Z_BUF_ERROR: -5 }),
        strict: status('code', { ok: 'Z_OK' }),
        lenient: cases('code', { Z_OK: 'fits', Z_BUF_ERROR: 'too large' }),
      },
    }).functions(
      Object.fromEntries(
        ['strict', 'lenient'].map((type) => [
          type,
          `${type} compress(out ignored uint8_t dest[room], inout unsigned long *room, const uint8_t *src, unsigned long = length(src))`,
        ]),
      ),
    );
    assert.deepEqual([strict(99, noise(9)), lenient(99, noise(9))], [undefined, 'fits']);
    assert.equal(lenient(1, noise(9)), 'too large');
    assert.throws(() => strict(1, noise(9)), failed({ status: -5 }));
  });

  it('an error may hide in a size_t, far past the safe integers', () => {
    const size = status('size_t', {
      ok: { unless: 'unsigned ZSTD_isError(size_t)' },
      message: 'const char *ZSTD_getErrorName(size_t)',
      returns: true,
    });
    const { compress } = library('zstd', { types: { size } }).functions({
      compress:
        'size ZSTD_compress(void *dst, size_t = length(dst), const void *src, size_t = length(src), int = 3)',
    });
    assert.equal(compress(Buffer.alloc(100), Buffer.alloc(0)), 9);
    assert.throws(
      () => compress(Buffer.alloc(20), noise(100)),
      failed({ message: /Destination buffer is too small/ }),
    );
  });

  describe('errno', () => {
    const Directory = library('c').handle('DIR', {
      new: 'errno owned DIR *opendir(const char *path)',
      close: 'int closedir(DIR *)',
      methods: { open: 'async errno owned DIR *opendir(const char *path)' },
    });

    it('explains NULL', () => {
      assert.throws(
        () => new Directory(file('missing')),
        failed({ errno: errno.ENOENT, message: /No such file or directory/i }),
      );
    });

    it('explains -1, and is not minded after a success', () => {
      const { mkdir } = library('c').functions({
        mkdir: 'errno int mkdir(const char *path, mode_t = 0x1c0)',
      });
      assert.throws(() => mkdir(file()), failed({ errno: errno.EEXIST }));
      assert.equal(mkdir(file('new')), 0);
    });

    it('is read on the thread that made the call', async () => {
      await Promise.all([
        assert.rejects(Directory.open(file('missing')), { errno: errno.ENOENT }),
        assert.rejects(Directory.open(__filename), { errno: errno.ENOTDIR }),
      ]);
    });
  });

  describe("a thread's last error", () => {
    it('may be a struct, read after NULL on the thread that made the call', async () => {
      const parse =
        'owned parsed xmlReadDoc(const utf8 *, const char * = NULL, const char * = NULL, int = XML_PARSE_NOERROR)';
      const Document = library('xml2', {
        init: 'void xmlInitParser(void)',
        constants: { XML_PARSE_NOERROR: 32 },
        types: {
          xmlDoc: () => Document,
          xmlError: struct({ domain: 'int', code: 'int', message: 'nullable char *' }),
          parsed: status('xmlDoc *', { message: ['xmlError *xmlGetLastError(void)', '->message'] }),
        },
      }).handle('xmlDoc', {
        new: parse,
        close: 'void xmlFreeDoc(xmlDoc *)',
        methods: { parse: `async ${parse}` },
      });
      assert.throws(() => new Document('<a>&here;</a>'), failed({ message: /'here' not defined/ }));
      await assert.rejects(Document.parse('<a>&pool;</a>'), /'pool' not defined/);
    });

    it('may be a queue, which is left empty', () => {
      const message = [
        'unsigned long ERR_get_error(void)',
        'void ERR_error_string_n(unsigned long, out char text[256], size_t = length(text))',
        'void ERR_clear_error(void)',
      ];
      const crypto = library('crypto', {
        types: { BIO: () => Bio, opened: status('BIO *', { message }) },
      });
      const Bio = crypto.handle('BIO', {
        new: 'owned opened BIO_new_file(const char *path, const char *mode)',
        close: 'void BIO_free_all(BIO *)',
      });
      const { peek } = crypto.functions({ peek: 'unsigned long ERR_peek_error(void)' });
      // This failure queues two errors.
      assert.throws(() => new Bio(file('missing'), 'r'), failed({ message: /system library/ }));
      assert.equal(peek(), 0);
    });
  });

  it('a sticky status fails the call that set it, and every later one', () => {
    const Pattern = library('cairo', {
      types: {
        status: status('int', { ok: 0, message: 'const char *cairo_status_to_string(int)' }),
      },
    }).handle('cairo_pattern_t', {
      new: 'owned cairo_pattern_t *cairo_pattern_create_rgb(double, double, double)',
      close: 'void cairo_pattern_destroy(cairo_pattern_t *)',
      check: 'status cairo_pattern_status(cairo_pattern_t *)',
      methods: {
        filter: 'void cairo_pattern_set_filter(cairo_pattern_t *, int)',
        stop: 'void cairo_pattern_add_color_stop_rgb(cairo_pattern_t *, double, double, double, double)',
      },
    });
    const solid = use(new Pattern(1, 0, 0));
    const mismatch = failed({ status: 14, message: /pattern type is not appropriate/ });
    solid.filter(0);
    assert.throws(() => solid.stop(0, 0, 0, 0), mismatch);
    assert.throws(() => solid.filter(0), mismatch);
  });

  describe('an out parameter', () => {
    it('may hold the message, which is freed', () => {
      const { Database } = bindSqlite({
        free: 'void sqlite3_free(void *)',
        types: { bare: status('int', { ok: 0 }) },
        database: {
          run: 'bare sqlite3_exec(sqlite3 *, const char *sql, void * = NULL, void * = NULL, owned char ** = message)',
        },
      });
      const before = memoryUsed();
      const db = new Database(':memory:');
      assert.equal(db.run('SELECT 1'), undefined);
      assert.throws(() => db.run('SELEC 1'), failed({ message: /near "SELEC": syntax error/ }));
      db.close();
      assert.equal(memoryUsed(), before);
    });

    it('may hold the code, and another the place', () => {
      const compiled = status('int', {
        ok: 100,
        message: 'int pcre2_get_error_message_8(int, out char text[256], size_t = length(text))',
      });
      const Pattern = library('pcre2-8', { types: { compiled } }).handle('pcre2_code', {
        new: `owned pcre2_code *pcre2_compile_8(const utf8 *pattern, size_t = length(pattern),
          uint32_t = 0, out compiled *, out ignored size_t *offset, void * = NULL)`,
        close: 'void pcre2_code_free_8(pcre2_code *)',
        methods: {
          group: 'int pcre2_substring_number_from_name_8(const pcre2_code *, const utf8 *)',
        },
      });
      assert.equal(use(new Pattern('(a)(?<second>b)')).group('second'), 2);
      assert.throws(
        () => new Pattern('ab(c'),
        failed({ status: 114, message: /missing closing parenthesis/, outputs: { offset: 4 } }),
      );
    });
  });

  describe('several codes that are not errors', () => {
    it('become values', () => {
      const query = use(new (bindSqlite().Database)(':memory:')).prepare('VALUES (1), (2)');
      assert.deepEqual([query.step(), query.step(), query.step()], [true, true, false]);
    });

    it('may be negative, while the message of a real error is a field', () => {
      const progress = cases('int', { 0: 'more', 1: 'end', '-5': 'stalled' }, { message: '->msg' });
      const Inflate = library('z', { types: { progress } }).handle('z_stream', {
        allocate: true,
        fields: {
          next_in: 'kept const uint8_t *',
          avail_in: 'unsigned = length(next_in)',
          total_in: 'unsigned long',
          next_out: 'kept uint8_t *',
          avail_out: 'unsigned = length(next_out)',
          total_out: 'unsigned long',
          msg: 'nullable const char *',
          rest: 'ignored long[7]',
        },
        new: 'ignored int inflateInit_(out owned z_stream *, const char * = "1", int = sizeof(z_stream))',
        close: 'int inflateEnd(z_stream *)',
        methods: { run: 'progress inflate(z_stream *, int = 0)' },
      });
      const feed = (stream, input) =>
        Object.assign(stream, { next_in: input, next_out: Buffer.alloc(100) }).run();
      const packed = deflateSync('three outcomes');
      const stream = use(new Inflate());
      const pieces = [packed.subarray(0, 5), Buffer.alloc(0), packed.subarray(5)];
      assert.deepEqual(
        pieces.map((piece) => feed(stream, piece)),
        ['more', 'stalled', 'end'],
      );
      assert.throws(
        () => feed(use(new Inflate()), Buffer.from('not zlib')),
        failed({ status: -3, message: /incorrect header check/ }),
      );
    });
  });
});
