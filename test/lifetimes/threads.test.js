'use strict';

const assert = require('node:assert/strict');
const { runInChild } = require('../support/child');
const { isolated } = require('./support/isolated');

describe("a callback from a library's own thread", () => {
  isolated('is carried to the JavaScript thread, from many at once', async ({ c }) => {
    let count = 0;
    for (let i = 0; i < 8; i++) c.startThread((value) => (count++, value), 0, 100);
    c.openGate(0);
    assert.deepEqual([await c.joinThreadsAsync(), count], [8 * 5050, 800]);
  });

  isolated('that throws gives C onError, and is uncaught, as no call led to it', async (kit) => {
    const uncaught = require('node:events').once(process, 'uncaughtException');
    kit.c.startThread(() => assert.fail('mine'), -1, 1);
    assert.equal(await kit.c.joinThreadsAsync(), kit.ON_ERROR);
    assert.equal((await uncaught)[0].message, 'mine');
  });

  isolated('that was passed to an async call answers it, or rejects it', async ({ c }) => {
    assert.equal(await c.callOnThreadAsync((value) => value + 1), 2);
    await assert.rejects(
      c.callOnThreadAsync(() => assert.fail('mine')),
      /mine/,
    );
  });

  isolated('gets onError, with a warning, while a synchronous call waits for it', async (kit) => {
    let entered = false;
    kit.c.startThread(() => ((entered = true), 1), -1, 3);
    assert.equal(kit.c.joinThreads(), 3 * kit.ON_ERROR);
    const [warning, ...others] = await kit.takeWarnings();
    assert.deepEqual([warning.name, warning.code, others], ['HaftWarning', 'ERR_HAFT_BUSY', []]);
    assert.equal(entered, false, 'the callback ran after C had its answer');
    assert.equal(await kit.c.callOnThreadAsync(() => 1), 1);
  });

  isolated('that lasts only for a synchronous call gets onError, and the call throws', (kit) => {
    kit.fails('BUSY', () => kit.c.callOnThread(() => 1), /async/);
    assert.equal(kit.c.lastAnswer(), kit.ON_ERROR);
  });

  isolated('waits for as long as JavaScript is only busy', async ({ c }) => {
    c.startThread(() => 7, -1, 1);
    for (const end = Date.now() + 2500; Date.now() < end;) c.int(0);
    assert.equal(await c.joinThreadsAsync(), 7);
  });

  isolated('does not hang a destructor that joins the thread', async (kit) => {
    const thing = new kit.Thing();
    let ticks = 0;
    thing.setHook(() => ticks++);
    thing.startTicking();
    await kit.until(() => ticks > 3);
    thing.close();
    const atClose = ticks;
    for (const { name } of await kit.takeWarnings()) assert.equal(name, 'HaftWarning');
    assert.deepEqual([kit.freed(), ticks], [[1], atClose]);
  });

  for (const ending of ['by itself', 'by process.exit()']) {
    isolated(
      `does not stop the process from ending ${ending}`,
      async ({ Thing, until }, ending) => {
        let ticks = 0;
        globalThis.thing = new Thing();
        globalThis.thing.setHook(() => ticks++);
        globalThis.thing.startTicking();
        await until(() => ticks > 3);
        if (ending !== 'by itself') process.exit();
      },
      { args: [ending], exits: true, freedAtExit: [1] },
    );
  }

  isolated('gets onError once its worker has ended', async ({ c, inWorker, ON_ERROR }) => {
    await inWorker(({ c }) => c.startThread(() => 1, 0, 3)).ended;
    c.openGate(0);
    assert.equal(c.joinThreads(), 3 * ON_ERROR);
  });
});

