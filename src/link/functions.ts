// C functions for native code: their addresses, and how they are called.

import { chunksOf } from '../ctype/by-value';
import { integerOf, scalarOf } from '../ctype/queries';
import { codeOf, POINTER, type Scalar } from '../ctype/scalars';
import type { Callback, CFunction, Constant, Helper, Signature, Source } from '../ctype/signature';
import type { CType } from '../ctype/type';
import type { Declarer } from '../library/declarer';
import type * as abi from '../wire/abi';
import type * as wire from '../wire/plan';
import { classIdOf } from './classes';
import { describeOutput } from './types';

const forceLibffi = process.env.HAFT_FORCE_LIBFFI === '1';

/** By id, what messages call each callback that native code knows, and its parameters. */
export const callbackNames: { label: string; names: readonly (string | undefined)[] }[] = [];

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
  if (type.kind === 'void') return { scalar: 'void', chunks: [] };
  if (type.kind === 'record') return { scalar: 'void', chunks: chunksOf(type) };
  let scalar = scalarOf(type);
  if (type.kind === 'class') {
    const { name } = type;
    scalar = declarer.resolve({ source, at: source.text.indexOf(name), name, stars: 0 }).integer;
  }
  return { scalar: codeOf(scalar ?? POINTER), chunks: [] };
}

function describeConvention(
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

export function describeFunction(target: CFunction, declarer: Declarer): abi.Target {
  return {
    address: declarer.addressOf(target),
    viaPointer: target.viaPointer === true,
    convention: describeConvention(target, declarer),
  };
}

export function describeHelper(helper: Helper, declarer: Declarer): wire.Helper {
  const { text } = helper;
  return {
    function: describeFunction(helper, declarer),
    arguments: helper.parameters.map(({ value }): wire.HelperArgument => {
      switch (value.kind) {
        case 'constant':
          return { from: 'constant', constant: describeConstant(value.value, value.scalar) };
        case 'subject':
        case 'self':
          return { from: 'subject', indirect: value.kind === 'self' && value.indirect };
        case 'handle':
          return { from: 'handle', handleClass: classIdOf(value.use, declarer) };
        case 'buffer':
          return { from: 'buffer', size: value.size };
        default:
          return { from: 'parameter', position: value.index };
      }
    }),
    givesCode: text === undefined && integerOf(helper.result) !== undefined,
    text: typeof text === 'number' ? 'member' : (text ?? 'none'),
    textOffset: typeof text === 'number' ? text : 0,
    free: helper.free && describeHelper(helper.free, declarer),
  };
}

export function describeCallback(callback: Callback, declarer: Declarer): wire.Callback {
  const { source, parameters, written, outputs, onError, result } = callback;
  return {
    id: callbackNames.push({ label: source.label, names: parameters.map(({ name }) => name) }) - 1,
    convention: describeConvention(callback, declarer),
    written: written.map(({ position, type }) => ({ position, scalar: codeOf(type.scalar) })),
    outputs: outputs.map((output) => describeOutput(output, declarer)),
    returnsValue: callback.returned !== undefined,
    reentrant: callback.reentrant,
    onError: describeConstant(onError, scalarOf(result) ?? POINTER) as bigint,
  };
}
