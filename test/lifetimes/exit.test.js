'use strict';

const assert = require('node:assert/strict');
const { libc } = require('../../scripts/lib/libc');
const { fixture } = require('../support/fixture');
const support = require('./support/isolated');

/** Declares the tests, each by `isolated`. */
function testExits(isolated) {
  for (const [ending, status] of [
    ['the end of the program', 0],
    ['process.exit()', 3],
    ['an uncaught error', 1],
    ['an unhandled rejection', 1],
  ]) {
    isolated(
      `by ${ending} lets listeners use their handles, then destroys each once, in order`,
      ({ Thing, freed }, ending) => {
        // Global, or the collector might free it before the exit does.
        globalThis.keeper = new Thing();
        const child = new Thing().child();
        globalThis.keeper.keep(child);
        const listener = () =>
          console.log(`listener: ${child.id()} [${freed()}] ${new Thing().id()}`);
        process.on('exit', listener);
        setImmediate(() => {
          if (ending === 'process.exit()') process.exit(3);
          if (ending === 'an uncaught error') throw new Error('mine');
          if (ending === 'an unhandled rejection') void Promise.reject(new Error('mine'));
        });
      },
      {
        args: [ending],
        status,
        exits: true,
        freedAtExit: [4, 1, 3, 2],
        check: ({ stdout }) => assert.match(stdout, /^listener: 3 \[\] 4$/m),
      },
    );
  }

  for (const [what, listener, status] of [
    ['removes all the listeners', 'remove', 0],
    ['calls process.exit() from a listener', 'exit', 4],
    ['throws from a listener', 'throw', 'any'],
  ]) {
    isolated(
      `destroys the handles of a program that ${what}`,
      ({ Thing }, listener) => {
        globalThis.child = new Thing().child();
        if (listener === 'remove') process.removeAllListeners('exit');
        if (listener === 'exit') process.prependListener('exit', () => process.exit(4));
        if (listener === 'throw') process.prependListener('exit', () => assert.fail('mine'));
        process.exit();
      },
      { args: [listener], status, exits: true, freedAtExit: [2, 1] },
    );
  }

  for (const early of [false, true]) {
    const how = early ? 'by process.exit()' : 'at the end of the program';

    isolated(
      `${how} frees cycles, and handles that are closed but kept or have views`,
      ({ Thing }, early) => {
        const [a, b, kept] = [new Thing(), new Thing(), new Thing()];
        a.keep(b);
        b.keep(a);
        a.keep(kept);
        kept.close();
        globalThis.held = [a, a.view()];
        if (early) process.exit();
      },
      { args: [early], exits: early, freedAtExit: [2, 1, 3] },
    );

    isolated(
      `${how} keeps a destructor out of JavaScript, and says that it should have been closed`,
      ({ Thing }, early) => {
        globalThis.thing = new Thing();
        globalThis.thing.setFarewell(() => (console.log('entered'), 0));
        if (early) process.exit();
      },
      {
        args: [early],
        exits: early,
        check({ stdout, stderr }) {
          assert.doesNotMatch(stdout, /entered/);
          assert.match(stderr, /HaftWarning.*close/);
        },
      },
    );

    isolated(
      `${how} prints a warning that arises in a listener`,
      ({ Thing, haft }, early) => {
        const closeBadly = (use) => {
          use(new Thing()).setFreeStatus(5);
          throw new Error('mine');
        };
        process.on('exit', () => assert.throws(() => haft.scope(closeBadly), /mine/));
        if (early) process.exit();
      },
      {
        args: [early],
        exits: early,
        check: ({ stderr }) => assert.match(stderr, /\[ERR_HAFT_CALL\] HaftWarning.*status 5/),
      },
    );

    isolated(
      `${how} reports a destructor that fails, and goes on`,
      ({ Thing }, early) => {
        globalThis.child = new Thing().child();
        globalThis.child.setFreeStatus(5);
        if (early) process.exit();
      },
      {
        args: [early],
        exits: early,
        freedAtExit: [2, 1],
        check: ({ stderr }) => assert.match(stderr, /HaftWarning.*destructor.*text of status 5/),
      },
    );
  }

  isolated(
    'from inside a callback skips the family of the running call',
    ({ Thing }) => {
      const parent = new Thing();
      globalThis.held = [parent.child(), new Thing()];
      parent.visit(() => process.exit(), 1);
    },
    { exits: true, live: 2, freedAtExit: [3] },
  );

  isolated(
    "from inside a destructor's callback does not run that destructor again",
    ({ Thing }) => {
      const child = new Thing().child();
      child.setFarewell(() => process.exit());
      child.close();
    },
    { exits: true, live: 2, freedAtExit: [] },
  );

  isolated('is not set off by an exit event that a program emits itself', ({ Thing }) => {
    const thing = new Thing();
    process.emit('exit', 0);
    assert.equal(thing.id(), 1);
  });
}

describe('exit', () => testExits(support.isolated));

// With musl itself, the tests above are these.
if (libc === 'glibc') {
  describe('exit, where thread-local objects are destroyed late, as with musl,', () =>
    testExits((title, body, { check, ...options } = {}) =>
      it(title, async () => {
        const env = { LD_PRELOAD: fixture('late-thread-exit') };
        const run = await support.runIsolated(body, { ...options, env });
        assert.match(run.stdout, /objects\.c at exit[^]*thread-local objects are destroyed/);
        check?.(run);
      }),
    ));
}
