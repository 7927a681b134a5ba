'use strict';

const assert = require('node:assert/strict');
const { isolated } = require('./support/isolated');

describe('a kept handle', () => {
  isolated('is closed for JavaScript at once, and freed after its keeper', (kit) => {
    const [keeper, kept] = [new kit.Thing(), new kit.Thing()];
    keeper.keep(kept);
    kept.close();
    kit.refused('CLOSED', () => kept.id());
    assert.deepEqual([kept.closed, keeper.sumKeptIds(), kit.freed()], [true, 2, []]);
    keeper.close();
    assert.deepEqual(kit.freed(), [1, 2]);
  });

  isolated('stays open when its keeper closes', ({ Thing, freed }) => {
    const [keeper, kept] = [new Thing(), new Thing()];
    keeper.keep(kept);
    keeper.close();
    assert.deepEqual([kept.id(), freed()], [2, [1]]);
  });

  isolated('waits for the last of its keepers', ({ Thing, freed }) => {
    const [first, second, kept] = [new Thing(), new Thing(), new Thing()];
    for (const keeper of [first, first, second]) keeper.keep(kept);
    kept.close();
    first.close();
    assert.deepEqual(freed(), [1]);
    second.close();
    assert.deepEqual(freed(), [1, 2, 3]);
  });

  isolated('is kept by the result where there is no receiver', ({ Thing, c, freed }) => {
    const kept = new Thing();
    const keeper = c.keeping(kept);
    kept.close();
    assert.equal(keeper.sumKeptIds(), 1);
    keeper.close();
    assert.deepEqual(freed(), [2, 1]);
  });

  isolated('is kept by what a constructor makes', ({ Thing, lib, freed }) => {
    const Keeper = lib.handle('keeper', {
      new: 'owned keeper *object_new_keeping(kept object *)',
      close: 'int object_free(keeper *)',
    });
    const kept = new Thing();
    const keeper = new Keeper(kept);
    kept.close();
    assert.deepEqual(freed(), []);
    keeper.close();
    assert.deepEqual(freed(), [2, 1]);
  });

  isolated(
    'is kept until exit with neither',
    async ({ Thing, c, collect, dropping, freed }) => {
      const closed = new Thing();
      c.keepForever(closed);
      closed.close();
      dropping(() => c.keepForever(new Thing()));
      await collect();
      assert.deepEqual(freed(), []);
    },
    { freedAtExit: [2, 1] },
  );

  isolated('is kept by a static handle, though nothing refers to that', async (kit) => {
    kit.dropping(() => {
      kit.Thing.forever().keepLatest(new kit.Thing());
      kit.Thing.forever().setHook((value) => value + 1);
    });
    await kit.collect();
    assert.deepEqual([kit.Thing.forever().sumKeptIds(), kit.Thing.forever().fire(1)], [3, 2]);
    kit.Thing.forever().keepLatest(null);
    await kit.collectUntil(() => kit.c.live() === 0);
  });

  isolated('is kept even if the call fails', ({ Thing, fails, freed }) => {
    const [keeper, kept] = [new Thing(), new Thing()];
    fails('CALL', () => keeper.tryKeep(kept, 1));
    kept.close();
    assert.deepEqual([keeper.sumKeptIds(), freed()], [2, []]);
  });

  isolated('is not kept by a call that was refused', ({ Thing, refused, freed }) => {
    const [keeper, other] = [new Thing(), new Thing()];
    refused('TYPE', () => keeper.tryKeep(other, 'zero'));
    other.close();
    assert.deepEqual(freed(), [2]);
  });

  isolated('is released when a successful call replaces the latest', ({ Thing, fails, freed }) => {
    const [keeper, first, second] = [new Thing(), new Thing(), new Thing()];
    keeper.keepLatest(first);
    keeper.keepLatest(first);
    first.close();
    fails('CALL', () => keeper.tryKeepLatest(second, 1));
    assert.deepEqual([keeper.sumKeptIds(), freed()], [2, []]);
    keeper.tryKeepLatest(second, 0);
    second.close();
    assert.deepEqual(freed(), [2]);
    keeper.keepLatest(null);
    assert.deepEqual(freed(), [2, 3]);
  });

  isolated('is replaced only by the same C function on the same receiver', ({ Thing, freed }) => {
    const [keeper, other, kept] = [new Thing(), new Thing(), new Thing()];
    keeper.keepLatest(kept);
    kept.close();
    other.keepLatest(null);
    keeper.setHook(null);
    assert.deepEqual([keeper.sumKeptIds(), freed()], [3, []]);
  });

  isolated('can be collected once it is replaced', async (kit) => {
    const keeper = new kit.Thing();
    kit.dropping(() => {
      for (let i = 0; i < 100; i++) keeper.keepLatest(new kit.Thing());
    });
    await kit.collectUntil(() => kit.c.live() === 2);
    assert.equal(keeper.sumKeptIds(), 101);
  });
});

