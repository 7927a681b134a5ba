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

/** The same with the classes that are passed by value, whose specs the test may add to. */
function bindValues({ label, cursor } = {}) {
  const { callback, struct } = haft;
  const classes = {};
  const { lib, Item } = bind({
    types: {
      label_t: struct({ content: 'ignored void *', flags: 'unsigned' }),
      cursor_t: struct({ kind: 'int', depth: 'int', data: 'ignored const void *[3]' }),
      point_t: struct({ x: 'float', y: 'float', z: 'float' }),
      label: () => Label,
      cursor: () => Cursor,
      inner: () => classes.inner,
      label_taker: callback('int (owned label)', { onError: -1 }),
      visitor: callback('int (cursor)', { onError: -1 }),
      sibling_gatherer: callback('int (borrowed sibling cursor)', { onError: -1 }),
      gatherer: callback('reentrant int (borrowed cursor)', { onError: -1 }),
    },
    methods: { cursor: 'borrowed cursor item_cursor(item *)' },
  });
  class Label extends lib.handle('label', {
    typedef: 'label_t',
    new: 'owned label label_new(int)',
    close: 'void label_dispose(label)',
    methods: {
      value: 'int label_value(label)',
      valueLater: 'async int label_value(label)',
      later: 'async owned label label_new(int)',
    },
    ...label,
  }) {}
  class Cursor extends lib.handle('cursor', {
    typedef: 'cursor_t',
    fields: { rawKind: 'int', depth: 'int' },
    methods: {
      kind: 'int cursor_kind(cursor)',
      value: 'int cursor_value(cursor)',
      below: 'borrowed cursor cursor_below(sibling cursor)',
      label: 'owned label cursor_label(cursor)',
      advance: 'void cursor_advance(cursor *)',
      itself: 'borrowed cursor *cursor_itself(cursor *)',
      on: 'void cursor_on(cursor, kept latest listener)',
      emit: 'int cursor_emit(cursor, int event)',
      visit: 'int cursor_visit(cursor, int count, visitor)',
      visitLater: 'async int cursor_visit(cursor, int count, visitor)',
      gather: 'int cursor_visit(cursor, int count, gatherer)',
      gatherSiblings: 'int cursor_visit(cursor, int count, sibling_gatherer)',
      gatherLater: 'async int cursor_visit(cursor, int count, gatherer)',
    },
    ...cursor,
  }) {}
  return { lib, Item, Label, Cursor, classes };
}

/** The same with a class of memory that C gives, and one that haft allocates. */
function bindBlocks() {
  const { lib, Item } = bind({
    types: { region: () => Region, block: () => Block },
    methods: {
      markRegion: 'checked item_mark(item *, kept region)',
      markBlock: 'checked item_mark(item *, kept block)',
    },
  });
  class Region extends lib.handle('region', {
    memory: ['size', 'rows * (width + 1)'],
    new: 'owned region region_new(size_t size)',
    close: 'void region_free(region r, size_t = length(r))',
    methods: {
      later: 'async owned region region_new(size_t size)',
      ofRows: 'owned region region_of_rows(int rows, int width)',
      make: 'checked region_make(out owned region *, out ignored size_t *size)',
      shrink: 'async checked region_shrink(inout owned region *, size_t size)',
      fillLater: 'async void bytes_fill(region r, size_t = length(r), int value)',
      sum: 'int bytes_sum(region r, uint8_t = length(r))',
    },
  }) {}
  class Block extends lib.handle('block', { allocate: true, memory: true }) {}
  return { lib, Item, Region, Block };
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

module.exports = { bind, bindBlocks, bindValues, collect, failing, haft, live, onHoldings };
