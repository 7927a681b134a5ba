// From a JavaScript argument to its slot in the frame.

import { sizeOf } from '../ctype/layout';
import { contentOf, isNullable, unsupported } from '../ctype/queries';
import { codeOf } from '../ctype/scalars';
import type { CType, Of } from '../ctype/type';
import { cellOf } from '../handle/cell-holder';
import { NULL_INDEX, REGION_SIZE, Where } from '../wire/frame';
import { dataView, floats, ints, numbers, regionAt, signedBigs, slotAt } from '../wire/views';
import { asTypedArray, byteLengthOf, refuseIfDetached, typedArrayKind } from './buffers';
import { Image, STORES } from './image';
import { numberCheck, TYPED_ARRAYS, wrongKind, type Subject } from './numbers';
import { Path } from './path';
import { flatWriter, writer, type RefuseHandle, type StructWriter } from './writer';

export interface Encoder {
  /** Does whatever may run the user's code. All arguments are prepared before any is written. */
  readonly prepare?: ((value: unknown, self: unknown) => unknown) | undefined;
  /** Writes the slot, and gives the Node-API argument for what does not fit there. */
  readonly write: (value: unknown) => unknown;
  /** The usual case of `write` as source: a test of the value, and the assignment if it passes. */
  readonly inline?: ((value: string) => [test: string, assignment: string]) | undefined;
}

/** Whether an argument has a place among the Node-API values of a call. */
export function goesAsValue({ kind }: CType): boolean {
  return kind !== 'number' && kind !== 'handle';
}

/** The encoder of the argument at `index`. That of a callback is in call/callbacks.ts. */
export function encoder(
  type: CType,
  index: number,
  subject: Subject,
  refuse: RefuseHandle,
): Encoder {
  const nullable = isNullable(type);
  switch (type.kind) {
    case 'number':
      return numberEncoder(type, index, subject);
    case 'handle':
      return handleEncoder(index, nullable, refuse);
    case 'userData':
      // Boxed, because native code can only refer to an object.
      return referenceEncoder(index, (value) => (value === null && nullable ? null : { value }));
    default:
      return memoryEncoder(type, index, subject, refuse);
  }
}

export function numberEncoder(type: Of<'number'>, index: number, subject: Subject): Encoder {
  const at = slotAt(index) >> 3;
  const check = numberCheck(type, subject);
  const { scalar, names } = type;
  const narrowAt = at * 2 + 2;
  if (names?.kind === 'flags')
    return { prepare: check, write: (bits) => void (ints[narrowAt] = bits as number) };
  if (scalar.kind === 'float' && scalar.size === 4) {
    return {
      write: (value) => void (floats[at * 2] = check(value) as number),
      inline: (value) => [`typeof ${value} === 'number'`, `floats[${at * 2}] = ${value}`],
    };
  }
  if (scalar.kind === 'float') {
    return {
      write: (value) => void (numbers[at] = check(value) as number),
      inline: (value) => [`typeof ${value} === 'number'`, `numbers[${at}] = ${value}`],
    };
  }
  if (scalar.size < 8) {
    const shift = 32 - scalar.size * 8;
    const narrowed = (value: string) =>
      `${value} << ${shift} ${scalar.signed ? '>>' : '>>>'} ${shift}`;
    const inline: Encoder['inline'] = (value) => [
      `typeof ${value} === 'number' && ${narrowed(value)} === ${value}`,
      `ints[${narrowAt}] = ${value}`,
    ];
    const write = (value: unknown) => void (ints[narrowAt] = check(value) as number);
    return { write, inline: scalar.kind === 'integer' && names === undefined ? inline : undefined };
  }
  return {
    write: (value) => {
      const integer = check(value);
      if (typeof integer === 'number') {
        numbers[at] = integer;
      } else {
        numbers[at] = NaN;
        signedBigs[at + 1] = integer;
      }
    },
  };
}

function handleEncoder(index: number, nullable: boolean, refuse: RefuseHandle): Encoder {
  const at = slotAt(index) >> 2;
  return {
    write: (value) => {
      const cell = cellOf(value);
      if (cell === undefined && !(nullable && value === null)) throw refuse(value);
      ints[at] = cell === undefined ? NULL_INDEX : cell.index;
      ints[at + 1] = cell === undefined ? 0 : cell.generation;
    },
  };
}

/** For a callback or user data, which `prepare` has turned into an object or into `null`. */
export function referenceEncoder(index: number, prepare: Encoder['prepare']): Encoder {
  const whereAt = (slotAt(index) >> 2) + 2;
  return {
    prepare,
    write: (value) => {
      ints[whereAt] = value === null ? Where.Null : Where.Argument;
      return value;
    },
  };
}

/** An array that has been read: its bytes, and what it was made from. */
export class Packed {
  constructor(
    readonly bytes: Uint8Array,
    readonly elements: readonly unknown[],
  ) {}
}

/** The slot of an argument that is memory, and how to word its errors. */
interface MemorySlot {
  readonly index: number;
  readonly fill: (where: number, size: number, count?: number) => void;
  readonly subject: Subject;
  readonly refuse: RefuseHandle;
}

