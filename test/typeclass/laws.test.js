const assert = require('node:assert/strict');
const fc = require('fast-check');
const { createInstance, library, method, scope, typeclass } = require('haft');
const { assertLaws, checkLaws } = require('haft/laws');
const { Equal, Hash, Monoid, Semigroup, Show } = require('haft/standard');
const { runInChild } = require('../support/child');

const seed = 1;
const subtraction = createInstance(Semigroup, Number, { combine: (x, y) => x - y });
const broken = (...args) =>
  checkLaws(...args, { seed }).map(({ typeclass, law }) => `${typeclass}.${law}`);

describe('haft/laws', () => {
  it('finds that subtraction is no semigroup, and shrinks the counterexample', () => {
    const violations = checkLaws(Semigroup, subtraction, fc.nat(), { seed });
    assert.deepEqual(violations, [
      { typeclass: 'Semigroup', law: 'associativity', counterexample: [0, 0, 1], seed },
    ]);
  });

  it('shrinks as far whatever the seed', () => {
    for (let seed = 0; seed < 20; seed++) {
      assert.deepEqual(
        checkLaws(Semigroup, subtraction, fc.nat(), { seed })[0].counterexample,
        [0, 0, 1],
      );
    }
  });

  it('throws from assertLaws only if a law is broken', () => {
    assertLaws(Semigroup, Semigroup.for(String), fc.string(), { seed });
    assert.throws(() => assertLaws(Semigroup, subtraction, fc.nat(), { seed }), {
      code: 'ERR_ASSERTION',
      message: "Semigroup's law associativity fails for (0, 0, 1), with seed 1",
      violations: checkLaws(Semigroup, subtraction, fc.nat(), { seed }),
    });
  });

  it("checks the superclasses' laws too, and reports every broken one", () => {
    const instance = createInstance(Monoid, Number, { combine: (x, y) => x - y, empty: () => 0 });
    assert.deepEqual(broken(Monoid, instance, fc.nat()), [
      'Semigroup.associativity',
      'Monoid.leftIdentity',
      'Monoid.folding',
    ]);
  });

  it('tries equal values, which chance alone would not', () => {
    const ids = new Map();
    const byIdentity = createInstance(Hash, Date, {
      hash: (date) => ids.get(date) ?? ids.set(date, ids.size).get(date),
    });
    assert.deepEqual(broken(Hash, byIdentity, fc.date({ noInvalidDate: true })), [
      'Hash.consistency',
    ]);
  });

  it('compares results with `same`, for as many runs as asked', () => {
    let runs = 0;
    const same = (x, y) => ++runs > 0 && (x - y) % 2 === 0;
    assert.deepEqual(checkLaws(Semigroup, subtraction, fc.nat(), { same, runs: 7, seed }), []);
    assert.equal(runs, 2 * 7);
  });

  it('reports what a law threw, and a law that returns no boolean', () => {
    const laws = {
      throws: () => (n) => n < 10 || assert.fail(`too big: ${n}`),
      forgetsToWait: () => async (n) => n < 0,
    };
    const T = typeclass('T', {}, { laws }).instance(Number, {});
    const [throws, forgetsToWait] = checkLaws(T, T.for(Number), fc.nat(), { seed });
    assert.deepEqual([throws.counterexample, throws.cause.message], [[10], 'too big: 10']);
    assert.match(forgetsToWait.cause.message, /expected it to return a boolean/);
  });

  it('gives a law of two parameters values of each type in turn', () => {
    const laws = {
      distributes:
        ({ times }) =>
        (x, n, y) =>
          times(x + y, n) === times(x, n) + times(y, n),
    };
    const Times = typeclass('Times', { times: method() }, { parameters: 2, laws })
      .instance([BigInt, Number], { times: (x, n) => x * BigInt(n) })
      .instance([String, Number], { times: (x, n) => x.repeat(n) });
    assert.deepEqual(broken(Times, Times.for([BigInt, Number]), [fc.bigInt(), fc.nat(3)]), []);
    assert.deepEqual(broken(Times, Times.for([String, Number]), [fc.string(), fc.nat(3)]), [
      'Times.distributes',
    ]);
  });

  it('does not pass a law on handles that it cannot compare', () => {
    const Big = library('crypto').handle('BIGNUM', {
      new: 'owned BIGNUM *BN_new(void)',
      close: 'void BN_free(BIGNUM *)',
      methods: {
        set: 'int BN_set_word(BIGNUM *, unsigned long)',
        add: 'int BN_add(BIGNUM *, const BIGNUM *, const BIGNUM *)',
        sub: 'int BN_sub(BIGNUM *, const BIGNUM *, const BIGNUM *)',
        cmp: 'int BN_cmp(const BIGNUM *, const BIGNUM *)',
      },
    });
    scope((use) => {
      const made = (name, ...args) => {
        const big = use(new Big());
        big[name](...args);
        return big;
      };
      const values = fc.nat().map((n) => made('set', n));
      const check = (combine, same) =>
        checkLaws(Semigroup, createInstance(Semigroup, Big, { combine }), values, {
          seed,
          same,
          runs: 20,
        });
      const [plus, minus] = ['add', 'sub'].map((name) => (x, y) => made(name, x, y));
      const same = (x, y) => x.cmp(y) === 0;
      assert.match(check(minus)[0].cause.message, /two handles .* give the option same/);
      assert.deepEqual([check(plus, same).length, check(minus, same).length], [0, 1]);
      assert.deepEqual(
        check((x) => x),
        [],
      );
    });
  });

  describe('on values with state that deep equality overlooks', () => {
    class Private {
      #n;
      constructor(n) {
        this.#n = n;
      }
      get n() {
        return this.#n;
      }
    }
    class Deferred {
      #run;
      constructor(n) {
        this.#run = () => n;
      }
      get n() {
        return this.#run();
      }
    }
    class Tagged extends Private {
      tag = 'public';
    }
    const numbers = new WeakMap();
    class Lowered {
      constructor(n) {
        numbers.set(this, n);
      }
      get n() {
        return numbers.get(this);
      }
    }
    /** The violations of associativity by `operate`, on numbers that `wrap` hides. */
    const check = (operate, wrap, unwrap = ({ n }) => n, options = {}) => {
      const combine = (x, y) => wrap(operate(unwrap(x), unwrap(y)));
      const instance = createInstance(Semigroup, Object, { combine });
      return checkLaws(Semigroup, instance, fc.nat().map(wrap), { seed, runs: 20, ...options });
    };
    const [plus, minus] = [(x, y) => x + y, (x, y) => x - y];

    it('asks for `same`, and names the class', async () => {
      const advice = (name) => new RegExp(`private state of ${name}; give the option same`);
      for (const Class of [Private, Deferred, Tagged, Lowered]) {
        assert.match(check(minus, (n) => new Class(n))[0].cause.message, advice(Class.name));
      }
      const [nested] = check(
        minus,
        (n) => new Map([[0, [new Private(n)]]]),
        (map) => map.get(0)[0].n,
      );
      assert.match(nested.cause.message, advice('Private'));
      const [waited] = await check(minus, (n) => new Private(n), undefined, { async: true });
      assert.match(waited.cause.message, advice('Private'));
    });

    it('does the same for iterators, and for objects that have changed places', () => {
      const [p, q] = [new Private(1), new Private(2)];
      const laws = {
        iterators: (_, same) => () => same([1].values(), [2].values()),
        references: (_, same) => () => same(new WeakRef(p), new WeakRef(q)),
        urls: (_, same) => () => same(new URL('a:1'), new URL('a:2')),
        swapped: (_, same) => () => same({ x: p, y: q }, { y: p, x: q }),
        repeated: (_, same) => () => same([p, p, q], [p, q, q]),
        unchanged: (_, same) => () => same({ x: p, y: q }, { y: q, x: p }),
      };
      const T = typeclass('T', {}, { laws }).instance(Number, {});
      const expected = ['iterators', 'references', 'urls', 'swapped', 'repeated'];
      assert.deepEqual(
        broken(T, T.for(Number), fc.nat()),
        expected.map((law) => `T.${law}`),
      );
    });

    it('judges them by `same`', () => {
      const options = { same: (x, y) => x.n === y.n };
      const count = (operate) => check(operate, (n) => new Private(n), undefined, options).length;
      assert.deepEqual([count(plus), count(minus)], [0, 1]);
    });

    it('still compares a class whose only private members are methods and statics', () => {
      class Open {
        static #made = 0;
        color = '#fff';
        constructor(n) {
          this.n = this.#counted(n);
        }
        #counted(n) {
          return ++Open.#made && n;
        }
      }
      const wrap = (n) => new Open(n);
      assert.deepEqual(check(plus, wrap), []);
      assert.equal('cause' in check(minus, wrap)[0], false);
    });
  });

  it('does not pass a law on promises that it has not waited for', async () => {
    const later = (wrap, unwrap) => [
      Semigroup,
      createInstance(Semigroup, Object, {
        combine: (x, y) => wrap(Promise.all([x, y].map(unwrap)).then(([a, b]) => a - b)),
      }),
      fc.nat().map((n) => wrap(Promise.resolve(n))),
    ];
    const bare = later(
      (x) => x,
      (x) => x,
    );
    const boxed = later(
      (x) => new Map([[0, { x }]]),
      (box) => box.get(0).x,
    );
    const causeOf = ([{ cause }]) => cause?.message;
    assert.match(causeOf(checkLaws(...bare)), /without waiting; give the option async: true/);
    assert.match(
      causeOf(checkLaws(...bare, { same: async () => true })),
      /same returned a promise/,
    );
    assert.match(causeOf(await checkLaws(...boxed, { async: true })), /promises inside a value/);
    assert.equal(causeOf(await checkLaws(...bare, { async: true })), undefined);
    await assert.rejects(assertLaws(...bare, { async: true }), { code: 'ERR_ASSERTION' });
  });

  it('does not take promises in another order, or one in place of another, as the same', () => {
    const [p, q] = [Promise.resolve(1), Promise.resolve(2)];
    const laws = {
      swapped: (_, same) => () => same([p, q], [q, p]),
      replaced: (_, same) => () => same([p, p], [p, q]),
      unchanged: (_, same) => () => same([p, q], [p, q]),
    };
    const T = typeclass('T', {}, { laws }).instance(Number, {});
    assert.deepEqual(broken(T, T.for(Number), fc.nat()), ['T.swapped', 'T.replaced']);
  });

  it('gives a law the true answer to each of its comparisons, when those must be awaited', async () => {
    const laws = {
      holds: (_, same) => (n) => !same(n, n + 1) && (same(n, -1) || same(n, n)),
      fails: (_, same) => (n) => same(n, n) && same(n, n % 5),
    };
    const T = typeclass('T', {}, { laws }).instance(Number, {});
    const same = async (x, y) => x === y;
    assert.deepEqual(await checkLaws(T, T.for(Number), fc.nat(), { same, async: true, seed }), [
      { typeclass: 'T', law: 'fails', counterexample: [5], seed },
    ]);
  });

  it('refuses a check that would prove nothing', () => {
    for (const [args, message] of [
      [[Show, Show.for(Number), fc.nat()], /Show states no laws/],
      [[Equal, Number, fc.nat()], /expected an instance from .for or createInstance/],
      [[Equal, Equal.for(Number), [1, 2]], /expected a fast-check arbitrary/],
      [[Equal, Equal.for(Number), fc.nat(), { runs: 0 }], /positive integer for runs/],
      [[Equal, Equal.for(Number), fc.nat(), { numRuns: 5 }], /same, runs or seed, got .*numRuns/],
      [[Equal, Equal.for(Number), fc.nat(), { same: true }], /a function for same/],
      [[Equal, Equal.for(Number), fc.nat(), { seed: '1' }], /a number for seed/],
      [[Equal, Equal.for(Number), fc.nat(), null], /an object of options, got null/],
      [[Equal, Equal.for(Number), fc.nat(), { async: 1 }], /a boolean for async/],
      [[{}], /expected a typeclass/],
    ]) {
      assert.throws(() => checkLaws(...args), { message });
    }
  });

  it('is the only part that needs fast-check', async () => {
    const { result } = await runInChild(() => {
      require('haft/standard').Show.show(1);
      return Object.keys(require.cache).filter((path) => path.includes('fast-check'));
    });
    assert.deepEqual(result, []);
  });
});
