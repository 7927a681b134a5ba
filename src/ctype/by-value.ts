// How a struct or a union travels by value.

import { alignmentOf, sizeOf } from './layout';
import type { ScalarCode } from './scalars';
import type { CType, Of } from './type';

interface Leaf {
  readonly at: number;
  readonly size: number;
  readonly isFloat: boolean;
  readonly isAligned: boolean;
}

function* leavesOf(type: CType, at: number): Generator<Leaf> {
  if (type.kind === 'record') {
    for (const { type: inner, offset, bits } of type.record.members) {
      const size = bits && Math.ceil((bits.offset + bits.width) / 8);
      if (size === undefined) yield* leavesOf(inner, at + offset);
      else if (size > 0) yield { at: at + offset, size, isFloat: false, isAligned: true };
    }
  } else if (type.kind === 'array') {
    for (let i = 0; i < type.length!.constant; i++)
      yield* leavesOf(type.of, at + i * sizeOf(type.of));
  } else {
    const isFloat = type.kind === 'number' && type.scalar.kind === 'float';
    yield { at, size: sizeOf(type), isFloat, isAligned: at % alignmentOf(type) === 0 };
  }
}

function repeated(isFloat: boolean, each: number, size: number): ScalarCode[] {
  return Array.from(
    { length: size / each },
    () => `${isFloat ? 'f' : 'u'}${each * 8}` as ScalarCode,
  );
}

const isSystemV = process.arch === 'x64' && process.platform !== 'win32';

/** Whether System V passes it on the stack though it is small, because a member is not aligned. */
export function isForcedToMemory(type: Of<'record'>): boolean {
  return (
    isSystemV && type.record.size <= 16 && [...leavesOf(type, 0)].some((leaf) => !leaf.isAligned)
  );
}

/**
 * A run of scalars that the calling convention passes as it does this struct or union. System V asks
 * of each part whether it is all floats; arm64 whether the whole is floats of one size; Windows
 * looks at the size alone.
 */
export function chunksOf(type: Of<'record'>): ScalarCode[] {
  const { size, alignment } = type.record;
  const leaves = size <= 32 && process.platform !== 'win32' ? [...leavesOf(type, 0)] : [];
  if (!leaves.some((leaf) => leaf.isFloat) || isForcedToMemory(type))
    return repeated(false, alignment, size);
  if (process.arch === 'arm64') {
    const each = leaves[0].size;
    const fillsIt = new Set(leaves.map((leaf) => leaf.at)).size * each === size;
    const isUniform = fillsIt && leaves.every((leaf) => leaf.isFloat && leaf.size === each);
    return repeated(isUniform, isUniform ? each : alignment, size);
  }
  if (size > 16) return repeated(false, alignment, size);
  // A packed one is rounded up, which neither a register nor the stack can tell.
  const each = size % 8 === 4 ? 4 : 8;
  return Array.from({ length: Math.ceil(size / each) }, (_, i) => {
    const half = Math.floor((i * each) / 8) * 8;
    const inside = leaves.filter((leaf) => leaf.at < half + 8 && leaf.at + leaf.size > half);
    return repeated(
      inside.every((leaf) => leaf.isFloat),
      each,
      each,
    )[0];
  });
}
