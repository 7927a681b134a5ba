// haft/laws: checks an instance against its typeclass's laws, with fast-check.

import { AssertionError } from 'node:assert';
import { inspect } from 'node:util';
import { isPromise } from 'node:util/types';
import type * as FastCheck from 'fast-check';
import { describeValue, haftError } from './errors';
import {
  type Definition,
  definitionOf,
  type Law,
  methodNames,
  type Methods,
  withSuperclasses,
} from './typeclass/definition';
import { argumentError, declarationError, isRecord } from './typeclass/messages';
import type { AnyTypeclass, DeclarationOf, IsPair } from './typeclass/declaration-types';
import { sameByDefault, sameWhenSettled } from './typeclass/standard/sameness';
import type { Instance, SubjectOf } from './typeclass/types';

/** A law that an instance broke. */
export interface Violation {
  /** The name of the typeclass that states the law, which may be a superclass. */
  readonly typeclass: string;
  readonly law: string;
  /** The law's arguments, shrunk. */
  readonly counterexample: unknown[];
  /** Passing this as `seed` repeats the run. */
  readonly seed: number;
  /** What the law threw, if it did not just return false. */
  readonly cause?: unknown;
}

/** How laws are checked. */
interface Options<T, Async> {
  /** The `same` that laws compare results with; by default `util.isDeepStrictEqual`. */
  readonly same?: (
    x: T,
    y: T,
  ) => NoInfer<boolean | (Async extends true ? Promise<boolean> : never)>;
  /** Waits for what is compared, and for `same`. The check then returns a promise. */
  readonly async?: Async;
  /** How many cases to try for each law, and again with equal values; by default 100. */
  readonly runs?: number;
  /** The `seed` of a violation, to repeat its run. */
  readonly seed?: number;
}

/** `Outcome<void, true>` is `Promise<void>`. */
type Outcome<T, Async> = Async extends true ? Promise<T> : T;

/** A fast-check arbitrary. It is matched by shape, since the package has two sets of types. */
interface ArbitraryOf<T> {
  generate(...args: never): { readonly value: T };
}

/** Arbitraries of `T` or of a narrower type, as `number[]` is to an instance for every array. */
type Narrower<Class extends AnyTypeclass, T> =
  IsPair<DeclarationOf<Class>> extends true
    ? readonly [ArbitraryOf<T[0 & keyof T]>, ArbitraryOf<T[1 & keyof T]>]
    : ArbitraryOf<T>;

type Arbitrary = FastCheck.Arbitrary<unknown>;

function loadFastCheck(): typeof FastCheck {
  try {
    return require('fast-check');
  } catch (cause) {
    const message = 'haft/laws needs the package fast-check: npm install --save-dev fast-check';
    throw haftError('ERR_HAFT_LIBRARY', message, { cause });
  }
}

function readArbitraries(definition: Definition, values: unknown, place: string): Arbitrary[] {
  const isPair = definition.parameters === 2;
  const list: unknown[] = isPair && Array.isArray(values) ? values : [values];
  const areArbitraries = list.every((item) => isRecord(item) && 'generate' in item);
  if (list.length === definition.parameters && areArbitraries) return list as Arbitrary[];
  throw argumentError(
    place,
    isPair ? 'a pair of fast-check arbitraries' : 'a fast-check arbitrary',
    values,
  );
}

function readInstance(definition: Definition, instance: unknown, place: string): Methods {
  const names = methodNames(definition);
  const missing = names.filter(
    (name) => !isRecord(instance) || typeof instance[name] !== 'function',
  );
  if (missing.length === 0) return instance as Methods;
  throw argumentError(
    place,
    `an instance from .for or createInstance, with ${missing.join(', ')}`,
    instance,
  );
}

function readOptions(given: unknown, place: string): Options<unknown, boolean> {
  if (!isRecord(given)) throw argumentError(place, 'an object of options', given);
  const { same, runs, seed, async, ...others } = given;
  const [stray] = Object.keys(others);
  if (stray !== undefined)
    throw argumentError(place, 'the options async, same, runs or seed', stray);
  if (same !== undefined && typeof same !== 'function') {
    throw argumentError(place, 'a function for same', same);
  }
  if (async !== undefined && typeof async !== 'boolean') {
    throw argumentError(place, 'a boolean for async', async);
  }
  if (runs !== undefined && !(Number.isInteger(runs) && (runs as number) > 0)) {
    throw argumentError(place, 'a positive integer for runs', runs);
  }
  if (seed !== undefined && !Number.isFinite(seed)) {
    throw argumentError(place, 'a number for seed', seed);
  }
  return given;
}

