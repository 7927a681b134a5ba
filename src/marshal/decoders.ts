// From what native code left in the frame to JavaScript values. Handles are in delivery.ts.

import { stringOffsets } from '../prototype/layout';
import type { NumberType, Output, Shape } from '../prototype/plan';
import type { Scalar } from '../prototype/scalars';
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
import { codeOf, presenter, TYPED_ARRAYS, type Subject } from './numbers';
import { Path } from './path';
import { reader } from './struct-readers';
import { REGION_SIZE, Where } from '../wire/frame';

/** Reads one output, given its Node-API value if it has one. It runs none of the user's code. */
export type Decoder = (value: unknown) => unknown;

/** Whether a struct comes in the arena rather than as a Node-API value. */
export function comesInArena(shape: Shape): boolean {
  if (shape.kind === 'pointee') return true;
  if (shape.kind !== 'struct' && shape.kind !== 'member') return false;
  return (
    shape.layout.size <= REGION_SIZE &&
    stringOffsets({ kind: 'struct', layout: shape.layout }).length === 0
  );
}

/** Whether an output comes as a Node-API value. */
export function comesAsValue({ shape }: Output): boolean {
  return shape.kind !== 'number' && shape.kind !== 'handle' && !comesInArena(shape);
}

/** The decoder of the output at `index`. */
export function decoder(output: Output, index: number, subject: Subject): Decoder {
  const { shape } = output;
  if (shape.kind === 'number') return numberDecoder(shape, slotAt(index), shape.cases);
  if (comesAsValue(output)) {
    const decode = valueDecoder(shape, subject);
    return output.nullable ? (value) => (value === null ? null : decode(value)) : decode;
  }
  const region = regionAt(index);
  const read =
    shape.kind === 'pointee'
      ? reader({ ...shape, kind: 'number' }, Path.of(subject))
      : structDecoder(shape, subject);
  const decode: Decoder = () => read(dataView, region, NO_STRINGS);
  if (!output.nullable) return decode;
  const whereAt = (slotAt(index) >> 2) + 2;
  return (value) => (ints[whereAt] === (Where.Null as number) ? null : decode(value));
}

const NO_STRINGS: never[] = [];

function numberDecoder(
  type: NumberType,
  offset: number,
  cases?: ReadonlyMap<bigint, unknown>,
): Decoder {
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

/** Where the number in the slot at `offset` is read. One from `ints` need not be boxed. */
function homeOf({ kind, size, signed }: Scalar, offset: number): [NumberView, index: number] {
  if (kind === 'integer' && (size < 4 || (size === 4 && signed)))
    return ['ints', (offset >> 2) + 2];
  return kind === 'float' && size === 4 ? ['floats', offset >> 2] : ['numbers', offset >> 3];
}

/** The type of an output that is read as it lies. */
function plainScalarOf({ shape }: Output): Scalar | undefined {
  if (shape.kind !== 'number' || shape.cases || shape.names) return undefined;
  return shape.scalar.big || shape.scalar.kind === 'bool' ? undefined : shape.scalar;
}

/** The view from which an output is read, if there is no more to it than that. */
export function plainViewOf(output: Output): NumberView | undefined {
  const scalar = plainScalarOf(output);
  return scalar && homeOf(scalar, 0)[0];
}

/** The decoder of a plain number, as source. */
export function inlineDecoder(output: Output, index: number): string | undefined {
  const scalar = plainScalarOf(output);
  if (scalar === undefined) return undefined;
  const [view, at] = homeOf(scalar, slotAt(index));
  return `${view}[${at}]`;
}

function structDecoder(shape: Shape, subject: Subject) {
  const { layout } = shape as Shape & { kind: 'struct' };
  return reader(
    shape.kind === 'member' ? layout.members[0].type : { kind: 'struct', layout },
    Path.of(subject),
  );
}

function valueDecoder(shape: Shape, subject: Subject): Decoder {
  switch (shape.kind) {
    case 'numbers': {
      const TypedArray = TYPED_ARRAYS[codeOf(shape.scalar)];
      return (value) => {
        const { buffer, byteOffset, length } = value as Buffer<ArrayBuffer>;
        return new TypedArray(buffer, byteOffset, length / shape.scalar.size);
      };
    }
    case 'struct':
    case 'structs':
    case 'member': {
      const read = structDecoder(shape, subject);
      const { size } = shape.layout;
      return (value) => {
        const bytes = (value as unknown[]).pop() as Buffer;
        const strings = (value as (string | null)[]).toReversed();
        const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
        if (shape.kind !== 'structs') return read(view, 0, strings);
        return Array.from({ length: bytes.length / size }, (_, i) => read(view, i * size, strings));
      };
    }
    case 'wideText':
      return shape.scalar.size === 2
        ? (units) => (units as Buffer).toString('utf16le')
        : (units) => decodeUtf32(units as Buffer);
    case 'userData':
      return (box) => (box as { value: unknown }).value;
    case 'view':
      return (buffer) => Buffer.from(buffer as ArrayBuffer);
    default:
      return (value) => value;
  }
}

/** What is no character becomes U+FFFD, as invalid UTF-8 does. */
function decodeUtf32(bytes: Buffer): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += 4) {
    const point = bytes.readUInt32LE(at);
    const isCharacter = point < 0xd800 || (point > 0xdfff && point <= 0x10ffff);
    text += String.fromCodePoint(isCharacter ? point : 0xfffd);
  }
  return text;
}
