'use strict';
// The public surface. What is listed here is kept for good, so a change to a list needs thought.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const haft = require('haft');
const manifest = require('haft/package.json');
// TypeScript 7 has no API for this.
const ts = require('typescript-5.9');
const { WORDS } = require('../build/modules/prototype/syntax');
const { filesUnder, fromRoot } = require('../scripts/lib/project');
const { runNode } = require('./support/child');

const ENTRY_POINTS = {
  '.': {
    values: `library scope downcast declarationOf layoutOf liveHandles exclusive idle watchDescriptor
      crossing
      status cases enumeration flags struct union bytes text array view callback callable userData
      unsafeAddress unsafeDisown unsafeAdopt unsafeCapsule unsafeAdoptCapsule
      typeclass method factory where collectionOf createInstance addMethodSyntax
      methodsOf instancesOf instanceFor`,
    types: `Library Handle HandleClass DeclaredClass DeclaredHandle NamedType Linked ParameterNames
      HaftError HaftErrorCode ClassDeclaration StructLayout Use DescriptorWatcher Crossing
      A B X Y Z Of Containers GenericDispatcher
      Typeclass Instance Supports Method Factory Dispatcher PairDispatcher MethodSyntax
      Collection Guarded Computed ElementOf TypeFunction InstanceDescription MethodDescription`,
  },
  './standard': {
    values: 'Show Equal Hash Order Semigroup Monoid Functor Foldable contramap fromFields',
    types: `ShowInstances EqualInstances HashInstances OrderInstances SemigroupInstances
      MonoidInstances FunctorInstances FoldableInstances`,
  },
  './laws': { values: 'checkLaws assertLaws', types: 'Violation' },
};

const SPEC_KEYS = `new close methods ref size check extends discriminator when typedef invalid fields
  allocate memory embeds table requires`;

/** The keys of what each function takes or gives, by a type expression over the package. */
const KEYS = {
  'Argument<typeof haft.library, 1>':
    'types constants free init global lazy shipped symbols thread',
  "Argument<haft.Library['handle'], 1>": SPEC_KEYS,
  'Argument<typeof haft.status, 1>': 'ok message returns code free',
  "Exclude<Argument<typeof haft.status, 1>['ok'], Primitive | readonly unknown[]>":
    'min max when unless',
  'Argument<typeof haft.cases, 2>': 'message code',
  'Argument<typeof haft.struct, 1>': 'packed aligned init free',
  'Argument<typeof haft.union, 1>': 'packed aligned free tag when',
  'Argument<typeof haft.bytes, 0>': 'length free',
  'Argument<typeof haft.text, 0>': 'length free',
  'Argument<typeof haft.array, 1>': 'length free',
  'Argument<typeof haft.view, 0>': 'length lasting',
  'Argument<typeof haft.callback, 1>': 'onError jumps keepAlive',
  'Argument<typeof haft.unsafeAdopt, 2>': 'ownership parent',
  'Argument<typeof haft.typeclass, 2>': 'parameters extends base defaults laws fromFields',
  'Argument<typeof laws.checkLaws, 3>': 'same async runs seed',
  'haft.ClassDeclaration': 'cName extends new close methods statics fields',
  'Pick<haft.DescriptorWatcher, keyof haft.DescriptorWatcher & string>':
    'events closed close ref unref',
  'haft.StructLayout': 'size alignment offsets',
  'haft.MethodDescription': 'name kind typeclass hasDefault',
  'haft.InstanceDescription': 'key label',
  'laws.Violation': 'typeclass law counterexample seed cause',
  'Omit<haft.HaftError, keyof Error>':
    'code function status errno outputs typeclass method type instances candidates',
};

const REFERENCE = ['api', 'grammar', 'structs', 'callbacks', 'typeclasses', 'own-c'].map(
  (page) => `docs/${page}.md`,
);

const read = (file) => fs.readFileSync(fromRoot(file), 'utf8');
const split = (names) => names.split(/\s+/);
const found = (text, pattern) => [...new Set(text.match(pattern))];
const assertSame = (actual, names) => assert.deepEqual([...actual].sort(), split(names).sort());
const ownNames = (object) =>
  Reflect.ownKeys(object).map((key) => key.description?.replace(/^(nodejs|Symbol)\./, '@') ?? key);

