// The mistakes in a declaration that the compiler reports. Each is a sentence, and `''` is none.
//
// The run-time checker has the last word, so a rule here fires only where that would surely refuse:
// in doubt, as with a name whose meaning is one of several, it keeps quiet. No rule opens a thunk.

import type { Outline, OutlineOf, PartOf } from './parse.js';
import type { MeasuredIn } from './records.js';
import type {
  AnyFunction,
  ClassEntry,
  Has,
  Names,
  Resolve,
  Resolved,
  ResolveText,
} from './resolve.js';
import type { NumberKind, Scalar, Shared, TypeNames } from './resolve.js';
import type { BuiltIns, ByteGroup, Scalars, Specifier, TextGroup } from './scalars.js';
import type { HasLength } from './signature.js';
import type { Clean, IsLiteral, Unindented, Unmatched } from './text.js';
import type { Storage } from './values.js';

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

/** `Label<T, ' void *'>` is `"'void *'"`, or the name in quotes if there is one. */
type Label<T extends Resolved, Part extends string> = T['name'] extends ''
  ? `'${Unindented<Part>}'`
  : `'${T['name']}'`;

/** `Undeclared<T, 'nit n', false, N>` names the type. What is `Unused` may point to any. */
type Undeclared<T extends Resolved, Part, Unused, N extends Names> = T['meaning'] extends {
  undeclared: infer Name extends string;
}
  ? '' extends Name
    ? ''
    : [T['name'], Part] extends [
          TypeName<N>,
          `${string}${Name} ${'const ' | ''}${T['name']}${string}`,
        ]
      ? `unknown word '${Name}': correct its spelling, or leave it out if it is a macro`
      : true extends Unused & (T['levels'] extends '' ? false : true)
        ? ''
        : Name extends 'long double'
          ? `'${Name}' is not a supported type`
          : `unknown type '${Name}': correct its spelling, or declare it in the library's types`
  : '';

/** What begins a type. An unknown name before one was meant as a word. */
type TypeName<N extends Names> =
  Specifier | 'struct' | keyof BuiltIns | TypeNames<N['types']> | N['own'];

/** `IsHandle<ClassEntry<() => typeof Db>, N>` is `true`, as for a callable and an array of handles. */
type IsHandle<Meaning, N extends Names> = [Meaning] extends [
  { kind: 'own' | 'ancestor' | 'callable' } | ClassEntry<AnyFunction>,
]
  ? true
  : [Meaning] extends [{ kind: 'array'; element: infer Element }]
    ? ResolveText<Element, N>['meaning'] extends { kind: 'array' }
      ? false
      : IsHandle<ResolveText<Element, N>['meaning'], N>
    : false;

/** `Unowned<T, 'the result', N>` asks who owns a handle that comes out of C. */
type Unowned<T extends Resolved, What extends string, N extends Names> =
  Has<T, 'owned' | 'borrowed' | 'static'> extends true
    ? ''
    : IsHandle<T['meaning'], N> extends true
      ? T['meaning']['kind'] extends 'callable'
        ? `say who owns ${What}: borrowed or static`
        : `say who owns ${What}: owned, borrowed or static`
      : '';

/** `IsBytes<T, '*'>` is `true` for `const void *`, which has no end that haft could find. */
type IsBytes<T extends Resolved, Stars> =
  T['meaning'] extends Scalar<ByteGroup>
    ? T['stars'] extends Stars
      ? T['sizes'] extends []
        ? true
        : false
      : false
    : false;

/** `Coming<T, '*', 'the result', 'return', never, N>` judges a value that a function gives. */
type Coming<
  T extends Resolved,
  Stars,
  What extends string,
  Name extends string,
  Measured,
  N extends Names,
> = true extends (T['status'] extends undefined ? false : MayBeErrorObject<T['status']>)
  ? ''
  : IsBytes<T, Stars> extends true
    ? Name extends Measured
      ? ''
      : Endless<What, Name>
    : T['meaning']['kind'] extends 'scalar'
      ? ''
      : Unowned<T, What, N>;

/** `MayBeErrorObject<Status>` is `true` if its `ok` may be `null`. haft frees such a one itself. */
type MayBeErrorObject<Status> = Status extends { returns: infer Returns }
  ? null extends Returns
    ? true
    : false
  : false;

/** `Called<''>` is `'name'`, which stands for the one that a parameter lacks. */
type Called<Name extends string> = Name extends '' ? 'name' : Name;

/** `Endless<'the result', 'return'>` asks for the length of bytes that C gives. */
type Endless<
  What extends string,
  Name extends string,
