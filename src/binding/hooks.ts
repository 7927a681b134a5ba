// What native code tells JavaScript (native/hooks.h).

import { addon } from '../addon';
import { completed, within } from './async';
import { earlyCells, Ending, newCell, type Cell } from './cells';
import { ClassInfo } from './class-info';
import { destructorFailed, retire, warn } from './closing';
import { callbackError, destructorError, type Failure } from './failures';
import { frameBuffer } from './frame';

/** What C keeps until exit, by the id of the loan. */
const globalLoans = new Map<number, unknown>();

const hooks = {
  retire(cell: Cell, generation: number, ending: Ending): void {
    if (cell.generation === generation) retire(cell, ending || Ending.Closed, true);
  },

  /** A keeper that the running call has only just made has no cell yet. */
  hold(
    id: number,
    value: unknown,
    known: Cell | undefined,
    slot: number,
    generation: number,
    classId: number,
  ): void {
    if (slot === 0) return void globalLoans.set(id, value);
    let cell = known;
    if (cell?.generation !== generation)
      earlyCells.set(slot, (cell = newCell(slot, generation, ClassInfo.all[classId])));
    (cell.loans ??= new Map()).set(id, value);
  },

  drop(id: number, cell: Cell | undefined): void {
    (cell?.loans ?? globalLoans).delete(id);
  },

  destructorFailed(failure: Failure, cell: Cell | undefined): void {
    destructorFailed(destructorError(failure), cell);
  },

  report(failure: Failure): void {
    const error = callbackError(undefined, failure);
    if (failure.thrown === undefined) return warn(error);
    // No call led to this callback, so its exception is uncaught, as a timer's would be.
    process.nextTick(() => {
      throw error;
    });
  },

  completed,
  within,
};

let connected = false;

/** Shares the frame and the hooks with the addon. Nothing can be called before. */
export function connect(): void {
  if (!connected) addon.connect(frameBuffer, hooks);
  connected = true;
}
