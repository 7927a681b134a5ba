// Pairs the members of a struct, or the fields of a class, with those that the compiler laid out.
import type { CRecord, Member } from '../../ctype/type';
import {
  flatMembers,
  measured,
  recordOf,
  type HeaderRecord,
  type HeaderType,
} from '../header/model';
import { spell } from '../header/spell';
import { describeFound, describeMember } from './describe';
import type { Types, Use } from './types';

/** Compares two records. The members of each pair are gone through once. */
export function compareRecord(
  types: Types,
  declared: CRecord,
  found: HeaderRecord,
  { namespace, partial }: Use,
): void {
  const { findings, compared } = types;
  const label = `the layout of ${declared.name}`;
  const size = measured(found.size);
  const sizes = {
    label,
    binding: `${declared.size} bytes`,
    header: { text: `${found.name}: ${size ?? 'no'} bytes`, place: found.place },
  };
  if (found.isOpaque) {
    const problem = `the headers keep ${found.name} opaque, so its layout cannot be relied on`;
    return findings.mismatch(sizes, problem);
  }
  if (size !== undefined && (partial ? declared.size > size : declared.size !== size)) {
    findings.mismatch(sizes, 'the size differs');
  }
  if (!isFirstTime(compared, declared.members, found)) return;
  for (const member of declared.members) {
    const fits: Fits = (type) => types.fits(member.type, type, { namespace, shallow: true });
    compareMember(types, label, member, found, fits);
  }
}

/** Whether one member of the binding can stand for a type of the header. */
type Fits = (type: HeaderType) => boolean;

function compareMember(
  { findings }: Types,
  label: string,
  member: Member,
  record: HeaderRecord,
  fits: Fits,
): void {
  const { name, offset, type, ignored } = member;
  const namesake = flatMembers(record).find((each) => each.name === name);
  const there = namesake ?? flatMembers(record).find((each) => each.offset === offset);
  const where =
    measured(there?.offset) === undefined ? 'a bit-field' : `at offset ${there?.offset}`;
  const versions = {
    label,
    binding: `${name}: ${describeMember(type)}, at offset ${offset}`,
    header: there && {
      text: `${there.name}: ${describeFound(there.type)}, ${where}`,
      place: there.place,
    },
  };
  if (namesake?.bitField) {
    if (!ignored) findings.mismatch(versions, `${name} is a bit-field`);
  } else if (namesake && namesake.offset !== offset) {
    findings.mismatch(versions, `the offset of ${name} differs`);
  } else if (ignored) {
    // It only takes up room, and the offsets of the others show whether it takes enough.
  } else if (namesake ? !fits(namesake.type) : !fitsAnyAt(fits, record, offset)) {
    const header = versions.header ?? {
      text: spell({ kind: 'record', record }),
      place: record.place,
    };
    const problem = there ? `the type of ${name} differs` : `no member begins where ${name} does`;
    findings.mismatch({ ...versions, header }, problem);
  }
}

/** A member may be renamed, and may stand for a part of a nested struct or of a union. */
function fitsAnyAt(
  fits: Fits,
  record: HeaderRecord,
  offset: number,
  tried = new Map<HeaderRecord, Set<number>>(),
): boolean {
  // Nested unions reach the same place by very many ways.
  if (!isFirstTime(tried, record, offset)) return false;
  return flatMembers(record).some(({ offset: start, size = 0, type }) => {
    if (start === offset && fits(type)) return true;
    const inner = start <= offset && offset < start + Math.max(size, 1) && recordOf(type);
    return inner && fitsAnyAt(fits, inner, offset - start, tried);
  });
}

/** Notes a pair, and says whether it is new. */
function isFirstTime<Key, Value>(seen: Map<Key, Set<Value>>, key: Key, value: Value): boolean {
  const values = seen.get(key) ?? new Set();
  if (values.has(value)) return false;
  seen.set(key, values.add(value));
  return true;
}
