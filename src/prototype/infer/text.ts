// Reduces pasted C to text that can be cut at its punctuation. Every loop is tail-recursive and
// advances by a whole match, never by a character: the compiler allows 1,000 steps to a loop.

/** `IsLiteral<'int'>` is `true`; `string`, or a template with a hole for one, gives `false`. */
export type IsLiteral<Text extends string> = {} extends Record<Text, true> ? false : true;

/** `Replace<'a-b-c', '-', ' '>` is `'a b c'`. It takes up to three matches in a step. */
export type Replace<
  Text extends string,
  Old extends string,
  New extends string,
  Done extends string = '',
> = Text extends `${infer First}${Old}${infer Rest}`
  ? Rest extends `${infer Second}${Old}${infer Third}${Old}${infer Remainder}`
    ? Replace<Remainder, Old, New, `${Done}${First}${New}${Second}${New}${Third}${New}`>
    : Replace<Rest, Old, New, `${Done}${First}${New}`>
  : `${Done}${Text}`;

/** `After<'a;b;c', ';'>` is `'b;c'`, and `''` if there is no match. */
export type After<
  Text extends string,
  Mark extends string,
> = Text extends `${string}${Mark}${infer Rest}` ? Rest : '';

/** `Before<'a;b;c', ';'>` is `'a'`, and the whole text if there is no match. */
export type Before<
  Text extends string,
  Mark extends string,
> = Text extends `${infer Head}${Mark}${string}` ? Head : Text;

/**
 * `AfterString<'a\\"b", c'>` is `', c'`: what follows a string whose opening quote is gone. As at run
 * time, a quote that is not closed on its line opens nothing.
 */
type AfterString<
  Text extends string,
  Whole extends string = Text,
> = Text extends `${infer Inside}"${infer Rest}`
  ? Inside extends `${string}\n${string}`
    ? Whole
    : Replace<Inside, '\\\\', ''> extends `${string}\\`
      ? AfterString<Rest, Whole>
      : Rest
  : Whole;

/** `Uncommented<'s = "a,b" // c'>` is `'s = 0  '`. A string may hold a comment, and the reverse. */
type Uncommented<Text extends string, Done extends string = ''> =
  Before<Before<Text, '/'>, '"'> extends infer Code extends string
    ? Text extends `${Code}/*${string}*/${infer Rest}`
      ? Uncommented<Rest, `${Done}${Code} `>
      : Text extends `${Code}//${infer Rest}`
        ? Uncommented<After<Rest, '\n'>, `${Done}${Code} `>
        : Text extends `${Code}/${infer Rest}`
          ? Uncommented<Rest, `${Done}${Code}/`>
          : Text extends `${Code}"${infer Rest}`
            ? Uncommented<AfterString<Rest>, `${Done}${Code}0`>
            : `${Done}${Text}`
    : never;

/** `Braced<'f(a, b'>` is `'f{a  b}'`: the last open group, closed and rid of its commas. */
type Braced<Text extends string> = Text extends `${infer Head}(${infer Rest}`
  ? Rest extends `${string}(${string}`
    ? `${Head}(${Braced<Rest>}`
    : `${Head}{${Replace<Rest, ',', ' '>}}`
  : Text;

/** `Group<'a, f(b, c)) d'>` is `['a, f{b  c}', ' d']`: a group whose `(` is gone, and the rest. */
export type Group<Text extends string> = Text extends `${infer Inside})${infer Rest}`
  ? Inside extends `${string}(${string}`
    ? Group<`${Braced<Inside>}${Rest}`>
    : [inside: Inside, rest: Rest]
  : [inside: Text, rest: ''];

/** `Unattributed<'[[a]] int __attribute__((b)) f'>` is `'  int   f'`. */
type Unattributed<Text extends string> = Text extends `${infer Head}__attribute__${infer Rest}`
  ? Unattributed<`${Head} ${Group<After<Rest, '('>>[1]}`>
  : Text extends `${infer Head}__declspec${infer Rest}`
    ? Unattributed<`${Head} ${Group<After<Rest, '('>>[1]}`>
    : Text extends `${infer Head}[[${infer Rest}`
      ? Unattributed<`${Head} ${After<Rest, ']]'>}`>
      : Text extends `${infer Head}${'_Alignas' | 'alignas' | '__attribute'}${'(' | ' ('}${infer Rest}`
        ? Unattributed<`${Head} ${Group<Rest>[1]}`>
        : Text;

/** What says no more than a space does. Web pages have the no-break space. */
type Blanks = ['\n', '\r', '\t', '\f', '\v', '\u00a0', '\\'];

/** `Spaced<'int\tf()'>` is `'int f()'`. */
type Spaced<Text extends string, Left = Blanks> = Left extends [
  infer Blank extends string,
  ...infer Rest,
]
  ? Spaced<Replace<Text, Blank, ' '>, Rest>
  : Text;

/** `Clean<'int\tf(void) // why'>` is `'int f(void)  '`. Most prototypes need nothing done. */
export type Clean<Text extends string> =
  Text extends `${string}${Blanks[number] | '/' | '"' | '__' | '[[' | 'lignas'}${string}`
    ? Spaced<Unattributed<Uncommented<Text>>>
    : Text;

/** `Unindented<'    a'>` is `'a'`. Long runs are skipped several spaces at a time. */
export type Unindented<Text extends string> = Text extends ` ${infer Rest}`
  ? Unindented<Rest extends `       ${infer Later}` ? Later : Rest>
  : Text;

/** `Unmatched<'f(a(b)', '(', ')'>` is `'('`, and `''` if every bracket has its partner. */
export type Unmatched<
  Text extends string,
  Open extends string,
  Close extends string,
> = Text extends `${infer Head}${Close}${infer Rest}`
  ? Head extends `${string}${Open}${infer Inside}`
    ? Unmatched<`${Inside}${Rest}`, Open, Close>
    : Close
  : Text extends `${string}${Open}${string}`
    ? Open
    : '';
