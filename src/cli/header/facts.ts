// What is stated of a function beyond its types, by its comments, its attributes and a .gir file.
// Nothing here is a guess, and prose is handed on unread.
import { attributeFacts } from './attribute-facts';
import type { Comments } from './comments';
import type { Gir } from './gir';
import { signatureOf, type Attribute, type HeaderFunction } from './model';
import type { HeaderParameter, HeaderTypedef, Place } from './model';
import { remarkFacts, taggedFacts } from './tags';

/** A parameter or a result. What is absent is not stated. Indices count C's parameters from 0. */
export interface ValueFacts {
  /** Its own prose, on one line. */
  readonly text: string;
  readonly direction?: 'in' | 'out' | 'inout';
  /** C fills what an `out` parameter points to, and gives no pointer through it. */
  readonly callerAllocates?: boolean;
  readonly transfer?: 'none' | 'container' | 'full' | 'floating';
  /** The value may be NULL. Of an `out` parameter, a .gir or gtk-doc means the one that comes out. */
  readonly nullable?: boolean;
  /** NULL may be given for an `out` parameter. */
  readonly optional?: boolean;
  readonly array?: { length?: number; fixed?: number; zeroTerminated?: boolean };
  /** How long C may use a callback. */
  readonly scope?: 'call' | 'async' | 'notified' | 'forever';
  /** The index of a callback's user data. In a callback's own type, the user data has its own. */
  readonly closure?: number;
  /** The index of a callback's destroy notifier. */
  readonly destroy?: number;
  readonly freedBy?: string;
  /** The C name of its real class, or a .gir's basic type such as `utf8`. Of an array, the element's. */
  readonly typeName?: string;
}

/** What one source states. */
export interface Stated {
  readonly result: Partial<ValueFacts>;
  readonly parameters: readonly Partial<ValueFacts>[];
}

export interface FunctionFacts extends Stated {
  /** The whole comment that belongs to this declaration alone, or else the .gir's. */
  readonly text: string;
  /** A comment that it shares with its neighbours, which is no evidence about any one of them. */
  readonly shared: string;
  readonly result: ValueFacts;
  readonly parameters: readonly ValueFacts[];
  /** A .gir vouches for it, so that an absent fact means GObject's default. */
  readonly introspected: boolean;
}

/** What a .gir says of a type, in C's names. */
export interface TypeFacts {
  readonly text?: string;
  readonly parent?: string;
  readonly ref?: string;
  readonly unref?: string;
  readonly copy?: string;
  readonly free?: string;
}

export class Facts {
  readonly #comments: Comments;
  readonly #gir: Gir;
  readonly #known = new Map<string, FunctionFacts>();

  constructor(comments: Comments, gir: Gir) {
    this.#comments = comments;
    this.#gir = gir;
  }

  ofFunction({ name, place, signature, attributes }: HeaderFunction): FunctionFacts {
    return this.#of(name, place, signature.parameters, attributes);
  }

  /** The same, for a typedef of a function or of a pointer to one. */
  ofCallback({ name, place, target }: HeaderTypedef): FunctionFacts {
    return this.#of(name, place, signatureOf(target)?.parameters ?? [], []);
  }

  ofType(cName: string): TypeFacts {
    return this.#gir.ofType(cName) ?? {};
  }

  #of(
    name: string,
    place: Place,
    parameters: readonly HeaderParameter[],
    attributes: readonly Attribute[],
  ): FunctionFacts {
    const known = this.#known.get(name);
    if (known) return known;
    const { own, shared } = this.#comments.ofName(name, place);
    const entry = this.#gir.ofCallable(name);
    // With another number of parameters, it describes another version of the library.
    const described = entry?.parameters.length === parameters.length ? entry : undefined;
    const sources: Stated[] = [
      taggedFacts(own, parameters),
      { result: {}, parameters: this.#comments.ofParameters(name, parameters).map(remarkFacts) },
      attributeFacts(attributes, parameters),
      ...(described ? [described] : []),
    ];
    const facts = {
      text: own || (described?.text ?? ''),
      shared,
      result: merged(sources.map(({ result }) => result)),
      parameters: parameters.map((_, index) => merged(sources.map((s) => s.parameters[index]))),
      introspected: described?.introspected ?? false,
    };
    this.#known.set(name, facts);
    return facts;
  }
}

/** A later source overrules an earlier one, but the first prose is kept. */
function merged(sources: readonly Partial<ValueFacts>[]): ValueFacts {
  const stated = sources.flatMap(Object.entries).filter(([, value]) => value !== undefined);
  return { ...Object.fromEntries(stated), text: sources.find(({ text }) => text)?.text ?? '' };
}
