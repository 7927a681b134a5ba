// Functions that C calls: their parameters come out of C, and what they return goes in.

import type { Labelled } from './parameter-names.js';
import type { Measures } from './parse.js';
import type { Has, IsMany, NamesOf, Pointee, Resolve, Resolved, Scalar } from './resolve.js';
import type { TextGroup } from './scalars.js';
import type { Call, CallOf, HasLength, IsReadable, ParametersOf } from './signature.js';
import type { Accepted, OrNull, Received, ValueScope } from './values.js';

/** `Passed<T, C, S>` is `[s: string]` for `const char *s`, and `[]` for what is hidden. */
type Passed<T extends Resolved, C extends Call, S extends ValueScope> = [
  T['fixed'],
  Has<T, 'out' | 'ignored'>,
] extends ['', false]
  ? Labelled<
      T['name'],
      Has<T, 'inout'> extends true
        ? Received<T, Pointee<T['stars']>, false, S>
        : Received<T, T['levels'], HasLength<T, C['measured']>, S>
    >
  : [];

/** `CallbackParameters<C, S>` is `[s: string]` for `void (const char *s, int = length(s))`. */
type CallbackParameters<
  C extends Call,
  S extends ValueScope,
  Left = C['parameters'],
  Done extends unknown[] = [],
> = Left extends `${infer Part},${infer Rest}`
  ? CallbackParameters<C, S, Rest, [...Done, ...Passed<Resolve<Part, C['names']>, C, S>]>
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
  : Measures<T['fixed']> extends 'return' | NamesSaying<ParametersOf<C>, 'out' | 'inout'>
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
              IsMany<T, Name extends C['measured'] ? true : false>,
              S,
              Stars extends '*' ? true : T['constant']
            >,
          ]
    : [];

/** `AnswerIn<T, C, S>` is `[boolean]` for `out bool *`, and `[]` for what C only passes. */
type AnswerIn<T extends Resolved, C extends Call, S extends ValueScope> =
  Has<T, 'out' | 'inout'> extends true ? Answered<T, Pointee<T['stars']>, T['name'], C, S> : [];

/** `Answers<C, S>` is `[number, boolean]` for `int (out bool *)`. */
type Answers<
  C extends Call,
  S extends ValueScope,
  Left = C['parameters'],
  Done extends unknown[] = Answered<C['result'], C['result']['stars'], 'return', C, S>,
> = Left extends `${infer Part},${infer Rest}`
  ? Answers<C, S, Rest, [...Done, ...AnswerIn<Resolve<Part, C['names']>, C, S>]>
  : Done;

/** `Answer<[number]>` is `number`: a callback returns its values as a call does. */
type Answer<List extends unknown[]> = List extends []
  ? void
  : List extends [infer Only]
    ? Only
    : readonly [...List];

/** `CallbackOf<'int (void * = context, double x)', S>` is `(x: number) => number`. */
export type CallbackOf<Text extends string, S extends ValueScope> = Text extends unknown
  ? IsReadable<Text> extends true
    ? (
        ...args: CallbackParameters<CallOf<Text, NamesOf<S>>, S>
      ) => Answer<Answers<CallOf<Text, NamesOf<S>>, S>>
    : (...args: never[]) => unknown
  : never;
