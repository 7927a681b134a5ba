'use strict';

const assert = require('node:assert/strict');
const { isolated } = require('./support/isolated');

describe('an async call', () => {
  isolated('gives a promise of what the same function gives synchronously', async ({ Thing }) => {
    const thing = await Thing.makeAsync(-1);
    const promise = thing.idAsync();
    assert.ok(promise instanceof Promise && Thing.is(thing));
    assert.deepEqual([await promise, thing.id()], [1, 1]);
  });

  isolated('rejects for a bad argument, and holds nothing', async ({ Thing, rejects }) => {
    const [thing, closed] = [new Thing(), new Thing()];
    closed.close();
    await rejects('TYPE', thing.noteAsync('one'));
    await rejects('CLOSED', closed.idAsync());
    const refusal = rejects('CLOSED', thing.waitWithAsync(closed, -1));
    assert.equal(thing.id(), 1);
    await refusal;
  });

  isolated(
    'reads the message of a failure on its own thread',
    async ({ Thing, rejects, freed }) => {
      const things = Array.from({ length: 20 }, () => new Thing());
      await Promise.all(
        things.map((thing, i) =>
          rejects('CALL', thing.failAsync(i + 1), RegExp(`message ${i + 1}\\b`)),
        ),
      );
      await rejects('CALL', Thing.openAsync(3), /message of object 21/);
      assert.deepEqual([freed(), things.length], [[21], 20]);
    },
  );

  isolated(
    'makes synchronous calls on its family busy, from the moment it is made',
    async (kit) => {
      const [parent, kept, outsider] = [new kit.Thing(), new kit.Thing(), new kit.Thing()];
      const running = parent.child();
      parent.keep(kept);
      const family = [running, parent, parent.child(), running.part(), kept];
      const call = running.waitAsync(0);
      for (const member of family) {
        kit.fails('BUSY', () => member.id());
        kit.fails('BUSY', () => member.reentrantId());
        kit.fails('BUSY', () => outsider.keep(member));
      }
      await kit.arrival(0);
      assert.deepEqual([outsider.id(), running.peek(), parent.peek()], [3, 4, 1]);
      kit.c.openGate(0);
      await call;
      assert.deepEqual(
        family.map((member) => member.id()),
        [4, 1, 5, 6, 2],
      );
    },
  );

  isolated('holds the families of all its handle arguments', async (kit) => {
    const [a, b] = [new kit.Thing(), new kit.Thing()];
    const child = b.child();
    const calls = [a.waitWithAsync(b, 0), child.noteAsync(1)];
    await kit.arrival(0);
    kit.refused('BUSY', () => child.id());
    assert.deepEqual(kit.notes(), []);
    kit.c.openGate(0);
    assert.deepEqual(await Promise.all(calls), [1, 1]);
  });

  isolated('makes the fields of its family busy', async ({ bind, c, fails }) => {
    const thing = new (bind({ spec: { fields: { number: 'int', sort: 'mutable int' } } }).Thing)();
    const call = thing.waitAsync(0);
    fails('BUSY', () => thing.number);
    fails('BUSY', () => (thing.sort = 1));
    c.openGate(0);
    assert.equal(await call, thing.number);
  });

  isolated('finishes before the destructors of a family closed under it', async (kit) => {
    const parent = new kit.Thing();
    const [running, sibling] = [parent.child(), parent.child()];
    const call = running.waitAsync(0);
    await kit.arrival(0);
    sibling.close();
    parent.close();
    assert.deepEqual([running.closed, kit.freed()], [true, []]);
    kit.refused('CLOSED', () => running.peek());
    kit.c.openGate(0);
    assert.deepEqual([await call, kit.freed()], [2, [3, 2, 1]]);
  });

  isolated('finishes before the destructors of a family dropped under it', async (kit) => {
    let call;
    kit.dropping(() => {
      const parent = new kit.Thing();
      parent.child();
      call = parent.child().waitAsync(0);
    });
    await kit.arrival(0);
    await kit.collect();
    assert.deepEqual(kit.freed(), []);
    kit.c.openGate(0);
    assert.equal(await call, 3);
    await kit.collectUntil(() => kit.c.live() === 0);
  });

  isolated('gives a closed result, and frees it first, if its parent was closed', async (kit) => {
    const parent = new kit.Thing();
    const calls = [parent.childAsync(0), parent.partAsync()];
    parent.close();
    kit.c.openGate(0);
    const [child, part] = await Promise.all(calls);
    assert.deepEqual([child.closed, part.closed, kit.freed()], [true, true, [2, 1]]);
  });

  isolated('frees a result that nobody waits for', async (kit) => {
    kit.dropping(() => kit.Thing.makeAsync(-1));
    await kit.collectUntil(() => kit.c.freedCount() === 1);
  });

  isolated('works on copies of its strings and buffers, and copies back', async (kit) => {
    const thing = new kit.Thing();
    const [plain, moved] = [Uint8Array.of(1, 2), new Uint8Array(1000).fill(1)];
    const store = new ArrayBuffer(1 << 20, { maxByteLength: 1 << 20 });
    const calls = [
      thing.incrementAsync(new Uint8Array(store).fill(1), 0),
      thing.incrementAsync(moved, 0),
      thing.incrementAsync(plain, 0),
      thing.measureAsync('x'.repeat(300), 0),
    ];
    await kit.arrival(0);
    store.resize(0);
    const elsewhere = new Uint8Array(kit.transfer(moved)).fill(5);
    kit.c.measure('other text');
    await kit.collect();
    kit.c.openGate(0);
    assert.deepEqual(await Promise.all(calls), [1 << 20, 1000, 3, 300]);
    assert.deepEqual([[...plain], new Set(elsewhere)], [[2, 3], new Set([5])]);
  });

  isolated('keeps the process alive until it settles', async ({ Thing, c }) => {
    const call = new Thing().waitAsync(0);
    setTimeout(() => c.openGate(0), 20).unref();
    assert.equal(await call, 1);
  });

  isolated('keeps the AsyncLocalStorage context, in its callbacks too', async ({ Thing }) => {
    const storage = new (require('node:async_hooks').AsyncLocalStorage)();
    const thing = new Thing();
    const inContext = (value) =>
      storage.run(value, async () => [
        await thing.visitAsync(() => storage.getStore() ?? 0, 1),
        storage.getStore(),
      ]);
    assert.deepEqual(await Promise.all([1, 2, 3].map(inContext)), [
      [1, 1],
      [2, 2],
      [3, 3],
    ]);
  });

  isolated('names its caller in the stack of its error', async ({ Thing }) => {
    async function theCaller() {
      await new Thing().failAsync(1);
    }
    await assert.rejects(theCaller(), { code: 'ERR_HAFT_CALL', stack: /theCaller/ });
  });

  isolated('that has freed what it consumes leaves the address to a new object', async (kit) => {
    const { swallow } = kit.lib.functions({
      swallow: 'async void object_swallow_then_wait(consumed object *, int gate)',
    });
    const call = swallow(new kit.Thing(), 0);
    await kit.arrival(0);
    const successor = kit.Thing.makeAtFreedAddress();
    kit.c.openGate(0);
    await call;
    assert.deepEqual([successor.id(), successor.self() === successor], [2, true]);
  });

  isolated(
    "that a destructor's callback starts never runs beside the call that led to it",
    async (kit) => {
      const [receiver, taken] = [new kit.Thing(), new kit.Thing()];
      let call;
      taken.child().setFarewell(() => {
        call = receiver.waitAsync(0);
        for (const end = Date.now() + 200; Date.now() < end && !kit.c.waiting(0););
        return 0;
      });
      try {
        receiver.absorb(taken, 0);
      } catch (error) {
        assert.equal(error.code, 'ERR_HAFT_BUSY');
      }
      kit.c.openGate(0);
      assert.equal(await call, 1);
    },
  );

  isolated('never holds back the child of a lent handle', async (kit) => {
    const [other, lender] = [new kit.Thing(), new kit.Thing()];
    let call;
    lender.lend((lent) => {
      lent.childWith(other);
      call = other.idAsync().catch((error) => assert.match(error.code, /BUSY|TYPE/));
      return 0;
    });
    await call;
    assert.deepEqual(kit.freed(), [4]);
    // Used to the end, or the collector might free them too.
    assert.deepEqual([other.id(), lender.id()], [1, 2]);
  });
});

