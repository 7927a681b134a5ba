// Puts fields and variables on objects. Their accessors are built on first use.

import { makeStub, type Stub } from '../call/stub';
import { reached } from '../ctype/parts';
import { isPassedByAddress } from '../ctype/queries';
import { POINTER } from '../ctype/scalars';
import { haftError } from '../errors';
import type { Declarer } from '../library/declarer';
import type { Argument, Property, Role } from '../prototype/plan';
import type { Action } from '../wire/plan';
import { handleOf, madeUpPlan, onlyOutput } from './made-up';

/** Defines a field of the declarer's class, or with `locate` a variable at the address that it gives. */
export function defineProperty(
  target: object,
  property: Property,
  declarer: Declarer,
  locate?: () => bigint,
): void {
  const { name, source, offset, bits, lengths, governs, read, written, relation, isBuffer } =
    property;
  const { owner } = declarer;

  /** An accessor is a function of the owner's address, and of the value if it assigns one. */
  const build = (action: Action, value?: Argument) => {
    // A view of the memory that is replaced must not outlast it.
    const invalidates = action === 'store' && reached(value!.type, 'view').length > 0;
    const base: Role = locate
      ? { kind: 'constant', scalar: POINTER, value: locate() }
      : { kind: 'argument', type: handleOf(owner!, source), relation, invalidates };
    const plan = madeUpPlan(source, value ? [base, value] : [base], {
      symbol: '',
      result: property.type,
      receiver: locate ? undefined : 0,
      inputs: value ? [1] : [],
      outputs: value ? [] : onlyOutput(1, read!),
      access: { action, offset, bits, lengths, governs },
    });
    // A variable has no receiver, so its address says which setting an assignment replaces.
    const parameters = plan.parameters.map((each, i) => ({
      ...each,
      key: i === 0 && locate !== undefined,
    }));
    return makeStub(name, { ...plan, parameters }, declarer);
  };
  const accessor = (action: Action, value?: Argument): Stub => {
    let stub: Stub | undefined;
    return function (given) {
      return (stub ??= build(action, value)).call(this, given);
    };
  };
  const refuse = () => {
    const label = owner ? `${owner.name}.${name}` : name;
    const hint =
      property.mayBeMutable && read?.kind === 'number'
        ? "; if C allows it to be assigned, say 'mutable'"
        : '';
    throw haftError('ERR_HAFT_TYPE', `${label} is read-only${hint}`);
  };

  Object.defineProperty(target, name, {
    get: read && accessor(isBuffer ? 'getBuffer' : isPassedByAddress(read) ? 'address' : 'load'),
    set: written ? accessor(isBuffer ? 'setBuffer' : 'store', written) : refuse,
    configurable: true,
    enumerable: locate !== undefined,
  });
}
