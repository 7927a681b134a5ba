// haft/laws: checks an instance against its typeclass's laws, with fast-check.

import { AssertionError } from 'node:assert';
import { inspect, isDeepStrictEqual } from 'node:util';
import type * as FastCheck from 'fast-check';
import { describeValue, haftError } from './errors';
import {
  type Definition,
  definitionOf,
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
export interface LawOptions<T> {
  /** The `same` that laws compare results with; by default `util.isDeepStrictEqual`. */
  readonly same?: (x: T, y: T) => boolean;
  /** How many cases to try for each law, and again with equal values; by default 100. */
  readonly runs?: number;
  readonly seed?: number;
}

/** A fast-check arbitrary. It is matched by shape, since the package has two sets of types. */
export interface Values<T> {
  generate(...args: never): { readonly value: T };
}

/** The signature of `checkLaws` and `assertLaws`. */
export interface LawChecker<Result> {
  <Class extends AnyTypeclass, T>(
    typeclass: Class,
    instance: NoInfer<Instance<Class, T>>,
    values: Values<T>,
    options?: LawOptions<NoInfer<T>>,
  ): Result;
  <Class extends AnyTypeclass, T, U>(
    typeclass: Class,
    instance: NoInfer<Instance<Class, [T, U]>>,
    values: readonly [Values<T>, Values<U>],
    options?: LawOptions<unknown>,
  ): Result;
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

function findViolations(
  caller: string,
  typeclass: unknown,
  given: unknown,
  values: unknown,
  { same = isDeepStrictEqual, runs, seed }: LawOptions<unknown> = {},
): Violation[] {
  const definition = definitionOf(typeclass, caller);
  const place = `${caller}(${definition.name})`;
  const instance = readInstance(definition, given, place);
  const arbitraries = readArbitraries(definition, values, place);
  if (runs !== undefined && !(Number.isInteger(runs) && runs > 0)) {
    throw argumentError(place, 'a positive integer for runs', runs);
  }
  const laws = withSuperclasses(definition).flatMap((owner) =>
    [...owner.laws].map(([law, state]) => ({ typeclass: owner.name, law, state })),
  );
  if (laws.length === 0) throw declarationError(place, `${definition.name} states no laws`);

  const fc = loadFastCheck();
  const settings = {
    ...(runs !== undefined && { numRuns: runs }),
    ...(seed !== undefined && { seed }),
  };
  return laws.flatMap(({ typeclass, law, state }) => {
    const statement = state(instance, same);
    if (typeof statement !== 'function') {
      throw declarationError(
        place,
        `laws.${law} must return a function, got ${describeValue(statement)}`,
      );
    }
    let cause: { cause: unknown } | undefined;
    const holds = (args: unknown[]): boolean => {
      try {
        const outcome = statement(...args);
        if (typeof outcome !== 'boolean')
          throw argumentError(`laws.${law}`, 'it to return a boolean', outcome);
        if (!outcome) cause = undefined;
        return outcome;
      } catch (error) {
        // Shrinking keeps the last failure, so this ends as the counterexample's own.
        cause = { cause: error };
        return false;
      }
    };
    for (const arbitrary of argumentsFor(fc, arbitraries, statement.length)) {
      const run = fc.check(fc.property(arbitrary, holds), settings);
      if (run.failed)
        return [
          {
            typeclass,
            law,
            counterexample: run.counterexample?.[0] ?? [],
            seed: run.seed,
            ...cause,
          },
        ];
    }
    return [];
  });
}

/**
 * Tries an instance against the laws of its typeclass and superclasses, on values from a fast-check
 * arbitrary (with two parameters, a pair of them). Returns the laws that it broke.
 *
 * @example checkLaws(Semigroup, Semigroup.for(String), fc.string()) // []
 */
export const checkLaws = ((...args: [unknown, unknown, unknown]) =>
  findViolations('checkLaws', ...args)) as LawChecker<Violation[]>;

function explain({ typeclass, law, counterexample, seed, ...thrown }: Violation): string {
  const values = counterexample.map((value) => inspect(value, { depth: 8 })).join(', ');
  const outcome = 'cause' in thrown ? `throws ${String(thrown.cause)}` : 'fails';
  return `${typeclass}'s law ${law} ${outcome} for (${values}), with seed ${seed}`;
}

/** As `checkLaws`, but throws an `AssertionError` that shows the counterexamples. */
export const assertLaws = ((...args: [unknown, unknown, unknown]) => {
  const violations = findViolations('assertLaws', ...args);
  if (violations.length === 0) return;
  throw Object.assign(new AssertionError({ message: violations.map(explain).join('\n') }), {
    violations,
  });
}) as LawChecker<void>;
