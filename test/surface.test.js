'use strict';
// The public surface. What is listed here is kept for good, so a change to a list needs thought.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const haft = require('haft');
const manifest = require('haft/package.json');
// TypeScript 7 has no API for this.
const ts = require('typescript-5.9');
const { SPEC_KEYS } = require('../lib/binding/class-spec');
const { WORDS } = require('../lib/prototype/syntax');
const { filesUnder, fromRoot } = require('../scripts/lib/project');
const { runNode } = require('./support/child');

const ENTRY_POINTS = {
  '.': {
    values: `library scope downcast declarationOf layoutOf liveHandles
      status cases enumeration flags struct union bytes text array view callback userData
      unsafeAddress unsafeDisown unsafeAdopt unsafeCapsule unsafeAdoptCapsule
      typeclass method factory where collectionOf createInstance addMethodSyntax
      typeclassMethods typeclassInstances whichInstance`,
    types: `Library LibraryOptions Handle HandleClass DeclaredClass DeclaredHandle NamedType
      HaftError HaftErrorCode ClassDeclaration StructLayout Use
      LibraryFunction DowncastFunction StatusFunction CasesFunction EnumerationFunction
      FlagsFunction StructFunction UnionFunction BytesFunction TextFunction ArrayFunction
      ViewFunction CallbackFunction UserDataFunction
      A B Typeclass Instance Supports Method Factory Dispatcher PairDispatcher MethodSyntax
      Collection Guarded Computed ElementOf TypeFunction InstanceDescription MethodDescription`,
  },
  './standard': {
    values: 'Show Equal Hash Order Semigroup Monoid contramap fromFields',
    types: `ShowInstances EqualInstances HashInstances OrderInstances SemigroupInstances
      MonoidInstances`,
  },
  './laws': { values: 'checkLaws assertLaws', types: 'LawChecker LawOptions Values Violation' },
};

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
      assertDocumented(split(values), ['docs/api.md', 'docs/grammar.md', 'docs/typeclasses.md']);
    });
  }

  it('has these words', () => {
    assertSame(
      WORDS,
      `in out inout nullable unchecked ignored owned borrowed static parent sibling kept latest
      consumed always invalidates errno async reentrant threadsafe optional mutable`,
    );
    assertDocumented(WORDS, ['docs/grammar.md']);
  });

  it("has these keys in a class's spec", () => {
    assertSame(
      SPEC_KEYS,
      'new close methods ref size check extends discriminator when typedef invalid fields allocate',
    );
    assertDocumented(SPEC_KEYS, ['docs/api.md']);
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
      'constructor close closed @dispose @asyncDispose @util.inspect.custom haft:handle',
    );
    block.close();
  });

  it('has these flags on the command', async () => {
    const { stdout } = await runNode([fromRoot(manifest.bin.haft), '--help']);
    const flags = found(stdout, /(?<=\s)--?[a-z][\w-]*/gi);
    assertSame(
      flags,
      `-l --library -o --output -f --force --only --skip --from --prefix --header -I -D --pkg-config
      -h --help -v --version`,
    );
    assertDocumented(flags, ['docs/headers.md']);
  });

  it('reads these variables of the environment', () => {
    const source = filesUnder('src', /\.ts$/).map(read).join('\n');
    const variables = found(source, /(?<=env\.)HAFT_\w+/g);
    assertSame(variables, 'HAFT_ADDON HAFT_DEBUG HAFT_FORCE_LIBFFI');
    assertDocumented(variables, ['docs/api.md']);
  });
});
