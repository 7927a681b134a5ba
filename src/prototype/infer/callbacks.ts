// Functions that C calls: their parameters come out of C, and what they return goes in.

import type { Has, IsMany, Measures, Pointee, Resolved, Scalar } from './resolve.js';
import type { TextGroup } from './scalars.js';
import type { Call, CallOf, HasLength } from './signature.js';
import type { Accepted, OrNull, Received, ValueScope } from './values.js';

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
            Has<T, 'inout'> extends true
              ? Received<T, Pointee<T['stars']>, false, S>
              : Received<T, T['levels'], HasLength<T, C>, S>,
          ]
        : Done
    >
  : Done;

/** `Told<T>` is `'return'` for `out size_t * = length(return)`. */
type Told<T> = T extends Resolved ? ('out' extends T['words'] ? Measures<T> : never) : never;

/** `Answered<T, '*', 'p', C, S>` is `[string]` for `char *`: C gets a copy, as if it were `const`. */
type Answered<
  T extends Resolved,
  Stars extends string,
  Name,
  C extends Call,
  S extends ValueScope,
> = [T['fixed'], Has<T, 'ignored'>] extends ['', false]
  ? [T['meaning'], Stars] extends [Scalar<'void'>, '']
    ? []
    : [T['meaning'], Stars] extends [Scalar<TextGroup | 'wide'>, '*']
      ? [OrNull<string, T>]
      : [
          Accepted<
            T,
            Stars,
            IsMany<T, Name extends Told<C['parameters'][number]> ? true : false>,
            S,
            Stars extends '*' ? true : T['constant']
          >,
        ]
  : [];

/** `Answers<C, S>` is `[number, boolean]` for `int (out bool *)`. */
type Answers<
  C extends Call,
  S extends ValueScope,
  Left = C['parameters'],
  Done extends unknown[] = Answered<C['result'], C['result']['stars'], 'return', C, S>,
> = Left extends [infer T extends Resolved, ...infer Rest]
  ? Answers<
      C,
      S,
      Rest,
      Has<T, 'out' | 'inout'> extends true
        ? [...Done, ...Answered<T, Pointee<T['stars']>, T['name'], C, S>]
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
