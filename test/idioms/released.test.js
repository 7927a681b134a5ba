'use strict';
// `released`: C lets go of what it kept.

const { refuses } = require('../prototype/refusals');
const { bind, onHoldings } = require('./holdings');

describe('a released handle', () => {
  onHoldings('is freed without waiting for its keeper', async ({ bind, live }) => {
    const { Item } = bind({
      methods: {
        letGo: 'checked item_let_go(item *, released item *)',
        letGoLater: 'async checked item_let_go(item *, released item *)',
        holdLater: 'async checked item_hold(item *, kept item *)',
        letGoOfAll: 'void item_let_go_of_all(item *, released item **all, int = length(all))',
      },
    });
    const keeper = new Item(0);
    for (const letGo of [
      (item) => keeper.letGo(item),
      (item) => keeper.letGoLater(item),
      (item) => keeper.letGoOfAll([item]),
      (item) =>
        Promise.all([keeper.letGoLater(item), keeper.holdLater(item), keeper.letGoLater(item)]),
    ]) {
      const item = new Item(1);
      keeper.hold(item);
      await letGo(item);
      item.close();
      assert.equal(live(), 1);
    }
    keeper.close();
  });

  onHoldings('stays kept as often as C still has it', ({ bind, failing, live }) => {
    const { Item } = bind({
      methods: {
        letGo: 'checked item_let_go(item *, released item *)',
        refuse: 'checked item_refuse(item *, released item *)',
        holdOnce: 'checked item_hold_once(item *, kept item *)',
        holdIn: 'void item_hold_in(item *, key int slot, kept item *)',
        letGoIn: 'void item_let_go_in(item *, released item *, key int slot)',
        letGoInFirst: 'void item_let_go_in(item *, released item *, key int = 1)',
      },
    });
    const stays = (expected, act) => {
      const [keeper, other, item] = [new Item(0), new Item(1), new Item(2)];
      act(keeper, item, other);
      item.close();
      assert.equal(live(), expected ? 3 : 2, String(act));
      keeper.close();
      other.close();
    };
    const fails = (act) => assert.throws(act, failing('CALL'));
    stays(true, (keeper, item) => [keeper.hold(item), keeper.hold(item), keeper.letGo(item)]);
    stays(true, (keeper, item) => [keeper.hold(item), fails(() => keeper.refuse(item))]);
    stays(true, (keeper, item, other) => [other.hold(item), keeper.hold(item), keeper.letGo(item)]);
    stays(true, (keeper, item) => [keeper.holdIn(1, item), keeper.letGoIn(item, 2)]);
    stays(true, (keeper, item) => [keeper.holdIn(2, item), keeper.letGoInFirst(item)]);
    stays(false, (keeper, item) => [keeper.holdIn(1, item), keeper.letGoIn(item, 1)]);
    stays(false, (keeper, item) => [keeper.holdIn(1, item), keeper.letGoInFirst(item)]);
    stays(false, (keeper, item) => {
      keeper.holdOnce(item);
      fails(() => keeper.holdOnce(item));
      keeper.letGo(item);
    });
  });

  onHoldings('leaves the owner of a borrowed keeper, and its family', async ({ bind, live }) => {
    const { Item } = bind({
      methods: {
        letGo: 'checked item_let_go(item *, released item *)',
        later: 'async int item_value(item *)',
      },
    });
    const [owner, item] = [new Item(1), new Item(2)];
    owner.part(0).hold(item);
    owner.part(0).letGo(item);
    const pending = owner.later();
    assert.equal(item.value(), 2);
    item.close();
    assert.equal(live(), 2);
    await pending;
    owner.close();
  });

  onHoldings('is told apart by the other handles, where there is no receiver', ({ bind, live }) => {
    const { lib, Item } = bind();
    const { hold, letGo } = lib.functions({
      hold: 'checked item_hold(item *, kept item *)',
      letGo: 'ignored int item_let_go(item *, released item *)',
    });
    const [keeper, other, item] = [new Item(0), new Item(1), new Item(2)];
    const { consume } = lib.functions({ consume: 'void item_free(consumed item *)' });
    hold(keeper, item);
    letGo(other, item);
    assert.throws(() => consume(item), { code: 'ERR_HAFT_BUSY' });
    letGo(keeper, item);
    consume(item);
    assert.equal(live(), 2);
    keeper.close();
    other.close();
  });
});

describe('a released value', () => {
  onHoldings('is the callback that C was given', async ({ bind, collect, failing }) => {
    const { Item } = bind({
      methods: {
        off: 'checked item_off(item *, key int event, released listener)',
        onLater: 'async checked item_on(item *, key int event, kept listener)',
        offLater: 'async checked item_off(item *, key int event, released listener)',
      },
    });
    const item = new Item(0);
    const ten = () => 10;
    let one = () => 1;
    const gone = new WeakRef(one);
    for (const event of [1, 2]) item.on(event, one);
    item.on(2, ten);
    assert.throws(() => item.off(1, ten), failing('CALL'));
    item.off(2, one);
    assert.deepEqual([item.emit(1), item.emit(2)], [1, 10]);
    await Promise.all([item.onLater(3, one), item.offLater(3, one), item.offLater(1, one)]);
    assert.deepEqual([item.emit(1), item.emit(2), item.emit(3)], [0, 10, 0]);
    one = undefined;
    await collect();
    assert.equal(gone.deref(), undefined);
    assert.equal(item.emit(2), 10);
    item.close();
  });

  onHoldings('may release itself while it runs', ({ bind }) => {
    const off = 'reentrant checked item_off(item *, key int event, released listener)';
    const item = new (bind({ methods: { off } }).Item)(0);
    item.on(1, function once() {
      item.off(1, once);
      return 5;
    });
    assert.deepEqual([item.emit(1), item.emit(1)], [5, 0]);
    item.close();
  });

  onHoldings('is the same user data, or an equal string or buffer', ({ bind, failing, haft }) => {
    const [first, second] = [{}, {}];
    for (const [type, kept, other, same] of [
      ['data', first, second, first],
      ['data', 'a', 'b', 'a'],
      ['const char *', 'one', 'on', 'one'],
      ['unchecked const uint16_t *', [1, 2], [1, 3], Uint16Array.of(1, 2)],
    ]) {
      const { Item } = bind({
        types: { data: haft.userData() },
        methods: {
          mark: `checked item_mark(item *, kept ${type})`,
          unmark: `checked item_unmark(item *, released ${type})`,
        },
      });
      const item = new Item(0);
      item.mark(kept);
      assert.throws(() => item.unmark(other), failing('CALL'));
      item.unmark(same);
      assert.throws(() => item.unmark(same), failing('CALL'));
      item.close();
    }
  });

  refuses(
    (f) => bind({ methods: { f } }),
    [
      ['int item_mark(^released item *)', 'make this a method of the keeper'],
      ['int item_mark(item *, kept ^released item *)', "'released' contradicts 'kept'"],
      ['int item_mark(item *, ^released int)', "'released' does not apply to a number"],
      ['int item_mark(item *, ^released uint8_t bytes[4])', "say 'const' or 'in'"],
      ['int item_mark(item *, ^released const char **)', "'released' is for a handle"],
      ['^released item *item_mark(item *)', "'released' does not apply"],
    ],
  );

  it('leaves the word free as a name', () => {
    bind({ methods: { f: 'int item_mark(item *, const char *released, int key)' } });
    bind({ types: { released: 'int' }, methods: { f: 'released item_mark(item *, released r)' } });
  });
});
