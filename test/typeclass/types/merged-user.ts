// A third module sees what was merged in, through the original objects.

import * as fc from 'fast-check';
import { collectionOf, createInstance } from 'haft';
import { assertLaws, checkLaws } from 'haft/laws';
import { Equal, Hash, Monoid, Order, Semigroup, Show, contramap, fromFields } from 'haft/standard';
import { some, typeOf } from './expect.js';
import { Vector } from './merged-adder.js';
import { Random, Scale } from './merged-owner.js';

const vector = Random.for(Vector).random();
typeOf(vector).is<Vector>();
typeOf(Random.jitter(vector)).is<Vector>();
typeOf(Scale.scale(vector, 2)).is<Vector>();
// @ts-expect-error: nobody added strings
Random.jitter('a');
// @ts-expect-error: nor this pair
Scale.scale(vector, vector);

Show.show([[vector], 1, null]);
typeOf(Order.max(vector, vector)).is<Vector>();
typeOf(vector.min(vector).equals(vector)).is<boolean>();
[vector].sort(Order.compare);
Equal.equals(some<Date | null>(), null);
// @ts-expect-error: HashInstances was not merged into
Hash.hash(vector);
// @ts-expect-error: URL has no Equal
Order.instance(URL, { compare: () => 0 });
// @ts-expect-error: numbers have no standard Semigroup
Semigroup.combine(1, 2);
typeOf(Monoid.for(String).combineAll(['a'])).is<string>();

const byAge = contramap(Order.for(Number), (person: { age: number }) => person.age);
typeOf(byAge.compare).is<(x: { age: number }, y: { age: number }) => number>();
typeOf(contramap(Show.for(String), (url: URL) => url.href).show).is<(value: URL) => string>();
// @ts-expect-error: the projection gives a string
contramap(Order.for(Number), (url: URL) => url.href);

const caseBlind = createInstance(Equal, String, {
  equals: (x, y) => x.toLowerCase() === y.toLowerCase(),
});
const samePerson = fromFields(Equal, { name: caseBlind, age: Number, tags: collectionOf(Array) });
const person = { name: 'a', age: 1, tags: ['b'] };
samePerson.equals(person, person);
// @ts-expect-error: a field of another type
samePerson.equals(person, { ...person, age: '1' });
// @ts-expect-error: URL has no Equal
fromFields(Equal, { home: URL });
// @ts-expect-error: an Equal is not a Hash
fromFields(Hash, { name: caseBlind });
// @ts-expect-error: the class lacks that field
Equal.instance(URL, fromFields(Equal, { age: Number }));

typeOf(checkLaws(Monoid, Monoid.for(String), fc.string())[0].counterexample).is<unknown[]>();
assertLaws(Equal, Equal.for(collectionOf(Array)), fc.array(fc.integer()));
assertLaws(Scale, Scale.for([Vector, Number]), [fc.constant(vector), fc.integer()]);
// @ts-expect-error: values of another type
checkLaws(Monoid, Monoid.for(String), fc.integer());
