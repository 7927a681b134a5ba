// Types as native code follows them (src/wire/plan.ts).

import { sizeOf } from '../ctype/layout';
import { holdsPointers, isPassedByAddress, lengthOf, scalarOf } from '../ctype/queries';
import { shownMembers, unsupported } from '../ctype/queries';
import { codeOf, isSafeOnly, POINTER, type Scalar } from '../ctype/scalars';
import type { Callback, Output } from '../ctype/signature';
import type { CType, DeclaredOnly, Extent, Of, Ownership } from '../ctype/type';
import type { Declarer } from '../library/declarer';
import { comesAsValue } from '../marshal/decoders';
import type * as wire from '../wire/plan';
import { classIdOf, describeConstant, describeConvention } from './functions';
import { describeField, describeHelper } from './functions';

export function describeNumber(scalar: Scalar, mustBeSafe = false): wire.Type {
  return { kind: 'number', size: scalar.size, scalar: codeOf(scalar), mustBeSafe };
}

export function describeExtent(
  extent: Extent | undefined,
  declarer: Declarer,
): wire.Extent | undefined {
  if (extent === undefined) return undefined;
  const { constant, parameters = [], helpers = [], field } = extent;
  return {
    constant,
    parameters,
    helpers: helpers.map((helper) => describeHelper(helper, declarer)),
    field: field && describeField(field),
  };
}

function describeOwnership(ownership: Ownership | undefined): wire.Ownership {
  return ownership === 'owned' || ownership === 'static' ? ownership : 'borrowed';
}

function describeHandle({ use, nullable, ownership }: Of<'handle'>, declarer: Declarer): wire.Type {
  const { integer, byValue } = declarer.resolve(use);
  // An `out` one is filled in place.
  const isCopied = byValue !== undefined && use.stars === 0 && !use.mayAllocate;
  return {
    kind: 'handle',
    size: (integer ?? POINTER).size,
    handleClass: classIdOf(use, declarer),
    nullable: nullable === true,
    ownership: describeOwnership(ownership),
    lent: ownership === 'lent',
    valueSize: isCopied ? byValue.record.size : 0,
    belongsToCaller: isCopied && ownership === 'lent' && use.saysBorrowed === true,
  };
}

const BYTE: wire.Type = { kind: 'number', size: 1, scalar: 'u8', mustBeSafe: false };

/** `isRun` says that an array's length is left to the pointer to it. */
function describeType(type: CType, declarer: Declarer, isRun = false): wire.Type {
  const size = sizeOf(type);
  switch (type.kind) {
    case 'number':
      return describeNumber(type.scalar, isSafeOnly(type.scalar) && type.cases === undefined);
    case 'text':
      return { kind: 'text', size: type.unit.size, isPadded: type.isPadded === true };
    case 'bytes':
      return { kind: 'run', size: 1, of: BYTE };
    case 'array': {
      const of = describeType(type.of, declarer);
      if (isRun) return { kind: 'run', size: of.size, of };
      return { kind: 'array', size, of, count: type.length!.constant };
    }
    case 'record': {
      const members = shownMembers(type.record)
        .filter((member) => holdsPointers(member.type))
        .map((member) => ({ offset: member.offset, type: describeType(member.type, declarer) }));
      return { kind: 'record', size, members };
    }
    case 'pointer':
      return {
        kind: 'pointer',
        size,
        to: describeType(type.to, declarer, true),
        nullable: type.nullable === true,
        length: describeExtent(lengthOf(type.to), declarer),
        free: type.free && describeHelper(type.free, declarer),
        writable: type.writable === true,
      };
    case 'handle':
      return describeHandle(type, declarer);
    case 'view':
      return {
        kind: 'view',
        size,
        nullable: type.nullable === true,
        length: describeExtent(type.length, declarer),
        ownership: describeOwnership(type.ownership),
        lasting: type.lasting === true,
      };
    case 'callback':
      return { kind: 'function', size, callback: describeCallback(type.callback, declarer) };
    case 'userData':
      return { kind: 'userData', size, nullable: type.nullable === true };
    default:
      return unsupported(type satisfies Of<DeclaredOnly>);
  }
}

/** The type of what a word holds for this value. */
export function describeValue(type: CType, declarer: Declarer): wire.Type {
  if (!isPassedByAddress(type)) return describeType(type, declarer);
  const length = type.kind === 'text' ? describeExtent(type.length, declarer) : undefined;
  const plain = { size: POINTER.size, nullable: false, free: undefined, writable: false };
  return { kind: 'pointer', to: describeType(type, declarer), length, ...plain };
}

export function describeOutput({ source, type }: Output, declarer: Declarer): wire.Output {
  return { source, type: describeValue(type, declarer), inFrame: !comesAsValue(type) };
}

/** By id, what messages call each callback that native code knows, and its parameters. */
export const callbackNames: { label: string; names: readonly (string | undefined)[] }[] = [];

function describeCallback(callback: Callback, declarer: Declarer): wire.Callback {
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
