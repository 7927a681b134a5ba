// The mistakes that the compiler reports. The checker must refuse each of them too, and what the
// checker accepts must compile. agreement.test.js holds the two to that for good prototypes.

const assert = require('node:assert/strict');
const fc = require('fast-check');
const haft = require('haft');
const { snippet } = require('../types/snippets');
const { assertRefused, libraryWith } = require('./refusals');
const { functions } = require('./table');
const { planOf, typeScriptLibrary } = require('./vocabulary');

/** Its text is compiled as TypeScript too. A wrong one is refused only where it is used. */
const moreTypes = () => ({
  docPtr: 'doc *',
  complaint: haft.status('void *', { ok: null }),
  typo: haft.callback('void (nit)'),
  unclosed: haft.callback('void (int'),
  loose: haft.callback('void (void *data, int n)'),
  misspelt: haft.struct({ x: 'int', y: 'itn' }),
  buffer: haft.struct({ data: 'const double *', size: 'size_t' }),
});
const moreTypesText = /\(\{([^]*)\}\)$/.exec(moreTypes.toString())[1];

/** For each place: how to declare a text there, and rows of the text and what each of the two says. */
const places = {
  functions: [
    (lib, text) => lib.functions({ f: text }),
    [
      ['size_t strlen(const chr *s)', "unknown type 'chr'"],
      ['stauts abs(int)', "unknown type 'stauts'"],
      ['int abs(struct Db *)', "unknown type 'Db'"],
      ['int abs(Db *status)', "unknown type 'Db'"],
      ['int abs(docPtr)', "unknown type 'doc'"],
      ['int abs(nit = 1)', "unknown type 'nit'"],
      ['int abs(constructor)', "unknown type 'constructor'"],
      ['int abs(\n\tint a, // first\n\tnit b)', "unknown type 'nit'"],
      ['int abs(int, ... nit)', "unknown type 'nit'"],
      ['long double abs(int)', "'long double' is not a supported type"],
      ['int abs(long double)', "'long double' is not a supported type"],
      ['int abs(int, const chr)', "unknown type 'chr'"],
      ['int abs(nit n = default(1));', "unknown type 'nit'"],
      ['int abs(nulable db *)', "unknown word 'nulable'"],
      ['int abs(nulable const char * = NULL)', "unknown word 'nulable'"],
      ['SQLITE_API int abs(int)', "unknown word 'SQLITE_API'"],
      ['int ZEXPORT abs(int)', "unknown word 'ZEXPORT'"],
      ['int abs(unsigned lon n)', "expected ',' or ')'", "unknown word 'lon'"],
      [
        'int abs(const unsigned chr *p, int = length(p))',
        "expected ',' or ')'",
        "unknown word 'chr'",
      ],

      ['db *abs(void)', 'say who owns the result'],
      ['nullable dbPtr abs(void)', 'say who owns the result'],
      ['opened abs(void)', 'say who owns the result'],
      ['fd abs(void)', 'say who owns the result'],
      ['stmts abs(db *)', 'say who owns the result'],
      ['op abs(void)', 'say who owns the result'],
      ['status abs(out db **made)', "say who owns 'made'"],
      ['status abs(inout db **old)', "say who owns 'old'"],

      ['int abs(void *p, size_t n)', 'tied to nothing'],
      ['int abs(const void *p, const void *q, size_t = length(p))', 'tied to nothing'],
      ['int abs(const Bytef *)', 'tied to nothing'],
      ['int abs(void *p, void *pp, size_t = length(pp))', 'tied to nothing'],
      ['int abs(uint8_t p[])', 'tied to nothing'],
      ['int abs(in int p[])', 'tied to nothing'],
      ['int abs(format *)', 'tied to nothing'],
      ['int abs(charp)', "if it is a string that C only reads, say 'const'", 'const for a string'],
      ['int abs(int *p)', 'for one value'],
      ['int abs(const void *p[], int = length(p))', 'tied to nothing'],
      ['int abs(int **)', "say 'out' if C writes it", 'say out if C writes it'],
      ['int abs(out char *)', 'needs a size in brackets'],
      ['int abs(out int p[])', 'needs a size in brackets'],
      ['void *abs(void)', 'cannot tell how long the result is'],
      ['int abs(out owned uint8_t **data)', "cannot tell how long 'data' is"],

      ['int abs(int', "expected ',' or ')'", "a '(' is not closed"],
      ['int abs(int))', 'expected the end', "a ')' closes nothing"],
      ['int abs int)', "unknown word 'abs'", "a ')' closes nothing"],
      ['int abs(void *p, int = length(p)', "expected ',' or ')'", "a '(' is not closed"],
      ['int abs(int /* ) */', "expected ',' or ')'", "a '(' is not closed"],
      ['int abs(int a[2)', "expected '*' or ']'", "a '[' is not closed"],
      ['int abs(int a])', "found ']'", "a ']' closes nothing"],
      ['int abs', "expected '('", 'needs its parameters in brackets'],

      ['int abs(typo)', "unknown type 'nit'", "in the type of 'typo', unknown type 'nit'"],
      ['int abs(unclosed)', "expected ',' or ')'", "a '(' is not closed"],
      ['int abs(loose)', "cannot tell how long 'data' is"],
      ['int abs(const misspelt *)', "unknown type 'itn'", "in the member 'y', unknown type 'itn'"],
      ['int abs(buffer)', 'tied to nothing', "cannot tell how long 'data' is"],
    ],
  ],
  methods: [
    (lib, text) => lib.handle('own', { methods: { f: text } }),
    [
      ['int abs(own *, onw *)', "unknown type 'onw'"],
      ['own *abs(own *)', 'say who owns the result'],
      ['int abs(own *, void *p)', 'tied to nothing'],
    ],
  ],
  constructors: [
    (lib, text) => lib.handle('own', { new: text }),
    [['own *malloc(size_t)', 'say who owns the result']],
  ],
  destructors: [
    (lib, text) => lib.handle('own', { close: text }),
    [
      ['void free(onw *)', "unknown type 'onw'"],
      ['void free(own *', "expected ',' or ')'", "a '(' is not closed"],
    ],
  ],
  references: [
    (lib, text) => lib.handle('own', { close: 'void free(own *)', ref: text }),
    [['nit abs(own *)', "unknown type 'nit'"]],
  ],
  checks: [
    (lib, text) => lib.handle('own', { check: text }),
    [['stauts abs(own *)', "unknown type 'stauts'"]],
  ],
  fields: [
    (lib, text) => lib.handle('own', { fields: { f: text } }),
    [
      ['nit', "unknown type 'nit'"],
      ['own *', 'say who owns'],
      ['const void *', 'cannot tell how long'],
      ['kept uint8_t *', 'tied to nothing', 'cannot tell how long'],
      ['int[3', "expected '*' or ']'", "a '[' is not closed"],
    ],
  ],
  variables: [
    (lib, text) => lib.variables({ f: text }),
    [
      ['nit opterr', "unknown type 'nit'"],
      ['db *stdin', 'say who owns'],
      ['mutable db *stdin', 'say who owns'],
    ],
  ],
};

