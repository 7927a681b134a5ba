const assert = require('node:assert/strict');
const { runInNewContext } = require('node:vm');
const {
  addMethodSyntax,
  collectionOf,
  factory,
  method,
  typeclass,
  instancesOf,
  methodsOf,
  where,
  instanceFor,
} = require('haft');
const { runInChild } = require('../support/child');

/** A typeclass whose method `which` returns the name given for the key that was chosen. */
function naming(keys, options) {
  const T = typeclass('T', { which: method() }, options);
  for (const [name, key] of Object.entries(keys)) T.instance(key, { which: () => name });
  return T;
}

class Animal {}
class Dog extends Animal {}
class Puppy extends Dog {}

describe('typeclass dispatch', () => {
  it('tells every primitive apart', () => {
    const keys = {
      Number,
      String,
      Boolean,
      BigInt,
      Symbol,
      null: null,
      undefined,
      Function,
      Object,
    };
    const values = [
      NaN,
      '',
      false,
      0n,
      Symbol(),
      null,
      undefined,
      async () => {},
      Object.create(null),
    ];
    assert.deepEqual(naming(keys).which.each(values), Object.keys(keys));
  });

  it('tries refinements, the class, its ancestors, guards as registered, then Object', () => {
    const has = (name) => (value) => name in value;
    const T = naming({
      object: Object,
      refinedObject: where(Object, has('e')),
      first: where(has('c')),
      second: where(has('d')),
      animal: Animal,
      refinedAnimal: where(Animal, has('b')),
      dog: Dog,
      refinedDog: where(Dog, has('a')),
    });
    const make = (Class, names) =>
      Object.assign(new Class(), Object.fromEntries([...names].map((name) => [name, 1])));
    for (const [value, expected] of [
      [make(Puppy, 'abcde'), 'refinedDog'],
      [make(Puppy, 'bcde'), 'dog'],
      [make(Animal, 'abcde'), 'refinedAnimal'],
      [make(Animal, 'acde'), 'animal'],
      [make(Object, 'abcde'), 'first'],
      [make(Object, 'abde'), 'second'],
      [make(Date, 'abe'), 'refinedObject'],
      [make(Date, 'ab'), 'object'],
    ]) {
      assert.equal(T.which(value), expected);
    }
  });

  it('gives Object everything but null and undefined, which guards do see', () => {
    const T = naming({ Object });
    assert.deepEqual([1, 'a', () => {}, null, undefined].map(T.supports), [
      true,
      true,
      true,
      false,
      false,
    ]);
    assert.equal(
      T.instance(
        where((value) => value === null),
        { which: () => 'guard' },
      ).which(null),
      'guard',
    );
  });

  it('goes by prototype, not by constructor, name or tag', () => {
    const T = naming({ Dog, Array, Object });
    const Impostor = { Array: class {} }.Array;
    const values = [{ constructor: Dog }, { [Symbol.toStringTag]: 'Array' }, new Impostor()];
    assert.deepEqual(T.which.each(values), ['Object', 'Object', 'Object']);
  });

  it('sees an instance that is added after calls, successful or not', () => {
    const T = naming({ Animal });
    assert.equal(T.which(new Puppy()), 'Animal');
    assert.throws(() => T.which(1), { code: 'ERR_HAFT_NO_INSTANCE' });
    const { which } = T.instance([Dog, Number], { which: () => 'later' });
    assert.deepEqual([which(new Puppy()), which(1)], ['later', 'later']);
  });

  it('runs only the guards that matter, each once a call', () => {
    const asked = [];
    const guard = (name, answer) => () => asked.push(name) && answer;
    const shared = guard('shared', false);
    const T = naming({
      a: where(Dog, shared),
      b: where(Animal, shared),
      c: where(guard('c', true)),
      d: where(guard('d', true)),
      e: where(Date, guard('e', true)),
    });
    assert.deepEqual(T.which.each([new Dog(), new Dog()]), ['c', 'c']);
    assert.deepEqual(asked, ['shared', 'c', 'shared', 'c']);
  });

  it('survives a guard that throws, dispatches or adds an instance', () => {
    const T = naming({
      Number,
      guard: where((value) => {
        if (value === 'throw') throw new SyntaxError('from the guard');
        if (value === 'add') T.instance(String, { which: () => 'String' });
        return T.which(1) === 'Number';
      }),
    });
    assert.throws(() => T.which('throw'), SyntaxError);
    assert.deepEqual(T.which.each(['a', 'add', 'a']), ['guard', 'guard', 'String']);
  });

  it('names the typeclass, the method, the type and the instances when none fits', () => {
    const T = naming({ Number, null: null, words: where(Array, function isWords() {}) });
    assert.throws(() => T.which(new Puppy()), {
      code: 'ERR_HAFT_NO_INSTANCE',
      message:
        'T.which: no instance for Puppy. T has instances for Number, null, where(Array, isWords)',
      typeclass: 'T',
      method: 'which',
      type: 'Puppy',
      instances: ['Number', 'null', 'where(Array, isWords)'],
    });
    assert.throws(() => naming({}).which(), {
      message: 'T.which: no instance for undefined. T has no instances',
    });
  });

  it('keeps that message short among many instances', () => {
    const T = naming({ all: Array.from({ length: 1000 }, () => class Many {}) });
    assert.throws(
      () => T.which(1),
      ({ message, instances }) => /Many and 960 more$/.test(message) && instances.length === 1000,
    );
  });
});

