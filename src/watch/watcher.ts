// `watchDescriptor()`; native/watch/watcher.h is the other half.

import { addon } from '../addon';
import { addressOf } from '../declare/interop';
import { describeValue, haftError, type HaftError } from '../errors';
import { cellOf } from '../handle/cell-holder';
import { endingOf, type Cell } from '../handle/cells';
import { onRetire } from '../handle/closing';
import { warn } from '../warning';
import { DISPOSE } from '../handle/handle';
import { Ending } from '../wire/frame';

const LABEL = 'watchDescriptor';
/** By their bits. The last cannot be asked for. */
const EVENTS = ['readable', 'writable', 'error'] as const;
const GONE = -1;
/** A Windows socket is as wide as a pointer, and has all bits set if it is invalid. */
const GREATEST = process.platform === 'win32' ? 2n ** 64n - 2n : 2n ** 31n - 1n;
/** Nothing announces that C has closed a descriptor, and its watcher would hold the process for ever. */
const SWEEP_MILLISECONDS = 1000;

type Listener = (ready: string[]) => unknown;

const namesOf = (bits: number): string[] => EVENTS.filter((_, place) => bits & (1 << place));

function bitsOf(events: unknown, subject: string): number {
  const wrong = (value: unknown) =>
    haftError(
      'ERR_HAFT_TYPE',
      `${subject} must be an array of 'readable' and 'writable', got ${describeValue(value)}`,
    );
  if (!Array.isArray(events)) throw wrong(events);
  let bits = 0;
  for (const event of events as unknown[]) {
    if (event !== 'readable' && event !== 'writable') throw wrong(event);
    bits |= 1 << EVENTS.indexOf(event);
  }
  return bits;
}

function numberOf(descriptor: unknown): bigint {
  const subject = `${LABEL}: the descriptor`;
  const isHandle = cellOf(descriptor)?.info.integer !== undefined;
  const value = isHandle ? addressOf(LABEL, descriptor, undefined) : descriptor;
  if (typeof value !== 'number' && typeof value !== 'bigint') {
    const expected = "an integer, or a handle of a class whose 'typedef' is one";
    throw haftError('ERR_HAFT_TYPE', `${subject} must be ${expected}, got ${describeValue(value)}`);
  }
  if ((typeof value === 'bigint' || Number.isInteger(value)) && value >= 0 && value <= GREATEST)
    return BigInt(value);
  const expected = `an integer from 0 to ${GREATEST}`;
  throw haftError('ERR_HAFT_RANGE', `${subject} must be ${expected}, got ${describeValue(value)}`);
}

function lacksPoll(): HaftError {
  const problem = "it needs libuv's event loop, which this run time does not give to addons";
  const instead = "declare poll() 'async', and wait in that";
  return haftError('ERR_HAFT_LIBRARY', `${LABEL}: ${problem}; ${instead}`);
}

/** The error for one of libuv's. */
function refusal(descriptor: bigint, error: number): HaftError {
  const { getSystemErrorMap } = require('node:util') as typeof import('node:util');
  const [name, text] = getSystemErrorMap().get(error) ?? ['', `error ${-error}`];
  const subject = `${LABEL}: descriptor ${descriptor}`;
  switch (name) {
    case 'ENOSYS':
      return lacksPoll();
    case 'EEXIST':
      return haftError('ERR_HAFT_BUSY', `${subject} belongs to Node; use the events of its stream`);
    case 'EBADF':
      return haftError('ERR_HAFT_CLOSED', `${subject} is not open`);
    case 'EPERM':
      return haftError('ERR_HAFT_TYPE', `${subject} is always ready, as a file or a folder is`);
    default:
      return haftError('ERR_HAFT_CALL', `${subject} cannot be watched: ${text}`, { errno: -error });
  }
}

/** By descriptor. It also keeps them, and their handles, from being collected. */
const watches = new Map<bigint, Watch>();
let sweeper: NodeJS.Timeout | undefined;

function sweep(): void {
  for (const watch of watches.values()) if (!watch.want(watch.bits)) watch.lose();
  if (watches.size > 0) return;
  clearInterval(sweeper);
  sweeper = undefined;
}

/** What the user's object stands for. */
class Watch {
  bits = 0;
  native: object | undefined;

