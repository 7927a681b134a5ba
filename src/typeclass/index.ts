export { factory, method } from './definition';
export { typeclassInstances, typeclassMethods, whichInstance } from './introspection';
export { collectionOf, where } from './keys';
export { addMethodSyntax } from './method-syntax';
export { createInstance, typeclass } from './typeclass';

export type { InstanceDescription, MethodDescription } from './introspection';
export type { Collection, Guarded } from './key-types';
export type { A, B, Computed, ElementOf, Factory, Method, TypeFunction } from './signature';
export type {
  Dispatcher,
  Instance,
  MethodSyntax,
  PairDispatcher,
  Supports,
  Typeclass,
} from './types';
