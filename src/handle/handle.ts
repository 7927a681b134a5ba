// The root of all handle classes, and the constructing of one.

import { addon } from '../addon';
import { describeValue, haftError } from '../errors';
import { CellHolder, cellOf } from './cell-holder';
import { endingOf, putSubject, type Cell } from './cells';
import { ClassInfo, isSize, type HandleConstructor } from '../library/class-info';
import { closeAndWait, closeCell } from './closing';
import { warn } from '../warning';
import { waiting } from './waiting';
import { Ending } from '../wire/frame';

// Inside a `vm` context an older Node has neither symbol; these are the ones it gives the main realm.
export const DISPOSE: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for('nodejs.dispose');
export const ASYNC_DISPOSE: typeof Symbol.asyncDispose =
  Symbol.asyncDispose ?? Symbol.for('nodejs.asyncDispose');

const CLONE_GUARD = 'haft:handle';
const ENDING_WORDS = {
  [Ending.None]: 'open',
  [Ending.Closed]: 'closed',
  [Ending.ParentClosed]: 'closed',
  [Ending.Consumed]: 'consumed',
  [Ending.Invalidated]: 'expired',
  [Ending.Returned]: 'expired',
  [Ending.OwnerClosed]: 'expired',
};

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
  return waiting.Class === Class;
}

/** Runs `construct`, whose `super()` adopts the cell. If it fails, the cell is closed. */
export function adopt(
  cell: Cell,
  Class: unknown,
  construct: (Class: HandleConstructor) => object,
): object {
  const { cell: outerCell, Class: outerClass, generation: outerGeneration } = waiting;
  const { generation } = cell;
  waiting.cell = cell;
  waiting.Class = Class;
  waiting.generation = generation;
  try {
    const handle = construct(Class as HandleConstructor);
    const adopted = waiting.cell !== cell && cellOf(handle) !== undefined;
    if (!adopted || (cell.generation === generation && (cell.wrapper ?? handle) !== handle)) {
      throw haftError('ERR_HAFT_DECLARATION', 'it returned an object other than its own');
    }
    return handle;
  } catch (error) {
    if (cell.generation === generation) closeQuietly(cell);
    throw error;
  } finally {
    waiting.cell = outerCell;
    waiting.Class = outerClass;
    waiting.generation = outerGeneration;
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
