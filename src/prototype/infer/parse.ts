// Text to syntax. Nothing here rejects anything: that is left to mistakes.ts.
//
// The compiler remembers each use of an alias by its arguments, so text is cut into small pieces that
// recur, such as `const char ` and `path`. Lists stay text: matching a tuple costs many times more.

import type { Arithmetic, Specifier } from './scalars.js';
import type { After, Before, Clean, Group, Replace, Unindented } from './text.js';

/** What stands before the first star: `out const char `, or all of `int n`. */
interface Head<Words = unknown, Base = string, Constant = boolean, Name = string> {
  words: Words;
  base: Base;
  constant: Constant;
  name: Name;
}

/** The stars, and the name after them. */
interface Tail<Stars = string, Name = string> {
  stars: Stars;
  name: Name;
}

/** A parameter, a result, a member or a variable: `out const char **tail`. */
export interface Declaration<
  Words = unknown,
  Base = string,
  Constant = boolean,
  Stars = string,
  Name = string,
  Sizes = unknown[],
  Fixed = string,
> {
  words: Words;
  /** `''` if there is no type to read, as for a function pointer that is written out. */
  base: Base;
  /** Whether what the stars lead to is `const`. */
  constant: Constant;
  stars: Stars;
  name: Name;
  /** The operands in each `[]`, as a union; `never` for empty brackets. */
  sizes: Sizes;
  /** What follows `=`, without spaces and with braces for parentheses; `''` for a default. */
  fixed: Fixed;
}

/** A function, cut into the texts of its parts. Inner parentheses have become braces. */
export interface Outline<Result = string, Parameters = string, Measured = unknown> {
  /** With the `= length(name)` that follows the parameters. */
  result: Result;
  /** Each with a comma after it. */
  parameters: Parameters;
  /** The names that stand in a `length(...)`. */
  measured: Measured;
}

/** The twin of the parser's `WORDS`. */
export type Word =
  | 'key'
  | 'released'
  | 'onsuccess'
  | 'out'
  | 'inout'
  | 'in'
  | 'nullable'
  | 'unchecked'
  | 'ignored'
  | 'owned'
  | 'borrowed'
  | 'static'
  | 'parent'
  | 'sibling'
  | 'kept'
  | 'latest'
  | 'consumed'
  | 'always'
  | 'invalidates'
  | 'errno'
  | 'async'
  | 'reentrant'
  | 'threadsafe'
  | 'optional'
  | 'mutable';

/** What C allows in a declaration and a binding has no use for. */
type Noise =
  | 'extern'
  | 'typedef'
  | 'volatile'
  | 'register'
  | 'restrict'
  | '__restrict'
  | '__restrict__'
  | '__extension__'
  | 'noreturn'
  | '_Noreturn'
  | '_Nullable'
  | '_Nonnull'
  | '_Null_unspecified';

/** The keywords that the name of a type follows. */
type Tag = 'struct' | 'enum' | 'union';

/** `ReadWords<'out int ', never>` has the word `'out'`. Those in `Shadowed` name types instead. */
type ReadWords<
  Text,
  Shadowed,
  Words = never,
  Constant = false,
> = Text extends `${infer Token} ${infer Rest}`
  ? Token extends Word | Specifier | Noise | Tag | 'const' | ''
    ? Token extends Specifier
      ? ReadSpecifiers<Rest, Words, Constant, Token>
      : Token extends 'const'
        ? ReadWords<Rest, Shadowed, Words, true>
        : Token extends Shadowed
          ? ReadName<Rest, Words, Token, Constant>
          : ReadWords<
              Unindented<Rest>,
              Token extends Tag ? Word : Shadowed,
              Words | (Token & Word),
              Constant
            >
    : ReadName<Rest, Words, Token, Constant>
  : Head<Words, '', Constant, ''>;