describe('the queue of async calls', () => {
  isolated('runs the calls of one family in order, past failures', async (kit) => {
    const parent = new kit.Thing();
    const family = [parent, parent.child(), parent.part()];
    const order = Array.from({ length: 3000 }, (_, i) => i);
    const settled = [];
    await Promise.all(
      order.flatMap((i) => [
        family[i % 3].noteAsync(i).then((note) => settled.push(note)),
        i % 100 === 0 && kit.rejects('CALL', parent.failAsync(1)),
      ]),
    );
    assert.deepEqual([kit.notes(), settled], [order, order]);
  });

  isolated(
    'holds no pool thread while it waits',
    async (kit) => {
      const thing = new kit.Thing();
      const calls = Array.from({ length: 50 }, () => thing.waitAsync(0));
      await kit.arrival(0);
      await require('node:fs/promises').stat('.');
      assert.deepEqual([await new kit.Thing().idAsync(), kit.c.waiting(0)], [2, 1]);
      kit.c.openGate(0);
      await Promise.all(calls);
    },
    { env: { UV_THREADPOOL_SIZE: '2' } },
  );

  isolated(
    'runs different families in parallel',
    async ({ Thing, c, arrival }) => {
      const calls = [1, 2, 3].map(() => new Thing().waitAsync(0));
      calls.push(Thing.makeAsync(0));
      await arrival(0, 4);
      c.openGate(0);
      assert.deepEqual((await Promise.all(calls)).slice(0, 3), [1, 2, 3]);
    },
    { env: { UV_THREADPOOL_SIZE: '4' } },
  );

  isolated('lets no call overtake one that waits for two families', async (kit) => {
    const [a, b] = [new kit.Thing(), new kit.Thing()];
    const calls = [a.waitAsync(0), b.waitWithAsync(a, 1), b.noteAsync(1), a.waitWithAsync(b, -1)];
    await kit.arrival(0);
    kit.refused('BUSY', () => b.id());
    kit.c.openGate(0);
    await kit.arrival(1);
    assert.deepEqual(kit.notes(), []);
    kit.c.openGate(1);
    assert.deepEqual(await Promise.all(calls), [1, 2, 1, 1]);
  });

  isolated('runs one at a time on families that a queued call joins', async (kit) => {
    const [keeper, kept] = [new kit.Thing(), new kit.Thing()];
    const calls = [keeper.keepAsync(kept), keeper.waitAsync(0), kept.noteAsync(1)];
    await kit.arrival(0);
    await new kit.Thing().idAsync();
    assert.deepEqual(kit.notes(), []);
    kit.c.openGate(0);
    await Promise.all(calls);
  });

  isolated('runs the calls made before close(), and then the destructor', async (kit) => {
    const thing = new kit.Thing();
    const calls = [thing.noteAsync(1), thing.noteAsync(2)];
    thing.close();
    await kit.rejects('CLOSED', thing.noteAsync(3));
    assert.deepEqual([await Promise.all(calls), kit.freed()], [[1, 2], [1]]);
  });

  isolated('does not starve a destructor', async (kit) => {
    const parent = new kit.Thing();
    const child = parent.child();
    const first = parent.waitAsync(0);
    child.close();
    const second = parent.waitAsync(1);
    kit.c.openGate(0);
    await kit.arrival(1);
    assert.deepEqual(kit.freed(), [2]);
    kit.c.openGate(1);
    await Promise.all([first, second]);
  });

  isolated('never passes C a handle that an earlier call consumed', async (kit) => {
    const thing = new kit.Thing();
    const child = thing.child();
    const calls = [kit.c.swallowAsync(thing, 0), thing.idAsync(), child.idAsync()];
    calls.push(kit.c.swallowAsync(thing, 0));
    thing.close();
    const [first, ...later] = await Promise.allSettled(calls);
    assert.equal(first.status, 'fulfilled');
    for (const { reason } of later) assert.match(reason.code, /CLOSED|BUSY/);
    assert.deepEqual(kit.freed(), [2, 1]);
  });

  isolated('frees a handle closed under a call that then fails to consume it', async (kit) => {
    const thing = new kit.Thing();
    const call = kit.c.swallowAsync(thing, 1);
    thing.close();
    await kit.rejects('CALL', call);
    assert.deepEqual([thing.closed, kit.freed()], [true, [1]]);
  });

  isolated('never passes C a handle that an earlier call invalidated', async (kit) => {
    const owner = new kit.Thing();
    const entry = owner.next();
    const [next, stale] = await Promise.allSettled([owner.nextAsync(), entry.idAsync()]);
    assert.deepEqual([next.value?.id(), stale.reason?.code], [3, 'ERR_HAFT_CLOSED']);
  });

  isolated('expires the result of one queued call when the next invalidates it', async (kit) => {
    const owner = new kit.Thing();
    const [first, second] = await Promise.all([owner.nextAsync(), owner.nextAsync()]);
    assert.deepEqual([first.closed, second.id()], [true, 3]);
  });

  isolated('never consumes a handle that an earlier call goes on to keep', async (kit) => {
    const [keeper, thing] = [new kit.Thing(), new kit.Thing()];
    const keeping = keeper.keepAsync(thing);
    await kit.rejects('BUSY', kit.c.swallowAsync(thing, 0));
    await keeping;
    assert.equal(keeper.sumKeptIds(), 2);
  });

  isolated(
    'frees the result of an earlier call before a later one consumes its parent',
    async (kit) => {
      const parent = new kit.Thing();
      const [made, consumed] = await Promise.allSettled([
        parent.childAsync(-1),
        kit.c.swallowAsync(parent, 0),
      ]);
      if (consumed.reason) assert.equal(consumed.reason.code, 'ERR_HAFT_BUSY');
      assert.deepEqual(
        [made.value.closed, kit.freed()],
        consumed.reason ? [false, []] : [true, [2, 1]],
      );
    },
  );

  isolated('starts a call made in a callback after the call that waits on it', async (kit) => {
    const thing = new kit.Thing();
    let call;
    thing.visit(() => {
      call ??= thing.noteAsync(1);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
      return assert.deepEqual(kit.notes(), []) ?? 0;
    }, 2);
    assert.equal(await call, 1);
  });
});

