'use strict';
// Tests on test/fixtures/holdings.c, each in a child process.

const assert = require('node:assert/strict');
const { setImmediate: turn } = require('node:timers/promises');
const haft = require('haft');
const { runInChild } = require('../support/child');
const { fixture } = require('../support/fixture');

/**
 * The fixture with the class `item`. Its `methods` and the rest of its spec, and further `types`, are
 * the test's own.
 */
function bind({ types, methods, ...spec } = {}) {
  const lib = haft.library(fixture('holdings'), {
    types: {
      item: () => Item,
      checked: haft.status('int', { ok: 0 }),
      listener: haft.callback('int (int)', { onError: -1000 }),
      ...types,
    },
  });
  class Item extends lib.handle('item', {
    new: 'owned item *item_new(int value)',
    close: 'void item_free(item *)',
    ...spec,
    methods: {
      value: 'int item_value(const item *)',
      part: 'borrowed item *item_part(item *, int slot)',
      hold: 'checked item_hold(item *, kept item *)',
      on: 'checked item_on(item *, key int event, kept listener)',
      emit: 'int item_emit(item *, int event)',
      ...methods,
    },
  }) {}
  return { lib, Item };
}

/** How many of the fixture's objects have not been freed. */
function live() {
  return haft.library(fixture('holdings')).functions({ live: 'int holdings_live(void)' }).live();
}

async function collect() {
  for (let round = 0; round < 4; round++) {
    await turn();
    gc();
    await turn();
  }
}

const failing = (code, more) => ({ code: `ERR_HAFT_${code}`, ...more });

/** Declares a test whose `body` gets this module. It must leave nothing alive, and cause no warning. */
function onHoldings(title, body) {
  it(title, async () => {
    fixture('holdings');
    const { stderr } = await runInChild(
      `const kit = require('./holdings');
       await (${body})(kit);
       assert.equal(kit.live(), 0, 'objects are left');`,
      { from: __filename, flags: ['--expose-gc', '--no-concurrent-recompilation'] },
    );
    assert.doesNotMatch(stderr, /HaftWarning/);
  });
}

module.exports = { bind, collect, failing, haft, live, onHoldings };
