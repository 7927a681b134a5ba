// The standard typeclasses over containers, and their instances.

import type { Of } from '../container-types';
import { method, typeclass } from '../index';
import type { A, X, Y } from '../signature';

/** As `ShowInstances`, for `Functor`. A member is written `tree: Tree<unknown>`. */
export interface FunctorInstances {}
/** As `FunctorInstances`, for `Foldable`. */
export interface FoldableInstances {}

// Wrapping loses nothing of an item, so a law that holds for these two holds for any functions.
const inArray = <T>(item: T): T[] => [item];
const inObject = <T>(item: T): { item: T } => ({ item });

/** Importing node:util would slow every program that loads this, and only a law needs it. */
function sameItems(xs: unknown[], ys: unknown[]): boolean {
  return process.getBuiltinModule('node:util').isDeepStrictEqual(xs, ys);
}

function append<T>(list: T[], item: T): T[] {
  list.push(item);
  return list;
}

function reduceAll<T, Sum>(items: Iterable<T>, step: (sum: Sum, item: T) => Sum, start: Sum): Sum {
  let sum = start;
  for (const item of items) sum = step(sum, item);
  return sum;
}

export const Functor = typeclass(
  'Functor',
  {
    /** A container of the same shape, with what `change` gives for each item. */
    map: method<(items: Of<A, X>, change: (item: X) => Y) => Of<A, Y>>(),
  },
  {
    laws: {
      identity:
        ({ map }, same) =>
        (items) =>
          same(
            map(items, (item) => item),
            items,
          ),
      composition:
        ({ map }, same) =>
        (items) =>
          same(
            map(map(items, inArray), inObject),
            map(items, (item) => inObject(inArray(item))),
          ),
    },
  },
)
  .instance(Array, { map: (items, change) => items.map((item) => change(item)) })
  .instance(Map, {
    map: (items, change) => new Map(Array.from(items, ([key, item]) => [key, change(item)])),
  })
  .instance(Promise, { map: (promise, change) => promise.then((item) => change(item)) })
  .withInstances<FunctorInstances>();

export const Foldable = typeclass(
  'Foldable',
  {
    /** Passes each item to `step`, with what that gave for the item before, or else with `start`. */
    reduce: method<(items: Of<A, X>, step: (sum: Y, item: X) => Y, start: Y) => Y>(),
    /** The items in order, in a new array. */
    toArray: method<(items: Of<A, X>) => X[]>(),
  },
  {
    defaults: {
      toArray:
        ({ reduce }) =>
        (items) =>
          reduce(items, append<X>, []),
    },
    laws: {
      consistency:
        ({ reduce, toArray }) =>
        (items) =>
          // The option `same` compares containers, and these are arrays.
          sameItems(
            reduce(items, (before: X[], item) => [...before, item], []),
            toArray(items),
          ),
    },
  },
)
  .instance(Array, {
    reduce: (items, step, start) => items.reduce((sum, item) => step(sum, item), start),
  })
  .instance(Map, { reduce: (items, step, start) => reduceAll(items.values(), step, start) })
  .instance(Set, { reduce: reduceAll })
  .withInstances<FoldableInstances>();
