// Sizes, alignments and offsets, as the C compiler has them.

import { POINTER } from './scalars';
import type { CRecord, CType, Member } from './type';

/** The bytes of one value. As in GNU C, `void` has one, so that it can be an element. */
export function sizeOf(type: CType): number {
  switch (type.kind) {
    case 'void':
      return 1;
    case 'number':
      return type.scalar.size;
    case 'class':
    case 'handle':
      return (type.scalar ?? POINTER).size;
    case 'record':
      return type.record.size;
    case 'array':
    case 'text':
    case 'bytes':
      return isFlexible(type) ? 0 : (type.length?.constant ?? 0) * strideOf(type);
    default:
      return POINTER.size;
  }
}

/** The bytes of one element of a run, or of a value that is no run. */
export function strideOf(type: CType): number {
  if (type.kind === 'array') return sizeOf(type.of);
  if (type.kind === 'text') return type.unit.size;
  return type.kind === 'bytes' ? 1 : sizeOf(type);
}

export function alignmentOf(type: CType): number {
  if (type.kind === 'record') return type.record.alignment;
  return type.kind === 'array' ? alignmentOf(type.of) : strideOf(type);
}

export function alignUp(offset: number, alignment: number): number {
  return Math.ceil(offset / alignment) * alignment;
}

/** Whether it is a member whose length other members give. */
export function isFlexible(type: CType): boolean {
  return (type.kind === 'array' || type.kind === 'text') && type.length?.formula !== undefined;
}

/** The last member of a struct, if that is flexible. */
export function flexibleMemberOf(type: CType): Member | undefined {
  const last = type.kind === 'record' ? type.record.members.at(-1) : undefined;
  return last && isFlexible(last.type) ? last : undefined;
}

/** What a run of these counts in. Flexible structs differ in size, so theirs counts bytes. */
export function unitOf(element: CType): number {
  return flexibleMemberOf(element) ? 1 : sizeOf(element);
}

/** What attributes or a pragma say of a struct, or of one member. */
export interface Packing {
  /** `true` is the attribute, and a number is `#pragma pack`. */
  readonly packed?: boolean | number | undefined;
  readonly aligned?: number | undefined;
}

export interface Unplaced extends Omit<Member, 'offset' | 'bits'>, Packing {
  /** Of a bit-field. */
  readonly width?: number | undefined;
  readonly isUnnamed?: boolean;
  /** The least offset that it may have. */
  readonly notBefore?: number;
}

const isMicrosoft = process.platform === 'win32';
const unnamedBitsAlign = process.arch === 'arm64' && process.platform === 'linux';

/** Gives members their places. It counts in bits. */
export function layOut(
  name: string,
  isUnion: boolean,
  unplaced: readonly Unplaced[],
  { packed, aligned = 1 }: Packing = {},
): CRecord {
  const most = typeof packed === 'number' ? packed : Infinity;
  let end = 0;
  let alignment = aligned;
  /** Microsoft's bit-fields share a unit only with neighbours of their own size. */
  let unit: { size: number; next: number } | undefined;

  const members = unplaced.map((member): Member => {
    const { type, width } = member;
    const [size, natural] = [sizeOf(type) * 8, alignmentOf(type)];
    const isPacked = packed === true || member.packed === true;
    let own = Math.min(Math.max(isPacked ? 1 : natural, member.aligned ?? 1), most);
    const from = isUnion ? 0 : Math.max(end, (member.notBefore ?? 0) * 8);
    let at = alignUp(from, own * 8);
    let extent = size;
    if (width !== undefined && isMicrosoft) {
      // Where Visual C++ and MinGW disagree, as in a union, this follows MinGW.
      if (isUnion || width === 0) extent = width;
      if (width === 0) {
        [at, own] = unit && !isUnion ? [at, Math.min(natural, most)] : [from, 1];
      } else if (!isUnion && unit?.size === size && unit.next + width <= end) {
        [at, extent] = [unit.next, end - unit.next];
      }
    } else if (width !== undefined) {
      extent = width;
      if (width === 0) own = natural;
      at = alignUp(from, width === 0 || member.aligned ? own * 8 : 1);
      const straddles = (at % (natural * 8)) + width > size;
      if (straddles && !isPacked && most === Infinity) at = alignUp(at, natural * 8);
      // Under a pragma, the attribute does not keep a bit-field's type from aligning the whole.
      if (most !== Infinity) own = Math.max(own, Math.min(natural, most));
      if (member.isUnnamed && !unnamedBitsAlign) own = 1;
    }
    unit = width ? { size, next: at + width } : undefined;
    end = Math.max(end, at + extent);
    alignment = Math.max(alignment, own);
    const bits = width === undefined ? undefined : { offset: at % 8, width };
    return { ...member, offset: Math.floor(at / 8), bits };
  });
  return { name, isUnion, size: alignUp(Math.ceil(end / 8), alignment), alignment, members };
}