/**
 * Arguments for a law: independent ones, then equal ones, without which a law that begins "if x
 * equals y" would hardly ever be tried. They are kept apart because equal ones shrink less far.
 */
function argumentsFor(
  fc: typeof FastCheck,
  arbitraries: Arbitrary[],
  count: number,
): FastCheck.Arbitrary<unknown[]>[] {
  const parameters = Array.from({ length: count }, (_, position) => position % arbitraries.length);
  const independent = fc.tuple(...parameters.map((parameter) => arbitraries[parameter]));
  if (count <= arbitraries.length) return [independent];
  const equal = fc
    .clone(fc.tuple(...arbitraries), count)
    .map((copies) => parameters.map((parameter, position) => copies[position][parameter]));
  return [independent, equal];
}

/** One law of one instance, ready to be tried. */
interface Trial {
  readonly typeclass: string;
  readonly law: string;
  /** Whether the law holds for these arguments, given a test of equality. */
  readonly holds: (args: unknown[], same: Same) => boolean;
  readonly cases: FastCheck.Arbitrary<unknown[]>[];
}

type Same = (x: unknown, y: unknown) => boolean;

/** Carries what a law threw through fast-check, which keeps only the counterexample's own error. */
class Thrown extends Error {}

function trialOf(
  [typeclass, law, state]: [string, string, Law],
  instance: Methods,
  arbitraries: Arbitrary[],
  place: string,
): Trial {
  let compare: Same = sameByDefault;
  const statement = state(instance, (x, y) => compare(x, y));
  if (typeof statement !== 'function') {
    throw declarationError(
      place,
      `laws.${law} must return a function, got ${describeValue(statement)}`,
    );
  }
  const holds: Trial['holds'] = (args, same) => {
    compare = same;
    return asBoolean(statement(...args), `laws.${law}`);
  };
  return {
    typeclass,
    law,
    holds,
    cases: argumentsFor(loadFastCheck(), arbitraries, statement.length),
  };
}

function asBoolean(answer: unknown, place: string): boolean {
  if (typeof answer === 'boolean') return answer;
  throw argumentError(place, 'it to return a boolean', answer);
}

/**
 * A law cannot wait for `same`. So it is run again for each comparison that it makes, with the
 * answers to the earlier ones, until it asks for no more.
 */
async function holdsWhenSettled(
  { holds }: Trial,
  args: unknown[],
  same: (x: unknown, y: unknown) => unknown,
): Promise<boolean> {
  const answers: boolean[] = [];
  for (;;) {
    const asked: [unknown, unknown][] = [];
    const outcome = holds(args, (x, y) => answers[asked.push([x, y]) - 1] ?? true);
    // Only one pair of this run is awaited, and the others may be rejected.
    void Promise.allSettled(asked.flat());
    if (asked.length <= answers.length) return outcome;
    answers.push(asBoolean(await same(...asked[answers.length]), 'same'));
  }
}

function rethrow(cause: unknown): never {
  throw new Thrown('a law threw', { cause });
}

function violationOf({ typeclass, law }: Trial, run: FastCheck.RunDetails<[unknown[]]>): Violation {
  const { counterexample, seed, errorInstance } = run;
  const thrown = errorInstance instanceof Thrown && { cause: errorInstance.cause };
  return { typeclass, law, counterexample: counterexample?.[0] ?? [], seed, ...thrown };
}

function settingsOf({ runs, seed }: Options<unknown, boolean>): FastCheck.Parameters<[unknown[]]> {
  // A key that is present, even as `undefined`, would hide fast-check's global setting.
  return { ...(runs !== undefined && { numRuns: runs }), ...(seed !== undefined && { seed }) };
}

function refute(trial: Trial, options: Options<unknown, boolean>): Violation[] {
  const fc = loadFastCheck();
  const { same = sameByDefault } = options;
  const sameAtOnce: Same = (x, y) => {
    const answer = same(x, y);
    // A promise is truthy, so every law would hold.
    if (!isPromise(answer)) return answer;
    throw haftError('ERR_HAFT_TYPE', 'same returned a promise; give the option async: true');
  };
  const holds = (args: unknown[]): boolean => {
    try {
      return trial.holds(args, sameAtOnce);
    } catch (cause) {
      return rethrow(cause);
    }
  };
  for (const cases of trial.cases) {
    const run = fc.check(fc.property(cases, holds), settingsOf(options));
    if (run.failed) return [violationOf(trial, run)];
  }
  return [];
}

