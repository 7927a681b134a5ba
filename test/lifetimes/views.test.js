'use strict';

const assert = require('node:assert/strict');
const { isolated } = require('./support/isolated');

describe('a view of native memory', () => {
  isolated('is the memory itself', ({ Thing }) => {
    const thing = new Thing();
    const view = thing.view();
    view[0] = 8;
    assert.deepEqual([view.length, thing.viewSum(), thing.view()[0]], [64, 64 * 7 + 1, 8]);
  });

  isolated('is emptied, with every slice of it, when its owner closes', async (kit) => {
    const parent = new kit.Thing();
    const child = parent.child();
    const views = [parent.view(), parent.view(), child.view(), parent.part().view()];
    views.push(views[0].subarray(8), new Uint32Array(views[0].buffer));
    parent.close();
    assert.deepEqual(
      views.map(({ length }) => length),
      [0, 0, 0, 0, 0, 0],
    );
    await kit.until(() => kit.c.live() === 0);
  });

  isolated('is emptied when its owner is invalidated or consumed', ({ Thing, c }) => {
    const thing = new Thing();
    const [own, ofPart] = [thing.view(), thing.part().view()];
    thing.reset();
    assert.deepEqual([own.length, ofPart.length], [0, 0]);
    const last = thing.view();
    c.swallow(thing, 0);
    assert.equal(last.length, 0);
  });

  isolated('keeps a dropped owner alive, even through a slice', async (kit) => {
    const held = { slice: new kit.Thing().child().view().subarray(60) };
    await kit.collect();
    assert.deepEqual([[...held.slice], kit.freed()], [[7, 7, 7, 7], []]);
    held.slice = null;
    await kit.collectUntil(() => kit.c.live() === 0);
  });

  isolated('can be collected together with an owner that refers to it', async (kit) => {
    kit.dropping(() => {
      const thing = new kit.Thing();
      thing.pixels = thing.view();
    });
    await kit.collectUntil(() => kit.c.live() === 0);
  });

  for (const route of ['a transfer', 'a byte stream']) {
    for (const ending of ['closed', 'dropped', 'invalidated', 'consumed']) {
      isolated(
        `that left by ${route} is empty or valid after its owner is ${ending}`,
        async ({ Thing, c, collect, collectUntil, transfer }, route, ending) => {
          const move = async (view) => {
            if (route === 'a transfer') return new Uint8Array(transfer(view));
            const start = (controller) => controller.enqueue(view);
            return (await new ReadableStream({ type: 'bytes', start }).getReader().read()).value;
          };
          const held = { thing: new Thing() };
          // Node may refuse to move memory that it did not allocate.
          held.moved = await move(held.thing.view()).catch((error) => {
            assert.match(error.name, /DataCloneError|TypeError/);
            return held.thing.view();
          });
          try {
            if (ending === 'closed') held.thing.close();
            if (ending === 'invalidated') held.thing.reset();
            if (ending === 'consumed') c.swallow(held.thing, 0);
          } catch (error) {
            assert.deepEqual([error.code, ending === 'closed'], ['ERR_HAFT_BUSY', false]);
          }
          held.thing = null;
          await collect();
          assert.ok(
            held.moved.length === 0 || held.moved.every((byte) => byte === 7),
            'the memory was freed',
          );
          held.moved = null;
          await collectUntil(() => c.live() === 0);
        },
        { args: [route, ending] },
      );
    }
  }

  isolated('may be passed to a call during which its owner closes', ({ Thing, c }) => {
    const thing = new Thing();
    assert.equal(
      c.visitBytes(() => (thing.close(), 0), thing.view()),
      64 * 7,
    );
  });

  isolated(
    'may be passed to a call that invalidates, and so frees, its owner',
    ({ Thing, lib }) => {
      // The callee ignores its last argument.
      const { sum } = lib.functions({
        sum: 'int sum_bytes(const void *p, uint8_t = length(p), invalidates object *)',
      });
      const root = new Thing();
      let outcome;
      try {
        outcome = sum(root.part().child().view(), root);
      } catch (error) {
        outcome = error.code;
      }
      assert.ok([64 * 7, 'ERR_HAFT_BUSY', 'ERR_HAFT_TYPE'].includes(outcome), `got ${outcome}`);
    },
  );

  isolated('keeps nothing alive once it is empty', async (kit) => {
    const owner = new kit.Thing();
    const view = owner.view();
    owner.close();
    kit.dropping(() => [new kit.Thing(), new kit.Thing()]);
    await kit.collect();
    assert.deepEqual([kit.c.live(), view.length], [0, 0]);
  });
});

describe('a buffer that C is using', () => {
  isolated('may be transferred by a callback of the call', ({ c, transfer }) => {
    const bytes = new Uint8Array(1000).fill(1);
    let moved;
    const visit = () => ((moved = new Uint8Array(transfer(bytes)).fill(5)), 0);
    assert.equal(c.visitBytes(visit, bytes), 1000);
    assert.ok(moved.every((byte) => byte === 5));
  });

  isolated('may be shrunk by a callback that the family keeps', ({ Thing }) => {
    const store = new ArrayBuffer(1 << 20, { maxByteLength: 1 << 20 });
    const bytes = new Uint8Array(store).fill(1);
    const thing = new Thing();
    thing.setHook(() => (store.resize(4), 0));
    assert.equal(thing.increment(bytes), 1 << 20);
    assert.equal(bytes.length, 4);
  });

  isolated('may be shrunk by a callback that the library keeps', ({ c }) => {
    const store = new ArrayBuffer(1 << 20, { maxByteLength: 1 << 20 });
    c.setHook(() => (store.resize(0), 0));
    assert.equal(c.fireThenSum(new Uint8Array(store).fill(1)), 1 << 20);
  });

  isolated('may be shrunk by a callback that another binding of the library set', (kit) => {
    const store = new ArrayBuffer(1 << 20, { maxByteLength: 1 << 20 });
    kit.bind().c.setHook(() => (store.resize(0), 0));
    assert.equal(kit.c.fireThenSum(new Uint8Array(store).fill(1)), 1 << 20);
  });

  isolated('gets what C wrote to the copy', ({ Thing }) => {
    const whole = Uint8Array.of(1, 2, 3, 4);
    const thing = new Thing();
    thing.setHook(() => 0);
    assert.equal(thing.increment(whole.subarray(1, 3)), 5);
    assert.deepEqual([...whole], [1, 3, 4, 4]);
  });
});
