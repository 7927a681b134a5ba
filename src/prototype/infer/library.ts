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

/** Admits anything, also in generic code, in a place from which `Given` is inferred. */
type Sampled<Given> = [Given, Given] extends [never, never]
  ? Given | {} | null | undefined
  : unknown;

/**
 * Infers `Literals` from the options and from their `types` at once. A spread hides the keys of a
 * `Record`, and leaves this one trace: in a union of object literals, the compiler adds the keys of
 * each to the others as optional, but not those of a literal that has a spread.
 */
type Comparing<Literals> = Sampled<Literals> & {
  readonly types?: Sampled<Literals>;
};

/** Whether the options, among the `Literals`, were given those keys. */
type HasKeys<Literals, Keys> = Literals extends { types: object }
  ? [Keys] extends [keyof Literals]
    ? true
    : false
  : false;

/** Whether `Types` surely has all the keys of the table: it is written in place, with no spread. */
type IsWrittenOut<Types, Literals> = [keyof Types] extends [never]
  ? true
  : true extends HasKeys<Literals, keyof Types>
    ? true
    : false;

/** A loaded C library. `IsWhole` is `true` if it has no other `types` than those in `Types`. */
export interface Library<Types = TypeTable, IsWhole = boolean> {
  /** Turns `{ name: prototype }` into `{ name: function }`. */
  functions<const Prototypes extends { readonly [name: string]: string }>(
    prototypes: CheckedFunctions<Prototypes, NamesOf<LibraryScope<Types>>, IsWhole>,
  ): { -readonly [Key in keyof Prototypes]: FunctionOf<Prototypes[Key], LibraryScope<Types>> };

  /** Turns `{ name: declaration }` into properties that read exported variables each time. */
  variables<const Declarations extends { readonly [name: string]: string }>(
    declarations: CheckedVariables<Declarations, NamesOf<LibraryScope<Types>>, IsWhole>,
  ): Flat<PropertiesOf<Declarations, LibraryScope<Types>>>;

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
        ClassNames<Types, Name, Parent, Typedef, Memory>,
        IsWhole
      >;
      /** The destructor, or a list that ends in it. With `consumed` on its parameter it frees only on success. */
      readonly close?: CheckedPrototype<
        Close,
        'routine',
        ClassNames<Types, Name, Parent, Typedef, Memory>,
        IsWhole
      >;
      /** Prototypes by name. One without a parameter of the class's own type is static. */
      readonly methods?: CheckedMethods<
        Methods,
        ClassNames<Types, Name, Parent, Typedef, Memory>,
        IsWhole
      >;
      /** The struct's members in order, as far as the last one needed. */
      readonly fields?: CheckedFields<
        Fields,
        ClassNames<Types, Name, Parent, Typedef, Memory>,
        IsWhole
      >;
      /** The parent class. */
      readonly extends?: Parent;
      /** What `cName` stands for if it is written without a `*`, such as `'int'` or a struct. */
      readonly typedef?: Typedef;
      /** The prototype that takes a reference on a counted object; `true` if none does. */
      readonly ref?: CheckedPrototype<
        Ref,
        'routine',
        ClassNames<Types, Name, Parent, Typedef, Memory>,
        IsWhole
      >;
      /** The native bytes that a handle holds, so that the collector feels them. */
      readonly size?:
        | number
        | ((
            handle: NoInfer<
              DeclaredHandle<{
                name: Name;
                types: Types;
                new: New;
                close: Close;
                methods: Methods;
                fields: Fields;
                extends: Parent;
                typedef: Typedef;
                memory: Memory;
                requires: Requires;
              }>
            >,
          ) => number);
      /** A prototype with a `status` result that reads a sticky error after every method. */
      readonly check?: CheckedPrototype<
        Check,
        'routine',
        ClassNames<Types, Name, Parent, Typedef, Memory>,
        IsWhole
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
    types: Types;
    new: New;
    close: Close;
    methods: Methods;
    fields: Fields;
    extends: Parent;
    typedef: Typedef;
    memory: Memory;
    requires: Requires;
  }>;
}

/** The type of `library`, without a name, so that a user's declaration file can spell it out. */
export interface Loader {
  library: <const Types extends TypeTable = {}, Literals = unknown>(
    name: string | FileUrl | readonly (string | FileUrl)[],
    options?: LibraryOptions<Types> & Comparing<Literals>,
  ) => Library<Types, IsWrittenOut<Types, Literals>>;
}
