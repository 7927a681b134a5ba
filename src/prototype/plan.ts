// The checked form of a declaration: everything that a call needs to know, and nothing native.

import type { Scalar } from '../ctype/scalars';
import type { CFunction, Constant, Helper, Output, Source } from '../ctype/signature';
import type { Bits, CRecord, CType, Extent, Fallback, Formula, IntegerField } from '../ctype/type';
import type { Action } from '../wire/plan';

export type Relation = 'parent' | 'sibling';
export type Keep = 'always' | 'latest';

/** A value that JavaScript gives, and what the call does with it. */
export interface Argument {
  readonly kind: 'argument';
  /** With its words applied. */
  readonly type: CType;
  readonly fallback?: Fallback | undefined;
  readonly keep?: Keep | undefined;
  /** After a successful call, the receiver no longer keeps it. */
  readonly released?: boolean;
  /** Of a handle, or of each that it reaches. */
  readonly consume?: 'onSuccess' | 'always' | 'ifReplaced' | 'renewed' | undefined;
  /** After a successful call the handle is ours to free. */
  readonly becomesOwned?: boolean;
  readonly relation?: Relation | undefined;
  readonly invalidates?: boolean;
}

/** Where a parameter's value comes from. */
export type Role =
  | Argument
  | Constant
  | {
      readonly kind: 'length';
      readonly scalar: Scalar;
      readonly of: number;
      /** What C is told, if not the length itself. */
      readonly formula: Formula | undefined;
      /** C gets an array, with the length of each element. */
      readonly ofEach: boolean;
    }
  /** One number, pointer or handle for C to fill. If its class says `allocate`, C initialises it. */
  | { readonly kind: 'out'; readonly type: CType }
  /** Zeroed memory for C to fill. */
  | {
      readonly kind: 'allocation';
      readonly element: CType;
      readonly count: Extent;
      /** Of a `= message` buffer that explains later failures. */
      readonly keep?: Keep | undefined;
    }
  | { readonly kind: 'context' | 'release' };

export interface Parameter {
  readonly name?: string | undefined;
  /** As C declares it. */
  readonly type: CType;
  readonly role: Role;
  /** C gets the address of the value. */
  readonly indirect: boolean;
  /** `kept latest` replaces only what was kept by a call with the same value here. */
  readonly key: boolean;
  /** `released` ends only a keep that was made with the same value for it. */
  readonly labels?: boolean;
}

/** Decides whether a raw C value is a failure. */
export interface Verdict {
  readonly source: number;
  readonly test:
    | { readonly kind: 'ranges'; readonly ranges: readonly (readonly [bigint, bigint])[] }
    | { readonly kind: 'when' | 'unless'; readonly predicate: Helper }
    /** A pointer fails on NULL, and an error object unless it is NULL. */
    | { readonly kind: 'pointer' | 'null' };
  readonly message: readonly Helper[];
  /** Gives the code, in place of the value itself. A field is one of the error object. */
  readonly code?: Helper | IntegerField | undefined;
  /** Frees the error object. */
  readonly free?: Helper | undefined;
}

/** A function that JavaScript calls. */
export interface Plan extends CFunction {
  readonly parameters: readonly Parameter[];
  /** The parameter that `this` fills. */
  readonly receiver?: number | undefined;
  /** The parameters that JavaScript's arguments fill, in order. */
  readonly inputs: readonly number[];
  /** What JavaScript gets back, in order. */
  readonly outputs: readonly Output[];
  /** The parameter fixed with `= message`. */
  readonly message?: Output | undefined;
  readonly verdicts: readonly Verdict[];
  /** The positions that say `onsuccess`. */
  readonly setOnSuccess?: readonly number[];
  readonly errno?: boolean;
  readonly async?: boolean;
  readonly reentrant?: boolean;
  readonly threadsafe?: boolean;
  readonly optional?: boolean;
  /** The size of the block that haft allocates. */
  readonly sizeOfResult?: Extent;
  /** It is a class's `new`. */
  readonly constructs?: boolean;
  /** It reads or writes a field or a variable, in place of calling a function. */
  readonly access?: Access;
}

/** What a plan does in place of calling a function. */
export interface Access {
  readonly action: Action;
  /** From the first parameter. */
  readonly offset: number;
  readonly bits?: Bits | undefined;
  /** The fields that are set to the length of what is assigned. */
  readonly lengths?: readonly IntegerField[];
  /** The offsets of the pointers whose lengths depend on it. It can be assigned only while they are NULL. */
  readonly governs?: readonly number[];
}

/** A field of a handle, or an exported variable. */
export interface Property extends Omit<Access, 'action'> {
  readonly name: string;
  readonly source: Source;
  /** As C declares it, brackets included. */
  readonly type: CType;
  /** What reading it gives; undefined if it can only be assigned. */ readonly read:
    CType | undefined;
  /** What may be assigned to it, if anything. */
  readonly written: Argument | undefined;
  /** It points to memory that the handle owns, and JavaScript shares. */
  readonly isBuffer?: boolean;
  /** Whether its declaration could say `mutable`. */
  readonly mayBeMutable: boolean;
  /** What the handle is to a handle or a view that is read from it, if not the default. */
  readonly relation: Relation | undefined;
}

/** An exported variable. */
export interface Variable extends Property {
  readonly symbol: string;
  readonly optional: boolean;
}

/** The fields of a handle class. */
export interface Fields {
  /** Its members are as C declares them, and begin with those of the parent class. */
  readonly record: CRecord;
  readonly properties: readonly Property[];
}

/** What JavaScript gives for a parameter, if it gives anything. */
export function argumentOf({ role }: Parameter): Argument | undefined {
  return role.kind === 'argument' ? role : undefined;
}

/** How long C keeps a parameter, if it does. */
export function keepOf({ role }: Parameter): Keep | undefined {
  return 'keep' in role ? role.keep : undefined;
}
