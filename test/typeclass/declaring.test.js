const assert = require('node:assert/strict');
const {
  collectionOf,
  createInstance,
  factory,
  method,
  methodsOf,
  typeclass,
  instancesOf,
  where,
} = require('haft');

const refused = (action, message) =>
  assert.throws(action, { code: 'ERR_HAFT_DECLARATION', message });
const labels = (of) => instancesOf(of).map(({ label }) => label);

const makeEqual = () =>
  typeclass(
    'Equal',
    { equals: method(), differs: method() },
    {
      defaults: {
        equals:
          ({ differs }) =>
          (x, y) =>
            !differs(x, y),
        differs:
          ({ equals }) =>
          (x, y) =>
            !equals(x, y),
      },
    },
  );
const makeOrder = (Equal) =>
  typeclass(
    'Order',
    { atMost: method(), less: method() },
    {
      extends: [Equal],
      defaults: {
        atMost:
          ({ less, equals }) =>
          (x, y) =>
            less(x, y) || equals(x, y),
      },
    },
  );
const identical = { equals: (x, y) => x === y };
const natural = { less: (x, y) => x < y };

describe('declaring a typeclass', () => {
  for (const name of ['instance', 'withInstances', 'for', 'supports', 'then']) {
    it(`refuses a method named ${name}`, () => {
      refused(
        () => typeclass('T', { [name]: method() }),
        new RegExp(`${name} cannot name a method`),
      );
    });
  }

  for (const name of ['name', 'length', 'each', 'toString', 'constructor', '__proto__', 'call']) {
    it(`allows a method named ${name}`, () => {
      const T = typeclass('T', { [name]: method() });
      refused(() => T.instance(Number, {}), new RegExp(`lacks ${name}`));
      T.instance(Number, { [name]: (n) => n + 1 });
      assert.deepEqual([T[name](1), T[name].each([2]), T.for(Number)[name](3)], [2, [3], 4]);
    });
  }

  it('says what is wrong with its arguments', () => {
    const m = { m: method() };
    const Pair = typeclass('Pair', {}, { parameters: 2 });
    for (const [args, message] of [
      [[m], /the name must be a string/],
      [['T'], /the methods must be an object, got undefined/],
      [['T', { m: method }], /m must be method\(\) or factory\(\), got a function/],
      [['T', m, null], /the options must be an object/],
      [['T', m, { parameters: 3 }], /parameters must be 1 or 2/],
      [['T', m, { default: {} }], /default is not an option/],
      [['T', m, { defaults: { n: () => {} } }], /defaults.n is not one of its own methods/],
      [['T', m, { laws: { law: true } }], /laws.law must be a function/],
      [['T', m, { extends: Pair }], /extends must be an array/],
      [['T', m, { extends: [{}] }], /extends must list typeclasses/],
      [['T', m, { extends: [Pair] }], /Pair has a different number of parameters/],
      [['T', m, { extends: [typeclass('S', m)] }], /m is a method of both S and T/],
    ]) {
      refused(() => typeclass(...args), message);
    }
  });

  it('returns the same object from instance and withInstances, and is not a promise', async () => {
    const T = typeclass('T', { m: method() });
    assert.equal(T.instance(Number, { m: String }), T);
    assert.equal(T.withInstances(), T);
    assert.equal(await Promise.resolve(T), T);
  });

  it('gives its name as text', () => {
    const T = typeclass('T', { toString: method() });
    // oxlint-disable-next-line typescript/restrict-template-expressions -- that is the point
    assert.deepEqual([`${T}`, String(T), [T].join()], Array(3).fill('typeclass T'));
  });
});

