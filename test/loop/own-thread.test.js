'use strict';
// Libraries that stay on a thread of their own. The fixture aborts if it is called on another.

const assert = require('node:assert/strict');
const { inChild } = require('./support');

const run = (body, options) => inChild(require.resolve('./one-thread-kit'), body, options);
const isolated = (title, body, options) => it(title, () => run(body, options));

describe('a library with a thread', () => {
  isolated('has init, calls, async calls and all their helpers run there', async (kit) => {
    const { now, later, threadsafe, Thing, anywhere } = kit;
    assert.deepEqual([now.isHome(), await later.isHome(), threadsafe.isHome()], [1, 1, 0]);
    const things = [new Thing(1), ...(await Promise.all([2, 3, 4].map((n) => Thing.make(n))))];
    assert.deepEqual(
      things.map((thing) => thing.value()),
      [1, 2, 3, 4],
    );
    assert.deepEqual([now.copy('a'), await later.copy('b')], ['a', 'b']);
    assert.throws(() => new Thing(13), { code: 'ERR_HAFT_CALL' });
    for (const thing of things) thing.close();
    assert.equal(anywhere.live(), 0);
  });

  isolated("reads errno and messages from the failed call's thread", async (kit) => {
    const failure = (code) => ({ errno: code, message: new RegExp(`failure ${code}`) });
    assert.throws(() => kit.now.fail(2), failure(2));
    await assert.rejects(kit.later.fail(3), failure(3));
    assert.throws(() => kit.threadsafe.fail(4), failure(4));
    assert.throws(() => new kit.Thing(-5).close(), failure(5));
  });

  isolated('shares it by name, and only so', ({ haft, file, now, threadsafe }) => {
    const threadOf = (thread) =>
      haft.library(file, { thread }).functions({ f: 'long this_thread(void)' }).f();
    assert.equal(threadOf('one'), now.thread());
    assert.equal(threadOf(undefined), threadsafe.thread());
    assert.equal(new Set(['one', 'two', undefined].map(threadOf)).size, 3);
  });

  isolated('has its own helpers run there for a function that does not', async (kit) => {
    const thing = new kit.Thing(1);
    thing.share();
    kit.haft.unsafeDisown(thing);
    // The first needs `ref` on the JavaScript thread, and the second `check` on the pool.
    kit.haft.scope((use) => use(kit.anywhere.shared(use(new kit.Thing(2)))));
    (await kit.anywhere.makeOnPool()).close();
    assert.equal(kit.anywhere.live(), 0);
  });

  isolated('gets its calls in the order in which they were made', async ({ now, later }) => {
    const calls = ['a', 'b', 'c'].map((step) => later.note(step));
    now.note('D');
    calls.push(later.note('e'), later.note('f'));
    await Promise.all(calls);
    assert.equal(now.trail(), 'abcDef');
  });

  isolated(
    'holds no thread of the pool',
    async ({ later, anywhere, until }) => {
      const waits = [later.wait(), later.note('after')];
      await until(() => anywhere.waiting() === 1);
      await require('node:fs/promises').stat('.');
      anywhere.open();
      await Promise.all(waits);
    },
    { env: { UV_THREADPOOL_SIZE: '1' } },
  );

  isolated('has a large stack', ({ now }) => assert.equal(now.useStack(2000), 2000));

  isolated('runs callbacks, which may call it again to any depth', async ({ now, later }) => {
    const sumTo = (n) => (n === 0 ? 0 : now.visit(() => n + sumTo(n - 1), 1));
    assert.equal(sumTo(20), 210);
    assert.equal(await later.visit(sumTo, 3), 1 + 3 + 6);
    assert.throws(() => now.visit(() => assert.fail('mine'), 1), /mine/);
    await assert.rejects(
      later.visit(() => assert.fail('mine'), 1),
      /mine/,
    );
  });

  isolated('lets a callback begin an async call, close a handle and hear of that', async (kit) => {
    const thing = new kit.Thing(5);
    const heard = [];
    thing.onFree((value) => heard.push(value));
    let pending;
    kit.now.visit(() => ((pending = kit.later.note('b')), kit.now.note('a'), thing.close(), 0), 1);
    await pending;
    assert.deepEqual([heard, kit.now.trail()], [[5], 'ab']);
  });

  isolated("serves an async call's callbacks while a synchronous call waits", async (kit) => {
    const { AsyncLocalStorage } = require('node:async_hooks');
    const storage = new AsyncLocalStorage();
    const thing = new kit.Thing(1);
    const pending = storage.run(10, () => kit.later.visitLocked((n) => n * storage.getStore(), 3));
    const bytes = Buffer.alloc(2);
    kit.now.fill(bytes);
    assert.deepEqual([[...bytes], await pending], [[7, 7], 60]);
    const again = kit.later.visit((n) => n, 3);
    thing.close();
    assert.deepEqual([kit.anywhere.live(), await again], [0, 6]);
  });

  isolated("protects the waiting call's handles and buffers from those callbacks", async (kit) => {
    const thing = new kit.Thing(42);
    const closing = kit.later.visit(() => (thing.close(), kit.anywhere.live()), 1);
    assert.deepEqual([thing.value(), await closing, kit.anywhere.live()], [42, 1, 0]);

    const bytes = new Uint8Array(1 << 20);
    let moved;
    const move = () => (moved = structuredClone(bytes, { transfer: [bytes.buffer] })).length;
    const moving = kit.later.visit(move, 1);
    kit.now.fill(bytes);
    assert.deepEqual([await moving, moved[0]], [1 << 20, 0]);
  });

  isolated('runs a helper although the thread waits for a callback', async (kit) => {
    const thing = new kit.Thing(1);
    thing.share();
    kit.haft.unsafeDisown(thing);
    const owner = new kit.Thing(2);
    const pending = kit.later.visit((n) => n, 2);
    const shared = kit.anywhere.shared(owner);
    assert.deepEqual([await pending, shared.value()], [3, 1]);
  });

  isolated('never makes the collector wait for it', async (kit) => {
    let isCollected = false;
    const registry = new FinalizationRegistry(() => (isCollected = true));
    let thing = new kit.Thing(1);
    registry.register(thing);
    const waiting = kit.later.wait();
    thing = undefined;
    await kit.collectUntil(() => isCollected);
    await kit.turns();
    assert.equal(kit.anywhere.live(), 1);
    kit.anywhere.open();
    await waiting;
    await kit.collectUntil(() => kit.anywhere.live() === 0);
  });

  isolated('refuses a call from a callback that the thread is waiting for', async (kit) => {
    const thing = new kit.Thing(1);
    const answer = await kit.later.visitElsewhere(() => {
      assert.throws(() => kit.now.note('x'), { code: 'ERR_HAFT_BUSY', message: /'threadsafe'/ });
      thing.close();
      return kit.threadsafe.isHome() + 5;
    });
    assert.deepEqual([answer, kit.anywhere.live(), kit.now.trail()], [5, 0, '']);
  });

  isolated(
    'runs there the functions that it gives, and those that fail a callback',
    async (kit) => {
      const { library, callable, callback } = kit.haft;
      const c = library(kit.file, {
        thread: 'one',
        types: {
          operation: callable('int (int)'),
          raising: callback('int (int)', { onError: { call: ['int raise_error(void)'] } }),
          fatal: callback('void (int)', { jumps: true }),
        },
      }).functions({
        twice: 'static operation get_twice(void)',
        protect: 'int visit_protected(raising)',
        protectLater: 'async int visit_protected(raising)',
        panic: 'void panic(fatal)',
        panicLater: 'async void panic(fatal)',
      });
      const fail = (code) => assert.fail(`code ${code}`);
      assert.deepEqual([c.twice()(4), c.protect(fail), await c.protectLater(fail)], [8, -1, -1]);
      assert.throws(() => c.panic(fail), /code 3/);
      await assert.rejects(c.panicLater(fail), /code 3/);
      assert.equal(kit.now.isHome(), 1);
    },
  );

  isolated('keeps the rules of families', async ({ Thing, haft, anywhere }) => {
    const thing = new Thing(2);
    const visits = [thing.visit((n) => n), thing.visit((n) => n * 2)];
    assert.throws(() => thing.value(), { code: 'ERR_HAFT_BUSY' });
    assert.equal(await haft.exclusive(thing, () => thing.value()), 2);
    visits.push(thing.visit((n) => n * 3));
    await thing[Symbol.asyncDispose]();
    assert.deepEqual([anywhere.live(), await Promise.all(visits)], [0, [2, 4, 6]]);
  });

  isolated('refuses a bad name, and a class whose methods would be on two threads', (kit) => {
    const refusal = (message) => ({ code: 'ERR_HAFT_DECLARATION', message });
    for (const thread of [true, '', 1])
      assert.throws(() => kit.haft.library('c', { thread }), refusal(/must be a name/));
    const extend = (thread) =>
      kit.haft.library(kit.file, { thread }).handle('special', { extends: kit.Thing });
    assert.throws(() => extend(undefined), refusal(/another 'thread'/));
    assert.ok(extend('one').prototype instanceof kit.Thing);
  });
});