function memoryEncoder(
  type: CType,
  index: number,
  subject: Subject,
  refuse: RefuseHandle,
): Encoder {
  const sizeAt = slotAt(index) >> 3;
  const whereAt = sizeAt * 2 + 2;
  const fill: MemorySlot['fill'] = (where, size, count = 0) => {
    numbers[sizeAt] = size;
    ints[whereAt] = where;
    ints[whereAt + 1] = count;
  };
  const slot = { index, fill, subject, refuse };
  const content = contentOf(type);
  const nullable = isNullable(type);
  const orNull = nullable ? ' or null' : '';
  const ofContent = (): Encoder => {
    if (content.kind === 'text') return textEncoder(whereAt, subject, `a string${orNull}`);
    if (content.kind === 'bytes') return bufferEncoder(undefined, slot, orNull);
    if (content.kind === 'record') return recordEncoder(content, slot);
    if (content.kind !== 'array') return unsupported(content);
    if (content.of.kind !== 'number') return arrayEncoder(content.of, slot);
    return numbersEncoder(content.of, type.kind === 'pointer' && !!type.writable, slot);
  };
  if (!nullable) return ofContent();
  const { prepare, write } = ofContent();
  return {
    prepare: prepare && ((value, self) => (value === null ? null : prepare(value, self))),
    write: (value) => (value === null ? fill(Where.Null, 0) : write(value)),
  };
}

/** Native code reads the characters, which it does several times faster than `charCodeAt`. */
function textEncoder(whereAt: number, subject: Subject, expected: string): Encoder {
  return {
    write: (value) => {
      if (typeof value !== 'string') throw wrongKind(subject, expected, value);
      ints[whereAt] = Where.Argument;
      ints[whereAt + 1] = value.length;
      return value;
    },
  };
}

/** Takes the typed array of one kind, or with none any buffer. */
function bufferEncoder(kind: string | undefined, slot: MemorySlot, alternative: string): Encoder {
  const { fill, subject } = slot;
  const convert = (value: unknown): Uint8Array => {
    const array = kind === undefined ? asTypedArray(value, subject) : undefined;
    if (array !== undefined) return array;
    const expected = kind
      ? `${/^[AEIO]/.test(kind) ? 'an' : 'a'} ${kind}${alternative}`
      : `a buffer (a typed array, a DataView or an ArrayBuffer)${alternative}`;
    throw wrongKind(subject, expected, value);
  };
  return {
    write: (value) => {
      const actual = typedArrayKind(value);
      const array =
        actual === undefined || (kind !== undefined && actual !== kind) ? convert(value) : value;
      const size = byteLengthOf(array);
      if (size === 0) refuseIfDetached(array, subject);
      fill(Where.Argument, size);
      return array;
    },
  };
}

function numbersEncoder(type: Of<'number'>, writable: boolean, slot: MemorySlot): Encoder {
  const { scalar } = type;
  const TypedArray = TYPED_ARRAYS[codeOf(scalar)];
  const { write } = bufferEncoder(TypedArray.name, slot, writable ? '' : ' or an array');
  if (writable) return { write };
  const path = new Path(slot.subject).element();
  const check = numberCheck(type, path.subject);
  const store = STORES[codeOf(scalar)];
  const prepare = (value: unknown) => {
    if (!Array.isArray(value)) return value;
    const checked = Array.from(value as unknown[], (element, i) => {
      path.visit(i);
      return check(element);
    });
    const array = new TypedArray(checked.length);
    const view = new DataView(array.buffer);
    checked.forEach((element, i) => store(view, i * scalar.size, element as never));
    return array;
  };
  return { prepare, write };
}

function recordEncoder(type: Of<'record'>, { index, fill, subject, refuse }: MemorySlot): Encoder {
  const start = regionAt(index);
  const { size } = type.record;
  const fits = size <= REGION_SIZE - 8;
  const intoArena = (write: StructWriter['write']) => (read: unknown) => {
    for (let at = start >> 3; at < (start + size + 7) >> 3; at++) numbers[at] = 0;
    write(read, dataView, start);
    fill(index * REGION_SIZE, size, 1);
  };
  const flat = fits ? flatWriter(type.record, new Path(subject)) : undefined;
  if (flat !== undefined) return { prepare: flat.read, write: intoArena(flat.write) };

  const add = writer(type, new Path(subject), refuse);
  const writeImage = intoArena((image, view, at) => (image as Image).writeTo(view, at));
  return {
    prepare: (value) => {
      const image = new Image();
      add(value, 0, image);
      return image;
    },
    write: (image) => {
      if (fits && !(image as Image).hasStrings) return writeImage(image);
      const packed = (image as Image).toBytes(size);
      fill(Where.Argument, packed.length, 1);
      return packed;
    },
  };
}

/** For structs, strings and handles. A NULL follows the last. */
function arrayEncoder(element: CType, { fill, subject, refuse }: MemorySlot): Encoder {
  const eachElement = new Path(subject).element();
  const stride = sizeOf(element);
  const add = writer(element, eachElement, refuse);
  return {
    prepare: (value) => {
      if (!Array.isArray(value)) throw wrongKind(subject, 'an array', value);
      const image = new Image();
      // Each is checked as it is read, so that a huge sparse array fails at its first hole.
      const elements: unknown[] = [];
      for (let i = 0, { length } = value; i < length; i++) {
        add((elements[i] = value[i] as unknown), eachElement.visit(i) * stride, image);
      }
      return new Packed(image.toBytes(elements.length * stride), elements);
    },
    write: (value) => {
      const packed = value as Packed;
      fill(Where.Argument, packed.bytes.length, packed.elements.length);
      return packed.bytes;
    },
  };
}
