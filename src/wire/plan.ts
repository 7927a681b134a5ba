// The part of the schema (see abi.ts) that says what a declared function does.
//
// A call has a word for each parameter, and one more for the result. A Position indexes those.

import type { Convention, Position, Scalar, Size, Target, Word } from './abi';

/**
 * The bits of a word, or a string, which lives for ever.
 * @cpp Constant
 */
export type Constant = bigint | string;
/** @cpp const HandleClass* */
export type ClassId = number;
/** @cpp LibraryState* */
export type LibraryAddress = bigint;
/** @cpp std::shared_ptr<const Function> */
export type Callable = Target;
/** @cpp CallbackSignature* */
export type LastingCallback = Callback;

export type Ownership = 'owned' | 'borrowed' | 'static';
export type Keep = 'no' | 'always' | 'latest';
/** The last two are for `inout`: if C leaves another address, and with `renewed` on success too. */
export type Consume = 'no' | 'onSuccess' | 'always' | 'ifReplaced' | 'renewed';
export type Relation = 'none' | 'parent' | 'sibling';

/** Something that a plan asks of whatever runs it. Each way to run one lists those it supports. */
export type Effect =
  | 'takesHandles'
  | 'takesText'
  | 'takesBuffers'
  | 'takesRecords'
  | 'takesArrays'
  | 'takesInnerPointers'
  | 'aligns'
  | 'takesHandleArrays'
  | 'takesCallbacks'
  | 'takesUserData'
  | 'tellsLengths'
  | 'measures'
  | 'passesAddresses'
  | 'keeps'
  | 'releases'
  | 'takesOver'
  | 'measuresHandles'
  | 'endsHandles'
  | 'givesText'
  | 'givesArrays'
  | 'givesRecords'
  | 'givesPointees'
  | 'givesUserData'
  | 'givesHandles'
  | 'givesViews'
  | 'frees'
  | 'judges'
  | 'readsErrno'
  | 'readsMessage'
  | 'clearsKeptMessage'
  | 'runsChecks'
  | 'isAsync'
  | 'isReentrant'
  | 'isThreadsafe'
  | 'isAudited'
  | 'accessesMemory';

/** For the audit: a pointer in a struct. */
export interface Inner {
  readonly offset: Size;
  readonly name: string;
  readonly isConst: boolean;
  /** The size of an element if it points to a buffer; 0 if to anything that a NUL or a NULL may end. */
  readonly bufferUnit: Size;
}

/** For the audit: a parameter or the result, as it is written. */
export interface Declared {
  readonly name: string;
  readonly isConst: boolean;
  /** C gets the address of a variable, which it must not change. */
  readonly isConstVariable: boolean;
  /** C gives an address there, whether or not JavaScript sees it. */
  readonly givesPointer: boolean;
  readonly isBorrowed: boolean;
  /** These are about the structs that it points to. */
  readonly isOneStruct: boolean;
  readonly stride: Size;
  readonly alignment: Size;
  readonly members: readonly Inner[];
}

/** For the audit, and set only then. A helper has no positions. */
export interface Declaration {
  readonly label: string;
  readonly text: string;
  readonly positions: readonly Declared[];
}

/** An integer at an offset from the start of a struct. */
export interface Field {
  readonly offset: Size;
  readonly scalar: Scalar;
  /** Of a bit-field; the width of any other is 0. */
  readonly shift: Size;
  readonly width: Size;
}

/** As in src/ctype/type.ts. */
export type Formula =
  | { readonly kind: 'constant'; readonly value: Word }
  | { readonly kind: 'parameter'; readonly position: Position }
  | {
      readonly kind: 'element';
      readonly position: Position;
      readonly field: Field;
      readonly stride: Size;
    }
  | {
      readonly kind: 'stored';
      readonly position: Position;
      readonly field: Field;
      readonly stride: Size;
    }
  | { readonly kind: 'length' }
  | { readonly kind: 'sum'; readonly left: Formula; readonly right: Formula }
  | { readonly kind: 'difference'; readonly left: Formula; readonly right: Formula }
  | { readonly kind: 'product'; readonly left: Formula; readonly right: Formula }
  | { readonly kind: 'quotient'; readonly left: Formula; readonly right: Formula };

