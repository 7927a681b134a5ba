'use strict';

const assert = require('node:assert/strict');
const { isolated } = require('./support/isolated');

describe('a borrowed handle', () => {
  isolated('expires with its owner, and says so', ({ Thing, refused }) => {
    const owner = new Thing();
    const inner = owner.part().part();
    owner.close();
    assert.equal(inner.closed, true);
    refused('CLOSED', () => inner.id(), /expired/);
  });

  isolated('only expires when it is closed, and can be borrowed again', (kit) => {
    const owner = new kit.Thing();
    const part = owner.part();
    part.close();
    const again = owner.part();
    kit.refused('CLOSED', () => part.id());
    assert.deepEqual([again === part, again.id(), kit.freed()], [false, 2, []]);
  });

  isolated('expires when its owner moves on, also to the same address', ({ Thing, refused }) => {
    const owner = new Thing();
    const first = owner.next();
    const inner = first.part();
    const second = owner.next();
    assert.notEqual(second, first);
    refused('CLOSED', () => first.id(), /expired/);
    refused('CLOSED', () => inner.id(), /expired/);
    assert.equal(second.id(), 4);
  });

  isolated('has its children freed before the call that invalidates it', ({ Thing, freed }) => {
    const owner = new Thing();
    const child = owner.part().child();
    owner.reset();
    assert.deepEqual([child.closed, freed()], [true, [3]]);
  });

  isolated('does not expire when a call that would invalidate it is refused', (kit) => {
    const spec = { methods: { move: 'int object_note(invalidates object *, int note)' } };
    const owner = new (kit.bind({ spec }).Thing)();
    const part = owner.part();
    kit.refused('TYPE', () => owner.move('far'));
    assert.equal(part.id(), 2);
  });

  isolated('is the only thing that invalidating ends', ({ Thing }) => {
    const [owner, stranger] = [new Thing(), new Thing()];
    const child = owner.child();
    const bystanders = [owner, child, stranger.part()];
    owner.reset();
    assert.deepEqual(
      bystanders.map((thing) => thing.id()),
      [1, 3, 4],
    );
  });

  isolated('cannot be invalidated while it, or a child of it, is kept', ({ Thing, refused }) => {
    const [owner, keeper] = [new Thing(), new Thing()];
    const part = owner.part();
    for (const kept of [part, part.part(), part.child()]) {
      keeper.keepLatest(kept);
      refused('BUSY', () => owner.reset());
      assert.equal(kept.closed, false);
    }
    keeper.keepLatest(null);
    owner.reset();
    assert.equal(part.closed, true);
  });

  isolated('still cannot be invalidated if it is closed while kept', (kit) => {
    const [owner, keeper] = [new kit.Thing(), new kit.Thing()];
    const part = owner.part();
    keeper.keep(part);
    part.close();
    kit.refused('BUSY', () => owner.reset());
    owner.close();
    assert.deepEqual([keeper.sumKeptIds(), kit.freed()], [3, []]);
  });

  // The C object outlives the handle, and goes on using what it was given.
  for (const ending of ['closed', 'dropped', 'expired']) {
    isolated(
      `leaves what it kept to its owner when it is ${ending}`,
      async ({ Thing, c, collect, collectUntil, dropping, freed }, ending) => {
        const owner = new Thing();
        dropping(() => {
          const [part, kept] = [owner.part(), new Thing()];
          part.keep(kept);
          part.keepBytes(Uint8Array.of(1, 2, 3));
          part.addHook((value) => value + 1);
          kept.close();
          if (ending === 'closed') part.close();
          if (ending === 'expired') owner.next();
        });
        await collect();
        const part = owner.part();
        assert.deepEqual([part.sumKeptIds(), part.sumKeptBytes(), part.fire(1)], [3, 6, 2]);
        owner.close();
        await collectUntil(() => c.live() === 0);
        assert.deepEqual(freed(), [1, 3]);
      },
      { args: [ending] },
    );
  }

  isolated('belongs to the handle arguments of a function', (kit) => {
    const { partOf } = kit.lib.functions({ partOf: 'borrowed object *object_part(object *)' });
    const owner = new kit.Thing();
    const part = partOf(owner);
    owner.close();
    kit.refused('CLOSED', () => part.id());
  });

  isolated('guards its kept parts, also from a second handle made after it was closed', (kit) => {
    const [owner, keeper] = [new kit.Thing(), new kit.Thing()];
    const first = owner.part();
    keeper.keep(first.part());
    first.close();
    const second = owner.part();
    kit.refused('BUSY', () => second.reset());
    assert.equal(keeper.sumKeptIds(), 4);
  });
});

