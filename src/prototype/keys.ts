// The arguments that tell one setting from another, where a function keeps the latest of each.

import type { Role } from './plan';
import type { Positions } from './positions';
import { mistake } from './source';
import { caretAt } from './words';

/** Whether a parameter is a key: because it says so, or because it is fixed. */
export function checkKey(
  { declarators }: Positions,
  index: number,
  role: Role,
  indirect: boolean,
): boolean {
  const declarator = declarators[index];
  const said = declarator.words.has('key');
  if (!said && role.kind !== 'constant') return false;
  const keepsLatest = declarators.some(({ words }) => words.has('latest'));
  if (said && !keepsLatest) {
    throw mistake(caretAt(declarator, 'key'), "'key' needs a 'kept latest' parameter");
  }
  if (role.kind !== 'constant') return true;
  // A size or a NULL describes the kept value; it does not say which setting that is.
  const { kind } = role.scalar;
  const describes =
    declarator.fixed?.kind === 'sizeof' || (kind === 'pointer' && role.value === 0n);
  return keepsLatest && !indirect && kind !== 'float' && !describes;
}