async function refuteInTurn(
  trials: readonly Trial[],
  options: Options<unknown, boolean>,
): Promise<Violation[]> {
  const fc = loadFastCheck();
  const { same = sameWhenSettled } = options;
  const violations = [];
  for (const trial of trials) {
    const holds = (args: unknown[]) => holdsWhenSettled(trial, args, same).catch(rethrow);
    for (const cases of trial.cases) {
      const run = await fc.check(fc.asyncProperty(cases, holds), settingsOf(options));
      if (!run.failed) continue;
      violations.push(violationOf(trial, run));
      break;
    }
  }
  return violations;
}

function findViolations(
  caller: string,
  [typeclass, givenInstance, values, givenOptions = {}]: unknown[],
): Violation[] | Promise<Violation[]> {
  const definition = definitionOf(typeclass, caller);
  const place = `${caller}(${definition.name})`;
  const instance = readInstance(definition, givenInstance, place);
  const arbitraries = readArbitraries(definition, values, place);
  const options = readOptions(givenOptions, place);
  const trials = withSuperclasses(definition).flatMap(({ name, laws }) =>
    [...laws].map((law) => trialOf([name, ...law], instance, arbitraries, place)),
  );
  if (trials.length === 0) throw declarationError(place, `${definition.name} states no laws`);
  return options.async
    ? refuteInTurn(trials, options)
    : trials.flatMap((trial) => refute(trial, options));
}

/**
 * Tries an instance against the laws of its typeclass and superclasses, on values from a fast-check
 * arbitrary (with two parameters, a pair of them). Returns the laws that it broke.
 *
 * @example checkLaws(Semigroup, Semigroup.for(String), fc.string()) // []
 */
export function checkLaws<Class extends AnyTypeclass, T, Async extends boolean = false>(
  typeclass: Class,
  instance: NoInfer<Instance<Class, T>>,
  arbitrary: ArbitraryOf<T>,
  options?: Options<NoInfer<T>, Async>,
): Outcome<Violation[], NoInfer<Async>>;
export function checkLaws<Class extends AnyTypeclass, Value, Async extends boolean = false>(
  typeclass: Class,
  instance: Value,
  arbitrary: NoInfer<Narrower<Class, SubjectOf<Class, Value>>>,
  options?: Options<NoInfer<SubjectOf<Class, Value>>, Async>,
): Outcome<Violation[], NoInfer<Async>>;
export function checkLaws<Class extends AnyTypeclass, T, U, Async extends boolean = false>(
  typeclass: Class,
  instance: NoInfer<Instance<Class, [T, U]>>,
  arbitraries: readonly [ArbitraryOf<T>, ArbitraryOf<U>],
  options?: Options<unknown, Async>,
): Outcome<Violation[], NoInfer<Async>>;
export function checkLaws(...args: unknown[]): Violation[] | Promise<Violation[]> {
  return findViolations('checkLaws', args);
}

function explain({ typeclass, law, counterexample, seed, ...thrown }: Violation): string {
  const values = counterexample.map((value) => inspect(value, { depth: 8 })).join(', ');
  const outcome = 'cause' in thrown ? `throws ${String(thrown.cause)}` : 'fails';
  return `${typeclass}'s law ${law} ${outcome} for (${values}), with seed ${seed}`;
}

function assertNone(violations: Violation[]): void {
  if (violations.length === 0) return;
  const message = violations.map(explain).join('\n');
  throw Object.assign(new AssertionError({ message }), { violations });
}

/** As `checkLaws`, but throws an `AssertionError` that shows and carries the `violations`. */
export function assertLaws<Class extends AnyTypeclass, T, Async extends boolean = false>(
  typeclass: Class,
  instance: NoInfer<Instance<Class, T>>,
  arbitrary: ArbitraryOf<T>,
  options?: Options<NoInfer<T>, Async>,
): Outcome<void, NoInfer<Async>>;
export function assertLaws<Class extends AnyTypeclass, Value, Async extends boolean = false>(
  typeclass: Class,
  instance: Value,
  arbitrary: NoInfer<Narrower<Class, SubjectOf<Class, Value>>>,
  options?: Options<NoInfer<SubjectOf<Class, Value>>, Async>,
): Outcome<void, NoInfer<Async>>;
export function assertLaws<Class extends AnyTypeclass, T, U, Async extends boolean = false>(
  typeclass: Class,
  instance: NoInfer<Instance<Class, [T, U]>>,
  arbitraries: readonly [ArbitraryOf<T>, ArbitraryOf<U>],
  options?: Options<unknown, Async>,
): Outcome<void, NoInfer<Async>>;
export function assertLaws(...args: unknown[]): void | Promise<void> {
  const found = findViolations('assertLaws', args);
  return Array.isArray(found) ? assertNone(found) : found.then(assertNone);
}