/** What comes close to a mistake and is none, by place. */
const nearMisses = {
  functions: [
    'int abs(undeclared * = NULL, docPtr = NULL, undeclared (*)(nit) = NULL, void (*f)(int a[) = NULL)',
    'ignored undeclared *abs(out ignored docPtr *)',
    'complaint abs(void)',
    'void abs(out complaint *, out ignored db **)',
    'int abs(void *p, int = length ( p ), const char *, in char *, in uint8_t *, inout char *)',
    'int abs(typo = NULL, const misspelt * = NULL)',
    'int abs(const char * = ")", const char * = "[") /* ( */',
    'owned\u2003db *abs(void *p\u2003, int = length(p))',
    'int abs( // a line that a CR ends\r int)',
    '[[gnu::mark[1]]] int abs(int)',
    '__attribute  ((cold)) int abs(int)',
    'optional int get_alignas(void)',
  ],
  methods: ['borrowed own *abs(own *)'],
  references: ['own *abs(own *)', 'undeclared *abs(own *)'],
  fields: ['ignored undeclared *', 'ignored void (*)(nit)', 'mutable own *', 'int *', 'int : 3'],
  variables: ['static db *stdin', 'mutable unchecked void *optarg'],
};

/** The call that `declare` makes, as TypeScript. */
const callOf = (declare, text) =>
  declare
    .toString()
    .replace(/^.*?=>\s*/, '')
    .replace('text', () => JSON.stringify(text));

