'use strict';
// Function pointers that come out of C, and callbacks that give more than numbers or do not return.

const assert = require('node:assert/strict');
const { itReaches } = require('./reach');

describe('a callable', () => {
  itReaches('is a checked function, which can go back to C', async ({ bind, callable, fails }) => {
    const { declare } = bind({ op: callable('int (int n)'), slow: callable('async int (int)') });
    const operationOf = declare('static nullable op operation_of(int)');
    const twice = operationOf(0);
    assert.deepEqual([twice(4), twice.length, operationOf(1)(4), operationOf(2)], [8, 1, -4, null]);
    assert.equal(operationOf(0), twice);
    fails('TYPE', () => twice('4'), 'op: argument 1 (n) must be an integer');
    assert.equal(await declare('static slow operation_of(int)')(1)(5), -5);
    const apply = declare('int operation_apply(op, int)');
    assert.equal(apply(twice, 5), 10);
    fails('TYPE', () => apply((n) => n, 5), 'a function that C gave');
    fails('DECLARATION', () => declare('op operation_of(int)'), "'borrowed'", "'static'");
    fails('DECLARATION', () => declare('owned op operation_of(int)'), "cannot be 'owned'");
    fails(
      'DECLARATION',
      () => bind({ op: callable('int (nothing)') }).declare('static op operation_of(int)'),
      'nothing',
    );
  });

  itReaches(
    'expires with its own parent, or with its callback',
    ({ bind, callable, callback, fails }) => {
      const { declare, Item } = bind({
        op: callable('int (int)'),
        visitor: callback('int (op)', { onError: 0 }),
      });
      const [a, b] = [new Item(0), new Item(0)];
      const [ofA, ofB] = [a, b].map((item) => declare('borrowed op item_operation(item *)')(item));
      a.close();
      fails('CLOSED', () => ofA(1), 'has expired');
      assert.equal(ofB(1), 2);
      let lent;
      assert.equal(
        declare('int operation_lend(visitor)')((negate) => (lent = negate)(3)),
        -3,
      );
      fails('CLOSED', () => lent(3), 'only lent');
    },
  );

  itReaches('is a member, whose prototype takes every word', ({ bind, callable, struct }) => {
    const { declare, Item, live } = bind({
      op: callable('int (int = 21)'),
      maker: callable('owned item *(int)'),
      operations: struct({ first: 'static op', make: 'static maker' }),
    });
    const { first, make } = declare('const operations *operations_all(void)')();
    const item = make(3);
    assert.deepEqual([first(), item instanceof Item, item.value()], [42, true, 3]);
    item.close();
    assert.equal(live(), 0);
  });
});

describe('an object with a table of functions', () => {
  itReaches('is called, and freed, through its own table', async ({ bind, fails }) => {
    const { lib, live } = bind();
    const Unknown = lib.handle('unknown', { table: ['Release'], close: 'int Release(unknown *)' });
    const Shape = lib.handle('shape', {
      extends: Unknown,
      table: ['Area', 'Absent'],
      new: 'owned shape *shape_new(int)',
      methods: {
        area: 'int Area(shape *, int)',
        later: 'async int Area(shape *, int)',
        absent: 'int Absent(shape *)',
      },
    });
    const [square, line] = [new Shape(3), new Shape(-3)];
    assert.deepEqual([square.area(2), line.area(2), await square.later(1)], [18, 0, 9]);
    fails('LIBRARY', () => square.absent(), 'is NULL');
    square.close();
    line.close();
    assert.equal(live(), 0);
    fails(
      'DECLARATION',
      () => lib.handle('other', { table: ['Area'], methods: { area: 'int Area(int)' } }),
      "needs a 'other'",
    );
  });
});

