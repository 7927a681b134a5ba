// Instances that are not written out: from other instances, for a whole chain, and on a base.

import { createInstance, factory, method, typeclass, where } from 'haft';
import type { A, B, Instance } from 'haft';
import { Equal, Hash, Monoid, Order, Show, contramap, fromFields } from 'haft/standard';
import { some, typeOf } from './expect.js';

export class Person {
  name = '';
  age = 0;
}
const age = (person: Person): number => person.age;
const ada = new Person();

export const Pretty = typeclass(
  'Pretty',
  { pretty: method<(value: A, indent: number) => string>() },
  {
    fromFields: (fields) => ({
      pretty: (record, indent) =>
        fields.map(({ instance, read }) => instance.pretty(read(record), indent + 2)).join('\n'),
    }),
  },
).instance([Number, String], { pretty: (value, indent) => ' '.repeat(indent) + value });

export const byAge = contramap(Pretty.for(Number), age);
typeOf(byAge.pretty).is<(value: Person, indent: number) => string>();
Pretty.instance(Person, byAge).pretty(ada, 0);
// @ts-expect-error: the projection gives a number
contramap(createInstance(Pretty, String, { pretty: String }), age);
// @ts-expect-error: a factory has nothing to project
contramap(Monoid.for(String), (person: Person) => person.name);
typeOf(contramap<Person, number>(Order.for(Number), (p) => p.age).min(ada, ada)).is<Person>();
export const anyAge = contramap(Order.for(Number), (aged: { age: number }) => aged.age);
export const peopleByAge: Instance<typeof Order, Person> = anyAge;
export function by<T, U>(order: Instance<typeof Order, U>, f: (value: T) => U): T[] {
  return some<T[]>().sort(contramap(order, f).compare);
}
export function prettyBy<T, U>(inner: Instance<typeof Pretty, U>, f: (value: T) => U) {
  const outer: Instance<typeof Pretty, T> = contramap(inner, f);
  return outer;
}

const Titled = typeclass('Titled', { title: method<(value: A) => string>() }, { extends: [Order] });
const titled = contramap(createInstance(Titled, Number, { title: String }), age);
typeOf(titled.title).is<(value: Person) => string>();
typeOf(titled.max(ada, ada)).is<Person>();

const Near = typeclass(
  'Near',
  { near: method<(x: A, y: A, by: number) => boolean>(), either: method<(x: A, y: A) => A>() },
  { defaults: { either: () => (x) => x } },
).instance(Number, { near: (x, y, by) => Math.abs(x - y) <= by });
export const nearInAge = contramap(Near.for(Number), age, { near: 2 });
typeOf(nearInAge.near).is<(x: Person, y: Person, by: number) => boolean>();
typeOf(Near.instance(Person, nearInAge).either(ada, ada)).is<Person>();
// @ts-expect-error: without the count, the second argument stays a number
Near.instance(Person, contramap(Near.for(Number), age));
// @ts-expect-error: no such method
contramap(Near.for(Number), age, { near: 2, far: 2 });

export const prettyPerson = fromFields(Pretty, { name: String, age: Number });
Pretty.instance(Person, prettyPerson);
fromFields(Pretty, { owner: prettyPerson, heir: byAge }).pretty({ owner: ada, heir: ada }, 0);
// @ts-expect-error: a field is missing
fromFields(Pretty, { owner: prettyPerson }).pretty({ owner: { name: '' } }, 0);
// @ts-expect-error: no instance for the field
fromFields(Pretty, { born: Date });
// @ts-expect-error: not an instance of it
fromFields(Pretty, { name: Show.for(String) });
// @ts-expect-error: it has no option fromFields
fromFields(Near, { age: Number });
// @ts-expect-error: only its superclasses have
fromFields(Titled, {});
fromFields(typeclass('Key', {}, { extends: [Order, Hash] }).instance(Number, {}), { age: Number });

