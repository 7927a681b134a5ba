'use strict';
// Fields and variables of every type that can be assigned.

const assert = require('node:assert/strict');
const { itReaches } = require('./reach');

describe('a mutable field', () => {
  itReaches('keeps a string, and reads as C has it now', async ({ bindMachine, collect }) => {
    const machine = new (bindMachine().Machine)();
    assert.equal(machine.name, null);
    machine.name = 'é'.repeat(3);
    await collect();
    assert.equal(machine.name, 'ééé');
    machine.rename();
    assert.equal(machine.name, 'by C');
  });

  itReaches('keeps a handle until another takes its place', ({ bindMachine, fails }) => {
    const { Machine, Item, live } = bindMachine();
    const [machine, first, second] = [new Machine(), new Item(1), new Item(2)];
    machine.item = first;
    assert.equal(machine.item, first);
    first.close();
    assert.equal(live(), 3);
    machine.item = second;
    assert.equal(live(), 2);
    fails('CLOSED', () => (machine.item = first));
    second.close();
    machine.close();
    assert.equal(live(), 0);
  });

  itReaches('keeps a callback, which cannot be read', async ({ bindMachine, collect }) => {
    const machine = new (bindMachine().Machine)();
    machine.on = (n) => n + 1;
    machine.name = 'another field';
    await collect();
    assert.deepEqual([machine.run(1), machine.on], [2, undefined]);
    machine.on = null;
    assert.equal(machine.run(1), -1);
  });

  itReaches('takes a struct, an array with its length, and bits', ({ bindMachine, fails }) => {
    const machine = new (bindMachine().Machine)();
    machine.tag = { data: Buffer.from('tag') };
    machine.values = [1.5, 2];
    machine.mode = 5;
    assert.deepEqual(
      [machine.tag, machine.values, machine.count, machine.mode],
      [{ data: Buffer.from('tag') }, Float64Array.of(1.5, 2), 2, 5],
    );
    fails('RANGE', () => (machine.mode = 8));
    fails('RANGE', () => (machine.values = new Float64Array(256)));
    assert.equal(machine.values.length, 2);
  });

  itReaches('empties the views of what it replaces', ({ bind, view, fails }) => {
    const { lib } = bind({ pixels: view({ length: 2 }) });
    const row = new (lib.handle('row', {
      allocate: true,
      fields: { data: 'mutable nullable pixels' },
    }))();
    row.data = Buffer.of(1, 2);
    const first = row.data;
    row.data = first;
    assert.deepEqual([first.length, [...row.data]], [0, [1, 2]]);
    fails(
      'DECLARATION',
      () => lib.variables({ v: 'mutable static pixels greeting' }),
      'read a copy',
    );
  });

  itReaches('cannot change the size of a view that is there', ({ bindMachine, fails }) => {
    const machine = new (bindMachine().Machine)();
    machine.height = 3;
    assert.deepEqual(machine.planes, [null, null]);
    machine.allocate();
    const { planes } = machine;
    assert.deepEqual([planes[0].length, [...planes[1]]], [12, [9, 0, 0, 0, 0, 0]]);
    fails('BUSY', () => (machine.height = 4), 'only while that is NULL');
    machine.close();
    assert.equal(planes[0].length, 0);
  });
});

describe("a size that names a field of the method's handle", () => {
  itReaches('is read at each call', ({ bind, fails }) => {
    const classWith = (methods) =>
      bind().lib.handle('row', { allocate: true, fields: { width: 'mutable int' }, methods });
    const row = new (classWith({
      read: 'void same(out uint8_t line[width * 3], row *)',
      write: 'void same(const void line[width], row *)',
    }))();
    row.width = 2;
    assert.equal(row.read().length, 6);
    fails('RANGE', () => row.write(Buffer.alloc(1)), 'at least 2');
    fails(
      'DECLARATION',
      () => classWith({ read: 'async void same(out uint8_t l[width], row *)' }),
      "could change 'width'",
    );
  });
});

describe('a class that requires fields', () => {
  itReaches('takes them in its constructor', ({ bind, fails }) => {
    const { lib, Item, live } = bind();
    const spec = {
      new: 'owned machine *machine_new(void)',
      close: 'void machine_free(machine *)',
      fields: { name: 'const char *', item: 'mutable item *' },
    };
    const Machine = lib.handle('machine', { ...spec, requires: ['item'] });
    fails('TYPE', () => new Machine(), "lacks 'item'");
    fails('TYPE', () => new Machine({ item: null }));
    assert.equal(live(), 0);
    assert.equal(new Machine({ item: new Item(4) }).item.value(), 4);
    fails(
      'DECLARATION',
      () => lib.handle('machine', { ...spec, requires: ['name'] }),
      'can be assigned',
    );
  });
});

describe('a mutable variable', () => {
  itReaches('keeps a string', async ({ bind, collect }) => {
    const { lib, declare } = bind();
    const variables = lib.variables({ greeting: 'mutable const char *greeting' });
    assert.equal(variables.greeting, 'hello');
    variables.greeting = 'good morning';
    await collect();
    assert.equal(declare('size_t greeting_length(void)')(), 12);
  });
});

describe('a buffer field', () => {
  itReaches('reads as a copy once C has pointed it elsewhere', ({ bind }) => {
    const Named = bind().lib.handle('machine', {
      allocate: true,
      fields: { name: 'kept const uint8_t *', size: 'size_t = length(name)' },
      methods: { rename: 'void machine_rename(machine *)' },
    });
    const named = new Named();
    named.name = Buffer.from('mine');
    named.rename();
    assert.equal(named.name.toString(), 'by C');
  });
});

describe('a message', () => {
  itReaches(
    'may lie in a field that is an array, with no NUL to end it',
    ({ bind, status, fails }) => {
      const { lib } = bind({ checked: status('int', { ok: 0, message: '->bytes' }) });
      const Failing = lib.handle('item', {
        new: 'owned item *item_new(int)',
        close: 'void give_back(item *)',
        fields: { value: 'int', bytes: 'char[4]' },
        methods: { run: 'checked item_value(const item *)' },
      });
      fails('CALL', () => new Failing(3).run(), /status 3: abcd$/);
    },
  );
});

describe('a length field', () => {
  itReaches("may be that of an ignored pointer, and is never another class's", ({ bind }) => {
    const { lib } = bind();
    const Base = lib.handle('base', {
      allocate: true,
      fields: { data: 'ignored void *', size: 'size_t = length(data)' },
    });
    const more = new (lib.handle('more', {
      extends: Base,
      fields: { data: 'kept void *', count: 'size_t = length(data)' },
    }))();
    more.data = Buffer.alloc(3);
    assert.deepEqual([more.size, more.count], [0, 3]);
  });
});

describe('a class that embeds its parent', () => {
  itReaches("begins after the parent's padding", ({ bind, layoutOf }) => {
    const { lib } = bind();
    const Base = lib.handle('base', { fields: { a: 'double', b: 'char' } });
    lib.handle('embedding', { extends: Base, embeds: true, fields: { c: 'int' } });
    lib.handle('continuing', { extends: Base, fields: { c: 'int' } });
    assert.deepEqual(
      ['embedding', 'continuing'].map((name) => layoutOf(lib, name).offsets.c),
      [16, 12],
    );
  });
});
