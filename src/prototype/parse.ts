import type { Caret, Source } from '../ctype/signature';
import { acceptAttributes, ATTRIBUTE_KEYWORDS, refuseIfItMatters } from './attributes';
import { parseFactors, parseFixed, parseTerm } from './parse-values';
import { mistake, suggestion } from './source';
import {
  CONTEXTUAL_WORDS,
  MAX_PARAMETERS,
  RESERVED_WORDS,
  WORDS,
  type Alignment,
  type Declarator,
  type Expression,
  type Prototype,
  type Word,
} from './syntax';
import { isName, Tokens } from './tokens';

/** What the parser must know of a library: a declared type shadows a word. */
export interface TypeNames {
  isType(name: string): boolean;
  typeNames(): string[];
}

const WORD_SET: ReadonlySet<string> = new Set(RESERVED_WORDS);
const NO_WORDS: ReadonlyMap<Word, number> = new Map();
const KEYWORDS = new Set('void char short int long float double signed unsigned'.split(' '));
const TAGS = new Set(['struct', 'union', 'enum']);
const QUALIFIERS = new Set(
  'extern volatile register restrict __restrict __restrict__ _Nullable _Nonnull _Null_unspecified _Noreturn noreturn __extension__'.split(
    ' ',
  ),
);
const UNSUPPORTED = new Set([
  '__int128',
  '__int64',
  '__int16',
  '__int8',
  '_BitInt',
  '_Complex',
  '__complex__',
]);
const LEAVE_IT_OUT = 'if it is a macro of the header, leave it out';
const RESERVED = new Set([
  'const',
  'complex',
  ...RESERVED_WORDS,
  ...KEYWORDS,
  ...TAGS,
  ...ATTRIBUTE_KEYWORDS,
  ...QUALIFIERS,
  ...UNSUPPORTED,
]);

/** Whether the grammar gives an identifier a meaning of its own somewhere. */
export function isReserved(name: string): boolean {
  return RESERVED.has(name);
}

/** Parses a function's prototype, or with `nameless` a callback's. */
export function parsePrototype(source: Source, names: TypeNames, nameless = false): Prototype {
  const tokens = new Tokens(source);
  if (nameless) tokens.accept('typedef');
  const result = parseType(tokens, names);
  const viaPointer = parseFunctionName(tokens, result);
  const { at: afterName } = tokens;
  refuseMacroInHead(tokens, result, nameless);

  const parameters: Declarator[] = [];
  let variadicFrom: number | undefined;
  tokens.expect('(');
  if (tokens.token === 'void' && tokens.peek() === ')') tokens.next();
  for (let more = tokens.token !== ')'; more; more = tokens.accept(',')) {
    if (variadicFrom === undefined && tokens.accept('...')) {
      variadicFrom = parameters.length;
      if (tokens.token === ',' || tokens.token === ')') continue;
    }
    if (parameters.length === MAX_PARAMETERS) {
      throw mistake(tokens.caret, `a function has at most ${MAX_PARAMETERS} parameters`);
    }
    parameters.push(parseNamed(tokens, names));
  }
  tokens.expect(')', "',' or ')'");
  // As in `int API(name)(void)`, where what was read as the parameters is the name.
  if (tokens.token === '(' && result.name !== undefined && isMacroName(result.name)) {
    throw wrappingMacro(caretAtName(result, afterName), result.name);
  }
  skipTrailingMacros(tokens);
  if (tokens.accept('=')) result.fixed = parseFixed(tokens, () => parseType(tokens, names));
  parseEnd(tokens);
  return { result, parameters, variadicFrom, viaPointer };
}

/** Parses a lone type: a typedef, a member or a variable. */
export function parseDeclarator(source: Source, names: TypeNames, isMember = false): Declarator {
  const tokens = new Tokens(source);
  const declarator = parseNamed(tokens, names, isMember);
  if (tokens.token === ':') throw mistake(tokens.caret, 'only a member can be a bit-field');
  if (!isMember) refuseFallback(declarator);
  parseEnd(tokens);
  return declarator;
}

export function refuseFallback({ fallback }: Declarator): void {
  if (fallback) throw mistake(fallback, "only an argument or a struct's member can have a default");
}

/** Whether a name is spelled as macros are: `__THROW`, `ZEXPORT`. */
function isMacroName(name: string): boolean {
  return /^(?:__\w+|[A-Z][A-Z\d_]+)$/.test(name);
}

function wrappingMacro(caret: Caret, name: string): Error {
  return mistake(caret, `'${name}' seems to be a macro of the header: write what it stands for`);
}

