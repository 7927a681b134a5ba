// The checked form of a declaration: everything that a call needs to know, and nothing native.

import type { Defined } from './named';
import type { Scalar } from './scalars';
import type { Place, Source } from './source';

/** The members of an enumeration or of flags. */
export interface Names {
  readonly kind: 'enumeration' | 'flags';
  readonly typeName: string;
  readonly values: ReadonlyMap<string, number>;
}

/** A number, and the names by which JavaScript knows its values. */
export interface NumberType {
  readonly scalar: Scalar;
  readonly names?: Names | undefined;
}

/** What a type is once its typedefs and stars are taken away. */
export type Base =
  | { readonly kind: 'void' | 'function' }
  | ({ readonly kind: 'number' } & NumberType)
  | { readonly kind: 'class' | 'unknown'; readonly name: string }
  | {
      readonly kind: 'struct';
      readonly name: string;
      readonly definition: Defined<'struct' | 'union'>;
    }
  | {
      readonly kind: 'sequence';
      readonly name: string;
      readonly definition: Defined<'bytes' | 'text' | 'array' | 'view'>;
    }
  | { readonly kind: 'callback'; readonly name: string; readonly definition: Defined<'callback'> }
  | { readonly kind: 'userData'; readonly name: string };

/** A C type. Functions, sequences, callbacks and user data are pointers without a star. */
export interface CType {
  readonly base: Base;
  readonly stars: number;
  readonly isConst: boolean;
  /** The `status` or `cases` that the type was named through. */
  readonly status?: {
    readonly name: string;
    readonly stars: number;
    readonly definition: Defined<'status' | 'cases'>;
  };
}

/** A mention of a handle class, which may be declared later than the prototype. */
export interface ClassUse extends Place {
  readonly name: string;
  /** The stars that spell one handle here: 0 fits a class with `typedef`, 1 any other. */
  readonly stars: number;
  /** In `out T *`, where a class with `allocate` fits too. */
  readonly mayAllocate: boolean;
  /** Ours to free, so the class needs a way to. */
  readonly owned: boolean;
}

/** What one member of a struct holds. */
export type MemberType =
  | ({ readonly kind: 'number' } & NumberType)
  | { readonly kind: 'string'; readonly nullable: boolean }
  | { readonly kind: 'characters'; readonly count: number }
  | { readonly kind: 'struct'; readonly layout: Layout }
  | { readonly kind: 'array'; readonly element: MemberType; readonly count: number }
  | { readonly kind: 'pointer' };

export interface Member {
  readonly name: string;
  readonly type: MemberType;
  readonly offset: number;
  readonly size: number;
  readonly ignored: boolean;
  readonly optional: boolean;
}

/** A struct or a union, as the C compiler lays it out. */
export interface Layout {
  readonly name: string;
  readonly isUnion: boolean;
  readonly size: number;
  readonly alignment: number;
  readonly members: readonly Member[];
}

/** A count of elements: the product of a constant, of parameters' values and of helpers' results. */
export interface Extent {
  readonly constant: number;
  readonly parameters: readonly number[];
  readonly helpers: readonly Helper[];
  /** And of a field of the same handle. */
  readonly field?: IntegerField;
}

/** An integer at an offset from a handle's address. */
export interface IntegerField {
  readonly offset: number;
  readonly scalar: Scalar;
}

/** What stands behind a pointer. */
export type Content =
  | { readonly kind: 'text' | 'bytes' }
  | { readonly kind: 'numbers'; readonly scalar: Scalar }
  | { readonly kind: 'struct' | 'structs'; readonly layout: Layout }
  | { readonly kind: 'texts'; readonly nullable: boolean }
  | { readonly kind: 'handles'; readonly use: ClassUse; readonly nullable: boolean };

