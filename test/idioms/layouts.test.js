'use strict';
// Flexible members, tagged unions, wide text, arithmetic and defaults. test/calls/generated.test.js
// compares packing and bit-fields with the C compiler.

const assert = require('node:assert/strict');
const { itReaches } = require('./reach');

describe('a bit-field', () => {
  itReaches('is checked against its width', ({ bind, struct, fails }) => {
    const { declare } = bind({ bits: struct({ a: 'unsigned : 3', b: 'int : 2', c: 'bool : 1' }) });
    const same = declare('const bits *same(const bits *)');
    assert.deepEqual(same({ a: 7, b: -2, c: true }), { a: 7, b: -2, c: true });
    fails('RANGE', () => same({ a: 8, b: 0, c: true }), 'in a, must be an integer from 0 to 7');
    fails('RANGE', () => same({ a: 0, b: 2, c: true }), 'from -2 to 1');
  });
});

describe('a struct that is aligned, or large', () => {
  itReaches('lies where C expects it', ({ bind, struct, fails }) => {
    const { declare } = bind({
      line: struct({ a: 'int' }, { aligned: 256 }),
      large: struct({ text: 'char[100000]', last: 'int' }),
    });
    for (const parameter of ['const line *', 'kept const line *', 'out ignored line *']) {
      assert.equal(declare(`uint64_t same(${parameter})`)({ a: 1 }) % 256n, 0n);
    }
    assert.deepEqual(declare('const large *same(const large *)')({ text: 'a', last: 2 }), {
      text: 'a',
      last: 2,
    });
    fails('DECLARATION', () => declare('void same(large)'), 'only pass a pointer');
  });
});

describe('a flexible member', () => {
  itReaches('is as long as the array that it is given', ({ bind, struct, fails }) => {
    const { declare } = bind({
      series: struct({ count: 'uint32_t = length(values)', values: 'int16_t[]' }),
    });
    assert.deepEqual(
      declare('void copy_bytes(out void to[8], const series *, size_t = 8)')({ values: [1, -1] }),
      Buffer.of(2, 0, 0, 0, 1, 0, 255, 255),
    );
    assert.deepEqual(declare('const series *same(const series *)')({ values: [5, 6, 7] }), {
      values: [5, 6, 7],
    });
    fails(
      'RANGE',
      () =>
        declare('void copy_bytes(inout series *, in const uint32_t *, size_t = 4)')(
          { values: [1] },
          99,
        ),
      'length',
    );
    fails('DECLARATION', () => declare('void same(out series *)'), 'needs a size');
  });

  itReaches('makes an array of its structs count bytes', ({ bind, struct, fails }) => {
    const { declare } = bind({ event: struct({ id: 'int', len: 'uint32_t', name: 'char[len]' }) });
    const events = [
      { id: 1, len: 4, name: 'abc' },
      { id: 2, len: 0, name: '' },
      { id: 3, len: 8, name: 'd' },
    ];
    assert.deepEqual(
      declare('void copy_bytes(out event to[n], const event *from, size_t n = length(from))')(
        events,
      ),
      events,
    );
    const parse = declare(
      'void copy_bytes(out event to[n], const void *from, size_t n = length(from))',
    );
    fails('RANGE', () => parse(Uint32Array.of(1, 5, 0)), 'length');
    fails(
      'RANGE',
      () => declare('void same(const event *)')({ id: 1, len: 3, name: 'abc' }),
      'room for 2',
    );
  });
});

