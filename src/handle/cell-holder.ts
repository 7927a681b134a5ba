// The one private field of every handle, and the only ways to it.

import type { Cell } from './cells';
import { takeCell } from './waiting';

const UNCLONEABLE = Symbol('a haft handle');

/** The cell of a handle; undefined for any other value. */
export let cellOf: (value: unknown) => Cell | undefined;
/** Quicker, and throws a `TypeError` for any other value. */
export let cellOfHandle: (handle: unknown) => Cell;
export let setCell: (handle: object, cell: Cell) => void;

/**
 * Evaluates source that may say `.#cell`. Were every stub to call `cellOf`, that one place would see
 * all classes and turn slow; written into each stub, it sees one.
 */
export let evaluateWithCells: (source: string) => unknown;

/** It has all of a handle's fields and its only constructor, since each more is felt in making one. */
export class CellHolder {
  #cell: Cell;
  // Without an own property that cannot be cloned, structuredClone would quietly give {}.
  readonly 'haft:handle' = UNCLONEABLE;

  constructor() {
    this.#cell = takeCell(this, new.target);
  }

  static {
    cellOf = (value) =>
      typeof value === 'object' && value !== null && #cell in value ? value.#cell : undefined;
    cellOfHandle = (handle) => (handle as CellHolder).#cell;
    setCell = (handle, cell) => {
      (handle as CellHolder).#cell = cell;
    };
    // oxlint-disable-next-line no-eval -- only a direct eval sees a private name
    evaluateWithCells = (source) => eval(source);
  }
}
