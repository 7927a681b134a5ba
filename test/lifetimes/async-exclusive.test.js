'use strict';

const { isolated } = require('./support/isolated');

describe('exclusive()', () => {
  isolated('runs its body alone, in its place in the queue', async (kit) => {
    const parent = new kit.Thing();
    const child = parent.child();
    const before = parent.noteAsync(1);
    const held = kit.haft.exclusive(parent, async () => {
      child.note(2);
      await child.noteAsync(3);
      await kit.turn();
      parent.note(4);
      await Promise.all([parent.noteAsync(5), child.noteAsync(6)]);
      return 'result';
    });
    const after = child.noteAsync(8);
    assert.equal(await held, 'result');
    parent.note(7);
    await Promise.all([before, after]);
    assert.deepEqual(kit.notes(), [1, 2, 3, 4, 5, 6, 7, 8]);
  });

  isolated("refuses others' synchronous calls, but for threadsafe ones", async (kit) => {
    const [a, b, outsider] = [new kit.Thing(), new kit.Thing(), new kit.Thing()];
    let release;
    const held = kit.haft.exclusive([a, b, a], () => new Promise((done) => (release = done)));
    kit.refused('BUSY', () => a.id());
    await kit.until(() => release);
    kit.refused('BUSY', () => a.id());
    kit.refused('BUSY', () => b.reentrantId());
    await kit.haft.exclusive(outsider, () => kit.refused('BUSY', () => b.id()));
    assert.deepEqual([a.peek(), outsider.id()], [1, 3]);
    release();
    await held;
    assert.deepEqual([a.id(), b.id()], [1, 2]);
  });

  isolated("does not let others' calls end the turn of its body", async (kit) => {
    const thing = new kit.Thing();
    let wake;
    const outsider = new Promise((resolve) => (wake = resolve)).then(() => thing.noteAsync(4));
    await kit.haft.exclusive(thing, async () => {
      const [first, second] = [thing.noteAsync(1), thing.noteAsync(3)];
      await first;
      await wake();
      thing.note(2);
      await second;
    });
    await outsider;
    assert.deepEqual(kit.notes(), [1, 2, 3, 4]);
  });

  isolated('lets go when its body throws', async (kit) => {
    const thing = new kit.Thing();
    for (const body of [() => assert.fail('mine'), async () => assert.fail('mine')]) {
      await assert.rejects(kit.haft.exclusive(thing, body), /mine/);
      assert.equal(thing.id(), 1);
    }
  });

  isolated('nests, and keeps the outer body out of the inner', async (kit) => {
    const { exclusive, idle } = kit.haft;
    const thing = new kit.Thing();
    const twice = (id) =>
      exclusive(thing, async () => {
        await thing.noteAsync(id);
        thing.note(id);
      });
    const outer = exclusive(thing, async () => {
      const inner = [twice(1), twice(2), thing.noteAsync(3)];
      kit.fails('BUSY', () => thing.id());
      await idle(thing);
      thing.note(4);
      await Promise.all(inner);
    });
    await Promise.all([outer, twice(5)]);
    assert.deepEqual(kit.notes(), [1, 1, 2, 2, 3, 4, 5, 5]);
  });

  isolated('waits for the calls that its body left, and takes no later ones', async (kit) => {
    const thing = new kit.Thing();
    let late;
    const held = kit.haft.exclusive(thing, () => {
      late = thing.noteAsync(1).then(() => (thing.note(2), thing.noteAsync(5)));
      void thing.noteAsync(3);
    });
    const other = thing.noteAsync(4);
    await held;
    assert.deepEqual(kit.notes(), [1, 2, 3]);
    await Promise.all([late, other]);
    assert.deepEqual(kit.notes(), [1, 2, 3, 4, 5]);
  });

  isolated('waits for an exclusive that its body left', async (kit) => {
    const { exclusive } = kit.haft;
    const thing = new kit.Thing();
    const leaving = (id) => () => void exclusive(thing, () => thing.noteAsync(id));
    const held = exclusive(thing, async () => {
      await exclusive(thing, leaving(1));
      thing.note(2);
      leaving(3)();
    });
    const other = thing.noteAsync(5);
    await held;
    thing.note(4);
    await other;
    assert.deepEqual(kit.notes(), [1, 2, 3, 4, 5]);
  });

  isolated('keeps the order at any depth', async (kit) => {
    const thing = new kit.Thing();
    const DEPTH = 400;
    const order = [];
    const note = (id) => thing.idAsync().then(() => order.push(id));
    const nest = (depth) =>
      kit.haft.exclusive(thing, () => {
        void note(depth);
        if (depth < DEPTH) void nest(depth + 1);
        void note(2 * DEPTH + 1 - depth);
      });
    await Promise.all([nest(0), note(2 * DEPTH + 2)]);
    assert.deepEqual(order, [...Array(2 * DEPTH + 3).keys()]);
  });

  for (const place of ['by itself', 'in a body']) {
    isolated(
      `lets others in between the rounds of a loop that runs ${place}`,
      async (kit, place) => {
        const { exclusive, idle } = kit.haft;
        const thing = new kit.Thing();
        const shareWithLoop = async () => {
          let [rounds, stop, stopped] = [0, false];
          const drain = () =>
            exclusive(thing, async () => {
              await thing.idAsync();
              if (stop || ++rounds === 200) stopped(thing.note(1));
              else void drain();
            });
          const ended = new Promise((resolve) => (stopped = resolve));
          void drain();
          for (const wait of [
            () => thing.idAsync(),
            () => idle(thing),
            () => exclusive(thing, Date),
          ]) {
            const before = rounds;
            await wait();
            assert.equal(rounds - before, 2);
            assert.equal(thing.id(), 1);
          }
          stop = true;
          await ended;
        };
        if (place === 'by itself') return shareWithLoop();
        await Promise.all([exclusive(thing, shareWithLoop), thing.noteAsync(2)]);
        assert.deepEqual(kit.notes(), [1, 2]);
      },
      { args: [place] },
    );
  }

  isolated('has a disposal wait for the round that a loop has asked for', async (kit) => {
    for (let last = 1; last <= 5; last++) {
      const thing = new kit.Thing();
      let [rounds, reached] = [0];
      const drain = () =>
        kit.haft.exclusive(thing, () => {
          if (++rounds <= last) void drain();
          if (rounds === last) reached();
        });
      await new Promise((resolve) => ((reached = resolve), void drain()));
      await thing[Symbol.asyncDispose]();
      assert.deepEqual([rounds, kit.freed().length], [last + 1, last]);
    }
  });

  isolated(
    'lets go of a deep nest when its worker ends',
    async (kit) => {
      const nestAndExit = ({ Thing, haft }) => {
        const thing = new Thing();
        const nest = (left) =>
          haft.exclusive(thing, () => (left ? nest(left - 1) : process.exit()));
        void nest(40_000);
      };
      assert.equal(await kit.inWorker(nestAndExit).ended, 0);
      assert.deepEqual(kit.freed(), [1]);
    },
    { timeout: 300_000 },
  );

  isolated('gives no right to code that outlives its body', async (kit) => {
    const thing = new kit.Thing();
    let wake, late;
    await kit.haft.exclusive(thing, () => {
      late = new Promise((resolve) => (wake = resolve)).then(() => thing.id());
    });
    await kit.haft.exclusive(thing, () => (wake(), kit.rejects('BUSY', late)));
  });

  isolated(
    "covers its calls' callbacks and constructors, and the caller's context",
    async (kit) => {
      const storage = new (require('node:async_hooks').AsyncLocalStorage)();
      const extend = (Base) =>
        class extends Base {
          ownId = this.id();
        };
      const thing = new (kit.bind({ extend }).Thing)();
      const body = async () => {
        let inner;
        await thing.visitAsync(() => ((inner = thing.idAsync()), 0), 1);
        return [await inner, (await thing.childAsync(-1)).ownId, storage.getStore()];
      };
      assert.deepEqual(await storage.run(7, () => kit.haft.exclusive(thing, body)), [1, 2, 7]);
    },
  );

  isolated('holds a family that joins the held one', async (kit) => {
    const [held, joined] = [new kit.Thing(), new kit.Thing()];
    const outer = kit.haft.exclusive(held, async () => {
      await held.keepAsync(joined);
      await kit.turn();
      joined.note(1);
      await joined.noteAsync(2);
    });
    // It waits for the held family, and so would bar the body's way to the other.
    const others = [joined.waitWithAsync(held, -1), joined.noteAsync(3)];
    await Promise.all([outer, ...others]);
    assert.deepEqual(kit.notes(), [1, 2, 3]);
  });

  isolated('lets the earlier go first when two held families merge', async (kit) => {
    const methods = { join: 'threadsafe void object_keep(object *, kept object *, int = 0)' };
    const { Thing } = kit.bind({ spec: { methods } });
    const things = [new Thing(), new Thing()];
    const started = [];
    const bodies = things.map((thing, id) =>
      kit.haft.exclusive(thing, async () => {
        await new Promise((resolve) => started.push(resolve));
        await thing.noteAsync(id);
        thing.note(id);
      }),
    );
    await kit.until(() => started.length === 2);
    things[0].join(things[1]);
    for (const go of started.toReversed()) go();
    await Promise.all(bodies);
    assert.deepEqual(kit.notes(), [0, 0, 1, 1]);
  });

  isolated('waits for a family that a later one holds', async (kit) => {
    const [a, b] = [new kit.Thing(), new kit.Thing()];
    let inside = false;
    await Promise.all([
      kit.haft.exclusive(a, () => kit.until(() => inside).then(() => b.noteAsync(2))),
      kit.haft.exclusive(b, async () => {
        inside = true;
        for (let i = 0; i < 50; i++) await b.noteAsync(1);
      }),
    ]);
    assert.deepEqual(kit.notes(), [...Array(50).fill(1), 2]);
  });

  for (const way of ['a call', 'exclusive', 'idle']) {
    isolated(
      `breaks a deadlock by refusing ${way}`,
      async (kit, way) => {
        const { exclusive, idle } = kit.haft;
        const reach = {
          'a call': (thing) => thing.idAsync(),
          exclusive: (thing) => exclusive(thing, () => {}),
          idle,
        }[way];
        for (const size of [2, 3, 5]) {
          for (const step of [1, size - 1]) {
            const things = Array.from({ length: size }, () => new kit.Thing());
            let inside = 0;
            const outcomes = await Promise.allSettled(
              things.map((thing, i) =>
                exclusive(thing, async () => {
                  inside++;
                  await kit.until(() => inside === size);
                  await Promise.all([thing.idAsync(), reach(things[(i + step) % size])]);
                }),
              ),
            );
            const refusals = outcomes.flatMap(({ reason }) => reason ?? []);
            assert.equal(refusals.length, 1);
            assert.equal(refusals[0].code, 'ERR_HAFT_BUSY');
            assert.match(refusals[0].message, /would wait for ever/);
          }
        }
      },
      { args: [way] },
    );
  }

  isolated('puts off the destructor of a held handle, wherever that is closed', async (kit) => {
    const [inner, outer] = [new kit.Thing(), new kit.Thing()];
    await kit.haft.exclusive(inner, async () => {
      const child = inner.child();
      void child.idAsync();
      await child[Symbol.asyncDispose]();
      await inner[Symbol.asyncDispose]();
      assert.deepEqual(kit.freed(), [3]);
    });
    const held = kit.haft.exclusive(outer, async () => {
      await outer[Symbol.asyncDispose]();
      kit.refused('CLOSED', () => outer.id());
      assert.deepEqual(kit.freed(), [3, 1]);
    });
    await outer[Symbol.asyncDispose]();
    assert.deepEqual(kit.freed(), [3, 1, 2]);
    await held;
  });

  isolated('lets its body consume a held handle', async (kit) => {
    const thing = new kit.Thing();
    await kit.haft.exclusive(thing, () => kit.c.swallow(thing, 0));
    assert.deepEqual(kit.freed(), [1]);
  });

  isolated('rejects bad arguments, and holds nothing', async (kit) => {
    const { exclusive } = kit.haft;
    const [thing, closed] = [new kit.Thing(), new kit.Thing()];
    closed.close();
    const refusals = [
      kit.rejects('TYPE', exclusive(7, assert.fail), /a handle or an array of handles, got the/),
      kit.rejects('TYPE', exclusive([thing, null], assert.fail), /element 1, must be a handle/),
      kit.rejects('TYPE', exclusive(thing), /argument 2 must be a function/),
      kit.rejects('CLOSED', exclusive([thing, closed], assert.fail), /element 1, .* was closed/),
    ];
    thing.lend((lent) =>
      refusals.push(kit.rejects('CLOSED', exclusive(lent, assert.fail), /lent/)),
    );
    assert.equal(thing.id(), 1);
    await Promise.all(refusals);
    assert.equal(await exclusive([], () => thing.idAsync()), 1);
  });

  for (const ending of ['by itself', 'by process.exit()', 'with its worker']) {
    isolated(
      `leaves its handles to be destroyed when the program ends ${ending}`,
      async (kit, ending) => {
        const holdForEver = ({ Thing, haft }, exits) => {
          const thing = new Thing();
          const child = thing.child();
          const forEver = () => (exits ? process.exit() : new Promise(() => {}));
          void haft.exclusive(thing, () => haft.exclusive(child, forEver));
          void Promise.all([haft.exclusive(thing, () => {}), child.idAsync(), haft.idle(child)]);
        };
        if (ending !== 'with its worker') return holdForEver(kit, ending !== 'by itself');
        await kit.inWorker(holdForEver, true).ended;
        assert.deepEqual(kit.freed(), [2, 1]);
      },
      { args: [ending], exits: true, freedAtExit: [2, 1] },
    );
  }

  isolated('runs every random body that nobody awaits, one at a time', async (kit) => {
    let seed = 1;
    const below = (limit) => (seed = (seed * 48271) % 2147483647) % limit;
    const things = Array.from({ length: 3 }, () => new kit.Thing());
    const running = things.map(() => []);
    const excuse = (error) => assert.match(error.message, /would wait for ever/);
    let [budget, pending] = [3000, 0];
    const track = (promise) => (pending++, promise.catch(excuse).then(() => pending--));
    const begin = (path) => {
      if (budget-- <= 0) return;
      const [i, self] = [below(3), {}];
      const body = async () => {
        assert.ok(running[i].every((other) => path.includes(other)));
        running[i].push(self);
        if (below(2)) await track(things[below(3)].idAsync());
        for (let more = below(8) ? 1 : 2 * below(2); more > 0; more--) begin([...path, self]);
        if (!below(8)) void track(things[below(3)].idAsync());
        if (!below(3)) await kit.turn();
        running[i].splice(running[i].indexOf(self), 1);
      };
      void track(kit.haft.exclusive(things[i], body));
    };
    while (budget > 0) {
      for (let loops = 0; loops < 4; loops++) begin([]);
      await kit.until(() => pending === 0);
    }
    assert.deepEqual(
      things.map((thing) => thing.id()),
      [1, 2, 3],
    );
  });

  isolated('keeps every random body alone, and leaves none waiting', async (kit) => {
    const { exclusive, idle } = kit.haft;
    let seed = 1;
    const below = (limit) => (seed = (seed * 48271) % 2147483647) % limit;
    const things = Array.from({ length: 5 }, () => new kit.Thing());
    const holders = things.map(() => []);
    const excuse = (error) => assert.match(error.message, /would wait for ever/);
    const play = (path) =>
      Promise.all(
        Array.from({ length: path.length === 0 ? 12 : 1 + below(3) }, async () => {
          if (below(2)) await kit.turn();
          const [i, j, choice] = [below(5), below(5), below(path.length < 3 ? 4 : 2)];
          const isAlone = () => assert.ok(holders[i].every((holder) => path.includes(holder)));
          if (choice === 0) return things[i].waitWithAsync(things[j], -1).then(isAlone, excuse);
          if (choice === 1) return idle(things[i]).then(isAlone, excuse);
          const self = {};
          return exclusive(things[i], async () => {
            isAlone();
            holders[i].push(self);
            await play([...path, self]);
            assert.equal(holders[i].pop(), self);
          }).catch(excuse);
        }),
      );
    for (let round = 0; round < 60; round++) await play([]);
    assert.deepEqual(
      things.map((thing) => thing.id()),
      [1, 2, 3, 4, 5],
    );
  });
});