// @ts-expect-error: the option must make every method that has no default
typeclass('Bad', { size: method<(value: A) => number>() }, { fromFields: () => ({}) });
const Reported = typeclass(
  'Reported',
  { report: method<(error: A) => string>() },
  { base: Error, fromFields: () => ({ report: String }) },
).instance(Error, { report: String });
// @ts-expect-error: a record is no Error
fromFields(Reported, { cause: Error });
const Sized = typeclass(
  'Sized',
  { size: method<(value: A) => number>(), isEmpty: method<(value: A) => boolean>() },
  {
    fromFields: (fields) => ({ size: (record) => fields.map(({ read }) => read(record)).length }),
    defaults: {
      isEmpty:
        ({ size }) =>
        (value) =>
          size(value) === 0,
    },
  },
);
fromFields(Sized, {}).isEmpty({});
// @ts-expect-error: only isEmpty has a default
Sized.instance(Date, {});

const Zero = typeclass(
  'Zero',
  { zero: factory<() => A>() },
  { fromFields: (_, build) => ({ zero: () => build(({ instance }) => instance.zero()) }) },
).instance(Number, { zero: () => 0 });
typeOf(fromFields(Zero, { x: Number }).zero().x).is<number>();

// @ts-expect-error: it makes a record, which is no person
Zero.instance(Person, fromFields(Zero, { age: Number }));

export function register<I extends Instance<typeof Pretty, Date>>(
  instance: I,
  other: { pretty: () => string } | (() => { pretty: () => string }),
): void {
  Pretty.instance(Date, instance)
    .instance(URL, other)
    .instance(RegExp, () => other as { pretty: () => string });
}
typeclass('Length', { length: method<(value: A) => number>() })
  .instance(String, { length: (text) => text.length })
  .instance(Number, { length: () => 0 });

// One statement for a chain

const compare = (x: Person, y: Person): number => x.age - y.age;
const People = Titled.instance(Person, {
  equals: (x, y) => x.age === y.age,
  compare,
  title: (person) => person.name,
});
typeOf(People.notEquals(ada, ada)).is<boolean>();
// @ts-expect-error: Equal is left out
Titled.instance(Person, { compare, title: String });
Titled.instance(Number, { title: String });
Order.instance(Person, fromFields(Order, { age: Number })).lessThan(ada, ada);
Hash.instance(Person, { hash: age }, People);
// @ts-expect-error: nothing shows that Person has Equal
Hash.instance(Person, { hash: age });
class Pupil extends Person {
  form = 1;
}
People.instance(Pupil, { title: (pupil) => `${pupil.form}` });

const Keyed = typeclass(
  'Keyed',
  { key: method<(value: A) => string>() },
  {
    extends: [Equal],
    defaults: {
      equals:
        ({ key }) =>
        (x, y) =>
          key(x) === key(y),
    },
  },
);
Keyed.instance(Person, { key: (person) => person.name }).equals(ada, ada);
// @ts-expect-error: a default for nothing
typeclass('Bad', {}, { extends: [Equal], defaults: { differs: () => () => true } });
// @ts-expect-error: no such option
typeclass('Bad', {}, { extends: [Equal], law: {} });

// A base

export const Greet = typeclass(
  'Greet',
  { greet: method<(value: A) => string>(), older: method<(x: A, y: A) => A>() },
  {
    base: Person,
    defaults: {
      greet: () => (person) => person.name,
      older: () => (x, y) => (x.age < y.age ? y : x),
    },
    laws: {
      named:
        ({ greet }) =>
        (person) =>
          greet(person).includes(person.name),
    },
  },
);
typeOf(Greet.instance(Pupil, {}).older(new Pupil(), new Pupil())).is<Pupil>();
Greet.instance([Person, where(Pupil, (pupil) => pupil.form > 1)], {});
// @ts-expect-error: not a person
Greet.instance(Date, {});
// @ts-expect-error: nor is one of these
Greet.instance([Pupil, null], {});
// @ts-expect-error: nor for a value
createInstance(Greet, Object, {});

const Wave = typeclass(
  'Wave',
  { wave: method<(value: A) => number>() },
  { extends: [Greet], defaults: { wave: () => (person) => person.age } },
);
Wave.instance(Pupil, {});
// @ts-expect-error: the base is inherited
Wave.instance(Date, {});

const Meet = typeclass(
  'Meet',
  { meet: method<(a: A, b: B) => string>() },
  { parameters: 2, base: [Person, Date], defaults: { meet: () => (a, b) => a.name + b.getDay() } },
);
Meet.instance([Pupil, Date], {});
// @ts-expect-error: the second is no date
Meet.instance([Pupil, Number], {});
