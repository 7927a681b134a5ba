const { snippet } = require('./snippets');
const binding = require('./sqlite-binding');

const sqlite = (body) =>
  snippet(`
    import { Database, Statement, sqlite, version } from './sqlite.js';
    declare const db: Database;
    declare const query: Statement;
    ${body}
  `);

describe('static types: a binding', () => {
  it('compiles with classes that name each other', snippet(binding, 'sqlite.ts'));

  it(
    'infers the constructor, the methods and the functions',
    sqlite(`
    using opened = new Database(':memory:');
    typeOf(opened).is<Database>();
    typeOf(opened.prepare('select 1')).is<Statement>();
    typeOf(query.database()).is<Database>();
    typeOf(query.step()).is<boolean>();
    typeOf(query.closed).is<boolean>();
    typeOf(version()).is<string>();
    typeOf(null! as ConstructorParameters<typeof Database>).is<[string]>();
    async function later() { await using other = new Database(''); }
  `),
  );

  it(
    'shows types without aliases',
    sqlite(`
    export const a = db.changes; // shows: () => number
    export const b = db.prepare; // shows: (sql: string) => Statement
    export const c = query.columnName; // shows: (column: number) => string | null
    export const d = db.onUpdate; // shows: (args_0: ((op: number, db: string, table: string, row: bigint) => void) | null) => void
  `),
  );

  it(
    'names a wrong argument',
    sqlite(`
    db.exec(42); // error: Argument of type 'number' is not assignable to parameter of type 'string'.
    query.number('0'); // error: Argument of type 'string' is not assignable to parameter of type 'number'.
    query.number(0n); // error: Argument of type 'bigint' is not assignable to parameter of type 'number'.
    db.exec(null); // error: Argument of type 'null' is not assignable to parameter of type 'string'.
    new Database(1); // error: Argument of type 'number' is not assignable to parameter of type 'string'.
  `),
  );

  it(
    'counts arguments without the receiver, out and fixed parameters',
    sqlite(`
    db.prepare(); // error: Expected 1 arguments, but got 0.
    db.prepare('select 1', -1); // error: Expected 1 arguments, but got 2.
    new Database(); // error: Expected 1 arguments, but got 0.
  `),
  );

  it(
    'names a handle of another class',
    sqlite(`
    const { busy } = sqlite.functions({ busy: 'int sqlite3_stmt_busy(sqlite3_stmt *)' });
    busy(query);
    busy(db); // error: Type 'Database' is missing the following properties from type 'Statement'
    busy({}); // error: type 'Statement'
  `),
  );

  it(
    'insists on a null check',
    sqlite(`
    query.columnName(0)?.length;
    query.columnName(0).length; // error: Object is possibly 'null'.
    const name: string = query.columnName(0); // error: Type 'string | null' is not assignable to type 'string'.
  `),
  );

  it(
    'knows which members exist',
    sqlite(`
    db.prepair('select 1'); // error: Did you mean 'prepare'?
    Database.changes(); // error: Property 'changes' does not exist on type 'typeof Database'.
    db.closed = true; // error: Cannot assign to 'closed' because it is a read-only property.
  `),
  );

  it(
    'narrows with is',
    sqlite(`
    declare const value: unknown;
    if (Statement.is(value)) typeOf(value).is<Statement>();
    declare const either: Database | Statement;
    if (Database.is(either)) typeOf(either).is<Database>();
    else typeOf(either).is<Statement>();
  `),
  );

  it(
    'types the parameters of a callback from its prototype',
    sqlite(`
    db.onUpdate((op, database, table, row) => {
      typeOf([op, database, table, row] as const).is<readonly [number, string, string, bigint]>();
    });
    db.onUpdate(null);
    db.onUpdate((op: string) => {}); // error: Type 'number' is not assignable to type 'string'.
  `),
  );

  it(
    'types callbacks and arrays that mention classes declared later',
    snippet(`
    import { array, callback, library } from 'haft';
    const lib = library('x', { types: {
      context: () => Context, value: () => Value, db: () => Db,
      values: array('value *'),
      fn: callback('void (context *, int = length(argv), value **argv)'),
      pick: callback('int (db *)', { onError: 1 }),
    } });
    class Db extends lib.handle('db', {
      new: 'owned db *db_new(kept pick, nullable context *)',
      methods: { define: 'void define(db *, kept fn)', all: 'borrowed values all(db *)' },
    }) {
      sum() { this.define((context, values) => context.result(values[0].number())); }
    }
    class Context extends lib.handle('context', { methods: { result: 'void result(context *, double)' } }) {}
    class Value extends lib.handle('value', { methods: { number: 'double number(value *)' } }) {}
    const db = new Db((other) => (typeOf(other).is<Db>(), 0), null);
    typeOf(db.define).is<(fn: (context: Context, values: Value[]) => void) => void>();
    typeOf(db.all()).is<Value[]>();
    new Db(() => {}, null); // error: Type 'void' is not assignable to type 'number'.
    new Db(async () => 0, null); // error: Type 'Promise<number>' is not assignable to type 'number'.
  `),
  );

  it(
    'lets a class give its parameters names',
    snippet(`
    import { library } from 'haft';
    class File extends library('c').handle('FILE', {
      methods: { seek: 'int fseek(FILE *, long, int)', put: 'int fputc(int, FILE *)' },
    }) {
      declare seek: (offset: number, whence: 0 | 1 | 2) => number;
      declare put: (text: string) => number; // error: Property 'put' in type 'File' is not assignable
    }
    export const seek = File.prototype.seek; // shows: (offset: number, whence: 0 | 1 | 2) => number
  `),
  );

  it(
    'refuses reserved names and unknown keys',
    snippet(`
    import { library } from 'haft';
    const lib = library('c');
    lib.handle('T', { methods: { close: 'int f(T *)' } }); // error: 'close' is reserved on every handle class
    lib.handle('T', { methods: { is: 'int f(T *)' } }); // error: 'is' is reserved
    lib.handle('T', { methods: { constructor: 'int f(T *)' } }); // error: 'constructor' is reserved
    lib.handle('T', { fields: { closed: 'int' } }); // error: 'closed' is reserved
    lib.handle('T', { method: { f: 'int f(T *)' } }); // error: Did you mean to write 'methods'?
    lib.handle('T', { methods: { f: 1 } }); // error: Type 'number' is not assignable to type 'string'.
    lib.handle('T', { extends: Map }); // error: type 'HandleClass
    library('c', { type: {} }); // error: Did you mean to write 'types'?
    library('c', { types: { n: 1 } }); // error: is not assignable to type 'string | object'.
  `),
  );

  it(
    'reads prototypes that are put together from constants',
    snippet(`
    import { library } from 'haft';
    const prototype = 'double cos(double)';
    const shared = { sin: 'double sin(double)' } as const;
    const m = library('m').functions({ ...shared, cos: prototype, later: \`async \${prototype}\` });
    typeOf(m.sin).is<(x: number) => number>();
    typeOf(m.later).is<(x: number) => Promise<number>>();
  `),
  );
});

