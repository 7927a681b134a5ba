// Compares dispatch, caches included, with a model that searches every instance on every call.

const assert = require('node:assert/strict');
const fc = require('fast-check');
const { method, typeclass, where, instanceFor } = require('haft');

const CLASSES = 5;
const GUARDS = 3;
const PRIMITIVES = [7, null, undefined];
const settings = {
  seed: Number(process.env.HAFT_MODEL_SEED ?? 1),
  numRuns: Number(process.env.HAFT_MODEL_RUNS ?? 300),
};

const guards = Array.from(
  { length: GUARDS },
  (_, bit) => (value) => ((value?.bits ?? 5) >> bit) & 1,
);

const keyPlan = fc.record({
  type: fc.constantFrom(...Array(CLASSES).keys(), 'Object', 'Number', 'null', 'none'),
  guard: fc.option(fc.nat(GUARDS - 1), { freq: 2, nil: undefined }),
});
const valuePlan = fc.record({
  type: fc.nat(CLASSES + PRIMITIVES.length - 1),
  bits: fc.nat(2 ** GUARDS - 1),
});

function hierarchy(parents) {
  const classes = [];
  for (const choice of parents)
    classes.push(class extends (classes[choice % (classes.length + 1)] ?? Object) {});
  return classes;
}

/** A key as the model has it: `base` is a class, null, or undefined for a bare guard. */
function modelKey({ type, guard }, classes) {
  if (type === 'null') return { base: null };
  if (type === 'none') return { guard: guards[guard ?? 0] };
  return { base: classes[type] ?? globalThis[type], guard: guards[guard] };
}

const realKey = ({ base, guard }) => (guard ? (base ? where(base, guard) : where(guard)) : base);
const sameKey = (a, b) => a.base === b.base && a.guard === b.guard;

/** How far a key is from a value, or Infinity. `seniority` orders the guards of one base. */
function distance({ base, guard }, value, seniority) {
  if (guard && !guard(value)) return Infinity;
  const chain = [];
  if (value === null) chain.push(null);
  else if (value !== undefined) {
    for (
      let Class = value.constructor;
      Class.prototype && Class !== Object;
      Class = Object.getPrototypeOf(Class)
    ) {
      chain.push(Class);
    }
  }
  chain.push(undefined);
  if (value !== null && value !== undefined) chain.push(Object);
  return chain.includes(base) ? chain.indexOf(base) * 1000 + (guard ? seniority : 999) : Infinity;
}

/** The numbers of the matching instances that no other is as near as in every position. */
function unbeaten(instances, values) {
  const matches = instances
    .map((keys, number) => ({
      number,
      distances: keys.map((key, i) =>
        distance(
          key,
          values[i],
          instances.findIndex((other) => sameKey(other[i], key)),
        ),
      ),
    }))
    .filter(({ distances }) => distances.every(Number.isFinite));
  const beats = (a, b) => a !== b && a.distances.every((d, i) => d <= b.distances[i]);
  return matches.filter((b) => !matches.some((a) => beats(a, b))).map(({ number }) => number);
}

function check(parameters, outcomes) {
  const forEachParameter = (plan) =>
    fc.array(plan, { minLength: parameters, maxLength: parameters });
  const scenario = fc.record({
    parents: fc.array(fc.nat(CLASSES), { minLength: CLASSES, maxLength: CLASSES }),
    registrations: fc.array(forEachParameter(keyPlan), { maxLength: 14, size: 'max' }),
    probes: fc.array(forEachParameter(valuePlan), { minLength: 1, maxLength: 8, size: 'max' }),
  });

  const property = fc.property(scenario, ({ parents, registrations, probes }) => {
    const classes = hierarchy(parents);
    const valueOf = ({ type, bits }) =>
      type < CLASSES ? Object.assign(new classes[type](), { bits }) : PRIMITIVES[type - CLASSES];
    const T = typeclass('T', { number: method() }, { parameters });
    const instances = [];
    const written = [];

    const probe = (values) => {
      const expected = unbeaten(instances, values);
      outcomes[Math.min(expected.length, 2)]++;
      assert.equal(T.supports(...values), expected.length === 1);
      if (expected.length === 0) {
        assert.throws(() => T.number(...values), { code: 'ERR_HAFT_NO_INSTANCE' });
      } else if (expected.length > 1) {
        assert.throws(
          () => T.number(...values),
          ({ code, candidates }) =>
            code === 'ERR_HAFT_AMBIGUOUS' && candidates.length === expected.length,
        );
      } else {
        assert.equal(T.number(...values), expected[0]);
        assert.deepEqual(T.number.each([values[0], values[0]], values[1]), [
          expected[0],
          expected[0],
        ]);
        assert.deepEqual(instanceFor(T, ...values).key, written[expected[0]]);
      }
    };

    for (const plans of registrations) {
      const keys = plans.map((plan) => modelKey(plan, classes));
      const key = parameters === 1 ? realKey(keys[0]) : keys.map(realKey);
      const number = instances.length;
      const add = () => T.instance(key, { number: () => number });
      if (instances.some((other) => other.every((taken, i) => sameKey(taken, keys[i])))) {
        assert.throws(add, { code: 'ERR_HAFT_DECLARATION' });
      } else {
        add();
        instances.push(keys);
        written.push(key);
      }
      // The same probes after every step meet whatever the earlier steps left in the caches.
      for (const plan of probes) probe(plan.map(valueOf));
    }
  });
  fc.assert(property, settings);
}

describe('typeclass resolution against a model', () => {
  it('agrees for one parameter', () => {
    const outcomes = [0, 0, 0];
    check(1, outcomes);
    assert.deepEqual(outcomes.map(Boolean), [true, true, false]);
  });

  it('agrees for two parameters', () => {
    const outcomes = [0, 0, 0];
    check(2, outcomes);
    assert.deepEqual(outcomes.map(Boolean), [true, true, true]);
  });
});
