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
// The source is made of fixed text and numbers: nothing of a declaration reaches it. Where code
// cannot be generated, and for calls that make handles, the same parts run in a loop.

import { addon } from '../addon';
import { callAsync } from './async';
import { evaluateWithCells } from './cell-holder';
import * as frame from './frame';
import { Header } from './frame';
import type { Input, Site } from './site';

export type Stub = (this: unknown, ...values: unknown[]) => unknown;

const { call } = addon;
const sites = new WeakMap<object, Site>();
let canGenerate = true;
let generated = 0;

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
  if (!canGenerate) return undefined;
  try {
    const factory = evaluateWithCells(sourceOf(site)) as (...parts: unknown[]) => Stub;
    return factory(site, call, frame.ints, site.inputs, site.delivery.decoders);
  } catch (error) {
    if ((error as Error).name !== 'EvalError') throw error;
    canGenerate = false;
    return undefined;
  }
}

function sourceOf({ plan, inputs, delivery }: Site): string {
  const valueOf = ({ from }: Input) => (from < 0 ? 'this' : `a${from}`);
  const lines = (line: (input: Input, i: number) => string) => inputs.map(line).join('\n');

  const write = (input: Input, i: number) => {
    const value = valueOf(input);
    const { role } = plan.parameters[input.position];
    if (role.kind !== 'handle' || role.nullable) return `const m${i} = write${i}(${value});`;
    const at = frame.slotAt(input.position) >> 2;
    return `let c${i}; try { c${i} = ${value}.#cell; } catch { write${i}(${value}); }
      ints[${at}] = c${i}.slot; ints[${at + 1}] = c${i}.generation;`;
  };
  const passed = inputs.flatMap((input, i) => (input.passed ? `m${i}` : []));
  const prepared = plan.parameters.map((_, position) => {
    const input = inputs.find((each) => each.position === position);
    return input === undefined ? 'null' : valueOf(input);
  });
  const results = delivery.places.map((place, i) => {
    return `decode${i}(${place < 0 ? '' : delivery.valueCount > 1 ? `returned[${place}]` : 'returned'})`;
  });

  // The serial number keeps V8 from sharing one compiled function, and its feedback, among stubs.
  return `/* ${generated++} */ (site, call, ints, inputs, decoders) => {
    ${lines((_, i) => `const { prepare: prepare${i}, write: write${i} } = inputs[${i}];`)}
    ${results.map((_, i) => `const decode${i} = decoders[${i}];`).join('\n')}
    let id = -1;
    return function (${plan.inputs.map((_, i) => `a${i}`).join()}) {
      if (id < 0) id = site.link();
      ${lines((input, i) => (input.prepare ? `${valueOf(input)} = prepare${i}(${valueOf(input)}, this);` : ''))}
      ${lines(write)}
      ints[${Header.Plan}] = id;
      const returned = call(${passed.join()});
      if (ints[${Header.Failed}] !== 0) throw site.failure(returned, [${prepared.join()}]);
      return ${results.length > 1 ? `[${results.join()}]` : (results[0] ?? 'undefined')};
    };
  }`;
}
