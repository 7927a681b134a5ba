'use strict';
// The kinds of member that a generated struct has. Each shape says:
//
//   spell(declarations, name)  its type in C and in haft, before and after a member's name
//   values                     what JavaScript may give for it
//   literal(value)             that value as a C initialiser
//   leaves(it, value)          the C conditions that `it` has that value, each as `{ holds }`
//   chosen(actual, value)      what came out, without the members of unions that `value` did not set
//
// A `companion` is a second member that goes with it: its length, or its tag.

const assert = require('node:assert/strict');
const fc = require('fast-check');

const WORDS = fc.stringMatching(/^[a-zé]{0,8}$/);

const numberLeaves = (scalar) => (it, value) => [{ holds: `${it} == ${scalar.literal(value)}` }];
const listLiteral = (of, items) => `{ ${Array.from(items, (item) => of.literal(item))} }`;
const listLeaves = (of, it, items) =>
  [...items].flatMap((item, i) => of.leaves(`${it}[${i}]`, item));
const listChosen = (of) => (actual, value) => actual.map((item, i) => of.chosen(item, value[i]));

const number = (scalar, values = scalar.values) => ({
  spell: () => [scalar.name, ''],
  values,
  literal: scalar.literal,
  leaves: numberLeaves(scalar),
  chosen: (actual) => actual,
});

const bitField = (scalar, width) => ({
  ...number(scalar.narrowed(width)),
  spell: () => [scalar.name, ` : ${width}`],
  isBitField: true,
});

const ignored = (c) => ({ spell: () => [c, ''], isIgnored: true });

/** A bit-field without a name. */
const gap = (scalar, width) => ({
  spell: () => [scalar.name, ` : ${width}`],
  isIgnored: true,
  isBitField: true,
});

const string = {
  spell: () => ['const char *', ''],
  values: WORDS,
  literal: (value) => `"${value}"`,
  leaves: (it, value) => [{ holds: `!strcmp(${it}, "${value}")` }],
  chosen: (actual) => actual,
};

const characters = (count) => ({
  ...string,
  spell: () => ['char', `[${count}]`],
  values: fc.stringMatching(new RegExp(`^[a-z]{0,${count - 1}}$`)),
});

const array = (of, count) => ({
  spell(declarations) {
    const [before, after] = of.spell(declarations);
    return [before, `[${count}]${after}`];
  },
  values: fc.array(of.values, { minLength: count, maxLength: count }),
  literal: (items) => listLiteral(of, items),
  leaves: (it, items) => listLeaves(of, it, items),
  chosen: listChosen(of),
});

/** The hidden member that tells C how long another is. */
const lengthMember = ({ scalar, isFirst }, lengthOf = (value) => value.length) => ({
  shape: number(scalar),
  isFirst,
  fixed: (name) => ` = length(${name})`,
  valueFor: lengthOf,
});

/** A string that is as long as another member says, and need not end in a NUL. */
const countedString = (length) => ({
  ...string,
  leaves: (it, value) => [{ holds: `!memcmp(${it}, "${value}", ${Buffer.byteLength(value)})` }],
  companion: lengthMember(length, Buffer.byteLength),
});

const alignedLeaf = (pointer) => ({ holds: `is_aligned(${pointer}, __alignof__(*${pointer}))` });

/** A pointer to a few of a shape, with their count. */
function list(of, length, qualifier = 'const ') {
  let element;
  return {
    spell(declarations) {
      [element] = of.spell(declarations);
      return [element.endsWith('*') ? `${element}const *` : `${qualifier}${element} *`, ''];
    },
    values: fc.array(of.values, { maxLength: 3 }),
    literal: (items) => `(${element}[${items.length || 1}])${listLiteral(of, items)}`,
    leaves: (it, items) => [alignedLeaf(it), ...listLeaves(of, it, items)],
    chosen: listChosen(of),
    companion: lengthMember(length),
  };
}

/** A list of numbers, which is a typed array. If C may write to it, a leaf says how. */
function buffer(scalar, TypedArray, length, isConst) {
  const numbers = list(number(scalar), length, isConst ? 'const ' : '');
  const writing = (it, items) => ({
    holds: '1',
    buffer: items,
    write: Array.from(items, (item, i) => `${it}[${i}] = ${scalar.literal(item)};`).join(' '),
  });
  return {
    ...numbers,
    values: numbers.values.map((items) => TypedArray.from(items)),
    leaves: (it, items) => [...numbers.leaves(it, items), ...(isConst ? [] : [writing(it, items)])],
    chosen: (actual) => actual,
  };
}

