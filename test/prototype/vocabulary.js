// The named types that the prototypes of these tests use, for the checker and for the compiler.

const { checkPrototype } = require('../../build/modules/prototype/check');
const named = require('../../build/modules/prototype/named');
const { Namespace } = require('../../build/modules/prototype/namespace');

/** Its text is compiled as TypeScript too, so that there is only one copy. */
const options = (haft, classes) => ({
  constants: { KEY: 32, A: 1, B: 2, HALF: 0.5, NAME: 'name' },
  types: {
    db: classes.db,
    stmt: classes.stmt,
    fd: classes.fd,
    stream: classes.stream,
    uLong: 'unsigned long',
    uLongf: 'uLong',
    Bytef: 'unsigned char',
    voidpc: 'const void *',
    charp: 'char *',
    xmlChar: 'utf8',
    dbPtr: 'struct db *',
    status: haft.status('int', { ok: 0 }),
    count: haft.status('ssize_t', { ok: { min: 0 }, returns: true }),
    opened: haft.status('db *'),
    failure: haft.status('point *', { ok: null, free: 'void release(void *)' }),
    stepped: haft.cases('int', { 100: true, 101: false }),
    format: haft.enumeration('int', { rgb: 0, grey: 1 }),
    mode: haft.flags('unsigned', { read: 1, write: 2 }),
    point: haft.struct({ x: 'double', y: 'int64_t', pad: 'ignored int' }),
    number: haft.union({ i: 'int', f: 'float' }),
    blob: haft.bytes({ length: 4 }),
    label: haft.text(),
    pixels: haft.view({ length: 4 }),
    lasting: haft.view({ length: 4, lasting: true }),
    doubles: haft.array('double', { length: 4 }),
    octets: haft.array('uint8_t', { length: 4 }),
    points: haft.array('point', { length: 4 }),
    names: haft.array('nullable char *', { length: 4 }),
    stmts: haft.array('stmt *'),
    op: haft.callable('int (int)'),
    data: haft.userData(),
    hook: haft.callback('void (void * = context, int)'),
  },
});

/** What the names in the expected signatures stand for. */
const aliases = `
  type Integer = number | bigint;
  type Memory = ArrayBufferView | ArrayBuffer | SharedArrayBuffer;
  type Format = 'rgb' | 'grey' | number;
  type Mode = ('read' | 'write' | number)[];
  type ModeIn = readonly ('read' | 'write' | number)[] | number;
  type Point = { x: number; y: bigint };
  type PointIn = { x: number; y: number | bigint };
  type Number = { i: number; f: number };
  type NumberIn = { i: number; f?: number | undefined } | { i?: number | undefined; f: number };
  type Op = Fn<[number], number> & { readonly '~haft': { readonly '(callable)': true } };
  type Fn<Arguments extends unknown[], Result> = (...args: Arguments) => Result;
`;

/** TypeScript that declares `lib` with these types and `extra`, the classes and the aliases. */
function typeScriptLibrary(extra = '') {
  const types = /^[^]*?types: \{([^]*)\},\s*\}\)$/.exec(options.toString())[1];
  const withClasses = types.replace(
    /classes\.(\w)(\w+)/g,
    (_, first, rest) => `() => ${first.toUpperCase()}${rest}`,
  );
  return `
    import * as haft from 'haft';
    const lib = haft.library('x', { types: { ${withClasses} cursor: () => Cursor, block: () => Block, ${extra} } });
    class Db extends lib.handle('db', {}) {}
    class Stmt extends lib.handle('stmt', {}) {}
    class Fd extends lib.handle('fd', { typedef: 'int' }) {}
    class Stream extends lib.handle('stream', { allocate: true, fields: { n: 'int' } }) {}
    class Cursor extends lib.handle('cursor', { typedef: 'point' }) {}
    class Block extends lib.handle('block', { allocate: true, memory: true }) {}
    ${aliases}
  `;
}

/** The checker's plan for a function. No class is looked at, so an entry that is never called will do. */
function planOf(text, extraTypes = {}) {
  const entry = () => {};
  const { types, constants } = options(named, { db: entry, stmt: entry, fd: entry, stream: entry });
  const namespace = new Namespace({
    types: new Map(Object.entries({ ...types, cursor: entry, block: entry, ...extraTypes })),
    constants: new Map(Object.entries(constants)),
  });
  return checkPrototype({ label: 'f', text }, namespace, 'function');
}

module.exports = { options, planOf, typeScriptLibrary };
