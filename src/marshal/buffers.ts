// What a buffer really is. Its own properties could lie, and `instanceof` fails across realms, so
// these ask the engine's own getters.

import { codeOf } from '../ctype/scalars';
import type { Of } from '../ctype/type';
import { haftError } from '../errors';
import { numberCheck, TYPED_ARRAYS, wrongKind, type Subject } from './numbers';
import { Path } from './path';

type Getter<T> = (value: unknown) => T;

function getter<T>(prototype: object, key: PropertyKey): Getter<T> {
  const { get } = Object.getOwnPropertyDescriptor(prototype, key) as { get: () => T };
  return Function.prototype.call.bind(get) as Getter<T>;
}

const typedArray = Object.getPrototypeOf(Uint8Array.prototype) as object;

/** Such as `'Uint8Array'`; undefined for anything but a typed array. */
export const typedArrayKind = getter<string | undefined>(typedArray, Symbol.toStringTag);
export const byteLengthOf = getter<number>(typedArray, 'byteLength');
const bufferOf = getter<ArrayBuffer>(typedArray, 'buffer');
const byteOffsetOf = getter<number>(typedArray, 'byteOffset');
const viewBufferOf = getter<ArrayBuffer>(DataView.prototype, 'buffer');
const viewOffsetOf = getter<number>(DataView.prototype, 'byteOffset');
const viewLengthOf = getter<number>(DataView.prototype, 'byteLength');

function refuseDetached(buffer: ArrayBufferLike, subject: Subject): void {
  try {
    // oxlint-disable-next-line no-new -- it throws if the buffer is detached
    new Uint8Array(buffer, 0, 0);
  } catch {
    throw haftError(
      'ERR_HAFT_TYPE',
      `${subject()} is detached: it was transferred, or is a view whose owner was closed`,
    );
  }
}

/** Tells an empty typed array from one that has lost its memory. */
function refuseIfDetached(array: unknown, subject: Subject): void {
  refuseDetached(bufferOf(array), subject);
}

/** The bytes of a typed array. They become none if its buffer shrinks or is transferred. */
export function bytesOf(array: unknown): Uint8Array {
  return new Uint8Array(bufferOf(array), byteOffsetOf(array), byteLengthOf(array));
}

/** A typed array over a `DataView` or an `ArrayBuffer`; undefined for any other value. */
function asTypedArray(value: unknown, subject: Subject): Uint8Array | undefined {
  if (ArrayBuffer.isView(value)) {
    refuseDetached(viewBufferOf(value), subject);
    try {
      return new Uint8Array(viewBufferOf(value), viewOffsetOf(value), viewLengthOf(value));
    } catch {
      throw haftError('ERR_HAFT_RANGE', `${subject()} lies outside its buffer, which has shrunk`);
    }
  }
  const { isAnyArrayBuffer } = require('node:util/types') as typeof import('node:util/types');
  if (!isAnyArrayBuffer(value)) return undefined;
  refuseDetached(value, subject);
  return new Uint8Array(value);
}

/** The two halves of taking a buffer. The first may run the user's code, and the second runs none. */
export interface BufferCheck {
  readonly prepare: ((value: unknown) => unknown) | undefined;
  /** Gives a typed array. */
  readonly check: (value: unknown) => unknown;
}

/**
 * Takes the typed array of a number, or with none any buffer. `alternative` ends what a refusal says
 * was expected.
 */
export function bufferCheck(
  element: Of<'number'> | undefined,
  takesArrays: boolean,
  path: Path,
  alternative = '',
): BufferCheck {
  const { subject } = path;
  const kind = element && TYPED_ARRAYS[codeOf(element.scalar)].name;
  const convert = (value: unknown): Uint8Array => {
    const array = kind === undefined ? asTypedArray(value, subject) : undefined;
    if (array !== undefined) return array;
    const expected = kind
      ? `${kind.startsWith('Int') ? 'an' : 'a'} ${kind}${takesArrays ? ' or an array' : ''}`
      : 'a buffer (a typed array, a DataView or an ArrayBuffer)';
    throw wrongKind(subject, expected + alternative, value);
  };
  return {
    prepare: element && takesArrays ? fromPlainArray(element, path.element()) : undefined,
    check: (value) => {
      const actual = typedArrayKind(value);
      const array =
        actual === undefined || (kind !== undefined && actual !== kind) ? convert(value) : value;
      if (byteLengthOf(array) === 0) refuseIfDetached(array, subject);
      return array;
    },
  };
}

function fromPlainArray(type: Of<'number'>, path: Path): (value: unknown) => unknown {
  const TypedArray = TYPED_ARRAYS[codeOf(type.scalar)];
  const check = numberCheck(type, path.subject);
  const convert = type.scalar.size === 8 && type.scalar.kind === 'integer' ? BigInt : Number;
  return (value) => {
    if (!Array.isArray(value)) return value;
    const checked = Array.from(value as unknown[], (element, i) => {
      path.visit(i);
      return convert(check(element));
    });
    return new TypedArray(checked as never);
  };
}