> = `haft cannot tell how long ${What} is: tie it with = length(${Called<Name>}), name a type such as bytes({ length }), or say ignored`;

/** The groups whose `const` pointers are strings. */
type StringGroup = TextGroup | 'wide';

/** The groups whose pointers never are. */
type NumberGroup = Exclude<keyof Scalars, StringGroup>;

/** `IsBuffer<T, Scalar<'char'>>` is `true` for `char *` and `in int p[]`, and `false` for a string. */
type IsBuffer<T extends Resolved, Element> =
  Has<T, 'in' | 'inout'> extends true
    ? [Element] extends [Scalar<T['sizes'] extends [] ? 'void' : NumberGroup>]
      ? true
      : false
    : [Element] extends [Scalar<T['constant'] extends false ? keyof Scalars : NumberGroup>]
      ? true
      : false;

/** `Untied<T, 'void *p'>` says how to give a buffer its size. */
type Untied<
  T extends Resolved,
  Part extends string,
> = `the size of ${Label<T, Part>} is tied to nothing: add = length(${Called<T['name']>}) to its length, give it a size in brackets, ${IfNoBuffer<T['meaning']>}or say unchecked`;

/** `IfNoBuffer<Scalar<'char'>>` says what else C often means by a pointer to that. */
type IfNoBuffer<Meaning> = [Meaning] extends [Scalar<ByteGroup>]
  ? ''
  : [Meaning] extends [Scalar<StringGroup>]
    ? 'say const for a string, '
    : 'say in, out or inout for one value, ';

/** `OfNumbers<T, Scalar<'void'>, 'void *p', never>` judges an argument that points to numbers or bytes. */
type OfNumbers<T extends Resolved, Element, Part extends string, Measured> = T['levels'] extends '*'
  ? IsBuffer<T, Element> extends true
    ? true extends Has<T, 'unchecked'> | HasLength<T, Measured>
      ? ''
      : Untied<T, Part>
    : ''
  : [T['levels'], Element, Has<T, 'unchecked' | 'in' | 'inout'>] extends [
        '**',
        Scalar<NumberGroup>,
        false,
      ]
    ? `${T['name']}[]` extends Measured
      ? ''
      : `the buffers of ${Label<T, Part>} are tied to nothing: add = length(${Called<T['name']>}[]) to an array of their lengths, say out if C writes it, or say unchecked`
    : '';

/** `LacksRoom<T>` is `true` for `out char *` and `out int p[]`: haft cannot tell how much to allocate. */
type LacksRoom<T extends Resolved> = T['sizes'] extends [never]
  ? true
  : [T['meaning'], T['stars'], T['sizes']] extends [Scalar<'void' | 'char'>, '*', []]
    ? true
    : false;

/** `OfArgument<T, 'void *p', never, N>` judges a parameter of a function that JavaScript calls. */
type OfArgument<
  T extends Resolved,
  Part extends string,
  Measured,
  N extends Names,
> = 'out' extends T['words']
  ? LacksRoom<T> extends true
    ? `${Label<T, Part>} is out, so it needs a size in brackets, such as name[64] or name[n]`
    : Coming<T, '**', Label<T, Part>, T['name'], Measured, N>
  : T['levels'] extends ''
    ? ''
    : T['meaning']['kind'] extends NumberKind
      ? OfNumbers<T, Storage<T['meaning'], N>, Part, Measured>
      : 'inout' extends T['words']
        ? [T['stars'], HasLength<T, Measured>] extends ['**', false]
          ? Unowned<T, Label<T, Part>, N>
          : ''
        : '';

/** `OfPassed<T, 'void *p', never>` judges a parameter of a callback. */
type OfPassed<T extends Resolved, Part extends string, Measured> =
  IsBytes<T, '*'> extends true
    ? true extends Has<T, 'out' | 'inout'> | HasLength<T, Measured>
      ? ''
      : `haft cannot tell how long ${Label<T, Part>} is: tie it with = length(...), or write = context or ignored`
    : '';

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

/** `PrototypeMistake<'int abs(int', 'function', N>` is `"a '(' is not closed"`. */
export type PrototypeMistake<Text, By extends Caller, N extends Names> = Text extends string
  ? IsLiteral<Text> extends true
    ? Sure<
        Text,
        Misshapen<Clean<Text>> extends ''
          ? OfOutline<OutlineOf<Text>, By, Shared<N>>
          : Misshapen<Clean<Text>>
      >
    : ''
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
