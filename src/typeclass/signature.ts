// Types only: the markers of a method's signature, and how real types are put in their place.

declare const marker: unique symbol;

/** In a signature, the type that the instance is for. */
export interface A {
  readonly [marker]: 'A';
}

/** In a signature of a typeclass with two parameters, the second type. */
export interface B {
  readonly [marker]: 'B';
}

/** In a signature, any type, inferred at each call: `(items: Of<A, X>, f: (item: X) => Y) => Of<A, Y>`. */
export interface X {
  readonly [marker]: 'X';
}

/** As `X`, for a second type. */
export interface Y {
  readonly [marker]: 'Y';
}

/** As `X`, for a third type. */
export interface Z {
  readonly [marker]: 'Z';
}

/** What `Of<A, Item>` is until `A` is known. */
export interface Holder<Item> {
  readonly [marker]: { item: Item };
}

/**
 * A function from types to types, for `Computed`.
 *
 * @example interface Content extends TypeFunction { output: this['input'] extends Box<infer T> ? T : never }
 */
export interface TypeFunction {
  readonly input: unknown;
  readonly output: unknown;
}

/** In a signature, a type worked out from that of an argument: `(box: A) => Computed<Content, A>`. */
export interface Computed<F extends TypeFunction, Of extends A | B> {
  readonly [marker]: { function: F; of: Of };
}

/** `Elements<string[]>` is `string`. */
export type Elements<T> =
  T extends Iterable<infer E> ? E : T extends ArrayLike<infer E> ? E : unknown;

/** `Elements`, as a `TypeFunction`. */
interface ElementFunction extends TypeFunction {
  readonly output: Elements<this['input']>;
}

/** In a signature, the type of the elements of an iterable or array-like: `(items: A) => ElementOf<A>`. */
export interface ElementOf<Of extends A | B> extends Computed<ElementFunction, Of> {}

/** What `method()` returns. */
export interface Method<Signature> {
  readonly kind: 'method';
  /** Only in the type. */
  readonly signature?: Signature;
}

/** What `factory()` returns. */
export interface Factory<Signature> {
  readonly kind: 'factory';
  /** Only in the type. */
  readonly signature?: Signature;
}

/** The second argument of `typeclass()`. */
export type AnyMembers = Record<string, { readonly kind: 'method' | 'factory' }> & {
  [Reserved in 'instance' | 'withInstances' | 'for' | 'supports' | 'then']?: never;
};

/** `SignatureOf<Method<F>>` is `F`. */
export type SignatureOf<Member> = Member extends { signature?: infer Signature }
  ? Signature
  : never;

/** What `X`, `Y` and `Z` stand for, and the function that `Of<A, Item>` applies to its item. */
export interface Variables<
  OfA extends TypeFunction = TypeFunction,
  TX = X,
  TY = Y,
  TZ = Z,
  Inferred = false,
> {
  of: OfA;
  x: TX;
  y: TY;
  z: TZ;
  /** Whether they are still to be inferred, from the arguments that these bindings are for. */
  inferred: Inferred;
}

/** What the markers stand for. `Computed` sees the arguments' own types, which may be narrower. */
export interface Bindings<
  First = unknown,
  Second = unknown,
  FirstArgument = First,
  SecondArgument = Second,
  Free extends AnyVariables = Variables,
> {
  a: First;
  b: Second;
  argumentA: FirstArgument;
  argumentB: SecondArgument;
  free: Free;
}

/** Any `Variables`. */
export type AnyVariables = Variables<TypeFunction, unknown, unknown, unknown, boolean>;

/** Any `Bindings`. */
export type AnyBindings = Bindings<unknown, unknown, unknown, unknown, AnyVariables>;

/** `Binding<Bindings<string>, Free>` is the same bindings with other variables. */
export type Binding<With extends AnyBindings, Free extends AnyVariables> = Bindings<
  With['a'],
  With['b'],
  With['argumentA'],
  With['argumentB'],
  Free
>;

/** Any of the markers. */
type Marker = { readonly [marker]: unknown };

/** What cannot hold a marker. */
type Primitive = string | number | bigint | boolean | symbol | null | undefined | void;

/** `IsAny<any>` is `true`. */
export type IsAny<T> = 0 extends 1 & T ? true : false;

/** `Substitute<A[] | null, Bindings<string>>` is `string[] | null`. */
// prettier-ignore
export type Substitute<T, With extends AnyBindings> =
  IsAny<T> extends true ? T
  : T extends Primitive ? T
  : T extends A ? With['a']
  : T extends B ? With['b']
  : T extends X ? With['free']['x']
  : T extends Y ? With['free']['y']
  : T extends Z ? With['free']['z']
  : T extends Holder<infer Item> ? Apply<With['free']['of'], Substitute<Item, With>>
  : T extends Computed<infer F, infer Of> ? Apply<F, With[Of extends A ? 'argumentA' : 'argumentB']>
  : T extends readonly unknown[] ? SubstituteInArray<T, With>
  : T extends (...args: infer Args) => infer Result
    ? keyof T extends never
      ? With['free']['inferred'] extends true ? Callback<SubstituteEach<Args, With>, Substitute<Result, With>>
      : (...args: SubstituteEach<Args, With>) => Substitute<Result, With>
    : T
  : SubstituteInObject<T, With>;

