// Questions about a type.

import { flexibleMemberOf } from './layout';
import { fitInteger, isCharacter, POINTER, type Scalar } from './scalars';
import type { CRecord, CType, Extent, FixedMember, Kind, Member, Of, Tag } from './type';

export const VOID: CType = { kind: 'void' };

export function pointerTo(to: CType): Of<'pointer'> {
  return { kind: 'pointer', to };
}

/** Whether a declared type is an address whatever its classes turn out to be. */
export function isPointer({ kind }: CType): boolean {
  return kind === 'pointer' || kind === 'userData';
}

/** Whether a type is `char *` or `utf8 *`, or what words make of one. */
export function isString(type: CType): boolean {
  if (type.kind !== 'pointer') return false;
  return type.to.kind === 'text' || (type.to.kind === 'number' && isCharacter(type.to.scalar));
}

export function numberOf(type: CType | undefined): Of<'number'> | undefined {
  return type?.kind === 'number' ? type : undefined;
}

export function integerOf(type: CType | undefined): Scalar | undefined {
  return type?.kind === 'number' && type.scalar.kind === 'integer' ? type.scalar : undefined;
}

/** The integer of this type that a declaration means by a number, a boolean or one of its names. */
export function integerFor(value: unknown, { scalar, names }: Of<'number'>): bigint | undefined {
  if (typeof value === 'string') return fitInteger(names?.values.get(value), scalar);
  return fitInteger(typeof value === 'boolean' ? Number(value) : value, scalar);
}

/** How a declared type travels, unless it is `void`, a record or a class. */
export function scalarOf(type: CType): Scalar | undefined {
  return isPointer(type) ? POINTER : numberOf(type)?.scalar;
}

/** What a type holds at the bottom of its pointers and arrays. */
export function innermost(type: CType): CType {
  if (type.kind === 'pointer') return innermost(type.to);
  return type.kind === 'array' ? innermost(type.of) : type;
}

/** What an array holds, through all its dimensions. Any other type is its own element. */
export function elementOf(type: CType): CType {
  return type.kind === 'array' ? elementOf(type.of) : type;
}

/** What a pointer points to. Any other type is its own content. */
export function contentOf(type: CType): CType {
  return type.kind === 'pointer' ? type.to : type;
}

export function lengthOf(type: CType): Extent | undefined {
  return 'length' in type ? type.length : undefined;
}

/** Whether what a pointer points to is a buffer or a typed array to JavaScript. */
export function isBuffer(content: CType): boolean {
  return content.kind === 'bytes' || (content.kind === 'array' && content.of.kind === 'number');
}

/** The handle that a value is, or that each of its elements is. */
export function handleIn(type: CType): Of<'handle'> | undefined {
  const inner = innermost(type);
  return inner.kind === 'handle' ? inner : undefined;
}

export function isNullable(type: CType): boolean {
  return 'nullable' in type && type.nullable === true;
}

/** Whether a value is too large for a word, so that calls handle its address. */
export function isPassedByAddress({ kind }: CType): boolean {
  return kind === 'record' || kind === 'array' || kind === 'text';
}

/** For a kind that the checker should have refused at this place (prototype/limits.ts). */
export function unsupported({ kind }: CType): never {
  throw new Error(`haft cannot convert a value of the kind '${kind}' here`);
}

/** The members that JavaScript sees. */
export function shownMembers({ members }: CRecord): Member[] {
  return members.filter((member) => !member.ignored && !member.fixed);
}

/** Whether a value is more than its own bytes: it holds an address, a handle or a flexible member. */
export function holdsPointers(type: CType): boolean {
  if (type.kind === 'array') return holdsPointers(type.of);
  if (type.kind !== 'record') return type.kind !== 'number' && type.kind !== 'text';
  return (
    flexibleMemberOf(type) !== undefined ||
    shownMembers(type.record).some((member) => holdsPointers(member.type))
  );
}

/** A type that a value reaches, with the member that it is or lies in. */
export interface Part {
  readonly type: CType;
  readonly member: Member | undefined;
}

const partLists = new WeakMap<CType, Part[]>();

/** A type, and all that is within or behind it. The members of each struct are listed once. */
export function partsOf(whole: CType): readonly Part[] {
  if (whole.kind === 'number' || whole.kind === 'handle')
    return [{ type: whole, member: undefined }];
  let parts = partLists.get(whole);
  if (parts !== undefined) return parts;
  parts = [{ type: whole, member: undefined }];
  const seen = new Set<unknown>();
  for (const { type, member } of parts) {
    if (type.kind === 'pointer') parts.push({ type: type.to, member });
    if (type.kind === 'array') parts.push({ type: type.of, member });
    if (type.kind !== 'record' || seen.has(type.record.members)) continue;
    seen.add(type.record.members);
    for (const each of shownMembers(type.record)) parts.push({ type: each.type, member: each });
  }
  partLists.set(whole, parts);
  return parts;
}

/** The parts of some kinds that a value is or reaches. */
export function reached<K extends Kind>(whole: CType, ...kinds: K[]): Of<K>[] {
  return partsOf(whole).flatMap(({ type }) =>
    kinds.includes(type.kind as K) ? [type as Of<K>] : [],
  );
}

/** The fixed members of every struct that a value reaches. */
export function fixedMembersOf(whole: CType): FixedMember[] {
  return reached(whole, 'record').flatMap(({ record }) =>
    record.members.flatMap(({ fixed }) => fixed ?? []),
  );
}

/** Whether a value is a string, a buffer or one number to JavaScript, and so needs no walk. */
export function isFlat(type: CType): boolean {
  if (type.kind !== 'pointer') return type.kind !== 'record' && type.kind !== 'array';
  return isBuffer(type.to) || type.to.kind === 'text' || type.to.kind === 'number';
}

/**
 * Of a value that goes in with anything for native code to fill or to check, the types by which it
 * does that. Undefined if the value is just its bytes.
 */
export function linkedPartsOf(whole: CType): CType[] | undefined {
  if (isFlat(whole)) return undefined;
  const parts = partsOf(whole)
    .map(({ type }) => type)
    .filter((type) => {
      if (type.kind === 'record') return type.record.init;
      if (type.kind !== 'pointer' && type.kind !== 'view')
        return type.kind === 'handle' || type.kind === 'callback';
      return type !== whole && (type.counted || lengthOf(contentOf(type)));
    });
  const content = contentOf(whole);
  const hasLinks =
    parts.length > 0 ||
    holdsPointers(content) ||
    fixedMembersOf(whole).some(({ kind }) => kind !== 'constant');
  return hasLinks ? parts : undefined;
}

/** Whether a value that goes in reaches a buffer in which C may write. */
export function writesBack(whole: CType): boolean {
  return reached(whole, 'pointer', 'view').some(
    (type) => type !== whole && type.writable && isFlat(type),
  );
}

/** The live member of a union. */
export function liveMember({ cases }: Tag, code: bigint): string | undefined {
  for (const [name, codes] of cases) if (codes.includes(code)) return name;
  return undefined;
}

/** The types within a value that comes out for which native code makes something. It knows them by their index here. */
export function foundPartsOf(whole: CType): CType[] {
  return reached(whole, 'handle', 'view', 'userData');
}
