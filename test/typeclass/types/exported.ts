// Whatever a user exports must have a type that their declaration files can name.

import { collectionOf, createInstance, method, typeclass, where } from 'haft';
import type { A, B, ElementOf } from 'haft';
import { Equal, Order, Show, contramap, fromFields } from 'haft/standard';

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
