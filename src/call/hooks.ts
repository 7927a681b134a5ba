// What native code tells JavaScript (native/handle/hooks.h).

import { addon } from '../addon';
import { completed, within } from './async';
import { type Cell } from '../handle/cells';
import { destructorFailed, retire } from '../handle/closing';
import { warn } from '../warning';
import { callbackError, destructorError } from './failures';
import type { Failure } from '../wire/failure';
import { frameBuffer } from '../wire/views';
import { Ending } from '../wire/frame';

const hooks = {
  retire(cell: Cell, generation: number, ending: Ending): void {
    if (cell.generation === generation) retire(cell, ending || Ending.Closed, true);
  },

  retireSeated(cohort: (Cell | undefined)[], places: number, ending: Ending): void {
    for (let left = places; left !== 0; left &= left - 1) {
      const cell = cohort[31 - Math.clz32(left & -left)];
      if (cell !== undefined) retire(cell, ending || Ending.Closed, false);
    }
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
  if (!connected) addon.connect(frameBuffer, hooks, process.versions.deno !== undefined);
  connected = true;
}
