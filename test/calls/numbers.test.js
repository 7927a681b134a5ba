'use strict';

const assert = require('node:assert/strict');
const { library } = require('haft');
const { compile } = require('../support/fixture');
const { TYPE, RANGE, declare, fails, refuses } = require('./support');

const SMALL = [
  ...['char', 'signed char', 'unsigned char', 'short', 'unsigned short', 'int', 'unsigned'],
  ...['int8_t', 'uint8_t', 'int16_t', 'uint16_t', 'int32_t', 'uint32_t', 'wchar_t', 'mode_t'],
  ...(process.platform === 'win32' ? [] : ['pid_t', 'uid_t', 'gid_t']),
];
const AS_NUMBER = [
  ...['long', 'unsigned long', 'size_t', 'ssize_t', 'off_t'],
  ...['ptrdiff_t', 'intptr_t', 'uintptr_t', 'time_t'],
];
const AS_BIGINT = [
  'int64_t',
  'uint64_t',
  'long long',
  'unsigned long long',
  'intmax_t',
  'uintmax_t',
];

const SAFE = Number.MAX_SAFE_INTEGER;
const NOT_NUMBERS = ['1', true, null, undefined, {}, [1], Object(1), Symbol('one'), () => 1];
const NOT_INTEGERS = [0.5, -0.5, 2 ** 31 - 1.5, Number.MIN_VALUE, NaN, Infinity, -Infinity];

/** Functions on one integer type, and its range according to the C compiler. */
function integerType(name) {
  const symbol = (type) => type.replaceAll(' ', '_');
  const headers = ['stddef', 'stdint', 'sys/types', 'time', 'wchar'];
  const source = [
    ...headers.map((header) => `#include <${header}.h>`),
    ...[...SMALL, ...AS_NUMBER, ...AS_BIGINT].map(
      (type) => `
        int bits_${symbol(type)}(void) { return (int)sizeof(${type}) * ((${type})-1 < 0 ? -8 : 8); }
        uint64_t widen_${symbol(type)}(${type} value) { return (uint64_t)value; }
        ${type} narrow_${symbol(type)}(uint64_t bits) { return (${type})bits; }
        void store_${symbol(type)}(uint64_t bits, ${type} *place) { *place = (${type})bits; }`,
    ),
  ];
  const { bits, widen, narrow, store } = library(compile('integers', source.join('\n'))).functions({
    bits: `int bits_${symbol(name)}(void)`,
    widen: `uint64_t widen_${symbol(name)}(${name} value)`,
    narrow: `${name} narrow_${symbol(name)}(uint64_t bits)`,
    // A character type that is `out` is a buffer.
    ...(!name.endsWith('char') && {
      store: `void store_${symbol(name)}(uint64_t, out ${name} *place)`,
    }),
  });
  const values = 2n ** BigInt(Math.abs(bits()));
  const min = bits() < 0 ? -values / 2n : 0n;
  const bitsOf = (value) => BigInt.asUintN(64, BigInt(value));
  return {
    min,
    max: min + values - 1n,
    widen,
    assertGoesIn: (value) => assert.equal(widen(value), bitsOf(value)),
    ways: [narrow, store].filter(Boolean).map((call) => (value) => call(bitsOf(value))),
  };
}

