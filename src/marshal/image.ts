// A value on its way into C's memory.

import type { ScalarCode } from '../ctype/scalars';
import { haftError } from '../errors';
import { wrongKind, type Subject } from './numbers';

type Store = (view: DataView, at: number, value: never) => void;

/** One number or text of an image. */
export type Piece = readonly [store: Store, at: number, value: never];

/**
 * A value that has been read and checked, and can be written without running any of the user's
 * code: a flat list of a store, an offset and a value for each.
 */
export class Image {
  readonly #pieces: unknown[] = [];
  #strings: [at: number, text: Buffer][] | undefined;

  add(store: Store, at: number, value: unknown): void {
    this.#pieces.push(store, at, value);
  }

  /** A pointer to a string, which goes after everything else. */
  addString(at: number, value: unknown, nullable: boolean, subject: Subject): void {
    if (value !== null || !nullable) (this.#strings ??= []).push([at, encodeText(value, subject)]);
  }

  get hasStrings(): boolean {
    return this.#strings !== undefined;
  }

  /** A position for `since`. */
  get mark(): number {
    return this.#pieces.length;
  }

  /** What has been added since a mark, strings left out. */
  since(mark: number): Piece[] {
    const pieces: Piece[] = [];
    for (let i = mark; i < this.#pieces.length; i += 3)
      pieces.push(this.#pieces.slice(i, i + 3) as unknown as Piece);
    return pieces;
  }

  /** Makes sure that the members of the union at `at`, added since `mark`, can all hold at once. */
  reconcile(mark: number, at: number, size: number, subject: Subject): void {
    // What stands for several patterns of bits goes first, and so yields to what is exact.
    const pieces = this.since(mark).toSorted((a, b) => Number(isLoose(b)) - Number(isLoose(a)));
    const view = new DataView(new ArrayBuffer(size));
    for (const [store, offset, value] of pieces) store(view, offset - at, value);
    if (!pieces.every(([store, offset, value]) => holds(view, [store, offset - at, value]))) {
      const problem = 'is a union whose members contradict each other; give only one of them';
      throw haftError('ERR_HAFT_TYPE', `${subject()} ${problem}`);
    }
    this.#pieces.length = mark;
    for (const piece of pieces) this.add(...piece);
  }

  /** Writes all but the strings into zeroed memory. */
  writeTo(view: DataView, base: number): void {
    const pieces = this.#pieces;
    for (let i = 0; i < pieces.length; i += 3) {
      (pieces[i] as Store)(view, base + (pieces[i + 1] as number), pieces[i + 2] as never);
    }
  }

  /** The bytes, with an offset in place of each pointer to a string. */
  toBytes(size: number): Uint8Array {
    const strings = this.#strings ?? [];
    // Native code reads a struct by whole words.
    let end = size + 8;
    const bytes = new Uint8Array(strings.reduce((total, [, text]) => total + text.length + 1, end));
    const view = new DataView(bytes.buffer);
    this.writeTo(view, 0);
    for (const [at, text] of strings) {
      view.setBigUint64(at, BigInt(end), true);
      bytes.set(text, end);
      end += text.length + 1;
    }
    return bytes;
  }
}

export function nulInString(subject: string): Error {
  return haftError('ERR_HAFT_RANGE', `${subject} has a NUL inside, where C would take it to end`);
}

export function encodeText(value: unknown, subject: Subject): Buffer {
  if (typeof value !== 'string') throw wrongKind(subject, 'a string', value);
  if (value.includes('\0')) throw nulInString(subject());
  return Buffer.from(value);
}

const storeBig: Store = (view, at, value: number | bigint) =>
  view.setBigInt64(at, BigInt(value), true);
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

const WIDTHS = new Map(
  Object.entries(STORES).map(([code, store]) => [store, Number(code.slice(1)) / 8]),
).set(storeBool, 1);

/** How many bytes a piece covers. */
export function widthOf([store, , value]: Piece): number {
  return WIDTHS.get(store) ?? (value as Buffer).length;
}

/** Whether other bits come out as this value too: NaN, `true`, or text that was not valid UTF-8. */
function isLoose([store, , value]: Piece): boolean {
  if (store === storeBytes) return (value as Buffer).includes('\ufffd');
  return store === storeBool ? value !== 0 : Number.isNaN(value);
}

/** Whether the bytes would come out as the value of this piece. */
function holds(view: DataView, piece: Piece): boolean {
  const [store, at, value] = piece;
  const width = widthOf(piece);
  const found = Buffer.from(view.buffer, at, width);
  if (store === storeBytes) {
    const text = Buffer.from(view.buffer, at).toString();
    return `${text}\0`.startsWith((value as Buffer).toString());
  }
  if (store === storeBool) return (found[0] !== 0) === (value !== 0);
  if (isLoose(piece)) return Number.isNaN(width === 4 ? found.readFloatLE() : found.readDoubleLE());
  const wanted = new ArrayBuffer(width);
  store(new DataView(wanted), 0, value);
  return found.equals(new Uint8Array(wanted));
}
