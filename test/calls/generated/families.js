'use strict';
// Which shapes are drawn, and how often, for each family of generated structs.

const fc = require('fast-check');
const { INTEGERS, FLOATS } = require('./scalars');
const shapes = require('./shapes');

const weighted = (weight, arbitrary) => ({ weight, arbitrary });
const between = (min, max) => fc.integer({ min, max });
const drawn = (make, ...parts) => fc.tuple(...parts).map((values) => make(...values));
const named = (...names) =>
  names.map((name) => [...INTEGERS, ...FLOATS].find((each) => each.name === name));

// A union comes out with every member, and a `long` cannot hold whatever bits another one left.
const HOLD_ANY_BITS = INTEGERS.filter(({ name }) => name !== 'long' && name !== 'size_t');

// Most structs are small and rich in floats, because those are the ones that travel in registers.
const numbersOf = (integers) =>
  fc
    .oneof(fc.constantFrom(...integers), fc.constantFrom(...FLOATS))
    .map((scalar) => shapes.number(scalar));

const bitFields = fc.constantFrom(...HOLD_ANY_BITS).chain((scalar) => {
  // Wide ones are those that straddle.
  const widths = fc.oneof(between(1, Math.min(scalar.bits, 7)), between(1, scalar.bits));
  return fc.oneof(
    weighted(
      6,
      widths.map((width) => shapes.bitField(scalar, width)),
    ),
    widths.map((width) => shapes.gap(scalar, width)),
    fc.constant(shapes.gap(scalar, 0)),
  );
});

const ALIGNED = [2, 4, 8, 16].map((bytes) => `__attribute__((aligned(${bytes})))`);
const PACKED = '__attribute__((packed))';

const sometimesAttributed = (members) =>
  members.chain((shape) => {
    const attributes = shape.isBitField ? [PACKED] : [PACKED, PACKED, ...ALIGNED, '_Alignas(32)'];
    const changed = fc.constantFrom(...attributes).map((each) => shapes.attributed(shape, each));
    return fc.oneof(weighted(12, fc.constant(shape)), changed);
  });

const layouts = fc.oneof(
  weighted(5, fc.constant({})),
  weighted(3, fc.constant({ packed: true })),
  weighted(3, fc.record({ packed: fc.constantFrom(1, 2, 4, 8) })),
  fc.record({ aligned: fc.constantFrom(4, 8, 8, 16, 32) }),
  fc.record({ packed: fc.constantFrom(true, 2), aligned: fc.constantFrom(2, 4, 8) }),
);

const counters = fc.constantFrom(...named('uint8_t', 'int16_t', 'uint32_t', 'size_t'));
const companions = fc.record({ scalar: counters, isFirst: fc.boolean() });

const TYPED_ARRAYS = {
  uint8_t: Buffer,
  int16_t: Int16Array,
  uint64_t: BigUint64Array,
  float: Float32Array,
  double: Float64Array,
};
const buffers = drawn(
  (scalar, ...rest) => shapes.buffer(scalar, TYPED_ARRAYS[scalar.name], ...rest),
  fc.constantFrom(...named(...Object.keys(TYPED_ARRAYS))),
  companions,
  fc.boolean(),
);

/** Members that point to something, or that hold what does. */
function pointersAndTags(features, depth) {
  const near = [
    weighted(3, buffers),
    companions.map(shapes.countedString),
    companions.map((length) => shapes.list(shapes.string, length)),
    between(1, 3).map((count) => shapes.array(shapes.string, count)),
  ];
  if (depth === 0) return fc.oneof(...near);
  const inner = records(features, depth - 1);
  const variants = fc.oneof(numbersOf(INTEGERS), fc.constant(shapes.string), inner);
  const few = (arbitrary) => fc.array(arbitrary, { minLength: 1, maxLength: 3 });
  const tags = fc.constantFrom(...named('uint8_t', 'int32_t'));
  return fc.oneof(
    ...near,
    weighted(3, drawn(shapes.pointer, inner, fc.boolean())),
    weighted(3, drawn(shapes.list, inner, companions)),
    drawn((to, length) => shapes.list(shapes.pointer(to, false), length), inner, companions),
    weighted(3, drawn(shapes.taggedUnion, few(variants), companions)),
    drawn(shapes.selfTaggedUnion, few(few(variants)), tags),
  );
}

