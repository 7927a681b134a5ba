const assert = require('node:assert/strict');
const { compile, compilers } = require('./compilers');
const { assertErrors, prelude, snippet } = require('./snippets');
const binding = require('./sqlite-binding');

/** A binding that exports all that can be exported, as a package built on haft would. */
const published = `${binding}
  import * as haft from 'haft';
  import { enumeration, struct, bytes, userData } from 'haft';
  export const lib = library('x', { types: {
    node: () => Node, sqlite3: Database, blob: bytes(), data: userData<Date>(),
    kind: enumeration('int', { a: 0 }), point: struct({ x: 'int' }),
    list: struct({ value: 'int', next: 'nullable list *' }), op: haft.callable('int (int)'),
  } });
  export class Node extends lib.handle('node', {
    fields: { kind: 'mutable kind' },
    methods: { open: 'owned node *node_open(sqlite3 *)', data: 'blob node_data(node *)' },
  }) { #seen = false; }
  export class Leaf extends lib.handle('leaf', { extends: Node, methods: { next: 'borrowed leaf *next(leaf *)' } }) {}
  export const Plain = lib.handle('plain', { new: 'owned plain *plain_new(int)', methods: { same: 'bool same(plain *, plain *)' } });
  export const plain = new Plain(1);
  export const same = plain.same;
  export const functions = lib.functions({ move: 'point move(point, kind, data, unchecked void *)' });
  export const { reverse, operation } = lib.functions({ reverse: 'list *reverse(const list *)', operation: 'static op operation(void)' });
  export const Block = lib.handle('block', { allocate: true, memory: true });
  export const variables = lib.variables({ count: 'mutable int count' });
  export const ok = status('int', { ok: 0 });
  export const named = {
    cases: cases('int', { 0: 'none' }), callback: callback('void (int)'), flags: haft.flags('int', { a: 1 }),
    union: haft.union({ i: 'int' }), text: haft.text(), array: haft.array('int'), view: haft.view(),
  };
  export const load = library;
  export const makers = { status, cases, callback, enumeration, struct, bytes, userData };
  export const { callable, flags, union, text, array, view, downcast, scope, unsafeAdopt, unsafeAdoptCapsule } = haft;
  export const described = [haft.declarationOf(Node), haft.layoutOf(lib, 'point')] as const;
  export const Twig = lib.handle('twig', { extends: Plain, methods: { copy: 'owned twig *copy(twig *)' } });
  export const { copy } = Twig.prototype;
  export function bind(path: string) {
    return class File extends library(path).handle('FILE', { methods: { tell: 'long ftell(FILE *)' } }) {};
  }
`;

/** Uses that binding through its declaration file alone. */
const consumer = `
  import { Database, Leaf, Plain, Statement, bind, functions, load, makers, operation, plain, reverse } from './published.js';
  const db = new Database(':memory:');
  typeOf(db.prepare('')).is<Statement>();
  typeOf(db.prepare('').database()).is<Database>();
  typeOf(Leaf.prototype.next()).is<Leaf>();
  typeOf(Leaf.open(db).data()).is<Uint8Array>();
  typeOf(functions.move({ x: 1 }, 'a', new Date(), new ArrayBuffer(1))).is<{ x: number }>();
  typeOf(new (bind(''))().tell()).is<number>();
  typeOf(reverse({ value: 1, next: null }).next?.next?.value).is<number | undefined>();
  typeOf(operation()(1)).is<number>();
  plain.same(new Plain(2));
  const types = { ok: makers.status('int', { ok: 0 }) };
  typeOf(load('x', { types }).functions({ f: 'ok f(out int *)' }).f()).is<number>();
  Leaf.open(plain); // error: type 'Database'
`;

/** Without `strictNullChecks`, an option that is left out must not pass for one that is given. */
const lenient = `${binding}
  import { struct, union } from 'haft';
  const lib = library('x', { types: {
    count: status('int', { ok: { min: 0 }, returns: true }), point: struct({ x: 'int' }), number: union({ i: 'int' }),
    failure: status('void *', { ok: null }),
  } });
  class Node extends lib.handle('node', { methods: { add: 'count add(node *, point, int unheard_of)', get: 'number get(node *)' } }) {}
  const db = new Database(':memory:');
  typeOf(db.changes()).is<number>();
  typeOf(db.prepare('').database()).is<Database>();
  typeOf(new Node().add({ x: 1 }, 2)).is<number>();
  typeOf(new Node().get()).is<{ i: number }>();
  typeOf(lib.functions({ f: 'failure f(out int *)' }).f()).is<number>();
  new Node().add({}, 2); // error: Property 'x' is missing
  new Node().add({ x: 1 }, '2'); // error: Argument of type 'string'
  new Node(1); // error: Expected 0 arguments
  db.view; // error: Property 'view' does not exist
  lib.functions({ f: 'int f(nit)' }); // error: unknown type 'nit'
`;

