'use strict';
// Members that are buffers, handles, callbacks and pointers to other structs.

const assert = require('node:assert/strict');
const { itReaches } = require('./reach');

describe('a pointer and a length in a struct', () => {
  itReaches('is a buffer that C fills, in arrays and async calls too', async ({ bind, struct }) => {
    const { declare } = bind({ slice: struct({ data: 'void *', size: 'size_t = length(data)' }) });
    for (const word of ['', 'async']) {
      const fill = declare(`${word} size_t slices_fill(const slice *s, int = length(s), int)`);
      const [a, b] = [Buffer.alloc(2), new Uint8Array(5)];
      assert.equal(
        await fill([{ data: a }, { data: new ArrayBuffer(0) }, { data: b.subarray(1, 4) }], 7),
        5,
      );
      assert.deepEqual(
        [[...a], [...b]],
        [
          [7, 8],
          [0, 9, 10, 11, 0],
        ],
      );
    }
  });

  itReaches('is not written back if it is const', ({ bind, struct }) => {
    const { declare } = bind({
      slice: struct({ data: 'const void *', size: 'size_t = length(data)' }),
    });
    const data = Buffer.alloc(2);
    declare('size_t slices_fill(const slice *, int = 1, int = 7)')({ data });
    assert.deepEqual([...data], [0, 0]);
  });

  itReaches('survives a buffer that is transferred', async ({ bind, struct, detach, fails }) => {
    const { declare } = bind({ slice: struct({ data: 'void *', size: 'size_t = length(data)' }) });
    const fill = declare('size_t slices_fill(const slice *s, int = length(s), int = 1)');
    const early = new ArrayBuffer(4);
    const spoiler = {
      get data() {
        return (detach(early), Buffer.alloc(1));
      },
    };
    fails('TYPE', () => fill([{ data: early }, spoiler]), 'in [0].data, was transferred');

    const [late, other] = [new ArrayBuffer(4), Buffer.alloc(1)];
    const filled = declare('async size_t slices_fill(const slice *s, int = length(s), int = 1)')([
      { data: late },
      { data: other },
    ]);
    const moved = new Uint8Array(detach(late));
    assert.deepEqual([await filled, [...moved], other[0]], [5, [0, 0, 0, 0], 5]);
  });

  itReaches('refuses a length that its member cannot hold', ({ bind, struct, fails }) => {
    const { declare } = bind({ slice: struct({ data: 'void *', size: 'uint8_t = length(data)' }) });
    const same = declare('ignored void *same(const slice *)');
    same({ data: Buffer.alloc(255) });
    fails('RANGE', () => same({ data: Buffer.alloc(256) }), 'in data, has 256 elements');
    fails('TYPE', () => same({ data: 'text' }), 'in data, must be a buffer');
  });

  itReaches('comes back no longer than it went in', ({ bind, struct, view }) => {
    for (const data of ['void *', 'mapped']) {
      const { declare, Item } = bind({
        mapped: view(),
        slice: struct({ data, size: 'size_t = length(data)' }),
      });
      const resize = declare('void slice_resize(inout slice *, size_t, item *)');
      assert.deepEqual(resize({ data: Buffer.from('abcd') }, 2, new Item(0)), {
        data: Buffer.from('ab'),
      });
      assert.deepEqual(resize({ data: Buffer.from('abcd') }, 9999, new Item(0)), {
        data: Buffer.from('abcd'),
      });
    }
  });

  itReaches("comes out as a view that belongs to the call's parents", async (kit) => {
    const { bind, struct, view, fails } = kit;
    const { declare, Item } = bind({
      mapped: view(),
      slice: struct({ data: 'mapped', size: 'size_t = length(data)' }),
    });
    for (const word of ['', 'async']) {
      const [sliceOf, item] = [
        declare(`${word} void item_slice(item *, out slice *)`),
        new Item(0),
      ];
      const { data } = await sliceOf(item);
      data[0] = 0x41;
      assert.equal((await sliceOf(item)).data.toString(), 'Abcd');
      item.close();
      assert.equal(data.length, 0);
    }
    fails(
      'DECLARATION',
      () => declare('void slice_resize(out slice *, size_t)'),
      'no handle to belong to',
    );
  });

  itReaches(
    'is a copy in a callback, whose changes reach C',
    ({ bind, struct, callback, view }) => {
      for (const [data, expected] of [
        ['void *', 193],
        ['mapped', 193],
        ['const void *', 123],
      ]) {
        const { declare } = bind({
          mapped: view(),
          slice: struct({ data, size: 'size_t = length(data)' }),
          visitor: callback('int (const slice *)', { onError: 0 }),
        });
        let kept;
        assert.equal(
          declare('int slice_lend(visitor)')((slice) => ((kept = slice.data)[1] = 9)),
          expected,
        );
        assert.deepEqual([...kept], [1, 9, 3]);
      }
    },
  );

  itReaches('must be as long as other members say', ({ bind, struct, bytes, fails }) => {
    const { declare } = bind({
      pixels: bytes({ length: '(width + 1) / 2 * height' }),
      picture: struct({ data: 'pixels', width: 'int', height: 'int' }),
    });
    const same = declare('const picture *same(const picture *)');
    assert.equal(same({ data: Buffer.alloc(9), width: 3, height: 4 }).data.length, 8);
    fails(
      'RANGE',
      () => same({ data: Buffer.alloc(7), width: 3, height: 4 }),
      'in data, must have at least 8',
    );
    fails(
      'RANGE',
      () => same({ data: Buffer.alloc(7), width: 3, height: -1 }),
      'negative or too large',
    );
  });
});

