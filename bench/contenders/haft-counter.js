'use strict';
const { library, status, struct, callback } = require('../haft');
const { libraryPath } = require('../harness/paths');

const lib = library(libraryPath('counter'), {
  types: {
    status: status('int', { ok: 0 }),
    point: struct({ x: 'double', y: 'double' }),
    visitor: callback('int (int value)', { onError: 0 }),
  },
});

const close = 'void counter_free(counter *)';

class Counter extends lib.handle('counter', {
  new: 'owned counter *counter_new(int base)',
  close,
  methods: {
    add: 'int counter_add(counter *, int value)',
    addAsync: 'async int counter_add(counter *, int value)',
    mix: 'double counter_mix(counter *, int value, double x, double y)',
    measure: 'int counter_measure(counter *, const char *text)',
    word: 'const char *counter_word(counter *, int index)',
    ends: 'int counter_ends(counter *, const uint8_t *data, uint32_t = length(data))',
    endsWritable: 'int counter_ends(counter *, uint8_t *data, uint32_t = length(data))',
    endsAsync: 'async int counter_ends(counter *, uint8_t *data, uint32_t = length(data))',
    read: 'void counter_read(counter *, int value, out int *result)',
    check: 'status counter_check(counter *, int value)',
    weigh: 'double counter_weigh(counter *, const point *at)',
    locate: 'point counter_locate(counter *, int value)',
    visit: 'int counter_visit(counter *, int times, visitor visit)',
    listen: 'void counter_listen(counter *, kept latest visitor listener)',
    notify: 'int counter_notify(counter *, int value)',
  },
}) {}

/** The class of counters that hold `size` bytes each. */
const holding = (size) =>
  lib.handle('counter', {
    new: `owned counter *counter_new_holding(size_t = ${size})`,
    close,
    size,
  });

const { live, makeBare } = lib.functions({
  live: 'int counter_live(void)',
  makeBare: 'ignored void *counter_new(int base)',
});

module.exports = { Counter, holding, live, makeBare };
