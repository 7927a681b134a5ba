'use strict';
// Programs that build lifetime graphs of many shapes, each of about `n` steps. The tests count the
// graph's work in them, and the benchmark times them. Each frees all that it makes.

const assert = require('node:assert/strict');
const { setImmediate: turn } = require('node:timers/promises');
const { exclusive, idle } = require('haft');

const times = (n, make) => Array.from({ length: n }, (_, i) => make(i));
const closeAll = (handles) => handles.forEach((handle) => handle.close());
/** The same items in an order with no pattern that a list could profit by. */
const scattered = (items) => items.map((_, i) => items[(i * 7919) % items.length]);

function chain(first, n, step) {
  const all = [first];
  while (all.length < n) all.push(step(all.at(-1)));
  return all;
}

async function collectAll(live) {
  for (let round = 0; round < 200 && live() > 0; round++) {
    await turn();
    gc();
  }
}

const inEachOrder = (name, shape) => ({
  [`${name}, closed first to last`]: (kit, n) => closeAll(shape(kit, n)),
  [`${name}, closed last to first`]: (kit, n) => closeAll(shape(kit, n).toReversed()),
  [`${name}, closed in no order`]: (kit, n) => closeAll(scattered(shape(kit, n))),
});

/** A promise that `give` resolves. */
function signal() {
  let give;
  return Object.assign(new Promise((resolve) => (give = resolve)), { give });
}

/**
 * Runs `round(next, started)` as the body of `n` exclusives, and `last` as that of one more. `next()`
 * begins the following one, and `started` resolves once its body runs.
 */
function nest(node, n, round, last = () => {}, onStart = () => {}) {
  return exclusive(node, () => {
    onStart();
    if (n === 0) return last();
    const started = signal();
    return round(() => nest(node, n - 1, round, last, started.give), started);
  });
}

/** Resolves in the last round of a loop, which goes on until what it resolves to is closed. */
async function pausedLoop(node, n, round) {
  const [reached, end] = times(2, signal);
  void nest(node, n, round, () => (reached.give(), end));
  await reached;
  return [{ close: end.give }, node];
}

