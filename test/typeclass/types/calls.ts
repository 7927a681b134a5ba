/* oxlint-disable typescript/no-unsafe-declaration-merging -- addMethodSyntax adds the methods */
import { addMethodSyntax, collectionOf, factory, method, typeclass, where } from 'haft';
import type { A, B, Computed, ElementOf, MethodSyntax, Supports, TypeFunction } from 'haft';
import { some, typeOf } from './expect.js';

class Animal {
  legs = 4;
}
class Dog extends Animal {
  bark = true;
}
class Cat extends Animal {
  purr = true;
}
class Stone {
  weight = 1;
}

// Which values may be passed

const Size = typeclass('Size', { size: method<(value: A, unit?: 'kb') => number>() })
  .instance(String, { size: (text) => text.length })
  .instance([Animal, null], { size: (animal) => animal?.legs ?? 0 })
  .instance(
    where((value): value is { count: number } => value !== undefined),
    { size: ({ count }) => count },
  );

typeOf(Size.size('abc')).is<number>();
Size.size(new Dog(), 'kb');
Size.size(null);
Size.size({ count: 1 });
Size.size(some<string | Dog>());
// @ts-expect-error: no instance
Size.size(42);
// @ts-expect-error: no instance
Size.size(undefined);
// @ts-expect-error: no instance for one member of the union
Size.size(some<string | Stone>());
// @ts-expect-error: a wrong further argument
Size.size('abc', 'mb');
// @ts-expect-error: no such method
Size.length('abc');
// @ts-expect-error: no instance at all
typeclass('Empty', { run: method<(value: A) => void>() }).run(1);

typeOf(Size.size.each(['abc', new Dog(), null])).is<number[]>();
Size.size.each(new Set(['a']), 'kb');
// @ts-expect-error: one value has no instance
Size.size.each(['abc', 42]);

typeOf(some<Supports<typeof Size>>()).is<string | Animal | null | { count: number }>();
const unknown = some<unknown>();
if (Size.supports(unknown)) Size.size(unknown);
// @ts-expect-error: not guarded
Size.size(unknown);
Size.size.each(some<unknown[]>().filter(Size.supports));

function doubled<T extends Supports<typeof Size>>(value: T): number {
  return 2 * Size.size(value);
}
doubled('a');
// @ts-expect-error: the constraint holds
doubled(1);

const Fallback = typeclass('Fallback', { keys: method<(value: A) => string[]>() }).instance(
  Object,
  {
    keys: (value) => Object.keys(value),
  },
);
Fallback.keys(1);
Fallback.keys(new Stone());
// @ts-expect-error: Object does not cover null
Fallback.keys(null);

// A in other places

const Monoid = typeclass('Monoid', {
  combine: method<(x: A, y: A) => A>(),
  empty: factory<() => A>(),
})
  .instance(Number, { combine: (x, y) => x + y, empty: () => 0 })
  .instance(String, { combine: (x, y) => x + y, empty: () => '' })
  .instance(Boolean, { combine: (x, y) => x || y, empty: () => false })
  .instance(Array, { combine: (x, y) => [...x, ...y], empty: () => [] })
  .instance(Animal, { combine: (x) => x, empty: () => new Animal() })
  .instance(Dog, { combine: (x) => x, empty: () => new Dog() });

typeOf(Monoid.combine(1, 2)).is<number>();
typeOf(Monoid.combine(true, false)).is<boolean>();
typeOf(Monoid.combine([1], [2])).is<number[]>();
typeOf(Monoid.combine(new Dog(), new Dog())).is<Dog>();
typeOf(Monoid.combine(new Cat(), new Dog())).is<Animal>();
typeOf([1, 2].reduce(Monoid.combine)).is<number>();
Monoid.combine([], [1]);
// @ts-expect-error: both are A
Monoid.combine(1, 'a');
// @ts-expect-error: the instance for Dog takes no cat
Monoid.combine(new Dog(), new Cat());

