import type { HeaderFunction, HeaderRecord, Place } from '../header/model';
import { withoutWords } from './names';
import type { Subject } from './subject';
import { CONSTRUCTS, DESTROYS } from './vocabulary';

/** A C type that becomes a class. */
export interface HandleType {
  /** Its C names, the best first. */
  readonly names: readonly string[];
  /** The words by which functions' names mention it, for each of its names. */
  readonly nouns: readonly (readonly string[])[];
  readonly place: Place;
  /** One of the library's own headers declares it. */
  readonly isOwn: boolean;
  readonly record: HeaderRecord | undefined;
  /** Its best name is a typedef of the pointer, so it is written without a star. */
  hidesPointer: boolean;
  /** The caller allocates it. */
  allocated: boolean;
  close?: HeaderFunction;
  ref?: HeaderFunction;
  /** Claims the floating reference that a new one has, as in GLib. */
  sink?: HeaderFunction;
  readonly parent?: HandleType;
  /** Kinds of it that have their own constructor and destructor, by the words that name them. */
  readonly variants: Map<string, HandleType>;
}

/** What a function's name says beyond the library and the class; `named` if it says the class. */
export function restOf(
  each: HeaderFunction,
  handle: HandleType,
  subject: Subject,
): { rest: string[]; named: boolean } {
  const words = subject.wordsOf(each.name).flatMap((word) => splitFused(word, handle));
  for (const noun of handle.nouns) {
    const rest = withoutWords(words, noun);
    if (rest) return { rest, named: true };
  }
  return { rest: words, named: false };
}

/** Parts a verb from the class's name where they are one word: `gzclose`, `fopen`, `closedir`. */
function splitFused(word: string, { nouns }: HandleType): string[] {
  for (const noun of nouns.filter((words) => words.length > 0)) {
    const [first] = noun;
    const verb = [
      word.startsWith(first) ? word.slice(first.length) : '',
      word.startsWith(first[0]) && noun.length === 1 ? word.slice(1) : '',
      word.endsWith(first) ? word.slice(0, -first.length) : '',
    ].find((part) => CONSTRUCTS.has(part) || DESTROYS.has(part));
    if (verb !== undefined) return [...noun, verb];
  }
  return [word];
}
