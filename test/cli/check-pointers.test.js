'use strict';
const assert = require('node:assert/strict');
const { describeMistakes, report } = require('./mistakes');
const { exporting } = require('./support');

const header = `#define _GNU_SOURCE
#include <stddef.h>
#include <stdint.h>
#include <sys/socket.h>
typedef struct tree tree;
typedef struct blob blob;
typedef struct { int id; double weight; } part;
typedef struct node { struct node *next; const part *first; struct sockaddr *address; socklen_t size; } node;
typedef struct {
  int version; size_t size;
  const double *samples; size_t sample_count;
  const part *parts; int part_count;
  char **names; tree *root; const char *labels[2];
  int (*progress)(int done, void *payload); void *payload; void (*dispose)(void *);
  int level;
} options;
typedef struct { int (*apply)(int, double); } operations;
typedef struct { int width; uint8_t *planes[2]; int strides[2]; tree *root; long (*seek)(long); const int id; } picture;
typedef struct { double x; char tag; } shape;
typedef struct { shape base; char tag; int radius; } circle;
typedef struct { int a, b; } common;
typedef struct { int a, b, c; } special;
typedef struct { int *rows[3]; void *data; } grid;
typedef struct { int size; char text[]; } packet;
void op_send(__CONST_SOCKADDR_ARG to, socklen_t, const packet *, size_t);
typedef void (*GCallback)(void);
int op_init(options *, unsigned version);
void op_run(const options *, int level);
node *op_list(void);
void op_free(node *);
int (*op_find(const char *name))(int, double);
const operations *op_table(void);
void op_scale(const uint8_t *const planes[], const int *sizes, int count);
void op_seal(uint8_t *sealed, const uint8_t *plain, size_t n);
void op_ask(part (*make)(int), const char *(*name)(void), int (*open)(tree **));
void op_script(int (*function)(tree *));
const char *op_push(tree *, const char *);
int op_raise(tree *);
void op_connect(GCallback, void (*plain)(void));
void op_abort(common *);
extern int (*op_hook)(int done, void *payload);
`;

const binding = `import { callable, callback, library, struct, view } from 'haft';
const lib = library(process.env.SHOP!, {
  types: {
    tree: () => Tree,
    blob: () => Blob,
    part: struct({ id: 'int', weight: 'double' }),
    start: struct({ id: 'int' }),
    node: struct(
      { next: 'nullable node *', first: 'const start *', address: 'const void *', size: 'unsigned = length(address)' },
      { free: 'void op_free(node *)' },
    ),
    progress: callback('int (int done, void * = context)', { onError: 1 }),
    options: struct(
      {
        version: 'int = 3', size: 'size_t = sizeof(part)',
        samples: 'const double *', sample_count: 'size_t = length(samples)',
        parts: 'const part *', part_count: 'int = length(parts)',
        names: 'char **', root: 'tree *', labels: 'const char *[2]',
        progress: 'progress', payload: 'void * = context', dispose: 'void * = NULL',
        level: 'int = default(6)',
      },
      { init: 'int op_init(options *, unsigned = 1)' },
    ),
    found: callable('int (int, double)'),
    listed: callable('int (int first, double second)'),
    operations: struct({ apply: 'static listed' }),
    plane: view({ length: 'strides[i] * width' }),
    seeker: callback('long (long)', { onError: -1 }),
    maker: callback('part (int)'),
    namer: callback('const char *(void)', { onError: null }),
    opener: callback('int (out owned tree **)', { onError: -1 }),
    script: callback('int (tree *)', {
      onError: { call: ['const char *op_push(tree *, const char * = message)', 'int op_raise(tree *)'] },
    }),
    signal: callback('void (int, double)'),
    plain: callback('void (void)'),
    hook: callback('int (int, ignored void *)', { onError: 0 }),
  },
});
class Tree extends lib.handle('tree', {}) {}
class Blob extends lib.handle('blob', {}) {}
lib.handle('picture', {
  fields: { width: 'int', planes: 'plane[2]', strides: 'int[2]', root: 'mutable nullable tree *', seek: 'mutable seeker', id: 'int' },
});
class Shape extends lib.handle('shape', { fields: { x: 'double', tag: 'char' } }) {}
lib.handle('circle', { extends: Shape, embeds: true, fields: { ownTag: 'char', radius: 'int' } });
lib.handle('grid', { fields: { top: 'int *', middle: 'const int *', bottom: 'ignored void *', data: 'static tree *' } });
lib.handle('special', { methods: { abort: 'void op_abort(special *)' } });
lib.functions({
  run: 'void op_run(kept const options *, int level = default(6))',
  list: 'owned node *op_list(void)',
  find: 'static found op_find(const char *name)',
  table: 'const operations *op_table(void)',
  scale: 'void op_scale(const uint8_t *const planes[], const int *sizes = length(planes[]), int = length(planes))',
  seal: 'void op_seal(out uint8_t sealed[n + 16], const uint8_t *plain, size_t n = length(plain))',
  ask: 'void op_ask(maker, namer, opener)',
  script: 'void op_script(script)',
  send: 'void op_send(const void *to, unsigned = length(to), const void *bytes, size_t = length(bytes))',
  connect: 'void op_connect(signal, plain)',
});
lib.variables({ hook: 'mutable hook op_hook' });
`;

