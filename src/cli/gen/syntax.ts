// The little of TypeScript that a generated module is made of. Text from a header reaches the
// output only through `quote` and `comment`, so it can never become code.
import { isPlainName } from './names';

type NamedTypeFunction =
  | 'array'
  | 'bytes'
  | 'callable'
  | 'callback'
  | 'enumeration'
  | 'flags'
  | 'status'
  | 'struct'
  | 'text'
  | 'union'
  | 'userData'
  | 'view';

/** A value in the module. */
export type Expression =
  | string
  | number
  | bigint
  | boolean
  | null
  | { readonly items: readonly Expression[] }
  | { readonly call: NamedTypeFunction; readonly args: readonly Expression[] }
  | { readonly entries: readonly Entry[] }
  /** A name that the module declares, or with `lazy` a function that returns it. */
  | { readonly identifier: string; readonly lazy?: boolean };

/** A property of an object. */
export interface Entry {
  readonly key: string;
  readonly value: Expression;
  readonly doc?: readonly string[];
  readonly guesses?: readonly string[];
  /** What must be answered first. An entry with questions is commented out. */
  readonly questions?: readonly string[];
}

const INDENT = '  ';
const WIDTH = 100;
/** Controls, line separators, and the marks that reorder text on screen. */
const INVISIBLE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;

/** An object whose entries have no comments. Undefined values are left out. */
export function objectOf(values: Readonly<Record<string, Expression | undefined>>): Expression {
  const entries = Object.entries(values).flatMap(([key, value]) =>
    value === undefined ? [] : [{ key, value }],
  );
  return { entries };
}

/** An integer as a number, unless that would round it. */
export function exactly(integer: bigint): number | bigint {
  return Number.isSafeInteger(Number(integer)) ? Number(integer) : integer;
}

/** A string literal. */
export function quote(text: string): string {
  const escaped = text
    .replace(/['\\]/g, '\\$&')
    .replace(INVISIBLE, (mark) =>
      mark === '\n' ? '\\n' : `\\u{${mark.codePointAt(0)!.toString(16)}}`,
    );
  return `'${escaped}'`;
}

function inert(text: string): string {
  return text
    .replace(INVISIBLE, ' ')
    .replaceAll('*/', '*\\/')
    .replace(/@(?=ts-|internal|jsx)/g, '(at)');
}

/** A documentation comment; nothing for no lines. */
export function docComment(lines: readonly string[] = []): string[] {
  if (lines.length <= 1) return lines.map((line) => `/** ${inert(line)} */`);
  return ['/**', ...lines.map((line) => ` * ${inert(line)}`.trimEnd()), ' */'];
}

/** Text as `//` lines, wrapped. */
export function comment(text: string): string[] {
  const lines = inert(text).match(/\S.{0,88}(?= |$)|\S+/g) ?? [''];
  return lines.map((line, index) => `// ${index > 0 ? INDENT : ''}${line}`.trimEnd());
}

/** The lines of an expression, between two pieces of code. */
export function print(before: string, value: Expression, after: string): string[] {
  if (typeof value === 'string') return [before + quote(value) + after];
  if (typeof value === 'bigint') return [`${before}${value}n${after}`];
  if (typeof value !== 'object' || value === null)
    return [`${before}${Object.is(value, -0) ? '-0' : value}${after}`];
  if ('identifier' in value) {
    return [`${before}${value.lazy ? '() => ' : ''}${value.identifier}${after}`];
  }
  if ('entries' in value) return printObject(before, value.entries, after);
  if ('items' in value) return printList(`${before}[`, value.items, `]${after}`);
  return printList(`${before}${value.call}(`, value.args, `)${after}`);
}

function printList(before: string, items: readonly Expression[], after: string): string[] {
  const lines = [before];
  items.forEach((arg, index) => {
    for (const line of print(`${lines.pop()}${index > 0 ? ', ' : ''}`, arg, '')) lines.push(line);
  });
  return [...lines.slice(0, -1), `${lines.at(-1)}${after}`];
}

function printObject(before: string, entries: readonly Entry[], after: string): string[] {
  const printed = entries.map(printEntry);
  if (printed.every((lines) => lines.length === 1)) {
    const inside = printed
      .map(([line]) => line)
      .join(' ')
      .slice(0, -1);
    const oneLine = `${before}{${inside && ` ${inside} `}}${after}`;
    if (oneLine.length <= WIDTH - 3 * INDENT.length) return [oneLine];
  }
  return [`${before}{`, ...printed.flat().map((line) => INDENT + line), `}${after}`];
}

function printEntry({ key, value, doc, guesses = [], questions = [] }: Entry): string[] {
  // A computed key, because `'__proto__': x` would set the prototype even in quotes.
  const name = isPlainName(key) ? key : key === '__proto__' ? `[${quote(key)}]` : quote(key);
  const isShorthand =
    typeof value === 'object' &&
    value &&
    'identifier' in value &&
    !value.lazy &&
    value.identifier === key;
  const code = isShorthand ? [`${key},`] : print(`${name}: `, value, ',');
  return [
    ...docComment(doc),
    ...guesses.flatMap((guess) => comment(`GUESS: ${guess}`)),
    ...questions.flatMap((question) => comment(`QUESTION: ${question}`)),
    ...(questions.length > 0 ? code.map((line) => `// ${line}`) : code),
  ];
}