describe('an array of buffers', () => {
  itReaches('tells C the length of each', ({ bind, fails }) => {
    const { declare } = bind();
    const sum = declare(
      'int rows_sum(nullable const uint8_t *const *rows, const int * = length(rows[]), int = length(rows))',
    );
    assert.equal(sum([Buffer.of(1, 2), null, Buffer.of(30)]), 33);
    assert.equal(sum([]), 0);
    assert.equal(
      declare('int rows_sum(const char **rows, const int * = length(rows[]), int = length(rows))')([
        'a\0',
        'b',
      ]),
      195,
    );
    fails(
      'DECLARATION',
      () => declare('int rows_sum(const uint8_t *const *rows, int * = NULL, int = length(rows))'),
      'length(name[])',
    );
  });

  itReaches('is measured against other arguments, and written back', ({ bind, bytes, fails }) => {
    const { declare } = bind({ plane: bytes({ length: 'strides[i] * height' }) });
    const fill = declare('void planes_fill(plane planes[2], const int strides[2], int height)');
    const planes = [Buffer.alloc(4), Buffer.alloc(3)];
    fill(planes, [2, 1], 2);
    assert.deepEqual(planes, [Buffer.of(1, 1, 1, 1), Buffer.of(2, 2, 0)]);
    fails('RANGE', () => fill(planes, [2, 2], 2), 'element 1, must have at least 4');
    fails('RANGE', () => fill([...planes, planes[0]], [2, 1], 2), 'element 2,');
  });
});

