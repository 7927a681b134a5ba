// Whatever a user exports must have a type that their declaration files can name.

import { collectionOf, createInstance, factory, method, typeclass, where } from 'haft';
import { instanceFor, instancesOf, methodsOf } from 'haft';
import type { A, B, Computed, ElementOf, TypeFunction } from 'haft';
import { assertLaws, checkLaws } from 'haft/laws';
import { Equal, Monoid, Order, Show, contramap, fromFields } from 'haft/standard';

export const words = where(Array, (items): items is string[] => items.length > 0);
export const shown = collectionOf(Set, Show);
export const Last = typeclass(
  'Last',
  { last: method<(items: A) => ElementOf<A>>(), has: method<(items: A) => boolean>() },
  { extends: [Show], defaults: { has: () => () => true } },
)
  .instance(String, { last: (text) => text.slice(-1) })
  .instance(collectionOf(Array), { last: (items) => items[0] });
export const Pair = typeclass(
  'Pair',
  { join: method<(a: A, b: B) => B>() },
  { parameters: 2 },
).instance([Date, Number], { join: (_, n) => n });
export const UrlShow = Show.instance(URL, { show: String });

export const { last, show, supports } = Last;
export const { join } = Pair;
export const numbers = Order.for(Number);
export const arrays = Equal.for(collectionOf(Array));
export const always = createInstance(Equal, String, { equals: () => true });
export const byLength = contramap(numbers, (text: string) => text.length);
export const record = fromFields(Equal, { name: always, tags: collectionOf(Array) });

export interface Target extends TypeFunction {
  output: this['input'] extends WeakRef<infer T> ? T : never;
}
export const Open = typeclass('Open', {
  open: method<(ref: A) => Computed<Target, A> | undefined>(),
  none: factory<() => A>(),
}).instance(WeakRef, { open: (ref) => ref.deref(), none: () => new WeakRef({}) });

export const Count = typeclass('Count', { count: method<(value: A) => number>() })
  .instance(Number, { count: () => 1 })
  .instance([collectionOf(Array), collectionOf(Set)], { count: (items) => [...items].length });
export const { count, supports: isCountable } = Count;
export const { each: countEach } = count;
export const countables = [[1], new Set([2]), 'three'].filter(Count.supports);
export const sets = Count.for(collectionOf(Set));
export const lists = Monoid.for(Array);

export const described = [methodsOf(Count), instancesOf(Count), instanceFor(Count, 1)] as const;
export const checks = { assertLaws, checkLaws };
