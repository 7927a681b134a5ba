// A loaded library, and what can be declared on it.

import type { CheckedFields, CheckedFunctions, CheckedMethods } from './checked.js';
import type { CheckedPrototype, CheckedVariables } from './checked.js';
import type { ClassNames, DeclaredClass, DeclaredHandle, HandleClass } from './handle.js';
import type { PropertiesOf } from './properties.js';
import type { Flat } from './records.js';
import type { NamesOf } from './resolve.js';
import type { FunctionOf } from './signature.js';

/**
 * C names and their meanings. This must have no call signature: against one, the compiler would
 * open each thunk at once, and classes that name each other would be circular.
 */
type TypeTable = { readonly [cName: string]: string | object };

/** The names in a prototype outside a class. */
interface LibraryScope<Types> {
  types: Types;
  own: never;
  hidden: '';
  ancestors: never;
  accepts: never;
  produces: never;
  inherited: never;
}

/** `Texts<{ a: 1 }>` is `{ a: string }`. Unlike an index signature, it also admits an interface. */
type Texts<Table> = { readonly [Key in keyof Table]: string };

/** The options of `library`. */
type LibraryOptions<Types> = {
  /** C names and their meanings: typedefs, handle classes, thunks for them, and named types. */
  readonly types?: Types;
  /** Values for fixed arguments and sizes, by their C names. */
  readonly constants?: { readonly [cName: string]: number | bigint | string };
  /** The prototype that frees an `owned` string or array; by default the C library's `free`. */
  readonly free?: string;
  /** A prototype without arguments, or a list, called once in the process before anything else. */
  readonly init?: string | readonly string[];
  /** Whether libraries that are loaded later, such as its plug-ins, may use its symbols. */
  readonly global?: boolean;
  /** Whether it may load although a function that it imports is missing. Calling that one is fatal. */
  readonly lazy?: boolean;
  /** Whether it ships with the calling module: a relative path starts there, and a bare name is one that `haft build` made. */
  readonly shipped?: boolean;
  /** A prototype, or a chain, that leads to the functions: it gives a table of them, or resolves a name. */
  readonly symbols?: string | readonly string[];
  /** The name of a thread on which all that is declared through this object runs. */
  readonly thread?: string;
};

/** A `file:` URL, spelt out so that these types need neither Node's nor the DOM's. */
type FileUrl = { readonly href: string; readonly protocol: string; readonly pathname: string };

/** A value by which a library reports a subclass. */
type Discriminant = string | number | bigint | boolean;

/** Carries a library's type arguments. It has no members, so any one passes for any other. */
interface Knowing<_Types, _IsWhole> {}

/** `TypesOf<Knowing<{ id: 'int' }, true>>` is `{ id: 'int' }`. */
type TypesOf<Of> = Of extends Knowing<infer Types, unknown> ? Types : never;

/** `IsWhole<Knowing<{}, true>>` is `true`. */
type IsWhole<Of> = Of extends Knowing<unknown, infer Is> ? Is : never;

/** A loaded C library. `IsWhole` is `true` if it has no other `types` than those in `Types`. */
export type Library<Types = TypeTable, IsWhole = boolean> = Declaring<Knowing<Types, IsWhole>>;

/**
 * The methods of a library. Without `in out`, the compiler would walk through every type that they
 * lead to, for many seconds, the first time that a library is passed or assigned.
 */
interface Declaring<in out Of> {
  /** Turns `{ name: prototype }` into `{ name: function }`. */
  functions<const Prototypes extends { readonly [name: string]: string }>(
    prototypes: CheckedFunctions<Prototypes, NamesOf<LibraryScope<TypesOf<Of>>>, IsWhole<Of>>,
  ): {
    -readonly [Key in keyof Prototypes]: FunctionOf<Prototypes[Key], LibraryScope<TypesOf<Of>>>;
  };

  /** Turns `{ name: declaration }` into properties that read exported variables each time. */
  variables<const Declarations extends { readonly [name: string]: string }>(
    declarations: CheckedVariables<Declarations, NamesOf<LibraryScope<TypesOf<Of>>>, IsWhole<Of>>,
  ): Flat<PropertiesOf<Declarations, LibraryScope<TypesOf<Of>>>>;