function caretAtName({ source, name }: Declarator, afterName: number): Caret {
  return { source, at: source.text.lastIndexOf(name!, afterName - 1) };
}

/** The parameters should come next. If they do not, a macro is the usual reason. */
function refuseMacroInHead(tokens: Tokens, result: Declarator, nameless: boolean): void {
  if (result.name === undefined) {
    if (nameless) return;
    // As in `API(int) name(void)`.
    if (tokens.token === '(' && result.stars === 0 && isMacroName(result.base)) {
      throw wrappingMacro({ source: result.source, at: result.baseAt }, result.base);
    }
    throw tokens.unexpected("the function's name");
  }
  if (!isName(tokens.token)) return;
  // As in `int name OF((void))`.
  if (tokens.peek() === '(' && tokens.peek(2) === '(') {
    throw wrappingMacro(tokens.caret, tokens.token);
  }
  throw mistake(caretAtName(result, tokens.at), `unknown word '${result.name}'; ${LEAVE_IT_OUT}`);
}

/** Headers put attributes after the parameters, mostly as macros such as `__THROW`. */
function skipTrailingMacros(tokens: Tokens): void {
  for (;;) {
    if (skipQualifier(tokens)) continue;
    const { token } = tokens;
    if (!isName(token)) return;
    if (/^(?:asm|__asm|__asm__)$/.test(token)) {
      throw mistake(tokens.caret, "this renames the symbol: use that name as the function's");
    }
    if (WORD_SET.has(token)) {
      throw mistake(tokens.caret, `words stand before the type: move '${token}' there`);
    }
    if (!isMacroName(token))
      throw mistake(tokens.caret, `unknown word '${token}'; ${LEAVE_IT_OUT}`);
    refuseIfItMatters(tokens);
    tokens.next();
    if (tokens.token === '(') tokens.skipGroup('(', ')');
  }
}

function parseEnd(tokens: Tokens): void {
  tokens.accept(';');
  tokens.expect('', 'the end of the declaration');
}

/** Reads `name`, `(name)` or `(*name)`, and says whether there was a star. */
function parseFunctionName(tokens: Tokens, declarator: Declarator): boolean {
  const wrapped =
    tokens.token === '(' &&
    (tokens.peek() === '*' || (tokens.peek(2) === ')' && tokens.peek(3) === '('));
  if (wrapped) tokens.next();
  const starred = wrapped && tokens.accept('*');
  while (wrapped && (tokens.accept('const') || skipQualifier(tokens, declarator.alignments)));
  if (isName(tokens.token)) declarator.name = tokens.next();
  if (wrapped) tokens.expect(')');
  return starred;
}

function parseNamed(tokens: Tokens, names: TypeNames, isMember = false): Declarator {
  const declarator = parseType(tokens, names);
  if (tokens.token === '(') {
    parseFunctionName(tokens, declarator);
    tokens.skipGroup('(', ')');
    declarator.isFunctionPointer = true;
  } else if (isName(tokens.token)) {
    if (
      WORD_SET.has(tokens.token) &&
      (tokens.peek() === '*' || (isName(tokens.peek()) && !ATTRIBUTE_KEYWORDS.has(tokens.peek())))
    ) {
      throw mistake(tokens.caret, `words stand before the type: move '${tokens.token}' there`);
    }
    declarator.name = tokens.next();
  }
  while (tokens.token === '[' && tokens.peek() !== '[') {
    declarator.dimensions.push(parseDimension(tokens));
  }
  while (skipQualifier(tokens, declarator.alignments));
  if (isMember && tokens.accept(':')) declarator.width = parseTerm(tokens);
  while (skipQualifier(tokens, declarator.alignments));
  if (!tokens.accept('=')) return declarator;
  const parseValue = (isDefault = false) =>
    parseFixed(tokens, () => parseType(tokens, names), isDefault);
  if (tokens.token === 'default' && tokens.peek() === '(') {
    tokens.next();
    tokens.next();
    declarator.fallback = parseValue(true);
    tokens.expect(')');
  } else {
    declarator.fixed = parseValue();
  }
  return declarator;
}

