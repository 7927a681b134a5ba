// Which classes JavaScript can get a handle of. A function that needs any other is not yet usable.
import type { Binding } from './functions';
import { lineageOf, type HandleType } from './handle-type';
import { outcomeOf, type Outcome } from './tally';

/** The classes that can be had now, and those that can once the one-word questions are answered. */
export class Reach {
  readonly #now: ReadonlySet<HandleType>;
  readonly #later: ReadonlySet<HandleType>;

  /** `free` are the classes whose handles come from elsewhere than a function's results. */
  constructor(bindings: readonly Binding[], free: readonly HandleType[]) {
    const declarable = bindings.filter(({ notes }) => notes.obstacles.length === 0);
    this.#now = closureOf(
      declarable.filter(({ notes }) => notes.blanks.length === 0),
      free,
    );
    this.#later = closureOf(
      declarable.filter(({ notes }) => notes.blanks.length <= 1),
      free,
    );
  }

  /** What became of a function, given the classes that it needs. */
  outcomeOf({ notes, needs }: Pick<Binding, 'notes' | 'needs'>): Outcome {
    if (notes.obstacles.length > 0) return outcomeOf(notes);
    if (!needs.every((handle) => this.#later.has(handle))) return 'unreachable';
    const waits = notes.blanks.length === 0 && !needs.every((handle) => this.#now.has(handle));
    return waits ? 'handle' : outcomeOf(notes);
  }

  /** What stands between JavaScript and a handle of a class, as the lines of a comment. */
  remarkOn(handle: HandleType): string[] {
    if (this.#now.has(handle)) return [];
    return this.#later.has(handle)
      ? ['To get one, answer the question on a function that gives it.']
      : ['Nothing here gives one yet, so its methods cannot be called.'];
  }
}

function closureOf(bindings: readonly Binding[], free: readonly HandleType[]): Set<HandleType> {
  const reached = new Set(free.flatMap(lineageOf));
  const waiting = new Map<HandleType, Binding[]>();
  const queue = bindings.filter(({ gives }) => gives.length > 0);
  for (const binding of queue) {
    const missing = binding.needs.find((handle) => !reached.has(handle));
    if (missing) {
      if (!waiting.get(missing)?.push(binding)) waiting.set(missing, [binding]);
      continue;
    }
    for (const handle of binding.gives.flatMap(lineageOf)) {
      reached.add(handle);
      for (const each of waiting.get(handle) ?? []) queue.push(each);
      waiting.delete(handle);
    }
  }
  return reached;
}
