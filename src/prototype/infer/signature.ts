// Which of a prototype's parts are arguments and which are results. Parts are sorted before any is
// converted, so a fixed or `out` parameter never opens a thunk on behalf of the arguments.

import type { ParsePrototype, Prototype } from './parse.js';
import type { DeclaredIn, Has, Resolve, Resolved, Scalar, Scope } from './resolve.js';
import type { IsLiteral } from './text.js';
import type { Levels, OrNull, ValueIn, ValueOut, ValueScope } from './values.js';

/** A prototype whose names have been given their meanings. */
export interface Call<Result = Resolved, Parameters = Resolved[]> {
  result: Result;
  parameters: Parameters;
}

/** `CallOf<'int abs(int)', S>` is a `Call`; it is `undefined` for text that cannot be read. */
export type CallOf<Text extends string, S extends Scope> =
  IsLiteral<Text> extends true
    ? ParsePrototype<Text, DeclaredIn<S>> extends Prototype<infer Result, infer Parameters>
      ? Call<Resolve<Result, S>, { [Index in keyof Parameters]: Resolve<Parameters[Index], S> }>
      : undefined
    : undefined;

/** `Measures<T>` is `'data'` for `int = length(data)`, and `never` without a `length`. */
type Measures<T extends Resolved> = T['source']['fixed'] extends `length{${infer Name}}${string}`
  ? Name
  : never;

/** `HasLength<T, 'data', C>` is `true` for `data[n]`, or if something says `= length(data)`. */
type HasLength<T extends Resolved, Name, C extends Call> = T['source']['sizes'] extends [] | ['']
  ? true extends MeasuredBy<C['result'] | C['parameters'][number], Name>
    ? true
    : false
  : true;

/** `MeasuredBy<A | B, 'data'>` includes `true` if either says `= length(data)`. */
type MeasuredBy<T, Name> = T extends Resolved ? (Name extends Measures<T> ? true : false) : never;

/** `NameOf<T>` is `'db'` for `sqlite3 *db`. */
type NameOf<T extends Resolved> = T['source']['type']['name'];

/** `Pointee<T>` is `'*'` for `out char **`; an array is itself, as in `out char buf[8]`. */
type Pointee<T extends Resolved, C extends Call> = T['source']['sizes'] extends []
  ? [T['stars'], HasLength<T, NameOf<T>, C>, Has<T, 'inout'>] extends ['*', true, true]
    ? '*'
    : T['stars'] extends `*${infer Rest}`
      ? Rest
      : ''
  : Levels<T>;

/** `IsReceiver<T>` is `true` for a plain parameter that is one handle of the class's own type. */
type IsReceiver<T extends Resolved> = [
  T['meaning']['kind'],
  Levels<T>,
  T['source']['fixed'],
  Has<T, 'out' | 'inout'>,
] extends ['own', '*', '', false]
  ? true
  : false;

/** `HasReceiver<C>` is `false` for a static method. */
export type HasReceiver<C extends Call> = true extends {
  [Index in keyof C['parameters'] & `${number}`]: IsReceiver<C['parameters'][Index] & Resolved>;
}[keyof C['parameters'] & `${number}`]
  ? true
  : false;

/** `Argument<T, C, S>` is `number` for `int`, and for `in const int *` and `inout int *`. */
type Argument<T extends Resolved, C extends Call, S extends ValueScope> = ValueIn<
  T,
  true extends Has<T, 'in' | 'inout'> ? Pointee<T, C> : Levels<T>,
  HasLength<T, NameOf<T>, C>,
  S
>;

/** `Arguments<C, S, true>` is `[string]` for `int fputs(const char *, FILE *)` on `FILE`. */
export type Arguments<
  C extends Call,
  S extends ValueScope,
  SeekReceiver,
  Left = C['parameters'],
  Done extends unknown[] = [],
> = Left extends [infer T extends Resolved, ...infer Rest]
  ? [T['source']['fixed'], Has<T, 'out'>] extends ['', false]
    ? [SeekReceiver, IsReceiver<T>] extends [true, true]
      ? Arguments<C, S, false, Rest, Done>
      : Arguments<C, S, SeekReceiver, Rest, [...Done, Argument<T, C, S>]>
    : Arguments<C, S, SeekReceiver, Rest, Done>
  : Done;

/** A value that a call returns. */
interface Output<T = Resolved, Stars = string, HasLength = boolean> {
  part: T;
  stars: Stars;
  hasLength: HasLength;
}

/** `Shown<T, '', false>` is `[]` for a result that is `void`, `ignored` or a plain `status`. */
type Shown<T extends Resolved, Stars, HasLength> =
  Has<T, 'ignored'> extends true
    ? []
    : [T['meaning'], Stars] extends [Scalar<'void'>, '']
      ? []
      : [T['status'], T['meaning']['kind'], Stars] extends ['dropped', 'scalar' | 'enumeration', '']
        ? []
        : [Output<T, Stars, HasLength>];

