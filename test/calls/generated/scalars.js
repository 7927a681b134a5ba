'use strict';
// C's number types as the grammar lists them, with values to generate and their C spelling.

const fc = require('fast-check');

const LONG_BITS = process.platform === 'win32' ? 32 : 64;

function integer(name, bits, signed, big = false) {
  const min = signed ? -(2n ** BigInt(bits - 1)) : 0n;
  const max = min + 2n ** BigInt(bits) - 1n;
  const safe = BigInt(Number.MAX_SAFE_INTEGER);
  const [low, high] = big || bits < 64 ? [min, max] : [signed ? -safe : 0n, safe];
  const values = fc.oneof(fc.constantFrom(low, high, 0n), fc.bigInt({ min: low, max: high }));
  return {
    name,
    bits,
    narrowed: (width) => integer(name, width, signed, big),
    values: big ? values : values.map(Number),
    literal: (value) => `(${name})0x${BigInt.asUintN(64, BigInt(value)).toString(16)}ull`,
  };
}

function floatLiteral(value) {
  if (!Number.isFinite(value)) return value < 0 ? '-INFINITY' : 'INFINITY';
  return Object.is(value, -0) ? '-0.0' : value.toExponential();
}

const float = (name) => ({
  name,
  values: fc[name]({ noNaN: true }),
  literal: (value) => `(${name})${floatLiteral(value)}`,
});

const BOOL = { name: 'bool', bits: 1, narrowed: () => BOOL, values: fc.boolean(), literal: String };

/** `narrowed(width)` is the same type as a bit-field. */
const INTEGERS = [
  BOOL,
  ...[8, 16, 32, 64].flatMap((bits) => [
    integer(`int${bits}_t`, bits, true, bits === 64),
    integer(`uint${bits}_t`, bits, false, bits === 64),
  ]),
  integer('long', LONG_BITS, true),
  integer('size_t', 64, false),
];
const FLOATS = [float('float'), float('double')];

/** A number type with a value of it: `{ name, value, literal }`. */
const numberFrom = (types) =>
  fc
    .constantFrom(...types)
    .chain(({ name, values, literal }) =>
      values.map((value) => ({ name, value, literal: literal(value) })),
    );

const HEADERS = ['math', 'stdarg', 'stdbool', 'stddef', 'stdint', 'string']
  .map((name) => `#include <${name}.h>`)
  .join('\n');

/** `HAFT_CALLS_SEED` tries other signatures and structs. */
const seed = Number(process.env.HAFT_CALLS_SEED ?? 1);

module.exports = { INTEGERS, FLOATS, HEADERS, numberFrom, seed };
