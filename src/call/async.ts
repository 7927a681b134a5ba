// The JavaScript half of a call on the thread pool.

import type { AsyncResource } from 'node:async_hooks';
import { addon } from '../addon';
import { foreignFrames } from '../handle/debug';
import { currentBody, inBody, type Body } from '../handle/waits';
import { callbackNames } from '../link/callbacks';
import type { Failure } from '../wire/failure';
import { Header } from '../wire/frame';
import { bytes, ints, regionAt } from '../wire/views';
import type { BoundFunction } from './bound-function';
import { releaseThreadsAtExit } from './exit';

interface Pending {
  /** The caller's async context, in which its callbacks run. */
  readonly context: AsyncResource | undefined;
  /** The `exclusive` that it is part of, and so are the constructors of its results. */
  readonly body: Body | undefined;
  readonly settle: () => void;
}

const { call, finish } = addon;

/** By ticket. Tickets are used again, so both sides can keep their calls in an array. */
const pending: (Pending | undefined)[] = [];
const spareTickets: number[] = [];
let asyncHooks: typeof import('node:async_hooks') | undefined;

/** The context for the callbacks of a call to run in. */
function callersContext(): AsyncResource {
  asyncHooks ??= require('node:async_hooks') as typeof import('node:async_hooks');
  return new asyncHooks.AsyncResource('haft');
}

/** Gives an error the stack of the call's origin, unless the program's hooks stand in the way. */
function relocate(error: Error, origin: Error): void {
  try {
    const frames = foreignFrames(origin);
    if (frames !== undefined) error.stack = `${String(error)}\n${frames}`;
  } catch {
    // It keeps the stack that it has.
  }
}

export function callAsync(
  bound: BoundFunction,
  self: unknown,
  values: readonly unknown[],
): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const prepared = bound.prepare(self, values);
    const parents = bound.parentsAmong(prepared);
    bound.link();
    const context = callbackNames.length > 0 ? callersContext() : undefined;
    releaseThreadsAtExit(context !== undefined);
    // A stack costs as much as the rest of the call, so it is taken only where C can report failure.
    const { verdicts, errno, outputs } = bound.plan;
    const mayFail =
      errno || verdicts.length > 0 || outputs.some(({ type }) => type.kind !== 'number');
    const origin = mayFail ? new Error() : undefined;

    const passed = bound.encode(prepared);
    const ticket = (ints[Header.Ticket] = spareTickets.pop() ?? pending.push(undefined) - 1);
    // V8 calls native code directly only where it can count the arguments.
    const refusal = passed.length === 0 ? call() : call(...passed);
    if (ints[Header.Failed] !== 0) {
      spareTickets.push(ticket);
      throw bound.failure(refusal, prepared);
    }

    const settle = () => {
      let failure: Failure | undefined;
      try {
        ints[Header.Ticket] = ticket;
        const returned = passed.length === 0 ? finish() : finish(...passed);
        if (ints[Header.Failed] !== 0) failure = returned as Failure;
        resolve(bound.decode(returned, prepared, parents, self));
      } catch (error) {
        const ours = failure !== undefined && failure.thrown === undefined;
        if (ours && origin !== undefined) relocate(error as Error, origin);
        reject(error);
      }
    };
    pending[ticket] = { context, body: currentBody(), settle };
  });
}

export function completed(ticket: number): void {
  const { body, settle } = pending[ticket]!;
  inBody(body, settle);
  // Last, since settling runs the user's code, which may begin other calls.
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
