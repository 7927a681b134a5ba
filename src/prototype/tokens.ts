import type { HaftError } from '../errors';
import type { Caret, Source } from '../ctype/signature';
import { declarationError, mistake } from './source';
import { MAX_LENGTH } from './syntax';

// Space and comments, then a name, a number, a string, an ellipsis, any one character, or the end.
const TOKEN =
  /(?:\s|\\\r?\n|\/\*[^]*?\*\/|\/\/.*)*([A-Za-z_]\w*|\.?\d(?:[eE][+-]|[\w.])*|"(?:[^"\\\n]|\\.)*"|\.\.\.|[^]|$)/y;

/** Whether a token is an identifier or a keyword. */
export function isName(token: string): boolean {
  const letter = token.charCodeAt(0) | 0x20;
  return (letter >= 0x61 && letter <= 0x7a) || token[0] === '_';
}

/** A cursor over the tokens of a declaration. The empty token is the end. */
export class Tokens {
  token = '';
  at = 0;
  #end = 0;

  constructor(readonly source: Source) {
    const { label, text } = source;
    if (typeof text !== 'string') throw declarationError(label, 'a declaration must be a string');
    if (text.length > MAX_LENGTH) {
      const problem = `a declaration has at most ${MAX_LENGTH} characters, this one ${text.length}`;
      throw declarationError(label, problem);
    }
    this.next();
  }

  get caret(): Caret {
    return { source: this.source, at: this.at };
  }

  /** Moves on, and returns the token left behind. */
  next(): string {
    const left = this.token;
    TOKEN.lastIndex = this.#end;
    this.token = TOKEN.exec(this.source.text)![1];
    this.#end = TOKEN.lastIndex;
    this.at = this.#end - this.token.length;
    return left;
  }

  /** The token `distance` after the current one. */
  peek(distance = 1): string {
    TOKEN.lastIndex = this.#end;
    let token = '';
    while (distance-- > 0) token = TOKEN.exec(this.source.text)![1];
    return token;
  }

  accept(token: string): boolean {
    if (this.token !== token) return false;
    this.next();
    return true;
  }

  expect(token: string, wanted = `'${token}'`): void {
    if (!this.accept(token)) throw this.unexpected(wanted);
  }

  /** Skips from an opening bracket past its partner. If given, `readName` moves past each name. */
  skipGroup(open: string, close: string, readName?: () => void): void {
    this.expect(open);
    for (let depth = 1; depth > 0;) {
      if (this.token === '') throw this.unexpected(`'${close}'`);
      if (this.token === open) depth++;
      if (this.token === close) depth--;
      if (readName !== undefined && isName(this.token)) readName();
      else this.next();
    }
  }

  unexpected(wanted: string): HaftError {
    if (this.source.text.startsWith('/*', this.at)) {
      return mistake(this.caret, 'this comment is not closed');
    }
    const found = this.token === '' ? 'the end' : `'${this.token}'`;
    return mistake(this.caret, `expected ${wanted}, found ${found}`);
  }
}
