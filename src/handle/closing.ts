// Closing a handle, and who hears of a destructor that fails.

import { addon } from '../addon';
import { warn } from '../warning';
import { cellOf, setCell } from './cell-holder';
import { emptyCell, endedCell, putSubject, type Cell } from './cells';
import { debugging, noteClosed } from './debug';
import { ints } from '../wire/views';
import { addWait } from './waits';
import { Closed, Ending, Header, Purpose } from '../wire/frame';

const { close: closeNative } = addon;

/** Whether a `close()` is running, and the first failure that it is to throw. */
let closing = false;
let failure: { error: unknown } | undefined;

/** Those who await a deferred destructor. */
interface Waiter {
  readonly resolve: () => void;
  readonly reject: (error: unknown) => void;
}
const waiters = new Map<Cell, Set<Waiter>>();

/** What is to end with a handle. It runs none of the user's code, and takes itself out. */
export const onRetire = new Map<Cell, () => void>();

export function closeCell(cell: Cell): void {
  if (cell.index === 0) return;
  const { wrapper, generation } = cell;
  if (debugging && wrapper !== undefined) noteClosed(wrapper);
  const outerClosing = closing;
  const outerFailure = failure;
  let own: { error: unknown } | undefined;
  closing = true;
  failure = undefined;
  try {
    putSubject(cell);
    closeNative();
    own = failure as { error: unknown } | undefined;
  } finally {
    closing = outerClosing;
    failure = outerFailure;
  }

  const answer: Closed = ints[Header.Answer];
  // If it went a moment later than at once, native code has already had it retired.
  if (answer !== Closed.NotYet && cell.wrapper === wrapper && cell.generation === generation) {
    retire(cell, Ending.Closed, answer === Closed.GoneWithCapsuleFree && wrapper !== undefined);
  }
  if (own !== undefined) throw own.error;
}

/** The record is gone: its handle lets go of the cell, and keeps only the reason. */
export function retire(cell: Cell, ending: Ending, reusable: boolean): void {
  const { wrapper } = cell;
  if (wrapper !== undefined) {
    if (debugging) noteClosed(wrapper);
    setCell(wrapper, endedCell(cell.info, ending));
  }
  if (waiters.size > 0) takeWaiters(cell)?.forEach(({ resolve }) => resolve());
  if (onRetire.size > 0) onRetire.get(cell)?.();
  emptyCell(cell, reusable);
}

function takeWaiters(cell: Cell): Set<Waiter> | undefined {
  const own = waiters.get(cell);
  waiters.delete(cell);
  return own;
}

export function destructorFailed(error: unknown, cell: Cell | undefined): void {
  const own = cell && takeWaiters(cell);
  if (own !== undefined) own.forEach(({ reject }) => reject(error));
  else if (closing && failure === undefined) failure = { error };
  else warn(error);
}

/**
 * Closes a handle, and waits for its destructor as long as that waits for an earlier call. It does
 * not wait for a keeper, which might be next in line to be disposed.
 */
export async function closeAndWait(handle: object): Promise<void> {
  closeCell(cellOf(handle)!);
  const cell = cellOf(handle)!;
  if (cell.index === 0) return;
  await new Promise<void>((resolve, reject) => {
    const waiter = { resolve, reject };
    const own = waiters.get(cell) ?? new Set();
    waiters.set(cell, own.add(waiter));
    const giveUp = () => {
      own.delete(waiter);
      if (own.size === 0 && waiters.get(cell) === own) waiters.delete(cell);
      resolve();
    };
    if (addWait(Purpose.Watch, [cell], giveUp) === 0) giveUp();
  });
}
