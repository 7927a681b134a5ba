'use strict';

const assert = require('node:assert/strict');
const { isolated } = require('./isolated');

describe("a handle's capsule, in another addon", () => {
  isolated('is unwrapped by the C name of its class or of an ancestor', (kit) => {
    const { addon, lib, Box, unsafeCapsule } = kit;
    const box = new Box(7);
    const capsule = unsafeCapsule(box);
    assert.equal(unsafeCapsule(box), capsule);
    assert.equal(addon.read(capsule, 'box'), 7);
    for (const name of ['crate', 'bo', 'Box', '']) {
      assert.equal(addon.read(capsule, name), 'wrong_name');
    }
    class Crate extends lib.handle('crate', { extends: Box, new: 'owned crate *box_new(int)' }) {}
    const crate = unsafeCapsule(new Crate(8));
    assert.deepEqual([addon.read(crate, 'crate'), addon.read(crate, 'box')], [8, 8]);

    for (const other of [box, addon.untagged(), {}, null, undefined, 7n]) {
      assert.equal(addon.read(other, 'box'), 'not_a_capsule');
    }
  });

  isolated('stays closed, however many handles come after it', async (kit) => {
    const { addon, c, Box, collect, fails, unsafeCapsule, unsafeDisown } = kit;
    const [closed, consumed] = [new Box(1), new Box(2)];
    const capsules = [closed, consumed].map(unsafeCapsule);
    closed.close();
    c.freeAt(unsafeDisown(consumed));
    fails('CLOSED', () => unsafeCapsule(closed), /unsafeCapsule.*was closed/);
    for (let round = 0; round < 3; round++) {
      const later = Array.from({ length: 20 }, (_, value) => new Box(value));
      for (const [value, box] of later.entries()) {
        if (value % 2) assert.equal(addon.read(unsafeCapsule(box), 'box'), value);
      }
      for (const capsule of capsules) assert.equal(addon.read(capsule, 'box'), 'closed');
      for (const box of later) box.close();
      await collect();
    }
  });

  isolated('is refused while a call is inside its family', async (kit) => {
    const { addon, c, Box, unsafeAdopt, unsafeCapsule } = kit;
    const parent = new Box(1);
    const child = unsafeAdopt(Box, c.newAddress(2), { ownership: 'owned', parent });
    const capsules = [parent, child, new Box(3)].map(unsafeCapsule);
    const read = () => capsules.map((capsule) => addon.read(capsule, 'box'));

    const pending = parent.valueLater();
    assert.deepEqual(read(), ['busy', 'busy', 3]);
    await pending;
    let inside;
    child.visit(() => (inside = read()));
    assert.deepEqual(inside, ['busy', 'busy', 3]);
    assert.deepEqual(read(), [1, 2, 3]);
    parent.close();
    assert.deepEqual(read(), ['closed', 'closed', 3]);
  });

  isolated('is closed from the moment that a call begins to consume its handle', async (kit) => {
    const { addon, lib, spec, unsafeCapsule } = kit;
    const methods = { freeLater: 'async void box_free(consumed box *)' };
    const box = new (lib.handle('box', { ...spec, methods }))(1);
    const capsule = unsafeCapsule(box);
    const pending = box.freeLater();
    assert.equal(addon.read(capsule, 'box'), 'closed');
    await pending;
  });

  isolated('keeps its handle alive, and no longer', async (kit) => {
    const { addon, Box, collect, freed, unsafeCapsule } = kit;
    const held = (() => [unsafeCapsule(new Box(1))])();
    await collect();
    assert.equal(addon.read(held[0], 'box'), 1);
    held.length = 0;
    await collect();
    assert.equal(freed(), 'c1');
  });
});