/** A pointer to one record. */
function pointer(to, isNullable) {
  let name;
  return {
    words: isNullable ? 'nullable ' : '',
    spell(declarations) {
      [name] = to.spell(declarations);
      return [`const ${name} *`, ''];
    },
    values: isNullable ? fc.option(to.values, { freq: 3 }) : to.values,
    literal: (value) => (value === null ? 'NULL' : `&(${name})${to.literal(value)}`),
    leaves: (it, value) =>
      value === null ? [{ holds: `!${it}` }] : [alignedLeaf(it), ...to.leaves(`(*${it})`, value)],
    chosen: (actual, value) => (value === null ? actual : to.chosen(actual, value)),
  };
}

/** A last member that is an array, or a string, as long as another member says. */
function flexible(of, length) {
  if (!of) return { ...countedString(length), spell: () => ['char', '[]'] };
  return {
    ...array(of, 0),
    spell: (declarations) => [of.spell(declarations)[0], '[]'],
    values: fc.array(of.values, { maxLength: 5 }),
    companion: lengthMember(length),
  };
}

/** A shape with an attribute, which stands after the member's name unless it is `_Alignas`. */
const attributed = (shape, attribute) => ({ ...shape, attribute });

/** Each member with its name, and each companion as a member of its own. */
function namedMembers(shapes) {
  return shapes.flatMap((shape, i) => {
    const member = { name: `m${i}`, shape, isShown: !shape.isIgnored };
    const { companion } = shape;
    if (!companion) return [member];
    const second = {
      name: `m${i}_with`,
      shape: companion.shape,
      isShown: !companion.fixed,
      fixed: companion.fixed?.(member.name),
      derive: (object) => companion.valueFor(object[member.name]),
    };
    return companion.isFirst ? [second, member] : [member, second];
  });
}

/** A struct or a union, with the options of `struct()`. */
function record(kind, shapes, options = {}) {
  const members = namedMembers(shapes);
  const shown = members.filter(({ isShown }) => isShown);
  const free = shown.filter(({ derive }) => !derive).map(({ name, shape }) => [name, shape.values]);
  const completed = (object) =>
    Object.fromEntries(
      shown.map(({ name, derive }) => [name, derive ? derive(object) : object[name]]),
    );
  const valued = (object) =>
    members
      .map((member) => ({ ...member, value: member.derive?.(object) ?? object[member.name] }))
      .filter(({ value }) => value !== undefined);
  return {
    members,
    spell: (declarations) => [declarations.add(kind, members, options), ''],
    values:
      kind === 'struct'
        ? fc.record(Object.fromEntries(free)).map(completed)
        : fc.oneof(...free.map(([name, values]) => values.map((value) => ({ [name]: value })))),
    literal: (object) =>
      `{ ${valued(object).map(({ name, shape, value }) => `.${name} = ${shape.literal(value)}`)} }`,
    leaves: (it, object) =>
      valued(object).flatMap(({ name, shape, value }) => shape.leaves(`${it}.${name}`, value)),
    chosen(actual, object) {
      const set = shown.filter(({ name }) => name in object);
      const present = options.when ? set : shown;
      assert.deepEqual(
        Object.keys(actual),
        present.map(({ name }) => name),
      );
      return Object.fromEntries(
        set.map(({ name, shape }) => [name, shape.chosen(actual[name], object[name])]),
      );
    },
  };
}

/** The tag of the member `mN` is N + 1. */
const tagOf = (object) => Number(Object.keys(object).at(-1).slice(1)) + 1;
const tagsFrom = (first, shapes) =>
  Object.fromEntries(shapes.map((_, i) => [`m${first + i}`, first + i + 1]));

/** A union whose tag is a member of the struct that holds it. */
function taggedUnion(shapes, { scalar, isFirst }) {
  const options = { when: tagsFrom(0, shapes) };
  const union = record('union', shapes, options);
  return {
    ...union,
    spell: (declarations, name) => [
      declarations.add('union', union.members, { ...options, tag: `${name}_with` }),
      '',
    ],
    companion: { shape: number(scalar), isFirst, valueFor: tagOf },
  };
}

/** A union of its own tag and of structs that begin with it, as events often are. */
function selfTaggedUnion(memberLists, scalar) {
  const structs = memberLists.map((shapes, i) =>
    record('struct', [number(scalar, fc.constant(i + 2)), ...shapes]),
  );
  const options = { tag: 'm0', when: tagsFrom(1, structs) };
  const union = record('union', [number(scalar), ...structs], options);
  const values = structs.map(({ values: each }, i) =>
    each.map((value) => ({ m0: i + 2, [`m${i + 1}`]: value })),
  );
  return { ...union, values: fc.oneof(...values) };
}

module.exports = {
  number,
  bitField,
  ignored,
  gap,
  string,
  characters,
  array,
  attributed,
  countedString,
  list,
  buffer,
  pointer,
  flexible,
  record,
  taggedUnion,
  selfTaggedUnion,
};
