// Structs, and arrays that are not typed arrays, going in.

import { haftError } from '../errors';
import { sizeOf } from '../prototype/layout';
import type { Layout, MemberType } from '../prototype/plan';
import { suggestion } from '../prototype/source';
import { generate, numbered } from './generate';
import { codeOf, numberCheck, wrongKind } from './numbers';
import type { ScalarCode, Subject } from './numbers';
import type { Path } from './path';
import { memberOfUnion } from './struct-readers';

type Store = (view: DataView, at: number, value: never) => void;

/** One number or text of an image. */
export type Write = readonly [store: Store, at: number, value: never];

/**
 * A value that has been read and checked, and can be written without running any of the user's
 * code: a flat list of a store, an offset and a value for each.
 */
export class Image {
  readonly #writes: unknown[] = [];
  #strings: [at: number, text: Buffer][] | undefined;

  add(store: Store, at: number, value: unknown): void {
    this.#writes.push(store, at, value);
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
    return this.#writes.length;
  }

  /** What has been added since a mark, strings left out. */
  since(mark: number): Write[] {
    const writes: Write[] = [];
    for (let i = mark; i < this.#writes.length; i += 3)
      writes.push(this.#writes.slice(i, i + 3) as unknown as Write);
    return writes;
  }

  /** Makes sure that the members of the union at `at`, added since `mark`, can all hold at once. */
  reconcile(mark: number, at: number, size: number, subject: Subject): void {
    // What stands for several patterns of bits goes first, and so yields to what is exact.
    const writes = this.since(mark).toSorted((a, b) => Number(isLoose(b)) - Number(isLoose(a)));
    const view = new DataView(new ArrayBuffer(size));
    for (const [store, offset, value] of writes) store(view, offset - at, value);
    if (!writes.every(([store, offset, value]) => holds(view, [store, offset - at, value]))) {
      const problem = 'is a union whose members contradict each other; give only one of them';
      throw haftError('ERR_HAFT_TYPE', `${subject()} ${problem}`);
    }
    this.#writes.length = mark;
    for (const write of writes) this.add(...write);
  }

  /** Writes all but the strings into zeroed memory. */
  writeTo(view: DataView, base: number): void {
    const writes = this.#writes;
    for (let i = 0; i < writes.length; i += 3) {
      (writes[i] as Store)(view, base + (writes[i + 1] as number), writes[i + 2] as never);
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

function encodeText(value: unknown, subject: Subject): Buffer {
  if (typeof value !== 'string') throw wrongKind(subject, 'a string', value);
  if (value.includes('\0')) throw nulInString(subject());
  return Buffer.from(value);
}

const storeBig: Store = (view, at, value: number | bigint) =>
  view.setBigInt64(at, BigInt(value), true);
const storeBytes: Store = (view, at, value: Buffer) => new Uint8Array(view.buffer).set(value, at);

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

const storeBool: Store = (view, at, value) => view.setUint8(at, value);

const WIDTHS = new Map(
  Object.entries(STORES).map(([code, store]) => [store, Number(code.slice(1)) / 8]),
).set(storeBool, 1);

/** How many bytes a write covers. */
export function widthOf([store, , value]: Write): number {
  return WIDTHS.get(store) ?? (value as Buffer).length;
}

/** Whether other bits come out as this value too: NaN, `true`, or text that was not valid UTF-8. */
function isLoose([store, , value]: Write): boolean {
  if (store === storeBytes) return (value as Buffer).includes('\ufffd');
  return store === storeBool ? value !== 0 : Number.isNaN(value);
}

/** Whether the bytes would come out as the value of this write. */
function holds(view: DataView, write: Write): boolean {
  const [store, at, value] = write;
  const width = widthOf(write);
  const found = Buffer.from(view.buffer, at, width);
  if (store === storeBytes) {
    const text = Buffer.from(view.buffer, at).toString();
    return `${text}\0`.startsWith((value as Buffer).toString());
  }
  if (store === storeBool) return (found[0] !== 0) === (value !== 0);
  if (isLoose(write)) return Number.isNaN(width === 4 ? found.readFloatLE() : found.readDoubleLE());
  const wanted = new ArrayBuffer(width);
  store(new DataView(wanted), 0, value);
  return found.equals(new Uint8Array(wanted));
}

/** Checks a value, and adds it to an image at an offset. */
export type Collect = (value: unknown, at: number, image: Image) => void;

export function collector(type: MemberType, path: Path): Collect {
  const { subject } = path;
  switch (type.kind) {
    case 'number': {
      const check = numberCheck(type, subject);
      const store = type.scalar.kind === 'bool' ? storeBool : STORES[codeOf(type.scalar)];
      return (value, at, image) => image.add(store, at, check(value));
    }
    case 'characters':
      return (value, at, image) => {
        const text = encodeText(value, subject);
        if (text.length >= type.count) {
          throw haftError(
            'ERR_HAFT_RANGE',
            `${subject()} has room for ${type.count - 1} bytes and a NUL, got ${text.length}`,
          );
        }
        image.add(storeBytes, at, Buffer.concat([text], text.length + 1));
      };
    case 'array': {
      const element = path.element();
      const [collect, stride] = [collector(type.element, element), sizeOf(type.element)];
      return (value, at, image) => {
        requireArray(value, type.count, subject);
        for (let i = 0; i < type.count; i++)
          collect(value[element.visit(i)], at + i * stride, image);
      };
    }
    case 'struct':
      return structCollector(type.layout, path);
    default:
      return (value, at, image) =>
        image.addString(at, value, type.kind === 'string' && type.nullable, subject);
  }
}

export function requireArray(
  value: unknown,
  count: number,
  subject: Subject,
): asserts value is unknown[] {
  if (!Array.isArray(value)) throw wrongKind(subject, `an array of ${count}`, value);
  if (value.length !== count) {
    throw haftError(
      'ERR_HAFT_RANGE',
      `${subject()} must have ${count} elements, got ${value.length}`,
    );
  }
}

export function objectCheck(
  { name }: Layout,
  { subject }: Path,
): (value: unknown) => Record<string, unknown> {
  return (value) => {
    if (typeof value !== 'object' || value === null || Array.isArray(value)) {
      throw wrongKind(subject, `an object (${name})`, value);
    }
    return value as Record<string, unknown>;
  };
}

/** Where a member was left out, a key that nearly names it would otherwise be dropped in silence. */
function refuseStrayKeys(object: object, names: readonly string[], { subject }: Path): void {
  for (const key of Object.keys(object)) {
    const hint = names.includes(key)
      ? ''
      : suggestion(
          key,
          names.filter((name) => !(name in object)),
        );
    // One letter is as near to any other.
    if (hint !== '' && key.length > 2)
      throw haftError('ERR_HAFT_TYPE', `${subject()} has no member '${key}'${hint}`);
  }
}

function structCollector(layout: Layout, path: Path): Collect {
  const { members, isUnion } = layout;
  const asObject = objectCheck(layout, path);
  const shown = members
    .filter((member) => !member.ignored)
    .map((member) => ({ ...member, collect: collector(member.type, path.member(member.name)) }));
  const names = shown.map((member) => member.name);
  return (value, at, image) => {
    const object = asObject(value);
    const { mark } = image;
    let given = 0;
    for (const member of shown) {
      const inner = isUnion ? memberOfUnion(object, member.name) : object[member.name];
      if (inner === undefined && (isUnion || member.optional)) continue;
      member.collect(inner, at + member.offset, image);
      given++;
    }
    if (given < shown.length) refuseStrayKeys(object, names, path);
    if (isUnion && given > 1) image.reconcile(mark, at, layout.size, path.subject);
    if (isUnion && given === 0) {
      throw wrongKind(path.subject, `an object with one of ${names.join(', ')}`, value);
    }
  };
}

/** The two halves of writing a struct: the first reads the object, the second runs no getter. */
export interface StructWriter {
  readonly read: (value: unknown) => unknown;
  readonly write: (read: unknown, view: DataView, at: number) => void;
}

/** A quicker writer for the commonest struct, a few plain numbers; undefined for any other. */
export function flatWriter(layout: Layout, path: Path): StructWriter | undefined {
  const members = layout.members.flatMap(({ type, ...member }) =>
    type.kind === 'number' && !member.ignored && !member.optional ? [{ ...member, type }] : [],
  );
  if (layout.isUnion || members.length < layout.members.length) return undefined;
  const parts = {
    asObject: objectCheck(layout, path),
    ...numbered(
      'name',
      members.map(({ name }) => name),
    ),
    ...numbered(
      'check',
      members.map(({ name, type }) => numberCheck(type, path.member(name).subject)),
    ),
    ...numbered(
      'store',
      members.map(({ type }) => STORES[codeOf(type.scalar)]),
    ),
  };
  const reads = members.map((_, i) => `m${i}: check${i}(value[name${i}])`);
  const writes = members.map(({ offset }, i) => `store${i}(view, at + ${offset}, read.m${i});`);
  return generate(
    parts,
    `return {
      read(value) { asObject(value); return { ${reads.join()} }; },
      write(read, view, at) { ${writes.join('')} },
    };`,
  );
}
