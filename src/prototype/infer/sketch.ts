// A quick look at a prototype that is plainly written. Its names are replaced by two fixed ones, so
// that its parts recur, and the compiler reads each only once. That can show that a prototype is
// right. To say what is wrong takes the real names, and so the whole parser.
//
// A pattern with `infer` costs several times more than one without, so it is tried last.

/** The name of each part that stands in a `length(...)`. Any other is called `@`. */
export type MeasuredName = '@measured';

/** Text that is more than words and stars. */
type Punctuated = `${string}${'(' | ')' | '[' | ']' | '=' | ','}${string}`;

/** `Stem<'const char *path'>` is `'const char *'`: all but the last word, if there are several. */
type Stem<Text> = Text extends `${string}*${string}`
  ? Text extends `${infer Head}*${infer Rest}`
    ? `${Head}*${Leading<Rest>}`
    : never
  : Text extends `${infer Head} ${infer Rest}`
    ? `${Head} ${Leading<Rest>}`
    : `${Text & string} `;

/** `Leading<'n'>` is `''`. The word `double` stays, since it makes `long` a mistake. */
type Leading<Text> = Text extends `${string}${' ' | '*'}${string}` | 'double'
  ? AllButLast<Text>
  : '';

/** `AllButLast<'int *n'>` is `'int *'`. */
type AllButLast<Text, Done extends string = ''> = Text extends `${infer Head} ${infer Rest}`
  ? Rest extends `${string}${' ' | '*'}${string}` | 'double'
    ? AllButLast<Rest, `${Done}${Head} `>
    : `${Done}${Head} `
  : Text extends `${infer Head}*${infer Rest}`
    ? AllButLast<Rest, `${Done}${Head}*`>
    : Text extends 'double'
      ? `${Done}double `
      : Done;

/** `Renamed<'void *p', 'void *p, int = length(p)'>` is `'void *@measured'`. */
type Renamed<Part, Ties> = Part extends Punctuated
  ? Suffixed<Part>
  : Ties extends ''
    ? `${Stem<Part>}@`
    : Part extends `${Stem<Part>}${infer Name}`
      ? `${Stem<Part>}${Ties extends `${string}length(${Name})${string}` ? MeasuredName : '@'}`
      : Part;

/** `Suffixed<'int n = length(p)'>` is `'int @=0'`. What is less plain is `false`. */
type Suffixed<Part> = Part extends `${infer Declared} = ${infer Value}`
  ? `${Declared}${Unbracketed<Value>}` extends Punctuated
    ? false
    : `${Stem<Declared>}${Value extends `default(${string}` ? '@' : '@=0'}`
  : Part extends `${infer Declared}[${infer Size}]`
    ? `${Declared}${Size}` extends Punctuated
      ? false
      : `${Stem<Declared>}@[${Size}]`
    : false;

/** `Unbracketed<'length(p)'>` is `'p'`. With a space, which would hide the tie, it stays as it is. */
type Unbracketed<Value extends string> = Value extends `${string} ${string}`
  ? Value
  : Value extends `${'length' | 'sizeof' | 'default'}(${infer Inside})`
    ? Inside
    : Value;

/** `Parts<'int a, char *b', '', never>` is `'int @' | 'char *@'`. */
type Parts<Left, Ties, Done> = Left extends `${string}, ${string}`
  ? Left extends `${infer Part}, ${infer Rest}`
    ? Parts<Rest, Ties, Done | Renamed<Part, Ties>>
    : never
  : Done | Renamed<Left, Ties>;

/** A comment or a string may hold anything, and a long run of spaces takes too many steps. */
type Unsketchable = `${string}${'/' | '"' | '  '}${string}`;

/**
 * `SketchOf<'int abs(int n)'>` is `'return int @' | 'int @'`, and has `false` if a glance is not enough.
 * It is a union of strings because prototypes that are alike then have the very same type.
 */
export type SketchOf<Text> = Text extends Unsketchable
  ? false
  : Text extends `${infer Result}(${infer List})`
    ? Result extends `${string}${')' | '['}${string}`
      ? false
      : Parts<List, List extends `${string}length(${string}` ? List : '', `return ${Stem<Result>}@`>
    : Text extends `${infer Ended};`
      ? SketchOf<Ended>
      : false;
