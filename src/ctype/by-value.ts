// How a struct or a union travels by value.

import { alignmentOf, sizeOf } from './layout';
import type { ScalarCode } from './scalars';
import type { Bits, CType, Of } from './type';

interface Leaf {
  readonly at: number;
  readonly size: number;
  readonly isFloat: boolean;
  readonly isAligned: boolean;
}

/** Where compilers disagree on a corner, this follows GCC, except on macOS. */
const followsGcc = process.platform !== 'darwin';

/** In a union, GCC takes a bit-field for the smallest integer that holds it, even if it has no bits. */
function* bitLeavesOf({ offset, width }: Bits, at: number, inUnion: boolean): Generator<Leaf> {
  const bytes = Math.ceil((offset + width) / 8);
  if (inUnion && followsGcc) {
    const size = [1, 2, 4].find((each) => each >= bytes) ?? 8;
    yield { at, size, isFloat: false, isAligned: at % size === 0 };
  } else if (width > 0) {
    yield { at, size: bytes, isFloat: false, isAligned: true };
  }
}

function* leavesOf(type: CType, at: number): Generator<Leaf> {
  if (type.kind === 'record') {
    const { members, isUnion } = type.record;
    for (const { type: inner, offset, bits } of members)
      yield* bits ? bitLeavesOf(bits, at + offset, isUnion) : leavesOf(inner, at + offset);
  } else if (type.kind === 'array') {
    for (let i = 0; i < type.length!.constant; i++) {
      // GCC asks only whether the first element is aligned.
      for (const leaf of leavesOf(type.of, at + i * sizeOf(type.of)))
        yield i > 0 && followsGcc ? { ...leaf, isAligned: true } : leaf;
    }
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
