// The functions that make named types. Each keeps its C text as it is, to be read only when a
// prototype uses it: by then the classes that it mentions exist.

/** An entry of a library's `types`, made by `status`, `struct`, `callback` and their kin. */
export interface NamedType<Meaning = unknown> {
  /** For the compiler only: there is no such property at run time. */
  readonly '~haft': Meaning;
}

/** A prototype that gives the library's own message, or a chain of them. */
type Message = string | readonly string[];

/** A value of a status's C type: a name if that is an enumeration. */
type Code = number | bigint | boolean | string;

/** A good code, or a range of them. */
type Codes = Code | { readonly min?: Code; readonly max?: Code };

/** A number, a prototype that is called straight after the function, or a list to multiply. */
type Length = number | string | readonly (number | string)[];

interface CopyOptions {
  /** How many elements there are. */
  readonly length?: Length;
  /** The prototype that frees an `owned` one, in place of the library's. */
  readonly free?: string;
}

/** The type of `status`. */
export interface StatusFunction {
  /** A result, or an `out` parameter, that reports failure as `ERR_HAFT_CALL`. */
  <const CType extends string, const Returns extends boolean = false>(
    cType: CType,
    options?: {
      /** The good codes, or a C predicate. A pointer needs none: it fails on NULL. */
      readonly ok?:
        Codes | readonly Codes[] | { readonly unless: string } | { readonly when: string };
      /** The prototype that gives the library's own message, or a chain of them. */
      readonly message?: Message;
      /** Whether a good value is passed on. */
      readonly returns?: Returns;
    },
  ): NamedType<{ kind: 'status'; type: CType; returns: Returns }>;
}

/** The type of `cases`. */
export interface CasesFunction {
  /** A result whose listed codes map to values; others fail as a `status` does. */
  <const CType extends string, const Values extends object>(
    cType: CType,
    values: Values,
    options?: { readonly message?: Message },
  ): NamedType<{ kind: 'cases'; type: CType; value: Values[keyof Values] }>;
}

/** The type of `enumeration`. */
export interface EnumerationFunction {
  /** An integer that goes in as a name or a number, and comes out as its name if it has one. */
  <const CType extends string, Name extends string>(
    cType: CType,
    values: { readonly [Key in Name]: number },
  ): NamedType<{ kind: 'enumeration'; type: CType; name: Name }>;
}

/** The type of `flags`. */
export interface FlagsFunction {
  /** An integer that goes in and comes out as an array of the names of its bits. */
  <const CType extends string, Name extends string>(
    cType: CType,
    bits: { readonly [Key in Name]: number },
  ): NamedType<{ kind: 'flags'; type: CType; name: Name }>;
}

/** The type of `struct`. */
export interface StructFunction {
  /** A plain object, copied, and laid out as the C compiler would. */
  <const Members extends { readonly [name: string]: string }>(
    members: Members,
  ): NamedType<{ kind: 'struct'; members: Members }>;
}

/** The type of `union`. */
export interface UnionFunction {
  /** A plain object that comes out with every member, and goes in with at least one. */
  <const Members extends { readonly [name: string]: string }>(
    members: Members,
  ): NamedType<{ kind: 'union'; members: Members }>;
}

/** The type of `bytes`. */
export interface BytesFunction {
  /** A result that is copied to a `Buffer`. The name stands for the whole pointer. */
  (options?: CopyOptions): NamedType<{ kind: 'bytes' }>;
}

/** The type of `text`. */
export interface TextFunction {
  /** A result that is copied to a string. The name stands for the whole pointer. */
  (options?: CopyOptions): NamedType<{ kind: 'text' }>;
}

/** The type of `array`. */
export interface ArrayFunction {
  /** A result that is copied to an array of numbers, structs, strings or handles. */
  <const Element extends string>(
    element: Element,
    options?: CopyOptions,
  ): NamedType<{ kind: 'array'; element: Element }>;
}

/** The type of `view`. */
export interface ViewFunction {
  /** A `Buffer` over native memory, without a copy, which is emptied when its owner goes. */
  (options?: { readonly length?: Length }): NamedType<{ kind: 'bytes' }>;
}

/** The type of `callback`. */
export interface CallbackFunction {
  /** A JavaScript function that C can call. The name stands for the function pointer. */
  <const Text extends string>(
    prototype: Text,
    options?: {
      /** What C gets when the function throws or cannot run. Required if there is a result. */
      readonly onError?: Code;
    },
  ): NamedType<{ kind: 'callback'; prototype: Text }>;
}

/** The type of `userData`. */
export interface UserDataFunction {
  /** Any JavaScript value as a `void *`, which comes back as the same value. */
  <Value = unknown>(): NamedType<{ kind: 'userData'; value: Value }>;
}
