// Translates checked declarations for native code (native/plan/reader.cc): names become addresses and
// ids, and types become sizes.

import { addon } from '../addon';
import { checkStruct, stringOffsets } from '../prototype/layout';
import type { Routine } from '../prototype/lifecycle';
import type {
  CallbackPlan,
  CFunction,
  ClassUse,
  Constant,
  CType,
  Extent,
  Helper,
} from '../prototype/plan';
import type { IntegerField, Output, Parameter, Plan, Shape, Verdict } from '../prototype/plan';
import { isSafeOnly, POINTER, type Scalar } from '../prototype/scalars';
import { isVoid, numberOf, pointeeOf, scalarOf } from '../prototype/types';
import type { ClassInfo, Inherited } from './class-info';
import type { Declarer } from './declarer';
import { comesInArena } from './decoders';
import { codeOf } from './numbers';
import { relationsOf, requireContext } from './relations';
import { chunksOf } from './struct-abi';

const forceLibffi = process.env.HAFT_FORCE_LIBFFI === '1';

/** By id, what messages call each callback that native code knows, and its parameters. */
export const callbackPlans: { label: string; names: readonly (string | undefined)[] }[] = [];

/** What a plan does in place of calling a function. */
export interface Access {
  readonly action: 'load' | 'address' | 'store' | 'getBuffer' | 'setBuffer';
  readonly offset: number;
  readonly lengths?: readonly IntegerField[];
}

/** Gives native code a class's routines, and those of every class that its handles may turn out to be. */
export function linkClass(info: ClassInfo): number {
  if (info.linked) return info.id;
  info.linked = true;
  try {
    const routine = (inherited: Inherited<Routine> | undefined) =>
      inherited && new Describer(inherited.declarer).routine(inherited.value);
    const reader = info.discriminator?.value.reader;
    addon.defineRoutines(info.id, {
      close: routine(info.close),
      ref: routine(info.ref),
      check: routine(info.check),
      closeNeedsContext: info.closeNeedsContext,
      discriminator:
        reader && 'symbol' in reader
          ? new Describer(info.discriminator!.declarer).helper(reader)
          : undefined,
      discriminatorField: reader && 'offset' in reader ? field(reader) : undefined,
    });
    info.reported.forEach(linkClass);
  } catch (error) {
    info.linked = false;
    throw error;
  }
  return info.id;
}

function field({ offset, scalar }: IntegerField) {
  return { offset, scalar: codeOf(scalar) };
}

/** A constant as the bits of a word; a string stays one. */
function word(value: Constant, scalar: Scalar): bigint | string {
  if (typeof value !== 'number') return value;
  const view = new DataView(new ArrayBuffer(8));
  if (scalar.size === 4) view.setFloat32(0, value, true);
  else view.setFloat64(0, value, true);
  return view.getBigUint64(0, true);
}

export class Describer {
  constructor(readonly declarer: Declarer) {}

