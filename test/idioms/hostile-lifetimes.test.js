'use strict';
// Memory that is replaced, declined, jumped over or left behind by a worker.

const assert = require('node:assert/strict');
const { itWithstands } = require('./hostile');

describe('a view of what was assigned to a field', () => {
  itWithstands('is emptied when that is replaced', ({ bind, view, struct }) => {
    const record = bind({
      pixels: view({ length: 'width' }),
      mapped: view(),
      slice: struct({ data: 'mapped', size: 'size_t = length(data)' }),
    }).recordWith({
      width: 'mutable int',
      data: 'mutable nullable pixels',
      slice: 'mutable slice',
    });
    record.width = 2;
    record.data = Buffer.of(1, 2);
    const whole = record.data;
    record.data = whole;
    assert.deepEqual([whole.length, [...record.data]], [0, [1, 2]]);
    record.slice = { data: Buffer.of(3) };
    const nested = record.slice.data;
    record.slice = { data: Buffer.of(4) };
    assert.deepEqual([nested.length, [...record.slice.data]], [0, [4]]);
  });
});

describe('an owned answer that C has no place for', () => {
  itWithstands("stays JavaScript's", ({ bind, callback }) => {
    const { declare, Item, live } = bind({ giver: callback('void (out owned item **)') });
    const item = new Item(3);
    declare('void answer_decline(giver)')(() => item);
    assert.equal(item.value(), 3);
    item.close();
    assert.equal(live(), 0);
  });
});

describe('a jump', () => {
  itWithstands(
    'frees what C had built, on any thread',
    async ({ bind, callback, struct, status, rejects }) => {
      const types = {
        fatal: callback('void (void)', { jumps: true }),
        problem: struct({ message: 'char *' }),
        failure: status('problem *', {
          ok: null,
          message: '->message',
          free: 'void problem_free(problem *)',
        }),
      };
      for (const options of [{}, { thread: 'own' }]) {
        const { declare, live } = bind(types, { free: 'void give_back(void *)', ...options });
        for (const word of ['', 'async']) {
          const build = declare(
            `${word} int build(fatal, out owned item **, out owned char **, out failure *)`,
          );
          await rejects('CALL', async () => build(() => {}), /may not return/);
          assert.equal(live(), 0);
        }
      }
    },
  );

  itWithstands('of an error call ends at the nearest catcher', async ({ bind, callback }) => {
    const body = callback('int (void)', { onError: { call: 'int raise_error(void)' } });
    const throwWhatHasNoText = () => {
      throw Object.create(null);
    };
    for (const options of [{}, { thread: 'own' }]) {
      const { declare } = bind({ body }, options);
      const protect = declare('int protect(body)');
      assert.equal(
        protect(() => protect(throwWhatHasNoText) + 10),
        9,
      );
      assert.equal(await declare('async int protect(body)')(throwWhatHasNoText), -1);
    }
  });
});

describe('a worker that ends', () => {
  itWithstands('leaves nothing of what its calls had built', async ({ bind, path }) => {
    const { Worker } = require('node:worker_threads');
    const { once } = require('node:events');
    const { live } = bind();
    const bodies = [
      function inCallbackOfOwnThread(kit) {
        const { declare, Item } = kit.bind(
          { step: kit.callback('int (int)', { onError: 0 }) },
          { thread: 'own' },
        );
        const item = new Item(1);
        void declare('async int repeat(step, int)')(() => process.exit(item.value()), 100);
        void declare('async owned item *item_new(int)')(2);
      },
      function inCallbackThatJumps(kit) {
        const fatal = kit.callback('void (void)', { jumps: true });
        const { declare } = kit.bind({ fatal }, { free: 'void give_back(void *)' });
        void declare('async int build(fatal, out owned item **, out owned char **, void * = NULL)')(
          () => process.exit(1),
        );
      },
      function withNestedValuesUnderWay(kit) {
        const { declare, Item } = kit.bind({
          parcel: kit.struct({ item: 'owned item *' }),
          chain: kit.struct(
            { kind: 'int', next: 'nullable chain *' },
            { free: 'void chain_free(chain *)' },
          ),
        });
        const take = declare(
          'async void parcels_take(consumed const parcel *const *p, int = length(p))',
        );
        const make = declare('async owned chain *chain_new(int)');
        for (let i = 0; i < 20; i++) void [take([{ item: new Item(i) }]), make(100)];
        process.exit(1);
      },
    ];
    for (const body of bodies) {
      const worker = new Worker(`(${body})(require(${JSON.stringify(path)}).kit)`, { eval: true });
      assert.deepEqual([await once(worker, 'exit'), live()], [[1], 0], body.name);
    }
  });
});
