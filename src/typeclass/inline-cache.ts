// The front of a method's cache. Each method gets its own compiled copy, with a call bound for each
// of a few prototypes, so that the engine can inline an instance as it would a direct call.

import { generate } from '../marshal/generate';
import type { Implementation } from './definition';
import { prototypeOf } from './lineage';

/** How many prototypes get a bound function of their own. */
const SITES = 16;

/** A line of source for each bound. */
function forSites(line: (bound: number) => string): string {
  return Array.from({ length: SITES }, (_, bound) => line(bound)).join('\n');
}

/** A method's function, and the means to tell it shortcuts. */
export interface InlineCache {
  readonly call: Implementation;
  /** Holds `prototype` strongly. Does nothing once the boundFunctions are used up. */
  add(prototype: object, implementation: Implementation): void;
  clear(): void;
}

/** Finds the function for a value whose prototype has no shortcut. */
export type Miss = (value: unknown, prototype: object) => Implementation;

/** The text depends on nothing that a user gives. */
function source(): string {
  return `
    var used = 0;
    ${forSites((n) => `var prototype${n}, target${n};`)}
    return {
      call: (value, ...rest) => {
        const prototype = prototypeOf(value);
        ${forSites((n) => `if (prototype === prototype${n}) return target${n}(value, ...rest);`)}
        return miss(value, prototype)(value, ...rest);
      },
      add(prototype, target) {
        switch (used++) {
          ${forSites((n) => `case ${n}: prototype${n} = prototype; target${n} = target; break;`)}
        }
      },
      clear() {
        used = 0;
        ${forSites((n) => `prototype${n} = target${n} = undefined;`)}
      },
    };`;
}

/** Makes a method's function. Where code generation is forbidden, every call is a miss. */
export function inlineCache(miss: Miss): InlineCache {
  const call: Implementation = (value, ...rest) => miss(value, prototypeOf(value))(value, ...rest);
  return generate<InlineCache>({ prototypeOf, miss }, source()) ?? { call, add() {}, clear() {} };
}
