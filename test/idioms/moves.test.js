'use strict';
// Ownership that moves during a call.

const assert = require('node:assert/strict');
const { library } = require('haft');
const { assertRefused, refuses } = require('../prototype/refusals');
const { bind, failing, onHoldings } = require('./holdings');

describe('an argument that becomes owned', () => {
  it("is a node that libxml2 unlinks, which still needs its document's names", () => {
    const xml = library('xml2', { types: { xmlNode: () => Node } });
    class Node extends xml.handle('xmlNode', {
      close: 'void xmlFreeNode(xmlNode *)',
      methods: {
        first: 'borrowed xmlNode *xmlFirstElementChild(xmlNode *)',
        count: 'unsigned long xmlChildElementCount(xmlNode *)',
        unlink: 'void xmlUnlinkNode(owned sibling xmlNode *)',
      },
    }) {}
    const Document = xml.handle('xmlDoc', {
      new: 'owned xmlDoc *xmlParseDoc(const utf8 *)',
      close: 'void xmlFreeDoc(xmlDoc *)',
      methods: { root: 'borrowed xmlNode *xmlDocGetRootElement(xmlDoc *)' },
    });
    const document = new Document('<a><b><c/></b><d/></a>');
    const root = document.root();
    const b = root.first();
    b.unlink();
    assert.equal(root.count(), 1);
    root.close();
    assert.equal(b.count(), 1);
    document.close();
    assert.throws(() => b.count(), failing('CLOSED', { message: /closed with its parent/ }));
  });

  onHoldings('outlives its former owner, with what it keeps', async ({ bind, collect, live }) => {
    const { Item } = bind({
      methods: {
        detach: 'checked item_detach(item *, owned item *)',
        detachLater: 'async checked item_detach(item *, owned item *)',
      },
    });
    for (const detach of ['detach', 'detachLater']) {
      let owner = new Item(1);
      const [part, held] = [owner.part(2), new Item(5)];
      const inner = part.part(3);
      part.hold(held);
      part.on(0, () => 7);
      await owner[detach](part);
      owner = undefined;
      held.close();
      await collect();
      assert.deepEqual([part.value(), inner.value(), part.emit(0), live()], [12, 123, 7, 3]);
      part.close();
      assert.deepEqual([inner.closed, live()], [true, 0]);
    }
  });

  onHoldings('stays borrowed if the call fails', ({ bind, failing, live }) => {
    const { lib, Item } = bind({
      methods: { detach: 'checked item_detach(item *, owned item *)' },
    });
    const [owner, other] = [new Item(1), new Item(2)];
    const part = owner.part(0);
    assert.throws(() => other.detach(part), failing('CALL'));
    part.close();
    assert.equal(live(), 3);
    const lasting = lib.functions({ f: 'static item *item_part(item *, int)' }).f(other, 0);
    assert.throws(() => other.detach(lasting), failing('TYPE', { message: /is static/ }));
    owner.close();
    other.close();
  });

  onHoldings('is freed if it was closed during the call', async ({ bind, live }) => {
    const { Item } = bind({
      methods: {
        detach: 'checked item_detach_calling(item *, owned item *, listener)',
        detachLater: 'async checked item_detach(item *, owned item *)',
      },
    });
    const owner = new Item(1);
    const [first, second, third] = [owner.part(0), owner.part(1), owner.part(2)];
    owner.detach(first, () => first.close() ?? 0);
    assert.equal(live(), 3);
    const pending = owner.detachLater(second);
    second.close();
    await pending;
    assert.equal(live(), 2);
    owner.detach(third, () => owner.close() ?? 0);
  });

  onHoldings("stays below its owner with 'sibling' or 'parent'", async ({ bind, collect }) => {
    const { Item } = bind({
      methods: {
        needy: 'borrowed item *item_needy_part(item *, item *needed, int)',
        unlink: 'checked item_unlink(owned sibling item *)',
        detach: 'checked item_detach(parent item *, owned item *)',
      },
    });
    const deep = (() => {
      const owner = new Item(1);
      owner.on(0, () => 7);
      const between = owner.part(0);
      const part = between.needy(owner, 1);
      part.unlink();
      between.close();
      return { part, owner: new WeakRef(owner) };
    })();
    await collect();
    assert.equal(deep.part.value(), 101);
    const owner = deep.owner.deref();
    assert.equal(owner.emit(0), 7);
    const near = owner.needy(owner, 2);
    owner.detach(near);
    owner.close();
    assert.deepEqual([deep.part.closed, near.closed], [true, true]);
  });

  onHoldings('is spared by the call that invalidates its owner', ({ bind }) => {
    const detach = 'checked item_detach(invalidates item *, owned item *)';
    const owner = new (bind({ methods: { detach } }).Item)(1);
    const [part, other] = [owner.part(0), owner.part(1)];
    owner.detach(part);
    assert.equal(other.closed, true);
    owner.close();
    assert.equal(part.value(), 10);
    part.close();
  });

  onHoldings('holds one reference if it is counted', ({ bind }) => {
    const { Item } = bind({
      ref: 'item *item_sink(item *)',
      methods: {
        detach: 'checked item_detach(item *, owned item *)',
        references: 'int item_references(item *)',
      },
    });
    const owner = new Item(1);
    const part = owner.part(0);
    owner.detach(part);
    assert.equal(part.references(), 1);
    part.close();
    owner.close();
  });
});

