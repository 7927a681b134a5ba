// Questions about a type.

import { isCharacter, POINTER, type Scalar } from '../prototype/scalars';
import type { CRecord, CType, Member, Of } from './type';

export const VOID: CType = { kind: 'void' };

export function pointerTo(to: CType): Of<'pointer'> {
  return { kind: 'pointer', to };
}

/** Whether a declared type is an address whatever its classes turn out to be. */
export function isPointer({ kind }: CType): boolean {
  return kind === 'pointer' || kind === 'userData';
}

/** Whether a type is declared as `char *` or `utf8 *`. */
export function isString(type: CType): boolean {
  return type.kind === 'pointer' && type.to.kind === 'number' && isCharacter(type.to.scalar);
}

export function numberOf(type: CType | undefined): Of<'number'> | undefined {
  return type?.kind === 'number' ? type : undefined;
}

export function integerOf(type: CType | undefined): Scalar | undefined {
  return type?.kind === 'number' && type.scalar.kind === 'integer' ? type.scalar : undefined;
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

/** The members that JavaScript sees. */
export function shownMembers({ members }: CRecord): Member[] {
  return members.filter((member) => !member.ignored);
}

/** Whether a value has a pointer within its own bytes that JavaScript sees. */
export function holdsPointers(type: CType): boolean {
  if (type.kind === 'array') return holdsPointers(type.of);
  if (type.kind !== 'record') return type.kind === 'pointer';
  return shownMembers(type.record).some((member) => holdsPointers(member.type));
}
