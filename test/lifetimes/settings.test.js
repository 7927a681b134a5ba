'use strict';

const assert = require('node:assert/strict');
const { withNodes } = require('./support/with-nodes');

describe('`kept latest` on a function that makes several settings', () => {
  const declarations = {
    'fixed integers': [
      'void node_set(node *, int = 1, kept latest handler)',
      'void node_set(node *, int = 2, kept latest handler)',
    ],
    'fixed strings': [
      'void node_set_named(node *, const char * = "a", kept latest handler)',
      'void node_set_named(node *, const char * = "b", kept latest handler)',
    ],
    'an integer key': Array(2).fill('void node_set(node *, key int, kept latest handler)'),
    'a string key': Array(2).fill(
      'void node_set_named(node *, key const char *, kept latest handler)',
    ),
    'a fixed integer and a key': [
      'void node_set(node *, int = 1, kept latest handler)',
      'void node_set(node *, key int, kept latest handler)',
    ],
    'a fixed integer and an argument that is no key': [
      'void node_set(node *, int = 1, kept latest handler)',
      'void node_set(node *, int, kept latest handler)',
    ],
  };

  withNodes('keeps apart the objects of a function that is no method', async (kit) => {
    const { set } = kit.lib.functions({
      set: 'void node_set(node *, int = 1, kept latest handler)',
    });
    const nodes = [new kit.Node(), new kit.Node()];
    const given = [10, 20, 11, 21].map((answer, index) => {
      const callback = () => answer;
      set(nodes[index % 2], callback);
      return new WeakRef(callback);
    });
    await kit.collect();
    assert.deepEqual([nodes[0].run(1), nodes[1].run(1)], [11, 21]);
    assert.deepEqual(
      given.map((ref) => ref.deref() !== undefined),
      [false, false, true, true],
    );
  });

  for (const [how, prototypes] of Object.entries(declarations)) {
    withNodes(
      `replaces each setting and no other, told apart by ${how}`,
      async ({ bind, collect }, [one, two]) => {
        const node = new (bind({ one, two }).Node)();
        const set = (method, which, answer) => {
          const prototype = { one, two }[method];
          const name = prototype.includes('char') ? ' ab'[which] : which;
          const callback = () => answer;
          node[method](...(prototype.includes('=') ? [] : [name]), callback);
          return new WeakRef(callback);
        };
        const given = [set('one', 1, 10), set('two', 2, 20), set('one', 1, 11), set('two', 2, 21)];
        await collect();
        assert.deepEqual([node.run(1), node.run(2)], [11, 21]);
        assert.deepEqual(
          given.map((ref) => ref.deref() !== undefined),
          [false, false, true, true],
        );
      },
      prototypes,
    );
  }

  withNodes('takes a key and a fixed argument of one value for one setting', (kit) => {
    const { Node, live } = kit.bind({
      // The function reads only its first two arguments.
      fixed: 'void node_keep(node *, kept latest nullable node *, int = 5)',
      keyed: 'void node_keep(node *, kept latest nullable node *, key int)',
    });
    const [keeper, kept] = [new Node(), new Node()];
    keeper.fixed(kept);
    kept.close();
    keeper.keyed(null, 4);
    assert.equal(live(), 2);
    keeper.keyed(null, 5);
    assert.equal(live(), 1);
  });

  withNodes('can be keyed by a handle', (kit) => {
    const { Node, live } = kit.bind({
      keepFor: 'void node_keep(node *, kept latest nullable node *, key node *)',
    });
    const [keeper, kept, a, b] = Array.from({ length: 4 }, () => new Node());
    keeper.keepFor(kept, a);
    kept.close();
    keeper.keepFor(null, b);
    assert.equal(live(), 4);
    keeper.keepFor(null, a);
    assert.equal(live(), 3);
  });
});
