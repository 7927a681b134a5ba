'use strict';

const { isolated } = require('./support/isolated');

describe('the code that awaited a call', () => {
  isolated('can use the family before the next call starts, through any wrappers', async (kit) => {
    const parent = new kit.Thing();
    const wrapped = async (promise, depth) =>
      depth === 0 ? await promise : await wrapped(promise, depth - 1).then((value) => value);
    const request = async (thing, id) => {
      for (let row = 0; row < 20; row++) {
        await wrapped(thing.noteAsync(id), row * 10);
        await new Promise((resolve) => process.nextTick(resolve));
        thing.note(-id);
      }
    };
    const children = [parent.child(), parent.child(), parent.child()];
    await Promise.all(children.map((child, i) => request(child, i + 1)));
    assert.deepEqual(kit.notes(), Array(20).fill([1, -1, 2, -2, 3, -3]).flat());
  });

  isolated('has its turn after a failure too, and on every family of the call', async (kit) => {
    const [a, b] = [new kit.Thing(), new kit.Thing()];
    const calls = [a.failAsync(1), a.waitWithAsync(b, -1), a.noteAsync(3), b.noteAsync(3)];
    await calls[0].catch(() => a.note(1));
    await calls[1];
    a.note(2);
    b.note(2);
    await Promise.all(calls.slice(2));
    assert.deepEqual(kit.notes(), [1, 2, 2, 3, 3]);
  });

  isolated('ends its turn by making another call, whether or not others wait', async (kit) => {
    const thing = new kit.Thing();
    for (const others of [0, 2]) {
      const [first, ...rest] = Array.from({ length: 1 + others }, () => thing.idAsync());
      await first;
      assert.equal(thing.id(), 1);
      rest.push(thing.idAsync());
      kit.fails('BUSY', () => thing.id());
      await Promise.all(rest);
    }
  });

  isolated('cannot spoil a queued call by consuming its handle', async (kit) => {
    const thing = new kit.Thing();
    const [first, second] = [thing.idAsync(), thing.idAsync()];
    await first;
    kit.c.swallow(thing, 0);
    await kit.rejects('CLOSED', second);
  });

  isolated('needs no timer, so that fake ones change nothing', async (kit) => {
    const thing = new kit.Thing();
    const { nextTick } = process;
    const real = { setImmediate, setTimeout, queueMicrotask };
    for (const name of Object.keys(real)) globalThis[name] = () => {};
    process.nextTick = () => {};
    const calls = [1, 2].map((id) => thing.noteAsync(id).then(() => thing.note(-id)));
    calls.push(
      kit.haft.exclusive(thing, () => thing.note(3)),
      kit.haft.idle(thing),
    );
    await Promise.all(calls);
    const keeper = new kit.Thing();
    keeper.keep(thing);
    await Promise.all([thing.idAsync(), thing[Symbol.asyncDispose]()]);
    Object.assign(globalThis, real);
    process.nextTick = nextTick;
    assert.deepEqual(kit.notes(), [1, -1, 2, -2, 3]);
  });

  isolated(
    'leaves no queued call behind when it exits',
    async ({ Thing }) => {
      const thing = new Thing();
      await [thing.idAsync(), thing.idAsync()][0];
      process.exit();
    },
    { exits: true, freedAtExit: [1] },
  );
});

describe('idle()', () => {
  isolated('waits for the earlier calls of the family, and no later ones', async (kit) => {
    const parent = new kit.Thing();
    const child = parent.child();
    const calls = [child.noteAsync(1), kit.rejects('CALL', child.failAsync(1))];
    const idle = kit.haft.idle(parent);
    calls.push(child.noteAsync(3));
    assert.equal(await idle, undefined);
    parent.note(2);
    await Promise.all(calls);
    assert.deepEqual(kit.notes(), [1, 2, 3]);
  });

  isolated(
    'is not starved by a family that is never without calls, nor is disposal',
    async (kit) => {
      const [keeper, kept] = [new kit.Thing(), new kit.Thing()];
      keeper.keep(kept);
      let going = true;
      const loops = [1, 2].map(async () => {
        for (let more = true; more; more = going) await keeper.idAsync();
      });
      await kit.haft.idle(keeper);
      assert.equal(kept.id(), 2);
      await kept[Symbol.asyncDispose]();
      going = false;
      await Promise.all(loops);
    },
  );

  isolated('makes nothing busy, and gives each caller a turn', async (kit) => {
    const thing = new kit.Thing();
    const waits = [1, 2].map(async (id) => {
      await kit.haft.idle(thing);
      thing.note(id);
      await thing.noteAsync(-id);
    });
    thing.note(0);
    await Promise.all(waits);
    assert.deepEqual(kit.notes(), [0, 1, 2, -1, -2]);
  });

  isolated('takes a closed handle, and nothing but a handle', async (kit) => {
    const thing = new kit.Thing();
    void thing.idAsync();
    thing.close();
    await kit.haft.idle(thing);
    assert.deepEqual(kit.freed(), [1]);
    await kit.haft.idle(thing);
    await kit.rejects('TYPE', kit.haft.idle({}), /idle: argument 1 must be a handle/);
  });
});
