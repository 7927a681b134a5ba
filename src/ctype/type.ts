// The one C type. A binding's declarations and a header's are both made of it.
//
// C's own kinds say how a value is laid out and passed. The words of a declaration (`nullable`,
// `owned`, a tied length) turn such a type into one that also says what it is to JavaScript:
//
//   as C declares it                 with its words applied
//   pointer → number (char)          pointer → text
//   pointer → number (int)           pointer → array (length) → number
//   array (16) → number (char)       text (16, padded)
//   pointer → class                  handle
//   pointer → function               callback

import type { Scalar } from './scalars';
import type { Callback, Caret, Helper, Signature } from './signature';

/** The parts of a type that a header knows more about, and so extends. */
export interface Parts {
  readonly names: Names;
  readonly extent: Extent;
  readonly record: CRecord;
  readonly signature: Signature;
  readonly typedef: Typedef;
}

export type CType<P extends Parts = Parts> = {
  readonly isConst?: boolean;
  /** The name that it was written by. All else is as in that name's target. */
  readonly typedef?: P['typedef'] | undefined;
} & (
  | { readonly kind: 'void' }
  | {
      readonly kind: 'number';
      readonly scalar: Scalar;
      readonly names?: P['names'] | undefined;
      /** What JavaScript gets for each code. */
      readonly cases?: ReadonlyMap<bigint, unknown>;
    }
  | {
      readonly kind: 'pointer';
      readonly to: CType<P>;
      readonly nullable?: boolean;
      /** It is `owned`, and this frees it once it has been read. */
      readonly free?: Helper | undefined;
      /** What the other side changes there is meant to be seen. */
      readonly writable?: boolean;
    }
  /** Without a length, an array of pointers ends at a NULL. Going in, a length is the least. */
  | { readonly kind: 'array'; readonly of: CType<P>; readonly length?: P['extent'] | undefined }
  | { readonly kind: 'record'; readonly record: P['record'] }
  /** A binding need not spell out the signature of a function that it never calls or supplies. */
  | { readonly kind: 'function'; readonly signature?: P['signature'] }
  /** The C name of a class. Only the class knows whether that is a struct, a pointer or an integer. */
  | { readonly kind: 'class'; readonly name: string }
  /** A name that nothing defines, or a type that haft does not support. */
  | { readonly kind: 'unknown'; readonly name: string }

  // The kinds that only words make. The last four stand for a whole pointer.
  | {
      readonly kind: 'text';
      /** Its size gives the encoding: UTF-8, UTF-16 or UTF-32. */
      readonly unit: Scalar;
      readonly length?: Extent | undefined;
      /** It ends at its first NUL even though it has a length. */
      readonly isPadded?: boolean;
    }
  | { readonly kind: 'bytes'; readonly length?: Extent | undefined }
  | {
      readonly kind: 'handle';
      readonly use: ClassUse;
      readonly nullable?: boolean;
      readonly ownership?: Ownership | undefined;
    }
  | {
      readonly kind: 'view';
      readonly nullable?: boolean;
      readonly ownership?: Ownership | undefined;
      readonly length?: Extent | undefined;
      /** Its memory stays until its Buffer is collected. */
      readonly lasting?: boolean;
    }
  | { readonly kind: 'callback'; readonly callback: Callback; readonly nullable?: boolean }
  | { readonly kind: 'userData'; readonly nullable?: boolean }
);

export type Kind = CType['kind'];

/** The kinds that no value has once its words are applied. */
export type DeclaredOnly = 'void' | 'function' | 'class' | 'unknown';

/** The types of some kinds: `Of<'pointer'>`. */
export type Of<K extends Kind, P extends Parts = Parts> = Extract<CType<P>, { readonly kind: K }>;

/** What is `lent` expires when the callback that gets it returns. */
export type Ownership = 'owned' | 'borrowed' | 'static' | 'lent';

export interface Typedef {
  readonly name: string;
  readonly target: CType;
}

/** The members of an enumeration or of flags. */
export interface Names {
  readonly kind: 'enumeration' | 'flags';
  readonly typeName: string;
  readonly values: ReadonlyMap<string, number>;
}

/** A count of elements: the product of all of these. */
export interface Extent {
  readonly constant: number;
  /** The positions of parameters of the same function. */
  readonly parameters?: readonly number[];
  readonly helpers?: readonly Helper[];
  /** A field of the same handle. */
  readonly field?: IntegerField;
}

/** An integer at an offset from a handle's address. */
export interface IntegerField {
  readonly offset: number;
  readonly scalar: Scalar;
}

/** A struct or a union. Every mention shares one, so it may point to itself. */
export interface CRecord {
  readonly name: string;
  readonly isUnion: boolean;
  /** It is declared but not defined, and has neither members nor a size. */
  readonly isOpaque?: boolean;
  readonly members: readonly Member[];
  readonly size: number;
  readonly alignment: number;
}

export interface Member {
  /** Empty if it is anonymous. */
  readonly name: string;
  readonly type: CType;
  readonly offset: number;
  /** It only takes up room, so its type is as C declares it. */
  readonly ignored?: boolean;
  /** Going in, it is zero if it is left out. */
  readonly optional?: boolean;
}

/** A mention of a handle class, which may be declared later than the prototype. */
export interface ClassUse extends Caret {
  readonly name: string;
  /** The stars that spell one handle here: 0 fits a class with `typedef`, 1 any other. */
  readonly stars: number;
  /** In `out T *`, where a class with `allocate` fits too. */
  readonly mayAllocate?: boolean;
  /** Ours to free, so the class needs a way to. */
  readonly owned?: boolean;
  /** Set if it is a whole parameter or result, where a struct that is passed by value fits too. */
  readonly place?: 'argument' | 'result' | undefined;
  readonly nullable?: boolean;
  /** In a callback it says `borrowed`, so a struct that is passed by value is not merely lent. */
  readonly saysBorrowed?: boolean;
  /** It is `borrowed` from nothing, so it must take a reference of its own. */
  readonly needsRef?: boolean;
  /** The names of the integer parameters of the call that gives it, for a class with `memory`. */
  readonly integers?: readonly (string | undefined)[];
  /** C is told its size, which only a class with `memory` has. */
  readonly isMeasured?: boolean;
  /** It is an element of an array. */
  readonly isElement?: boolean;
}
