'use strict';
// JavaScript functions that C calls: for how long, with what, and from which thread.

const assert = require('node:assert/strict');
const { callback, library, status, userData } = require('haft');
const { closeAfterEach, program } = require('../examples/support');
const { runInChild } = require('../support/child');
const { bindSqlite } = require('./sqlite');

const busy = { code: 'ERR_HAFT_BUSY' };

const rows = {
  types: {
    row: callback('int (void * = context, int = length(values), char **values, ignored char **)', {
      onError: 1,
    }),
  },
  database: {
    each: 'status sqlite3_exec(sqlite3 *, const char *sql, row, void * = context, char ** = NULL)',
    eachAsync:
      'async status sqlite3_exec(sqlite3 *, const char *sql, row, void * = context, char ** = NULL)',
    interrupt: 'threadsafe void sqlite3_interrupt(sqlite3 *)',
  },
};

const Parser = library('expat', {
  types: {
    status: status('int', {
      ok: 1,
      message: ['int XML_GetErrorCode(XML_Parser)', 'const char *XML_ErrorString(int)'],
    }),
    start: callback('void (ignored void *, const char *name, const char **attributes)'),
    end: callback('void (ignored void *, const char *name)'),
    characters: callback('void (ignored void *, const char *s, int = length(s))'),
  },
}).handle('XML_Parser', {
  typedef: 'void *',
  new: 'owned XML_Parser XML_ParserCreate(const char * = NULL)',
  close: 'void XML_ParserFree(XML_Parser)',
  methods: {
    onElement:
      'void XML_SetElementHandler(XML_Parser, kept latest nullable start, kept latest nullable end)',
    onText: 'void XML_SetCharacterDataHandler(XML_Parser, kept latest characters)',
    parse: 'status XML_Parse(XML_Parser, const char *s, int = length(s), int last)',
    stop: 'reentrant status XML_StopParser(XML_Parser, unsigned char resumable = 0)',
  },
});

