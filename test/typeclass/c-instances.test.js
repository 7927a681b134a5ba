const assert = require('node:assert/strict');
const fc = require('fast-check');
const { callback, factory, library, method, status, struct, typeclass, where } = require('haft');
const { runInChild } = require('../support/child');
const { fixture } = require('../support/fixture');

/** Self-contained, so that a child process can run it too. */
function bind({ callback, library, status, struct }, path) {
  const lib = library(path, {
    types: {
      hook: callback('void (void)'),
      status: status('int', { ok: 0 }),
      point: struct({ x: 'int', y: 'int' }),
      Up: () => Up,
    },
  });
  const declare = (step) =>
    lib.handle('counter', {
      new: 'owned counter *counter_new(int value)',
      close: 'void counter_free(counter *)',
      methods: {
        step,
        zero: 'owned counter *counter_new(int = 0)',
        watch: 'void counter_watch(counter *, kept latest hook)',
        sum: 'int counter_sum(counter *, const uint8_t *bytes, size_t = length(bytes))',
        measure: 'int counter_measure(counter *, const char *text)',
        check: 'status counter_check(counter *, int limit)',
        read: 'void counter_read(counter *, out int *)',
        both: 'int counter_both(counter *, out int *)',
        addWide: 'int64_t counter_add_wide(counter *, int64_t amount, unsigned more, int = 1)',
        half: 'double counter_half(counter *)',
        isOdd: 'bool counter_is_odd(counter *)',
        shifted: 'int64_t counter_shifted(counter *)',
        shiftedNumber: 'ssize_t counter_shifted(counter *)',
        text: 'const char *counter_text(counter *)',
        copy: 'owned counter *counter_copy(counter *)',
        addPoint: 'int counter_add_point(counter *, const point *)',
        addNumbers: 'int counter_add_point(counter *, const int point[2])',
        addLater: 'async int counter_add(counter *, int amount)',
        end: 'void counter_free(consumed always counter *)',
      },
    });
  class Up extends declare('int counter_add(counter *, int amount)') {}
  class Down extends declare('int counter_subtract(int amount, counter *)') {}
  const functions = lib.functions({
    takeCalls: 'int take_calls(void)',
    add: 'int counter_add(Up *, int amount)',
    pointSum: 'int point_sum(const int point[2])',
  });
  const libc = library('c').functions({
    abs: 'int abs(int)',
    strlen: 'size_t strlen(const char *)',
    compare: 'int strcmp(const char *, const char *)',
  });
  return { Up, Down, ...functions, ...libc };
}

