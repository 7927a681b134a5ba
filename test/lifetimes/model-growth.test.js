'use strict';
// The lifetime graph's work for each step of a pattern must not grow as the pattern is repeated.

const assert = require('node:assert/strict');
const { runInChild } = require('../support/child');
const { fixture } = require('../support/fixture');

const runs = Number(process.env.HAFT_MODEL_RUNS ?? 60);
const seed = Number(process.env.HAFT_MODEL_SEED ?? 1);
const RUNS_PER_PROCESS = 500;
const BOUND = 45;

async function inChild(body, ...args) {
  const env = { HAFT_NODES_LIBRARY: fixture('nodes') };
  return (await runInChild(body, { from: __filename, args, env, timeout: 600_000 })).result;
}

/** Reads steps such as `2=keep(0,1)`: variable 2 takes the result, if there is one. */
const parse = (text) =>
  [...text.matchAll(/(?:(\d)=)?(\w+)\((\d)?,?(\d)?\)/g)].map(([, to = 0, name, a = 0, b = 0]) => ({
    name,
    ...{ a: Number(a), b: Number(b), to: Number(to) },
  }));

const shapes = {
  'a counted object with many keepers, closed and had again': [
    '0=counted(1)',
    '2=create() keep(2,0) 0=reopen(1,0)',
  ],
  'a part met through each of a chain of children of two': [
    '2=borrow(1) 0=borrow(2) 1=create() 0=create()',
    '0=childOfTwo(0,1) meet(0,2)',
  ],
  'siblings along a chain of parts that each have two owners': [
    '0=create()',
    'keepLatest(0,0) 2=sibling(0) 0=reopen(1,2) 1=borrowFromTwo(1,0)',
  ],
  'a chain of cycles that all have one parent': [
    '0=childOfTwo(0,0)',
    '1=childOfTwo(2,0) keep(2,1) 2=counted(2)',
  ],
  'a long cycle whose members are closed a second time': [
    '',
    '0=borrow(0) 2=create() keep(1,1) keepLatest(2,0) 1=borrowFromTwo(1,0)',
  ],
};

describe('the work for each step of a repeated pattern', function () {
  this.timeout(0);

  for (const [title, texts] of Object.entries(shapes)) {
    it(`is bounded for ${title}`, async () => {
      const work = await inChild(
        (prelude, pattern) => require('./support/patterns').workPerStep(prelude, pattern, 1000),
        ...texts.map(parse),
      );
      assert.ok(work > 0 && work <= BOUND, `${work} steps`);
    });
  }

  for (let done = 0; done < runs; done += RUNS_PER_PROCESS) {
    const count = Math.min(RUNS_PER_PROCESS, runs - done);
    it(`is bounded for random ones (${count}, seed ${seed + done})`, () =>
      inChild(
        (options, bound) => {
          const { VARIABLES, names, workPerStep } = require('./support/patterns');
          const fc = require('fast-check');
          const variable = fc.nat(VARIABLES - 1);
          const name = fc.constantFrom(...names);
          const step = fc.noBias(fc.record({ name, a: variable, b: variable, to: variable }));
          const steps = fc.array(step, { minLength: 1, maxLength: 6 });
          const isBounded = (prelude, pattern, newestFirst) =>
            workPerStep(prelude, pattern, 200, newestFirst) <= bound;
          // Most of the time would go into the traces of refusals.
          Error.stackTraceLimit = 0;
          fc.assert(fc.property(steps, steps, fc.boolean(), isBounded), options);
        },
        { seed: seed + done, numRuns: count },
        BOUND,
      ));
  }
});
