// The functions that a type can mention: the one that it is, and those that measure or free it.

import type { Scalar } from './scalars';
import type { ClassUse, CType, Formula } from './type';

/** One declaration, as messages quote it. */
export interface Source {
  /** Such as `Database.prepare`. */
  readonly label: string;
  readonly text: string;
}

/** Where a message about a declaration points. */
export interface Caret {
  readonly source: Source;
  readonly at: number;
}

/** A function as C declares it. Arrays among its parameters have decayed to pointers. */
export interface Signature {
  readonly result: CType;
  readonly parameters: readonly { readonly name?: string | undefined; readonly type: CType }[];
  /** How many parameters stand before `...`, if there is one. */
  readonly variadicFrom?: number | undefined;
}

/** A function of a library. */
export interface CFunction extends Signature {
  readonly source: Source;
  readonly symbol: string;
  /** The addon supplies the function, so the library is not asked for its symbol. */
  readonly builtIn?: boolean;
  /** The symbol is a variable that holds the function's address. */
  readonly viaPointer?: boolean;
  /** Its last parameter is not one of C's: it is the function to call. */
  readonly endsInCallee?: boolean;
}

/** A value fixed at declaration: an integer, a float or a string. */
export interface Constant {
  readonly kind: 'constant';
  readonly scalar: Scalar;
  readonly value: bigint | number | string;
}

/** Where haft finds the value of a helper's parameter. */
export type HelperArgument =
  | Constant
  /** The code, the pointer or the handle that the helper is about; if `indirect`, its address. */
  | { readonly kind: 'subject'; readonly indirect?: boolean }
  /** The nearest handle of a class. */
  | { readonly kind: 'handle'; readonly use: ClassUse }
  /** The value of one of the calling function's parameters. */
  | { readonly kind: 'parameter'; readonly position: number }
  | { readonly kind: 'buffer'; readonly size: number };

/** A function that haft calls on its own: a destructor, a message, a length. */
export interface Helper extends CFunction {
  readonly parameters: readonly { readonly type: CType; readonly value: HelperArgument }[];
  /** Where its text is: in the result, in its buffer, or at an offset of the struct it points to. */
  readonly text?: 'result' | 'buffer' | number;
  /** Set if the text lies at that offset itself, in an array of this size. */
  readonly textSize?: number | undefined;
  /** Frees an `owned` text. */
  readonly free?: Helper | undefined;
}

/** A value that C gives: a result, an `out` parameter or a callback's argument. */
export interface Output {
  /** The parameter that holds it; the result is the one after the last. */
  readonly source: number;
  readonly label: string;
  /** With its words applied. */
  readonly type: CType;
}

/** A value that a callback gives C. */
export interface Answer {
  /** The parameter that takes it; the result is the one after the last. */
  readonly position: number;
  readonly type: CType;
  /** It passes to C. */
  readonly owned: boolean;
  /** It counts elements of this argument, and so may be no more than its length comes to. */
  readonly counts?: { readonly position: number; readonly formula: Formula } | undefined;
  /** It lasts only until the callback next returns. */
  readonly latest: boolean;
}

/** A function that C calls: its parameters are outputs, and its results are inputs. */
export interface Callback extends Signature {
  readonly source: Source;
  readonly outputs: readonly Output[];
  /** What the function returns, in order: its result, then its `out` and `inout` parameters. */
  readonly answers: readonly Answer[];
  /** The `out` parameters, or the result, through which C is told the length of an answer. */
  readonly told: readonly {
    readonly position: number;
    readonly of: number;
    readonly scalar: Scalar;
    readonly formula: Formula | undefined;
  }[];
  /** It never returns to C. */
  readonly jumps: boolean;
  /** The C functions by which it fails. */
  readonly raise: readonly Helper[];
  readonly onError: bigint | number;
  readonly reentrant: boolean;
  /** The process stays alive while C keeps it. */
  readonly keepAlive: boolean;
}