/** Reads the words, the base type and the stars. */
function parseType(tokens: Tokens, names: TypeNames): Declarator {
  const { source, at } = tokens;
  let words: Map<Word, number> | undefined;
  let keywords: string[] | undefined;
  let base: string | undefined;
  let baseAt = at;
  let isConst = false;
  const alignments: Alignment[] = [];

  for (;;) {
    const { token } = tokens;
    const started = base !== undefined || keywords !== undefined;
    if (!started) baseAt = tokens.at;
    if (
      UNSUPPORTED.has(token) ||
      (token === 'complex' && /^(?:float|double)$/.test(keywords?.at(-1) ?? ''))
    ) {
      throw mistake(tokens.caret, `'${token}' is not a supported type`);
    }
    if (token === 'const') {
      isConst = true;
    } else if (base === undefined && KEYWORDS.has(token)) {
      (keywords ??= []).push(token);
    } else if (skipQualifier(tokens, alignments)) {
      continue;
    } else if (started || !isName(token)) {
      break;
    } else if (TAGS.has(token)) {
      tokens.next();
      if (!isName(tokens.token)) throw tokens.unexpected(`the name of the ${token}`);
      [base, baseAt] = [tokens.token, tokens.at];
    } else if (names.isType(token)) {
      base = token;
    } else if (WORD_SET.has(token) || (CONTEXTUAL_WORDS.has(token) && typeFollows(tokens, names))) {
      if (words?.has(token as Word)) throw mistake(tokens.caret, `'${token}' is said twice`);
      (words ??= new Map<Word, number>()).set(token as Word, tokens.at);
    } else {
      refuseUnknownWord(tokens, names);
      base = token;
    }
    tokens.next();
  }

  if (keywords !== undefined) {
    base = keywords.length === 1 ? (SINGLE[keywords[0]] ?? keywords[0]) : spell(keywords);
    if (base === undefined) {
      throw mistake({ source, at: baseAt }, `'${keywords.join(' ')}' is not a supported type`);
    }
  }
  if (base === undefined) throw tokens.unexpected('a type');

  let stars = 0;
  const constStars: number[] = [];
  for (;;) {
    if (tokens.accept('*')) stars++;
    else if (tokens.accept('const')) constStars.push(stars);
    else if (!skipQualifier(tokens, alignments)) break;
  }
  return {
    source,
    at,
    words: words ?? NO_WORDS,
    base,
    baseAt,
    isConst,
    stars,
    constStars,
    isFunctionPointer: false,
    name: undefined,
    dimensions: [],
    width: undefined,
    fixed: undefined,
    fallback: undefined,
    alignments,
  };
}

const SINGLE: Readonly<Record<string, string | undefined>> = {
  signed: 'int',
  unsigned: 'unsigned int',
};

/** The canonical spelling of keywords in any order: `int long unsigned` is `unsigned long`. */
function spell(keywords: readonly string[]): string | undefined {
  const signs = keywords.filter((keyword) => keyword.endsWith('signed'));
  const rest = keywords.filter((keyword) => !keyword.endsWith('signed')).toSorted();
  const width = /^(?:(char|int)|(?:int )?(short|long|long long))$/.exec(rest.join(' '));
  if (width === null || signs.length > 1) return undefined;
  const name = width[1] ?? width[2];
  return signs[0] === 'unsigned' || (signs[0] && name === 'char') ? `${signs[0]} ${name}` : name;
}

/** Whether the current token stands before a type, and so is not one itself. */
function typeFollows(tokens: Tokens, names: TypeNames): boolean {
  let distance = 1;
  while (tokens.peek(distance) === 'const' || QUALIFIERS.has(tokens.peek(distance))) distance++;
  const [next, after] = [tokens.peek(distance), tokens.peek(distance + 1)];
  if (!isName(next)) return false;
  return KEYWORDS.has(next) || names.isType(next) || isName(after) || after === '*';
}

/** An unknown name that a type follows was meant as a word, or is an export macro. */
function refuseUnknownWord(tokens: Tokens, names: TypeNames): void {
  if (!typeFollows(tokens, names)) return;
  const hint = suggestion(tokens.token, [...WORDS, ...KEYWORDS, 'const', ...names.typeNames()]);
  throw mistake(tokens.caret, `unknown word '${tokens.token}'${hint || `; ${LEAVE_IT_OUT}`}`);
}

/** Skips a qualifier that means nothing to a call, or attributes. A function's alignment is not kept. */
function skipQualifier(tokens: Tokens, alignments: Alignment[] = []): boolean {
  if (!QUALIFIERS.has(tokens.token)) return acceptAttributes(tokens, alignments);
  tokens.next();
  return true;
}

function parseDimension(tokens: Tokens): Expression[] {
  tokens.expect('[');
  while (tokens.accept('static') || tokens.accept('const') || skipQualifier(tokens));
  const factors = tokens.token === ']' ? [] : parseFactors(tokens);
  tokens.expect(']', "'*' or ']'");
  return factors;
}
