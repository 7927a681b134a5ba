'use strict';

const assert = require('node:assert/strict');
const { withNodes } = require('./support/with-nodes');

describe('what a lent handle keeps', () => {
  for (const call of ['lend', 'lendAsync']) {
    withNodes(
      `lasts as long as the receiver of the call that lent it (${call})`,
      async ({ bind, collect }, call) => {
        const { Node, live } = bind({ lendAsync: 'async int node_lend(node *, borrower)' });
        const [owner, kept] = [new Node(), new Node()];
        await owner[call]((lent) => {
          lent.keep(kept);
          lent.next().set(0, () => 7);
          return 0;
        });
        kept.close();
        await collect();
        assert.deepEqual([owner.next().use(), owner.at(2).run(0), live()], [1, 7, 4]);
        owner.close();
        assert.equal(live(), 0);
      },
      call,
    );
  }

  withNodes('outlasts a receiver that is only a child of its owner', ({ bind }) => {
    const { Node, live } = bind({
      lendKept: 'int node_lend_kept(node *, borrower)',
      pointAt: 'void node_keep(node *, node *)',
    });
    const [owner, kept] = [new Node(), new Node()];
    const [walker, part] = [owner.child(), owner.next()];
    walker.pointAt(part);
    part.close();
    walker.lendKept((lent) => (lent.keep(kept), 0));
    for (const each of [kept, walker]) each.close();
    assert.equal(owner.next().use(), 1);
    owner.close();
    assert.equal(live(), 0);
  });

  withNodes('lasts until every handle of that call is freed', async ({ bind, collect }) => {
    const { Node, live } = bind({ lendFrom: 'int node_lend_second(node *, node *, borrower)' });
    const [first, second, kept] = [new Node(), new Node(), new Node()];
    first.lendFrom(second, (lent) => (lent.keep(kept), lent.set(0, () => 7), 0));
    for (const each of [kept, first]) each.close();
    await collect();
    assert.deepEqual([second.next().use(), second.next().run(0)], [1, 7]);
    second.close();
    assert.equal(live(), 0);
  });

  withNodes("waits for its callback's keeper, and not for those of other callbacks", ({ bind }) => {
    const { Node, live } = bind({
      pointAt: 'void node_keep(node *, node *)',
      watch: 'void node_watch(node *, kept borrower)',
      dispatch: 'void node_dispatch(node *)',
    });
    const [loop, first, second, kept] = [new Node(), new Node(), new Node(), new Node()];
    loop.pointAt(first);
    first.pointAt(second);
    first.watch(() => 0);
    second.watch((lent) => (lent.keep(kept), 0));
    loop.dispatch();
    for (const each of [kept, loop]) each.close();
    assert.equal(second.next().use(), 1);
    second.close();
    assert.equal(live(), 2); // `first`, and the node that it lent.
  });

  withNodes('brings nothing into the held family that it has let go of', ({ Node }) => {
    const [owner, kept, former] = [new Node(), new Node(), new Node()];
    kept.keepLatest(former);
    kept.keepLatest(null);
    assert.equal(
      owner.lend((lent) => (lent.keep(kept), former.use())),
      1,
    );
  });

  withNodes('belongs to the outer call if a lent handle lends in its turn', ({ Node, live }) => {
    const [owner, kept] = [new Node(), new Node()];
    owner.lend((lent) => lent.lend((inner) => (inner.keep(kept), 0)));
    kept.close();
    assert.equal(owner.at(2).use(), 1);
    owner.close();
    assert.equal(live(), 0);
  });

  withNodes('lasts until exit if the call had no handle', ({ lib, Node, live }) => {
    const { make, lend } = lib.functions({
      make: 'uintptr_t node_new(void)',
      lend: 'int node_lend(uintptr_t, borrower)',
    });
    const [bystander, kept] = [new Node(), new Node()];
    bystander.call(() => lend(make(), (lent) => (lent.keep(kept), 0)));
    for (const each of [kept, bystander]) each.close();
    assert.equal(live(), 3);
  });
});

describe('what a handle with two owners keeps', () => {
  for (const order of ['first', 'second']) {
    withNodes(
      `lasts until both are freed, the ${order} before the other`,
      ({ Node, live }, order) => {
        const [first, second, kept] = [new Node(), new Node(), new Node()];
        first.findWith(second).keep(kept);
        kept.close();
        const [early, late] = order === 'first' ? [first, second] : [second, first];
        early.close();
        assert.equal(live(), order === 'first' ? 2 : 3);
        late.close();
        assert.equal(live(), 0);
      },
      order,
    );
  }
});

describe('a kept callback', () => {
  withNodes('is held however full the stack was when it was given', async ({ Node, collect }) => {
    const spare = Array.from({ length: 20_000 }, () => new Node());
    const served = [];
    const serve = () => {
      const node = spare.pop();
      node.set(0, () => 7);
      served[served.length] = node;
    };
    serve();
    (function descend() {
      try {
        descend();
      } catch {
        // The stack has ended, which is the place wanted.
      }
      if (served.length < 200) serve();
    })();
    await collect();
    assert.equal(served.filter((node) => node.run(0) === 7).length, 200);
  });

  withNodes('is held by a keeper that its own call made, in a slot used before', async (kit) => {
    const { lib, collect } = kit;
    const { make } = lib.functions({
      make: 'owned node *node_prepend(consumed node *, kept handler)',
    });
    let list = new kit.Node();
    const given = Array.from({ length: 600 }, (_, i) => {
      const callback = () => i;
      list = make(list, callback);
      return new WeakRef(callback);
    });
    await collect();
    assert.equal(given.filter((ref) => ref.deref() !== undefined).length, 600);
    list = null;
    await collect();
    assert.deepEqual([given.filter((ref) => ref.deref() !== undefined), kit.live()], [[], 0]);
  });
});

describe('two large families that are joined and parted again and again', () => {
  withNodes('are apart each time', async ({ Node }) => {
    const [a, b] = [new Node(), new Node()];
    const children = Array.from({ length: 2000 }, (_, i) => (i % 2 ? a : b).child());
    for (let i = 0; i < 200; i++) {
      a.childWith(b).close();
      const running = a.useAsync();
      assert.throws(() => children[1].use(), { code: 'ERR_HAFT_BUSY' });
      assert.equal(children[0].use(), 1);
      await running;
    }
  });
});
