// Types only: a typeclass as the compiler sees it.

import type { CallOf } from './call-types';
import type {
  AnyKey,
  Chosen,
  ChosenPair,
  Collection,
  Element,
  Firsts,
  Holding,
  Listed,
  Seconds,
  Supported,
  TypeOfKey,
} from './key-types';
import type { A, B, Bindings, Method, SignatureOf, Substitute, SubstituteEach } from './signature';

declare const described: unique symbol;

/** What `typeclass()` was told. */
interface Declaration {
  name: string;
  members: unknown;
  parameters: 1 | 2;
  /** The direct superclasses, as a union. */
  extends: unknown;
  /** The members of all the superclasses. */
  inherited: unknown;
  /** The names of the methods that have defaults. */
  defaults: PropertyKey;
}

/** Any typeclass. */
export interface AnyTypeclass {
  readonly [described]: { declaration: Declaration; records: unknown };
}

/** `DeclarationOf<typeof Show>['name']` is `'Show'`. */
type DeclarationOf<Class extends AnyTypeclass> = Class[typeof described]['declaration'];

/** `RecordsOf<typeof Size>` is `{ type: string } | { type: Database }`: one for each instance. */
type RecordsOf<Class> = Class extends AnyTypeclass ? Class[typeof described]['records'] : never;

/** A typeclass: its methods as functions, and `instance`, `withInstances`, `for` and `supports`. */
export type Typeclass<D extends Declaration, Records> = Helpers<D, Records> & Functions<D, Records>;

/** The union of the types that have an instance; with two parameters, of the pairs. */
export type Supports<Class extends AnyTypeclass> = Supported<RecordsOf<Class>>;

/** An instance for `T` as a plain value; with two parameters, `T` is a pair. */
export type Instance<Class extends AnyTypeclass, T> = InstanceOf<DeclarationOf<Class>, T>;

/** The methods that `addMethodSyntax` gives to `T`: `interface P extends MethodSyntax<typeof Show, P> {}`. */
export type MethodSyntax<Class extends AnyTypeclass, T> = {
  [Name in MethodNames<AllMembers<DeclarationOf<Class>>>]: WithoutFirst<
    SignatureOf<AllMembers<DeclarationOf<Class>>[Name]>,
    Bindings<T, DeclarationOf<Class>['parameters'] extends 2 ? Seconds<RecordsOf<Class>, T> : never>
  >;
};

/** `WithoutFirst<(x: A, y: A) => A, Bindings<Point>>` is `(y: Point) => Point`. */
type WithoutFirst<Signature, With extends Bindings> = Signature extends (
  first: never,
  ...rest: infer Rest
) => infer Result
  ? (...rest: SubstituteEach<Rest, With>) => Substitute<Result, With>
  : never;

// Members

/** `Intersection<X | Y>` is `X & Y`. */
type Intersection<Union> = (Union extends unknown ? (all: Union) => void : never) extends (
  all: infer All,
) => void
  ? All
  : never;

/** `Inherited<typeof Show | typeof Equal>` has the members `show`, `equals` and `notEquals`. */
export type Inherited<Superclass> = Intersection<
  Superclass extends AnyTypeclass ? AllMembers<DeclarationOf<Superclass>> : never
>;

/** `AllMembers<DeclarationOf<typeof Hash>>` has `hash`, and the members of `Equal`. */
type AllMembers<D extends Declaration> = D['members'] & D['inherited'];

/** `MethodNames<{ combine: Method<F>; empty: Factory<G> }>` is `'combine'`. */
type MethodNames<Members> = {
  [Name in keyof Members]: Members[Name] extends Method<unknown> ? Name : never;
}[keyof Members];

/** `BindingsOf<2, [X, Y]>` binds `A` to `X` and `B` to `Y`. */
type BindingsOf<Parameters, T> = Parameters extends 2
  ? Bindings<T[0 & keyof T], T[1 & keyof T]>
  : Bindings<T, never>;

/** `Signatures<{ empty: Factory<() => A> }, Bindings<string>>` is `{ empty: () => string }`. */
type Signatures<Members, With extends Bindings> = {
  readonly [Name in keyof Members]: Substitute<SignatureOf<Members[Name]>, With>;
};

