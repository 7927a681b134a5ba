// How one number is taken from memory.

import { evaluate } from '../ctype/formula';
import { codeOf, type ScalarCode } from '../ctype/scalars';
import type { Bits, Extent, IntegerField } from '../ctype/type';

export const LOADS: Record<ScalarCode, (view: DataView, at: number) => number | bigint> = {
  i8: (view, at) => view.getInt8(at),
  u8: (view, at) => view.getUint8(at),
  i16: (view, at) => view.getInt16(at, true),
  u16: (view, at) => view.getUint16(at, true),
  i32: (view, at) => view.getInt32(at, true),
  u32: (view, at) => view.getUint32(at, true),
  i64: (view, at) => view.getBigInt64(at, true),
  u64: (view, at) => view.getBigUint64(at, true),
  f32: (view, at) => view.getFloat32(at, true),
  f64: (view, at) => view.getFloat64(at, true),
};

export function loadBits(
  view: DataView,
  at: number,
  { offset, width }: Bits,
  signed: boolean,
): bigint {
  let bits = 0n;
  for (let i = Math.ceil((offset + width) / 8) - 1; i >= 0; i--)
    bits = (bits << 8n) | BigInt(view.getUint8(at + i));
  bits >>= BigInt(offset);
  return signed ? BigInt.asIntN(width, bits) : BigInt.asUintN(width, bits);
}

/** `start` is that of the struct. */
export function loadField(
  view: DataView,
  start: number,
  { offset, scalar, bits }: IntegerField,
): bigint {
  return bits
    ? loadBits(view, start + offset, bits, scalar.signed)
    : BigInt(LOADS[codeOf(scalar)](view, start + offset));
}

/** The length of a flexible member, by the others of the struct at `start`. Negative if it has none. */
export function lengthIn(view: DataView, start: number, { constant, formula }: Extent): number {
  const factor = evaluate(formula!, (operand) =>
    operand.kind === 'stored' ? loadField(view, start, operand.field) : 0n,
  );
  const length = Number(factor ?? -1n) * constant;
  return length < 2 ** 32 ? length : -1;
}
