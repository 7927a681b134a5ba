// Puts declared functions on objects. Each is checked now, and built on first use.

import { makeStub, type Stub } from '../call/stub';
import type { Source } from '../ctype/signature';
import type { Declarer } from '../library/declarer';
import { observed } from '../library/registry';
import { checkPrototype, type Purpose } from '../prototype/check';
import { outlineOfPlain } from '../prototype/plain';
import { keepOf, type Plan } from '../prototype/plan';

/** A function that is known to be valid, and present unless it is optional. */
export interface Declared {
  readonly hasReceiver: boolean;
  /** The class of its result, if it is plain and that is an `owned` handle. */
  readonly makes?: string | undefined;
  readonly plan: () => Plan;
}

const OPTIONAL_HINT =
  "; if some versions lack it, say 'optional'; if it is a macro, declare what that calls";

/** Does what `planFunction` does, but leaves the plan of a plain prototype until it is asked for. */
export function declareFunction(declarer: Declarer, source: Source, purpose: Purpose): Declared {
  const { namespace, library } = declarer;
  const outline =
    observed() || declarer.owner?.table.length ? undefined : outlineOfPlain(source, namespace);
  if (outline === undefined) {
    const plan = planFunction(declarer, source, purpose);
    return { hasReceiver: plan.receiver !== undefined, plan: () => plan };
  }
  library.require({ source, symbol: outline.symbol }, OPTIONAL_HINT);
  const hasReceiver = purpose === 'method' && outline.takesOwnHandle;
  const { makes } = outline;
  return { hasReceiver, makes, plan: () => checkPrototype(source, namespace, purpose) };
}

/** Checks a prototype, and that the library has its symbol. */
export function planFunction(declarer: Declarer, source: Source, purpose: Purpose): Plan {
  const { namespace, library } = declarer;
  const plan = checkPrototype(source, namespace, purpose);
  const isInTable = declarer.calleeOf(plan) !== undefined;
  if (!plan.optional && !isInTable) library.require(plan, OPTIONAL_HINT);
  if (declarer.owner && plan.message && keepOf(plan.parameters[plan.message.source]))
    declarer.owner.root.keepsMessage = true;
  observed()?.({
    kind: 'function',
    namespace,
    plan,
    found: isInTable || library.find(plan.symbol) !== 0n,
  });
  return plan;
}

/**
 * Redefining a property turns an object into a hash table, in which the optimizer sees no constants.
 * V8 turns it back when it becomes the prototype of a new kind of object, which is then enumerated.
 */
function restoreFastProperties(target: object): void {
  function Heir() {}
  Heir.prototype = target;
  for (const _ in Reflect.construct(Heir, []) as object) break;
}

/** Defines a property that makes its function when first read, and then is a plain one. */
export function defineFunction(
  target: object,
  name: string,
  declared: Declared,
  declarer: Declarer,
  enumerable: boolean,
): void {
  let stub: Stub | undefined;
  const settle = (owner: object, value: unknown) =>
    Reflect.defineProperty(owner, name, { value, writable: true, configurable: true, enumerable });
  Object.defineProperty(target, name, {
    configurable: true,
    enumerable,
    get() {
      settle(target, (stub ??= makeStub(name, declared.plan(), declarer)));
      restoreFastProperties(target);
      return stub;
    },
    set(this: object, value: unknown) {
      settle(this, value);
    },
  });
}
