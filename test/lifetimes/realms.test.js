'use strict';

const assert = require('node:assert/strict');
const { isolated } = require('./support/isolated');

describe('loading haft', () => {
  for (const addon of ['shared', 'loaded again']) {
    isolated(
      `twice in one thread works, with the addon ${addon}`,
      async (kit, addon) => {
        const before = new kit.Thing();
        before.setHook((value) => value + 1);
        if (addon === 'loaded again') {
          for (const file of Object.keys(require.cache)) {
            if (file.endsWith('.node')) delete require.cache[file];
          }
        }
        const again = require('./realm').freshRequire(require.resolve('./realm'));
        assert.notEqual(again('haft'), kit.haft);
        const { Thing, c } = again('./binding').bind(kit.path);
        const thing = new Thing();
        assert.equal(
          thing.visit(() => before.fire(10), 1),
          11,
        );
        assert.equal(
          before.visit(() => thing.child().id(), 1),
          3,
        );
        assert.deepEqual(await Promise.all([before.fireAsync(1), thing.idAsync()]), [2, 2]);
        kit.refused('TYPE', () => c.idOf(before));
        kit.refused('TYPE', () => kit.c.idOf(thing));
        thing.close();
        assert.deepEqual([before.id(), kit.freed()], [1, [3, 2]]);
      },
      { args: [addon] },
    );
  }

  isolated('inside a vm context works, and buffers and errors cross over', async (kit) => {
    const vm = require('node:vm');
    const context = vm.createContext({ process, Buffer, TextDecoder, TextEncoder, queueMicrotask });
    const inside = require('./realm').freshRequire(require.resolve('./realm'), context);
    const { Thing, c } = inside('./binding').bind(kit.path);
    const thing = new Thing();
    assert.equal(thing instanceof Object, false);
    assert.equal(c.sumBytes(Uint8Array.of(1, 2)), 3);
    assert.equal(c.sumBytes(vm.runInContext('Uint8Array.of(1, 2)', context)), 3);
    assert.equal(thing.sumIds([thing]) + (await thing.visitAsync(() => 1, 1)), 2);
    const mine = new Error('mine');
    assert.throws(
      () => thing.visit(() => assert.fail(mine), 1),
      (thrown) => thrown === mine,
    );
    assert.ok(kit.fails('TYPE', () => c.int('1')) instanceof vm.runInContext('TypeError', context));
    thing[Symbol.dispose]();
    assert.ok(kit.fails('CLOSED', () => thing.id()) instanceof vm.runInContext('Error', context));
  });

  isolated('outside a vm context accepts the values of that context', ({ Thing, c }) => {
    const foreign = require('node:vm').runInNewContext;
    for (const buffer of ['bytes', 'bytes.buffer', 'new DataView(bytes.buffer)']) {
      assert.equal(c.sumBytes(foreign(`const bytes = Uint8Array.of(1, 2); ${buffer}`)), 3);
    }
    const thing = new Thing();
    assert.equal(thing.sumIds(foreign('[thing]', { thing })), 1);
    assert.equal(thing.addPoint(foreign('({ x: 1, y: 2 })')), 4);
    assert.throws(() => thing.visit(foreign('() => { throw new Error("theirs") }'), 1), /theirs/);
  });

  isolated(
    'where code generation is forbidden keeps the same rules',
    async ({ Thing, c, freed, refused }) => {
      const parent = new Thing();
      const child = parent.child();
      parent.visit(() => (refused('BUSY', () => child.id()), 0), 1);
      const entries = c.entries();
      const call = child.idAsync();
      // `refused` counts entries into C, so the pool's must come first.
      while (c.entries() === entries);
      parent.close();
      refused('CLOSED', () => child.id());
      assert.deepEqual([await call, freed()], [2, [2, 1]]);
    },
    { flags: ['--disallow-code-generation-from-strings'] },
  );
});
