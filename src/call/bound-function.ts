// A declared function, with what its stub is made of: an encoder for each argument, a native plan,
// and a delivery for the results. All of that is made on first use, so that declaring costs little.

import { addon } from '../addon';
import type { CType } from '../ctype/type';
import { cellOf } from '../handle/cell-holder';
import { joinParents, type Parents } from '../handle/cells';
import type { Declarer } from '../library/declarer';
import { describePlan } from '../link/plan';
import { encoder, goesAsValue, withFallback, type Encoder } from '../marshal/encoders';
import { argumentOf, keepOf, type Parameter, type Plan } from '../prototype/plan';
import { relationsOf } from '../prototype/relations';
import type { Failure } from '../wire/failure';
import { Header } from '../wire/frame';
import { ints } from '../wire/views';
import { callbackEncoder } from './callbacks';
import { Delivery } from './delivery';
import { callFailure, handleError, type Caller } from './failures';
import type { Maker } from './maker';

/** A parameter that JavaScript fills. */
export interface Input extends Encoder {
  readonly type: CType;
  readonly position: number;
  /** The index of its JavaScript argument; -1 for the receiver. */
  readonly from: number;
  /** Whether it has a place among the Node-API arguments. */
  readonly passed: boolean;
}

/** Whether C may keep something until exit, which is released then but not at a worker's end. */
function mayBeKept(parameter: Parameter): boolean {
  return (keepOf(parameter) ?? argumentOf(parameter)?.consume) !== undefined;
}

// Only when it matters, since the module is slow to load.
function tellWhetherMainThread(): void {
  const { isMainThread } = require('node:worker_threads') as typeof import('node:worker_threads');
  addon.setMainThread(isMainThread);
}

/** Frees the native plan of a function that has been collected. */
const plans = new FinalizationRegistry(addon.dropPlan);

export class BoundFunction implements Caller {
  /** The id of the native plan; -1 until `link`. */
  id = -1;
  readonly inputs: readonly Input[];
  readonly declarer: Declarer;
  readonly delivery: Delivery;
  /** Whether an argument has buffers inside it that C may write. */
  readonly writesBack: boolean;
  readonly #relations: ReturnType<typeof relationsOf>;

  constructor(
    readonly name: string,
    readonly plan: Plan,
    private readonly maker: Maker,
  ) {
    this.declarer = maker.declarer;
    this.inputs = plan.parameters.flatMap(({ role }, position) => {
      if (role.kind !== 'argument') return [];
      const { type } = role;
      const { prepare, write, inline, writeBack } = withFallback(
        this.#encoder(type, position),
        role.fallback,
      );
      const from = plan.inputs.indexOf(position);
      return [
        {
          prepare,
          write,
          inline,
          writeBack: role.keep ? undefined : writeBack,
          type,
          position,
          from,
          passed: goesAsValue(type),
        },
      ];
    });
    this.writesBack = this.inputs.some((input) => input.writeBack);
    this.delivery = new Delivery(plan.outputs, maker, () => this.label(), plan.constructs);
    this.#relations = relationsOf(plan);
  }

  /** Makes the native plan. It waits for the first call, when every class that it names exists. */
  link(): number {
    if (this.id >= 0) return this.id;
    if (this.plan.parameters.some(mayBeKept)) tellWhetherMainThread();
    this.id = addon.definePlan(describePlan(this.plan, this.declarer));
    plans.register(this, this.id);
    return this.id;
  }

  label(): string {
    const { owner } = this.declarer;
    if (owner === undefined || this.plan.endsInCallee || this.plan.access?.action === 'answer')
      return this.name;
    return this.plan.constructs ? `new ${owner.name}` : `${owner.name}.${this.name}`;
  }

