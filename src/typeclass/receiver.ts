// Lets a class's own methods serve in an instance, where every function is a plain one.

import type { BoundFunction } from '../call/bound-function';
import { boundFunctionOf } from '../call/stub';
import type { Implementation } from './definition';
import type { Key } from './keys';
import { ancestry, ownValue } from './lineage';

const boundFunctions = new WeakMap<Implementation, BoundFunction>();

function isMemberOf(object: object, candidate: Implementation): boolean {
  return ancestry(object).some((link) =>
    Reflect.ownKeys(link).some(
      (name) => name !== 'constructor' && ownValue(link, name) === candidate,
    ),
  );
}

/**
 * A declared method, or any method of the key's class, gets the value as `this`. A static method of
 * that class gets the class.
 */
export function asPlainFunction(
  given: Implementation,
  kind: 'method' | 'factory',
  { written, prototype }: Key,
): Implementation {
  const bound = boundFunctionOf(given);
  const takesThis = bound
    ? bound.plan.receiver !== undefined
    : kind === 'method' && prototype && isMemberOf(prototype, given);
  let plain = given;
  if (takesThis) plain = withReceiverFirst(given);
  else if (typeof written === 'function' && isMemberOf(written, given)) plain = given.bind(written);
  if (bound !== undefined) boundFunctions.set(plain, bound);
  return plain;
}

function withReceiverFirst(method: Implementation): Implementation {
  return withLength(Function.prototype.call.bind(method) as Implementation, method.length + 1);
}

/** Makes a wrapper say how many arguments it reads, which `contramap` asks. */
export function withLength(wrapper: Implementation, length: number): Implementation {
  return Object.defineProperty(wrapper, 'length', { value: length });
}

/** The declaration behind a function that `asPlainFunction` gave, if it is a C instance. */
export function boundFunctionBehind(plain: Implementation): BoundFunction | undefined {
  return boundFunctions.get(plain);
}
