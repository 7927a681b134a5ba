const assert = require('node:assert/strict');
const { createInstance, factory, instancesOf, method, typeclass } = require('haft');
const { contramap, fromFields, Hash, Order, Show } = require('haft/standard');

class Person {
  constructor(name, age) {
    Object.assign(this, { name, age });
  }
}
const [ada, bo] = [new Person('Ada', 36), new Person('Bo', 9)];
const age = (person) => person.age;

const makePretty = () =>
  typeclass(
    'Pretty',
    { pretty: method(), flat: method() },
    {
      defaults: {
        flat:
          ({ pretty }) =>
          (value) =>
            pretty(value, '').replace(/\s+/g, ' ').trim(),
      },
      fromFields: (fields) => ({
        pretty: (record, indent) =>
          fields
            .map(
              ({ name, instance, read }) =>
                `\n${indent}${name}:${instance.pretty(read(record), `${indent}  `)}`,
            )
            .join(''),
      }),
    },
  ).instance([Number, String], { pretty: (value, indent) => ` ${value}@${indent.length}` });

describe("contramap for a user's typeclass", () => {
  it('projects the first argument and passes the rest', () => {
    const Pretty = makePretty();
    Pretty.instance(Person, contramap(Pretty.for(Number), age));
    assert.deepEqual([Pretty.pretty(ada, '  '), Pretty.flat(bo)], [' 36@2', '9@0']);
  });

  it('projects as many as are counted, and leaves the other methods to their defaults', () => {
    const Near = typeclass(
      'Near',
      { near: method(), unlessNear: method() },
      {
        defaults: {
          unlessNear:
            ({ near }) =>
            (x, y) =>
              near(x, y, 1) ? x : y,
        },
      },
    ).instance(Number, { near: (x, y, by) => Math.abs(x - y) <= by });
    Near.instance(Person, contramap(Near.for(Number), age, { near: 2 }));
    assert.deepEqual([Near.near(ada, bo, 26), Near.near(ada, bo, 27)], [false, true]);
    assert.equal(Near.unlessNear(ada, bo), bo);
  });

  it('refuses a further argument that may be a second value, until it is counted', () => {
    const Same = typeclass('Same', { same: method() })
      .instance([Number, String], { same: (x, y) => x === y })
      .instance(Date, { same: (...dates) => +dates[0] === +dates[1] })
      .instance(Set, { same: Set.prototype.has });
    class Child extends Person {}
    const lower = (text) => text.toLowerCase();
    const byAge = contramap(Same.for(Number), age);
    for (const [{ same }, x, y] of [
      [byAge, ada, ada],
      [byAge, new Child('Cy', 9), bo],
      [byAge, { age: 9 }, { name: 'Cy', age: 9 }],
      [byAge, bo, { age: 9 }],
      [contramap(Same.for(String), lower), 'a', 'A'],
      [contramap(Same.for(Date), (person) => new Date(person.age)), ada, ada],
      [contramap(Same.for(Set), (person) => new Set([person])), ada, bo],
      [contramap(byAge, ([person]) => person), [ada], [ada]],
    ]) {
      assert.throws(() => same(x, y), {
        code: 'ERR_HAFT_TYPE',
        message: /method same: argument 2 is like the first.*\{ same: 2 \}.*\{ same: 1 \}/,
      });
    }
    const counted = (same) => contramap(Same.for(String), lower, { same }).same('A', 'A');
    assert.deepEqual([counted(2), counted(1)], [true, false]);
  });

  it('passes on what is unlike the first argument, and ignores what the method does not read', () => {
    const Label = typeclass('Label', { label: method(), bare: method() }).instance(Number, {
      label: (n, { unit }) => n + unit,
      bare: String,
    });
    const { label } = contramap(Label.for(Number), age);
    assert.deepEqual([label({ age: 9 }, { unit: 'y' }), label(bo, { unit: 'y' })], ['9y', '9y']);
    const twice = contramap(contramap(Label.for(Number), Math.abs), Math.round);
    assert.deepEqual([-1.2, 2].map(twice.bare), ['1', '2']);
  });

  it('leaves out the factory of a subclass of a standard one', () => {
    const Least = typeclass('Least', { least: factory() }, { extends: [Order] });
    const byAge = contramap(createInstance(Least, Number, { least: () => 0 }), age);
    assert.deepEqual([byAge.least, byAge.min(ada, bo)], [undefined, bo]);
  });

  it('keeps every method of a subclass of the standard ones', () => {
    const Key = typeclass('Key', { key: method() }, { extends: [Order, Hash] });
    const byAge = contramap(createInstance(Key, Number, { key: String }), age);
    assert.deepEqual(
      [byAge.key(ada), byAge.hash(ada), byAge.min(ada, bo), byAge.notEquals(ada, ada)],
      ['36', Hash.hash(36), bo, false],
    );
  });

  it('takes an instance whose methods are inherited', () => {
    class Marked {
      mark = '#';
      show(n) {
        return this.mark + n;
      }
    }
    assert.equal(contramap(new Marked(), age).show(ada), '#36');
  });

  it('refuses what it cannot project', () => {
    const pretty = makePretty().for(Number);
    const Zero = typeclass('Zero', { zero: factory() }).instance(Number, { zero: () => 0 });
    for (const [args, message] of [
      [[Zero.for(Number), age], /without a factory/],
      [[{}, age], /expected an instance/],
      [[pretty, age, 2], /an object of counts/],
      [[pretty, age, { ugly: 1 }], /the name of a method of the instance, got .*ugly/],
      [[pretty, age, { pretty: 0 }], /method pretty: expected a count/],
    ]) {
      assert.throws(() => contramap(...args), { code: 'ERR_HAFT_TYPE', message });
    }
  });
});

