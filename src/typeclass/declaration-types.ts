// Types only: what the type of a typeclass remembers of its declaration.

import type { TypeOfKey } from './key-types';
import type { Mentions, Method, SignatureOf } from './signature';

declare const described: unique symbol;

/** What `typeclass()` was told. An option that was not given is absent, which keeps hovers short. */
export interface Declaration {
  name: string;
  members: unknown;
}

/** The part of a typeclass that is only in its type. */
export interface Described<D, Records> {
  readonly [described]: { declaration: D; records: Records };
}

/** Any typeclass. */
export interface AnyTypeclass {
  readonly [described]: { declaration: Declaration; records: unknown };
}

/** `DeclarationOf<typeof Show>['name']` is `'Show'`. */
export type DeclarationOf<Class extends AnyTypeclass> = Class[typeof described]['declaration'];

/** `RecordsOf<typeof Size>` is `[string] | [Database]`: one for each instance. */
export type RecordsOf<Class> = Class extends AnyTypeclass
  ? Class[typeof described]['records']
  : never;

/** `Flat<{ a: X } & { b: Y }>` is `{ a: X; b: Y }`, and is shown and compared as that. */
export type Flat<T> = T extends unknown ? { [K in keyof T]: T[K] } : never;

/** `Intersection<X | Y>` is `X & Y`. */
export type Intersection<Union> = (Union extends unknown ? (all: Union) => void : never) extends (
  all: infer All,
) => void
  ? All
  : never;

/** `Optionally<'base', Date>` is `{ base: Date }`, and `Optionally<'base', never>` adds nothing. */
type Optionally<Name extends string, Value> = [Value] extends [never]
  ? unknown
  : { [_ in Name]: Value };

/** `TypeOfBase<typeof Animal>` is `Animal`; a pair of classes gives a pair. */
export type TypeOfBase<Base> = Base extends readonly [infer First, infer Second]
  ? [TypeOfKey<First>, TypeOfKey<Second>]
  : TypeOfKey<Base>;

/** The `Declaration` for the arguments of `typeclass()`. `Given` are the names of its options. */
export type Declared<Name extends string, Members, Parameters, Superclass, Defaults, Base, Given> =
  Flat<
    { name: Name; members: Members } & Optionally<'parameters', Extract<Parameters, 2>> &
      Optionally<'defaults', Defaults> &
      Optionally<'base', TypeOfBase<Base>> &
      Optionally<'fromFields', 'fromFields' extends Given ? true : never> &
      Optionally<'extends', Superclass>
  > extends infer D extends Declaration
    ? D
    : never;

/** `IsPair<D>` is `true` for a typeclass of two parameters. */
export type IsPair<D> = D extends { parameters: 2 } ? true : false;

/** `Parents<DeclarationOf<typeof Hash>>` is `typeof Equal`: the direct superclasses. */
export type Parents<D> = D extends { extends: infer Superclass } ? Superclass : never;

/** `Chain<typeof Hash>` is `typeof Hash | typeof Equal`. */
export type Chain<Class> = Class extends AnyTypeclass
  ? Class | Chain<Parents<DeclarationOf<Class>>>
  : never;

/** `Declarations<typeof Hash | typeof Show>` has the declaration of each, and that of `Equal`. */
export type Declarations<Class> = Class extends AnyTypeclass
  ? DeclarationOf<Class> | Declarations<Parents<DeclarationOf<Class>>>
  : never;

/** `MembersOf<D1 | D2>` has the members of both. */
export type MembersOf<Ds> = Intersection<Ds extends Declaration ? Ds['members'] : never>;

/** `Inherited<typeof Show | typeof Equal>` has the members `show`, `equals` and `notEquals`. */
export type Inherited<Superclass> = MembersOf<Declarations<Superclass>>;

/** `AllMembers<DeclarationOf<typeof Hash>>` has `hash`, and the members of `Equal`. */
export type AllMembers<D extends Declaration> = D['members'] & Inherited<Parents<D>>;

/** `OwnDefaults<DeclarationOf<typeof Equal>>` is `'notEquals'`. */
type OwnDefaults<D> = D extends { defaults: infer Names } ? Names : never;

/** `AllDefaults<DeclarationOf<typeof Hash>>` is `'notEquals'`: the methods that may be left out. */
export type AllDefaults<D> = OwnDefaults<D | Declarations<Parents<D>>>;

/** `BaseOf<D1 | D2>` is what a type must extend to suit both; `unknown` if neither has a base. */
export type BaseOf<Ds> = (Ds extends { base: infer Base } ? (value: Base) => void : never) extends (
  value: infer All,
) => void
  ? All
  : never;

/** `MethodNames<{ combine: Method<F>; empty: Factory<G> }>` is `'combine'`. */
export type MethodNames<Members> = {
  [Name in keyof Members]: Members[Name] extends Method<unknown> ? Name : never;
}[keyof Members];

/** `IsOverContainers<{ map: Method<(items: Of<A, X>) => X> }>` is `true`. */
export type IsOverContainers<Members> = true extends {
  [Name in keyof Members]: Mentions<Outline<SignatureOf<Members[Name]>>, 'Of'>;
}[keyof Members]
  ? true
  : false;

/** A signature's first parameter and result. The others may be type parameters, which decide nothing. */
type Outline<Signature> = Signature extends (first: infer First, ...rest: never) => infer Result
  ? [First, Result]
  : never;

/** `Key & Refusing<'why'>` is a compile error that says why; `Refusing<never>` changes nothing. */
export type Refusing<Problem extends string> = [Problem] extends [never]
  ? unknown
  : { [Text in Problem]: never };