/** Ten times the steps must be ten times the work. */
const working = {
  'a walk along a list, keeping something on each node'({ Node }, n) {
    const head = new Node();
    for (let i = 0, at = head; i < n; i++) (at = at.next()).label('a');
    head.close();
  },
  'a walk along a list, with a view of each node'({ Node }, n) {
    const head = new Node();
    for (let i = 0, at = head; i < n; i++) (at = at.next()).bytes(0, 8);
    head.close();
  },
  'a walk that meets earlier nodes again'({ Node }, n) {
    const nodes = chain(new Node(), n, (node) => node.next());
    scattered(nodes).forEach((other, i) => nodes[i].find(other));
    nodes[0].clear();
    nodes[0].close();
  },
  'a cursor that is invalidated beside many second owners'({ Node }, n) {
    const nodes = chain(new Node(), n, (node) => node.next());
    const search = new Node();
    for (const node of nodes) {
      search.find(node);
      const cursor = nodes[0].child();
      cursor.next();
      cursor.clear();
    }
    closeAll([search, nodes[0]]);
  },
  'a chain of children whose destructors need its root'({ Node }, n) {
    const root = new Node();
    chain(root.leaf(), n, (leaf) => leaf.leaf());
    root.close();
  },
  'owned results deep inside an object that keeps for its parts'({ Node }, n) {
    const head = new Node();
    for (let i = 0, at = head; i < n; i++) {
      (at = at.next()).label('a');
      at.child().close();
    }
    head.close();
  },
  async 'a parent that keeps each child, left to the collector'({ Node, live }, n) {
    (() => {
      const root = new Node();
      for (let i = 0; i < n; i++) root.keep(root.child());
    })();
    await collectAll(live);
  },
  ...inEachOrder('the keepers of the children that a closed parent keeps', ({ Node }, n) => {
    const root = new Node();
    const keepers = times(n, () => {
      const [keeper, child] = [new Node(), root.child()];
      for (const each of [root, keeper]) each.keep(child);
      return keeper;
    });
    root.close();
    return keepers;
  }),
  ...inEachOrder('a ring of keeps', ({ Node }, n) => {
    const ring = times(n, () => new Node());
    ring.forEach((node, i) => node.keep(ring[(i + 1) % n]));
    return ring;
  }),
  ...inEachOrder('neighbours that keep each other', ({ Node }, n) =>
    chain(new Node(), n, (last) => {
      const node = new Node();
      node.keep(last);
      last.keep(node);
      return node;
    }),
  ),
  ...inEachOrder('a chain of children, each of them kept', ({ Node }, n) => {
    const keeper = new Node();
    const children = chain(new Node(), n, (parent) => parent.child());
    for (const child of children) keeper.keep(child);
    return [...children, keeper];
  }),
  'a chain of keeps that notifiers end'({ Node }, n) {
    const [head, ...others] = chain(new Node(), n, (last) => {
      const node = new Node();
      last.keepUntilFreed(node);
      return node;
    });
    closeAll([...others, head]);
  },
  'a keep that is replaced between callbacks, in a large family'({ Node }, n) {
    const [root, ...kept] = times(3, () => new Node());
    const children = times(n, () => root.child());
    for (let i = 0; i < n; i++) {
      root.keepLatest(kept[i % 2]);
      root.call(() => 0);
    }
    closeAll([...children, root, ...kept]);
  },
  'two large families that are joined and parted between callbacks'({ Node }, n) {
    const [a, b] = times(2, () => new Node());
    const children = times(n, (i) => (i % 2 ? a : b).child());
    for (let i = 0; i < n; i++) {
      a.childWith(b).close();
      a.call(() => 0);
    }
    closeAll([...children, a, b]);
  },
  'a list that consumes itself, keeping a string each time'({ Node }, n) {
    let list = new Node();
    for (let i = 0; i < n; i++) list = list.prepend('a');
    list.close();
  },
  'a list that consumes itself, keeping a handle each time'({ Node }, n) {
    const items = times(n, () => new Node());
    closeAll([...items, items.reduce((list, item) => list.prependKeeping(item), new Node())]);
  },
  'a kept part with kept children, borrowed and closed again and again'({ Node }, n) {
    const [root, keeper] = times(2, () => new Node());
    for (let i = 0; i < n; i++) {
      const part = root.next();
      keeper.keep(part.child());
      part.close();
    }
    closeAll([keeper, root]);
  },
  async 'queued calls that each keep a handle'({ Node }, n) {
    const [root, ...kept] = times(n, () => new Node());
    await Promise.all(kept.map((node) => root.keepAsync(node)));
    closeAll([root, ...kept]);
  },
  async 'handles that are disposed while their calls run'({ Node }, n) {
    const waits = times(n, () => {
      const node = new Node();
      return [node.useAsync(), node[Symbol.asyncDispose]()];
    });
    await Promise.all(waits.flat());
  },
  async 'two queued calls on one long array of handles'({ Node, countAsync }, n) {
    const nodes = times(n, () => new Node());
    assert.deepEqual(await Promise.all([countAsync(nodes), countAsync(nodes)]), [n, n]);
    closeAll(nodes);
  },
  async 'bodies that each await the next exclusive'({ Node }, n) {
    const node = new Node();
    await nest(node, n, async (next) => {
      await node.useAsync();
      await next();
    });
    node.close();
  },
  async 'bodies that each leave the next exclusive, and a call behind it'({ Node }, n) {
    const node = new Node();
    await nest(node, n, (next) => void [next(), node.useAsync().then(() => node.useAsync())]);
    await idle(node);
    node.close();
  },
  async 'a loop of exclusives that are not awaited'({ Node }, n) {
    const node = new Node();
    await new Promise((done) => void nest(node, n, (next) => void next(), done));
    await node[Symbol.asyncDispose]();
  },
  async 'calls that wait for a deep nest, while a deadlock is looked for'({ Node }, n) {
    const [early, held, nested] = times(3, () => new Node());
    const [started, deepest, end] = times(3, signal);
    const shutOut = exclusive(early, () => started.then(() => held.useAsync()));
    const holder = exclusive(held, () => {
      started.give();
      return nest(
        nested,
        n,
        (next) => next(),
        () => (deepest.give(), end),
      );
    });
    await deepest;
    const calls = times(n, () => held.useAsync());
    end.give();
    await Promise.all([shutOut, holder, ...calls]);
    closeAll([early, held, nested]);
  },
};

/** Each resolves to what it holds at its end, which must not grow with the steps. */
const steady = {
  async 'views of a few lengths, in turns'({ Node }, n) {
    const node = new Node();
    for (let i = 0; i < n; i++) node.bytes(i % 3, 8 + (i % 5));
    return [node];
  },
  async 'lasting views of ever new ranges'({ Node }, n) {
    const node = new Node();
    for (let i = 0; i < n; i++) {
      node.lastingBytes(i % 2000, 1 + Math.floor(i / 2000));
      if (i % 1000 === 0) await turn();
    }
    return [node];
  },
  async 'a sum that is the sibling of the last sum'({ Node }, n) {
    const context = new Node();
    const one = context.child();
    let sum = context.child();
    for (let i = 0; i < n; i++) {
      const last = sum;
      sum = last.sum(one);
      last.close();
    }
    assert.equal(sum.siblingBytes(0, 8).length, 8);
    return [sum, context];
  },
  async 'a kept counted object, closed and borrowed again and again'({ Node, Counted }, n) {
    const keeper = new Node();
    let counted = new Counted();
    keeper.keepCounted(counted);
    for (let i = 0; i < n; i++) {
      counted.close();
      counted = keeper.keptCounted();
    }
    return [counted, keeper];
  },
  async 'a callback that is replaced'({ Node }, n) {
    const node = new Node();
    for (let i = 0; i < n; i++) node.set(i % 4, () => i);
    return [node];
  },
  'a loop of exclusives that are not awaited': ({ Node }, n) =>
    pausedLoop(new Node(), n, (next) => void next()),
  'a loop of exclusives whose bodies overlap': ({ Node }, n) =>
    pausedLoop(new Node(), n, async (next, started) => {
      void next();
      await started;
    }),
  async 'a library that is bound again and again'({ bindAgain }, n) {
    for (let i = 0; i < n / 100; i++) {
      const node = new (bindAgain().Node)();
      node.next().call(() => 0);
      node.close();
      if (i % 50 === 0) await turn();
    }
    return [];
  },
};

module.exports = { working, steady, closeAll, collectAll };
