import { loadAddon } from './load-addon';
import type { News, Purpose } from './wire/frame';
import type { Class, Plan, Routines } from './wire/plan';

/** An engine's ways into a gate. Those with values may do nothing, if one is not to their liking. */
export interface Doors {
  readonly cross: (gate: number) => void;
  readonly crossWithBuffers: (gate: number, first: unknown, second: unknown) => void;
  /** Undefined where Node-API reads a string as quickly. */
  readonly crossWithTexts: ((gate: number, first: string, second: string) => void) | undefined;
}

/** The native functions. Those without parameters take theirs from the frame, and answer in it. */
interface Addon {
  /** The file that it was loaded from. */
  readonly path: string;
  /** Shares the frame, and names the functions that native code tells things to. */
  connect(frame: ArrayBuffer, hooks: object, isDeno: boolean): void;
  setMainThread(isMain: boolean): void;
  /** Says that the exit has begun. From now on a callback from another thread gets `onError`. */
  beginExit(): void;
  /** Starts a thread for libraries that must stay on one. Gives its id, or why it cannot. */
  startThread(): number | string;
  /** Makes the typeclass part, anew on each read. */
  readonly typeclass: unknown;

  /** Runs the frame's plan. Its arguments are only what cannot travel in the frame. */
  call: (...values: unknown[]) => unknown;
  /** The same, after a fast crossing that did not reply `Done`. */
  resume: (...values: unknown[]) => unknown;
  /** Finishes the async call with the frame's ticket, given the same arguments again. */
  finish: (...values: unknown[]) => unknown;

  /**
   * `tell` gets the news of each wait. `askBody` gives the number of the running body, or 0; given 1,
   * it passes over those that have settled.
   */
  connectWaits(
    tell: (wait: number, news: News) => void,
    askBody: (unsettled: number) => number,
  ): void;
  /**
   * Queues a wait for handles, each given as its index and its generation. Gives its number; or 0 if
   * there is nothing to wait for; or, for a handle that is lent, -1 less its index.
   */
  addWait(purpose: Purpose, handles: Uint32Array): number;
  endBody(wait: number): void;

  /** A watcher that waits for nothing yet, or an error of libuv's. It must not be used once closed. */
  openWatcher(descriptor: bigint, listener: (ready: number) => void): object | number;
  /** False if the descriptor has been closed. */
  watchFor(watcher: object, events: number): boolean;
  refWatcher(watcher: object, keepsAlive: boolean): void;
  closeWatcher(watcher: object): void;

  /** Starts the audit if HAFT_AUDIT asks for it, and says whether. `stack` gives the JavaScript stack. */
  startAudit(stack: () => string): boolean;
  /** The library, or why it cannot be loaded. */
  openLibrary(path: string, global: boolean, lazy: boolean): bigint | string;
  /** 0n if there is none. */
  findSymbol(library: bigint, symbol: string): bigint;
  findBuiltIn(name: string): bigint;
  /** The address of a copy that lives for ever. */
  lastingText(text: string): bigint;
  /** Calls `run` unless it has been called for this C function, in any thread. */
  once(address: bigint, run: () => void): void;
  defineClass(description: Class): number;
  defineRoutines(classId: number, routines: Routines): void;
  addSubclass(classId: number, tag: bigint, subclassId: number): void;
  definePlan(description: Plan): number;
  dropPlan: (planId: number) => void;
  /** A function to use in place of `call` for this plan alone, which may be quicker. */
  entryOf(planId: number): Addon['call'];

  /** The address by which a fast crossing runs a plan; 0 if it cannot. */
  gateOf(planId: number): number;
  probeGate(): number;
  /** Undefined unless V8's fast calls are known to work here, and no other addon makes them unsafe. */
  openV8(): Doors | undefined;
  /** From now on every call takes Node-API. */
  barCrossing: () => void;

  // Of the handle that the frame's header names.
  /** Ties a cell to a record, and gives a new capsule; undefined if it has one, or the record is gone. */
  attach: (cell: object) => object | undefined;
  /** Seats a record in a cohort if it can: gives the cohort's cells, and answers with its place. */
  joinCohort: () => unknown[] | undefined;
  /** The cell last attached at an index, or its seat as `joinCohort` gives it, unless collected. */
  cellAt: () => unknown;

  /** Closes the handles that the last call made, because JavaScript failed to take them. */
  closeUndelivered: () => void;
  /** The cell of each open handle, or its class's id if the cell has been collected. */
  openHandles(): unknown[];

  // Of the handle in the frame's first slot.
  close: () => void;
  ending: () => void;
  disbandCohort(): void;
  setSize(bytes: number): void;
  setOrigin(origin: string): void;
  expose(capsule: object): void;
  retainsAny(): boolean;
  /** Makes it the owner of what a capsule holds; false if it has an owner. */
  takeDestructor(capsule: unknown, cName: string): boolean;
  /** The address in another addon's capsule, or the `haft_status` that says why there is none. */
  peekCapsule(capsule: unknown, cName: string): bigint | number;
}

export const addon = loadAddon() as Addon;
