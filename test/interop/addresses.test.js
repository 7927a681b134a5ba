'use strict';

const assert = require('node:assert/strict');
const { isolated } = require('./isolated');

describe('unsafeAddress', () => {
  isolated('gives the address of an open handle, even a busy one', async (kit) => {
    const { c, Box, fails, freed, unsafeAddress } = kit;
    const box = new Box(7);
    const address = unsafeAddress(box);
    assert.equal(c.valueAt(address), 7);
    const pending = box.valueLater();
    assert.equal(unsafeAddress(box), address);
    await pending;
    box.close();
    assert.equal(freed(), 'c7');
    fails('CLOSED', () => unsafeAddress(box), /unsafeAddress.*was closed/);
    fails('TYPE', () => unsafeAddress(address), /expected a handle, got the bigint/);
  });
});

describe('unsafeDisown', () => {
  isolated('ends the handle and its children, and does not free it', async (kit) => {
    const { c, Box, collect, fails, freed, unsafeAdopt, unsafeDisown } = kit;
    const address = (() => {
      const parent = new Box(1);
      const child = unsafeAdopt(Box, c.newAddress(2), { ownership: 'owned', parent });
      const disowned = unsafeDisown(parent);
      assert.equal(child.closed, true);
      fails('CLOSED', () => parent.value(), /consumed/);
      fails('CLOSED', () => unsafeDisown(parent), /consumed/);
      parent.close();
      return disowned;
    })();
    await collect();
    assert.equal(freed(), 'c2');
    assert.equal(unsafeAdopt(Box, address, { ownership: 'owned' }).value(), 1);
  });

  isolated('refuses what is not ours, is in use, or keeps something', async (kit) => {
    const { c, lib, Box, fails, unsafeAdopt, unsafeDisown } = kit;
    const addresses = ['borrowed', 'static'].map((ownership) => {
      const address = c.newAddress(1);
      fails('TYPE', () => unsafeDisown(unsafeAdopt(Box, address, { ownership })), /own/);
      return address;
    });
    const box = new Box(2);
    const pending = box.valueLater();
    fails('BUSY', () => unsafeDisown(box), /unsafeDisown/);
    await pending;
    box.keep(Buffer.alloc(4));
    fails('BUSY', () => unsafeDisown(box), /keeps/);
    assert.equal(box.value(), 2);
    const Allocated = lib.handle('cell', { allocate: true, fields: { value: 'int' } });
    fails('BUSY', () => unsafeDisown(new Allocated()), /memory/);
    for (const address of addresses) c.freeAt(address);
  });
});