describe('typeclass methods', () => {
  const Pad = typeclass('Pad', { pad: method(), args: method() }).instance([String, Number], {
    pad: (value, width) => String(value).padStart(width),
    args: (...args) => args,
  });

  it('are plain functions', () => {
    const { pad } = Pad;
    assert.equal(pad('a', 2), ' a');
    assert.deepEqual(['a', 'b', 3].map(pad), ['a', 'b', ' 3']);
    assert.equal(pad.bind(undefined, 7)(3), '  7');
    assert.equal(Pad['pad'].name, 'pad');
    assert.equal(Pad['toString'], undefined);
    assert.deepEqual(Object.keys(Pad), ['pad', 'args']);
  });

  it('pass exactly the arguments given', () => {
    assert.deepEqual([Pad.args(1), Pad.args(1, undefined, 3)], [[1], [1, undefined, 3]]);
    assert.deepEqual(Pad.args.each([1, 'a']), [[1], ['a']]);
    assert.deepEqual(Pad.args.each([1], 2, undefined), [[1, 2, undefined]]);
  });

  it('have .each for any iterable, which stops at the first failure', () => {
    const seen = [];
    const T = typeclass('T', { see: method() }).instance([Number, String], {
      see: (value) => seen.push(value),
    });
    assert.deepEqual(T.see.each([]), []);
    assert.deepEqual(T.see.each(new Set([1, 'a']).values()), [1, 2]);
    assert.throws(() => T.see.each([2, null, 3]), { code: 'ERR_HAFT_NO_INSTANCE' });
    assert.deepEqual(seen, [1, 'a', 2]);
    assert.throws(() => T.see.each(1), {
      code: 'ERR_HAFT_TYPE',
      message: /T.see.each: expected an iterable/,
    });
  });
});

describe('dispatch on the result type', () => {
  const makeRandom = () =>
    typeclass('Random', { random: factory() }).instance(Number, { random: () => 4 });

  it('finds a type that was added later, and its subclasses', () => {
    const Random = makeRandom();
    assert.throws(() => Random.for(Dog), {
      code: 'ERR_HAFT_NO_INSTANCE',
      message: /Random.for: no instance for Dog/,
    });
    Random.instance(Dog, {
      random: () => Object.assign(new Dog(), { age: Random.for(Number).random() }),
    });
    assert.equal(Random.for(Puppy).random().age, 4);
    assert.equal(Random.for(Dog), Random.for(Dog));
  });

  it('explains a factory that is called without a type', () => {
    assert.throws(() => makeRandom().random(), {
      code: 'ERR_HAFT_TYPE',
      message: /Random.for\(Type\).random\(\)/,
    });
  });

  it('reaches a guarded instance by its own key only', () => {
    const [even, odd] = [(n) => n % 2 === 0, (n) => n % 2 === 1];
    const T = naming({ Number, even: where(Number, even), null: null, undefined });
    const keys = [Number, where(Number, even), where(Number, odd), null, undefined];
    assert.deepEqual(
      keys.map((key) => T.for(key).which()),
      ['Number', 'even', 'Number', 'null', 'undefined'],
    );
  });
});

