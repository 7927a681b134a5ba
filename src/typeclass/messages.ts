// The wording that the typeclass errors share.

import { describeValue, haftError } from '../errors';

/** An `ERR_HAFT_DECLARATION` from the function named by `place`. */
export function declarationError(place: string, problem: string): Error {
  return haftError('ERR_HAFT_DECLARATION', `${place}: ${problem}`);
}

/** An `ERR_HAFT_TYPE` from the function named by `place`. */
export function argumentError(place: string, expected: string, value: unknown): Error {
  return haftError('ERR_HAFT_TYPE', `${place}: expected ${expected}, got ${describeValue(value)}`);
}

/** One name as it is, and two as a pair. */
export function tuple(names: readonly string[]): string {
  return names.length === 1 ? names[0] : `[${names.join(', ')}]`;
}

/** Whether a value is an object that may hold named entries. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Whether `for...of` accepts a value. */
export function isIterable(value: unknown): value is Iterable<unknown> {
  return typeof (value as Iterable<unknown> | undefined)?.[Symbol.iterator] === 'function';
}
