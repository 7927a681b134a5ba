// The public functions of typeclasses.

export { factory, method } from './definition';
export { instanceFor, instancesOf, methodsOf } from './introspection';
export { collectionOf, where } from './keys';
export { addMethodSyntax } from './method-syntax';
export { createInstance, typeclass } from './typeclass';
