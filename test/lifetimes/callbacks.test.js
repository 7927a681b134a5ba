'use strict';

const assert = require('node:assert/strict');
const { isolated } = require('./support/isolated');

describe('a callback', () => {
  isolated('gets its arguments, and gives C its result', ({ Thing }) => {
    assert.equal(
      new Thing().visit((value) => value * 10, 3),
      60,
    );
  });

  isolated('that throws gives C onError, and the call throws the same value', (kit) => {
    const thing = new kit.Thing();
    for (const value of [new Error('mine'), 'text', 0, null, undefined]) {
      const visit = () => {
        throw value;
      };
      kit.c.call(() => 0, 0);
      assert.throws(
        () => thing.visit(visit, 1),
        (thrown) => thrown === value,
      );
      assert.equal(kit.c.lastAnswer(), kit.ON_ERROR);
    }
    assert.equal(
      thing.visit(() => 1, 1),
      1,
    );
  });

  isolated('that throws again and again has its first exception thrown', ({ Thing }) => {
    assert.throws(() => new Thing().visit((value) => assert.fail(`at ${value}`), 3), /at 1/);
  });

  isolated('that is kept throws from whichever call led to it', ({ Thing, c }) => {
    const parent = new Thing();
    parent.setHook(() => assert.fail('from the hook'));
    c.setHook(() => assert.fail('from the global hook'));
    assert.throws(() => parent.child().fireParent(0), /from the hook/);
    assert.throws(() => c.fire(0), /from the global hook/);
    assert.equal(c.int(1), 1);
  });

  isolated('that throws leaves nothing of the result behind', ({ Thing, freed }) => {
    const parent = new Thing();
    assert.throws(() => parent.childVisiting(() => assert.fail('mine')), /mine/);
    assert.deepEqual(freed(), [2]);
  });

  isolated('that returns nothing, the wrong type or a promise makes the call throw', (kit) => {
    for (const [code, visit] of [
      ['TYPE', () => {}],
      ['TYPE', () => '1'],
      ['TYPE', async () => 1],
      ['RANGE', () => 0.5],
      ['RANGE', () => 2 ** 31],
    ]) {
      kit.c.call(() => 0, 0);
      kit.fails(code, () => kit.c.call(visit, 0));
      assert.equal(kit.c.lastAnswer(), kit.ON_ERROR);
    }
  });

  isolated('may return anything where C wants nothing', ({ c }) => {
    const heard = [];
    c.callVoid((value) => heard.push(value), 1);
    c.callVoid(async (value) => heard.push(value), 2);
    assert.deepEqual(heard, [1, 2]);
  });

  isolated('may make other calls without disturbing the one that waits', ({ Thing, c }) => {
    const [thing, other] = [new Thing(), new Thing()];
    const child = thing.childVisiting(() => {
      assert.throws(() => other.visit(() => assert.fail('inner'), 1), /inner/);
      other.child();
      return c.measure('abc') + other.note(5);
    });
    assert.deepEqual([child.id(), c.lastAnswer(), child.parent() === thing], [4, 8, true]);
    other.close();
    assert.equal(child.closed, false);
  });

  isolated('may make so many handles and bindings that every table grows', (kit) => {
    const thing = new kit.Thing();
    const child = thing.childVisiting(() => {
      for (let i = 0; i < 20_000; i++) new kit.Thing().close();
      for (let i = 0; i < 20_000; i++) new kit.Thing();
      for (let i = 0; i < 5; i++) kit.bind();
      gc();
      return 0;
    });
    assert.deepEqual([child.id(), child.parent() === thing], [40_002, true]);
  });
});

