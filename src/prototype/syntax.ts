import type { Caret } from '../ctype/signature';
import type { Operator } from '../ctype/type';

/** The longest declaration, in characters. */
export const MAX_LENGTH = 2000;
/** The most parameters of one function. The native frame has a slot for each. */
export const MAX_PARAMETERS = 32;

/** How deep named types may be defined in terms of each other, and structs and arrays nested. */
export const MAX_NESTING = 64;

/** Every word of the grammar. */
export const WORDS = [
  'in',
  'out',
  'inout',
  'nullable',
  'unchecked',
  'ignored',
  'owned',
  'borrowed',
  'static',
  'parent',
  'sibling',
  'kept',
  'latest',
  'key',
  'released',
  'consumed',
  'always',
  'onsuccess',
  'invalidates',
  'errno',
  'async',
  'reentrant',
  'threadsafe',
  'optional',
  'mutable',
] as const;

/** These are words only if a type follows them, and otherwise names. */
export const CONTEXTUAL_WORDS: ReadonlySet<string> = new Set<Word>([
  'key',
  'released',
  'onsuccess',
]);

/** The words that mean the same wherever a type may stand. */
export const RESERVED_WORDS = WORDS.filter((word) => !CONTEXTUAL_WORDS.has(word));

export type Word = (typeof WORDS)[number];

/** An integer or a name, in a size or a fixed argument. */
export interface Term extends Caret {
  readonly value: bigint | string;
}

/** A size, as written. */
export type Expression =
  | Term
  | (Caret & { readonly array: string; readonly index: Term })
  | (Caret & { readonly lengthOf: string })
  | (Caret & {
      readonly operator: Operator;
      readonly left: Expression;
      readonly right: Expression;
    });

/** `= length(of)`, and any arithmetic on that. */
export interface LengthTie extends Caret {
  readonly kind: 'length';
  readonly of: string;
  /** Written as `length(of[])`: the length of each element. */
  readonly ofEach: boolean;
  /** Its leftmost operand is the length. Undefined if it is only that. */
  readonly arithmetic: Expression | undefined;
}

/** What stands after `=`. */
export type Fixed =
  | LengthTie
  | (Caret & { readonly kind: 'terms'; readonly terms: readonly Term[] })
  | (Caret & { readonly kind: 'literal'; readonly value: number | string })
  | (Caret & { readonly kind: 'sizeof'; readonly type: Declarator })
  | (Caret & { readonly kind: 'context' | 'release' | 'message' });

/** An attribute such as `packed` or `aligned(16)`. */
export interface Alignment extends Caret {
  readonly name: string;
  /** NaN unless it is written as a number. */
  readonly bytes: number;
}

/** A type with its words and its name: a parameter, a result, a member or a variable. */
export interface Declarator extends Caret {
  /** The words, each with its position. */
  readonly words: ReadonlyMap<Word, number>;
  /** A built-in type in its canonical spelling, or another name. */
  readonly base: string;
  readonly baseAt: number;
  /** Whether the base type is `const`. */
  readonly isConst: boolean;
  stars: number;
  /** The stars that `const` follows, counted from 1. */
  readonly constStars: readonly number[];
  /** Written as `type (*name)(...)`. */
  isFunctionPointer: boolean;
  name: string | undefined;
  /** One product for each pair of brackets; empty for `[]`. */
  readonly dimensions: (readonly Expression[])[];
  /** Of a bit-field. */
  width: Term | undefined;
  fixed: Fixed | undefined;
  /** What stands in `= default(...)`. */
  fallback: Fixed | undefined;
  readonly alignments: Alignment[];
}

/** A function or a callback, as written. */
export interface Prototype {
  /** Carries the function's name and its words too. */
  readonly result: Declarator;
  readonly parameters: readonly Declarator[];
  /** How many parameters stand before `...`, if there is one. */
  readonly variadicFrom: number | undefined;
  /** Written as `type (*name)(...)`. */
  readonly viaPointer: boolean;
}
