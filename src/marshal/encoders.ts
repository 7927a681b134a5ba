// From a JavaScript argument to its slot in the frame.

import { elementSizeOf } from '../prototype/outputs';
import type { Content, NumberType, Role } from '../prototype/plan';
import { asTypedArray, byteLengthOf, refuseIfDetached, typedArrayKind } from './buffers';
import { cellOf } from '../handle/cell-holder';
import type { Cell } from '../handle/cells';
import { dataView, floats, ints, numbers, regionAt, signedBigs, slotAt } from '../wire/views';
import { codeOf, numberCheck, TYPED_ARRAYS, wrongKind, type Subject } from './numbers';
import { Path } from './path';
import {
  collector,
  flatWriter,
  Image,
  STORES,
  type Collect,
  type StructWriter,
} from './struct-writers';
import { NULL_INDEX, REGION_SIZE, Where } from '../wire/frame';

export interface Encoder {
  /** Does whatever may run the user's code. All arguments are prepared before any is written. */
  readonly prepare?: ((value: unknown, self: unknown) => unknown) | undefined;
  /** Writes the slot, and gives the Node-API argument for what does not fit there. */
  readonly write: (value: unknown) => unknown;
  /** The usual case of `write` as source: a test of the value, and the assignment if it passes. */
  readonly inline?: ((value: string) => [test: string, assignment: string]) | undefined;
}

export function numberEncoder(type: NumberType, index: number, subject: Subject): Encoder {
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

/** Native code checks the class and the state. `refuse` words the error for what is no handle at all. */
export function handleEncoder(
  index: number,
  nullable: boolean,
  refuse: (value: unknown) => Error,
): Encoder {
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

type MemoryRole = Role & { kind: 'memory' };

/** Writes a memory slot. */
type Place = (where: number, size: number, count?: number) => void;

export function memoryEncoder(
  role: MemoryRole,
  index: number,
  subject: Subject,
  refuseHandle: (value: unknown, element: number) => Error,
): Encoder {
  const sizeAt = slotAt(index) >> 3;
  const whereAt = sizeAt * 2 + 2;
  const place: Place = (where, size, count = 0) => {
    numbers[sizeAt] = size;
    ints[whereAt] = where;
    ints[whereAt + 1] = count;
  };
  const { content } = role;
  let encoder: Encoder;
  if (content.kind === 'text') encoder = textEncoder(role, whereAt, subject);
  else if (content.kind === 'bytes')
    encoder = bufferEncoder(undefined, place, subject, role.nullable ? ' or null' : '');
  else if (content.kind === 'numbers') encoder = numbersEncoder(role, content, place, subject);
  else if (content.kind === 'struct') encoder = structEncoder(content, index, place, subject);
  else encoder = arrayEncoder(content, place, subject, refuseHandle);
  if (!role.nullable) return encoder;
  const { prepare, write } = encoder;
  return {
    prepare: prepare && ((value, self) => (value === null ? null : prepare(value, self))),
    write: (value) => (value === null ? place(Where.Null, 0) : write(value)),
  };
}

/** Native code reads the characters, which it does several times faster than `charCodeAt`. */
function textEncoder({ nullable }: MemoryRole, whereAt: number, subject: Subject): Encoder {
  const expected = nullable ? 'a string or null' : 'a string';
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
function bufferEncoder(
  kind: string | undefined,
  place: Place,
  subject: Subject,
  alternative = '',
): Encoder {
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
      place(Where.Argument, size);
      return array;
    },
  };
}

function numbersEncoder(
  role: MemoryRole,
  { scalar }: Content & { kind: 'numbers' },
  place: Place,
  subject: Subject,
): Encoder {
  const TypedArray = TYPED_ARRAYS[codeOf(scalar)];
  const { write } = bufferEncoder(
    TypedArray.name,
    place,
    subject,
    role.writable ? '' : ' or an array',
  );
  if (role.writable) return { write };
  const path = Path.of(subject).element();
  const check = numberCheck({ scalar }, path.subject);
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

function structEncoder(
  { layout }: Content & { kind: 'struct' | 'structs' },
  index: number,
  place: Place,
  subject: Subject,
): Encoder {
  const start = regionAt(index);
  const { size } = layout;
  const fits = size <= REGION_SIZE - 8;
  const intoArena = (write: StructWriter['write']) => (read: unknown) => {
    for (let at = start >> 3; at < (start + size + 7) >> 3; at++) numbers[at] = 0;
    write(read, dataView, start);
    place(index * REGION_SIZE, size, 1);
  };
  const flat = fits ? flatWriter(layout, Path.of(subject)) : undefined;
  if (flat !== undefined) return { prepare: flat.read, write: intoArena(flat.write) };

  const collect = collector({ kind: 'struct', layout }, Path.of(subject));
  const writeImage = intoArena((image, view, at) => (image as Image).writeTo(view, at));
  return {
    prepare: (value) => {
      const image = new Image();
      collect(value, 0, image);
      return image;
    },
    write: (image) => {
      if (fits && !(image as Image).hasStrings) return writeImage(image);
      const packed = (image as Image).toBytes(size);
      place(Where.Argument, packed.length, 1);
      return packed;
    },
  };
}

/** For structs, strings and handles. A NULL follows the last. */
function arrayEncoder(
  content: Content,
  place: Place,
  subject: Subject,
  refuseHandle: (value: unknown, element: number) => Error,
): Encoder {
  const eachElement = Path.of(subject).element();
  const stride = elementSizeOf(content);
  let collect: Collect;
  if (content.kind === 'structs') {
    collect = collector({ kind: 'struct', layout: content.layout }, eachElement);
  } else if (content.kind === 'handles') {
    collect = (value, at, image) => {
      if (cellOf(value) === undefined && !(content.nullable && value === null))
        throw refuseHandle(value, at / stride);
      image.add(storeHandle, at, value);
    };
  } else {
    collect = collector(
      { kind: 'string', nullable: content.kind === 'texts' && content.nullable },
      eachElement,
    );
  }
  return {
    prepare: (value) => {
      if (!Array.isArray(value)) throw wrongKind(subject, 'an array', value);
      const image = new Image();
      // Each is checked as it is read, so that a huge sparse array fails at its first hole.
      const elements: unknown[] = [];
      for (let i = 0, { length } = value; i < length; i++) {
        collect((elements[i] = value[i] as unknown), eachElement.visit(i) * stride, image);
      }
      return new Packed(image.toBytes(elements.length * stride), elements);
    },
    write: (value) => {
      const packed = value as Packed;
      place(Where.Argument, packed.bytes.length, packed.elements.length);
      return packed.bytes;
    },
  };
}

function storeHandle(view: DataView, at: number, value: unknown): void {
  const cell: Cell | undefined = cellOf(value);
  view.setUint32(at, cell?.index ?? NULL_INDEX, true);
  view.setUint32(at + 4, cell?.generation ?? 0, true);
}
