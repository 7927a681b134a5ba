'use strict';
// Watching descriptors. A child that a watcher keeps alive for too long hangs, and fails.

const assert = require('node:assert/strict');
const { inChild } = require('./support');

const run = (body, options) => inChild(require.resolve('./descriptor-kit'), body, options);
const isolated = (title, body, options) =>
  it(title, async () => assert.equal((await run(body, options)).stderr, ''));
const quietly = { env: { NODE_NO_WARNINGS: '1' } };

describe('watchDescriptor', () => {
  isolated('reports what is ready of what it waits for', async ({ c, ready, write }) => {
    const [ours, theirs] = c.pair();
    assert.deepEqual(await ready(ours, ['readable', 'writable']), ['writable']);
    write(theirs);
    assert.deepEqual(await ready(ours, ['readable', 'writable']), ['readable', 'writable']);
    assert.deepEqual(await ready(BigInt(ours), ['readable']), ['readable']);
  });

  isolated('goes on for as long as the descriptor is ready', async (kit) => {
    const [ours, theirs] = kit.c.pair();
    let text = '';
    const watcher = kit.watch(ours, ['readable'], () => (text += kit.read(ours)));
    kit.write(theirs, 'abc');
    await kit.until(() => text === 'abc');
    await kit.turns();
    watcher.close();
  });

  isolated('reports a hang-up as ready, and an error beside that', async ({ c, ready, close }) => {
    const [first, second] = [c.pipe(), c.pipe()];
    close(first[1]);
    assert.deepEqual(await ready(first[0], ['readable']), ['readable']);
    close(second[0]);
    assert.deepEqual(await ready(second[1], ['writable']), ['writable', 'error']);
  });

  isolated('changes its events, and pauses without any', async (kit) => {
    const [ours, theirs] = kit.c.pair();
    const seen = [];
    const watcher = kit.watch(ours, ['readable'], function (ready) {
      seen.push(...ready);
      this.events = [];
    });
    await kit.turns();
    watcher.events = ['writable'];
    assert.deepEqual([seen, watcher.events], [[], ['writable']]);
    await kit.until(() => seen.length > 0);
    kit.close(theirs);
    await kit.turns();
    assert.deepEqual([seen, watcher.events, watcher.closed], [['writable'], [], false]);
  });

  isolated('may close itself, or another that is ready too, in its listener', async (kit) => {
    let calls = 0;
    const closeAll = () => watchers.forEach((watcher) => watcher.close(), calls++);
    const watchers = [...kit.c.pair()].map((end) => kit.watch(end, ['writable'], closeAll));
    await kit.until(() => calls > 0);
    await kit.turns();
    assert.deepEqual([calls, watchers[0].closed, watchers[0].ref().unref().events], [1, true, []]);
    assert.throws(() => (watchers[0].events = ['readable']), { code: 'ERR_HAFT_CLOSED' });
  });

  isolated('leaves the descriptor as it was, and none of its own behind', async (kit) => {
    const [ours] = kit.c.pair();
    const nextFree = (descriptor = kit.c.dup(ours)) => (kit.close(descriptor), descriptor);
    const before = [kit.c.flags(ours), nextFree()];
    kit.haft.scope((use) => use(kit.watch(ours, ['readable'], kit.never)));
    assert.deepEqual([kit.c.flags(ours), nextFree()], before);
  });

  isolated(
    'holds no thread of the pool',
    async ({ c, ready, write }) => {
      const pairs = Array.from({ length: 100 }, () => c.pair());
      const waits = pairs.map(([ours]) => ready(ours, ['readable']));
      await require('node:fs/promises').stat('.');
      for (const [, theirs] of pairs) write(theirs);
      assert.equal((await Promise.all(waits)).length, 100);
    },
    { env: { UV_THREADPOOL_SIZE: '1' } },
  );

  isolated("runs in its maker's async context, and leaves an exception uncaught", async (kit) => {
    const storage = new (require('node:async_hooks').AsyncLocalStorage)();
    const uncaught = require('node:events').once(process, 'uncaughtException');
    const watcher = storage.run('mine', () =>
      kit.watch(kit.c.pair()[0], ['writable'], () => {
        watcher.close();
        throw new Error(storage.getStore());
      }),
    );
    assert.equal((await uncaught)[0].message, 'mine');
  });

  isolated('refuses bad arguments', ({ c, watch, never, libc }) => {
    const [ours] = c.pair();
    const Block = libc.handle('block', { new: 'static block *getenv(const char * = "PATH")' });
    for (const [code, message, ...values] of [
      ['TYPE', /descriptor must be an integer/, '3', [], never],
      ['TYPE', /whose 'typedef' is one/, new Block(), [], never],
      ...[-1, 1.5, NaN, 2 ** 32 + ours].map((bad) => ['RANGE', /from 0 to/, bad, [], never]),
      ['TYPE', /must be an array/, ours, 'readable', never],
      ['TYPE', /got the string "error"/, ours, ['error'], never],
      ['TYPE', /listener must be a function/, ours, []],
      ['TYPE', /always ready/, require('node:fs').openSync(process.execPath), [], never],
      ['CLOSED', /descriptor 900 is not open/, 900, [], never],
    ])
      assert.throws(() => watch(...values), { code: `ERR_HAFT_${code}`, message });
    assert.throws(() => (watch(ours, [], never).events = ['in']), { code: 'ERR_HAFT_TYPE' });
  });

  isolated("refuses a descriptor that has a watcher, or is one of Node's", async (kit) => {
    const [ours, theirs] = kit.c.pair();
    const first = kit.watch(ours, [], kit.never);
    assert.throws(() => kit.watch(ours, [], kit.never), {
      code: 'ERR_HAFT_BUSY',
      message: /has a watcher already/,
    });
    first.close();
    assert.deepEqual(await kit.ready(ours, ['writable']), ['writable']);
    const socket = new (require('node:net').Socket)({ fd: theirs, readable: false });
    assert.throws(() => kit.watch(theirs, [], kit.never), {
      code: 'ERR_HAFT_BUSY',
      message: /belongs to Node/,
    });
    socket.destroy();
  });

  isolated('says so in a run time without libuv', ({ c, watch, never }) => {
    process.versions.bun = '1.3.0';
    assert.throws(() => watch(c.pair()[0], [], never), {
      code: 'ERR_HAFT_LIBRARY',
      message: /libuv/,
    });
  });
});

