/* oxlint-disable typescript/no-unsafe-declaration-merging -- addMethodSyntax adds the methods */
import * as fc from 'fast-check';
import { createInstance, factory, method, typeclass, where } from 'haft';
import type { A, ElementOf, Instance, MethodSyntax, Of, X, Y, Z } from 'haft';
import { checkLaws, type Violation } from 'haft/laws';
import * as standard from 'haft/standard';
import { some, typeOf } from './expect.js';

export class Tree<T> {
  constructor(
    readonly value: T,
    readonly children: readonly Tree<T>[] = [],
  ) {}
}
export class Stack<T> extends Array<T> {
  top = 0;
}
class Queue<T> extends Array<T> {
  front = 0;
}
class Unlisted<T> {
  content?: T[];
  unlisted = true;
}
export type Result<E, T> = { ok: true; result: T } | { ok: false; error: E };

declare module 'haft' {
  interface Containers<T, K> {
    tree: Tree<T>;
    stack: Stack<T>;
    result: Result<K, T>;
  }
}

export const Functor = typeclass('Functor', {
  map: method<(items: Of<A, X>, f: (item: X) => Y) => Of<A, Y>>(),
});

export const Monad = typeclass(
  'Monad',
  {
    of: factory<(item: X) => Of<A, X>>(),
    flatMap: method<(items: Of<A, X>, f: (item: X) => Of<A, Y>) => Of<A, Y>>(),
    flatten: method<(nested: Of<A, Of<A, X>>) => Of<A, X>>(),
    zipWith: method<(xs: Of<A, X>, ys: Of<A, Y>, f: (x: X, y: Y) => Z) => Of<A, Z>>(),
  },
  {
    extends: [Functor],
    defaults: {
      map:
        ({ flatMap, of }) =>
        (items, f) =>
          flatMap(items, (item) => of(f(item))),
      flatten:
        ({ flatMap }) =>
        (nested) =>
          flatMap(nested, (items) => items),
      zipWith:
        ({ flatMap, map }) =>
        (xs, ys, f) =>
          flatMap(xs, (x) => map(ys, (y) => f(x, y))),
    },
    laws: {
      rightIdentity:
        ({ flatMap, of }, same) =>
        (items) =>
          same(flatMap(items, of), items),
    },
  },
)
  .instance(Array, { of: (item) => [item], flatMap: (items, f) => items.flatMap((x) => f(x)) })
  .instance(Promise, { of: (item) => Promise.resolve(item), flatMap: (p, f) => p.then(f) })
  .instance(Tree, ({ flatMap }) => ({
    of: (item) => new Tree(item),
    flatMap: (tree, f) => {
      const { value, children } = f(tree.value);
      return new Tree(value, [...children, ...tree.children.map((child) => flatMap(child, f))]);
    },
  }))
  .instance(
    where((value): value is Result<unknown, unknown> => 'ok' in Object(value)),
    { of: (result) => ({ ok: true, result }), flatMap: (r, f) => (r.ok ? f(r.result) : r) },
  );
export const { map, flatMap } = Monad;
export const arrays = Monad.for(Array);

const length = (text: string): number => text.length;
const tree = new Tree('a');
const promise = Promise.resolve('a');

typeOf(map(['a'], (s) => s.length)).is<number[]>();
typeOf(map(some<readonly string[]>(), length)).is<number[]>();
typeOf(map(some<[1, 'a']>(), (x) => [x])).is<(1 | 'a')[][]>();
typeOf(map(tree, (s) => s.length)).is<Tree<number>>();
typeOf(map(promise, (s) => s.length)).is<Promise<number>>();
typeOf(map(promise, async (s) => s.length)).is<Promise<number>>();
typeOf(map(some<Result<Error, string>>(), (s) => s.length)).is<Result<Error, number>>();
typeOf(map(map(['a'], length), (n) => n > 0)).is<boolean[]>();
typeOf(map.each([tree], (s) => s.length)).is<Tree<number>[]>();
typeOf(flatMap(['a'], (s) => [s.length])).is<number[]>();
typeOf(flatMap(['a'], (s) => [[s]])).is<string[][]>();
typeOf(flatMap(promise, async (s) => s.length)).is<Promise<number>>();
typeOf(flatMap(tree, (s) => new Tree([s]))).is<Tree<string[]>>();
typeOf(Monad.flatten([[1]])).is<number[]>();
typeOf(Monad.zipWith(tree, new Tree(1), (s, n) => s.length > n)).is<Tree<boolean>>();
typeOf(Monad.for(Tree).of(new Date())).is<Tree<Date>>();
typeOf(Monad.for(Promise).map(promise, length)).is<Promise<number>>();
typeOf(arrays.flatMap(some<readonly string[]>(), (s) => [s.length])).is<number[]>();
// @ts-expect-error: the items are numbers
map([1], length);
// @ts-expect-error: another container
flatMap(['a'], (s) => new Tree(s));
// @ts-expect-error: no container at all
flatMap(promise, length);
// @ts-expect-error: not nested
Monad.flatten([1]);
// @ts-expect-error: no instance
map(new Set(['a']), length);

export function pairs<T>(items: Tree<T>, later: Promise<T>): [Tree<T[]>, Promise<T[]>] {
  return [map(items, (x) => [x, x]), map(later, (x) => [x, x])];
}

