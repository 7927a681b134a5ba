// Cuts preprocessed code into top-level declarations, and blanks out compiler extensions. Each is
// then parsed alone, so that one the grammar cannot follow costs neither its neighbours nor time.
import type { Attribute } from './model';
import { LITERAL } from './text';

/** An attribute, and its offset in the statement's text. */
export interface PlacedAttribute extends Attribute {
  readonly at: number;
}

/** One declaration. Blanking keeps every offset as it was. */
export interface Statement {
  readonly text: string;
  readonly offset: number;
  /** The offset of its last character. */
  readonly end: number;
  readonly attributes: readonly PlacedAttribute[];
}

const TOKEN = new RegExp(String.raw`${LITERAL}|[\w$]+|\[\[|\S`, 'g');
const WITH_ARGUMENTS = /^(?:__attribute(?:__)?|__declspec|__asm(?:__)?|asm|_Alignas)$/;
const NOISE = /^(?:__extension__|(?:__)?(?:restrict|volatile)(?:__)?|_Noreturn|__cdecl|register)$/;
const MARK =
  /^(?:(?:__)?inline(?:__)?|_Nullable|_Nonnull|_Null_unspecified|__thread|_Thread_local)$/;
const RESPELLED = /^__(const|signed)(?:__)?$/;

/** Splits a translation unit. The body of a function definition is dropped. */
export function* statementsOf(code: string): Generator<Statement> {
  const tokens = new RegExp(TOKEN);
  for (let first = tokens.exec(code); first; first = tokens.exec(code)) {
    tokens.lastIndex = first.index;
    yield readStatement(code, tokens);
  }
}

function readStatement(code: string, tokens: RegExp): Statement {
  const offset = tokens.lastIndex;
  const attributes: PlacedAttribute[] = [];
  let text = '';
  let depth = 0;
  let previous = '';
  for (let match = tokens.exec(code); match; match = tokens.exec(code)) {
    const token = match[0];
    const at = match.index - offset;
    if (token === '[[' || WITH_ARGUMENTS.test(token)) {
      const group = readGroup(code, tokens, token === '[[' ? 2 : 0);
      for (const attribute of attributesIn(token, group)) attributes.push({ ...attribute, at });
    } else if (MARK.test(token)) {
      attributes.push({ name: stripUnderscores(token), args: [], at });
    } else if (depth === 0 && (token === ';' || (token === '{' && previous === ')'))) {
      if (token === '{') readGroup(code, tokens, 1);
      return { text: `${text};`, offset, end: tokens.lastIndex - 1, attributes };
    } else if (!NOISE.test(token)) {
      depth += nesting(token);
      text += ' '.repeat(at - text.length) + token.replace(RESPELLED, '$1');
      previous = token;
    }
  }
  tokens.lastIndex = code.length;
  return { text, offset, end: code.length - 1, attributes };
}

function nesting(token: string): number {
  if (token === '[[') return 2;
  if (token === '(' || token === '[' || token === '{') return 1;
  return token === ')' || token === ']' || token === '}' ? -1 : 0;
}

/** Reads tokens until the brackets that are open, or the next to open, have closed. */
function readGroup(code: string, tokens: RegExp, open: number): string[] {
  const group: string[] = [];
  let depth = open;
  for (let match = tokens.exec(code); match; match = tokens.exec(code)) {
    group.push(match[0]);
    depth += nesting(match[0]);
    if (depth <= 0) return group;
  }
  tokens.lastIndex = code.length;
  return group;
}

function attributesIn(keyword: string, group: readonly string[]): Attribute[] {
  if (keyword.includes('asm')) {
    const label = group.filter((token) => token.startsWith('"')).map((part) => part.slice(1, -1));
    return [{ name: 'asm', args: [label.join('')] }];
  }
  if (keyword !== '[[' && !keyword.includes('attribute')) return [];
  const attributes: { name: string; args: string[] }[] = [];
  let depth = 0;
  for (const token of group.slice(keyword === '[[' ? 0 : 2, -2)) {
    depth += nesting(token);
    if (!/^[\w"]/.test(token)) continue;
    if (depth === 0) attributes.push({ name: stripUnderscores(token), args: [] });
    else attributes.at(-1)?.args.push(token);
  }
  return attributes;
}

function stripUnderscores(name: string): string {
  return name.replace(/^__|__$/g, '');
}
