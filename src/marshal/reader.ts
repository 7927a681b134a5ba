// From C's memory to JavaScript values, by walking a type. It runs none of the user's code.

import { sizeOf } from '../ctype/layout';
import { isString, shownMembers, unsupported } from '../ctype/queries';
import { codeOf, isSafeOnly, type ScalarCode } from '../ctype/scalars';
import type { CRecord, CType, Member, Of } from '../ctype/type';
import { haftError, type HaftError } from '../errors';
import { generate, numbered } from './generate';
import { presenter, TYPED_ARRAYS, unsafeInteger } from './numbers';
import type { Path } from './path';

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

/** Reads a value from its bytes. Native code has followed its pointers: `pointees` has the last first. */
export type Read = (view: DataView, at: number, pointees: unknown[]) => unknown;

/** Finishes a value from what native code made of it (`valueBehind` in native/marshal/results.cc). */
type Finish = (value: unknown) => unknown;

export function reader(type: CType, path: Path): Read {
  switch (type.kind) {
    case 'number':
      return numberReader(type, path);
    case 'text': {
      const size = sizeOf(type);
      return (view, at) => {
        const bytes = Buffer.from(view.buffer, view.byteOffset + at, size);
        const end = bytes.indexOf(0);
        return bytes.toString('utf8', 0, end < 0 ? undefined : end);
      };
    }
    case 'array': {
      const element = path.element();
      const [read, stride] = [reader(type.of, element), sizeOf(type.of)];
      const length = type.length!.constant;
      return (view, at, pointees) =>
        Array.from({ length }, (_, i) => read(view, at + element.visit(i) * stride, pointees));
    }
    case 'record':
      return (holdsUnsafeMember(type.record) ? unionReader : structReader)(type.record, path);
    case 'pointer': {
      const { nullable } = type;
      const finish = finisher(type, path);
      return (_view, _at, pointees) => {
        const pointee = pointees.pop();
        if (pointee !== null) return finish(pointee);
        if (nullable) return null;
        const problem = "is NULL; if that is allowed, say 'nullable'";
        throw haftError('ERR_HAFT_CALL', `${path.subject()} ${problem}`);
      };
    }
    default:
      return unsupported(type);
  }
}

const itself: Finish = (value) => value;

/** For a value that is not NULL, and is no handle. */
export function finisher(type: CType, path: Path): Finish {
  switch (type.kind) {
    case 'pointer':
      return type.to.kind === 'array' ? runFinisher(type.to.of, path) : finisher(type.to, path);
    case 'text':
      if (type.unit.size === 1) return itself;
      return type.unit.size === 2
        ? (units) => (units as Buffer).toString('utf16le')
        : (units) => decodeUtf32(units as Buffer);
    case 'bytes':
      return itself;
    case 'view':
      return (buffer) => Buffer.from(buffer as ArrayBuffer);
    case 'userData':
      return (box) => (box as { value: unknown }).value;
    default: {
      const read = reader(type, path);
      return (value) => read(takeBytes(value), 0, (value as unknown[]).toReversed());
    }
  }
}

/** What may hold pointers comes as an array of their pointees, and then its own bytes. */
function takeBytes(value: unknown): DataView {
  const bytes = (value as unknown[]).pop() as Buffer;
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

function runFinisher(element: CType, path: Path): Finish {
  if (isString(element)) return itself;
  const stride = sizeOf(element);
  if (element.kind === 'number') {
    const TypedArray = TYPED_ARRAYS[codeOf(element.scalar)];
    return (value) => {
      const { buffer, byteOffset, length } = value as Buffer<ArrayBuffer>;
      return new TypedArray(buffer, byteOffset, length / stride);
    };
  }
  const read = reader(element, path);
  return (value) => {
    const view = takeBytes(value);
    const pointees = (value as unknown[]).toReversed();
    return Array.from({ length: view.byteLength / stride }, (_, i) =>
      read(view, i * stride, pointees),
    );
  };
}

/** What is no character becomes U+FFFD, as invalid UTF-8 does. */
function decodeUtf32(bytes: Buffer): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += 4) {
    const point = bytes.readUInt32LE(at);
    const isCharacter = point < 0xd800 || (point > 0xdfff && point <= 0x10ffff);
    text += String.fromCodePoint(isCharacter ? point : 0xfffd);
  }
  return text;
}

function numberReader(type: Of<'number'>, path: Path): Read {
  const load = LOADS[codeOf(type.scalar)];
  const present = presenter(type);
  if (present !== undefined) return (view, at) => present(load(view, at) as number);
  if (!isSafeOnly(type.scalar)) return load;
  return (view, at) => {
    const big = load(view, at) as bigint;
    if (!Number.isSafeInteger(Number(big))) throw unsafeInteger(path.subject(), big);
    return Number(big);
  };
}

function memberReaders(record: CRecord, path: Path): (Member & { read: Read })[] {
  return shownMembers(record).map((member) => ({
    ...member,
    read: reader(member.type, path.member(member.name)),
  }));
}

// Members are defined, never assigned: a setter on Object.prototype could call C and spoil the rest.
function structReader(record: CRecord, path: Path): Read {
  const shown = memberReaders(record, path);
  const literal = shown.map(
    ({ offset }, i) => `[name${i}]: read${i}(view, at + ${offset}, pointees)`,
  );
  const parts = numbered(shown, 'name', 'read');
  return (
    generate<Read>(parts, `return (view, at, pointees) => ({ ${literal.join()} });`) ??
    ((view, at, pointees) =>
      Object.fromEntries(
        shown.map(({ name, offset, read }) => [name, read(view, at + offset, pointees)]),
      ))
  );
}

function hasSafeOnly(type: CType): boolean {
  if (type.kind === 'number') return isSafeOnly(type.scalar);
  if (type.kind === 'array') return hasSafeOnly(type.of);
  // A union sees to its own members.
  if (type.kind !== 'record' || type.record.isUnion) return false;
  return shownMembers(type.record).some((member) => hasSafeOnly(member.type));
}

/** Whether it is a union in which one member's bits may be too many for another's `long`. */
function holdsUnsafeMember(record: CRecord): boolean {
  return record.isUnion && shownMembers(record).some(({ type }) => hasSafeOnly(type));
}

/** The getters that stand in for members which cannot be read. */
const unreadable = new WeakSet<object>();

/** A member of a union; undefined if it came out unreadable, and has not been assigned since. */
export function memberOfUnion(union: Record<string, unknown>, name: string): unknown {
  // oxlint-disable-next-line typescript/unbound-method -- it is only looked up
  const getter = Object.getOwnPropertyDescriptor(union, name)?.get;
  return getter !== undefined && unreadable.has(getter) ? undefined : union[name];
}

function define(object: object, name: string, value: unknown): void {
  Object.defineProperty(object, name, {
    value,
    writable: true,
    enumerable: true,
    configurable: true,
  });
}

/** C has most likely set another member than one that cannot be read, so that throws only if it is. */
function unionReader(record: CRecord, path: Path): Read {
  const shown = memberReaders(record, path);
  return (view, at, pointees) => {
    const union = {};
    for (const { name, read } of shown) {
      try {
        define(union, name, read(view, at, pointees));
      } catch (error) {
        if ((error as HaftError).code !== 'ERR_HAFT_RANGE') throw error;
        const get = () => {
          throw error;
        };
        unreadable.add(get);
        const set = (value: unknown) => define(union, name, value);
        Object.defineProperty(union, name, { get, set, configurable: true });
      }
    }
    return union;
  };
}
