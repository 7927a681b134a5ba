// Which of a prototype's parts are arguments and which are results. Parts are sorted before any is
// converted, so a fixed or `out` parameter never opens a thunk on behalf of the arguments.

import type { ParsePrototype, Prototype } from './parse.js';
import type { DeclaredIn, Has, IsMany, Measures, NumberKind, Pointee } from './resolve.js';
import type { Resolve, Resolved, Scalar, Scope } from './resolve.js';
import type { IsLiteral } from './text.js';
import type { Argument, Received, ValueScope } from './values.js';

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

/** `HasLength<T, C>` is `true` for `data[n]`, or if something says `= length(data)`. */
export type HasLength<
  T extends { name: string; sizes: unknown[] },
  C extends Call,
  Name = T['name'],
> = [T['sizes'][number]] extends [never]
  ? Name extends Measures<C['result'] | C['parameters'][number]>
    ? true
    : false
  : true;

/** `Written<T, C>` is `'*'` for `out char **`; an array is itself, as in `out char buf[8]`. */
type Written<T extends Resolved, C extends Call> = T['sizes'] extends []
  ? [T['meaning']['kind'], Has<T, 'inout'>, IsMany<T, HasLength<T, C>>] extends [
      'struct' | 'union',
      true,
      true,
    ]
    ? T['stars']
    : Pointee<T['stars']>
  : T['levels'];

/** A parameter of the class's own type that is not fixed. */
interface OwnArgument {
  meaning: { kind: 'own' };
  fixed: '';
  words: unknown;
  stars: string;
  levels: string;
  sizes: unknown[];
  name: string;
}

/**
 * `IsReceiver<T, C>` is `true` for a parameter that is one handle of the class's own type. That may be
 * behind a pointer, if C replaces it or the class is written without a `*`.
 */
type IsReceiver<T, C extends Call> = T extends OwnArgument
  ? 'out' extends T['words']
    ? false
    : T['levels'] extends '*'
      ? true
      : [T['stars'], T['sizes'], HasLength<T, C>] extends ['**', [], false]
        ? T['meaning'] extends { hidden: '*' }
          ? true
          : 'inout' extends T['words']
            ? true
            : false
        : false
  : false;

/** `HasReceiver<C>` is `false` for a static method. */
export type HasReceiver<C extends Call> =
  true extends IsReceiver<C['parameters'][number], C> ? true : false;

/**
 * `Arguments<C, S, true>` is `[string]` for `int fputs(const char *, FILE *)` on `FILE`. While the
 * latest arguments have defaults, `Short` is the list in which they may be left out.
 */
export type Arguments<
  C extends Call,
  S extends ValueScope,
  SeekReceiver,
  Left = C['parameters'],
  Done extends unknown[] = [],
  Short extends unknown[] = Done,
> = Left extends [infer T extends Resolved, ...infer Rest]
  ? [T['fixed'], Has<T, 'out'>] extends ['', false]
    ? true extends SeekReceiver & IsReceiver<T, C>
      ? Arguments<C, S, false, Rest, Done, Short>
      : 'optional' extends T['words']
        ? Arguments<
            C,
            S,
            SeekReceiver,
            Rest,
            [...Done, Argument<T, T['levels'], HasLength<T, C>, S> | undefined],
            [...Short, (Argument<T, T['levels'], HasLength<T, C>, S> | undefined)?]
          >
        : Arguments<
            C,
            S,
            SeekReceiver,
            Rest,
            [...Done, Argument<T, T['levels'], HasLength<T, C>, S>]
          >
    : Arguments<C, S, SeekReceiver, Rest, Done, Short>
  : Short;

/** A value that a call returns. */
interface Output<T = Resolved, Stars = string, HasLength = boolean> {
  part: T;
  stars: Stars;
  hasLength: HasLength;
}

/** `Shown<T, '', false>` is `[]` for a result that is `void`, `ignored` or only a `status`. */
type Shown<T extends Resolved, Stars, HasLength> =
  Has<T, 'ignored'> extends true
    ? []
    : [T['meaning'], Stars] extends [Scalar<'void'>, '']
      ? []
      : [T['status'], T['meaning']['kind'], Stars] extends
            [{ returns: false }, NumberKind, ''] | [{ returns: null }, unknown, unknown]
        ? []
        : [Output<T, Stars, HasLength>];

/** `OutSizes<T>` is `'n'` for `out uint8_t dest[n]`. */
type OutSizes<T> = T extends Resolved
  ? Has<T, 'out'> extends true
    ? T['sizes'][number]
    : never
  : never;

/** `IsReturned<T, C>` is `false` for an input, and for a length that only cuts another result. */
type IsReturned<T extends Resolved, C extends Call> = T['fixed'] extends ''
  ? Has<T, 'inout'> extends true
    ? T['name'] extends OutSizes<C['parameters'][number]>
      ? false
      : true
    : Has<T, 'out'>
  : Has<T, 'inout'>;

/** `Outputs<C>` has two entries for `double frexp(double, out int *)`. */
type Outputs<
  C extends Call,
  Left = C['parameters'],
  Done extends unknown[] = C['result']['fixed'] extends ''
    ? Shown<C['result'], C['result']['stars'], HasLength<C['result'], C, 'return'>>
    : [],
> = Left extends [infer T extends Resolved, ...infer Rest]
  ? Outputs<
      C,
      Rest,
      IsReturned<T, C> extends true ? [...Done, ...Shown<T, Written<T, C>, HasLength<T, C>>] : Done
    >
  : Done;

/** `Produced<Output<T, '*', false>, S>` is `string | null` for `nullable char *`. */
type Produced<O, S extends ValueScope> = O extends Output
  ? [O['part']['status'], O['stars']] extends [{ kind: 'cases'; value: infer Value }, '']
    ? Value
    : IsUncertain<O> extends true
      ? unknown
      : Received<O['part'], O['stars'], O['hasLength'], S>
  : never;

/** `IsUncertain<O>` is `true` for an unknown name or `returns: boolean`: it may be left out. */
type IsUncertain<O> = O extends { part: { meaning: { kind: 'unknown' } } }
  ? true
  : O extends { part: { status: { returns: infer Returns } } }
    ? boolean extends Returns
      ? true
      : false
    : false;

/** `Together<[A, B], S>` is a tuple; one output is its value, and none is `void`. */
type Together<List extends unknown[], S extends ValueScope> = List extends []
  ? void
  : List extends [infer Only]
    ? Produced<Only, S>
    : true extends IsUncertain<List[number]>
      ? unknown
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
