// Functions that C calls: their parameters come out of C, and what they return goes in.

import type { Has, Resolved, Scalar } from './resolve.js';
import type { Call, CallOf, HasLength } from './signature.js';
import type { Accepted, Received, ValueScope } from './values.js';

/** `CallbackParameters<C, S>` is `[string]` for `void (const char *s, int = length(s))`. */
type CallbackParameters<
  C extends Call,
  S extends ValueScope,
  Left = C['parameters'],
  Done extends unknown[] = [],
> = Left extends [infer T extends Resolved, ...infer Rest]
  ? CallbackParameters<
      C,
      S,
      Rest,
      [T['fixed'], Has<T, 'out' | 'ignored'>] extends ['', false]
        ? [
            ...Done,
            Received<T, Has<T, 'inout'> extends true ? '' : T['levels'], HasLength<T, C>, S>,
          ]
        : Done
    >
  : Done;

/** `Answers<C, S>` is `[number, boolean]` for `int (out bool *)`. */
type Answers<
  C extends Call,
  S extends ValueScope,
  Left = C['parameters'],
  Done extends unknown[] = Has<C['result'], 'ignored'> extends true
    ? []
    : C['result']['meaning'] extends Scalar<'void'>
      ? []
      : [Accepted<C['result'], '', false, S>],
> = Left extends [infer T extends Resolved, ...infer Rest]
  ? Answers<
      C,
      S,
      Rest,
      Has<T, 'out' | 'inout'> extends true ? [...Done, Accepted<T, '', false, S>] : Done
    >
  : Done;

/** `Answer<[number]>` is `number`: a callback returns its values as a call does. */
type Answer<List extends unknown[]> = List extends []
  ? void
  : List extends [infer Only]
    ? Only
    : readonly [...List];

/** `CallbackOf<'int (void * = context, double)', S>` is `(args_0: number) => number`. */
export type CallbackOf<Text extends string, S extends ValueScope> =
  CallOf<Text, S> extends infer C extends Call
    ? (...args: CallbackParameters<C, S>) => Answer<Answers<C, S>>
    : (...args: never[]) => unknown;
