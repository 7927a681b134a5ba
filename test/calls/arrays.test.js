'use strict';

const assert = require('node:assert/strict');
const vm = require('node:vm');
const { array } = require('haft');
const { TYPE, RANGE, CALL, load, declare, fails, refuses, itInChild } = require('./support');

const TYPED = [
  ['short', Int16Array.of(-32_768, 7)],
  ['uint16_t', Uint16Array.of(65_535, 7)],
  ['int', Int32Array.of(-(2 ** 31), 7)],
  ['unsigned', Uint32Array.of(2 ** 32 - 1, 7)],
  ['float', Float32Array.of(0.1, -7)],
  ['double', Float64Array.of(0.1, -7)],
  ['int64_t', BigInt64Array.of(-(2n ** 63n), 7n)],
  ['ssize_t', BigInt64Array.of(2n ** 63n - 1n, -7n)],
  ['size_t', BigUint64Array.of(2n ** 64n - 1n, 7n)],
];

describe('arrays of numbers', () => {
  for (const [type, values] of TYPED) {
    const Typed = values.constructor;

    it(`${type} * is a ${Typed.name}, or a plain array if const`, () => {
      const echo = declare(
        `${type} *echo_counted(const ${type} *p, size_t = length(p), out size_t * = length(return))`,
      );
      for (const given of [values, [...values]]) assert.deepEqual(echo(given), values);
      assert.deepEqual(echo(values.subarray(1)), values.slice(1));
      assert.deepEqual(echo([]), new Typed(0));

      const copy = declare(`void copy(${type} to[2], const void *from, size_t = length(from))`);
      const written = new Typed(2);
      copy(written, values);
      assert.deepEqual(written, values);

      const others = TYPED.map(([, other]) => other).filter((other) => !(other instanceof Typed));
      for (const wrong of [...others, Buffer.alloc(16), values.buffer, [...values], null]) {
        refuses(TYPE, () => copy(wrong, values), 'to', Typed.name);
      }
    });
  }

  it('checks each element of a plain array, and says which', () => {
    const take = declare('void nothing(const int *values, int = length(values))');
    refuses(TYPE, () => take([1, 2, '3']), 'values', '[2]');
    refuses(RANGE, () => take([1, 2 ** 31]), 'values', '[1]');
    refuses(RANGE, () => take([0.5]), '[0]');
    refuses(TYPE, () => take(Array(2)), '[0]');
    refuses(TYPE, () => take({ length: 1, 0: 1 }), 'values');
  });

  it('takes long arrays, and those of another realm', () => {
    const sum = declare('double sum_doubles(const double *values, int = length(values))');
    assert.equal(sum(Array(100_000).fill(0.5)), 50_000);
    assert.equal(sum(vm.runInNewContext('[1, 2]')), 3);
    assert.equal(sum(vm.runInNewContext('Float64Array.of(1, 2)')), 3);
  });

  it('aligns a copied array, whatever came before it', () => {
    const address = declare('uint64_t echo_length(const char *, const double values[1])');
    for (const before of ['', 'a', 'abc']) assert.equal(address(before, [1]) % 8n, 0n);
  });

  it('reads a result that is not aligned', () => {
    const types = { two: array('uint16_t', { length: 2 }) };
    assert.deepEqual(declare('two digits_from(int)', { types })(1), Uint16Array.of(0x3231, 0x3433));
  });
});

describe('arrays of strings', () => {
  const declareJoin = (type) => declare(`const char *join(${type}texts, int = length(texts))`);

  for (const type of ['char **', 'const char **', 'const char *const *']) {
    it(`${type} goes in with a NULL at its end`, () => {
      assert.equal(declareJoin(type)(['a', '', 'grüß']), '<a><><grüß><NULL>');
      assert.equal(declareJoin(type)([]), '<NULL>');
    });
  }

  it('holds null only if nullable, and nothing else but strings', () => {
    assert.equal(declareJoin('nullable char **')([null, 'b']), '<NULL><b><NULL>');
    const join = declareJoin('char **');
    refuses(TYPE, () => join(['a', null]), 'texts', '[1]');
    refuses(TYPE, () => join([1]), 'texts', '[0]');
    refuses(RANGE, () => join(['a\0']), 'texts', 'NUL');
    for (const wrong of ['ab', null, new Set(['a'])]) refuses(TYPE, () => join(wrong), 'texts');
  });

  itInChild('is refused at its first hole, however long it claims to be', () => {
    const { TYPE, declare, refuses } = require('./support');
    for (const type of ['char *', 'double']) {
      const take = declare(`void nothing(const ${type} *values, size_t = length(values))`);
      refuses(TYPE, () => take(Array(2 ** 32 - 1)), 'values');
    }
  });

  it('survives the round trip with thousands of elements', () => {
    const texts = Array.from({ length: 5000 }, (_, i) => `é${i}`.repeat(i % 40));
    assert.deepEqual(declare('char **echo_pointer(const char **texts)')(texts), texts);
  });

  it('comes out up to a NULL, or by its length', () => {
    assert.deepEqual(declare('const char **colours(void)')(), ['red', 'grün']);
    const types = {
      four: array('nullable char *', { length: 4 }),
      strict: array('char *', { length: 4 }),
    };
    assert.deepEqual(declare('four colours(void)', { types })(), ['red', 'grün', null, 'blue']);
    fails(CALL, declare('strict colours(void)', { types }), 'NULL');
  });
});

describe('arrays of handles', () => {
  function nodes() {
    const lib = load({ types: { node: () => Node } });
    class Node extends lib.handle('node', {
      new: 'owned node *node_new(int kind, int followers = 1)',
      close: 'void node_free(node *)',
      methods: { add: 'int node_add(node *, int)', family: 'borrowed node **node_family(node *)' },
    }) {}
    return {
      Node,
      ...lib.functions({
        kinds: 'int node_kinds(node **nodes, int = length(nodes))',
        sparseKinds: 'int node_kinds(nullable node **nodes, int = length(nodes))',
      }),
    };
  }

  it('go in with a NULL at the end, each one checked', () => {
    const { Node, kinds, sparseKinds } = nodes();
    const [one, two] = [new Node(1), new Node(2)];
    assert.deepEqual([kinds([one, two, one]), kinds([]), sparseKinds([two, null])], [121, 0, 20]);
    for (const wrong of [null, {}, 1]) refuses(TYPE, () => kinds([one, wrong]), 'nodes');
    refuses(TYPE, () => kinds(one), 'nodes');
    two.close();
    refuses('ERR_HAFT_CLOSED', () => kinds([one, two]), 'nodes');
    one.close();
  });

  it('come out with their identity and their owner', () => {
    const { Node } = nodes();
    const node = new Node(1);
    const [first, second, ...rest] = node.family();
    assert.equal(first, node);
    assert.deepEqual([second.add(0), rest], [2, []]);
    node.close();
    assert.equal(second.closed, true);
  });
});
