'use strict';
// Whatever a program does to its errors, its listeners and its hooks, calls settle and it can exit.

const { isolated } = require('./support/isolated');

describe('async calls', () => {
  const meddlings = {
    'stacks are not text': () => (Error.prepareStackTrace = (_, sites) => sites),
    'making a stack throws': () => (Error.prepareStackTrace = () => null.stack),
    'errors are frozen': () => (Error.prepareStackTrace = (error) => (Object.freeze(error), '')),
    'there are no stacks': () => (Error.stackTraceLimit = undefined),
    'errors cannot be printed': () =>
      Reflect.set(Error.prototype, 'toString', () => null.toString()),
  };
  for (const [title, meddle] of Object.entries(meddlings)) {
    for (const HAFT_DEBUG of ['', '1']) {
      isolated(
        `go on when ${title}${HAFT_DEBUG && ', with HAFT_DEBUG'}`,
        `async ({ Thing }) => {
          const thing = new Thing();
          (${meddle})();
          const outcomes = await Promise.allSettled([thing.failAsync(1), thing.idAsync()]);
          assert.deepEqual(outcomes.map(({ status }) => status), ['rejected', 'fulfilled']);
          assert.equal(await thing.idAsync(), 1);
          thing.close();
        }`,
        { env: { HAFT_DEBUG } },
      );
    }
  }

  isolated('keep their own error when stacks are not text', async ({ Thing }) => {
    Error.prepareStackTrace = (_, sites) => sites;
    const error = await new Thing().failAsync(1).catch((thrown) => thrown);
    assert.deepEqual([error.code, Array.isArray(error.stack)], ['ERR_HAFT_CALL', true]);
  });

  isolated('go on when async hooks make calls of their own', async ({ Thing, haft }) => {
    const [thing, other] = [new Thing(), new Thing()];
    const meddle = () => void other.id();
    const hook = require('node:async_hooks')
      .createHook({ init: meddle, before: meddle, after: meddle, promiseResolve: meddle })
      .enable();
    const results = await Promise.all([
      thing.noteAsync(5),
      thing.visitAsync((value) => value, 3),
      haft.exclusive(thing, () => thing.noteAsync(7)),
    ]);
    hook.disable();
    assert.deepEqual(results, [5, 6, 7]);
  });

  isolated('warn of a value that cannot be printed', async ({ Thing, takeWarnings }) => {
    const thing = new Thing();
    const thrown = Object.create(null);
    thing.setFarewell(() => {
      throw thrown;
    });
    const call = thing.idAsync();
    thing.close();
    await call;
    const [warning] = await takeWarnings();
    assert.equal(warning.cause, thrown);
  });
});

describe('a callback from the pool does not hang the exit', () => {
  const sabotages = {
    'once all listeners are removed': () => process.removeAllListeners(),
    'when an earlier listener exits': () => process.prependListener('exit', () => process.exit(0)),
  };
  for (const [title, sabotage] of Object.entries(sabotages)) {
    isolated(
      title,
      `async ({ Thing }) => {
        void new Thing().visitAsync(() => 0, 2);
        (${sabotage})();
        process.exit(0);
      }`,
      { exits: true, live: 1 },
    );
  }

  isolated(
    'after an uncaught error, with no listeners',
    async ({ Thing }) => {
      process.nextTick(() => {
        void new Thing().visitAsync(() => 0, 2);
        process.removeAllListeners('exit');
        throw new Error('mine');
      });
      await new Promise(() => {});
    },
    { exits: true, live: 1, status: 1 },
  );

  isolated(
    'when its call is made in an exit listener',
    async ({ Thing }) => {
      process.on('exit', () => void new Thing().visitAsync(() => 0, 2));
      process.exit(0);
    },
    { exits: true, live: 1 },
  );

  for (const ending of ['is terminated', 'exits']) {
    isolated(
      `of a worker that ${ending}, which serves no more of them`,
      async ({ inWorker, freed }, ending) => {
        const worker = inWorker(({ Thing, parentPort }, ending) => {
          // Served one by one, these would take many minutes.
          void new Thing().visitAsync((value) => {
            if (value === 1) parentPort.postMessage('inside');
            if (ending === 'exits') process.exit();
            return 0;
          }, 2e6);
        }, ending);
        if (ending !== 'exits') await worker.message().then(() => worker.terminate());
        await worker.ended;
        assert.deepEqual(freed(), [1]);
      },
      { args: [ending] },
    );
  }
});
