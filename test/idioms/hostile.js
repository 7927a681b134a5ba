'use strict';
// What the tests of fixtures/hostile.c share. Each runs in a child process.

const { runInChild } = require('../support/child');
const { fixture } = require('../support/fixture');
const reach = require('./reach');

/** The fixture with some types, its class `Item`, and `recordWith` for an object with fields. */
function bind(types = {}, options = {}) {
  const lib = reach.kit.library(fixture('hostile'), {
    types: { item: () => Item, ...types },
    ...options,
  });
  const Item = lib.handle('item', {
    new: 'owned item *item_new(int)',
    close: 'void give_back(item *)',
    methods: { value: 'int item_value(const item *)' },
  });
  const declare = (prototype) => lib.functions({ subject: prototype }).subject;
  const recordWith = (fields) =>
    new (lib.handle('record', {
      new: 'owned record *record_new(void)',
      close: 'void give_back(record *)',
      fields,
    }))();
  return { lib, Item, declare, recordWith, live: declare('int live_count(void)') };
}

/** A test whose body gets the kit of reach.js, with this `bind`. */
function itWithstands(title, body) {
  const options = { from: __filename, flags: ['--expose-gc'] };
  it(title, () => runInChild(`await (${body})(require('./hostile').kit);`, options));
}

module.exports = { itWithstands, kit: { ...reach.kit, bind, path: __filename } };