/** `ReadSpecifiers<'long n ', never, false, 'unsigned'>` has the base `'unsigned long'`. */
type ReadSpecifiers<Text extends string, Words, Constant, Seen> =
  Unindented<Text> extends `${infer Token} ${infer Rest}`
    ? Token extends Specifier | Noise | 'const'
      ? ReadSpecifiers<
          Rest,
          Words,
          Token extends 'const' ? true : Constant,
          Seen | (Token extends Seen & 'long' ? 'long long' : Token)
        >
      : Head<
          Words,
          Unindented<Rest> extends '' ? Arithmetic<Seen> : Followed<Seen, Token, Rest>,
          Constant,
          Token
        >
    : Head<Words, Arithmetic<Seen>, Constant, ''>;

/** `Followed<'unsigned', 'chr', 's '>` is `'(stray) chr'`: it is no name, if a name or a star comes after it. */
type Followed<Seen, Token extends string, Rest extends string> = '' extends ReadName<
  Rest,
  never,
  '',
  false
>['name']
  ? Arithmetic<Seen>
  : Token extends Word
    ? Arithmetic<Seen>
    : `(stray) ${Token}`;

/** `ReadName<'const s ', never, 'point', false>` is constant, and has the name `'s'`. */
type ReadName<Text extends string, Words, Base, Constant> =
  Unindented<Text> extends `${infer Token} ${infer Rest}`
    ? Token extends Noise | 'const'
      ? ReadName<Rest, Words, Base, Token extends 'const' ? true : Constant>
      : Head<Words, Base, Constant, Token>
    : Head<Words, Base, Constant, ''>;

/** `ReadStars<'const *argv'>`, where the first star is gone, has two and the name `'argv'`. */
type ReadStars<
  Text extends string,
  Stars extends string = '*',
> = Text extends `${string}*${infer Rest}`
  ? ReadStars<Rest, `${Stars}*`>
  : Text extends `${string} ${string}`
    ? Tail<Stars, ReadName<`${Text} `, never, '', false>['name']>
    : Tail<Stars, Text extends Noise | 'const' ? '' : Text>;

/** `Operands<'restrict .a * .b'>` is `'a' | 'b'`. */
type Operands<Text, Done = never> =
  Replace<Text & string, '*', ' '> extends infer Spaced extends string
    ? Spaced extends `${infer Token} ${infer Rest}`
      ? Operands<Unindented<Rest>, Done | Operand<Token>>
      : Done | Operand<Spaced>
    : never;

/** `Operand<'{.a+1}'>` is `'a' | '1'`. */
type Operand<Token> = Token extends Noise | 'const' | 'static' | ''
  ? never
  : Token extends `${infer Left}${'+' | '-' | '/' | '{' | '}'}${infer Right}`
    ? Operand<Left | Right>
    : Token extends `${string}.${infer Name}`
      ? Name
      : Token;

/** `ReadSizes<'int a[2][n]'>` is `['2', 'n']`. */
type ReadSizes<
  Text,
  Done extends unknown[] = [],
> = Text extends `${string}[${infer Size}]${infer Rest}`
  ? ReadSizes<Rest, [...Done, Operands<Size>]>
  : Done;

/** `ReadDeclarator<'char *s', never, never, [], ''>`: the words, the type and the name. */
type ReadDeclarator<
  Text extends string,
  Shadowed,
  Implied,
  Sizes,
  Fixed,
> = Text extends `${infer First}*${infer Rest}`
  ? ReadWords<`${First} `, Shadowed, Implied> extends Head<
      infer Words,
      infer Base,
      infer Constant,
      infer Early
    >
    ? // A name before the star is a second type: the mistake is found by it.
      Declaration<
        Words,
        Early extends '' ? Base : ReadWords<`${First} * `, Shadowed>['base'],
        Constant,
        ReadStars<Rest>['stars'],
        Early extends '' ? ReadStars<Rest>['name'] : Early,
        Sizes,
        Fixed
      >
    : never
  : ReadWords<`${Text} `, Shadowed, Implied> extends Head<
        infer Words,
        infer Base,
        infer Constant,
        infer Name
      >
    ? Declaration<Words, Base, Constant, '', Name, Sizes, Fixed>
    : never;

/** `ReadParts<'int n', 'default{6}', never>` is not fixed: a default counts as the word `optional`. */
type ReadParts<
  Text extends string,
  Value,
  Shadowed,
  Implied = Value extends `default{${string}` ? 'optional' : never,
  Fixed = Value extends `default{${string}` ? '' : Value,
