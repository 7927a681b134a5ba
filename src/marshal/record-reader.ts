// From a struct or a union to an object.

import { liveMember, shownMembers } from '../ctype/queries';
import { isSafeOnly } from '../ctype/scalars';
import type { CRecord, CType, Member, Tag } from '../ctype/type';
import type { HaftError } from '../errors';
import { generate, numbered } from './generate';
import { loadField } from './loads';
import type { Read } from './reader';

export function recordReader(record: CRecord, readerOf: (member: Member) => Read): Read {
  const shown = shownMembers(record).map((member) => ({ ...member, read: readerOf(member) }));
  if (record.discriminant !== undefined) return taggedReader(record.discriminant, shown);
  return (holdsUnsafeMember(record) ? unionReader : structReader)(shown);
}

type Shown = readonly (Member & { readonly read: Read })[];

function taggedReader(tag: Tag, shown: Shown): Read {
  return (view, at, copy) => {
    const live = liveMember(tag, loadField(view, at, tag.field));
    const present = shown.filter(({ name }) => name === live || name === tag.name);
    return Object.fromEntries(present.map(({ name, read }) => [name, read(view, at, copy)]));
  };
}

// Members are defined, never assigned: a setter on Object.prototype could call C and spoil the rest.
function structReader(shown: Shown): Read {
  const literal = shown.map(({ offset }, i) => `[name${i}]: read${i}(view, at + ${offset}, copy)`);
  const parts = numbered(shown, 'name', 'read');
  return (
    generate<Read>(parts, `return (view, at, copy) => ({ ${literal.join()} });`) ??
    ((view, at, copy) =>
      Object.fromEntries(
        shown.map(({ name, offset, read }) => [name, read(view, at + offset, copy)]),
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

export function defineMember(object: object, name: string, value: unknown): void {
  Object.defineProperty(object, name, {
    value,
    writable: true,
    enumerable: true,
    configurable: true,
  });
}

/** C has most likely set another member than one that cannot be read, so that throws only if it is. */
function unionReader(shown: Shown): Read {
  return (view, at, copy) => {
    const union = {};
    for (const { name, read } of shown) {
      try {
        defineMember(union, name, read(view, at, copy));
      } catch (error) {
        if ((error as HaftError).code !== 'ERR_HAFT_RANGE') throw error;
        const get = () => {
          throw error;
        };
        unreadable.add(get);
        const set = (value: unknown) => defineMember(union, name, value);
        Object.defineProperty(union, name, { get, set, configurable: true });
      }
    }
    return union;
  };
}