/** How a value that C gives becomes a JavaScript value. A `pointee` is read through a pointer. */
export type Shape =
  | Content
  | ({ readonly kind: 'number'; readonly cases?: ReadonlyMap<bigint, unknown> } & NumberType)
  | ({ readonly kind: 'pointee' } & NumberType)
  | { readonly kind: 'handle'; readonly use: ClassUse }
  /** A string of `wchar_t` that ends at a NUL. */
  | { readonly kind: 'wideText'; readonly scalar: Scalar }
  | { readonly kind: 'userData' }
  /** The memory of a `lasting` one stays until its Buffer is collected. */
  | { readonly kind: 'view'; readonly lasting?: boolean }
  /** Text that ends at a NUL or at its length, whichever is first. */
  | { readonly kind: 'characters' }
  /** The one member of a struct. */
  | { readonly kind: 'member'; readonly layout: Layout };

export type Ownership = 'owned' | 'borrowed' | 'static' | 'lent';
export type Consuming = 'success' | 'always';
export type Keeping = 'always' | 'latest';

/** A value that C gives: a result, an `out` parameter or a callback's argument. */
export interface Output {
  /** The parameter that holds it; the result is the one after the last. */
  readonly source: number;
  readonly label: string;
  readonly shape: Shape;
  readonly nullable: boolean;
  readonly ownership: Ownership | undefined;
  readonly length: Extent | undefined;
  readonly free: Helper | undefined;
  /** A callback's argument whose changes are meant for C: they are written back, or refused. */
  readonly writable: boolean;
}

/** A value fixed at declaration: an integer, a float or a string. */
export type Constant = bigint | number | string;

/** Where a parameter's value comes from. */
export type Role =
  | ({ readonly kind: 'number' } & NumberType)
  | { readonly kind: 'constant'; readonly scalar: Scalar; readonly value: Constant }
  | {
      readonly kind: 'length';
      readonly scalar: Scalar;
      readonly of: number;
      readonly divisor: Extent | undefined;
    }
  | {
      readonly kind: 'handle';
      readonly use: ClassUse;
      readonly nullable: boolean;
      readonly relation: 'parent' | 'sibling' | undefined;
      readonly keep: Keeping | undefined;
      readonly consume: Consuming | undefined;
      readonly invalidates: boolean;
    }
  | {
      readonly kind: 'memory';
      readonly content: Content;
      readonly nullable: boolean;
      readonly writable: boolean;
      readonly minimum: Extent | undefined;
      /** C is told its length, so a string may hold a NUL. */
      readonly counted: boolean;
      /** Of the elements of an array of handles. */
      readonly consume?: Consuming | undefined;
      readonly keep: Keeping | undefined;
    }
  /** A zeroed number or pointer for C to fill. */
  | { readonly kind: 'slot'; readonly scalar: Scalar }
  /** A handle for C to fill, or to initialise if its class says `allocate`. */
  | { readonly kind: 'handleSlot'; readonly use: ClassUse }
  /** Zeroed memory for C to fill. */
  | { readonly kind: 'allocation'; readonly elementSize: number; readonly count: Extent }
  | {
      readonly kind: 'callback';
      readonly signature: CallbackPlan;
      readonly nullable: boolean;
      readonly keep: Keeping | undefined;
    }
  | { readonly kind: 'userData'; readonly nullable: boolean; readonly keep: Keeping | undefined }
  | { readonly kind: 'context' | 'release' };

export interface Parameter {
  readonly name: string | undefined;
  readonly type: CType;
  readonly role: Role;
  /** C gets the address of the value. */
  readonly indirect: boolean;
  /** `kept latest` replaces only what was kept by a call with the same value here. */
  readonly key?: boolean;
}

/** Decides whether a raw C value is a failure. */
export interface Verdict {
  readonly source: number;
  readonly test:
    | { readonly kind: 'ranges'; readonly ranges: readonly (readonly [bigint, bigint])[] }
    | { readonly kind: 'when' | 'unless'; readonly predicate: Helper }
    | { readonly kind: 'pointer' };
  readonly message: readonly Helper[];
}

