'use strict';
// Classes whose handles are blocks of memory.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { library } = require('haft');
const { scratchFolder } = require('../examples/support');
const { refuses, refusesEach } = require('../prototype/refusals');
const { bindBlocks, failing, onHoldings } = require('./holdings');

describe('memory that C gives', () => {
  const file = scratchFolder();

  it('is a file that mmap maps', function () {
    if (process.platform === 'win32') this.skip();
    const Mapping = library('c').handle('mapping', {
      memory: 'length',
      new: 'errno owned mapping mmap(void * = NULL, size_t length, int = 3, int = 1, int fd, off_t = 0)',
      close: 'errno int munmap(mapping address, size_t = length(address))',
      methods: {
        sync: 'async errno int msync(mapping address, size_t = length(address), int = 0)',
      },
    });
    fs.writeFileSync(file('mapped'), 'hello');
    const fd = fs.openSync(file('mapped'), 'r+');
    const mapping = new Mapping(5, fd);
    fs.closeSync(fd);
    const { view } = mapping;
    view.write('J');
    return mapping.sync().then(() => {
      mapping.close();
      assert.deepEqual([fs.readFileSync(file('mapped'), 'utf8'), view.length], ['Jello', 0]);
      assert.throws(() => new Mapping(5, -1), failing('CALL', { message: /EBADF/ }));
    });
  });

  onHoldings('has the size that its call says', async ({ bindBlocks, collect, failing }) => {
    const { Region } = bindBlocks();
    const regions = [new Region(5), await Region.later(0), Region.ofRows(3, 4), Region.make()];
    assert.deepEqual(
      regions.map(({ view }) => view.length),
      [5, 0, 15, 24],
    );
    const [region] = regions;
    const { view } = region;
    await region.fillLater(2);
    view[0] = 10;
    assert.deepEqual([[...region.view], region.sum()], [[10, 2, 2, 2, 2], 18]);
    for (const each of regions) each.close();
    assert.equal(view.length, 0);
    assert.throws(() => region.view, failing('CLOSED'));
    assert.throws(() => new Region(2 ** 21), failing('CALL'));
    assert.throws(() => new Region(256).sum(), failing('RANGE', { message: /256 elements/ }));
    await collect();
  });

  onHoldings('lasts as long as a view of it', async ({ bindBlocks, collect, live }) => {
    let { view } = new (bindBlocks().Region)(4);
    await collect();
    assert.deepEqual([view.length, live()], [4, 1]);
    view = undefined;
    await collect();
  });

  onHoldings('is another block once C has resized it', async ({ bindBlocks, failing }) => {
    const before = new (bindBlocks().Region)(8);
    await assert.rejects(before.shrink(9), failing('CALL'));
    const { view } = before;
    const [shrinking, filling] = [before.shrink(2), before.fillLater(1)];
    await assert.rejects(filling, failing('CLOSED'));
    const after = await shrinking;
    assert.deepEqual([view.length, after.view.length], [0, 2]);
    after.close();
  });

  onHoldings('has no size if its call does not say', ({ bindBlocks, failing }) => {
    const { lib, Item, Region } = bindBlocks();
    const c = lib.functions({
      markAt: 'borrowed region item_mark_at(item *, int)',
      part: 'borrowed region item_part(item *, int)',
    });
    const [item, region] = [new Item(1), new Region(4)];
    item.markRegion(region);
    assert.equal(c.markAt(item, 0).view.length, 4);
    assert.throws(() => c.part(item, 0).view, failing('RANGE', { message: /no known size/ }));
    assert.throws(() => c.part(item, 0).sum(), failing('RANGE', { message: /no known size/ }));
    region.close();
    item.close();
  });
});

describe('a block that haft allocates', () => {
  onHoldings('is used by both sides', async ({ bindBlocks, failing, haft }) => {
    const { lib, Item, Block } = bindBlocks();
    const c = lib.functions({
      bump: 'int item_bump_mark(item *)',
      fill: 'async void bytes_fill(nullable block bytes, size_t = length(bytes), int)',
    });
    const [item, block] = [new Item(1), new Block(3)];
    assert.deepEqual([...block.view], [0, 0, 0]);
    const filling = c.fill(block, 5);
    assert.equal(block.view.length, 3);
    await filling;
    item.markBlock(block);
    block.view[0] = 40;
    assert.deepEqual([c.bump(item), ...block.view], [41, 41, 5, 5]);
    item.on(0, () => block.view[0]);
    assert.equal(item.emit(0), 41);
    block.close();
    assert.equal(c.bump(item), 42);
    item.close();

    await c.fill(null, 0);
    haft.scope((use) => assert.equal(use(new Block(0)).view.length, 0));
    assert.throws(() => new Block(-1), failing('RANGE', { message: /size/ }));
    assert.throws(() => new Block(), failing('TYPE'));
    assert.deepEqual(haft.liveHandles(), {});
  });
});

describe('memory that cannot be', () => {
  refuses(
    (f) => bindBlocks().lib.functions({ f }),
    [
      ['owned ^region region_new(size_t bytes)', "which is 'size' or 'rows * "],
      ['owned ^region region_new(double size)', 'cannot tell the size'],
      ['owned ^block region_new(size_t size)', 'haft allocates every block'],
      ['void region_new(owned ^region)', 'cannot tell the size'],
      ['void region_new(^region *)', "one '*' too many"],
    ],
  );
  const declare = (spec) => bindBlocks().lib.handle('T', spec);
  refusesEach([
    [() => declare({ memory: true }), "or true with 'allocate'"],
    [() => declare({ memory: 'n', allocate: true }), 'say memory: true'],
    [() => declare({ memory: 'n', typedef: 'int' }), "its 'typedef' needs a '*'"],
    [() => declare({ memory: 'n', fields: { a: 'int' } }), "has no 'fields'"],
    [() => declare({ memory: 'n', methods: { view: 'int item_value(T)' } }), 'is reserved'],
    [() => declare({ memory: true, allocate: true, close: 'void item_free(T)' }), "no 'close'"],
    [() => declare({ memory: 'n', extends: declare({}) }), "'memory' is inherited"],
    [
      () => declare({ close: 'void region_free(T *t, size_t = length(t))' }),
      "a class with 'memory'",
    ],
    [
      () => declare({ memory: 1, close: 'void region_free(T, int = length(t))' }),
      "its handle's size",
    ],
  ]);
});
