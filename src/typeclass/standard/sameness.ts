// How `haft/laws` compares two results when it is not told how.

import { isDeepStrictEqual, types } from 'node:util';
import { haftError } from '../../errors';
import { cellOf } from '../../handle/cell-holder';
import { nameOfType, ownValue } from '../lineage';
import { hasHiddenState } from './hidden-state';

/** What a value holds that deep equality cannot see into. */
interface Sealed {
  /** Each is deeply equal only to itself, whatever it holds. */
  readonly handles: Set<object>;
  /** Promises and objects with hidden state, by their places. Any two of a class are deeply equal. */
  readonly opaque: object[];
}

function partsOf(value: object): unknown[] {
  const items = types.isMap(value) || types.isSet(value) ? [...value] : [];
  const names = Object.keys(value).sort();
  return [...items, ...names.map((name) => ownValue(value, name))];
}

function sealedIn(value: unknown): Sealed {
  const sealed: Sealed = { handles: new Set(), opaque: [] };
  const opened = new Set<object>();
  const reached = [value];
  for (const each of reached) {
    if (typeof each !== 'object' || each === null || ArrayBuffer.isView(each)) continue;
    if (cellOf(each) !== undefined) {
      sealed.handles.add(each);
      continue;
    }
    if (types.isPromise(each) || hasHiddenState(each)) sealed.opaque.push(each);
    if (opened.has(each) || types.isPromise(each)) continue;
    opened.add(each);
    for (const part of partsOf(each)) reached.push(part);
  }
  return sealed;
}

function haveOtherHandles(left: Set<object>, right: Set<object>): boolean {
  if (left.size === 0 || right.size === 0) return false;
  return left.size !== right.size || [...left].some((handle) => !right.has(handle));
}

/** The first object that has another in its place on the other side. */
function firstUnshared(left: object[], right: object[]): object | undefined {
  return left.find((each, place) => each !== right[place]) ?? right[left.length];
}

function cannotCompare(reason: string): never {
  throw haftError('ERR_HAFT_TYPE', reason);
}

/** Deep equality. It throws where its answer would mean nothing, rather than let a law pass. */
export function sameByDefault(x: unknown, y: unknown): boolean {
  const [left, right] = [sealedIn(x), sealedIn(y)];
  if (haveOtherHandles(left.handles, right.handles)) {
    cannotCompare('two handles cannot be compared by what they hold; give the option same');
  }
  const isEqual = isDeepStrictEqual(x, y);
  if (left.opaque.length === 0 || right.opaque.length === 0) return isEqual;
  const unshared = firstUnshared(left.opaque, right.opaque);
  if (unshared === undefined) return isEqual;
  if (types.isPromise(unshared)) {
    cannotCompare(
      unshared === x
        ? 'two promises cannot be compared without waiting; give the option async: true'
        : 'promises inside a value cannot be compared; give async: true, and a same that awaits them',
    );
  }
  // What can be seen may be enough to tell the two apart, but never to show that they are the same.
  if (!isEqual) return false;
  return cannotCompare(
    `deep equality cannot see the private state of ${nameOfType(unshared)}; give the option same`,
  );
}

/** Whether two values, or promises, end alike: with the same value, or with the same error. */
export async function sameWhenSettled(x: unknown, y: unknown): Promise<boolean> {
  const [left, right] = await Promise.allSettled([x, y]);
  return sameByDefault(left, right);
}