/** What all C functions have, whoever calls them. */
export interface CFunction {
  readonly source: Source;
  readonly symbol: string;
  /** The addon supplies the function, so the library is not asked for its symbol. */
  readonly builtIn?: boolean;
  /** The symbol is a variable that holds the function's address. */
  readonly viaPointer: boolean;
  readonly result: CType;
}

/** A function that haft calls on its own: a destructor, a message, a length. */
export interface Helper extends CFunction {
  readonly parameters: readonly {
    readonly type: CType;
    readonly value:
      | { readonly kind: 'constant'; readonly scalar: Scalar; readonly value: Constant }
      /** The code or the pointer that the helper is about. */
      | { readonly kind: 'subject'; readonly scalar: Scalar; readonly indirect: boolean }
      /** The handle that the helper is about. */
      | { readonly kind: 'self'; readonly use: ClassUse; readonly indirect: boolean }
      /** The nearest handle of a class. */
      | { readonly kind: 'handle'; readonly use: ClassUse }
      /** The value of one of the calling function's parameters. */
      | { readonly kind: 'parameter'; readonly scalar: Scalar; readonly index: number }
      | { readonly kind: 'buffer'; readonly size: number };
  }[];
  /** Undefined if the result is `void` or of no use. */
  readonly resultScalar: Scalar | undefined;
  /** Where its text is: in the result, in its buffer, or at an offset of the struct it points to. */
  readonly text: 'result' | 'buffer' | number | undefined;
  /** Frees an `owned` text. */
  readonly free: Helper | undefined;
}

/** A function that JavaScript calls. */
export interface Plan extends CFunction {
  readonly parameters: readonly Parameter[];
  readonly variadicFrom: number | undefined;
  /** The parameter that `this` fills. */
  readonly receiver: number | undefined;
  /** The parameters that JavaScript's arguments fill, in order. */
  readonly inputs: readonly number[];
  /** What JavaScript gets back, in order. */
  readonly outputs: readonly Output[];
  /** The parameter fixed with `= message`. */
  readonly message: Output | undefined;
  readonly verdicts: readonly Verdict[];
  readonly errno: boolean;
  readonly async: boolean;
  readonly reentrant: boolean;
  readonly threadsafe: boolean;
  readonly optional: boolean;
}

/** A function that C calls: its parameters are outputs, and its results are inputs. */
export interface CallbackPlan {
  readonly source: Source;
  readonly result: CType;
  readonly parameters: readonly {
    readonly name: string | undefined;
    readonly type: CType;
    /** Set for an `out` or `inout` number. */
    readonly written: NumberType | undefined;
  }[];
  readonly outputs: readonly Output[];
  /** Undefined if the result is `void` or `ignored`. */
  readonly returned: NumberType | undefined;
  readonly onError: bigint | number;
  readonly reentrant: boolean;
}

/** A field of a handle, or an exported variable. */
export interface Property {
  readonly name: string;
  readonly source: Source;
  readonly type: CType;
  /** From the handle's address, or 0 from the variable's. */
  readonly offset: number;
  readonly access:
    | {
        readonly kind: 'value';
        /** The value lies at the offset itself, not behind a pointer there. */
        readonly inline: boolean;
        readonly output: Output;
        readonly relation: 'parent' | 'sibling';
        readonly mutable: NumberType | undefined;
        /** Whether its declaration could say `mutable`. */
        readonly mayBeMutable: boolean;
      }
    | {
        readonly kind: 'buffer';
        readonly content: Content;
        /** The fields that are set to the buffer's length. */
        readonly lengths: readonly IntegerField[];
      };
}

/** An exported variable. */
export interface Variable extends Property {
  readonly symbol: string;
  readonly optional: boolean;
}

/** The fields of a handle class. */
export interface Fields {
  readonly layout: Layout;
  readonly properties: readonly Property[];
}
