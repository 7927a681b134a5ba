// Decides which comment documents which declaration. A comment has one owner, since what it says
// of ownership would be false of a neighbour. Only one that names several of a run is shared.
import type { HeaderParameter, Place, Span } from './model';
import { proseOf, SourceFile, type Piece } from './source-file';

/** What the header says of a declaration. At most one of the two is not empty. */
export interface Commentary {
  readonly own: string;
  /** The comment on a run of declarations that names this one and others, as SQLite's do. */
  readonly shared: string;
}

const NOTHING: Commentary = { own: '', shared: '' };
/** How many lines of macros and directives may part a comment from what it documents. */
const REACH = 40;
const ENOUGH_CHARACTERS = 160;
const MAX_LINES = 16;
const MAX_CHARACTERS = 4000;

/** Doxygen's comments on a whole file or on a group. */
const HEADING = /^[@\\](?:file|defgroup|addtogroup|name|page|mainpage)\b|^[@\\][{}]$/m;
const LICENCE = /\bcopyright\b|\bSPDX-|\blicen[sc]e\b/i;
const TAGGED = /[@\\](?:param|returns?|brief)\b/;
/** gtk-doc and its like open with the name, as in `name:` or `name() - text`. */
const TITLE = /^(\w+)(?:\(\))? *(?::|-\s)/;

/** The comments of a translation unit's files, each read when first needed. */
export class Comments {
  readonly #spans = new Map<string, Span[]>();
  readonly #byName = new Map<string, Span[]>();
  readonly #files = new Map<string, CommentedFile>();

