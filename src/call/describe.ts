// Translates checked declarations for native code (src/wire/plan.ts): names become addresses and ids.

import { addon } from '../addon';
import { checkStruct, sizeOf } from '../prototype/layout';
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
import type {
  IntegerField,
  MemberType,
  Output,
  Parameter,
  Plan,
  Shape,
  Verdict,
} from '../prototype/plan';
import { isSafeOnly, POINTER, type Scalar } from '../prototype/scalars';
import { isVoid, numberOf, pointeeOf, scalarOf } from '../prototype/types';
import type { ClassInfo, Inherited } from '../library/class-info';
import type { Declarer } from '../library/declarer';
import type * as abi from '../wire/abi';
import type * as wire from '../wire/plan';
import { effectsOf } from './effects';
import { comesAsValue } from '../marshal/decoders';
import { codeOf } from '../marshal/numbers';
import { relationsOf, requireContext } from './relations';
import { chunksOf } from '../marshal/struct-abi';

const forceLibffi = process.env.HAFT_FORCE_LIBFFI === '1';

/** By id, what messages call each callback that native code knows, and its parameters. */
export const callbackPlans: { label: string; names: readonly (string | undefined)[] }[] = [];

/** What a plan does in place of calling a function. */
export interface Access {
  readonly action: wire.Action;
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

function field({ offset, scalar }: IntegerField): wire.Field {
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

function numberType(scalar: Scalar, mustBeSafe = false): wire.Type {
  return { kind: 'number', size: scalar.size, scalar: codeOf(scalar), mustBeSafe };
}

function pointerTo(to: wire.Type, more?: Partial<wire.Type & { kind: 'pointer' }>): wire.Type {
  const plain = { nullable: false, length: undefined, free: undefined, writable: false };
  return { kind: 'pointer', size: POINTER.size, to, ...plain, ...more };
}

const TEXT: wire.Type = { kind: 'text', size: 1, isPadded: false };
const BYTE: wire.Type = { kind: 'number', size: 1, scalar: 'u8', mustBeSafe: false };
const runOf = (of: wire.Type): wire.Type => ({ kind: 'run', size: of.size, of });

/** Undefined if it holds no pointer to follow. */
function followed(type: MemberType): wire.Type | undefined {
  if (type.kind === 'string') return pointerTo(TEXT);
  if (type.kind === 'array') {
    const of = followed(type.element);
    return of && { kind: 'array', size: sizeOf(type), of, count: type.count };
  }
  if (type.kind !== 'struct') return undefined;
  const members = type.layout.members.flatMap(({ type: own, offset, ignored }) => {
    const inner = ignored ? undefined : followed(own);
    return inner ? [{ offset, type: inner }] : [];
  });
  return members.length > 0 ? { kind: 'record', size: type.layout.size, members } : undefined;
}

export class Describer {
  constructor(readonly declarer: Declarer) {}

  plan(plan: Plan, access: Access | undefined, constructs: boolean): wire.Plan {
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
    const effects = effectsOf(plan);
    if (hasChecks) effects.push('runsChecks');
    if (access) effects.push('accessesMemory');
    let valueCount = 0;
    return {
      effects,
      action: access?.action ?? 'call',
      offset: access?.offset ?? 0,
      scalar: access?.action === 'load' ? this.#passing(plan.result).scalar : 'void',
      lengthFields: access?.lengths?.map(field) ?? [],
      function: access ? undefined : this.#function(plan, plan.variadicFrom),
      parameters: parameters.map((parameter, index) => {
        const isPassed = /^(?:memory|callback|userData)$/.test(parameter.role.kind);
        return this.#parameter(parameter, relations[index] ?? 'none', isPassed ? valueCount++ : 0);
      }),
      valueCount,
      outputs: outputs.map((output) => this.#output(output)),
      message: plan.message && this.#output(plan.message),
      verdicts: this.#verdicts(
        plan.verdicts,
        plan.errno,
        [...parameters.map(({ type }) => pointeeOf(type)), plan.result],
        outputs,
      ),
      receiver,
      library: this.declarer.library.address,
      constructs,
    };
  }

  routine({ helper, verdict, errno, mayRefuse }: Routine): wire.Routine {
    const types = [...helper.parameters.map(({ type }) => type), helper.result];
    const [judged] = this.#verdicts(verdict ? [verdict] : [], errno, types, []);
    return { helper: this.helper(helper), verdict: judged, readsErrno: errno, mayRefuse };
  }

  helper(helper: Helper): wire.Helper {
    const { text } = helper;
    return {
      function: this.#function(helper),
      arguments: helper.parameters.map(({ value }): wire.HelperArgument => {
        switch (value.kind) {
          case 'constant':
            return { from: 'constant', constant: word(value.value, value.scalar) };
          case 'subject':
          case 'self':
            return { from: 'subject', indirect: value.indirect };
          case 'handle':
            return { from: 'handle', handleClass: this.#classId(value.use) };
          case 'buffer':
            return { from: 'buffer', size: value.size };
          default:
            return { from: 'parameter', position: value.index };
        }
      }),
      givesCode: text === undefined && helper.resultScalar?.kind === 'integer',
      text: typeof text === 'number' ? 'member' : (text ?? 'none'),
      textOffset: typeof text === 'number' ? text : 0,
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

  #passing(type: CType, source = { label: 'type', text: '' }): abi.Passing {
    if (isVoid(type)) return { scalar: 'void', chunks: [] };
    const { base } = type;
    if (base.kind === 'struct' && type.stars === 0)
      return { scalar: 'void', chunks: chunksOf(checkStruct(base, this.declarer.scope)) };
    const scalar = scalarOf(type) ?? this.#classOf(type, source)?.integer ?? POINTER;
    return { scalar: codeOf(scalar), chunks: [] };
  }

  #convention(
    {
      result,
      parameters,
      source,
    }: Pick<CFunction, 'result' | 'source'> & { parameters: readonly { type: CType }[] },
    variadicFrom?: number,
  ): abi.Convention {
    return {
      result: this.#passing(result, source),
      parameters: parameters.map(({ type }) => this.#passing(type, source)),
      variadicFrom,
      forceLibffi,
    };
  }

  #function(
    target: CFunction & { parameters: readonly { type: CType }[] },
    variadicFrom?: number,
  ): abi.Target {
    return {
      address: this.declarer.addressOf(target),
      viaPointer: target.viaPointer,
      convention: this.#convention(target, variadicFrom),
    };
  }

  #extent(extent: Extent | undefined): wire.Extent | undefined {
    if (extent === undefined) return undefined;
    return {
      constant: extent.constant,
      parameters: extent.parameters,
      helpers: extent.helpers.map((helper) => this.helper(helper)),
      field: extent.field && field(extent.field),
    };
  }

  #handle(use: ClassUse, nullable: boolean, ownership?: Output['ownership']): wire.Type {
    return {
      kind: 'handle',
      size: (this.declarer.resolve(use).integer ?? POINTER).size,
      handleClass: this.#classId(use),
      nullable,
      ownership: ownership === 'owned' || ownership === 'static' ? ownership : 'borrowed',
      lent: ownership === 'lent',
    };
  }

  #pointee(shape: Shape, ownership?: Output['ownership']): wire.Type {
    switch (shape.kind) {
      case 'text':
        return TEXT;
      case 'characters':
        return { kind: 'text', size: 1, isPadded: true };
      case 'wideText':
        return { kind: 'text', size: shape.scalar.size, isPadded: false };
      case 'pointee':
        return numberType(shape.scalar);
      case 'numbers':
        return runOf(numberType(shape.scalar));
      case 'texts':
        return runOf(pointerTo(TEXT, { nullable: shape.nullable }));
      case 'handles':
        return runOf(this.#handle(shape.use, shape.nullable, ownership));
      case 'struct':
      case 'structs':
      case 'member': {
        const { layout } = shape;
        const record = followed({ kind: 'struct', layout }) ?? {
          kind: 'record',
          size: layout.size,
          members: [],
        };
        return shape.kind === 'structs' ? runOf(record) : record;
      }
      default:
        return runOf(BYTE);
    }
  }

  #output(output: Output): wire.Output {
    return {
      source: output.source,
      type: this.#outputType(output),
      inFrame: !comesAsValue(output),
    };
  }

