'use strict';
// libuv as `haft gen` writes it. Its timers, pipes and requests are structs that lie in the loop.
const assert = require('node:assert/strict');
const path = require('node:path');
const { compileStrictly, countsIn, folderWith, haft } = require('../cli/support');
const { runInChild } = require('../support/child');

describe('the binding of libuv that haft gen writes', function () {
  this.timeout(300_000);
  let cwd, summary;

  before(async () => {
    cwd = folderWith();
    // In libuv, no function frees a struct that the caller has allocated.
    const args = ['uv.h', '-l', 'uv', '--answer', 'frees:uv_*=nothing', '-o', 'uv.ts'];
    summary = countsIn((await haft(['gen', ...args], { cwd })).stderr).functions;
    await compileStrictly(cwd, ['uv.ts']);
  });

  it('binds three functions in four', () => {
    assert.ok(summary.bound + summary['bound, with a guess'] > 0.75 * summary.total);
  });

  it('passes haft check', async () => {
    const { stderr } = await haft(['check', 'uv.ts', '--header', 'uv.h'], { cwd });
    assert.match(stderr, /0 mismatches, 0 warnings/);
  });

  it('runs timers, requests and streams whose handles JavaScript has dropped', async () => {
    const job = (file) => {
      const fs = require('node:fs');
      const { Loop, Pipe, Timer, functions } = require(file);
      const loop = Loop.default();
      const seen = { ticks: 0 };
      const tick = (timer) => {
        if (++seen.ticks < 3) return;
        timer.stop();
        loop.fsStat(file, (request) => {
          seen.hasSize = Number(request.getStatbuf().st_size) === fs.statSync(file).size;
          request.reqCleanup();
        });
      };
      new Timer(loop).start(tick, 1, 1);

      const ends = new Int32Array(2);
      functions.pipe(ends, 0, 0);
      const pipe = new Pipe(loop, 0);
      pipe.open(ends[1]);
      pipe.write([{ base: 'hel' }, { base: 'lo' }], () => pipe.uvClose(() => {}));
      globalThis.gc();
      loop.run('default');
      return { ...seen, written: fs.readFileSync(ends[0], 'utf8') };
    };
    const options = { args: [path.join(cwd, 'uv.js')], flags: ['--expose-gc'] };
    const { result } = await runInChild(job, options);
    assert.deepEqual(result, { ticks: 3, hasSize: true, written: 'hello' });
  });
});
