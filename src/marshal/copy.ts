// The copy that native code makes of a value and all that it points to (native/marshal/snapshot.h).

import type { CType } from '../ctype/type';
import { COUNT_SIZE, REGION_SIZE } from '../wire/frame';
import { frameBuffer, regionAt } from '../wire/views';

/** The words of Snapshot::Entry: a slot, then the place and the part. */
export const ENTRY_WORDS = 6;

/** Memory of C's that a callback may change, and what it became in JavaScript. */
export interface Writable {
  readonly type: CType;
  readonly value: unknown;
  readonly at: number;
  readonly steps: string;
}

const regions: (readonly [Buffer, DataView])[] = [];

function regionOf(index: number): readonly [Buffer, DataView] {
  return (regions[index] ??= [
    Buffer.from(frameBuffer, regionAt(index), REGION_SIZE),
    new DataView(frameBuffer, regionAt(index), REGION_SIZE),
  ]);
}

export class Copy {
  readonly bytes: Buffer;
  readonly view: DataView;
  /** One for each handle, view and user data within it. */
  readonly entries: Int32Array | undefined;
  /** Those that have yet to get their members. */
  readonly pending: (() => void)[] = [];
  /** Set for the argument of a callback. */
  writable: Writable[] | undefined;

  /** Where `bytes` lies, which is slow to ask of it. */
  readonly #buffer: ArrayBufferLike;
  readonly #start: number;
  #found: Map<number, unknown> | undefined;
  #structs: Map<unknown, Map<number, object>> | undefined;

  /**
   * `value` is its bytes; or an array of those, its entries, and a value for each that is no handle.
   * It is undefined for a small one, which lies in the region of the output at `index`.
   */
  constructor(value: unknown, index: number) {
    if (value === undefined) {
      const region = regionOf(index);
      this.bytes = region[0];
      this.view = region[1];
      this.#buffer = frameBuffer;
      this.#start = regionAt(index);
      return;
    }
    const values = Array.isArray(value) ? (value as unknown[]) : undefined;
    const bytes = (this.bytes = (values ? values[0] : value) as Buffer);
    this.#buffer = bytes.buffer;
    this.#start = bytes.byteOffset;
    this.view = new DataView(this.#buffer, this.#start, bytes.length);
    if (values === undefined) return;
    const table = values[1] as Buffer;
    const entries = (this.entries = new Int32Array(
      table.buffer,
      table.byteOffset,
      table.length / 4,
    ));
    for (let at = 0, next = 2; at < entries.length; at += ENTRY_WORDS) {
      if (entries[at] === 0) this.found.set(entries[at + 4] >>> 0, values[next++]);
    }
  }

  /** One that may be read after the user's code has run, and has overwritten the frame. */
  static lasting(value: unknown, index: number): Copy {
    return new Copy(value ?? Buffer.from(regionOf(index)[0]), index);
  }

  /** What each entry is, by its place. The handles are for the delivery to add. */
  get found(): Map<number, unknown> {
    return (this.#found ??= new Map());
  }

  /** By their members and offsets, the objects of the structs that may point to themselves. */
  get structs(): Map<unknown, Map<number, object>> {
    return (this.#structs ??= new Map());
  }

  /** Some of its bytes, uncopied. */
  run(at: number, size: number): Uint8Array {
    return new Uint8Array(this.#buffer, this.#start + at, size);
  }

  /** The count of the block at an offset. */
  countAt(at: number): number {
    return this.view.getUint32(at - COUNT_SIZE, true);
  }
}

/** By the value of a callback's argument, what lies behind its pointers. */
export const writablesOf = new WeakMap<object, readonly Writable[]>();
