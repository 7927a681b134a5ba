// Which words may be said of what.

import { reached } from '../ctype/parts';
import {
  contentOf,
  elementOf,
  handleIn,
  holdsPointers,
  isBuffer,
  isPassedByAddress,
  isString,
} from '../ctype/queries';
import type { Caret } from '../ctype/signature';
import type { CType } from '../ctype/type';
import { namedAs } from './declared';
import type { Value } from './places';
import type { Keep } from './plan';
import { mistake } from './source';
import type { Declarator, Word } from './syntax';

export const DIRECTIONS = ['in', 'out', 'inout'] as const;
export type Direction = (typeof DIRECTIONS)[number] | undefined;
export const OWNERSHIP_WORDS = ['owned', 'borrowed', 'static'] as const;
const KEPT: readonly Word[] = ['nullable', 'kept', 'latest', 'released'];
const ON_MEMORY: readonly Word[] = [...KEPT, 'in', 'unchecked'];
const CONSUMED: readonly Word[] = ['consumed', 'always'];

/** The words that apply to something, and what a message calls it. */
type Applicable = readonly [words: readonly Word[], what: string];

/** The words that apply to a value of this type, whose own words have been applied. */
export function wordsFor(type: CType, way: 'in' | 'out' | 'either', value: Value): Applicable {
  if (way === 'out') return wordsComingOut(type, value);
  if (way === 'either')
    return [wordsOfStored(elementOf(type), [...OWNERSHIP_WORDS, 'in']), 'this member'];
  if (value.place === 'assigned')
    return [
      wordsOfStored(elementOf(type), handleIn(type) ? ['kept', 'consumed'] : ['kept']),
      value.label,
    ];
  if (value.place === 'argument') return wordsOfArgument(type, value.declarator);
  if (value.place === 'keptField') return [['kept', 'nullable', 'unchecked'], 'a buffer field'];
  if (type.kind === 'number') return [[], value.label];
  const mayPass =
    type.kind === 'handle' || type.kind === 'record'
      ? reached(type, 'handle').length > 0
      : isString(type) || isBuffer(contentOf(type));
  const words: Word[] = [
    'kept',
    'latest',
    'borrowed',
    'static',
    ...(mayPass ? (['owned'] as const) : []),
  ];
  return [wordsOfStored(type, words).concat(type.kind === 'record' ? words : []), value.label];
}

/** For what lies in memory. `ofPointers` apply to whatever holds an address. */
function wordsOfStored(type: CType, ofPointers: readonly Word[]): readonly Word[] {
  if (type.kind === 'number' || isPassedByAddress(type)) return [];
  if (type.kind === 'callback' || type.kind === 'userData')
    return ofPointers.includes('kept') ? KEPT : ['nullable'];
  return ['nullable', ...ofPointers, ...(type.kind === 'pointer' ? (['unchecked'] as const) : [])];
}

function wordsOfArgument(type: CType, { words }: Declarator): Applicable {
  const ofHandles = reached(type, 'handle').some(({ use }) => !use.callable) ? CONSUMED : [];
  switch (type.kind) {
    case 'number':
      if (type.scalar.kind === 'integer') return [['key'], 'a number'];
      return [[], words.has('key') ? `a ${type.scalar.name}` : 'a number'];
    case 'record':
      return [
        holdsPointers(type) ? ['kept', 'latest', ...ofHandles] : [],
        'a struct that is passed by value',
      ];
    case 'handle':
      if (type.use.callable) return [KEPT, 'a function'];
      return [
        [...KEPT, ...CONSUMED, 'parent', 'sibling', 'invalidates', 'key', 'owned'],
        'a handle going in',
      ];
    case 'pointer': {
      const { kind } = elementOf(type.to);
      if (isBuffer(type.to)) return [ON_MEMORY, 'a buffer'];
      if (type.to.kind === 'text')
        return [type.to.unit.size > 1 ? ON_MEMORY : [...ON_MEMORY, 'key'], 'a string'];
      if (kind === 'handle') return [[...KEPT, ...CONSUMED, 'in'], 'an array of handles'];
      if (isString(elementOf(type.to))) return [KEPT, 'an array of strings'];
      if (kind !== 'record') return [[...KEPT, 'unchecked', ...ofHandles], 'an array of pointers'];
      return [
        words.has('inout') ? ['inout', 'nullable'] : [...ON_MEMORY, ...ofHandles],
        'a struct',
      ];
    }
    default:
      return [KEPT, nounFor(type)];
  }
}

function wordsComingOut(type: CType, { label, inPlace, place, type: declared }: Value): Applicable {
  const isStored = place === 'field' || place === 'variable';
  const byValue = type.kind === 'number' || isPassedByAddress(type);
  if (isStored && isPassedByAddress(type))
    return [wordsOfStored(elementOf(type), OWNERSHIP_WORDS), 'an array or a struct'];
  const what = `${label}, which is ${nounFor(type)}`;
  if (type.kind === 'record' && namedAs(declared, 'struct', 'union')?.definition.free)
    return [['owned'], what];
  if (byValue) return [[], type.kind === 'record' ? `${what} without a 'free'` : what];
  if (!inPlace || handleIn(type)) return [['nullable', ...OWNERSHIP_WORDS], what];
  return [elementOf(contentOf(type)).kind === 'pointer' ? ['nullable'] : [], what];
}

const NOUNS: Partial<Record<CType['kind'], string>> = {
  text: 'a string',
  bytes: 'a buffer',
  record: 'a struct',
  array: 'an array',
  userData: 'user data',
};

/** What a message calls a value of this type. */
export function nounFor(type: CType): string {
  if (type.kind === 'handle' && type.use.callable) return 'a function';
  const { kind } = contentOf(type);
  return NOUNS[kind] ?? `a ${kind}`;
}

export function caretAt(declarator: Declarator, word: Word): Caret {
  return { source: declarator.source, at: declarator.words.get(word) ?? declarator.at };
}

/** Refuses every word that means nothing on `what`. */
export function allowWords(declarator: Declarator, allowed: readonly Word[], what: string): void {
  if (declarator.words.size === 0) return;
  for (const word of declarator.words.keys()) {
    if (!allowed.includes(word)) {
      throw mistake(caretAt(declarator, word), `'${word}' does not apply to ${what}`);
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
      throw mistake(caretAt(declarator, word), `'${word}' contradicts '${said}'`);
    }
    said = word as W;
  }
  return said;
}

/** True if `word` is said. Its `modifier` is refused without it. */
export function wordWith(declarator: Declarator, word: Word, modifier: Word): true | undefined {
  if (declarator.words.has(word)) return true;
  if (!declarator.words.has(modifier)) return undefined;
  throw mistake(caretAt(declarator, modifier), `'${modifier}' goes with '${word}'`);
}

/** What `kept` and `latest` say. */
export function keepIn(declarator: Declarator): Keep | undefined {
  const isLatest = declarator.words.has('latest');
  return wordWith(declarator, 'kept', 'latest') && (isLatest ? 'latest' : 'always');
}