/** Asserts that each name stands in some code of these pages. */
function assertDocumented(names, pages) {
  const code = found(pages.map(read).join('\n'), /```[^]*?```|`[^`]+`/g).join(' ');
  const words = new Set(code.match(/[\w-]+/g));
  assert.deepEqual(
    names.filter((name) => !words.has(name)),
    [],
  );
}

/** What the compiler sees exported from an entry point. */
function declaredExports(entry) {
  const file = fromRoot(manifest.exports[entry].replace(/\.js$/, '.d.ts'));
  const options = { module: ts.ModuleKind.Node20, noLib: true, types: [] };
  const program = ts.createProgram([file], options);
  const checker = program.getTypeChecker();
  const symbols = checker.getExportsOfModule(
    checker.getSymbolAtLocation(program.getSourceFile(file)),
  );
  return symbols.map((symbol) => {
    const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    return {
      name: symbol.name,
      isValue: Boolean(target.flags & ts.SymbolFlags.Value),
      comment: ts.displayPartsToString(target.getDocumentationComment(checker)),
    };
  });
}

/** The keys that the compiler sees in each of these types, or in any member of one that is a union. */
function declaredKeys(types) {
  const file = fromRoot('lib', 'keys.ts').replaceAll('\\', '/');
  const source = `
    import * as haft from './index';
    import * as laws from './laws';
    type Primitive = string | number | bigint | boolean | undefined;
    type Argument<F extends (...args: never) => unknown, N extends number> = NonNullable<Parameters<F>[N]>;
    type Keys<T> = T extends unknown ? keyof T : never;
    type All = [${types.map((type) => `Keys<${type}>`).join(', ')}];`;
  const options = { module: ts.ModuleKind.Node20, lib: ['lib.es5.d.ts'], types: [], strict: true };
  const host = ts.createCompilerHost(options);
  const { readFile } = host;
  host.readFile = (name) => (name === file ? source : readFile(name));
  const program = ts.createProgram([file], options, host);
  const checker = program.getTypeChecker();
  const all = checker.getTypeAtLocation(program.getSourceFile(file).statements.at(-1));
  return checker
    .getTypeArguments(all)
    .map((keys) => (keys.types ?? [keys]).map(({ value }) => value));
}

describe('the public surface', () => {
  it('has these entry points and this command', () => {
    assertSame(Object.keys(manifest.exports), '. ./standard ./laws ./package.json');
    assertSame(Object.keys(manifest.bin), 'haft');
  });

  for (const [entry, { values, types }] of Object.entries(ENTRY_POINTS)) {
    const specifier = `haft${entry.slice(1)}`;
    it(`has these exports of ${specifier}, each with a doc comment`, () => {
      const declared = declaredExports(entry);
      const namesOf = (test) => declared.filter(test).map(({ name }) => name);
      assertSame(Object.keys(require(specifier)), values);
      assertSame(
        namesOf(({ isValue }) => isValue),
        values,
      );
      assertSame(
        namesOf(({ isValue }) => !isValue),
        types,
      );
      assert.deepEqual(
        namesOf(({ comment }) => comment === ''),
        [],
      );
      assertDocumented(split(values), REFERENCE);
      assertDocumented(split(types), ['docs/types.md']);
    });
  }

  it('has these words', () => {
    assertSame(
      WORDS,
      `in out inout nullable unchecked ignored owned borrowed static parent sibling kept latest key
      consumed always invalidates errno async reentrant threadsafe optional mutable
      released onsuccess`,
    );
    assertDocumented(WORDS, ['docs/grammar.md']);
  });

  it("has these keys in a class's spec", () => {
    assert.throws(
      () => haft.library('c').handle('block', { unheardOf: true }),
      ({ message }) => {
        assertSame(message.split('the options are ')[1].split(', '), SPEC_KEYS);
        return true;
      },
    );
    assertDocumented(split(SPEC_KEYS), ['docs/api.md']);
  });

  it('has these options and these fields in results', () => {
    const declared = declaredKeys(Object.keys(KEYS));
    Object.values(KEYS).forEach((keys, index) => assertSame(declared[index], keys));
    assertDocumented(Object.values(KEYS).flatMap(split), REFERENCE);
  });

  it('has these members on a typeclass, and these fields in its errors', () => {
    const Pair = haft.typeclass('Pair', { run: haft.method() }, { parameters: 2 });
    Pair.instance([Number, Object], { run() {} }).instance([Object, Number], { run() {} });
    assertSame(ownNames(Pair), 'run instance withInstances for supports @toStringTag @toPrimitive');
    assertSame(ownNames(Pair.run), 'length name each');
    for (const [value, fields] of [
      [1, 'code typeclass method type candidates'],
      ['a', 'code typeclass method type instances'],
    ]) {
      assert.throws(
        () => Pair.run(value, value),
        (error) => {
          assertSame(Object.keys(error), fields);
          return true;
        },
      );
      assertDocumented(split(fields), REFERENCE);
    }
  });

  it('has these error codes', () => {
    const codes = found(filesUnder('src', /\.ts$/).map(read).join('\n'), /ERR_HAFT_\w+/g);
    assertSame(
      codes.map((code) => code.replace('ERR_HAFT_', '')),
      'TYPE RANGE CLOSED BUSY CALL DECLARATION LIBRARY NO_INSTANCE AMBIGUOUS',
    );
    assertDocumented(codes, ['docs/api.md']);
  });

  it('has these members on a library, a class and a handle', () => {
    const chainOf = (object, end) =>
      object === end ? [] : [...ownNames(object), ...chainOf(Object.getPrototypeOf(object), end)];
    const membersOf = (object, end = Object.prototype) => new Set(chainOf(object, end));
    const lib = haft.library('c');
    const Block = lib.handle('block', {
      new: 'owned block *malloc(size_t)',
      close: 'void free(block *)',
    });
    const block = new Block(1);
    assertSame(membersOf(lib), 'constructor handle functions variables');
    assertSame(membersOf(Block, Function.prototype), 'length name prototype is');
    assertSame(
      membersOf(block),
      'constructor close closed @dispose @asyncDispose @util.inspect.custom @toStringTag haft:handle',
    );
    block.close();
  });

  it('has these flags on the command', async () => {
    const { stdout } = await runNode([fromRoot(manifest.bin.haft), '--help']);
    const flags = found(stdout, /(?<=\s)--?[a-z][\w-]*/gi);
    assertSame(
      flags,
      `-l --library -o --output -f --force --only --skip --from --prefix --header -I -D --pkg-config
      --gir --answer --wrap --macro -h --help -v --version`,
    );
    assertDocumented(flags, ['docs/headers.md', 'docs/own-c.md']);
  });

  it('reads these variables of the environment', () => {
    const source = filesUnder('src', /\.ts$/).map(read).join('\n');
    const variables = found(source, /(?<=env\.)HAFT_\w+/g);
    assertSame(variables, 'HAFT_ADDON HAFT_DEBUG HAFT_FORCE_LIBFFI');
    assertDocumented(variables, ['docs/api.md']);
  });
});
