// A cell is the JavaScript side of a native record. It holds the capsule, whose finalizer tells the
// record that JavaScript let go, and it mirrors the record's edges, so that the collector keeps
// alive what C still needs and nothing else.

import { addon } from '../addon';
import type { ClassInfo } from '../library/class-info';
import { ints, slotAt } from '../wire/views';
import { Ending, Header } from '../wire/frame';

const { ending: askEnding } = addon;
const SUBJECT = slotAt(0) >> 2;

export const ENDING_SENTENCES: Readonly<Record<Ending, string>> = {
  [Ending.None]: 'is open',
  [Ending.Closed]: 'was closed',
  [Ending.ParentClosed]: 'was closed with its parent',
  [Ending.Consumed]: 'was consumed by C',
  [Ending.Invalidated]: 'has expired: the handle that it was borrowed from has moved on',
  [Ending.Returned]: 'has expired: it was only lent to a callback, which has returned',
  [Ending.OwnerClosed]: 'has expired: the handle that it was borrowed from was closed',
};

export type Parents = Cell | readonly Cell[] | undefined;

/** Each cell once, so that results made from results do not pile up their ancestry. */
export function joinParents(some: Parents, more: Parents): Parents {
  if (some === undefined || some === more) return more;
  return more === undefined ? some : [...new Set([some, more].flat())];
}

export class Cell {
  // Only declared: a field that is ever `undefined` is no longer known to V8 as a small integer.
  declare index: number;
  /** At index 0, which is for handles that are gone, this is the Ending. */
  declare generation: number;
  declare info: ClassInfo;
  wrapper: object | undefined = undefined;
  capsule: object | undefined = undefined;
  parents: Parents = undefined;
  /** The id of the wrapper's class among typeclass keys, once `.each` has looked it up; or 0. */
  typeId = 0;
  /** What C keeps for as long as this handle lives. Native code sets it, and fills it. */
  kept: unknown[] | undefined = undefined;

  constructor(index: number, generation: number, info: ClassInfo) {
    this.index = index;
    this.generation = generation;
    this.info = info;
  }
}

// Making a capsule costs more than all else in making a handle, and its finalizer waits for the event
// loop. So the cell of a closed handle is kept, for the next record at the same index.
const SPARES = 256;
const spares = Array.from<Cell | undefined>({ length: SPARES });

/** The cell that all handles of a class share once they are gone for one reason. */
export function endedCell(info: ClassInfo, ending: Ending): Cell {
  return (info.endedCells[ending] ??= new Cell(0, ending, info)) as Cell;
}

/** A cell for a record that has none. */
export function newCell(index: number, generation: number, info: ClassInfo): Cell {
  let cell = spares[index % SPARES];
  if (cell !== undefined && cell.index === index) {
    spares[index % SPARES] = undefined;
    cell.generation = generation;
    cell.info = info;
    // The call that made the record has given it something to keep already.
    if (cell.kept !== undefined) addon.attach(cell, index, generation);
    return cell;
  }
  cell = new Cell(index, generation, info);
  cell.capsule = addon.attach(cell, index, generation);
  return cell.capsule === undefined ? endedCell(info, Ending.Closed) : cell;
}

/** Empties the cell of a record that is gone. */
export function emptyCell(cell: Cell, reusable: boolean): void {
  cell.wrapper = cell.parents = cell.kept = undefined;
  cell.generation = -1;
  if (reusable && !(anyExposed && exposedCells.has(cell.capsule!)))
    spares[cell.index % SPARES] = cell;
}

/** The cells whose capsules other code has seen. Such a capsule keeps its handle alive. */
const exposedCells = new WeakMap<object, Cell>();
let anyExposed = false;

export function markExposed(cell: Cell): void {
  anyExposed = true;
  exposedCells.set(cell.capsule!, cell);
}

/** Names a cell to the native function that is called next. */
export function putSubject(cell: Cell): void {
  ints[SUBJECT] = cell.index;
  ints[SUBJECT + 1] = cell.generation;
}

export function endingOf(cell: Cell): Ending {
  if (cell.index === 0) return cell.generation;
  putSubject(cell);
  askEnding();
  return ints[Header.Answer];
}
