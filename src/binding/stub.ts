// The JavaScript function for a declared C function.
//
// For `int sqlite3_bind_int(sqlite3_stmt *, int, int)` it generates, in effect:
//
//   function (a0, a1) {
//     const cell = this.#cell;
//     ints[4] = cell.slot; ints[5] = cell.generation;
//     write1(a0); write2(a1);            // check, and store in the frame
//     ints[0] = id;
//     const returned = call();           // no arguments to fetch: see native/call/lane.cc
//     if (ints[1] !== 0) throw fail(returned, [this, a0, a1]);
//     return decode0(returned);
//   }
//
// Where code cannot be generated, and for calls that make handles, the same parts run in a loop.

import { addon } from '../addon';
import { callAsync } from './async';
import * as frame from './frame';
import { Header } from './frame';
import { generate, numbered } from './generate';
import type { Input, Site } from './site';

export type Stub = (this: unknown, ...values: unknown[]) => unknown;

const { call } = addon;
const sites = new WeakMap<object, Site>();

/** The site behind a declared function or method. */
export function siteOf(value: unknown): Site | undefined {
  return sites.get(value as object);
}

export function makeStub(site: Site): Stub {
  const simple = !site.plan.async && !site.delivery.needsParents;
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
    return site.decode(call(...site.encode(prepared)), prepared, parents, this);
  };
}

function generatedStub(site: Site): Stub | undefined {
  const { plan, inputs, delivery } = site;
  const valueOf = ({ from }: Input) => (from < 0 ? 'this' : `a${from}`);
  const prepare = (input: Input, i: number) =>
    input.prepare ? `${valueOf(input)} = prepare${i}(${valueOf(input)}, this);` : '';
  const write = (input: Input, i: number) => {
    const value = valueOf(input);
    const { role } = plan.parameters[input.position];
    if (role.kind !== 'handle' || role.nullable) return `const m${i} = write${i}(${value});`;
    const at = frame.slotAt(input.position) >> 2;
    return `let c${i}; try { c${i} = ${value}.#cell; } catch { write${i}(${value}); }
      ints[${at}] = c${i}.slot; ints[${at + 1}] = c${i}.generation;`;
  };
  const prepared = plan.parameters.map((_, position) => {
    const input = inputs.find((each) => each.position === position);
    return input === undefined ? 'null' : valueOf(input);
  });
  const results = delivery.places.map((place, i) => {
    const value = delivery.valueCount > 1 ? `returned[${place}]` : 'returned';
    return `decode${i}(${place < 0 ? '' : value})`;
  });

  const parts = {
    site,
    call,
    ints: frame.ints,
    ...numbered(
      'prepare',
      inputs.map((input) => input.prepare),
    ),
    ...numbered(
      'write',
      inputs.map((input) => input.write),
    ),
    ...numbered('decode', delivery.decoders),
  };
  return generate(
    parts,
    `let id = -1;
    return function (${plan.inputs.map((_, i) => `a${i}`).join()}) {
      if (id < 0) id = site.link();
      ${inputs.map(prepare).join('')}
      ${inputs.map(write).join('')}
      ints[${Header.Plan}] = id;
      const returned = call(${inputs.flatMap((input, i) => (input.passed ? `m${i}` : [])).join()});
      if (ints[${Header.Failed}] !== 0) throw site.failure(returned, [${prepared.join()}]);
      return ${results.length > 1 ? `[${results.join()}]` : (results[0] ?? 'undefined')};
    };`,
  );
}
