// haft/standard: a few lawful typeclasses, with instances for the built-in types.

export { Equal, Hash, Monoid, Order, Semigroup, Show } from './typeclass/standard/classes';
export type {
  EqualInstances,
  HashInstances,
  MonoidInstances,
  OrderInstances,
  SemigroupInstances,
  ShowInstances,
} from './typeclass/standard/classes';
export { Foldable, Functor } from './typeclass/standard/containers';
export type { FoldableInstances, FunctorInstances } from './typeclass/standard/containers';
export { contramap } from './typeclass/standard/contramap';
export { fromFields } from './typeclass/standard/from-fields';
