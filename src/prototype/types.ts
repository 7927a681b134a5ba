// Questions about a C type and its words, which every kind of declaration asks.

import { refuseRealignment } from './attributes';
import type { CType, NumberType, Ownership } from './plan';
import { isCharacter, POINTER, type Scalar } from './scalars';
import type { Scope } from './scope';
import { mistake, type Place } from './source';
import type { Declarator, Word } from './syntax';

const STARLESS_POINTERS = new Set(['function', 'sequence', 'callback', 'userData']);

/** Whether the type is an address whatever its classes turn out to be. */
export function isPointer({ base, stars }: CType): boolean {
  return stars > 0 || STARLESS_POINTERS.has(base.kind);
}

export function isVoid({ base, stars }: CType): boolean {
  return base.kind === 'void' && stars === 0;
}

/** Whether the type is `char *` or `utf8 *`. */
export function isString({ base, stars }: CType): boolean {
  return stars === 1 && base.kind === 'number' && isCharacter(base.scalar);
}

/** The type as a number, if it is one. */
export function numberOf({ base, stars }: CType): NumberType | undefined {
  return stars === 0 && base.kind === 'number' ? base : undefined;
}

/** The type as an integer, if it is one. */
export function integerOf(type: CType): Scalar | undefined {
  const scalar = numberOf(type)?.scalar;
  return scalar?.kind === 'integer' ? scalar : undefined;
}

/** How the type travels, unless it is `void`, a struct or a class without a star. */
export function scalarOf(type: CType): Scalar | undefined {
  return isPointer(type) ? POINTER : numberOf(type)?.scalar;
}

/** What a pointer points to. */
export function pointeeOf(type: CType): CType {
  return { ...type, stars: type.stars - 1 };
}

/** A parameter's type: as in C, its brackets make it a pointer. */
export function parameterType(declarator: Declarator, scope: Scope): CType {
  refuseRealignment(declarator);
  const unused = declarator.fixed !== undefined || declarator.words.has('ignored');
  const type = scope.typeOf(declarator, unused);
  if (isVoid(type) && declarator.dimensions.length === 0) {
    throw mistake(declarator, "a parameter cannot be 'void'");
  }
  return declarator.dimensions.length > 0 ? { ...type, stars: type.stars + 1 } : type;
}

/** Whether a pointer parameter says that what it points to is not written: by `const`, or by `in`. */
export function isReadOnly(declarator: Declarator, type: CType): boolean {
  const { words, stars, dimensions, constStars, isConst } = declarator;
  if (words.has('in') || (type.stars === 1 && type.isConst)) return true;
  const pointeeStars = dimensions.length > 0 ? stars : stars - 1;
  return pointeeStars === 0 ? isConst : constStars.includes(pointeeStars);
}

export function placeOfWord(declarator: Declarator, word: Word): Place {
  return { source: declarator.source, at: declarator.words.get(word) ?? declarator.at };
}

/** Refuses every word that means nothing on `what`. */
export function allowWords(declarator: Declarator, allowed: readonly Word[], what: string): void {
  if (declarator.words.size === 0) return;
  for (const word of declarator.words.keys()) {
    if (!allowed.includes(word)) {
      throw mistake(placeOfWord(declarator, word), `'${word}' does not apply to ${what}`);
    }
  }
}

/** Which of some words that exclude each other is said. */
export function oneWord<W extends Word>(
  declarator: Declarator,
  choices: readonly W[],
): W | undefined {
  if (declarator.words.size === 0) return undefined;
  let said: W | undefined;
  for (const word of declarator.words.keys()) {
    if (!choices.includes(word as W)) continue;
    if (said !== undefined) {
      throw mistake(placeOfWord(declarator, word), `'${word}' contradicts '${said}'`);
    }
    said = word as W;
  }
  return said;
}

/** Whether `word` is said, and whether with the `modifier` that only it takes. */
export function wordWith(
  declarator: Declarator,
  word: Word,
  modifier: Word,
): 'plain' | 'modified' | undefined {
  const { words } = declarator;
  if (words.has(word)) return words.has(modifier) ? 'modified' : 'plain';
  if (!words.has(modifier)) return undefined;
  throw mistake(placeOfWord(declarator, modifier), `'${modifier}' goes with '${word}'`);
}

export const OWNERSHIP_WORDS = ['owned', 'borrowed', 'static'] as const satisfies Ownership[];
