// The JavaScript half of a call on the thread pool.

import type { AsyncResource } from 'node:async_hooks';
import { addon } from '../addon';
import { lookAtWaitersSoon } from './closing';
import { foreignFrames } from './debug';
import { callbackPlans } from './describe';
import type { Failure } from './failures';
import { bytes, Header, ints, regionAt } from './frame';
import type { Site } from './site';

interface Pending {
  /** The caller's async context, in which its callbacks run. */
  readonly context: AsyncResource | undefined;
  settle(): void;
}

const { call, finish } = addon;

/** By ticket. Tickets are used again, so both sides can keep their calls in an array. */
const pending: (Pending | undefined)[] = [];
const spareTickets: number[] = [];
let asyncHooks: typeof import('node:async_hooks') | undefined;

// On its way out Node waits for the thread pool, so no pool thread may be waiting for JavaScript.
function releaseThreads(): void {
  if ((process as { _exiting?: boolean })._exiting !== false) addon.refuseVisits();
}

/** Gets ready for callbacks from the thread pool, and gives the context for them to run in. */
function expectCallbacks(): AsyncResource {
  if (process.listenerCount('exit', releaseThreads) === 0)
    process.prependListener('exit', releaseThreads);
  asyncHooks ??= require('node:async_hooks') as typeof import('node:async_hooks');
  return new asyncHooks.AsyncResource('haft');
}

export function callAsync(site: Site, self: unknown, values: readonly unknown[]): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const prepared = site.prepare(self, values);
    const parents = site.parentsAmong(prepared);
    site.link();
    const context = callbackPlans.length > 0 ? expectCallbacks() : undefined;
    // A stack costs as much as the rest of the call, so it is taken only where C can report failure.
    const { verdicts, errno, outputs } = site.plan;
    const mayFail =
      errno || verdicts.length > 0 || outputs.some(({ shape }) => shape.kind !== 'number');
    const origin = mayFail ? new Error() : undefined;

    const passed = site.encode(prepared);
    const ticket = (ints[Header.Ticket] = spareTickets.pop() ?? pending.push(undefined) - 1);
    // V8 calls native code directly only where it can count the arguments.
    const refusal = passed.length === 0 ? call() : call(...passed);
    if (ints[Header.Failed] !== 0) {
      spareTickets.push(ticket);
      throw site.failure(refusal, prepared);
    }

    const settle = () => {
      ints[Header.Ticket] = ticket;
      const returned = passed.length === 0 ? finish() : finish(...passed);
      const ours = ints[Header.Failed] !== 0 && (returned as Failure).thrown === undefined;
      try {
        resolve(site.decode(returned, prepared, parents, self));
      } catch (error) {
        if (ours && origin !== undefined)
          (error as Error).stack = `${String(error)}\n${foreignFrames(origin.stack)}`;
        reject(error);
      }
    };
    pending[ticket] = { context, settle };
  });
}

export function completed(ticket: number): void {
  pending[ticket]!.settle();
  lookAtWaitersSoon();
  // Last, since the steps above run the user's code, which may begin other calls.
  pending[ticket] = undefined;
  spareTickets.push(ticket);
}

/** Runs a callback of an async call in its caller's context. */
export function within(
  ticket: number,
  invoker: (...values: unknown[]) => void,
  ...values: unknown[]
): void {
  const { context } = pending[ticket]!;
  if (context === undefined) return invoker(...values);
  // Entering a context runs async hooks, which could call C and overwrite the callback's arguments.
  const slots = bytes.slice(0, regionAt(0));
  context.runInAsyncScope(() => {
    bytes.set(slots);
    invoker(...values);
    slots.set(bytes.subarray(0, slots.length));
  });
  bytes.set(slots);
}