describe('async disposal', () => {
  isolated('waits for the calls in flight and for the destructor', async (kit) => {
    const thing = new kit.Thing();
    void thing.waitAsync(0);
    const disposals = [1, 2].map(() => thing[Symbol.asyncDispose]().then(kit.freed));
    assert.equal(thing.closed, true);
    await kit.arrival(0);
    kit.c.openGate(0);
    assert.deepEqual(await Promise.all(disposals), [[1], [1]]);
  });

  isolated('rejects with the failure of the destructor, deferred or not', async (kit) => {
    for (const deferred of [false, true]) {
      const thing = new kit.Thing();
      thing.setFreeStatus(5);
      if (deferred) void thing.idAsync();
      await kit.rejects('CALL', thing[Symbol.asyncDispose](), /text of status 5/);
    }
    assert.deepEqual(kit.freed(), [1, 2]);
  });

  isolated(
    'does not wait for a keeper, which may be disposed of next',
    async ({ Thing, freed }) => {
      const [keeper, kept] = [new Thing(), new Thing()];
      keeper.keep(kept);
      await kept[Symbol.asyncDispose]();
      await keeper[Symbol.asyncDispose]();
      assert.deepEqual(freed(), [1, 2]);
    },
  );

  isolated('lets a deferred destructor call back', async ({ Thing }) => {
    const thing = new Thing();
    const heard = [];
    thing.setFarewell((id) => heard.push(id));
    void thing.idAsync();
    await thing[Symbol.asyncDispose]();
    assert.deepEqual(heard, [1]);
  });

  isolated('lets a deferred destructor call back though its handle was dropped', async (kit) => {
    const parent = new kit.Thing();
    const heard = [];
    let call;
    kit.dropping(() => {
      const child = parent.child();
      child.setFarewell((id) => heard.push(id));
      call = parent.waitAsync(0);
      child.close();
    });
    await kit.collect();
    kit.c.openGate(0);
    await call;
    assert.deepEqual(heard, [2]);
  });
});

