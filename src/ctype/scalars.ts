import { characterSigns } from './characters';

/** A C number, or an address. haft runs on 64-bit little-endian machines only. */
export interface Scalar {
  readonly name: string;
  readonly kind: 'integer' | 'float' | 'bool' | 'pointer';
  readonly size: number;
  readonly signed: boolean;
  /** Comes out as a bigint. */
  readonly big: boolean;
  /** The bits that it may use, if it is a bit-field's. */
  readonly width?: number;
}

const windows = process.platform === 'win32';
const signs = characterSigns(process.platform, process.arch);
const longSize = windows ? 4 : 8;

const scalars = new Map<string, Scalar>();

function define(names: string, kind: Scalar['kind'], size: number, signed: boolean, big = false) {
  for (const name of names.split(',')) scalars.set(name, { name, kind, size, signed, big });
}

define('bool,_Bool', 'bool', 1, false);
define('char,utf8', 'integer', 1, signs.char);
define('signed char,int8_t', 'integer', 1, true);
define('unsigned char,uint8_t', 'integer', 1, false);
define('short,int16_t', 'integer', 2, true);
define('unsigned short,uint16_t,char16_t', 'integer', 2, false);
define('int,int32_t,pid_t', 'integer', 4, true);
define('unsigned int,uint32_t,uid_t,gid_t,char32_t', 'integer', 4, false);
define('mode_t', 'integer', process.platform === 'linux' ? 4 : 2, false);
define('wchar_t', 'integer', windows ? 2 : 4, signs.wide);
define('long,off_t', 'integer', longSize, true);
define('unsigned long', 'integer', longSize, false);
define('ssize_t,ptrdiff_t,intptr_t,time_t', 'integer', 8, true);
define('size_t,uintptr_t', 'integer', 8, false);
define('long long,int64_t,intmax_t', 'integer', 8, true, true);
define('unsigned long long,uint64_t,uintmax_t', 'integer', 8, false, true);
define('float', 'float', 4, true);
define('double', 'float', 8, true);

/** The built-in number types, by their canonical spelling. */
export const SCALARS: ReadonlyMap<string, Scalar> = scalars;

/** Any address. */
export const POINTER: Scalar = {
  name: 'void *',
  kind: 'pointer',
  size: 8,
  signed: false,
  big: true,
};

/** The short name of a scalar's representation. */
export type ScalarCode = `${'i' | 'u'}${8 | 16 | 32 | 64}` | 'f32' | 'f64';

export function codeOf({ kind, size, signed }: Scalar): ScalarCode {
  return `${kind === 'float' ? 'f' : signed ? 'i' : 'u'}${size * 8}` as ScalarCode;
}

/** Whether a pointer to this type is a string. */
export function isCharacter(scalar: Scalar): boolean {
  return scalar.name === 'char' || scalar.name === 'utf8';
}

/** Whether it is a unit of UTF-16 or UTF-32 that is never taken for a number in a run. */
export function isWideCharacter({ name }: Scalar): boolean {
  return name === 'char16_t' || name === 'char32_t';
}

/** Whether it has 64 bits yet comes out as a number, which holds only 53. */
export function isSafeOnly({ kind, size, big }: Scalar): boolean {
  return kind === 'integer' && size === 8 && !big;
}

/** The least and the greatest value of an integer type. */
export function rangeOf({ size, signed, width = size * 8 }: Scalar): [bigint, bigint] {
  const values = 1n << BigInt(width);
  return signed ? [-values / 2n, values / 2n - 1n] : [0n, values - 1n];
}

/**
 * A declared integer as `scalar` holds it, or undefined if it has too many bits. As in C, -1 may
 * stand for an unsigned type's greatest value, and 0x80000000 for the top bit of an `int`.
 */
export function fitInteger(value: unknown, scalar: Scalar): bigint | undefined {
  if (typeof value !== 'bigint' && !Number.isSafeInteger(value)) return undefined;
  const integer = BigInt(value as number | bigint);
  const bits = scalar.width ?? scalar.size * 8;
  const [signed, unsigned] = [BigInt.asIntN(bits, integer), BigInt.asUintN(bits, integer)];
  if (integer !== signed && integer !== unsigned) return undefined;
  return scalar.signed ? signed : unsigned;
}
