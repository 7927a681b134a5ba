// Puts a whole module together, and writes it out.
import { Classes } from './classes';
import { Conventions } from './conventions';
import { constantEntries, defineTypes, variableEntries, type Filter } from './data';
import { bindFunction, type Binding } from './functions';
import type { HandleType } from './handle-type';
import { classEntries, methodEntries } from './members';
import { Namer } from './names';
import type { Subject } from './subject';
import { comment, docComment, print, quote, type Entry } from './syntax';
import { outcomeOf, Tally } from './tally';
import { TypeTable } from './type-table';

/** What to write a module for. */
export interface Request {
  readonly subject: Subject;
  /** The name for `library()`. */
  readonly library: string;
  readonly shipped?: boolean;
  /** The headers' names, for the opening comment. */
  readonly title: string;
  readonly wanted: Filter;
  readonly answers: readonly string[];
}

/** How much of an unreadable declaration the module quotes, in characters. */
const MAX_QUOTED = 200;

const INTRODUCTION = [
  '// A header does not say who owns a pointer, so check each GUESS against the manual.',
  '// A declaration under a QUESTION is inactive until you answer it and remove the slashes.',
  '// Elsewhere, C is taken to use an argument only during the call, and not to accept NULL.',
];

/** The text of a module, and the summary of what is in it. */
export function writeModule({ subject, library, shipped, title, wanted }: Request): {
  text: string;
  summary: string[];
} {
  const tally = new Tally();
  const types = new TypeTable(subject, new Classes(subject));
  const conventions = new Conventions(types);
  const bindings = bindFunctions(types, conventions, wanted, tally);
  const variables = variableEntries(types, wanted, tally);
  const constants = constantEntries(types, wanted, tally);
  defineTypes(types, wanted, tally);
  conventions.defineGeneralStatus();
  const classes = classDeclarations(types, bindings, tally);
  const functions = methodEntries(bindings.get(undefined) ?? [], Namer.forMembers(), types);
  for (const { text } of subject.own(subject.header.unreadable)) {
    tally.omit(text.includes('(') ? 'functions' : 'types', 'unreadable', text.slice(0, MAX_QUOTED));
  }

  const options = libraryOptions(types, conventions, constants.length > 0);
  if (shipped) options.unshift({ key: 'shipped', value: { identifier: 'true' } });
  const summary = tally.summary();
  const sections = [
    openingComment(title, summary),
    [importOf(types)],
    section(
      'The constants, by their C names.',
      'export const constants = ',
      constants,
      ' as const;',
    ),
    print(`const lib = library(${quote(library)}, `, { entries: options }, ');'),
    ...classes,
    section(
      'The functions that belong to no class.',
      'export const functions = lib.functions(',
      functions,
      ');',
    ),
    section(
      'The variables, read at each use.',
      'export const variables = lib.variables(',
      variables,
      ');',
    ),
    classes.length + functions.length + variables.length === 0 ? ['export { lib };'] : [],
    tally.omissions.length > 0
      ? ['// Left out:', ...tally.omissions.flatMap((line) => comment(`- ${line}`))]
      : [],
  ];
  const text = sections.filter((lines) => lines.length > 0).map((lines) => `${lines.join('\n')}\n`);
  return { text: text.join('\n'), summary };
}

function openingComment(title: string, summary: readonly string[]): string[] {
  return [
    ...comment(`A binding of ${title}, begun by \`haft gen\` and yours to edit.`),
    '//',
    ...INTRODUCTION,
    '//',
    ...summary.map((line) => `// ${line}`),
  ];
}

function importOf(types: TypeTable): string {
  const helpers = [...types.entries.values()].flatMap(({ value }) =>
    typeof value === 'object' && 'call' in value ? [value.call] : [],
  );
  return `import { ${[...new Set(['library', ...helpers])].sort().join(', ')} } from 'haft';`;
}

function libraryOptions(types: TypeTable, { free }: Conventions, hasConstants: boolean): Entry[] {
  const options: Entry[] = [];
  if (free) {
    const guesses = ['this frees the strings and bytes that are owned.'];
    options.push({ key: 'free', value: free.prototype, guesses });
  }
  if (hasConstants) options.push({ key: 'constants', value: { identifier: 'constants' } });
  return [...options, { key: 'types', value: { entries: [...types.entries.values()] } }];
}

/** A documented export; nothing if it would be empty. */
function section(doc: string, before: string, entries: Entry[], after: string): string[] {
  return entries.length > 0 ? [...docComment([doc]), ...print(before, { entries }, after)] : [];
}

/** The bindings by class. Destructors and references are left to their classes. */
function bindFunctions(
  types: TypeTable,
  conventions: Conventions,
  wanted: Filter,
  tally: Tally,
): Map<HandleType | undefined, Binding[]> {
  const { subject, classes } = types;
  const bindings = new Map<HandleType | undefined, Binding[]>();
  const skipped: (HandleType | undefined)[] = [];
  for (const source of subject.declared) {
    const served = classes.servedBy(source);
    if (!wanted(source.name)) {
      skipped.push(served);
    } else if (source.name === conventions.free?.name) {
      tally.count('functions', 'guessed');
    } else if (served) {
      types.namesOf(served);
    } else {
      const binding = bindFunction(source, types, conventions);
      tally.count('functions', outcomeOf(binding.notes));
      const fellows = bindings.get(binding.owner) ?? [];
      fellows.push(binding);
      bindings.set(binding.owner, fellows);
      if (binding.owner) types.namesOf(binding.owner);
    }
  }
  // A class keeps its destructor whatever the filter says.
  for (const served of skipped) {
    if (!served || !types.handles.has(served)) tally.count('functions', 'filtered');
  }
  return bindings;
}

function classDeclarations(
  types: TypeTable,
  bindings: ReadonlyMap<HandleType | undefined, Binding[]>,
  tally: Tally,
): string[][] {
  const namers = new Map<HandleType | undefined, Namer>();
  const declarations: string[][] = [];
  // Writing one class can mention more, which this loop then meets.
  for (const [handle, { cName, className }] of types.handles) {
    const namer = namers.get(handle.parent)?.fork() ?? Namer.forMembers();
    namers.set(handle, namer);
    const entries = classEntries(handle, bindings.get(handle) ?? [], namer, types, tally);
    const { isOwn, parent, place } = handle;
    const described = isOwn && !parent ? types.subject.comments.ofDeclaration(place) : [];
    declarations.push([
      ...docComment([...described, `@see \`${(parent ?? handle).names[0]}\``]),
      ...print(
        `export class ${className} extends lib.handle(${quote(cName)}, `,
        { entries },
        ') {}',
      ),
    ]);
  }
  return declarations;
}
