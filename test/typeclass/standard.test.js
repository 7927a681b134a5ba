const assert = require('node:assert/strict');
const { runInNewContext } = require('node:vm');
const fc = require('fast-check');
const { collectionOf, createInstance, instancesOf } = require('haft');
const { assertLaws } = require('haft/laws');
const {
  contramap,
  Equal,
  fromFields,
  Hash,
  Monoid,
  Order,
  Semigroup,
  Show,
} = require('haft/standard');

const options = { seed: 1, runs: 200 };

// Small ranges beside the full ones, so that values often tie.
const scalars = new Map([
  [Boolean, fc.boolean()],
  [Number, fc.oneof(fc.double(), fc.constantFrom(0, -0, NaN, 1, Infinity))],
  [BigInt, fc.oneof(fc.bigInt(), fc.bigInt(0n, 1n))],
  [String, fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom('', '0', '1'))],
  [
    Date,
    fc.oneof(
      fc.date(),
      fc.constantFrom(0, NaN).map((time) => new Date(time)),
    ),
  ],
  [null, fc.constant(null)],
  [undefined, fc.constant(undefined)],
]);
const scalar = fc.oneof(...scalars.values());
const short = (element) => fc.array(element, { maxLength: 2 });
const anything = fc.oneof(scalar, short(fc.oneof(scalar, short(scalar))));

describe('haft/standard', () => {
  for (const [name, typeclass] of Object.entries({ Hash, Order })) {
    it(`has lawful instances of ${name} and Equal`, () => {
      for (const [key, values] of scalars)
        assertLaws(typeclass, typeclass.for(key), values, options);
      assertLaws(typeclass, typeclass.for(collectionOf(Array)), short(anything), options);
    });

    it(`keeps the laws of ${name} and Equal between values of different types`, () => {
      assertLaws(typeclass, typeclass, anything, { ...options, runs: 1000 });
    });
  }

  it('has lawful instances of Monoid and Semigroup', () => {
    const values = new Map([
      [String, fc.string()],
      [BigInt, fc.bigInt()],
      [Array, short(anything)],
    ]);
    assert.deepEqual(
      instancesOf(Semigroup).map(({ key }) => key),
      [...values.keys()],
    );
    for (const [key, arbitrary] of values) assertLaws(Monoid, Monoid.for(key), arbitrary, options);
    assert.deepEqual(Monoid.for(Array).combineAll([[1], [], [[2]]]), [1, [2]]);
    assert.deepEqual(
      [Monoid.combine('a', 'b'), Monoid.for(BigInt).combineAll([2n, 3n])],
      ['ab', 5n],
    );
  });

  it('shows values', () => {
    const values = [
      -0,
      1n,
      'a"',
      true,
      null,
      undefined,
      Symbol('s'),
      new Date(0),
      new Date(NaN),
      [[]],
    ];
    assert.equal(
      Show.show(values),
      '[-0, 1n, "a\\"", true, null, undefined, Symbol(s), 1970-01-01T00:00:00.000Z, Invalid Date, [[]]]',
    );
    assert.throws(() => Show.show([{}]), { code: 'ERR_HAFT_NO_INSTANCE' });
  });

  it('compares by value, and coerces nothing', () => {
    assert.equal(
      Equal.equals([NaN, 0, new Date(1)], runInNewContext('[NaN, -0, new Date(1)]')),
      true,
    );
    for (const [x, y] of [
      [1, '1'],
      [1, 1n],
      [null, undefined],
      [new Date(0), 0],
      [['a'], 'a'],
      [[1], [1, 2]],
      [Array(1), [1]],
    ]) {
      assert.equal(Equal.notEquals(x, y), true);
    }
  });

  it('orders values', () => {
    assert.deepEqual([NaN, 10, 9, -Infinity].sort(Order.compare), [-Infinity, 9, 10, NaN]);
    assert.deepEqual([[2], [1, 2], [1], []].sort(Order.compare), [[], [1], [1, 2], [2]]);
    assert.deepEqual(
      [Order.min('b', 'a'), Order.max(1n, 2n), Order.lessThan(false, true)],
      ['a', 2n, true],
    );
    assert.throws(() => Order.compare(1, {}), { code: 'ERR_HAFT_NO_INSTANCE' });
  });

  it('spreads hashes over the low bits', () => {
    for (const make of [(i) => i, (i) => i / 8, (i) => `key${i}`, (i) => [i % 32, i >> 5]]) {
      const buckets = new Set(Array.from({ length: 1024 }, (_, i) => Hash.hash(make(i)) % 1024));
      assert.ok(buckets.size > 580, `${buckets.size} buckets; chance gives about 647`);
    }
  });
});