/** `classes` classes of `each` methods, no two alike, with a use of every one. */
function largeBinding(classes, each) {
  const shapes = [
    (own, _, n) => [`int f${n}(${own} *self, int a${n}, const char *s${n})`, "1, ''"],
    (own, next, n) => [`status f${n}(parent ${own} *, out owned ${next} **r${n}, int = ${n})`, ''],
    (own, _, n) => [
      `async double f${n}(${own} *, const void *p${n}, size_t = length(p${n}))`,
      'bytes',
    ],
    (own, _, n) => [
      `nullable const char *f${n}(struct ${own} *, unsigned long n${n}); /* ${n} */`,
      '1',
    ],
  ];
  const indices = (count) => Array.from({ length: count }, (_, index) => index);
  const declarations = indices(classes).map((index) => {
    const methods = indices(each).map((n) =>
      shapes[n % shapes.length](`c${index}`, `c${(index + 1) % classes}`, index * each + n),
    );
    return `
      export class C${index} extends lib.handle('c${index}', {
        new: 'owned c${index} *make(const char *)',
        methods: { ${methods.map(([prototype], n) => `m${n}: '${prototype}'`).join(',\n')} },
      }) {}
      { const it = new C${index}(''); ${methods.map(([, args], n) => `it.m${n}(${args});`).join(' ')} }`;
  });
  return `
    import { library, status } from 'haft';
    const bytes = new Uint8Array(1);
    const lib = library('x', { types: {
      status: status('int', { ok: 0 }),
      ${indices(classes)
        .map((index) => `c${index}: () => C${index}`)
        .join(', ')}
    } });
    ${declarations.join('\n')}
    typeOf(new C0('').m1()).is<C1>();
  `;
}

describe('static types: whole projects', () => {
  it('can fail: a wrong type, a missing error and another message are all caught', async () => {
    await assert.rejects(wrongType, /actual: number/);
    await assert.rejects(anyType, /actual: any/);
    await assert.rejects(missingError, /compiled/);
    await assert.rejects(otherMessage, /not assignable/);
    await assert.rejects(otherDisplay, /number/);
  });
  const wrongType = snippet('typeOf(1 + 1).is<string>();');
  const anyType = snippet("typeOf(JSON.parse('')).is<string>();");
  const missingError = snippet('const n: number = 1; // error: not assignable');
  const otherMessage = snippet("const n: number = ''; // error: possibly null");
  const otherDisplay = snippet('export const n = 1 + 1; // shows: string');

  for (const compiler of compilers) {
    it(`${compiler} publishes a binding, without the types of Node and with the strictest options`, async () => {
      const settings = {
        nodeTypes: false,
        options: { exactOptionalPropertyTypes: true, noUncheckedIndexedAccess: true },
      };
      const built = await compile(compiler, { 'published.ts': published }, settings);
      assert.deepEqual(built.diagnostics, []);
      const declaration = built.declarations['published.d.ts'];
      assert.doesNotMatch(declaration, /\bany\b|haft\/lib/);

      const files = { 'prelude.ts': prelude, 'published.d.ts': declaration, 'use.mts': consumer };
      const { diagnostics } = await compile(compiler, files, settings);
      assertErrors(diagnostics, 'use.mts', consumer);
      assert.deepEqual(
        diagnostics.filter(({ file }) => file !== 'use.mts'),
        [],
      );
    });

    it(`${compiler} infers the same types in a project that is not strict`, async () => {
      const files = { 'prelude.ts': prelude, 'lenient.ts': lenient };
      const options = { strict: false, skipLibCheck: true };
      const { diagnostics } = await compile(compiler, files, { nodeTypes: false, options });
      assertErrors(diagnostics, 'lenient.ts', lenient);
    });

    it(`${compiler} checks 400 functions in 20 classes within a budget of work`, async () => {
      const files = { 'prelude.ts': prelude, 'large.ts': largeBinding(20, 20) };
      const options = { skipLibCheck: true };
      const { diagnostics, instantiations } = await compile(compiler, files, {
        nodeTypes: false,
        options,
      });
      assert.deepEqual(diagnostics, []);
      assert.ok(instantiations < 800_000, `${instantiations} instantiations`);
    });

    it(`${compiler} does little for 100 functions that nothing calls, and to pass a library`, async () => {
      const prototypes = Array.from(
        { length: 100 },
        (_, n) => `f${n}: 'int f${n}(int a${n}, const void *p${n}, size_t n = length(p${n}))'`,
      );
      const source = `
        import { library, type Library } from 'haft';
        const lib = library('x');
        lib.functions({ ${prototypes.join()} });
        const passed: Library = lib;`;
      const settings = { nodeTypes: false, options: { skipLibCheck: true } };
      const { diagnostics, instantiations } = await compile(compiler, { 'f.ts': source }, settings);
      assert.deepEqual(diagnostics, []);
      assert.ok(instantiations < 40_000, `${instantiations} instantiations`);
    });

    it(`${compiler} does not work out the signatures of methods that nothing calls`, async () => {
      const unused = largeBinding(20, 20).replace(/^ *\{ const it = .*$/gm, '');
      const settings = { nodeTypes: false, options: { skipLibCheck: true } };
      const { diagnostics, instantiations } = await compile(
        compiler,
        { 'prelude.ts': prelude, 'unused.ts': unused },
        settings,
      );
      assert.deepEqual(diagnostics, []);
      assert.ok(instantiations < 500_000, `${instantiations} instantiations`);
    });
  }
});