describe("the end of a library's thread", () => {
  it('comes after pending calls, and after the destructors', async () => {
    const { stdout } = await run(({ Thing, later }) => {
      (globalThis.thing = new Thing(1)).shout();
      void later.visit((n) => n, 100).then((sum) => console.log('%s', sum));
    });
    assert.equal(stdout, '5050\nfreed 1\n');
  });

  const EXITS = {
    'while calls are pending': ({ Thing, later }) => {
      (globalThis.thing = new Thing(1)).shout();
      for (let i = 0; i < 3; i++) void [Thing.make(2), later.visit((n) => n, 1000)];
      process.exit();
    },
    'in the callback of a call': ({ Thing, now }) => {
      (globalThis.thing = new Thing(1)).shout();
      now.visit(() => process.exit(), 1);
    },
    'in the callback of an async call': ({ Thing, later }) => {
      (globalThis.thing = new Thing(1)).shout();
      return Promise.all([later.visit(() => process.exit(), 1), later.note('x')]);
    },
    'with a listener that still needs callbacks': async ({ Thing, now, later }) => {
      await later.visit((n) => n, 1);
      process.on('exit', () => new Thing(now.visit((n) => now.visit(() => n, 1), 1)).shout());
      process.exit();
    },
  };
  for (const [when, body] of Object.entries(EXITS)) {
    it(`runs the destructors if the process exits ${when}`, async () => {
      const { stdout, stderr } = await run(body, { exits: true });
      assert.deepEqual([stdout, stderr], ['freed 1\n', '']);
    });
  }

  it('comes with its worker, whatever that is doing', async () => {
    const WORKERS = [
      ({ Thing }, port) => port.postMessage((globalThis.thing = new Thing(1)).value()),
      ({ Thing, later }, port) => {
        for (let i = 0; i < 50; i++) void [Thing.make(2), later.visit((n) => n, 1e4)];
        port.postMessage(0);
      },
      ({ Thing, now }, port) => {
        globalThis.thing = new Thing(1);
        now.visit(() => {
          for (port.postMessage(0); ;);
        }, 2);
      },
    ];
    for (const body of WORKERS) {
      // Not the kit, whose `init` would make this thread's the home.
      const { result } = await require('../support/child').runInChild(
        async (kit, source) => {
          const worker = require('./loop/support').tools(kit).inWorker(source);
          await worker.next('message');
          await worker.terminate();
          const file = require('./support/fixture').fixture('one-thread');
          return require('haft').library(file).functions({ f: 'int count_live(void)' }).f();
        },
        { args: [require.resolve('./one-thread-kit'), String(body)] },
      );
      assert.equal(result, 0);
    }
  });
});