  #outputType({ shape, ownership, nullable, writable, ...output }: Output): wire.Type {
    const { size } = POINTER;
    const length = this.#extent(output.length);
    switch (shape.kind) {
      case 'number':
        return numberType(shape.scalar, isSafeOnly(shape.scalar) && !('cases' in shape));
      case 'handle':
        return this.#handle(shape.use, nullable, ownership);
      case 'userData':
        return { kind: 'userData', size, nullable };
      case 'view':
        return {
          kind: 'view',
          size,
          nullable,
          length,
          ownership: ownership === 'static' ? ownership : 'borrowed',
          lasting: shape.lasting === true,
        };
      default: {
        const free = output.free && this.helper(output.free);
        return pointerTo(this.#pointee(shape, ownership), { nullable, length, free, writable });
      }
    }
  }

  #parameter(
    { role, indirect, key }: Parameter,
    relation: wire.Relation,
    value: number,
  ): wire.Parameter {
    const isKey = key === true;
    const { size } = POINTER;
    const argument = (type: wire.Type): wire.Parameter => ({
      from: 'argument',
      type,
      indirect,
      isKey,
      keep: ('keep' in role && role.keep) || 'no',
      consume:
        'consume' in role && role.consume
          ? role.consume === 'always'
            ? 'always'
            : 'onSuccess'
          : 'no',
      invalidates: role.kind === 'handle' && role.invalidates,
      relation,
      counted: role.kind === 'memory' && role.counted,
      extent: role.kind === 'memory' ? this.#extent(role.minimum) : undefined,
      value,
    });
    switch (role.kind) {
      case 'number':
        return argument(numberType(role.scalar));
      case 'constant':
      case 'slot': {
        const constant = role.kind === 'slot' ? 0n : word(role.value, role.scalar);
        return { from: 'constant', type: numberType(role.scalar), constant, indirect, isKey };
      }
      case 'length':
        return {
          from: 'length',
          type: numberType(role.scalar),
          of: role.of,
          extent: this.#extent(role.divisor),
          indirect,
        };
      case 'handle':
        return argument(this.#handle(role.use, role.nullable));
      case 'handleSlot':
        return this.#handleSlot(role.use);
      case 'memory':
        return argument(pointerTo(this.#pointee(role.content), { writable: role.writable }));
      case 'allocation': {
        const type = { kind: 'record', size: role.elementSize, members: [] } as const;
        return { from: 'allocation', type, extent: this.#extent(role.count), becomesHandle: false };
      }
      case 'callback':
        return argument({ kind: 'function', size, callback: this.#callback(role.signature) });
      case 'userData':
        return argument({ kind: 'userData', size, nullable: role.nullable });
      default:
        return { from: role.kind };
    }
  }

  #handleSlot(use: ClassUse): wire.Parameter {
    const info = this.declarer.resolve(use);
    if (use.mayAllocate && info.allocate) {
      const type = { kind: 'record', size: info.fields!.layout.size, members: [] } as const;
      return { from: 'allocation', type, extent: undefined, becomesHandle: true };
    }
    // If C leaves it untouched, that must not read as a handle; 0 is a file descriptor.
    const constant = info.integer === undefined ? 0n : info.invalid;
    const type = numberType(info.integer ?? POINTER);
    return { from: 'constant', type, constant, indirect: true, isKey: false };
  }

  #callback(plan: CallbackPlan): wire.Callback {
    const names = plan.parameters.map(({ name }) => name);
    return {
      id: callbackPlans.push({ label: plan.source.label, names }) - 1,
      convention: this.#convention(plan),
      written: plan.parameters.flatMap(({ written }, position) =>
        written ? { position, scalar: codeOf(written.scalar) } : [],
      ),
      outputs: plan.outputs.map((output) => this.#output(output)),
      returnsValue: plan.returned !== undefined,
      reentrant: plan.reentrant,
      onError: word(plan.onError, scalarOf(plan.result) ?? POINTER) as bigint,
    };
  }

  /** `types` are those of the values at each position, the result's last. */
  #verdicts(
    verdicts: readonly Verdict[],
    errno: boolean,
    types: readonly CType[],
    outputs: readonly Output[],
  ): wire.Verdict[] {
    const about = (source: number, test: wire.Test): wire.Verdict => {
      const shape = outputs.find((output) => output.source === source)?.shape;
      const scalar = numberOf(types[source])?.scalar;
      return {
        source,
        test,
        scalar: scalar ? codeOf(scalar) : 'void',
        handleClass: shape?.kind === 'handle' ? this.#classId(shape.use) : undefined,
        ranges: [],
        predicate: undefined,
        message: [],
      };
    };
    const result = types.length - 1;
    const described = verdicts.map(({ source, test, message }): wire.Verdict => {
      const ofPointer = errno && source === result ? 'invalidOrMinusOne' : 'invalid';
      const ranges = 'ranges' in test ? test.ranges : [];
      return {
        ...about(source, test.kind === 'pointer' ? ofPointer : test.kind),
        ranges: ranges.map(([least, greatest]) => ({ least, distance: greatest - least })),
        predicate: 'predicate' in test ? this.helper(test.predicate) : undefined,
        message: message.map((step) => this.helper(step)),
      };
    });
    if (errno && !verdicts.some(({ source }) => source === result)) {
      const nullable = outputs.some((output) => output.source === result && output.nullable);
      const ofPointer = nullable ? 'invalidWithErrno' : 'invalidOrMinusOne';
      described.unshift(about(result, numberOf(types[result]) ? 'minusOne' : ofPointer));
    }
    return described;
  }
}
