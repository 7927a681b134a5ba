// The part of the schema (see abi.ts) that travels as plain numbers, mostly in the frame.

import { MAX_PARAMETERS } from './abi';

export const HEADER_SIZE = 32;
export const SLOT_SIZE = 16;
/** After a slot for each parameter, one for the result, and one that stays zero. */
export const ARENA_START = HEADER_SIZE + (MAX_PARAMETERS + 2) * SLOT_SIZE;
/** Each parameter, and each result, has this much of the arena for a small struct. */
export const REGION_SIZE = 1024;

/** The index that stands for a NULL handle. Index 0 is for handles that are gone. */
export const NULL_INDEX = 1;

/** The most functions, and the most calls, in one batch of `.each`. */
export const BATCH_PATTERNS = 64;
export const BATCH_STEPS = 1024;

/** The most strings, or else buffers, that a fast crossing takes. */
export const GATE_VALUES = 2;
/** In place of a plan's id, for the check that a fast crossing works. */
export const PROBE_PLAN = 0xffffffff;

/** In the copy of a value that comes out, each block follows its count. The first starts here. */
export const COUNT_SIZE = 8;

/** In a link, for no part, or no struct around the place. */
export const NO_LINK = 0xffffffff;

/** What native code has to put at a place in a value that goes in (native/marshal/link.h). */
export const enum LinkKind {
  Pointer,
  Handle,
  Callback,
  UserData,
  Context,
  Release,
  /** The defaults of a struct, wherever its mask has no bit. */
  Init,
}

/** The 32-bit words of the frame's header. */
export const enum Header {
  Plan,
  /** A `Reply`. */
  Failed,
  /** Identifies an async call. */
  Ticket,
  /** Of a function that is not a call. */
  Answer,
  /** How many reasons there are to take no fast crossing (native/plan/bars.h). */
  Bars,
  /** These name a handle, and its parent's index, while the slots hold results. */
  Index,
  Generation,
  Parent,
}

/** How a call ended. Only a fast crossing gives the last two. */
export const enum Reply {
  Done,
  /** The native function returned a failure in place of its value. */
  Failed,
  /** Nothing has happened. */
  Declined,
  /** C has run, and the rest needs Node-API. */
  Parked,
}

/** Where memory is, if not at an offset in the arena. */
export const enum Where {
  Argument = -1,
  Null = -2,
}

/** Why a handle is no longer open. */
export const enum Ending {
  None,
  Closed,
  ParentClosed,
  Consumed,
  Invalidated,
  Returned,
  OwnerClosed,
}

/** What a handle that comes out is. A positive number is the Ending of one that came closed. */
export const enum Standing {
  New = 0,
  Known = -1,
  Promoted = -2,
  /** Less the Ending of the handle that it had, which stays closed. */
  Reopened = -3,
}

/** What `close()` did with a handle. */
export const enum Closed {
  NotYet,
  Gone,
  GoneWithCapsuleFree,
}

/** Why something waits in the queues of some families. */
export const enum Purpose {
  Call,
  /** Once started it owns its families: only what is within it may start. */
  Exclusive,
  /** The same, for a moment, and it is no reason to refuse a synchronous call. */
  Idle,
  /** It learns when the earlier ones have gone, and holds nothing up. */
  Watch,
}

/** What has become of such a wait. */
export const enum News {
  Started,
  Finished,
  Deadlocked,
}
