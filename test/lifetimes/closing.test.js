'use strict';

const assert = require('node:assert/strict');
const { isolated } = require('./support/isolated');

describe('closing', () => {
  isolated('refuses a closed handle as receiver and as argument', ({ Thing, c, refused }) => {
    const [open, closed] = [new Thing(), new Thing()];
    closed.close();
    refused('CLOSED', () => closed.id(), /Thing.*id[^]*closed/);
    refused('CLOSED', () => open.otherId(closed), /other[^]*closed/);
    refused('CLOSED', () => open.sumIds([open, closed]));
    refused('CLOSED', () => c.idOf(closed));
    assert.equal(open.id(), 1);
  });

  isolated('frees at once, and only once, however often it is closed', async (kit) => {
    const thing = new kit.Thing();
    assert.equal(thing.closed, false);
    assert.equal(thing.close(), undefined);
    assert.deepEqual([thing.closed, kit.freed()], [true, [1]]);
    thing.close();
    thing[Symbol.dispose]();
    await thing[Symbol.asyncDispose]();
    assert.deepEqual(kit.freed(), [1]);
  });

  isolated('closes by either symbol of disposal', async ({ Thing, freed }) => {
    new Thing()[Symbol.dispose]();
    await new Thing()[Symbol.asyncDispose]();
    assert.deepEqual(freed(), [1, 2]);
  });

  isolated('does not free a closed handle again when it is collected', async (kit) => {
    kit.dropping(() => new kit.Thing().close());
    const successor = new kit.Thing();
    await kit.collect();
    assert.deepEqual([kit.freed(), successor.id()], [[1], 2]);
  });

  isolated('closes a child with its parent, and first', ({ Thing, freed, refused }) => {
    const parent = new Thing();
    const child = parent.child();
    parent.close();
    assert.deepEqual([child.closed, freed()], [true, [2, 1]]);
    refused('CLOSED', () => child.id());
    child.close();
    assert.deepEqual(freed(), [2, 1]);
  });

  isolated('leaves the parent and the siblings of a closed child open', ({ Thing, freed }) => {
    const parent = new Thing();
    const [first, second] = [parent.child(), parent.child()];
    first.close();
    assert.deepEqual([parent.id(), second.id(), freed()], [1, 3, [2]]);
  });

  isolated('closes the child of two parents with either', ({ Thing, freed }) => {
    const [a, b, c] = [new Thing(), new Thing(), new Thing()];
    const [ofAB, ofBC] = [a.childWith(b), b.childWith(c)];
    a.close();
    assert.deepEqual([ofAB.closed, ofBC.closed, freed()], [true, false, [4, 1]]);
    c.close();
    assert.deepEqual([b.id(), freed()], [2, [4, 1, 5, 3]]);
  });

  isolated('takes the same parent twice', ({ Thing, freed }) => {
    const parent = new Thing();
    parent.childWith(parent).close();
    parent.childWith(parent);
    parent.close();
    assert.deepEqual(freed(), [2, 3, 1]);
  });

  isolated('ties a sibling to the parents, not to the handle it came from', ({ Thing, freed }) => {
    const parent = new Thing();
    const first = parent.child();
    const second = first.sibling();
    first.close();
    assert.equal(second.id(), 3);
    parent.close();
    assert.deepEqual(freed(), [2, 3, 1]);
  });

  isolated('does nothing to a static handle', async ({ Thing, collect, dropping, freed }) => {
    dropping(() => {
      const forever = Thing.forever();
      forever.close();
      assert.deepEqual([forever.closed, forever.id()], [false, 1]);
    });
    await collect();
    assert.deepEqual([Thing.forever().id(), freed()], [1, []]);
  });

  isolated('cannot be dodged by freezing or by replacing close', ({ Thing, freed, refused }) => {
    const parent = Object.freeze(new Thing());
    const child = parent.child();
    Object.defineProperty(child, 'close', { value() {} });
    Object.freeze(child);
    parent.close();
    assert.deepEqual([parent.closed, child.closed, freed()], [true, true, [2, 1]]);
    refused('CLOSED', () => child.id());
  });

  isolated('shows the class and the state when inspected', ({ Thing, c }) => {
    const { inspect } = require('node:util');
    const [closed, consumed] = [new Thing(), new Thing()];
    const part = closed.part();
    assert.match(inspect(closed), /Thing/);
    assert.doesNotMatch(inspect(closed), /closed/);
    closed.close();
    c.swallow(consumed, 0);
    assert.match(inspect(closed), /Thing.*closed/);
    assert.match(inspect(consumed), /consumed/);
    assert.match(inspect(part), /expired/);
    assert.equal(typeof inspect(Thing.prototype), 'string');
    assert.equal(typeof inspect(Object.create(Thing.prototype)), 'string');
  });
});

