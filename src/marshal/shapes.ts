// Checks that a value has the shape of a struct, an array or a text.

import type { CRecord } from '../ctype/type';
import { haftError } from '../errors';
import { suggestion } from '../prototype/source';
import { wrongKind, type Subject } from './numbers';
import { Path } from './path';

export function requireRoom(text: Buffer, unit: number, count: number, subject: Subject): void {
  if (text.length < count * unit) return;
  const room = `${Math.max(count - 1, 0)} ${unit === 1 ? 'bytes' : 'units'} and a NUL`;
  throw haftError('ERR_HAFT_RANGE', `${subject()} has room for ${room}, got ${text.length / unit}`);
}

export function requireArray(
  value: unknown,
  count: number,
  subject: Subject,
): asserts value is unknown[] {
  if (!Array.isArray(value)) throw wrongKind(subject, `an array of ${count}`, value);
  if (value.length !== count) {
    throw haftError(
      'ERR_HAFT_RANGE',
      `${subject()} must have ${count} elements, got ${value.length}`,
    );
  }
}

export function objectCheck(
  { name }: CRecord,
  { subject }: Path,
): (value: unknown) => Record<string, unknown> {
  return (value) => {
    if (typeof value !== 'object' || value === null || Array.isArray(value)) {
      throw wrongKind(subject, `an object (${name})`, value);
    }
    return value as Record<string, unknown>;
  };
}

/** Where a member was left out, a key that nearly names it would otherwise be dropped in silence. */
export function refuseStrayKeys(object: object, names: readonly string[], { subject }: Path): void {
  for (const key of Object.keys(object)) {
    // One letter is as near to any other.
    if (key.length <= 2 || names.includes(key)) continue;
    const missing = names.filter((name) => !(name in object));
    const hint = suggestion(key, missing);
    if (hint !== '') throw haftError('ERR_HAFT_TYPE', `${subject()} has no member '${key}'${hint}`);
  }
}
