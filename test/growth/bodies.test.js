'use strict';

const assert = require('node:assert/strict');
const { runInChild } = require('../support/child');

describe('the search for the nearest body that has not settled', () => {
  it('takes a few steps each time, however many have settled', async () => {
    const DEPTH = 1000;
    const { result: steps } = await runInChild(
      (depth) => {
        // The unbundled modules cannot find the addon, and the search does not use it.
        require.cache[require.resolve('../../build/modules/addon')] = { loaded: true, exports: {} };
        const waits = require('../../build/modules/handle/waits');
        const bodies = [waits.openBody(1)];
        while (bodies.length < depth)
          bodies.push(waits.inBody(bodies.at(-1), () => waits.openBody(bodies.length + 1)));
        let count = 0;
        for (const body of bodies.slice(1))
          Object.defineProperty(body, 'settled', { get: () => ++count > 0 });
        for (const body of bodies.toReversed())
          assert.equal(waits.inBody(body, waits.unsettledBody), bodies[0]);
        return count;
      },
      { args: [DEPTH], from: __filename },
    );
    assert.ok(steps >= DEPTH && steps <= 3 * DEPTH, `${steps} steps`);
  });
});
