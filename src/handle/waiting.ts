// How a handle that is being constructed comes by its cell.

import { haftError } from '../errors';
import { ClassInfo } from '../library/class-info';
import { Ending } from '../wire/frame';
import { endedCell, type Cell } from './cells';
import { debugging, noteMade } from './debug';

/** The cell that the next `super()` of a class takes, and its generation when it began to wait. */
export const waiting = {
  cell: undefined as Cell | undefined,
  Class: undefined as unknown,
  generation: 0,
  /** One that comes before that, since none of the user's code can run until it is taken. */
  next: undefined as Cell | undefined,
};

function takeWaitingCell(Class: object): Cell {
  if (waiting.Class !== Class)
    throw haftError('ERR_HAFT_TYPE', 'a handle class comes from lib.handle()');
  const cell = waiting.cell!;
  waiting.cell = waiting.Class = undefined;
  // The constructor may have closed it before `super()`, and the cell gone on to another record.
  return cell.generation === waiting.generation
    ? cell
    : endedCell(ClassInfo.of(Class)!, Ending.Closed);
}

/** Gives a new handle the cell that is waiting for it. */
export function takeCell(handle: object, Class: object): Cell {
  const cell = waiting.next ?? takeWaitingCell(Class);
  waiting.next = undefined;
  if (cell.index !== 0) cell.wrapper = handle;
  cell.typeId = 0;
  if (cell.info.firstUsed === undefined) cell.info.noteUse(Class);
  if (debugging) noteMade(handle, cell);
  return cell;
}
