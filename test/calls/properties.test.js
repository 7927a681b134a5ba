'use strict';
// Values that lie in memory: exported variables, and the fields of handles.

const assert = require('node:assert/strict');
const { struct, enumeration, layoutOf } = require('haft');
const { TYPE, RANGE, CALL, load, declare, fails } = require('./support');

const types = () => ({
  point: struct({ x: 'int', y: 'int' }),
  grade: enumeration('int', { low: 1, high: 2 }),
});

describe('variables', () => {
  const variable = (declaration) => load({ types: types() }).variables({ it: declaration });

  it('read as results do', () => {
    const expected = [
      ['int64_t big', -(2n ** 63n)],
      ['double ratio', 0.5],
      ['const char version[]', '1.2.3'],
      ['const char *motto', 'grüß'],
      ['nullable const char *no_motto', null],
      ['point origin', { x: 4, y: 5 }],
      [
        'int16_t table[2][2]',
        [
          [1, 2],
          [3, 4],
        ],
      ],
    ];
    for (const [declaration, value] of expected) assert.deepEqual(variable(declaration).it, value);
    fails(CALL, () => variable('const char *no_motto').it, 'NULL');
    fails(RANGE, () => variable('ssize_t big').it);
  });

  it('are read each time, and written if mutable', () => {
    const [get, set] = [declare('int get_level(void)'), declare('void set_level(int)')];
    const [fixed, mutable] = [variable('int level'), variable('mutable grade level')];
    set(1);
    assert.deepEqual([fixed.it, mutable.it], [1, 'low']);
    mutable.it = 'high';
    assert.deepEqual([fixed.it, get()], [2, 2]);
    assert.throws(() => (fixed.it = 5), TypeError);
    fails(TYPE, () => (mutable.it = null), 'it');
    fails(RANGE, () => (mutable.it = 2 ** 31), 'it');
    assert.equal(get(), 2);
  });

  it('must exist when declared, or when used if optional', () => {
    fails('ERR_HAFT_LIBRARY', () => variable('int absent'), 'absent');
    const optional = variable('optional int absent');
    fails('ERR_HAFT_LIBRARY', () => optional.it, 'absent');
  });
});

describe('fields', () => {
  let lib;
  let node;

  beforeEach(() => {
    lib = load({ types: { ...types(), node: () => Node } });
    class Node extends lib.handle('node', {
      new: 'owned node *node_new(int kind, int followers)',
      close: 'void node_free(node *)',
      methods: {
        add: 'int node_add(node *, int)',
        rename: 'void node_rename(node *)',
        sumInput: 'int node_sum_input(node *)',
      },
      fields: {
        tag: 'char',
        weight: 'mutable double',
        hidden: 'ignored void *',
        kind: 'mutable grade',
        label: 'nullable const char *',
        name: 'char[8]',
        at: 'point',
        pair: 'float[2]',
        serial: 'mutable int64_t',
        next: 'borrowed nullable node *',
        input: 'kept const uint8_t *',
        inputLength: 'uint8_t = length(input)',
        scores: 'const int *',
        scoreCount: 'int = length(scores)',
      },
    }) {}
    node = new Node(1, 1);
  });

  afterEach(() => node.close());

  it('lie where the C compiler puts them', () => {
    assert.equal(layoutOf(lib, 'node').size, declare('size_t node_size(void)')());
    const { tag, weight, kind, label, name, at, pair, serial, scores } = node;
    assert.deepEqual(
      [tag, weight, kind, label, name, at, pair, serial, scores],
      [
        110,
        1.5,
        'low',
        null,
        'first',
        { x: 1, y: 2 },
        [0.5, 0.25],
        2n ** 63n - 1n,
        Int32Array.of(7, 8),
      ],
    );
    assert.equal('hidden' in node, false);
  });

  it('are read each time, as copies; a full char array ends at its size', () => {
    node.at.x = 99;
    node.rename();
    assert.deepEqual([node.label, node.name, node.at.x], ['renamed', '12345678', 1]);
  });

  it('are written if mutable, with the checks of an argument', () => {
    Object.assign(node, { kind: 'high', weight: -0.25, serial: -5 });
    assert.deepEqual([node.add(0), node.weight, node.serial, node.label], [2, -0.25, -5n, null]);
    fails(TYPE, () => (node.weight = '1'), 'weight');
    fails(RANGE, () => (node.serial = 2n ** 63n), 'serial');
    for (const name of ['tag', 'inputLength']) assert.throws(() => (node[name] = 1), TypeError);
    assert.equal(node.serial, -5n);
  });

  it('give a handle that belongs to this one', () => {
    const { next } = node;
    assert.equal(node.next, next);
    assert.deepEqual([next.kind, next.next], ['high', null]);
    node.close();
    fails('ERR_HAFT_CLOSED', () => next.kind);
  });

  it('hold a copy of a buffer, and set its length', () => {
    assert.equal(node.input, null);
    const source = Uint8Array.of(1, 2, 4);
    node.input = source;
    source.fill(0);
    assert.deepEqual([node.sumInput(), node.inputLength, node.input], [7, 3, Buffer.of(1, 2, 4)]);
    node.input[2] = 8;
    node.input = node.input.subarray(1);
    assert.deepEqual([node.sumInput(), node.inputLength], [10, 2]);
    fails(RANGE, () => (node.input = Buffer.alloc(256)), 'input');
    fails(TYPE, () => (node.input = 'text'), 'input');
    assert.equal(node.sumInput(), 10);
    node.input = null;
    assert.deepEqual([node.input, node.inputLength], [null, 0]);
  });

  it('need an open handle', () => {
    fails(TYPE, () => Object.create(node).weight);
    node.close();
    fails('ERR_HAFT_CLOSED', () => node.weight, 'weight');
    fails('ERR_HAFT_CLOSED', () => (node.weight = 1), 'weight');
    fails('ERR_HAFT_CLOSED', () => (node.input = Buffer.of(1)), 'input');
  });
});