describe('structs behind members', () => {
  itReaches('go in to any depth, with their handles', async ({ bind, struct, fails }) => {
    const { declare, Item } = bind({
      node: struct({
        name: 'char *',
        item: 'optional nullable item *',
        next: 'optional nullable node *',
        previous: 'ignored node *',
      }),
    });
    const sum = declare('int list_sum(const node *)');
    const item = new Item(100);
    assert.equal(sum({ name: 'a', item, next: { name: 'bc', item } }), 203);
    assert.equal(await declare('async int list_sum(const node *)')({ name: 'a', item }), 101);
    const shared = { name: 'abc' };
    assert.equal(
      declare('int lists_sum(const node *const *all, int = length(all))')([
        shared,
        { name: '', next: shared },
      ]),
      6,
    );

    let long = null;
    for (let i = 0; i < 50_000; i++) long = { name: 'x', next: long };
    assert.equal(sum(long), 50_000);
    fails(
      'TYPE',
      () => sum({ name: 'a', next: { name: 'b', next: { name: 3 } } }),
      'in next.next.name, must be a string',
    );
    fails(
      'TYPE',
      () => sum({ name: 'a', next: { name: 'b', item: {} } }),
      'in next.item, must be a item',
    );
  });

  itReaches('refuse a cycle, and a handle that a getter closes', ({ bind, struct, fails }) => {
    const { declare, Item, live } = bind({
      node: struct({
        name: 'char *',
        item: 'optional nullable item *',
        next: 'optional nullable node *',
        previous: 'ignored node *',
      }),
    });
    const sum = declare('int list_sum(const node *)');
    const ring = { name: 'a', next: { name: 'b' } };
    ring.next.next = ring;
    fails('TYPE', () => sum(ring), 'leads back to itself');

    const [first, second] = [new Item(1), new Item(2)];
    const next = {
      name: 'b',
      item: second,
      get next() {
        return (second.close(), null);
      },
    };
    fails('CLOSED', () => sum({ name: 'a', item: first, next }), 'in next.item,', 'was closed');
    first.close();
    assert.equal(live(), 0);
  });

  itReaches(
    "give up their handles to a parameter that is 'consumed'",
    ({ bind, struct, fails }) => {
      const { declare, Item, live } = bind({
        node: struct({
          name: 'char *',
          item: 'owned item *',
          next: 'optional nullable node *',
          previous: 'ignored node *',
        }),
      });
      fails(
        'DECLARATION',
        () => declare('void list_take_items(const node *)'),
        "say 'consumed' on the parameter",
      );
      const take = declare('void list_take_items(consumed const node *)');
      const [a, b] = [new Item(1), new Item(2)];
      fails('BUSY', () => take({ name: '', item: a, next: { name: '', item: a } }));
      take({ name: '', item: a, next: { name: '', item: b } });
      assert.deepEqual([a.closed, b.closed, live()], [true, true, 0]);
    },
  );

  itReaches('come out to any depth, in cycles too, and are freed', async ({ bind, struct }) => {
    const { declare, live } = bind({
      node: struct(
        {
          name: 'char *',
          item: 'ignored void *',
          next: 'nullable node *',
          previous: 'nullable node *',
        },
        { free: 'void list_free(node *)' },
      ),
    });
    for (const word of ['', 'async']) {
      const head = await declare(`${word} owned node *list_new(int, int = 0)`)(50_000);
      assert.deepEqual([head.name, head.previous, head.next.name, live()], ['n0', null, 'n1', 0]);
      assert.equal(head.next.previous, head);
      let last = head;
      while (last.next !== null) last = last.next;
      assert.equal(last.name, 'n49999');
    }
  });

  itReaches('come out of a long list that has one link', ({ bind, struct }) => {
    const node = struct(
      { name: 'char *', item: 'ignored void *', next: 'nullable node *' },
      { free: 'void list_free(node *)' },
    );
    let count = 0;
    for (
      let at = bind({ node }).declare('owned node *list_new(int, int = 0)')(50_000);
      at !== null;
      at = at.next
    )
      count++;
    assert.equal(count, 50_000);
  });

  itReaches('own their handles, which a failure frees', ({ bind, struct, status, fails }) => {
    const members = {
      name: 'char *',
      item: 'owned item *',
      next: 'nullable node *',
      previous: 'ignored node *',
    };
    const types = (more) => ({
      checked: status('int', { ok: 0 }),
      node: struct({ ...members, ...more }, { free: 'void list_free(node *)' }),
    });
    const { declare, live, Item } = bind(types());
    const give = declare('checked list_give(out owned node **, int, int)');
    const { item, next } = give(2, 0);
    assert.deepEqual(
      [item instanceof Item, item.value(), next.item.value(), live()],
      [true, 0, 1, 2],
    );
    item.close();
    next.item.close();
    fails('CALL', () => give(3, -1));
    assert.equal(live(), 0);

    const endless = bind(types({ next: 'node *' })).declare(
      'checked list_give(out owned node **, int, int = 0)',
    );
    fails('CALL', () => endless(3), 'in next.next.next, is NULL');
    assert.equal(live(), 0);
    fails(
      'DECLARATION',
      () => bind(types({ item: 'item *' })).declare('const node *list_new(int, int)'),
      'say who owns it',
    );
  });

  itReaches('are freed one by one where each member is owned', ({ library, struct }) => {
    const node = struct({
      name: 'owned char *',
      item: 'ignored void *',
      next: 'owned nullable node *',
      previous: 'owned nullable node *',
    });
    const { make, live } = library(require('../support/fixture').fixture('reach'), {
      types: { node },
      free: 'void give_back(void *)',
    }).functions({ make: 'owned node *list_new(int, int = 0)', live: 'int live_count(void)' });
    assert.deepEqual([make(3).next.next.name, live()], ['n2', 0]);
  });

  itReaches(
    'are freed in place, unless C failed and left them empty',
    ({ bind, struct, status, fails }) => {
      const { declare, live } = bind({
        checked: status('int', { ok: 0 }),
        words: struct(
          { strings: 'char **', count: 'size_t = length(strings)' },
          { free: 'void words_dispose(words *)' },
        ),
      });
      const give = declare('checked words_give(out owned words *, int, int)');
      assert.deepEqual(give(2, 0), { strings: ['even', 'odd'] });
      fails('CALL', () => give(2, -1));
      fails('CALL', () => give(0, -1));
      assert.equal(live(), 0);
      assert.deepEqual(declare('const words *same(const words *)')({ strings: ['a', 'é'] }), {
        strings: ['a', 'é'],
      });
    },
  );
});