describe("fromFields for a user's typeclass", () => {
  it('follows the option, through records within records', () => {
    const Pretty = makePretty();
    Pretty.instance(Person, fromFields(Pretty, { name: String, age: Number }));
    const pet = fromFields(Pretty, { owner: Person, vet: contramap(Pretty.for(Number), age) });
    const record = { owner: ada, vet: bo };
    assert.equal(pet.pretty(record, ''), '\nowner:\n  name: Ada@4\n  age: 36@4\nvet: 9@2');
    assert.equal(pet.flat(record), 'owner: name: Ada@4 age: 36@4 vet: 9@2');
  });

  it('builds records', () => {
    const Add = typeclass(
      'Add',
      { add: method(), zero: factory() },
      {
        fromFields: (_, build) => ({
          add: (x, y) => build(({ instance, read }) => instance.add(read(x), read(y))),
          zero: () => build(({ instance }) => instance.zero()),
        }),
      },
    )
      .instance(Number, { add: (x, y) => x + y, zero: () => 0 })
      .instance(String, { add: (x, y) => x + y, zero: () => '' });
    const { add, zero } = fromFields(Add, { name: String, age: Number });
    assert.deepEqual(
      [add(ada, bo), zero()],
      [
        { name: 'AdaBo', age: 45 },
        { name: '', age: 0 },
      ],
    );
  });

  it("uses the superclasses' options, and can register them all", () => {
    class Tag {
      text = 'a';
    }
    const Key = typeclass('Key', {}, { extends: [Order, Hash, Show] }).instance(String, {});
    Key.instance(Tag, fromFields(Key, { text: String }));
    assert.deepEqual(
      [Show.show(new Tag()), Order.compare(new Tag(), new Tag())],
      ['Tag { text: "a" }', 0],
    );
    assert.equal(instancesOf(Hash).at(-1).key, Tag);
  });

  it('says what is wrong with the option', () => {
    const members = { a: method() };
    const derive = (options) => () => fromFields(typeclass('T', members, options), {});
    for (const [action, message] of [
      [derive({}), /the option fromFields, which T lacks/],
      [derive({ extends: [Show] }), /which T lacks/],
      [derive({ parameters: 2 }), /expected Show, Equal, Hash or Order/],
      [derive({ fromFields: {} }), /fromFields must be a function/],
      [derive({ fromFields() {}, parameters: 2 }), /only for one parameter/],
      [derive({ fromFields() {} }), /fromFields of T: expected an object of methods/],
      [derive({ fromFields: () => ({}) }), /its result lacks a/],
      [derive({ fromFields: () => ({ a() {}, b() {} }) }), /b is not a method of T/],
      [derive({ fromFields: () => ({ a() {} }), base: Date }), /only for subtypes of Date/],
    ]) {
      assert.throws(action, { message });
    }
  });
});
