// The places that hold a value, and what a declaration says of one beside its type.

import type { CType, Extent, Ownership } from '../ctype/type';
import type { Operands } from './sizes';
import type { Declarator, Word } from './syntax';

/** Which way a value travels from each place: into C, out of it, or with the struct that holds it. */
export const WAYS = {
  argument: 'in',
  /** Also an `out` parameter. */
  result: 'out',
  callbackArgument: 'out',
  callbackResult: 'in',
  callbackOut: 'in',
  member: 'either',
  unionMember: 'either',
  field: 'out',
  keptField: 'in',
  /** To a field or a variable. */
  assigned: 'in',
  variable: 'out',
} as const;

export type Place = keyof typeof WAYS;

/** What the rest of a declaration says of one of its values. */
export interface Circumstances {
  /** Words that are there for the place's sake, and not the value's. */
  readonly otherWords?: readonly Word[];
  readonly length?: Extent | undefined;
  /** C is told its length. */
  readonly counted?: boolean;
  /** C is told the length of each of its elements. */
  readonly eachCounted?: boolean;
  /** Who owns a handle that has no word for it. */
  readonly ownership?: Ownership;
  /** Whoever gets the pointer may write through it. */
  readonly writable?: boolean;
  /** The memory is the call's own, so nobody is to free it. */
  readonly inPlace?: boolean;
  /** Of the call that gives it, by position. */
  readonly integerNames?: () => readonly (string | undefined)[];
}

export interface Value extends Circumstances {
  readonly place: Place;
  readonly declarator: Declarator;
  /** As C declares it: for an `out` parameter, without the star that C writes through. */
  readonly type: CType;
  /** How messages name it. */
  readonly label: string;
  /** The positions of the integers that a `length` prototype may take. */
  readonly integers?: () => readonly number[];
  /** What the `length` of a named type may name. */
  readonly operands?: Operands;
}
