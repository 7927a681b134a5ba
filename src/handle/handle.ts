// The root of all handle classes, and how an instance comes by its cell.

import { addon } from '../addon';
import { describeValue, haftError } from '../errors';
import { CellHolder, cellOf } from './cell-holder';
import { endedCell, endingOf, putSubject, type Cell } from './cells';
import { ClassInfo, isSize, type HandleConstructor } from '../library/class-info';
import { closeAndWait, closeCell, warn } from './closing';
import { debugging, noteMade } from './debug';
import { Ending } from '../wire/frame';

// Inside a `vm` context an older Node has neither symbol; these are the ones it gives the main realm.
export const DISPOSE: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for('nodejs.dispose');
export const ASYNC_DISPOSE: typeof Symbol.asyncDispose =
  Symbol.asyncDispose ?? Symbol.for('nodejs.asyncDispose');

const CLONE_GUARD = 'haft:handle';
const UNCLONEABLE = Symbol('a haft handle');
const ENDING_WORDS = {
  [Ending.None]: 'open',
  [Ending.Closed]: 'closed',
  [Ending.ParentClosed]: 'closed',
  [Ending.Consumed]: 'consumed',
  [Ending.Invalidated]: 'expired',
  [Ending.Returned]: 'expired',
  [Ending.OwnerClosed]: 'expired',
};

/** The cell that the next `super()` of this class adopts. */
let waitingCell: Cell | undefined;
let waitingClass: unknown;
let waitingGeneration = 0;

const guards = new WeakMap<object, (value: unknown) => boolean>();

/** Only for the handles whose tag has been read, so that no other pays for one. */
const serials = new WeakMap<object, number>();
let lastSerial = 0;

function ownCell(handle: unknown, member: string): Cell {
  const cell = cellOf(handle);
  if (cell !== undefined) return cell;
  throw haftError(
    'ERR_HAFT_TYPE',
    `${member}: 'this' must be a handle, got ${describeValue(handle)}`,
  );
}

export class Handle extends CellHolder {
  // Without an own property that cannot be cloned, structuredClone would quietly give {}.
  readonly 'haft:handle' = UNCLONEABLE;

  constructor() {
    if (!isAwaited(new.target))
      throw haftError('ERR_HAFT_TYPE', 'a handle class comes from lib.handle()');
    let cell = waitingCell!;
    // The constructor may have closed it before `super()`, and the cell gone on to another record.
    if (cell.generation !== waitingGeneration)
      cell = endedCell(ClassInfo.of(new.target)!, Ending.Closed);
    waitingCell = waitingClass = undefined;
    super(cell);
    if (cell.index !== 0) cell.wrapper = this;
    cell.typeId = 0;
    cell.info.noteUse(new.target);
    if (debugging) noteMade(this, cell);
  }

  /** Bound to its class, so that it can be passed to `filter`. */
  static get is(): (value: unknown) => boolean {
    let guard = guards.get(this);
    if (guard === undefined) {
      const info = ClassInfo.of(this)!;
      guard = (value) =>
        cellOf(value)?.info.isA(info) === true &&
        Object.prototype.isPrototypeOf.call(this.prototype, value as object);
      guards.set(this, guard);
    }
    return guard;
  }

  close(): void {
    closeCell(ownCell(this, 'close'));
  }

  get closed(): boolean {
    return endingOf(ownCell(this, 'closed')) !== Ending.None;
  }

  // A handle's state is in C, where no test of deep equality looks. They all compare tags, though.
  get [Symbol.toStringTag](): string | undefined {
    if (cellOf(this) === undefined) return undefined;
    if (!serials.has(this)) serials.set(this, ++lastSerial);
    return `Handle #${serials.get(this)}`;
  }

  /** With only a getter, a subclass could not assign a tag of its own. */
  set [Symbol.toStringTag](value: unknown) {
    Object.defineProperty(this, Symbol.toStringTag, { value, writable: true, configurable: true });
  }

  [DISPOSE](): void {
    ownCell(this, 'dispose');
    this.close();
  }

  async [ASYNC_DISPOSE](): Promise<void> {
    ownCell(this, 'asyncDispose');
    // A subclass may have more to do in `close`.
    if (this.close !== Handle.prototype.close) this.close();
    await closeAndWait(this);
  }

  [Symbol.for('nodejs.util.inspect.custom')](
    depth: number,
    options: object,
    inspect: (value: unknown, options: object) => string,
  ): unknown {
    const cell = cellOf(this);
    if (cell === undefined) return this;
    const head = `${this.constructor.name || cell.info.name} <${cell.info.cName}, ${ENDING_WORDS[endingOf(cell)]}>`;
    const own = Object.entries(this).filter(([key]) => key !== CLONE_GUARD);
    if (own.length === 0 || depth < 0) return head;
    // One level only: this copy is new each time, so a cycle through it would never be noticed.
    return `${head} ${inspect(Object.fromEntries(own), { ...options, depth: Math.min(depth ?? 1, 1) - 1 })}`;
  }
}

/** Whether a cell is waiting for an instance of this class. */
export function isAwaited(Class: unknown): boolean {
  return waitingClass === Class;
}

/** Runs `construct`, whose `super()` adopts the cell. If it fails, the cell is closed. */
export function adopt(
  cell: Cell,
  Class: unknown,
  construct: (Class: HandleConstructor) => object,
): object {
  const [outerCell, outerClass, outerGeneration] = [waitingCell, waitingClass, waitingGeneration];
  const { generation } = cell;
  waitingCell = cell;
  waitingClass = Class;
  waitingGeneration = generation;
  try {
    const handle = construct(Class as HandleConstructor);
    const adopted = waitingCell !== cell && cellOf(handle) !== undefined;
    if (!adopted || (cell.generation === generation && (cell.wrapper ?? handle) !== handle)) {
      throw haftError('ERR_HAFT_DECLARATION', 'it returned an object other than its own');
    }
    return handle;
  } catch (error) {
    if (cell.generation === generation) closeQuietly(cell);
    throw error;
  } finally {
    waitingCell = outerCell;
    waitingClass = outerClass;
    waitingGeneration = outerGeneration;
  }
}

/** Closes a cell while another error is on its way. */
export function closeQuietly(cell: Cell): void {
  try {
    closeCell(cell);
  } catch (error) {
    warn(error);
  }
}

/** Tells the collector what an owned handle holds. */
export function measureHandle(handle: object, info: ClassInfo): void {
  const { size } = info;
  if (endingOf(cellOf(handle)!) !== Ending.None) return;
  try {
    const measured = typeof size === 'function' ? size(handle) : size;
    const bytes = typeof measured === 'bigint' ? Number(measured) : measured;
    if (!isSize(bytes)) {
      const code = typeof bytes === 'number' ? 'ERR_HAFT_RANGE' : 'ERR_HAFT_TYPE';
      throw haftError(
        code,
        `${info.name}: size must give a number of bytes, got ${describeValue(measured)}`,
      );
    }
    putSubject(cellOf(handle)!);
    addon.setSize(bytes);
  } catch (error) {
    closeQuietly(cellOf(handle)!);
    throw error;
  }
}