  /** Makes a class for a C type, to use as it is or to extend. */
  handle<
    const Name extends string,
    const Methods extends Texts<Methods> = {},
    const Fields extends Texts<Fields> = {},
    const New extends string | undefined = undefined,
    const Close extends string | readonly string[] | undefined = undefined,
    Parent extends HandleClass | undefined = undefined,
    const Typedef extends string | undefined = undefined,
    const Memory extends string | number | readonly (string | number)[] | boolean | undefined =
      undefined,
    const Requires extends string = never,
    const Ref extends string | true = string | true,
    const Check extends string = string,
  >(
    cName: Name,
    spec?: {
      /** The constructor's prototype; its one result is a handle of this class. */
      readonly new?: CheckedPrototype<
        New,
        'function',
        ClassNames<TypesOf<Of>, Name, Parent, Typedef, Memory>,
        IsWhole<Of>
      >;
      /** The destructor, or a list that ends in it. With `consumed` on its parameter it frees only on success. */
      readonly close?: CheckedPrototype<
        Close,
        'routine',
        ClassNames<TypesOf<Of>, Name, Parent, Typedef, Memory>,
        IsWhole<Of>
      >;
      /** Prototypes by name. One without a parameter of the class's own type is static. */
      readonly methods?: CheckedMethods<
        Methods,
        ClassNames<TypesOf<Of>, Name, Parent, Typedef, Memory>,
        IsWhole<Of>
      >;
      /** The struct's members in order, as far as the last one needed. */
      readonly fields?: CheckedFields<
        Fields,
        ClassNames<TypesOf<Of>, Name, Parent, Typedef, Memory>,
        IsWhole<Of>
      >;
      /** The parent class. */
      readonly extends?: Parent;
      /** What `cName` stands for if it is written without a `*`, such as `'int'` or a struct. */
      readonly typedef?: Typedef;
      /** The prototype that takes a reference on a counted object; `true` if none does. */
      readonly ref?: CheckedPrototype<
        Ref,
        'routine',
        ClassNames<TypesOf<Of>, Name, Parent, Typedef, Memory>,
        IsWhole<Of>
      >;
      /** The native bytes that a handle holds, so that the collector feels them. */
      readonly size?:
        | number
        | ((
            handle: NoInfer<
              DeclaredHandle<{
                name: Name;
                new: New;
                close: Close;
                methods: Methods;
                fields: Fields;
                extends: Parent;
                typedef: Typedef;
                memory: Memory;
                requires: Requires;
                types: TypesOf<Of>;
              }>
            >,
          ) => number);
      /** A prototype with a `status` result that reads a sticky error after every method. */
      readonly check?: CheckedPrototype<
        Check,
        'routine',
        ClassNames<TypesOf<Of>, Name, Parent, Typedef, Memory>,
        IsWhole<Of>
      >;
      /** The name of the method or field by which the library reports the subclass. */
      readonly discriminator?: string;
      /** The discriminator's value, or a list, for which a result takes this class. */
      readonly when?: Discriminant | readonly Discriminant[];
      /** The value that means "no handle", beside NULL for pointers; -1 by default for integers. */
      readonly invalid?: number | bigint;
      /** Whether the caller allocates the struct. */
      readonly allocate?: boolean;
      /** The size in bytes of the memory that `view` shows; `true` with `allocate`, for `new Block(size)`. */
      readonly memory?: Memory;
      /** The fields that C cannot do without. The constructor takes them last, in one object. */
      readonly requires?: readonly Requires[];
      /** Whether the fields begin after the whole parent struct, its tail padding included. */
      readonly embeds?: boolean;
      /** The names of the function pointers to which the object's first member points, in order. */
      readonly table?: readonly string[];
    },
  ): DeclaredClass<{
    name: Name;
    new: New;
    close: Close;
    methods: Methods;
    fields: Fields;
    extends: Parent;
    typedef: Typedef;
    memory: Memory;
    requires: Requires;
    types: TypesOf<Of>;
  }>;
}

// The rest decides whether the type of `types` surely has all of its keys. A variable may have more than
// its type says, a spread drops those of a `Record`, and `c ? { a } : { ...record, a }` has the type
// of its first branch. Only an object literal in the call leaves traces that tell it from those.

/** Admits anything, also in generic code, in a place from which `Given` is inferred. */
type Sampled<Given> = [Given, Given] extends [never, never]
  ? Given | {} | null | undefined
  : unknown;

/**
 * Leaves two traces of the options, and asks nothing of them.
 *
 * `Literals` is inferred from the options and from their `types` at once. In a union of object literals
 * the compiler adds the keys of each to the others, but not those of a literal that has a spread.
 *
 * `Constant` is a `const` type parameter. It makes the literals in the options read-only, as far as
 * they stand directly in each other: not through a `?:`, `??` or `||`.
 */
type Tracing<Literals, Constant> = NoInfer<Constant> &
  Sampled<Literals> & { readonly types?: Sampled<Literals> };

/** `IsReadonly<{ readonly a: 1 }>` is `true`. Only the test for identical types sees the modifier. */
type IsReadonly<Table> =
  (<T>() => T extends { [Key in keyof Table]: 0 } ? 1 : 2) extends <T>() => T extends {
    readonly [Key in keyof Table]: 0;
  }
    ? 1
    : 2
    ? true
    : false;

/** `ShareKeys<Literals, 'a'>` is `true` if the options have been given `a`, and their `types` the key `types`. */
type ShareKeys<Literals, Keys> = [Keys] extends [never]
  ? false
  : Keys | 'types' extends keyof Literals
    ? IsAlone<Extract<Literals, { types: object }>>
    : false;

/** `IsAlone<{ a: 1 } | { a: 2 }>` is `false`: the options are one of several. */
type IsAlone<All, Each = All> = Each extends unknown
  ? [All] extends [Each]
    ? true
    : false
  : never;

/** `true` if there are no options, or if they and their `types` are written in place with no spread. */
type IsWrittenOut<Types, Literals, OptionNames> = [Literals, keyof Types] extends [void, never]
  ? unknown extends Literals
    ? false
    : true
  : 'types' extends keyof Types
    ? false
    : ShareKeys<Literals, Exclude<keyof Types, OptionNames>> extends true
      ? IsReadonly<Types>
      : false;

/** The type of `library`, without a name, so that a user's declaration file can spell it out. */
export interface Loader {
  library: <
    // A `TypeTable`. `Text` keeps each typedef exact, as `const` would, but makes nothing read-only.
    Types extends { readonly [cName: string]: Text | object } = {},
    Literals = void,
    const Constant = unknown,
    Text extends string = string,
  >(
    name: string | FileUrl | readonly (string | FileUrl)[],
    options?: LibraryOptions<Types> & Tracing<Literals, Constant>,
  ) => Library<Types, IsWrittenOut<Types, Literals, keyof LibraryOptions<Types>>>;
}
