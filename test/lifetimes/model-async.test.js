'use strict';
// Random programs, played on haft and on a model of its rules. HAFT_MODEL_RUNS says how many, and
// HAFT_MODEL_SEED which.

const assert = require('node:assert/strict');
const { runIsolated } = require('./support/isolated');

const runs = Number(process.env.HAFT_MODEL_RUNS ?? 120);
const firstSeed = Number(process.env.HAFT_MODEL_SEED ?? 1);
const RUNS_PER_PROCESS = 500;
const TIMEOUT = 600_000;
const RARER_OUTCOMES = [
  ...['meet: same', 'meet: reopened', 'borrowAgain: ok', 'invalidate: as a second owner'],
  ...['counted: ok', 'countAgain: same', 'countAgain: reopened', 'sibling: ok'],
  ...['lend: ok', 'lent keep: ok', 'lent borrow: ok', 'borrowFromTwo: ok', 'keepInSlot: ok'],
  ...['giveNotice: ok', 'giveNotice: after its keeper', 'view: ok', 'lastingView: ok'],
];

async function playRandomPrograms(kit, seed, numRuns) {
  const fc = require('fast-check');
  const { Trial } = require('./trial');
  const weights = {
    ...{ create: 8, child: 6, childOfTwo: 3, borrow: 6, use: 4, hook: 2 },
    ...{ keep: 5, keepLatest: 4, keepNothing: 2, invalidate: 7, consume: 5 },
    ...{ close: 8, drop: 6, startAsync: 2, borrowFromTwo: 2, sibling: 3, meet: 8, borrowAgain: 3 },
    ...{ counted: 4, countAgain: 4, keepInSlot: 6, keepUntilNotice: 2, giveNotice: 1 },
    ...{ view: 2, lastingView: 1, dropView: 1 },
  };
  const steps = (weighted, maxLength, inside) => {
    const names = Object.entries(weighted).flatMap(([name, weight]) => Array(weight).fill(name));
    const choice = fc.noBias(fc.nat(999));
    const name = fc.noBias(fc.constantFrom(...names));
    const step = fc.record({ name, a: choice, b: choice, flag: fc.boolean(), inside });
    const trimmed = step.map(({ inside, ...rest }) =>
      ['callback', 'lend'].includes(rest.name) ? { ...rest, inside } : rest,
    );
    return fc.array(trimmed, { maxLength, size: 'max' });
  };
  const innermost = steps(weights, 4, fc.constant([]));
  const inner = steps({ ...weights, callback: 5, lend: 3 }, 6, innermost);
  const outer = { callback: 5, lend: 5, finishAsync: 8, collect: 2, collectWithoutFinalizers: 1 };
  const seen = new Set();
  // Shrinking a failure gets this long, so that the report comes before the child's timeout.
  let deadline = Infinity;
  const play = async (program) => {
    if (Date.now() > deadline) return;
    await new Trial(seen).run(program).catch((error) => {
      deadline = Math.min(deadline, Date.now() + 20_000);
      throw error;
    });
  };
  const programs = steps({ ...weights, ...outer }, 70, inner);
  await fc.assert(fc.asyncProperty(programs, play), { seed, numRuns });
  return seen;
}

describe('random programs', () => {
  for (let done = 0, seed = firstSeed; done < runs; done += RUNS_PER_PROCESS, seed++) {
    const count = Math.min(RUNS_PER_PROCESS, runs - done);
    it(`free each object once, in time and in a legal order (${count}, seed ${seed})`, async () => {
      const { result: seen } = await runIsolated(playRandomPrograms, {
        args: [seed, count],
        timeout: TIMEOUT,
      });
      // The programs must reach the cases that matter.
      for (const outcome of RARER_OUTCOMES) assert.ok(seen.has(outcome), `never saw ${outcome}`);
      for (const step of ['use', 'child', 'borrow', 'keep', 'invalidate', 'consume', 'callback']) {
        for (const outcome of ['ok', 'CLOSED', 'BUSY']) {
          assert.ok(seen.has(`${step}: ${outcome}`), `never saw ${step}: ${outcome}`);
        }
      }
    }).timeout(TIMEOUT + 10_000);
  }
});
