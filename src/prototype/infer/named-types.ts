// The functions that make named types. Each keeps its C text as it is, to be read only when a
// prototype uses it: by then the classes that it mentions exist.

import type { BuiltIns } from './scalars.js';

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

/** No built-in type is a pointer, so none is an error object. */
type BuiltInName = { [Name in keyof BuiltIns]: Name }[keyof BuiltIns];

/** What tells a good result from a failure; `null` if the result is an error object. */
type Test =
  Codes | readonly Codes[] | { readonly unless: string } | { readonly when: string } | null;

/** A number, a size, a prototype that is called straight after the function, or a list to multiply. */
type Length = number | string | readonly (number | string)[];

/** The options of a result that is copied. */
type CopyOptions = {
  /** How many elements there are. */
  readonly length?: Length;
  /** The prototype that frees an `owned` one, in place of the library's. */
  readonly free?: string;
};

/** The options of both structs and unions. */
type LayoutOptions = {
  /** The greatest alignment that a member gets; `true` is 1. */
  readonly packed?: boolean | 1 | 2 | 4 | 8 | 16;
  /** The least alignment of the whole. */
  readonly aligned?: number;
  /** The prototype that frees an `owned` one. */
  readonly free?: string;
};

/**
 * The type of each function, by its name. These types have no names, and use only aliases that this
 * file keeps to itself, so that a user's declaration file can spell them out.
 */
export interface NamedTypeMakers {
  status: <
    const CType extends string,
    const Returns extends boolean = false,
    Ok extends Test | undefined = 0,
  >(
    cType: CType,
    options?: {
      /** The good codes, or a C predicate. A pointer fails on NULL, or with `null` on all else. */
      readonly ok?: CType extends BuiltInName ? Exclude<Test, null> : Ok;
      /** The prototype that gives the library's own message, or a chain of them. */
      readonly message?: Message;
      /** Whether a good value is passed on. */
      readonly returns?: Returns;
      /** Where the failure's code is: a prototype, a member such as `'->code'`, or `'GetLastError'`. */
      readonly code?: Message;
      /** The prototype that frees an error object. */
      readonly free?: string;
    },
  ) => NamedType<{
    kind: 'status';
    type: CType;
    // Without `strictNullChecks`, `null` is inferred as `any`, which only the first test takes for it.
    returns: [Ok, Returns] extends [null, false] ? null : Ok extends null ? null : Returns;
  }>;

  cases: <const CType extends string, const Values extends object>(
    cType: CType,
    values: Values,
    options?: { readonly message?: Message; readonly code?: Message },
  ) => NamedType<{ kind: 'cases'; type: CType; value: Values[keyof Values] }>;

  enumeration: <const CType extends string, Name extends string>(
    cType: CType,
    values: { readonly [Key in Name]: number },
  ) => NamedType<{ kind: 'enumeration'; type: CType; name: Name }>;

  flags: <const CType extends string, Name extends string>(
    cType: CType,
    bits: { readonly [Key in Name]: number },
  ) => NamedType<{ kind: 'flags'; type: CType; name: Name }>;

  struct: <
    const Members extends { readonly [name: string]: string },
    Init extends string | undefined = undefined,
  >(
    members: Members,
    options?: LayoutOptions & {
      /** The prototype that fills in the defaults. With it, every member is optional going in. */
      readonly init?: Init;
    },
  ) => NamedType<
    Init extends undefined
      ? { kind: 'struct'; members: Members }
      : { kind: 'struct'; members: Members; init: true }
  >;

  union: <
    const Members extends { readonly [name: string]: string },
    const Tag extends string | undefined = undefined,
    const When extends { readonly [Key in keyof Members]?: Code | readonly Code[] } = {},
  >(
    members: Members,
    options?: LayoutOptions & {
      /** The member that says which is live: the union's own, or else one of the struct around it. */
      readonly tag?: Tag;
      /** For each member, the value of the tag, or a list, for which it is live. */
      readonly when?: When;
    },
  ) => NamedType<
    Tag extends undefined
      ? { kind: 'union'; members: Members }
      : { kind: 'union'; members: Members; tag: Tag; when: When }
  >;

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
      /** What C gets when the function throws or cannot run, or the C functions to call then. */
      readonly onError?: Code | null | { readonly call: string | readonly string[] };
      /** Whether it never returns to C. The call that led to it throws. */
      readonly jumps?: boolean;
      /** Whether the process stays alive for as long as C keeps the function. */
      readonly keepAlive?: boolean;
    },
  ) => NamedType<{ kind: 'callback'; prototype: Text }>;

  callable: <const Text extends string>(
    prototype: Text,
  ) => NamedType<{ kind: 'callable'; prototype: Text }>;

  userData: <Value = unknown>() => NamedType<{ kind: 'userData'; value: Value }>;
}
