// What waits in a family's queue without being a call; native/async/waits.h is the other half.

import type { AsyncLocalStorage } from 'node:async_hooks';
import { addon } from '../addon';
import type { Cell } from './cells';
import { News, Purpose } from '../wire/frame';

/** The body of an `exclusive`, which is known by its async context. */
export interface Body {
  /** The number of its wait; 0 once that has finished. */
  wait: number;
  settled: boolean;
  /** A body that it is within. Any between the two have settled. */
  outer: Body | undefined;
}

export const DEADLOCK =
  'would wait for ever: another exclusive() holds its family, and waits for this one; give one exclusive() all the handles that its body needs';

const listeners = new Map<number, (news: News) => void>();
let connected = false;
let storage: AsyncLocalStorage<Body | undefined> | undefined;
let bodies = 0;

function tell(wait: number, news: News): void {
  const listener = listeners.get(wait)!;
  if (news !== News.Started) listeners.delete(wait);
  listener(news);
}

function askBody(unsettled: number): number {
  return (unsettled ? unsettledBody() : currentBody())?.wait ?? 0;
}

/** Queues a wait, and answers as `addon.addWait` does. The listener is called from the event loop. */
export function addWait(
  purpose: Purpose,
  cells: readonly Cell[],
  listener: (news: News) => void,
): number {
  const handles = new Uint32Array(cells.length * 2);
  cells.forEach(({ index, generation }, i) => handles.set([index, generation], i * 2));
  if (!connected) addon.connectWaits(tell, askBody);
  connected = true;
  const wait = addon.addWait(purpose, handles);
  if (wait > 0) listeners.set(wait, listener);
  return wait;
}

/** The nearest body that has not settled. It shortens the way there for all that it passes. */
function firstUnsettled(from: Body | undefined): Body | undefined {
  let found = from;
  while (found?.settled) found = found.outer;
  for (let body = from; body !== found;) {
    const next = body!.outer;
    body!.outer = found;
    body = next;
  }
  return found;
}

/** The body that the running code is part of. */
export function currentBody(): Body | undefined {
  const body = bodies === 0 ? undefined : storage!.getStore();
  return body?.wait === 0 ? firstUnsettled(body) : body;
}

/** The body that a new call or wait is within. */
export function unsettledBody(): Body | undefined {
  return firstUnsettled(currentBody());
}

/** Runs `action` as part of a body, or of none. */
export function inBody<T>(body: Body | undefined, action: () => T): T {
  return bodies === 0 ? action() : storage!.run(body, action);
}

export function openBody(wait: number): Body {
  storage ??= new (
    require('node:async_hooks') as typeof import('node:async_hooks')
  ).AsyncLocalStorage();
  const outer = unsettledBody();
  bodies++;
  return { wait, settled: false, outer };
}

export function settleBody(body: Body): void {
  body.settled = true;
  // Otherwise each round of a loop would keep all the earlier ones alive.
  body.outer = firstUnsettled(body.outer);
  addon.endBody(body.wait);
}

export function closeBody(body: Body): void {
  body.wait = 0;
  // Before Node 24, following a context slows down every promise of the process.
  if (--bodies === 0) storage!.disable();
}
