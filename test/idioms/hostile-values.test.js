'use strict';
// Nested values that share their parts, contradict their sizes, lie, or are very deep.

const assert = require('node:assert/strict');
const { itWithstands } = require('./hostile');

describe('a part that an argument reaches twice', () => {
  itWithstands('is measured by each struct that holds it', ({ bind, bytes, struct, fails }) => {
    const fill = bind({
      row: bytes({ length: 'width' }),
      picture: struct({ rows: 'row *', height: 'int = length(rows)', width: 'int' }),
    }).declare('void pictures_fill(const picture *p, int = length(p))');
    const rows = [Buffer.alloc(4)];
    const fillAt = (...widths) => fill(widths.map((width) => ({ rows, width })));
    fails('RANGE', () => fillAt(5, 4), 'in [0].rows[0], must have at least 5');
    fails('RANGE', () => fillAt(4, 5), 'in [1].rows[0], must have at least 5');
    fillAt(3, 0);
    assert.deepEqual([...rows[0]], [1, 1, 1, 0]);
  });

  itWithstands('cannot give C one handle to free twice', ({ bind, struct, fails }) => {
    const { declare, Item, live } = bind({ parcel: struct({ item: 'owned item *' }) });
    const take = declare('void parcels_take(consumed const parcel *const *p, int = length(p))');
    const parcel = { item: new Item(1) };
    fails('BUSY', () => take([parcel, parcel]), 'cannot be consumed');
    take([parcel]);
    assert.equal(live(), 0);
  });
});

describe('a size', () => {
  itWithstands('cannot be given without its memory', ({ bind, bytes, struct, fails }) => {
    const sumOf = (table, options) =>
      bind({
        table: bytes({ length: 'size' }),
        options: struct({ table, size: 'int' }, options),
      }).declare('int options_sum(const options *)');
    const withInit = sumOf('const table', { init: 'void options_init(options *)' });
    assert.deepEqual([withInit({}), withInit({ table: Buffer.of(7, 8), size: 1 })], [10, 7]);
    fails('TYPE', () => withInit({ size: 5 }), "has 'size', so it needs 'table'");
    fails('RANGE', () => withInit({ table: Buffer.alloc(3) }), 'at least 4');
    const optional = sumOf('optional const table');
    assert.equal(optional({ size: 0 }), 0);
    fails('TYPE', () => optional({ size: 4 }), "has 'size', so it needs 'table'");
  });

  itWithstands('may name a fixed member', ({ bind, struct, fails }) => {
    const { declare } = bind({
      pair: struct({ count: 'int = 2', values: 'int[count]' }),
      units: struct({ count: 'int = length(data) / unit', unit: 'int = 2', data: 'const void *' }),
    });
    const copy = declare('void copy_bytes(out int to[3], const pair *, size_t = 12)');
    fails('RANGE', () => copy({ values: [] }), 'must have 2 elements');
    assert.deepEqual(copy({ values: [5, 6] }), Int32Array.of(2, 5, 6));
    const countOf = declare('void copy_bytes(out int *, const units *, size_t = 4)');
    assert.equal(countOf({ data: Buffer.alloc(8) }), 4);
  });

  itWithstands('is not taken on trust from a proxy', ({ bind, struct, fails }) => {
    const told = bind({ point: struct({ x: 'int' }) }).declare(
      'size_t same(size_t = length(p), const point *p)',
    );
    const claiming = (length) =>
      new Proxy([], { get: (_, key) => (key === 'length' ? length : { x: 1 }) });
    let reads = 0;
    for (const length of [-1, 1.5, '1', { valueOf: () => (reads++ < 2 ? 1 : 1e7) }])
      fails('TYPE', () => told(claiming(length)), 'length');
    assert.equal(told(claiming(3)), 3);
  });
});

describe("a union's own tag", () => {
  itWithstands('is what it was when its member was chosen', ({ bind, flags, struct, union }) => {
    const same = bind({
      kind: flags('int', { text: 1 }),
      number: struct({ kind: 'int', value: 'int64_t' }),
      text: struct({ kind: 'int', value: 'const char *' }),
      either: union(
        { kind: 'kind', number: 'number', text: 'text' },
        { tag: 'kind', when: { number: 0, text: 1 } },
      ),
    }).declare('const either *same(const either *)');
    const kind = [];
    const number = {
      kind: 0,
      get value() {
        kind.push('text');
        return 8n;
      },
    };
    assert.deepEqual(same({ kind, number }), { kind: [], number: { kind: 0, value: 8n } });
  });
});

describe('a declaration that haft could not keep safe', () => {
  itWithstands('is refused at once', ({ bind, bytes, struct, union, callback, fails }) => {
    const refuses = (prototype, part) =>
      fails('DECLARATION', () => bind(types).declare(prototype), part);
    const types = {
      row: bytes({ length: 1 }),
      picture: struct({ rows: 'row *', height: 'int = length(rows)' }),
      options: struct(
        { table: 'ignored void *', size: 'int' },
        { init: 'void options_init(options *)' },
      ),
      either: union({ number: 'int64_t', options: 'options' }),
      giver: callback('owned item **(void)', { onError: null }),
    };
    refuses('void same(const picture *const *all, const int * = length(all[]))', 'buffers');
    refuses('void same(const either *)', "a union with a 'tag'");
    refuses('void same(giver)', "'owned' does not apply");
  });
});

describe('a long chain', () => {
  itWithstands('crosses both ways through unions and other structs', ({ bind, struct, union }) => {
    const free = 'void chain_free(chain *)';
    for (const types of [
      {
        link: struct({ kind: 'int', next: 'chain *' }),
        chain: union({ kind: 'int', link: 'link' }, { tag: 'kind', when: { link: 1 }, free }),
      },
      {
        rest: union({ next: 'chain *' }, { tag: 'kind', when: { next: 1 } }),
        chain: struct({ kind: 'int', rest: 'rest' }, { free }),
      },
      {
        other: struct({ kind: 'int', next: 'nullable chain *[1]' }),
        chain: struct({ kind: 'int', next: 'nullable other *' }, { free }),
      },
    ]) {
      const { declare, live } = bind(types);
      const chain = declare('owned chain *chain_new(int)')(12_000);
      assert.deepEqual([declare('int chain_length(const chain *)')(chain), live()], [12_000, 0]);
    }
  });
});
