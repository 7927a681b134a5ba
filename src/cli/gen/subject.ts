import type { Comments } from '../header/comments';
import type { HeaderFunction, HeaderSymbol, Header, Place } from '../header/model';
import { wordsOf } from '../header/words';
import { commonCapitals, commonPrefix, withoutPrefix } from './names';

/** The library being bound: its own part of the header, and what it really exports. */
export class Subject {
  /** The functions that the library's own headers declare. */
  readonly declared: readonly HeaderFunction[];
  /** Those of them that can be called. */
  readonly functions: readonly HeaderFunction[];
  readonly prefix: readonly string[];
  /** A prefix that need not end where a word does. */
  readonly #prefixText: string | undefined;
  readonly #byWords = new Map<string, HeaderFunction>();

  constructor(
    readonly header: Header,
    readonly comments: Comments,
    readonly exports: (symbol: HeaderSymbol) => boolean,
    prefix: string | undefined,
  ) {
    this.declared = this.own(header.functions.values());
    this.functions = this.declared.filter(exports);
    const names = this.declared.map(({ name }) => name);
    this.#prefixText = prefix ?? commonCapitals(names);
    this.prefix = this.#prefixText === undefined ? commonPrefix(names) : wordsOf(this.#prefixText);
    for (const each of this.functions) this.#byWords.set(this.wordsOf(each.name).join(), each);
  }

  /** Those of the items that the library's own headers declare. */
  own<Item extends { readonly place: Place }>(items: Iterable<Item>): Item[] {
    return [...items].filter(({ place }) => this.header.ownFiles.has(place.file));
  }

  /** The words of a name, without the library's prefix. */
  wordsOf(name: string): string[] {
    const text = this.#prefixText;
    if (text && name.startsWith(text)) return wordsOf(name.slice(text.length));
    return withoutPrefix(wordsOf(name), this.prefix);
  }

  /** The function whose name, without the prefix, has these words. */
  functionNamed(words: readonly string[]): HeaderFunction | undefined {
    return this.#byWords.get(words.join());
  }
}