/** `Apply<ElementFunction, string[]>` is `string`. */
type Apply<F extends TypeFunction, Input> = (F & { input: Input })['output'];

/**
 * `Callback<[item: X], Y>` is `(item: X) => Y`. Its parameters do not mention the bindings, so typing
 * them does not settle `Y` before the result has been seen. It is not lazy, so it cannot recur.
 */
type Callback<Args, Result> = Args extends unknown[] ? (...args: Args) => Result : never;

/** `SubstituteEach<[x: A, n: number], Bindings<string>>` is `[x: string, n: number]`. */
export type SubstituteEach<T, With extends AnyBindings> = {
  [K in keyof T]: Substitute<T[K], With>;
};

/**
 * `SubstituteInArray<A[], Bindings<string>>` is `string[]`. Array types are spelled out because they
 * are then lazy, so that a recursive type ends.
 */
// prettier-ignore
type SubstituteInArray<T extends readonly unknown[], With extends AnyBindings> =
  T[number][] extends T
    ? T extends unknown[] ? Substitute<T[number], With>[] : readonly Substitute<T[number], With>[]
  : Exclude<keyof T, keyof unknown[] | `${number}`> extends never ? SubstituteEach<T, With>
  : T;

/** `Is<Set<A>, Set<unknown>>` is `true`; a subclass with more members gives `false`. */
type Is<T, Generic> = keyof T extends keyof Generic ? true : false;

/**
 * `SubstituteInObject<Promise<A>, Bindings<string>>` is `Promise<string>`. Other classes and
 * interfaces stay as they are, private members included, unless a property is a marker.
 */
// prettier-ignore
type SubstituteInObject<T, With extends AnyBindings> =
  [T, Is<T, Promise<unknown>>] extends [Promise<infer V>, true] ? Promise<Substitute<V, With>>
  : [T, Is<T, PromiseLike<unknown>>] extends [PromiseLike<infer V>, true]
    ? PromiseLike<Substitute<V, With>>
  : [T, Is<T, Map<unknown, unknown>>] extends [ReadonlyMap<infer K, infer V>, true]
    ? T extends Map<unknown, unknown>
      ? Map<Substitute<K, With>, Substitute<V, With>>
      : ReadonlyMap<Substitute<K, With>, Substitute<V, With>>
  : [T, Is<T, Set<unknown>>] extends [ReadonlySet<infer V>, true]
    ? T extends Set<unknown> ? Set<Substitute<V, With>> : ReadonlySet<Substitute<V, With>>
  : [T, Is<T, Iterable<unknown>>] extends [Iterable<infer V>, true] ? Iterable<Substitute<V, With>>
  : [T, Is<T, Iterator<unknown>>] extends [Iterator<infer V>, true] ? Iterator<Substitute<V, With>>
  : [T, Is<T, IterableIterator<unknown>>] extends [IterableIterator<infer V>, true]
    ? IterableIterator<Substitute<V, With>>
  : [T, Is<T, Generator>] extends [Generator<infer V, infer Return, infer Next>, true]
    ? Generator<Substitute<V, With>, Substitute<Return, With>, Substitute<Next, With>>
  : [T, Is<T, AsyncIterable<unknown>>] extends [AsyncIterable<infer V>, true]
    ? AsyncIterable<Substitute<V, With>>
  : [T, Is<T, AsyncIterableIterator<unknown>>] extends [AsyncIterableIterator<infer V>, true]
    ? AsyncIterableIterator<Substitute<V, With>>
  : [T, Is<T, AsyncGenerator>] extends [AsyncGenerator<infer V, infer Return, infer Next>, true]
    ? AsyncGenerator<Substitute<V, With>, Substitute<Return, With>, Substitute<Next, With>>
  : true extends (T extends Record<string, unknown> ? true : HoldsMarker<T[keyof T]>)
    // Under a name, two such types would be compared by their bindings, in the wrong direction.
    ? { [K in keyof T]: Substitute<T[K], With> }
  : T;

/** `HoldsMarker<A[]>` is `true`, and `HoldsMarker<Date>` is `false`. */
// prettier-ignore
type HoldsMarker<T> = IsAny<T> extends true ? false : T extends Marker | readonly Marker[] ? true : false;

/** `Of<A, Item>`, as a type that shows both `Tag` and the item. */
interface Tagging<Tag> extends TypeFunction {
  readonly output: Holder<[Tag, this['input']]>;
}

/** The markers that a call decides. */
type Free = 'Of' | 'X' | 'Y' | 'Z';

/** `Probe<'X', 'X' | 'Y', 1>` is `Holder<1>`, and for a marker that is not sought `Holder<0>`. */
type Probe<Name, Sought, Tag> = Holder<Name extends Sought ? Tag : 0>;

/** `Probed<X[], 'X', 1>` is `Holder<1>[]`. */
// prettier-ignore
type Probed<T, Sought, Tag> = Substitute<T, Bindings<A, B, A, B, Variables<
  Tagging<Probe<'Of', Sought, Tag>>, Probe<'X', Sought, Tag>, Probe<'Y', Sought, Tag>, Probe<'Z', Sought, Tag>
>>>;

/** `Mentions<() => X[], 'X'>` is `true`: the type changes with what that marker stands for. */
export type Mentions<T, Sought extends Free = Free> = [Probed<T, Sought, 1>] extends [
  Probed<T, Sought, 2>,
]
  ? false
  : true;
