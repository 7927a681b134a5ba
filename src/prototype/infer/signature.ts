// Which of a prototype's parts are arguments and which are results. Parts are sorted before any is
// converted, so a fixed or `out` parameter never opens a thunk on behalf of the arguments.

import type { Labelled } from './parameter-names.js';
import type { OutlineOf } from './parse.js';
import type { Has, IsMany, Names, NamesOf, NumberKind, Pointee } from './resolve.js';
import type { Resolve, Resolved, Scalar, Shared } from './resolve.js';
import type { MeasuredName, SketchOf } from './sketch.js';
import type { Clean, IsLiteral } from './text.js';
import type { Argument, Received, ValueScope } from './values.js';

/** A prototype, with the names by which to read its parts. */
export interface Call {
  result: Resolved;
  /** Their texts, each with a comma after it. */
  parameters: string;
  measured: unknown;
  names: Names;
}

/** `IsReadable<'int abs(int)'>` is `true`: it is a literal, and has parameters. */
export type IsReadable<Text extends string> =
  IsLiteral<Text> extends true ? (Clean<Text> extends `${string}(${string}` ? true : false) : false;

/** `CallOf<'int abs(int)', N>`, for text that is readable. */
export interface CallOf<Text extends string, N extends Names> {
  result: Resolve<OutlineOf<Text>['result'], N>;
  parameters: OutlineOf<Text>['parameters'];
  measured: OutlineOf<Text>['measured'];
  names: N;
}

/** `ParametersOf<C>` is all of them, as a union. */
export type ParametersOf<
  C extends Call,
  Left = C['parameters'],
  Done = never,
> = Left extends `${infer Part},${infer Rest}`
  ? ParametersOf<C, Rest, Done | Resolve<Part, C['names']>>
  : Done;

/** `HasLength<T, 'data'>` is `true` for `data`, since something says `= length(data)`, and for `p[n]`. */
export type HasLength<T extends Resolved, Measured, Name = T['name']> = T['sizes'] extends []
  ? Name extends Measured
    ? true
    : false
  : [T['sizes'][number]] extends [never]
    ? Name extends Measured
      ? true
      : false
    : true;

/** `Written<T, C>` is `'*'` for `out char **`; an array is itself, as in `out char buf[8]`. */
type Written<T extends Resolved, C extends Call> = T['sizes'] extends []
  ? [T['meaning']['kind'], Has<T, 'inout'>, IsMany<T, HasLength<T, C['measured']>>] extends [
      'struct' | 'union',
      true,
      true,
    ]
    ? T['stars']
    : Pointee<T['stars']>
  : T['levels'];

/**
 * `IsReceiver<T, never>` is `true` for a parameter that is one handle of the class's own type. That may
 * be behind a pointer, if C replaces it or the class is written without a `*`.
 */
type IsReceiver<T extends Resolved, Measured> = T['meaning']['kind'] extends 'own'
  ? T['fixed'] extends ''
    ? 'out' extends T['words']
      ? false
      : T['levels'] extends '*'
        ? true
        : [T['stars'], T['sizes'], HasLength<T, Measured>] extends ['**', [], false]
          ? T['meaning'] extends { hidden: '*' }
            ? true
            : Has<T, 'inout'>
          : false
    : false
  : false;

/** `Receives<'FILE *', never, N>` is `true`. Most parameters are ruled out by the shared reading. */
type Receives<Part extends string, Measured, N extends Names> = Resolve<
  Part,
  Shared<N>
>['meaning'] extends { kind: 'own' } | { name: N['own'] }
  ? IsReceiver<Resolve<Part, N>, Measured>
  : false;

/** `AnyReceives<'int,FILE *,', never, N>` is `true`. */
type AnyReceives<Left, Measured, N extends Names> = Left extends `${infer Part},${infer Rest}`
  ? Receives<Part, Measured, N> extends true
    ? true
    : AnyReceives<Rest, Measured, N>
  : false;

/** `SurelyReceives<'int @' | 'FILE *@', N>` is `true`, from a sketch. */
type SurelyReceives<Parts, N extends Names> = false extends Parts
  ? false
  : Parts extends `return ${string}`
    ? false
    : Receives<Parts & string, MeasuredName, N>;

/** `HasReceiver<'int ferror(FILE *)', N>` is `true`; for a static method it is `false`. */
export type HasReceiver<Text extends string, N extends Names> =
  true extends SurelyReceives<SketchOf<Text>, N>
    ? true
    : AnyReceives<OutlineOf<Text>['parameters'], OutlineOf<Text>['measured'], N>;

/** `IsGiven<T>` is `false` for a parameter that is fixed or `out`. */
type IsGiven<T extends Resolved> = T['fixed'] extends ''
  ? 'out' extends T['words']
    ? false
    : true
  : false;

/** `Given<T, never, S>` is `[path: string]` for `const char *path`. */
type Given<T extends Resolved, Measured, S extends ValueScope> = Labelled<
  T['name'],
  | Argument<T, T['levels'], HasLength<T, Measured>, S>
  | ('optional' extends T['words'] ? undefined : never)
>;

/**
 * `Arguments<C, S, true>` is `[s: string]` for `int fputs(const char *s, FILE *)` on `FILE`. While the
 * latest arguments have defaults, `Short` is the list in which they may be left out.
 */
export type Arguments<
  C extends Call,
  S extends ValueScope,
  SeekReceiver,
  Left = C['parameters'],
  Done extends unknown[] = [],
  Short extends unknown[] = Done,
> = Left extends `${infer Part},${infer Rest}`
  ? Resolve<Part, C['names']> extends infer T extends Resolved
    ? IsGiven<T> extends false
      ? Arguments<C, S, SeekReceiver, Rest, Done, Short>
      : true extends SeekReceiver & IsReceiver<T, C['measured']>
        ? Arguments<C, S, false, Rest, Done, Short>
        : 'optional' extends T['words']
          ? Arguments<
              C,
              S,
              SeekReceiver,
              Rest,
              [...Done, ...Given<T, C['measured'], S>],
              [...Short, ...Partial<Given<T, C['measured'], S>>]
            >
          : Arguments<C, S, SeekReceiver, Rest, [...Done, ...Given<T, C['measured'], S>]>
    : never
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
    ? T['name'] extends OutSizes<ParametersOf<C>>
      ? false
      : true
    : Has<T, 'out'>
  : Has<T, 'inout'>;

/** `OutputOf<T, C>` has one entry for `out int *`, and none for an input. */
type OutputOf<T extends Resolved, C extends Call> =
  IsReturned<T, C> extends true ? Shown<T, Written<T, C>, HasLength<T, C['measured']>> : [];

/** `Outputs<C>` has two entries for `double frexp(double, out int *)`. */
type Outputs<
  C extends Call,
  Left = C['parameters'],
  Done extends unknown[] = C['result']['fixed'] extends ''
    ? Shown<C['result'], C['result']['stars'], HasLength<C['result'], C['measured'], 'return'>>
    : [],
> = Left extends `${infer Part},${infer Rest}`
  ? Outputs<
      C,
      Rest,
      Part extends `${string}out${string}`
        ? [...Done, ...OutputOf<Resolve<Part, C['names']>, C>]
        : Done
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

/** `FunctionOf<'int abs(int n)', S>` is `(n: number) => number`. */
export type FunctionOf<Text, S extends ValueScope> = Text extends string
  ? IsReadable<Text> extends true
    ? (
        ...args: Arguments<CallOf<Text, NamesOf<S>>, S, false>
      ) => Result<CallOf<Text, NamesOf<S>>, S>
    : (...args: unknown[]) => unknown
  : never;
