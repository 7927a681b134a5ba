// A header as it was written: its comments, and the code around them. The preprocessor drops
// comments, so they are taken from the file itself. Lines are counted from 1.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { MAX_BYTES } from './compiler';
import { decode, LITERAL } from './text';

/** A piece of code, or a comment. Comments on successive lines of their own are one piece. */
export interface Piece {
  text: string;
  readonly isComment: boolean;
  readonly first: number;
  last: number;
  readonly column: number;
}

const PIECE = new RegExp(String.raw`/\*[^]*?(?:\*/|$)|//.*|${LITERAL}|[\w$]+|\n|\S`, 'g');
/** Doxygen's mark on a comment about what stands before it. */
const LOOKS_BACK = /^\/[*/][*/!]</;

export class SourceFile {
  readonly lineCount: number = 0;
  /** The pieces that touch each line. */
  readonly #lines = new Map<number, Piece[]>();
  /** The name of the directive that each line is part of. */
  readonly #directives = new Map<number, string>();

  /** A `#line` directive can name anything, or a file that is not there, which is then empty. */
  constructor(name: string) {
    const stats = existsSync(name) ? statSync(name) : undefined;
    if (!stats?.isFile() || stats.size > MAX_BYTES) return;
    const text = decode(readFileSync(name)).replace(/^\ufeff/, '');
    let [line, lineStart] = [1, 0];
    for (const { 0: piece, index } of text.replace(/\r\n?/g, '\n').matchAll(PIECE)) {
      if (piece !== '\n') line = this.#add(piece, line, index - lineStart);
      else this.#noteDirective(line++);
      if (piece.includes('\n')) lineStart = index + piece.lastIndexOf('\n') + 1;
    }
    this.lineCount = line;
  }

  /** Adds a piece, and gives the line that it ends on. */
  #add(text: string, first: number, column: number): number {
    const isComment = /^\/[*/]/.test(text);
    const last = isComment ? first + text.split('\n').length - 1 : first;
    const continued = isComment && first === last ? this.#continued(first, column) : undefined;
    const piece = continued ?? { text, isComment, first, last, column };
    if (continued) Object.assign(continued, { text: `${continued.text}\n${text}`, last });
    for (let line = first; line <= last; line++) {
      const pieces = this.#lines.get(line);
      if (pieces) pieces.push(piece);
      else this.#lines.set(line, [piece]);
    }
    return last;
  }

  /** The comment that one goes on from. After one that is beside code, it must line up. */
  #continued(line: number, column: number): Piece | undefined {
    const before = this.on(line - 1).at(-1);
    if (!before?.isComment || !this.isBlank(line)) return undefined;
    return this.#hasCode(before.first) && column < before.column ? undefined : before;
  }

  #noteDirective(line: number): void {
    const [first, second] = this.codeOn(line);
    const goesOn = this.codeOn(line - 1).at(-1) === '\\' || this.on(line)[0]?.first < line;
    const name = first === '#' ? (second ?? '') : goesOn && this.#directives.get(line - 1);
    if (typeof name === 'string') this.#directives.set(line, name);
  }

  on(line: number): readonly Piece[] {
    return this.#lines.get(line) ?? [];
  }

  codeOn(line: number): string[] {
    return this.on(line).flatMap(({ isComment, text }) => (isComment ? [] : text));
  }

  #hasCode(line: number): boolean {
    return this.on(line).some(({ isComment }) => !isComment);
  }

  isBlank(line: number): boolean {
    return !this.#lines.has(line);
  }

  /** `define`, `if` and so on, if the line is part of a directive. */
  directiveOn(line: number): string | undefined {
    return this.#directives.get(line);
  }

  /** The comment that ends a line of code. */
  beside(line: number): Piece | undefined {
    const piece = this.on(line).at(-1);
    return piece?.isComment && piece.first === line && this.#hasCode(line) ? piece : undefined;
  }

  /** The comment that opens a line, or else one that has the line before to itself. */
  above(line: number): Piece | undefined {
    const [opening] = this.on(line);
    const piece = opening?.isComment && this.#hasCode(line) ? opening : this.#alone(line - 1);
    return piece && !LOOKS_BACK.test(piece.text) ? piece : undefined;
  }

  /** The comment under a line, if nothing follows it at once or it is marked as looking back. */
  below(line: number): Piece | undefined {
    const piece = this.#alone(line + 1);
    return piece && (this.isBlank(piece.last + 1) || LOOKS_BACK.test(piece.text))
      ? piece
      : undefined;
  }

  #alone(line: number): Piece | undefined {
    const piece = this.on(line).at(-1);
    return piece && !this.#hasCode(piece.first) && !this.#hasCode(piece.last) ? piece : undefined;
  }
}

/** What a comment says, without its markers and rules. */
export function proseOf(comment: Piece | undefined): string {
  return (comment?.text ?? '').split('\n').map(withoutMarkers).join('\n').trim();
}

function withoutMarkers(line: string): string {
  const text = line
    .trim()
    .replace(/(?<!\*)\*+\/$/, '')
    .replace(/^(?:\/\*+[!<]*|\/\/+[!<]*|\*+)/, '')
    .trim();
  return /^[-=*_#/ ]*$/.test(text) ? '' : text;
}
