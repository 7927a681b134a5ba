'use strict';
// Tests that run in a process of their own, and what they need there.

const { once } = require('node:events');
const { Worker } = require('node:worker_threads');
const { runInChild } = require('../support/child');

/** Waits until something has come true, however long a loaded machine takes. */
async function until(condition) {
  while (!condition()) await new Promise((resolve) => setTimeout(resolve, 1));
}

/** Runs the collector until something has come true. */
function collectUntil(condition) {
  return until(() => (gc(), condition()));
}

/** Lets the event loop poll a few times, for a test that something does not happen. */
async function turns(count = 5) {
  for (let i = 0; i < count; i++) await new Promise(setImmediate);
}

/** The source of a function that calls `body` with what the module `kit` makes. */
function sourceFor(kit, body, more = '') {
  return `(${body})(require(${JSON.stringify(kit)})(), ${more})`;
}

/** Starts a worker that runs `body(kit, parentPort)`. */
function inWorker(kit, body) {
  const port = "require('node:worker_threads').parentPort";
  const prelude = "const assert = require('node:assert/strict');";
  const worker = new Worker(prelude + sourceFor(kit, body, port), { eval: true });
  return Object.assign(worker, { next: async (event) => (await once(worker, event))[0] });
}

/** Runs `body(kit)` in a child process, as `runInChild` does. */
function inChild(kit, body, options) {
  return runInChild(`return ${sourceFor(kit, body)}`, { flags: ['--expose-gc'], ...options });
}

/** What every kit has. */
function tools(kit) {
  const warning = async () => (await once(process, 'warning'))[0];
  return { until, collectUntil, turns, warning, inWorker: (body) => inWorker(kit, body) };
}

module.exports = { inChild, tools };
