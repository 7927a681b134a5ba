'use strict';
// Generated structs and unions, each with one value that is compiled into C as an initialiser.

const assert = require('node:assert/strict');
const v8 = require('node:v8');
const fc = require('fast-check');
const { library, callback, layoutOf } = require('haft');
const { compile } = require('../../support/fixture');
const { Declarations } = require('./declarations');
const { families } = require('./families');
const { HEADERS, seed } = require('./scalars');

const COUNT = 120;
const MOST_ALIGNED_BY_VALUE = 8;

// Through a volatile, because the compiler takes a pointer's alignment for granted.
const IS_ALIGNED = `static bool is_aligned(const void *pointer, size_t alignment) {
  volatile uintptr_t address = (uintptr_t)pointer;
  return address % alignment == 0;
}`;

/** Unlike `structuredClone`, this keeps a Buffer a Buffer. */
const clone = (value) => v8.deserialize(v8.serialize(value));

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

const others = ({ before, after }, column) => [...before, ...after].map((pair) => pair[column]);
const withStruct = (sample, column, it) =>
  others(sample, column).toSpliced(sample.before.length, 0, it);

/** The members that JavaScript sees, and whose offsets C can tell. */
const placedMembers = ({ members }) =>
  members.filter(({ shape, isShown }) => isShown && !shape.isBitField).map(({ name }) => name);

/** What can be done with any struct, even one whose size depends on its value. */
function functionsByPointer({ name, type, value }) {
  const leaves = type.leaves('(*it)', value);
  const offsets = placedMembers(type).map((member) => `offsetof(${name}, ${member})`);
  return `
    static const ${name} ${name}_value = ${type.literal(value)};
    size_t ${name}_layout(int i) { return (size_t[]){ sizeof(${name}), _Alignof(${name}), ${offsets} }[i]; }
    __attribute__((noinline)) bool ${name}_holds(const ${name} *it) { return ${leaves.map(({ holds }) => holds).join(' && ')}; }
    bool ${name}_read(const ${name} *it) { return is_aligned(it, _Alignof(${name})) && ${name}_holds(it); }
    void ${name}_write(const ${name} *it) { ${leaves.map(({ write = '' }) => write).join('')} }
    const ${name} *${name}_point(void) { return &${name}_value; }
    void ${name}_show(void (*show)(const ${name} *)) { show(&${name}_value); }
    bool ${name}_ask_pointer(const ${name} *(*ask)(void)) { return ${name}_read(ask()); }`;
}

function functionsByValue(sample) {
  const { name, before } = sample;
  const parameters = others(sample, 0)
    .map((c, i) => `${c} p${i}`)
    .toSpliced(before.length, 0, `${name} it`);
  const arrived = others(sample, 1)
    .map((number, i) => `p${i} == ${number}`)
    .join(' && ');
  const passed = withStruct(sample, 1, `${name}_value`);
  return `
    bool ${name}_read_two(const ${name} *two) { return ${name}_read(two) && ${name}_read(two + 1); }
    void ${name}_fill(${name} *it, int count) { while (count--) it[count] = ${name}_value; }
    bool ${name}_ask_out(void (*ask)(${name} *)) { ${name} it = {}; ask(&it); return ${name}_holds(&it); }
    bool ${name}_take(${parameters}) { return ${name}_holds(&it) && ${arrived}; }
    ${name} ${name}_make(void) { return ${name}_value; }
    ${name} ${name}_echo(${parameters}) { return ${arrived} ? it : (${name}){}; }
    void ${name}_visit(void (*visit)(${parameters}, const ${name} *)) { visit(${passed}, &${name}_value); }
    bool ${name}_ask(${name} (*ask)(${others(sample, 0)})) { ${name} it = ask(${others(sample, 1)}); return ${name}_holds(&it); }`;
}

function callbacksOf(sample) {
  const { name } = sample;
  return Object.entries({
    shower: callback(`void (const ${name} *)`),
    visitor: callback(`void (${withStruct(sample, 0, name)}, const ${name} *)`),
    giver: callback(`${name} (${others(sample, 0)})`),
    pointer_giver: callback(`const ${name} *(void)`, { onError: null }),
    out_giver: callback(`void (out ${name} *)`),
  }).map(([role, type]) => [`${name}_${role}`, type]);
}

function generate(family) {
  const declarations = new Declarations();
  const cases = families[family]().chain((type) =>
    fc.record({
      type: fc.constant(type),
      value: type.values,
      integers: fc.integer({ min: 0, max: 8 }),
      doubles: fc.constantFrom(0, 1, 6, 7, 8),
    }),
  );
  const samples = fc.sample(cases, { seed, numRuns: COUNT, unbiased: true }).map((sample) => {
    const first = declarations.typedefs.length;
    const [name] = sample.type.spell(declarations);
    const [before, after] = neighbours(sample.integers, sample.doubles);
    const typedefs = declarations.typedefs.slice(first).join('\n');
    return { ...sample, name, before, after, typedefs };
  });
  const source = [
    HEADERS,
    IS_ALIGNED,
    ...declarations.typedefs,
    ...samples.map(functionsByPointer),
    ...samples.filter(({ type }) => !type.isFlexible).map(functionsByValue),
  ].join('\n');
  const types = { ...declarations.types, ...Object.fromEntries(samples.flatMap(callbacksOf)) };
  // Optimising takes time, so only one family pays for it.
  const level = family === 'plain' ? '-O1' : '-O0';
  const file = compile(`structs-${family}`, source, ['-w', level, '-g0']);
  return { samples, lib: library(file, { types }) };
}

