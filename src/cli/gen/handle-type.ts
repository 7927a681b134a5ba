import type { HeaderFunction, HeaderRecord, Place } from '../header/model';
import { withoutPrefix, withoutWords } from './names';
import type { Subject } from './subject';
import { CONSTRUCTS, DESTROYS, ERRORS } from './vocabulary';

/** The longest first word of a type's name that is taken for the library's initials. */
const MAX_PREFIX = 2;
/** The shortest start of a class's name that is taken to stand for it. */
const MIN_ABBREVIATION = 4;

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
  /** The functions that set up a new one as a part of another object, which then has its memory. */
  linkedBy?: readonly HeaderFunction[] | undefined;
  /** It is only the members that such parts begin with. */
  isBase?: boolean;
  /** It is a block of memory from the library's `malloc`. */
  readonly isBlock?: boolean;
  /** It is a struct that C passes by value. */
  byValue: boolean;
  close?: HeaderFunction | undefined;
  /** It has no `close`, but some function has the shape and the name of one. */
  mayClose?: boolean;
  /** An attribute, a .gir or an answer names its `close`. */
  closeIsStated?: boolean;
  ref?: HeaderFunction | undefined;
  /** A new one may have a floating reference, as in GLib, which its `ref` then claims. */
  floats?: boolean;
  /** The class that it extends. */
  parent?: HandleType;
  /** It is not a C type of its own, but a kind of its parent's. */
  readonly isVariant?: boolean;
  /** Kinds of it that have their own constructor and destructor, by the words that name them. */
  readonly variants: Map<string, HandleType>;
}

/** A class, and those that it extends. */
export function lineageOf(handle: HandleType | undefined): HandleType[] {
  return handle ? [handle, ...lineageOf(handle.parent)] : [];
}

/** The destructor of a class, which it may inherit. */
export function destructorOf(handle: HandleType): HeaderFunction | undefined {
  return lineageOf(handle).find(({ close }) => close)?.close;
}

/** Whether the objects of a class count their references. */
export function isCounted(handle: HandleType): boolean {
  return lineageOf(handle).some(({ ref }) => ref);
}

/** Whether a class is where functions report failure, and so owns nothing that they make. */
export function isErrorObject({ nouns }: HandleType): boolean {
  return ERRORS.has(nouns[0].at(-1));
}

/** Whether the objects of a class lie in memory that haft keeps for another object. */
export function isLinked({ linkedBy, isBase }: HandleType): boolean {
  return linkedBy !== undefined || isBase === true;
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
  // `iter_destroy` is about an `iterator`, but `parse_free` need not be about a `parser`.
  const [only, ...more] = handle.nouns[0];
  if (
    more.length === 0 &&
    words.length > 1 &&
    words[0].length >= MIN_ABBREVIATION &&
    only?.startsWith(words[0]) &&
    !/^e?(?:rs?|or|ion|ment|ing)$/.test(only.slice(words[0].length))
  )
    return { rest: words.slice(1), named: true };
  // `CXString` is the `String` of `disposeString`, and `redisFree` is the `Free` of a `redisContext`.
  const [first, ...others] = handle.nouns[0];
  if (others.length === 0) return { rest: words, named: false };
  const rest = first.length <= MAX_PREFIX ? withoutWords(words, others) : undefined;
  return rest
    ? { rest, named: true }
    : { rest: subject.prefix.length === 0 ? withoutPrefix(words, [first]) : words, named: false };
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
