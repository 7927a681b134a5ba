// Pairs a member of a struct, or a field of a class, with one that the compiler laid out.
import { isString } from '../../ctype/queries';
import type { CRecord, CType, Member } from '../../ctype/type';
import type { PlacedMember } from '../../prototype/members';
import { flatMembers, measured, pointedSignature, pointee, recordOf } from '../header/model';
import type { HeaderMember, HeaderRecord, HeaderType } from '../header/model';
import { spell } from '../header/spell';
import { describeDeclared, describeFound, describeMember, describePlace } from './describe';
import { haveSameSign } from './numbers';
import { isFirstTime } from './seen';
import type { Types, Use } from './types';

/** Two records whose members are being compared. */
export interface Records {
  readonly types: Types;
  readonly declared: CRecord;
  readonly found: HeaderRecord;
  readonly use: Use;
}

/** Compares a member with its namesake, or else with what lies where it does. */
export function compareMember(member: Member, records: Records): void {
  const { types, declared, found } = records;
  const { name, offset, bits } = member;
  const members = flatMembers(found);
  const isThere = (each: HeaderMember): boolean =>
    each.offset === offset && each.bits?.offset === bits?.offset;
  const namesake = members.find((each) => each.name === name);
  const inherited =
    namesake && isThere(namesake)
      ? undefined
      : inheritedBy(found, types).find((each) => each.name === name && isThere(each));
  const there = inherited ?? namesake ?? members.find(isThere);
  const problem = problemWith(member, there, there !== undefined && there === namesake, records);
  if (problem === undefined) return;
  const header = there
    ? {
        text: `${there.name}: ${describeFound(there.type)}, ${describePlace(there)}`,
        place: there.place,
      }
    : { text: spell({ kind: 'record', record: found }), place: found.place };
  const binding = `${name}: ${describeMember(typeOf(member))}, ${describePlace(member)}`;
  types.findings.mismatch({ label: `the layout of ${declared.name}`, binding, header }, problem);
}

/** The members of the structs that a record begins with, whose names its own may repeat. */
function inheritedBy(record: HeaderRecord, types: Types): HeaderMember[] {
  const first = record.members.at(0);
  const parent = first?.name ? recordOf(first.type) : undefined;
  if (!parent) return [];
  types.names.header.measureBitFields(parent);
  return [...flatMembers(parent), ...inheritedBy(parent, types)];
}

/** A member's type as C declares it. */
function typeOf({ declared, type }: Member): CType {
  return declared ?? type;
}

function problemWith(
  member: Member,
  there: HeaderMember | undefined,
  isNamesake: boolean,
  records: Records,
): string | undefined {
  const { name, offset, bits, ignored, fixed } = member;
  // What is ignored only takes up room, and the offsets of the others show whether it takes enough.
  if (ignored && (!isNamesake || bits || there?.bitField)) return undefined;
  if (bits) return there ? problemWithBits(member, there) : `no member begins where ${name} does`;
  if (there?.bitField) return `${name} is a bit-field`;
  if (there && there.offset !== offset) return `the offset of ${name} differs`;
  if (ignored) return undefined;

  const candidates = there && isNamesake ? [there.type] : typesAt(records.found, offset);
  if (!fitsAny(member, candidates, records)) {
    if (!there && candidates.length === 0) return `no member begins where ${name} does`;
    const type = typeOf(member);
    const both = `${describeDeclared(type)}, but ${describeFound(there?.type ?? candidates[0])} in the header`;
    const isPointer = type.kind === 'pointer' && !isString(type);
    return `the type of ${name} differs${isPointer ? `: it is ${both}` : ''}`;
  }
  if (!there || !isNamesake || !pointee(there.type)) return undefined;
  if (fixed?.kind === 'release' && !pointedSignature(there.type)) {
    return `${name} is a notifier, but no function pointer in the header`;
  }
  if (fixed?.kind === 'context' && pointee(there.type)?.kind !== 'void') {
    return `${name} is a context, but no void * in the header`;
  }
  return undefined;
}

