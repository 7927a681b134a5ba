'use strict';
// Strings, buffers, structs, arrays, constants and variables.

const assert = require('node:assert/strict');
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const os = require('node:os');
const zlib = require('node:zlib');
const { array, bytes, callback, enumeration, flags, library, struct, text, view } = require('haft');
const { closeAfterEach, noise, program, scratchFolder } = require('../examples/support');
const { runInChild } = require('../support/child');
const geos = require('./geos');
const { bindSqlite, memoryUsed } = require('./sqlite');

describe('data idioms', () => {
  const file = scratchFolder();
  const use = closeAfterEach();

  function prepare(sql, binding) {
    return use(new (bindSqlite(binding).Database)(':memory:')).prepare(sql);
  }

  it("a string is freed with the library's own free", () => {
    const query = prepare("SELECT 'żółć'", {
      free: 'void sqlite3_free(void *)',
      statement: { sql: 'owned char *sqlite3_expanded_sql(sqlite3_stmt *)' },
    });
    const before = memoryUsed();
    assert.equal(query.sql(), "SELECT 'żółć'");
    assert.equal(memoryUsed(), before);
  });

  describe('a pointer and a length going in', () => {
    it('take any kind of buffer, and only its own part', () => {
      const { crc32 } = library('z').functions({
        crc32: 'unsigned long crc32(unsigned long = 0, const uint8_t *buf, unsigned = length(buf))',
      });
      const { buffer } = new Uint8Array(noise(64));
      const expected = zlib.crc32(noise(64).subarray(8, 24));
      const parts = [new Float64Array(buffer, 8, 2), new DataView(buffer, 8, 16)];
      for (const part of [...parts, buffer.slice(8, 24)]) assert.equal(crc32(part), expected);
    });

    it('tell empty from NULL', () => {
      const query = prepare('SELECT quote(?), quote(?)', {
        statement: {
          bind: 'status sqlite3_bind_blob(sqlite3_stmt *, int, nullable const void *data, int = length(data), void * = -1)',
        },
      });
      query.bind(1, new ArrayBuffer(0));
      query.bind(2, null);
      query.step();
      assert.deepEqual([query.string(0), query.string(1)], ["X''", 'NULL']);
    });
  });

  describe('the length of a result', () => {
    it('may come from another call', () => {
      const length = 'int sqlite3_column_bytes(sqlite3_stmt *, int)';
      const query = prepare("SELECT x'00010200', 'a' || char(0) || 'ż'", {
        types: { blob: bytes({ length }), chars: text({ length }) },
        statement: {
          blob: 'blob sqlite3_column_blob(sqlite3_stmt *, int)',
          text: 'chars sqlite3_column_text(sqlite3_stmt *, int)',
        },
      });
      query.step();
      const copies = [query.blob(0), query.text(1)];
      query.close();
      assert.deepEqual(copies, [Buffer.from([0, 1, 2, 0]), 'a\0ż']);
    });

    it('may come from an out parameter, and the bytes are freed', () => {
      const { Database } = bindSqlite({
        free: 'void sqlite3_free(void *)',
        database: {
          serialize:
            'owned uint8_t *sqlite3_serialize(sqlite3 *, const char * = "main", out int64_t * = length(return), unsigned = 0)',
        },
      });
      const before = memoryUsed();
      const db = new Database(':memory:');
      db.exec('CREATE TABLE t AS SELECT 42');
      fs.writeFileSync(file('a.db'), db.serialize());
      db.close();
      assert.equal(memoryUsed(), before);
      assert.equal(String(program('sqlite3', [file('a.db'), 'SELECT * FROM t'])), '42\n');
    });
  });

  describe('an output buffer', () => {
    const data = Buffer.from('so much room, so little used '.repeat(20));

    it('is cut to the length that is returned', () => {
      const { compress } = library('zstd').functions({
        compress:
          'size_t ZSTD_compress(out void dst[room], size_t room, const void *src, size_t = length(src), int = 3) = length(dst)',
      });
      assert.deepEqual(program('zstd', ['-d'], compress(1000, data)), data);
    });

    it("is cut to an inout length, or is the caller's own", () => {
      const { allocating, into } = library('z', { types: { uLong: 'unsigned long' } }).functions({
        allocating:
          'ignored int compress2(out uint8_t dest[room], inout uLong *room, const uint8_t *src, uLong = length(src), int = 9)',
        into: 'ignored int compress2(uint8_t *dest, inout uLong * = length(dest), const uint8_t *src, uLong = length(src), int = 9)',
      });
      const packed = allocating(1000, data);
      assert.deepEqual(zlib.inflateSync(packed), data);
      const own = Buffer.alloc(1000);
      assert.deepEqual(own.subarray(0, into(own, data)), packed);
    });

    it('is cut to a count of items', () => {
      const File = library('c').handle('FILE', {
        new: 'owned FILE *fopen(const char *path, const char *mode)',
        close: 'int fclose(FILE *)',
        methods: {
          read: 'size_t fread(out void p[size * n], size_t size, size_t n, FILE *) = length(p) / size',
        },
      });
      fs.writeFileSync(file('a'), 'one two thr');
      assert.equal(String(use(new File(file('a'), 'r')).read(4, 10)), 'one two ');
    });

    it('is cut to an out length', () => {
      const crypto = library('crypto', { types: { EVP_MD: () => Algorithm } });
      const Algorithm = crypto.handle('EVP_MD', {
        methods: { sha1: 'static const EVP_MD *EVP_sha1(void)' },
      });
      const Hash = crypto.handle('EVP_MD_CTX', {
        new: 'owned EVP_MD_CTX *EVP_MD_CTX_new(void)',
        close: 'void EVP_MD_CTX_free(EVP_MD_CTX *)',
        methods: {
          start: 'int EVP_DigestInit_ex(EVP_MD_CTX *, const EVP_MD *, ENGINE * = NULL)',
          finish:
            'ignored int EVP_DigestFinal_ex(EVP_MD_CTX *, out uint8_t md[64], out unsigned * = length(md))',
        },
      });
      const hash = use(new Hash());
      hash.start(Algorithm.sha1());
      assert.deepEqual(hash.finish(), createHash('sha1').digest());
    });
  });

  it('a view shares native memory, and is emptied when its owner goes', () => {
    const length = ['stride', 'height'].map(
      (side) => `int cairo_image_surface_get_${side}(cairo_surface_t *)`,
    );
    const Image = library('cairo', { types: { pixels: view({ length }) } }).handle(
      'cairo_surface_t',
      {
        new: 'owned cairo_surface_t *cairo_image_surface_create(int = 0, int width, int height)',
        close: 'void cairo_surface_destroy(cairo_surface_t *)',
        methods: { pixels: 'pixels cairo_image_surface_get_data(cairo_surface_t *)' },
      },
    );
    const image = new Image(3, 2);
    const [one, other] = [image.pixels(), image.pixels()];
    one[23] = 7;
    assert.deepEqual([other.length, other[23]], [24, 7]);
    image.close();
    assert.deepEqual([one.length, other.length], [0, 0]);
  });

  it('structs that the caller allocates carry buffers from call to call', () => {
    const zstd = library('zstd', {
      types: { ZSTD_inBuffer: () => Input, ZSTD_outBuffer: () => Output },
    });
    const Input = zstd.handle('ZSTD_inBuffer', {
      allocate: true,
      fields: { src: 'kept const void *', size: 'size_t = length(src)', pos: 'mutable size_t' },
    });
    const Output = zstd.handle('ZSTD_outBuffer', {
      allocate: true,
      fields: { dst: 'kept void *', size: 'size_t = length(dst)', pos: 'mutable size_t' },
    });
    const Decompressor = zstd.handle('ZSTD_DStream', {
      new: 'owned ZSTD_DStream *ZSTD_createDStream(void)',
      close: 'size_t ZSTD_freeDStream(ZSTD_DStream *)',
      methods: {
        run: 'size_t ZSTD_decompressStream(ZSTD_DStream *, ZSTD_outBuffer *, ZSTD_inBuffer *)',
      },
    });
    const [stream, input, output] = [new Decompressor(), new Input(), new Output()].map(use);
    const frame = program('zstd', ['-c'], noise(10_000));
    input.src = frame;
    frame.fill(0); // The field holds a copy.
    output.dst = Buffer.alloc(999);
    const pieces = [];
    for (let more = true; more; output.pos = 0) {
      more = stream.run(output, input) > 0;
      pieces.push(Buffer.from(output.dst.subarray(0, output.pos)));
    }
    assert.deepEqual(Buffer.concat(pieces), noise(10_000));
    assert.deepEqual([input.pos, input.size], [frame.length, frame.length]);
  });

  it('a typedef of an array of one struct is a pointer to its class', () => {
    const Signals = library('c', { types: { set: () => Signals, set_t: 'set *' } }).handle('set', {
      allocate: true,
      fields: { bits: 'ignored uint64_t[16]' },
      new: 'ignored int sigfillset(out owned set_t)',
      methods: {
        remove: 'int sigdelset(set_t, int signal)',
        has: 'int sigismember(const set_t, int signal)',
      },
    });
    const signals = use(new Signals());
    signals.remove(2);
    assert.deepEqual([signals.has(1), signals.has(2)], [1, 0]);
  });

  describe('a struct', () => {
    it('goes by pointer: in, out, and both', () => {
      const names = ['xx', 'yx', 'xy', 'yy', 'x0', 'y0'];
      const matrix = struct(Object.fromEntries(names.map((name) => [name, 'double'])));
      const { scaling, invert, transform } = library('cairo', { types: { matrix } }).functions({
        scaling: 'void cairo_matrix_init_scale(out matrix *, double sx, double sy)',
        invert: 'ignored int cairo_matrix_invert(inout matrix *)',
        transform:
          'void cairo_matrix_transform_point(const matrix *, inout double *, inout double *)',
      });
      const scale = scaling(2, 4);
      assert.deepEqual(scale, { xx: 2, yx: 0, xy: 0, yy: 4, x0: 0, y0: 0 });
      assert.deepEqual(transform(invert(scale), 10, 10), [5, 2.5]);
    });

    it('goes by value, both ways', () => {
      const { div, ntoa } = library('c', {
        types: { div_t: struct({ quot: 'int', rem: 'int' }), in_addr: struct({ s: 'uint8_t[4]' }) },
      }).functions({ div: 'div_t div(int, int)', ntoa: 'char *inet_ntoa(struct in_addr)' });
      assert.deepEqual(div(-17, 5), { quot: -3, rem: -2 });
      assert.equal(ntoa({ s: [192, 0, 2, 1] }), '192.0.2.1');
    });

    it('holds other structs, arrays and text', () => {
      const { getrusage, uname } = library('c', {
        types: {
          timeval: struct({ sec: 'time_t', usec: 'long' }),
          rusage: struct({ user: 'struct timeval', system: 'struct timeval', counts: 'long[14]' }),
          utsname: struct({
            system: 'char[65]',
            node: 'ignored char[65]',
            release: 'char[65]',
            rest: 'ignored char[195]',
          }),
        },
      }).functions({
        getrusage: 'ignored int getrusage(int = 0, out struct rusage *)',
        uname: 'ignored int uname(out struct utsname *)',
      });
      assert.deepEqual(uname(), { system: os.type(), release: os.release() });
      const [before, { user, counts }, after] = [
        process.cpuUsage(),
        getrusage(),
        process.cpuUsage(),
      ];
      const microseconds = user.sec * 1e6 + user.usec;
      assert.ok(before.user <= microseconds && microseconds <= after.user);
      assert.equal(counts.length, 14);
    });
  });

  it("a handle's public fields are properties", () => {
    const xml = library('xml2', { types: { xmlNode: () => Node } });
    const Document = xml.handle('xmlDoc', {
      new: 'owned xmlDoc *xmlParseDoc(const utf8 *source)',
      close: 'void xmlFreeDoc(xmlDoc *)',
      methods: { root: 'borrowed xmlNode *xmlDocGetRootElement(const xmlDoc *)' },
    });
    const Node = xml.handle('xmlNode', {
      fields: {
        _private: 'ignored void *',
        type: 'int',
        name: 'const utf8 *',
        children: 'borrowed nullable xmlNode *',
      },
    });
    const root = use(new Document('<żółw><b/></żółw>')).root();
    assert.deepEqual([root.name, root.children.name, root.children.children], ['żółw', 'b', null]);
    assert.equal('_private' in root, false);
    assert.throws(() => (root.type = 3), TypeError);
  });

  describe('an array', () => {
    it('of numbers goes in and comes out', () => {
      const cairo = library('cairo', { types: { cairo_surface_t: () => Surface } });
      const Surface = cairo.handle('cairo_surface_t', {
        new: 'owned cairo_surface_t *cairo_image_surface_create(int = 0, int = 1, int = 1)',
        close: 'void cairo_surface_destroy(cairo_surface_t *)',
      });
      const Context = cairo.handle('cairo_t', {
        new: 'owned cairo_t *cairo_create(parent cairo_surface_t *)',
        close: 'void cairo_destroy(cairo_t *)',
        methods: {
          setDash: 'void cairo_set_dash(cairo_t *, const double *on, int = length(on), double = 0)',
          count: 'int cairo_get_dash_count(cairo_t *)',
          dash: 'void cairo_get_dash(cairo_t *, out double dashes[3], double * = NULL)',
        },
      });
      const pen = new Context(use(new Surface()));
      pen.setDash(new Float64Array([4, 2]));
      assert.equal(pen.count(), 2);
      pen.setDash([1.5, 2, 3]);
      assert.deepEqual(pen.dash(), new Float64Array([1.5, 2, 3]));
    });

    it('of strings may end in NULL', () => {
      const { split, join } = library('glib-2.0', {
        free: 'void g_free(void *)',
        types: { strings: array('char *', { free: 'void g_strfreev(char **)' }) },
      }).functions({
        split: 'owned strings g_strsplit(const char *text, const char *separator, int = 0)',
        join: 'owned char *g_strjoinv(const char *separator, char **parts)',
      });
      assert.deepEqual(split('a,,ż', ','), ['a', '', 'ż']);
      assert.deepEqual(split('', ','), []);
      assert.equal(join('+', ['a', '', 'ż']), 'a++ż');
    });

    it('of strings may be counted, and hold NULL', () => {
      const { Database } = bindSqlite({
        types: {
          row: callback(
            'ignored int (void * = context, int n, nullable char *values[n], char *names[n])',
            { onError: 1 },
          ),
        },
        database: {
          each: 'status sqlite3_exec(sqlite3 *, const char *sql, row, void * = context, char ** = NULL)',
        },
      });
      const rows = [];
      use(new Database(':memory:')).each('SELECT NULL a, 2 b', (...row) => rows.push(row));
      assert.deepEqual(rows, [[2, [null, '2'], ['a', 'b']]]);
    });

    it('of handles may be taken over whole', () => {
      const context = use(new geos.Context());
      const parts = [1, 2, 3].map((x) => context.point(x, 0));
      assert.equal(context.count(context.points(parts)), 3);
      assert.ok(parts.every((part) => part.closed));
    });
  });

  it('a fixed argument may be a sentinel pointer', () => {
    const query = prepare('SELECT hex(?)', {
      constants: { SQLITE_TRANSIENT: -1 },
      statement: {
        bind: 'status sqlite3_bind_blob(sqlite3_stmt *, int = 1, const void *data, int = length(data), void (*)(void *) = SQLITE_TRANSIENT)',
      },
    });
    const data = new Uint8Array([0xab, 0xcd]);
    query.bind(data);
    data.fill(0); // SQLite made a copy only if it got the sentinel.
    query.step();
    assert.equal(query.string(0), 'ABCD');
  });

  describe('a name', () => {
    it('stands for a member of an enumeration', () => {
      const format = enumeration('int', { argb32: 0, a8: 2 });
      const Image = library('cairo', { types: { format } }).handle('cairo_surface_t', {
        new: 'owned cairo_surface_t *cairo_image_surface_create(format, int = 8, int = 1)',
        close: 'void cairo_surface_destroy(cairo_surface_t *)',
        methods: {
          format: 'format cairo_image_surface_get_format(cairo_surface_t *)',
          stride: 'int cairo_image_surface_get_stride(cairo_surface_t *)',
        },
      });
      const described = ['argb32', 'a8', 4].map((name) => use(new Image(name)));
      assert.deepEqual(
        described.map((image) => [image.format(), image.stride()]),
        [
          ['argb32', 32],
          ['a8', 8],
          [4, 16],
        ],
      );
      assert.throws(() => new Image('argb'), /argb32/);
    });

    it('stands for a flag', () => {
      const { Database } = bindSqlite({
        types: { mode: flags('int', { readOnly: 1, readWrite: 2, create: 4 }) },
        database: {
          open: 'status sqlite3_open_v2(const char *path, out owned sqlite3 **, mode, const char * = NULL)',
        },
      });
      assert.throws(() => Database.open(file('a.db'), ['readWrite']), /unable to open/);
      use(Database.open(file('a.db'), ['readWrite', 'create'])).exec('CREATE TABLE t (x)');
      const reader = use(Database.open(file('a.db'), ['readOnly']));
      assert.throws(() => reader.exec('DROP TABLE t'), /readonly database/);
    });
  });

  describe('a variadic function', () => {
    it('is declared once for each shape', () => {
      const head = 'ignored int snprintf(out char text[64], size_t = length(text), const char *';
      const { mixed, narrow } = library('c').functions({
        mixed: `${head}, ... int, double, const char *, int64_t)`,
        narrow: `${head}, ... float, short)`,
      });
      assert.equal(mixed('%d %.2f %s %lld', -1, 0.5, 'ż', 2n ** 60n), `-1 0.50 ż ${2n ** 60n}`);
      assert.equal(narrow('%g %d', 1.5, -2), '1.5 -2');
    });

    it('may have fixed and out parameters', () => {
      const { Database } = bindSqlite({
        constants: { SQLITE_DBCONFIG_ENABLE_FKEY: 1002 },
        database: {
          foreignKeys:
            'status sqlite3_db_config(sqlite3 *, int = SQLITE_DBCONFIG_ENABLE_FKEY, ... int on, out int *)',
        },
      });
      const db = use(new Database(':memory:'));
      assert.deepEqual([db.foreignKeys(1), db.foreignKeys(-1)], [1, 1]);
      const query = db.prepare('PRAGMA foreign_keys');
      query.step();
      assert.equal(query.number(0), 1);
    });
  });

  describe('an exported variable', () => {
    it('may be a handle', async () => {
      const { stdout } = await runInChild(() => {
        const libc = require('haft').library('c', { types: { FILE: () => File } });
        const File = libc.handle('FILE', {
          close: 'int fclose(FILE *)',
          methods: { puts: 'int fputs(const char *, FILE *)', flush: 'int fflush(FILE *)' },
        });
        const variables = libc.variables({ stdout: 'static FILE *stdout' });
        variables.stdout.close();
        variables.stdout.puts('from C');
        variables.stdout.flush();
      });
      assert.equal(stdout, 'from C');
    });

    it('is the one that the library uses, even where Node has taken it over', async () => {
      const { result } = await runInChild(
        () => {
          const libc = require('haft').library('c');
          return libc.variables({ environ: 'char **environ' }).environ;
        },
        { env: { HAFT_MARK: 'here' } },
      );
      assert.ok(result.includes('HAFT_MARK=here'));
    });

    it('may be text, or a number to assign', () => {
      const sqlite = library('sqlite3');
      const { version } = sqlite.functions({ version: 'const char *sqlite3_libversion(void)' });
      assert.equal(sqlite.variables({ text: 'const char sqlite3_version[]' }).text, version());

      const xml = library('xml2');
      const limits = xml.variables({ depth: 'mutable unsigned xmlParserMaxDepth' });
      const Document = xml.handle('xmlDoc', {
        new: 'owned xmlDoc *xmlReadDoc(const utf8 *, const char * = NULL, const char * = NULL, int quiet = 32)',
        close: 'void xmlFreeDoc(xmlDoc *)',
      });
      const deep = '<a>'.repeat(9) + '</a>'.repeat(9);
      const usual = limits.depth;
      limits.depth = 3;
      try {
        assert.throws(() => new Document(deep), { code: 'ERR_HAFT_CALL' });
      } finally {
        limits.depth = usual;
      }
      use(new Document(deep));
    });

    it('may point to a function, which can be replaced', async () => {
      const { result } = await runInChild(() => {
        const { callback, library } = require('haft');
        const { free } = library('c').functions({ free: 'void free(uintptr_t)' });
        const xml = library('xml2', {
          free: 'void (*xmlFree)(void *)',
          types: { xmlFreeFunc: callback('void (uintptr_t)') },
        });
        const { copy, setup } = xml.functions({
          copy: 'owned char *(*xmlMemStrdup)(const char *)',
          setup: 'int xmlMemSetup(kept xmlFreeFunc, uintptr_t, uintptr_t, uintptr_t)',
        });
        const usual = xml.variables({
          malloc: 'uintptr_t xmlMalloc',
          realloc: 'uintptr_t xmlRealloc',
          strdup: 'uintptr_t xmlMemStrdup',
          free: 'mutable uintptr_t xmlFree',
        });
        const [before, usualFree, freed] = [copy('before'), usual.free, []];
        setup((address) => freed.push(free(address)), usual.malloc, usual.realloc, usual.strdup);
        const after = copy('after');
        usual.free = usualFree;
        return [before, after, freed.length];
      });
      assert.deepEqual(result, ['before', 'after', 1]);
    });
  });
});
