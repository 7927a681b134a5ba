// The limits on how much there is to a struct.

import { isCharacter } from '../ctype/scalars';
import type { CRecord, CType, Member } from '../ctype/type';
import { declarationError } from './source';
import { MAX_NESTING } from './syntax';

/** The largest struct that converts to a plain object, in bytes. */
const MAX_STRUCT_SIZE = 2 ** 30;

/** Unions overlay their members, so the size alone does not bound the work of converting one. */
const MAX_MEMBERS = 16 * 1024;
const MAX_VALUES = 1024 * 1024;

/** How much there is to a type, with all that is nested in it. */
interface Bulk {
  readonly depth: number;
  /** An array's element counts once. */
  readonly members: number;
  readonly values: number;
}

const bulks = new WeakMap<readonly Member[], Bulk>();

function bulkOf(type: CType): Bulk {
  if (type.kind === 'record') return bulks.get(type.record.members)!;
  if (type.kind !== 'array' || (type.of.kind === 'number' && isCharacter(type.of.scalar))) {
    return { depth: 0, members: 0, values: 1 };
  }
  const { depth, members, values } = bulkOf(type.of);
  return { depth: depth + 1, members, values: values * type.length!.constant };
}

export function nestedTooDeeply(name: string): Error {
  return declarationError(`type ${name}`, `types are nested at most ${MAX_NESTING} deep`);
}

export function checkBulk(record: CRecord): void {
  const label = `type ${record.name}`;
  if (record.size > MAX_STRUCT_SIZE) {
    throw declarationError(label, `a struct has at most ${MAX_STRUCT_SIZE} bytes`);
  }
  let [depth, members, values] = [0, 0, 0];
  for (const { type } of record.members) {
    const inner = bulkOf(type);
    depth = Math.max(depth, inner.depth + 1);
    members += inner.members + 1;
    values += inner.values + 1;
  }
  if (depth > MAX_NESTING) throw nestedTooDeeply(record.name);
  if (members > MAX_MEMBERS || values > MAX_VALUES) {
    const limits = `${MAX_MEMBERS} members and ${MAX_VALUES} values`;
    throw declarationError(label, `it may have at most ${limits}, nested ones included`);
  }
  bulks.set(record.members, { depth, members, values });
}