function memberLists(features, depth, overlaid) {
  const numbers = numbersOf(overlaid ? HOLD_ANY_BITS : INTEGERS);
  const element = depth === 0 ? numbers : fc.oneof(numbers, records(features, depth - 1, overlaid));
  const arrayOf = (of) => drawn(shapes.array, of, between(1, 3));
  const plain = fc.oneof(
    weighted(7, numbers),
    weighted(4, element),
    weighted(2, arrayOf(fc.oneof(weighted(4, element), arrayOf(numbers)))),
    between(1, 9).map(shapes.characters),
    weighted(overlaid ? 0 : 1, fc.constant(shapes.string)),
    fc.constantFrom('void *', 'float', 'short').map(shapes.ignored),
    weighted(features.bitFields ?? 0, bitFields),
    ...(features.pointers && !overlaid ? [weighted(12, pointersAndTags(features, depth))] : []),
  );
  const member = features.packing ? sometimesAttributed(plain) : plain;
  return fc
    .oneof(
      weighted(3, fc.array(member, { minLength: 1, maxLength: 3 })),
      fc.array(member, { minLength: 3, maxLength: 7 }),
    )
    .filter((members) => members.some(({ isIgnored }) => !isIgnored));
}

const optionsOf = ({ packing }) => (packing ? layouts : fc.constant({}));

function records(features, depth, inUnion = false) {
  return fc.constantFrom('struct', 'struct', 'struct', 'union').chain((kind) => {
    const members = memberLists(features, depth, inUnion || kind === 'union');
    return drawn(shapes.record, fc.constant(kind), members, optionsOf(features));
  });
}

function flexibleStructs(features) {
  const elements = fc.oneof(numbersOf(INTEGERS), records(features, 0), fc.constant(undefined));
  const lengths = counters.map((scalar) => ({ scalar, isFirst: true }));
  return drawn(
    (members, last, options) => ({
      ...shapes.record('struct', [...members, last], options),
      isFlexible: true,
    }),
    memberLists(features, 1, false),
    drawn(shapes.flexible, elements, lengths),
    optionsOf(features),
  );
}

/** Floats, which travel in registers of their own, with a bit-field that may or may not stop that. */
function floatsWithBits(depth) {
  const floats = fc.constantFrom(...FLOATS).map((scalar) => shapes.number(scalar));
  const gaps = fc.constantFrom(...HOLD_ANY_BITS).map((scalar) => shapes.gap(scalar, 0));
  const bytes = between(1, 3).map(shapes.characters);
  const inner = depth === 0 ? [] : [weighted(3, floatsWithBits(depth - 1)), bytes];
  const members = fc.array(fc.oneof(floats, gaps, bitFields, ...inner), {
    minLength: 1,
    maxLength: 2,
  });
  return drawn(
    (kind, list, float, at, options) => shapes.record(kind, list.toSpliced(at, 0, float), options),
    fc.constantFrom('struct', 'union'),
    members,
    floats,
    between(0, 2),
    layouts,
  );
}

/** Each family's structs. The number of `bitFields` is their weight among members. */
const families = {
  plain: () => records({}, 2),
  packed: () => records({ packing: true }, 2),
  bitFields: () => fc.oneof(records({ packing: true, bitFields: 40 }, 1), floatsWithBits(1)),
  pointers: () => records({ pointers: true }, 2),
  mixed: () => records({ packing: true, bitFields: 5, pointers: true }, 2),
  flexible: () => flexibleStructs({ packing: true, bitFields: 3, pointers: true }),
};

module.exports = { families };