describe('conditional instances', () => {
  const makeShow = () =>
    typeclass('Show', { show: method() })
      .instance(Number, { show: String })
      .instance(
        [Array, Set, Map].map((Class) => collectionOf(Class)),
        ({ show }) => ({ show: (items) => `<${show.each(items).join()}>` }),
      );

  it('hold if every element has an instance, at any depth', () => {
    const Show = makeShow();
    assert.equal(Show.show([1, [], new Set([[2]]), new Map([[3, 4]])]), '<1,<>,<<2>>,<<3,4>>>');
    assert.equal(Show.supports([1, [['a']]]), false);
    assert.equal(Show.supports(Array(1)), false);
    assert.equal(Show.instance(String, { show: String }).supports([1, [['a']]]), true);
  });

  it('name the element that has none', () => {
    assert.throws(() => makeShow().show([1, new Dog()]), {
      code: 'ERR_HAFT_NO_INSTANCE',
      message: /for Array, whose element 1 \(Dog\) has no instance of Show/,
    });
  });

  it("come before the class's plain instance", () => {
    const Show = makeShow().instance(Array, { show: () => 'plain' });
    assert.deepEqual(Show.show.each([[1], ['a']]), ['<1>', 'plain']);
  });

  it('may ask for another typeclass, and follow its later instances', () => {
    const Show = makeShow();
    const T = naming({ shown: collectionOf(Array, Show) });
    assert.deepEqual([[1], ['a']].map(T.supports), [true, false]);
    Show.instance(String, { show: String });
    assert.equal(T.supports(['a']), true);
  });

  it('judge a collection that contains itself by its other elements', () => {
    const cycle = [1];
    cycle.unshift([cycle]);
    assert.equal(makeShow().supports(cycle), true);
    cycle.push('a');
    assert.equal(makeShow().supports(cycle), false);
  });
});

describe('two parameters', () => {
  const pairs = (keys) => naming(keys, { parameters: 2 });

  it('choose by both arguments', () => {
    const Example = typeclass(
      'Example',
      { test: method(), mix: method() },
      { parameters: 2 },
    ).instance([Number, Number], { test: (a, b) => a + b * 2 > 5, mix: (a, b) => a - b * 4 });
    assert.deepEqual(
      [Example.test(1, 3), Example.test(1, 2), Example.mix(10, 2)],
      [true, false, 2],
    );
    assert.deepEqual(Example.mix.each([10, 11], 2), [2, 3]);
    assert.equal(Example.for([Number, Number]).mix(10, 2), 2);
    assert.deepEqual([Example.supports(1, 2), Example.supports(1, '2')], [true, false]);
    assert.throws(() => Example.mix(1, '2'), {
      code: 'ERR_HAFT_NO_INSTANCE',
      message:
        'Example.mix: no instance for [Number, String]. Example has instances for [Number, Number]',
    });
  });

  it('take every combination of two lists of keys', () => {
    const T = pairs({
      all: [
        [Number, null],
        [String, Dog],
      ],
    });
    assert.deepEqual(
      instancesOf(T).map(({ label }) => label),
      ['[Number, String]', '[Number, Dog]', '[null, String]', '[null, Dog]'],
    );
  });

  it('name the candidates of an ambiguity, until an instance settles it', () => {
    const T = pairs({ general: [Animal, Animal], left: [Dog, Animal], right: [Animal, Dog] });
    const dog = new Dog();
    const ambiguous = {
      code: 'ERR_HAFT_AMBIGUOUS',
      message: /matches \[Dog, Animal\], \[Animal, Dog\], and none/,
      candidates: ['[Dog, Animal]', '[Animal, Dog]'],
    };
    assert.equal(T.which(dog, new Animal()), 'left');
    assert.throws(() => T.which(dog, dog), ambiguous);
    assert.throws(() => T.for([Dog, Dog]), ambiguous);
    assert.throws(() => instanceFor(T, dog, dog), ambiguous);
    assert.equal(T.supports(dog, dog), false);
    assert.equal(T.instance([Dog, Dog], { which: () => 'both' }).which(dog, dog), 'both');
  });
});