/* oxlint-disable typescript/no-misused-spread, typescript/no-base-to-string, typescript/restrict-template-expressions -- the rows of the tables below mix types */
describe('C instances', () => {
  let Up, Down, takeCalls, add, pointSum, abs, strlen, compare;
  before(() => {
    const haft = { callback, library, status, struct };
    ({ Up, Down, takeCalls, add, pointSum, abs, strlen, compare } = bind(
      haft,
      fixture('typeclass'),
    ));
  });
  beforeEach(() => takeCalls());

  /** A typeclass whose method `run` is that method of both classes. */
  const over = (name) =>
    typeclass('T', { run: method() })
      .instance(Up, { run: Up.prototype[name] })
      .instance(Down, { run: Down.prototype[name] });
  const counters = () => [new Up(1), new Down(2), new Up(3)];
  const errorOf = (action) => {
    try {
      action();
    } catch ({ name, code, message, status }) {
      return { name, code, message, status };
    }
    return assert.fail('it did not throw');
  };

  it('get the value as their receiver, wherever that stands', () => {
    const { run } = over('step');
    assert.deepEqual([run(new Up(10), 1), run(new Down(10), 1)], [11, 9]);
    assert.deepEqual(run.each(counters(), 10), [11, -8, 13]);
  });

  it('follow subclasses, in which a JavaScript instance may take over', () => {
    class Sub extends Up {}
    class Own extends Up {}
    const T = over('step').instance(Own, { run: () => 'own' });
    assert.deepEqual(T.run.each([new Sub(1), new Up(2), new Own(3), new Sub(4)], 1), [
      2,
      3,
      'own',
      5,
    ]);
  });

  it('follow a hierarchy of C classes', () => {
    const lib = library(fixture('typeclass'));
    class Base extends lib.handle('base', {
      close: 'void counter_free(base *)',
      methods: { half: 'double counter_half(base *)' },
    }) {}
    class Derived extends lib.handle('derived', {
      extends: Base,
      new: 'owned derived *counter_new(int)',
    }) {}
    const T = typeclass('T', { half: method() }).instance(Base, { half: Base.prototype.half });
    assert.deepEqual(
      [T.half(new Derived(1)), T.half.each([new Derived(2), new Derived(3)])],
      [0.5, [1, 1.5]],
    );
  });

  it('may be functions, over handles, numbers, strings and arrays', () => {
    const T = typeclass('T', { run: method() })
      .instance(Up, { run: add })
      .instance(Number, { run: abs })
      .instance(String, { run: strlen })
      .instance([Int32Array, Array], { run: pointSum });
    const values = [
      new Up(1),
      -4,
      'abc',
      'é',
      '',
      'x'.repeat(100),
      'de',
      Int32Array.of(1, 2),
      [3, 4],
      Int32Array.of(5, 6),
      -9,
    ];
    assert.deepEqual(T.run.each(values, 1), [2, 4, 3, 2, 0, 100, 2, 3, 7, 11, 9]);
  });

  it('take thousands of short strings', () => {
    const T = typeclass('T', { run: method() }).instance(String, { run: strlen });
    const lengths = Array.from({ length: 3000 }, (_, i) => 40 + (i % 25));
    assert.deepEqual(T.run.each(lengths.map((length) => 'x'.repeat(length))), lengths);
  });

  it('work under a guard, with two parameters, and as factories', () => {
    const odd = typeclass('Odd', { run: method() })
      .instance(
        where((counter) => counter.isOdd()),
        { run: Up.prototype.step },
      )
      .instance(Object, { run: () => 'even' });
    const counter = new Up(1);
    assert.deepEqual(odd.run.each([counter, counter], 1), [2, 'even']);

    const Pair = typeclass('Pair', { run: method() }, { parameters: 2 })
      .instance([Up, Number], { run: Up.prototype.step })
      .instance([Up, String], { run: Up.prototype.measure })
      .instance([String, String], { run: compare });
    assert.deepEqual(Pair.run.each([new Up(1), new Up(2)], 5), [6, 7]);
    assert.deepEqual(Pair.run.each([new Up(0), 'a', 'b', 'c'], 'b').map(Math.sign), [1, -1, 0, 1]);

    class Sub extends Up {}
    const Zero = typeclass('Zero', { zero: factory() }).instance(Sub, { zero: Sub.zero });
    const { zero } = Zero.for(Sub);
    assert.ok(Sub.is(zero()));
  });

  for (const [name, rest] of [
    ['sum', [Uint8Array.of(1, 2)]],
    ['sum', [new DataView(Uint8Array.of(1, 2).buffer)]],
    ['sum', [new Uint8Array(0)]],
    ['measure', ['short']],
    ['measure', ['längér'.repeat(40)]],
    ['check', [100]],
    ['addWide', [2n ** 60n + 1n, 2 ** 32 - 1]],
    ['addWide', [-(2 ** 40), 7]],
    ['addPoint', [{ x: 1, y: 2 }]],
    ['addNumbers', [[1, 2]]],
    ...['read', 'both', 'half', 'isOdd', 'shifted', 'shiftedNumber', 'text', 'end'].map((name) => [
      name,
      [],
    ]),
  ]) {
    it(`give from .each what direct calls of ${name} give`, () => {
      const expected = counters().map((counter) => counter[name](...rest));
      assert.deepEqual(over(name).run.each(counters(), ...rest), expected);
    });
  }

  it('give handles and promises from .each', async () => {
    const copies = over('copy').run.each(counters());
    assert.deepEqual(
      copies.map((copy) => copy.read()),
      [1, 2, 3],
    );
    assert.deepEqual(await Promise.all(over('addLater').run.each(counters(), 1)), [2, 3, 4]);
  });

  describe('make every check of a direct call, after the calls before it and none after', () => {
    const closed = () => {
      const counter = new Down(0);
      counter.close();
      return counter;
    };
    for (const [problem, name, make, rest, code, calls] of [
      ['a closed handle', 'step', closed, [1], 'CLOSED', 2],
      ['a forged handle', 'step', () => Object.create(Up.prototype), [1], 'TYPE', 2],
      [
        'a handle of another class',
        'step',
        () => Object.setPrototypeOf(new Down(0), Up.prototype),
        [1],
        'TYPE',
        2,
      ],
      ['a failed status', 'check', () => new Down(101), [100], 'CALL', 3],
      ['a result past 2^53', 'shiftedNumber', () => new Down(1 << 20), [], 'RANGE', 0],
      ['a wrong argument', 'step', () => new Up(0), ['1'], 'TYPE', 0],
      ['a missing argument', 'step', () => new Up(0), [], 'TYPE', 0],
      ['a fraction', 'step', () => new Up(0), [0.5], 'RANGE', 0],
      ['a NUL in a string', 'measure', () => new Up(0), ['a\0b'], 'RANGE', 0],
      ['a short buffer', 'addNumbers', () => new Up(0), [[1]], 'RANGE', 0],
    ]) {
      it(problem, () => {
        const { run } = over(name);
        const bad = make();
        const direct = errorOf(() => bad[name](...rest));
        assert.equal(direct.code, `ERR_HAFT_${code}`);
        assert.deepEqual(
          errorOf(() => run(bad, ...rest)),
          direct,
        );
        takeCalls();
        assert.deepEqual(
          errorOf(() => run.each([new Up(0), new Up(0), bad, new Up(0)], ...rest)),
          direct,
        );
        assert.equal(takeCalls(), calls);
      });
    }

    it('an argument that only a later function refuses', () => {
      const T = typeclass('T', { run: method() })
        .instance(Up, { run: Up.prototype.step })
        .instance(Down, { run: Down.prototype.measure });
      assert.throws(() => T.run.each([new Up(0), new Up(0), new Down(0), new Up(0)], 1), {
        message: /measure: argument 1 \(text\) must be a string/,
      });
      assert.equal(takeCalls(), 2);
    });

    it('a handle that an async call holds', async () => {
      const [idle, busy] = counters();
      const pending = busy.addLater(1);
      assert.throws(() => over('step').run.each([idle, busy], 1), { code: 'ERR_HAFT_BUSY' });
      assert.deepEqual([await pending, idle.read()], [3, 2]);
    });
  });

  describe('see what a callback did earlier in the same .each', () => {
    const watched = (hook) => {
      const counter = new Up(0);
      counter.watch(hook);
      return counter;
    };

    it('it closed a handle', () => {
      const last = new Up(0);
      assert.throws(
        () => over('step').run.each([new Up(0), watched(() => last.close()), last], 1),
        { code: 'ERR_HAFT_CLOSED' },
      );
    });

    it('it threw', () => {
      const values = [new Up(0), watched(() => assert.fail('from the hook')), new Up(0)];
      assert.throws(() => over('step').run.each(values, 1), /from the hook/);
      assert.equal(takeCalls(), 2);
    });

    it('it added an instance, changed the array, and called .each', () => {
      class Sub extends Up {}
      const T = over('step');
      let inner;
      const hook = () => {
        inner = T.run.each([new Down(0), new Up(0)], 7);
        T.instance(Sub, { run: () => 'sub' });
        values.push(new Down(0));
      };
      const values = [new Sub(1), watched(hook), new Sub(2), new Up(3)];
      assert.deepEqual(T.run.each(values, 1), [2, 1, 'sub', 4, -1]);
      assert.deepEqual(inner, [-7, 7]);
    });

    it('it took the buffer away', async () => {
      const { result } = await runInChild(
        (source, path) => {
          const haft = require('haft');
          const { Up } = require('node:vm').runInThisContext(`(${source})`)(haft, path);
          const T = haft
            .typeclass('T', { run: haft.method() })
            .instance(Up, { run: Up.prototype.sum });
          const bytes = new Uint8Array(new ArrayBuffer(1 << 20, { maxByteLength: 1 << 20 })).fill(
            1,
          );
          const values = [new Up(0), new Up(0), new Up(0), new Up(0)];
          values[1].watch(() => bytes.buffer.resize(3));
          return T.run.each(values, bytes);
        },
        { args: [String(bind), fixture('typeclass')] },
      );
      assert.deepEqual(result, [1 << 20, 1 << 20, 3, 3]);
    });
  });

  it("tell apart handles that take each other's place", () => {
    class Other extends Up {}
    const T = over('step').instance(Other, { run: Up.prototype.check });
    for (const Class of [Up, Other, Up, Down]) {
      const values = [new Class(0), new Class(0), new Class(0)];
      for (let round = 0; round < 2; round++) T.run.each(values, 5);
      const expected = new Map([
        [Up, 10],
        [Other, 0],
        [Down, -10],
      ]).get(Class);
      assert.deepEqual(
        values.map((counter) => counter.read()),
        [expected, expected, expected],
      );
      for (const counter of values) counter.close();
    }
  });

  it('do not read an iterator ahead', () => {
    function* lent() {
      for (const value of [1, 2, 3]) {
        const counter = new Up(value);
        yield counter;
        counter.close();
      }
    }
    assert.deepEqual(over('step').run.each(lent(), 1), [2, 3, 4]);
  });

  it('agree with a loop of calls on any list', () => {
    const classes = [Up, Down, ...Array.from({ length: 20 }, () => class extends Up {})];
    const T = over('step')
      .instance(String, { run: (text) => text + takeCalls() })
      .instance(Number, { run: abs })
      .instance(classes.slice(2, 20), { run: add });
    const runs = fc.array(
      fc.tuple(fc.nat(classes.length + 1), fc.constantFrom(1, 1, 1, 2, 3, 1100)),
      { maxLength: 30, size: 'max' },
    );
    const outcome = (plan, apply) => {
      const handles = classes.map((Class, i) => new Class(i));
      const values = plan.flatMap(([kind, count]) =>
        Array(count).fill([...handles, 'text', -5][kind]),
      );
      const results = [...apply(values), takeCalls()];
      for (const handle of handles) handle.close();
      return results;
    };
    const agree = (plan) =>
      assert.deepEqual(
        outcome(plan, (values) => T.run.each(values, 2)),
        outcome(plan, (values) => values.map((value) => T.run(value, 2))),
      );
    fc.assert(fc.property(runs, agree), { seed: 1, numRuns: 40 });
  });

  for (const flags of [[], ['--disallow-code-generation-from-strings']]) {
    it(`cross once for a call, and once for a stretch ${flags.join()}`, async () => {
      const { result } = await runInChild(
        (source, path) => {
          // Counts the calls of every function that the addon exports, or that one of those gives.
          let crossings = 0;
          const counting = (f) =>
            new Proxy(f, {
              apply(...call) {
                crossings++;
                const returned = Reflect.apply(...call);
                return typeof returned === 'function' ? counting(returned) : returned;
              },
            });
          const spyOn = (object) => {
            const names = Object.getOwnPropertyNames(object);
            return Object.fromEntries(
              names.map((name) => [
                name,
                name === 'typeclass' ? spyOn(object[name]) : counting(object[name]),
              ]),
            );
          };
          const dlopen = process.dlopen.bind(process);
          process.dlopen = (module, ...rest) => {
            dlopen(module, ...rest);
            module.exports = spyOn(module.exports);
          };

          const haft = require('haft');
          const { Up, Down, strlen } = require('node:vm').runInThisContext(`(${source})`)(
            haft,
            path,
          );
          const { run } = haft
            .typeclass('T', { run: haft.method() })
            .instance(Up, { run: Up.prototype.step })
            .instance(Down, { run: Down.prototype.step })
            .instance(String, { run: strlen })
            .instance(null, { run: () => 0 });
          const stretch = Array.from({ length: 100 }, (_, i) => [
            new Up(i),
            new Down(i),
            'text',
          ]).flat();
          const count = (action) => {
            action();
            crossings = 0;
            action();
            return crossings;
          };
          return {
            single: count(() => run(stretch[0], 1)),
            javascript: count(() => run(null, 1)),
            stretch: count(() => run.each(stretch, 1)),
            divided: count(() => run.each([...stretch, null, ...stretch], 1)),
          };
        },
        // A faster crossing passes by the addon's exports, where it could not be counted.
        { args: [String(bind), fixture('typeclass')], flags, env: { HAFT_CROSSING: 'node-api' } },
      );
      assert.deepEqual(result, { single: 1, javascript: 0, stretch: 1, divided: 2 });
    });
  }
});
