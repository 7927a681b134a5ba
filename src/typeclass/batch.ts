// A batch of calls that wait for one crossing; native/entry/batch.h has the same layout.
//
// Adding a step only notes it. The arguments are encoded just before the crossing, so that none of
// the user's code can come between the measuring of a buffer and its use.

import { cellOf, cellOfHandle } from '../handle/cell-holder';
import type { Cell } from '../handle/cells';
import { ints, slotAt } from '../wire/views';
import type { Input } from '../call/bound-function';
import { MAX_PARAMETERS } from '../wire/abi';
import type { Callee } from './callee';
import { native } from './native';
import { BATCH_PATTERNS, BATCH_STEPS } from '../wire/frame';

// Places and sizes, in 32-bit words.
const enum Field {
  PatternCount,
  StepCount,
  Done,
  Failed,
}
const SLOT = 4;
const FIRST_PATTERN = 4;
const PATTERN = 4 + MAX_PARAMETERS * SLOT;
const FIRST_STEP = FIRST_PATTERN + BATCH_PATTERNS * PATTERN;
const STEP = 2 + SLOT;

let batches = 0;

function copyWords(
  from: Int32Array,
  start: number,
  to: Int32Array,
  at: number,
  count: number,
): void {
  for (let i = 0; i < count; i++) to[at + i] = from[start + i];
}

/** A function's first step in a batch. */
interface Pattern {
  readonly callee: Callee;
  readonly step: number;
  readonly value: unknown;
  /** Its arguments, by parameter. */
  prepared: unknown[];
}

/** The loops that run for each value. To the optimizer a closure's array is a constant; a field's is not. */
function loopsOver(buffer: ArrayBuffer) {
  const words = new Int32Array(buffer);
  /** One more than the pattern of each type id that this batch has met. A later id is only slower. */
  const patternsByType = new Uint8Array(4096);
  // The mask changes nothing, but shows that no index can overflow or leave the array.
  const stepAt = (step: number) => FIRST_STEP + (step & (BATCH_STEPS - 1)) * STEP;
  return {
    patternsByType,

    addHandles(
      batch: Batch,
      values: readonly unknown[],
      start: number,
      end: number,
      read: (value: unknown) => Cell | undefined,
    ): void {
      let step = batch.length;
      try {
        for (; start + step < end; step++) {
          const cell = read(values[start + step]);
          const pattern = cell === undefined ? 0 : patternsByType[cell.typeId];
          if (!(pattern > 0)) return;
          const at = stepAt(step);
          words[at + 3] = cell!.generation;
          words[at + 2] = cell!.index;
          words[at] = pattern - 1;
        }
      } finally {
        batch.length = step;
      }
    },

    takeIntegers(results: unknown[], start: number, count: number): void {
      // The low half of the slot's bits.
      for (let step = 0; step < count; step++) results[start + step] = words[stepAt(step) + 4];
    },
  };
}

export class Batch {
  readonly buffer = new ArrayBuffer((FIRST_STEP + BATCH_STEPS * STEP) * 4);
  readonly words = new Int32Array(this.buffer);
  readonly #loops = loopsOver(this.buffer);
  length = 0;
  #batch = batches++;
  #patterns: Pattern[] = [];
  /** The steps whose values are not handles. */
  #unwritten: { readonly step: number; readonly input: Input; value: unknown }[] = [];
  #passed: unknown[] = [];
  #lastType = 0;

  /**
   * Adds steps for the values from `start + length` on, for as long as they are handles of a type
   * that this batch has met. Unless it `asks` first, a value that is no handle makes it throw.
   */
  addKnownHandles(values: readonly unknown[], start: number, end: number, asks: boolean): void {
    this.#loops.addHandles(this, values, start, end, asks ? cellOf : cellOfHandle);
  }

