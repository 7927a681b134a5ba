// Counts what became of everything in the header, so that nothing is dropped silently.
import { ruleKeyOf } from './answers';
import type { Blank, Lack, Notes } from './draft';
import { REASONS, type Reason } from './obstacles';

const KINDS = ['functions', 'variables', 'types', 'constants'] as const;

/** A kind of declaration. */
export type Kind = (typeof KINDS)[number];

const OUTCOMES = {
  bound: 'bound',
  guessed: 'bound, with a guess',
  ownership: 'waiting for an ownership word',
  word: 'waiting for a size or a direction',
  handle: 'waiting for a word on the function that gives its handle',
  both: 'left: a word of its own, and a handle that cannot be had yet',
  words: 'left: several words to answer',
  destructor: 'left: a word, and perhaps a destructor for its class',
  size: 'left: a size that no parameter gives',
  definition: 'left: a word, and a type that says how its memory is freed or viewed',
  remote: 'left: takes a handle that needs more than a word',
  unreachable: 'left: takes a handle that nothing here gives',
  ...Object.fromEntries(Object.entries(REASONS).map(([key, text]) => [key, `left: ${text}`])),
  functionLike: 'left: a macro with parameters',
  notConstant: 'left: a macro that is not a number or a string',
  unreadable: 'left: not understood by the parser',
  filtered: 'left: filtered out',
} as Record<Outcome, string>;

/** What became of a declaration. */
export type Outcome =
  | Reason
  | Lack
  | 'both'
  | 'remote'
  | 'bound'
  | 'guessed'
  | 'ownership'
  | 'word'
  | 'words'
  | 'handle'
  | 'unreachable'
  | 'functionLike'
  | 'notConstant'
  | 'unreadable'
  | 'filtered';

/** Equal for the blanks that one answer fills. */
export type AnswerKey = Blank | string;

/** What comes through parameters follows one rule in a library, and results do not. */
export function answerKeyOf(blank: Blank): AnswerKey {
  return blank.settles ?? (blank.topic === 'out' ? ruleKeyOf(blank) : blank);
}

/** The outcome that some notes amount to. */
export function outcomeOf({ obstacles, blanks, guesses }: Notes): Outcome {
  if (obstacles.length > 0) return obstacles[0].reason;
  if (new Set(blanks.map(answerKeyOf)).size > 1) return 'words';
  const lack = blanks.find(({ lacks }) => lacks)?.lacks;
  if (lack) return lack;
  if (blanks.length > 0) return /size|pointer/.test(blanks[0].topic) ? 'word' : 'ownership';
  return guesses.length > 0 ? 'guessed' : 'bound';
}

/** The outcomes of a module's declarations. */
export class Tally {
  /** What has no place in the module, not even as a question, and why. */
  readonly omissions: string[] = [];
  readonly #counts = new Map(KINDS.map((kind) => [kind, new Map<Outcome, number>()]));

  count(kind: Kind, outcome: Outcome): void {
    const counts = this.#counts.get(kind)!;
    counts.set(outcome, (counts.get(outcome) ?? 0) + 1);
  }

  /** Counts something that the module only names, at its end. */
  omit(kind: Kind, outcome: Outcome, name: string): void {
    this.count(kind, outcome);
    this.omissions.push(`${name}: ${OUTCOMES[outcome].replace('left: ', '')}`);
  }

  /** The summary, as lines. */
  summary(): string[] {
    return [...this.#counts].flatMap(([kind, counts]) => {
      const total = [...counts.values()].reduce((sum, count) => sum + count, 0);
      const rows = (Object.keys(OUTCOMES) as Outcome[])
        .filter((outcome) => counts.has(outcome))
        .map((outcome) => `${String(counts.get(outcome)).padStart(6)} ${OUTCOMES[outcome]}`);
      return total > 0 ? [`${kind}: ${total}`, ...rows] : [];
    });
  }
}
