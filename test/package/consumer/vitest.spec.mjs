/* global test, expect */
import { exercise } from './binding.cjs';

test('a binding works', async () => {
  expect(await exercise()).toBe(42);
});
