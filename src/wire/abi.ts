// The schema of all that crosses between JavaScript and native code is this file and its neighbours
// frame.ts, plan.ts and failure.ts. `npm run build` writes native/wire/ from them.
//
// They hold only types, constant enums and numbers. A `@cpp` tag names the C++ type of an alias.
//
// This part is what the machine's calling convention needs to know.

/** @cpp Word */
export type Word = bigint;
/** @cpp size_t */
export type Size = number;
/**
 * A parameter's index. The result is the one after the last.
 * @cpp uint8_t
 */
export type Position = number;

/** @cpp HomeThread* */
export type ThreadId = number;

/** The most parameters of one function. */
export const MAX_PARAMETERS = 32;

export type Scalar =
  'void' | 'i8' | 'u8' | 'i16' | 'u16' | 'i32' | 'u32' | 'i64' | 'u64' | 'f32' | 'f64';

/** How one value is passed. A struct is the run of equal-sized scalars that is passed the same way. */
export interface Passing {
  readonly scalar: Scalar;
  readonly chunks: readonly Scalar[];
  /** It goes on the stack however small it is. */
  readonly inMemory: boolean;
}

export interface Convention {
  readonly result: Passing;
  readonly parameters: readonly Passing[];
  readonly variadicFrom: Size | undefined;
  readonly forceLibffi: boolean;
}

/** The argument that says which function to call. */
export interface Callee {
  readonly position: Position;
  /** If set, the argument is an object that begins with a pointer to a table of functions. */
  readonly slot: Size | undefined;
}

export interface Target {
  readonly address: Word;
  /** The address is that of a variable, which holds the function's. */
  readonly viaPointer: boolean;
  /** If set, the address only tells this function from others. */
  readonly callee: Callee | undefined;
  /** A callback may jump out of it. */
  readonly mayJump: boolean;
  readonly convention: Convention;
  /** The only thread on which it may run, if there is one. */
  readonly thread: ThreadId | undefined;
}
