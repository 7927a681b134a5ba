'use strict';
// What the children of reentry.test.js share.

const assert = require('node:assert/strict');
const { struct } = require('haft');
const { declare } = require('./support');

/** A function with a struct among arguments of the other kinds, which it describes. */
const around = declare(
  `const char *around(int before, const char *text, const uint8_t *data, size_t = length(data),
    const point *at, double after)`,
  { types: { point: struct({ x: 'int', y: 'int' }) } },
);
const measure = declare('size_t text_length(const char *)');

/** Makes calls that overwrite, and outgrow, whatever another call has prepared. */
function disturb() {
  assert.equal(around(-1, 'other', Buffer.of(9), { x: -2, y: -3 }, -4), '-1 other 9/1 -2,-3 -4');
  for (const length of [30, 3000, 300_000]) assert.equal(measure('#'.repeat(length)), length);
}

/** `target`, with a disturbance at every read. */
const disturbing = (target) =>
  new Proxy(target, {
    get(...access) {
      disturb();
      return Reflect.get(...access);
    },
  });

module.exports = { around, disturb, disturbing };