export type HelperArgument =
  | { readonly from: 'constant'; readonly constant: Constant }
  /** The code, the pointer or the handle that the helper is about. */
  | { readonly from: 'subject'; readonly indirect: boolean }
  /** The nearest handle of a class. */
  | { readonly from: 'handle'; readonly handleClass: ClassId }
  | { readonly from: 'parameter'; readonly position: Position }
  | { readonly from: 'buffer'; readonly size: Size };

/** Where a helper's text is. For `member`, its result points to a struct. */
export type TextPlace = 'none' | 'result' | 'buffer' | 'member';

/** A function that haft calls on its own: a destructor, a message, a length. */
export interface Helper {
  readonly function: Callable;
  readonly declaration: Declaration | undefined;
  readonly arguments: readonly HelperArgument[];
  readonly givesCode: boolean;
  readonly text: TextPlace;
  readonly textOffset: Size;
  /** If not 0, the member is an array of this size, and not a pointer. */
  readonly textSize: Size;
  readonly free: Helper | undefined;
}

/** A count of elements: the product of all of these. */
export interface Extent {
  readonly constant: Size;
  readonly helpers: readonly Helper[];
  readonly formula: Formula | undefined;
}

/**
 * A C type, with as much as native code has to follow. `size` is that of one value; for text and for
 * a run, of one element.
 */
export type Type =
  | {
      readonly kind: 'number';
      readonly size: Size;
      readonly scalar: Scalar;
      /** It has 64 bits, yet comes out as a number. */
      readonly mustBeSafe: boolean;
    }
  | {
      readonly kind: 'text';
      readonly size: Size;
      /** It ends at its first NUL even where its length is known. */
      readonly isPadded: boolean;
    }
  /** As many elements as the pointer to it says, or those before a NULL. */
  | { readonly kind: 'run'; readonly size: Size; readonly of: Type }
  | { readonly kind: 'array'; readonly size: Size; readonly of: Type; readonly count: Size }
  | {
      readonly kind: 'record';
      readonly size: Size;
      /** Among the output's, if it has anything to follow. */
      readonly layout: Size | undefined;
      readonly init: Routine | undefined;
    }
  | {
      readonly kind: 'pointer';
      readonly size: Size;
      readonly to: Type;
      readonly nullable: boolean;
      readonly length: Extent | undefined;
      readonly free: Helper | undefined;
      /** What the other side changes there is copied back. */
      readonly writable: boolean;
    }
  | {
      readonly kind: 'view';
      readonly size: Size;
      readonly nullable: boolean;
      readonly length: Extent | undefined;
      readonly ownership: Ownership;
      readonly lasting: boolean;
      /** JavaScript's number for this type, among those that the whole value reaches. */
      readonly part: Size;
    }
  | {
      readonly kind: 'handle';
      readonly size: Size;
      readonly handleClass: ClassId;
      readonly nullable: boolean;
      readonly ownership: Ownership;
      /** It expires when the callback that gets it returns. */
      readonly lent: boolean;
      /** If not 0, C gives a struct of this size by value, and the handle has a copy of it. */
      readonly valueSize: Size;
      /** Such a copy is borrowed from the call that led to the callback, and not lent, if it can be. */
      readonly belongsToCaller: boolean;
      /** It is borrowed from the parents of that call's handles, where they have some. */
      readonly isSiblingOfCaller: boolean;
      /** It gets a record of its own, even if its address has one. */
      readonly isDistinct: boolean;
      readonly part: Size;
    }
  | { readonly kind: 'function'; readonly size: Size; readonly callback: LastingCallback }
  | {
      readonly kind: 'userData';
      readonly size: Size;
      readonly nullable: boolean;
      readonly part: Size;
    };

export interface Member {
  readonly offset: Size;
  readonly type: Type;
  /** In a union, the values of the tag for which it is live. */
  readonly when: readonly Word[];
}

