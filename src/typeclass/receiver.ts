import type { Implementation } from './definition';
import type { Key } from './keys';
import { ancestry, ownValue } from './lineage';

function isMethodOf(prototype: object, candidate: Implementation): boolean {
  return ancestry(prototype).some((link) =>
    Reflect.ownKeys(link).some(
      (name) => name !== 'constructor' && ownValue(link, name) === candidate,
    ),
  );
}

/** Turns a method of the key's class, which wants the value as `this`, into a plain function. */
export function withReceiverFirst(given: Implementation, { prototype }: Key): Implementation {
  if (prototype === undefined || !isMethodOf(prototype, given)) return given;
  return Function.prototype.call.bind(given) as Implementation;
}
