'use strict';
// Which crossing is in use.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { compileAddon } = require('../interop/addon');
const { runInChild } = require('../support/child');
const { fixture, fixtureSource } = require('../support/fixture');

const run = (code, env) =>
  runInChild(code, { from: __filename, env: { HAFT_CROSSING: '', HAFT_FORCE_LIBFFI: '', ...env } });

describe('the crossing', () => {
  before(() => fixture('crossings'));

  it("is the runtime's cheapest, and nothing is printed", async () => {
    const { stdout, stderr } = await run(() => {
      const { haft, Meter, crossed, expected, warm } = require('./kit');
      assert.equal(haft.crossing(), expected);
      const meter = new Meter();
      warm(() => meter.add(1));
      assert.equal(crossed() > 0, expected !== 'node-api');
    });
    assert.equal(stdout + stderr, '');
  });

  it('can be asked for before any library is loaded', async () => {
    const { result } = await run(() => [require('haft').crossing(), require('./kit').expected]);
    assert.equal(result[0], result[1]);
  });

  it('is Node-API under HAFT_CROSSING=node-api', () =>
    run(
      () => {
        const { haft, Meter, crossed, warm } = require('./kit');
        assert.equal(haft.crossing(), 'node-api');
        const meter = new Meter();
        assert.equal(
          warm(() => meter.add(1)),
          meter.add(0),
        );
        assert.equal(crossed(), 0);
      },
      { HAFT_CROSSING: 'node-api' },
    ));

  it("is never V8's in Electron", () =>
    run(() => {
      Object.defineProperty(process.versions, 'electron', { value: '40.0.0' });
      assert.notEqual(require('haft').crossing(), 'v8');
    }));

  it('is Node-API if the self-check fails', () =>
    run(() => {
      require('./watch').onAddon((addon) => {
        addon.openV8 = () => ({ cross() {}, crossWithBuffers() {} });
        if (process.versions.bun || process.versions.deno) addon.probeGate = () => assert.fail();
      });
      const { haft, Meter } = require('./kit');
      assert.equal(haft.crossing(), 'node-api');
      assert.equal(new Meter().add(2), 2);
    }));

  it('is taken in workers too, side by side with the main thread', () =>
    run(async () => {
      const { once } = require('node:events');
      const { Worker } = require('node:worker_threads');
      const { Meter, expected, warm } = require('./kit');
      const source = `
        const { haft, Meter, warm } = require(${JSON.stringify(require.resolve('./kit'))});
        const meter = new Meter();
        const steps = warm(() => meter.add(2));
        require('node:worker_threads').parentPort.postMessage([haft.crossing(), meter.add(0) / steps]);`;
      const replies = [0, 1].map(() => once(new Worker(source, { eval: true }), 'message'));
      const meter = new Meter();
      assert.equal(
        warm(() => meter.add(1)),
        meter.add(0),
      );
      for (const reply of replies) assert.deepEqual(await reply, [[expected, 2]]);
    }));

  it('is Node-API once a second copy of haft, whose callbacks the first may reach, is loaded', () =>
    run(() => {
      const first = require('./kit');
      const meter = new first.Meter();
      const step = () => meter.add(1);
      const steps = first.warm(step);
      for (const file of Object.keys(require.cache)) delete require.cache[file];
      const second = require('./kit');
      second.listen((value) => value + 6);
      assert.equal(step(), steps + 7);
      assert.deepEqual([first.haft.crossing(), second.haft.crossing()], ['node-api', 'node-api']);
    }));

  it('is Node-API once another installation of haft is loaded', async () => {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'haft-copy-'));
    await run(
      () => {
        let addon;
        require('./watch').onAddon((loaded) => (addon = loaded));
        const first = require('haft');
        process.env.HAFT_ADDON = `${process.env.FOLDER}/haft.node`;
        require('node:fs').copyFileSync(addon.path, process.env.HAFT_ADDON);
        for (const file of Object.keys(require.cache)) delete require.cache[file];
        assert.deepEqual([require('haft').crossing(), first.crossing()], ['node-api', 'node-api']);
      },
      { FOLDER: folder },
    ).finally(() => fs.rmSync(folder, { recursive: true }));
  });

  it('is Node-API once an address has gone to other code, where JavaScript cannot run inside it', () =>
    run(() => {
      const { haft, Meter, expected } = require('./kit');
      haft.unsafeAddress(new Meter());
      const isOldV8 = expected === 'v8' && Number.parseInt(process.versions.v8) < 13;
      assert.equal(haft.crossing(), isOldV8 ? 'node-api' : expected);
    }));

  describe('beside another addon, which gives C a callback', () => {
    let folder;
    // Elsewhere haft does not look out for addons.
    const isNode = (process.versions.bun ?? process.versions.deno) === undefined;
    const isOldV8 = isNode && Number.parseInt(process.versions.v8) < 13;
    if (!isOldV8 || process.platform !== 'linux') return;

    before(() => {
      folder = fs.mkdtempSync(path.join(os.tmpdir(), 'haft-other-'));
      const addon = compileAddon('other-ffi', fixtureSource('other-ffi'), [fixture('crossings')]);
      fs.copyFileSync(addon, path.join(folder, 'other.node'));
    });
    after(() => fs.rmSync(folder, { recursive: true }));

    for (const when of ['before', 'after']) {
      it(`is Node-API if that is loaded ${when} haft, and a hot call can reach the callback`, () =>
        run(
          () => {
            const load = () => require(`${process.env.FOLDER}/other.node`);
            if (process.env.WHEN === 'before') load();
            const { haft, Meter, expected, warm } = require('./kit');
            const meter = new Meter();
            const step = () => meter.add(1);
            const steps = warm(step);
            assert.equal(haft.crossing(), process.env.WHEN === 'before' ? 'node-api' : expected);
            load().listen((value) => value + 6);
            assert.equal(step(), steps + 7);
            assert.equal(haft.crossing(), 'node-api');
          },
          { FOLDER: folder, WHEN: when },
        ));
    }
  });
});
