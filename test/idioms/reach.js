'use strict';
// What the tests of fixtures/reach.c share. Each runs in a child process.

const assert = require('node:assert/strict');
const haft = require('haft');
const { detach, fails } = require('../calls/support');
const { runInChild } = require('../support/child');
const { fixture } = require('../support/fixture');

/** The fixture with some types, its class `Item`, and `declare` for one function. */
function bind(types = {}) {
  const lib = haft.library(fixture('reach'), { types: { item: () => Item, ...types } });
  const Item = lib.handle('item', {
    new: 'owned item *item_new(int)',
    close: 'void give_back(item *)',
    methods: { value: 'int item_value(const item *)' },
  });
  const declare = (prototype) => lib.functions({ subject: prototype }).subject;
  return { lib, Item, declare, live: declare('int live_count(void)') };
}

/** The same, with the class `Machine`, whose fields can be assigned. */
function bindMachine() {
  const bound = bind({
    handler: haft.callback('int (int)', { onError: 0 }),
    plane: haft.view({ length: 'strides[i] * height' }),
    slice: haft.struct({ data: 'const void *', size: 'size_t = length(data)' }),
  });
  const Machine = bound.lib.handle('machine', {
    new: 'owned machine *machine_new(void)',
    close: 'void machine_free(machine *)',
    fields: {
      name: 'mutable nullable const char *',
      item: 'mutable nullable item *',
      on: 'mutable nullable handler',
      table: 'ignored void *',
      planes: 'nullable plane[2]',
      strides: 'int[2]',
      height: 'mutable int',
      mode: 'mutable unsigned : 3',
      tag: 'mutable slice',
      values: 'mutable const double *',
      count: 'uint8_t = length(values)',
    },
    methods: {
      run: 'int machine_run(machine *, int)',
      rename: 'void machine_rename(machine *)',
      allocate: 'void machine_allocate(machine *)',
    },
  });
  return { ...bound, Machine };
}

/** `fails('TYPE', action, ...parts)`: the error has that code, and its message each part. */
const kit = {
  ...haft,
  bind,
  bindMachine,
  detach,
  fails: (code, ...rest) => fails(`ERR_HAFT_${code}`, ...rest),
  rejects: (code, promise, message) =>
    assert.rejects(promise, { code: `ERR_HAFT_${code}`, message }),
  async collect() {
    for (let round = 0; round < 3; round++) {
      globalThis.gc();
      await new Promise(setImmediate);
    }
  },
};

/** A test whose body gets all of haft and the helpers above. */
function itReaches(title, body) {
  const options = { from: __filename, flags: ['--expose-gc'] };
  it(title, () => runInChild(`await (${body})(require('./reach').kit);`, options));
}

module.exports = { itReaches, kit };