/** `OutBufferSizes<T>` is `'n'` for `out uint8_t dest[n]`. */
type OutBufferSizes<T> = T extends Resolved
  ? Has<T, 'out'> extends true
    ? T['source']['sizes'][number]
    : never
  : never;

/** `OutNames<T>` is `'dest'` for `out uint8_t dest[n]`. */
type OutNames<T> = T extends Resolved ? (Has<T, 'out'> extends true ? NameOf<T> : never) : never;

/** `IsReturned<T, C>` is `false` for an input, and for a length that only cuts another result. */
type IsReturned<T extends Resolved, C extends Call> =
  Has<T, 'inout'> extends true
    ? T['source']['fixed'] extends ''
      ? NameOf<T> extends Exclude<OutBufferSizes<C['parameters'][number]>, ''>
        ? false
        : true
      : T['source']['fixed'] extends `length{${OutNames<C['parameters'][number]> | 'return'}}`
        ? false
        : true
    : [Has<T, 'out'>, T['source']['fixed']] extends [true, '']
      ? true
      : false;

/** `Outputs<C>` has two entries for `double frexp(double, out int *)`. */
type Outputs<
  C extends Call,
  Left = C['parameters'],
  Done extends unknown[] = C['result']['source']['fixed'] extends ''
    ? Shown<C['result'], C['result']['stars'], HasLength<C['result'], 'return', C>>
    : [],
> = Left extends [infer T extends Resolved, ...infer Rest]
  ? Outputs<
      C,
      Rest,
      IsReturned<T, C> extends true
        ? [...Done, ...Shown<T, Pointee<T, C>, HasLength<T, NameOf<T>, C>>]
        : Done
    >
  : Done;

/** `Produced<Output<T, '*', false>, S>` is `string | null` for `nullable char *`. */
type Produced<O, S extends ValueScope> = O extends Output
  ? OrNull<ValueOut<O['part']['meaning'], O['stars'], O['hasLength'], S>, O['part']>
  : never;

/** `Together<[A, B], S>` is a tuple; one output is its value, and none is `void`. */
type Together<List extends unknown[], S extends ValueScope> = List extends []
  ? void
  : List extends [infer Only]
    ? Produced<Only, S>
    : List[0] extends { part: { meaning: { kind: 'unknown' } } }
      ? unknown // It may be a `status`, so not even the number of results is known.
      : { [Index in keyof List]: Produced<List[Index], S> };

/** `Result<C, S>` is `Promise<number>` for `async int f(void)`. */
export type Result<C extends Call, S extends ValueScope> =
  Has<C['result'], 'async'> extends true
    ? Promise<Together<Outputs<C>, S>>
    : Together<Outputs<C>, S>;

/** `ReturnsOwn<C>` is `true` if a result is a handle of the class being declared. */
export type ReturnsOwn<C extends Call> = 'own' extends KindOf<Outputs<C>[number]> ? true : false;

/** `KindOf<Output<T>>` is `'scalar'` for an `int`. */
type KindOf<O> = O extends Output ? O['part']['meaning']['kind'] : never;

/** `FunctionOf<'int abs(int)', S>` is `(args_0: number) => number`. */
export type FunctionOf<Text, S extends ValueScope> = Text extends string
  ? CallOf<Text, S> extends infer C extends Call
    ? (...args: Arguments<C, S, false>) => Result<C, S>
    : (...args: unknown[]) => unknown
  : never;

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
      [T['source']['fixed'], Has<T, 'out' | 'ignored'>] extends ['', false]
        ? [
            ...Done,
            Produced<
              Output<
                T,
                Has<T, 'inout'> extends true ? Pointee<T, C> : Levels<T>,
                HasLength<T, NameOf<T>, C>
              >,
              S
            >,
          ]
        : Done
    >
  : Done;

/** `Answered<Output<T, '', false>, S>` is `number | bigint` for an `int64_t` that C is given. */
type Answered<O, S extends ValueScope> = O extends Output
  ? ValueIn<O['part'], O['stars'], O['hasLength'], S>
  : never;

/** `Answer<[A, B], S>` is what a callback returns: as `Together`, in the other direction. */
type Answer<List extends unknown[], S extends ValueScope> = List extends []
  ? void
  : List extends [infer Only]
    ? Answered<Only, S>
    : Readonly<{ [Index in keyof List]: Answered<List[Index], S> }>;

/** `CallbackOf<'int (void * = context, double)', S>` is `(args_0: number) => number`. */
export type CallbackOf<Text extends string, S extends ValueScope> =
  CallOf<Text, S> extends infer C extends Call
    ? (...args: CallbackParameters<C, S>) => Answer<Outputs<C>, S>
    : (...args: never[]) => unknown;
