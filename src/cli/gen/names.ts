// JavaScript names for C things.
import { wordsOf } from '../header/words';

/** Names that mean something on every object, to `await`, or on every handle. */
const MEMBER_NAMES = [
  ...Object.getOwnPropertyNames(Object.prototype),
  ...['close', 'closed', 'is', 'then', 'toJSON', 'prototype'],
];
/** What every class has, because it is a function. */
const CLASS_MEMBER_NAMES = new Set([
  'name',
  'length',
  'call',
  'apply',
  'bind',
  'arguments',
  'caller',
]);

/** Globals that a module's user, or its compiled form, would miss if a class hid them. */
const GLOBAL_NAMES = `Array ArrayBuffer BigInt Blob Boolean Buffer DataView Date Error Event File
  Function Infinity Iterator JSON Map Math NaN Number Object Promise Proxy Record Reflect RegExp
  Request Response Set String Symbol URL WeakMap WeakSet`.split(/\s+/);

/** Joins words as `likeThis`. */
export function camelCase(words: readonly string[]): string {
  return words.map((word, index) => (index === 0 ? word : capitalize(word))).join('');
}

/** Joins words as `LikeThis`. */
export function pascalCase(words: readonly string[]): string {
  return words.map(capitalize).join('');
}

function capitalize(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}

/** Whether a name can stand, unquoted, in JavaScript and in a prototype. */
export function isPlainName(name: string): boolean {
  return /^[A-Za-z_]\w*$/.test(name) && name !== '__proto__';
}

/** The first word of most of the names, if they have one: it is the library's own. */
export function commonPrefix(names: readonly string[]): string[] {
  const word = majorityOf(names.map(wordsOf).map(([first, second]) => second && first));
  return word ? [word] : [];
}

/** The capitals that most of the names run into a word, as in `PQconnectdb`. */
export function commonCapitals(names: readonly string[]): string | undefined {
  return majorityOf(names.map((name) => /^[A-Z]{2,}(?=[a-z])/.exec(name)?.[0]));
}

/** The number that ends most of the names, with its underscore. */
export function commonSuffix(names: readonly string[]): string | undefined {
  return majorityOf(names.map((name) => /_\d+$/.exec(name)?.[0]));
}

function majorityOf(votes: readonly (string | undefined)[]): string | undefined {
  const counts = new Map<string, number>();
  for (const vote of votes) if (vote) counts.set(vote, (counts.get(vote) ?? 0) + 1);
  return [...counts].find(([, count]) => count > 1 && count > votes.length / 2)?.[0];
}

/** `words` without `prefix` at their start. */
export function withoutPrefix(words: readonly string[], prefix: readonly string[]): string[] {
  return words.slice(prefix.every((word, index) => words[index] === word) ? prefix.length : 0);
}

/** `words` without those of `part`, if they are all there, in order. */
export function withoutWords(
  words: readonly string[],
  part: readonly string[],
): string[] | undefined {
  let found = 0;
  const rest: string[] = [];
  for (const word of words) {
    if (word === part[found]) found++;
    else rest.push(word);
  }
  return found === part.length ? rest : undefined;
}

/** Hands out names, each once. */
export class Namer {
  readonly #taken: Set<string>;
  readonly #attempts = new Map<string, number>();

  constructor(reserved: Iterable<string>) {
    this.#taken = new Set(reserved);
  }

  /** For the methods and fields of a class, or the keys of an object. */
  static forMembers(): Namer {
    return new Namer(MEMBER_NAMES);
  }

  /** For the classes of a module. */
  static forClasses(): Namer {
    return new Namer(GLOBAL_NAMES);
  }

  /** The first usable candidate, or else the last with a mark after it. */
  claim(...candidates: string[]): string {
    let name = candidates.find((each) => isPlainName(each) && !this.#taken.has(each));
    const stem =
      candidates
        .at(-1)
        ?.replace(/\W/g, '_')
        .replace(/^(?=\d|$)/, '_') ?? '_';
    while (name === undefined || this.#taken.has(name) || !isPlainName(name)) {
      const attempt = (this.#attempts.get(stem) ?? 0) + 1;
      this.#attempts.set(stem, attempt);
      name = attempt === 1 ? `${stem}_` : `${stem}_${attempt}`;
    }
    this.#taken.add(name);
    return name;
  }

  /** The same, for a static method. */
  claimStatic(...candidates: string[]): string {
    return this.claim(
      ...candidates.map((name) => (CLASS_MEMBER_NAMES.has(name) ? `${name}_` : name)),
    );
  }

  /** A namer that begins with the names that this one has handed out. */
  fork(): Namer {
    return new Namer(this.#taken);
  }
}

/** Whether a name fits a pattern in which `*` stands for any text. */
export function matches(pattern: string, name: string): boolean {
  const [first, ...parts] = pattern.split('*');
  const last = parts.pop();
  if (last === undefined) return name === first;
  if (!name.startsWith(first)) return false;
  let rest = name.slice(first.length);
  for (const part of parts) {
    if (!rest.includes(part)) return false;
    rest = rest.slice(rest.indexOf(part) + part.length);
  }
  return rest.endsWith(last);
}
