// What comes along with the functions: types that none of them mentions, constants and variables.
import { checkVariable } from '../../prototype/properties';
import { measured, namedBy, pointee, signatureOf } from '../header/model';
import type { HeaderConstant, HeaderRecord, HeaderSymbol, HeaderTypedef } from '../header/model';
import { spell } from '../header/spell';
import { defineCallback } from './callbacks';
import { BLANK, Notes, pointerTo, writeDeclarator, type DeclaratorDraft } from './draft';
import { camelCase, isPlainName, Namer } from './names';
import { Obstacle } from './obstacles';
import { isCharacter } from './plain-data';
import { exactly, type Entry } from './syntax';
import { outcomeOf, type Tally } from './tally';
import type { TypeTable } from './type-table';

/** Whether the user asked for a C name. */
export type Filter = (name: string) => boolean;

/** Gives each of the library's typedefs, structs and enums an entry in `types`. */
export function defineTypes(types: TypeTable, wanted: Filter, tally: Tally): void {
  const { subject } = types;
  const { typedefs, records, enums } = subject.header;
  const attempt = (name: string, define: () => string): void => {
    const notes = new Notes();
    const key = wanted(name) ? notes.attempt(define) : name;
    if (key === undefined) tally.omit('types', outcomeOf(notes), name);
    else if (!wanted(name) && !types.entries.has(key)) tally.count('types', 'filtered');
    else tally.count('types', types.entries.get(key)?.guesses?.length ? 'guessed' : 'bound');
  };
  for (const typedef of subject.own(typedefs.values())) {
    attempt(typedef.name, () => defineTypedef(typedef, types));
  }
  for (const record of subject.own(records)) {
    if (record.tag && record.aliases.length === 0) {
      attempt(record.tag, () => defineRecord(record, types));
    }
  }
  for (const each of subject.own(enums)) {
    if (each.tag && each.aliases.length === 0) attempt(each.tag, () => types.enumeration(each));
  }
}

function defineRecord(record: HeaderRecord, types: TypeTable): string {
  const handle = types.classes.ofRecord(record);
  return handle ? types.namesOf(handle).cName : types.struct(record);
}

function defineTypedef(typedef: HeaderTypedef, types: TypeTable): string {
  const { name, target, place } = typedef;
  const signature = signatureOf(target);
  if (signature) return defineCallback(signature, typedef, name, types);
  const written =
    target.kind === 'record' ? defineRecord(target.record, types) : types.write(namedBy(typedef));
  if (written === name || types.entries.has(name) || types.isReserved(name)) return written;
  // No prototype here uses this name, but one that is pasted from the manual may.
  return types.define(typedef, [name], () => ({
    value: written,
    doc: types.subject.comments.ofItem(place),
  }));
}

/** The macros that are constants, and the members of enums that are no enumeration. */
export function constantEntries({ subject }: TypeTable, wanted: Filter, tally: Tally): Entry[] {
  const { macros, enums } = subject.header;
  const loose = enums.filter(({ typeName, scalar }) => scalar.size > 4 || typeName === '');
  const constants = new Map<string, HeaderConstant>();
  for (const macro of subject.own(macros.values())) {
    if (macro.body !== '') constants.set(macro.name, macro);
  }
  for (const member of subject.own(loose).flatMap(({ members }) => members)) {
    constants.set(member.name, member);
  }

  return [...constants.values()].flatMap(({ name, value, place }): Entry[] => {
    if (!wanted(name)) {
      tally.count('constants', 'filtered');
    } else if (value === undefined) {
      tally.omit(
        'constants',
        macros.get(name)?.functionLike ? 'functionLike' : 'notConstant',
        name,
      );
    } else {
      tally.count('constants', 'bound');
      const written = typeof value === 'bigint' ? exactly(value) : value;
      return [{ key: name, value: written, doc: subject.comments.ofItem(place) }];
    }
    return [];
  });
}

/** The entries of `lib.variables()`. */
export function variableEntries(types: TypeTable, wanted: Filter, tally: Tally): Entry[] {
  const { subject } = types;
  const namer = Namer.forMembers();
  return subject.own(subject.header.variables.values()).flatMap((variable): Entry[] => {
    const { name, type, symbol, place } = variable;
    if (!wanted(name)) {
      tally.count('variables', 'filtered');
      return [];
    }
    const notes = new Notes();
    const value =
      notes.attempt(() => declareVariable(variable, types, notes)) ??
      `${BLANK} ${spell(type, symbol)}`;
    tally.count('variables', outcomeOf(notes));
    const key = namer.claim(camelCase(subject.wordsOf(name)), name);
    const doc = [...subject.comments.ofDeclaration(place), `@see \`${name}\``];
    return [{ key, value, doc, guesses: notes.guesses, questions: notes.questions }];
  });
}

function declareVariable(variable: HeaderSymbol, types: TypeTable, notes: Notes): string {
  const { type, symbol, inline, attributes } = variable;
  if (!isPlainName(symbol) || !types.subject.exports(variable)) {
    throw new Obstacle(
      inline ? 'inline' : 'unexported',
      'Is it in other builds? This one lacks it.',
    );
  }
  if (attributes.some(({ name }) => /thread/i.test(name))) {
    throw new Obstacle('type', 'Is there a function that reads it? It is thread-local.');
  }
  const declarator: DeclaratorDraft = {
    words: pointee(type) ? ['nullable'] : [],
    type: '',
    name: symbol,
  };
  if (type.kind === 'array') {
    declarator.size = String(measured(type.length?.constant) ?? '');
    declarator.type = pointerTo(`${isCharacter(type.of) ? 'const ' : ''}${types.write(type.of)}`);
  } else {
    declarator.type = types.write(type);
  }
  const handle = types.classes.handleOf(type);
  if (handle) {
    types.lent.add(handle);
    declarator.words.unshift('static');
    notes.guesses.push('the handle is static.');
  }
  const text = writeDeclarator(declarator);
  types.check(undefined, (namespace) => checkVariable(symbol, { label: '', text }, namespace));
  return text;
}
