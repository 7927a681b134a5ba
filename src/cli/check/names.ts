import { pointee, recordOf } from '../header/model';
import type {
  HeaderType,
  HeaderConstant,
  HeaderRecord,
  HeaderSymbol,
  Header,
} from '../header/model';

/** Looks up what a header means by a name. */
export class HeaderNames {
  readonly constants = new Map<string, HeaderConstant>();
  readonly #symbols = new Map<string, HeaderSymbol>();
  readonly #tags = new Map<string, HeaderType>();
  #prefixes: Set<string> | undefined;

  constructor(readonly header: Header) {
    const symbols = [...header.functions.values(), ...header.variables.values()];
    for (const each of symbols) this.#symbols.set(each.symbol, each);
    for (const each of symbols) this.#symbols.set(each.name, each);
    for (const record of header.records) {
      if (record.tag) this.#tags.set(record.tag, { kind: 'record', record });
    }
    for (const names of header.enums) {
      if (names.tag) this.#tags.set(names.tag, { kind: 'number', scalar: names.scalar, names });
      for (const member of names.members) this.constants.set(member.name, member);
    }
    for (const macro of header.macros.values()) {
      if (macro.value !== undefined) this.constants.set(macro.name, macro);
    }
  }

  /** A function or a variable, by its C name or by the name that the linker knows. */
  symbol(name: string): HeaderSymbol | undefined {
    return this.#symbols.get(name);
  }

  /** Whether any macro or enumerator begins with the same word as a name. */
  hasConstantsLike(name: string): boolean {
    const prefixOf = (each: string): string => each.split('_')[0];
    this.#prefixes ??= new Set(
      [...this.header.macros.keys(), ...this.constants.keys()].map(prefixOf),
    );
    return this.#prefixes.has(prefixOf(name));
  }

  /** The struct that the first of some names to have one stands for, or points to. */
  record(names: readonly string[]): HeaderRecord | undefined {
    const types = names.flatMap((name) => this.types(name));
    return types.map((type) => recordOf(pointee(type) ?? type)).find(Boolean);
  }

  /** What a name stands for as a typedef, and as a tag: a binding does not tell which it means. */
  types(name: string): HeaderType[] {
    return [this.header.typedefs.get(name)?.target, this.#tags.get(name)].flatMap(
      (type) => type ?? [],
    );
  }
}
