'use strict';
// Random programs, played on haft and on a model of its rules. HAFT_MODEL_RUNS says how many, and
// HAFT_MODEL_SEED which.

const assert = require('node:assert/strict');
const { runIsolated } = require('./support/isolated');

const runs = Number(process.env.HAFT_MODEL_RUNS ?? 160);
const firstSeed = Number(process.env.HAFT_MODEL_SEED ?? 1);
const RUNS_PER_PROCESS = 500;
const TIMEOUT = 600_000;
const RARER_OUTCOMES = [
  ...['meet: same', 'meet: reopened', 'borrowAgain: ok', 'invalidate: as a second owner'],
  ...['counted: ok', 'countAgain: same', 'countAgain: reopened', 'sibling: ok'],
  ...['lend: ok', 'lent keep: ok', 'lent borrow: ok', 'borrowFromTwo: ok', 'keepInSlot: ok'],
  ...['giveNotice: ok', 'giveNotice: after its keeper', 'view: ok', 'lastingView: ok'],
  ...['release: ok', 'release: not held', 'replace: ok', 'replace: same', 'replace: BUSY'],
  ...['takeOver: ok', 'takeOver: as a child', 'takeOver: CALL', 'tokenFromCallback: ok'],
  ...['useForeign: ok', 'useForeign: CLOSED', 'holdForeign: ok', 'viewBlock: ok'],
  ...['useInStruct: ok', 'keepInStruct: ok', 'consumeInStruct: ok', 'offspring: ok', 'assign: ok'],
  ...['answer: ok', 'answer: CLOSED', 'answerOwned: ok', 'answerOwned: BUSY', 'callable: ok'],
  'keepers checked by C',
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
    ...{ hold: 3, release: 3, takeOver: 3, replace: 2, token: 2, tokenFromCallback: 1, block: 1 },
    ...{ viewBlock: 1, useForeign: 1, holdForeign: 1, endForeign: 2 },
    ...{ useInStruct: 1, keepInStruct: 2, consumeInStruct: 2, offspring: 1, assign: 3 },
    ...{ answer: 2, answerOwned: 2, callable: 1 },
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
  const programsOf = (inside, outside, maxLength) => {
    const innermost = steps(inside, 4, fc.constant([]));
    const inner = steps({ ...inside, callback: 5, lend: 3 }, 6, innermost);
    return steps({ ...inside, ...outside }, maxLength, inner);
  };
  const outer = { callback: 5, lend: 5, finishAsync: 8, collect: 2, collectWithoutFinalizers: 1 };
  const common = { create: 2, child: 2, close: 8, drop: 1 };
  // A rule that takes five steps of the right kinds is reached only by programs of few kinds.
  const themes = [
    { borrow: 14, borrowFromTwo: 1, meet: 22, borrowAgain: 3, invalidate: 8, keep: 1, child: 1 },
    { counted: 4, countAgain: 12, borrow: 6, meet: 12, keep: 10, invalidate: 1, close: 12 },
    {
      create: 8,
      lend: 12,
      borrowFromTwo: 5,
      child: 4,
      keep: 12,
      keepInSlot: 10,
      consume: 3,
      borrow: 4,
    },
    { create: 8, borrow: 3, keep: 2, keepUntilNotice: 8, giveNotice: 3, consume: 2, close: 10 },
    { create: 5, borrow: 10, hold: 10, release: 8, keep: 2, takeOver: 6, replace: 3, consume: 2 },
    {
      ...{ create: 4, token: 6, tokenFromCallback: 3, block: 4, viewBlock: 3, useForeign: 6 },
      ...{ holdForeign: 5, endForeign: 6, borrow: 3, invalidate: 2, replace: 2, close: 3 },
    },
    {
      ...{
        create: 8,
        borrow: 4,
        keepInStruct: 4,
        consumeInStruct: 3,
        offspring: 3,
        assign: 8,
        use: 3,
      },
      ...{ answer: 3, answerOwned: 6, callable: 3, useForeign: 4, takeOver: 3, invalidate: 2 },
    },
  ];
  const programs = fc.oneof(
    { arbitrary: programsOf(weights, outer, 70), weight: themes.length },
    ...themes.map((theme) => programsOf({ ...common, ...theme }, {}, 120)),
  );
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