describe('the order of destructors', () => {
  isolated('is children before parents, then newest first', ({ Thing, freed }) => {
    const root = new Thing();
    const [two, three] = [root.child(), root.child()];
    two.child();
    three.child();
    two.child();
    root.close();
    assert.deepEqual(freed(), [6, 5, 4, 3, 2, 1]);
  });

  isolated('puts a keeper before what it keeps, though that is newer', ({ Thing, freed }) => {
    const root = new Thing();
    const [keeper, kept] = [root.child(), root.child(), root.child()];
    keeper.keep(kept);
    root.close();
    assert.deepEqual(freed(), [4, 2, 3, 1]);
  });

  isolated('puts a child before the parent that keeps it', ({ Thing, freed }) => {
    const parent = new Thing();
    parent.keep(parent.child());
    parent.close();
    assert.deepEqual(freed(), [2, 1]);
  });

  isolated('holds a parent back for as long as its child is kept', ({ Thing, freed }) => {
    const [parent, keeper] = [new Thing(), new Thing()];
    const child = parent.child();
    keeper.keep(child);
    parent.close();
    assert.deepEqual([parent.closed, child.closed, freed()], [true, true, []]);
    keeper.close();
    assert.deepEqual(freed(), [2, 3, 1]);
  });

  isolated('frees a cycle of keeps once all of it is closing, newest first', (kit) => {
    const [a, b] = [new kit.Thing(), new kit.Thing()];
    a.keep(b);
    b.keep(a);
    b.close();
    assert.deepEqual([a.sumKeptIds(), kit.freed()], [2, []]);
    a.close();
    assert.deepEqual(kit.freed(), [2, 1]);
  });

  isolated('breaks a cycle in one place, and follows the keeps from there', ({ Thing, freed }) => {
    const [a, b, c] = [new Thing(), new Thing(), new Thing()];
    a.keep(b);
    b.keep(c);
    c.keep(a);
    for (const thing of [a, b, c]) thing.close();
    assert.deepEqual(freed(), [3, 1, 2]);
  });

  isolated('frees a handle that keeps itself', ({ Thing, freed }) => {
    const thing = new Thing();
    thing.keep(thing);
    thing.close();
    assert.deepEqual(freed(), [1]);
  });

  isolated('frees what hangs from a cycle after the cycle, though it is newer', (kit) => {
    const [a, b, tail] = [new kit.Thing(), new kit.Thing(), new kit.Thing()];
    a.keep(b);
    b.keep(a);
    a.keep(tail);
    for (const thing of [tail, a, b]) thing.close();
    assert.deepEqual(kit.freed(), [2, 1, 3]);
  });

  isolated('frees a cycle that another keeps after that one', ({ Thing, freed }) => {
    const [a, b, c, d] = [new Thing(), new Thing(), new Thing(), new Thing()];
    for (const [keeper, kept] of [
      [a, b],
      [b, a],
      [c, d],
      [d, c],
      [a, c],
    ])
      keeper.keep(kept);
    for (const thing of [d, c, b]) thing.close();
    assert.deepEqual(freed(), []);
    a.close();
    assert.deepEqual(freed(), [2, 1, 4, 3]);
  });

  isolated('frees a cycle when its last keeper from outside lets go', ({ Thing, freed }) => {
    const [a, b, outside] = [new Thing(), new Thing(), new Thing()];
    a.keep(b);
    b.keep(a);
    outside.keepLatest(a);
    a.close();
    b.close();
    assert.deepEqual(freed(), []);
    outside.keepLatest(null);
    assert.deepEqual(freed(), [2, 1]);
  });
});

