// Reads sizes, and what stands after `=`.

import type { Source } from '../ctype/signature';
import type { Operator } from '../ctype/type';
import { mistake } from './source';
import type { Declarator, Expression, Fixed, LengthTie, Term } from './syntax';
import { isName, Tokens } from './tokens';

const INTEGER = /^(0[xX][\da-fA-F]+|0[bB][01]+|0[0-7]*|[1-9]\d*)[uUlL]{0,3}$/;
const FLOAT = /^((?:\d+\.\d*|\.\d+)(?:[eE][+-]?\d+)?|\d+[eE][+-]?\d+)[fF]?$/;

export function parseTerm(tokens: Tokens): Term {
  const { source, at } = tokens;
  if (isName(tokens.token)) return { source, at, value: tokens.next() };
  const negative = tokens.accept('-');
  const digits = INTEGER.exec(tokens.token)?.[1];
  if (digits === undefined) throw tokens.unexpected('an integer or a name');
  const suffix = tokens.next().slice(digits.length);
  const value = BigInt(digits.replace(/^0(?=\d)/, '0o'));
  if (!negative) return { source, at, value };
  // `-1u` is an unsigned int, and stays 32 bits of ones in a wider type.
  const wraps = /^[uU]$/.test(suffix) && value < 2n ** 32n;
  return { source, at, value: wraps ? BigInt.asUintN(32, -value) : -value };
}

/** Reads operands that some operators join, from left to right. */
function parseChain(
  tokens: Tokens,
  operators: readonly Operator[],
  operand: () => Expression,
): Expression {
  let left = operand();
  while (operators.includes(tokens.token as Operator)) {
    const { source, at } = left;
    left = { source, at, operator: tokens.next() as Operator, left, right: operand() };
  }
  return left;
}

/** If `first` is given, it reads the leftmost operand. */
function parseSum(tokens: Tokens, first?: () => Expression): Expression {
  const operand = (): Expression => {
    const own = first;
    first = undefined;
    if (tokens.accept('(')) {
      const inner = parseSum(tokens, own);
      tokens.expect(')', "an operator or ')'");
      return inner;
    }
    if (own !== undefined) return own();
    // Manual pages write `[.n]`, and `[*.n]` where n is a pointer.
    tokens.accept('*');
    tokens.accept('.');
    const term = parseTerm(tokens);
    if (typeof term.value === 'bigint' || !tokens.accept('[')) return term;
    const index = parseTerm(tokens);
    tokens.expect(']');
    return { source: term.source, at: term.at, array: term.value, index };
  };
  return parseChain(tokens, ['+', '-'], () => parseChain(tokens, ['*', '/'], operand));
}

function factorsIn(size: Expression): Expression[] {
  return 'operator' in size && size.operator === '*'
    ? [...factorsIn(size.left), ...factorsIn(size.right)]
    : [size];
}

/** Reads a size, as the factors of a product. */
export function parseFactors(tokens: Tokens): Expression[] {
  return factorsIn(parseSum(tokens));
}

/** Parses a size that stands alone, as in `{ length: 'width * height' }`. */
export function parseSize(source: Source): Expression[] {
  const tokens = new Tokens(source);
  const factors = parseFactors(tokens);
  tokens.expect('', 'an operator or the end');
  return factors;
}

function tieFollows(tokens: Tokens): boolean {
  let distance = 0;
  const at = (ahead: number) => (ahead === 0 ? tokens.token : tokens.peek(ahead));
  while (at(distance) === '(') distance++;
  return at(distance) === 'length' && at(distance + 1) === '(';
}

function parseTie(tokens: Tokens): LengthTie {
  let tie!: LengthTie;
  const whole = parseSum(tokens, () => {
    tokens.next();
    tokens.next();
    if (!isName(tokens.token)) throw tokens.unexpected("a parameter's name");
    const { source, at } = tokens;
    const of = tokens.next();
    const ofEach = tokens.accept('[');
    if (ofEach) tokens.expect(']');
    tokens.expect(')');
    tie = { source, at, kind: 'length', of, ofEach, arithmetic: undefined };
    return { source, at, lengthOf: of };
  });
  return 'lengthOf' in whole ? tie : { ...tie, arithmetic: whole };
}

export function parseFixed(tokens: Tokens, parseType: () => Declarator, isDefault = false): Fixed {
  const { source, at, token } = tokens;
  if (!isDefault && (token === 'context' || token === 'release' || token === 'message')) {
    tokens.next();
    return { source, at, kind: token };
  }
  if (tieFollows(tokens)) return parseTie(tokens);
  if (tokens.accept('sizeof')) {
    tokens.expect('(');
    const type = parseType();
    tokens.expect(')');
    return { source, at, kind: 'sizeof', type };
  }
  if (token.length > 1 && token[0] === '"')
    return { source, at, kind: 'literal', value: parseString(tokens) };
  const float = FLOAT.exec(token === '-' ? tokens.peek() : token);
  if (float !== null) {
    const value = (tokens.accept('-') ? -1 : 1) * Number(float[1]);
    return {
      source,
      at,
      kind: 'literal',
      value: /f$/i.test(tokens.next()) ? Math.fround(value) : value,
    };
  }
  const terms = [parseTerm(tokens)];
  while (tokens.accept('|')) terms.push(parseTerm(tokens));
  if (/^[-+*/]$/.test(tokens.token) && tokens.peek() === 'length') {
    throw mistake(tokens.caret, "a tie begins with its length, as in '= length(name) * 8'");
  }
  return { source, at, kind: 'terms', terms };
}

function parseString(tokens: Tokens): string {
  const { caret } = tokens;
  try {
    return JSON.parse(tokens.next()) as string;
  } catch {
    throw mistake(caret, 'a string may use only the escapes that JSON has');
  }
}