describe('identity', () => {
  isolated('gives back the handle that wraps an address, unchanged', ({ Thing, freed }) => {
    const parent = new Thing();
    const child = parent.child();
    assert.ok(child.parent() === parent && parent.self() === parent);
    assert.ok(parent.part() === parent.part() && Thing.forever() === Thing.forever());
    child.close();
    assert.equal(parent.id(), 1);
    parent.close();
    assert.deepEqual(freed(), [2, 1]);
  });

  isolated('keeps the properties of a handle that only a child or keeper holds', async (kit) => {
    const child = Object.assign(new kit.Thing(), { label: 'parent' }).child();
    kit.dropping(() => child.keepLatest(Object.assign(new kit.Thing(), { label: 'kept' })));
    await kit.collect();
    assert.deepEqual([child.parent().label, child.latest().label], ['parent', 'kept']);
  });

  isolated(
    'makes a new handle when the allocator reuses an address',
    ({ Thing, haft, refused }) => {
      const old = new Thing();
      const address = haft.unsafeAddress(old);
      old.close();
      const successor = Thing.makeAtFreedAddress();
      assert.equal(haft.unsafeAddress(successor), address);
      old.close();
      refused('CLOSED', () => old.id());
      assert.ok(successor !== old && successor.self() === successor);
    },
  );

  isolated('keeps a closed handle closed while its place is used again and again', (kit) => {
    const old = new kit.Thing();
    old.close();
    for (let i = 0; i < 70_000; i++) {
      const successor = kit.Thing.makeAtFreedAddress();
      if (!old.closed) assert.fail(`reopened after ${i} successors`);
      successor.close();
    }
  });

  isolated('is not disturbed by the finalizer of an earlier handle at the address', async (kit) => {
    kit.dropping(() => new kit.Thing().close());
    const successor = kit.Thing.makeAtFreedAddress();
    await kit.collect();
    assert.ok(successor.self() === successor);
  });

  isolated(
    'survives meeting an address whose handle is collected but not finalized',
    async (kit) => {
      const owner = new kit.Thing();
      kit.dropping(() => owner.part());
      await kit.turn();
      gc();
      const part = owner.part();
      await kit.collect();
      assert.deepEqual([part.id(), owner.part() === part], [2, true]);
    },
  );

  isolated('rescues an owned object whose handle is collected but not finalized', async (kit) => {
    const spec = { methods: { firstOf: 'borrowed object *object_latest(object *)' } };
    const { lib, Thing } = kit.bind({ spec });
    // C remembers the address without needing it, as a list of a database's statements does.
    const { remember } = lib.functions({
      remember: 'void object_keep_latest(object *, nullable object *, int = 0)',
    });
    const parent = new Thing();
    // Held across the turn, in which an earlier collection's finalizer would free it.
    kit.dropping(() => remember(parent, (globalThis.held = parent.child())));
    await kit.turn();
    delete globalThis.held;
    gc();
    const child = parent.firstOf();
    remember(parent, null);
    await kit.collect();
    assert.deepEqual([child.id(), kit.freed()], [2, []]);
    parent.close();
    assert.deepEqual(kit.freed(), [2, 1]);
  });

  isolated('never reopens a handle that is closed but still kept', ({ Thing, freed }) => {
    const [keeper, kept] = [new Thing(), new Thing()];
    keeper.keepLatest(kept);
    kept.close();
    assert.deepEqual([keeper.latest() === kept, kept.closed], [true, true]);
    keeper.keepLatest(null);
    assert.deepEqual(freed(), [2]);
  });

  isolated('promotes a borrowed handle when C hands the object over', ({ Thing, freed }) => {
    const owner = new Thing();
    const part = owner.part();
    assert.ok(owner.detachPart() === part);
    owner.close();
    assert.deepEqual([part.id(), freed()], [2, [1]]);
    part.close();
    assert.deepEqual(freed(), [1, 2]);
  });

  isolated('lets go of the former owner of a promoted handle', async (kit) => {
    const held = {};
    kit.dropping(() => {
      const owner = new kit.Thing();
      held.part = owner.part();
      owner.detachPart();
    });
    await kit.collectUntil(() => kit.c.live() === 1);
    assert.equal(held.part.id(), 2);
  });

  isolated('frees once if an owned result is already owned', ({ bind, freed }) => {
    const spec = { methods: { again: 'owned object *object_self(parent object *)' } };
    const thing = new (bind({ spec }).Thing)();
    assert.ok(thing.again() === thing);
    thing.close();
    assert.deepEqual(freed(), [1]);
  });

  isolated('is by root class, so another class at the address is another handle', (kit) => {
    const Header = kit.lib.handle('header', {
      methods: {
        of: 'borrowed header *object_self(parent object *)',
        id: 'int object_id(header *)',
      },
    });
    const thing = new kit.Thing();
    const header = Header.of(thing);
    assert.ok(header !== thing && Header.is(header) && thing.self() === thing);
    thing.close();
    kit.refused('CLOSED', () => header.id());
  });

  isolated('gives one new handle for a borrowed object that is closed but still kept', (kit) => {
    const [owner, keeper] = [new kit.Thing(), new kit.Thing()];
    const first = owner.part();
    keeper.keepLatest(first.part());
    first.close();
    const second = owner.part();
    assert.ok(second !== first && owner.part() === second && second.part() === keeper.latest());
    assert.deepEqual([second.id(), keeper.latest().id()], [3, 4]);
    const inner = keeper.latest();
    keeper.keepLatest(null);
    owner.close();
    assert.deepEqual([second.closed, inner.closed, kit.freed()], [true, true, [1]]);
  });

  isolated('spares a promoted object that was kept through a handle since closed', (kit) => {
    const [owner, keeper] = [new kit.Thing(), new kit.Thing()];
    const part = owner.part();
    keeper.keep(part);
    part.close();
    owner.detachPart().close();
    assert.deepEqual([keeper.sumKeptIds(), kit.freed()], [3, []]);
  });

  for (const keeper of ['it', 'a handle to it since closed', 'a part of it']) {
    isolated(
      `lets a promoted object go on using what was kept by ${keeper}`,
      ({ Thing, freed }, keeper) => {
        const [owner, kept] = [new Thing(), new Thing()];
        const part = owner.part();
        (keeper === 'a part of it' ? part.part() : part).keep(kept);
        if (keeper === 'a handle to it since closed') part.close();
        const promoted = owner.detachPart();
        kept.close();
        owner.close();
        assert.deepEqual([promoted.id(), freed().includes(2)], [3, false]);
      },
      { args: [keeper] },
    );
  }

  isolated(
    'lets a promoted object go on using what a part of it kept, its handles long gone',
    ({ Thing, freed }) => {
      const [owner, kept] = [new Thing(), new Thing()];
      const part = owner.part();
      part.part().keep(kept);
      part.close();
      const promoted = owner.detachPart();
      kept.close();
      owner.close();
      assert.deepEqual([promoted.part().sumKeptIds(), freed()], [2, []]);
    },
  );

  isolated('lets a promoted object go on keeping its former owner', ({ Thing, freed }) => {
    const owner = new Thing();
    owner.part().keep(owner);
    const promoted = owner.detachPart();
    owner.close();
    assert.deepEqual([promoted.sumKeptIds(), freed()], [1, []]);
  });

  isolated('makes a new handle at an address that a running call has just freed', (kit) => {
    const { swallow } = kit.lib.functions({
      swallow: 'void object_swallow_then_call(consumed object *, visitor, void * = context)',
    });
    let successor;
    swallow(new kit.Thing(), () => ((successor = kit.Thing.makeAtFreedAddress()), 0));
    assert.deepEqual([successor.id(), successor.self() === successor], [2, true]);
  });

  isolated('never ties a result that is already gone to a later object', ({ bind, refused }) => {
    const replace =
      'borrowed object *object_keep_latest_and_get(object *, kept latest nullable object *)';
    const { Thing } = bind({ spec: { methods: { replace } } });
    const [keeper, kept] = [new Thing(), new Thing()];
    const part = keeper.part();
    keeper.replace(kept);
    kept.setFarewell(() => (part.close(), 0));
    kept.close();
    const result = keeper.replace(null);
    const later = [new Thing(), new Thing()];
    assert.deepEqual([result.closed, later.length], [true, 2]);
    refused('CLOSED', () => result.id());
  });
});

