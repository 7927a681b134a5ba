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
import type { Callback, Caret, CFunction, Constant, Helper, Signature } from './signature';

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
      /** Going in, C is told the length of what it points to, so a string may hold a NUL. */
      readonly counted?: boolean;
      /** Going in, its size is the caller's responsibility. */
      readonly unchecked?: boolean;
    }
  /** Without a length, an array of pointers ends at a NULL. Going in, a length is the least. */
  | { readonly kind: 'array'; readonly of: CType<P>; readonly length?: P['extent'] | undefined }
  | { readonly kind: 'record'; readonly record: P['record'] }
  /** A binding need not spell out the signature of a function that it never calls or supplies. */
  | { readonly kind: 'function'; readonly signature?: P['signature'] }
  /** The C name of a class. Only the class knows whether that is a struct, a pointer or an integer. */
  | { readonly kind: 'class'; readonly name: string; readonly scalar?: Scalar }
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
      /** What it is, if its class has a `typedef` and is declared by now. */
      readonly scalar?: Scalar | undefined;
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
      /** Going in, it is a buffer like any other, of which these are as for a pointer. */
      readonly writable?: boolean;
      readonly counted?: boolean;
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

  readonly helpers?: readonly Helper[];
  readonly formula?: Formula | undefined;
}

export type Operator = '+' | '-' | '*' | '/';

/** Arithmetic on integers. Division rounds down. */
export type Formula =
  | { readonly kind: 'constant'; readonly value: bigint }
  | { readonly kind: 'parameter'; readonly position: number }
  /** Of an array parameter. Without an index, that of the value which is being measured. */
  | {
      readonly kind: 'element';
      readonly position: number;
      readonly scalar: Scalar;
      readonly index: number | undefined;
    }
  /** In the same struct, or in the handle at `position`. `stride` is multiplied by the measured value's own index. */
  | {
      readonly kind: 'stored';
      readonly field: IntegerField;
      readonly stride: number;
      readonly position?: number;
    }
  /** The count that a tie is about. */
  | { readonly kind: 'length' }
  | {
      readonly kind: 'operation';
      readonly operator: Operator;
      readonly left: Formula;
      readonly right: Formula;
    };

/** Where a bit-field lies, from the lowest bit of the byte at its offset. */
export interface Bits {
  readonly offset: number;
  readonly width: number;
}

/** An integer at an offset from the start of a struct. */
export interface IntegerField {
  readonly offset: number;
  readonly scalar: Scalar;
  readonly bits?: Bits | undefined;
}

/** What says which member of a union is live. */
export interface Tag {
  readonly name: string;
  /** From the union's start, so it may be negative. */
  readonly field: IntegerField;
  readonly cases: ReadonlyMap<string, readonly bigint[]>;
}

/** A struct or a union. Every mention shares one, so it may point to itself. */
export interface CRecord {
  readonly name: string;
  readonly isUnion: boolean;
  /** It is declared but not defined, and has neither members nor a size. */
  readonly isOpaque?: boolean;
  readonly members: readonly Member[];
  /** A flexible member is not counted. */
  readonly size: number;
  readonly alignment: number;
  readonly discriminant?: Tag | undefined;
  /** Gives the members that JavaScript leaves out their values. */
  readonly init?: { readonly helper: Helper } | undefined;
}

export interface Member {
  /** Empty if it is anonymous. */
  readonly name: string;
  readonly type: CType;
  readonly offset: number;
  readonly bits?: Bits | undefined;
  /** In a binding, its type before any word is applied. */
  readonly declared?: CType;
  /** Where a binding declares it. */
  readonly caret?: Caret;
  /** haft gives it its value, and JavaScript does not see it. */
  readonly fixed?: FixedMember | undefined;
  /** It says how long another member is, or which of a union's is live. */
  readonly governs?: boolean;
  /** The members that govern it. */
  readonly governors?: readonly string[];
  /** What stands for it if it is left out. */
  readonly fallback?: Fallback | undefined;
  /** It only takes up room, so its type is as C declares it. */
  readonly ignored?: boolean;
  /** Going in, it is zero if it is left out. */
  readonly optional?: boolean;
}

export type FixedMember =
  | Constant
  | { readonly kind: 'length'; readonly of: string; readonly formula: Formula }
  | { readonly kind: 'context' | 'release' };

/** The JavaScript value of a `default(...)`. */
export type Fallback = bigint | number | string | boolean | null;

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
  /** It also says `sibling`, and so belongs to the parents of the call's receiver. */
  readonly saysSibling?: boolean;
  /** It is `borrowed` from nothing, so it must take a reference of its own. */
  readonly needsRef?: boolean;
  /** The names of the integer parameters of the call that gives it, for a class with `memory`. */
  readonly integers?: readonly (string | undefined)[];
  /** C is told its size, which only a class with `memory` has. */
  readonly isMeasured?: boolean;
  /** It is an element of an array. */
  readonly isElement?: boolean;
  /** Set if the name is that of a `callable()`, whose class only haft sees. It gives the function's plan. */
  readonly callable?: () => CFunction | undefined;
}
