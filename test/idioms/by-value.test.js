'use strict';
// Objects that C passes by value, as libclang does its strings and cursors.

const { refuses, refusesEach } = require('../prototype/refusals');
const { bindValues, onHoldings } = require('./holdings');

describe('a handle that is passed by value', () => {
  onHoldings(
    'is freed once, however it is dropped',
    async ({ bindValues, collect, failing, live }) => {
      const { Label } = bindValues();
      const [first, second] = [new Label(1), await Label.later(2)];
      assert.deepEqual([first.value(), await second.valueLater()], [1, 2]);
      first.close();
      first.close();
      assert.equal(live(), 1);
      assert.throws(() => first.value(), failing('CLOSED'));
      await second[Symbol.asyncDispose]();
      (() => void new Label(3))();
      await collect();
    },
  );

  onHoldings('is filled through out, and freed through its address', ({ bindValues, failing }) => {
    const { Label } = bindValues({
      label: {
        new: 'checked label_init(out owned label *, int)',
        close: 'void label_clear(label *)',
      },
    });
    const label = new Label(4);
    assert.equal(label.value(), 4);
    label.close();
    assert.throws(() => new Label(-1), failing('CALL'));
  });

  onHoldings('can be consumed, and given to a callback', ({ bindValues, failing, haft, live }) => {
    const { lib, Item, Label } = bindValues();
    const c = lib.functions({
      take: 'void item_take_label(item *, consumed label)',
      give: 'int label_give(int, label_taker)',
    });
    const [item, label] = [new Item(1), new Label(2)];
    c.take(item, label);
    assert.throws(() => label.value(), failing('CLOSED', { message: /consumed/ }));
    item.close();

    let given;
    assert.equal(
      c.give(5, (each) => (given = each).value()),
      5,
    );
    assert.deepEqual([given.value(), live()], [5, 1]);
    assert.throws(() => haft.unsafeDisown(given), failing('BUSY'));
    given.close();
  });

  onHoldings('expires with what it is borrowed from', ({ bindValues, failing }) => {
    const { Item, Cursor } = bindValues();
    const item = new Item(10);
    const top = item.cursor();
    const below = top.below();
    assert.ok(below instanceof Cursor);
    assert.notEqual(item.cursor(), top);
    top.close();
    assert.deepEqual([below.value(), below.depth], [11, 1]);
    const label = below.label();
    item.close();
    assert.throws(() => below.value(), failing('CLOSED'));
    assert.throws(() => below.depth, failing('CLOSED'));
    assert.equal(label.value(), 11);
    label.close();
  });

  onHoldings('has one address, through which C can change it', ({ bindValues }) => {
    const item = new (bindValues().Item)(10);
    const [cursor, other] = [item.cursor(), item.cursor()];
    cursor.advance();
    assert.deepEqual([cursor.value(), other.value()], [11, 10]);
    assert.equal(cursor.itself(), cursor);
    item.close();
  });

  onHoldings('is lent to a callback', async ({ bindValues, failing }) => {
    const item = new (bindValues().Item)(10);
    for (const visit of ['visit', 'visitLater']) {
      const seen = [];
      assert.equal(await item.cursor()[visit](3, (each) => seen.push(each) && each.value()), 36);
      assert.throws(() => seen[0].value(), failing('CLOSED', { message: /only lent/ }));
    }
    item.close();
  });

  onHoldings(
    "outlasts a callback that says 'borrowed'",
    async ({ bindValues, collect, failing }) => {
      const { Item } = bindValues();
      for (const gather of ['gather', 'gatherLater']) {
        const seen = [];
        let item = new Item(10);
        item.on(0, () => 7);
        await item.cursor()[gather](3, (each) => seen.push(each) && each.value());
        const weak = new WeakRef(item);
        item = undefined;
        await collect();
        assert.deepEqual(
          seen.map((each) => each.value()),
          [11, 12, 13],
        );
        assert.equal(seen[0].emit(0), 7);
        weak.deref().close();
        assert.throws(() => seen[2].value(), failing('CLOSED'));
      }
    },
  );

  onHoldings(
    'is never taken for an earlier one that kept something',
    async ({ bindValues, collect }) => {
      const item = new (bindValues().Item)(0);
      for (let depth = 0; depth < 4; depth++) {
        const cursor = item.cursor();
        for (let step = 0; step < depth; step++) cursor.advance();
        cursor.on(() => 10 ** depth);
        cursor.close();
      }
      await collect();
      assert.equal(item.emit(0), 1111);
      item.close();
    },
  );

  onHoldings("outlasts the cursor that it came from with 'sibling'", ({ bindValues }) => {
    const item = new (bindValues().Item)(10);
    const [top, seen] = [item.cursor(), []];
    top.gather(1, (each) => seen.push(each));
    top.gatherSiblings(1, (each) => seen.push(each));
    top.close();
    assert.deepEqual([seen[0].closed, seen[1].value()], [true, 11]);
    item.close();
    assert.equal(seen[1].closed, true);
  });

  onHoldings('may be told apart by a discriminator', ({ bindValues }) => {
    const { lib, Item, Cursor, classes } = bindValues({ cursor: { discriminator: 'kind' } });
    classes.inner = class Inner extends lib.handle('inner', { extends: Cursor, when: 2 }) {};
    const item = new Item(0);
    assert.equal(item.cursor().constructor, Cursor);
    assert.equal(item.cursor().below().constructor, classes.inner);
    item.close();
  });

  onHoldings('needs no destructor, and may lie in memory of C', ({ bindValues }) => {
    const Point = bindValues().lib.handle('point', {
      typedef: 'point_t',
      new: 'owned point point_new(float, float, float)',
      methods: { sum: 'float point_sum(point)', origin: 'static point *point_origin(void)' },
    });
    assert.equal(new Point(0.5, 2, 8).sum(), 10.5);
    assert.equal(Point.origin().sum(), 7);
  });

  refuses(
    (f) => bindValues().lib.functions({ f }),
    [
      ['int label_value(nullable ^label)', 'ask C whether it is empty'],
      ['errno owned ^label label_new(int)', 'nor tell a failure'],
      ['owned ^label *label_value(void)', 'cannot free a pointer to one'],
      ['int label_value(inout owned ^label *)', 'only as a whole parameter or result'],
      ['int label_value(const ^label *all, int = length(all))', 'write the name of its struct()'],
    ],
  );
  refusesEach([
    [() => bindValues({ label: { ref: 'void label_dispose(label)' } }), "has no 'ref'"],
    [() => bindValues({ label: { invalid: 0 } }), "has no 'invalid'"],
    [() => bindValues({ label: { fields: { all: 'int[5]' } } }), 'reach beyond the struct'],
    [() => bindValues({ label: { close: 'label label_dispose(label)' } }), 'a whole parameter'],
    [() => bindValues().lib.variables({ v: 'static label label_new' }), 'a whole parameter'],
  ]);
});