describe('a counted object', () => {
  const spec = {
    ref: 'object *object_ref(object *)',
    close: 'void object_unref(object *)',
    methods: {
      another: 'owned object *object_ref(object *)',
      // Stores an object that has no handle, for `latest` to lend.
      adopt: 'void object_keep_latest(object *, uintptr_t address, int = 0)',
    },
  };

  isolated(
    'drops the extra reference of an owned result that already has a handle',
    ({ bind, freed }, spec) => {
      const thing = new (bind({ spec }).Thing)();
      assert.ok(thing.another() === thing && thing.self() === thing);
      assert.equal(thing.references(), 1);
      thing.close();
      assert.deepEqual(freed(), [1]);
    },
    { args: [spec] },
  );

  isolated(
    'takes its own reference when borrowed, and outlives the lender',
    ({ bind, freed }, spec) => {
      const { lib, Thing } = bind({ spec });
      const { make, unref } = lib.functions({
        make: 'uintptr_t object_new(void)',
        unref: 'void object_unref(uintptr_t)',
      });
      const lender = new Thing();
      const address = make();
      lender.adopt(address);
      const borrowed = lender.latest();
      assert.ok(lender.latest() === borrowed);
      assert.equal(borrowed.references(), 2);
      lender.close();
      unref(address);
      assert.deepEqual([borrowed.id(), freed()], [2, [1]]);
      borrowed.close();
      assert.deepEqual(freed(), [1, 2]);
    },
    { args: [spec] },
  );

  isolated(
    'guards the kept parts of its closed handle from a second one',
    ({ bind, refused }, spec) => {
      // Parts are of a class that is not counted, so that they stay borrowed.
      const methods = {
        ...spec.methods,
        piece: 'borrowed piece *object_part(object *)',
        hold: 'void object_keep(object *, kept piece *, int = 0)',
      };
      const { lib, Thing } = bind({ spec: { ...spec, methods }, types: { piece: () => Piece } });
      const Piece = lib.handle('piece', {});
      const [keeper, first] = [new Thing(), new Thing()];
      keeper.keepLatest(first);
      keeper.hold(first.piece());
      first.close();
      const second = keeper.latest();
      refused('BUSY', () => second.reset());
      assert.equal(keeper.sumKeptIds(), 2 + 3);
    },
    { args: [spec] },
  );

  isolated(
    'counts right when it is borrowed again while closed but kept',
    ({ bind, c }, spec) => {
      const { Thing } = bind({ spec });
      const [keeper, kept] = [new Thing(), new Thing()];
      keeper.keepLatest(kept);
      kept.close();
      const again = keeper.latest();
      keeper.close();
      assert.deepEqual([kept.closed, again.id()], [true, 2]);
      again.close();
      assert.equal(c.live(), 0);
    },
    { args: [spec] },
  );
});