describe('the typeclass runtime', () => {
  it('serves each worker apart, and ends with it', async () => {
    const { result } = await runInChild(async () => {
      const { once } = require('node:events');
      const { Worker } = require('node:worker_threads');
      const source = `
        const { parentPort, workerData } = require('node:worker_threads');
        const { Show } = require(${JSON.stringify(require.resolve('haft/standard'))});
        parentPort.postMessage(Show.instance(Map, { show: () => workerData }).show([new Map()]));
        for (;;) Show.instance(class {}, { show: String }).show(1);`;
      const run = async (workerData) => {
        const worker = new Worker(source, { eval: true, workerData });
        const [shown] = await once(worker, 'message');
        await worker.terminate();
        return shown;
      };
      return Promise.all(['a', 'b'].map(run));
    });
    assert.deepEqual(result, ['[a]', '[b]']);
  });

  it('is not loaded until it is used', async () => {
    const { result } = await runInChild(() => {
      const { dirname, relative } = require('node:path');
      const lib = dirname(require.resolve('haft'));
      const isLoaded = () =>
        Object.keys(require.cache).some((path) => relative(lib, path).startsWith('typeclass'));
      const { method } = require('haft');
      const before = isLoaded();
      method();
      return [before, isLoaded()];
    });
    assert.deepEqual(result, [false, true]);
  });
});

describe('typeclass introspection', () => {
  it('lists methods, inherited ones first', () => {
    const Base = typeclass('Base', { a: method() });
    const T = typeclass('T', { b: factory() }, { extends: [Base], defaults: { b: () => () => 0 } });
    assert.deepEqual(methodsOf(T), [
      { name: 'a', kind: 'method', typeclass: 'Base', hasDefault: false },
      { name: 'b', kind: 'factory', typeclass: 'T', hasDefault: true },
    ]);
  });

  it('lists instances, and says which one a value would get', () => {
    const T = naming({ Animal, null: null });
    assert.deepEqual(instancesOf(T), [
      { key: Animal, label: 'Animal' },
      { key: null, label: 'null' },
    ]);
    assert.equal(instanceFor(T, new Puppy()), instancesOf(T)[0]);
    assert.equal(instanceFor(T, 1), undefined);
  });

  it('refuses what is not a typeclass', () => {
    for (const inspect of [methodsOf, instancesOf, instanceFor, addMethodSyntax]) {
      assert.throws(() => inspect({}), { code: 'ERR_HAFT_TYPE', message: /expected a typeclass/ });
    }
  });
});

describe('method syntax', () => {
  it('dispatches afresh, for subclasses too, and adds nothing enumerable', () => {
    class Base {}
    class Derived extends Base {}
    const T = typeclass('T', { say: method(), make: factory() }).instance(Base, {
      say: (_, word) => 'base ' + word,
      make() {},
    });
    assert.equal('say' in new Base(), false);
    addMethodSyntax(T, Base);
    T.instance(Derived, { say: (_, word) => 'derived ' + word, make() {} });
    assert.deepEqual([new Base().say('a'), new Derived().say('b')], ['base a', 'derived b']);
    assert.deepEqual(Object.getOwnPropertyNames(Base.prototype), ['constructor', 'say']);
    assert.deepEqual(Object.keys(Base.prototype), []);
  });

  it('accepts two typeclasses with one superclass', () => {
    class Own {}
    const Base = naming({ Own });
    for (const name of ['a', 'b'])
      addMethodSyntax(typeclass(name, { [name]: method() }, { extends: [Base] }), Own);
    assert.deepEqual(Object.getOwnPropertyNames(Own.prototype), ['constructor', 'which', 'a', 'b']);
  });

  it('never touches a built-in prototype', () => {
    const builtIns = [
      Object,
      Array,
      String,
      Intl.Collator,
      Buffer,
      URL,
      runInNewContext('Map'),
      require('node:events'),
      require('node:stream').Readable,
    ];
    function Alias() {}
    Alias.prototype = Array.prototype;
    for (const Class of [...builtIns, Alias]) {
      assert.throws(() => addMethodSyntax(naming({ Object }), Class), {
        code: 'ERR_HAFT_DECLARATION',
        message: /is built in/,
      });
      assert.equal('which' in Class.prototype, false);
    }
  });

  it('adds nothing if a name is taken', () => {
    class Own {
      b() {}
    }
    assert.throws(() => addMethodSyntax(typeclass('T', { a: method(), b: method() }), Own), {
      message: /Own already has b/,
    });
    assert.equal('a' in Own.prototype, false);
  });
});