describe('a destructor', () => {
  isolated('frees even when it fails, and close() throws the failure', (kit) => {
    const thing = new kit.Thing();
    thing.setFreeStatus(5);
    const error = kit.fails('CALL', () => thing.close(), /text of status 5/);
    assert.deepEqual([error.function, error.status], ['object_free', 5]);
    thing.close();
    assert.deepEqual([thing.closed, kit.freed()], [true, [1]]);
  });

  isolated('has its result ignored unless that is a status', ({ bind, freed }) => {
    const thing = new (bind({ spec: { close: 'int object_free(object *)' } }).Thing)();
    thing.setFreeStatus(5);
    assert.equal(thing.close(), undefined);
    assert.deepEqual(freed(), [1]);
  });

  isolated('never asks the object that it freed for a message', ({ bind, fails }) => {
    const thing = new (bind({ spec: { close: 'explained object_free(object *)' } }).Thing)();
    thing.setFreeStatus(5);
    assert.equal(fails('CALL', () => thing.close()).status, 5);
  });

  isolated('asks the parent for the message instead', ({ bind, fails }) => {
    const parent = new (bind({ spec: { close: 'explained object_free(object *)' } }).Thing)();
    const child = parent.child();
    child.setFreeStatus(5);
    fails('CALL', () => child.close(), /message of object 1/);
  });

  isolated('that fails does not stop the others, and no failure is lost', async (kit) => {
    const parent = new kit.Thing();
    parent.child().setFreeStatus(5);
    parent.child().setFreeStatus(6);
    const thrown = kit.fails('CALL', () => parent.close());
    assert.deepEqual(kit.freed(), [3, 2, 1]);
    const failures = [thrown, ...(await kit.takeWarnings())];
    assert.deepEqual(new Set(failures.map(({ status }) => status)), new Set([5, 6]));
  });

  isolated('with `consumed` frees only on success, and may be tried again', (kit) => {
    const { Thing } = kit.bind({ spec: { close: 'explained object_try_free(consumed object *)' } });
    const thing = new Thing();
    thing.setFreeStatus(5);
    kit.fails('CALL', () => thing.close(), /message of object 1/);
    assert.deepEqual([thing.closed, thing.id(), kit.freed()], [false, 1, []]);
    thing.setFreeStatus(0);
    thing.close();
    assert.deepEqual([thing.closed, kit.freed()], [true, [1]]);
  });

  isolated('that did not free holds on to the parent and to what was kept', (kit) => {
    const { Thing } = kit.bind({ spec: { close: 'checked object_try_free(consumed object *)' } });
    const [parent, kept] = [new Thing(), new Thing()];
    const child = parent.child();
    child.keep(kept);
    kept.close();
    child.setFreeStatus(5);
    kit.fails('CALL', () => parent.close());
    assert.deepEqual([child.sumKeptIds(), kit.freed()], [2, []]);
    child.setFreeStatus(0);
    child.close();
    parent.close();
    assert.deepEqual(kit.freed(), [3, 2, 1]);
  });

  isolated('that fails during collection is a warning', async (kit) => {
    kit.dropping(() => new kit.Thing().setFreeStatus(5));
    await kit.collectUntil(() => kit.c.live() === 0);
    const [warning, ...others] = await kit.takeWarnings();
    assert.deepEqual([warning.name, warning.code, others], ['HaftWarning', 'ERR_HAFT_CALL', []]);
    assert.match(warning.message, /text of status 5/);
  });

  isolated(
    'that refuses to free during collection is a warning, and the parent is left alone',
    async (kit) => {
      const { Thing } = kit.bind({ spec: { close: 'checked object_try_free(consumed object *)' } });
      kit.dropping(() => new Thing().child().setFreeStatus(5));
      await kit.collect();
      const codes = (await kit.takeWarnings()).map(({ code }) => code);
      assert.deepEqual([codes, kit.freed()], [['ERR_HAFT_CALL'], []]);
    },
    { live: 2 },
  );

  isolated(
    'that fails after it was deferred is a warning, not the error of that call',
    async (kit) => {
      const thing = new kit.Thing();
      thing.setFreeStatus(5);
      assert.equal(
        thing.visit(() => (thing.close(), 7), 1),
        7,
      );
      assert.deepEqual(
        (await kit.takeWarnings()).map(({ code }) => code),
        ['ERR_HAFT_CALL'],
      );
    },
  );

  isolated('may take a pointer to the pointer', ({ bind, freed }) => {
    new (bind({ spec: { close: 'void object_free_and_clear(object **)' } }).Thing)().close();
    assert.deepEqual(freed(), [1]);
  });

  isolated('gets its context from the ancestors, however the handle ends', async (kit) => {
    const { lib, Thing } = kit.bind({ types: { item: () => Item } });
    class Item extends lib.handle('item', {
      new: 'owned item *object_child(parent object *context)',
      close: 'void object_free_in(object *context, item *)',
      methods: { child: 'owned item *object_child(parent item *)' },
    }) {}
    const context = new Thing();
    new Item(context).child().close();
    kit.dropping(() => new Item(context));
    await kit.collectUntil(() => kit.freed().includes(4));
    const item = new Item(context);
    context.close();
    assert.deepEqual([item.closed, kit.c.live()], [true, 0]);
    globalThis.leftForExit = new Item(new Thing()).child();
  });
});

