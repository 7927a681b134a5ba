// Runs the preprocessor, and sorts its output into code, macros and where each line came from.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { runCompiler } from './compiler';
import { explainRejection } from './diagnose';
import type { Macro, Place } from './model';

/** The headers to read, as paths or as names on the include path, and the compiler's flags. */
export interface Source {
  readonly headers: readonly string[];
  readonly flags: readonly string[];
  /** The packages that pkg-config gave some of those flags for. */
  readonly packages: readonly string[];
  /** Declarations to read after the headers. */
  readonly epilogue?: string;
}

/** A preprocessed translation unit. */
export interface Unit {
  /** The code alone: each directive is an empty line. */
  readonly code: string;
  /** The code with its line markers and pragmas, to give back to the compiler. */
  readonly compilable: string;
  readonly macros: Map<string, Macro>;
  /** Every file that was read. */
  readonly files: readonly string[];
  readonly ownFiles: Set<string>;
  /** The file that first included each. */
  readonly includers: ReadonlyMap<string, string>;
  /** Where an offset in `code` came from. */
  readonly placeAt: (offset: number) => Place;
}

const LINE_MARKER = /^# (\d+) "(.*)"((?: \d)*)$/;
const DEFINITION = /^#define ([^\s(]+)(\([^)]*\))? ?(.*)$/s;

/** The arguments that make the compiler read the headers before its input. */
export function sourceArguments({ headers, flags }: Source, language = 'c'): string[] {
  return ['-x', language, ...flags, ...headers.flatMap((header) => ['-include', header])];
}

/** Preprocesses the headers as one translation unit. `own` are those that belong to the library. */
export function preprocess(source: Source, own: readonly string[]): Unit {
  const { ok, output, diagnostics } = runCompiler(
    ['-E', '-dD', '-dI', ...sourceArguments(source)],
    source.epilogue ?? '',
  );
  if (!ok) throw explainRejection(source.headers, diagnostics, sourceArguments(source, 'c++'));

  const code: string[] = [];
  const compilable: string[] = [];
  const places: Place[] = [];
  const macros = new Map<string, Macro>();
  const includes = new Includes();
  let place: Place = { file: '', line: 1 };
  for (const text of output.split(/\r?\n/)) {
    const isDirective = text.startsWith('#');
    const marker = isDirective ? LINE_MARKER.exec(text) : null;
    places.push(place);
    code.push(isDirective ? '' : text);
    compilable.push(!isDirective || marker || text.startsWith('#pragma') ? text : '');
    if (marker) {
      const file = unescapeFileName(marker[2]);
      if (marker[3].startsWith(' 1')) includes.enter(place.file, file);
      place = { file, line: Number(marker[1]) };
      continue;
    }
    if (text.startsWith('#include')) includes.announce(text);
    else if (isDirective) recordMacro(macros, text, place);
    place = { file: place.file, line: place.line + 1 };
  }

  const lineAt = lineFinder(code);
  return {
    code: code.join('\n'),
    compilable: compilable.join('\n'),
    macros,
    files: includes.files(),
    ownFiles: includes.ownFiles(own),
    includers: includes.includers,
    placeAt: (offset) => places[lineAt(offset)],
  };
}

function recordMacro(macros: Map<string, Macro>, directive: string, place: Place): void {
  const definition = DEFINITION.exec(directive);
  if (definition) {
    const [, name, parameters, body] = definition;
    macros.set(name, { name, body: body.trim(), functionLike: parameters !== undefined, place });
  } else if (directive.startsWith('#undef ')) {
    macros.delete(directive.slice('#undef '.length).trim());
  }
}

function unescapeFileName(escaped: string): string {
  const bytes = escaped.replace(/\\([0-7]{3}|.)/g, (_, code: string) =>
    code.length === 3 ? String.fromCharCode(parseInt(code, 8)) : code,
  );
  const name = Buffer.from(bytes, 'latin1').toString();
  return name.startsWith('<') ? name : path.resolve(name);
}

function lineFinder(lines: readonly string[]): (offset: number) => number {
  let next = 0;
  const ends = lines.map((line) => (next += line.length + 1));
  return (offset) => {
    let [low, high] = [0, ends.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (ends[middle] > offset) high = middle;
      else low = middle + 1;
    }
    return low;
  };
}

/** Which file included which, so as to tell a library's own headers from those it merely uses. */
class Includes {
  readonly includers = new Map<string, string>();
  readonly #direct: string[] = [];
  readonly #nested: string[] = [];
  readonly #quoted = new Map<string, string[]>();
  #nextIsQuoted = false;

  announce(directive: string): void {
    this.#nextIsQuoted = /^#\w+\s*"/.test(directive);
  }

  enter(from: string, file: string): void {
    (from.startsWith('<') ? this.#direct : this.#nested).push(file);
    if (!this.includers.has(file)) this.includers.set(file, from);
    if (!this.#nextIsQuoted) return;
    const siblings = this.#quoted.get(from) ?? [];
    siblings.push(file);
    this.#quoted.set(from, siblings);
  }

  files(): string[] {
    return [...this.#direct, ...this.#nested];
  }

  ownFiles(headers: readonly string[]): Set<string> {
    const own = new Set(headers.flatMap((header) => this.#locate(header) ?? []));
    for (const file of own) for (const included of this.#quoted.get(file) ?? []) own.add(included);
    return own;
  }

  #locate(header: string): string | undefined {
    if (existsSync(header)) return path.resolve(header);
    const matches = (file: string): boolean => file.endsWith(path.sep + path.normalize(header));
    return this.#direct.find(matches) ?? this.#nested.find(matches);
  }
}