describe('haft check, of what members and functions point to', () => {
  const env = () => ({ SHOP: exporting(header.match(/op_\w+/g)) });
  const subject = { header, binding, env };

  it('passes a true binding', async () => {
    assert.equal(
      await report(subject, binding, 0),
      'Checked 16 symbols: 0 mismatches, 0 warnings.\n',
    );
  });

  describeMistakes(subject, [
    [
      "one of an array's elements",
      "middle: 'const int *'",
      "middle: 'const float *'",
      /grid: the type of middle differs: it is const float \*, but int \*/,
    ],
    [
      'a number for a transparent union',
      'const void *to, unsigned = length(to)',
      'long to, unsigned',
      /\(to\) is long.*but const struct sockaddr \*/,
    ],
    [
      "a buffer's element",
      "'const double *'",
      "'const float *'",
      /type of samples differs: it is const float \*, but const double \*/,
    ],
    [
      'an array of structs that are cut short',
      "parts: 'const part *'",
      "parts: 'const start *'",
      /layout of start: the size differs/,
    ],
    ['a string for an array of them', "'char **'", "'char *'", /type of names differs/],
    [
      "a member's class",
      "root: 'tree *'",
      "root: 'blob *'",
      /options: the type of root differs: it is blob \*, but tree \*/,
    ],
    ['an array of pointers', "'const char *[2]'", "'nullable tree *[2]'", /type of labels differs/],
    [
      'a callback in a member',
      'int done, void',
      'long done, void',
      /callback progress: parameter 1 \(done\) is long/,
    ],
    ['a fixed member', "'int = 3'", "'float = 3'", /type of version differs/],
    [
      'a member with a default',
      "'int = default(6)'",
      "'unsigned = default(6)'",
      /type of level differs/,
    ],
    [
      'an argument with a default',
      'int level = default',
      'unsigned level = default',
      /run: parameter 2 \(level\) is unsigned/,
    ],
    ['an init function', 'unsigned = 1', 'long = 1', /parameter 2 is long.*\n.*op_init/],
    ['a free function', 'void op_free', 'int op_free', /result is int.*\n.*op_free/],
    [
      'a callable result',
      "callable('int (int, double)')",
      "callable('int (int, float)')",
      /found: parameter 2 is float/,
    ],
    [
      'a callable member',
      'int first, double second',
      'int first',
      /listed: it has 1 parameter, but 2/,
    ],
    [
      'a callback in a field',
      "'long (long)'",
      "'long (int)'",
      /callback seeker: parameter 1 is int/,
    ],
    [
      'a callback in a variable',
      'int (int, ignored',
      'int (double, ignored',
      /callback hook: parameter 1 is double/,
    ],
    [
      "a field's class",
      'mutable nullable tree *',
      'mutable nullable blob *',
      /picture: the type of root differs/,
    ],
    [
      'a const field that is mutable',
      "seeker', id: 'int'",
      "seeker', id: 'mutable int'",
      /picture\.id: it is mutable, but const/,
    ],
    ['a parent that is not embedded', 'embeds: true, ', '', /offset of radius differs/, 2],
    [
      'the lengths of buffers',
      'const int *sizes',
      'const size_t *sizes',
      /\(sizes\) is const size_t \*, but const int \*/,
    ],
    [
      "a callback's struct",
      "'part (int)'",
      "'operations (int)'",
      /layout of operations: the size differs/,
      2,
    ],
    [
      "a callback's string",
      "'const char *(void)'",
      "'tree *(void)'",
      /callback namer: the result is tree \*/,
    ],
    [
      "a callback's out handle",
      'out owned tree **',
      'out owned blob **',
      /callback opener: parameter 1 is blob \*\*/,
    ],
    ['a call on error', "'const char *op_push", "'void op_push", /result is void.*\n.*op_push/],
    [
      'a callback where C takes no other',
      'signal, plain',
      'signal, signal',
      /callback signal: it has 2 parameters, but 0/,
    ],
  ]);

  describeMistakes(subject, [
    [
      'a struct behind a member',
      "struct({ id: 'int' })",
      "struct({ id: 'float' })",
      /layout of start: the type of id differs/,
    ],
    [
      'a context for a notifier',
      "dispose: 'void * = NULL'",
      "dispose: 'void * = context'",
      /dispose is a context, but no void \*/,
    ],
    [
      'a notifier for a context',
      "payload: 'void * = context'",
      "payload: 'void * = release'",
      /payload is a notifier/,
    ],
    [
      'a struct with another beginning',
      "'special', { methods: { abort: 'void op_abort(special *)'",
      "'part_t', { methods: { abort: 'void op_abort(tree *)'",
      /is tree \*, but common \*/,
    ],
  ]);
});