describe('callback idioms', () => {
  const use = closeAfterEach();

  describe('a callback for the length of one call', () => {
    it('may have user data, and stop the call by its result', () => {
      const db = use(new (bindSqlite(rows).Database)(':memory:'));
      const seen = [];
      const untilTwo = ([value]) => Number(seen.push(value) === 2);
      assert.throws(() => db.each('VALUES (1), (2), (3)', untilTwo), { status: 4 });
      assert.deepEqual(seen, ['1', '2']);
    });

    it('may have none, and still be nested', () => {
      const { sort } = library('c', {
        types: { compare: callback('int (const int32_t *, const int32_t *)', { onError: 0 }) },
      }).functions({
        sort: 'void qsort(int32_t *base, size_t = length(base), size_t = sizeof(int32_t), compare)',
      });
      const outer = new Int32Array([3, -1, 2, 10]);
      sort(outer, (a, b) => {
        const pair = new Int32Array([a, b]);
        sort(pair, (x, y) => y - x);
        return pair[0] === a ? 1 : -1;
      });
      assert.deepEqual([...outer], [-1, 2, 3, 10]);
    });
  });

  describe('a callback that a handle keeps', () => {
    it('is replaced by the next one, and removed by null', () => {
      const { Database } = bindSqlite({
        types: {
          hook: callback(
            'void (void * = context, ignored int, ignored char *, ignored char *, int64_t row)',
          ),
        },
        database: {
          onUpdate:
            'ignored void *sqlite3_update_hook(sqlite3 *, kept latest nullable hook, void * = context)',
        },
      });
      const db = use(new Database(':memory:'));
      db.exec('CREATE TABLE t (x)');
      const seen = [];
      for (const hook of [(row) => seen.push(`a${row}`), (row) => seen.push(`b${row}`), null]) {
        db.onUpdate(hook);
        db.exec('INSERT INTO t VALUES (0)');
      }
      assert.deepEqual(seen, ['a1', 'b2']);
    });

    it('may be one of a pair', () => {
      const parser = use(new Parser());
      const seen = [];
      const note = (mark) => (name) => seen.push(mark + name);
      parser.onElement(note('<'), note('>'));
      parser.parse('<a><b/>', 0);
      parser.onElement(null, note('/'));
      parser.parse('<c/></a>', 1);
      assert.deepEqual(seen, ['<a', '<b', '>b', '/c', '/a']);
    });

    it('may be kept until C calls a destroy notifier', async () => {
      const { result } = await runInChild(
        async () => {
          const { bindSqlite } = require('./sqlite');
          const { Database } = bindSqlite({
            types: { scalar: require('haft').callback('void (ignored void *)') },
            database: {
              define: `status sqlite3_create_function_v2(sqlite3 *, const char *name, int = 0, int = 1,
                void * = context, kept scalar, void * = NULL, void * = NULL, void (*)(void *) = release)`,
            },
          });
          const db = new Database(':memory:');
          const calls = [];
          const functions = ['f', 'g', 'f'].map((name, i) => {
            const body = () => calls.push(i);
            db.define(name, body);
            return new WeakRef(body);
          });
          for (let turn = 0; turn < 5; turn++) {
            await require('node:timers/promises').setImmediate();
            gc();
          }
          db.exec('SELECT f(), g()');
          return { calls, alive: functions.map((weak) => weak.deref() !== undefined) };
        },
        { from: __filename, flags: ['--expose-gc'] },
      );
      assert.deepEqual(result, { calls: [2, 1], alive: [false, true, true] });
    });
  });

  describe("a callback's arguments", () => {
    it('may be text with a length, or an array', () => {
      const parser = use(new Parser());
      const seen = [];
      parser.onElement((_name, attributes) => seen.push(attributes), null);
      parser.onText((characters) => seen.push(characters));
      parser.parse('<a x="1" y="ż">żółć<b/></a>', 1);
      assert.deepEqual(seen, [['x', '1', 'y', 'ż'], 'żółć', []]);
    });

    it('may be bytes to read, or bytes to fill', () => {
      const Image = library('cairo', {
        types: {
          write: callback(
            'ignored int (void * = context, const uint8_t *d, unsigned = length(d))',
            {
              onError: 11,
            },
          ),
          read: callback('ignored int (void * = context, uint8_t *d, unsigned = length(d))', {
            onError: 10,
          }),
        },
      }).handle('cairo_surface_t', {
        new: 'owned cairo_surface_t *cairo_image_surface_create(int = 0, int width, int = 1)',
        close: 'void cairo_surface_destroy(cairo_surface_t *)',
        methods: {
          write:
            'int cairo_surface_write_to_png_stream(cairo_surface_t *, write, void * = context)',
          read: 'owned cairo_surface_t *cairo_image_surface_create_from_png_stream(read, void * = context)',
          width: 'int cairo_image_surface_get_width(cairo_surface_t *)',
        },
      });
      const chunks = [];
      use(new Image(37)).write((chunk) => chunks.push(chunk));
      const png = Buffer.concat(chunks);
      assert.deepEqual([png.toString('latin1', 1, 4), png.readUInt32BE(16)], ['PNG', 37]);
      let at = 0;
      assert.equal(use(Image.read((room) => (at += png.copy(room, 0, at)))).width(), 37);
    });
  });

  it('any JavaScript value can travel as a void *', () => {
    const Surface = library('cairo', { types: { value: userData() } }).handle('cairo_surface_t', {
      new: 'owned cairo_surface_t *cairo_image_surface_create(int = 0, int = 1, int = 1)',
      close: 'void cairo_surface_destroy(cairo_surface_t *)',
      methods: {
        set: 'int cairo_surface_set_user_data(cairo_surface_t *, const void *key = 1, kept nullable value, void (*)(void *) = release)',
        get: 'nullable value cairo_surface_get_user_data(cairo_surface_t *, const void *key = 1)',
      },
    });
    const surface = use(new Surface());
    assert.equal(surface.get(), null);
    for (const value of [{ any: 'object' }, 0, 'text', Symbol('unique'), surface, null]) {
      surface.set(value);
      assert.equal(surface.get(), value);
    }
  });

  describe('a callback from another thread', () => {
    it('may come from the thread pool', async () => {
      const db = use(new (bindSqlite(rows).Database)(':memory:'));
      const seen = [];
      const running = db.eachAsync('VALUES (1), (2), (3)', ([value]) => {
        seen.push(value);
        return 0;
      });
      assert.deepEqual(seen, []);
      await running;
      assert.deepEqual(seen, ['1', '2', '3']);
    });

    it("may come from a thread of the library's own", async () => {
      const { result } = await runInChild(async () => {
        const { callback, library, status } = require('haft');
        const Thread = library('c', {
          types: {
            status: status('int', { ok: 0, message: 'char *strerror(int)' }),
            routine: callback('intptr_t (intptr_t)', { onError: -1 }),
          },
        }).handle('pthread_t', {
          typedef: 'unsigned long',
          new: 'status pthread_create(out owned pthread_t *, void * = NULL, kept routine, intptr_t argument)',
          close: 'int pthread_join(pthread_t, void ** = NULL)',
          methods: { join: 'async status pthread_join(consumed pthread_t, out intptr_t *)' },
        });
        return Promise.all([1, 2, 3].map((n) => new Thread((value) => value * 7, n).join()));
      });
      assert.deepEqual(result, [7, 14, 21]);
    });
  });

  describe('a call on a busy handle', () => {
    it('may be safe during an async call', async () => {
      const db = use(new (bindSqlite(rows).Database)(':memory:'));
      const started = new Promise((resolve) => {
        const endless = `SELECT 'started';
          WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT max(i) FROM n`;
        const running = db.eachAsync(endless, () => {
          resolve({ running });
          return 0;
        });
      });
      const { running } = await started;
      // SQLite forgets an interrupt that falls between two statements.
      const timer = setInterval(() => db.interrupt(), 5);
      try {
        assert.throws(() => db.exec('SELECT 1'), busy);
        await assert.rejects(running, /interrupted/);
      } finally {
        clearInterval(timer);
      }
    });

    it('may be safe inside a callback', () => {
      const parser = use(new Parser());
      const seen = [];
      parser.onElement((name) => {
        seen.push(name);
        assert.throws(() => parser.parse('<x/>', 0), busy);
        if (name === 'b') parser.stop();
      }, null);
      assert.throws(() => parser.parse('<a><b/><c/></a>', 1), /parsing aborted/);
      assert.deepEqual(seen, ['a', 'b']);
    });
  });

  describe('a destructor that calls back', () => {
    const Writer = library('archive', {
      types: {
        status: status('int', { ok: 0 }),
        write: callback(
          'ssize_t (ignored void *, void * = context, const void *data, size_t = length(data))',
          { onError: -1 },
        ),
      },
    }).handle('archive', {
      new: 'owned struct archive *archive_write_new(void)',
      close: 'status archive_write_free(struct archive *)',
      methods: {
        tar: 'status archive_write_set_format_ustar(struct archive *)',
        open: 'status archive_write_open(struct archive *, void * = context, void * = NULL, kept write, void * = NULL)',
      },
    });

    it('reaches JavaScript from close()', () => {
      const chunks = [];
      const writer = new Writer();
      writer.tar();
      writer.open((chunk) => {
        chunks.push(chunk);
        return chunk.length;
      });
      assert.equal(chunks.length, 0);
      writer.close();
      assert.equal(Buffer.concat(chunks).length, 10_240);
      assert.equal(String(program('tar', ['-t', '-f', '-'], Buffer.concat(chunks))), '');
    });

    it('throws from close() what the callback threw', () => {
      const Pdf = library('cairo', {
        types: { write: callback('ignored int (void * = context)', { onError: 11 }) },
      }).handle('cairo_surface_t', {
        new: 'owned cairo_surface_t *cairo_pdf_surface_create_for_stream(kept write, void * = context, double = 10, double = 10)',
        close: 'void cairo_surface_destroy(cairo_surface_t *)',
      });
      let full = false;
      const pdf = new Pdf(() => assert.ok(!full, 'the disk is full'));
      full = true;
      assert.throws(() => pdf.close(), /the disk is full/);
      assert.equal(pdf.closed, true);
    });
  });
});
