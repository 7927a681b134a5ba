// Puts a whole module together, and writes it out.
import type { HeaderFunction } from '../header/model';
import { Answers, suggestAnswers } from './answers';
import { Classes } from './classes';
import { constantEntries, defineTypes, variableEntries, type Filter } from './data';
import { Notes } from './draft';
import { Failures } from './failures';
import type { FunctionDraft } from './function-draft';
import { bindingOf, draftFunction, type Binding } from './functions';
import { restOf, type HandleType } from './handle-type';
import { markInvalidators } from './invalidation';
import { classEntries, methodEntries } from './members';
import { Namer } from './names';
import { parameterNames } from './parameter-names';
import { Reach } from './reach';
import type { Subject } from './subject';
import { comment, docComment, print, quote, type Entry } from './syntax';
import { Tally } from './tally';
import { TypeTable } from './type-table';
import { CONSTRUCTS } from './vocabulary';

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
export function writeModule({ subject, library, shipped, title, wanted, ...request }: Request): {
  text: string;
  summary: string[];
} {
  const tally = new Tally();
  const answers = new Answers(request.answers);
  const types = new TypeTable(subject, new Classes(subject, answers), answers);
  const failures = new Failures(types);
  const own = bindFunctions(types, failures, wanted, tally);
  const variables = variableEntries(types, wanted, tally);
  const all = [...own, ...foreignConstructors(types, failures)];
  const zeroed = [...types.handles.keys()].filter(
    ({ allocated, linkedBy }) => allocated && !linkedBy,
  );
  const reach = new Reach(all, [...zeroed, ...types.lent]);
  for (const binding of own) tally.count('functions', reach.outcomeOf(binding));
  const constants = constantEntries(types, wanted, tally);
  defineTypes(types, wanted, tally);
  failures.defineGeneralStatus();
  answers.refuseUnused();
  const bindings = new Map<HandleType | undefined, Binding[]>();
  for (const each of all) {
    if (!bindings.get(each.owner)?.push(each)) bindings.set(each.owner, [each]);
  }
  const classes = classDeclarations(types, bindings, reach, tally);
  const functions = methodEntries(bindings.get(undefined) ?? [], Namer.forMembers(), types);
  for (const { text } of subject.own(subject.header.unreadable)) {
    tally.omit(text.includes('(') ? 'functions' : 'types', 'unreadable', text.slice(0, MAX_QUOTED));
  }

  const options = libraryOptions(types, constants.length > 0);
  if (shipped) options.unshift({ key: 'shipped', value: true });
  const questions = own.map(({ notes }) => notes.blanks);
  const summary = [...tally.summary(), ...suggestAnswers(questions, failures.undecided)];
  const sections = [
    openingComment(title, answers, summary),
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
  sections.push(parameterNames(sections.flat()));
  const text = sections.filter((lines) => lines.length > 0).map((lines) => `${lines.join('\n')}\n`);
  return { text: text.join('\n'), summary };
}

function openingComment(title: string, answers: Answers, summary: readonly string[]): string[] {
  return [
    ...comment(`A binding of ${title}, begun by \`haft gen\` and yours to edit.`),
    ...answers.all.flatMap(({ written }) => comment(`It was told: --answer ${written}`)),
    '//',
    ...INTRODUCTION,
    '//',
    ...summary.map((line) => `// ${line}`),
  ];
}

function importOf(types: TypeTable): string {
  const helpers = [...types.entries.values()].flatMap(({ value }) =>
    typeof value === 'object' && value && 'call' in value ? [value.call] : [],
  );
  return `import { ${[...new Set(['library', ...helpers])].sort().join(', ')} } from 'haft';`;
}

function libraryOptions(types: TypeTable, hasConstants: boolean): Entry[] {
  const { free } = types;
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

/** Destructors, references and initializers are left to their classes and structs. */
function bindFunctions(
  types: TypeTable,
  failures: Failures,
  wanted: Filter,
  tally: Tally,
): Binding[] {
  const { subject, classes } = types;
  const drafts: FunctionDraft[] = [];
  const skipped: (HandleType | undefined)[] = [];
  for (const source of subject.declared) {
    const served = classes.servedBy(source);
    const struct = classes.structServedBy(source);
    if (!wanted(source.name)) {
      skipped.push(served);
    } else if (
      source.name === types.free?.name ||
      (struct && new Notes().attempt(() => types.struct(struct)))
    ) {
      tally.count('functions', 'guessed');
    } else if (served) {
      types.namesOf(served);
    } else {
      const draft = draftFunction(source, types, failures);
      if (draft.owner) types.namesOf(draft.owner);
      drafts.push(draft);
    }
  }
  // A class keeps its destructor whatever the filter says.
  for (const served of skipped) {
    if (!served || !types.handles.has(served)) tally.count('functions', 'filtered');
  }
  markInvalidators(drafts);
  return drafts.map(bindingOf);
}

/** The plain constructors of the classes of other headers, such as `fopen` for a `FILE`. */
function foreignConstructors(types: TypeTable, failures: Failures): Binding[] {
  const { subject, classes } = types;
  return [...types.handles.keys()]
    .filter(({ isOwn, close }) => !isOwn && close)
    .flatMap((handle) =>
      classes
        .giversOf(handle)
        .filter((each) => CONSTRUCTS.words.includes(restOf(each, handle, subject).rest.join()))
        .filter((each) => subject.own([each]).length === 0)
        .map((each) => bindingOf(draftFunction(each, types, failures)))
        .filter(({ constructs }) => constructs)
        .slice(0, 1),
    );
}

function classDeclarations(
  types: TypeTable,
  bindings: ReadonlyMap<HandleType | undefined, Binding[]>,
  reach: Reach,
  tally: Tally,
): string[][] {
  const namers = new Map<HandleType | undefined, Namer>();
  const declarations: string[][] = [];
  // Writing one class can mention more, which this loop then meets.
  for (const [handle, { cName, className }] of types.handles) {
    const namer = namers.get(handle.parent)?.fork() ?? Namer.forMembers();
    namers.set(handle, namer);
    const count = (source: HeaderFunction, notes: Notes): void => {
      if (types.subject.own([source]).length === 0 || types.classes.servedBy(source) !== handle)
        return;
      tally.count('functions', reach.outcomeOf({ notes, needs: [handle] }));
    };
    const entries = classEntries(handle, bindings.get(handle) ?? [], namer, types, count);
    const { isOwn, isVariant, parent, place } = handle;
    const described =
      isOwn && !isVariant && !handle.isBlock ? types.subject.comments.ofDeclaration(place) : [];
    // Without a `new` of its own, its constructor would give a struct of zeros.
    const isAbstract = handle.linkedBy && !entries.some(({ key }) => key === 'new');
    declarations.push([
      ...docComment([
        ...described,
        ...reach.remarkOn(handle),
        `@see \`${handle.isBlock ? handle.close!.name : (isVariant ? parent! : handle).names[0]}\``,
      ]),
      ...print(
        `export ${isAbstract ? 'abstract ' : ''}class ${className} extends lib.handle(${quote(cName)}, `,
        { entries },
        ') {}',
      ),
    ]);
  }
  return declarations;
}