describe('unsafeAdopt', () => {
  isolated('frees only what is owned', async (kit) => {
    const { c, Box, collect, freed, unsafeAdopt } = kit;
    const addresses = [1, 2, 3].map((value) => c.newAddress(value));
    const boxes = ['owned', 'borrowed', 'static'].map((ownership, i) =>
      unsafeAdopt(Box, addresses[i], { ownership }),
    );
    assert.deepEqual(
      boxes.map((box) => Box.is(box) && box.value()),
      [1, 2, 3],
    );
    for (const box of boxes) box.close();
    assert.deepEqual(
      boxes.map((box) => box.closed),
      [true, true, false],
    );
    (() => void unsafeAdopt(Box, c.newAddress(4), { ownership: 'owned' }))();
    await collect();
    assert.equal(freed(), 'c1 c4');
    for (const address of addresses.slice(1)) c.freeAt(address);
  });

  isolated('keeps a parent alive, and ends before it', async (kit) => {
    const { c, Box, collect, fails, freed, unsafeAddress, unsafeAdopt } = kit;
    const lent = c.newAddress(3);
    const [address, owned, borrowed] = ((parent) => [
      unsafeAddress(parent),
      unsafeAdopt(Box, c.newAddress(2), { ownership: 'owned', parent }),
      unsafeAdopt(Box, lent, { ownership: 'borrowed', parent }),
    ])(new Box(1));
    await collect();
    assert.equal(freed(), '');
    unsafeAdopt(Box, address, { ownership: 'borrowed' }).close();
    assert.equal(freed(), 'c2 c1');
    fails('CLOSED', () => owned.value(), /closed with its parent/);
    fails('CLOSED', () => borrowed.value(), /expired/);
    c.freeAt(lent);
  });

  isolated('gives the handle that an address already has', (kit) => {
    const { c, Box, freed, unsafeAdopt } = kit;
    const address = c.newAddress(1);
    const box = unsafeAdopt(Box, address, { ownership: 'borrowed' });
    for (const ownership of ['owned', 'owned', 'borrowed', 'static']) {
      assert.equal(unsafeAdopt(Box, address, { ownership }), box);
    }
    box.close();
    assert.equal(freed(), 'c1');
  });

  isolated('takes a reference of its own on a counted object that is borrowed', (kit) => {
    const { c, lib, spec, freed, unsafeAdopt } = kit;
    const Counted = lib.handle('box', { ...spec, ref: 'void box_ref(box *)' });
    const address = c.newAddress(1);
    const box = unsafeAdopt(Counted, address, { ownership: 'borrowed' });
    c.freeAt(address);
    assert.deepEqual([freed(), box.value()], ['', 1]);
    box.close();
    assert.equal(freed(), 'c1');
  });

  isolated('makes the subclass that it is given, and frees if that fails', (kit) => {
    const { c, Box, fails, freed, unsafeAdopt } = kit;
    class Labelled extends Box {
      label = 'mine';
    }
    class Broken extends Box {
      label = assert.fail('broken');
    }
    assert.equal(unsafeAdopt(Labelled, c.newAddress(1), { ownership: 'owned' }).label, 'mine');
    const address = c.newAddress(2);
    fails('DECLARATION', () => unsafeAdopt(Broken, address, { ownership: 'owned' }), /broken/);
    assert.match(freed(), /c2/);
  });

  isolated('leaves the address alone if it refuses an argument', (kit) => {
    const { c, lib, Box, fails, freed, unsafeAdopt } = kit;
    const address = c.newAddress(1);
    const ownership = 'owned';
    const [open, closed] = [new Box(2), new Box(3)];
    closed.close();
    for (const [code, message, ...args] of [
      ['TYPE', /say who owns it/, Box, address],
      ['TYPE', /say who owns it/, Box, address, { ownership: 'mine' }],
      ['TYPE', /unknown option 'parnet'/, Box, address, { ownership, parnet: open }],
      ['TYPE', /has no parent/, Box, address, { ownership: 'static', parent: open }],
      ['TYPE', /parent: expected a handle/, Box, address, { ownership, parent: {} }],
      ['CLOSED', /parent.*was closed/, Box, address, { ownership, parent: closed }],
      ['TYPE', /expected a handle class/, open, address, { ownership }],
      ['TYPE', /has no 'close'/, lib.handle('box', {}), address, { ownership }],
      ['TYPE', /must be a bigint/, Box, String(address), { ownership }],
      ...[0, 0n, -1n, 2n ** 64n, 1.5, NaN, 2 ** 53].map((bad) => [
        ...['RANGE', /address/],
        ...[Box, bad, { ownership }],
      ]),
    ]) {
      fails(code, () => unsafeAdopt(...args), message);
    }
    assert.equal(freed(), 'c3');
    c.freeAt(address);
  });

  isolated('takes integer handles, 0 included', ({ fails, library, ...kit }) => {
    const { unsafeAddress, unsafeAdopt, unsafeDisown } = kit;
    const fs = require('node:fs');
    const Fd = library('c').handle('fd', { typedef: 'int', close: 'int close(fd)' });
    const number = fs.openSync(process.execPath);
    const file = unsafeAdopt(Fd, number, { ownership: 'owned' });
    assert.equal(unsafeAddress(file), BigInt(number));
    const again = unsafeAdopt(Fd, unsafeDisown(file), { ownership: 'owned' });
    assert.ok(fs.fstatSync(number).isFile());
    again.close();
    assert.throws(() => fs.fstatSync(number), { code: 'EBADF' });

    for (const value of [0, -100]) {
      assert.equal(unsafeAddress(unsafeAdopt(Fd, value, { ownership: 'static' })), BigInt(value));
    }
    for (const bad of [-1, -1n, 2 ** 31]) {
      fails('RANGE', () => unsafeAdopt(Fd, bad, { ownership: 'static' }), /unsafeAdopt/);
    }
  });

  isolated('moves an object to a worker and back', async (kit) => {
    const { Box, freed, inWorker, unsafeAdopt, unsafeDisown } = kit;
    const address = await inWorker(
      (there, sent) => {
        const box = there.unsafeAdopt(there.Box, sent, { ownership: 'owned' });
        return there.unsafeDisown(new there.Box(box.value() + 1));
      },
      unsafeDisown(new Box(1)),
    );
    assert.equal(freed(), 'c1');
    assert.equal(unsafeAdopt(Box, address, { ownership: 'owned' }).value(), 2);
  });
});