function twice<T extends Supports<typeof Monoid>>(value: T): unknown {
  return Monoid.combine(value, value);
}
twice(1);

typeOf(Monoid.for(Number).empty()).is<number>();
typeOf(Monoid.for(Cat).empty()).is<Animal>();
typeOf(Monoid.for(String).combine).is<(x: string, y: string) => string>();
// @ts-expect-error: no instance
Monoid.for(Stone);
// @ts-expect-error: a factory needs .for
Monoid.empty();

interface Labelled<T> {
  label: string;
  value: T;
}
type Json = number | Json[] | { [key: string]: Json };
const shapes = typeclass('Shapes', {
  list: factory<() => readonly A[]>(),
  pair: factory<() => [A, string]>(),
  maybe: factory<() => A | undefined>(),
  later: factory<() => Promise<A>>(),
  table: factory<() => Map<string, A[]>>(),
  record: factory<() => { value: A }>(),
  labelled: factory<() => Labelled<A>>(),
  stream: factory<() => Iterable<A>>(),
  steps: factory<() => Iterator<A>>(),
  run: factory<() => Generator<A, A, A>>(),
  events: factory<() => AsyncIterableIterator<A>>(),
  feed: factory<() => AsyncGenerator<A, void, A>>(),
  thenable: factory<() => PromiseLike<A>>(),
  visit: factory<(visitor: (value: A) => void) => void>(),
  untouched: factory<(bytes: Buffer, date: Date, url: URL, json: Json) => RegExpExecArray>(),
})
  .instance(Number, some<never>())
  .for(Number);
typeOf(shapes.list()).is<readonly number[]>();
typeOf(shapes.pair()).is<[number, string]>();
typeOf(shapes.maybe()).is<number | undefined>();
typeOf(shapes.later()).is<Promise<number>>();
typeOf(shapes.table()).is<Map<string, number[]>>();
typeOf(shapes.record().value).is<number>();
typeOf(shapes.labelled().value).is<number>();
typeOf(shapes.stream()).is<Iterable<number>>();
typeOf(shapes.steps()).is<Iterator<number>>();
typeOf(shapes.run()).is<Generator<number, number, number>>();
typeOf(shapes.events()).is<AsyncIterableIterator<number>>();
typeOf(shapes.feed()).is<AsyncGenerator<number, void, number>>();
typeOf(shapes.thenable()).is<PromiseLike<number>>();
shapes.visit((value) => typeOf(value).is<number>());
typeOf(
  shapes.untouched(some<Buffer>(), new Date(), some<URL>(), some<Json>()),
).is<RegExpExecArray>();
typeOf(some<Parameters<typeof shapes.untouched>[0]>()).is<Buffer>();

// Generic results

const First = typeclass('First', { first: method<(items: A) => ElementOf<A> | undefined>() })
  .instance(Array, { first: (items) => items[0] })
  .instance(Set, { first: ([item]) => item })
  .instance(String, { first: (text) => text[0] })
  .instance(Uint8Array, { first: (bytes) => bytes[0] });
typeOf(First.first([new Dog()])).is<Dog | undefined>();
typeOf(First.first(some<readonly Date[]>())).is<Date | undefined>();
typeOf(First.first(new Set([1]))).is<number | undefined>();
typeOf(First.first('abc')).is<string | undefined>();
typeOf(First.first(Buffer.of(1))).is<number | undefined>();
export function head<T>(items: T[]): T | undefined {
  return First.first(items);
}
// @ts-expect-error: an instance for any array cannot invent an element
First.instance(Array, { first: () => 5 });

class Box<T> {
  constructor(readonly content: T) {}
}
interface Content extends TypeFunction {
  output: this['input'] extends Box<infer T> ? T : never;
}
const Open = typeclass('Open', { open: method<(box: A) => Computed<Content, A>>() }).instance(Box, {
  open: (box) => box.content,
});
typeOf(Open.open(new Box(new Date()))).is<Date>();

// Conditional instances and refinements

