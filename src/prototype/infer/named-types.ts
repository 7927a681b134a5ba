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

/** The options of a result that is copied. */
type CopyOptions = {
  /** How many elements there are. */
  readonly length?: Length;
  /** The prototype that frees an `owned` one, in place of the library's. */
  readonly free?: string;
};

/**
 * The type of each function, by its name. These types have no names, and use only aliases that this
 * file keeps to itself, so that a user's declaration file can spell them out.
 */
export interface NamedTypeMakers {
  status: <const CType extends string, const Returns extends boolean = false>(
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
  ) => NamedType<{ kind: 'status'; type: CType; returns: Returns }>;

  cases: <const CType extends string, const Values extends object>(
    cType: CType,
    values: Values,
    options?: { readonly message?: Message },
  ) => NamedType<{ kind: 'cases'; type: CType; value: Values[keyof Values] }>;

  enumeration: <const CType extends string, Name extends string>(
    cType: CType,
    values: { readonly [Key in Name]: number },
  ) => NamedType<{ kind: 'enumeration'; type: CType; name: Name }>;

  flags: <const CType extends string, Name extends string>(
    cType: CType,
    bits: { readonly [Key in Name]: number },
  ) => NamedType<{ kind: 'flags'; type: CType; name: Name }>;

  struct: <const Members extends { readonly [name: string]: string }>(
    members: Members,
  ) => NamedType<{ kind: 'struct'; members: Members }>;

  union: <const Members extends { readonly [name: string]: string }>(
    members: Members,
  ) => NamedType<{ kind: 'union'; members: Members }>;

  bytes: (options?: CopyOptions) => NamedType<{ kind: 'bytes' }>;

  text: (options?: CopyOptions) => NamedType<{ kind: 'text' }>;

  array: <const Element extends string>(
    element: Element,
    options?: CopyOptions,
  ) => NamedType<{ kind: 'array'; element: Element }>;

  view: (options?: {
    /** How many bytes there are. */
    readonly length?: Length;
    /** Whether the memory lasts until the `Buffer` is collected, even if its owner is closed. */
    readonly lasting?: boolean;
  }) => NamedType<{ kind: 'bytes' }>;

  callback: <const Text extends string>(
    prototype: Text,
    options?: {
      /** What C gets when the function throws or cannot run. Required if there is a result. */
      readonly onError?: Code;
    },
  ) => NamedType<{ kind: 'callback'; prototype: Text }>;

  userData: <Value = unknown>() => NamedType<{ kind: 'userData'; value: Value }>;
}
