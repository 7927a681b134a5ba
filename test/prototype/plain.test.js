// The shortcut for plain prototypes must accept nothing that the checker refuses.

const assert = require('node:assert/strict');
const fc = require('fast-check');
const { checkPrototype } = require('../../build/modules/prototype/check');
const named = require('../../build/modules/prototype/named');
const { outlineOfPlain } = require('../../build/modules/prototype/plain');
const { Namespace } = require('../../build/modules/prototype/namespace');
const { WORDS } = require('../../build/modules/prototype/syntax');

const types = new Map(
  Object.entries({
    other: () => {},
    uLong: 'unsigned long',
    xmlChar: 'utf8',
    charp: 'char *',
    nothing: 'void',
    lost: 'nowhere',
    parent: 'int',
    status: named.status('int', { ok: 0 }),
    opened: named.status('db *'),
    badStatus: named.status('double', { ok: 0 }),
    voidStatus: named.status('void', { ok: 0 }),
    stepped: named.cases('int', { 100: true }),
    format: named.enumeration('char', { rgb: 0 }),
    point: named.struct({ x: 'double' }),
    blob: named.bytes({ length: 4 }),
    data: named.userData(),
    hook: named.callback('void (int)'),
  }),
);

/** What `check` gives in a new namespace, and the mentions of classes that it reports. */
function inNamespace(check) {
  const uses = [];
  const surroundings = { types, constants: new Map(), onClassUse: (use) => uses.push(use) };
  return { value: check(new Namespace(surroundings, ['db', 'base'])), uses };
}

const outlineOf = (text) =>
  inNamespace((namespace) => outlineOfPlain({ label: 'f', text }, namespace));
const planOf = (text) =>
  inNamespace((namespace) => checkPrototype({ label: 'f', text }, namespace, 'method'));

const mostly = (usual, odd) =>
  fc.oneof(
    { arbitrary: fc.constantFrom(...usual), weight: 12 },
    { arbitrary: fc.constantFrom(...odd), weight: 1 },
  );
const ODD = [
  ...WORDS,
  ...types.keys(),
  ...'const struct long unsigned void char complex restrict __int128 __attribute__ 9 x'.split(' '),
  '',
];
const declarator = (usual, names) =>
  fc
    .tuple(
      mostly([''], ['const ', ' ', 'unsigned ', 'long ', 'const const ', 'owned ']),
      mostly(usual, [...ODD, 'db', 'unsigned long', 'double']),
      mostly([' '], ['', '*', ' *', ' * ', ' **']),
      mostly(names, ODD),
    )
    .map((parts) => parts.join(''));
const VALUES = ['int', 'uLong', 'status', 'format', 'const char *', 'const xmlChar *'];
const prototypes = fc
  .tuple(
    declarator([...VALUES, 'void', 'stepped', 'char *', 'owned db *', 'owned other *'], ['f']),
    fc.array(declarator([...VALUES, 'db *', 'base *', 'other *'], ['', 'a', 'b', 'c']), {
      maxLength: 3,
    }),
    mostly([', '], [',', ' ', ',,', '(']),
    mostly([')'], [',)', ', )', '', '))', ') x', 'void)']),
  )
  .map(([head, parameters, comma, end]) => `${head}(${parameters.join(comma)}${end}`);

describe('plain prototypes', () => {
  it('are accepted only if the checker accepts them, and means the same', () => {
    let accepted = 0;
    const property = fc.property(prototypes, (text) => {
      let outline;
      try {
        outline = outlineOf(text);
      } catch (error) {
        assert.equal(error.code, 'ERR_HAFT_DECLARATION');
        return assert.throws(() => planOf(text), { code: error.code });
      }
      if (outline.value === undefined) return;
      accepted++;
      const { value: plan, uses } = planOf(text);
      const value = {
        symbol: plan.symbol,
        makes: plan.outputs[0]?.type.use?.name,
        parameterCount: plan.parameters.length,
        takesOwnHandle: plan.receiver !== undefined,
      };
      assert.deepEqual(outline, { value, uses });
    });
    fc.assert(property, { seed: 1, numRuns: 5000 });
    assert.ok(accepted > 1000, `only ${accepted} were plain`);
  });

  it('keep to the limits on parameters and on length', () => {
    assert.equal(outlineOf(`int f(${Array(33).fill('int').join()})`).value, undefined);
    assert.equal(outlineOf(`int ${'f'.repeat(2000)}(void)`).value, undefined);
  });
});
