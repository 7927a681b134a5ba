// A cell is the JavaScript side of a native record. It holds the capsule, whose finalizer tells the
// record that JavaScript let go, and it mirrors the record's edges, so that the collector keeps
// alive what C still needs and nothing else.

import { addon } from '../addon';
import type { ClassInfo } from '../library/class-info';
import { ints, slotAt } from '../wire/views';
import { Ending, Header } from '../wire/frame';

const { ending: askEnding, attach, cellAt, joinCohort } = addon;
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
  // Only declared: an initialiser is one more call, and a field that is ever `undefined` is no
  // longer known to V8 as a small integer.
  declare index: number;
  /** At index 0, which is for handles that are gone, this is the Ending. */
  declare generation: number;
  declare info: ClassInfo;
  declare wrapper: object | undefined;
  /** Its own; or the cells of its cohort, which share one (native/handle/cohorts.h). */
  declare capsule: object | undefined;
  declare parents: Parents;
  /** The id of the wrapper's class among typeclass keys, once `.each` has looked it up; or 0. */
  declare typeId: number;
  /** What C keeps for as long as this handle lives. Native code sets it, and fills it. */
  declare kept: unknown[] | undefined;

  constructor(index: number, generation: number, info: ClassInfo) {
    this.index = index;
    this.generation = generation;
    this.info = info;
    this.wrapper = undefined;
    this.capsule = undefined;
    this.parents = undefined;
    this.typeId = 0;
    this.kept = undefined;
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

/** Names a record to the native function that is called next, and leaves the slots alone. */
function putArriving(index: number, generation: number): void {
  ints[Header.Index] = index;
  ints[Header.Generation] = generation;
}

/** The indexes of the last borrowed cell to be made, and of its parent. */
const lastBorrowed = new Int32Array(2);

/** Seats a borrowed cell in a cohort, if it comes in a run with others. */
function seat(cell: Cell, { index: parent, capsule }: Cell): unknown[] | undefined {
  const isInRun =
    parent === lastBorrowed[0] || parent === lastBorrowed[1] || Array.isArray(capsule);
  lastBorrowed[0] = cell.index;
  lastBorrowed[1] = parent;
  if (!isInRun) return undefined;
  ints[Header.Parent] = parent;
  const cohort = joinCohort();
  if (cohort !== undefined) cohort[ints[Header.Answer]] = cell;
  return cohort;
}

function makeCell(index: number, generation: number, info: ClassInfo, lender?: Cell): Cell {
  const cell = new Cell(index, generation, info);
  putArriving(index, generation);
  cell.capsule = (lender && seat(cell, lender)) ?? attach(cell);
  return cell.capsule === undefined ? endedCell(info, Ending.Closed) : cell;
}

/** A cell for a record that has none. `lender` is its only parent, if it is borrowed. */
export function newCell(index: number, generation: number, info: ClassInfo, lender?: Cell): Cell {
  const cell = spares[index & (SPARES - 1)];
  if (cell === undefined || cell.index !== index) return makeCell(index, generation, info, lender);
  spares[index & (SPARES - 1)] = undefined;
  cell.generation = generation;
  cell.info = info;
  // The call that made the record has given it something to keep already.
  if (cell.kept !== undefined) {
    putArriving(index, generation);
    attach(cell);
  }
  return cell;
}

/** The cell that a record has, unless it has been collected. */
export function knownCell(index: number, generation: number): Cell | undefined {
  putArriving(index, generation);
  const found = cellAt();
  const cell: unknown = Array.isArray(found) ? found[ints[Header.Answer]] : found;
  return cell instanceof Cell && cell.generation === generation ? cell : undefined;
}

/** Empties the cell of a record that is gone. */
export function emptyCell(cell: Cell, reusable: boolean): void {
  cell.wrapper = cell.parents = cell.kept = undefined;
  cell.generation = -1;
  if (Array.isArray(cell.capsule)) cell.capsule = undefined;
  else if (reusable && !(anyExposed && exposedCells.has(cell.capsule!)))
    spares[cell.index & (SPARES - 1)] = cell;
}

/** The cells whose capsules other code has seen. Such a capsule keeps its handle alive. */
const exposedCells = new WeakMap<object, Cell>();
let anyExposed = false;

/** Gives a capsule that stands for this cell alone, for other code to have. */
export function exposeCapsule(cell: Cell): object {
  putSubject(cell);
  addon.disbandCohort();
  const capsule = cell.capsule!;
  anyExposed = true;
  exposedCells.set(capsule, cell);
  addon.expose(capsule);
  return capsule;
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
