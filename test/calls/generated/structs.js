'use strict';
// Generated structs and unions, each with one value that is compiled into C as an initialiser.

const assert = require('node:assert/strict');
const fc = require('fast-check');
const { library, struct, union, callback, layoutOf } = require('haft');
const { compile } = require('../../support/fixture');
const { INTEGERS, FLOATS, HEADERS, seed } = require('./scalars');

const COUNT = 120;

// Most are small and rich in floats, because those are the ones that travel in registers.
const numbersOf = (integers) =>
  fc
    .oneof(fc.constantFrom(...integers), fc.constantFrom(...FLOATS))
    .map((scalar) => ({ kind: 'number', scalar }));
// A union comes out with every member, and a `long` cannot hold whatever bits another one left.
const HOLD_ANY_BITS = INTEGERS.filter(({ name }) => name !== 'long' && name !== 'size_t');
const weighted = (weight, arbitrary) => ({ weight, arbitrary });

function records(depth, inUnion = false) {
  return fc.constantFrom('struct', 'struct', 'struct', 'union').chain((kind) => {
    const overlaid = inUnion || kind === 'union';
    const numbers = numbersOf(overlaid ? HOLD_ANY_BITS : INTEGERS);
    const element = depth === 0 ? numbers : fc.oneof(numbers, records(depth - 1, overlaid));
    const arrayOf = (of) =>
      fc.record({ kind: fc.constant('array'), of, count: fc.integer({ min: 1, max: 3 }) });
    const member = fc.oneof(
      weighted(7, numbers),
      weighted(4, element),
      weighted(2, arrayOf(fc.oneof(weighted(4, element), arrayOf(numbers)))),
      fc.integer({ min: 1, max: 9 }).map((count) => ({ kind: 'characters', count })),
      weighted(overlaid ? 0 : 1, fc.constant({ kind: 'string' })),
      fc.constantFrom('void *', 'float', 'short').map((c) => ({ kind: 'ignored', c })),
    );
    return fc
      .oneof(
        weighted(3, fc.array(member, { minLength: 1, maxLength: 3 })),
        fc.array(member, { minLength: 3, maxLength: 7 }),
      )
      .filter((members) => members.some((type) => type.kind !== 'ignored'))
      .map((members) => ({ kind, members }));
  });
}

const shownMembers = ({ members }) =>
  members.map((type, i) => [`m${i}`, type]).filter(([, type]) => type.kind !== 'ignored');

/** Values of a type. A union's has one member. */
function valuesOf(type) {
  switch (type.kind) {
    case 'number':
      return type.scalar.values;
    case 'string':
      return fc.stringMatching(/^[a-zé]{0,8}$/);
    case 'characters':
      return fc.stringMatching(new RegExp(`^[a-z]{0,${type.count - 1}}$`));
    case 'array':
      return fc.array(valuesOf(type.of), { minLength: type.count, maxLength: type.count });
    default: {
      const members = shownMembers(type).map(([name, member]) => [name, valuesOf(member)]);
      return type.kind === 'struct'
        ? fc.record(Object.fromEntries(members))
        : fc.oneof(...members.map(([name, values]) => fc.record({ [name]: values })));
    }
  }
}

/** The numbers and strings in a value, each with its C designator, such as `.m0[1].m2`. */
function leavesOf(type, value, path = '') {
  if (type.kind === 'array')
    return value.flatMap((item, i) => leavesOf(type.of, item, `${path}[${i}]`));
  if (!type.members) {
    return [{ path, isText: !type.scalar, literal: type.scalar?.literal(value) ?? `"${value}"` }];
  }
  return shownMembers(type)
    .filter(([name]) => name in value)
    .flatMap(([name, member]) => leavesOf(member, value[name], `${path}.${name}`));
}

/** What came out, without the members of unions that `value` did not set, which must be there. */
function chosenOf(type, actual, value) {
  if (type.kind === 'array') return actual.map((item, i) => chosenOf(type.of, item, value[i]));
  if (!type.members) return actual;
  const members = shownMembers(type);
  assert.deepEqual(
    Object.keys(actual),
    members.map(([name]) => name),
  );
  const chosen = members.filter(([name]) => name in value);
  return Object.fromEntries(
    chosen.map(([name, member]) => [name, chosenOf(member, actual[name], value[name])]),
  );
}

/** Declares records to C and to haft, innermost first. */
class Declarations {
  typedefs = [];
  types = {};

  /** A type's spelling, before and after a member's name. */
  spell(type) {
    if (type.members) return [this.add(type), ''];
    if (type.kind === 'number') return [type.scalar.name, ''];
    if (type.kind === 'characters') return ['char', `[${type.count}]`];
    if (type.kind !== 'array') return [type.c ?? 'const char *', ''];
    const [before, after] = this.spell(type.of);
    return [before, `[${type.count}]${after}`];
  }

  add({ kind, members }) {
    const spelled = members.map((member) => this.spell(member));
    const name = `t${this.typedefs.length}`;
    const body = spelled.map(([before, after], i) => `${before} m${i}${after};`).join(' ');
    this.typedefs.push(`typedef ${kind} { ${body} } ${name};`);
    const declared = spelled.map((parts, i) => [
      `m${i}`,
      (members[i].kind === 'ignored' ? 'ignored ' : '') + parts.join(''),
    ]);
    this.types[name] = { struct, union }[kind](Object.fromEntries(declared));
    return name;
  }
}

/** Arguments that use up some of the registers before the struct, and two that follow it. */
function neighbours(integers, doubles) {
  const before = [
    ...Array.from({ length: doubles }, (_, i) => ['double', i + 0.5]),
    ...Array.from({ length: integers }, (_, i) => ['int', i + 1]),
  ];
  return [
    before,
    [
      ['int', -9],
      ['double', 2.25],
    ],
  ];
}