describe('adding an instance', () => {
  it('refuses an incomplete one, naming all that is missing', () => {
    const T = typeclass('T', { a: method(), b: method(), c: factory() });
    refused(() => T.instance(Date, { b() {} }), 'T.instance: the instance for Date lacks a, c');
    assert.deepEqual(labels(T), []);
  });

  it('refuses a second one for a key, and keeps the first', () => {
    const guard = () => true;
    const keys = () => [
      Date,
      null,
      undefined,
      Object,
      where(guard),
      where(Date, guard),
      collectionOf(Set),
    ];
    const T = typeclass('T', { m: method() }).instance(keys(), { m: () => 'first' });
    for (const key of keys())
      refused(() => T.instance(key, { m: () => 'second' }), /has an instance already/);
    assert.equal(T.m(new Date()), 'first');
  });

  it('adds none of a list of keys if one is refused', () => {
    const T = typeclass('T', { m: method() }).instance(Date, { m() {} });
    refused(() => T.instance([Number, Date], { m() {} }), /Date has an instance already/);
    refused(() => T.instance([Number, Number], { m() {} }), /Number has an instance already/);
    refused(() => T.instance([Number, 'string'], { m() {} }), /a key is a class/);
    assert.deepEqual(labels(T), ['Date']);
  });

  it('says what is wrong with its arguments', () => {
    const T = typeclass('T', { m: method() });
    const Pair = typeclass('Pair', { m: method() }, { parameters: 2 });
    const m = { m() {} };
    class Cursor {
      next() {}
      [Symbol.iterator]() {
        return this;
      }
    }
    for (const [action, message] of [
      [() => T.instance(() => true, m), /a guard is written where\(guard\)/],
      [() => T.instance([], m), /the list of keys is empty/],
      [() => T.instance({ kind: 'where' }, m), /a key is a class/],
      [() => T.instance(Date), /expected an object of methods, got undefined/],
      [() => T.instance(Date, { m: 1 }), /m must be a function/],
      [() => T.instance(Date, { ...m, n() {} }), /n is not a method of T; those are m/],
      [() => T.instance(Date, m, Pair), /only its superclasses/],
      [() => Pair.instance(Date, m), /expected a pair of keys/],
      [() => Pair.instance([Date, collectionOf(Array)], m), /typeclass of one parameter/],
      [() => where(), /expected a guard function/],
      [() => where(Array), /a guard comes after the class/],
      [() => where(class {}), /a guard comes after the class/],
      [() => where(null, () => true), /expected a class to refine/],
      [() => collectionOf(Date), /expected an iterable class/],
      [() => collectionOf(String), /use the key String/],
      [() => collectionOf(Cursor), /Cursor is an iterator/],
      [() => collectionOf(Array, {}), /expected a typeclass/],
    ]) {
      refused(action, message);
    }
  });

  it('copies the methods, so that later changes to the object do nothing', () => {
    const methods = { m: () => 1 };
    const T = typeclass('T', { m: method() }).instance(Number, methods);
    methods.m = () => 2;
    assert.equal(T.m(0), 1);
  });

  it("calls a method of the key's class on the value", () => {
    /* oxlint-disable typescript/unbound-method -- the instance binds them */
    const T = typeclass('T', { m: method() })
      .instance(String, { m: String.prototype.padEnd })
      .instance(Uint8Array, { m: Uint8Array.prototype.at });
    assert.deepEqual([T.m('a', 3, '.'), T.m(Uint8Array.of(5, 6), 1)], ['a..', 6]);
  });

  it('gives the typeclass to a function of methods, for recursion', () => {
    const Depth = typeclass('Depth', { depth: method() })
      .instance(Number, { depth: () => 0 })
      .instance(Object, ({ depth }) => ({
        depth: (tree) => 1 + Math.max(...depth.each(Object.values(tree))),
      }));
    assert.equal(Depth.depth({ a: 1, b: { c: 2 } }), 2);
  });
});

describe('default methods', () => {
  it('fill what an instance leaves out, in either direction', () => {
    const Equal = makeEqual()
      .instance(Number, identical)
      .instance(String, { differs: (x, y) => x.length !== y.length });
    assert.deepEqual([Equal.differs(1, 2), Equal.differs(1, 1)], [true, false]);
    assert.deepEqual([Equal.equals('a', 'b'), Equal.equals('a', '')], [true, false]);
  });

  it('give way to a method that is given', () => {
    assert.equal(
      makeEqual()
        .instance(Number, { ...identical, differs: () => 'own' })
        .differs(1, 1),
      'own',
    );
  });

  it('refuse an instance in which they would only call each other', () => {
    refused(() => makeEqual().instance(Number, {}), /lacks one of equals, differs/);
  });

  it('must make a function', () => {
    const T = typeclass('T', { m: method() }, { defaults: { m: () => 1 } });
    refused(() => T.instance(Number, {}), /defaults.m must return a function/);
  });
});

