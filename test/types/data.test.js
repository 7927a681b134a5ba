const { snippet } = require('./snippets');

const data = (body) =>
  snippet(`
    import { lib } from './data.js';
    ${body}
  `);

describe('static types: data', () => {
  it(
    'compiles every named type',
    snippet(
      `
    import * as haft from 'haft';
    export const lib = haft.library(['x', 'y'], {
      constants: { N: 4, BIG: 1n, NAME: 'name' },
      free: 'void x_free(void *)',
      init: ['void x_init(void)'],
      types: {
        format: haft.enumeration('int', { rgb: 0, grey: 1 }),
        mode: haft.flags('unsigned', { read: 1, write: 2 }),
        step: haft.cases('int', { 0: 'more', 1: 'end', [-5]: null }, { message: 'const char *zError(int)' }),
        point: haft.struct({ x: 'double', y: 'double' }),
        record: haft.struct({
          id: 'int64_t', name: 'char[16]', note: 'optional nullable const char *', pad: 'ignored void *',
          at: 'point', path: 'point[2]', grid: 'int[2][3]', names: 'char[2][8]', on: 'bool',
        }),
        number: haft.union({ i: 'int', f: 'float' }),
        state: haft.userData<{ count: number }>(),
        anything: haft.userData(),
        ranged: haft.status('int', { ok: [0, { min: 100, max: 101 }], returns: true }),
        tested: haft.status('size_t', { ok: { unless: 'unsigned ZSTD_isError(size_t)' }, message: ['a', '->b'] }),
        blob: haft.bytes({ length: ['int n(void)', 4], free: 'void f(void *)' }),
        label: haft.text(),
        pixels: haft.view({ length: 16 }),
      },
    });
  `,
      'data.ts',
    ),
  );

  it(
    'takes names for enumerations and flags, and refuses others',
    data(`
    const { set } = lib.functions({ set: 'step set(format, mode)' });
    typeOf(set('rgb', ['read', 8])).is<'more' | 'end' | null>();
    set(7, 3);
    set('gray', []); // error: Argument of type '"gray"' is not assignable
    set('rgb', ['reed']); // error: Type '"reed"' is not assignable
    set('rgb', 'read'); // error: Argument of type 'string' is not assignable
  `),
  );

  it(
    'gives a struct every member but the ignored',
    data(`
    const { get } = lib.functions({ get: 'void get(out record *)' });
    type Point = { x: number; y: number };
    typeOf(get()).is<{
      id: bigint; name: string; note: string | null; at: Point; path: Point[]; grid: number[][]; names: string[]; on: boolean;
    }>();
  `),
  );

  it(
    'wants every member of a struct but the optional, and takes back what it gave',
    data(`
    const { get, put, move } = lib.functions({ get: 'record get(void)', put: 'void put(const record *)', move: 'void move(point)' });
    const at = { x: 1, y: 2 } as const;
    put(get());
    put({ id: 1, name: '', at, path: [at, at] as const, grid: [], names: [], on: true });
    put({ ...get(), pad: null }); // error: 'pad' does not exist
    move({ x: 1 }); // error: Property 'y' is missing in type '{ x: number; }' but required in type '{ x: number; y: number; }'.
  `),
  );

  it(
    'wants at least one member of a union, and gives them all',
    data(`
    const { swap } = lib.functions({ swap: 'number swap(number)' });
    typeOf(swap({ i: 1 })).is<{ i: number; f: number }>();
    swap(swap({ f: 1 }));
    swap({}); // error: Argument of type '{}' is not assignable
  `),
  );

  it(
    'shows structs, tuples and buffers plainly',
    data(`
    const c = lib.functions({ a: 'point a(point)', b: 'async double b(out int *)', c: 'blob c(const double v[4])' });
    export const a = c.a; // shows: (args_0: { x: number; y: number; }) => { x: number; y: number; }
    export const b = c.b; // shows: () => Promise<[number, number]>
    export const d = c.c([]); // shows: Buffer<ArrayBufferLike>
  `),
  );

  it(
    'carries the type of user data',
    data(`
    const { swap, any } = lib.functions({ swap: 'nullable state swap(kept state)', any: 'anything any(anything)' });
    typeOf(swap({ count: 1 })).is<{ count: number } | null>();
    typeOf(any(Symbol())).is<unknown>();
    swap({ count: '1' }); // error: Type 'string' is not assignable to type 'number'.
  `),
  );

  it(
    'tells buffers, strings and typed arrays apart',
    data(`
    const c = lib.functions({ sum: 'int sum(const void *p, int = length(p))', fill: 'void fill(double v[N])' });
    for (const buffer of [Buffer.alloc(1), new Float32Array(1), new DataView(new ArrayBuffer(1)), new ArrayBuffer(1)]) c.sum(buffer);
    c.sum('text'); // error: Argument of type 'string' is not assignable
    c.sum([1]); // error: Argument of type 'number[]' is not assignable
    c.fill(new Float32Array(4)); // error: is not assignable to parameter of type 'Float64Array
    c.fill([1, 2, 3, 4]); // error: type 'Float64Array
  `),
  );

  it(
    'makes fields read-only unless they are mutable or kept',
    snippet(`
    import { enumeration, library } from 'haft';
    const lib = library('z', { types: { stream: () => Stream, kind: enumeration('int', { text: 1 }) } });
    class Stream extends lib.handle('stream', {
      allocate: true,
      fields: {
        next_in: 'kept const uint8_t *', avail_in: 'unsigned = length(next_in)', total: 'unsigned long',
        msg: 'nullable const char *', state: 'ignored void *', kind: 'mutable kind', name: 'char[256]',
        matrix: 'double[6]', next: 'sibling borrowed nullable stream *',
      },
    }) {}
    const stream = new Stream();
    const { next_in, avail_in, msg, kind, name, matrix, next } = stream;
    typeOf([next_in, avail_in, msg, kind, name, matrix, next] as const)
      .is<readonly [Buffer | null, number, string | null, number | 'text', string, number[], Stream | null]>();
    stream.next_in = Buffer.alloc(1);
    stream.next_in = null;
    stream.kind = 'text';
    stream.avail_in = 1; // error: Cannot assign to 'avail_in' because it is a read-only property.
    stream.total = 1; // error: Cannot assign to 'total' because it is a read-only property.
    stream.state; // error: Property 'state' does not exist on type 'Stream'.
  `),
  );

  it(
    'makes variables read-only unless they are mutable',
    snippet(`
    import { library } from 'haft';
    const lib = library('c', { types: { FILE: () => File } });
    class File extends lib.handle('FILE', {}) {}
    const c = lib.variables({
      stdout: 'static FILE *stdout', version: 'extern const char version[];', opterr: 'mutable int opterr',
      optarg: 'optional nullable char *optarg', environ: 'char **environ', tzname: 'char *tzname[2]',
    });
    typeOf(c).is<{
      readonly stdout: File; readonly version: string; opterr: number; readonly optarg: string | null;
      readonly environ: string[]; readonly tzname: string[];
    }>();
  `),
  );

  it(
    'refuses bad options of named types',
    snippet(`
    import { callback, enumeration, status, struct, view } from 'haft';
    status('int', { ok: null }); // error: is not assignable
    status('int', { ok: 0, mesage: '' }); // error: Did you mean to write 'message'?
    enumeration('int', { a: '1' }); // error: Type 'string' is not assignable to type 'number'.
    struct({ a: 1 }); // error: Type 'number' is not assignable to type 'string'.
    view({ free: '' }); // error: 'free' does not exist
    callback(() => {}); // error: is not assignable to parameter of type 'string'.
  `),
  );
});