describe('a handle that C may replace', () => {
  onHoldings('gives way to its successor', async ({ bind, failing, live }) => {
    const [STAY, MOVE, FREE] = [0, 1, 2];
    const prototype = 'checked item_update(inout owned nullable item **, int how, int more)';
    for (const spec of [{}, { ref: 'item *item_sink(item *)' }]) {
      for (const text of [prototype, `async ${prototype}`]) {
        const { update } = bind(spec).lib.functions({ update: text });
        const first = await update(null, STAY, 1);
        assert.equal(await update(first, STAY, 2), first);
        await assert.rejects(async () => update(first, STAY, -1), failing('CALL'));
        const second = await update(first, MOVE, 4);
        assert.deepEqual([first.closed, second.value(), live()], [true, 7, 1]);
        assert.equal(await update(second, FREE, 0), null);
        assert.deepEqual([second.closed, live()], [true, 0]);

        for (const how of [MOVE, FREE]) {
          const doomed = await update(null, STAY, 1);
          await assert.rejects(async () => update(doomed, how, -1), failing('CALL'));
          assert.deepEqual([doomed.closed, live()], [true, 0]);
        }
      }
    }
  });

  onHoldings(
    'passes on what it kept, and ends what it lent',
    async ({ bind, collect, failing, live }) => {
      const move = 'checked item_update(inout owned item **, int = 1, int more)';
      const { Item } = bind({ methods: { move } });
      const [first, held] = [new Item(1), new Item(2)];
      const part = first.part(0);
      first.hold(held);
      first.on(0, () => 7);
      assert.throws(() => part.move(0), failing('TYPE'));
      assert.throws(() => held.move(0), failing('BUSY'));
      held.close();
      const second = first.move(1);
      await collect();
      assert.deepEqual([part.closed, second.emit(0), live()], [true, 7, 2]);
      second.close();
    },
  );

  onHoldings("becomes one of the declared class if it says 'consumed'", ({ bind, failing }) => {
    const open = 'checked item_update(consumed inout owned item **, int = 0, int more)';
    const { lib, Item } = bind({ methods: { open } });
    const Unopened = lib.handle('unopened', {
      extends: Item,
      new: 'owned unopened *item_new(int)',
    });
    const before = new Unopened(1);
    before.on(0, () => 7);
    assert.throws(() => before.open(-1), failing('CALL'));
    const after = before.open(2);
    assert.deepEqual(
      [before.closed, after.constructor, after.value(), after.emit(0)],
      [true, Item, 3, 7],
    );
    after.close();
  });

  onHoldings('is left as it is if its successor is only borrowed', ({ bind }) => {
    const descend = 'void item_descend(inout borrowed item **, int slot)';
    const top = new (bind({ methods: { descend } }).Item)(1);
    const below = top.descend(2).descend(3);
    assert.deepEqual([top.value(), below.value()], [1, 123]);
    top.close();
    assert.equal(below.closed, true);
  });
});

