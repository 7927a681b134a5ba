// A program that uses the binding in curl.ts: it runs a multi handle on Node's event loop.
import { watchDescriptor, type DescriptorWatcher } from 'haft';
import type { Multi, Transfer } from './curl.js';

/**
 * The program that curl's manual asks for: it gives a multi handle the event loop. Each transfer that
 * is added is taken out when it ends, and passed to `onFinished` with its result, which is 0 for success.
 */
export function runOnEventLoop(
  multi: Multi,
  onFinished: (transfer: Transfer, result: number) => void,
): void {
  const watchers = new Map<number, DescriptorWatcher>();
  let timer: NodeJS.Timeout | undefined;

  function advance(step: () => void): void {
    step();
    for (let message; !multi.closed && (message = multi.nextFinished());) {
      multi.remove(message.easy_handle);
      onFinished(message.easy_handle, message.data.result);
    }
  }

  multi.onSocket((socket, what) => {
    const events = what.filter((event) => event === 'readable' || event === 'writable');
    const watcher = watchers.get(socket);
    if (what.includes('remove')) {
      watcher?.close();
      watchers.delete(socket);
    } else if (watcher !== undefined) {
      watcher.events = events;
    } else {
      const onReady = watchDescriptor(socket, events, (ready) =>
        advance(() => multi.socketIsReady(socket, ready)),
      );
      watchers.set(socket, onReady);
    }
  });

  multi.onTimer((milliseconds) => {
    clearTimeout(timer);
    if (milliseconds < 0) return;
    timer = setTimeout(() => multi.closed || advance(() => multi.timeIsUp()), milliseconds);
  });
}