  /** Adds a step, with the value's cell if it is a handle. False if there is no room for its function. */
  add(callee: Callee, value: unknown, cell: Cell | undefined): boolean {
    if (callee.batch !== this.#batch && !this.#addPattern(callee, value)) return false;
    const step = this.length++;
    const at = FIRST_STEP + step * STEP;
    this.words[at] = callee.pattern;
    if (cell === undefined) {
      this.#unwritten.push({ step, input: callee.input, value });
    } else {
      this.words[at + 2] = cell.index;
      this.words[at + 3] = cell.generation;
      if (cell.typeId > 0) this.#loops.patternsByType[cell.typeId] = callee.pattern + 1;
      this.#lastType = Math.max(this.#lastType, cell.typeId);
    }
    return true;
  }

  /**
   * Runs the steps for `values` from `start` on, and stores the results in the same places.
   * Returns how many ran: it stops before a bad argument, and after a call in which JavaScript ran.
   */
  run(
    values: readonly unknown[],
    start: number,
    rest: readonly unknown[],
    results: unknown[],
  ): number {
    this.#prepare(rest);
    while (!this.#encode());
    const { words } = this;
    const patterns = this.#patterns;
    const returned: unknown[] = [];
    words[Field.StepCount] = this.length;
    const failure = native.runBatch(this.buffer, this.#passed, returned);
    const done = words[Field.Done];

    if (words[Field.Failed] !== 0) {
      const { callee, prepared } = patterns[words[FIRST_STEP + done * STEP]];
      throw callee.bound.failure(
        failure,
        prepared.with(callee.input.position, values[start + done]),
      );
    }
    if (patterns.every(({ callee }) => callee.givesInteger))
      this.#loops.takeIntegers(results, start, done);
    else
      for (let step = 0; step < done; step++)
        results[start + step] = this.#decode(step, returned[step]);
    return done;
  }

  /** Forgets the steps, and the values that they refer to. */
  clear(): void {
    this.length = 0;
    this.#batch = batches++;
    this.#loops.patternsByType.fill(0, 0, this.#lastType + 1);
    this.#lastType = 0;
    this.#patterns = [];
    this.#unwritten = [];
    this.#passed = [];
  }

  #addPattern(callee: Callee, value: unknown): boolean {
    if (this.#patterns.length === BATCH_PATTERNS) return false;
    callee.batch = this.#batch;
    callee.pattern = this.#patterns.push({ callee, step: this.length, value, prepared: [] }) - 1;
    return true;
  }

  /**
   * Does `action` for each item that is still in the batch. If it throws, the batch ends before
   * that item's step, which is left to a direct call, to throw the same error in its turn.
   */
  #attempt<Item extends { step: number }>(
    items: readonly Item[],
    action: (item: Item, index: number) => void,
  ): boolean {
    for (let i = 0; i < items.length && items[i].step < this.length; i++) {
      try {
        action(items[i], i);
      } catch {
        this.length = items[i].step;
        return false;
      }
    }
    return true;
  }

  /** Runs whatever of the user's code the arguments need. */
  #prepare(rest: readonly unknown[]): void {
    this.#attempt(this.#patterns, (pattern) => {
      const { bound } = pattern.callee;
      bound.link();
      pattern.prepared =
        bound.plan.receiver === undefined
          ? bound.prepare(undefined, [pattern.value, ...rest])
          : bound.prepare(pattern.value, rest);
    });
    this.#attempt(this.#unwritten, (item) => {
      if (item.input.prepare) item.value = item.input.prepare(item.value, undefined);
    });
  }

  /** False if the batch was cut short: wording an error can run the user's code, so begin again. */
  #encode(): boolean {
    const { words } = this;
    this.#passed = [];
    words[Field.PatternCount] = 0;
    return (
      this.#attempt(this.#patterns, (pattern, index) => this.#encodePattern(pattern, index)) &&
      this.#attempt(this.#unwritten, ({ step, input, value }) => {
        const at = FIRST_STEP + step * STEP;
        const passed = input.write(value);
        if (input.passed) words[at + 1] = this.#passed.push(passed) - 1;
        copyWords(ints, slotAt(input.position) >> 2, words, at + 2, SLOT);
      })
    );
  }

  #encodePattern({ callee: { bound, input }, prepared }: Pattern, index: number): void {
    const { words } = this;
    const at = FIRST_PATTERN + index * PATTERN;
    words[at] = bound.id;
    words[at + 1] = input.position;
    words[at + 2] = this.#passed.length;
    this.#passed.push(...bound.encode(prepared));
    copyWords(ints, slotAt(0) >> 2, words, at + 4, bound.plan.parameters.length * SLOT);
    words[Field.PatternCount] = index + 1;
  }

  #decode(step: number, returned: unknown): unknown {
    const at = FIRST_STEP + step * STEP;
    const decode = this.#patterns[this.words[at]].callee.bound.delivery.items.at(0)?.decode;
    if (decode === undefined) return undefined;
    copyWords(this.words, at + 2, ints, slotAt(0) >> 2, SLOT);
    return decode(returned);
  }
}
