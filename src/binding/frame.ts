// The memory that JavaScript and native code share; native/frame.h is the other side of this layout.
//
// Any call overwrites it. So between writing a call's arguments and reading its results, none of the
// user's code may run: no getter, no constructor.

import { MAX_PARAMETERS } from '../prototype/syntax';

const HEADER_SIZE = 16;
const SLOT_SIZE = 16;
/** After a slot for each parameter, one for the result, and one that stays zero. */
const ARENA_START = HEADER_SIZE + (MAX_PARAMETERS + 2) * SLOT_SIZE;

/** Each parameter, and each result, has this much of the arena for a small struct. */
export const REGION_SIZE = 1024;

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

/** The header's fields, as indices of `ints`. */
export const enum Header {
  Plan,
  Failed,
  Ticket,
  Answer,
}

/** Where memory is, if not at an offset in the arena. */
export const enum Where {
  Argument = -1,
  Null = -2,
}

/** The slot number that stands for a NULL handle. Slot 0 is for handles that are gone. */
export const NULL_SLOT = 1;

/** A slot's byte offset. */
export function slotAt(index: number): number {
  return HEADER_SIZE + index * SLOT_SIZE;
}

/** A region's byte offset. */
export function regionAt(index: number): number {
  return ARENA_START + index * REGION_SIZE;
}