> =
  Before<Text, '['> extends `${infer Result}{${string}`
    ? Declaration<ReadWords<`${Result} `, Shadowed>['words'], '', false, '', '', [], Fixed>
    : ReadDeclarator<Before<Before<Text, '['>, ':'>, Shadowed, Implied, ReadSizes<Text>, Fixed>;

/** `ParsePart<'char s[8] = message', never>` has the sizes `['8']` and is fixed. */
export type ParsePart<
  Text extends string,
  Shadowed,
> = Text extends `${string}${'=' | '[' | '{' | ':'}${string}`
  ? ReadParts<Before<Text, '='>, Replace<After<Text, '='>, ' ', ''>, Shadowed>
  : ReadDeclarator<Text, Shadowed, never, [], ''>;

/** `Braces<' = (length(buf) + 1);'>` is `' = {length{buf} + 1}'`. */
type Braces<Text extends string> = Replace<Replace<Before<Text, ';'>, '(', '{'>, ')', '}'>;

/** `PartOf<'void (*)(int);'>` is `'void {*}{int}'`: a typedef, a member or a variable as a part. */
export type PartOf<Text extends string> =
  Clean<Text> extends `${string}${'(' | ';'}${string}` ? Braces<Clean<Text>> : Clean<Text>;

/** `Measures<'length{data}-1'>` is `'data'`, and `never` without a `length`. */
export type Measures<Fixed> = Fixed extends `${string}length{${infer Name}}${infer Rest}`
  ? Name | Measures<Rest>
  : never;

/** `Present<'void, ,int,'>` is `'int,'`. */
type Present<List, Done extends string = ''> = List extends `${infer Part},${infer Rest}`
  ? Present<Rest, IsNothing<Unindented<Part>> extends true ? Done : `${Done}${Part},`>
  : Done;

/** `IsNothing<'void '>` is `true`, as it is for no text. */
type IsNothing<Part extends string> = '' extends (
  Part extends `void${infer Rest}` ? Unindented<Rest> : Part
)
  ? true
  : false;

/** `Listed<'int a, ...'>` is `'int a,'`. Only `...` or a lone part can leave nothing. */
type Listed<Inside extends string> = Inside extends `${infer Named}...${infer Extra}`
  ? Present<`${Named} ${Extra},`>
  : Inside extends `${string},${string}`
    ? `${Inside},`
    : Present<`${Inside},`>;

/** `Tied<'int f', 'int a,'>` is their outline. */
type Tied<Result extends string, List extends string> = Outline<
  Result,
  List,
  `${List}${Result}` extends `${string}length${string}{${string}`
    ? Measures<Replace<`${List}${Result}`, ' ', ''>>
    : never
>;

/** `Nameless<'int abs'>` is `'int'`, which recurs. What is less plain keeps its name. */
type Nameless<Result extends string> = Result extends `${infer Type}*${infer Name}`
  ? Name extends `${string}*${string}`
    ? Result
    : `${Type}*`
  : Result extends `${infer Type} ${infer Name}`
    ? Name extends `${string} ${string}` | Specifier | 'const'
      ? Result
      : Type extends Word | Noise | Tag | 'const' | ''
        ? Result
        : Type
    : Result;

/** `ReadCall<'int f', 'int a) = length(b)'>`: the text on each side of the first `(`. */
type ReadCall<Result extends string, Rest extends string> = Rest extends `${string}(${string}`
  ? Unindented<Group<Rest>[1]> extends `(${infer Later}`
    ? ReadCall<Result, Later> // The group was `(*name)`, and the parameters are still to come.
    : Tied<
        Group<Rest>[1] extends `${string}=${infer Tie}` ? `${Result}=${Braces<Tie>}` : Result,
        Listed<Group<Rest>[0]>
      >
  : Outline<Nameless<Result>, Listed<Before<Rest, ')'>>, never>;

/** `OutlineOf<'int abs(int n)'>` has the result `'int abs'` and the parameters `'int n,'`. */
export type OutlineOf<Text extends string> =
  Clean<Text> extends `${infer Result}(${infer Rest}`
    ? ReadCall<Result, Rest>
    : Outline<'', '', never>;
