'use strict';
// Borrowed handles that come in a run share a capsule. None of that may show.

const assert = require('node:assert/strict');
const { isolated } = require('./support/isolated');
const { withNodes } = require('./support/with-nodes');

describe('the handles of a long walk', () => {
  for (const step of ['node *', 'sibling node *']) {
    withNodes(
      `keep their identities, and say why they ended (${step})`,
      ({ bind }, parameter) => {
        const { Node } = bind({ step: `borrowed node *node_next(${parameter})` });
        const walk = (list) => {
          const nodes = [list.next()];
          while (nodes.length < 100) nodes.push(nodes.at(-1).step());
          return nodes;
        };
        const lists = [new Node(), new Node()];
        const [cleared, closed] = lists.map(walk);
        walk(lists[0]).forEach((node, i) => assert.equal(node, cleared[i]));
        cleared.pop().close();
        lists[0].clear();
        lists[1].close();
        for (const node of cleared) assert.throws(() => node.use(), /has moved on/);
        for (const node of closed) assert.throws(() => node.use(), /borrowed from was closed/);
      },
      step,
    );
  }

  withNodes('keep their own owner alive, and no other', async ({ Node, live, collect }) => {
    const held = { node: undefined };
    (() => {
      let nodes = [new Node(), new Node()];
      for (let i = 0; i < 50; i++) nodes = nodes.map((node) => node.next());
      let last = new Node();
      for (let i = 0; i < 50; i++) last = last.next();
      held.node = nodes[0];
    })();
    await collect();
    assert.deepEqual([live(), held.node.closed], [51, false]);
    held.node = undefined;
    await collect();
    assert.equal(live(), 0);
  });

  withNodes('let go of their owner when they expire', async ({ Node, live, collect }) => {
    const nodes = (() => {
      const list = new Node();
      const found = Array.from({ length: 50 }, (_, i) => list.at(i + 1));
      list.clear();
      return found;
    })();
    await collect();
    assert.deepEqual([live(), nodes.every((node) => node.closed)], [0, true]);
  });

  withNodes('can be met again before their finalizer has run', async ({ Node, collect }) => {
    const { liveHandles } = require('haft');
    const list = new Node();
    const walk = () => Array.from({ length: 100 }, (_, i) => list.at(i + 1));
    (() => void walk())();
    gc();
    const held = { nodes: walk() };
    await collect();
    held.nodes.forEach((node) => node.use());
    assert.deepEqual(liveHandles(), { Node: 101 });
    held.nodes = undefined;
    await collect();
    assert.deepEqual([liveHandles(), list.closed], [{ Node: 1 }, false]);
  });

  withNodes('each give a capsule that holds only that one', async ({ Node, collect }) => {
    const { liveHandles, unsafeCapsule } = require('haft');
    const list = new Node();
    const capsule = (() => {
      const nodes = Array.from({ length: 20 }, (_, i) => list.at(i + 1));
      assert.notEqual(unsafeCapsule(nodes[5]), unsafeCapsule(nodes[6]));
      return unsafeCapsule(nodes[7]);
    })();
    await collect();
    assert.deepEqual(liveHandles(), { Node: 2 });
    assert.ok(require('node:util').types.isExternal(capsule));
    assert.equal(unsafeCapsule(list.at(8)), capsule);
  });

  isolated('are collected by themselves once they are owned', async (kit) => {
    const parts = [new kit.Thing()];
    while (parts.length < 10) parts.push(parts.at(-1).part());
    const id = parts[6].id();
    kit.dropping(() => assert.equal(parts[5].detachPart(), parts.splice(6)[0]));
    await kit.collectUntil(() => kit.freed().includes(id));
    assert.equal(parts[5].closed, false);
  });

  isolated('are kept alive by a keeper', async (kit) => {
    const keeper = new kit.Thing();
    kit.dropping(() => {
      let part = new kit.Thing();
      for (let i = 0; i < 10; i++) part = part.newPart(0);
      part.label = 'kept';
      keeper.keepLatest(part);
    });
    await kit.collect();
    assert.equal(keeper.latest().label, 'kept');
  });
});
