'use strict';
// A loop takes a count and returns the sum of what its steps gave, so that no call can be
// optimised away and a wrong answer shows. A process times one loop only, so `step` is inlined.

const STEPS_PER_TURN = 1000;

/** Resolves after a turn of the event loop, which is when Node-API runs finalizers. */
const turn = () => new Promise((resolve) => setImmediate(resolve));

/** The loop that calls `step(i)` for each `i` below its count. */
const repeat = (step) => (count) => {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += step(i);
  return sum;
};

/**
 * What a loop over `step` must give. It is a loop of its own, because V8 would not inline a step into
 * one that had run two, and every contender would pay for a call.
 */
const sumOf = (step) => (count) => {
  let sum = 0;
  for (let i = count - 1; i >= 0; i--) sum += step(i);
  return sum;
};

/** As `repeat`, awaiting each step. */
const repeatAwaiting = (step) => async (count) => {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += await step(i);
  return sum;
};

/** As `repeat`, turning the event loop now and then, so that finalizers are timed too. */
const repeatTurning =
  (step, stepsPerTurn = STEPS_PER_TURN) =>
  async (count) => {
    let sum = 0;
    for (let i = 0; i < count; i++) {
      sum += step(i);
      if (i % stepsPerTurn === 0) await turn();
    }
    return sum;
  };

module.exports = { turn, repeat, sumOf, repeatAwaiting, repeatTurning };