  constructor(
    readonly descriptor: bigint,
    readonly cell: Cell | undefined,
    readonly listener: Listener,
  ) {
    const native = addon.openWatcher(descriptor, (ready) => this.#report(ready));
    if (typeof native === 'number') throw refusal(descriptor, native);
    this.native = native;
    watches.set(descriptor, this);
    if (cell !== undefined) onRetire.set(cell, () => this.close());
  }

  /** A handle may be closed long before its destructor can run. */
  get isOpen(): boolean {
    if (this.native !== undefined && this.cell && endingOf(this.cell) !== Ending.None) this.close();
    return this.native !== undefined;
  }

  /** False if the descriptor is gone. */
  want(bits: number): boolean {
    if (!this.isOpen || !addon.watchFor(this.native!, bits)) return false;
    this.bits = bits;
    return true;
  }

  close(): void {
    if (this.native === undefined) return;
    addon.closeWatcher(this.native);
    this.native = undefined;
    this.bits = 0;
    watches.delete(this.descriptor);
    if (this.cell !== undefined) onRetire.delete(this.cell);
  }

  /** Ends a watch that has outlived its descriptor, and whose listener will never hear of that. */
  lose(): void {
    if (!this.isOpen) return;
    this.close();
    const problem = `descriptor ${this.descriptor} was closed while it was watched`;
    warn(haftError('ERR_HAFT_CLOSED', `${LABEL}: ${problem}; close its watcher too`));
  }

  #report(ready: number): void {
    try {
      if (ready === GONE) this.lose();
      else if (this.isOpen) this.listener(namesOf(ready));
    } catch (error) {
      // It is uncaught, as a timer's would be.
      process.nextTick(() => {
        throw error;
      });
    }
  }
}

class DescriptorWatcher {
  readonly #watch: Watch;

  constructor(watch: Watch) {
    this.#watch = watch;
  }

  get events(): readonly string[] {
    return Object.freeze(namesOf(this.#watch.bits));
  }

  set events(events: unknown) {
    const watch = this.#watch;
    if (watch.want(bitsOf(events, 'DescriptorWatcher.events'))) return;
    const what = watch.isOpen ? `descriptor ${watch.descriptor}` : 'the watcher';
    watch.close();
    throw haftError('ERR_HAFT_CLOSED', `DescriptorWatcher.events: ${what} was closed`);
  }

  get closed(): boolean {
    return !this.#watch.isOpen;
  }

  close(): void {
    this.#watch.close();
  }

  ref(): this {
    if (this.#watch.isOpen) addon.refWatcher(this.#watch.native!, true);
    return this;
  }

  unref(): this {
    if (this.#watch.isOpen) addon.refWatcher(this.#watch.native!, false);
    return this;
  }

  [DISPOSE](): void {
    this.close();
  }
}

export function watchDescriptor(descriptor: unknown, events: unknown, listener: unknown): object {
  const bits = bitsOf(events, `${LABEL}: the events`);
  if (typeof listener !== 'function') {
    const got = describeValue(listener);
    throw haftError('ERR_HAFT_TYPE', `${LABEL}: the listener must be a function, got ${got}`);
  }
  // These two export libuv's names, but some of the functions end the process.
  if (process.versions.bun ?? process.versions.deno) throw lacksPoll();
  // Both of these run the program's async hooks, so they come before the descriptor is looked at.
  const { AsyncResource } = require('node:async_hooks') as typeof import('node:async_hooks');
  const context = new AsyncResource('haft.watch');
  sweeper ??= setInterval(sweep, SWEEP_MILLISECONDS).unref();

  const number = numberOf(descriptor);
  const earlier = watches.get(number);
  if (earlier?.want(earlier.bits)) {
    const problem = `descriptor ${number} has a watcher already; change its events, or close it`;
    throw haftError('ERR_HAFT_BUSY', `${LABEL}: ${problem}`);
  }
  // C has closed that one's descriptor, and the number means another file by now.
  earlier?.close();
  const watch = new Watch(number, cellOf(descriptor), (ready) =>
    context.runInAsyncScope(listener as Listener, watcher, ready),
  );
  const watcher: object = new DescriptorWatcher(watch);
  watch.want(bits);
  return watcher;
}
