// Finds the first mistake in a declaration: in its brackets, and then by the rules for each of its
// parts. A mistake is a sentence, and `''` is none.

import type { Outline, OutlineOf, PartOf } from './parse.js';
import type { MeasuredIn } from './records.js';
import type { Has, Names, Resolve, Resolved, ResolveText, Scalar, Shared } from './resolve.js';
import type { Coming, Endless, NumberGroup, OfArgument, OfPassed } from './rules.js';
import type { Undeclared, Unowned } from './rules.js';
import type { ByteGroup } from './scalars.js';
import type { MeasuredName, SketchOf } from './sketch.js';
import type { Clean, IsLiteral, Unindented, Unmatched } from './text.js';

/** Whose prototype it is: JavaScript calls a function, C a callback, and haft a routine such as `close`. */
export type Caller = 'function' | 'callback' | 'routine';

/** Spaces that the run time skips, and that are too rare to look for in every text. */
type RareSpace =
  | (
      | '\u1680'
      | '\u2000'
      | '\u2001'
      | '\u2002'
      | '\u2003'
      | '\u2004'
      | '\u2005'
      | '\u2006'
      | '\u2007'
    )
  | (
      | '\u2008'
      | '\u2009'
      | '\u200a'
      | '\u2028'
      | '\u2029'
      | '\u202f'
      | '\u205f'
      | '\u3000'
      | '\ufeff'
    );

/** What the two parsers may read differently: those, odd attributes, and a comment that a CR ends. */
type Doubtful =
  | `${string}${RareSpace | 'lignas' | '[[' | `__attribute${' ' | '\t' | '\r' | '\n'}`}${string}`
  | `${string}//${string}\r${string}`;

/** `Sure<'int f(', '…'>` is that mistake, unless the text is doubtful. */
type Sure<Text, Mistake> = '' extends Mistake ? '' : Text extends Doubtful ? '' : Mistake;

/** `Unbalanced<'f(a', '(', ')'>` says that the bracket is not closed. */
type Unbalanced<Text extends string, Open extends string, Close extends string> =
  Unmatched<Text, Open, Close> extends ''
    ? ''
    : Unmatched<Text, Open, Close> extends Open
      ? `a '${Open}' is not closed`
      : `a '${Close}' closes nothing`;

/** `Within<'the callback', '…'>` says where a mistake is, if there is one. */
type Within<Where extends string, Mistake> = '' extends Mistake
  ? ''
  : `in ${Where}, ${Mistake & string}`;

/** `OfMembers<{ x: 'nit' }, N>` has a sentence for each member that is wrong. */
type OfMembers<
  Members,
  N extends Names,
  Found = {
    [Key in keyof Members]-?: Exclude<
      Within<`the member '${Key & string}'`, StoredMistake<Members, Key, 'member', N>>,
      ''
    >;
  }[keyof Members],
> = [Found] extends [never] ? '' : Found;

/** `OfDefinition<Meaning, N>` judges a callback or a struct. As at run time, that waits for a use. */
type OfDefinition<Meaning, N extends Names> = Meaning extends { members: infer Members }
  ? OfMembers<Members, N>
  : Meaning extends { kind: 'callback'; prototype: infer Text }
    ? PrototypeMistake<Text, 'callback', N>
    : '';

/** `Nested<T, 'hook', N>` judges the definition of a part's type. */
type Nested<
  T extends Resolved,
  Part extends string,
  N extends Names,
> = T['meaning']['kind'] extends 'struct' | 'union' | 'callback'
  ? Within<`the type of '${Unindented<Part>}'`, OfDefinition<T['meaning'], N>>
  : '';

/** `Or<'', '…'>` is the first mistake of two. */
type Or<First, Second> = '' extends First ? Second : First;

/** `IsUnused<T>` is `true` for what is fixed or ignored. It may point to anything. */
type IsUnused<T extends Resolved> = T['fixed'] extends '' ? Has<T, 'ignored'> : true;

/** `Unclosed<'int a[2'>` finds the bracket. What a function pointer has inside is never read. */
type Unclosed<Part extends string> = Part extends `${string}${'[' | ']'}${string}`
  ? Part extends `${string}}${string}{${string}`
    ? ''
    : Unbalanced<Part, '[', ']'>
  : '';

/** `OfPart<'void *p', 'function', false, never, N>` judges a parameter, or with `true` a result. */
type OfPart<
  Part extends string,
  By extends Caller,
  IsResult,
  Measured,
  N extends Names,
  T extends Resolved = Resolve<Part, N>,
> = T['meaning']['kind'] extends 'unknown'
  ? Undeclared<T, Part, IsUnused<T> | (By extends 'routine' ? IsResult : false), N>
  : IsUnused<T> extends true
    ? ''
    : By extends 'function'
      ? Or<
          IsResult extends true
            ? Coming<T, '*', 'the result', 'return', Measured, N>
            : OfArgument<T, Part, Measured, N>,
          Nested<T, Part, N>
        >
      : [By, IsResult] extends ['callback', false]
        ? OfPassed<T, Part, Measured>
        : '';

/** `OfParameter<'void *p', 'function', never, N>`: names are judged only if all of them are known. */
type OfParameter<Part extends string, By extends Caller, Measured, N extends Names> =
  Unclosed<Part> extends ''
    ? N['complete'] extends true
      ? OfPart<Part, By, false, Measured, N>
      : ''
    : Unclosed<Part>;

