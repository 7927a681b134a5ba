// Types only: a typeclass as the compiler sees it.

import type { CallOf } from './call-types';
import type { Containers, KeptBy, Made, NameOf } from './container-types';
import type {
  AllMembers,
  AnyTypeclass,
  Chain,
  Declaration,
  DeclarationOf,
  Declarations,
  Described,
  IsPair,
  MethodNames,
  Parents,
  RecordsOf,
  Refusing,
} from './declaration-types';
import type { Admitted, MethodsFor } from './instance-types';
import type {
  AnyKey,
  Chosen,
  ChosenPair,
  Collection,
  Element,
  Firsts,
  Guarded,
  Holding,
  Listed,
  Seconds,
  Supported,
  SupportsGuard,
  TypeOfKey,
} from './key-types';
import type {
  AnyBindings,
  Binding,
  Bindings,
  Mentions,
  SignatureOf,
  Substitute,
  SubstituteEach,
  TypeFunction,
  Variables,
} from './signature';
import type { Signatures } from './value-types';

/** A typeclass: its methods as functions, and `instance`, `withInstances`, `for` and `supports`. */
export type Typeclass<D extends Declaration, Records> = Described<D, Records> &
  Helpers<D, Records> &
  Functions<D, Records>;

/** The union of the types that have an instance; with two parameters, of the pairs. */
export type Supports<Class extends AnyTypeclass> = Supported<RecordsOf<Class>>;

/** An instance for `T` as a plain value; with two parameters, `T` is a pair. */
export type Instance<Class extends AnyTypeclass, T> = InstanceOf<DeclarationOf<Class>, T>;

/** The type that an instance is for: `SubjectOf<typeof Show, { show(value: Date): string }>` is `Date`. */
export type SubjectOf<Class extends AnyTypeclass, Value> =
  IsPair<DeclarationOf<Class>> extends true
    ? Value extends Instance<Class, [infer T, infer U]>
      ? [T, U]
      : never
    : Value extends Instance<Class, infer T>
      ? T
      : never;

/** The methods that `addMethodSyntax` gives to `T`: `interface P extends MethodSyntax<typeof Show, P> {}`. */
export type MethodSyntax<Class extends AnyTypeclass, T> = {
  [
    Name in keyof Pick<
      AllMembers<DeclarationOf<Class>>,
      MethodNames<AllMembers<DeclarationOf<Class>>>
    >
  ]: WithoutFirst<
    SignatureOf<AllMembers<DeclarationOf<Class>>[Name]>,
    Bindings<T, IsPair<DeclarationOf<Class>> extends true ? Seconds<RecordsOf<Class>, T> : never>
  >;
};

/** `Of<A, Item>` in a method of `T`. */
interface Like<T> extends TypeFunction {
  readonly output: Made<NameOf<T>, this['input'], KeptBy<T, NameOf<T>>>;
}

/** `ItemOf<Set<Date>, never>` is `Date`, and `ItemOf<Date, X>` is `X`. */
// prettier-ignore
type ItemOf<T, Otherwise> =
  [NameOf<T>] extends [never] ? Otherwise
  : [T] extends [Containers<infer Item, infer _Kept>[NameOf<T>]] ? Item : Otherwise;

/** `WithoutFirst<(x: A, y: A) => A, Bindings<Point>>` is `(y: Point) => Point`. */
// prettier-ignore
type WithoutFirst<Signature, With extends AnyBindings, T = With['a']> =
  Signature extends (first: never, ...rest: infer Rest) => infer Result
    ? Mentions<Signature> extends true
      ? <X, Y, Z>(...rest: SubstituteEach<Rest, Binding<With, Variables<Like<T>, ItemOf<T, X>, Y, Z, true>>>)
          => Substitute<Result, Binding<With, Variables<Like<T>, ItemOf<T, X>, Y, Z>>>
      : (...rest: SubstituteEach<Rest, With>) => Substitute<Result, With>
  : never;

/** `InstanceOf<DeclarationOf<typeof Show>, Date>` is `{ show: (value: Date) => string }`. */
type InstanceOf<D extends Declaration, T> = Signatures<
  AllMembers<D>,
  IsPair<D> extends true ? Bindings<T[0 & keyof T], T[1 & keyof T]> : Bindings<T, never>
