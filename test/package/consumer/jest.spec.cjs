'use strict';
/* global test, expect, jest */

test('a binding works', async () => {
  expect(await require('./binding.cjs').exercise()).toBe(42);
});

test('a second copy of haft works beside the first', async () => {
  const first = require('./binding.cjs');
  const db = new first.Database(':memory:');
  jest.resetModules();
  const second = require('./binding.cjs');
  expect(await second.exercise()).toBe(42);
  expect([first.Database.is(db), second.Database.is(db)]).toEqual([true, false]);
  expect(db.prepare('select 1').step()).toBe(true);
});

test("errors belong to the test's own realm", () => {
  const { Database } = require('./binding.cjs');
  expect(() => new Database(1)).toThrow(TypeError);
  expect(() => new Database(':memory:').exec('nonsense')).toThrow(Error);
});
