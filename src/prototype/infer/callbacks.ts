// Functions that C calls: their parameters come out of C, and what they return goes in.

import type { Has, Resolved, Scalar } from './resolve.js';
import type { Call, CallOf, HasLength, IsReturned, Written } from './signature.js';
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
            Received<
              T,
              Has<T, 'inout'> extends true ? Written<T, C> : T['levels'],
              HasLength<T, C>,
              S
            >,
          ]
        : Done
    >
  : Done;

/** `Answered<T, '*', false, S>` is `[string]` for `char *`: C gets a copy, as if it were `const`. */
type Answered<T extends Resolved, Stars extends string, HasLength, S extends ValueScope> = [
  T['fixed'],
  Has<T, 'ignored'>,
] extends ['', false]
  ? [T['meaning'], Stars] extends [Scalar<'void'>, '']
    ? []
    : [Accepted<T, Stars, HasLength, S, true>]
  : [];

/** `Answers<C, S>` is `[number, boolean]` for `int (out bool *)`. */
type Answers<
  C extends Call,
  S extends ValueScope,
  Left = C['parameters'],
  Done extends unknown[] = Answered<
    C['result'],
    C['result']['stars'],
    HasLength<C['result'], C, 'return'>,
    S
  >,
> = Left extends [infer T extends Resolved, ...infer Rest]
  ? Answers<
      C,
      S,
      Rest,
      IsReturned<T, C> extends true
        ? [...Done, ...Answered<T, Written<T, C>, HasLength<T, C>, S>]
        : Done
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
