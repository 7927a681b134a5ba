'use strict';
// Callbacks that keep the process alive. A child that is kept alive for too long hangs, and fails.

const assert = require('node:assert/strict');
const { callback } = require('haft');
const { inChild } = require('./support');

const run = (body) => inChild(require.resolve('./ticker-kit'), body);
const prints = (title, expected, body) =>
  it(title, async () => assert.equal((await run(body)).stdout, expected));

describe('a callback with keepAlive', () => {
  prints('keeps the process alive until C releases it', 'tick 1\n', ({ Ticker }) => {
    Ticker.tickLater((count) => console.log(`tick ${count}`));
  });

  prints('does so until its keeper is closed', 'alive\n', ({ Ticker, ifAlive }) => {
    const ticker = new Ticker(() => {});
    ifAlive(() => ticker.close());
  });

  prints('does so until it is replaced', 'alive\n', ({ Ticker, ifAlive }) => {
    const ticker = (globalThis.ticker = new Ticker(null));
    ticker.listen(() => {});
    ticker.listen(() => {});
    ifAlive(() => ticker.listen(null));
  });

  prints('does so after passing to another keeper', 'alive\n', ({ Ticker, ifAlive }) => {
    const ticker = new Ticker(null);
    ticker.absorb(new Ticker(() => {}));
    ifAlive(() => ticker.close());
  });

  it('differs in that from any other callback', async () => {
    await run(({ Ticker }) => (globalThis.ticker = new Ticker(null)).listenQuietly(() => {}));
  });

  it('keeps its keeper from being collected, for just as long', async () => {
    await run(async ({ Ticker, haft, collectUntil }) => {
      const count = () => haft.liveHandles().ticker ?? 0;
      const ways = [
        () => new Ticker(() => {}),
        (ticker = new Ticker(null)) => (ticker.listen(() => {}), ticker),
        (ticker = new Ticker(null)) => (ticker.absorb(new Ticker(() => {})), ticker),
        (ticker = new Ticker(null)) => (ticker.listenQuietly(() => {}), ticker),
      ];
      const held = ways.map((make) => new WeakRef(make()));
      await collectUntil(() => count() <= 3);
      assert.deepEqual(
        held.map((each) => each.deref()?.closed),
        [false, false, false, undefined],
      );
      held[1].deref().listen(null);
      await collectUntil(() => count() === 2);
      for (const each of held) each.deref()?.close();
    });
  });

  it('keeps a worker alive, and does not stand in the way of ending it', async () => {
    await run(async ({ inWorker }) => {
      const worker = inWorker(({ Ticker }, port) => {
        void new Ticker(() => {});
        setTimeout(() => port.postMessage('alive'), 300).unref();
      });
      assert.equal(await worker.next('message'), 'alive');
      await worker.terminate();
    });
  });

  it('must say true or false', () => {
    assert.throws(() => callback('void (int)', { keepAlive: 1 }), {
      code: 'ERR_HAFT_DECLARATION',
      message: /keepAlive must be a boolean/,
    });
  });
});
