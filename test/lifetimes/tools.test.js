'use strict';

const assert = require('node:assert/strict');
const { isolated } = require('./support/isolated');

describe('scope', () => {
  isolated('closes what was registered, last first, and returns the result', (kit) => {
    const { Thing, haft, freed } = kit;
    const spared = haft.scope((use) => {
      const [a, b, c] = [new Thing(), new Thing(), new Thing()];
      assert.ok(use(b) === b);
      use(a);
      use(b.child()).close();
      return c;
    });
    assert.deepEqual([spared.id(), freed()], [3, [4, 1, 2]]);
  });

  isolated('closes when the function throws', ({ Thing, haft, freed }) => {
    assert.throws(() => haft.scope((use) => (use(new Thing()), assert.fail('mine'))), /mine/);
    assert.deepEqual(freed(), [1]);
  });

  isolated('closes everything though destructors fail, and loses no error', async (kit) => {
    const { inspect } = require('node:util');
    const body = (use) => {
      use(new kit.Thing()).setFreeStatus(5);
      use(new kit.Thing()).setFreeStatus(6);
      throw new Error('mine');
    };
    let report = '';
    assert.throws(
      () => kit.haft.scope(body),
      (error) => Boolean((report = inspect(error, { depth: null, showHidden: true }))),
    );
    report += inspect(await kit.takeWarnings());
    for (const part of [/mine/, /status 5/, /status 6/]) assert.match(report, part);
    assert.deepEqual(kit.freed(), [2, 1]);
  });

  isolated('closes when a promise settles, and waits for the destructors', async (kit) => {
    const result = await kit.haft.scope(async (use) => {
      const first = use(new kit.Thing());
      await kit.turn();
      void use(new kit.Thing()).idAsync();
      return first.id();
    });
    assert.deepEqual([result, kit.freed()], [1, [2, 1]]);
    const failing = async (use) => (use(new kit.Thing()), await kit.turn(), assert.fail('mine'));
    await assert.rejects(kit.haft.scope(failing), /mine/);
    assert.deepEqual(kit.freed(), [2, 1, 3]);
  });

  isolated('refuses what it cannot close, and what comes too late', ({ Thing, haft, fails }) => {
    haft.scope((use) => void fails('TYPE', () => use({})));
    const use = haft.scope((escaping) => escaping);
    assert.throws(() => use(new Thing()), { code: /^ERR_HAFT_/ });
  });
});

describe('liveHandles', () => {
  isolated('counts open handles by class, and leaves static ones out', ({ Thing, haft, c }) => {
    class Special extends Thing {}
    assert.deepEqual(haft.liveHandles(), {});
    const [parent, special, taken] = [new Thing(), new Special(), new Thing()];
    const held = [parent.child(), parent.part(), Thing.forever()];
    assert.deepEqual(haft.liveHandles(), { Thing: 4, Special: 1 });
    c.swallow(taken, 0);
    special.keep(held[0]);
    parent.close();
    assert.deepEqual(haft.liveHandles(), { Special: 1 });
  });
});

describe('HAFT_DEBUG', () => {
  const misuse = ({ Thing, c, fails }) => {
    const whereMade = () => new Thing();
    // No tail calls, since Bun leaves their callers out of the stack.
    const whereBorn = (parent) => Object(parent.child());
    const whereClosed = (thing) => void thing.close();
    const whereConsumed = (thing) => void c.swallow(thing, 0);
    const whereLeaked = () => new Thing();
    const [parent, taken] = [whereMade(), whereMade()];
    const child = whereBorn(parent);
    whereClosed(parent);
    whereConsumed(taken);
    globalThis.leaked = [whereLeaked(), Thing.forever()];
    return [parent, child, taken].map((thing) => fails('CLOSED', () => thing.id()).message);
  };

  isolated('says where a handle was made and closed, and lists those never closed', misuse, {
    env: { HAFT_DEBUG: '1' },
    check({ result: [parent, child, taken], stderr }) {
      assert.match(parent, /whereMade[^]*whereClosed/);
      assert.match(child, /whereBorn[^]*whereClosed/);
      assert.match(taken, /whereMade[^]*whereConsumed/);
      assert.match(stderr, /Thing[^]*whereLeaked/);
      assert.doesNotMatch(stderr, /whereMade|whereBorn/);
    },
  });

  isolated('records and prints nothing when it is off', misuse, {
    check({ result, stderr }) {
      assert.doesNotMatch(result.join(), /where(Made|Born|Closed|Consumed)/);
      assert.equal(stderr, '');
    },
  });

  isolated(
    'keeps no handle alive, and lists one that was left to the collector',
    async (kit) => {
      kit.dropping(function whereDropped() {
        new kit.Thing().child();
      });
      await kit.collectUntil(() => kit.c.live() === 0);
    },
    { env: { HAFT_DEBUG: '1' }, check: ({ stderr }) => assert.match(stderr, /whereDropped/) },
  );
});
