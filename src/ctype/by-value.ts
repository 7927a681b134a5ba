// How a struct or a union travels by value.

import { sizeOf } from './layout';
import type { ScalarCode } from './scalars';
import type { CType, Of } from './type';

function* leavesOf(
  type: CType,
  offset: number,
): Generator<[offset: number, size: number, isFloat: boolean]> {
  if (type.kind === 'record') {
    for (const member of type.record.members) yield* leavesOf(member.type, offset + member.offset);
  } else if (type.kind === 'array') {
    for (let i = 0; i < type.length!.constant; i++)
      yield* leavesOf(type.of, offset + i * sizeOf(type.of));
  } else {
    yield [offset, sizeOf(type), type.kind === 'number' && type.scalar.kind === 'float'];
  }
}

/**
 * A run of scalars that the calling convention passes as it does this struct or union. System V asks
 * of each part whether it is all floats; arm64 whether the whole is floats of one size; Windows
 * looks at the size alone.
 */
export function chunksOf(type: Of<'record'>): ScalarCode[] {
  const { size, alignment } = type.record;
  const leaves = size <= 32 ? [...leavesOf(type, 0)] : [];
  const uniform = leaves.every(([, leafSize, isFloat]) => isFloat && leafSize === alignment);
  const floatsCount = process.arch === 'arm64' ? uniform : process.platform !== 'win32';
  return Array.from({ length: size / alignment }, (_, i) => {
    const inside = leaves.filter(
      ([at, leafSize]) => at < (i + 1) * alignment && at + leafSize > i * alignment,
    );
    const isFloat = floatsCount && inside.length > 0 && inside.every((leaf) => leaf[2]);
    return `${isFloat ? 'f' : 'u'}${alignment * 8}` as ScalarCode;
  });
}