describe('a kept buffer or string', () => {
  isolated('is a snapshot that outlives any change to the original', async (kit) => {
    const [bytesKeeper, textKeeper] = [new kit.Thing(), new kit.Thing()];
    kit.dropping(() => {
      const bytes = new Uint8Array(1 << 20).fill(1);
      bytesKeeper.keepBytes(bytes);
      textKeeper.keepText('abc');
      bytes.fill(2);
      kit.transfer(bytes);
    });
    kit.c.measure('some other text');
    await kit.collect();
    assert.deepEqual([bytesKeeper.sumKeptBytes(), textKeeper.sumKeptBytes()], [1 << 20, 294]);
  });
});

describe('a consumed handle', () => {
  isolated('is closed without its destructor, and says that it was consumed', async (kit) => {
    const owner = new kit.Thing();
    kit.dropping(() => {
      const taken = new kit.Thing();
      owner.absorb(taken, 0);
      assert.equal(taken.closed, true);
      kit.refused('CLOSED', () => taken.id(), /consumed/);
      kit.refused('CLOSED', () => owner.absorb(taken, 0), /consumed/);
      taken.close();
    });
    await kit.collect();
    assert.deepEqual([kit.freed(), kit.c.live()], [[], 2]);
  });

  isolated('has its children freed, and its borrowed handles expired, before C runs', (kit) => {
    const taken = new kit.Thing();
    const [child, part] = [taken.child(), taken.part()];
    kit.c.swallow(taken, 0);
    assert.deepEqual([child.closed, part.closed, kit.freed()], [true, true, [2, 1]]);
  });

  isolated('stays ours if the call fails', ({ Thing, c, fails, freed }) => {
    const thing = new Thing();
    fails('CALL', () => c.swallow(thing, 1));
    assert.deepEqual([thing.id(), thing.self() === thing], [1, true]);
    thing.close();
    assert.deepEqual(freed(), [1]);
  });

  isolated('is gone though the call fails, with `always`', ({ Thing, c, fails, refused }) => {
    const thing = new Thing();
    fails('CALL', () => c.swallowAlways(thing, 1));
    refused('CLOSED', () => thing.id(), /consumed/);
  });

  isolated('is never asked for the message of the call that took it', ({ Thing, lib, fails }) => {
    const { swallow } = lib.functions({
      swallow: 'explained object_swallow_always(consumed always object *, int code)',
    });
    assert.equal(fails('CALL', () => swallow(new Thing(), 4)).status, 4);
  });

  isolated('is untouched when the call is refused for another argument', (kit) => {
    const thing = new kit.Thing();
    const child = thing.child();
    kit.refused('TYPE', () => kit.c.swallowAlways(thing, 'zero'));
    kit.refused('TYPE', () => kit.c.swallowTwo(thing, new Date()));
    assert.deepEqual([thing.id(), child.id()], [1, 2]);
  });

  isolated('must be owned', ({ Thing, c, refused }) => {
    const [part, forever] = [new Thing().part(), Thing.forever()];
    refused('TYPE', () => c.swallow(part, 0), /borrowed/);
    refused('TYPE', () => c.swallow(forever, 0), /static/);
    assert.deepEqual([part.closed, forever.closed], [false, false]);
  });

  isolated('must not be kept, nor have a child or a part that is', ({ Thing, c, refused }) => {
    const [keeper, thing] = [new Thing(), new Thing()];
    for (const kept of [thing, thing.child(), thing.part()]) {
      keeper.keepLatest(kept);
      refused('BUSY', () => c.swallow(thing, 0));
      assert.equal(kept.closed, false);
    }
    keeper.keepLatest(null);
    c.swallow(thing, 0);
    assert.equal(c.live(), 1);
  });

  isolated('must not be passed twice in one call', ({ Thing, c, refused }) => {
    const thing = new Thing();
    refused('BUSY', () => c.swallowTwo(thing, thing));
    refused('BUSY', () => thing.absorb(thing, 0));
    assert.equal(thing.id(), 1);
  });

  isolated('must not be an ancestor of another argument', ({ Thing, c, refused }) => {
    const thing = new Thing();
    const [child, part] = [thing.child(), thing.part()];
    refused('BUSY', () => child.absorb(thing, 0));
    refused('BUSY', () => part.absorb(thing, 0));
    refused('BUSY', () => c.swallowTwo(thing, child));
    assert.deepEqual([thing.id(), child.id(), part.id()], [1, 2, 3]);
  });

  isolated('may be a child of the receiver', ({ Thing, freed }) => {
    const parent = new Thing();
    parent.absorb(parent.child(), 0);
    parent.close();
    assert.deepEqual(freed(), [1]);
  });

  for (const heir of ['receiver', 'result']) {
    isolated(
      `passes what it kept to the ${heir}`,
      async ({ Thing, c, collect, dropping, freed }, heir) => {
        const held = {};
        dropping(() => {
          const [taken, kept] = [new Thing(), new Thing()];
          taken.keep(kept);
          taken.keepText('abc');
          taken.setHook((value) => value + 1);
          kept.close();
          if (heir === 'result') held.heir = c.wrap(taken);
          else (held.heir = new Thing()).absorb(taken, 0);
        });
        await collect();
        held.heir.setHook(null);
        assert.deepEqual([held.heir.fireFirstPart(1), freed()], [2, []]);
        held.heir.close();
        assert.deepEqual(freed(), [3, 2]);
      },
      { args: [heir] },
    );
  }

  isolated('gives way to a result at the same address', ({ Thing, c, freed }) => {
    const old = new Thing();
    const renewed = c.renew(old);
    assert.deepEqual([old.closed, renewed.id()], [true, 2]);
    renewed.close();
    assert.deepEqual(freed(), [1, 2]);
  });

  isolated('lets go of its parent', async (kit) => {
    const child = new kit.Thing().child();
    kit.c.swallow(child, 0);
    await kit.collectUntil(() => kit.c.live() === 0);
    assert.equal(child.closed, true);
  });

  isolated('goes on needing its parent for as long as its new owner lives', ({ Thing, freed }) => {
    const [parent, heir] = [new Thing(), new Thing()];
    heir.absorb(parent.child(), 0);
    parent.close();
    assert.deepEqual(freed(), []);
    heir.close();
    assert.deepEqual(freed(), [2, 1]);
  });
});

describe('the owner of a part', () => {
  isolated(
    'is not kept in turn by what a part keeps, when that is read back',
    ({ Thing, freed }) => {
      const [owner, kept] = [new Thing(), new Thing()];
      const ids = [owner.id(), kept.id()];
      const part = owner.part();
      part.keepLatest(kept);
      assert.equal(part.latest(), kept);
      owner.close();
      assert.deepEqual(freed(), [ids[0]]);
      kept.close();
      assert.deepEqual(freed(), ids);
    },
  );
});
