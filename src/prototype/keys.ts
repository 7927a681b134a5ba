// Which parameters tell one thing that C keeps from another.

import type { Parameter } from './plan';
import type { Position } from './position';
import { mistake } from './source';
import { caretAt } from './words';

/** What a parameter is to the `kept` and `released` parameters of its prototype. */
export function checkKey(
  position: Position,
  { role, indirect }: Pick<Parameter, 'role' | 'indirect'>,
  hasReceiver: boolean,
): Pick<Parameter, 'key' | 'labels'> {
  const { declarator, all } = position;
  const saysKey = position.says('key');
  if (!all.some((other) => other.says('kept') || other.says('released'))) {
    if (!saysKey) return { key: false };
    const problem = "'key' needs a 'kept latest' parameter, or one that is 'kept' or 'released'";
    throw mistake(caretAt(declarator, 'key'), problem);
  }
  if (saysKey) return { key: true, labels: true };
  if (role.kind === 'argument') {
    // Without a receiver, the other handles say whose it is.
    const { type, keep, released, consume } = role;
    const isSubject =
      !hasReceiver && type.kind === 'handle' && !indirect && !keep && !released && !consume;
    return { key: isSubject, labels: isSubject };
  }
  if (role.kind !== 'constant') return { key: false };
  // A size or a NULL describes the kept value; it does not say which setting that is.
  const { kind } = role.scalar;
  const describes =
    declarator.fixed?.kind === 'sizeof' || (kind === 'pointer' && role.value === 0n);
  const keepsLatest = all.some((other) => other.says('latest'));
  return { key: keepsLatest && !indirect && kind !== 'float' && !describes };
}