/** The last member of a struct, whose length the others give. */
export interface Flexible {
  readonly offset: Size;
  readonly element: Type;
  readonly length: Extent;
  /** Of the struct. */
  readonly alignment: Size;
}

/** What there is to follow in a struct or a union. */
export interface Layout {
  readonly members: readonly Member[];
  readonly tag: Field | undefined;
  readonly flexible: Flexible | undefined;
}

export interface Inside {
  readonly layouts: readonly Layout[];
  /** Something within it is ours to free, even if the call fails. */
  readonly hasOwned: boolean;
}

/** A value that goes in with links (native/marshal/link.h). */
export interface Linked {
  /** The types that they name. */
  readonly parts: readonly Type[];
  /** JavaScript wants to see what C has made of its buffers. */
  readonly writesBack: boolean;
}

/** A value that C gives: a result, an `out` parameter or a callback's argument. */
export interface Output {
  readonly source: Position;
  readonly type: Type;
  /** It reaches JavaScript in the frame, and not as a JavaScript value. */
  readonly inFrame: boolean;
  /** Set if it reaches JavaScript as a copy of all that it points to (native/marshal/snapshot.h). */
  readonly inside: Inside | undefined;
}

export interface Preset {
  readonly field: Field;
  readonly constant: Constant;
}

export type Parameter =
  | {
      readonly from: 'argument';
      readonly type: Type;
      /** C gets the address of the word. */
      readonly indirect: boolean;
      /** It says which setting a `kept latest` replaces. */
      readonly isKey: boolean;
      /** It says which keep a `released` ends. */
      readonly labels: boolean;
      readonly keep: Keep;
      readonly released: boolean;
      readonly consume: Consume;
      /** After a successful call the handle is ours to free. */
      readonly becomesOwned: boolean;
      readonly invalidates: boolean;
      readonly relation: Relation;
      /** C is told its length, so a string may hold a NUL. */
      readonly counted: boolean;
      readonly linked: Linked | undefined;
      readonly alignment: Size;
      /** Its place among the call's JavaScript values, if it can need one. */
      readonly value: Position;
    }
  /** Also a word that starts as a constant, for C to fill. */
  | {
      readonly from: 'constant';
      readonly type: Type;
      readonly indirect: boolean;
      readonly isKey: boolean;
      readonly labels: boolean;
      readonly constant: Constant;
    }
  | {
      readonly from: 'length';
      readonly type: Type;
      readonly indirect: boolean;
      readonly of: Position;
      /** What C is told, if not the length itself. */ readonly formula: Formula | undefined;
      /** C gets an array, with the length of each element. */
      readonly ofEach: boolean;
    }
  /** Zeroed memory for C to fill. */
  | {
      readonly from: 'allocation';
      /** Of one element. */
      readonly type: Type;
      readonly extent: Extent | undefined;
      /** The memory goes on to the handle that comes out of this parameter. */
      readonly becomesHandle: boolean;
      /** The fixed members of each element. */
      readonly presets: readonly Preset[];
      readonly keep: Keep;
      readonly alignment: Size;
    }
  | { readonly from: 'context' }
  | { readonly from: 'release' };

/** A least value and the distance to the greatest, which serves either signedness. */
export interface Range {
  readonly least: Word;
  readonly distance: Word;
}

/**
 * The first four judge a code. The others judge a pointer or a handle, and say what fails:
 * `invalid` is NULL or a class's invalid value, `present` is an error object that is not NULL, and
 * `errno` looks at nothing else.
 */
export type Test =
  | 'ranges'
  | 'when'
  | 'unless'
  | 'minusOne'
  | 'invalid'
  | 'invalidOrMinusOne'
  | 'invalidWithErrno'
  | 'present'
  | 'errno';

/** Decides whether a raw C value is a failure. */
export interface Verdict {
  readonly source: Position;
  readonly test: Test;
  readonly scalar: Scalar;
  readonly ranges: readonly Range[];
  readonly predicate: Helper | undefined;
  readonly handleClass: ClassId | undefined;
  /** The only parameter of these helpers is the error object. */
  readonly message: readonly Helper[];
  readonly code: Helper | undefined;
  readonly codeField: Field | undefined;
  readonly free: Helper | undefined;
}

