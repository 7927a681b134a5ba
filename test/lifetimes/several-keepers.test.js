'use strict';
// A part that may lie in either of two owners. What it keeps, each of them keeps.

const assert = require('node:assert/strict');
const { withNodes } = require('./support/with-nodes');

describe('what a part of two owners keeps', () => {
  withNodes('outlasts the second owner, even if it is the first', ({ Node, live }) => {
    const [first, second] = [new Node(), new Node()];
    first.findWith(second).keep(first);
    const before = live();
    first.close();
    assert.equal(live(), before);
    second.close();
    assert.equal(live(), 0);
  });

  withNodes('outlasts the second owner, even in a cycle with the first', ({ Node, live }) => {
    const [first, second, kept] = [new Node(), new Node(), new Node()];
    first.findWith(second).keep(kept);
    kept.keep(first);
    const before = live();
    for (const each of [first, kept]) each.close();
    assert.equal(live(), before);
    second.close();
    assert.equal(live(), 0);
  });

  withNodes('passes to the heir of the second owner', ({ Node, live }) => {
    const [first, second, kept] = [new Node(), new Node(), new Node()];
    first.findWith(second).keep(kept);
    const heir = second.prepend('a');
    first.close();
    const before = live();
    kept.close();
    assert.equal(live(), before);
    heir.close();
    assert.equal(live(), 0);
  });

  withNodes('is in the family of each', async ({ Node }) => {
    const [first, second, kept] = [new Node(), new Node(), new Node()];
    const part = first.findWith(second);
    part.keep(kept);
    part.close();
    const running = second.useAsync();
    assert.throws(() => kept.use(), { code: 'ERR_HAFT_BUSY' });
    await running;
  });

  withNodes('is released by both when it is replaced', ({ bind }) => {
    const { Node, live } = bind({ hold: 'void node_keep(node *, kept latest nullable node *)' });
    const [first, second, kept] = [new Node(), new Node(), new Node()];
    const part = first.findWith(second);
    part.hold(kept);
    kept.close();
    const before = live();
    part.hold(null);
    assert.equal(live(), before - 1);
  });

  withNodes('does not keep the owners from being collected', async (kit) => {
    (() => {
      const part = new kit.Node().findWith(new kit.Node());
      part.set(0, () => part.use());
    })();
    await kit.collect();
    assert.equal(kit.live(), 0);
  });
});
