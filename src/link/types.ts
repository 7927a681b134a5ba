// Types as native code follows them (src/wire/plan.ts).

import { flexibleMemberOf, isFlexible, sizeOf, strideOf, unitOf } from '../ctype/layout';
import { foundPartsOf, linkedPartsOf, reached, writesBack } from '../ctype/parts';
import {
  holdsPointers,
  isFlat,
  isNullable,
  isPassedByAddress,
  lengthOf,
  shownMembers,
  unsupported,
} from '../ctype/queries';
import { codeOf, isSafeOnly, POINTER, type Scalar } from '../ctype/scalars';
import type { Output } from '../ctype/signature';
import type { CType, DeclaredOnly, Extent, Formula, Of, Ownership } from '../ctype/type';
import type { Declarer } from '../library/declarer';
import { comesAsCopy, comesAsValue } from '../marshal/decoders';
import type { Routine } from '../prototype/lifecycle';
import { describeCallback } from './callbacks';
import { classIdOf, describeField, describeHelper, describeRoutine } from './functions';
import type * as wire from '../wire/plan';

export function describeNumber(scalar: Scalar, mustBeSafe = false): wire.Type {
  return { kind: 'number', size: scalar.size, scalar: codeOf(scalar), mustBeSafe };
}

const OPERATIONS = { '+': 'sum', '-': 'difference', '*': 'product', '/': 'quotient' } as const;

export function describeFormula(formula: Formula): wire.Formula {
  switch (formula.kind) {
    case 'operation':
      return {
        kind: OPERATIONS[formula.operator],
        left: describeFormula(formula.left),
        right: describeFormula(formula.right),
      };
    case 'stored':
      return { ...formula, position: formula.position ?? 0, field: describeField(formula.field) };
    case 'element': {
      const { position, scalar, index } = formula;
      const field = describeField({ offset: (index ?? 0) * scalar.size, scalar });
      return { kind: 'element', position, field, stride: index === undefined ? scalar.size : 0 };
    }
    default:
      return formula;
  }
}

export function describeExtent(
  extent: Extent | undefined,
  declarer: Declarer,
): wire.Extent | undefined {
  if (extent === undefined) return undefined;
  const { constant, helpers = [], formula } = extent;
  return {
    constant,
    helpers: helpers.map((helper) => describeHelper(helper, declarer)),
    formula: formula && describeFormula(formula),
  };
}

function describeOwnership(ownership: Ownership | undefined): wire.Ownership {
  return ownership === 'owned' || ownership === 'static' ? ownership : 'borrowed';
}

const BYTE: wire.Type = { kind: 'number', size: 1, scalar: 'u8', mustBeSafe: false };

export function opaque(size: number): wire.Type & { kind: 'record' } {
  return { kind: 'record', size, layout: undefined, init: undefined };
}

/** Describes the types within one value. */
class Describer {
  readonly layouts: wire.Layout[] = [];
  readonly #indices = new Map<unknown, number>();

  constructor(
    readonly declarer: Declarer,
    /** Set for a value that comes out, whose structs native code follows. */
    readonly found?: readonly CType[],
    readonly isLent = false,
  ) {}