/** `InstanceOf<DeclarationOf<typeof Show>, Date>` is `{ show: (value: Date) => string }`. */
type InstanceOf<D extends Declaration, T> = Signatures<
  AllMembers<D>,
  BindingsOf<D['parameters'], T>
>;

/** `Functions<D, Records>` has a `Dispatcher` for each method, and nothing for a factory. */
type Functions<D extends Declaration, Records> = {
  readonly [
    Name in keyof AllMembers<D> as AllMembers<D>[Name] extends Method<unknown> ? Name : never
  ]: CallOf<SignatureOf<AllMembers<D>[Name]>, D['parameters'], Records>;
};

// Declaring

/** `Generic<{ empty: Factory<() => A> }, never>` is `{ empty: () => A }`: what defaults and laws get. */
type Generic<Members, Superclass> = Signatures<Members & Inherited<Superclass>, Bindings<A, B>>;

/** `Statement<1>` is `(...values: A[]) => boolean`: what a law gives. */
type Statement<Parameters> = Parameters extends 2
  ? (a: A, b: B, a2: A, b2: B, a3: A, b3: B) => boolean
  : (...values: A[]) => boolean;

/** The third argument of `typeclass()`. */
export interface Options<Members, Parameters, Superclass, Defaults extends keyof Members> {
  /** How many leading arguments choose the instance: 1 (the default) or 2. */
  readonly parameters?: Parameters;
  /** The typeclasses that a type must have first. Their methods can be called through this one. */
  readonly extends?: readonly Superclass[];
  /** For each method that an instance may leave out, how to make it from the others. */
  readonly defaults?: {
    readonly [Name in Defaults]: (
      instance: NoInfer<Generic<Members, Superclass>>,
    ) => NoInfer<Substitute<SignatureOf<Members[Name]>, Bindings<A, B>>>;
  };
  /** Statements that must hold for all values, which `haft/laws` checks. */
  readonly laws?: Record<
    string,
    (
      instance: NoInfer<Generic<Members, Superclass>>,
      same: <T>(x: T, y: T) => boolean,
    ) => NoInfer<Statement<Parameters>>
  >;
}

// Adding instances

/** A key, or a list of keys. */
type OneOrMore = AnyKey | readonly AnyKey[];

/** `PerParameter<D, Key>` is `Key`, and `[Key, Key]` for a typeclass of two parameters. */
type PerParameter<D extends Declaration, Key> = D['parameters'] extends 2
  ? readonly [Key, Key]
  : Key;

/** `KeysFor<typeof Show>` is `AnyKey`: one key for each parameter. */
export type KeysFor<Class extends AnyTypeclass> = PerParameter<DeclarationOf<Class>, AnyKey>;

/** `SeenAs<Collection<unknown[]>>` is `Element[]`: what the values of a key are to its instance. */
type SeenAs<Key> =
  Key extends Collection<infer Container, infer Of>
    ? Holding<Container, Of extends AnyTypeclass ? Supports<Of> & Element : Element>
    : TypeOfKey<Key>;

/** `UsedAs<Collection<unknown[]>, { type: string }>` is `readonly string[]`: the same to a caller. */
type UsedAs<Key, Records> =
  Key extends Collection<unknown, unknown> ? Supported<RecordOf<Key, Records>> : TypeOfKey<Key>;

/** `AtLeast<Collection<unknown[]>>` is `never[]`: the least that a key stands for. */
type AtLeast<Key> =
  Key extends Collection<infer Container, unknown> ? Holding<Container, never> : TypeOfKey<Key>;

/** `RecordOf<DateConstructor>` is `{ type: Date }`. */
type RecordOf<Key, Own = undefined> =
  Key extends Collection<infer Container, infer Of>
    ? { collection: Container; of: Of extends AnyTypeclass ? RecordsOf<Of> : Own }
    : { type: TypeOfKey<Key> };

/** `PairRecords<DateConstructor, null | undefined>` has `{ type: [Date, null] }` and one more. */
type PairRecords<Left, Right> = Left extends unknown
  ? Right extends unknown
    ? { type: [UsedAs<Left, never>, UsedAs<Right, never>] }
    : never
  : never;

