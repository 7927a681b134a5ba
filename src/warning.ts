// Failures that have no caller to be thrown to.

import { writeSync } from 'node:fs';
import { describeValue } from './errors';

/** Whether the process has begun to exit, after which it runs no more ticks. */
export const isExiting = (): boolean => (process as { _exiting?: boolean })._exiting === true;

function warningOf(error: unknown): Error {
  try {
    const { message = String(error), code } = Object(error) as { message?: string; code?: unknown };
    return Object.assign(new Error(message, { cause: error }), error, { code });
  } catch {
    // Its getters or its `toString` threw.
    return new Error(`${describeValue(error)} was thrown`, { cause: error });
  }
}

/** In the form of a process warning, as native code prints one once JavaScript has ended. */
function print({ name, message, code }: Error & { code?: unknown }): void {
  try {
    writeSync(2, `${typeof code === 'string' ? `[${code}] ` : ''}${name}: ${message}\n`);
  } catch {
    // Standard error is closed or full, and the handles that are left must still be freed.
  }
}

/** Emits what cannot be thrown to anyone. */
export function warn(error: unknown): void {
  const name = { value: 'HaftWarning', writable: true, enumerable: true, configurable: true };
  const warning = Object.defineProperty(warningOf(error), 'name', name);
  if (isExiting()) print(warning);
  else process.emitWarning(warning);
}
