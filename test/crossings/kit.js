'use strict';
// For child processes: a binding of test/fixtures/crossings.c, and a way to make a call cross.

const assert = require('node:assert/strict');
const { crossed } = require('./watch');
const haft = require('haft');
const { fixture } = require('../support/fixture');

const lib = haft.library(fixture('crossings'), {
  types: {
    status: haft.status('int', { ok: 0 }),
    listener: haft.callback('int (int)', { onError: 1000 }),
  },
});

class Meter extends lib.handle('meter', {
  new: 'owned meter *meter_new(void)',
  close: 'void meter_free(meter *)',
  methods: {
    add: 'int meter_add(meter *, int value)',
    addAsync: 'async int meter_add(meter *, int value)',
    check: 'status meter_check(meter *, int code)',
    errno: 'errno int meter_errno(meter *, int code)',
    mix: 'double meter_mix(meter *, double x, double y)',
    shift: 'void meter_shift(meter *, int bits, out size_t *)',
    hash: 'int meter_hash(meter *, nullable const char *text)',
    copy: `int meter_copy(meter *, const uint8_t *from, size_t = length(from),
      uint8_t *to, size_t = length(to))`,
    hashBoth: 'int meter_hash_both(meter *, nullable const char *, const char *)',
  },
}) {}

const functions = lib.functions({
  calls: 'int meter_calls(void)',
  listen: 'void meter_listen(nullable kept latest listener)',
  // False, since C keeps it.
  listenOnce: 'void meter_listen(listener)',
});

const { bun, deno } = process.versions;
const isTestedV8 =
  process.platform === 'linux' &&
  process.arch === 'x64' &&
  /^(11\.3|12\.4|13\.6|14\.6)\./.test(process.versions.v8) &&
  require('../../scripts/lib/libc').libc === 'glibc';
/** The crossing that this runtime ought to have. */
const expected = bun ? 'bun:ffi' : deno ? 'Deno.dlopen' : isTestedV8 ? 'v8' : 'node-api';

/**
 * Repeats a step a hundred thousand times, and then until the engine has optimised it, so that the
 * next step begins on the fast crossing. Gives how many steps it took.
 */
function warm(step, { crosses = true } = {}) {
  const isFast = crosses && haft.crossing() !== 'node-api' && !process.env.HAFT_FORCE_LIBFFI;
  let steps = 0;
  for (let before; steps < 100_000 || (isFast && crossed() - before < 1000);) {
    before = crossed();
    for (let i = 0; i < 1000; i++) step();
    steps += 1000;
    assert.ok(steps < 200_000_000, 'the call never took the fast crossing');
  }
  return steps;
}

module.exports = { haft, Meter, ...functions, crossed, expected, warm };