describe('a floating reference', () => {
  onHoldings("is sunk by the class's 'ref'", async ({ bind }) => {
    const { Item } = bind({
      new: 'borrowed item *item_floating(int)',
      ref: 'item *item_sink(item *)',
      methods: {
        later: 'async borrowed item *item_floating(int)',
        references: 'int item_references(item *)',
      },
    });
    for (const item of [new Item(1), await Item.later(2)]) {
      assert.equal(item.references(), 1);
      item.close();
    }
  });

  it('is refused when a class without one is declared', () => {
    const types = { other: () => undefined };
    const { lib } = bind({ types, methods: { f: 'borrowed other *item_floating(int)' } });
    assertRefused(() => lib.handle('other', {}), "give its class 'ref'");
  });
});

describe('a counted object without a function that takes a reference', () => {
  onHoldings('holds one, however often C gives it', ({ bind, live }) => {
    const { Item } = bind({
      ref: true,
      methods: {
        again: 'owned item *item_sink(item *)',
        ownedPart: 'owned item *item_shared_part(item *)',
        references: 'int item_references(item *)',
      },
    });
    const item = new Item(1);
    assert.equal(item.again(), item);
    assert.equal(item.references(), 1);

    const [borrowed, shared] = [item.part(1), item.ownedPart()];
    assert.equal(borrowed.references(), 1);
    assert.equal(item.ownedPart(), shared);
    // Closed, but still kept, so the next one is a new handle with the same reference.
    item.hold(shared);
    shared.close();
    const reopened = item.ownedPart();
    assert.equal(reopened.references(), 2);
    item.close();
    assert.deepEqual([borrowed.closed, reopened.references(), live()], [true, 1, 1]);
    reopened.close();
  });
});

describe('an output that is garbage after a failure', () => {
  onHoldings('is not looked at', async ({ bind, failing, haft }) => {
    const message = ['int item_value(item *)', 'const char *describe_failure(int)'];
    const prototype = `explained try_leaving_garbage(
      int, out owned onsuccess char **, out owned onsuccess item **, out onsuccess int *number)`;
    const { lib } = bind({ types: { explained: haft.status('int', { ok: 0, message }) } });
    for (const attempt of Object.values(lib.functions({ a: prototype, b: `async ${prototype}` }))) {
      const [text, item, number] = await attempt(3);
      assert.deepEqual([text, item.value(), number], ['made', 3, 99]);
      item.close();
      const error = await (async () => attempt(-1))().catch((thrown) => thrown);
      assert.deepEqual([error.code, error.outputs], [failing('CALL').code, undefined]);
    }
  });
});

describe('a move that cannot be', () => {
  refuses(
    (f) => bind().lib.functions({ f }),
    [
      ['int item_detach(kept ^owned item *)', "'owned' contradicts 'kept'"],
      ['int item_detach(consumed item *, ^owned item *)', 'say it of the result'],
      ['int item_detach(^owned item **)', "'owned' does not apply to an array of handles"],
      ['int item_detach(^inout item **)', 'say who owns'],
      ['int item_detach(inout owned ^kept item **)', "'kept' does not apply"],
      ['int item_detach(inout owned ^item *)', "lacks a '*'"],
      ['int item_detach(out owned ^onsuccess char **)', "a status() or 'errno'"],
      ['^onsuccess checked item_detach(void)', 'this is what tells a failure'],
      ['checked item_detach(^onsuccess item *)', "'onsuccess' does not apply"],
      ['int item_detach(kept ^item *all, int = length(all))', "an array, which is 'item **'"],
    ],
  );
});