>;

/** `Functions<D, Records>` has a `Dispatcher` for each method, and nothing for a factory. */
type Functions<D extends Declaration, Records, Members = AllMembers<D>> = {
  readonly [Name in keyof Pick<Members, MethodNames<Members>>]: CallOf<
    SignatureOf<Members[Name]>,
    IsPair<D>,
    Records
  >;
};

/** A key, or a list of keys. */
type OneOrMore = AnyKey | readonly AnyKey[];

/** `PerParameter<D, Key>` is `Key`, and `[Key, Key]` for a typeclass of two parameters. */
type PerParameter<D, Key> = IsPair<D> extends true ? readonly [Key, Key] : Key;

/** `KeysFor<typeof Show>` is `AnyKey`: one key for each parameter. */
export type KeysFor<Class extends AnyTypeclass> = PerParameter<DeclarationOf<Class>, AnyKey>;

/** `UsedAs<Collection<unknown[]>, [string]>` is `readonly string[]`: a key's values to a caller. */
type UsedAs<Key, Records> =
  Key extends Collection<unknown, unknown> ? Supported<RecordOf<Key, Records>> : TypeOfKey<Key>;

/** `AtLeast<Collection<unknown[]>>` is `never[]`: the least that a key stands for. */
type AtLeast<Key> =
  Key extends Collection<infer Container, unknown> ? Holding<Container, never> : TypeOfKey<Key>;

/** `RecordOf<DateConstructor>` is `[Date]`. */
// prettier-ignore
type RecordOf<Key, Own = undefined> =
  Key extends Collection<infer Container, infer Of>
    ? { collection: Container; of: Of extends AnyTypeclass ? RecordsOf<Of> : Own }
  : Key extends Guarded<infer T, 'some'> ? [T, 'some']
  : [TypeOfKey<Key>];

/** `PairRecords<DateConstructor, null | undefined>` is `[[Date, null]] | [[Date, undefined]]`. */
type PairRecords<Left, Right> = Left extends unknown
  ? Right extends unknown
    ? [[UsedAs<Left, never>, UsedAs<Right, never>]]
    : never
  : never;

/** `RecordsFor<D, [DateConstructor, null]>` is `[Date] | [null]`, for one parameter. */
type RecordsFor<D, Keys> =
  IsPair<D> extends true
    ? PairRecords<Listed<Keys[0 & keyof Keys]>, Listed<Keys[1 & keyof Keys]>>
    : RecordOf<Listed<Keys>>;

/** `TypeOfKeys<typeof Show, DateConstructor>` is `Date`; with two parameters it is a pair. */
export type TypeOfKeys<Class extends AnyTypeclass, Keys> =
  IsPair<DeclarationOf<Class>> extends true
    ? [UsedAs<Keys[0 & keyof Keys], never>, UsedAs<Keys[1 & keyof Keys], never>]
    : UsedAs<Keys, RecordsOf<Class>>;

/** `Covers<D, [Animal], typeof Dog>` is `true`. */
// prettier-ignore
type Covers<D, Records, Keys> =
  IsPair<D> extends true
    ? [AtLeast<Listed<Keys[0 & keyof Keys]>>, AtLeast<Listed<Keys[1 & keyof Keys]>>] extends [infer V, infer W]
      ? [V, W] extends [Firsts<Records>, Seconds<Records, V>] ? true : false
    : false
  : [AtLeast<Listed<Keys>>] extends [Supported<Records>] ? true : false;

/** `Vouched<'Equal', typeof Order>` is the records of `Order`: whatever has that has `Equal`. */
// prettier-ignore
type Vouched<Name, Witness> =
  Witness extends unknown
    ? [Extract<Declarations<Witness>, { name: Name }>] extends [never] ? never : RecordsOf<Witness>
  : never;