describe('a union with a tag', () => {
  itReaches('has only its live member', ({ bind, struct, union, enumeration, fails }) => {
    const { declare } = bind({
      kind: enumeration('int', { none: 0, integer: 1, string: 2 }),
      payload: union(
        { i: 'int64_t', s: 'const char *' },
        { tag: 'kind', when: { i: 'integer', s: ['string', 7] } },
      ),
      value: struct({ as: 'payload', kind: 'kind' }),
    });
    const same = declare('const value *same(const value *)');
    for (const value of [
      { kind: 'integer', as: { i: 16n } },
      { kind: 'string', as: { s: 'x' } },
      { kind: 7, as: { s: '' } },
      { kind: 'none', as: {} },
    ]) {
      assert.deepEqual(same(value), value);
    }
    fails('TYPE', () => same({ kind: 'string', as: { i: 16n } }), "says that 's' is live");
    fails('TYPE', () => same({ kind: 'string', as: {} }), 'in as.s, must be a string');
    fails('DECLARATION', () => declare('void same(const payload *)'), "needs its tag, 'kind'");
  });

  itReaches(
    'may hold the tag itself, which its members cannot contradict',
    ({ bind, struct, union }) => {
      const { declare } = bind({
        key: struct({ type: 'int', code: 'int64_t' }),
        drop: struct({ type: 'int', file: 'const char *' }),
        event: union(
          { type: 'int', key: 'key', drop: 'drop' },
          { tag: 'type', when: { key: 1, drop: 2 } },
        ),
      });
      const same = declare('const event *same(const event *)');
      assert.deepEqual(same({ type: 2, drop: { type: 2, file: 'f' } }), {
        type: 2,
        drop: { type: 2, file: 'f' },
      });
      assert.deepEqual(same({ type: 1, key: { type: 2, code: 16n } }), {
        type: 1,
        key: { type: 1, code: 16n },
      });
    },
  );
});

describe("the tag of a callback's union", () => {
  itReaches(
    'cannot be changed, even through the live member',
    ({ bind, struct, union, callback, fails }) => {
      const { declare } = bind({
        key: struct({ type: 'uint8_t', code: 'uint8_t' }),
        event: union({ type: 'uint8_t', key: 'key' }, { tag: 'type', when: { key: 0 } }),
        visitor: callback('int (event *, ignored int)', { onError: 0 }),
      });
      const sum = declare('int read_sum(visitor)');
      assert.equal(
        sum((event) => ((event.key.code = 7), 2)),
        7,
      );
      for (const change of [(event) => (event.type = 1), (event) => (event.key.type = 1)])
        fails('TYPE', () => sum(change), 'which is live');
    },
  );
});

describe('wide text', () => {
  itReaches('is a string in every place', async ({ bind, struct, callback, fails }) => {
    const text = 'aé😀';
    for (const [unit, count] of [
      ['char16_t', 4],
      ['char32_t', 3],
    ]) {
      const { declare } = bind({
        named: struct({ name: `const ${unit} *`, short: `${unit}[6]`, all: `const ${unit} **` }),
        visitor: callback(`int (const ${unit} *)`, { onError: 0 }),
      });
      assert.equal(declare(`const ${unit} *same(const ${unit} *)`)(text), text);
      assert.equal(await declare(`async const ${unit} *same(const ${unit} *)`)('\ud800'), '\ufffd');
      assert.equal(declare(`size_t same(size_t = length(s), const ${unit} *s)`)(text), count);
      assert.equal(
        declare(
          `void copy_bytes(out ${unit} to[9], const ${unit} *s, size_t = length(s) * ${12 / count === 3 ? 2 : 4})`,
        )(text),
        text,
      );
      const named = { name: text, short: text, all: [text, ''] };
      assert.deepEqual(declare('const named *same(const named *)')(named), named);
      assert.equal(declare(`const ${unit} *same(in ${unit} *)`)(text), text);
      fails('RANGE', () => declare(`void same(const ${unit} *)`)('a\0'), 'has a NUL');
      fails(
        'RANGE',
        () => declare('void same(const named *)')({ ...named, short: 'abcdef' }),
        'room for 5 units',
      );
    }
    const same = bind().declare('const wchar_t *same(const wchar_t *)');
    assert.deepEqual([same(text), same([104, 105])], [text, 'hi']);
  });
});

describe('arithmetic', () => {
  itReaches('sizes what C is given, and what it is told', ({ bind, fails }) => {
    const { declare } = bind();
    assert.equal(declare('void same(out uint8_t c[(n + 16) * 2 - n / 2], size_t n)')(5).length, 40);
    const opened = declare('void same(out uint8_t m[n - 16], const void *c, size_t n = length(c))');
    assert.equal(opened(Buffer.alloc(16)).length, 0);
    fails('RANGE', () => opened(Buffer.alloc(15)), 'negative or too large');
    fails(
      'RANGE',
      () => declare('void same(out uint8_t c[n + n], int64_t n)')(2n ** 62n),
      'negative or too large',
    );
    const told = declare('size_t same(size_t = (length(b) - 1) * 2, const void *b)');
    assert.equal(told(Buffer.alloc(4)), 6);
    fails('RANGE', () => told(Buffer.alloc(0)));
    assert.equal(declare('size_t same(size_t n, out void b[9]) = length(b) * 2 + 1')(7).length, 3);
    fails('DECLARATION', () => declare('void same(out uint8_t c[4 - 5])'), 'positive');
    fails(
      'DECLARATION',
      () => declare('void same(void *b, int = 8 * length(b))'),
      'begins with its length',
    );
  });
});

