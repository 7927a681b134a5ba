'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { runInChild } = require('../../support/child');
const { compile } = require('../../support/fixture');
const { folderWith } = require('../support');

describe('workers that load libraries at once', () => {
  it('each get the one that they name, bound rightly', async () => {
    const source = `
      extern char** environ;
      static _Atomic int calls;
      int uv_version(void) { return 7; }
      int check(void) { return environ != 0 && uv_version() == 7 ? ++calls : -1; }`;
    const file = compile('counting', source, ['-O0']);
    const folder = folderWith(Object.fromEntries([...Array(20).keys()].map((n) => [n, file])));
    const body = (files) => {
      const { once } = require('node:events');
      const { Worker } = require('node:worker_threads');
      const code = `
        const { parentPort, workerData: { files, haft, arrived } } = require('node:worker_threads');
        const { library } = require(haft);
        Atomics.add(arrived, 0, 1);
        while (Atomics.load(arrived, 0) < 4) Atomics.wait(arrived, 1, 0, 1);
        parentPort.postMessage(files.map((file) => library(file).functions({ f: 'int check(void)' }).f()));`;
      const arrived = new Int32Array(new SharedArrayBuffer(8));
      const workerData = { files, haft: require.resolve('haft'), arrived };
      const start = () => once(new Worker(code, { eval: true, workerData }), 'message');
      return Promise.all([start(), start(), start(), start()]);
    };
    const files = fs.readdirSync(folder).map((name) => path.join(folder, name));
    const { result } = await runInChild(body, { args: [files] });
    files.forEach((_, i) => {
      const turns = result.map(([counts]) => counts[i]);
      assert.deepEqual(new Set(turns), new Set([1, 2, 3, 4]));
    });
  });
});