// The instance decides the result: a subclass without one is mapped as its parent is.
typeOf(map(some<Stack<string>>(), length)).is<number[]>();
typeOf(map(some<Queue<string>>(), (s) => s.length)).is<number[]>();
const WithStack = standard.Functor.instance(Stack, { map: () => new Stack() });
typeOf(WithStack.map(some<Stack<string>>(), (s) => s.length)).is<Stack<number>>();

// An instance must work for any items.
// @ts-expect-error: it did not apply f
Functor.instance(Array, { map: (items) => [...items] });
// @ts-expect-error: it invents an item
Functor.instance(Array, { map: (_, f) => [f(1)] });
// @ts-expect-error: another container
Functor.instance(Set, { map: (items, f) => [...items].map(f) });
// @ts-expect-error: an array does not do for a set
Functor.instance([Array, Set], { map: (items, f) => [...items].map(f) });
// @ts-expect-error: it loses the keys
Functor.instance(Map, { map: (items, f) => new Map([...items.values()].map((x) => [0, f(x)])) });
// @ts-expect-error: not in Containers
Functor.instance(Unlisted, some<never>());
// @ts-expect-error: nor is it for a value
createInstance(Functor, Date, some<never>());

// Code for any container

function lengths<F>(functor: Instance<typeof Functor, F>, texts: Of<F, string>): Of<F, number> {
  // @ts-expect-error: these are strings
  const unchanged: Of<F, number> = functor.map(texts, (text) => text);
  void unchanged;
  return functor.map(texts, (text) => text.length);
}
typeOf(lengths(arrays, ['a'])).is<number[]>();
typeOf(lengths(Monad.for(Tree), tree)).is<Tree<number>>();
// @ts-expect-error: an instance for another container
lengths(arrays, tree);
typeOf(some<Of<Map<string, Date>, number>>()).is<Map<string, number>>();

const Pairs = typeclass('Pairs', {
  unzip: method<(pairs: Of<A, [X, Y]>) => [Of<A, X>, Of<A, Y>]>(),
  sum: method<(numbers: Of<A, number>) => number>(),
}).instance(Array, {
  unzip: (pairs) => [pairs.map(([x]) => x), pairs.map(([, y]) => y)],
  sum: (numbers) => numbers.reduce((x, y) => x + y, 0),
});
typeOf(Pairs.unzip(some<[Date, string][]>())).is<[Date[], string[]]>();
Pairs.sum([1]);
// @ts-expect-error: not numbers
Pairs.sum(['a']);

// Variables without a container

const Fold = typeclass('Fold', {
  fold: method<(items: A, step: (sum: Y, item: ElementOf<A>) => Y, start: Y) => Y>(),
}).instance(String, { fold: (text, step, start) => Array.from(text).reduce(step, start) });
typeOf(Fold.fold('abc', (sum, letter) => sum + letter.length, 0)).is<number>();

// haft/standard

const table = new Map([[new Date(), 'a']]);
typeOf(standard.Functor.map(table, (s) => s.length)).is<Map<Date, number>>();
typeOf(standard.Functor.for(Map).map(table, (s) => s.length)).is<Map<Date, number>>();
typeOf(standard.Foldable.reduce(table, (sum, s) => sum + s.length, 0)).is<number>();
typeOf(standard.Foldable.toArray(new Set([1]))).is<number[]>();
typeOf(standard.Foldable.toArray(some<number[] | Set<number>>())).is<number[]>();
// @ts-expect-error: a promise cannot be folded
standard.Foldable.toArray(promise);

declare module 'haft/standard' {
  interface FunctorInstances {
    tree: Tree<unknown>;
  }
}
typeOf(standard.Functor.map(tree, (s) => s.length)).is<Tree<number>>();

const { toArray } = standard.Foldable.instance(Tree, ({ reduce }) => ({
  reduce: ({ value, children }, step, start) =>
    children.reduce((sum, child) => reduce(child, step, sum), step(start, value)),
}));
typeOf(toArray(tree)).is<string[]>();

export class Box<T> {
  constructor(readonly boxed: T) {}
}
export interface Box<T> extends MethodSyntax<typeof Functor, Box<T>> {}
declare module 'haft' {
  interface Containers<T> {
    box: Box<T>;
  }
}
typeOf(new Box('a').map((s) => s.length)).is<Box<number>>();

typeOf(checkLaws(Monad, arrays, fc.array(fc.nat()))).is<Violation[]>();
const promises = fc.nat().map((n) => Promise.resolve(n));
typeOf(checkLaws(Monad, Monad.for(Promise), promises, { async: true })).is<Promise<Violation[]>>();
// @ts-expect-error: values of another container
checkLaws(Monad, arrays, promises);
// @ts-expect-error: nothing would wait for it
checkLaws(Monad, Monad.for(Promise), promises, { same: async () => true });

// Generic code, where the items' type is not known, gets exact results too.
export function inGenericCode<K, T>(list: readonly T[], table: Map<K, T>, later: Promise<T>): void {
  const boxed = (item: T) => [item];
  typeOf(standard.Functor.map(list, boxed)).is<T[][]>();
  typeOf(standard.Functor.map(table, boxed)).is<Map<K, T[]>>();
  typeOf(standard.Functor.map(later, boxed)).is<Promise<T[]>>();
  typeOf(standard.Foldable.toArray(table)).is<T[]>();
}