/** `Lent<typeof Equal, never, never, DateConstructor>` is the methods of `Equal`, which has that key. */
// prettier-ignore
type Lent<Superclass, Records, Witness, Keys> =
  Superclass extends AnyTypeclass
    ? Covers<DeclarationOf<Superclass>, Records | Vouched<DeclarationOf<Superclass>['name'], Witness>, Keys> extends true
      ? keyof AllMembers<DeclarationOf<Superclass>> : never
  : never;

/** `Needed<D, Records, never, DateConstructor>` is the methods that `.instance(Date)` takes. */
type Needed<D extends Declaration, Records, Witness, Keys> = MethodsFor<
  D,
  Lent<Chain<Parents<D>>, Records, Chain<Parents<D> | Witness>, Keys>,
  Keys
>;

/**
 * The methods, or a function that gives them. An object is held against the methods alone, so that an
 * error says which one it lacks. The first branch is never taken: it infers `Given` as an object's
 * keys, or as `number` from a function's length. No `undefined` reaches the last branch; the union
 * keeps an error at the start of the argument, where released programs have their `@ts-expect-error`.
 */
// prettier-ignore
type Methods<D extends Declaration, Records, Witness, Keys, Given extends PropertyKey> =
  [Keys] extends [never] ? { [_ in Given]: unknown } & { length: Given }
  : number extends Given
    ? NoInfer<
        | Needed<D, Records, Witness, Keys>
        | ((self: Typeclass<D, Records | RecordsFor<D, Keys> | [Element]>) => Needed<D, Records, Witness, Keys>)
      >
  : NoInfer<Needed<D, Records, Witness, Keys> | undefined>;

/** `CoveredBy<D, [string], DateConstructor>` refuses the key: it has no instance. */
type CoveredBy<D extends Declaration, Records, Keys> = Refusing<
  Covers<D, Records, Keys> extends true
    ? never
    : `has no instance of ${D['name']} that is known here: use the typeclass that .instance() returns`
>;

/** `Covered<typeof Equal, typeof URL>`: the same, from a typeclass. */
export type Covered<Class extends AnyTypeclass, Keys> = CoveredBy<
  DeclarationOf<Class>,
  RecordsOf<Class>,
  Keys
>;

/** `ChosenForKeys<D, [Animal], typeof Dog>` is `Animal`. */
type ChosenForKeys<D, Records, Keys> =
  IsPair<D> extends true
    ? ChosenPair<Records, UsedAs<Keys[0 & keyof Keys], never>, UsedAs<Keys[1 & keyof Keys], never>>
    : Keys extends Collection<unknown, unknown>
      ? UsedAs<Keys, Records>
      : Chosen<Records, TypeOfKey<Keys>>;

/** What a typeclass has beside its methods. As an interface, it would be spelled out in every hover. */
type Helpers<D extends Declaration, Records> = {
  /**
   * Registers an instance for a key or a list of keys (with two parameters, for a pair of those),
   * and returns this same typeclass with a wider type.
   *
   * @param methods The methods, with those of any superclass that has no instance for the key. For
   * methods that recur, a function from this typeclass to them.
   * @param witnesses Typeclasses whose types show that a superclass has gained this key.
   */
  readonly instance: <
    const Keys extends PerParameter<D, OneOrMore>,
    Witnesses extends AnyTypeclass[] = [],
    Given extends PropertyKey = PropertyKey,
  >(
    keys: Keys & NoInfer<Admitted<D, Keys>>,
    methods: Methods<D, Records, Witnesses[number], Keys, Given>,
    ...witnesses: Witnesses
  ) => Typeclass<D, Records | RecordsFor<D, Keys>>;

  /** Also admits the type of every member of an interface, into which other modules can merge. */
  readonly withInstances: <Interface>() => Typeclass<D, Records | { merged: Interface }>;

  /** The instance that a key (with two parameters, a pair of keys) gets, as a plain value. */
  readonly for: <const Keys extends PerParameter<D, AnyKey>>(
    keys: Keys & NoInfer<CoveredBy<D, Records, Keys>>,
  ) => InstanceOf<D, ChosenForKeys<D, Records, Keys>>;

  /** Whether a call with this value (with two parameters, these values) would find an instance. */
  readonly supports: IsPair<D> extends true
    ? (first: unknown, second: unknown) => boolean
    : SupportsGuard<Records>;
};
