'use strict';

const assert = require('node:assert/strict');
const { isolated } = require('./support/isolated');

describe('collection', () => {
  isolated('frees a handle that was never closed', async (kit) => {
    kit.dropping(() => new kit.Thing());
    await kit.collectUntil(() => kit.c.live() === 0);
    assert.deepEqual([kit.freed(), kit.haft.liveHandles()], [[1], {}]);
  });

  isolated('spares a dropped parent for as long as its child is held', async (kit) => {
    const held = { child: new kit.Thing().child().child() };
    await kit.collect();
    assert.deepEqual([held.child.id(), kit.freed()], [3, []]);
    held.child.close();
    await kit.collectUntil(() => kit.c.live() === 0);
    assert.deepEqual(kit.freed(), [3, 2, 1]);
  });

  isolated('frees a dropped child while its parent is held', async (kit) => {
    const parent = new kit.Thing();
    kit.dropping(() => parent.child());
    await kit.collectUntil(() => kit.c.live() === 1);
    assert.equal(parent.id(), 1);
  });

  isolated('spares a dropped owner for as long as something borrowed is held', async (kit) => {
    const held = { part: new kit.Thing().part().part() };
    await kit.collect();
    assert.deepEqual([held.part.id(), kit.freed()], [3, []]);
    held.part = null;
    await kit.collectUntil(() => kit.c.live() === 0);
  });

  isolated('frees thousands of dropped families, each child before its parent', async (kit) => {
    kit.dropping(() => {
      for (let i = 0; i < 3000; i++) {
        const parent = new kit.Thing();
        parent.child().childWith(parent.part().child());
      }
    });
    await kit.collectUntil(() => kit.c.live() === 0);
    assert.equal(kit.c.freedCount(), 12_000);
  });

  isolated('spares what is dropped but kept, until its keeper goes', async (kit) => {
    const held = { keeper: new kit.Thing() };
    kit.dropping(() => held.keeper.keep(new kit.Thing()));
    await kit.collect();
    assert.deepEqual([held.keeper.sumKeptIds(), kit.freed()], [2, []]);
    held.keeper = null;
    await kit.collectUntil(() => kit.c.live() === 0);
    assert.deepEqual(kit.freed(), [1, 2]);
  });

  isolated('frees a dropped keeper while what it kept is held', async (kit) => {
    const kept = new kit.Thing();
    kit.dropping(() => kit.c.keeping(kept));
    await kit.collectUntil(() => kit.c.live() === 1);
    assert.equal(kept.id(), 1);
  });

  isolated('frees handles that keep each other, and a parent that keeps its child', async (kit) => {
    kit.dropping(() => {
      for (let i = 0; i < 200; i++) {
        const [a, b, parent] = [new kit.Thing(), new kit.Thing(), new kit.Thing()];
        a.keep(b);
        b.keep(a);
        parent.keep(parent.child());
        parent.keep(parent.part());
      }
    });
    await kit.collectUntil(() => kit.c.live() === 0);
    assert.equal(kit.c.freedCount(), 800);
  });

  isolated('is not held back by a closed handle that is still referred to', async (kit) => {
    const child = new kit.Thing().child();
    kit.dropping(() => child.keep(new kit.Thing()));
    child.close();
    await kit.collectUntil(() => kit.c.live() === 0);
    assert.equal(child.closed, true);
  });

  isolated('leaves handles working when their library and class are dropped', async (kit) => {
    const thing = new (kit.bind().Thing)();
    const id = kit.bind().Thing.make().id;
    await kit.collect();
    assert.deepEqual([thing.child().id(), typeof id], [3, 'function']);
    thing.close();
    assert.deepEqual(kit.freed(), [2, 3, 1]);
  });

  for (const form of ['number', 'function']) {
    isolated(
      `comes sooner for large objects, given their size as a ${form}`,
      async ({ bind, c, turn }, form) => {
        const bytes = 32 << 20;
        const { Thing } = bind({ spec: { size: form === 'number' ? bytes : () => bytes } });
        let peak = 0;
        for (let i = 0; i < 300; i++) {
          new Thing();
          await turn();
          peak = Math.max(peak, c.live());
        }
        assert.ok(peak < 100, `${peak} of 300 were alive at once`);
      },
      { args: [form] },
    );
  }

  isolated('survives sizes that make no sense, and frees the handle', async (kit) => {
    let size;
    const { Thing } = kit.bind({ spec: { size: (thing) => size(thing) } });
    for (const nonsense of [-1, NaN, Infinity, 2 ** 63, '8', undefined]) {
      size = () => nonsense;
      assert.throws(() => Thing.make(), { code: /^ERR_HAFT_(TYPE|RANGE)$/ }, String(nonsense));
    }
    size = () => assert.fail('from size');
    assert.throws(() => Thing.make(), /from size/);
    assert.equal(kit.c.live(), 0);
    size = (thing) => (thing.close(), 1 << 20);
    assert.equal(Thing.make().closed, true);
    await kit.collect();
  });
});

// The child's timeout is the bound: quadratic work at these sizes takes hours.
describe('large graphs', () => {
  isolated('closes a chain of 100,000 parents at once', ({ Thing, c }) => {
    const root = new Thing();
    let last = root;
    for (let i = 1; i < 100_000; i++) last = last.child();
    root.close();
    assert.deepEqual([last.closed, c.live(), c.freedAt(0)], [true, 0, 100_000]);
  });

  isolated(
    'closes 1,000,000 children at once',
    ({ Thing, c }) => {
      const root = new Thing();
      for (let i = 0; i < 1_000_000; i++) root.child();
      root.close();
      assert.deepEqual([c.live(), c.freedCount(), c.freedAt(0)], [0, 1_000_001, 1_000_001]);
    },
    { timeout: 600_000 },
  );

  isolated('collects a chain of 100,000 parents', async ({ Thing, c, collectUntil, dropping }) => {
    dropping(() => {
      for (let i = 1, last = new Thing(); i < 100_000; i++) last = last.child();
    });
    await collectUntil(() => c.live() === 0);
  });

  isolated('frees a ring of 100,000 keeps, closed in either direction', ({ Thing, c }) => {
    for (const reversed of [false, true]) {
      const ring = Array.from({ length: 100_000 }, () => new Thing());
      ring.forEach((thing, index) => thing.keep(ring[(index + 1) % ring.length]));
      for (const thing of reversed ? ring.toReversed() : ring) thing.close();
      assert.equal(c.live(), 0);
    }
  });

  isolated('lets one handle keep 100,000, and 100,000 keep one', ({ Thing, c }) => {
    const [keeper, kept] = [new Thing(), new Thing()];
    const things = Array.from({ length: 100_000 }, () => new Thing());
    for (const thing of things) {
      keeper.keep(thing);
      thing.keep(kept);
    }
    for (const thing of [kept, ...things, keeper]) thing.close();
    assert.equal(c.live(), 0);
  });

  isolated('invalidates 100,000 times beside 100,000 children', ({ Thing, c }) => {
    const root = new Thing();
    for (let i = 0; i < 100_000; i++) root.child();
    for (let i = 0; i < 100_000; i++) root.next();
    root.close();
    assert.equal(c.live(), 0);
  });
});
