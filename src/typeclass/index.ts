// The public names. Their modules are loaded on first use, since many programs use no typeclass.

import type * as Definitions from './definition';
import type * as Introspection from './introspection';
import type * as Keys from './keys';
import type * as Syntax from './method-syntax';
import type * as Typeclasses from './typeclass';

export type { Dispatcher, PairDispatcher } from './call-types';
export type { InstanceDescription, MethodDescription } from './introspection';
export type { Collection, Guarded } from './key-types';
export type { A, B, Computed, ElementOf, Factory, Method, TypeFunction } from './signature';
export type { Instance, MethodSyntax, Supports, Typeclass } from './types';

function lazily<Module, Name extends keyof Module & string>(
  load: () => Module,
  name: Name,
): Module[Name] {
  let loaded: ((...args: unknown[]) => unknown) | undefined;
  const forward = (...args: unknown[]): unknown =>
    (loaded ??= load()[name] as typeof forward)(...args);
  return Object.defineProperty(forward, 'name', { value: name }) as Module[Name];
}

const definitions = (): typeof Definitions => require('./definition');
const introspection = (): typeof Introspection => require('./introspection');
const keys = (): typeof Keys => require('./keys');
const syntax = (): typeof Syntax => require('./method-syntax');
const typeclasses = (): typeof Typeclasses => require('./typeclass');

/** Declares a typeclass: operations that any module can implement for any type. */
export const typeclass = lazily(typeclasses, 'typeclass');
/** Declares a typeclass's method that is chosen by its first argument, or its first two. */
export const method = lazily(definitions, 'method');
/** Declares a typeclass's method that is reached through `.for(Type)`. */
export const factory = lazily(definitions, 'factory');
/** A typeclass key for the values that pass a guard. */
export const where = lazily(keys, 'where');
/** A typeclass key for the collections whose elements all have an instance. */
export const collectionOf = lazily(keys, 'collectionOf');
/** Makes an instance of a typeclass as a plain value, without registering it. */
export const createInstance = lazily(typeclasses, 'createInstance');
/** Gives a class of your own a typeclass's methods. */
export const addMethodSyntax = lazily(syntax, 'addMethodSyntax');
/** Lists a typeclass's methods. */
export const methodsOf = lazily(introspection, 'methodsOf');
/** Lists a typeclass's instances. */
export const instancesOf = lazily(introspection, 'instancesOf');
/** Says which instance of a typeclass a value would get. */
export const instanceFor = lazily(introspection, 'instanceFor');
