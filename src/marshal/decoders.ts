// From what native code left in the frame to JavaScript values. Handles are in delivery.ts.

import { sizeOf } from '../ctype/layout';
import { contentOf, holdsPointers, isNullable } from '../ctype/queries';
import type { Scalar } from '../ctype/scalars';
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
} from '../wire/views';
import type { NumberView } from '../wire/views';
import { presenter, type Subject } from './numbers';
import { Path } from './path';
import { finisher, reader } from './reader';

/** Reads one output, given its Node-API value if it has one. It runs none of the user's code. */
export type Decoder = (value: unknown) => unknown;

/** Whether an output comes as a Node-API value, and not in its slot or in its region of the arena. */
export function comesAsValue(type: CType): boolean {
  const content = contentOf(type);
  if (content.kind === 'number' || content.kind === 'handle') return false;
  const hasOneSize = content.kind === 'record' || type.kind === 'array';
  return !hasOneSize || sizeOf(content) > REGION_SIZE || holdsPointers(content);
}

const NO_POINTEES: never[] = [];

/** The decoder of the output at `index`. */
export function decoder(type: CType, index: number, subject: Subject): Decoder {
  if (type.kind === 'number') return numberDecoder(type, slotAt(index));
  if (comesAsValue(type)) {
    const finish = finisher(type, new Path(subject));
    return isNullable(type) ? (value) => (value === null ? null : finish(value)) : finish;
  }
  const region = regionAt(index);
  const read = reader(contentOf(type), new Path(subject));
  if (!isNullable(type)) return () => read(dataView, region, NO_POINTEES);
  const whereAt = (slotAt(index) >> 2) + 2;
  return () =>
    ints[whereAt] === (Where.Null as number) ? null : read(dataView, region, NO_POINTEES);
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
