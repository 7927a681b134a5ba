// haft/standard: a few lawful typeclasses, with instances for the built-in types.

import type { DeclarationOf, RecordsOf } from './typeclass/declaration-types';
import * as classes from './typeclass/standard/classes';
import * as containers from './typeclass/standard/containers';
import type { Typeclass } from './typeclass/types';

export type {
  EqualInstances,
  HashInstances,
  MonoidInstances,
  OrderInstances,
  SemigroupInstances,
  ShowInstances,
} from './typeclass/standard/classes';
export type { FoldableInstances, FunctorInstances } from './typeclass/standard/containers';
export { contramap } from './typeclass/standard/contramap';
export { fromFields } from './typeclass/standard/from-fields';

type All = typeof classes & typeof containers;

/**
 * `Standard<'Order'>` is the declaration of `Order`. An editor shows it by this name. The name is not
 * exported, so a user's declaration file spells it out.
 */
type Standard<Name extends keyof All> = {
  [Key in keyof DeclarationOf<All[Name]>]: DeclarationOf<All[Name]>[Key];
};

/** `BuiltIn<'Order'>` records the instances of `Order`. Only a union that is written out keeps its name. */
type BuiltIn<Name extends keyof All> =
  | Exclude<RecordsOf<All[Name]>, { merged: unknown }>
  | Extract<RecordsOf<All[Name]>, { merged: unknown }>;

/** Text for people to read. */
export const Show: Typeclass<Standard<'Show'>, BuiltIn<'Show'>> = classes.Show;

/** Equality of values. `NaN` equals itself, and 0 equals -0. */
export const Equal: Typeclass<Standard<'Equal'>, BuiltIn<'Equal'>> = classes.Equal;

/** An unsigned 32-bit integer that equal values share. */
export const Hash: Typeclass<Standard<'Hash'>, BuiltIn<'Hash'>> = classes.Hash;

/** A total order. `compare` is negative, zero or positive, as `sort` wants; `NaN` comes last. */
export const Order: Typeclass<Standard<'Order'>, BuiltIn<'Order'>> = classes.Order;

/** An associative way to combine two values. Numbers have none here: adding floats is not associative. */
export const Semigroup: Typeclass<Standard<'Semigroup'>, BuiltIn<'Semigroup'>> = classes.Semigroup;

/** A semigroup with a value that changes nothing. */
export const Monoid: Typeclass<Standard<'Monoid'>, BuiltIn<'Monoid'>> = classes.Monoid;

/** Containers whose items can be replaced. The items of a `Map` are its values. */
export const Functor: Typeclass<Standard<'Functor'>, BuiltIn<'Functor'>> = containers.Functor;

/** Containers whose items can be visited in order. The items of a `Map` are its values. */
export const Foldable: Typeclass<Standard<'Foldable'>, BuiltIn<'Foldable'>> = containers.Foldable;