const compiled = (lines) => snippet(`${typeScriptLibrary(moreTypesText)}\n${lines.join('\n')}`);

describe('the table of mistakes', () => {
  for (const [place, [declare, rows]] of Object.entries(places)) {
    const accepted = nearMisses[place] ?? [];

    it(`${place}: the checker`, () => {
      for (const [text, problem] of rows) {
        assertRefused(() => declare(libraryWith(moreTypes()), text), problem);
      }
      for (const text of accepted) declare(libraryWith(moreTypes()), text);
    });

    it(
      `${place}: the compiler`,
      compiled([
        ...rows.map(
          ([text, problem, said = problem]) => `${callOf(declare, text)}; // error: ${said}`,
        ),
        ...accepted.map((text) => `${callOf(declare, text)};`),
      ]),
    );
  }
});

describe('damaged prototypes that the checker accepts', () => {
  const wanted = Number(process.env.HAFT_PROTOTYPE_RUNS ?? 200);
  const good = Object.values(functions).flatMap((rows) => rows.map(([prototype]) => prototype));
  const scraps = '( ) [ ] * , = ; " /* */ // ... : 0 \n \r \u2003 out key const nit'.split(' ');
  const damaged = fc
    .tuple(fc.constantFrom(...good), fc.nat(), fc.nat(6), fc.constantFrom('', ' ', ...scraps))
    .map(([text, at, cut, scrap]) => {
      const place = at % text.length;
      return text.slice(0, place) + scrap + text.slice(place + cut);
    });
  const isAccepted = (text) => {
    try {
      return Boolean(planOf(text));
    } catch {
      return false;
    }
  };
  const texts = fc.sample(damaged.filter(isAccepted), { seed: 1, numRuns: wanted });

  it('are not merely the good ones', () => {
    assert.ok(new Set(texts.filter((text) => !good.includes(text))).size > wanted / 2);
  });

  it('compile', compiled(texts.map((text) => `${callOf(places.functions[0], text)};`)));
});

