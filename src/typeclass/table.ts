// The JavaScript side of a native table: it holds the functions and guards that the table knows by
// number, runs the guards that resolution asks about, and remembers the outcomes.

import { type Definition, type Methods, withSuperclasses } from './definition';
import type { Condition, Key } from './keys';
import { lineageOf, prototypeOf, typeId } from './lineage';
import { isIterable } from './messages';
import { ANY_TYPE, type Facts, native, type NativeKey, NO_GUARD, OBJECT_TYPE } from './native';

/** A registered instance. */
export interface Entry {
  readonly keys: readonly Key[];
  /** The typeclass's own methods, defaults included. */
  readonly methods: Methods;
}

/** The matching instances that no other beats: none, the winner, or the parties to an ambiguity. */
export type Verdict = readonly Entry[];

/** A guard to run, with what followed from each answer that has been seen. */
interface Question {
  readonly facts: readonly Facts[];
  readonly position: number;
  readonly guard: number;
  ifPassed: Decision | undefined;
  ifFailed: Decision | undefined;
}

type Decision = Verdict | Question;

function isVerdict(decision: Decision): decision is Verdict {
  return Array.isArray(decision);
}

function factsOf(prototype: object | undefined): Facts {
  return { lineage: prototype ? lineageOf(prototype) : [OBJECT_TYPE], passed: [], failed: [] };
}

/** Whether every value that meets the first condition meets the second. */
function implies(known: Condition | undefined, asked: Condition): boolean {
  if (typeof known === 'object' && typeof asked === 'object') {
    return withSuperclasses(known).includes(asked);
  }
  return known === asked;
}

/** The instances of one typeclass. */
export class Table {
  /** In order of registration. */
  readonly entries: Entry[] = [];
  readonly #native = new native.Table();
  readonly #guardIds = new Map<Condition, number>();
  readonly #conditions = new Map<number, Condition>();
  readonly #listeners: ((added: Entry) => void)[] = [];
  /** The collections whose elements are being checked, outermost first. */
  readonly #open: unknown[] = [];
  // Both are keyed weakly by prototype, and their values refer to none.
  #singles = new WeakMap<object, Decision>();
  #pairs = new WeakMap<object, WeakMap<object, Decision>>();

  /** Calls `listener` whenever earlier verdicts may no longer hold. */
  onChange(listener: (added: Entry) => void): void {
    this.#listeners.push(listener);
  }

  /** The first of these that is registered already, or comes twice. */
  firstTaken(combinations: readonly (readonly Key[])[]): readonly Key[] | undefined {
    const seen = new Set<string>();
    return combinations.find((keys) => {
      const nativeKeys = this.#nativeKeys(keys);
      const text = JSON.stringify(nativeKeys);
      if (seen.has(text) || this.#native.contains(nativeKeys)) return true;
      seen.add(text);
      return false;
    });
  }

  add(entry: Entry): void {
    this.entries[this.#native.add(this.#nativeKeys(entry.keys))] = entry;
    this.#singles = new WeakMap();
    this.#pairs = new WeakMap();
    for (const listener of this.#listeners) listener(entry);
  }

  /** The instance that all values with this prototype (or these two) get, unless that depends on a guard. */
  entryForAll(first: object, second?: object): Entry | undefined {
    const decision = second === undefined ? this.#single(first) : this.#pair(first, second);
    return isVerdict(decision) && decision.length === 1 ? decision[0] : undefined;
  }

  /** The verdict for a typeclass of one parameter. */
  choose(value: unknown): Verdict {
    return this.#follow(this.#single(prototypeOf(value)), value, undefined);
  }

  /** The verdict for a typeclass of two parameters. */
  choosePair(first: unknown, second: unknown): Verdict {
    return this.#follow(this.#pair(prototypeOf(first), prototypeOf(second)), first, second);
  }

  /** The verdict for keys in place of values: a guard passes only if the key itself vouches for it. */
  chooseForKeys(keys: readonly Key[]): Verdict {
    let decision = this.#resolve(keys.map((key) => factsOf(key.prototype)));
    while (!isVerdict(decision)) {
      const passed = implies(keys[decision.position].condition, this.#conditionOf(decision));
      decision = this.#answer(decision, passed);
    }
    return decision;
  }

  #nativeKeys(keys: readonly Key[]): NativeKey[] {
    return keys.map(({ prototype, condition }) => ({
      type: prototype === undefined ? ANY_TYPE : typeId(prototype),
      guard: condition === undefined ? NO_GUARD : this.#guardId(condition),
    }));
  }

  #guardId(condition: Condition): number {
    const id = this.#guardIds.get(condition) ?? NO_GUARD + 1 + this.#guardIds.size;
    this.#guardIds.set(condition, id);
    this.#conditions.set(id, condition);
    return id;
  }

  #conditionOf(question: Question): Condition {
    return this.#conditions.get(question.guard)!;
  }

  #single(prototype: object): Decision {
    let decision = this.#singles.get(prototype);
    if (decision === undefined) {
      decision = this.#resolve([factsOf(prototype)]);
      this.#singles.set(prototype, decision);
    }
    return decision;
  }

  #pair(first: object, second: object): Decision {
    let row = this.#pairs.get(first);
    if (row === undefined) this.#pairs.set(first, (row = new WeakMap()));
    let decision = row.get(second);
    if (decision === undefined) {
      decision = this.#resolve([factsOf(first), factsOf(second)]);
      row.set(second, decision);
    }
    return decision;
  }

  #resolve(facts: readonly Facts[]): Decision {
    const outcome = this.#native.resolve(facts);
    if (Array.isArray(outcome)) return outcome.map((id) => this.entries[id]);
    const { position, guard } = outcome;
    return { facts, position, guard, ifPassed: undefined, ifFailed: undefined };
  }

  #answer({ facts, position, guard }: Question, passed: boolean): Decision {
    const list = passed ? 'passed' : 'failed';
    const known = facts[position];
    return this.#resolve(facts.with(position, { ...known, [list]: [...known[list], guard] }));
  }

  #follow(start: Decision, first: unknown, second: unknown): Verdict {
    let decision = start;
    while (!isVerdict(decision)) {
      const condition = this.#conditionOf(decision);
      const value = decision.position === 0 ? first : second;
      const passed =
        typeof condition === 'function' ? condition(value) : tableOf(condition).#hasAll(value);
      decision = passed
        ? (decision.ifPassed ??= this.#answer(decision, true))
        : (decision.ifFailed ??= this.#answer(decision, false));
    }
    return decision;
  }

  #hasAll(collection: unknown): boolean {
    // A collection that contains itself stands or falls by its other elements.
    if (this.#open.includes(collection)) return true;
    if (!isIterable(collection)) return false;
    const depth = this.#open.push(collection) - 1;
    try {
      for (const element of collection) {
        if (this.choose(element).length === 0) return false;
      }
      return true;
    } finally {
      this.#open.length = depth;
    }
  }
}

const tables = new WeakMap<Definition, Table>();

/** The one table of a typeclass. */
export function tableOf(definition: Definition): Table {
  let table = tables.get(definition);
  if (table === undefined) tables.set(definition, (table = new Table()));
  return table;
}
