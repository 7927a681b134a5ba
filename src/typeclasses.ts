// The public names of typeclasses.

export * from './typeclass/index';
export type { Dispatcher, GenericDispatcher, PairDispatcher } from './typeclass/call-types';
export type { Containers, Of } from './typeclass/container-types';
export type { InstanceDescription, MethodDescription } from './typeclass/introspection';
export type { Collection, Guarded } from './typeclass/key-types';
export type {
  A,
  B,
  Computed,
  ElementOf,
  Factory,
  Method,
  TypeFunction,
  X,
  Y,
  Z,
} from './typeclass/signature';
export type { Instance, MethodSyntax, Supports, Typeclass } from './typeclass/types';
