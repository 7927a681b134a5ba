const { snippet } = require('./snippets');

const idioms = (body) =>
  snippet(`
    import { callback, library, struct } from 'haft';
    import { lib, Item } from './idioms.js';
    type Memory = ArrayBufferView | ArrayBuffer | SharedArrayBuffer;
    type Fn<Arguments extends unknown[], Result> = (...args: Arguments) => Result;
    ${body}
  `);

describe('static types: idioms of C', () => {
  it(
    'compiles their named types',
    snippet(
      `
    import { bytes, callable, callback, library, status, struct } from 'haft';
    export const lib = library('x', { symbols: ['void *loader(void)'], types: {
      item: () => Item,
      ok: status('int', { ok: 0 }),
      part: struct({ x: 'int' }),
      plane: bytes({ length: 'stride[i] * height' }),
      GError: struct({ code: 'int', message: 'char *' }),
      failure: status('GError *', { ok: null, message: '->message', code: '->code', free: 'void g_error_free(GError *)' }),
      op: callable('int (int)'),
      maker: callable('async ok (const char *, out owned item **)'),
      table: struct({ op: 'static nullable op' }),
      named: callback('nullable owned char *(int)', { onError: null }),
      found: callback('int (out owned item **, out part *, inout const char **)', { onError: -1 }),
      read: callback('const void *(out size_t * = length(return))', { onError: null }),
      placed: callback('part (op)'),
      fatal: callback('void (item *)', { jumps: true }),
      raising: callback('int (item *)', { onError: { call: ['void push(item *, const char * = message)', 'int raise(item *)'] } }),
    } });
    export class Item extends lib.handle('item', { table: ['QueryInterface', 'AddRef', 'Release'] }) {}
  `,
      'idioms.ts',
    ),
  );

  it(
    'types a function that comes out of C, and takes only such a one back',
    idioms(`
    const c = lib.functions({ op: 'static op f(void)', apply: 'int f(op, int)', maker: 'void f(out static maker *)', table: 'table f(void)' });
    typeOf(c.op()(1)).is<number>();
    typeOf(c.maker()('name')).is<Promise<Item>>();
    typeOf(c.table().op?.(1)).is<number | undefined>();
    c.apply(c.op(), 1);
    c.op()('1'); // error: Argument of type 'string' is not assignable
    c.apply((n: number) => n, 1); // error: is not assignable
  `),
  );

  it(
    'takes arrays of buffers and of pointers to structs',
    idioms(`
    const c = lib.functions({
      a: 'void f(nullable const void *const *values, const int *lengths = length(values[]), int = length(values))',
      b: 'void f(unchecked float *const planes[], const plane rows[], const int stride[4], int height)',
      c: 'part **f(const part **, part *const list[])',
    });
    typeOf(c.a).is<Fn<[readonly (Memory | null)[]], void>>();
    typeOf(c.b).is<Fn<[readonly Float32Array[], readonly Memory[], Int32Array | readonly number[], number], void>>();
    typeOf(c.c).is<Fn<[readonly { x: number }[], readonly { x: number }[]], { x: number }[]>>();
  `),
  );

  it(
    'takes and gives wide text',
    idioms(`
    const c = lib.functions({
      a: 'const char16_t *f(const char16_t *, in char32_t *, const wchar_t *, unchecked char16_t *)',
      b: 'void f(out char32_t a[8], out wchar_t b[8], out char16_t *)',
    });
    typeOf(c.a).is<Fn<[string | Uint16Array, string | Uint32Array, string | Int32Array | readonly number[], Uint16Array], string>>();
    typeOf(c.b()).is<[string, Int32Array, number]>();
  `),
  );

  it(
    'finds the names in arithmetic',
    idioms(`
    const c = lib.functions({
      a: 'void f(out uint8_t c[(n+16)/2 - 1], inout int *n)',
      b: 'void f(const part *p, int = (length(p) + 1) * 2)',
      c: 'int f(out double v[8]) = (length(v) + 1) * 8;',
    });
    typeOf(c.a).is<Fn<[number], Buffer>>();
    typeOf(c.b).is<Fn<[readonly { x: number }[]], void>>();
    typeOf(c.c()).is<Float64Array>();
  `),
  );

  it(
    'lets a callback return what a call takes',
    idioms(`
    const c = lib.functions({ a: 'void f(named)', b: 'void f(found)', d: 'void f(read)', e: 'void f(placed)' });
    typeOf(c.a).is<Fn<[Fn<[number], string | null>], void>>();
    typeOf(c.b).is<Fn<[Fn<[string], readonly [number, Item, { x: number }, string]>], void>>();
    typeOf(c.d).is<Fn<[Fn<[], Memory>], void>>();
    c.e((op) => ({ x: op(1) }));
    c.e(() => ({})); // error: Property 'x' is missing
  `),
  );

  it(
    'makes an argument with a default optional',
    idioms(`
    const c = lib.functions({
      a: 'void f(int, int level = default(6), out int *, nullable const char * = default("a, b)"), int = 1)',
      b: 'void f(int = default(A | B), bool, nullable item * = default (NULL))',
    });
    typeOf(c.a).is<Fn<[number, number?, (string | null)?], number>>();
    typeOf(c.b).is<Fn<[number | undefined, boolean, (Item | null)?], void>>();
    class Stream extends lib.handle('stream', {
      new: 'owned stream *open(int level = default(6))', methods: { put: 'void put(int = default(0), stream *)' },
    }) {}
    new Stream().put();
    new Stream(1).put('1'); // error: Argument of type 'string' is not assignable
  `),
  );

  it(
    'reads the words of ownership',
    idioms(`
    const c = lib.functions({
      a: 'void f(released item *, owned item *, int released, onsuccess * = NULL)',
      b: 'ok f(inout owned nullable item **, out owned onsuccess char **)',
      c: 'errno void f(kept char errors[256] = message)',
    });
    typeOf(c.a).is<Fn<[Item, Item, number], void>>();
    typeOf(c.b).is<Fn<[Item | null], [Item | null, string]>>();
    typeOf(c.c).is<Fn<[], void>>();
    class List extends lib.handle('list', { methods: { add: 'void add(inout owned list **, int)' } }) {}
    typeOf(new List().add(1)).is<List>();
  `),
  );

  it(
    'does not return an error object',
    idioms(`
    const c = lib.functions({ a: 'owned item *f(out failure *)', b: 'failure f(out int *)', c: 'failure f(void)' });
    typeOf([c.a(), c.b(), c.c()] as const).is<readonly [Item, number, void]>();
  `),
  );

  it(
    'treats an object passed by value as a handle',
    idioms(`
    const clang = library('clang', { types: {
      cursor_t: struct({ kind: 'int', data: 'ignored void *[3]' }), CXCursor: () => Cursor,
      visitor: callback('int (CXCursor, CXCursor)', { onError: 0 }),
    } });
    class Cursor extends clang.handle('CXCursor', { typedef: 'cursor_t', methods: {
      parent: 'borrowed CXCursor parent(sibling CXCursor)', visit: 'unsigned visit(CXCursor, visitor)',
      kind: 'int kind(const CXCursor *)', copy: 'void copy(CXCursor, out owned CXCursor *, const CXCursor *)',
      all: 'static CXCursor *all(CXCursor *others, int = length(others))',
    } }) {}
    typeOf(Cursor.prototype.kind()).is<number>();
    typeOf(Cursor.prototype.copy).is<Fn<[Cursor], Cursor>>();
    typeOf(Cursor.all([])).is<Cursor>();
    typeOf(Cursor.prototype.parent()).is<Cursor>();
    typeOf(Cursor.prototype.visit).is<Fn<[Fn<[Cursor, Cursor], number>], number>>();
  `),
  );

  it(
    'wants the fields that a class requires, and those that its parent does',
    idioms(`
    class Codec extends lib.handle('codec', {
      allocate: true, requires: ['fail'], fields: { fail: 'mutable fatal', level: 'mutable int' },
    }) {}
    class Decoder extends lib.handle('decoder', {
      extends: Codec, requires: ['level'], new: 'void init(out owned decoder *, bool, int = default(1))',
    }) {}
    new Codec({ fail: (item) => typeOf(item).is<Item>() });
    new Decoder(true, undefined, { fail() {}, level: 1 });
    new Codec(); // error: Expected 1 arguments
    new Codec({ fail: undefined }); // error: Type 'undefined' is not assignable
    new Decoder(true, 1, { level: 1 }); // error: Property 'fail' is missing
    new Decoder(true, { fail() {}, level: 1 }); // error: Expected 3 arguments
  `),
  );

  it(
    'takes lists for close and memory, and a count without a function',
    idioms(`
    const first = lib.handle('area', { close: ['void stop(area)', 'void drop(area)'], memory: ['count', 8], ref: true });
    const second = lib.handle('area', { close: ['void stop(area)', 'void other(area)'], memory: 8 });
    typeOf(first.prototype.view).is<Buffer>();
    const area: typeof first.prototype = second.prototype; // error: is not assignable
  `),
  );

  it(
    'gives a view to a class with memory, and to no other',
    idioms(`
    class Mapping extends lib.handle('mapping', {
      new: 'errno owned mapping mmap(void * = NULL, size_t length)', memory: 'length',
      close: 'int munmap(mapping m, size_t = length(m))', methods: { sync: 'int msync(mapping m, size_t = length(m), int)' },
    }) {}
    class Part extends lib.handle('region', { extends: Mapping, embeds: true }) {}
    const Block = lib.handle('block', { allocate: true, memory: true });
    typeOf([new Mapping(1).view, new Part().view, new Block(8).view]).is<Buffer[]>();
    typeOf(new Mapping(1).sync).is<Fn<[number], number>>();
    new Block(); // error: Expected 1 arguments
    new Block(8).view = Buffer.alloc(1); // error: read-only
    new Item().view; // error: Property 'view' does not exist
  `),
  );
});
