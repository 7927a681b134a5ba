// Types only: a typeclass's methods as its callers see them.

import type { ContainerName, Made, NameOf, Taken } from './container-types';
import type { Chosen, ChosenPair, Firsts, Registered, Seconds, Supported } from './key-types';
import type {
  A,
  B,
  Binding,
  Bindings,
  Holder,
  Mentions,
  Substitute,
  SubstituteEach,
  TypeFunction,
  Variables,
  X,
  Y,
  Z,
} from './signature';

/** What to do about a value that has no instance in the typeclass's type. */
type Advice =
  'to add a type, call through the result of .instance(), or list it in .withInstances()';

/** Just `T`. The second member makes it a union, whose name and advice an error then shows. */
type HasInstance<Hint extends string, T> = T | (T & { readonly [_ in Hint]: never });

/** `Accepted<string>` takes any string, and advises whoever passes something else. */
type Accepted<T> = [T] extends [never]
  ? { readonly [_ in `no instances are known here: ${Advice}`]: never }
  : HasInstance<Advice, T>;

/** `Given<Dog, Animal>` lets a further argument of type `A` be whatever the chosen instance takes. */
type Given<V, T, W = 'B needs the option parameters: 2', U = never> = Bindings<
  NoInfer<V | T>,
  NoInfer<W | U>,
  NoInfer<V>,
  NoInfer<W>
>;

/** A method of a typeclass with one parameter, as a function. */
export interface Dispatcher<Records, Rest extends unknown[], Result> {
  <V extends Accepted<Supported<Records>>>(
    value: V,
    ...rest: SubstituteEach<Rest, Given<V, Chosen<Records, V>>>
  ): Substitute<Result, Bindings<Chosen<Records, V>, never, V>>;
  /** Calls the method on each value in order, with the same further arguments. */
  readonly each: <V extends Accepted<Supported<Records>>>(
    values: Iterable<V> | readonly V[],
    ...rest: SubstituteEach<Rest, Given<V, Chosen<Records, V>>>
  ) => Substitute<Result, Bindings<Chosen<Records, V>, never, V>>[];
}

/** `Picked<[unknown[]] | [Set<unknown>], string[]>` is `'array'`: the container of the chosen instance. */
type Picked<Records, V> = Extract<NameOf<Registered<Records, V>>, ContainerName>;

/** `Share<Records, string[] | Set<Date>, 'set'>` is `Set<Date>`: the part of a union that is that container. */
type Share<Records, V, Name> = V extends unknown
  ? Name extends Picked<Records, V>
    ? V
    : never
  : never;

/** `Of<A, Item>` as an argument, once the container is known. */
interface Known<Name extends ContainerName, Kept> extends TypeFunction {
  readonly output: Taken<Name, this['input'], Kept>;
}

/** `Found<Records, Of<A, X>, Map<string, Date>>` has `X: Date` and `K: string`. */
// prettier-ignore
type Found<Records, First, V, Name extends ContainerName = Picked<Records, V>> =
  Name extends unknown
    ? [Share<Records, V, Name>] extends [Substitute<First, Bindings<A, B, A, B, Variables<Known<Name, infer K>, infer X, infer Y, infer Z>>>]
      ? { X: X; Y: Y; Z: Z; K: K }
      : { X: unknown; Y: unknown; Z: unknown; K: unknown }
  : never;

/** `Variable<Records, Of<A, X>, string[], 'X', Inferred>` is `string`: the first argument decides what it can. */
type Variable<Records, First, V, Name extends 'X' | 'Y' | 'Z', Inferred> =
  Mentions<First, Name> extends true ? Found<Records, First, V>[Name] : Inferred;

/**
 * `Of<A, Item>` as a further argument. Nothing can be inferred through a type that waits for `V`, so
 * the first branch, which is never taken, lists the containers that `Item` may be inferred from.
 */
interface Argument<Records, V, Kept> extends TypeFunction {
  readonly output: [V] extends [never]
    ? Taken<NameOf<Supported<Records>>, this['input'], unknown>
    : NoInfer<Taken<Picked<Records, V>, this['input'], Kept>>;
}

/** `Of<A, Item>` as a result. */
interface Outcome<Records, V, Kept> extends TypeFunction {
  readonly output: Made<Picked<Records, V>, this['input'], Kept>;
}

/** `Kept<Records, Map<string, Date>>` is `string`. */
type Kept<Records, V> = Found<Records, Holder<X>, V>['K'];

