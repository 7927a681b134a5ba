// A method's `.each`: as a loop of calls, but C instances that stand together share a crossing.

import { calleeOf } from './callee';
import type { Definition, Implementation } from './definition';
import { Gatherer } from './gatherer';
import { prototypeOf } from './lineage';
import { argumentError, isIterable } from './messages';
import { Batch } from './batch';
import { tableOf } from './table';
import { BATCH_STEPS } from '../wire/frame';

/** A batch that no `.each` is using. One that starts inside a callback makes its own. */
let idleQueue: Batch | undefined;

/** Makes `.each` for the method `name`, whose single calls `call` makes. */
export function eachOf(definition: Definition, name: string, call: Implementation): Implementation {
  const table = tableOf(definition);
  let hasCallees = false;
  // With two parameters, one for each type of second argument.
  let gatherers = new WeakMap<object, Gatherer>();
  table.onChange((added) => {
    hasCallees ||= calleeOf(added.methods[name]) !== null;
    gatherers = new WeakMap();
  });

  const gathererFor = (rest: readonly unknown[]): Gatherer => {
    const second = definition.parameters === 2 ? prototypeOf(rest[0]) : undefined;
    let gatherer = gatherers.get(second ?? table);
    if (gatherer === undefined) {
      gatherer = new Gatherer(name, (first) => table.entryForAll(first, second));
      gatherers.set(second ?? table, gatherer);
    }
    return gatherer;
  };

  const inBatches = (
    batch: Batch,
    values: readonly unknown[],
    rest: readonly unknown[],
  ): unknown[] => {
    // oxlint-disable-next-line unicorn/no-new-array -- growing or filling one costs as much as a call
    const results = new Array<unknown>(values.length);
    let longest = BATCH_STEPS;
    let next = 0;
    while (next < values.length) {
      gathererFor(rest).gather(batch, values, next, Math.min(next + longest, values.length));
      const gathered = batch.length;
      let done = gathered > 1 ? batch.run(values, next, rest, results) : 0;
      if (gathered > 0) batch.clear();
      if (done === 0) results[next + done++] = call(values[next], ...rest);
      // Where callbacks keep cutting batches short, gathering long ones would be wasted.
      longest = Math.min(BATCH_STEPS, 2 * (done < gathered ? done : longest));
      next += done;
    }
    // A callback may have shortened the array.
    if (next < results.length) results.length = next;
    return results;
  };

  return (values, ...rest) => {
    if (!isIterable(values)) {
      throw argumentError(`${definition.name}.${name}.each`, 'an iterable', values);
    }
    // An iterator is not read ahead: its next value may end the life of the last.
    if (!hasCallees || !Array.isArray(values)) {
      const results = [];
      for (const value of values) results.push(call(value, ...rest));
      return results;
    }
    const batch = idleQueue ?? new Batch();
    idleQueue = undefined;
    try {
      return inBatches(batch, values, rest);
    } finally {
      batch.clear();
      idleQueue = batch;
    }
  };
}