describe('closing inside a callback', () => {
  isolated('defers the destructor of the running handle until the call ends', (kit) => {
    const thing = new kit.Thing();
    const visit = () => {
      thing.close();
      assert.deepEqual([thing.closed, kit.freed()], [true, []]);
      return 1;
    };
    assert.deepEqual([thing.visit(visit, 2), kit.freed()], [2, [1]]);
  });

  isolated('defers the destructors of its parent and of the whole family', ({ Thing, freed }) => {
    const parent = new Thing();
    const [running, sibling] = [parent.child(), parent.child()];
    running.visit(() => {
      sibling.close();
      parent.close();
      assert.deepEqual([running.closed, freed()], [true, []]);
      return 0;
    }, 1);
    assert.deepEqual(freed(), [3, 2, 1]);
  });

  isolated('frees a handle of another family at once', ({ Thing, freed }) => {
    const [thing, other] = [new Thing(), new Thing()];
    assert.equal(
      thing.visit(() => (other.close(), freed().length), 1),
      1,
    );
  });

  isolated('closes the result whose parent it closed', ({ Thing, freed }) => {
    const parent = new Thing();
    const child = parent.childVisiting(() => (parent.close(), 0));
    assert.deepEqual([child.closed, freed()], [true, [2, 1]]);
  });

  isolated('keeps the hooks of the closed handle working until the call ends', ({ Thing }) => {
    const thing = new Thing();
    thing.addHook(() => 10);
    thing.setHook(() => (thing.close(), gc(), 1));
    assert.equal(thing.fire(0), 11);
  });
});

describe('re-entry', () => {
  isolated('is refused on the running handle and on all its family', (kit) => {
    const [parent, kept, keeper] = [new kit.Thing(), new kit.Thing(), new kit.Thing()];
    const running = parent.child();
    running.keep(kept);
    keeper.keep(parent);
    const family = [running, parent, parent.child(), running.part(), kept, keeper];
    const outsider = new kit.Thing();
    running.visit(() => {
      for (const member of family) {
        kit.refused('BUSY', () => member.id());
        kit.refused('BUSY', () => outsider.otherId(member));
        kit.refused('BUSY', () => outsider.sumIds([member]));
      }
      return outsider.id();
    }, 1);
    assert.deepEqual(
      family.map((member) => member.id()),
      [4, 1, 5, 6, 2, 3],
    );
  });

  isolated('is allowed on a handle that has left the family', ({ Thing }) => {
    const [keeper, former, a, b] = [new Thing(), new Thing(), new Thing(), new Thing()];
    keeper.keepLatest(former);
    keeper.keepLatest(null);
    assert.equal(
      keeper.visit(() => former.id(), 1),
      2,
    );
    a.childWith(b).close();
    assert.equal(
      a.visit(() => b.id(), 1),
      4,
    );
  });

  isolated('is allowed for a reentrant function', ({ Thing }) => {
    const thing = new Thing();
    assert.equal(
      thing.visit(() => thing.reentrantId(), 1),
      1,
    );
  });

  isolated('is allowed in a reentrant callback, but for the running receiver', (kit) => {
    const parent = new kit.Thing();
    const running = parent.child();
    const visit = () => {
      kit.refused('BUSY', () => running.id());
      parent.visit(() => (kit.refused('BUSY', () => parent.id()), 0), 1);
      return parent.child().id();
    };
    assert.equal(running.visitFreely(visit, 1), 3);
  });

  isolated('never consumes or invalidates what a running call uses', (kit) => {
    const owner = new kit.Thing();
    const part = owner.part();
    part.visitFreely(() => {
      kit.refused('BUSY', () => owner.reset());
      kit.refused('BUSY', () => kit.c.swallow(owner, 0));
      return 0;
    }, 1);
    assert.equal(part.id(), 2);
  });

  isolated('ends in a RangeError when the stack does, and the handle still works', (kit) => {
    const thing = new kit.Thing();
    const recurse = () => thing.revisit(recurse, 1);
    // The stack may end at any point of a call, so start from many depths.
    const fromDepth = (depth) => (depth === 0 ? recurse() : 1 + fromDepth(depth - 1));
    for (let depth = 0; depth < 30; depth++) {
      assert.throws(() => fromDepth(depth), RangeError);
      assert.equal(thing.id(), 1);
    }
    thing.close();
    assert.deepEqual(kit.freed(), [1]);
  });

  isolated('loses no result when the stack ends as it is being wrapped', async (kit) => {
    const parent = new kit.Thing();
    const recurse = () => {
      try {
        recurse();
      } catch {
        parent.child().close();
        new kit.Thing().close();
      }
    };
    for (let depth = 0; depth < 30; depth++) recurse(...Array.from({ length: depth }));
    await kit.collectUntil(() => kit.c.live() === 1);
    assert.ok(new kit.Thing().id() > 30);
  });

  isolated('lets a running callback replace itself', ({ bind }) => {
    const rehook =
      'reentrant void object_set_hook(object *, kept latest visitor, void * = context, int = 0)';
    const thing = new (bind({ spec: { methods: { rehook } } }).Thing)();
    thing.setHook(() => {
      thing.rehook(() => 2);
      gc();
      return 1;
    });
    assert.deepEqual([thing.fire(0), thing.fire(0)], [1, 2]);
  });
});

