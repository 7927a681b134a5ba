// The JavaScript function for a declared C function.
//
// For `int sqlite3_bind_int(sqlite3_stmt *, int, int)` it generates, in effect:
//
//   function (a0, a1) {
//     const cell = this.#cell;
//     ints[4] = cell.index; ints[5] = cell.generation;
//     if (typeof a0 === 'number' && a0 >> 0 === a0) ints[10] = a0; else write1(a0);
//     if (typeof a1 === 'number' && a1 >> 0 === a1) ints[14] = a1; else write2(a1);
//     ints[0] = id;
//     const returned = call();           // no arguments to fetch; or a fast crossing, see gates.ts
//     if (ints[1]) recover(returned, this, a0, a1);
//     return ints[6];
//   }
//
// V8 inlines only so much bytecode into one caller, so all that is rare is left to other functions.
// Where code cannot be generated, and for rarer shapes of result, the same parts run in a loop.

import { addon } from '../addon';
import type { Declarer } from '../library/declarer';
import { generate, numbered } from '../marshal/generate';
import { argumentOf, type Plan } from '../prototype/plan';
import { Header, Reply } from '../wire/frame';
import { ints, slotAt } from '../wire/views';
import { callAsync } from './async';
import { BoundFunction, type Input } from './bound-function';
import { Delivery } from './delivery';
import { gateSource } from './gates';
import type { Stub } from './maker';

export type { Stub };

const { call, closeUndelivered } = addon;
const boundFunctions = new WeakMap<object, BoundFunction>();

/** The bound function behind a declared function or method. */
export function boundFunctionOf(value: unknown): BoundFunction | undefined {
  return boundFunctions.get(value as object);
}

export function makeStub(name: string, plan: Plan, declarer: Declarer): Stub {
  const bound = new BoundFunction(name, plan, {
    declarer,
    stub: (inner, its) => makeStub(inner, its, declarer),
  });
  const { needsParents, isOneHandle } = bound.delivery;
  const simple = !plan.async && !bound.writesBack && (!needsParents || isOneHandle);
  const stub = (simple ? generatedStub(bound) : undefined) ?? loopingStub(bound);
  const required =
    plan.inputs.findLastIndex(
      (at) => at < 0 || argumentOf(plan.parameters[at])!.fallback === undefined,
    ) + 1;
  Object.defineProperties(stub, { name: { value: name }, length: { value: required } });
  boundFunctions.set(stub, bound);
  return stub;
}

function loopingStub(bound: BoundFunction): Stub {
  if (bound.plan.async) {
    return function (...values) {
      return callAsync(bound, this, values);
    };
  }
  return function (...values) {
    const prepared = bound.prepare(this, values);
    const parents = bound.parentsAmong(prepared);
    const returned = call(...bound.encode(prepared));
    const hasHandles = bound.delivery.needsParents && ints[Header.Failed] === 0;
    const { taken } = Delivery;
    try {
      return bound.decode(returned, prepared, parents, this);
    } catch (error) {
      // The stack may have ended before the results had anything to free them.
      if (hasHandles && Delivery.taken === taken) closeUndelivered();
      throw error;
    }
  };
}

/** The plan's id, unless it names a class that is yet to be defined, or an absent symbol. */
function tryLink(bound: BoundFunction): number | undefined {
  try {
    return bound.link();
  } catch {
    // The call will try again, and throw this if it still holds.
    return undefined;
  }
}

function generatedStub(bound: BoundFunction): Stub | undefined {
  const { plan, inputs, delivery } = bound;
  const id = tryLink(bound);
  const valueOf = ({ from }: Input) => (from < 0 ? 'this' : `a${from}`);
  const prepare = (input: Input, i: number) =>
    input.prepare && input.from >= 0
      ? `${valueOf(input)} = prepare${i}(${valueOf(input)}, this);`
      : '';
  const write = (input: Input, i: number) => {
    const value = valueOf(input);
    const { type } = input;
    const [test, assignment] = input.inline?.(value) ?? [];
    if (test !== undefined) return `if (${test}) ${assignment}; else write${i}(${value});`;
    if (type.kind !== 'handle' || type.nullable) return `const m${i} = write${i}(${value});`;
    const at = slotAt(input.position) >> 2;
    return `let c${i}; try { c${i} = ${value}.#cell; } catch { write${i}(${value}); }
      ints[${at}] = c${i}.index; ints[${at + 1}] = c${i}.generation;`;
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

  const passed = inputs.flatMap((input, i) => (input.passed ? { input, name: `m${i}` } : []));
  const list = passed.map(({ name }) => name).join();
  const gate = id === undefined ? undefined : gateSource(id, passed);
  const enter = gate
    ? `let returned; if (ints[${Header.Bars}]) returned = call(${list}); else { ${gate.cross} }`
    : `let returned = call(${list});`;
  const given = [...inputs.map(valueOf), ...passed.map(({ name }) => name)];
  const recover = `function recover(returned, ${given.join().replace('this', 'self')}) {
      ${gate ? `if (ints[${Header.Failed}] !== ${Reply.Failed}) returned = resume(${list});` : ''}
      if (ints[${Header.Failed}]) throw bound.failure(returned, ${values.replace('this', 'self')});
      return returned;
    }`;

  const parts = {
    bound,
    delivery,
    call: id === undefined ? call : addon.entryOf(id),
    closeUndelivered,
    words: ints,
    port: delivery.items[0]?.handle,
    ...numbered(inputs, 'prepare', 'write'),
    ...delivery.parts,
    ...gate?.parts,
  };
  return generate(
    parts,
    `${recover}
    return function (${plan.inputs.map((_, i) => `a${i}`).join()}) {
      const ints = words${id === undefined ? ', id = bound.link()' : ''};
      ${inputs.map(prepare).join('')}
      ${inputs.map(write).join('')}
      ${delivery.isOneHandle ? `const parents = ${bound.parentsSource(values)};` : ''}
      ints[${Header.Plan}] = ${id ?? 'id'};
      ${enter}
      if (ints[${Header.Failed}]) returned = recover(returned, ${given.join()});
      ${delivery.isOneHandle ? delivery.sourceOfOneHandle : returnOutputs}
    };`,
  );
}