  constructor(spans: readonly Span[]) {
    for (const span of spans) {
      append(this.#spans, span.place.file, span);
      for (const name of span.names) append(this.#byName, name, span);
    }
  }

  /** The opening paragraphs of the comment on a top-level declaration. */
  ofDeclaration(place: Place): string[] {
    const { own, shared } = this.#file(place.file).at(place);
    return opening(own || shared);
  }

  /** Whether the whole comment on a top-level declaration matches a pattern. */
  mentions(place: Place, pattern: RegExp): boolean {
    const { own, shared } = this.#file(place.file).at(place);
    return pattern.test(own || shared);
  }

  /** The comment beside or just above a macro, an enumerator or a member. */
  ofItem({ file, line }: Place): string[] {
    const { source } = this.#file(file);
    return opening(proseOf(source.beside(line) ?? source.above(line)));
  }

  /** The comment at the end of a line, as one line. */
  beside({ file, line }: Place): string {
    return oneLine(proseOf(this.#file(file).source.beside(line)));
  }

  /** All that is said of a function, a typedef or a macro, which may be declared more than once. */
  ofName(name: string, first: Place): Commentary {
    const places = this.#byName.get(name)?.map(({ place }) => place) ?? [first];
    const all = places.map((place) => this.#file(place.file).at(place));
    return all.find(({ own }) => own) ?? all.find(({ shared }) => shared) ?? NOTHING;
  }

  /** The comment that stands by each parameter in a declaration, as one line. */
  ofParameters(name: string, parameters: readonly HeaderParameter[]): string[] {
    const span = this.#byName.get(name)?.at(-1);
    if (!span) return parameters.map(() => '');
    return this.#file(span.place.file).ofParameters(span, name, parameters);
  }

  #file(name: string): CommentedFile {
    const file = this.#files.get(name) ?? new CommentedFile(name, this.#spans.get(name) ?? []);
    this.#files.set(name, file);
    return file;
  }
}

class CommentedFile {
  readonly source: SourceFile;
  readonly #said = new Map<Place, Commentary>();
  /** The first declaration that touches each line. */
  readonly #onLine = new Map<number, Span>();

  constructor(name: string, spans: readonly Span[]) {
    this.source = new SourceFile(name);
    for (const span of spans.toReversed()) {
      // A `#line` directive can make a declaration end anywhere.
      const last = Math.min(span.last, this.source.lineCount);
      for (let line = span.place.line; line <= last; line++) this.#onLine.set(line, span);
    }
    let run: Span[] = [];
    for (const span of spans) {
      if (run.length > 0 && !this.#adjoins(run.at(-1)!, span)) {
        this.#assign(run);
        run = [];
      }
      run.push(span);
    }
    if (run.length > 0) this.#assign(run);
  }

  /** A struct or an enum has a place of its own, which may be inside another declaration. */
  at(place: Place): Commentary {
    const span = this.#onLine.get(place.line);
    const said =
      this.#said.get(place) ?? (span?.place.line === place.line && this.#said.get(span.place));
    return (
      said || {
        ...NOTHING,
        own: proseOf(this.source.above(place.line) ?? this.source.beside(place.line)),
      }
    );
  }

  /** Whether no blank line or free-standing comment parts two declarations. */
  #adjoins(before: Span, after: Span): boolean {
    for (let line = before.last + 1; line < after.place.line; line++) {
      const { source } = this;
      if (source.isBlank(line) || source.above(line + 1) || source.below(line - 1)) return false;
    }
    return true;
  }

  /** Gives out the comments of a run of declarations. */
  #assign(run: readonly Span[]): void {
    const { source } = this;
    const [first, last] = [run[0], run.at(-1)!];
    const said = new Map<Span, Commentary>();
    const give = (comment: Piece | undefined, nearest: Span | undefined): void => {
      const text = proseOf(comment);
      if (text === '' || HEADING.test(text) || (comment!.first === 1 && LICENCE.test(text))) return;
      const { owner, sharers } = claimants(text, run, nearest);
      if (owner && !said.get(owner)?.own) said.set(owner, { ...NOTHING, own: text });
      for (const span of sharers) if (!said.has(span)) said.set(span, { ...NOTHING, shared: text });
    };

    const { comment, gap } = this.#over(first);
    if (gap === 'none') give(comment, first);
    run.forEach((span, index) => {
      const { line } = span.place;
      const isLastOnLine = run[index + 1]?.place.line !== line;
      const own = isLastOnLine && this.#endOf(span) === line ? proseOf(source.beside(line)) : '';
      if (own && !said.get(span)?.own) said.set(span, { ...NOTHING, own });
    });
    // zlib's manner: the comment follows its declaration.
    give(source.below(this.#endOf(last)), last);
    // Over a blank line and a whole run, a comment is a heading.
    const reaches = gap === 'blank' && (run.length === 1 || TAGGED.test(comment?.text ?? ''));
    if (gap !== 'none') give(comment, reaches ? first : undefined);
    for (const span of run) this.#said.set(span.place, said.get(span) ?? NOTHING);
  }

  /** The comment before a declaration, and what lies between but for `#if`s and empty macros. */
  #over({ place }: Span): { comment?: Piece; gap: 'none' | 'blank' | 'definitions' } {
    const { source } = this;
    let gap: 'none' | 'blank' | 'definitions' = 'none';
    for (let line = place.line; line > place.line - REACH; line--) {
      const comment = source.above(line);
      // After a blank line, one that touches the code before it is about that code.
      const looksBack = source.isBlank(line) && comment && !source.isBlank(comment.first - 1);
      if (comment) return looksBack ? { gap } : { comment, gap };
      const directive = source.directiveOn(line - 1);
      if (source.isBlank(line - 1)) {
        if (gap !== 'none') break;
        gap = 'blank';
      } else if (directive !== undefined) {
        if (!directive.startsWith('if')) gap = 'definitions';
      } else if (this.#onLine.has(line - 1) || this.#endsStatement(line - 1)) {
        break;
      }
    }
    return { gap };
  }

  #endsStatement(line: number): boolean {
    return /^[;{}]$/.test(this.source.codeOn(line).at(-1) ?? '');
  }

  /** A macro's arguments may go on for lines after the one that the preprocessor gives. */
  #endOf({ last }: Span): number {
    let line = last;
    const goesOn = (): boolean => !this.#onLine.has(line + 1) && !this.source.isBlank(line + 1);
    while (line < last + REACH && !this.#endsStatement(line) && goesOn()) line++;
    return this.#endsStatement(line) ? line : last;
  }

  ofParameters(span: Span, name: string, parameters: readonly HeaderParameter[]): string[] {
    const end = Math.min(this.#endOf(span), this.source.lineCount);
    const lines = Array.from({ length: end - span.place.line + 1 }, (_, offset) =>
      this.source.on(span.place.line + offset),
    );
    const pieces = [...new Set(lines.flat())];
    const start = pieces.findIndex(({ text }) => text === name);
    const headLine = pieces[start]?.first ?? span.place.line;
    let from = start;
    return parameters.map((parameter) => {
      const at = pieces.findIndex(({ text }, index) => index > from && text === parameter.name);
      if (at >= 0) {
        from = at;
        return oneLine(proseOf(commentAfter(pieces, at, headLine) ?? this.#before(pieces, at)));
      }
      const { line } = parameter.place;
      const isAlone = parameters.every((each) => each === parameter || each.place.line !== line);
      const comment = this.source.on(line).find((each) => each.isComment && each.first === line);
      return isAlone && line !== headLine ? oneLine(proseOf(comment)) : '';
    });
  }

  /** The comment that opens a parameter, unless it ends the line of the one before. */
  #before(pieces: readonly Piece[], at: number): Piece | undefined {
    const piece = pieces.findLast(
      ({ text, isComment }, index) => index < at && (isComment || text === ',' || text === '('),
    );
    return piece?.isComment && this.source.beside(piece.first) !== piece ? piece : undefined;
  }
}

/** The comment after a parameter's name: before its comma, or ending its line. */
function commentAfter(pieces: readonly Piece[], at: number, headLine: number): Piece | undefined {
  const line = pieces[at].first;
  let depth = 0;
  let hasEnded = false;
  for (const [offset, piece] of pieces.slice(at + 1).entries()) {
    if (piece.first !== line) break;
    if (piece.isComment) {
      return hasEnded && pieces[at + offset + 2]?.first === piece.last ? undefined : piece;
    }
    // What follows a declaration of one line is about all of it.
    if ((piece.text === ';' && line === headLine) || (hasEnded && /\w/.test(piece.text))) break;
    if (piece.text === '(') depth++;
    else if (piece.text === ')') depth = Math.max(0, depth - 1);
    else if (piece.text === ',' && depth === 0) hasEnded = true;
  }
  return undefined;
}

/** Whose a comment is, among a run of declarations. `nearest` is the one that it touches. */
function claimants(
  text: string,
  run: readonly Span[],
  nearest: Span | undefined,
): { owner?: Span; sharers: Span[] } {
  const title = TITLE.exec(text)?.[1];
  const titled = run.find(({ names }) => title !== undefined && names.includes(title));
  if (titled) return { owner: titled, sharers: [] };
  const words = new Set(text.match(/\w+/g));
  const named = run.filter(({ names }) => names.some((name) => words.has(name)));
  const isAboutSeveral = named.length > 1 && !TAGGED.test(text);
  return isAboutSeveral ? { sharers: named } : { owner: nearest, sharers: [] };
}

/** A comment's first paragraphs. */
export function opening(text: string): string[] {
  const kept: string[] = [];
  let characters = 0;
  for (const line of text.slice(0, MAX_CHARACTERS).split('\n')) {
    if (line === '' && characters >= ENOUGH_CHARACTERS) break;
    if (kept.length === MAX_LINES) return [...kept, '...'];
    if (line !== '' || kept.at(-1)) kept.push(line);
    characters += line.length;
  }
  return kept.at(-1) === '' ? kept.slice(0, -1) : kept;
}

export function oneLine(text: string): string {
  return text.replace(/\s+/g, ' ').trim();
}

function append<Value>(lists: Map<string, Value[]>, key: string, value: Value): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}
