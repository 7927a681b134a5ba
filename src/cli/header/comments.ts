// Finds the comment that documents a declaration. The preprocessor drops comments, so they are
// taken from the files themselves, by line.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { MAX_BYTES } from './compiler';
import type { Place } from './model';
import { decode, LITERAL } from './text';

/** A comment, or a run of `//` lines. Lines are counted from 1. */
interface Comment {
  text: string;
  readonly first: number;
  last: number;
  /** Code stands before it on its first line. */
  readonly trailing: boolean;
}

const PIECE = new RegExp(String.raw`/\*[^]*?(?:\*/|$)|//.*|${LITERAL}|[^\s/"']+|\n|\S`, 'g');
/** How far a comment may stand from what it documents, in lines. */
const REACH = 40;
const ENOUGH_CHARACTERS = 160;
const MAX_LINES = 16;
const MAX_CHARACTERS = 4000;

/** The comments of a translation unit's files, each read when first needed. */
export class Comments {
  readonly #files = new Map<string, SourceFile>();

  /** The opening paragraphs of the comment on a top-level declaration. */
  ofDeclaration({ file, line }: Place): string[] {
    return opening(this.#file(file).ofDeclaration(line));
  }

  /** Whether the whole comment on a top-level declaration matches a pattern. */
  mentions({ file, line }: Place, pattern: RegExp): boolean {
    const comment = this.#file(file).ofDeclaration(line);
    return comment !== undefined && pattern.test(comment.text);
  }

  /** The comment beside or just above a macro, an enumerator or a member. */
  ofItem({ file, line }: Place): string[] {
    const source = this.#file(file);
    return opening(source.beside(line) ?? source.above(line));
  }

  /** The comment at the end of a line, as one line. */
  beside({ file, line }: Place): string {
    return opening(this.#file(file).beside(line)).join(' ').replace(/\s+/g, ' ');
  }

  #file(name: string): SourceFile {
    const file = this.#files.get(name) ?? new SourceFile(readSource(name));
    this.#files.set(name, file);
    return file;
  }
}

/** A `#line` directive can name anything, or a file that is not there. */
function readSource(name: string): string {
  const stats = existsSync(name) ? statSync(name) : undefined;
  if (!stats?.isFile() || stats.size > MAX_BYTES) return '';
  return decode(readFileSync(name)).replace(/\r\n?/g, '\n');
}

class SourceFile {
  readonly #starting = new Map<number, Comment>();
  readonly #ending = new Map<number, Comment>();
  /** The last piece of code on each line that has any. */
  readonly #code = new Map<number, string>();

  constructor(text: string) {
    let line = 1;
    for (const [piece] of text.matchAll(PIECE)) {
      if (piece === '\n') line++;
      else if (/^\/[*/]/.test(piece)) line = this.#addComment(piece, line);
      else this.#code.set(line, piece);
    }
  }

  #addComment(text: string, first: number): number {
    const last = first + text.split('\n').length - 1;
    const trailing = this.#code.has(first);
    let comment = this.#ending.get(first - 1);
    if (comment && !comment.trailing && !trailing && first === last) {
      comment.text += `\n${text}`;
      comment.last = last;
    } else {
      comment = { text, first, last, trailing };
      this.#starting.set(first, comment);
    }
    this.#ending.set(last, comment);
    return last;
  }

  beside(line: number): Comment | undefined {
    const comment = this.#starting.get(line);
    return comment?.trailing ? comment : undefined;
  }

  above(line: number): Comment | undefined {
    const comment = this.#ending.get(line - 1);
    return comment?.trailing ? undefined : comment;
  }

  ofDeclaration(line: number): Comment | undefined {
    let end = line;
    while (end < line + REACH && !this.#code.get(end)?.endsWith(';')) end++;
    // zlib's manner: the comment follows its declaration, and a blank line follows it.
    const below = this.#starting.get(end + 1);
    const followed = below && !below.trailing && this.#isBlank(below.last + 1) ? below : undefined;
    return (
      this.above(line) ??
      (end === line ? this.beside(line) : undefined) ??
      followed ??
      this.#ofGroup(line)
    );
  }

  /** The comment over a run of declarations, which one blank line may part from it. */
  #ofGroup(line: number): Comment | undefined {
    let top = line;
    while (top > line - REACH && this.#code.has(top - 1)) top--;
    const detached = this.#isBlank(top - 1) ? this.above(top - 1) : undefined;
    const standsAlone = detached && detached.first > 1 && this.#isBlank(detached.first - 1);
    const comment = this.above(top) ?? (standsAlone ? detached : undefined);
    // The comment that opens a file is its licence.
    return comment?.first === 1 ? undefined : comment;
  }

  #isBlank(line: number): boolean {
    return !this.#code.has(line) && !this.#starting.has(line) && !this.#ending.has(line);
  }
}

/** A comment's first paragraphs, without its markers and rules. */
function opening(comment: Comment | undefined): string[] {
  const lines = (comment?.text ?? '').slice(0, MAX_CHARACTERS).split('\n').map(withoutMarkers);
  const kept: string[] = [];
  let characters = 0;
  for (const line of lines) {
    if (line === '' && characters >= ENOUGH_CHARACTERS) break;
    if (kept.length === MAX_LINES) return [...kept, '...'];
    if (line !== '' || kept.at(-1)) kept.push(line);
    characters += line.length;
  }
  return kept.at(-1) === '' ? kept.slice(0, -1) : kept;
}

function withoutMarkers(line: string): string {
  const text = line
    .trim()
    .replace(/(?<!\*)\*+\/$/, '')
    .replace(/^(?:\/\*+[!<]*|\/\/+[!<]*|\*+)/, '')
    .trim();
  return /^[-=*_#/ ]*$/.test(text) ? '' : text;
}
