// What a buffer really is. Its own properties could lie, and `instanceof` fails across realms, so
// these ask the engine's own getters.

import { haftError } from '../errors';
import type { Subject } from './numbers';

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
export function refuseIfDetached(array: unknown, subject: Subject): void {
  refuseDetached(bufferOf(array), subject);
}

/** A typed array over a `DataView` or an `ArrayBuffer`; undefined for any other value. */
export function asTypedArray(value: unknown, subject: Subject): Uint8Array | undefined {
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