function cFunctions({ name, type, value, before, after }) {
  const leaves = leavesOf(type, value);
  const equal = leaves.map(({ path, literal, isText }) =>
    isText ? `!strcmp((*it)${path}, ${literal})` : `(*it)${path} == ${literal}`,
  );
  const others = [...before, ...after];
  const parameters = others.map(([c], i) => `${c} p${i}`).toSpliced(before.length, 0, `${name} it`);
  const arrived = others.map(([, number], i) => `p${i} == ${number}`).join(' && ');
  const passed = others.map(([, number]) => number).toSpliced(before.length, 0, `${name}_value`);
  const offsets = shownMembers(type).map(([member]) => `offsetof(${name}, ${member})`);
  return `
    static const ${name} ${name}_value = { ${leaves.map(({ path, literal }) => `${path} = ${literal}`).join(', ')} };
    size_t ${name}_layout(int i) { return (size_t[]){ sizeof(${name}), _Alignof(${name}), ${offsets.join(', ')} }[i]; }
    bool ${name}_read(const ${name} *it) { return ${equal.join(' && ')}; }
    bool ${name}_read_two(const ${name} *two) { return ${name}_read(two) && ${name}_read(two + 1); }
    bool ${name}_take(${parameters.join(', ')}) { return ${name}_read(&it) && ${arrived}; }
    ${name} ${name}_make(void) { return ${name}_value; }
    ${name} ${name}_echo(${parameters.join(', ')}) { return ${arrived} ? it : (${name}){}; }
    const ${name} *${name}_point(void) { return &${name}_value; }
    void ${name}_fill(${name} *it, int count) { while (count--) it[count] = ${name}_value; }
    void ${name}_visit(void (*visit)(${parameters.join(', ')}, const ${name} *)) { visit(${passed.join(', ')}, &${name}_value); }`;
}

const withStruct = ({ before, after }, column, it) =>
  [...before, ...after].map((pair) => pair[column]).toSpliced(before.length, 0, it);

function generate() {
  const declarations = new Declarations();
  const cases = records(2).chain((type) =>
    fc.record({
      type: fc.constant(type),
      value: valuesOf(type),
      integers: fc.integer({ min: 0, max: 8 }),
      doubles: fc.constantFrom(0, 1, 6, 7, 8),
    }),
  );
  const samples = fc.sample(cases, { seed, numRuns: COUNT, unbiased: true }).map((sample) => {
    const first = declarations.typedefs.length;
    const name = declarations.add(sample.type);
    const [before, after] = neighbours(sample.integers, sample.doubles);
    const typedefs = declarations.typedefs.slice(first).join('\n');
    return { ...sample, name, before, after, typedefs };
  });
  const source = [HEADERS, ...declarations.typedefs, ...samples.map(cFunctions)].join('\n');
  const visitors = samples.map((sample) => {
    const { name } = sample;
    return [`${name}_visitor`, callback(`void (${withStruct(sample, 0, name)}, const ${name} *)`)];
  });
  const types = { ...declarations.types, ...Object.fromEntries(visitors) };
  return { samples, lib: library(compile('structs', source, ['-w']), { types }) };
}

const checks = {
  layout({ name, type }, { lib, declare }) {
    const fromC = declare(`size_t ${name}_layout(int)`);
    const { size, alignment, offsets } = layoutOf(lib, name);
    const ours = [size, alignment, ...shownMembers(type).map(([member]) => offsets[member])];
    assert.deepEqual(
      ours,
      ours.map((_, i) => fromC(i)),
    );
  },

  async value(sample, { declare, same }) {
    const { name, value } = sample;
    const [types, args] = [withStruct(sample, 0, name), withStruct(sample, 1, value)];
    assert.equal(declare(`bool ${name}_take(${types})`)(...args), true, `passing (${types})`);
    same(declare(`${name} ${name}_make(void)`)());
    same(declare(`${name} ${name}_echo(${types})`)(...args));
    same(await declare(`async ${name} ${name}_echo(${types})`)(...args));
  },

  pointer({ name, value }, { declare, same }) {
    assert.equal(declare(`bool ${name}_read(const ${name} *)`)(value), true);
    assert.equal(declare(`bool ${name}_read_two(const ${name} two[2])`)([value, value]), true);
    same(declare(`const ${name} *${name}_point(void)`)());
    same(declare(`void ${name}_fill(out ${name} *, int = 1)`)());
    same(declare(`void ${name}_fill(inout ${name} *, int = 0)`)(value));
    const filled = declare(`void ${name}_fill(out ${name} it[count], int count)`)(3);
    assert.equal(filled.length, 3);
    filled.forEach(same);
  },

  callback(sample, { declare, same }) {
    const { name, before } = sample;
    let received;
    declare(`void ${name}_visit(${name}_visitor)`)((...args) => void (received = args));
    same(received.pop());
    same(received[before.length]);
    assert.deepEqual(received.with(before.length, 'it'), withStruct(sample, 1, 'it'));
  },
};

/** Runs one of the checks on every struct, and returns how many there were. */
async function checkStructs(check) {
  const { samples, lib } = generate();
  const declare = (prototype) => lib.functions({ subject: prototype }).subject;
  for (const sample of samples) {
    const { type, value, typedefs } = sample;
    const expected = structuredClone(value);
    const same = (actual) => assert.deepEqual(chosenOf(type, actual, value), expected);
    try {
      await checks[check](sample, { lib, declare, same });
    } catch (cause) {
      throw new Error(`seed ${seed}:\n${typedefs}`, { cause });
    }
  }
  return samples.length;
}

module.exports = { checkStructs };
