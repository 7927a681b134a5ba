'use strict';
// One contender of one case, in a process of its own:
//   child.js GROUP CASE CONTENDER WARM_UP_MS ROUND_MS
// Once it is ready it prints a line of JSON, and then answers each line on standard input with one
// figure. Plain lines work on every runtime.
const fs = require('node:fs');
const { casesOf } = require('./catalogue');

const [group, caseName, contenderName, warmUpMs, roundMs] = process.argv.slice(2);
const benchCase = casesOf(group).find(({ name }) => name === caseName);
const contender = benchCase.contenders[contenderName];

/** In a step this long, cold caches hardly show. */
const LONG_STEP_MS = 10;

function processorMs() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** Runs the loop and checks its sum. Returns its milliseconds by the clock and on the processor. */
async function time(loop, count) {
  const processorBefore = processorMs();
  const start = performance.now();
  const sum = await loop(count);
  const elapsed = performance.now() - start;
  const busy = Math.min(elapsed, processorMs() - processorBefore);
  const expected = benchCase.expected(count);
  if (sum !== expected) throw new Error(`${count} steps gave ${sum}, expected ${expected}`);
  return { elapsed, busy: benchCase.waits ? elapsed : busy };
}

/** Runs the loop until it is optimised, and returns the count that fills a round, and a step's time. */
async function warmUp(loop) {
  let count = 1;
  let fastestStep = Infinity;
  for (let spent = 0; spent < Number(warmUpMs);) {
    const { elapsed, busy } = await time(loop, count);
    spent += busy;
    fastestStep = Math.min(fastestStep, elapsed / count);
    // Many short runs get the whole function optimised, not only the loop that is running.
    if (elapsed < Number(roundMs) / 2) count *= 2;
  }
  return { count: Math.max(1, Math.round(Number(roundMs) / fastestStep)), stepMs: fastestStep };
}

async function prepareLoop() {
  const loop = await contender();
  const { count, stepMs } = await warmUp(loop);
  const refillsCaches = stepMs < LONG_STEP_MS;
  return async () => {
    // The other contenders have had the processor's caches since the last round.
    if (refillsCaches) await loop(Math.ceil(count / 8));
    const { elapsed, busy } = await time(loop, count);
    // Where every round counts, one in which another process took the processor must not mislead.
    return ((benchCase.makesGarbage ? busy : elapsed) * 1e6) / count / benchCase.operations;
  };
}

/** How haft's calls enter its addon here. An older checkout cannot say. */
const crossing = () =>
  contenderName.startsWith('haft') ? require('../haft').crossing?.() : undefined;

const answer = (value) => fs.writeSync(1, `${JSON.stringify(value)}\n`);

async function main() {
  const isLoop = benchCase.kind === 'loop';
  const sample = isLoop ? await prepareLoop() : contender;
  answer({ crossing: isLoop ? crossing() : undefined });
  // It blocks between rounds, where an event loop would collect garbage and finalize it untimed.
  while (fs.readSync(0, Buffer.alloc(1)) > 0) answer(await sample());
}

main().catch((error) => {
  console.error(error);
  process.exit(1);
});
