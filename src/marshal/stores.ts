// How one number, one text or some bits are put into memory.

import type { ScalarCode } from '../ctype/scalars';
import type { Bits } from '../ctype/type';

export type Store = (view: DataView, at: number, value: never) => void;
export type Piece = readonly [store: Store, at: number, value: never];

const storeBig: Store = (view, at, value: number | bigint) => {
  if (typeof value === 'bigint') return view.setBigInt64(at, value, true);
  // Making a bigint would cost ten times as much.
  view.setUint32(at, value >>> 0, true);
  view.setUint32(at + 4, Math.floor(value / 2 ** 32), true);
};
export const storeBytes: Store = (view, at, value: Buffer) =>
  new Uint8Array(view.buffer).set(value, at);

export const STORES: Record<ScalarCode, Store> = {
  i8: (view, at, value) => view.setInt8(at, value),
  u8: (view, at, value) => view.setUint8(at, value),
  i16: (view, at, value) => view.setInt16(at, value, true),
  u16: (view, at, value) => view.setUint16(at, value, true),
  i32: (view, at, value) => view.setInt32(at, value, true),
  u32: (view, at, value) => view.setUint32(at, value, true),
  i64: storeBig,
  u64: storeBig,
  f32: (view, at, value) => view.setFloat32(at, value, true),
  f64: (view, at, value) => view.setFloat64(at, value, true),
};

export const storeBool: Store = (view, at, value) => view.setUint8(at, value);

/** Some bits of one byte. The value is their mask, times 256, and then the bits. */
export const storeBits: Store = (view, at, value: number) =>
  view.setUint8(at, (view.getUint8(at) & ~(value >> 8)) | value);

/** The values for `storeBits` of each byte that a bit-field touches. */
export function bytesOfBits(value: number | bigint, { offset, width }: Bits): number[] {
  const mask = ((1n << BigInt(width)) - 1n) << BigInt(offset);
  const bits = (BigInt(value) << BigInt(offset)) & mask;
  const byteOf = (whole: bigint, i: number) => Number((whole >> BigInt(8 * i)) & 255n);
  return Array.from(
    { length: Math.ceil((offset + width) / 8) },
    (_, i) => byteOf(mask, i) * 256 + byteOf(bits, i),
  );
}

const WIDTHS = new Map(
  Object.entries(STORES).map(([code, store]) => [store, Number(code.slice(1)) / 8]),
)
  .set(storeBool, 1)
  .set(storeBits, 1);

/** How many bytes a piece covers. */
export function widthOf([store, , value]: Piece): number {
  return WIDTHS.get(store) ?? (value as Buffer).length;
}

/** Whether other bits come out as this value too: NaN, `true`, or text that was not valid UTF-8. */
export function isLoose([store, , value]: Piece): boolean {
  if (store === storeBytes) return (value as Buffer).includes('\ufffd');
  return store === storeBool ? value !== 0 : Number.isNaN(value);
}

/** Whether the bytes would come out as the value of this piece. */
export function holds(view: DataView, piece: Piece): boolean {
  const [store, at, value] = piece;
  const width = widthOf(piece);
  const found = Buffer.from(view.buffer, at, width);
  if (store === storeBits) return (found[0] & (value >> 8)) === (value & 255);
  if (store === storeBytes) {
    if (found.equals(value)) return true;
    const text = Buffer.from(view.buffer, at).toString();
    return `${text}\0`.startsWith((value as Buffer).toString());
  }
  if (store === storeBool) return (found[0] !== 0) === (value !== 0);
  if (isLoose(piece)) return Number.isNaN(width === 4 ? found.readFloatLE() : found.readDoubleLE());
  const wanted = new ArrayBuffer(width);
  store(new DataView(wanted), 0, value);
  return found.equals(new Uint8Array(wanted));
}
