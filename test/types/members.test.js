const { snippet } = require('./snippets');

const members = (body) =>
  snippet(`
    import { lib, type Tree } from './members.js';
    type Memory = ArrayBufferView | ArrayBuffer | SharedArrayBuffer;
    declare function given<F extends (...args: never) => unknown>(f: F): Parameters<F>[0];
    declare const tree: Tree;
    ${body}
  `);

describe('static types: members', () => {
  it(
    'compiles members of every kind',
    snippet(
      `
    import { array, bytes, callback, enumeration, library, struct, text, union, userData, view } from 'haft';
    export const lib = library('x', { types: {
      tree: () => Tree,
      fd: () => Fd,
      kind: enumeration('int', { none: 0, integer: 1, string: 2, pair: 3 }),
      part: struct({ x: 'int' }),
      iovec: struct({ base: 'void *', size: 'size_t = length(base)' }, { free: 'void iovec_free(iovec *)' }),
      blob: bytes({ length: 'width * (height + 1)' }), label: text(), window: view({ length: 4 }), weights: array('float', { length: 2 }),
      buffers: struct({
        values: 'const double *', count: 'int = (length(values) + 1) * 2', name: 'char *', size: 'int = length(name) - 1',
        one: 'in int *', blob: 'blob', label: 'nullable label', window: 'window', weights: 'weights', planes: 'blob[4]',
      }),
      pointers: struct({
        tree: 'borrowed nullable tree *', fd: 'static fd', trees: 'borrowed tree **', words: 'char **', four: 'char *[4]',
        part: 'const part *', parts: 'const part *', count: 'int = length(parts)', each: 'nullable part **',
      }),
      node: struct({ value: 'int', next: 'nullable node *' }),
      handler: callback('int (void * = context, const char *)', { onError: -1 }),
      state: userData<Date>(),
      hooks: struct({
        version: 'int = 3', size: 'size_t = sizeof(hooks)', on: 'handler', payload: 'void * = context', state: 'state',
        done: 'void (*)(void *) = release', none: 'void * = NULL', name: 'const char * = "a: (b)"', level: 'int = default(6)',
      }),
      options: struct(
        { version: 'ignored unsigned', bare: 'bool', hooks: 'hooks', corners: 'part[2]', origin: 'nullable const part *' },
        { init: 'int options_init(options *, unsigned = 1)' },
      ),
      bits: struct(
        { a: 'unsigned : 3', b: 'int flag:1', c: 'bool:1', d: 'kind: 2', e: 'ignored unsigned : 0', f: 'unsigned : 2 = 1', g: 'uint64_t:40' },
        { packed: true, aligned: 16 },
      ),
      samples: struct({ count: 'uint32_t = length(values)', values: 'int16_t[]' }),
      event: struct({ len: 'uint32_t', name: 'char[len]' }),
      wide: struct({ a: 'char16_t *', b: 'char32_t[4]', c: 'wchar_t *', d: 'wchar_t[2]', e: 'const char16_t *', f: 'char16_t' }),
      payload: union({ i: 'int', s: 'const char *', p: 'const variant *' }, { tag: 'kind', when: { i: 'integer', s: ['string', 7], p: 'pair' } }),
      variant: struct({ id: 'int', kind: 'kind', value: 'payload' }),
      preset: struct({ kind: 'kind', value: 'payload' }, { init: 'void preset_init(preset *)' }),
      twice: struct({ kind: 'kind', first: 'payload', second: 'payload' }),
      message: union({ type: 'kind', i: 'int', part: 'part' }, { tag: 'type', when: { i: 'integer', part: 'pair' } }),
      coded: union({ code: 'int', i: 'int', f: 'float' }, { tag: 'code', when: { i: 1, f: [2, 3] } }),
    } });
    export class Tree extends lib.handle('tree', {}) {}
    export class Fd extends lib.handle('fd', { typedef: 'int' }) {}
  `,
      'members.ts',
    ),
  );

  it(
    'hides a length, and converts a buffer as an argument and as a result',
    members(`
    const { readv, swap } = lib.functions({ readv: 'void readv(const iovec *v, int = length(v))', swap: 'buffers swap(buffers)' });
    typeOf(given(readv)).is<readonly { base: Memory }[]>();
    typeOf(given(swap)).is<{
      values: Float64Array | readonly number[]; name: string; one: number; blob: Memory; label: string | null;
      window: Memory; weights: Float32Array; planes: readonly Memory[];
    }>();
    typeOf(swap(given(swap))).is<{
      values: Float64Array; name: string; one: number; blob: Buffer; label: string | null;
      window: Buffer; weights: Float32Array; planes: Buffer[];
    }>();
    readv([{ base: Buffer.alloc(1), size: 1 }]); // error: 'size' does not exist
  `),
  );

  it(
    'follows pointers to handles, strings and structs',
    members(`
    import type { Fd } from './members.js';
    const { swap } = lib.functions({ swap: 'pointers swap(pointers)' });
    type Part = { x: number };
    typeOf(given(swap)).is<{
      tree: Tree | null; fd: Fd; trees: readonly Tree[]; words: readonly string[]; four: readonly string[];
      part: Part; parts: readonly Part[]; each: readonly (Part | null)[];
    }>();
    typeOf(swap(given(swap))).is<{
      tree: Tree | null; fd: Fd; trees: Tree[]; words: string[]; four: string[]; part: Part; parts: Part[]; each: (Part | null)[];
    }>();
  `),
  );

  it(
    'lets a struct point to its own kind',
    members(`
    const { reverse } = lib.functions({ reverse: 'owned nullable node *reverse(const node *)' });
    const list = reverse({ value: 1, next: { value: 2, next: null } });
    for (let node = list; node !== null; node = node.next) typeOf(node.value).is<number>();
    typeOf(list?.next?.next?.next?.value).is<number | undefined>();
    interface Link { value: number; next: Link | null }
    const link: Link = list!;
    reverse(link);
    reverse({ value: 1, next: { value: 2, next: { value: '3', next: null } } }); // error: Type 'string' is not assignable to type 'number'.
  `),
  );

  it(
    'hides fixed members, types callbacks, and makes a default optional',
    members(`
    const { swap } = lib.functions({ swap: 'void swap(kept const hooks *)' });
    typeOf(given(swap)).is<{ on: (text: string) => number; state: Date; level?: number | undefined }>();
    swap({ state: new Date(), on(text) { return text.length + this.state.getTime(); } });
  `),
  );

  it(
    'makes every member optional with init, in the structs held by value too',
    members(`
    const { swap } = lib.functions({ swap: 'void swap(const options *)' });
    swap({});
    swap({ bare: true, hooks: { on: (text) => text.length }, corners: [{ x: 0 }, { x: 1 }] });
    swap({ corners: [{}, {}] }); // error: Property 'x' is missing
    swap({ origin: {} }); // error: Property 'x' is missing
    swap({ hooks: { version: 1 } }); // error: 'version' does not exist
  `),
  );

  it(
    'reads bit-fields, flexible arrays and wide text',
    members(`
    const c = lib.functions({ bits: 'bits f(void)', samples: 'samples *f(const samples *)', wide: 'wide f(wide)',
      read: 'ssize_t read(int, out event events[n], size_t n) = length(events)' });
    typeOf(c.bits()).is<{ a: number; b: number; c: boolean; d: 'none' | 'integer' | 'string' | 'pair' | number; g: bigint }>();
    typeOf(c.samples({ values: [1, 2] })).is<{ values: number[] }>();
    typeOf(c.read(0, 64)).is<{ len: number; name: string }[]>();
    typeOf(given(c.wide)).is<{ a: string; b: string; c: string; d: readonly number[]; e: string; f: number }>();
    typeOf(c.wide(given(c.wide))).is<{ a: string; b: string; c: string; d: number[]; e: string; f: number }>();
  `),
  );

  it(
    'narrows a union by the tag beside it',
    members(`
    const { swap, twice } = lib.functions({ swap: 'variant swap(variant)', twice: 'twice twice(void)' });
    const got = swap({ id: 1, kind: 'string', value: { s: 'x' } });
    typeOf(got.id).is<number>();
    if (got.kind === 'integer') typeOf(got.value).is<{ i: number }>();
    else if (got.kind === 'string') typeOf(got.value).is<{ s: string }>();
    else if (got.kind === 'pair') typeOf(got.value.p.id).is<number>();
    else typeOf([got.kind, got.value] as const).is<readonly ['none' | number, { s?: string }]>();
    swap(got);
    swap({ id: 1, kind: 1, value: { i: 1 } });
    swap({ id: 1, kind: 'none', value: {} });
    swap({ id: 1, kind: 'integer', value: { s: 'x' } }); // error: 's' does not exist
    const { set } = lib.functions({ set: 'void set(preset)' });
    set({});
    set({ kind: 'none' });
    set({ kind: 'integer', value: { i: 1 } });
    set({ kind: 'integer' }); // error: is not assignable
    set({ value: { i: 1 } }); // error: is not assignable
    const both = twice();
    if (both.kind === 'integer') typeOf(both.first.i + both.second.i).is<number>();
  `),
  );

  it(
    'narrows a union by a tag of its own, if that has names',
    members(`
    const c = lib.functions({ message: 'message f(message)', coded: 'coded f(coded)' });
    typeOf(c.message({ type: 'integer', i: 1 })).is<
      { type: 'integer'; i: number } | { type: 'pair'; part: { x: number } } | { type: 'none' | 'string' | number }
    >();
    c.message({ type: 'pair', i: 1 }); // error: 'i' does not exist
    typeOf(c.coded({ code: 1, i: 1 })).is<{ code: number; i?: number; f?: number }>();
  `),
  );

  it(
    'assigns fields and variables of every type',
    members(`
    class Context extends lib.handle('context', { fields: {
      name: 'mutable nullable char *', tree: 'mutable nullable tree *', part: 'mutable part', on: 'mutable nullable handler',
      state: 'mutable state', matrix: 'mutable double[6]', flag: 'mutable bool : 1', data: 'window[4]', kind: 'kind', value: 'payload',
      hooks: 'mutable const hooks *', scratch: 'mutable unchecked void *',
    } }) {}
    const context = new Context();
    context.name = 'a';
    context.tree = tree;
    context.part = { x: 1 };
    context.on = (text) => text.length;
    context.on = null;
    context.state = new Date();
    context.matrix = [1, 0, 0, 1, 0, 0];
    context.flag = true;
    context.hooks = { on: (text) => text.length, state: new Date() };
    context.scratch = new Uint8Array(1);
    const read: Context = new Context();
    read.scratch.byteLength; // error: Property 'byteLength' does not exist
    read.on?.('text');
    context.scratch = undefined; // error: Type 'undefined' is not assignable
    context.on = undefined; // error: Type 'undefined' is not assignable
    context.tree = context; // error: is not assignable to type 'Tree'
    typeOf(context.data).is<Buffer[]>();
    typeOf(context.value.i).is<number | undefined>();
    const variables = lib.variables({ on: 'mutable handler on_error', name: 'mutable const char *name' });
    variables.on('text'); // error: TS2
    typeOf(variables).is<{ on: ((text: string) => number) | (void & { readonly 'reads as undefined': never }); name: string }>();
  `),
  );

  it(
    'refuses bad options of structs and unions',
    snippet(`
    import { struct, union } from 'haft';
    struct({ a: 'int' }, { packed: 3 }); // error: is not assignable
    struct({ a: 'int' }, { tag: 'a' }); // error: 'tag' does not exist
    union({ a: 'int' }, { tag: 'kind', when: { b: 1 } }); // error: 'b' does not exist
  `),
  );
});
