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

/** `NamesSaying<T, 'out'>` is `'p'` for `out char **p`. */
type NamesSaying<T, Word> = T extends Resolved
  ? Has<T, Word> extends true
    ? T['name']
    : never
  : never;

/** `IsAnswer<T, C>` is `false` if ignored, and for the length of an answer, which haft gives C. */
type IsAnswer<T extends Resolved, C extends Call> = T['fixed'] extends ''
  ? Has<T, 'ignored'> extends true
    ? false
    : true
  : Measures<T> extends 'return' | NamesSaying<C['parameters'][number], 'out' | 'inout'>
    ? false
    : true;

/** `Answered<T, '*', 'p', C, S>` is `[string]` for `char *`: C gets a copy, as if it were `const`. */
type Answered<
  T extends Resolved,
  Stars extends string,
  Name,
  C extends Call,
  S extends ValueScope,
> =
  IsAnswer<T, C> extends true
    ? [T['meaning'], Stars] extends [Scalar<'void'>, '']
      ? []
      : [T['meaning'], Stars] extends [Scalar<TextGroup | 'wide'>, '*']
        ? [OrNull<string, T>]
        : [
            Accepted<
              T,
              Stars,
              IsMany<
                T,
                Name extends Measures<C['result'] | C['parameters'][number]> ? true : false
              >,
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