describe('a failed call', () => {
  isolated('frees what it opened, after reading its message', ({ Thing, haft, fails, freed }) => {
    const error = fails('CALL', () => Thing.open(3), /message of object 1/);
    assert.deepEqual([error.status, freed(), haft.liveHandles()], [3, [1], {}]);
  });

  isolated('leaves nothing behind in a constructor', ({ bind, haft, fails, freed }) => {
    const spec = { new: 'explained object_open(int code, out owned object **)' };
    const { Thing } = bind({ spec });
    fails('CALL', () => new Thing(3), /message of object 1/);
    assert.deepEqual([freed(), haft.liveHandles(), new Thing(0).id()], [[1], {}, 2]);
  });

  isolated('reports NULL, and frees the other results', ({ Thing, fails, freed }) => {
    fails('CALL', () => Thing.makeNull(), /NULL/);
    fails('CALL', () => Thing.openTwo(false), /NULL/);
    assert.deepEqual(freed(), [1]);
    assert.deepEqual(
      Thing.openTwo(true).map((thing) => thing.id()),
      [2, 3],
    );
  });
});

describe('an integer handle', () => {
  isolated('may be 0, and stays closed when its number is used again', (kit) => {
    const Descriptor = kit.lib.handle('descriptor', {
      typedef: 'int',
      new: 'owned descriptor descriptor_open(bool succeed)',
      close: 'void descriptor_close(descriptor)',
      methods: { id: 'int descriptor_id(descriptor)' },
    });
    const first = new Descriptor(true);
    assert.equal(first.id(), 1);
    first.close();
    const second = new Descriptor(true);
    kit.refused('CLOSED', () => first.id());
    first.close();
    kit.fails('CALL', () => new Descriptor(false));
    assert.deepEqual([second.id(), kit.freed()], [2, [1]]);
  });
});