/** `OfParameters<'int a,nit b,', 'function', never, N>` is the first mistake among them. */
type OfParameters<
  Left,
  By extends Caller,
  Measured,
  N extends Names,
> = Left extends `${infer Part},${infer Rest}`
  ? '' extends OfParameter<Part, By, Measured, N>
    ? OfParameters<Rest, By, Measured, N>
    : OfParameter<Part, By, Measured, N>
  : '';

/** `OfOutline<OutlineOf<'nit f(void)'>, 'function', N>` is the first mistake from the left. */
type OfOutline<O extends Outline, By extends Caller, N extends Names> = Or<
  N['complete'] extends true ? OfPart<O['result'], By, true, O['measured'], N> : '',
  OfParameters<O['parameters'], By, O['measured'], N>
>;

/** `Misshapen<'int abs(int'>` finds the bracket. Most prototypes have one pair, which is quick to see. */
type Misshapen<Text extends string> = Text extends `${string}(${string})`
  ? Text extends `${string}(${string}(${string}` | `${string})${string})`
    ? Unbalanced<Text, '(', ')'>
    : ''
  : Text extends `${string}${'(' | ')'}${string}`
    ? Unbalanced<Text, '(', ')'>
    : 'a prototype needs its parameters in brackets, as in int abs(int)';

/** `OfSketch<SketchOf<'int abs(int)'>, 'function', N>` is `''`, and nothing else, if it is surely right. */
type OfSketch<Part, By extends Caller, N extends Names> = Part extends `return ${infer Result}`
  ? N['complete'] extends true
    ? OfPart<Result, By, true, never, Shared<N>>
    : ''
  : Part extends string
    ? OfParameter<Part, By, MeasuredName, Shared<N>>
    : false;

/** `OfPrototype<'nit f(void)', 'function', N>` reads all of it, and says what is wrong. */
type OfPrototype<Text extends string, By extends Caller, N extends Names> =
  IsLiteral<Text> extends true
    ? Sure<
        Text,
        Misshapen<Clean<Text>> extends ''
          ? OfOutline<OutlineOf<Text>, By, N>
          : Misshapen<Clean<Text>>
      >
    : '';

/** `PrototypeMistake<'int abs(int', 'function', N>` is `"a '(' is not closed"`. */
export type PrototypeMistake<Text, By extends Caller, N extends Names> = Text extends string
  ? OfSketch<SketchOf<Text>, By, N> extends ''
    ? ''
    : OfPrototype<Text, By, Shared<N>>
  : '';

/** `MayBeTied<Texts, 'data', N>` is `true` if a sibling says `= length(data)`, or cannot be read. */
type MayBeTied<Texts, Key, N extends Names, Text = Texts[keyof Texts]> =
  Key extends MeasuredIn<Texts, N>
    ? true
    : Text extends string
      ? IsLiteral<Text> extends true
        ? Text extends Doubtful
          ? true
          : false
        : true
      : false;

/** Where a value lies in memory. */
type Place = 'field' | 'variable' | 'member';

/** `NeedsLength<T, 'field'>` is `true` for `void *`. A struct may go in, so there `int *` needs one too. */
type NeedsLength<T extends Resolved, Where> = [T['meaning'], T['stars'], T['sizes']] extends [
  Scalar<Where extends 'member' ? NumberGroup : ByteGroup>,
  '*',
  [],
]
  ? Has<T, 'unchecked' | 'in'> extends true
    ? false
    : true
  : false;

/** `OfStored<T, Texts, 'data', 'field', N>` judges a value that lies in memory. */
type OfStored<
  T extends Resolved,
  Texts,
  Key extends keyof Texts,
  Where extends Place,
  N extends Names,
> = T['meaning']['kind'] extends 'unknown'
  ? Undeclared<T, Texts[Key], IsUnused<T>, N>
  : IsUnused<T> extends true
    ? ''
    : T['meaning']['kind'] extends 'scalar'
      ? NeedsLength<T, Where> extends true
        ? true extends MayBeTied<Texts, Key, N>
          ? ''
          : Endless<`'${Key & string}'`, Key & string>
        : ''
      : Where extends 'member'
        ? '' // Only a struct that comes out of C needs the word.
        : true extends
              | Has<T, Where extends 'field' ? 'mutable' : never>
              | (Unowned<T, '', N> extends '' ? true : false)
          ? ''
          : `say who owns '${Key & string}': ${Where extends 'field' ? 'borrowed or static' : 'static'}`;

/** `StoredMistake<{ n: 'nit' }, 'n', 'field', N>` judges a field, a variable or a struct's member. */
export type StoredMistake<
  Texts,
  Key extends keyof Texts,
  Where extends Place,
  N extends Names,
  Text = Texts[Key],
> = Text extends string
  ? IsLiteral<Text> extends true
    ? Sure<
        Text,
        Or<
          Or<Unbalanced<Clean<Text>, '(', ')'>, Unclosed<PartOf<Text>>>,
          N['complete'] extends true ? OfStored<ResolveText<Text, N>, Texts, Key, Where, N> : ''
        >
      >
    : ''
  : '';