describe("another addon's capsule", () => {
  isolated("is adopted once, and freed by the addon's destructor", async (kit) => {
    const { addon, Box, collect, fails, freed, liveHandles, unsafeAdoptCapsule } = kit;
    (() => {
      const capsule = addon.make(1);
      assert.equal(addon.read(capsule, 'box'), 1);
      const box = unsafeAdoptCapsule(Box, capsule);
      assert.ok(Box.is(box));
      assert.deepEqual(liveHandles(), { Box: 1 });
      assert.equal(addon.read(capsule, 'box'), 'closed');
      fails('CLOSED', () => unsafeAdoptCapsule(Box, capsule), /adopted already/);
      assert.equal(box.value(), 1);
      assert.equal(addon.read(kit.unsafeCapsule(box), 'box'), 1);
      box.close();
      assert.equal(freed(), 'a1');
    })();
    await collect();
    assert.equal(freed(), 'a1');
  });

  isolated('is freed when collected, adopted or not, and at exit', async (kit) => {
    const { addon, lib, Box, collect, freed, unsafeAdoptCapsule } = kit;
    (() => void addon.make(1))();
    await collect();
    (() => void unsafeAdoptCapsule(Box, addon.make(2)))();
    // This class has no `close` of its own.
    globalThis.held = [unsafeAdoptCapsule(lib.handle('box', {}), addon.make(3)), addon.make(4)];
    await collect();
    assert.equal(freed(), 'a1 a2');
  });

  isolated('is freed when its worker ends', async ({ freed, inWorker }) => {
    await inWorker(({ addon, Box, unsafeAdoptCapsule }) => {
      globalThis.held = [unsafeAdoptCapsule(Box, addon.make(1)), addon.make(2)];
    });
    assert.deepEqual(freed().split(' ').sort(), ['a1', 'a2']);
  });

  isolated('is left as it was if it is refused', (kit) => {
    const { addon, lib, Box, fails, unsafeAdoptCapsule, unsafeCapsule } = kit;
    const capsule = addon.make(1);
    fails('TYPE', () => unsafeAdoptCapsule(lib.handle('crate', {}), capsule), /not hold a crate/);
    fails('TYPE', () => unsafeAdoptCapsule(Object, capsule), /expected a handle class/);
    for (const other of [addon.untagged(), unsafeCapsule(new Box(2)), {}, undefined]) {
      fails('TYPE', () => unsafeAdoptCapsule(Box, other), /haft_capsule_create/);
    }
    assert.equal(unsafeAdoptCapsule(Box, capsule).value(), 1);
  });

  isolated('is freed at once if the constructor throws, or closes it', async (kit) => {
    const { addon, Box, collect, fails, freed, liveHandles, unsafeAdoptCapsule } = kit;
    class Early extends Box {
      constructor() {
        assert.fail('early');
        super();
      }
    }
    class Late extends Box {
      field = assert.fail('late');
    }
    class Closing extends Box {
      field = this.close();
    }
    const capsules = [1, 2, 3].map((value) => addon.make(value));
    fails('DECLARATION', () => unsafeAdoptCapsule(Early, capsules[0]), /Early failed \(early\)/);
    fails('DECLARATION', () => unsafeAdoptCapsule(Late, capsules[1]), /Late failed \(late\)/);
    assert.equal(unsafeAdoptCapsule(Closing, capsules[2]).closed, true);
    assert.equal(freed(), 'a1 a2 a3');
    assert.deepEqual(liveHandles(), {});
    for (const capsule of capsules) fails('CLOSED', () => unsafeAdoptCapsule(Box, capsule), /./);
    capsules.length = 0;
    await collect();
    assert.equal(freed(), 'a1 a2 a3');
  });

  isolated('is measured, and can be disowned', (kit) => {
    const { addon, c, lib, spec, freed, unsafeAdoptCapsule, unsafeDisown } = kit;
    const measured = [];
    const Sized = lib.handle('box', { ...spec, size: (box) => measured.push(box.value()) });
    const address = unsafeDisown(unsafeAdoptCapsule(Sized, addon.make(5)));
    assert.deepEqual(measured, [5]);
    assert.equal(freed(), '');
    c.freeAt(address);
  });
});
