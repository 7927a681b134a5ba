const assert = require('node:assert/strict');
const fc = require('fast-check');
const { createInstance, factory, method, typeclass } = require('haft');
const { assertLaws, checkLaws } = require('haft/laws');
const { Foldable, Functor } = require('haft/standard');

const seed = 1;
const namesOf = (violations) => violations.map(({ law }) => law);
const length = (text) => text.length;

const arrays = fc.array(fc.nat(), { maxLength: 4 });
const maps = fc.array(fc.tuple(fc.string(), fc.nat())).map((entries) => new Map(entries));
const promises = fc.nat().map((n) => {
  const promise = n % 4 === 0 ? Promise.reject(new Error(`${n}`)) : Promise.resolve(n);
  promise.catch(() => {});
  return promise;
});

describe('the standard Functor and Foldable', () => {
  const table = new Map(Object.entries({ x: 'a', y: 'bc' }));

  it('map arrays, the values of maps, and promises', async () => {
    assert.deepEqual(Functor.map(['a', 'bc'], length), [1, 2]);
    assert.deepEqual(Object.fromEntries(Functor.map(table, length)), { x: 1, y: 2 });
    assert.equal(await Functor.map(Promise.resolve('abc'), length), 3);
    assert.throws(() => Functor.map(new Set(), length), { code: 'ERR_HAFT_NO_INSTANCE' });
  });

  it('fold arrays, the values of maps, and sets, in order', () => {
    for (const items of [['a', 'bc'], table, new Set(['a', 'bc'])]) {
      assert.equal(
        Foldable.reduce(items, (...args) => args.join(), '>'),
        '>,a,bc',
      );
      assert.deepEqual(Foldable.toArray(items), ['a', 'bc']);
    }
  });

  it('pass a function the item and nothing else', () => {
    assert.deepEqual(Functor.map(['10', '10'], parseInt), [10, 10]);
  });

  it('keep their laws', async () => {
    for (const Class of [Functor, Foldable]) {
      assertLaws(Class, Class.for(Array), fc.oneof(arrays, fc.sparseArray(fc.nat())), { seed });
      assertLaws(Class, Class.for(Map), maps, { seed });
    }
    const sets = arrays.map((items) => new Set(items));
    assertLaws(Foldable, Foldable.for(Set), sets, { seed });
    await assertLaws(Functor, Functor.for(Promise), promises, { seed, async: true });
  });

  it('have laws that a wrong instance breaks', async () => {
    const reversing = createInstance(Functor, Array, { map: (xs, f) => xs.map(f).reverse() });
    assert.deepEqual(namesOf(checkLaws(Functor, reversing, arrays, { seed })), [
      'identity',
      'composition',
    ]);
    const backwards = createInstance(Foldable, Array, {
      reduce: (xs, step, start) => xs.reduceRight(step, start),
      toArray: (xs) => [...xs],
    });
    assert.deepEqual(namesOf(checkLaws(Foldable, backwards, arrays, { seed })), ['consistency']);
    const recovering = createInstance(Functor, Promise, { map: (p, f) => p.then(f, f) });
    const violations = await checkLaws(Functor, recovering, promises, { seed, async: true });
    assert.deepEqual(namesOf(violations), ['identity']);
  });
});

describe("a user's Monad", () => {
  class Tree {
    constructor(value, children = []) {
      Object.assign(this, { value, children });
    }
  }
  const { tree: trees } = fc.letrec((tie) => ({
    tree: fc
      .tuple(
        fc.nat(),
        fc.oneof({ maxDepth: 2 }, fc.constant([]), fc.array(tie('tree'), { maxLength: 2 })),
      )
      .map((args) => new Tree(...args)),
  }));
  const Monad = typeclass(
    'Monad',
    { of: factory(), flatMap: method() },
    {
      extends: [Functor],
      defaults: {
        map:
          ({ flatMap, of }) =>
          (m, f) =>
            flatMap(m, (x) => of(f(x))),
      },
      laws: {
        leftIdentity:
          ({ flatMap, map, of }, same) =>
          (m) => {
            const f = (x) => map(m, (y) => [x, y]);
            return same(flatMap(of(0), f), f(0));
          },
        rightIdentity:
          ({ flatMap, of }, same) =>
          (m) =>
            same(flatMap(m, of), m),
        associativity:
          ({ flatMap, map }, same) =>
          (m, n, o) => {
            const [f, g] = [n, o].map((each) => (x) => map(each, (y) => [x, y]));
            return same(
              flatMap(flatMap(m, f), g),
              flatMap(m, (x) => flatMap(f(x), g)),
            );
          },
      },
    },
  )
    .instance(Array, { of: (x) => [x], flatMap: (xs, f) => xs.flatMap((x) => f(x)) })
    .instance(Promise, { of: (x) => Promise.resolve(x), flatMap: (p, f) => p.then(f) })
    .instance(Tree, ({ flatMap }) => ({
      of: (x) => new Tree(x),
      flatMap: (tree, f) => {
        const { value, children } = f(tree.value);
        return new Tree(value, [...children, ...tree.children.map((child) => flatMap(child, f))]);
      },
    }));

  it('gives a tree its Functor', () => {
    assert.deepEqual(
      Functor.map(new Tree('a', [new Tree('bc')]), length),
      new Tree(1, [new Tree(2)]),
    );
  });

  it('leaves the tree free to be Foldable too', () => {
    Foldable.instance(Tree, ({ reduce }) => ({
      reduce: ({ value, children }, step, start) =>
        children.reduce((sum, child) => reduce(child, step, sum), step(start, value)),
    }));
    const tree = new Tree(1, [new Tree(2, [new Tree(3)]), new Tree(4)]);
    assert.deepEqual(Foldable.toArray(tree), [1, 2, 3, 4]);
    assertLaws(Foldable, Foldable.for(Tree), trees, { seed });
  });

  it('is lawful for arrays, trees and promises', async () => {
    const options = { seed, runs: 30 };
    assertLaws(Monad, Monad.for(Array), arrays, options);
    assertLaws(Monad, Monad.for(Tree), trees, options);
    await assertLaws(Monad, Monad.for(Promise), promises, { ...options, async: true });
  });

  it('is not lawful if `of` adds something', async () => {
    const wrapping = createInstance(Monad, Promise, {
      ...Monad.for(Promise),
      of: async (x) => [x],
    });
    const violations = await checkLaws(Monad, wrapping, promises, { seed, async: true });
    assert.deepEqual(namesOf(violations), ['leftIdentity', 'rightIdentity']);
  });
});