/** `RecordsFor<D, [DateConstructor, null]>` is `{ type: Date } | { type: null }`, for one parameter. */
type RecordsFor<D extends Declaration, Keys> = D['parameters'] extends 2
  ? PairRecords<Listed<Keys[0 & keyof Keys]>, Listed<Keys[1 & keyof Keys]>>
  : RecordOf<Listed<Keys>>;

/** `TypeOfKeys<typeof Show, DateConstructor>` is `Date`; with two parameters it is a pair. */
export type TypeOfKeys<
  Class extends AnyTypeclass,
  Keys,
> = DeclarationOf<Class>['parameters'] extends 2
  ? [UsedAs<Keys[0 & keyof Keys], never>, UsedAs<Keys[1 & keyof Keys], never>]
  : UsedAs<Keys, RecordsOf<Class>>;

/**
 * `Opaque<unknown[]>` is `Element[]`. Callers get their own element type back, so an instance for
 * any array may not invent elements.
 */
// prettier-ignore
type Opaque<T> =
  [T, unknown[]] extends [unknown[], T] ? Element[]
  : [T, Set<unknown>] extends [Set<unknown>, T] ? Set<Element>
  : T;

/** `ResultOf<() => A>` is `A`. */
type ResultOf<Signature> = Signature extends (...args: never) => infer Result ? Result : never;

/** `Varies<ElementOf<A>>` is `true`, and `Varies<number>` is `false`. */
type Varies<Result> = [Substitute<Result, Bindings<Element[]>>] extends [
  Substitute<Result, Bindings<string[]>>,
]
  ? false
  : true;

/**
 * A method of a handle class, which takes the value as `this`. The second signature keeps this type
 * out of contextual typing, so that the parameters of a plain function beside it are still inferred.
 */
interface HandleMethod<T, Rest extends unknown[], Result> {
  (this: T, ...rest: Rest): Result;
  <_>(this: T, ...rest: Rest): Result;
}

/** `OrHandleMethod<(file: File) => number, File>` also admits `File.prototype.tell`. */
// prettier-ignore
type OrHandleMethod<Plain, T> =
  [T, Plain] extends [{ readonly closed: boolean }, (value: never, ...rest: infer Rest) => infer Result]
    ? [Extract<T[keyof T], (...rest: Rest) => Result>] extends [never] ? Plain
    : Plain | HandleMethod<T, Rest, Result>
  : Plain;

/** `Implementation<Method<(value: A) => number>, string, never>` is `(value: string) => number`. */
// prettier-ignore
type Implementation<Member, T, U> =
  Member extends Method<infer Signature>
    ? OrHandleMethod<Substitute<Signature, Bindings<Varies<ResultOf<Signature>> extends true ? Opaque<T> : T, U>>, T>
  : Substitute<SignatureOf<Member>, Bindings<T, U>>;

/** `Implementations<Members, 'flush', File, never>` may leave out `flush`. They get no `this`. */
type Implementations<Members, Optional, T, U> = {
  readonly [Name in keyof Members as Exclude<Name, Optional>]: Implementation<Members[Name], T, U>;
} & {
  readonly [Name in keyof Members as Extract<Name, Optional>]?: Implementation<Members[Name], T, U>;
} & ThisType<void>;

/** `MethodsFor<D, Members, never, DateConstructor>` is `Implementations<Members, never, Date, never>`. */
type MethodsFor<D extends Declaration, Members, Optional, Keys> = D['parameters'] extends 2
  ? Implementations<
      Members,
      Optional,
      SeenAs<Listed<Keys[0 & keyof Keys]>>,
      SeenAs<Listed<Keys[1 & keyof Keys]>>
    >
  : Implementations<Members, Optional, SeenAs<Listed<Keys>>, never>;

/** The third argument of `createInstance()`. */
export type UnregisteredMethods<
  Class extends AnyTypeclass,
  Keys,
  D extends Declaration = DeclarationOf<Class>,
> = MethodsFor<D, AllMembers<D>, D['defaults'] | keyof D['inherited'], Keys>;

