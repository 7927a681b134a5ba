// Structs, and arrays that are not typed arrays, as bytes.

import { haftError } from '../errors';
import { sizeOf } from '../prototype/layout';
import type { Layout, MemberType, NumberType } from '../prototype/plan';
import { codeOf, numberCheck, presenter, unsafeInteger, wrongKind } from './numbers';
import type { ScalarCode, Subject } from './numbers';

type Store = (view: DataView, at: number, value: never) => void;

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

const LOADS: Record<ScalarCode, (view: DataView, at: number) => number | bigint> = {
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

/** Checks a value, and adds it to an image at an offset. */
export type Collect = (value: unknown, at: number, image: Image) => void;

export function collector(type: MemberType, subject: Subject): Collect {
  switch (type.kind) {
    case 'number': {
      const [check, store] = [numberCheck(type, subject), STORES[codeOf(type.scalar)]];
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
        image.add(storeBytes, at, text);
      };
    case 'array': {
      const collect = collector(type.element, () => `${subject()}, each element,`);
      const stride = sizeOf(type.element);
      return (value, at, image) => {
        if (!Array.isArray(value)) throw wrongKind(subject, `an array of ${type.count}`, value);
        if (value.length !== type.count) {
          throw haftError(
            'ERR_HAFT_RANGE',
            `${subject()} must have ${type.count} elements, got ${value.length}`,
          );
        }
        for (let i = 0; i < type.count; i++) collect(value[i], at + i * stride, image);
      };
    }
    case 'struct':
      return structCollector(type.layout, subject);
    default:
      return (value, at, image) =>
        image.addString(at, value, type.kind === 'string' && type.nullable, subject);
  }
}

function structCollector({ name, members, isUnion }: Layout, subject: Subject): Collect {
  const shown = members
    .filter((member) => !member.ignored)
    .map((member) => ({
      ...member,
      collect: collector(member.type, () => `${subject()}, member '${member.name}',`),
    }));
  return (value, at, image) => {
    if (typeof value !== 'object' || value === null || Array.isArray(value)) {
      throw wrongKind(subject, `an object (${name})`, value);
    }
    let given = 0;
    for (const member of shown) {
      const inner = (value as Record<string, unknown>)[member.name];
      if (inner === undefined && (isUnion || member.optional)) continue;
      member.collect(inner, at + member.offset, image);
      given++;
    }
    if (isUnion && given === 0) {
      throw wrongKind(
        subject,
        `an object with one of ${shown.map((member) => member.name).join(', ')}`,
        value,
      );
    }
  };
}

/** Reads a value from bytes. Native code has read its strings, which come last first. */
export type Read = (view: DataView, at: number, strings: (string | null)[]) => unknown;

export function reader(type: MemberType, subject: Subject): Read {
  switch (type.kind) {
    case 'number':
      return numberReader(type, subject);
    case 'characters':
      return (view, at) => {
        const bytes = Buffer.from(view.buffer, view.byteOffset + at, type.count);
        const end = bytes.indexOf(0);
        return bytes.toString('utf8', 0, end < 0 ? undefined : end);
      };
    case 'array': {
      const [read, stride] = [reader(type.element, subject), sizeOf(type.element)];
      return (view, at, strings) =>
        Array.from({ length: type.count }, (_, i) => read(view, at + i * stride, strings));
    }
    case 'struct':
      return structReader(type.layout, subject);
    default:
      return (_view, _at, strings) => {
        const text = strings.pop();
        if (text !== null || (type.kind === 'string' && type.nullable)) return text;
        throw haftError(
          'ERR_HAFT_CALL',
          `${subject()} is NULL; if that is allowed, say 'nullable'`,
        );
      };
  }
}

function numberReader(type: NumberType, subject: Subject): Read {
  const load = LOADS[codeOf(type.scalar)];
  const present = presenter(type);
  if (present !== undefined) return (view, at) => present(load(view, at) as number);
  if (type.scalar.size < 8 || type.scalar.big || type.scalar.kind === 'float') return load;
  return (view, at) => {
    const big = load(view, at) as bigint;
    if (!Number.isSafeInteger(Number(big))) throw unsafeInteger(subject(), big);
    return Number(big);
  };
}

function structReader({ members }: Layout, subject: Subject): Read {
  const shown = members
    .filter((member) => !member.ignored)
    .map(({ name, offset, type }) => ({
      name,
      offset,
      read: reader(type, () => `${subject()}, member '${name}',`),
    }));
  return (view, at, strings) => {
    const object: Record<string, unknown> = {};
    for (const { name, offset, read } of shown) object[name] = read(view, at + offset, strings);
    return object;
  };
}
