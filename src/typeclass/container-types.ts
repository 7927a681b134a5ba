// Types only: generic types such as `Array`, apart from what they hold.

import type { A, Holder, X } from './signature';

/**
 * The generic types that `Of` knows. `T` is what one holds, and `K` is a second type that stays as
 * it is. Merge a member of any name into this to add your own.
 *
 * @example declare module 'haft' { interface Containers<T> { tree: Tree<T> } }
 */
export interface Containers<T, K = unknown> {
  array: T[];
  map: Map<K, T>;
  promise: Promise<T>;
  set: Set<T>;
}

/** The name of any container. */
export type ContainerName = keyof Containers<unknown>;

/** `Fitting<number[]>` is `'array'`; a subclass may fit several. */
// prettier-ignore
type Fitting<V, Name extends ContainerName = ContainerName> =
  Name extends 'array' ? V extends readonly unknown[] ? Name : never
  : V extends Containers<infer _Item, infer _Kept>[Name] ? Name : never;

/** `Below<'array', 'array' | 'stack'>` is `'stack'`, if that is a subclass of `Array`. */
// prettier-ignore
type Below<Name extends ContainerName, Other extends ContainerName> =
  Other extends unknown
    ? [Containers<X>[Name]] extends [Containers<X>[Other]] ? never
    : [Containers<X>[Other]] extends [Containers<X>[Name]] ? Other : never
  : never;

/** `Nearest<'array' | 'stack'>` is `'stack'`. */
// prettier-ignore
type Nearest<Name extends ContainerName, All extends ContainerName = Name> =
  Name extends unknown ? [Below<Name, All>] extends [never] ? Name : never : never;

/** `NameOf<Map<string, Date>>` is `'map'`, and `NameOf<Date>` is `never`. */
export type NameOf<V> = V extends unknown ? Nearest<Fitting<V>> : never;

/** `KeptBy<Map<string, Date>, 'map'>` is `string`. */
// prettier-ignore
export type KeptBy<V, Name extends ContainerName> =
  Name extends unknown
    ? [Extract<V, object>] extends [Containers<infer _Item, infer Kept>[Name]] ? Kept : unknown
  : never;

/** `Taken<'array', X, K>` is `readonly X[]`: a container as an argument. */
export type Taken<Name extends ContainerName, Item, Kept> = Name extends 'array'
  ? readonly Item[]
  : Containers<Item, Kept>[Name];

/** `Made<'array', X, K>` is `X[]`: a container as a result. A promise never holds a promise. */
export type Made<Name extends ContainerName, Item, Kept> = Name extends 'promise'
  ? Promise<Awaited<Item>>
  : Containers<Item, Kept>[Name];

/** `Filled<number[], X, K>` is `X[]`. The first branch is there to infer `Container` from. */
// prettier-ignore
export type Filled<Container, Item, Kept> =
  [Container] extends [never] ? Container
  : [Container] extends [A] ? Holder<Item>
  : Made<NameOf<Container>, Item, Kept>;

/** `KeptIn<Map<string, Date>>` is `string`. A signature must not look at `Containers`, which may use it. */
type KeptIn<Container> = [Container] extends [A] ? unknown : KeptBy<Container, NameOf<Container>>;

/** Keeps the name `Of<A, X>` in hovers and declaration files, as only an intersection does. */
export type Naming<Container> = [Container] extends [A] ? { readonly container: A } : unknown;

/**
 * A container that holds another type: `Of<string[], number>` is `number[]`. In a signature,
 * `Of<A, X>` is the container that the instance is for.
 */
export type Of<Container, Item> = Filled<Container, Item, KeptIn<Container>> & Naming<Container>;
