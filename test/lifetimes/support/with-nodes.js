'use strict';

const { runInChild } = require('../../support/child');
const { fixture } = require('../../support/fixture');

async function collect(rounds = 3) {
  const { setImmediate: turn } = require('node:timers/promises');
  for (let round = 0; round < rounds; round++) {
    await turn();
    gc();
    await turn();
  }
}

/**
 * Declares a test that runs `body(kit, ...args)` in a child process. The kit is the binding of
 * test/fixtures/nodes.c, with `bind(methods)` for another and `collect()` for the garbage.
 */
function withNodes(title, body, ...args) {
  it(title, () =>
    runInChild(
      `const bind = (more) => require('./nodes').bindNodes(args[0], more);
       await (${body})({ ...bind(), bind, collect: ${collect} }, ...args.slice(1));`,
      {
        args: [fixture('nodes'), ...args],
        from: __filename,
        flags: ['--expose-gc', '--no-concurrent-recompilation'],
      },
    ),
  );
}

module.exports = { withNodes };
