// Which classes JavaScript can get a handle of. A function that needs any other is not yet usable.
import type { Notes } from './draft';
import type { Binding } from './functions';
import { lineageOf, type HandleType } from './handle-type';
import { append } from './usage';
import { answerKeyOf, outcomeOf, type AnswerKey, type Outcome } from './tally';

type Handles = ReadonlySet<HandleType>;

/** The classes that can be had now, and those that can once questions are answered. */
export class Reach {
  readonly #now: Handles;
  /** For each class that one answer would give, the answers that would. */
  readonly #opened = new Map<HandleType, Set<AnswerKey>>();
  /** Those that any function gives, whatever it takes to declare that. */
  readonly #ever: Handles;

  /** `free` are the classes whose handles come from elsewhere than a function. */
  constructor(bindings: readonly Binding[], free: readonly HandleType[]) {
    const givers = bindings.filter(({ gives }) => gives.length > 0);
    const active = givers.filter(({ notes }) => notes.questions.length === 0);
    const start = new Set(free.flatMap(lineageOf));
    this.#ever = new Set([...start, ...gainOf(givers, start)]);
    this.#now = new Set([...start, ...gainOf(active, start)]);

    const blocked = new Map<HandleType, Binding[]>();
    for (const each of active) {
      for (const handle of each.needs) append(blocked, handle, each);
    }
    const answerable = new Map<AnswerKey, Binding[]>();
    for (const each of givers.filter(({ notes }) => waitsForOneWord(notes))) {
      append(answerable, answerKeyOf(each.notes.blanks[0]), each);
    }
    for (const [key, answered] of answerable) {
      for (const handle of gainOf(answered, this.#now, blocked)) {
        this.#opened.set(handle, (this.#opened.get(handle) ?? new Set()).add(key));
      }
    }
  }

  /** What became of a function, given the classes that it needs. */
  outcomeOf({ notes, needs }: Pick<Binding, 'notes' | 'needs'>): Outcome {
    const missing = needs.filter((handle) => !this.#now.has(handle));
    if (notes.obstacles.length > 0 || missing.length === 0) return outcomeOf(notes);
    const opens = (key: AnswerKey): boolean =>
      missing.every((handle) => this.#opened.get(handle)?.has(key));
    if (notes.blanks.length > 0)
      return waitsForOneWord(notes) && !opens(answerKeyOf(notes.blanks[0]))
        ? 'both'
        : outcomeOf(notes);
    if (!missing.every((handle) => this.#ever.has(handle))) return 'unreachable';
    return [...(this.#opened.get(missing[0]) ?? [])].some(opens) ? 'handle' : 'remote';
  }

  /** What stands between JavaScript and a handle of a class, as the lines of a comment. */
  remarkOn(handle: HandleType): string[] {
    if (this.#now.has(handle)) return [];
    return this.#ever.has(handle)
      ? ['To get one, answer the questions on a function that gives it.']
      : ['Nothing here gives one yet, so its methods cannot be called.'];
  }
}

function waitsForOneWord(notes: Notes): boolean {
  return ['ownership', 'word'].includes(outcomeOf(notes));
}

/** The classes that some functions add to `had`. Those in `blocked` join in once their class is there. */
function gainOf(
  bindings: readonly Binding[],
  had: Handles,
  blocked: ReadonlyMap<HandleType, readonly Binding[]> = new Map(),
): Handles {
  const gained = new Set<HandleType>();
  const isMissing = (handle: HandleType): boolean => !had.has(handle) && !gained.has(handle);
  const waiting = new Map<HandleType, Binding[]>();
  const queue = [...bindings];
  for (const binding of queue) {
    const missing = binding.needs.find(isMissing);
    if (missing) {
      append(waiting, missing, binding);
      continue;
    }
    for (const handle of binding.gives.flatMap(lineageOf)) {
      if (!isMissing(handle)) continue;
      gained.add(handle);
      for (const each of waiting.get(handle) ?? []) queue.push(each);
      for (const each of blocked.get(handle) ?? []) queue.push(each);
    }
  }
  return gained;
}
