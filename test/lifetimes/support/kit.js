'use strict';
// What a lifetime test has to hand inside its child process, or inside a worker of that process.

const assert = require('node:assert/strict');
const { once } = require('node:events');
const { setImmediate: turn, setTimeout: sleep } = require('node:timers/promises');
const { Worker } = require('node:worker_threads');
const { graphSteps } = require('./work');
const haft = require('haft');
const { ON_ERROR, bind } = require('./binding');

const path = process.env.HAFT_OBJECTS_LIBRARY;
const { lib, Thing, c } = bind(path);

const warnings = [];
process.on('warning', (warning) => warnings.push(warning));

/** The warnings emitted since it was last called. Any that a test leaves here fail it. */
async function takeWarnings() {
  await turn();
  await turn();
  return warnings.splice(0);
}

/** Lets the event loop run until `condition()` holds. */
async function until(condition, eachTime = () => {}) {
  const deadline = Date.now() + 30_000;
  while (!condition()) {
    assert.ok(Date.now() < deadline, `never came true: ${condition}`);
    eachTime();
    await sleep(1);
  }
}

/** Collects garbage and runs finalizers, several times over, since one may release the next. */
async function collect(rounds = 3) {
  for (let round = 0; round < rounds; round++) {
    await turn();
    gc();
    await turn();
  }
}

/** Asserts that `action` throws an error with this code, and returns the error. */
function fails(code, action, message = /./) {
  let error;
  assert.throws(action, (thrown) => Boolean((error = thrown)));
  if (error.code !== `ERR_HAFT_${code}`) throw new Error(`expected ${code}`, { cause: error });
  assert.match(error.message, message);
  return error;
}

/** As `fails`, and C must not have been called. */
function refused(code, action, message) {
  const before = c.entries();
  const error = fails(code, action, message);
  assert.equal(c.entries(), before, 'C was called');
  return error;
}

/** Runs `body(kit, data)` in a worker. Like the function of a child, it travels as text. */
function inWorker(body, data) {
  const worker = new Worker(
    `const assert = require('node:assert/strict');
     const { parentPort, workerData } = require('node:worker_threads');
     const kit = require(${JSON.stringify(__filename)});
     Promise.resolve((${body})({ ...kit, parentPort }, workerData));`,
    { eval: true, workerData: data },
  );
  return Object.assign(worker, {
    ended: new Promise((resolve) => worker.on('exit', resolve)),
    message: async () => (await once(worker, 'message'))[0],
  });
}

module.exports = {
  ...{ haft, path, lib, Thing, c, ON_ERROR },
  ...{ collect, fails, graphSteps, inWorker, refused, takeWarnings, turn, until },
  bind: (options) => bind(path, options),
  rejects: (code, promise, message = /./) =>
    assert.rejects(promise, { code: `ERR_HAFT_${code}`, message }),
  collectUntil: (condition) => until(condition, gc),
  /** Runs `action` in a frame of its own, so that nothing it makes stays on the caller's stack. */
  dropping: (action) => void action(),
  /** Resolves once `count` calls wait at the gate. */
  arrival: (gate, count = 1) => until(() => c.waiting(gate) === count),
  /** The ids of the objects freed so far, in order. An object's id is its place in order of making. */
  freed: () => Array.from({ length: c.freedCount() }, (_, index) => c.freedAt(index)),
  notes: () => Array.from({ length: c.noteCount() }, (_, index) => c.noteAt(index)),
  /** Moves a buffer's memory to a new ArrayBuffer, and returns that. */
  transfer: ({ buffer }) => structuredClone(buffer, { transfer: [buffer] }),
};
