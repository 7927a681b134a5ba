// From a handle that native code has described to its cell.

import type { ClassUse, Of } from '../ctype/type';
import { setCell } from '../handle/cell-holder';
import { Cell, endedCell, knownCell, newCell, type Parents } from '../handle/cells';
import { ClassInfo, type HandleConstructor } from '../library/class-info';
import { Standing } from '../wire/frame';

/** One place at which handles arrive, such as a result, and what it has learnt of their classes. */
export class Port {
  readonly use: ClassUse;
  readonly isBorrowed: boolean;
  readonly isStatic: boolean;
  readonly isCallable: boolean;
  /** The class that the declaration names, and its entry in `types`, once they are needed. */
  named: ClassInfo | undefined = undefined;
  listed: HandleConstructor | undefined = undefined;
  /** Finding a class by its id goes through a weak reference. */
  lastClass: ClassInfo | undefined = undefined;

  constructor({ use, ownership }: Of<'handle'>) {
    this.use = use;
    this.isBorrowed = ownership === 'borrowed';
    this.isStatic = ownership === 'static';
    this.isCallable = use.callable !== undefined;
  }

  /** The cell for the four words of a slot. */
  cellFor(
    index: number,
    generation: number,
    id: number,
    standing: Standing,
    parents: Parents,
  ): Cell {
    const last = this.lastClass;
    const info =
      last !== undefined && last.id === id ? last : (this.lastClass = ClassInfo.withId(id));
    if (standing === Standing.New) return adoptNew(this, index, generation, info, parents);
    if (standing > Standing.New) return endedCell(info, standing as number);
    const cell = knownCell(index, generation);
    if (cell === undefined) return adoptNew(this, index, generation, info, parents);
    meetAgain(this, cell, standing, parents);
    return cell;
  }
}

/** With `ref`, a borrowed result has a reference of its own in place of parents. */
function standsAlone(port: Port, info: ClassInfo): boolean {
  return port.isBorrowed ? info.ref !== undefined && !info.closeNeedsContext : port.isStatic;
}

function adoptNew(
  port: Port,
  index: number,
  generation: number,
  info: ClassInfo,
  parents: Parents,
): Cell {
  const hasLender = port.isBorrowed && info.ref === undefined && parents instanceof Cell;
  const cell = newCell(index, generation, info, hasLender ? parents : undefined);
  if (parents !== undefined && cell.index !== 0 && !standsAlone(port, info)) cell.parents = parents;
  return cell;
}

function meetAgain(port: Port, cell: Cell, standing: Standing, parents: Parents): void {
  if (standing < Standing.Reopened && cell.wrapper !== undefined) {
    setCell(cell.wrapper, endedCell(cell.info, Standing.Reopened - standing));
    cell.wrapper = undefined;
  }
  // What is borrowed again has the parents that it had.
  if ((port.isBorrowed || port.isStatic) && !cell.info.ref && cell.parents !== undefined) return;
  if (standing !== Standing.Known || cell.wrapper === undefined)
    cell.parents = standsAlone(port, cell.info) ? undefined : parents;
}