describe('what a callback returns', () => {
  itReaches(
    'may be text, which lasts as long as the callback',
    async ({ bind, callback, fails }) => {
      const { declare } = bind({
        namer: callback('nullable const char *(int)', { onError: null }),
        giver: callback('owned char *(void)', { onError: null }),
      });
      const join = declare('void names_join(namer, out char text[32])');
      assert.equal(
        join((i) => `é${i}`),
        'é0+é1',
      );
      assert.equal(
        join((i) => (i ? null : '')),
        '+NULL',
      );
      assert.equal(
        await declare('async void names_join(namer, out char text[32])')(() => 'same'),
        'same+same',
      );
      fails('TYPE', () => join(() => 1), 'is a callback whose result must be a string');
      assert.equal(
        declare('size_t name_take(giver)')(() => 'four'),
        4,
      );
    },
  );

  itReaches('may be a buffer, whose length C is told', ({ bind, callback }) => {
    const { declare } = bind({
      reader: callback('kept latest nullable const void *(out size_t * = length(return))', {
        onError: null,
      }),
    });
    const chunks = [Buffer.of(1, 2), Buffer.of(30), null];
    assert.equal(
      declare('int chunks_sum(reader)')(() => chunks.shift()),
      33,
    );
  });

  itReaches('may be a count, which cannot exceed its buffer', ({ bind, callback, fails }) => {
    const { declare } = bind({
      reader: callback('int (uint8_t *b, int = length(b)) = length(b)', { onError: -1 }),
      giver: callback('int (out const char **text) = length(text)', { onError: -1 }),
    });
    const sum = declare('int read_sum(reader)');
    assert.deepEqual(
      [4, 1, -1].map((count) => sum((bytes) => (bytes.fill(2), count))),
      [8, 2, 0],
    );
    fails('RANGE', () => sum(() => 5), "the length of 'b' allows at most 4");
    assert.equal(
      declare('int text_last(giver)')(() => 'éa'),
      97,
    );
  });

  itReaches('is refused where C would not get what is declared', ({ bind, callback, fails }) => {
    const taking = (prototype) => () =>
      bind({ subject: callback(prototype) }).declare('void same(subject)');
    fails('DECLARATION', taking('void (out const char **p, int = length(p))'), "say 'out'");
    fails('DECLARATION', taking('ignored item (void)'), 'write its C type');
  });

  itReaches('may be a struct, by value or through out', async ({ bind, callback, struct }) => {
    const { declare } = bind({
      point: struct({ x: 'double', label: 'const char *', more: 'int64_t[2]' }),
      asker: callback('point (int)'),
      filler: callback('void (out point *)'),
    });
    const pointAt = (x) => ({ x, label: `p${x}`, more: [0, x] });
    for (const word of ['', 'async']) {
      const ask = declare(`${word} void point_ask(asker, filler, out char text[64])`);
      assert.equal(await ask(pointAt, () => pointAt(2)), '5 p5 5, 2 p2');
      await assert.rejects(async () => ask(() => ({}), pointAt), /in x, must be a number/);
    }
  });

  itReaches('may be an owned handle, which passes to C', async ({ bind, callback, fails }) => {
    const { declare, Item, live } = bind({
      maker: callback('int (out owned item **)', { onError: 1 }),
    });
    for (const word of ['', 'async']) {
      const item = new Item(8);
      assert.equal(await declare(`${word} int item_make(maker)`)(() => [0, item]), 8);
      assert.deepEqual([item.closed, live()], [true, 0]);
    }
    const [make, kept] = [declare('int item_make(maker)'), new Item(1)];
    fails('TYPE', () => make(() => ['0', kept]), 'element 0,');
    assert.equal(kept.value(), 1);
    kept.close();
    fails('CLOSED', () => make(() => [0, kept]));
  });

  itReaches('stays ours if C has no place for it', ({ bind, callback }) => {
    const { declare, Item, live } = bind({
      maker: callback('void (out owned item **, out owned char **)'),
    });
    const item = new Item(3);
    declare('void item_decline(maker)')(() => [item, 'text']);
    assert.equal(item.value(), 3);
    item.close();
    assert.equal(live(), 0);
  });

  itReaches('may be a handle that C only uses, which outlasts a close', ({ bind, callback }) => {
    const { declare, Item, live } = bind({
      finder: callback('item *(void)', { onError: null }),
      hook: callback('void (void)'),
    });
    const item = new Item(6);
    assert.equal(
      declare('int item_find(finder, hook)')(
        () => item,
        () => (item.close(), assert.equal(live(), 1)),
      ),
      6,
    );
    assert.equal(live(), 0);
  });
});

describe('a callback that jumps', () => {
  itReaches('makes the outer call throw', async ({ bind, callback, fails, rejects }) => {
    const { declare } = bind({ fatal: callback('void (const char *)', { jumps: true }) });
    const decode = declare('int decode(fatal, int)');
    const refuse = (why) => {
      throw new SyntaxError(why);
    };
    for (let i = 0; i < 100; i++) assert.throws(() => decode(refuse, 1), SyntaxError);
    fails('CALL', () => decode(() => {}, 1), 'may not return to C');
    assert.throws(
      () =>
        decode(() => {
          assert.throws(() => decode(refuse, 1), SyntaxError);
          refuse('outer');
        }, 1),
      /outer/,
    );
    assert.equal(decode(refuse, 0), 1);
    await rejects(
      'CALL',
      declare('async int decode(fatal, int)')(() => {}, 1),
      /may not return/,
    );
  });
});

describe('a callback that fails by calling C', () => {
  itReaches('gives C the exception, once JavaScript has been left', async ({ bind, callback }) => {
    const call = [
      'void interpreter_note(interpreter *, const char * = message)',
      'int interpreter_raise(interpreter *)',
    ];
    const { lib } = bind({ body: callback('int (interpreter *)', { onError: { call } }) });
    const Interpreter = lib.handle('interpreter', {
      new: 'owned interpreter *interpreter_new(void)',
      close: 'void give_back(interpreter *)',
      methods: {
        protect: 'const char *interpreter_protect(interpreter *, body)',
        later: 'async const char *interpreter_protect(interpreter *, body)',
      },
    });
    const interpreter = new Interpreter();
    for (const method of ['protect', 'later']) {
      assert.equal(
        await interpreter[method](() => {
          throw new Error('é no');
        }),
        'é no',
      );
      assert.match(await interpreter[method](() => 'text'), /^interpreter\./);
      assert.equal(await interpreter[method](() => 1), 'one');
    }
  });
});