describe('a callback of an async call', () => {
  isolated('runs on the JavaScript thread, passed or kept', async ({ Thing }) => {
    const thing = new Thing();
    thing.setHook((value) => value + 1);
    assert.deepEqual(
      await Promise.all([thing.visitAsync((value) => value, 100), thing.fireAsync(1)]),
      [5050, 2],
    );
  });

  isolated('rejects the call with its exception', async ({ Thing, c, ON_ERROR }) => {
    const [thing, other] = [new Thing(), new Thing()];
    thing.setHook(() => assert.fail('kept'));
    const bystander = other.visitAsync(() => 1, 50);
    await assert.rejects(thing.fireAsync(0), /kept/);
    assert.equal(await bystander, 50);
    await assert.rejects(
      thing.visitAsync(() => assert.fail('passed'), 1),
      /passed/,
    );
    assert.equal(c.lastAnswer(), ON_ERROR);
  });

  isolated('may use what it is lent and reentrant functions, but no more', async (kit) => {
    const thing = new kit.Thing();
    let escaped;
    const answer = await thing.lendAsync((lent) => {
      kit.refused('BUSY', () => thing.id());
      escaped = lent;
      return lent.id() * 10 + thing.reentrantId();
    });
    assert.deepEqual([answer, escaped.closed], [21, true]);
  });

  isolated('leaves no async call on a lent handle to run after it returns', async (kit) => {
    let call;
    const borrower = (lent) => {
      call = lent.idAsync();
      call.catch(() => {});
      return 0;
    };
    new kit.Thing().lend(borrower);
    await assert.rejects(call, { code: /^ERR_HAFT_(CLOSED|BUSY|TYPE)$/ });
    await new kit.Thing().lendAsync(borrower);
    await assert.rejects(call, { code: /^ERR_HAFT_(CLOSED|BUSY|TYPE)$/ });
  });

  isolated('gives no right to the family of another async call', async (kit) => {
    const [blocked, thing] = [new kit.Thing(), new kit.Thing()];
    const call = blocked.waitAsync(0);
    await kit.arrival(0);
    const visit = () => (kit.refused('BUSY', () => blocked.reentrantId()), 0);
    thing.visitFreely(visit, 1);
    await thing.visitAsync(visit, 1);
    kit.c.openGate(0);
    await call;
  });

  isolated('works though its handle is closed and it is dropped meanwhile', async (kit) => {
    let calls;
    kit.dropping(() => {
      const thing = new kit.Thing();
      thing.setHook(() => 6);
      calls = [thing.visitAfterAsync(() => 5, 0), thing.fireAsync(0)];
      thing.close();
    });
    await kit.collect();
    kit.c.openGate(0);
    assert.deepEqual([await Promise.all(calls), kit.freed()], [[5, 6], [1]]);
  });
});
