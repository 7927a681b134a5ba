// How `haft/laws` compares two results when it is not told how.

import { isDeepStrictEqual, types } from 'node:util';
import { haftError } from '../../errors';
import { cellOf } from '../../handle/cell-holder';
import { ownValue } from '../lineage';

/** The promises and handles in a value, whose contents no comparison can see. */
function sealedIn(value: unknown): Set<object> {
  const sealed = new Set<object>();
  const reached = new Set([value]);
  for (const each of reached) {
    if (typeof each !== 'object' || each === null || ArrayBuffer.isView(each)) continue;
    if (types.isPromise(each) || cellOf(each) !== undefined) {
      sealed.add(each);
      continue;
    }
    if (types.isMap(each) || types.isSet(each)) for (const item of each) reached.add(item);
    for (const name of Object.keys(each)) reached.add(ownValue(each, name));
  }
  return sealed;
}

/** Any two promises may be deeply equal, so each must also stand at the same place. */
function firstUnshared(own: Set<object>, other: Set<object>): object | undefined {
  const inOrder = [...other];
  return [...own].find((each, i) =>
    types.isPromise(each) ? each !== inOrder[i] : !other.has(each),
  );
}

/** Deep equality. It throws where its answer would mean nothing, rather than let a law pass. */
export function sameByDefault(x: unknown, y: unknown): boolean {
  const [left, right] = [sealedIn(x), sealedIn(y)];
  if (left.size === 0 || right.size === 0) return isDeepStrictEqual(x, y);
  const unshared = firstUnshared(left, right) ?? firstUnshared(right, left);
  if (unshared === undefined) return isDeepStrictEqual(x, y);
  throw haftError(
    'ERR_HAFT_TYPE',
    !types.isPromise(unshared)
      ? 'two handles cannot be compared by what they hold; give the option same'
      : unshared === x
        ? 'two promises cannot be compared without waiting; give the option async: true'
        : 'promises inside a value cannot be compared; give async: true, and a same that awaits them',
  );
}

/** Whether two values, or promises, end alike: with the same value, or with the same error. */
export async function sameWhenSettled(x: unknown, y: unknown): Promise<boolean> {
  const [left, right] = await Promise.allSettled([x, y]);
  return sameByDefault(left, right);
}
