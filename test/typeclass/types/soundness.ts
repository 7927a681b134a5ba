// What must not compile, because it would then throw or prove nothing.

import * as fc from 'fast-check';
import { collectionOf, createInstance, factory, method, typeclass, where } from 'haft';
import type { A, B, Instance } from 'haft';
import { checkLaws } from 'haft/laws';
import { Monoid, Order, Semigroup } from 'haft/standard';
import { some, typeOf } from './expect.js';

class Animal {
  legs = 4;
}
class Dog extends Animal {
  bark = 'woof';
}
declare function accept<T>(value: T): void;

// An instance varies as its methods do.

const Takes = typeclass('Takes', { take: method<(value: A) => string>() });
accept<Instance<typeof Takes, Dog>>(some<Instance<typeof Takes, Animal>>());
// @ts-expect-error: it would be given other animals
accept<Instance<typeof Takes, Animal>>(createInstance(Takes, Dog, { take: (dog) => dog.bark }));
// @ts-expect-error: the same, by name
accept<Instance<typeof Takes, Animal>>(some<Instance<typeof Takes, Dog>>());

const Gives = typeclass('Gives', { give: factory<() => A>() });
accept<Instance<typeof Gives, Animal>>(some<Instance<typeof Gives, Dog>>());
// @ts-expect-error: it may give other animals
accept<Instance<typeof Gives, Dog>>(some<Instance<typeof Gives, Animal>>());
// @ts-expect-error: min both takes and gives
accept<Instance<typeof Order, Dog>>(some<Instance<typeof Order, Animal>>());
// @ts-expect-error: so neither direction does
accept<Instance<typeof Order, Animal>>(some<Instance<typeof Order, Dog>>());

const Nested = typeclass('Nested', { sink: factory<() => { put: (value: A) => void }>() });
accept<Instance<typeof Nested, Dog>>(some<Instance<typeof Nested, Animal>>());
// @ts-expect-error: inside an object too
accept<Instance<typeof Nested, Animal>>(some<Instance<typeof Nested, Dog>>());

const Pair = typeclass('Pair', { meet: method<(a: A, b: B) => A>() }, { parameters: 2 });
// @ts-expect-error: and for the second parameter
accept<Instance<typeof Pair, [Dog, Animal]>>(some<Instance<typeof Pair, [Dog, Dog]>>());

export function widen<T extends Animal>(instance: Instance<typeof Takes, T>): void {
  // @ts-expect-error: T may be Dog
  accept<Instance<typeof Takes, Animal>>(instance);
}

// A value that `supports` refuses keeps its type, if a guard may be the reason.

const Whole = Takes.instance(where(Number, Number.isInteger), { take: () => 'whole' })
  .instance(
    where(Animal, (animal) => animal.legs > 2),
    { take: () => 'beast' },
  )
  .instance(String, { take: (text) => text })
  .instance(collectionOf(Array), { take: () => 'list' });

const mixed = some<number | string | boolean>();
if (Whole.supports(mixed)) {
  Whole.take(mixed);
  accept<number | string>(mixed);
  // @ts-expect-error: it may be a number
  accept<string>(mixed);
} else typeOf(mixed).is<number | boolean>();

const narrower = some<Dog | 1.5 | number[] | string[]>();
if (Whole.supports(narrower)) {
  Whole.take(narrower);
  // @ts-expect-error: it may be a dog
  accept<number | unknown[]>(narrower);
} else typeOf(narrower).is<Dog | 1.5 | number[]>();

export function generic<T>(value: T): string {
  return Whole.supports(value) ? Whole.take(value) : '';
}

const anything = some<unknown>();
if (Whole.supports(anything)) Whole.take(anything);
Whole.take.each(some<unknown[]>().filter(Whole.supports));
const Integers = Takes.instance(where(Number, Number.isInteger), { take: () => '' });
some<(number | Date)[]>().filter(Integers.supports).push(1);
export const integers = some<unknown[]>().filter(Integers.supports);

const Lists = Takes.instance(collectionOf(Array, Integers), { take: () => '' });
const list = some<number[] | Date>();
if (!Lists.supports(list)) typeOf(list).is<number[] | Date>();

const text = some<string | null>();
if (!Takes.instance(where(Boolean.bind(null)), { take: () => '' }).supports(text)) {
  typeOf(text).is<string | null>();
}

// A type guard is believed, as the compiler believes it.
const isDog = (animal: Animal): animal is Dog => animal instanceof Dog;
const pet = some<Dog | string>();
if (!Takes.instance(where(Animal, isDog), { take: () => '' }).supports(pet)) {
  typeOf(pet).is<string>();
}

// Laws may be tried on values narrower than the instance's.

checkLaws(Semigroup, Semigroup.for(Array), fc.array(fc.nat()));
checkLaws(Monoid, Monoid.for(Array), fc.array(fc.nat()), { same: (x, y) => x.length === y.length });
checkLaws(Monoid, Monoid.for(String), fc.constantFrom('a', 'b'));
checkLaws(Pair, some<Instance<typeof Pair, [unknown[], Animal]>>(), [
  fc.array(fc.nat()),
  fc.constant(new Dog()),
]);
// @ts-expect-error: not arrays
checkLaws(Monoid, Monoid.for(Array), fc.nat());
// @ts-expect-error: wider values
checkLaws(Semigroup, some<Instance<typeof Semigroup, Dog>>(), fc.constant(new Animal()));
// @ts-expect-error: not an instance of it
checkLaws(Monoid, Semigroup.for(Array), fc.array(fc.nat()));
