'use strict';
// Takes one pass of a case's samples. Contenders never share a process and are never timed at
// once. They take short turns, so a slow spell of the machine falls on all of them alike.
const { spawnSync } = require('node:child_process');
const { Child, environmentOf, inParallel } = require('./processes');

const METHOD = {
  passes: 3,
  rounds: 30,
  roundMs: 1,
  warmUpMs: 60,
  // Long enough, all told, to hold several collections.
  garbageRoundMs: 8,
  garbageWarmUpMs: 150,
  starts: 15,
};

/** A contender whose single step is longer than this gets fewer rounds. */
const SLOW_STEP_MS = 20;
const ROUNDS_OF_SLOW = 3;

/** Runs `action` for an entrant, unless it has failed, and notes its failure. */
async function attempt(entrant, action) {
  if (entrant.error) return;
  try {
    await action(entrant);
  } catch (error) {
    entrant.error = error.message.trim();
  }
}

/** Adds what `sample` gives to each entrant's pass, starting with another entrant each round. */
async function takeTurns(entrants, round, sample) {
  for (let i = 0; i < entrants.length; i++) {
    await attempt(entrants[(i + round) % entrants.length], async (entrant) => {
      entrant.passes.at(-1).push(await sample(entrant));
    });
  }
}

async function sampleLoops(benchCase, entrants, pass) {
  const { makesGarbage, longerWarmUp, operations } = benchCase;
  const timing = {
    warmUpMs: (makesGarbage ? METHOD.garbageWarmUpMs : METHOD.warmUpMs) * longerWarmUp,
    roundMs: makesGarbage ? METHOD.garbageRoundMs : METHOD.roundMs,
  };
  const children = new Map();
  const start = async (entrant) => {
    const child = new Child(benchCase, entrant, timing);
    children.set(entrant, child);
    entrant.crossing = (await child.read()).crossing;
    child.pin(pass);
  };
  await inParallel(entrants, (entrant) => attempt(entrant, start));

  const isQuick = ({ passes }) => (Math.min(...passes.at(-1)) * operations) / 1e6 < SLOW_STEP_MS;
  for (let round = 0; round < METHOD.rounds; round++) {
    const going = round < ROUNDS_OF_SLOW ? entrants : entrants.filter(isQuick);
    await takeTurns(going, round, (entrant) => children.get(entrant).sample());
  }
  await Promise.all([...children.values()].map((child) => child.end()));
}

function sampleProbes(benchCase, entrants, pass) {
  async function probe(entrant) {
    const child = new Child(benchCase, entrant, METHOD);
    try {
      await child.read();
      return await child.sample();
    } finally {
      await child.end();
    }
  }
  if (!benchCase.untimed) return takeTurns(entrants, pass, probe);
  return inParallel(entrants, (entrant) => takeTurns([entrant], pass, probe));
}

async function samplePrograms(benchCase, entrants) {
  for (let round = 0; round < METHOD.starts; round++) {
    await takeTurns(entrants, round, (entrant) => {
      const script = benchCase.contenders[entrant.contender];
      const options = { env: environmentOf(entrant) };
      const start = performance.now();
      const { status, signal, stderr } = spawnSync(entrant.runtime.command, [script], options);
      if (status !== 0) throw new Error(`ended with ${signal ?? status}\n${stderr}`);
      return (performance.now() - start) * 1e6;
    });
  }
}

const samplers = { loop: sampleLoops, probe: sampleProbes, program: samplePrograms };

/**
 * Adds a list of samples to the `passes` of each entrant, or gives it an `error`. Each pass has new
 * processes, because the compiler's choices and the layout of memory differ from one to the next.
 */
async function measurePass(benchCase, entrants) {
  const pass = entrants[0].passes.length;
  for (const { passes } of entrants) passes.push([]);
  await samplers[benchCase.kind](benchCase, entrants, pass);
}

module.exports = { METHOD, measurePass };
