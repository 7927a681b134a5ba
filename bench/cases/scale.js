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

async function bytesPerBorrowed() {
  const { List } = require('../contenders/haft-list');
  const nodesOf = (list, length) => {
    let node;
    return Array.from({ length }, () => (node = node ? node.next() : list.first()));
  };
  const small = new List(10_000);
  nodesOf(small, 10_000);
  small.close();
  const list = new List(MILLION);
  await settle();
  const before = process.memoryUsage.rss();
  const nodes = nodesOf(list, MILLION);
  await settle();
  const grown = process.memoryUsage.rss() - before;
  assert.equal(nodes.at(-1).value(), MILLION - 1);
  return grown / nodes.length;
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

const bytesCase = (name, title, probe, atMost) => ({
  name,
  title,
  kind: 'probe',
  unit: 'bytes',
  on: ['node', 'node26'],
  untimed: true,
  contenders: { haft: probe },
  targets: [{ atMost }],
});

const cyclesCase = (name, title, loop) => ({
  name,
  title,
  kind: 'probe',
  unit: 'MB',
  untimed: true,
  contenders: { '1M': peakOfCycles(loop, MILLION), '10M': peakOfCycles(loop, 10 * MILLION) },
  // Three bytes left behind by each cycle would show.
  targets: [{ of: '10M', atMost: 25, above: '1M' }],
});

const growth = [
  linearCase('scale-make', 'Making handles, for each', (count) => count, make),
  linearCase('scale-close', 'Closing handles in a scattered order, for each', make, closeAll),
  linearCase('scale-collect', 'Collecting handles, for each', make, collectAll),
];

const memory = [
  bytesCase('memory-owned', 'Memory of an owned handle, among a million', bytesPerHandle, 400),
  bytesCase(
    'memory-borrowed',
    'Memory of a borrowed handle, in a walk of a million',
    bytesPerBorrowed,
    250,
  ),
  cyclesCase(
    'memory-cycles',
    'Peak memory of create-and-close cycles, with a turn after each 1,000',
    repeatTurning,
  ),
  cyclesCase('memory-no-yield', 'Peak memory of create-and-close cycles that never yield', repeat),
  {
    name: 'memory-dropped',
    title: 'Peak memory with 300 dropped objects of 4 MB that declare a size',
    kind: 'probe',
    unit: 'MB',
    untimed: true,
    contenders: { haft: peakOfDropped },
    targets: [{ atMost: 300 }],
  },
];

module.exports = { growth, memory };
