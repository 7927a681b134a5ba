// Memory for values on their way to C. An ArrayBuffer of its own costs a small value more than all
// the rest of its call, so small ones share a slab. No part of a slab is used twice.

import { alignUp } from '../ctype/layout';

const SLAB_SIZE = 8192;
const LARGEST_SHARED = 1024;

interface Allocation {
  readonly bytes: Uint8Array;
  /** It covers the bytes, which begin at `start` in it. */
  readonly view: DataView;
  readonly start: number;
}

let slab = new ArrayBuffer(0);
let slabView = new DataView(slab);
let used = SLAB_SIZE;

/** Zeroed, and aligned as `malloc` aligns. */
export function allocate(size: number): Allocation {
  if (size > LARGEST_SHARED) {
    const buffer = new ArrayBuffer(size);
    return { bytes: new Uint8Array(buffer), view: new DataView(buffer), start: 0 };
  }
  if (used + size > SLAB_SIZE) {
    slab = new ArrayBuffer(SLAB_SIZE);
    slabView = new DataView(slab);
    used = 0;
  }
  const start = used;
  used = alignUp(start + size, 16);
  return { bytes: new Uint8Array(slab, start, size), view: slabView, start };
}
