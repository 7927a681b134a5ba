// Fills a queue with the C instances that stand together in an array.

import { cellOf, evaluateWithCells } from '../binding/cell-holder';
import { type Callee, calleeOf } from './callee';
import { forSites, SITES } from './inline-cache';
import { prototypeOf } from './lineage';
import type { Queue } from './queue';
import type { Entry } from './table';

/** The quick part: it takes handles of a few prototypes, for as long as those come. */
interface Shortcuts {
  take(queue: Queue, values: readonly unknown[], start: number, end: number): void;
  /** Holds `prototype` strongly. */
  add(site: number, prototype: object, callee: Callee): void;
}

let copies = 0;

/** As in inline-cache.ts, and for the same reason: each `.#cell` then sees one class. */
function source(): string {
  return `/* ${copies++} */ (prototypeOf) => {
    ${forSites((n) => `var prototype${n}, callee${n};`)}
    return {
      take(queue, values, start, end) {
        for (let i = start; i < end; i++) {
          const value = values[i];
          const prototype = prototypeOf(value);
          let callee, cell;
          try {
            ${forSites((n) => `if (prototype === prototype${n}) { callee = callee${n}; cell = value.#cell; } else`)}
            return;
          } catch {
            return;
          }
          if (!queue.addHandle(callee, value, cell.slot, cell.generation)) return;
        }
      },
      add(site, prototype, callee) {
        switch (site) {
          ${forSites((n) => `case ${n}: prototype${n} = prototype; callee${n} = callee; break;`)}
        }
      },
    };
  }`;
}

function makeShortcuts(): Shortcuts {
  try {
    return (evaluateWithCells(source()) as (helper: unknown) => Shortcuts)(prototypeOf);
  } catch {
    return { take() {}, add() {} }; // Code generation is forbidden.
  }
}

/** Knows one method's callees until an instance is added. */
export class Gatherer {
  readonly #callees = new WeakMap<object, Callee | null>();
  #shortcuts: Shortcuts | undefined;
  #sites = 0;

  /** @param entryFor gives nothing where a guard decides, since a guard has to run in its turn. */
  constructor(
    private readonly name: string,
    private readonly entryFor: (prototype: object) => Entry | undefined,
  ) {}

  /** What a value would be queued as, if anything. */
  calleeFor(value: unknown): Callee | null {
    const prototype = prototypeOf(value);
    const known = this.#callees.get(prototype);
    if (known !== undefined) return known;
    const entry = this.entryFor(prototype);
    const callee = entry === undefined ? null : calleeOf(entry.methods[this.name]);
    this.#callees.set(prototype, callee);
    if (callee?.takesHandle && entry!.keys[0].prototype === prototype && this.#sites < SITES) {
      (this.#shortcuts ??= makeShortcuts()).add(this.#sites++, prototype, callee);
    }
    return callee;
  }

  /** Queues the values from `start` on, up to `end` or the first that cannot be queued. */
  gather(queue: Queue, values: readonly unknown[], start: number, end: number): void {
    for (;;) {
      this.#shortcuts?.take(queue, values, start + queue.length, end);
      if (start + queue.length >= end) return;
      const value = values[start + queue.length];
      const callee = this.calleeFor(value);
      if (callee === null) return;
      const cell = callee.takesHandle ? cellOf(value) : undefined;
      const added = cell
        ? queue.addHandle(callee, value, cell.slot, cell.generation)
        : queue.add(callee, value);
      if (!added) return;
    }
  }
}
