// Structs coming out.

import { haftError, type HaftError } from '../errors';
import { sizeOf } from '../prototype/layout';
import type { Layout, MemberType, NumberType } from '../prototype/plan';
import { isSafeOnly } from '../prototype/scalars';
import { generate, numbered } from './generate';
import { codeOf, presenter, unsafeInteger, type ScalarCode } from './numbers';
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

/** Reads a value from bytes. Native code has read its strings, which come last first. */
export type Read = (view: DataView, at: number, strings: (string | null)[]) => unknown;

export function reader(type: MemberType, path: Path): Read {
  switch (type.kind) {
    case 'number':
      return numberReader(type, path);
    case 'characters':
      return (view, at) => {
        const bytes = Buffer.from(view.buffer, view.byteOffset + at, type.count);
        const end = bytes.indexOf(0);
        return bytes.toString('utf8', 0, end < 0 ? undefined : end);
      };
    case 'array': {
      const element = path.element();
      const [read, stride] = [reader(type.element, element), sizeOf(type.element)];
      return (view, at, strings) =>
        Array.from({ length: type.count }, (_, i) =>
          read(view, at + element.visit(i) * stride, strings),
        );
    }
    case 'struct':
      return (holdsUnsafeMember(type.layout) ? unionReader : structReader)(type.layout, path);
    default:
      return (_view, _at, strings) => {
        const text = strings.pop();
        if (text !== null || (type.kind === 'string' && type.nullable)) return text;
        throw haftError(
          'ERR_HAFT_CALL',
          `${path.subject()} is NULL; if that is allowed, say 'nullable'`,
        );
      };
  }
}

function numberReader(type: NumberType, path: Path): Read {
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

// Members are defined, never assigned: a setter on Object.prototype could call C and spoil the rest.
function structReader({ members }: Layout, path: Path): Read {
  const shown = members.filter((member) => !member.ignored);
  const reads = shown.map(({ name, type }) => reader(type, path.member(name)));
  const literal = shown.map(
    ({ offset }, i) => `[name${i}]: read${i}(view, at + ${offset}, strings)`,
  );
  const parts = {
    ...numbered(
      'name',
      shown.map(({ name }) => name),
    ),
    ...numbered('read', reads),
  };
  return (
    generate<Read>(parts, `return (view, at, strings) => ({ ${literal.join()} });`) ??
    ((view, at, strings) =>
      Object.fromEntries(
        shown.map(({ name, offset }, i) => [name, reads[i](view, at + offset, strings)]),
      ))
  );
}

function hasSafeOnly(type: MemberType): boolean {
  if (type.kind === 'number') return isSafeOnly(type.scalar);
  if (type.kind === 'array') return hasSafeOnly(type.element);
  // A union sees to its own members.
  if (type.kind !== 'struct' || type.layout.isUnion) return false;
  return type.layout.members.some((member) => !member.ignored && hasSafeOnly(member.type));
}

/** Whether it is a union in which one member's bits may be too many for another's `long`. */
function holdsUnsafeMember({ isUnion, members }: Layout): boolean {
  return isUnion && members.some(({ ignored, type }) => !ignored && hasSafeOnly(type));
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
function unionReader({ members }: Layout, path: Path): Read {
  const shown = members
    .filter((member) => !member.ignored)
    .map(({ name, type }) => ({ name, read: reader(type, path.member(name)) }));
  return (view, at, strings) => {
    const union = {};
    for (const { name, read } of shown) {
      try {
        define(union, name, read(view, at, strings));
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