/** A function of a handle or, with an `offset`, of the pointer there unless that is NULL. */
export interface CloseStep {
  readonly helper: Helper;
  readonly offset: Size | undefined;
}

/** A function of one handle. */
export interface Routine {
  readonly helper: Helper;
  readonly verdict: Verdict | undefined;
  readonly readsErrno: boolean;
  /** A destructor that leaves the object open when it fails. */
  readonly mayRefuse: boolean;
  /** What a destructor does first. */
  readonly before: readonly CloseStep[];
}

export interface Routines {
  readonly close: Routine | undefined;
  readonly ref: Routine | undefined;
  readonly check: Routine | undefined;
  /** Its destructor takes another handle. */
  readonly closeNeedsContext: boolean;
  /** Each `owned` result brings a reference, even if there is no `ref` to take one. */
  readonly isCounted: boolean;
  readonly discriminator: Helper | undefined;
  readonly discriminatorField: Field | undefined;
}

export interface Class {
  readonly cName: string;
  readonly extends: ClassId | undefined;
  readonly scalar: Scalar;
  readonly isPointer: boolean;
  /** It is passed by value, and its address is that of a copy. */
  readonly isStruct: boolean;
  /** Its handles are blocks, and know their sizes. */
  readonly hasMemory: boolean;
  readonly invalid: Word;
}

/** Where a callback's answer goes: behind an `out` or `inout` parameter, or in a struct result. */
export interface Written {
  readonly position: Position;
  /** For a struct it is `void`. */
  readonly scalar: Scalar;
  readonly size: Size;
}

/** A function that C calls. */
export interface Callback {
  readonly id: Size;
  readonly convention: Convention;
  readonly written: readonly Written[];
  readonly outputs: readonly Output[];
  readonly returnsValue: boolean;
  /** Its answers are more than numbers, and come through a plan whose action is `answer`. */
  readonly answersByPlan: boolean;
  /** It never returns to C. */
  readonly jumps: boolean;
  /** The C functions by which it fails. */
  readonly raise: readonly Helper[];
  readonly reentrant: boolean;
  readonly keepAlive: boolean;
  readonly onError: Word;
}

/**
 * Fields and variables are plans too. They act on memory after the first parameter. So is what a
 * callback returns: its parameters are those of the callback, and then its result.
 */
export type Action = 'load' | 'address' | 'store' | 'getBuffer' | 'setBuffer' | 'answer';

export interface Access {
  readonly action: Action;
  /** Its scalar is `void` for what is too large for a word. */
  readonly field: Field;
  readonly size: Size;
  /** The fields that are set to the length of what is assigned. */
  readonly lengthFields: readonly Field[];
  /** The offsets of pointers that must be NULL for it to be assigned. */
  readonly governs: readonly Size[];
}

/** An output that C leaves undefined when it fails, and the word that stands for nothing there. */
export interface Unset {
  readonly position: Position;
  readonly word: Word;
}

/** The size of a block that a call gives. */
export interface BlockSize {
  readonly source: Position;
  readonly extent: Extent;
}

export interface Plan {
  readonly effects: readonly Effect[];
  readonly declaration: Declaration | undefined;
  /** It has one of these two. */
  readonly function: Callable | undefined;
  readonly access: Access | undefined;
  readonly parameters: readonly Parameter[];
  /** How many JavaScript values it can be passed. */
  readonly valueCount: Size;
  readonly outputs: readonly Output[];
  /** The parameter fixed with `= message`. */
  readonly message: Output | undefined;
  readonly verdicts: readonly Verdict[];
  readonly blockSizes: readonly BlockSize[];
  readonly unsetOnFailure: readonly Unset[];
  readonly receiver: Position | undefined;
  readonly library: LibraryAddress;
  /** It is a class's `new`, which cannot give an object that exists already. */
  readonly constructs: boolean;
}