describe('integers', () => {
  for (const name of SMALL) {
    it(`${name} takes and gives numbers over its whole range, and no more`, () => {
      const { min, max, widen, assertGoesIn, ways } = integerType(name);
      for (const value of [min, min + 1n, 0n, 1n, max - 1n, max].map(Number)) {
        assertGoesIn(value);
        for (const comeOut of ways) assert.equal(comeOut(value), value);
      }
      // What C leaves in the rest of the register is not part of the result.
      for (const comeOut of ways) assert.equal(comeOut((0x5a5a5a5an << 32n) + 5n), 5);
      assertGoesIn(-0);
      for (const value of [Number(min) - 1, Number(max) + 1, 2 ** 32 + 1, ...NOT_INTEGERS]) {
        fails(RANGE, () => widen(value), 'value', String(value));
      }
      for (const value of [...NOT_NUMBERS, 1n]) fails(TYPE, () => widen(value), 'value');
    });
  }

  for (const name of [...AS_NUMBER, ...AS_BIGINT]) {
    it(`${name} takes safe integers and bigints in its range`, () => {
      const { min, max, widen, assertGoesIn } = integerType(name);
      const numbers = [0, 1, -1, 2 ** 31, -(2 ** 31) - 1, 2 ** 32, -(2 ** 32), SAFE, -SAFE];
      for (const value of [min, max, 0n, min - 1n, max + 1n, 2n ** 64n + 1n, ...numbers]) {
        if (value >= min && value <= max) assertGoesIn(value);
        else fails(RANGE, () => widen(value), 'value', String(value));
      }
      for (const value of [SAFE + 1, -SAFE - 1, 2 ** 63, 2 ** 40 + 0.5, ...NOT_INTEGERS]) {
        fails(RANGE, () => widen(value), 'value');
      }
      for (const value of NOT_NUMBERS) fails(TYPE, () => widen(value), 'value');
    });

    const asBigint = AS_BIGINT.includes(name);
    it(`${name} comes out as a ${asBigint ? 'bigint' : 'number, unless that would round'}`, () => {
      const { min, max, ways } = integerType(name);
      const exact = [0n, -1n, 2n ** 31n, 2n ** 32n, -(2n ** 32n), BigInt(SAFE), -BigInt(SAFE)];
      for (const value of [...exact, min, max, 2n ** 53n + 1n, -(2n ** 53n) - 1n]) {
        if (value < min || value > max) continue;
        for (const comeOut of ways) {
          if (asBigint) assert.equal(comeOut(value), value);
          else if (Number.isSafeInteger(Number(value))) assert.equal(comeOut(value), Number(value));
          else fails(RANGE, () => comeOut(value), String(value));
        }
      }
    });
  }

  // Windows leaves the upper bits undefined.
  if (process.platform !== 'win32') {
    it('extends a narrow argument to 32 bits, which code from clang relies on', () => {
      assert.equal(declare('int echo_int(int8_t)')(-2), -2);
      assert.equal(declare('int echo_int(int16_t)')(-2), -2);
      assert.equal(declare('int echo_int(uint8_t)')(254), 254);
      assert.equal(declare('int echo_int(bool)')(true), 1);
    });
  }
});

describe('booleans', () => {
  for (const name of ['bool', '_Bool']) {
    it(`${name} takes and gives booleans only`, () => {
      const echo = declare(`${name} echo_bool(${name} flag)`);
      assert.deepEqual([echo(true), echo(false)], [true, false]);
      for (const value of [0, 1, 'true', null, undefined, Object(true), 1n]) {
        refuses(TYPE, () => echo(value), 'flag', 'boolean');
      }
    });
  }

  it('reads only the low byte of a result', () => {
    assert.equal(declare('bool echo_int(int)')(0x100), false);
  });
});

describe('floats', () => {
  const SPECIAL = [0, -0, 0.1, -1.5, NaN, Infinity, -Infinity, 2 ** 24 + 1, 1e-45, 1e-320, 3.4e38];

  it('double is exact', () => {
    const echo = declare('double echo_double(double)');
    for (const value of [...SPECIAL, Number.MAX_VALUE]) assert.equal(echo(value), value);
  });

  it('float is rounded as C would', () => {
    const echo = declare('float echo_float(float)');
    for (const value of SPECIAL) assert.equal(echo(value), Math.fround(value));
  });

  it('take nothing but numbers', () => {
    for (const name of ['float', 'double']) {
      const echo = declare(`${name} echo_${name}(${name} amount)`);
      for (const value of [...NOT_NUMBERS, 1n])
        refuses(TYPE, () => echo(value), 'amount', 'number');
    }
  });
});
