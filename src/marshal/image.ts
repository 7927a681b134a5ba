// A value on its way into C's memory.

import { alignUp } from '../ctype/layout';
import type { Bits, CType, Of } from '../ctype/type';
import { haftError } from '../errors';
import { LinkKind, NO_LINK, NULL_INDEX } from '../wire/frame';
import { allocate } from './pool';
import { byteLengthOf, bytesOf } from './buffers';
import type { Subject } from './numbers';
import { Path, subjectAt } from './path';
import { bytesOfBits, holds, isLoose, storeBits, widthOf, type Piece, type Store } from './stores';

/** A struct that is being written. */
export interface Holder {
  readonly at: number;
  readonly size: number;
  /** Where its pieces begin. */
  readonly mark: number;
  readonly object: object;
}

/** A place that native code has to fill. native/marshal/link.h says what each number is. */
export interface Link {
  readonly kind: LinkKind;
  readonly at: number;
  /** Set if native code has to know it. */
  readonly type: CType | undefined;
  target: number;
  size: number;
  count: number;
  readonly holder: Holder | undefined;
  readonly index: number;
  /** For messages: the way to it, and for a handle what was given. */
  readonly steps: string;
  value: unknown;
}

const LINK_WORDS = 8;
/** Zeros follow each block: a NUL or a NULL, and room to read a struct by whole words. */
const SLACK = 8;
const MAX_SIZE = 2 ** 31;
/** Getters can make a list that never ends. */
const MAX_FOLLOWED = 2 ** 20;

/** Memory of JavaScript's that an image points to. */
interface Leaf {
  readonly link: Link;
  readonly bytes: Uint8Array;
  readonly writable: boolean;
}

/** Writes what lies behind one kind of pointer, and gives its count. */
export interface Pointee {
  readonly path: Path;
  readonly alignment: number;
  /** Whether a value that is reached twice may be written once. */
  readonly isShared: boolean;
  readonly write: (value: unknown, at: number, image: Image) => number;
}

/** An image that is complete. */
export class Packed {
  constructor(
    readonly bytes: Uint8Array,
    readonly count: number,
    readonly links: readonly Link[],
    private readonly leaves: readonly Leaf[],
  ) {}

  /** Brings what C wrote to the buffers that it came from, unless they have lost their memory. */
  writeBack(): void {
    const copyOf = ({ target, size }: Link) => this.bytes.subarray(target, target + size);
    // Only those that C changed: a view may be of memory that cannot be written, and two may overlap.
    const changed = this.leaves.filter(
      ({ link, bytes, writable }) =>
        writable &&
        link.size > 0 &&
        byteLengthOf(bytes) === link.size &&
        Buffer.compare(copyOf(link), bytes) !== 0,
    );
    for (const { link, bytes } of changed) bytes.set(copyOf(link));
  }
}

/**
 * A value that has been read and checked, and can be written without running any of the user's
 * code: a flat list of a store, an offset and a value for each, and the links between its blocks.
 */
export class Image {
  /** The struct that is being written, and the index in an array of it. */
  holder: Holder | undefined;
  index = 0;
  /** Inside a struct with an `init`: a bit for each that JavaScript has given. */
  given: { readonly bits: Uint8Array; readonly at: number } | undefined;

  readonly #pieces: unknown[] = [];
  readonly #links: Link[] = [];
  readonly #leaves: Leaf[] = [];
  /** Last first, so that depth costs no stack. */
  readonly #tasks: (() => void)[] = [];
  readonly #last: (() => void)[] = [];
  #followed: Map<Pointee, Map<unknown, { readonly link: Link; isOpen: boolean }>> | undefined;
  #followedCount = 0;
  #end = 0;

  /** `self` is the receiver of the call. */
  constructor(readonly self?: unknown) {}

  add(store: Store, at: number, value: unknown): void {
    this.#pieces.push(store, at, value);
  }

  /** Adds a bit-field, and leaves the other bits of its bytes as they are. */
  addBits(bits: Bits, at: number, value: number | bigint): void {
    bytesOfBits(value, bits).forEach((byte, i) => this.add(storeBits, at + i, byte));
  }

  /** Makes the block that is being written reach this far. */
  reserve(end: number): void {
    this.#end = Math.max(this.#end, end);
  }

  link(kind: LinkKind, at: number, type: CType | undefined, steps: string, value?: unknown): Link {
    const { holder, index } = this;
    const link = { kind, at, type, target: 0, size: 0, count: 0, holder, index, steps, value };
    this.#links.push(link);
    return link;
  }

  /** Has native code put there what stands for no handle of the class. */
  linkNoHandle(type: Of<'handle'>, at: number): void {
    this.link(LinkKind.Handle, at, type, '', null).target = NULL_INDEX;
  }