describe('an allocation', () => {
  itReaches('may be sized by the length of an argument, or of another', ({ bind }) => {
    const { declare } = bind();
    assert.equal(
      declare(
        'size_t same(size_t = length(to), out ignored void to[n * 3 + 1], const void *from, size_t n = length(from))',
      )(Buffer.alloc(2)),
      7,
    );
    for (const size of [4, 900]) {
      const [b] = declare(
        `void same(out void b[n + 1], out void a[${size}], size_t n = length(a))`,
      )();
      assert.equal(b.length, size + 1);
    }
  });
});

describe('an array of structs that has no length', () => {
  itReaches('ends where its first member is NULL', ({ bind, struct, array, fails }) => {
    const { declare } = bind({
      option: struct({ name: 'nullable const char *', value: 'int' }),
      options: array('option'),
      pair: struct({ a: 'int', b: 'int' }),
      pairs: array('pair'),
    });
    const given = [
      { name: 'a', value: 0 },
      { name: '', value: 2 },
    ];
    assert.deepEqual(
      declare('options same(const option *all, int = length(all))')([
        ...given,
        { name: null, value: 3 },
      ]),
      given,
    );
    fails('DECLARATION', () => declare('pairs same(void * = NULL)'), 'how long');
  });
});

describe('a fixed member', () => {
  itReaches('is there for C to read in a struct that it fills', ({ bind, struct }) => {
    const { declare } = bind({ info: struct({ size: 'int = sizeof(info)', more: 'int' }) });
    assert.deepEqual(declare('void copy_bytes(out int *, out ignored info *, size_t = 4)')(), 8);
  });
});

describe('an integer handle inside a value', () => {
  itReaches('has its own size, and is invalid where it is left out', ({ bind, struct }) => {
    const { lib, declare } = bind({
      fd: () => Descriptor,
      pair: struct({ a: 'static fd', b: 'optional static nullable fd' }),
    });
    const Descriptor = lib.handle('fd', { typedef: 'int' });
    const five = declare('static fd same(int)')(5);
    assert.deepEqual(
      declare('void copy_bytes(out int to[2], const pair *, size_t = 8)')({ a: five }),
      Int32Array.of(5, -1),
    );
    assert.deepEqual(
      declare('void copy_bytes(out int to[3], const fd all[], size_t = 12)')([five, five]),
      Int32Array.of(5, 5, -1),
    );
    assert.equal(declare('const pair *same(const pair *)')({ a: five, b: five }).b, five);
  });
});

describe('a default', () => {
  itReaches(
    'stands for an argument or a member that is left out',
    async ({ bind, struct, flags, fails }) => {
      const { declare } = bind({
        mode: flags('int', { a: 1, b: 4, message: 8 }),
        pair: struct({ x: 'int = default(3)', s: 'const char * = default("d")' }),
      });
      const level = declare('int same(int level = default(6))');
      assert.deepEqual([level(), level(undefined), level(0), level.length], [6, 6, 0, 0]);
      fails('TYPE', () => level(null));
      assert.deepEqual(await declare('async mode same(mode = default(a | b))')(), ['a', 'b']);
      assert.equal(declare('int same(mode = default(message))')(), 8);
      assert.equal(
        declare('nullable const char *same(nullable const char * = default(NULL))')(),
        null,
      );
      assert.deepEqual(declare('const pair *same(const pair *)')({ x: 0 }), { x: 0, s: 'd' });
      fails(
        'DECLARATION',
        () => declare('void same(const char * = default(NULL))'),
        "must say 'nullable'",
      );
      fails('DECLARATION', () => declare('void same(uint8_t = default(256))'), 'does not fit');
      fails('DECLARATION', () => declare('void same(out int * = default(1))'), 'only an argument');
    },
  );
});
