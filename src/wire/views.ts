// The memory that JavaScript and native code share; native/plan/frame.h is the other side of this layout.
//
// Any call overwrites it. So between writing a call's arguments and reading its results, none of the
// user's code may run: no getter, no constructor.

import { MAX_PARAMETERS } from './abi';
import { ARENA_START, HEADER_SIZE, REGION_SIZE, SLOT_SIZE } from './frame';

export const frameBuffer = new ArrayBuffer(ARENA_START + (MAX_PARAMETERS + 1) * REGION_SIZE);
export const bytes = new Uint8Array(frameBuffer);
export const ints = new Int32Array(frameBuffer);
export const floats = new Float32Array(frameBuffer);
export const numbers = new Float64Array(frameBuffer);
export const signedBigs = new BigInt64Array(frameBuffer);
export const unsignedBigs = new BigUint64Array(frameBuffer);
export const dataView = new DataView(frameBuffer);

/** The views that generated code may name. */
export const numberViews = { ints, floats, numbers };
export type NumberView = keyof typeof numberViews;

/** A slot's byte offset. */
export function slotAt(index: number): number {
  return HEADER_SIZE + index * SLOT_SIZE;
}

/** A region's byte offset. */
export function regionAt(index: number): number {
  return ARENA_START + index * REGION_SIZE;
}
