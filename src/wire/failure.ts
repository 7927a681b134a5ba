// The part of the schema (see abi.ts) that says what went wrong. JavaScript words the error, so that
// it has the caller's stack and realm.

import type { Size } from './abi';

/** @cpp Integer */
export type Integer = bigint;
/** @cpp int */
export type ErrorNumber = number;
/**
 * The one value that a callback threw.
 * @cpp std::shared_ptr<Reference>
 */
export type Thrown = readonly [unknown];

export type FailureKind =
  // A handle that a call cannot take.
  | 'notOpen'
  | 'busy'
  | 'inUse'
  | 'descendantInUse'
  | 'notOwned'
  | 'isStatic'
  | 'sizeUnknown'
  | 'lentKept'
  | 'lentAsync'
  | 'lentView'
  // Another argument.
  | 'nulInString'
  | 'tooShort'
  | 'tooLong'
  | 'badSize'
  | 'badDivisor'
  | 'governs'
  | 'noExecutableMemory'
  // The call itself.
  | 'nullFunction'
  | 'deadlock'
  | 'threadBusy'
  | 'stopped'
  | 'status'
  | 'invalid'
  | 'noContext'
  // A value that C gave.
  | 'null'
  | 'unsafeInteger'
  | 'badLength'
  | 'tooLarge'
  | 'staleData'
  // A callback.
  | 'thrown'
  | 'jumped'
  | 'otherThread'
  | 'stalled'
  | 'exposed'
  | 'collected'
  | 'released';

/** What C left in an `out` number. */
export interface OutNumber {
  readonly position: Size;
  readonly bits: Integer;
}

export interface Failure {
  readonly kind: FailureKind;
  /** The parameter that it is about, or the result. */
  readonly position: Size;
  readonly element: Size | undefined;
  readonly code: Integer | undefined;
  readonly needed: Size | undefined;
  readonly given: Size | undefined;
  readonly errorNumber: ErrorNumber | undefined;
  readonly errorText: string | undefined;
  readonly message: string | undefined;
  /** Set if one of this class's routines failed. */
  readonly classId: Size | undefined;
  /** Set if it is about a callback of this signature. */
  readonly callbackId: Size | undefined;
  readonly outputs: readonly OutNumber[];
  readonly thrown: Thrown | undefined;
}