  plan(plan: Plan, access: Access | undefined, constructs: boolean): object {
    const { parameters, outputs, receiver } = plan;
    const relations = relationsOf(plan);
    let hasChecks =
      access === undefined && receiver !== undefined && this.declarer.owner?.check !== undefined;
    for (const { shape, ownership } of outputs) {
      if (!('use' in shape) || ownership !== 'owned') continue;
      const info = this.declarer.resolve(shape.use);
      hasChecks ||= info.check !== undefined;
      requireContext(info, shape.use, relations);
    }
    return {
      action: access?.action,
      offset: access?.offset,
      resultScalar: access?.action === 'load' ? this.#type(plan.result) : undefined,
      lengthFields: access?.lengths?.map(field),
      function: access ? undefined : this.#function(plan, plan.variadicFrom),
      parameters: parameters.map((parameter, index) => ({
        ...this.#parameter(parameter),
        relation: relations[index],
        key: parameter.key === true,
      })),
      outputs: outputs.map((output) => ({ ...this.#output(output), distinct: constructs })),
      message: plan.message && this.#output(plan.message),
      verdicts: this.#verdicts(
        plan.verdicts,
        plan.errno,
        [...parameters.map(({ type }) => pointeeOf(type)), plan.result],
        outputs,
      ),
      receiver,
      library: this.declarer.library.address,
      errno: plan.errno,
      hasChecks,
      async: plan.async,
      reentrant: plan.reentrant,
      threadsafe: plan.threadsafe,
    };
  }

  routine({ helper, verdict, errno, mayRefuse }: Routine): object {
    const types = [...helper.parameters.map(({ type }) => type), helper.result];
    const [judged] = this.#verdicts(verdict ? [verdict] : [], errno, types, []);
    return { helper: this.helper(helper), verdict: judged, errno, mayRefuse };
  }

  helper(helper: Helper): object {
    const { text } = helper;
    return {
      function: this.#function(helper),
      arguments: helper.parameters.map(({ value }) => {
        switch (value.kind) {
          case 'constant':
            return { source: 'constant', value: word(value.value, value.scalar) };
          case 'subject':
          case 'self':
            return { source: 'subject', indirect: value.indirect };
          case 'handle':
            return { source: 'handle', classId: this.#classId(value.use) };
          default:
            return {
              source: value.kind,
              value: BigInt(value.kind === 'buffer' ? value.size : value.index),
            };
        }
      }),
      givesCode: text === undefined && helper.resultScalar?.kind === 'integer',
      text: typeof text === 'number' ? 'member' : text,
      textOffset: typeof text === 'number' ? text : undefined,
      free: helper.free && this.helper(helper.free),
    };
  }

  #classId(use: ClassUse): number {
    return linkClass(this.declarer.resolve(use));
  }

  #classOf({ base, stars }: CType, at: CFunction['source']): ClassInfo | undefined {
    if (base.kind !== 'class' || stars > 0) return undefined;
    return this.declarer.resolve({
      source: at,
      at: at.text.indexOf(base.name),
      name: base.name,
      stars,
      mayAllocate: false,
      owned: false,
    });
  }

  #type(type: CType, source = { label: 'type', text: '' }): string | object {
    if (isVoid(type)) return 'void';
    const { base } = type;
    if (base.kind === 'struct' && type.stars === 0)
      return { chunks: chunksOf(checkStruct(base, this.declarer.scope)) };
    return codeOf(scalarOf(type) ?? this.#classOf(type, source)?.integer ?? POINTER);
  }

  #function(
    target: CFunction & { parameters: readonly { type: CType }[] },
    variadicFrom?: number,
  ): object {
    return {
      address: this.declarer.addressOf(target),
      viaPointer: target.viaPointer,
      result: this.#type(target.result, target.source),
      parameters: target.parameters.map(({ type }) => this.#type(type, target.source)),
      variadicFrom,
      forceLibffi,
    };
  }

  #extent(extent: Extent | undefined): object | undefined {
    if (extent === undefined) return undefined;
    return {
      ...extent,
      helpers: extent.helpers.map((helper) => this.helper(helper)),
      field: extent.field && field(extent.field),
    };
  }

