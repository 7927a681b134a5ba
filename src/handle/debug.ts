// With HAFT_DEBUG=1: where each handle was made and closed.

import { addon } from '../addon';
import { putSubject, type Cell } from './cells';

export const debugging = process.env.HAFT_DEBUG === '1';

const histories = new WeakMap<object, { made: string; closed?: string }>();
// A bundle that is an ES module has no `__dirname`, and no frames that can be told from the program's.
const OWN_FOLDER = typeof __dirname === 'string' ? __dirname : '\0';

/**
 * The frames of an error's stack that are not haft's own. There are none to give if the program's
 * `Error.prepareStackTrace` throws, or makes something other than text.
 */
export function foreignFrames(error: Error): string | undefined {
  try {
    return error
      .stack!.split('\n')
      .filter((line) => /^\s+at /.test(line) && !line.includes(OWN_FOLDER))
      .join('\n');
  } catch {
    return undefined;
  }
}

export function here(): string {
  const limit = Error.stackTraceLimit;
  // `Error` may be frozen.
  Reflect.set(Error, 'stackTraceLimit', limit + 10);
  try {
    return foreignFrames(new Error()) ?? '';
  } finally {
    Reflect.set(Error, 'stackTraceLimit', limit);
  }
}

export function noteMade(handle: object, cell: Cell): void {
  const made = here();
  histories.set(handle, { made });
  putSubject(cell);
  addon.setOrigin(`${handle.constructor.name || cell.info.name}, made\n${made}`);
}

export function noteClosed(handle: object): void {
  const history = histories.get(handle);
  if (history !== undefined) history.closed ??= here();
}

/** The end of the message of ERR_HAFT_CLOSED. */
export function historyOf(handle: object): string {
  const history = histories.get(handle);
  if (history === undefined) return debugging ? '' : ' (HAFT_DEBUG=1 shows where)';
  const closed = history.closed === undefined ? '' : `\n  It was closed\n${history.closed}`;
  return `\n  It was made\n${history.made}${closed}\n  It was used`;
}