describe('superclasses', () => {
  it('need an instance first', () => {
    const Equal = makeEqual();
    const Order = makeOrder(Equal);
    refused(() => Order.instance(Number, natural), /superclass Equal has no instance for Number/);
    Equal.instance(Number, identical);
    assert.equal(Order.instance(Number, natural, Equal).atMost(1, 1), true);
  });

  it('lend their methods, through any depth and a diamond', () => {
    const Equal = makeEqual().instance(Number, identical);
    const Order = makeOrder(Equal).instance(Number, natural);
    const Hash = typeclass('Hash', { hash: method() }, { extends: [Equal] }).instance(Number, {
      hash: (n) => n,
    });
    const Key = typeclass('Key', {}, { extends: [Order, Hash] }).instance(Number, {});
    assert.equal(Key.equals, Equal.equals);
    assert.deepEqual(Object.keys(Key.for(Number)), ['equals', 'differs', 'atMost', 'less', 'hash']);
    assert.equal(Key.for(Number).differs(1, 2), true);
  });

  it('are satisfied by an instance that covers the whole key, and by no other', () => {
    class Base {}
    class Derived extends Base {}
    const [small, other] = [() => true, () => true];
    const Unrelated = typeclass('Unrelated', {});
    for (const [ofEqual, ofOrder, covered] of [
      [Base, Derived, true],
      [Derived, Base, false],
      [Object, Derived, true],
      [Object, null, false],
      [Base, where(Derived, small), true],
      [where(Base, small), Base, false],
      [where(Base, small), where(Derived, small), true],
      [where(small), where(small), true],
      [where(small), where(other), false],
      [Array, collectionOf(Array), true],
      [collectionOf(Array), collectionOf(Array), true],
      [collectionOf(Array), collectionOf(Array, Unrelated), false],
      [collectionOf(Array), Array, false],
    ]) {
      const add = () =>
        makeOrder(makeEqual().instance(ofEqual, identical)).instance(ofOrder, natural);
      if (covered) add();
      else refused(add, /superclass Equal has no instance/);
    }
  });

  it('are followed by defaults and by .for when they gain a nearer instance', () => {
    const Equal = makeEqual().instance(Object, identical);
    const Order = makeOrder(Equal).instance(Date, natural);
    const ask = () =>
      [Order.atMost, Order.for(Date).equals].map((f) => f(new Date(0), new Date(0)));
    assert.deepEqual(ask(), [false, false]);
    Equal.instance(Date, { equals: (x, y) => +x === +y });
    assert.deepEqual(ask(), [true, true]);
  });

  it("refuse their methods in a subclass's instance", () => {
    const Order = makeOrder(makeEqual().instance(Number, identical));
    refused(
      () => Order.instance(Number, { ...natural, ...identical }),
      /belongs in an instance of Equal/,
    );
  });

  it('work with two parameters', () => {
    const Add = typeclass('Add', { add: method() }, { parameters: 2 }).instance([Number, Object], {
      add: (a, b) => a + b,
    });
    const Twice = typeclass(
      'Twice',
      { twice: method() },
      {
        parameters: 2,
        extends: [Add],
        defaults: {
          twice:
            ({ add }) =>
            (a, b) =>
              add(a, b) + b,
        },
      },
    );
    assert.equal(Twice.instance([Number, String], {}).twice(1, 'a'), '1aa');
    refused(
      () => Twice.instance([String, Number], {}),
      /Add has no instance for \[String, Number\]/,
    );
  });
});

describe('one statement for a chain of superclasses', () => {
  const byTime = { equals: (x, y) => +x === +y, less: (x, y) => x < y };

  it('registers each of them, with its defaults', () => {
    const Equal = makeEqual();
    const Order = makeOrder(Equal);
    const Marked = typeclass('Marked', {}, { extends: [Order] });
    const Top = typeclass('Top', { top: factory() }, { extends: [Marked, Equal] });
    Top.instance([Date, Number], { ...byTime, top: () => Infinity });
    assert.deepEqual([Equal, Order, Marked, Top].map(labels), Array(4).fill(['Date', 'Number']));
    assert.deepEqual([Equal.differs(1, 2), Order.atMost(new Date(1), new Date(1))], [true, true]);
  });

  it('registers none of them if one is refused', () => {
    const Equal = makeEqual();
    const Order = makeOrder(Equal);
    refused(() => Order.instance(Date, identical), /the instance for Date lacks less/);
    refused(() => Order.instance([Date, Date], byTime), /Date has an instance already/);
    Equal.instance(Number, identical);
    refused(() => Order.instance([Date, Number], byTime), /Number has one already; leave it out/);
    assert.deepEqual([Equal, Order].map(labels), [['Number'], []]);
  });

  it('says which methods of a superclass it lacks', () => {
    const Two = typeclass('Two', { a: method(), b: method() });
    const Sub = typeclass('Sub', {}, { extends: [Two] });
    refused(() => Sub.instance(Date, {}), /no instance for Date; add one first, or give here a, b/);
    refused(() => Sub.instance(Date, { a() {} }), /the instance for Date lacks b$/);
  });

  it('gives a superclass a nearer instance if its methods are written out, but not from a value', () => {
    const Equal = makeEqual().instance(Object, identical);
    const Order = makeOrder(Equal).instance(Date, byTime);
    Order.instance(Number, createInstance(Order, Number, byTime));
    assert.deepEqual(labels(Equal), ['Object', 'Date']);
    assert.equal(Equal.equals(new Date(0), new Date(0)), true);
  });

  it('takes from a value what a superclass lacks', () => {
    const Equal = makeEqual();
    const Order = makeOrder(Equal);
    Order.instance(Date, createInstance(Order, Date, byTime));
    assert.equal(Equal.equals(new Date(0), new Date(0)), true);
  });

  it("holds a collection's elements to the subclass, whose methods may be in use", () => {
    const Equal = makeEqual().instance(String, identical);
    const Order = makeOrder(Equal).instance(Number, byTime);
    Order.instance(collectionOf(Array), ({ less, atMost }) => ({
      equals: ([x], [y]) => atMost(x, y) && atMost(y, x),
      less: ([x], [y]) => less(x, y),
    }));
    assert.deepEqual([Equal.equals([1], [1]), Equal.supports(['a'])], [true, false]);
    assert.equal(Equal.for(instancesOf(Equal).at(-1).key).differs([1], [2]), true);
  });

  it('accepts a sibling as the witness of a superclass', () => {
    const Equal = makeEqual();
    const Order = makeOrder(Equal).instance(Date, byTime);
    const Hash = typeclass('Hash', { hash: method() }, { extends: [Equal] });
    assert.equal(Hash.instance(Date, { hash: Number }, Order).hash(new Date(5)), 5);
  });

  it("uses a subclass's default for a superclass's method, unless that has an instance", () => {
    const Same = typeclass('Same', { same: method() }).instance(String, { same: Object.is });
    const defaults = {
      same:
        ({ key }) =>
        (x, y) =>
          key(x) === key(y),
    };
    const Keyed = typeclass('Keyed', { key: method() }, { extends: [Same], defaults });
    const key = (value) => String(value).length;
    Keyed.instance([Number, String], { key });
    assert.deepEqual(
      [Same.same(1, 2), Same.same(1, 10), Same.same('a', 'b')],
      [true, false, false],
    );
    assert.equal(createInstance(Keyed, String, { key }).same('a', 'b'), true);
    assert.deepEqual(
      [methodsOf(Keyed)[0].hasDefault, methodsOf(Same)[0].hasDefault],
      [true, false],
    );
  });
});