/** What the markers stand for in the further arguments of a call on a `V`. */
type Going<Records, First, V, X, Y, Z> = Binding<
  Given<V, Chosen<Records, V>>,
  Variables<
    Argument<Records, V, Kept<Records, V>>,
    Variable<Records, First, V, 'X', X>,
    Variable<Records, First, V, 'Y', Y>,
    Variable<Records, First, V, 'Z', Z>,
    true
  >
>;

/** What the markers stand for in the result of a call on a `V`. */
type Coming<Records, First, V, X, Y, Z> = Binding<
  Bindings<Chosen<Records, V>, never, V>,
  Variables<
    Outcome<Records, V, Kept<Records, V>>,
    Variable<Records, First, V, 'X', X>,
    Variable<Records, First, V, 'Y', Y>,
    Variable<Records, First, V, 'Z', Z>
  >
>;

/** `Subject<Records, Of<A, number>, V>` is a `V` that holds numbers. */
type Subject<Records, First, V> = First extends A | Holder<X> | Holder<Y> | Holder<Z>
  ? V
  : V & NoInfer<Substitute<First, Going<Records, First, V, unknown, unknown, unknown>>>;

/** A method with `X`, `Y`, `Z` or `Of` in its signature, as a function. */
export interface GenericDispatcher<Records, First, Rest extends unknown[], Result> {
  <V extends Accepted<Supported<Records>>, X, Y, Z>(
    value: Subject<Records, First, V>,
    ...rest: SubstituteEach<Rest, Going<Records, First, V, X, Y, Z>>
  ): Substitute<Result, Coming<Records, First, V, X, Y, Z>>;
  /** Calls the method on each value in order, with the same further arguments. */
  readonly each: <V extends Accepted<Supported<Records>>, X, Y, Z>(
    values: Iterable<Subject<Records, First, V>>,
    ...rest: SubstituteEach<Rest, Going<Records, First, V, X, Y, Z>>
  ) => Substitute<Result, Coming<Records, First, V, X, Y, Z>>[];
}

/** `First<[X, Y]>` is `X`. */
type First<Pair> = Pair extends [infer T, unknown] ? T : never;

/** `Second<[X, Y]>` is `Y`. */
type Second<Pair> = Pair extends [unknown, infer T] ? T : never;

/** `PairRest<{ type: [string, number] }, [other: B], 'a', 1>` is `[other: number]`. */
type PairRest<Records, Rest extends unknown[], V, W> = SubstituteEach<
  Rest,
  Given<V, First<ChosenPair<Records, V, W>>, W, Second<ChosenPair<Records, V, W>>>
>;

/** `PairResult<{ type: [string, number] }, A[], 'a', 1>` is `string[]`. */
type PairResult<Records, Result, V, W> = Substitute<
  Result,
  Bindings<First<ChosenPair<Records, V, W>>, Second<ChosenPair<Records, V, W>>, V, W>
>;

/** A method of a typeclass with two parameters, as a function. */
export interface PairDispatcher<Records, Rest extends unknown[], Result> {
  <V extends Accepted<Firsts<Records>>, W extends HasInstance<Advice, Seconds<Records, V>>>(
    first: V,
    second: W,
    ...rest: PairRest<Records, Rest, V, W>
  ): PairResult<Records, Result, V, W>;
  /** Calls the method on each value in order, with the same second and further arguments. */
  readonly each: <
    V extends Accepted<Firsts<Records>>,
    W extends HasInstance<Advice, Seconds<Records, V>>,
  >(
    firsts: Iterable<V> | readonly V[],
    second: W,
    ...rest: PairRest<Records, Rest, V, W>
  ) => PairResult<Records, Result, V, W>[];
}

/** `FirstParameter<(items: Of<A, X>) => X>` is `Of<A, X>`. Inferred by itself, it would lose that name. */
type FirstParameter<Signature> = Signature extends (...args: infer Args) => unknown
  ? Args[0]
  : never;

/** `CallOf<(value: A, n: number) => A, false, Records>` is `Dispatcher<Records, [n: number], A>`. */
// prettier-ignore
export type CallOf<Signature, IsPair, Records> =
  IsPair extends true
    ? Signature extends (first: never, second: never, ...rest: infer Rest) => infer Result
      ? PairDispatcher<Records, Rest, Result> : never
  : Signature extends (value: never, ...rest: infer Rest) => infer Result
    ? Mentions<Signature> extends true ? GenericDispatcher<Records, FirstParameter<Signature>, Rest, Result>
    : Dispatcher<Records, Rest, Result>
  : never;
