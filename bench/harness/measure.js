'use strict';
// Takes a case's samples. Contenders never share a process and never run at the same time. They
// take turns round by round, so a slow spell of the machine falls on all of them alike.
const { spawn, spawnSync } = require('node:child_process');
const path = require('node:path');
const readline = require('node:readline');

const efforts = {
  full: { processes: 3, rounds: 11, warmUpMs: 100, roundMs: 7, probes: 3, programs: 41 },
  quick: { processes: 1, rounds: 7, warmUpMs: 80, roundMs: 15, probes: 1, programs: 11 },
};

/** A contender that has used this much time on one case is left with the samples that it has. */
const BUDGET_MS = 6000;

class Child {
  #process;
  #lines;
  #ended;
  #errors = '';

  constructor(benchCase, { runtime, contender }, { warmUpMs, roundMs }) {
    const script = [path.join(__dirname, 'child.js'), benchCase.name, contender, warmUpMs, roundMs];
    this.#process = spawn(runtime.command, [...runtime.flags, ...script]);
    this.#process.stderr.on('data', (text) => (this.#errors += text));
    // A child that died cannot be written to; `read` reports why it died.
    this.#process.stdin.on('error', () => {});
    this.#lines = readline.createInterface({ input: this.#process.stdout })[Symbol.asyncIterator]();
    this.#ended = new Promise((resolve) => {
      this.#process.on('close', (code, signal) => resolve(signal ?? code));
    });
  }

  async read() {
    const { value, done } = await this.#lines.next();
    if (done) throw new Error(`ended with ${await this.#ended}\n${this.#errors}`);
    return value;
  }

  async sample() {
    this.#process.stdin.write('\n');
    const line = await this.read();
    if (!Number.isFinite(Number(line))) throw new Error(`printed "${line}" in place of a figure`);
    return Number(line);
  }

  async end() {
    this.#process.stdin.end();
    await this.#ended;
  }
}

/** Runs `action` for each entrant that is still in, starting with another one each round. */
async function takeTurns(entrants, round, action) {
  for (let i = 0; i < entrants.length; i++) {
    const entrant = entrants[(i + round) % entrants.length];
    if (entrant.error || (entrant.spentMs > BUDGET_MS && entrant.samples.length > 0)) continue;
    const start = performance.now();
    try {
      await action(entrant);
    } catch (error) {
      entrant.error = error.message.trim();
    }
    entrant.spentMs += performance.now() - start;
  }
}

async function sampleLoops(benchCase, entrants, effort) {
  const rounds = benchCase.rounds ?? effort.rounds;
  // Several processes, because the compiler and the layout of memory differ from one to the next.
  for (let repetition = 0; repetition < effort.processes; repetition++) {
    const children = new Map();
    await takeTurns(entrants, repetition, (entrant) => {
      children.set(entrant, new Child(benchCase, entrant, effort));
      return children.get(entrant).read();
    });
    for (let round = 0; round < rounds; round++) {
      await takeTurns(entrants, round, async (entrant) => {
        entrant.samples.push(await children.get(entrant).sample());
      });
    }
    await Promise.all([...children.values()].map((child) => child.end()));
  }
}

async function sampleProbes(benchCase, entrants, effort) {
  for (let round = 0; round < Math.min(effort.probes, benchCase.rounds ?? Infinity); round++) {
    await takeTurns(entrants, round, async (entrant) => {
      const child = new Child(benchCase, entrant, effort);
      try {
        await child.read();
        entrant.samples.push(await child.sample());
      } finally {
        await child.end();
      }
    });
  }
}

async function samplePrograms(benchCase, entrants, effort) {
  for (let round = 0; round < effort.programs; round++) {
    await takeTurns(entrants, round, ({ runtime, contender, samples }) => {
      const start = performance.now();
      const { status, signal, stderr } = spawnSync(runtime.command, [
        benchCase.contenders[contender],
      ]);
      samples.push(performance.now() - start);
      if (status !== 0) throw new Error(`ended with ${signal ?? status}\n${stderr}`);
    });
  }
}

const samplers = { loop: sampleLoops, probe: sampleProbes, program: samplePrograms };

function quantile(sorted, fraction) {
  const place = (sorted.length - 1) * fraction;
  const below = sorted[Math.floor(place)];
  return below + (sorted[Math.ceil(place)] - below) * (place % 1);
}

/** The median, and the spread as the quartiles on either side of it. */
function summarise(samples) {
  const sorted = samples.toSorted((a, b) => a - b);
  const [low, median, high] = [0.25, 0.5, 0.75].map((at) =>
    Number(quantile(sorted, at).toPrecision(5)),
  );
  return {
    median,
    low,
    high,
    samples: samples.length,
    rounds: samples.map((sample) => Number(sample.toPrecision(5))),
  };
}

/** Measures `{ name, contender, runtime }` entries, and returns each one's figure or error by name. */
async function measure(benchCase, entries, effort) {
  const entrants = entries.map((entry) => ({ ...entry, samples: [], spentMs: 0 }));
  await samplers[benchCase.kind](benchCase, entrants, effort);
  return Object.fromEntries(
    entrants.map(({ name, samples, error }) => [name, error ? { error } : summarise(samples)]),
  );
}

module.exports = { efforts, measure, summarise };