describe('a base', () => {
  class Animal {}
  class Dog extends Animal {}
  const always = () => true;

  it('admits the class, its subclasses and their refinements', () => {
    const Pet = typeclass('Pet', {}, { base: Animal });
    assert.equal(labels(Pet.instance([Dog, Animal, where(Dog, always)], {})).length, 3);
  });

  it('refuses any other key, in a subclass and in a value too', () => {
    const Pet = typeclass('Pet', {}, { base: Dog });
    const Sub = typeclass('Sub', {}, { extends: [Pet] });
    for (const key of [Animal, Object, Date, null, collectionOf(Array)]) {
      const message = /Pet is only for subtypes of Dog, and .+ is not one/;
      refused(() => Pet.instance([Dog, key], {}), message);
      refused(() => Sub.instance(key, {}), message);
      refused(() => createInstance(Sub, key, {}), message);
    }
    refused(() => Pet.instance(where(always), {}), /write where\(Dog, guard\)/);
    assert.deepEqual(labels(Pet), []);
  });

  it('is a pair for two parameters', () => {
    const Feed = typeclass('Feed', {}, { parameters: 2, base: [Animal, Object] });
    Feed.instance([Dog, Number], {});
    refused(() => Feed.instance([Number, Dog], {}), /subtypes of Animal, and Number/);
    refused(() => typeclass('T', {}, { parameters: 2, base: Dog }), /must be a pair of classes/);
    refused(() => typeclass('T', {}, { base: where(always) }), /base must be a class/);
  });
});

describe('instances as values', () => {
  const lower = (text) => text.toLowerCase();

  it('can be several for one type, with defaults, and leave the table alone', () => {
    const Equal = makeEqual().instance(String, identical);
    const caseBlind = createInstance(Equal, String, { equals: (x, y) => lower(x) === lower(y) });
    assert.deepEqual([caseBlind.differs('a', 'A'), Equal.differs('a', 'A')], [false, true]);
    assert.ok(Object.isFrozen(caseBlind));
  });

  it("take a superclass's methods as given, or else from its table", () => {
    const Order = makeOrder(makeEqual().instance(String, identical));
    const never = { less: () => false };
    assert.equal(createInstance(Order, String, never).atMost('a', 'A'), false);
    const caseBlind = createInstance(Order, String, {
      ...never,
      differs: (x, y) => lower(x) !== lower(y),
    });
    assert.equal(caseBlind.atMost('a', 'A'), true);
    refused(() => createInstance(Order, Date, never), /Equal has no instance for Date/);
    refused(() => createInstance(Order, String, {}), /lacks less/);
    assert.throws(() => createInstance({}, String, {}), { code: 'ERR_HAFT_TYPE' });
  });

  it('can be registered for another key', () => {
    const Order = makeOrder(makeEqual().instance([Number, String], identical)).instance(
      Number,
      natural,
    );
    assert.equal(Order.instance(String, Order.for(Number)).less('a', 'b'), true);
  });
});
