// The public names of typeclasses. Their code is loaded on first use, since many programs have none.

import type * as Typeclasses from './typeclass/index';

export type { Dispatcher, PairDispatcher } from './typeclass/call-types';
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
} from './typeclass/signature';
export type { Instance, MethodSyntax, Supports, Typeclass } from './typeclass/types';

let loaded: Record<string, (...args: unknown[]) => unknown> | undefined;

function lazily<Name extends keyof typeof Typeclasses>(name: Name): (typeof Typeclasses)[Name] {
  const forward = (...args: unknown[]): unknown =>
    (loaded ??= require('./typeclass/index.js') as NonNullable<typeof loaded>)[name](...args);
  return Object.defineProperty(forward, 'name', { value: name }) as (typeof Typeclasses)[Name];
}

/** Declares a typeclass: operations that any module can implement for any type. */
export const typeclass = lazily('typeclass');
/** Declares a typeclass's method that is chosen by its first argument, or its first two. */
export const method = lazily('method');
/** Declares a typeclass's method that is reached through `.for(Type)`. */
export const factory = lazily('factory');
/** A typeclass key for the values that pass a guard. */
export const where = lazily('where');
/** A typeclass key for the collections whose elements all have an instance. */
export const collectionOf = lazily('collectionOf');
/** Makes an instance of a typeclass as a plain value, without registering it. */
export const createInstance = lazily('createInstance');
/** Gives a class of your own a typeclass's methods. */
export const addMethodSyntax = lazily('addMethodSyntax');
/** Lists a typeclass's methods. */
export const methodsOf = lazily('methodsOf');
/** Lists a typeclass's instances. */
export const instancesOf = lazily('instancesOf');
/** Says which instance of a typeclass a value would get. */
export const instanceFor = lazily('instanceFor');