describe('a handle passed to a callback', () => {
  isolated('works inside it, and expires when it returns or throws', ({ Thing, refused }) => {
    const thing = new Thing();
    const escaped = [];
    assert.equal(
      thing.lend((lent) => (escaped.push(lent, lent.part()), lent.id())),
      2,
    );
    assert.throws(() => thing.lend((lent) => (escaped.push(lent), assert.fail('mine'))), /mine/);
    assert.equal(escaped.length, 3);
    for (const handle of escaped) refused('CLOSED', () => handle.id(), /expired/);
  });

  isolated('has its children freed before C goes on, and gives no views', (kit) => {
    let child;
    new kit.Thing().lend((lent) => {
      child = lent.child();
      for (const owner of [lent, child]) kit.refused('TYPE', () => owner.view(), /lent/);
      return 0;
    });
    assert.deepEqual([child.closed, kit.freed()], [true, [3]]);
  });

  isolated('cannot be consumed, or kept beyond the callback', ({ Thing, c, refused }) => {
    const [thing, keeper] = [new Thing(), new Thing()];
    thing.lend((lent) => {
      refused('TYPE', () => c.swallow(lent, 0));
      for (const kept of [lent, lent.part(), lent.child()]) {
        assert.throws(() => keeper.keep(kept), { code: /^ERR_HAFT_(TYPE|BUSY)$/ });
      }
      return 0;
    });
    assert.equal(keeper.sumKeptIds(), 0);
  });

  isolated('is the handle that the object already has, which is not lent', ({ Thing, refused }) => {
    const thing = new Thing();
    thing.show((shown) => {
      refused('BUSY', () => shown.id());
      assert.ok(shown === thing);
      return 0;
    });
    assert.equal(thing.id(), 1);
  });

  isolated('outlives it if it is owned', ({ Thing, freed }) => {
    let taken;
    new Thing().give((given) => ((taken = given), 0));
    assert.equal(taken.id(), 2);
    taken.close();
    assert.deepEqual(freed(), [2]);
  });

  isolated('has no child that outlives it inside another object', ({ Thing }) => {
    const heir = new Thing();
    new Thing().lend((lent) => {
      assert.throws(() => heir.absorb(lent.child(), 0), { code: /^ERR_HAFT_(TYPE|BUSY)$/ });
      return 0;
    });
  });
});

