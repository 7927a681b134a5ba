// Finds the macros that may be constants, by having the preprocessor expand them.
import { runCompiler } from './compiler';
import type { ValueQuery } from './evaluate';
import type { Macro, Declarations } from './model';
import { sourceArguments, type Source } from './preprocess';
import { LITERAL } from './text';

const TOKEN = new RegExp(String.raw`${LITERAL}|\.?\d(?:[eEpP][+-]|[\w.])*|[\w$]+|\S`, 'g');
const STRINGS = new RegExp(String.raw`^(?:\s*(?:u8)?(?=")(?:${LITERAL}))+\s*$`);
const EXPANSION = /haft_macro_(\d+) \((.*?)\) haft_end/gs;
const OPERATOR = /^[-+*/%~!&|^<>=?:()]$/;
const TYPE_WORD = /^(?:const|void|signed|unsigned|char|short|int|long|float|double|_Bool)$/;
const CONSTANT_WORD = /^(?:sizeof|_Alignof|__alignof__|__builtin_(?:inf|huge_val)f?)$/;

/** Their values change from one run or place to the next, so they are left unexpanded. */
const UNSTABLE = ['DATE', 'TIME', 'TIMESTAMP', 'FILE', 'BASE_FILE', 'LINE', 'COUNTER'];

/** The queries for those of the macros that expand to something that may be a constant. */
export function macroQueries(source: Source, found: Declarations, macros: Macro[]): ValueQuery[] {
  const candidates = macros.filter(
    ({ functionLike, body }) => !functionLike && body !== '' && isBalanced(body.match(TOKEN) ?? []),
  );
  const lines = [
    ...UNSTABLE.map((name) => `#undef __${name}__`),
    ...candidates.map(({ name }, index) => `haft_macro_${index} (${name}) haft_end`),
  ];
  // A macro that cannot expand is an error, but those around it are still printed.
  const { output } = runCompiler(['-E', '-P', ...sourceArguments(source)], `${lines.join('\n')}\n`);
  const enumerators = new Set(
    found.enums.flatMap(({ members }) => members.map(({ name }) => name)),
  );

  return [...output.matchAll(EXPANSION)].flatMap(([, index, text]): ValueQuery[] => {
    const expression = text.replace(/^#.*$/gm, '').replace(/\n/g, ' ').trim();
    const answer: ValueQuery['answer'] = (value) => (candidates[Number(index)].value = value);
    const unwrapped = /^\((.*)\)$/.exec(expression)?.[1] ?? expression;
    if (STRINGS.test(unwrapped)) return [{ expression: unwrapped, form: 'string', answer }];
    const tokens = expression.match(TOKEN) ?? [];
    return mayBeNumber(tokens, found, enumerators) ? [{ expression, form: 'number', answer }] : [];
  });
}

/** Weeds out what names a variable or a function, or is only a type; the compiler does the rest. */
function mayBeNumber(tokens: string[], found: Declarations, enumerators: Set<string>): boolean {
  const isValue = (token: string): boolean =>
    /^(?:\.?\d|'.)/.test(token) || enumerators.has(token) || CONSTANT_WORD.test(token);
  const isTag = (token: string | undefined): boolean => /^(?:struct|union|enum)$/.test(token ?? '');
  const isAllowed = (token: string, index: number): boolean =>
    isValue(token) ||
    OPERATOR.test(token) ||
    TYPE_WORD.test(token) ||
    found.typedefs.has(token) ||
    isTag(token) ||
    isTag(tokens[index - 1]);
  return tokens.some(isValue) && tokens.every(isAllowed) && isBalanced(tokens);
}

function isBalanced(tokens: readonly string[]): boolean {
  let depth = 0;
  for (const token of tokens) {
    if (token === '(') depth++;
    else if (token === ')' && --depth < 0) return false;
  }
  return depth === 0;
}