  #content(shape: Shape): object | undefined {
    switch (shape.kind) {
      case 'text':
      case 'characters':
      case 'bytes':
        return { kind: shape.kind, elementSize: 1 };
      case 'view':
        return { kind: 'bytes', elementSize: 1 };
      case 'numbers':
      case 'wideText':
        return { kind: 'bytes', elementSize: shape.scalar.size };
      case 'texts':
        return {
          kind: 'texts',
          elementSize: POINTER.size,
          strings: [0],
          nullableElements: shape.nullable,
        };
      case 'handles': {
        const { size } = this.declarer.resolve(shape.use).integer ?? POINTER;
        return { kind: 'handles', elementSize: size, nullableElements: shape.nullable };
      }
      case 'struct':
      case 'structs':
      case 'member': {
        const { layout } = shape;
        const strings = stringOffsets({ kind: 'struct', layout });
        return {
          kind: shape.kind === 'structs' ? 'structs' : 'struct',
          elementSize: layout.size,
          strings,
        };
      }
      default:
        return undefined;
    }
  }

  #output(output: Output): object {
    const { shape, ownership } = output;
    const content = this.#content(shape);
    const number = shape.kind === 'number' || shape.kind === 'pointee' ? shape.scalar : undefined;
    return {
      shape: content !== undefined && shape.kind !== 'view' ? 'memory' : shape.kind,
      source: output.source,
      scalar: number && codeOf(number),
      mustBeSafe: number !== undefined && isSafeOnly(number) && !('cases' in shape),
      nullable: output.nullable,
      lent: ownership === 'lent',
      lasting: shape.kind === 'view' && shape.lasting === true,
      writable: output.writable,
      inArena: comesInArena(shape),
      ownership: ownership === 'owned' || ownership === 'static' ? ownership : 'borrowed',
      content,
      classId: 'use' in shape ? this.#classId(shape.use) : undefined,
      length: this.#extent(output.length),
      free: output.free && this.helper(output.free),
    };
  }

  #parameter({ role, indirect }: Parameter): object {
    switch (role.kind) {
      case 'number':
        return { role: 'number', scalar: codeOf(role.scalar), indirect };
      case 'constant':
        return {
          role: 'constant',
          scalar: codeOf(role.scalar),
          constant: word(role.value, role.scalar),
          indirect,
        };
      case 'slot':
        return { role: 'constant', scalar: codeOf(role.scalar), indirect };
      case 'length':
        return {
          role: 'length',
          scalar: codeOf(role.scalar),
          of: role.of,
          extent: this.#extent(role.divisor),
          indirect,
        };
      case 'handle':
        return {
          role: 'handle',
          classId: this.#classId(role.use),
          keep: role.keep,
          consume: role.consume,
          invalidates: role.invalidates,
        };
      case 'handleSlot':
        return this.#handleSlot(role.use);
      case 'memory': {
        const { content, writable, counted, keep, consume } = role;
        const classId = content.kind === 'handles' ? this.#classId(content.use) : undefined;
        return {
          role: 'memory',
          content: this.#content(content),
          classId,
          writable,
          counted,
          keep,
          consume,
          extent: this.#extent(role.minimum),
          indirect,
        };
      }
      case 'allocation':
        return {
          role: 'allocation',
          content: { kind: 'bytes', elementSize: role.elementSize },
          extent: this.#extent(role.count),
        };
      case 'callback':
        return { role: 'callback', signature: this.#signature(role.signature), keep: role.keep };
      case 'userData':
        return { role: 'userData', keep: role.keep };
      default:
        return { role: role.kind };
    }
  }

  #handleSlot(use: ClassUse): object {
    const info = this.declarer.resolve(use);
    if (use.mayAllocate && info.allocate) {
      const content = { kind: 'bytes', elementSize: info.fields!.layout.size };
      return { role: 'allocation', classId: info.id, content, extent: { constant: 1 } };
    }
    // If C leaves it untouched, that must not read as a handle; 0 is a file descriptor.
    const constant = info.integer === undefined ? 0n : info.invalid;
    return { role: 'constant', scalar: codeOf(info.integer ?? POINTER), constant, indirect: true };
  }

  #signature(plan: CallbackPlan): object {
    const { source, returned } = plan;
    return {
      id:
        callbackPlans.push({
          label: source.label,
          names: plan.parameters.map(({ name }) => name),
        }) - 1,
      result: this.#type(plan.result, source),
      parameters: plan.parameters.map(({ type }) => this.#type(type, source)),
      written: plan.parameters.flatMap(({ written }, offset) =>
        written ? field({ offset, scalar: written.scalar }) : [],
      ),
      outputs: plan.outputs.map((output) => this.#output(output)),
      returnsValue: returned !== undefined,
      forceLibffi,
      reentrant: plan.reentrant,
      onError: word(plan.onError, scalarOf(plan.result) ?? POINTER),
    };
  }

  /** `types` are those of the values at each position, the result's last. */
  #verdicts(
    verdicts: readonly Verdict[],
    errno: boolean,
    types: readonly CType[],
    outputs: readonly Output[],
  ): object[] {
    const about = (source: number) => {
      const shape = outputs.find((output) => output.source === source)?.shape;
      const scalar = numberOf(types[source])?.scalar;
      return {
        source,
        scalar: scalar && codeOf(scalar),
        classId: shape?.kind === 'handle' ? this.#classId(shape.use) : undefined,
      };
    };
    const result = types.length - 1;
    const described: object[] = verdicts.map(({ source, test, message }) => ({
      ...about(source),
      test:
        test.kind !== 'pointer'
          ? test.kind
          : errno && source === result
            ? 'invalidOrMinusOne'
            : 'invalid',
      ranges:
        'ranges' in test
          ? test.ranges.map(([least, greatest]) => ({ least, distance: greatest - least }))
          : undefined,
      predicate: 'predicate' in test ? this.helper(test.predicate) : undefined,
      message: message.map((step) => this.helper(step)),
    }));
    if (errno && !verdicts.some(({ source }) => source === result)) {
      const nullable = outputs.some((output) => output.source === result && output.nullable);
      const ofPointer = nullable ? 'invalidWithErrno' : 'invalidOrMinusOne';
      described.unshift({
        ...about(result),
        test: numberOf(types[result]) ? 'minusOne' : ofPointer,
      });
    }
    return described;
  }
}