describe('a kept callback', () => {
  isolated('works though nothing else refers to it', async ({ Thing, c, collect, dropping }) => {
    const child = new Thing().child();
    dropping(() => {
      child.parent().setHook((value) => value + 1);
      child.addBareHook((value) => value + 2);
      c.setHook((value) => value + 3);
    });
    await collect();
    assert.deepEqual([child.fireParent(10), child.fire(10), c.fire(10)], [11, 12, 13]);
  });

  isolated('works for as long as its closed keeper is itself kept', async (kit) => {
    const keeper = new kit.Thing();
    const { fireAt } = kit.lib.functions({ fireAt: 'int object_fire(uintptr_t address, int)' });
    let address;
    kit.dropping(() => {
      const kept = new kit.Thing();
      address = kit.haft.unsafeAddress(kept);
      kept.setHook((value) => value + 1);
      keeper.keep(kept);
      kept.close();
    });
    await kit.collect();
    assert.deepEqual([fireAt(address, 1), keeper.sumKeptIds()], [2, 2]);
  });

  isolated('that mentions its own handle is collected with it', async (kit) => {
    kit.dropping(() => {
      const parent = new kit.Thing();
      const child = parent.child();
      parent.setHook(() => parent.id() + child.id());
      parent.addBareHook(() => parent.id());
      parent.part().addHook(() => parent.id());
      child.addReleasedHook(() => child.id());
    });
    await kit.collectUntil(() => kit.c.live() === 0);
  });

  isolated('is released when C is done with it, and not before', async (kit) => {
    const [thing, closed] = [new kit.Thing(), new kit.Thing()];
    const references = {};
    const tracked = (name) => {
      const hook = () => name.length;
      references[name] = new WeakRef(hook);
      return hook;
    };
    const alive = async () => {
      await kit.collect();
      return Object.keys(references).filter((name) => references[name].deref());
    };
    kit.dropping(() => {
      thing.visit(tracked('for one call'), 1);
      kit.refused('TYPE', () => thing.trySetHook(tracked('refused'), 'zero'));
      thing.setHook(tracked('latest'));
      thing.addReleasedHook(tracked('notified'));
      closed.addHook(tracked('kept'));
    });
    assert.deepEqual(await alive(), ['latest', 'notified', 'kept']);
    thing.setHook(null);
    assert.deepEqual(await alive(), ['notified', 'kept']);
    thing.dropHooks();
    assert.deepEqual(await alive(), ['kept']);
    closed.close();
    assert.deepEqual(await alive(), []);
    assert.deepEqual([thing.closed, closed.closed], [false, true]);
  });

  isolated('is not replaced by a call that fails', async ({ Thing, collect, fails }) => {
    const thing = new Thing();
    thing.setHook(() => 1);
    fails('CALL', () => thing.trySetHook(() => 2, 1));
    await collect();
    assert.equal(thing.fire(0), 1);
  });

  isolated('is one of any number, with a context or without', ({ Thing }) => {
    const thing = new Thing();
    for (let i = 1; i <= 20_000; i++) {
      thing.addHook(() => i);
      thing.addBareHook(() => i);
    }
    assert.equal(thing.fire(0), 20_000 * 20_001);
  });

  isolated('may be the same function in many places', ({ Thing }) => {
    const [first, second] = [new Thing(), new Thing()];
    const hook = (value) => value;
    first.addHook(hook);
    second.addHook(hook);
    second.visit(hook, 1);
    first.close();
    assert.equal(second.fire(4), 4);
  });
});

describe('a destructor that calls back', () => {
  isolated('reaches JavaScript from close(), with the handle already closed', (kit) => {
    const parent = new kit.Thing();
    const child = parent.child();
    const heard = [];
    for (const thing of [parent, child]) {
      thing.setFarewell((id) => {
        kit.refused('CLOSED', () => thing.id());
        thing.close();
        return heard.push(id);
      });
    }
    parent.close();
    assert.deepEqual(
      [heard, kit.freed()],
      [
        [2, 1],
        [2, 1],
      ],
    );
  });

  isolated('frees though the callback throws, and close() throws that', ({ Thing, freed }) => {
    const parent = new Thing();
    parent.child().setFarewell(() => assert.fail('mine'));
    assert.throws(() => parent.close(), /mine/);
    assert.deepEqual(freed(), [2, 1]);
  });

  isolated('holds its family, so a parent closed there waits', ({ Thing, freed, refused }) => {
    const parent = new Thing();
    const child = parent.child();
    child.setFarewell(() => {
      refused('BUSY', () => parent.id());
      parent.close();
      return 0;
    });
    child.close();
    assert.deepEqual(freed(), [2, 1]);
  });

  isolated('cannot pull an argument from under the call that consumes its parent', (kit) => {
    const [receiver, taken] = [new kit.Thing(), new kit.Thing()];
    taken.child().setFarewell(() => (receiver.close(), taken.close(), 0));
    try {
      receiver.absorb(taken, 0);
    } catch (error) {
      assert.equal(error.code, 'ERR_HAFT_CLOSED');
    }
    assert.equal(kit.c.live(), 0);
  });

  isolated(
    'never reaches JavaScript from collection: C gets onError, with a warning',
    async (kit) => {
      let entered = false;
      const farewell = () => ((entered = true), 0);
      kit.dropping(() => new kit.Thing().setFarewell(farewell));
      await kit.collectUntil(() => kit.c.live() === 0);
      const [warning, ...others] = await kit.takeWarnings();
      assert.deepEqual([entered, kit.c.lastAnswer(), others], [false, kit.ON_ERROR, []]);
      assert.equal(warning.name, 'HaftWarning');
      assert.match(warning.message, /close/);
    },
  );
});
