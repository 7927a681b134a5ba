'use strict';
// Time and memory with very many handles. Each probe asks the C library how many of its objects
// are alive, so a figure stands only if the work was done.
const assert = require('node:assert/strict');
const { turn, repeat, repeatTurning } = require('../harness/loops');
const { MEGABYTE } = require('./inputs');

const MILLION = 1_000_000;

const binding = () => require('../contenders/haft-counter');
const peakMegabytes = () => process.resourceUsage().maxRSS / 1024;

function make(count) {
  const { Counter, live } = binding();
  const handles = Array.from({ length: count }, (_, i) => new Counter(i));
  assert.equal(live(), count);
  return handles;
}

/** Closes them in a scattered order: the factor is coprime to each count used. */
function closeAll(handles) {
  for (let i = 0; i < handles.length; i++) handles[(i * 7919) % handles.length].close();
  assert.equal(binding().live(), 0);
}

async function settle() {
  gc();
  await turn();
}

async function collectAll(handles) {
  handles.length = 0;
  for (let tries = 0; tries < 100 && binding().live() > 0; tries++) await settle();
  assert.equal(binding().live(), 0);
}

/** Gets the code compiled, so that the smaller count does not pay for that alone. */
async function warmUp() {
  closeAll(make(10_000));
  await settle();
}

function linearCase(name, title, prepare, work) {
  const probe = (count) => async () => {
    await warmUp();
    const prepared = prepare(count);
    const start = performance.now();
    await work(prepared);
    return ((performance.now() - start) * 1e6) / count;
  };
  return {
    name,
    title,
    kind: 'probe',
    contenders: { '100k': probe(MILLION / 10), '1M': probe(MILLION) },
    // Quadratic time would give 10. The allowance is for the processor's caches.
    targets: [{ of: '1M', atMost: 2, times: '100k' }],
  };
}

async function bytesPerHandle() {
  await warmUp();
  // Compiling the loop must not count as the C objects' memory.
  for (let i = 0; i < MILLION; i++) binding().live();
  const start = process.memoryUsage.rss();
  for (let i = 0; i < MILLION; i++) binding().makeBare(i);
  const before = process.memoryUsage.rss();
  const { Counter, live } = binding();
  const handles = Array.from({ length: MILLION }, (_, i) => new Counter(i));
  await settle();
  assert.equal(live(), 2 * MILLION);
  // The C objects themselves take as much with a handle as without.
  return (process.memoryUsage.rss() - before - (before - start)) / handles.length;
}

const peakOfCycles = (loop, count) => async () => {
  const { Counter, live } = binding();
  await loop((i) => {
    new Counter(i).close();
    return 1;
  })(count);
  assert.equal(live(), 0);
  return peakMegabytes();
};

async function peakOfDropped() {
  const Large = binding().holding(4 * MEGABYTE);
  for (let i = 0; i < 300; i++) {
    assert.equal(new Large().closed, false);
    await turn();
  }
  return peakMegabytes();
}

const cyclesCase = (name, title, loop, aim) => ({
  name,
  title,
  kind: 'probe',
  unit: 'MB',
  rounds: 1,
  contenders: { '1M': peakOfCycles(loop, MILLION), '10M': peakOfCycles(loop, 10 * MILLION) },
  // Three bytes left behind by each cycle would show.
  targets: [{ of: '10M', atMost: 25, above: '1M', aim }],
});

module.exports = [
  linearCase('scale-make', 'Making handles, for each', (count) => count, make),
  linearCase('scale-close', 'Closing handles in a scattered order, for each', make, closeAll),
  linearCase('scale-collect', 'Collecting handles, for each', make, collectAll),
  {
    name: 'scale-bytes',
    title: 'Resident memory of a live handle among a million, less its C object',
    kind: 'probe',
    unit: 'bytes',
    contenders: { haft: bytesPerHandle },
    targets: [{ atMost: 600 }],
  },
  cyclesCase(
    'scale-cycles',
    'Peak memory of create-and-close cycles, with a turn after each 1,000',
    repeatTurning,
    false,
  ),
  cyclesCase('scale-no-yield', 'The same in a loop that never yields', repeat, true),
  {
    name: 'scale-dropped',
    title: 'Peak memory with 300 dropped objects of 4 MB that declare a size',
    kind: 'probe',
    unit: 'MB',
    contenders: { haft: peakOfDropped },
    targets: [{ atMost: 300 }],
  },
];
