// haft/laws: checks an instance against its typeclass's laws, with fast-check.

import { AssertionError } from 'node:assert';
import { inspect, isDeepStrictEqual } from 'node:util';
import type * as FastCheck from 'fast-check';
import { describeValue, haftError } from './errors';
import {
  type Definition,
  definitionOf,
  type Implementation,
  type Methods,
  withSuperclasses,
} from './typeclass/definition';
import { argumentError, declarationError, isRecord } from './typeclass/messages';
import type { AnyTypeclass, Instance } from './typeclass/types';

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
interface Options<T> {
  /** The `same` that laws compare results with; by default `util.isDeepStrictEqual`. */
  readonly same?: (x: T, y: T) => boolean;
  /** How many cases to try for each law, and again with equal values; by default 100. */
  readonly runs?: number;
  /** The `seed` of a violation, to repeat its run. */
  readonly seed?: number;
}

/** A fast-check arbitrary. It is matched by shape, since the package has two sets of types. */
interface ArbitraryOf<T> {
  generate(...args: never): { readonly value: T };
}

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
  const names = withSuperclasses(definition).flatMap(({ members }) => [...members.keys()]);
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

function readOptions(given: unknown, place: string): Options<unknown> {
  if (!isRecord(given)) throw argumentError(place, 'an object of options', given);
  const { same, runs, seed, ...others } = given;
  const [stray] = Object.keys(others);
  if (stray !== undefined) throw argumentError(place, 'the options same, runs or seed', stray);
  if (same !== undefined && typeof same !== 'function') {
    throw argumentError(place, 'a function for same', same);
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

/** The arguments for which a law's statement does not hold, if fast-check finds any. */
function refute(
  law: string,
  statement: Implementation,
  arbitraries: Arbitrary[],
  { runs, seed }: Options<unknown>,
): Omit<Violation, 'typeclass' | 'law'> | undefined {
  const fc = loadFastCheck();
  // A key that is present, even as `undefined`, would hide fast-check's global setting.
  const settings = {
    ...(runs !== undefined && { numRuns: runs }),
    ...(seed !== undefined && { seed }),
  };
  // Shrinking keeps the last failure, so this ends as the counterexample's own.
  let thrown: { cause: unknown } | undefined;
  const holds = (args: unknown[]): boolean => {
    try {
      const outcome = statement(...args);
      if (typeof outcome !== 'boolean') {
        throw argumentError(`laws.${law}`, 'it to return a boolean', outcome);
      }
      if (!outcome) thrown = undefined;
      return outcome;
    } catch (cause) {
      thrown = { cause };
      return false;
    }
  };
  for (const arbitrary of argumentsFor(fc, arbitraries, statement.length)) {
    const run = fc.check(fc.property(arbitrary, holds), settings);
    if (run.failed) {
      return { counterexample: run.counterexample?.[0] ?? [], seed: run.seed, ...thrown };
    }
  }
  return undefined;
}

function findViolations(
  caller: string,
  [typeclass, givenInstance, values, givenOptions = {}]: unknown[],
): Violation[] {
  const definition = definitionOf(typeclass, caller);
  const place = `${caller}(${definition.name})`;
  const instance = readInstance(definition, givenInstance, place);
  const arbitraries = readArbitraries(definition, values, place);
  const options = readOptions(givenOptions, place);
  const laws = withSuperclasses(definition).flatMap((owner) =>
    [...owner.laws].map(([law, state]) => ({ typeclass: owner.name, law, state })),
  );
  if (laws.length === 0) throw declarationError(place, `${definition.name} states no laws`);

  return laws.flatMap(({ typeclass, law, state }) => {
    const statement = state(instance, options.same ?? isDeepStrictEqual);
    if (typeof statement !== 'function') {
      throw declarationError(
        place,
        `laws.${law} must return a function, got ${describeValue(statement)}`,
      );
    }
    const refutation = refute(law, statement, arbitraries, options);
    return refutation === undefined ? [] : [{ typeclass, law, ...refutation }];
  });
}

/**
 * Tries an instance against the laws of its typeclass and superclasses, on values from a fast-check
 * arbitrary (with two parameters, a pair of them). Returns the laws that it broke.
 *
 * @example checkLaws(Semigroup, Semigroup.for(String), fc.string()) // []
 */
export function checkLaws<Class extends AnyTypeclass, T>(
  typeclass: Class,
  instance: NoInfer<Instance<Class, T>>,
  arbitrary: ArbitraryOf<T>,
  options?: Options<NoInfer<T>>,
): Violation[];
export function checkLaws<Class extends AnyTypeclass, T, U>(
  typeclass: Class,
  instance: NoInfer<Instance<Class, [T, U]>>,
  arbitraries: readonly [ArbitraryOf<T>, ArbitraryOf<U>],
  options?: Options<unknown>,
): Violation[];
export function checkLaws(...args: unknown[]): Violation[] {
  return findViolations('checkLaws', args);
}

function explain({ typeclass, law, counterexample, seed, ...thrown }: Violation): string {
  const values = counterexample.map((value) => inspect(value, { depth: 8 })).join(', ');
  const outcome = 'cause' in thrown ? `throws ${String(thrown.cause)}` : 'fails';
  return `${typeclass}'s law ${law} ${outcome} for (${values}), with seed ${seed}`;
}

/** As `checkLaws`, but throws an `AssertionError` that shows and carries the `violations`. */
export function assertLaws<Class extends AnyTypeclass, T>(
  typeclass: Class,
  instance: NoInfer<Instance<Class, T>>,
  arbitrary: ArbitraryOf<T>,
  options?: Options<NoInfer<T>>,
): void;
export function assertLaws<Class extends AnyTypeclass, T, U>(
  typeclass: Class,
  instance: NoInfer<Instance<Class, [T, U]>>,
  arbitraries: readonly [ArbitraryOf<T>, ArbitraryOf<U>],
  options?: Options<unknown>,
): void;
export function assertLaws(...args: unknown[]): void {
  const violations = findViolations('assertLaws', args);
  if (violations.length === 0) return;
  const message = violations.map(explain).join('\n');
  throw Object.assign(new AssertionError({ message }), { violations });
}
