// `haft gen`.
import { existsSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { library } from '../../index';
import { isWrapper, macroDeclarations } from '../own-c/wrappers';
import { Failure, isHaftError, messageOf } from '../failure';
import type { HeaderFunction, HeaderSymbol } from '../header/model';
import type { Source } from '../header/preprocess';
import { readHeader } from '../header/read';
import { isCommonFolder } from '../header/umbrella';
import type { Filter } from './data';
import { libraryName } from './library-name';
import { writeModule } from './module';
import { isPlainName, matches } from './names';
import { Subject } from './subject';
import { withTables } from './tables';
import { refuseWrapping, wrap, type Wrapping } from './wrap';

/** The options of `haft gen`. */
export interface GenOptions {
  readonly library: string;
  readonly output?: string;
  readonly force: boolean;
  readonly only: readonly string[];
  readonly skip: readonly string[];
  readonly from: readonly string[];
  readonly prefix?: string;
  readonly gir: readonly string[];
  readonly answers: readonly string[];
  readonly wrapping?: Wrapping;
}

/** Writes a binding for some headers, and its summary to standard error. */
export async function gen(source: Source, options: GenOptions): Promise<void> {
  const { output, only, skip, answers, wrapping } = options;
  if (wrapping) refuseWrapping(wrapping);
  if (output !== undefined) refuseOutput(output, source, options.force);
  const absent = options.from.find((name) => !existsSync(name));
  if (absent !== undefined) throw new Failure(`--from ${absent} is no file or folder.`);
  const isSkipped: Filter = (name) => skip.some((pattern) => matches(pattern, name));
  const wanted: Filter = (name) =>
    (only.length === 0 || only.some((pattern) => matches(pattern, name))) && !isSkipped(name);

  const whole = { ...source, epilogue: wrapping && macroDeclarations(wrapping.macros) };
  const read = await readHeader(whole, {
    ownPaths: options.from,
    library: options.library,
    girFiles: options.gir.map((file) => path.resolve(file)),
    wantsMacro: ({ name }, own) => own && wanted(name),
  });
  const { header = read, built } = wrapping ? wrap(read, source.headers, wrapping, isSkipped) : {};
  const { name, shipped, loadable } = libraryName(built ?? options.library, output);
  const subject = new Subject(
    withTables(header),
    header.comments,
    exportsOf(loadable),
    options.prefix,
  );
  refuseEmpty(subject, source, options);
  const title = source.headers.map((each) => path.basename(each)).join(', ');
  const { text, summary } = writeModule({
    subject,
    library: name,
    shipped,
    title,
    wanted,
    answers,
  });

  if (output === undefined) process.stdout.write(text);
  else save(output, text, options.force);
  if (built !== undefined) console.error(`Built ${built}`);
  const { namedByManual } = header;
  const pages =
    namedByManual > 0
      ? [`Manual pages named the parameters of ${namedByManual} of the functions.`]
      : [];
  console.error([...summary, ...pages, ...girReport(subject)].join('\n'));
}

/** A GObject library is bound far better with its .gir, so the user is told which were read. */
function girReport({ header, functions }: Subject): string[] {
  const read = header.girFiles.length > 0 ? [`annotations: ${header.girFiles.join(', ')}`] : [];
  const isGObject = functions.some(({ signature }) => signature.result.typedef?.name === 'GType');
  if (!isGObject || functions.some((each) => header.facts.ofFunction(each).introspected))
    return read;
  return [...read, 'haft: no .gir file describes this library. Install it, or name it with --gir.'];
}

/** Asks haft itself, so that what is taken to be there is what the module will find. */
function exportsOf(name: string): (symbol: HeaderSymbol) => boolean {
  const loaded = library(name);
  const known = new Map<string, boolean>();
  const isDeclarable = (symbol: string): boolean => {
    try {
      loaded.functions({ probe: `void ${symbol}(void)` });
      return true;
    } catch (error) {
      if (isHaftError(error)) return false;
      throw error;
    }
  };
  return ({ symbol, isInTable }) => {
    if (isInTable) return true;
    if (!known.has(symbol)) known.set(symbol, isPlainName(symbol) && isDeclarable(symbol));
    return known.get(symbol)!;
  };
}

/** A module with nothing in it comes of a mistake, which is better named than written out. */
function refuseEmpty(subject: Subject, source: Source, options: GenOptions): void {
  const { header, declared, functions } = subject;
  const named = source.headers.join(', ');
  const isLinked = (each: HeaderFunction): boolean => !isWrapper(each) && !each.isInTable;
  const linked = declared.filter((each) => !each.inline && isLinked(each));
  if (linked.length > 0 && !functions.some(isLinked)) {
    const advice = options.wrapping
      ? 'With --wrap, name its C files after the headers, or link it with --pkg-config or "-- -lNAME".'
      : 'Is it the right one?';
    throw new Failure(
      `the library "${options.library}" exports none of the ${linked.length} functions ` +
        `of ${named}, such as ${linked[0].name}. ${advice}`,
    );
  }
  const names = ownNames(subject);
  const folder = declared.length === 0 ? busiestPath(subject) : undefined;
  const hint = folder ? ` To take the headers that it includes, add --from "${folder}".` : '';
  if (names.length + subject.own(header.unreadable).length === 0) {
    throw new Failure(`${named} declares nothing.${hint}`);
  }
  const unused = options.only.find((pattern) => !names.some((name) => matches(pattern, name)));
  if (unused !== undefined) {
    throw new Failure(`--only ${unused} matches no name in ${named}.${hint}`);
  }
  if (folder) console.error(`haft: ${named} declares no function.${hint}`);
}

/**
 * The folder, or the file in a common one, that declares the most of what the library exports. It
 * also exports whatever it depends on, so the C library and distant headers come last.
 */
function busiestPath({ header, exports }: Subject): string | undefined {
  const exported = [...header.functions.values()].filter(exports);
  const isStandard = exportsOf('c');
  const special = exported.filter((each) => !isStandard(each));
  const near = special.filter(({ place }) => header.nearFiles.has(place.file));
  const counts = new Map<string, number>();
  for (const { place } of [near, special].find(({ length }) => length > 0) ?? exported) {
    const folder = path.dirname(place.file);
    const from = isCommonFolder(folder) ? place.file : folder;
    counts.set(from, (counts.get(from) ?? 0) + 1);
  }
  return [...counts].sort((a, b) => b[1] - a[1]).at(0)?.[0];
}

/** Every name that the library's own headers declare, but for include guards and their like. */
function ownNames(subject: Subject): string[] {
  const { functions, variables, typedefs, macros, records, enums } = subject.header;
  const named = [
    ...functions.values(),
    ...variables.values(),
    ...typedefs.values(),
    ...[...macros.values()].filter(({ body }) => body !== ''),
    ...enums.flatMap(({ members }) => members),
    ...[...records, ...enums].flatMap(({ tag, place }) => (tag ? { name: tag, place } : [])),
  ];
  return subject.own(named).map(({ name }) => name);
}

function refuseOutput(output: string, source: Source, force: boolean): void {
  if (/\.[cm]?js$/.test(output)) {
    throw new Failure(`gen writes TypeScript, which ${output} cannot hold. End its name in .ts.`);
  }
  if (!existsSync(output)) return;
  if (!force) throw new Failure(`${output} exists. Add --force to overwrite it.`);
  const { ino, dev } = statSync(output);
  const isOutput = (header: string): boolean => {
    const stats = existsSync(header) ? statSync(header) : undefined;
    return stats?.ino === ino && stats.dev === dev;
  };
  if (source.headers.some(isOutput)) throw new Failure(`${output} is the header itself.`);
}

function save(output: string, text: string, force: boolean): void {
  try {
    writeFileSync(output, text, { flag: force ? 'w' : 'wx' });
  } catch (error) {
    throw new Failure(`cannot write ${output}: ${messageOf(error)}`);
  }
}
