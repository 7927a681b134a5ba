// Lets a typeclass's methods be called on a value, as `point.show()`.

import type { AnyTypeclass } from './declaration-types';
import { definitionOf, type Methods } from './definition';
import { methodsOf } from './introspection';
import type { AnyClass } from './key-types';
import { ancestry, isClass, isNativeFunction, nameOfClass, ownValue } from './lineage';
import { argumentError, declarationError } from './messages';

/** The typeclass function behind each method that was added. */
const origins = new WeakMap<object, unknown>();

/** The modules of Node's own whose classes are checked for; loading all of them has side effects. */
const NODE_MODULES = ['events', 'stream', 'fs', 'net', 'http', 'crypto', 'zlib', 'util'];

/** Node writes many of its classes, such as `Buffer` and `EventEmitter`, in JavaScript. */
function isBuiltIn(prototype: object): boolean {
  const owner = ownValue(prototype, 'constructor');
  if (typeof owner !== 'function') return false;
  const name = nameOfClass(owner);
  const scopes = [globalThis, ...NODE_MODULES.map((id) => process.getBuiltinModule(id))];
  return isNativeFunction(owner) || scopes.some((scope) => Reflect.get(scope!, name) === owner);
}

/**
 * Gives a class of your own a typeclass's methods, so that `point.show()` calls `Show.show(point)`.
 * Built-in classes are refused, and so is a name that the class has already.
 *
 * @example
 * interface Point extends MethodSyntax<typeof Show, Point> {}
 * addMethodSyntax(Show, Point);
 */
export function addMethodSyntax(typeclass: AnyTypeclass, target: AnyClass): void {
  const place = `addMethodSyntax(${definitionOf(typeclass, 'addMethodSyntax').name})`;
  if (!isClass(target)) throw argumentError(place, 'a class', target);
  const className = nameOfClass(target);
  const prototype = target.prototype as object;
  if (isBuiltIn(prototype)) {
    throw declarationError(
      place,
      `${className} is built in; only a class of your own can be given methods`,
    );
  }
  if (!Object.isExtensible(prototype)) {
    throw declarationError(place, `the prototype of ${className} is not extensible`);
  }

  const functions = typeclass as unknown as Methods;
  const isAdded = (name: string): boolean =>
    origins.get(
      ancestry(prototype)
        .map((link) => ownValue(link, name))
        .find(Boolean) as object,
    ) === functions[name];
  // Two typeclasses may share a superclass, whose methods are then there already.
  const names = methodsOf(typeclass)
    .filter(({ name, kind }) => kind === 'method' && !isAdded(name))
    .map(({ name }) => name);
  const taken = names.filter((name) => name in prototype);
  if (taken.length > 0)
    throw declarationError(place, `${className} already has ${taken.join(', ')}`);

  for (const name of names) {
    const call = functions[name];
    const value = function (this: unknown, ...rest: unknown[]): unknown {
      return call(this, ...rest);
    };
    origins.set(Object.defineProperty(value, 'name', { value: name }), call);
    Object.defineProperty(prototype, name, { value, writable: true, configurable: true });
  }
}
