import type { Comments } from '../header/comments';
import type { HeaderFunction, HeaderRecord, HeaderSymbol, Header, Place } from '../header/model';
import { wordsOf } from '../header/words';
import { commonCapitals, commonPrefix, commonSuffix, withoutPrefix } from './names';

/** The library being bound: its own part of the header, and what it really exports. */
export class Subject {
  /** The functions that the library's own headers declare. */
  readonly declared: readonly HeaderFunction[];
  /** Those of them that can be called. */
  readonly functions: readonly HeaderFunction[];
  readonly prefix: readonly string[];
  /** A prefix that need not end where a word does. */
  readonly #prefixText: string | undefined;
  /** A version that macros add to most names, as the `_72` of `ucol_open_72`. */
  readonly #suffix: string;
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
    this.#suffix = commonSuffix(names) ?? '';
    this.#prefixText = prefix ?? commonCapitals(names);
    this.prefix = this.#prefixText === undefined ? commonPrefix(names) : wordsOf(this.#prefixText);
    for (const each of this.functions) this.#byWords.set(this.wordsOf(each.name).join(), each);
  }

  /** Those of the items that the library's own headers declare. */
  own<Item extends { readonly place: Place }>(items: Iterable<Item>): Item[] {
    return [...items].filter(({ place }) => this.header.ownFiles.has(place.file));
  }

  /** The words of a name, without the library's prefix. */
  wordsOf(full: string): string[] {
    const name = full.endsWith(this.#suffix)
      ? full.slice(0, full.length - this.#suffix.length)
      : full;
    const text = this.#prefixText;
    if (text && name.startsWith(text)) return wordsOf(name.slice(text.length));
    return withoutPrefix(wordsOf(name), this.prefix);
  }

  /** The other arguments of a struct's initializer: none, or the version that a macro gives. */
  defaultsOf({ signature }: HeaderFunction, record: HeaderRecord): bigint[] | undefined {
    const [, version, ...others] = signature.parameters;
    if (!version) return [];
    const macro = `${record.aliases.at(0) ?? record.tag}_version`.toUpperCase();
    const value = this.header.macros.get(macro)?.value;
    const fits = version.name === 'version' && others.length === 0 && typeof value === 'bigint';
    return fits ? [value] : undefined;
  }

  /** The function whose name, without the prefix, has these words. */
  functionNamed(words: readonly string[]): HeaderFunction | undefined {
    return this.#byWords.get(words.join());
  }
}
