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

/** What the markers stand for. `Computed` sees the arguments' own types, which may be narrower. */
export interface Bindings<
  First = unknown,
  Second = unknown,
  FirstArgument = First,
  SecondArgument = Second,
> {
  a: First;
  b: Second;
  argumentA: FirstArgument;
  argumentB: SecondArgument;
}

/** `A`, `B` or a `Computed`. */
type Marker = { readonly [marker]: unknown };

/** What cannot hold a marker. */
type Primitive = string | number | bigint | boolean | symbol | null | undefined | void;

/** `IsAny<any>` is `true`. */
export type IsAny<T> = 0 extends 1 & T ? true : false;

/** `Substitute<A[] | null, Bindings<string>>` is `string[] | null`. */
// prettier-ignore
export type Substitute<T, With extends Bindings> =
  IsAny<T> extends true ? T
  : T extends Primitive ? T
  : T extends A ? With['a']
  : T extends B ? With['b']
  : T extends Computed<infer F, infer Of>
    ? (F & { input: With[Of extends A ? 'argumentA' : 'argumentB'] })['output']
  : T extends readonly unknown[] ? SubstituteInArray<T, With>
  : T extends (...args: infer Args) => infer Result
    ? keyof T extends never ? (...args: SubstituteEach<Args, With>) => Substitute<Result, With> : T
  : SubstituteInObject<T, With>;

/** `SubstituteEach<[x: A, n: number], Bindings<string>>` is `[x: string, n: number]`. */
export type SubstituteEach<T, With extends Bindings> = { [K in keyof T]: Substitute<T[K], With> };

/**
 * `SubstituteInArray<A[], Bindings<string>>` is `string[]`. Array types are spelled out because they
 * are then lazy, so that a recursive type ends.
 */
// prettier-ignore
type SubstituteInArray<T extends readonly unknown[], With extends Bindings> =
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
type SubstituteInObject<T, With extends Bindings> =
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
  : T extends Record<string, unknown> ? SubstituteEach<T, With>
  : true extends HoldsMarker<T[keyof T]> ? SubstituteEach<T, With>
  : T;

/** `HoldsMarker<A[]>` is `true`, and `HoldsMarker<Date>` is `false`. */
// prettier-ignore
type HoldsMarker<T> = IsAny<T> extends true ? false : T extends Marker | readonly Marker[] ? true : false;
