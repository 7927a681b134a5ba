'use strict';
// What the tests of calls share: declarations against fixtures/calls.c, and checks on refusals.

const assert = require('node:assert/strict');
const { library } = require('haft');
const { runInChild } = require('../support/child');
const { fixture } = require('../support/fixture');

const [TYPE, RANGE, CALL] = ['ERR_HAFT_TYPE', 'ERR_HAFT_RANGE', 'ERR_HAFT_CALL'];
const KINDS = { [TYPE]: 'TypeError', [RANGE]: 'RangeError' };

let path;

/** The fixture as a library with these options. */
const load = (options) => library((path ??= fixture('calls')), options);

/** One function of the fixture. Messages call it `subject`. */
const declare = (prototype, options) => load(options).functions({ subject: prototype }).subject;

let countCalls;

/** How many calls have reached the fixture. */
const callCount = () => (countCalls ??= declare('int call_count(void)'))();

/** Asserts that `action` throws `code` with a message that holds every part; returns the error. */
function fails(code, action, ...parts) {
  let thrown;
  assert.throws(action, (error) => {
    thrown = error;
    return true;
  });
  assert.equal(thrown.code, code, `expected ${code}, got ${thrown.stack}`);
  assert.equal(thrown.name, KINDS[code] ?? 'Error');
  for (const part of parts) {
    const found =
      part instanceof RegExp ? part.test(thrown.message) : thrown.message.includes(part);
    assert.ok(found, `"${thrown.message}" does not mention ${part}`);
  }
  return thrown;
}

/** As `fails`, and C was not called. */
function refuses(code, action, ...parts) {
  const before = callCount();
  fails(code, action, ...parts);
  assert.equal(callCount(), before, 'C was called');
}

/** Asserts that `prototype` is a declaration error. */
const rejects = (prototype, options, ...parts) =>
  fails('ERR_HAFT_DECLARATION', () => declare(prototype, options), ...parts);

/** A test that a fault could turn into a crash. Its body may `require('./support')`. */
const itInChild = (title, body) => it(title, () => runInChild(body, { from: __filename }));

/** Takes an ArrayBuffer's memory away. */
const detach = (buffer) => structuredClone(buffer, { transfer: [buffer] });

module.exports = {
  TYPE,
  RANGE,
  CALL,
  load,
  declare,
  callCount,
  fails,
  refuses,
  rejects,
  itInChild,
  detach,
};
