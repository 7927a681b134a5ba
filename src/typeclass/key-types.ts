// Types only: from keys to the values that they stand for, and from instances to what they support.

import type { Elements, IsAny } from './signature';

/** A class, or one of `BigInt` and `Symbol`. Its constructor may be private. */
export type AnyClass = Function & { readonly prototype: unknown };

/** What `where()` returns. `Passing` says whether the guard passes all values of `T`, or only some. */
export interface Guarded<T, Passing extends 'all' | 'some' = 'all' | 'some'> {
  readonly kind: 'where';
  /** Only in the type. */
  readonly type?: [T, Passing];
}

/** What `collectionOf()` returns. `Of` is the elements' typeclass, or `undefined` for the same one. */
export interface Collection<Container, Of = undefined> {
  readonly kind: 'collection';
  /** Only in the type. */
  readonly type?: [Container, Of];
}

/** Anything that an instance can be registered for. */
export type AnyKey = AnyClass | null | undefined | Guarded<unknown> | Collection<unknown, unknown>;

declare const opaque: unique symbol;

/** An element of a collection, of which an instance may assume nothing. */
export interface Element {
  readonly [opaque]: true;
}

/** `Holding<Set<unknown>, string>` is `Set<string>`. A subclass keeps its own members. */
// prettier-ignore
export type Holding<Container, E> =
  unknown[] extends Container ? E[]
  : Set<unknown> extends Container ? Set<E>
  : Iterable<E> & Container;

/** `WithoutAny<Set<any>>` is `Set<unknown>`. A subclass stays as it is. */
// prettier-ignore
type WithoutAny<T> =
  [T, keyof T] extends [unknown[], keyof unknown[]] ? unknown[]
  : [T, keyof T] extends [Map<unknown, unknown>, keyof Map<unknown, unknown>] ? Map<unknown, unknown>
  : [T, keyof T] extends [Set<unknown>, keyof Set<unknown>] ? Set<unknown>
  : [T, keyof T] extends [Promise<unknown>, keyof Promise<unknown>] ? Promise<unknown>
  : T;

/** `TypeOfClass<DateConstructor>` is `Date`. */
// prettier-ignore
type TypeOfClass<Class extends AnyClass> =
  IsAny<Class['prototype']> extends false
    ? IsAny<Elements<Class['prototype']> | Awaited<Class['prototype']>> extends true ? WithoutAny<Class['prototype']>
    : Class extends MapConstructor ? WithoutAny<Class['prototype']>
    : Class['prototype']
  : Class extends abstract new (...args: never) => infer T ? T
  : Class extends { is(value: unknown): value is infer T } ? T
  : never;

/** `TypeOfKey<NumberConstructor | null>` is `number | null`. */
// prettier-ignore
export type TypeOfKey<Key> =
  Key extends null | undefined ? Key
  : Key extends NumberConstructor ? number
  : Key extends StringConstructor ? string
  : Key extends BooleanConstructor ? boolean
  : Key extends BigIntConstructor ? bigint
  : Key extends SymbolConstructor ? symbol
  : Key extends ObjectConstructor ? {}
  : Key extends Guarded<infer T> ? T
  : Key extends Collection<infer Container, unknown> ? Container
  : Key extends AnyClass ? TypeOfClass<Key>
  : never;

/** `Listed<[X, Y]>` is `X | Y`, and `Listed<X>` is `X`. */
export type Listed<Keys> = Keys extends readonly unknown[] ? Keys[number] : Keys;

// A typeclass's type records its instances as a union of `[Type]`, `[Type, 'some']` where a guard may
// fail, `{ collection, of }` and `{ merged }`. They are wrapped so that a wide type does not swallow a
// narrow one. Published declaration files may also have `{ type }`.

/** `Unmerged<[X] | { merged: { y: Y } }>` is `{ type: X } | { type: Y }`. */
// prettier-ignore
type Unmerged<Records> =
  Records extends [infer T, 'some'?] ? { type: T }
  : Records extends { merged: infer Interface }
    ? { [K in keyof Interface]-?: { type: Interface[K] } }[keyof Interface]
  : Records;

/** `Accepting<unknown[]>` is `readonly unknown[]`: a caller need not be able to change its array. */
// prettier-ignore
type Accepting<T> =
  [T, unknown[]] extends [unknown[], T] ? readonly unknown[] : T;

/** `Supported<{ type: string } | { type: null }>` is `string | null`. */
export type Supported<Records> = SupportedBy<Unmerged<Records>, Records>;

/**
 * `SupportedBy<{ collection: unknown[]; of: undefined }, All>` is `readonly Supported<All>[]`.
 * The types that recur have no names, since a user's declaration file could not reach one.
 */
// prettier-ignore
type SupportedBy<Record, All> =
  Record extends { type: infer T } ? Accepting<T>
  : Record extends { collection: infer Container; of: infer Of }
    ? unknown[] extends Container
      ? readonly Supported<[Of] extends [undefined] ? All : Of>[]
      : Container & { [Symbol.iterator](): Iterator<Supported<[Of] extends [undefined] ? All : Of>> }
  : never;

/** `Certain<[string] | [number, 'some']>` is `[string]`: the instances that no guard stands before. */
// prettier-ignore
type Certain<Records> =
  Records extends [unknown, 'some'] ? never
  : Records extends { collection: infer Container; of: infer Of }
    ? [Of] extends [undefined] ? Records : { collection: Container; of: Certain<Of> }
  : Records;

