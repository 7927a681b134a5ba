'use strict';
const assert = require('node:assert/strict');
const { describeMistakes, report } = require('./mistakes');
const { exporting } = require('./support');

const header = `#include <stddef.h>
#include <stdint.h>
typedef struct pool pool;
typedef struct job job;
typedef struct { unsigned domain; int code; char *message; } problem;
typedef struct { int kind; const void *data[2]; } cursor;
typedef struct { const void *data; unsigned flags; } label;
int ob_load(const char *path, problem **error);
void ob_problem_free(problem *);
int ob_problem_code(const problem *);
void ob_explain(pool *, char errors[64]);
void ob_remove(pool *, job *);
int ob_set(job **, const char *key);
cursor ob_first(pool *);
label ob_spelling(cursor);
void ob_dispose(label);
void *ob_map(int flags, size_t length) __attribute__((alloc_size(2)));
int ob_unmap(void *, size_t);
void ob_wipe(unsigned char *, size_t);

typedef struct unknown unknown;
typedef struct { uint32_t (*AddRef)(unknown *); uint32_t (*Release)(unknown *); } unknown_table;
struct unknown { const unknown_table *table; };
typedef struct stream stream;
typedef struct {
  uint32_t (*AddRef)(stream *); uint32_t (*Release)(stream *);
  int (*Seek)(stream *, long); int (*Flush)(stream *); int (*Size)(stream *, size_t *);
} stream_table;
struct stream { const stream_table *table; };

typedef int (*start_function)(unsigned flags);
typedef struct function_list {
  struct { uint8_t major, minor; } version;
  start_function Start; int (*Stop)(void); int (*Digest)(uint8_t out[32]); int (*Later)(void);
} FUNCTION_LIST;
int ob_get_list(FUNCTION_LIST **);
typedef void (*void_function)(void);
void_function ob_resolve(const char *name);
int obDraw(int count);
typedef int (*PFN_obClear)(float depth);
typedef void (*PFNOBBINDPROC)(unsigned id);
`;

const binding = `import { library, status, struct } from 'haft';
const lib = library(process.env.SHOP!, {
  types: {
    pool: () => Pool,
    job: () => Job,
    cursor: () => Cursor,
    label: () => Label,
    mapping: () => Mapping,
    problem: struct({ domain: 'unsigned', code: 'int', message: 'char *' }),
    failure: status('problem *', {
      ok: null, message: '->message', code: 'int ob_problem_code(const problem *)', free: 'void ob_problem_free(problem *)',
    }),
    cursor_t: struct({ kind: 'int', data: 'ignored void *[2]' }),
    label_t: struct({ data: 'ignored void *', flags: 'unsigned' }),
  },
});
class Job extends lib.handle('job', { close: 'void ob_remove(pool * = NULL, job *)' }) {}
class Pool extends lib.handle('pool', {
  methods: {
    explain: 'void ob_explain(pool *, kept char errors[64] = message)',
    remove: 'void ob_remove(pool *, released job *)',
    first: 'borrowed cursor ob_first(pool *)',
  },
}) {}
class Label extends lib.handle('label', { typedef: 'label_t', close: 'void ob_dispose(label)' }) {}
class Cursor extends lib.handle('cursor', { typedef: 'cursor_t', methods: { spelling: 'owned label ob_spelling(cursor)' } }) {}
class Mapping extends lib.handle('mapping', {
  memory: 'length',
  new: 'owned mapping ob_map(int flags, size_t length)',
  close: 'int ob_unmap(mapping block, size_t = length(block))',
  methods: { wipe: 'void ob_wipe(mapping block, size_t = length(block))' },
}) {}
lib.functions({
  load: 'ignored int ob_load(const char *path, out failure *)',
  set: 'int ob_set(inout owned nullable job **, const char *key)',
});

class Unknown extends lib.handle('unknown', { table: ['AddRef', 'Release'], close: 'uint32_t Release(unknown *)' }) {}
lib.handle('stream', {
  extends: Unknown,
  table: ['Seek', 'Flush', 'Size'],
  methods: { seek: 'int Seek(stream *, long)', size: 'int Size(stream *, out size_t *)' },
});

library(process.env.SHOP!, {
  symbols: 'ignored int ob_get_list(out functions **)',
  types: {
    functions: struct({ version: 'ignored uint8_t[2]', Start: 'ignored void *', Stop: 'ignored void *', Digest: 'ignored void *' }),
  },
}).functions({ start: 'int Start(unsigned flags)', stop: 'int (*Stop)(void)', digest: 'int Digest(out uint8_t out[32])' });

library(process.env.SHOP!, { symbols: 'void *ob_resolve(const char *)' }).functions({
  draw: 'int obDraw(int count)',
  clear: 'int obClear(float depth)',
  bind: 'void obBind(unsigned id)',
});
`;