/** `Covers<D, { type: Animal }, typeof Dog>` is `true`. */
type Covers<D extends Declaration, Records, Keys> = D['parameters'] extends 2
  ? [AtLeast<Listed<Keys[0 & keyof Keys]>>, AtLeast<Listed<Keys[1 & keyof Keys]>>] extends [
      infer V,
      infer W,
    ]
    ? [V, W] extends [Firsts<Records>, Seconds<Records, V>]
      ? true
      : false
    : false
  : [AtLeast<Listed<Keys>>] extends [Supported<Records>]
    ? true
    : false;

/** `Named<'Equal'>` is any type of the typeclass of that name. */
type Named<Name> = { readonly [described]: { declaration: { name: Name } } };

/** `Lacking<typeof Equal, never, typeof URL>` is `'Equal'`, unless a `Wider` type of it has that key. */
type Lacking<Superclass, Wider, Keys> = Superclass extends AnyTypeclass
  ? Covers<
      DeclarationOf<Superclass>,
      RecordsOf<Superclass | Extract<Wider, Named<DeclarationOf<Superclass>['name']>>>,
      Keys
    > extends true
    ? never
    : DeclarationOf<Superclass>['name']
  : never;

/** `Key & Refusing<'why'>` is a compile error that says why; `Refusing<never>` changes nothing. */
type Refusing<Problem extends string> = [Problem] extends [never]
  ? unknown
  : { [Text in Problem]: never };

/** `CoveredBy<D, { type: string }, DateConstructor>` refuses the key: it has no instance. */
type CoveredBy<D extends Declaration, Records, Keys> = Refusing<
  Covers<D, Records, Keys> extends true ? never : `has no instance of ${D['name']}`
>;

/** `Covered<typeof Equal, typeof URL>`: the same, from a typeclass. */
export type Covered<Class extends AnyTypeclass, Keys> = CoveredBy<
  DeclarationOf<Class>,
  RecordsOf<Class>,
  Keys
>;

/** `ChosenForKeys<D, { type: Animal }, typeof Dog>` is `Animal`. */
type ChosenForKeys<D extends Declaration, Records, Keys> = D['parameters'] extends 2
  ? ChosenPair<Records, UsedAs<Keys[0 & keyof Keys], never>, UsedAs<Keys[1 & keyof Keys], never>>
  : Keys extends Collection<unknown, unknown>
    ? UsedAs<Keys, Records>
    : Chosen<Records, TypeOfKey<Keys>>;

/** What a typeclass has beside its methods. */
interface Helpers<D extends Declaration, Records> {
  /** Only in the type. */
  readonly [described]: { declaration: D; records: Records };

  /**
   * Registers an instance for a key or a list of keys (with two parameters, for a pair of those),
   * and returns this same typeclass with a wider type.
   *
   * @param methods The methods, or a function from this typeclass to them, for methods that recur.
   * @param superclasses Superclasses whose types have become wider since this one was declared.
   */
  readonly instance: <
    const Keys extends PerParameter<D, OneOrMore>,
    Wider extends AnyTypeclass[] = [],
  >(
    keys: Keys &
      NoInfer<Refusing<`needs an instance of ${Lacking<D['extends'], Wider[number], Keys>} first`>>,
    methods: NoInfer<
      | MethodsFor<D, D['members'], D['defaults'], Keys>
      | ((
          self: Typeclass<D, Records | RecordsFor<D, Keys> | { type: Element }>,
        ) => MethodsFor<D, D['members'], D['defaults'], Keys>)
    >,
    ...superclasses: Wider
  ) => Typeclass<D, Records | RecordsFor<D, Keys>>;

  /** Also admits the type of every member of an interface, into which other modules can merge. */
  readonly withInstances: <Interface>() => Typeclass<D, Records | { merged: Interface }>;

  /** The instance that a key (with two parameters, a pair of keys) gets, as a plain value. */
  readonly for: <const Keys extends PerParameter<D, AnyKey>>(
    keys: Keys & NoInfer<CoveredBy<D, Records, Keys>>,
  ) => InstanceOf<D, ChosenForKeys<D, Records, Keys>>;

  /** Whether a call with this value (with two parameters, these values) would find an instance. */
  readonly supports: D['parameters'] extends 2
    ? (first: unknown, second: unknown) => boolean
    : (value: unknown) => value is Supported<Records>;
}
