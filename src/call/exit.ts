// On its way out Node waits for the thread pool, before native code hears of the exit. So no pool
// thread may be waiting for JavaScript by then.

import { addon } from '../addon';
import { isExiting } from '../warning';

const state = process as { _exiting?: boolean };
let watching = false;

function releaseThreads(): void {
  // A program may emit 'exit' without exiting.
  if (state._exiting !== false) addon.beginExit();
}

// A listener can be removed, or be kept from running by one that throws. But whichever way Node
// exits, it first sets this property.
function watchExiting(): void {
  const original = Object.getOwnPropertyDescriptor(process, '_exiting');
  if (original?.set === undefined) return;
  Reflect.defineProperty(process, '_exiting', {
    ...original,
    set(value: unknown) {
      original.set!.call(this, value);
      releaseThreads();
    },
  });
}

/**
 * Sees to it that callbacks from other threads get `onError` once the exit has begun. Even a call
 * that expects none may meet one that is declared while it runs.
 */
export function releaseThreadsAtExit(expectsCallbacks: boolean): void {
  if (!watching) watchExiting();
  watching = true;
  if (!expectsCallbacks) return;
  if (isExiting()) releaseThreads();
  else if (process.listenerCount('exit', releaseThreads) === 0)
    process.prependListener('exit', releaseThreads);
}
