// From what native code left in the frame to JavaScript values. Handles are in delivery.ts.

import { isFlexible, sizeOf, strideOf } from '../ctype/layout';
import { contentOf, holdsPointers, isFlat, isNullable, numberOf } from '../ctype/queries';
import { codeOf, type Scalar } from '../ctype/scalars';
import type { CType, Of } from '../ctype/type';
import { REGION_SIZE, Where } from '../wire/frame';
import {
  dataView,
  ints,
  numberViews,
  regionAt,
  signedBigs,
  slotAt,
  unsignedBigs,
  type NumberView,
} from '../wire/views';
import { Copy } from './copy';
import { presenter, TYPED_ARRAYS, type Subject } from './numbers';
import { Path } from './path';
import { copyReader, reader } from './reader';
import { decodeText } from './text';

/** Reads one output, given its Node-API value if it has one. It runs none of the user's code. */
export type Decoder = (value: unknown) => unknown;

/** Whether an output comes as a Node-API value, and not in its slot or in its region of the arena. */
export function comesAsValue(type: CType): boolean {
  const content = contentOf(type);
  if (content.kind === 'number' || content.kind === 'handle') return false;
  const hasOneSize = content.kind === 'record' || (type.kind === 'array' && !isFlexible(type));
  return !hasOneSize || sizeOf(content) > REGION_SIZE || holdsPointers(content);
}

/** Whether it comes as a copy of all that it points to, which JavaScript reads. */
export function comesAsCopy(type: CType): boolean {
  return !isFlat(type) && comesAsValue(type);
}

/** Finishes a value that is not NULL from what native code made of it. */
function finisher(type: CType, index: number, path: Path, isWatched: boolean): Decoder {
  if (comesAsCopy(type)) {
    const read = copyReader(type, path, isWatched);
    return (value) => read(value instanceof Copy ? value : new Copy(value, index));
  }
  const content = contentOf(type);
  if (content.kind === 'view') return (buffer) => Buffer.from(buffer as ArrayBuffer);
  if (content.kind === 'userData') return (box) => (box as { value: unknown }).value;
  const stride = strideOf(content);
  if (content.kind === 'text' && stride > 1) return (units) => decodeText(units as Buffer, stride);
  if (content.kind !== 'array') return (value) => value;
  const TypedArray = TYPED_ARRAYS[codeOf(numberOf(content.of)!.scalar)];
  return (value) => {
    const { buffer, byteOffset, length } = value as Buffer<ArrayBuffer>;
    return new TypedArray(buffer, byteOffset, length / stride);
  };
}

/** The decoder of the output at `index`. */
export function decoder(type: CType, index: number, subject: Subject, isWatched = false): Decoder {
  if (type.kind === 'number') return numberDecoder(type, slotAt(index));
  if (comesAsValue(type)) {
    const finish = finisher(type, index, new Path(subject), isWatched);
    return isNullable(type) ? (value) => (value === null ? null : finish(value)) : finish;
  }
  const region = regionAt(index);
  const read = reader(contentOf(type), new Path(subject));
  if (!isNullable(type)) return () => read(dataView, region);
  const whereAt = (slotAt(index) >> 2) + 2;
  return () => (ints[whereAt] === (Where.Null as number) ? null : read(dataView, region));
}

function numberDecoder(type: Of<'number'>, offset: number): Decoder {
  const { cases } = type;
  const at = offset >> 3;
  const { size, signed, big } = type.scalar;
  const bigs = signed ? signedBigs : unsignedBigs;
  const [view, index] = homeOf(type.scalar, offset);
  const array = numberViews[view];
  const read = () => array[index];
  if (cases !== undefined) {
    if (size === 8) return () => cases.get(bigs[at + 1]);
    const byNumber = new Map([...cases].map(([code, value]) => [Number(code), value]));
    if (cases.size === 2) {
      // Native code has refused any other code, and this is what most loops test.
      const [[first, ifFirst], [, otherwise]] = byNumber;
      return () => (read() === first ? ifFirst : otherwise);
    }
    return () => byNumber.get(read());
  }
  if (big) return () => bigs[at + 1];
  const present = presenter(type);
  return present === undefined ? read : () => present(read());
}

type Home = [NumberView, index: number];

/** Where the number in the slot at `offset` is read. One from `ints` need not be boxed. */
function homeOf({ kind, size, signed }: Scalar, offset: number): Home {
  if (kind === 'integer' && (size < 4 || (size === 4 && signed)))
    return ['ints', (offset >> 2) + 2];
  return kind === 'float' && size === 4 ? ['floats', offset >> 2] : ['numbers', offset >> 3];
}

/** The view and the place from which an output is read, if there is no more to it than that. */
export function plainHomeOf(type: CType, index: number): Home | undefined {
  if (type.kind !== 'number' || type.cases || type.names) return undefined;
  const { scalar } = type;
  return scalar.big || scalar.kind === 'bool' ? undefined : homeOf(scalar, slotAt(index));
}
