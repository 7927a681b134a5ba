'use strict';
// How the cost grows with the size of the lifetime graph, in every shape that the tests know.
const assert = require('node:assert/strict');
const { closeAll, steady, working } = require('../../test/growth/shapes');
const { turn } = require('../harness/loops');
const { libraryPath } = require('../harness/paths');

const STEPS = 10_000;

function bind() {
  const { bindNodes } = require('../../test/lifetimes/support/nodes');
  return { ...bindNodes(libraryPath('nodes')), bindAgain: bind };
}

const growthOf = (shape) => async () => {
  const kit = bind();
  const cpuFor = async (steps) => {
    gc();
    const start = process.cpuUsage();
    await shape(kit, steps);
    const { user, system } = process.cpuUsage(start);
    assert.equal(kit.live(), 0);
    return user + system;
  };
  await cpuFor(STEPS);
  const small = await cpuFor(STEPS);
  return (await cpuFor(10 * STEPS)) / small;
};

const heapKeptBy = (shape) => async () => {
  const held = await shape(bind(), 20 * STEPS);
  for (let round = 0; round < 4; round++) {
    gc();
    await turn();
  }
  const { heapUsed } = process.memoryUsage();
  closeAll(held);
  return heapUsed / 2 ** 20;
};

function shapesCase(declared, shapes, probe, atMost) {
  const names = Object.keys(shapes);
  return {
    ...declared,
    kind: 'probe',
    untimed: true,
    contenders: Object.fromEntries(names.map((name) => [name, probe(shapes[name])])),
    targets: names.map((of) => ({ of, atMost })),
  };
}

module.exports = [
  // Quadratic time would give 100. The allowance is for the processor's caches and the collector.
  shapesCase(
    { name: 'scale-shapes', title: 'CPU for 100,000 steps over CPU for 10,000', unit: '×' },
    working,
    growthOf,
    20,
  ),
  shapesCase(
    { name: 'scale-steady', title: 'The whole heap after 200,000 steps', unit: 'MB' },
    steady,
    heapKeptBy,
    10,
  ),
];
