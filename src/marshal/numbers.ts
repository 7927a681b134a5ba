// How numbers convert, wherever they travel: as arguments, as members or as elements.

import { rangeOf, type Scalar } from '../ctype/scalars';
import type { Names, Of } from '../ctype/type';
import { describeValue, haftError, type HaftError } from '../errors';
import { suggestion } from '../prototype/source';

/** Names a value in a message, such as `Database.exec: argument 1 (sql)`. Called only on failure. */
export type Subject = () => string;

/** Checks a JavaScript value, and gives the number for C. */
type Check = (value: unknown) => number | bigint;

export function wrongKind(subject: Subject, expected: string, value: unknown): HaftError {
  return haftError(
    'ERR_HAFT_TYPE',
    `${subject()} must be ${expected}, got ${describeValue(value)}`,
  );
}

/** `long` and `off_t` do even where they have 32 bits, so that a program runs on every system. */
function acceptsBigint(scalar: Scalar): boolean {
  return scalar.size === 8 || scalar.name.endsWith('long') || scalar.name === 'off_t';
}

function badInteger(subject: Subject, scalar: Scalar, value: unknown): HaftError {
  const wide = acceptsBigint(scalar);
  if (typeof value !== 'number' && !(wide && typeof value === 'bigint')) {
    return wrongKind(subject, wide ? 'an integer (a number or a bigint)' : 'an integer', value);
  }
  const [least, greatest] = rangeOf(scalar);
  const unsafe = Number.isInteger(value) && value >= least && value <= greatest;
  const expected = unsafe
    ? 'a safe integer or a bigint'
    : `an integer from ${least} to ${greatest} (${scalar.name})`;
  return haftError(
    'ERR_HAFT_RANGE',
    `${subject()} must be ${expected}, got ${describeValue(value)}`,
  );
}

function integerCheck(scalar: Scalar, subject: Subject): Check {
  const [least, greatest] = rangeOf(scalar);
  const min = Math.max(Number(least), Number.MIN_SAFE_INTEGER);
  const max = Math.min(Number(greatest), Number.MAX_SAFE_INTEGER);
  const takesBigint = acceptsBigint(scalar);
  const otherwise: Check = (value) => {
    if (!takesBigint || typeof value !== 'bigint' || value < least || value > greatest) {
      throw badInteger(subject, scalar, value);
    }
    return scalar.size === 8 ? value : Number(value);
  };
  return (value) =>
    typeof value === 'number' && value >= min && value <= max && Math.trunc(value) === value
      ? value
      : otherwise(value);
}

function namedCheck(names: Names, scalar: Scalar, subject: Subject): Check {
  const checkInteger = integerCheck(scalar, subject);
  const listed = () => [...names.values.keys()].map((name) => `'${name}'`).join(', ');
  const one = (value: unknown): number => {
    if (typeof value === 'number') return checkInteger(value) as number;
    if (typeof value !== 'string')
      throw wrongKind(subject, `one of ${listed()}, or an integer`, value);
    const number = names.values.get(value);
    if (number !== undefined) return number;
    const hint = suggestion(value, names.values.keys());
    throw haftError(
      'ERR_HAFT_RANGE',
      `${subject()} must be one of ${listed()}, got ${describeValue(value)}${hint}`,
    );
  };
  if (names.kind === 'enumeration') return one;
  return (value) => {
    if (typeof value === 'number') return one(value);
    if (!Array.isArray(value))
      throw wrongKind(subject, `an array of ${listed()}, or an integer`, value);
    let bits = 0;
    for (const flag of value as unknown[]) bits |= one(flag);
    return scalar.signed ? bits : bits >>> 0;
  };
}

export function numberCheck({ scalar, names }: Of<'number'>, subject: Subject): Check {
  if (names !== undefined) return namedCheck(names, scalar, subject);
  if (scalar.kind === 'integer') return integerCheck(scalar, subject);
  if (scalar.kind === 'bool') {
    return (value) => {
      if (typeof value !== 'boolean') throw wrongKind(subject, 'a boolean', value);
      return value ? 1 : 0;
    };
  }
  return (value) => {
    if (typeof value !== 'number') throw wrongKind(subject, 'a number', value);
    return value;
  };
}

/** What JavaScript gets for a raw number of C's, if not the number itself. */
export function presenter({ scalar, names }: Of<'number'>): ((raw: number) => unknown) | undefined {
  if (scalar.kind === 'bool') return (raw) => raw !== 0;
  if (names === undefined) return undefined;
  const entries = [...names.values];
  if (names.kind === 'enumeration') {
    // Reversed, so that the first of two names for one value wins.
    const byValue = new Map(entries.toReversed().map(([name, value]) => [value, name]));
    return (raw) => byValue.get(raw) ?? raw;
  }
  return (raw) => {
    const set = entries.filter(([, bits]) => bits !== 0 && (raw & bits) === (bits | 0));
    const rest = set.reduce((left, [, bits]) => left & ~bits, raw);
    const named: (string | number)[] = set.map(([name]) => name);
    return rest === 0 ? named : [...named, scalar.signed ? rest : rest >>> 0];
  };
}

export function unsafeInteger(subject: string, value: bigint): HaftError {
  const advice = 'declare it as int64_t or uint64_t to get a bigint';
  return haftError(
    'ERR_HAFT_RANGE',
    `${subject} is ${value}, which a number cannot hold exactly; ${advice}`,
  );
}

export const TYPED_ARRAYS = {
  i8: Int8Array,
  u8: Uint8Array,
  i16: Int16Array,
  u16: Uint16Array,
  i32: Int32Array,
  u32: Uint32Array,
  i64: BigInt64Array,
  u64: BigUint64Array,
  f32: Float32Array,
  f64: Float64Array,
};
