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
export { contramap, fromFields } from './typeclass/standard/derive';