/**
 * `Passed<number>` is a number that passed a guard. The mark asks nothing of it, but makes its type a
 * narrower one, so that where the guard failed it is still a `number`.
 */
type Passed<T> = T extends unknown ? T & { readonly 'passed a guard'?: never } : never;

/** `Kept<1 | 'a' | null, string, string | number>` is `Passed<1> | 'a'`. */
// prettier-ignore
type Kept<V, Sure, All> =
  V extends All ? V extends Sure ? V : Passed<V> : Extract<Sure | Passed<All>, V>;

/** `Narrowed<V, Sure, All>` is what a supported `V` is. A type that only overlaps `All` is both. */
type Narrowed<V, Sure, All> = [Kept<V, Sure, All>] extends [never]
  ? V & Passed<All>
  : Kept<V, Sure, All>;

/** The type of `supports`. */
// prettier-ignore
export type SupportsGuard<Records> =
  [Records] extends [Certain<Records>] ? (value: unknown) => value is Supported<Records>
  : unknown extends Supported<Records> ? (value: unknown) => boolean
  : <V>(value: V) => value is Narrowed<V, Supported<Certain<Records>>, Supported<Records>>;

/** `Widened<'a' | 1>` is `string | number`. */
// prettier-ignore
type Widened<T> =
  T extends string ? string : T extends number ? number : T extends boolean ? boolean
  : T extends bigint ? bigint : T;

/** `Specialised<unknown[], [1, 2]>` is `number[]`: what an instance for every array is to this one. */
// prettier-ignore
type Specialised<T, V> =
  [Elements<V>] extends [never] ? T
  : [T, unknown[]] extends [unknown[], T] ? Widened<Elements<V>>[]
  : [T, Set<unknown>] extends [Set<unknown>, T] ? Set<Elements<V>>
  : T;

/** `Matching<{ type: Animal } | { type: Dog } | { type: Cat }, All, Dog>` is `[Animal] | [Dog]`. */
// prettier-ignore
type Matching<Record, All, V> =
  Record extends unknown
    ? [V] extends [SupportedBy<Record, All>]
      ? Record extends { type: infer T } ? [Specialised<T, V>]
      : Record extends { collection: infer Container }
        ? [[Elements<V>] extends [never] ? SupportedBy<Record, All> : Container extends unknown[] | Set<unknown> ? Specialised<Container, V> : V]
      : never
    : never
  : never;

/** `Narrowest<[Animal] | [Dog]>` is `[Dog]`. */
type Narrowest<Matches, All = Matches> = Matches extends unknown
  ? [All extends Matches ? (Matches extends All ? never : All) : never] extends [never]
    ? Matches
    : never
  : never;

/** `Unwrapped<[Dog]>` is `Dog`. */
type Unwrapped<T> = T extends [infer Inner] ? Inner : never;

/** The type that the instance chosen for a `V` is for: `Chosen<{ type: number }, 1>` is `number`. */
export type Chosen<Records, V> = V extends unknown
  ? Unwrapped<Narrowest<Matching<Unmerged<Records>, Records, V>>>
  : never;

/** `Listing<{ type: unknown[] }, All, T[]>` is `[unknown[]]`: `Matching`, without a look at the elements. */
// prettier-ignore
type Listing<Record, All, V> =
  Record extends unknown
    ? [V] extends [SupportedBy<Record, All>]
      ? Record extends { type: infer T } ? [T] : Matching<Record, All, V>
      : never
    : never;

/** `Chosen`, as it was registered. Generic code can work this out for a `T[]`, whose `T` is not known. */
export type Registered<Records, V> = V extends unknown
  ? Unwrapped<Narrowest<Listing<Unmerged<Records>, Records, V>>>
  : never;

/** `SecondsFor<{ type: [string, number] }, 'a'>` is `number`. */
// prettier-ignore
type SecondsFor<Pair, V> =
  Pair extends { type: readonly [infer First, infer Second] }
    ? [V] extends [Accepting<First>] ? Accepting<Second> : never
  : never;

/** `Firsts<{ type: [string, number] }>` is `string`. */
export type Firsts<Records> =
  Unmerged<Records> extends infer Pair
    ? Pair extends { type: readonly [infer First, unknown] }
      ? Accepting<First>
      : never
    : never;

/** `Seconds<{ type: [string, number] }, 'a'>` is `number`; for a union, what may follow every member. */
export type Seconds<Records, V> = (
  V extends unknown ? (second: SecondsFor<Unmerged<Records>, V>) => void : never
) extends (second: infer Common) => void
  ? Common
  : never;

/** `MatchingPairs<{ type: [string, number] } | { type: [Date, Date] }, 'a', 1>` is `[string, number]`. */
// prettier-ignore
type MatchingPairs<Pair, V, W> =
  Pair extends { type: readonly [infer First, infer Second] }
    ? [V, W] extends [Accepting<First>, Accepting<Second>] ? [First, Second] : never
  : never;

/** `ChosenPair<{ type: [string, number] }, 'a', 1>` is `[string, number]`: `Chosen`, for a pair. */
export type ChosenPair<Records, V, W> = V extends unknown
  ? W extends unknown
    ? Narrowest<MatchingPairs<Unmerged<Records>, V, W>>
    : never
  : never;