describe('static types: declarations that are not literals', () => {
  const loose = (body) =>
    snippet(`
      import { callback, library, status, struct, type Library } from 'haft';
      type Loose = (...args: unknown[]) => unknown;
      declare const text: string;
      declare const table: Record<string, string>;
      ${body}
    `);

  it(
    'gives a loose function, and leaves its neighbours exact',
    loose(`
    const c = library('c').functions({ a: text, b: \`int \${text}(int)\`, abs: 'int abs(int)' });
    typeOf(c.a).is<Loose>();
    typeOf(c.b).is<Loose>();
    typeOf(c.abs).is<(n: number) => number>();
    typeOf(library('c').functions(table).anything).is<Loose>();
  `),
  );

  it(
    'gives a loose constructor, method and field',
    loose(`
    class Thing extends library('c').handle('T', { new: text, close: text, methods: { f: text }, fields: { n: text } }) {}
    const thing = new Thing(1, 'two');
    typeOf(thing.f).is<Loose>();
    typeOf(Thing.f).is<Loose>();
    typeOf(thing.n).is<unknown>();
    typeOf(thing.closed).is<boolean>();
  `),
  );

  it(
    'takes a whole table of methods, or a C name, that is not known',
    loose(`
    class Thing extends library('c').handle('T', { methods: table }) {}
    typeOf(Thing.prototype.anything).is<Loose>();
    typeOf(Thing.prototype.close).is<() => void>();
    class Other extends library('c').handle(text, { methods: { f: 'int f(T *)' } }) {}
    typeOf(Other.prototype.f).is<Loose>();
  `),
  );

  it(
    'gives unknown for a name whose meaning is not known',
    loose(`
    const lib = library('c', { types: { alias: text, loop: 'loop', fn: callback(text), point: struct({ x: text, y: 'int' }) } });
    const c = lib.functions({ a: 'alias a(alias, int)', b: 'loop b(loop *)', c: 'point c(fn)', d: 'alias d(out int *)' });
    const wrong = lib.functions({ b: 'loop b(missing *)', e: 'nonsense' }); // error: is not assignable
    typeOf(c.a).is<(a: unknown, b: number) => unknown>();
    typeOf(c.b).is<(a: unknown) => unknown>();
    typeOf(c.c((n: number) => n)).is<{ x: unknown; y: number }>();
    typeOf(c.d()).is<unknown>();
    typeOf(wrong.b).is<(a: unknown) => unknown>();
    typeOf(wrong.e).is<Loose>();
    const { frexp } = library('c', { types: table }).functions({ frexp: 'double frexp(double, out int *)' });
    typeOf(frexp(1)).is<[number, number]>();
  `),
  );

  it(
    'lets any library pass as a Library',
    loose(`
    const any: Library = library('c', { types: { status: status('int', { ok: 0 }) } });
    typeOf(any.functions({ abs: 'int abs(int)' }).abs(1)).is<number>();
  `),
  );
});