const Show = typeclass('Show', { show: method<(value: A) => string>() })
  .instance(Number, { show: String })
  .instance(collectionOf(Array), ({ show }) => ({ show: (items) => items.map(show).join() }))
  .instance([collectionOf(Set), collectionOf(Map)], ({ show }) => ({
    show: (items) => show.each(items).join(),
  }))
  .instance(String, { show: (text) => text });
Show.show([1, 'added after the array']);
Show.show([[[1]], []]);
Show.show(some<readonly number[]>());
Show.show(new Set([[1]]));
Show.show(new Map([['a', 1]]));
typeOf([1, 2].map(Show.show)).is<string[]>();
typeOf(Show.show.bind(undefined, 1)()).is<string>();
// @ts-expect-error: the elements have no instance
Show.show([new Stone()]);
// @ts-expect-error: nor deep down
Show.show(new Set([[true]]));
// @ts-expect-error: nor as the values of a map
Show.show(new Map([['a', true]]));
// @ts-expect-error: not iterable
collectionOf(Stone);

const Total = typeclass('Total', { total: method<(value: A) => number>() })
  .instance(collectionOf(Array, Size), { total: (items) => Math.max(...Size.size.each(items)) })
  .instance(
    where(Set, (items): items is Set<number> => items.size > 0),
    { total: (items) => Math.max(...items) },
  );
Total.total(['a', null]);
Total.total(new Set([1]));
// @ts-expect-error: numbers have no Size
Total.total([1]);
// @ts-expect-error: outside the refinement
Total.total(new Set(['a']));

// Two parameters

const Example = typeclass(
  'Example',
  { test: method<(a: A, b: B) => boolean>(), right: method<(a: A, b: B, times: number) => B[]>() },
  { parameters: 2 },
)
  .instance([Number, Number], { test: (a, b) => a + b * 2 > 5, right: (_, b) => [b] })
  .instance([String, [Number, Animal]], { test: (a) => a.length > 0, right: (_, b) => [b] });
typeOf(Example.test(1, 3)).is<boolean>();
typeOf(Example.right('a', new Dog(), 2)).is<Animal[]>();
typeOf(Example.right(1, 2, 2)).is<number[]>();
typeOf(Example.test.each([1, 'a'], 2)).is<boolean[]>();
typeOf(Example.for([String, Dog]).test).is<(a: string, b: Animal) => boolean>();
typeOf(some<Supports<typeof Example>>()).is<
  [number, number] | [string, number] | [string, Animal]
>();
// @ts-expect-error: an unsupported pair of supported types
Example.test(1, new Dog());
// @ts-expect-error: the wrong way round
Example.test(1, 'a');
// @ts-expect-error: only strings go with animals
Example.test.each([1, 'a'], new Dog());
// @ts-expect-error: an unsupported pair
Example.for([Number, Dog]);
// @ts-expect-error: a pair is needed
Example.instance(Number, some<never>());

const Forgetful = typeclass('Forgetful', { test: method<(a: A, b: B) => void>() }).instance(
  Number,
  { test() {} },
);
typeOf(some<Parameters<typeof Forgetful.test>[1]>()).is<'B needs the option parameters: 2'>();

// A typeclass made by a generic function

function sinkOf<Item>() {
  return typeclass('Sink', { put: method<(sink: A, item: Item) => void>() }).instance(null, {
    put() {},
  });
}
sinkOf<Date>().put(null, new Date());
// @ts-expect-error: another item
sinkOf<Date>().put(null, 1);

// Method syntax

class Point {
  x = 0;
}
const Scale = typeclass('Scale', {
  scale: method<(value: A, by: number) => A>(),
  unit: factory<() => A>(),
});
Scale.instance(Point, {
  scale: (point) => point,
  unit: () => new Point(),
});
interface Point extends MethodSyntax<typeof Scale, Point> {}
addMethodSyntax(Scale, Point);
typeOf(new Point().scale(2)).is<Point>();
// @ts-expect-error: a factory is no method
new Point().unit();