describe('derived instances', () => {
  class Person {
    constructor(name, age) {
      Object.assign(this, { name, age });
    }
  }
  const [ada, bo, cy] = [new Person('Ada', 36), new Person('Bo', 9), new Person('Cy', 36)];
  const people = fc
    .tuple(fc.constantFrom('a', 'A', 'b'), fc.nat(2))
    .map((args) => new Person(...args));
  const age = (person) => person.age;

  it('order people by age with contramap', () => {
    const byAge = contramap(Order.for(Number), age);
    assert.deepEqual([ada, bo, cy].sort(byAge.compare), [bo, ada, cy]);
    assert.deepEqual([byAge.min(ada, bo), byAge.equals(ada, cy)], [bo, true]);
    assertLaws(Order, byAge, people, options);
  });

  it('keep their typeclass under contramap', () => {
    assert.deepEqual([ada, bo].map(contramap(Show.for(Number), age).show), ['36', '9']);
    assert.equal(contramap(Equal.for(Number), age).notEquals(ada, bo), true);
    assertLaws(Hash, contramap(Hash.for(Number), age), people, options);
  });

  it('come from the fields of a record', () => {
    const fields = { age: Number, name: String };
    for (const typeclass of [Equal, Hash, Order])
      assertLaws(typeclass, fromFields(typeclass, fields), people, options);
    assert.deepEqual([cy, ada, bo].sort(fromFields(Order, fields).compare), [bo, ada, cy]);
    assert.equal(fromFields(Equal, fields).equals(ada, cy), false);
    assert.notEqual(fromFields(Hash, fields).hash(ada), fromFields(Hash, fields).hash(cy));
    assert.deepEqual([ada, { name: 'Bo', age: 9 }].map(fromFields(Show, fields).show), [
      'Person { age: 36, name: "Ada" }',
      '{ age: 9, name: "Bo" }',
    ]);
  });

  it('take an instance in place of a key', () => {
    const caseBlind = contramap(Hash.for(String), (text) => text.toLowerCase());
    const instance = fromFields(Hash, { name: caseBlind });
    assert.equal(instance.equals(ada, new Person('ADA', 0)), true);
    assertLaws(Hash, instance, people, options);
  });

  it('can be registered, and then serve in arrays', () => {
    class Tag {
      text = 'a';
    }
    for (const typeclass of [Show, Equal, Hash, Order])
      typeclass.instance(Tag, fromFields(typeclass, { text: String }));
    assert.equal(Show.show([new Tag()]), '[Tag { text: "a" }]');
    assert.deepEqual(
      [[new Tag()], [null]].map((other) => Equal.equals([new Tag()], other)),
      [true, false],
    );
    assert.ok(Order.compare([new Tag()], [null]) > 0);
  });

  it('tell a record from null and undefined, on either side', () => {
    class Score {
      constructor(points) {
        this.points = points;
      }
    }
    for (const typeclass of [Equal, Order])
      typeclass.instance(Score, fromFields(typeclass, { points: Number }));
    const [low, high] = [new Score(1), new Score(2)];
    assert.deepEqual([Equal.equals(low, null), Equal.equals(undefined, low)], [false, false]);
    assert.deepEqual([null, high, null, low].sort(Order.compare), [null, null, low, high]);
    assertLaws(Order, Order, fc.constantFrom(low, high, null, undefined), options);
  });

  it('refuse what cannot be derived', () => {
    const equal = createInstance(Equal, String, { equals: Object.is });
    for (const [action, message] of [
      [() => contramap(Monoid.for(String), age), /expected an instance of Order/],
      [() => contramap(equal, 'age'), /expected a function/],
      [() => fromFields(Monoid, {}), /expected Show, Equal, Hash or Order/],
      [
        () => fromFields(Hash, { name: equal }),
        /field name: expected a key, or an instance with equals and hash/,
      ],
      [() => fromFields(Equal, { home: URL }), /no instance for URL/],
    ]) {
      assert.throws(action, { message });
    }
  });
});
