'use strict';

const assert = require('node:assert/strict');
const { callback, library, struct } = require('haft');
const { itFinds } = require('./support');

describe('the audit of arguments', () => {
  itFinds({
    'a missing `kept` on a string': {
      right:
        'int sqlite3_bind_text(sqlite3_stmt *, int, kept const char *text, int = -1, void * = NULL)',
      seed: ['kept ', ''],
      says: [
        'after the call had returned',
        'parameter 3 (text) of sqlite3_stmt.bind\n    int sqlite3_bind_text(sqlite3_stmt *, int, const char *text,',
        'Write `kept`',
        'It was given in sqlite3_stmt.bind',
        'It was used in sqlite3_stmt.text',
      ],
      run(bind) {
        const query = require('./audit/sqlite').prepare('select ?', { bind });
        query.bind(1, 'hello');
        query.step();
        assert.equal(query.text(0), 'hello');
      },
    },

    '`kept latest` without its `key`': {
      right:
        'int sqlite3_bind_text(sqlite3_stmt *, key int, kept latest const char *, int = -1, void * = NULL)',
      seed: ['key ', ''],
      says: ['after haft had let it go', 'parameter 3 of sqlite3_stmt.bind', '`key`'],
      run(bind) {
        const query = require('./audit/sqlite').prepare('select ? || ?', { bind });
        query.bind(1, 'a');
        query.bind(2, 'b');
        query.step();
        assert.equal(query.text(0), 'ab');
      },
    },

    'a missing `kept` on a buffer': {
      right: 'owned BIO *BIO_new_mem_buf(kept const void *data, int = length(data))',
      seed: ['kept ', ''],
      says: ['parameter 1 (data) of BIO.new', 'Write `kept`', 'It was used in BIO.read'],
      run(make) {
        class Bio extends library('crypto').handle('BIO', {
          new: make,
          close: 'int BIO_free(BIO *)',
          methods: { read: 'int BIO_read(BIO *, void *into, int = length(into))' },
        }) {}
        const into = Buffer.alloc(3);
        new Bio(Buffer.from('abc')).read(into);
        assert.equal(String(into), 'abc');
      },
    },

    'a missing `kept` on a callback': {
      right: 'void XML_SetCommentHandler(XML_ParserStruct *, kept handler onComment)',
      seed: ['kept ', ''],
      says: [
        'C called a callback',
        'parameter 2 (onComment) of XML_ParserStruct.on',
        'Write `kept`',
        'It was called in XML_ParserStruct.parse',
      ],
      run(on) {
        const types = { handler: callback('void (void * = context, const char *)') };
        class Parser extends library('expat', { types }).handle('XML_ParserStruct', {
          new: 'owned XML_ParserStruct *XML_ParserCreate(const char * = NULL)',
          close: 'void XML_ParserFree(XML_ParserStruct *)',
          methods: {
            on,
            parse:
              'int XML_Parse(XML_ParserStruct *, const char *text, int = length(text), int = 1)',
          },
        }) {}
        const seen = [];
        const [parser, other] = [new Parser(), new Parser()];
        parser.on((text) => seen.push(text));
        // Enough for the first function pointer to be used again, were that allowed.
        for (let i = 0; i < 40; i++) other.on(() => {});
        parser.parse('<a><!--note--></a>');
        assert.deepEqual(seen, ['note']);
      },
    },

    'an output that is one byte too small': {
      right: 'void uuid_unparse(const uint8_t id[16], out char text[37])',
      seed: ['37', '36'],
      says: ['beyond the 36 bytes', 'parameter 2 (text) of unparse', 'brackets'],
      run(unparse) {
        const uuid = library('uuid').functions({ unparse });
        assert.equal(uuid.unparse(Buffer.alloc(16)).length, 36);
      },
    },

    'a read one byte beyond a buffer': {
      right: 'unsigned long crc32(unsigned long = 0, const uint8_t *data, unsigned = length(data))',
      seed: ['length(data)', 'length(data) + 1'],
      says: ['beyond the 5 bytes', 'parameter 2 (data) of crc', '`= length(...)`'],
      run(crc) {
        assert.equal(library('z').functions({ crc }).crc(Buffer.from('hello')), 0x3610a686);
      },
    },

    'an `out` number that is too narrow': {
      right: 'double modf(double, out double *whole)',
      seed: ['out double', 'out float'],
      says: ['beyond the 4 bytes', 'parameter 2 (whole) of split', 'the type that C has'],
      run(split) {
        assert.deepEqual(library('m').functions({ split }).split(2.5), [0.5, 2]);
      },
    },

    'a write through `const`': {
      right: 'int RAND_bytes(uint8_t *bytes, int = length(bytes))',
      seed: ['uint8_t', 'const uint8_t'],
      says: ['C wrote to memory', 'parameter 1 (bytes) of random', 'Remove `const`'],
      run(random) {
        const bytes = Buffer.alloc(32);
        library('crypto').functions({ random }).random(bytes);
        assert.notDeepEqual(bytes, Buffer.alloc(32));
      },
    },

    'a write to a `const` number': {
      right: 'int rand_r(inout unsigned *seed)',
      seed: ['inout', 'in const'],
      says: ['C wrote to memory', 'parameter 1 (seed) of next', '`inout` on a number'],
      run(next) {
        library('c').functions({ next }).next(1);
      },
    },

    'a write through `const` by the kernel': {
      right: 'ssize_t read(int, void *into, size_t = length(into))',
      seed: ['void', 'const void'],
      says: ['EFAULT', 'ssize_t read(int, const void *into', 'remove `const`'],
      run(read) {
        const file = require('node:fs').openSync(process.execPath, 'r');
        assert.equal(library('c').functions({ read }).read(file, Buffer.alloc(4)), 4);
      },
    },

    'a write through a `const` member of a struct': {
      right: 'void *dst',
      seed: ['void', 'const void'],
      says: ['C wrote to memory', 'parameter 2 (output) of ZSTD_CCtx.finish', "its member 'dst'"],
      run(member) {
        const types = {
          out_buffer: struct({
            dst: member.replace('dst', ''),
            size: 'size_t = length(dst)',
            pos: 'size_t',
          }),
        };
        class Stream extends library('zstd', { types }).handle('ZSTD_CCtx', {
          new: 'owned ZSTD_CCtx *ZSTD_createCCtx(void)',
          close: 'size_t ZSTD_freeCCtx(ZSTD_CCtx *)',
          methods: { finish: 'size_t ZSTD_endStream(ZSTD_CCtx *, in out_buffer *output)' },
        }) {}
        const dst = Buffer.alloc(64);
        new Stream().finish({ dst, pos: 0 });
        assert.equal(dst.readUInt32LE(0), 0xfd2fb528);
      },
    },

    'a struct that lacks a member': {
      right: 'year month day',
      seed: [' day', ''],
      says: ['C went beyond the 8 bytes', 'parameter 3 of parse', 'all its members'],
      run(names) {
        const time = struct(Object.fromEntries(names.split(' ').map((name) => [name, 'int'])));
        const { parse } = library('c', { types: { time } }).functions({
          parse:
            'ignored void *strptime(const char * = "1 2 3", const char * = "%S %M %H", out time *)',
        });
        parse();
      },
    },

    'a mistake in an async call, on the thread pool': {
      right: 'async void uuid_unparse(const uint8_t id[16], out char text[37])',
      seed: ['37', '16'],
      says: ['beyond the 16 bytes', 'parameter 2 (text) of unparse'],
      async run(unparse) {
        const uuid = library('uuid').functions({ unparse });
        assert.equal((await uuid.unparse(Buffer.alloc(16))).length, 36);
      },
    },
  });
});
