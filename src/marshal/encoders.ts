// From a JavaScript argument to its slot in the frame.

import { contentOf, isFlat, isNullable, numberOf } from '../ctype/queries';
import type { Scalar } from '../ctype/scalars';
import type { CType, Fallback, Of } from '../ctype/type';
import { handleBehind } from '../handle/callables';
import { cellOf } from '../handle/cell-holder';
import { NULL_INDEX, Where } from '../wire/frame';
import { floats, ints, numbers, signedBigs, slotAt } from '../wire/views';
import { bufferCheck, byteLengthOf, bytesOf, type BufferCheck } from './buffers';
import { imageEncoder } from './image-encoder';
import { numberCheck, wrongKind, type Subject } from './numbers';
import { Path } from './path';
import { encodeText } from './text';
import type { Services } from './writer';

export interface Encoder {
  /** Does whatever may run the user's code. All arguments are prepared before any is written. */
  readonly prepare?: ((value: unknown, self: unknown) => unknown) | undefined;
  /** Writes the slot, and gives the Node-API argument for what does not fit there. */
  readonly write: (value: unknown) => unknown;
  /** After the call, brings what C wrote to the buffers inside a prepared value. */
  readonly writeBack?: ((prepared: unknown) => void) | undefined;
  /** The usual case of `write` as source: a test of the value, and the assignment if it passes. */
  readonly inline?: ((value: string) => [test: string, assignment: string]) | undefined;
}

/** Whether an argument has a place among the Node-API values of a call. */
export function goesAsValue({ kind }: CType): boolean {
  return kind !== 'number' && kind !== 'handle';
}

/** The encoder of the argument at `index`. That of a callback is in call/callbacks.ts. */
export function encoder(type: CType, index: number, subject: Subject, services: Services): Encoder {
  const nullable = isNullable(type);
  switch (type.kind) {
    case 'number':
      return numberEncoder(type, index, subject);
    case 'handle':
      return {
        ...handleEncoder(index, nullable, (value) =>
          services.refuse(value, type, subject(), false),
        ),
        prepare: type.use.callable && handleBehind,
      };
    case 'userData':
      // Boxed, because native code can only refer to an object.
      return referenceEncoder(index, (value) => (value === null && nullable ? null : { value }));
    default:
      return memoryEncoder(type, index, subject, services);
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
      `${value}${shift > 0 ? ` << ${shift}` : ''} ${scalar.signed ? '>>' : '>>>'} ${shift}`;
    const inline: Encoder['inline'] = (value) => [
      `typeof ${value} === 'number' && ${narrowed(value)} === ${value}`,
      `ints[${narrowAt}] = ${value}`,
    ];
    const write = (value: unknown) => void (ints[narrowAt] = check(value) as number);
    return {
      write,
      inline:
        scalar.kind === 'integer' && names === undefined && scalar.width === undefined
          ? inline
          : undefined,
    };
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

function handleEncoder(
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

/** Makes an encoder take `undefined` for the argument's default. */
export function withFallback(inner: Encoder, fallback: Fallback | undefined): Encoder {
  if (fallback === undefined) return inner;
  const { prepare = (value: unknown) => value } = inner;
  return {
    ...inner,
    prepare: (value, self) => prepare(value === undefined ? fallback : value, self),
  };
}

/** The slot of an argument that is memory, and how to word its errors. */
export interface MemorySlot {
  readonly index: number;
  readonly fill: (where: number, size: number, count?: number) => void;
  readonly subject: Subject;
  readonly services: Services;
}

function memoryEncoder(type: CType, index: number, subject: Subject, services: Services): Encoder {
  const sizeAt = slotAt(index) >> 3;
  const whereAt = sizeAt * 2 + 2;
  const fill: MemorySlot['fill'] = (where, size, count = 0) => {
    numbers[sizeAt] = size;
    ints[whereAt] = where;
    ints[whereAt + 1] = count;
  };
  const slot = { index, fill, subject, services };
  const content = contentOf(type);
  const nullable = isNullable(type);
  const orNull = nullable ? ' or null' : '';
  const ofContent = (): Encoder => {
    if (!isFlat(type) || type.kind === 'text') return imageEncoder(type, slot);
    const { writable, counted } = type as Of<'pointer' | 'view'>;
    if (content.kind !== 'text') {
      const element = content.kind === 'array' ? numberOf(content.of) : undefined;
      return bufferEncoder(bufferCheck(element, !writable, new Path(subject), orNull), fill);
    }
    if (content.unit.size === 1) return textEncoder(whereAt, subject, `a string${orNull}`);
    return wideTextEncoder(content.unit, counted === true, slot, orNull);
  };
  if (!nullable) return ofContent();
  const { prepare, write, writeBack } = ofContent();
  return {
    writeBack,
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

function bufferEncoder({ prepare, check }: BufferCheck, fill: MemorySlot['fill']): Encoder {
  return {
    prepare,
    write: (value) => {
      const array = check(value);
      fill(Where.Argument, byteLengthOf(array));
      return array;
    },
  };
}

/** It takes the code units too, as numbers. Either way C gets a copy that ends in a NUL. */
function wideTextEncoder(
  unit: Scalar,
  counted: boolean,
  { fill, subject }: MemorySlot,
  orNull: string,
): Encoder {
  const { prepare, check } = bufferCheck(
    { kind: 'number', scalar: unit },
    true,
    new Path(subject),
    `, or a string${orNull}`,
  );
  return {
    prepare: (value) => {
      const units =
        typeof value === 'string'
          ? encodeText(value, unit.size, subject, counted)
          : bytesOf(check(prepare!(value)));
      const ended = new Uint8Array(new ArrayBuffer(units.length + unit.size));
      ended.set(units);
      return ended;
    },
    write: (ended) => {
      const { length } = ended as Uint8Array;
      fill(Where.Argument, length, length / unit.size - 1);
      return ended;
    },
  };
}