  /** `isRun` says that an array's length is left to the pointer to it. */
  type(type: CType, isRun = false): wire.Type {
    const { declarer } = this;
    const size = sizeOf(type);
    const part = Math.max(this.found?.indexOf(type) ?? 0, 0);
    const nullable = isNullable(type);
    switch (type.kind) {
      case 'number':
        return describeNumber(type.scalar, isSafeOnly(type.scalar) && type.cases === undefined);
      case 'text':
        return { kind: 'text', size: type.unit.size, isPadded: type.isPadded === true };
      case 'bytes':
        return { kind: 'run', size: 1, of: BYTE };
      case 'array': {
        const of = this.type(type.of);
        return isRun
          ? { kind: 'run', size: unitOf(type.of), of }
          : { kind: 'array', size, of, count: type.length!.constant };
      }
      case 'record':
        return {
          ...opaque(size),
          layout: this.found && holdsPointers(type) ? this.#layoutOf(type) : undefined,
        };
      case 'pointer': {
        const to = this.type(type.to, true);
        const length = describeExtent(lengthOf(type.to), declarer);
        const free = type.free && describeHelper(type.free, declarer);

        return {
          kind: 'pointer',
          size,
          to,
          nullable,
          length,
          free,
          writable: type.writable === true,
        };
      }
      case 'handle': {
        const { use } = type;
        const lent =
          type.ownership === 'lent' ||
          (this.isLent && describeOwnership(type.ownership) === 'borrowed');
        const { integer, byValue } = declarer.resolve(use);
        // An `out` one is filled in place.
        const isCopied = byValue !== undefined && use.stars === 0 && !use.mayAllocate;
        return {
          kind: 'handle',
          size: (integer ?? POINTER).size,
          valueSize: isCopied ? byValue.record.size : 0,
          belongsToCaller: isCopied && lent && use.saysBorrowed === true,
          isSiblingOfCaller: use.saysSibling === true,
          handleClass: classIdOf(type.use, declarer),
          nullable,
          ownership: describeOwnership(type.ownership),
          lent,
          // Many objects give the same function, and each may be the last to keep its code loaded.
          isDistinct: type.use.callable !== undefined && type.ownership === 'borrowed' && !lent,
          part,
        };
      }
      case 'view': {
        const { length, lasting = false } = type;
        if (this.found === undefined || this.isLent)
          return this.type({ ...type, kind: 'pointer', to: { kind: 'bytes', length } });
        return {
          kind: 'view',
          size,
          nullable,
          length: describeExtent(length, declarer),
          ownership: describeOwnership(type.ownership),
          lasting,
          part,
        };
      }
      case 'callback': {
        const outputs = type.callback.outputs.map((output) =>
          describeOutput(output, declarer, true),
        );
        return {
          kind: 'function',
          size,
          callback: describeCallback(type.callback, outputs, declarer),
        };
      }
      case 'userData':
        return { kind: 'userData', size, nullable, part };
      default:
        return unsupported(type satisfies Of<DeclaredOnly>);
    }
  }

  /** The type of what a word holds for this value. */
  value(type: CType): wire.Type {
    if (!isPassedByAddress(type)) return this.type(type);
    const isMeasured = this.found && (type.kind === 'text' || isFlexible(type));
    const length = isMeasured ? describeExtent(lengthOf(type), this.declarer) : undefined;
    return {
      kind: 'pointer',
      size: POINTER.size,
      to: this.type(type, isFlexible(type)),
      length,
      nullable: false,
      free: undefined,
      writable: false,
    };
  }

  #layoutOf(type: Of<'record'>): number {
    const { members, discriminant: tag, alignment } = type.record;
    let index = this.#indices.get(members);
    if (index !== undefined) return index;
    this.#indices.set(members, (index = this.#indices.size));
    const last = flexibleMemberOf(type);
    this.layouts[index] = {
      members: shownMembers(type.record)
        .filter((member) => member !== last && holdsPointers(member.type))
        .map(({ name, offset, type: inner }) => ({
          offset,
          type: this.type(inner),
          when: tag?.cases.get(name) ?? [],
        })),
      tag: tag && describeField(tag.field),
      flexible: last && {
        offset: last.offset,
        element: last.type.kind === 'array' ? this.type(last.type.of) : opaque(strideOf(last.type)),
        length: describeExtent(lengthOf(last.type), this.declarer)!,
        alignment,
      },
    };
    return index;
  }
}

export function describeArgument(
  type: CType,
  declarer: Declarer,
): Pick<wire.Parameter & { from: 'argument' }, 'type' | 'linked' | 'alignment' | 'counted'> {
  const describer = new Describer(declarer);
  const parts = linkedPartsOf(type)?.map((part) =>
    part.kind === 'record'
      ? {
          ...opaque(part.record.size),
          init: describeRoutine({ value: part.record.init as Routine, declarer }),
        }
      : describer.type(part),
  );
  return {
    type: describer.value(type),
    linked: parts && { parts, writesBack: writesBack(type) },
    alignment: isFlat(type)
      ? 1
      : Math.max(1, ...reached(type, 'record').map(({ record }) => record.alignment)),
    counted: 'counted' in type && type.counted === true,
  };
}

export function describeOutput(
  { source, type }: Output,
  declarer: Declarer,
  isLent = false,
): wire.Output {
  const isCopy = comesAsCopy(type);
  const describer = new Describer(declarer, isCopy ? foundPartsOf(type) : [], isLent && isCopy);
  const isOwned = (part: Of<'pointer' | 'handle'>) =>
    part !== type && (part.kind === 'handle' ? part.ownership === 'owned' : part.free);
  return {
    source,
    type: describer.value(type),
    inFrame: !comesAsValue(type),
    inside: isCopy
      ? { layouts: describer.layouts, hasOwned: reached(type, 'pointer', 'handle').some(isOwned) }
      : undefined,
  };
}
