// The standard typeclasses and their instances.

import { isDate } from 'node:util/types';
import type { AnyTypeclass } from '../declaration-types';
import { collectionOf, factory, instanceFor, instancesOf, method, typeclass } from '../index';
import { nameOfType } from '../lineage';
import type { A } from '../signature';
import { hashAll, hashNumber, hashString } from './hashing';

/** Merge a member into this to tell the compiler of an instance of `Show` that you add. */
export interface ShowInstances {}
/** As `ShowInstances`, for `Equal`. */
export interface EqualInstances {}
/** As `ShowInstances`, for `Hash`. */
export interface HashInstances {}
/** As `ShowInstances`, for `Order`. */
export interface OrderInstances {}
/** As `ShowInstances`, for `Semigroup`. */
export interface SemigroupInstances {}
/** As `ShowInstances`, for `Monoid`. */
export interface MonoidInstances {}

const arrays = collectionOf(Array);

// A value of a union type, such as `Date | null`, may meet one that has another instance. Those are
// never equal, and are ordered as their instances were registered.

function shareInstance(of: AnyTypeclass, x: unknown, y: unknown): boolean {
  return instanceFor(of, x) === instanceFor(of, y);
}

/** Zero for values that share an instance of `Order`, and otherwise the order of their instances. */
function compareInstances(x: unknown, y: unknown): number {
  const [first, second] = [x, y].map((value) => instanceFor(Order, value));
  if (first === second) return 0;
  const instances = instancesOf(Order);
  if (second === undefined) return Order.compare(y as never, x as never); // Throws the usual error.
  return Math.sign(instances.indexOf(first!) - instances.indexOf(second));
}

function isAbsent(value: unknown): boolean {
  return value === null || value === undefined;
}

function showRecord(record: unknown, fields: readonly string[]): string {
  const type = nameOfType(record);
  const body = fields.length === 0 ? '{}' : `{ ${fields.join(', ')} }`;
  return type === 'Object' ? body : `${type} ${body}`;
}

function sameNumber(x: number, y: number): boolean {
  return x === y || Object.is(x, y);
}

function compareNatively<T>(x: T, y: T): number {
  return x < y ? -1 : x > y ? 1 : 0;
}

function compareNumbers(x: number, y: number): number {
  return compareNatively(x, y) || Number(Number.isNaN(x)) - Number(Number.isNaN(y));
}

export const Show = typeclass(
  'Show',
  {
    /** The value as text for people to read. */
    show: method<(value: A) => string>(),
  },
  {
    fromFields: (fields) => ({
      show: (record) =>
        showRecord(
          record,
          fields.map(({ name, instance, read }) => `${name}: ${instance.show(read(record))}`),
        ),
    }),
  },
)
  .instance([Boolean, Symbol, null, undefined], { show: (value) => String(value) })
  .instance(Number, { show: (value) => (Object.is(value, -0) ? '-0' : String(value)) })
  .instance(BigInt, { show: (value) => `${value}n` })
  .instance(String, { show: (text) => JSON.stringify(text) })
  .instance(Date, { show: (date) => date.toJSON() ?? 'Invalid Date' })
  .instance(arrays, ({ show }) => ({ show: (items) => `[${show.each(items).join(', ')}]` }))
  .withInstances<ShowInstances>();

export const Equal = typeclass(
  'Equal',
  {
    /** Whether two values are equal. */
    equals: method<(x: A, y: A) => boolean>(),
    /** Whether two values differ. */
    notEquals: method<(x: A, y: A) => boolean>(),
  },
  {
    defaults: {
      notEquals:
        ({ equals }) =>
        (x, y) =>
          !equals(x, y),
    },
    laws: {
      reflexivity:
        ({ equals }) =>
        (x) =>
          equals(x, x),
      symmetry:
        ({ equals }) =>
        (x, y) =>
          equals(x, y) === equals(y, x),
      transitivity:
        ({ equals }) =>
        (x, y, z) =>
          !(equals(x, y) && equals(y, z)) || equals(x, z),
      negation:
        ({ equals, notEquals }) =>
        (x, y) =>
          notEquals(x, y) !== equals(x, y),
    },
    fromFields: (fields) => ({
      equals: (x, y) =>
        !isAbsent(y) && fields.every(({ instance, read }) => instance.equals(read(x), read(y))),
    }),
  },
)
  .instance([Boolean, BigInt, String, Symbol, null, undefined], { equals: (x, y) => x === y })
  .instance(Number, { equals: sameNumber })
  .instance(Date, { equals: (x, y) => isDate(y) && sameNumber(x.getTime(), y.getTime()) })
  .instance(arrays, (self) => ({
    equals: (xs, ys) =>
      Array.isArray(ys) &&
      xs.length === ys.length &&
      xs.findIndex((x, i) => !(shareInstance(self, x, ys[i]) && self.equals(x, ys[i]))) === -1,
  }))
  .withInstances<EqualInstances>();

