'use strict';

const assert = require('node:assert/strict');
const { runInChild } = require('../support/child');
const { fixture } = require('../support/fixture');
const { steady, working } = require('./shapes');

const inChild = async (body, ...args) => {
  // The engine's cache holds generated code for a while after haft has let go of it.
  const flags = ['--expose-gc', '--no-compilation-cache'];
  const options = { args: [fixture('nodes'), ...args], from: __filename, flags };
  return (await runInChild(body, { ...options, timeout: 300_000 })).result;
};

describe('the work of the lifetime graph', () => {
  // A quadratic shape would take thousands of steps for each of these.
  const STEPS = 5000;
  const MOST_PER_STEP = 150;

  for (const name of Object.keys(working)) {
    it(`is near constant for each step of ${name}`, async () => {
      const { work, live } = await inChild(
        async (path, name, steps) => {
          const { graphSteps } = require('../lifetimes/support/work');
          const kit = require('../lifetimes/support/nodes').bindNodes(path);
          await require('./shapes').working[name](kit, steps);
          return { work: graphSteps(), live: kit.live() };
        },
        name,
        STEPS,
      );
      assert.equal(live, 0);
      assert.ok(work / STEPS <= MOST_PER_STEP, `${work / STEPS} for each`);
    });
  }
});

describe('the memory that haft keeps', () => {
  const STEPS = 60_000;
  const MOST_BYTES_PER_STEP = 20;

  for (const name of Object.keys(steady)) {
    it(`does not grow with ${name}`, async () => {
      const { bytes, live } = await inChild(
        async (path, name, steps) => {
          const { setImmediate: turn } = require('node:timers/promises');
          const { closeAll, collectAll, steady } = require('./shapes');
          const bindAgain = () => require('../lifetimes/support/nodes').bindNodes(path);
          const kit = { ...bindAgain(), bindAgain };
          const heapAfter = async (count) => {
            const held = await steady[name](kit, count);
            for (let round = 0; round < 4; round++) await turn(gc());
            const { heapUsed } = process.memoryUsage();
            closeAll(held);
            return heapUsed;
          };
          // The code that the engine compiles is on the heap too, so it must come first.
          await heapAfter(steps / 2);
          const before = await heapAfter(steps / 10);
          const after = await heapAfter(steps);
          await collectAll(kit.live);
          return { bytes: after - before, live: kit.live() };
        },
        name,
        STEPS,
      );
      assert.equal(live, 0);
      assert.ok(bytes / STEPS <= MOST_BYTES_PER_STEP, `${bytes / STEPS} bytes for each step`);
    }).timeout(310_000);
  }
});
