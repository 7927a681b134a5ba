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
    case 'record':
      return type.record.size;
    case 'array':
    case 'text':
    case 'bytes':
      return (type.length?.constant ?? 0) * strideOf(type);
    default:
      return POINTER.size;
  }
}

/** The bytes of one element of a run, or of a value that is no run. */
function strideOf(type: CType): number {
  if (type.kind === 'array') return sizeOf(type.of);
  if (type.kind === 'text') return type.unit.size;
  return type.kind === 'bytes' ? 1 : sizeOf(type);
}

export function alignmentOf(type: CType): number {
  if (type.kind === 'record') return type.record.alignment;
  return type.kind === 'array' ? alignmentOf(type.of) : strideOf(type);
}

function alignUp(offset: number, alignment: number): number {
  return Math.ceil(offset / alignment) * alignment;
}

/** Gives members their offsets. */
export function layOut(
  name: string,
  isUnion: boolean,
  unplaced: readonly Omit<Member, 'offset'>[],
): CRecord {
  let end = 0;
  let alignment = 1;
  const members = unplaced.map((member) => {
    const offset = isUnion ? 0 : alignUp(end, alignmentOf(member.type));
    end = Math.max(end, offset + sizeOf(member.type));
    alignment = Math.max(alignment, alignmentOf(member.type));
    return { ...member, offset };
  });
  return { name, isUnion, size: alignUp(end, alignment), alignment, members };
}
