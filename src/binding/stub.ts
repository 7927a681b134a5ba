// The JavaScript function for a declared C function.
//
// For `int sqlite3_bind_int(sqlite3_stmt *, int, int)` it generates, in effect:
//
//   function (a0, a1) {
//     const cell = this.#cell;
//     ints[4] = cell.slot; ints[5] = cell.generation;
//     if (typeof a0 === 'number' && a0 >> 0 === a0) ints[10] = a0; else write1(a0);
//     if (typeof a1 === 'number' && a1 >> 0 === a1) ints[14] = a1; else write2(a1);
//     ints[0] = id;
//     const returned = call();           // no arguments to fetch: see native/call/thunk.cc
//     if (ints[1] !== 0) throw fail(returned, [this, a0, a1]);
//     return ints[6];
//   }
//
// Where code cannot be generated, and for rarer shapes of result, the same parts run in a loop.

import { addon } from '../addon';
import { callAsync } from './async';
import { Delivery } from './delivery';
import { Header, ints, numberViews, slotAt } from './frame';
import { generate, numbered } from './generate';
import type { Input, Site } from './site';

export type Stub = (this: unknown, ...values: unknown[]) => unknown;

const { call, closeUndelivered } = addon;
const sites = new WeakMap<object, Site>();

/** The site behind a declared function or method. */
export function siteOf(value: unknown): Site | undefined {
  return sites.get(value as object);
}

export function makeStub(site: Site): Stub {
  const { needsParents, isOneHandle } = site.delivery;
  const simple = !site.plan.async && (!needsParents || isOneHandle);
  const stub = (simple ? generatedStub(site) : undefined) ?? loopingStub(site);
  Object.defineProperties(stub, {
    name: { value: site.name },
    length: { value: site.plan.inputs.length },
  });
  sites.set(stub, site);
  return stub;
}

function loopingStub(site: Site): Stub {
  if (site.plan.async) {
    return function (...values) {
      return callAsync(site, this, values);
    };
  }
  return function (...values) {
    const prepared = site.prepare(this, values);
    const parents = site.parentsAmong(prepared);
    const returned = call(...site.encode(prepared));
    const hasHandles = site.delivery.needsParents && ints[Header.Failed] === 0;
    const { taken } = Delivery;
    try {
      return site.decode(returned, prepared, parents, this);
    } catch (error) {
      // The stack may have ended before the results had anything to free them.
      if (hasHandles && Delivery.taken === taken) closeUndelivered();
      throw error;
    }
  };
}

/** The plan's id, unless it names a class that is yet to be defined, or an absent symbol. */
function tryLink(site: Site): number | undefined {
  try {
    return site.link();
  } catch {
    // The call will try again, and throw this if it still holds.
    return undefined;
  }
}

function generatedStub(site: Site): Stub | undefined {
  const { plan, inputs, delivery } = site;
  const id = tryLink(site);
  const valueOf = ({ from }: Input) => (from < 0 ? 'this' : `a${from}`);
  const prepare = (input: Input, i: number) =>
    input.prepare ? `${valueOf(input)} = prepare${i}(${valueOf(input)}, this);` : '';
  const write = (input: Input, i: number) => {
    const value = valueOf(input);
    const { role } = plan.parameters[input.position];
    const [test, assignment] = input.inline?.(value) ?? [];
    if (test !== undefined) return `if (${test}) ${assignment}; else write${i}(${value});`;
    if (role.kind !== 'handle' || role.nullable) return `const m${i} = write${i}(${value});`;
    const at = slotAt(input.position) >> 2;
    return `let c${i}; try { c${i} = ${value}.#cell; } catch { write${i}(${value}); }
      ints[${at}] = c${i}.slot; ints[${at + 1}] = c${i}.generation;`;
  };
  const prepared = plan.parameters.map((_, position) => {
    const input = inputs.find((each) => each.position === position);
    return input === undefined ? 'null' : valueOf(input);
  });
  const results = delivery.sources((place) =>
    delivery.valueCount > 1 ? `returned[${place}]` : 'returned',
  );

  const values = `[${prepared.join()}]`;
  const returnOutputs = `return ${results.length > 1 ? `[${results.join()}]` : (results[0] ?? 'undefined')};`;
  // The stack may end before the result has anything to free it; but the native call fitted here.
  const returnHandle = `let arrival;
    try { arrival = delivery.takeOne(parents); } catch (error) { closeUndelivered(); throw error; }
    return delivery.wrapOne(arrival, this);`;

  const parts = {
    site,
    delivery,
    call: id === undefined ? call : addon.entryOf(id),
    closeUndelivered,
    ...numberViews,
    ...numbered(
      'prepare',
      inputs.map((input) => input.prepare),
    ),
    ...numbered(
      'write',
      inputs.map((input) => input.write),
    ),
    ...delivery.parts,
  };
  return generate(
    parts,
    `return function (${plan.inputs.map((_, i) => `a${i}`).join()}) {
      const id = ${id ?? 'site.link()'};
      ${inputs.map(prepare).join('')}
      const parents = ${delivery.isOneHandle && site.hasParents ? `site.parentsAmong(${values})` : 'undefined'};
      ${inputs.map(write).join('')}
      ints[${Header.Plan}] = id;
      const returned = call(${inputs.flatMap((input, i) => (input.passed ? `m${i}` : [])).join()});
      if (ints[${Header.Failed}] !== 0) throw site.failure(returned, ${values});
      ${delivery.isOneHandle ? returnHandle : returnOutputs}
    };`,
  );
}
