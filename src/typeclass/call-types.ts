// Types only: a typeclass's methods as its callers see them.

import type { Chosen, ChosenPair, Firsts, Seconds, Supported } from './key-types';
import type { Bindings, Substitute, SubstituteEach } from './signature';

/** `Given<Dog, Animal>` lets a further argument of type `A` be whatever the chosen instance takes. */
type Given<V, T, W = 'B needs the option parameters: 2', U = never> = Bindings<
  NoInfer<V | T>,
  NoInfer<W | U>,
  NoInfer<V>,
  NoInfer<W>
>;

/** A method of a typeclass with one parameter, as a function. */
export interface Dispatcher<Records, Rest extends unknown[], Result> {
  <V extends Supported<Records>>(
    value: V,
    ...rest: SubstituteEach<Rest, Given<V, Chosen<Records, V>>>
  ): Substitute<Result, Bindings<Chosen<Records, V>, never, V>>;
  /** Calls the method on each value in order, with the same further arguments. */
  readonly each: <V extends Supported<Records>>(
    values: Iterable<V> | readonly V[],
    ...rest: SubstituteEach<Rest, Given<V, Chosen<Records, V>>>
  ) => Substitute<Result, Bindings<Chosen<Records, V>, never, V>>[];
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
  <V extends Firsts<Records>, W extends Seconds<Records, V>>(
    first: V,
    second: W,
    ...rest: PairRest<Records, Rest, V, W>
  ): PairResult<Records, Result, V, W>;
  /** Calls the method on each value in order, with the same second and further arguments. */
  readonly each: <V extends Firsts<Records>, W extends Seconds<Records, V>>(
    firsts: Iterable<V> | readonly V[],
    second: W,
    ...rest: PairRest<Records, Rest, V, W>
  ) => PairResult<Records, Result, V, W>[];
}

/** `CallOf<(value: A, n: number) => A, 1, Records>` is `Dispatcher<Records, [n: number], A>`. */
// prettier-ignore
export type CallOf<Signature, Parameters, Records> =
  Parameters extends 2
    ? Signature extends (first: never, second: never, ...rest: infer Rest) => infer Result
      ? PairDispatcher<Records, Rest, Result> : never
    : Signature extends (value: never, ...rest: infer Rest) => infer Result
      ? Dispatcher<Records, Rest, Result> : never;
