'use strict';
// Measures the chosen cases. A pass goes through all of them before the next begins, so the passes
// of one case are far apart and no slow spell of the machine covers them all.
const { countInstructions } = require('../instructions/count');
const { beatsBound, figuresOf } = require('./figures');
const { measurePass } = require('./measure');
const { inParallel } = require('./processes');
const { judge } = require('./targets');

/** How many more passes a case gets while its figures are in an impossible order. */
const EXTRA_PASSES = 2;

const isTimed = ({ benchCase }) => !benchCase.untimed;

const isDoubtful = ({ benchCase, entrants }) =>
  beatsBound(benchCase, figuresOf(benchCase, entrants));

/** Measures a pass, and names each new failure at once, so that a long run can be given up. */
async function passOver({ benchCase, entrants }) {
  const sound = entrants.filter(({ error }) => !error);
  await measurePass(benchCase, entrants);
  for (const { contender, runtime } of sound.filter(({ error }) => error)) {
    console.error(`${benchCase.name}: ${contender} failed on ${runtime.name}.`);
  }
}

/** Returns the number of passes. After the first, none begins that would end after `limitSeconds`. */
async function timeAll(contests, passes, limitSeconds) {
  const start = performance.now();
  const seconds = () => (performance.now() - start) / 1000;
  let done = 0;
  for (let lastPass = 0; done < passes && seconds() + lastPass <= limitSeconds; done++) {
    const before = seconds();
    if (contests.length > 1)
      console.error(`Pass ${done + 1} of ${passes}, at ${Math.round(before)} s`);
    for (const contest of contests.filter(isTimed)) await passOver(contest);
    lastPass = seconds() - before;
  }
  for (let extra = 0; extra < EXTRA_PASSES; extra++) {
    for (const contest of contests.filter(isDoubtful)) await passOver(contest);
  }
  return done;
}

function countAll(contests, isCounted) {
  const chosen = contests.flatMap(({ benchCase, entrants }) =>
    entrants
      .filter(
        ({ runtime, error }) => benchCase.kind === 'loop' && runtime.brand === 'Node' && !error,
      )
      .filter((entrant) => isCounted(benchCase, entrant))
      .map((entrant) => ({ benchCase, entrant })),
  );
  if (chosen.length > 0) console.error('Counting instructions');
  return inParallel(chosen, async ({ benchCase, entrant }) => {
    try {
      entrant.instructions = await countInstructions(benchCase, entrant);
    } catch (error) {
      entrant.error = error.message.trim();
    }
  });
}

function resultOf(contest) {
  const { benchCase, entrants } = contest;
  const { group, name, title, unit, bound, extraWork, makesGarbage } = benchCase;
  const figures = figuresOf(benchCase, entrants);
  const targets = judge(benchCase, figures);
  const doubtful = isDoubtful(contest);
  return { group, name, title, unit, bound, extraWork, makesGarbage, figures, targets, doubtful };
}

/**
 * The `results` of each `{ benchCase, entries }`, and how many `passes` there was time for.
 * `isCounted(case, entry)` asks for instructions.
 */
async function runCases(plan, { passes, limitSeconds, isCounted }) {
  const contests = plan.map(({ benchCase, entries }) => ({
    benchCase,
    entrants: entries.map((entry) => ({ ...entry, passes: [] })),
  }));
  const done = await timeAll(contests, passes, limitSeconds);
  await inParallel(
    contests.filter((contest) => !isTimed(contest)),
    passOver,
  );
  await countAll(contests, isCounted);
  return { passes: done, results: contests.map(resultOf) };
}

module.exports = { runCases };
