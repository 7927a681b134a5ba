// Fills a batch with the C instances that stand together in an array.

import { cellOf } from '../handle/cell-holder';
import { type Callee, calleeOf } from './callee';
import { keyTypeId, prototypeOf } from './lineage';
import type { Batch } from './batch';
import type { Entry } from './table';

/** Knows one method's callees until an instance is added. */
export class Gatherer {
  readonly #byPrototype = new WeakMap<object, Callee | null>();
  /** Asking first whether a value is a handle doubles the cost, so it waits until one was not. */
  #meetsOthers = false;

  /** @param entryFor gives nothing where a guard decides, since a guard has to run in its turn. */
  constructor(
    private readonly name: string,
    private readonly entryFor: (prototype: object) => Entry | undefined,
  ) {}

  /** Queues the values from `start` on, up to `end` or the first that cannot be batched. */
  gather(batch: Batch, values: readonly unknown[], start: number, end: number): void {
    do {
      try {
        batch.addKnownHandles(values, start, end, this.#meetsOthers);
      } catch {
        this.#meetsOthers = true;
      }
    } while (start + batch.length < end && this.#takeOne(batch, values[start + batch.length]));
  }

  #takeOne(batch: Batch, value: unknown): boolean {
    const prototype = prototypeOf(value);
    const callee = this.#calleeFor(prototype);
    if (callee === null) return false;
    const cell = callee.takesHandle ? cellOf(value) : undefined;
    // A type id is quicker to come by than a prototype. Handles that are gone share a cell, in slot 0.
    if (cell !== undefined && cell.index !== 0) cell.typeId = keyTypeId(prototype) ?? 0;
    return batch.add(callee, value, cell);
  }

  #calleeFor(prototype: object): Callee | null {
    let callee = this.#byPrototype.get(prototype);
    if (callee === undefined) {
      const entry = this.entryFor(prototype);
      callee = entry === undefined ? null : calleeOf(entry.methods[this.name]);
      this.#byPrototype.set(prototype, callee);
    }
    return callee;
  }
}
