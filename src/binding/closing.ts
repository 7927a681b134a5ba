// Closing a handle, and who hears of a destructor that fails.

import { addon } from '../addon';
import { cellOf, setCell } from './cell-holder';
import { emptyCell, endedCell, Ending, putSubject, type Cell } from './cells';
import { debugging, noteClosed } from './debug';
import { Header, ints } from './frame';

const { close: closeNative } = addon;

/** What the native `close` answers. */
const enum Closed {
  NotYet,
  Gone,
  GoneWithCapsuleFree,
}

/** Whether a `close()` is running, and the first failure that it is to throw. */
let closing = false;
let failure: { error: unknown } | undefined;

/** Those who await a deferred destructor. */
interface Waiter {
  readonly promise: Promise<void>;
  resolve(): void;
  reject(error: unknown): void;
}
const waiters = new Map<Cell, Waiter>();

/** Emits what cannot be thrown to anyone. */
export function warn(error: unknown): void {
  const { message = String(error), code } = Object(error) as { message?: string; code?: unknown };
  const warning = Object.assign(new Error(message, { cause: error }), error, {
    name: 'HaftWarning',
    code,
  });
  process.emitWarning(warning);
}

export function closeCell(cell: Cell): void {
  if (cell.slot === 0) return;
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
  if (waiters.size > 0) takeWaiter(cell)?.resolve();
  emptyCell(cell, reusable);
}

function takeWaiter(cell: Cell): Waiter | undefined {
  const waiter = waiters.get(cell);
  waiters.delete(cell);
  return waiter;
}

export function destructorFailed(error: unknown, cell: Cell | undefined): void {
  const waiter = cell && takeWaiter(cell);
  if (waiter !== undefined) waiter.reject(error);
  else if (closing && failure === undefined) failure = { error };
  else warn(error);
}

function awaitsCall(cell: Cell): boolean {
  putSubject(cell);
  addon.awaitsCall();
  return ints[Header.Answer] !== 0;
}

/**
 * Closes a handle, and waits for its destructor as long as that waits for a call. It does not wait
 * for a keeper, which might be next in line to be disposed.
 */
export async function closeAndWait(handle: object): Promise<void> {
  closeCell(cellOf(handle)!);
  const cell = cellOf(handle)!;
  if (cell.slot === 0 || !awaitsCall(cell)) return;
  if (!waiters.has(cell)) {
    let settlers!: Pick<Waiter, 'resolve' | 'reject'>;
    const promise = new Promise<void>((resolve, reject) => (settlers = { resolve, reject }));
    waiters.set(cell, { promise, ...settlers });
    // The call may be a synchronous one, whose callback we are in.
    lookAtWaitersSoon();
  }
  await waiters.get(cell)!.promise;
}

/** Called whenever a call ends that someone may be waiting for. */
export function lookAtWaitersSoon(): void {
  if (waiters.size === 0) return;
  queueMicrotask(() => {
    for (const cell of waiters.keys()) if (!awaitsCall(cell)) takeWaiter(cell)!.resolve();
  });
}
