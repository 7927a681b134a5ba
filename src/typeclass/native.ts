import { addon } from '../addon';

/** The type of a key that is only a guard. These three are as in native/typeclass/table.h. */
export const ANY_TYPE = 0;
/** The type of the key `Object`. */
export const OBJECT_TYPE = 1;
/** The guard of a key that has none. */
export const NO_GUARD = 0;

/** A key, as the native table knows it. */
export interface NativeKey {
  readonly type: number;
  readonly guard: number;
}

/** What is known of a dispatched argument: its types, nearest first, and the guards asked so far. */
export interface Facts {
  readonly lineage: readonly number[];
  readonly passed: readonly number[];
  readonly failed: readonly number[];
}

/** A guard that has to be run before resolution can go on. */
export interface NativeQuestion {
  readonly position: number;
  readonly guard: number;
}

/** The native table of one typeclass. Each list has an item for each parameter. */
export interface NativeTable {
  contains(keys: readonly NativeKey[]): boolean;
  /** Returns the instance's id; they count from zero. */
  add(keys: readonly NativeKey[]): number;
  /** A question, or the ids of the matching instances that no other beats. */
  resolve(facts: readonly Facts[]): NativeQuestion | number[];
}

interface Native {
  Table: new () => NativeTable;
  /** Runs a batch's steps, and returns the failure that stopped it, if one did. */
  runBatch(batch: ArrayBuffer, passed: readonly unknown[], returned: unknown[]): unknown;
}

/** The addon's typeclass part. */
export const native = addon.typeclass as Native;
