'use strict';
// What an interop test has to hand inside its child process, or inside a worker of that process.

const assert = require('node:assert/strict');
const { once } = require('node:events');
const { setImmediate: turn } = require('node:timers/promises');
const { Worker } = require('node:worker_threads');
const haft = require('haft');

const path = process.env.HAFT_NEIGHBOUR;
const neighbour = { exports: {} };
process.dlopen(neighbour, path);

const lib = haft.library(path, { types: { visitor: haft.callback('void (void)') } });
const spec = {
  new: 'owned box *box_new(int)',
  close: 'void box_free(box *)',
  methods: {
    value: 'int box_value(const box *)',
    valueLater: 'async int box_value(const box *)',
    keep: 'void box_keep(box *, kept const void *data, int = length(data))',
    visit: 'void box_visit(box *, visitor)',
  },
};
class Box extends lib.handle('box', spec) {}

const c = lib.functions({
  newAddress: 'uint64_t box_new(int)',
  valueAt: 'int box_value(uint64_t)',
  freeAt: 'void box_free(uint64_t)',
  events: 'const char *box_events(void)',
});

/** Collects garbage and runs finalizers, several times over, since one may release the next. */
async function collect() {
  for (let round = 0; round < 4; round++) {
    await turn();
    gc();
    await turn();
  }
}

/** Runs `body(kit, data)` in a worker, and resolves to its result once the worker has ended. */
async function inWorker(body, data) {
  const worker = new Worker(
    `const { parentPort, workerData } = require('node:worker_threads');
     parentPort.postMessage((${body})(require(${JSON.stringify(__filename)}), workerData));`,
    { eval: true, workerData: data },
  );
  const [[result]] = await Promise.all([once(worker, 'message'), once(worker, 'exit')]);
  return result;
}

module.exports = {
  ...haft,
  ...{ lib, spec, Box, c, collect, inWorker, addon: neighbour.exports },
  /** The frees so far: `c1` is box 1 by the class's `close`, `a1` by the addon's destructor. */
  freed: c.events,
  fails: (code, action, message) => assert.throws(action, { code: `ERR_HAFT_${code}`, message }),
};