describe('typeclasses across realms', () => {
  const samples = {
    Array: '[]',
    Map: 'new Map()',
    Set: 'new (class extends Set {})()',
    Date: 'new Date()',
    RegExp: '/a/',
    Promise: 'Promise.resolve()',
    Error: 'new RangeError()',
    TypeError: 'new TypeError()',
    Uint8Array: 'new Uint8Array()',
    BigInt64Array: 'new BigInt64Array()',
    ArrayBuffer: 'new ArrayBuffer(0)',
    Function: 'async () => {}',
    Object: 'new (class Map {})()',
  };
  const names = Object.keys(samples);
  const keysOf = (realm) => Object.fromEntries(names.map((name) => [name, realm(name)]));

  it('dispatch foreign built-ins like local ones', () => {
    const T = naming(keysOf((name) => globalThis[name]));
    assert.deepEqual(T.which.each(runInNewContext(`[${Object.values(samples).join()}]`)), names);
  });

  it('take a foreign built-in as the same key', () => {
    const T = naming(keysOf((name) => runInNewContext(name)));
    assert.deepEqual(T.which.each([[], Buffer.of(), {}]), ['Array', 'Uint8Array', 'Object']);
    assert.throws(() => T.instance(Array, { which() {} }), /Array has an instance already/);
  });

  it('keep guards ahead of a foreign Object', () => {
    const T = naming({ Object, guard: where(() => true) });
    assert.equal(T.which(runInNewContext('({})')), 'guard');
  });
});

describe('typeclass caches', () => {
  it('serve many classes and their subclasses, again and again', () => {
    const classes = Array.from({ length: 40 }, () => class {});
    const T = naming(Object.fromEntries(classes.entries()));
    const values = classes.flatMap((Class) => [new Class(), new (class extends Class {})()]);
    const expected = values.map((_, i) => String(i >> 1));
    for (let round = 0; round < 3; round++) assert.deepEqual(values.map(T.which), expected);
  });

  it('work where code generation is forbidden', async () => {
    const { result } = await runInChild(
      () => {
        const { Show } = require('haft/standard');
        return Show.show([1, 'a', 1]);
      },
      { flags: ['--disallow-code-generation-from-strings'] },
    );
    assert.equal(result, '[1, "a", 1]');
  });

  it('keep no class, realm or typeclass alive', async () => {
    const { result } = await runInChild(
      async () => {
        const { method, typeclass, where } = require('haft');
        class Base {}
        const m = { m: () => 1 };
        const One = typeclass('One', { m: method() }).instance(
          [Base, Array, where(Date, () => true)],
          m,
        );
        const Two = typeclass('Two', { m: method() }, { parameters: 2 }).instance(
          [Object, Object],
          m,
        );
        const use = (Class) => {
          const value = new Class();
          One.m.each([value, value]);
          One.m(value);
          Two.m(value, 1);
          Two.m(1, value);
          Two.for([Number, Class]);
          return new WeakRef(Class.prototype);
        };
        const makers = {
          plain: () => use(class extends Base {}),
          guarded: () => use(class extends Date {}),
          foreign: () => use(require('node:vm').runInNewContext('Array')),
          typeclass: () => new WeakRef(typeclass('Sub', {}, { extends: [One] }).instance(Base, {})),
        };
        const refs = Object.entries(makers).map(([name, make]) => [
          name,
          Array.from({ length: 30 }, make),
        ]);
        for (let round = 0; round < 5; round++) {
          await new Promise(setImmediate);
          gc();
        }
        One.m(new Base());
        Two.m(1, 1);
        return refs.map(([name, list]) => [name, list.filter((ref) => ref.deref()).length]);
      },
      // While V8 optimizes a function on another thread, that job holds every realm alive.
      { flags: ['--expose-gc', '--no-concurrent-recompilation'] },
    );
    // The engine's own inline caches may hold on to the last few.
    for (const [name, alive] of result) assert.ok(alive <= 4, `${alive} of 30 ${name} are alive`);
  });
});