describe('declarations that the compiler cannot judge', () => {
  it(
    'compile, if the names are not all known',
    snippet(`
      import { library, type HandleClass, type Library, type NamedType } from 'haft';
      declare const text: string, table: Record<string, string>, either: boolean;
      declare const loose: Library, parent: HandleClass, named: NamedType, thing: object, anything: any;
      const lib = library('x');
      loose.functions({ f: 'doc *f(size)' });
      loose.functions({ f: 'doc *f(size' }); // error: a '(' is not closed
      library('x', { types: table }).functions({ f: 'doc *f(size)' });
      library('x', { types: anything }).functions({ f: 'doc *f(size)' });
      library('x', { types: { text, named, thing, anything } }).functions({ f: 'named f(text *, out thing *, out anything *)' });
      library('x', { types: { ...(either && { size: 'int' as const }) } }).functions({ f: 'size f(size)' });
      declare const types: { a: 'int' } | { b: 'int' };
      library('x', { types }).functions({ f: 'a f(void)' });
      library('x', { types: { unit: either ? 'char' : 'uint8_t' } }).functions({ f: 'void f(const unit *)' });
      lib.functions({ f: either ? 'int f(int)' : 'int f(HANDLE)' });
      lib.handle(text, { methods: { f: 'int f(doc *)' } });
      lib.handle('leaf', { extends: parent, methods: { f: 'int f(leaf *, node *)' } });
      lib.handle('leaf', { extends: anything, methods: { f: 'int f(leaf *, node *)' } });
      class Unnamed extends lib.handle(text, {}) {}
      lib.handle('leaf', { extends: Unnamed, methods: { f: 'int f(leaf *, node *)' } });
      lib.handle('stream', { fields: { data: 'kept void *', size: text } });
    `),
  );

  it(
    'compile, if a spread may have hidden a name',
    snippet(`
      import { library, type Library } from 'haft';
      declare const table: Record<string, string>;
      const before = library('x', { types: { ...table, id: 'int', doc: () => Doc } });
      const after = library('x', { free: 'void free(void *)', types: { id: 'int', ...table } });
      typeOf(before.functions({ f: 'id f(size)' }).f).is<(args_0: unknown) => number>();
      after.variables({ v: 'size v' });
      class Doc extends before.handle('doc', {
        new: 'owned doc *f(size)', close: 'void f(doc *, size = 0)', methods: { f: 'size f(doc *)' }, fields: { n: 'size' },
      }) {}
      const types = { ...table, id: 'int' } as const;
      library('x', { types }).functions({ f: 'id f(size)' });
      const options = { types };
      library('x', options).functions({ f: 'id f(size)' });
      library<typeof types>('x', options).functions({ f: 'id f(size)' });
      let named: Library<{ readonly id: 'int' }> = after;
      named.functions({ f: 'id f(size)' });
      let whole = library('x', { types: { id: 'int' } });
      whole.functions({ f: 'id f(size)' }); // error: unknown type 'size'
      named = whole;
      whole = after;
      whole = named;
      before.functions({ f: 'doc *f(void)' }); // error: say who owns the result
      after.functions({ f: 'void f(void *buf)' }); // error: tied to nothing
    `),
  );

  it(
    'compile, wherever else the type of the options may lack a name',
    snippet(`
      import { library, type Library } from 'haft';
      declare const table: Record<string, string>, more: Record<string, unknown>, either: boolean;
      declare const given: { id: 'int' } | undefined, anything: any, thing: object;
      const filledLater = {};
      const f = 'int f(size)';
      library('x', { types: either ? { id: 'int' } : { ...table, id: 'int' } }).functions({ f });
      library('x', { types: either ? {} : { ...table } }).functions({ f });
      library('x', { types: given ?? { ...table, id: 'int' } }).functions({ f });
      library('x', { types: { ...(either && table) } }).functions({ f });
      library('x', { types: filledLater }).functions({ f });
      library('x', { types: { id: 'int' }, ...more }).functions({ f });
      library('x', { lazy: true, ...more }).functions({ f });
      library('x', either ? { types: { id: 'int' } } : { types: { ...table, id: 'int' }, lazy: true }).functions({ f });
      library('x', anything).functions({ f });
      library('x', thing).functions({ f });
      library('x').functions({ f }); // error: unknown type 'size'
      library('x', { types: { id: 'int' }, constants: table, lazy: either }).functions({ f }); // error: unknown type 'size'

      const chosen = library('x', { types: either ? { id: 'int' } : { id: 'short' } });
      typeOf(chosen.functions({ f: 'id f(void)' }).f()).is<number>();

      const types = { id: 'int', doc: () => Doc } as const;
      const vouched: Library<typeof types, true> = library('x', { types });
      class Doc extends vouched.handle('doc', { methods: { id: 'id f(doc *)' } }) {}
      typeOf(Doc.prototype.id()).is<number>();
      vouched.functions({ f }); // error: unknown type 'size'
    `),
  );

  it(
    'compile in generic code',
    snippet(`
      import { library, type HandleClass, type Library } from 'haft';
      const lib = library('x');
      function table<const Texts extends Record<string, string>>(texts: Texts) {
        lib.variables(texts);
        return lib.functions(texts);
      }
      function name<Name extends string>(name: Name) {
        lib.handle('own', { new: \`owned own *\${name}(void)\`, close: name, ref: name, methods: { f: name }, fields: { n: name } });
        lib.handle(name, { methods: { f: 'int f(doc *)' } });
        return lib.functions({ f: \`int \${name}(int)\` });
      }
      function types<Types>(given: Library<Types>) {
        given.handle('own', { new: 'owned own *f(size)', methods: { f: 'int f(own *, size)' }, fields: { n: 'size' } });
        given.functions({ f: 'int f(size)' });
      }
      function load<Types extends Record<string, string>, Options extends { types?: Types }>(types: Types, options: Options) {
        library('x', { types }).functions({ f: 'int f(size)' });
        library('x', { types: { ...types, id: 'int' } }).functions({ f: 'int f(size)' });
        library('x', options).functions({ f: 'int f(size)' });
        return library('x', { ...options, types });
      }
      function parent<Parent extends HandleClass>(parent: Parent) {
        lib.handle('leaf', { extends: parent, methods: { f: 'int f(leaf *, node *)' } });
      }
      typeOf(table({ abs: 'int abs(int)' }).abs(1)).is<number>();
      typeOf(name('abs').f(1)).is<number>();
    `),
  );
});
