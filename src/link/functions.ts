// The C functions that native code calls: their addresses, their conventions, and what judges them.

import { addon } from '../addon';
import { declarationOfHelper } from '../audit/declarations';
import { auditing } from '../audit/start';
import { chunksOf, isForcedToMemory } from '../ctype/by-value';
import { contentOf, integerOf, isNullable, numberOf, scalarOf } from '../ctype/queries';
import { codeOf, POINTER, type Scalar } from '../ctype/scalars';
import type { CFunction, Constant, Helper, Signature, Source } from '../ctype/signature';
import type { ClassUse, CType, IntegerField } from '../ctype/type';
import type { ClassInfo, Inherited } from '../library/class-info';
import { jumpingLibraries, type Declarer } from '../library/declarer';
import type { Routine } from '../prototype/lifecycle';
import type { Plan } from '../prototype/plan';
import type * as abi from '../wire/abi';
import type * as wire from '../wire/plan';

const forceLibffi = process.env.HAFT_FORCE_LIBFFI === '1';

export function describeField({ offset, scalar, bits }: IntegerField): wire.Field {
  return { offset, scalar: codeOf(scalar), shift: bits?.offset ?? 0, width: bits?.width ?? 0 };
}

/** A constant as the bits of a word; a string stays one. */
export function describeConstant(value: Constant['value'], scalar: Scalar): wire.Constant {
  if (typeof value !== 'number') return value;
  const view = new DataView(new ArrayBuffer(8));
  if (scalar.size === 4) view.setFloat32(0, value, true);
  else view.setFloat64(0, value, true);
  return view.getBigUint64(0, true);
}

/** How a value of a declared type is passed. */
export function describePassing(type: CType, source: Source, declarer: Declarer): abi.Passing {
  if (type.kind === 'void') return { scalar: 'void', chunks: [], inMemory: false };
  if (type.kind === 'record')
    return { scalar: 'void', chunks: chunksOf(type), inMemory: isForcedToMemory(type) };
  let scalar = scalarOf(type);
  if (type.kind === 'class') {
    const { name } = type;
    const at = source.text.indexOf(name);
    const { integer, byValue } = declarer.resolve({
      source,
      at,
      name,
      stars: 0,
      place: 'argument',
    });
    if (byValue) return describePassing(byValue, source, declarer);
    scalar = integer;
  }
  return { scalar: codeOf(scalar ?? POINTER), chunks: [], inMemory: false };
}

export function describeConvention(
  { source, result, parameters, variadicFrom }: Signature & { readonly source: Source },
  declarer: Declarer,
): abi.Convention {
  return {
    result: describePassing(result, source, declarer),
    parameters: parameters.map(({ type }) => describePassing(type, source, declarer)),
    variadicFrom,
    forceLibffi,
  };
}

/** In place of an address: a number that is no function's, and differs for each slot of each table. */
function identityOf({ slot }: abi.Callee, { owner }: Declarer): bigint {
  return slot === undefined ? 1n : (1n << 63n) | (BigInt(owner!.root.id) << 32n) | BigInt(slot);
}

export function describeFunction(target: CFunction, declarer: Declarer): abi.Target {
  const { symbol, builtIn, endsInCallee } = target;
  const parameters = endsInCallee ? target.parameters.slice(0, -1) : target.parameters;
  const callee = endsInCallee
    ? { position: parameters.length, slot: undefined }
    : declarer.calleeOf(target);
  return {
    address: callee
      ? identityOf(callee, declarer)
      : builtIn
        ? addon.findBuiltIn(symbol)
        : declarer.library.require(target),
    // A table's member may be written as the pointer that it is, and has been read already.
    viaPointer: target.viaPointer === true && !callee && !declarer.library.originOf(symbol),
    callee,
    mayJump: !builtIn && jumpingLibraries.has(declarer.library.address),
    convention: describeConvention({ ...target, parameters }, declarer),
    thread: builtIn ? undefined : declarer.thread,
  };
}