  subjectOf(position: number): string {
    const { parameters, receiver, inputs, access } = this.plan;
    const name = parameters[position]?.name;
    const from = inputs.indexOf(position);
    let subject = name === undefined ? `C parameter ${position + 1}` : `'${name}'`;
    if (access?.action === 'answer')
      return `${this.name} is a callback whose result${inputs.length > 1 ? `, element ${from},` : ''}`;
    if (this.plan.endsInCallee && position === parameters.length - 1) subject = 'the function';
    else if (position === receiver) subject = "'this'";
    else if (access !== undefined) subject = 'its value';
    else if (position === parameters.length) subject = 'the result';
    else if (from >= 0) subject = `argument ${from + 1}${name === undefined ? '' : ` (${name})`}`;
    return `${this.label()}: ${subject}`;
  }

  /** Runs whatever of the user's code the arguments need, and gives them by parameter. */
  prepare(self: unknown, values: readonly unknown[]): unknown[] {
    // oxlint-disable-next-line unicorn/no-new-array -- growing it would cost more than filling it
    const prepared: unknown[] = new Array(this.plan.parameters.length);
    for (const { position, from, prepare } of this.inputs) {
      const value = from < 0 ? self : values[from];
      prepared[position] = prepare === undefined ? value : prepare(value, self);
    }
    return prepared;
  }

  /** Writes a call into the frame, and gives its Node-API arguments. */
  encode(prepared: readonly unknown[]): unknown[] {
    const id = this.link();
    const passed: unknown[] = [];
    for (const input of this.inputs) {
      const value = input.write(prepared[input.position]);
      if (input.passed) passed.push(value);
    }
    ints[Header.Plan] = id;
    return passed;
  }

  /** `parentsAmong` as source, given that of its argument. The cell of input `i` is `c${i}`. */
  parentsSource(prepared: string): string {
    const related = this.inputs.filter(({ position }) => this.#relations[position]);
    if (related.length === 0) return 'undefined';
    const [{ type, position }] = related;
    if (related.length > 1 || type.kind !== 'handle' || type.nullable)
      return `bound.parentsAmong(${prepared})`;
    const cell = `c${this.inputs.indexOf(related[0])}`;
    return this.#relations[position] === 'sibling' ? `${cell}.parents ?? ${cell}` : cell;
  }

  /** The cells that the results are to keep alive. Ask before the call, which may consume some. */
  parentsAmong(prepared: readonly unknown[]): Parents {
    if (!this.delivery.needsParents) return undefined;
    let parents: Parents;
    const relations = this.#relations;
    for (let position = 0; position < relations.length; position++) {
      const cell = relations[position] && cellOf(prepared[position]);
      if (cell === undefined) continue;
      const more = relations[position] === 'sibling' ? (cell.parents ?? cell) : cell;
      parents = joinParents(parents, more);
    }
    return parents;
  }

  /** The error for what a failed call returned. */
  failure(returned: unknown, prepared: readonly unknown[]): unknown {
    return callFailure(this, returned as Failure, prepared);
  }

  /** The result of a call that has just returned, or its error thrown. */
  decode(
    returned: unknown,
    prepared: readonly unknown[],
    parents: Parents,
    self: unknown,
  ): unknown {
    if (this.writesBack)
      for (const { position, writeBack } of this.inputs) writeBack?.(prepared[position]);
    if (ints[Header.Failed] !== 0) throw this.failure(returned, prepared);
    const { delivery } = this;
    if (!delivery.needsParents && delivery.items.length === 1)
      return delivery.items[0].decode!(returned);
    const results = delivery.deliver(
      delivery.valueCount > 1 ? (returned as unknown[]) : [returned],
      parents,
      self,
    );
    return results.length > 1 ? results : results[0];
  }

  #encoder(type: CType, position: number): Encoder {
    const subject = () => this.subjectOf(position);
    if (type.kind === 'callback') {
      const { keep, released } = argumentOf(this.plan.parameters[position])!;
      return callbackEncoder(
        type,
        position,
        this.maker,
        subject,
        keep !== undefined || released === true,
      );
    }
    const { declarer } = this;
    return encoder(type, position, subject, {
      consumes: argumentOf(this.plan.parameters[position])!.consume !== undefined,
      refuse: (value, { use, nullable }, about, isElement) =>
        handleError(about, declarer.resolve(use), value, nullable && !isElement),
      invokers: (inner, about) =>
        callbackEncoder(inner, position, this.maker, about, false).prepare!,
    });
  }
}