describe('haft check, of errors, values, memory and tables', () => {
  const env = () => ({ SHOP: exporting(header.match(/ob_\w+/g)) });
  const subject = { header, binding, env };

  it('passes a true binding', async () => {
    assert.equal(
      await report(subject, binding, 0),
      'Checked 23 symbols: 0 mismatches, 0 warnings.\n',
    );
  });

  describeMistakes(subject, [
    [
      "an error object's member",
      "code: 'int', message",
      "code: 'float', message",
      /layout of problem: the type of code differs/,
    ],
    [
      "an error object's code",
      "'int ob_problem_code",
      "'long ob_problem_code",
      /result is long.*\n.*ob_problem_code/,
    ],
    [
      "an error object's destructor",
      "'void ob_problem_free",
      "'int ob_problem_free",
      /result is int.*\n.*ob_problem_free/,
    ],
    ['too small a message buffer', 'errors[64]', 'errors[32]', /room for 32, but for 64/],
    [
      'a released handle',
      'released job *',
      'released pool *',
      /pool\.remove: parameter 2 is pool \*, but job \*/,
    ],
    [
      'a replaced handle',
      'inout owned nullable job **',
      'inout static nullable pool **',
      /set: parameter 1 is pool \*\*, but job \*\*/,
    ],
    [
      'the size of a handle passed by value',
      'void *[2]',
      'void *[3]',
      /layout of cursor_t: the size differs/,
    ],
    [
      'a member of one',
      "flags: 'unsigned'",
      "flags: 'float'",
      /layout of label_t: the type of flags differs/,
    ],
    ['the size of a block', "memory: 'length'", "memory: 'flags'", /memory is not parameter 2/],
    [
      'the size that its destructor takes',
      'ob_unmap(mapping block, size_t',
      'ob_unmap(mapping block, int',
      /mapping\.close: parameter 2 is int/,
    ],
    [
      "a method in an object's table",
      'stream *, long',
      'stream *, int',
      /stream\.seek: parameter 2 is int.*\n.*\n.*\(\*Seek\)/,
    ],
    [
      "a destructor in an object's table",
      "'uint32_t Release",
      "'void Release",
      /unknown\.close: the result is void/,
    ],
    [
      "a function in a library's table",
      'Start(unsigned',
      'Start(size_t',
      /start: parameter 1 \(flags\) is size_t.*\n.*\n.*\(\*Start\)\(unsigned/,
    ],
    ['its buffer', 'out[32]', 'out[20]', /digest: .*room for 20, but for 32/],
    ['a resolved function', 'int count', 'double count', /draw: parameter 1 \(count\) is double/],
    [
      'one that has only a typedef',
      'float depth',
      'double depth',
      /clear: parameter 1 \(depth\) is double/,
    ],
    [
      'one that has a typedef in capitals',
      'unsigned id',
      'float id',
      /bind: parameter 1 \(id\) is float/,
    ],
  ]);

  describeMistakes(subject, [
    [
      "a gap in an object's table",
      "'Flush', ",
      '',
      /table of stream: Size is entry 4 of its table, but entry 5/,
      2,
    ],
    [
      "a gap in a library's table",
      "Digest: 'ignored void *'",
      "extra: 'ignored void *', Digest: 'ignored void *'",
      /digest: Digest is entry 5 of its table, but entry 4/,
      2,
    ],
    [
      'a resolved function that the headers lack',
      'obBind',
      'obUnbind',
      /headers do not declare obUnbind/,
    ],
    [
      'a handle by value for a pointer',
      'borrowed cursor ob_first(pool *)',
      'void ob_remove(pool *, cursor)',
      /parameter 2 is cursor, but job \*/,
    ],
  ]);

  describeMistakes(subject, [
    [
      "an object's table that is too long",
      "'Size']",
      "'Size', 'Clone']",
      /stream_table ends before Clone/,
    ],
    [
      'a table under a name that the header lacks',
      "'unknown', { table: ['AddRef', 'Release'], close: 'uint32_t Release(unknown *)'",
      "'other', { table: ['AddRef', 'Release'], close: 'uint32_t Release(other *)'",
      /no struct other that begins with a pointer to a table/,
    ],
  ]);
});