export function describeHelper(helper: Helper, declarer: Declarer): wire.Helper {
  const { text } = helper;
  return {
    function: describeFunction(helper, declarer),
    declaration: auditing ? declarationOfHelper(helper) : undefined,
    arguments: helper.parameters.map(({ value }): wire.HelperArgument => {
      switch (value.kind) {
        case 'constant':
          return { from: 'constant', constant: describeConstant(value.value, value.scalar) };
        case 'subject':
          return { from: 'subject', indirect: value.indirect === true };
        case 'handle':
          return { from: 'handle', handleClass: classIdOf(value.use, declarer) };
        case 'buffer':
          return { from: 'buffer', size: value.size };
        default:
          return { from: 'parameter', position: value.position };
      }
    }),
    givesCode: text === undefined && integerOf(helper.result) !== undefined,
    text: typeof text === 'number' ? 'member' : (text ?? 'none'),
    textOffset: typeof text === 'number' ? text : 0,
    textSize: helper.textSize ?? 0,
    free: helper.free && describeHelper(helper.free, declarer),
  };
}

type Judged = Signature & Pick<Plan, 'verdicts' | 'errno' | 'outputs'>;

export function describeVerdicts(
  { parameters, result, verdicts, errno, outputs }: Judged,
  declarer: Declarer,
): wire.Verdict[] {
  const last = parameters.length;
  const outputAt = (source: number) => outputs.find((output) => output.source === source)?.type;
  const about = (source: number, test: wire.Test): wire.Verdict => {
    const output = outputAt(source);
    const number = numberOf(source === last ? result : contentOf(parameters[source].type));
    return {
      source,
      test,
      scalar: number ? codeOf(number.scalar) : 'void',
      handleClass: output?.kind === 'handle' ? classIdOf(output.use, declarer) : undefined,
      ranges: [],
      predicate: undefined,
      message: [],
      code: undefined,
      codeField: undefined,
      free: undefined,
    };
  };
  const described = verdicts.map(({ source, test, message, code, free }): wire.Verdict => {
    const ofPointer = errno && source === last ? 'invalidOrMinusOne' : 'invalid';
    const kind = test.kind === 'null' ? 'present' : test.kind;
    const ranges = 'ranges' in test ? test.ranges : [];
    return {
      ...about(source, kind === 'pointer' ? ofPointer : kind),
      ranges: ranges.map(([least, greatest]) => ({ least, distance: greatest - least })),
      predicate: 'predicate' in test ? describeHelper(test.predicate, declarer) : undefined,
      message: message.map((step) => describeHelper(step, declarer)),
      code: code && 'symbol' in code ? describeHelper(code, declarer) : undefined,
      codeField: code && 'offset' in code ? describeField(code) : undefined,
      free: free && describeHelper(free, declarer),
    };
  });
  if (errno && !verdicts.some(({ source }) => source === last)) {
    const output = outputAt(last);
    const ofPointer = output && isNullable(output) ? 'invalidWithErrno' : 'invalidOrMinusOne';
    const ofValue = result.kind === 'number' ? 'minusOne' : ofPointer;
    // An error object stays first.
    const at = described[0]?.test === 'present' ? 1 : 0;
    described.splice(at, 0, about(last, result.kind === 'void' ? 'errno' : ofValue));
  }
  return described;
}

export function describeRoutine({ value, declarer }: Inherited<Routine>): wire.Routine {
  const { helper, verdict, errno, mayRefuse, before = [] } = value;
  const judged = { ...helper, verdicts: verdict ? [verdict] : [], errno, outputs: [] };
  return {
    verdict: describeVerdicts(judged, declarer).at(0),
    helper: describeHelper(helper, declarer),
    readsErrno: errno,
    mayRefuse,
    before: before.map((step) => ({ ...step, helper: describeHelper(step.helper, declarer) })),
  };
}

/** Gives native code a class's routines, and those of every class that its handles may turn out to be. */
export function linkClass(info: ClassInfo): number {
  if (info.linked) return info.id;
  info.linked = true;
  try {
    const { close, ref, check, closeNeedsContext, discriminator } = info;
    const reader = discriminator?.value.reader;
    addon.defineRoutines(info.id, {
      close: close && describeRoutine(close),
      ref: ref && describeRoutine(ref),
      check: check && describeRoutine(check),
      closeNeedsContext,
      isCounted: info.isCounted,
      discriminator:
        reader && 'symbol' in reader ? describeHelper(reader, discriminator.declarer) : undefined,
      discriminatorField: reader && 'offset' in reader ? describeField(reader) : undefined,
    });
    info.reported.forEach(linkClass);
  } catch (error) {
    info.linked = false;
    throw error;
  }
  return info.id;
}

export function classIdOf(use: ClassUse, declarer: Declarer): number {
  return linkClass(declarer.resolve(use));
}