  /** Points a link to a copy of some bytes. */
  pointTo(link: Link, bytes: Uint8Array, unit: number, writable: boolean): void {
    link.size = byteLengthOf(bytes);
    link.count = link.size / unit;
    this.#leaves.push({ link, bytes, writable });
  }

  /** Points a link to a struct or an array, which is read later. */
  follow(link: Link, value: unknown, pointee: Pointee): void {
    this.#tasks.push(() => {
      const followed = (this.#followed ??= new Map());
      if (!followed.has(pointee)) followed.set(pointee, new Map());
      const known = followed.get(pointee)!.get(value);
      pointee.path.enter(link.steps);
      if (known?.isOpen)
        throw haftError(
          'ERR_HAFT_TYPE',
          `${pointee.path.subject()} leads back to itself, and C might never leave the cycle`,
        );
      if (known !== undefined && pointee.isShared)
        return void ({ target: link.target, size: link.size, count: link.count } = known.link);
      if (++this.#followedCount > MAX_FOLLOWED) {
        throw haftError(
          'ERR_HAFT_RANGE',
          `${pointee.path.subject()} comes after ${MAX_FOLLOWED} other nested objects, which is the most`,
        );
      }
      const entry = { link, isOpen: true };
      followed.get(pointee)!.set(value, entry);
      this.#tasks.push(() => void (entry.isOpen = false));
      this.holder = link.holder;
      link.target = this.#beginBlock(pointee.alignment);
      link.count = pointee.write(value, link.target, this);
      link.size = this.#end - link.target;
    });
  }

  /** For what needs the count of a link, which is known once all has been read. */
  atLast(task: () => void): void {
    this.#last.push(task);
  }

  #beginBlock(alignment: number): number {
    return (this.#end = alignUp(this.#end + SLACK, Math.max(alignment, 16)));
  }

  /** A position for `since`. */
  get mark(): number {
    return this.#pieces.length;
  }

  /** The numbers and texts that have been added since a mark. */
  since(mark: number): Piece[] {
    const pieces: Piece[] = [];
    for (let i = mark; i < this.#pieces.length; i += 3)
      pieces.push(this.#pieces.slice(i, i + 3) as unknown as Piece);
    return pieces;
  }

  /** The bytes of the struct that is being written, as far as they are known. */
  preview(): DataView {
    const { at, size, mark } = this.holder!;
    const view = new DataView(new ArrayBuffer(size));
    for (const piece of this.since(mark)) {
      const [store, offset, value] = piece;
      if (offset + widthOf(piece) <= at + size) store(view, offset - at, value);
    }
    return view;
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

  /** Writes the numbers and texts into zeroed memory. */
  writeTo(view: DataView, base: number): void {
    const pieces = this.#pieces;
    for (let i = 0; i < pieces.length; i += 3) {
      (pieces[i] as Store)(view, base + (pieces[i + 1] as number), pieces[i + 2] as never);
    }
  }

  /**
   * Reads what is left to read, and makes the bytes. With `parts`, the types that native code has
   * been told of, the links follow them.
   */
  pack(count: number, subject: Subject, parts?: readonly CType[]): Packed {
    const rootSize = this.#end;
    while (this.#tasks.length > 0) this.#tasks.pop()!();
    for (const task of this.#last) task();
    for (const { link } of this.#leaves)
      this.#end = (link.target = this.#beginBlock(1)) + link.size;
    const links = this.#links;
    const table = this.#beginBlock(1);
    const size = table + (parts ? (links.length * LINK_WORDS + 2) * 4 : 0);
    if (size > MAX_SIZE) throw haftError('ERR_HAFT_RANGE', `${subject()} is too large`);

    const { bytes, view, start } = allocate(size);
    this.writeTo(view, start);
    for (const { link, bytes: source } of this.#leaves) {
      const length = byteLengthOf(source);
      if (length < link.size) {
        throw haftError(
          'ERR_HAFT_TYPE',
          `${subjectAt(subject(), link.steps)} was transferred or shrank while the rest was being read`,
        );
      }
      if (link.size > 0)
        bytes.set(
          length > link.size ? bytesOf(source).subarray(0, link.size) : source,
          link.target,
        );
    }
    if (parts === undefined) return new Packed(bytes, count, links, this.#leaves);

    const values: unknown[] = [];
    let next = start + table;
    const put = (word: number) => view.setUint32((next += 4) - 4, word, true);
    for (const link of links) {
      const { kind, type } = link;
      if (kind === LinkKind.Callback || kind === LinkKind.UserData)
        link.target = values.push(link.value) - 1;
      put(kind);
      put(link.at);
      put(type ? parts.indexOf(type) : NO_LINK);
      put(link.target);
      put(link.size);
      put(link.count);
      put(link.holder?.at ?? NO_LINK);
      put(link.index);
    }
    put(links.length);
    put(rootSize);
    if (values.length > 0) Object.defineProperty(bytes, 'values', { value: values });
    return new Packed(bytes, count, links, this.#leaves);
  }
}
