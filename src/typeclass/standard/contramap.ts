// An instance for one type, made from an instance for another and a function between them.

import { haftError } from '../../errors';
import type { Flat, Refusing } from '../declaration-types';
import { type Implementation, type Methods, withSuperclasses } from '../definition';
import { createInstance } from '../index';
import { instanceValues, toValue } from '../instance';
import { argumentError, isRecord } from '../messages';
import { withLength } from '../receiver';
import type { Instance } from '../types';
import { Equal, Hash, Order, Show } from './classes';
import type { Derived } from './derived';
import { areAlike } from './likeness';

/** `NamesOf<typeof Equal>` is `'equals' | 'notEquals'`, as it is for an instance of `Equal`. */
type NamesOf<I> = Exclude<keyof I & string, 'instance' | 'withInstances' | 'for' | 'supports'>;

/** `FirstOf<(value: Date, indent: number) => string>` is `(value: Date) => void`. */
type FirstOf<F> = F extends (value: infer U, ...rest: never) => unknown
  ? (value: U) => void
  : never;

/** `Subject<{ show: (value: Date) => string }, 'show'>` is `Date`: what all these methods take. */
type Subject<I, Names extends keyof I> =
  FirstOf<I[Names]> extends (value: infer U) => void ? U : never;

/** `Replaced<[x: U, y: U, n: number], T, 2>` is `[T, T, n: number]`. */
// prettier-ignore
type Replaced<Args, T, Count, Done extends unknown[] = []> =
  Done['length'] extends Count ? Args extends unknown[] ? [...Done, ...Args] : never
  : Args extends [unknown?, ...infer Rest] ? Replaced<Rest, T, Count, [...Done, value: T]>
  : never;

/** `Projected<(value: U, indent: number) => string, T, 1>` is `(value: T, indent: number) => string`. */
type Projected<F, T, Count> = F extends (...args: infer Args) => infer Result
  ? (...args: Replaced<Args, T, Count>) => Result
  : never;

/** `Standard<I, T>` is what `I` has of `Equal` and `Order`, whose signatures are known, for `T`. */
// prettier-ignore
type Standard<I, T> =
  I extends Record<'equals' | 'compare', Function> ? Derived<typeof Order, T>
  : I extends Record<'equals', Function> ? Instance<typeof Equal, T>
  : unknown;

/** `Contramapped<Instance<typeof Pretty, U>, T>` is `Instance<typeof Pretty, T>`. */
type Contramapped<I, T> = Flat<
  Standard<I, T> & {
    readonly [Name in keyof Pick<I, Exclude<NamesOf<I>, keyof Standard<I, T>>>]: Projected<
      I[Name],
      T,
      1
    >;
  }
>;

/** `Factories<{ empty: () => string }>` is a sentence: that method takes no value to project. */
type Factories<I> = {
  [Name in NamesOf<I>]: I[Name] extends (...args: infer Args) => unknown
    ? Args extends []
      ? `${Name} takes no value: name the methods to make in a third argument`
      : never
    : `${Name} is not a method`;
}[NamesOf<I>];

/** `Extended<I>` is `never` unless `I` has more methods than a standard typeclass. */
// prettier-ignore
type Extended<I> =
  NamesOf<I> extends keyof Instance<typeof Order, never> ? never
  : NamesOf<I> extends keyof Instance<typeof Hash, never> ? never
  : NamesOf<I> extends 'show' ? never
  : Refusing<Factories<I>>;

function projecting(
  instance: Methods,
  name: string,
  project: Implementation,
  count: number,
): Implementation {
  const method: Implementation = (...args) => {
    for (let i = 0; i < count; i++) args[i] = project(args[i]);
    return instance[name](...args);
  };
  return withLength(method, instance[name].length);
}

/**
 * For a method whose signature is not known. A further argument that is like the first may be a
 * second value or something else, and either guess could give a wrong answer.
 */
function projectingFirst(instance: Methods, name: string, project: Implementation): Implementation {
  const method = projecting(instance, name, project, 1);
  // It ignores the index that `map` adds, unless it has only a rest parameter.
  const read = method.length || Infinity;
  return withLength((...args) => {
    for (let i = 1; i < args.length && i < read; i++) {
      if (!areAlike(args[0], args[i])) continue;
      throw haftError(
        'ERR_HAFT_TYPE',
        `contramap, method ${name}: argument ${i + 1} is like the first, so it may need projecting too; ` +
          `give contramap a third argument, { ${name}: ${i + 1} } if it does and { ${name}: 1 } if not`,
      );
    }
    return method(...args);
  }, method.length);
}