describe('a worker', () => {
  it('leaves the addon loaded, though no other thread has it', async () => {
    const { result } = await runInChild(async () => {
      const { once } = require('node:events');
      const { Worker } = require('node:worker_threads');
      await once(new Worker(require.resolve('haft')), 'exit');
      return process.report.getReport().sharedObjects;
    });
    assert.ok(
      result.some((file) => /haft[.\w]*\.node$/.test(file)),
      String(result),
    );
  });

  isolated('has handles of its own, beside other workers', async (kit) => {
    const mine = new kit.Thing();
    const work = async ({ Thing, haft, parentPort }) => {
      let sum = 0;
      for (let i = 0; i < 50; i++) {
        const thing = new Thing();
        sum += thing.child().visit((value) => value, 1) + (await thing.visitAsync(() => 1, 1));
        thing.close();
      }
      parentPort.postMessage([sum, haft.liveHandles()]);
    };
    const replies = await Promise.all([1, 2, 3].map(() => kit.inWorker(work).message()));
    assert.deepEqual(replies, [
      [100, {}],
      [100, {}],
      [100, {}],
    ]);
    assert.deepEqual([mine.id(), kit.c.live()], [1, 1]);
  });

  for (const ending of ['returns', 'exits', 'throws', 'is terminated']) {
    isolated(
      `destroys its open handles, in order, when it ${ending}`,
      async ({ inWorker, freed }, ending) => {
        const worker = inWorker(({ Thing, parentPort }, ending) => {
          const [keeper, parent] = [new Thing(), new Thing()];
          keeper.keep(parent.child());
          globalThis.held = [keeper, parent, parent.view()];
          keeper.setFarewell(() => keeper.note(1));
          if (ending === 'exits') process.exit();
          if (ending === 'throws') throw new Error('mine');
          if (ending === 'is terminated') parentPort.on('message', () => {}).postMessage('ready');
        }, ending);
        worker.on('error', (error) => assert.equal(error.message, 'mine'));
        worker.on('message', () => worker.terminate());
        await worker.ended;
        assert.deepEqual(freed(), [1, 3, 2]);
      },
      { args: [ending] },
    );
  }

  isolated('that is terminated during an async call waits for it, then destroys', async (kit) => {
    const worker = kit.inWorker(({ Thing }) => {
      const parent = new Thing();
      void parent.childAsync(0);
      void parent.noteAsync(1);
    });
    await kit.arrival(0);
    void worker.terminate();
    await new Promise((resolve) => setTimeout(resolve, 50));
    assert.deepEqual(kit.freed(), []);
    kit.c.openGate(0);
    await worker.ended;
    assert.deepEqual(kit.freed(), [2, 1]);
  });

  isolated(
    'that is terminated gives onError to the async call that then calls back',
    async (kit) => {
      const worker = kit.inWorker(({ Thing, parentPort }) => {
        void new Thing().visitAfterAsync(() => 1, 0);
        parentPort.postMessage('ready');
        for (;;);
      });
      await Promise.all([worker.message(), kit.arrival(0)]);
      void worker.terminate();
      kit.c.openGate(0);
      await worker.ended;
      assert.deepEqual([kit.c.lastAnswer(), kit.freed()], [kit.ON_ERROR, [1]]);
    },
  );

  for (const method of ['visit', 'visitAsync', 'childVisiting', 'lend', 'give', 'setFarewell']) {
    isolated(
      `may be terminated inside a callback of ${method}`,
      async ({ c, inWorker, ON_ERROR }, method) => {
        const worker = inWorker(({ Thing, parentPort }, method) => {
          const parent = new Thing();
          const spin = () => {
            parentPort.postMessage('inside');
            for (;;);
          };
          parent.child()[method](spin, 3);
          parent.close();
        }, method);
        await worker.message();
        await worker.terminate();
        assert.deepEqual([c.lastAnswer(), c.live()], [ON_ERROR, 0]);
      },
      { args: [method] },
    );
  }

  isolated('may be terminated at any moment of its work', async ({ c, inWorker }) => {
    const churn = async ({ Thing, parentPort }) => {
      parentPort.postMessage('ready');
      for (;;) {
        const parent = new Thing();
        for (let i = 0; i < 50; i++) parent.childVisiting(() => 0).keep(Thing.make());
        parent.view();
        await Promise.all([parent.visitAsync(() => 0, 2), Thing.makeAsync(-1)]);
        parent.close();
      }
    };
    for (let delay = 0; delay < 8; delay++) {
      const worker = inWorker(churn);
      await worker.message();
      await new Promise((resolve) => setTimeout(resolve, delay * 3));
      await worker.terminate();
      assert.equal(c.live(), 0);
    }
  });

  isolated('cannot send a view away with its memory', async (kit) => {
    const worker = kit.inWorker(({ Thing, parentPort }) => {
      const view = new Thing().view();
      try {
        parentPort.postMessage(view, [view.buffer]);
      } catch {
        // An older Node copies it, and a newer one refuses.
        parentPort.postMessage(view);
      }
    });
    const [view] = await Promise.all([worker.message(), worker.ended]);
    assert.deepEqual([...view], Array(64).fill(7));
  });

  isolated(
    'has its handles destroyed when the process exits',
    async ({ inWorker }) => {
      await inWorker(({ Thing, parentPort }) => {
        globalThis.child = new Thing().child();
        parentPort.on('message', () => {}).postMessage('ready');
      }).message();
      process.exit();
    },
    { exits: true, freedAtExit: [2, 1] },
  );
});

describe('exit with an async call in flight', () => {
  for (const [ending, status] of [
    ['process.exit()', 3],
    ['an uncaught error', 1],
  ]) {
    isolated(
      `by ${ending} skips that family, and destroys the others`,
      async ({ Thing, c, arrival }, status) => {
        // Node waits for its thread pool before the process ends.
        process.on('exit', () => c.openGate(0));
        const parent = new Thing();
        globalThis.held = [parent.child(), parent.child(), new Thing()];
        void globalThis.held[0].waitAsync(0);
        void parent.idAsync();
        await arrival(0);
        if (status === 3) process.exit(3);
        throw new Error('mine');
      },
      { args: [status], status, exits: true, live: 3, freedAtExit: [4] },
    );

    isolated(
      `by ${ending} frees the family of a call that has returned but not settled, and its result`,
      ({ Thing, c }, status) => {
        globalThis.parent = new Thing();
        void globalThis.parent.childAsync(-1);
        // After an error, the event loop may run once more, and would start it.
        if (status === 3) void globalThis.parent.childAsync(-1);
        while (c.live() < 2);
        // Nothing shows from here when the pool's thread has left C.
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1000);
        if (status === 3) process.exit(3);
        throw new Error('mine');
      },
      { args: [status], status, exits: true, freedAtExit: [2, 1] },
    );
  }

  isolated(
    'does not hang on a call that waits for its callback',
    ({ Thing, c }) => {
      void new Thing().visitAfterAsync(() => 1, 0);
      while (c.waiting(0) === 0);
      c.openGate(0);
      while (c.waiting(0) === 1);
      process.exit();
    },
    { exits: true, live: 1 },
  );

  isolated(
    'does not hang when its own callback exits',
    ({ Thing }) => new Thing().visitAsync(() => process.exit(), 3),
    { exits: true, live: 1 },
  );
});