describe('a table of callbacks', () => {
  itReaches(
    'is an object with methods, and hides what is fixed',
    async ({ bind, struct, callback, fails }) => {
      const { declare } = bind({
        handler: callback('int (int, void * = context)', { onError: 0 }),
        handlers: struct({
          version: 'int = 3',
          on: 'optional nullable handler',
          payload: 'void * = context',
        }),
      });
      const table = {
        bonus: 1,
        on(n) {
          return n + this.bonus;
        },
      };
      const run = declare('int handlers_run(const handlers *, int)');
      assert.equal(run(table, 4), 15);
      assert.equal(await declare('async int handlers_run(const handlers *, int)')(table, 4), 15);
      assert.equal(run({}, 4), -3);
      assert.throws(
        () =>
          run(
            {
              on() {
                throw new RangeError('mine');
              },
            },
            0,
          ),
        /mine/,
      );
      fails('TYPE', () => run({ on: 1 }, 0), 'in on, must be a function');
      fails(
        'DECLARATION',
        () => declare('const handlers *same(void * = NULL)'),
        'a callback cannot come out of C',
      );
    },
  );

  itReaches(
    "lasts with all that it reaches where it is 'kept'",
    async ({ bind, struct, callback, userData, collect }) => {
      const { lib } = bind({
        data: userData(),
        handler: callback('int (int, data)', { onError: 0 }),
        handlers: struct({ version: 'int = sizeof(handlers)', on: 'handler', payload: 'data' }),
      });
      const Machine = lib.handle('machine', {
        new: 'owned machine *machine_new(void)',
        close: 'void machine_free(machine *)',
        methods: {
          keep: 'void machine_keep(machine *, kept latest const handlers *)',
          run: 'int machine_run_table(machine *, int)',
        },
      });
      const machine = new Machine();
      const keep = (payload) => (
        machine.keep({ on: (n, { add }) => n + add, payload }),
        new WeakRef(payload)
      );
      const first = keep({ add: 1 });
      await collect();
      assert.equal(machine.run(1), 48);
      keep({ add: 2 });
      await collect();
      assert.deepEqual([machine.run(1), first.deref()], [72, undefined]);
    },
  );
});

describe('a struct with an init function', () => {
  itReaches('takes only the members that change', ({ bind, struct, callback, status, fails }) => {
    const describerOf = (init) =>
      bind({
        checked: status('int', { ok: 0 }),
        handler: callback('int (int, void * = context)', { onError: 0 }),
        handlers: struct({ version: 'int', on: 'nullable handler', payload: 'void * = context' }),
        fetch: struct({ retries: 'int', progress: 'handlers' }),
        options: struct(
          {
            version: 'int',
            depth: 'unsigned : 4',
            bare: 'unsigned : 1',
            branch: 'const char *',
            secret: 'ignored int',
            fetch: 'fetch',
          },
          { init },
        ),
      }).declare('void options_describe(const options *, out char text[64])');
    for (const init of [
      'checked options_init(options *, int = 1)',
      'options options_default(void)',
    ]) {
      const describe = describerOf(init);
      assert.equal(describe({}), '1 9 1 main 42 3 -7');
      assert.equal(
        describe({ bare: 0, branch: 'dev', fetch: { progress: { on: (n) => n } } }),
        '1 9 0 dev 42 3 14',
      );
      fails('TYPE', () => describe({ brnach: 'dev' }), "did you mean 'branch'");
    }
    fails('CALL', () => describerOf('checked options_init(options *, int = 2)')({}), 'status -1');
    fails('DECLARATION', () => describerOf('int live_count(void)'), "'init' takes one 'options *'");
  });
});
