// Text to syntax. Nothing here rejects anything: the run-time parser does, with a caret.

import type { Arithmetic, Specifier } from './scalars.js';
import type { After, Before, Clean, Group, Replace, Split, Tokens } from './text.js';

/** A type with its words and its name: `out const char **tail`. */
export interface Declarator<
  Words = unknown,
  Base = string,
  Constant = boolean,
  Stars = string,
  Name = string,
> {
  words: Words;
  base: Base;
  /** Whether what the stars lead to is `const`. */
  constant: Constant;
  stars: Stars;
  name: Name;
}

/** A parameter, a result, a member or a variable. */
export interface Declaration<Type = Declarator, Sizes = unknown[], Fixed = string> {
  type: Type;
  /** The operands in each `[]`, as a union; `never` for empty brackets. */
  sizes: Sizes;
  /** What follows `=`, without spaces and with braces for parentheses; `''` for a default. */
  fixed: Fixed;
}

/** A function: `fixed` of its result is the `= length(name)` that follows the parameters. */
export interface Prototype<Result = Declaration, Parameters = Declaration[]> {
  result: Result;
  parameters: Parameters;
}

/** Words that came after the first release, and so are names unless a type follows. */
type ContextualWord = 'key' | 'released' | 'onsuccess';

/** The twin of the parser's `WORDS`. */
type Word =
  | ContextualWord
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

/** `ReadWords<['out', 'int', '*'], never>` has the word `'out'`; names in `Declared` shadow words. */
type ReadWords<Input, Declared, Words = never, Constant = false> = Input extends [
  infer Token,
  ...infer Rest,
]
  ? Token extends Specifier
    ? ReadSpecifiers<Rest, Words, Constant, Token>
    : Token extends 'const'
      ? ReadWords<Rest, Declared, Words, true>
      : Token extends Declared
        ? ReadStars<Rest, Words, Token, Constant>
        : Token extends Word
          ? [Token, Rest] extends [
              ContextualWord,
              [] | ['*', ...unknown[]] | ['const', '*', ...unknown[]],
            ]
            ? ReadStars<Rest, Words, Token, Constant> // No type follows, so it is one.
            : ReadWords<Rest, Declared, Words | Token, Constant>
          : Token extends Noise
            ? ReadWords<Rest, Declared, Words, Constant>
            : Token extends 'struct' | 'enum' | 'union'
              ? ReadWords<Rest, string, Words, Constant>
              : ReadStars<Rest, Words, Token, Constant>
  : Declarator<Words, '', Constant, '', ''>;

/** `ReadSpecifiers<['long', 'n'], never, false, 'unsigned'>` has the base `'unsigned long'`. */
type ReadSpecifiers<Input, Words, Constant, Seen> = Input extends [
  infer Token extends Specifier | Noise | 'const',
  ...infer Rest,
]
  ? ReadSpecifiers<
      Rest,
      Words,
      Token extends 'const' ? true : Constant,
      Seen | (Token extends Seen & 'long' ? 'long long' : Token)
    >
  : ReadStars<Input, Words, Arithmetic<Seen>, Constant>;

/** `ReadStars<['const', '*', 's'], never, 'char', false>` is constant, with one star and a name. */
type ReadStars<Input, Words, Base, Constant, Stars extends string = ''> = Input extends [
  infer Token,
  ...infer Rest,
]
  ? Token extends '*'
    ? ReadStars<Rest, Words, Base, Constant, `${Stars}*`>
    : Token extends 'const'
      ? ReadStars<Rest, Words, Base, Stars extends '' ? true : Constant, Stars>
      : Token extends Noise
        ? ReadStars<Rest, Words, Base, Constant, Stars>
        : Declarator<Words, Base, Constant, Stars, Token>
  : Declarator<Words, Base, Constant, Stars, ''>;

/** `Operands<'restrict' | '.a' | '*' | '.b'>` is `'a' | 'b'`. */
type Operands<Token> = Token extends Noise | 'const' | 'static' | '*'
  ? never
  : Token extends `${infer Left}${'+' | '-' | '/' | '{' | '}'}${infer Right}`
    ? Operands<Left | Right>
    : Token extends `${string}.${infer Name}`
      ? Name
      : Token;

/** `ReadSizes<'int a[2][n]'>` is `['2', 'n']`. */
type ReadSizes<
  Text,
  Done extends unknown[] = [],
> = Text extends `${string}[${infer Size}]${infer Rest}`
  ? ReadSizes<Rest, [...Done, Operands<Tokens<Size>[number]>]>
  : Done;

/** `ReadDeclaration<'char s[8] = message', never>` has the sizes `['8']` and is fixed. */
type ReadDeclaration<Text extends string, Declared> = Text extends `${string}${'=' | '['}${string}`
  ? ReadParts<Before<Text, '='>, Replace<After<Text, '='>, ' ', ''>, Declared>
  : Declaration<ReadWords<Tokens<Text>, Declared>, [], ''>;

/** `ReadParts<'int n', 'default{6}', never>` is not fixed: a default counts as the word `optional`. */
type ReadParts<Text extends string, Value, Declared> = Value extends `default{${string}`
  ? Declaration<ReadWords<Tokens<Before<Text, '['>>, Declared, 'optional'>, ReadSizes<Text>, ''>
  : Declaration<ReadWords<Tokens<Before<Text, '['>>, Declared>, ReadSizes<Text>, Value>;

/** `ReadParameters<['void'], never>` is `[]`, as is a bare `...`, which is blank by now. */
type ReadParameters<Pieces, Declared, Done extends unknown[] = []> = Pieces extends [
  infer Piece extends string,
  ...infer Rest,
]
  ? ReadParameters<
      Rest,
      Declared,
      Tokens<Piece> extends [] | ['void'] ? Done : [...Done, ReadDeclaration<Piece, Declared>]
    >
  : Done;

/** `Braces<' = (length(buf) + 1);'>` is `' = {length{buf} + 1}'`. */
type Braces<Text extends string> = Replace<Replace<Before<Text, ';'>, '(', '{'>, ')', '}'>;

/** `ReadCall<'int f', 'int a) = length(b)', never>`: the text on each side of the first `(`. */
type ReadCall<Head extends string, Rest extends string, Declared> =
  Group<Rest> extends [infer Inside extends string, infer Tail extends string]
    ? Tokens<Tail>[0] extends `(${string}`
      ? // The group was `(*name)`, and the parameters are still to come.
        ReadCall<Head, After<Tail, '('>, Declared>
      : Prototype<
          ReadDeclaration<
            Tail extends `${string}=${infer Tie}` ? `${Head}=${Braces<Tie>}` : Head,
            Declared
          >,
          ReadParameters<Split<Inside, ','>, Declared>
        >
    : never;

/** `ParsePrototype<'int abs(int n)', never>` has a result and one parameter. */
export type ParsePrototype<Text extends string, Declared> =
  Clean<Text> extends `${infer Head}(${infer Rest}` ? ReadCall<Head, Rest, Declared> : undefined;

/** `ParseDeclaration<'mutable int opterr;', never>`: a typedef, a member or a variable. */
export type ParseDeclaration<Text extends string, Declared> = ReadDeclaration<
  // The width of a bit-field does not bear on its type: set apart, its colon ends the declarator.
  Clean<Text> extends `${string}${'(' | ';' | ':'}${string}`
    ? Replace<Braces<Clean<Text>>, ':', ' : '>
    : Clean<Text>,
  Declared
>;