/** Once its place and its width agree, all that is left of a bit-field's type is the sign. */
function problemWithBits(member: Member, there: HeaderMember): string | undefined {
  const { name, offset, bits } = member;
  const theirs = there.bits ?? { offset: 0, width: (there.size ?? 0) * 8 };
  if (there.offset !== offset || theirs.offset !== bits?.offset) {
    return `the position of ${name} differs`;
  }
  if (theirs.width !== bits.width) return `the width of ${name} differs`;
  const type = typeOf(member);
  if (
    type.kind !== 'number' ||
    there.type.kind !== 'number' ||
    there.type.scalar.kind === 'float'
  ) {
    return `the type of ${name} differs`;
  }
  return haveSameSign(type, there.type) ? undefined : `the sign of ${name} differs`;
}

function fitsAny(member: Member, candidates: HeaderType[], records: Records) {
  const { types, use } = records;
  const { namespace } = use;
  const isFromC = use.isFromC && !(member as PlacedMember).declarator.words.has('mutable');
  const type = typeOf(member);
  const memberUse: Use = {
    namespace,
    isFromC,
    opaque: member.fixed !== undefined && member.fixed.kind !== 'length' && type.kind === 'pointer',
    // Where there are several, the size of each matters.
    partial: isFromC && type.kind === 'pointer' && !isCounted(member, records.declared),
  };
  // Of several, such as the members of a union, one that fits in every detail is the one meant.
  const isMeant = (each: HeaderType): boolean => types.fitsWholly(type, each, memberUse);
  const meant = candidates.length > 1 ? candidates.find(isMeant) : undefined;
  return (meant ? [meant] : candidates).some((each) => types.fits(type, each, memberUse));
}

function isCounted({ name }: Member, { members }: CRecord): boolean {
  return members.some((each) => {
    const { fixed } = (each as PlacedMember).declarator;
    return fixed?.kind === 'length' && fixed.of === name;
  });
}

type Tried = Map<HeaderRecord, Set<number>>;

/** A member may be renamed, and may stand for a part of a nested struct, union or array. */
function typesAt(record: HeaderRecord, offset: number, tried: Tried = new Map()): HeaderType[] {
  // Nested unions reach the same place by very many ways.
  if (!isFirstTime(tried, record, offset)) return [];
  return record.members
    .flatMap(placed)
    .filter(({ bitField, offset: start }) => !bitField && start <= offset)
    .flatMap(({ offset: start, size = 0, type }) => typesWithin(type, size, offset - start, tried));
}

function typesWithin(type: HeaderType, size: number, offset: number, tried: Tried): HeaderType[] {
  if (offset >= Math.max(size, 1)) return [];
  const own = offset === 0 ? [type] : [];
  if (type.kind === 'record') return [...own, ...typesAt(type.record, offset, tried)];
  if (type.kind !== 'array' || !type.length?.constant || size === 0) return own;
  const each = size / type.length.constant;
  return [...own, ...typesWithin(type.of, each, offset % each, tried)];
}

const anonymous = new WeakMap<HeaderMember, HeaderMember[]>();

/**
 * An anonymous struct or union as a member like any other, which a binding must give a name. The
 * compiler has measured only its members, and those from the start of the record around it.
 */
function placed(member: HeaderMember): HeaderMember[] {
  const inner = member.name === '' ? recordOf(member.type) : undefined;
  if (!inner) return [member];
  if (!anonymous.has(member)) {
    const known = flatMembers(inner).filter(({ offset }) => measured(offset) !== undefined);
    const start = known.reduce((least, { offset }) => Math.min(least, offset), Infinity);
    const end = known.reduce((most, { offset, size = 1 }) => Math.max(most, offset + size), 0);
    const type: HeaderType = { kind: 'record', record: movedBack(inner, start) };
    anonymous.set(
      member,
      known.length > 0 ? [{ ...member, type, offset: start, size: end - start }] : [],
    );
  }
  return anonymous.get(member)!;
}

function movedBack(record: HeaderRecord, bytes: number): HeaderRecord {
  const members = record.members.map((member): HeaderMember => {
    const inner = member.name === '' ? recordOf(member.type) : undefined;
    if (!inner) return { ...member, offset: member.offset - bytes };
    return { ...member, type: { kind: 'record', record: movedBack(inner, bytes) } };
  });
  return { ...record, members };
}
