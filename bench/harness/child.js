'use strict';
// One contender of one case, in a process of its own:
//   child.js CASE CONTENDER WARM_UP_MS ROUND_MS
// It answers each line on standard input with one figure. Plain lines work on every runtime.
const readline = require('node:readline');
const catalogue = require('./catalogue');

const [caseName, contenderName, warmUpMs, roundMs] = process.argv.slice(2);
const benchCase = catalogue.find(({ name }) => name === caseName);
const contender = benchCase.contenders[contenderName];

/** Runs the loop, checks its sum, and returns the milliseconds that it took. */
async function time(loop, count) {
  const start = performance.now();
  const sum = await loop(count);
  const elapsed = performance.now() - start;
  const expected = benchCase.expected(count);
  if (sum !== expected) throw new Error(`${count} steps gave ${sum}, expected ${expected}`);
  return elapsed;
}

/** Runs the loop until it is optimised, and returns the count that fills a round. */
async function warmUp(loop) {
  let count = 1;
  let fastestStep = Infinity;
  for (let spent = 0; spent < Number(warmUpMs) * (benchCase.longerWarmUp ?? 1);) {
    const elapsed = await time(loop, count);
    spent += elapsed;
    fastestStep = Math.min(fastestStep, elapsed / count);
    // Many short runs get the whole function optimised, not only the loop that is running.
    if (elapsed < 2) count *= 2;
  }
  return Math.ceil((Number(roundMs) * (benchCase.longerRounds ?? 1)) / fastestStep);
}

async function prepareLoop() {
  const loop = await contender();
  const count = await warmUp(loop);
  const perMillisecond = { ns: 1e6, µs: 1e3, ms: 1 }[benchCase.unit];
  return async () => ((await time(loop, count)) * perMillisecond) / count / benchCase.operations;
}

async function main() {
  const sample = benchCase.kind === 'loop' ? await prepareLoop() : contender;
  const requests = readline.createInterface({ input: process.stdin });
  console.log('ready');
  for await (const _ of requests) console.log(String(await sample()));
}

main().catch((error) => {
  console.error(error);
  process.exit(1);
});