describe('a watcher whose descriptor is closed first', () => {
  isolated(
    'closes with a warning, and lets the process end',
    async ({ c, watch, never, close, warning }) => {
      const [ours] = c.pair();
      const watcher = watch(ours, ['readable'], never);
      close(ours);
      const { code, message } = await warning();
      assert.deepEqual([code, watcher.closed], ['ERR_HAFT_CLOSED', true]);
      assert.match(message, /was closed while it was watched/);
    },
    quietly,
  );

  isolated(
    'reports neither the old file nor the one that has its number now',
    async ({ c, watch, never, write, warning }) => {
      const [old, fresh] = [c.pair(), c.pair()];
      c.dup(old[0]);
      const watcher = watch(old[0], ['readable'], never);
      c.dup2(fresh[0], old[0]);
      write(old[1]);
      write(fresh[1]);
      await warning();
      assert.equal(watcher.closed, true);
    },
    quietly,
  );

  isolated('cannot change its events', ({ c, watch, never, close }) => {
    const [ours] = c.pair();
    const watcher = watch(ours, ['readable'], never);
    close(ours);
    assert.throws(() => (watcher.events = ['writable']), { code: 'ERR_HAFT_CLOSED' });
    assert.equal(watcher.closed, true);
  });

  isolated('gives way to a new watcher of that number', async ({ c, watch, never, ready }) => {
    const [old, fresh] = [c.pair(), c.pair()];
    const stale = watch(old[0], ['readable'], never);
    c.dup2(fresh[0], old[0]);
    const waiting = ready(old[0], ['writable']);
    assert.equal(stale.closed, true);
    stale.close();
    assert.deepEqual(await waiting, ['writable']);
  });

  isolated("does not disturb a socket of Node's that gets its number", async (kit) => {
    const [old, fresh] = [kit.c.pair(), kit.c.pair()];
    const stale = kit.watch(old[0], ['readable'], kit.never);
    const socket = new (require('node:net').Socket)({ fd: kit.c.dup2(fresh[0], old[0]) });
    const data = require('node:events').once(socket, 'data');
    await kit.turns();
    stale.close();
    kit.write(fresh[1], 'hello');
    assert.equal(String(await data), 'hello');
    socket.destroy();
  });
});

describe('a watcher of a handle', () => {
  isolated('keeps the handle alive', async (kit) => {
    const [ours, theirs] = kit.c.pair();
    const waiting = kit.ready(new kit.Descriptor(ours), ['readable']);
    let rounds = 0;
    await kit.collectUntil(() => ++rounds > 3);
    kit.write(theirs);
    assert.deepEqual(await waiting, ['readable']);
    await kit.collectUntil(() => kit.haft.liveHandles().fd === undefined);
  });

  isolated('closes with it, at once', ({ c, Descriptor, watch, never }) => {
    const handle = new Descriptor(c.pair()[0]);
    watch(handle, ['readable'], never);
    handle.close();
    setTimeout(never, 500).unref();
    assert.throws(() => watch(handle, [], never), { code: 'ERR_HAFT_CLOSED' });
  });

  isolated('is silent while the destructor waits for a call', async (kit) => {
    const [ours, theirs] = kit.c.pair();
    const handle = new kit.Descriptor(ours);
    const reading = handle.read(1);
    const watcher = kit.watch(handle, ['writable'], kit.never);
    handle.close();
    await kit.turns();
    assert.equal(watcher.closed, true);
    kit.write(theirs);
    await reading;
  });
});

describe('a watcher and the end', () => {
  it('keeps the process alive, unless it is told not to', async () => {
    const { stdout } = await run(({ c, watch, never }) => {
      watch(c.pair()[0], ['readable'], never).unref();
      const watcher = watch(c.pair()[0], ['readable'], never).unref().ref();
      setTimeout(() => (console.log('alive'), watcher.unref()), 200).unref();
    });
    assert.equal(stdout, 'alive\n');
  });

  isolated(
    'lets its listener exit the process',
    ({ c, watch }) => void watch(c.pair()[0], ['writable'], () => process.exit(3)),
    { status: 3 },
  );

  isolated('ends with its worker, however that ends', async ({ inWorker }) => {
    const idle = inWorker(({ c, watch, never }) => watch(c.pair()[0], ['readable'], never).unref());
    assert.equal(await idle.next('exit'), 0);
    const exiting = inWorker(({ c, watch }) =>
      watch(c.pair()[0], ['writable'], () => process.exit(3)),
    );
    assert.equal(await exiting.next('exit'), 3);
    const busy = inWorker(({ c, watch }, port) => {
      for (const end of c.pair()) watch(end, ['writable'], () => port.postMessage('ready'));
    });
    assert.equal(await busy.next('message'), 'ready');
    await busy.terminate();
  });
});
