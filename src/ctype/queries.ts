// Questions about a type.

import { flexibleMemberOf } from './layout';
import { fitInteger, isCharacter, isWideCharacter, POINTER, type Scalar } from './scalars';
import type { CRecord, CType, Extent, Member, Of, Tag } from './type';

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

/** Whether a declared type points to characters of any width. */
export function pointsToText(type: CType): boolean {
  const unit = type.kind === 'pointer' ? numberOf(type.to)?.scalar : undefined;
  return isString(type) || (unit !== undefined && isWideCharacter(unit));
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

/** Whether a value is a string, a buffer or one number to JavaScript, and so needs no walk. */
export function isFlat(type: CType): boolean {
  if (type.kind !== 'pointer') return type.kind !== 'record' && type.kind !== 'array';
  return isBuffer(type.to) || type.to.kind === 'text' || type.to.kind === 'number';
}

/** The live member of a union. */
export function liveMember({ cases }: Tag, code: bigint): string | undefined {
  for (const [name, codes] of cases) if (codes.includes(code)) return name;
  return undefined;
}