const checks = {
  layout({ name, type }, { lib }) {
    const { fromC } = lib.functions({ fromC: `size_t ${name}_layout(int)` });
    const { size, alignment, offsets } = layoutOf(lib, name);
    const ours = [size, alignment, ...placedMembers(type).map((member) => offsets[member])];
    assert.deepEqual(
      ours,
      ours.map((_, i) => fromC(i)),
    );
  },

  async value(sample, { call, same, passesByValue }) {
    const { name, value } = sample;
    const [types, args] = [withStruct(sample, 0, name), withStruct(sample, 1, value)];
    const [take, make] = [`bool ${name}_take(${types})`, `${name} ${name}_make(void)`];
    if (!passesByValue(take, make)) return;
    assert.equal(await call(take, ...args), true, `passing (${types})`);
    same(await call(make));
    same(await call(`${name} ${name}_echo(${types})`, ...args));
  },

  async pointer({ name, type, value }, { call, same }) {
    assert.equal(await call(`bool ${name}_read(const ${name} *)`, value), true);
    same(await call(`const ${name} *${name}_point(void)`));
    same(await call(`void ${name}_write(inout ${name} *)`, value));

    const reversed = clone(value);
    for (const { buffer } of type.leaves('', reversed)) buffer?.reverse();
    await call(`void ${name}_write(const ${name} *)`, reversed);
    assert.deepEqual(reversed, clone(value), 'what C wrote to the buffers');

    if (type.isFlexible) return;
    assert.equal(await call(`bool ${name}_read_two(const ${name} two[2])`, [value, value]), true);
    same(await call(`void ${name}_fill(out ${name} *, int = 1)`));
    same(await call(`void ${name}_fill(inout ${name} *, int = 0)`, value));
    const filled = await call(`void ${name}_fill(out ${name} it[count], int count)`, 3);
    assert.equal(filled.length, 3);
    filled.forEach(same);
  },

  async callback(sample, { call, same, passesByValue }) {
    const { name, before } = sample;
    let received;
    const receive = (...args) => void (received = args);
    await call(`void ${name}_show(${name}_shower)`, receive);
    same(...received);
    const visit = `void ${name}_visit(${name}_visitor)`;
    if (!passesByValue(visit)) return;
    await call(visit, receive);
    same(received.pop());
    same(received[before.length]);
    assert.deepEqual(received.with(before.length, 'it'), withStruct(sample, 1, 'it'));
  },

  async returned(sample, { call, passesByValue }) {
    const { name, type, value } = sample;
    let received;
    const give = (...args) => ((received = args), value);
    const arrives = async (prototype) => assert.equal(await call(prototype, give), true, prototype);
    await arrives(`bool ${name}_ask_pointer(${name}_pointer_giver)`);
    if (!type.isFlexible) await arrives(`bool ${name}_ask_out(${name}_out_giver)`);
    const ask = `bool ${name}_ask(${name}_giver)`;
    if (!passesByValue(ask)) return;
    await arrives(ask);
    assert.deepEqual(received, others(sample, 1));
  },
};

/** What a check needs for one struct. `word` is `async`, or empty. */
function toolsFor({ name, type, value }, lib, word) {
  const declare = (prototype) => lib.functions({ subject: `${word} ${prototype}` }).subject;
  const expected = clone(value);
  return {
    lib,
    call: (prototype, ...args) => declare(prototype)(...args),
    same: (actual) => assert.deepEqual(type.chosen(actual, value), expected),
    /** If the struct cannot, each of the prototypes must be refused. */
    passesByValue(...prototypes) {
      if (!type.isFlexible && layoutOf(lib, name).alignment <= MOST_ALIGNED_BY_VALUE) return true;
      for (const prototype of prototypes) {
        assert.throws(() => declare(prototype), { code: 'ERR_HAFT_DECLARATION' }, prototype);
      }
      return false;
    },
  };
}

/** Declaring is what takes the time, so the checks that the layout matters least to take turns. */
const checksFor = (index) => ['layout', 'value', ['pointer', 'callback', 'returned'][index % 3]];

/** A check that runs alone is made both ways. Of those that take turns, one in four is async. */
function stepsFor(index, onlyCheck) {
  if (onlyCheck) return ['', 'async'].map((word) => [word, onlyCheck]);
  return checksFor(index).map((check) => [index % 4 === 3 ? 'async' : '', check]);
}

/** Checks the structs of a family, and returns how many there were. */
async function checkStructs(family, onlyCheck) {
  const { samples, lib } = generate(family);
  const failures = [];
  for (const [index, sample] of samples.entries()) {
    for (const [word, check] of stepsFor(index, onlyCheck)) {
      try {
        await checks[check](sample, toolsFor(sample, lib, word));
      } catch (cause) {
        failures.push({ step: `${word} ${check}`.trim(), typedefs: sample.typedefs, cause });
        break;
      }
    }
  }
  if (failures.length === 0) return samples.length;
  const [{ step, typedefs, cause }] = failures.sort(
    (a, b) => a.typedefs.length - b.typedefs.length,
  );
  const summary = `${failures.length} failed with seed ${seed}. The shortest, at '${step}':`;
  throw new Error(`${summary}\n${typedefs}`, { cause });
}

module.exports = { checkStructs };