export const Hash = typeclass(
  'Hash',
  {
    /** An unsigned 32-bit integer that equal values share. It may change between versions. */
    hash: method<(value: A) => number>(),
  },
  {
    extends: [Equal],
    laws: {
      consistency:
        ({ equals, hash }) =>
        (x, y) =>
          !equals(x, y) || hash(x) === hash(y),
      range:
        ({ hash }) =>
        (x) =>
          hash(x) === hash(x) >>> 0,
    },
    fromFields: (fields) => ({
      hash: (record) => hashAll(fields.map(({ instance, read }) => instance.hash(read(record)))),
    }),
  },
)
  .instance([Boolean, BigInt, String, null, undefined], {
    hash: (value) => hashString(String(value)),
  })
  .instance(Number, { hash: hashNumber })
  .instance(Date, { hash: (date) => hashNumber(date.getTime()) })
  .instance(arrays, ({ hash }) => ({ hash: (items) => hashAll(hash.each(items)) }))
  .withInstances<HashInstances>();

export const Order = typeclass(
  'Order',
  {
    /** Negative if `x` comes first, positive if `y` does, and zero if they are equal. */
    compare: method<(x: A, y: A) => number>(),
    /** Whether `x` comes before `y`. */
    lessThan: method<(x: A, y: A) => boolean>(),
    /** The one that comes first; `x` if they are equal. */
    min: method<(x: A, y: A) => A>(),
    /** The one that comes last; `y` if they are equal. */
    max: method<(x: A, y: A) => A>(),
  },
  {
    extends: [Equal],
    defaults: {
      lessThan:
        ({ compare }) =>
        (x, y) =>
          compare(x, y) < 0,
      min:
        ({ compare }) =>
        (x, y) =>
          compare(x, y) <= 0 ? x : y,
      max:
        ({ compare }) =>
        (x, y) =>
          compare(x, y) <= 0 ? y : x,
    },
    laws: {
      antisymmetry:
        ({ compare }) =>
        (x, y) =>
          Math.sign(compare(x, y)) === -Math.sign(compare(y, x)),
      transitivity:
        ({ compare }) =>
        (x, y, z) =>
          compare(x, y) > 0 || compare(y, z) > 0 || compare(x, z) <= 0,
      consistency:
        ({ compare, equals }) =>
        (x, y) =>
          (compare(x, y) === 0) === equals(x, y),
      strictness:
        ({ compare, lessThan }) =>
        (x, y) =>
          lessThan(x, y) === compare(x, y) < 0,
      extremes:
        ({ compare, equals, min, max }) =>
        (x, y) =>
          compare(x, y) > 0 || (equals(min(x, y), x) && equals(max(y, x), y)),
    },
    fromFields: (fields) => ({
      compare: (x, y): number =>
        isAbsent(y)
          ? compareInstances(x, y)
          : fields.reduce(
              (order, { instance, read }) => order || instance.compare(read(x), read(y)),
              0,
            ),
    }),
  },
)
  .instance([Boolean, BigInt, String], {
    compare: (x, y) => (typeof x === typeof y ? compareNatively(x, y) : compareInstances(x, y)),
  })
  .instance([null, undefined], { compare: compareInstances })
  .instance(Number, {
    compare: (x, y) => (typeof y === 'number' ? compareNumbers(x, y) : compareInstances(x, y)),
  })
  .instance(Date, {
    compare: (x, y) =>
      isDate(y) ? compareNumbers(x.getTime(), y.getTime()) : compareInstances(x, y),
  })
  .instance(arrays, ({ compare }) => ({
    compare: (xs, ys) => {
      if (!Array.isArray(ys)) return compareInstances(xs, ys);
      for (let i = 0; i < Math.min(xs.length, ys.length); i++) {
        const order = compareInstances(xs[i], ys[i]) || compare(xs[i], ys[i]);
        if (order !== 0) return order;
      }
      return Math.sign(xs.length - ys.length);
    },
  }))
  .withInstances<OrderInstances>();

export const Semigroup = typeclass(
  'Semigroup',
  {
    /** Joins two values into one. */
    combine: method<(x: A, y: A) => A>(),
  },
  {
    laws: {
      associativity:
        ({ combine }, same) =>
        (x, y, z) =>
          same(combine(combine(x, y), z), combine(x, combine(y, z))),
    },
  },
)
  .instance(String, { combine: (x, y) => x + y })
  .instance(BigInt, { combine: (x, y) => x + y })
  .instance(Array, { combine: (xs, ys) => [...xs, ...ys] })
  .withInstances<SemigroupInstances>();

export const Monoid = typeclass(
  'Monoid',
  {
    /** The value that changes nothing when combined with another. */
    empty: factory<() => A>(),
    /** Combines the values in order. With none, it gives `empty()`. */
    combineAll: factory<(values: Iterable<A>) => A>(),
  },
  {
    extends: [Semigroup],
    defaults: {
      combineAll:
        ({ combine, empty }) =>
        (values) =>
          [...values].reduce((x, y) => combine(x, y), empty()),
    },
    laws: {
      leftIdentity:
        ({ combine, empty }, same) =>
        (x) =>
          same(combine(empty(), x), x),
      rightIdentity:
        ({ combine, empty }, same) =>
        (x) =>
          same(combine(x, empty()), x),
      folding:
        ({ combine, combineAll }, same) =>
        (x, y, z) =>
          same(combineAll([x, y, z]), combine(combine(x, y), z)),
    },
  },
)
  .instance(String, { empty: () => '' })
  .instance(BigInt, { empty: () => 0n })
  .instance(Array, {
    empty: () => [],
    combineAll: (arrays) => [...arrays].flatMap((items) => [...items]),
  })
  .withInstances<MonoidInstances>();
