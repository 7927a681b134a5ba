// Puts declared functions, fields and variables on objects. Each is checked now, and built on first use.

import { checkPrototype, type Purpose } from '../prototype/check';
import { plainOutput, VALUE_LABEL } from '../prototype/outputs';
import { outlineOfPlain } from '../prototype/plain';
import type { Output, Parameter, Plan, Property, Role } from '../prototype/plan';
import { POINTER } from '../prototype/scalars';
import type { Source } from '../prototype/source';
import { haftError } from '../errors';
import type { Declarer } from '../library/declarer';
import type { Access } from '../call/describe';
import { isObserved, observed } from '../library/registry';
import { BoundFunction } from '../call/bound-function';
import { makeStub, type Stub } from '../call/stub';

/** A function that is known to be valid, and present unless it is optional. */
export interface Declared {
  readonly source: Source;
  readonly hasReceiver: boolean;
  /** The class of its result, if it is plain and that is an `owned` handle. */
  readonly makes?: string | undefined;
  readonly plan: () => Plan;
}

const OPTIONAL_HINT =
  "; if some versions lack it, say 'optional'; if it is a macro, declare what that calls";

/** Does what `planFunction` does, but leaves the plan of a plain prototype until it is asked for. */
export function declareFunction(declarer: Declarer, source: Source, purpose: Purpose): Declared {
  const { scope, library } = declarer;
  const outline = isObserved() ? undefined : outlineOfPlain(source, scope);
  if (outline === undefined) {
    const plan = planFunction(declarer, source, purpose);
    return { source, hasReceiver: plan.receiver !== undefined, plan: () => plan };
  }
  library.require({ source, symbol: outline.symbol }, OPTIONAL_HINT);
  const hasReceiver = purpose === 'method' && outline.takesOwnHandle;
  const { makes } = outline;
  return { source, hasReceiver, makes, plan: () => checkPrototype(source, scope, purpose) };
}

/** Checks a prototype, and that the library has its symbol. */
export function planFunction(declarer: Declarer, source: Source, purpose: Purpose): Plan {
  const { scope, library } = declarer;
  const plan = checkPrototype(source, scope, purpose);
  if (!plan.optional) library.require(plan, OPTIONAL_HINT);
  observed()?.({ kind: 'function', scope, plan, found: library.find(plan.symbol) !== 0n });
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
      settle(target, (stub ??= makeStub(new BoundFunction(name, declared.plan(), declarer))));
      restoreFastProperties(target);
      return stub;
    },
    set(this: object, value: unknown) {
      settle(this, value);
    },
  });
}

/** A plan that haft makes up itself, from the parts of a real one that matter. */
export function madeUpPlan(source: Source, roles: readonly Role[], more: Partial<Plan>): Plan {
  const pointer = { base: { kind: 'void' }, stars: 1, isConst: false } as const;
  return {
    source,
    symbol: '',
    viaPointer: false,
    result: pointer,
    parameters: roles.map((role): Parameter => ({
      name: undefined,
      type: pointer,
      role,
      indirect: false,
    })),
    variadicFrom: undefined,
    receiver: undefined,
    inputs: [],
    outputs: [],
    message: undefined,
    verdicts: [],
    errno: false,
    async: false,
    reentrant: false,
    threadsafe: false,
    optional: false,
    ...more,
  };
}

/** A handle of the declarer's own class, going in. */
export function ownHandleRole(
  { owner }: Declarer,
  source: Source,
  more?: Partial<Role & { kind: 'handle' }>,
): Role & { kind: 'handle' } {
  const use = {
    source,
    at: 0,
    name: owner!.cName,
    stars: owner!.typedef ? 0 : 1,
    mayAllocate: false,
    owned: false,
    info: owner,
  };
  return {
    kind: 'handle',
    use,
    nullable: false,
    relation: undefined,
    keep: undefined,
    consume: undefined,
    invalidates: false,
    ...more,
  };
}

/** Defines a field of the declarer's class, or with `locate` a variable at the address that it gives. */
export function defineProperty(
  target: object,
  property: Property,
  declarer: Declarer,
  locate?: () => bigint,
): void {
  const { name, source, type, offset, access } = property;
  const accessor = (action: Access['action'], value: Role | undefined, outputs: Output[]): Stub => {
    let stub: Stub | undefined;
    const build = () => {
      const relation =
        access.kind === 'value' && access.relation === 'sibling' ? 'sibling' : undefined;
      const base: Role = locate
        ? { kind: 'constant', scalar: POINTER, value: locate() }
        : ownHandleRole(declarer, source, { relation });
      const receiver = locate ? undefined : 0;
      const plan = madeUpPlan(source, value ? [base, value] : [base], {
        result: type,
        receiver,
        inputs: value ? [1] : [],
        outputs,
      });
      const lengths = access.kind === 'buffer' ? access.lengths : undefined;
      return makeStub(
        new BoundFunction(name, plan, declarer, { access: { action, offset, lengths } }),
      );
    };
    return function (assigned) {
      return (stub ??= build()).call(this, assigned);
    };
  };

  let get: Stub;
  let set: Stub = () => {
    const label = declarer.owner ? `${declarer.owner.name}.${name}` : name;
    const couldBe = access.kind === 'value' && access.mayBeMutable;
    const hint = couldBe ? "; if C allows it to be assigned, say 'mutable'" : '';
    throw haftError('ERR_HAFT_TYPE', `${label} is read-only${hint}`);
  };
  if (access.kind === 'buffer') {
    const { content } = access;
    get = accessor('getBuffer', undefined, [
      { ...plainOutput(1, VALUE_LABEL, { kind: 'view' }), nullable: true },
    ]);
    set = accessor(
      'setBuffer',
      {
        kind: 'memory',
        content,
        nullable: true,
        writable: false,
        minimum: undefined,
        counted: true,
        keep: undefined,
      },
      [],
    );
  } else {
    get = accessor(access.inline ? 'address' : 'load', undefined, [access.output]);
    if (access.mutable) set = accessor('store', { ...access.mutable, kind: 'number' }, []);
  }
  Object.defineProperty(target, name, {
    get,
    set,
    configurable: true,
    enumerable: locate !== undefined,
  });
}