function readCounts(instance: Record<string, unknown>, counts: unknown): [string, number][] {
  if (!isRecord(counts)) throw argumentError('contramap', 'an object of counts', counts);
  return Object.entries(counts).map(([name, count]) => {
    if (typeof instance[name] !== 'function') {
      throw argumentError('contramap', 'the name of a method of the instance', name);
    }
    if (count === 1 || count === 2 || count === 3) return [name, count];
    throw argumentError(`contramap, method ${name}`, 'a count of 1, 2 or 3', count);
  });
}

/** The methods of `Equal` and `Order`, which take two values. The rest come from their defaults. */
function comparing(instance: Methods, project: Implementation): Methods {
  const binary = (name: string): never => projecting(instance, name, project, 2) as never;
  const equals = binary('equals');
  const value: object =
    typeof instance.compare === 'function'
      ? createInstance(Order, Object, { equals, compare: binary('compare') })
      : createInstance(Equal, Object, { equals });
  return value as Methods;
}

function projectAll(given: Record<string, unknown>, project: Implementation): Methods {
  const instance = given as Methods;
  // These may be inherited, if the instance is an object of a class.
  const standard = ['show', 'equals'].filter((name) => typeof given[name] === 'function');
  const definition = instanceValues.get(given);
  const factories = (definition ? withSuperclasses(definition) : []).flatMap(({ members }) =>
    [...members.keys()].filter((name) => members.get(name) === 'factory'),
  );
  const names = [...new Set([...Object.keys(given), ...standard, 'hash'])].filter(
    (name) => typeof given[name] === 'function' && !factories.includes(name),
  );
  if (standard.length === 0 && (factories.length > 0 || names.length === 0)) {
    throw argumentError('contramap', EXPECTED, given);
  }
  const unary = Object.fromEntries(
    names.map((name) => [
      name,
      name === 'show' || name === 'hash'
        ? projecting(instance, name, project, 1)
        : projectingFirst(instance, name, project),
    ]),
  );
  return toValue(definition, [
    unary,
    standard.includes('equals') ? comparing(instance, project) : {},
  ]);
}

const EXPECTED = 'an instance of Order, Hash, Equal or Show, or of a typeclass without a factory';

// The general form stands first, so that a subclass of a standard typeclass keeps its own methods, and
// last, because the compiler explains a mistake by the last form that it tried.

/**
 * An instance that judges a value by what `project` gives for it. Each method's first argument is
 * projected, and both of those of `Equal` and `Order`. Any other method refuses a further argument
 * that is like its first, unless a third argument here says how many to project.
 *
 * @example contramap(Order.for(Number), (person: Person) => person.age)
 */
export function contramap<I extends object, T>(
  instance: I & NoInfer<Extended<I>>,
  project: (value: T) => NoInfer<Subject<I, NamesOf<I>>>,
): Contramapped<I, T>;
export function contramap<T, U>(
  instance: Instance<typeof Order, U>,
  project: (value: T) => U,
): Derived<typeof Order, T>;
export function contramap<T, U>(
  instance: Instance<typeof Hash, U>,
  project: (value: T) => U,
): Instance<typeof Hash, T>;
export function contramap<T, U>(
  instance: Instance<typeof Equal, U>,
  project: (value: T) => U,
): Instance<typeof Equal, T>;
export function contramap<T, U>(
  instance: Instance<typeof Show, U>,
  project: (value: T) => U,
): Instance<typeof Show, T>;
export function contramap<I extends object, T>(
  instance: I & NoInfer<Refusing<Factories<I>>>,
  project: (value: T) => NoInfer<Subject<I, NamesOf<I>>>,
): Contramapped<I, T>;
/**
 * Only the methods that `counts` names, with that many of their leading arguments projected. Pass
 * them to `.instance` or `createInstance`, which fill in the defaults.
 *
 * @example contramap(Same.for(Number), (person: Person) => person.age, { same: 2 })
 */
export function contramap<
  I extends object,
  T,
  const Counts extends { [Name in keyof I]?: 1 | 2 | 3 },
>(
  instance: I,
  project: (value: T) => NoInfer<Subject<I, keyof Counts & keyof I>>,
  counts: Counts & NoInfer<Record<Exclude<keyof Counts, keyof I>, never>>,
): Flat<{ [Name in keyof Counts & keyof I]: Projected<I[Name], T, Counts[Name]> }>;
export function contramap(instance: unknown, project: unknown, counts?: unknown): object {
  if (!isRecord(instance)) throw argumentError('contramap', EXPECTED, instance);
  if (typeof project !== 'function') throw argumentError('contramap', 'a function', project);
  if (counts === undefined) return projectAll(instance, project as Implementation);
  return Object.fromEntries(
    readCounts(instance, counts).map(([name, count]) => [
      name,
      projecting(instance as Methods, name, project as Implementation, count),
    ]),
  );
}
