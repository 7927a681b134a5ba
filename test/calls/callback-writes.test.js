'use strict';
// What a callback writes to its arguments reaches C, or is refused.

const assert = require('node:assert/strict');
const { array, callback, flags, struct, union } = require('haft');
const { runInChild } = require('../support/child');
const { TYPE, RANGE, declare, fails, itInChild, load } = require('./support');

const types = {
  point: struct({ x: 'int', y: 'int' }),
  mode: flags('int', { read: 1, write: 2 }),
  either: union({ bits: 'uint32_t', real: 'float' }),
  padded: struct({ tag: 'uint8_t', gap: 'ignored short', value: 'uint8_t' }),
  nested: struct({
    at: 'point',
    grid: 'int[2]',
    mode: 'mode',
    name: 'char[4]',
    extra: 'optional int',
  }),
  large: struct({ filler: 'ignored char[4000]', last: 'int64_t' }),
  named: struct({ name: 'const char *', id: 'int' }),
  points: array('point', { length: 2 }),
};

/** A function that shows C's memory to a callback with this parameter, and returns that memory. */
function lender(parameter, words = '') {
  const count = /\bmany\b/.test(parameter) ? 'int = length(many)' : 'ignored int';
  const visit = callback(`ignored int (${parameter}, ${count})`);
  const lend = declare(`${words} int lend(visit, nullable unchecked void *, int)`, {
    types: { ...types, visit },
  });
  return (numbers, write, length = 2) => {
    const memory = numbers && Int32Array.from(numbers);
    const done = lend(write, memory, length);
    return done instanceof Promise ? done.then(() => [...memory]) : memory && [...memory];
  };
}

describe('what a callback writes', () => {
  it('reaches a struct', () => {
    assert.deepEqual(
      lender('point *p')([1, 2], (p) => (p.y = 7)),
      [1, 7],
    );
    assert.equal(
      lender('nullable point *p')(null, (p) => assert.equal(p, null)),
      null,
    );
  });

  it('reaches a struct from the thread of an async call', async () => {
    assert.deepEqual(await lender('point *p', 'async')([1, 2], (p) => (p.x = -7)), [-7, 2]);
  });

  it('reaches an array of structs, however its elements were changed', () => {
    const lend = lender('point *many');
    assert.deepEqual(
      lend([1, 2, 3, 4], (many) => many[1].x++),
      [1, 2, 4, 4],
    );
    assert.deepEqual(
      lend([1, 2, 3, 4], (many) => many.push(many.shift())),
      [3, 4, 1, 2],
    );
    assert.deepEqual(
      lend([1, 2], (many) => assert.deepEqual(many, []), 0),
      [1, 2],
    );
    fails(RANGE, () => lend([1, 2, 3, 4], (many) => many.pop()), 'must have 2 elements');
  });

  it('reaches nested members of every kind', () => {
    const memory = lender('nested *p')([1, 2, 3, 4, 1, 0x636261, 9], (p) => {
      p.at = { x: 5, y: 2 };
      p.grid[1] = 6;
      p.mode.push('write');
      p.name = 'z';
      delete p.extra;
    });
    assert.deepEqual(memory, [5, 2, 3, 6, 3, 0x63007a, 0]);
  });

  it('reaches a large struct', () => {
    const filler = Array(1000).fill(-1);
    const memory = lender('large *p')([...filler, 0, 0], (p) => (p.last = 2n ** 32n + 5n));
    assert.deepEqual(memory, [...filler, 5, 1]);
  });

  it('reaches whichever member of a union was changed', () => {
    const lend = lender('either *u');
    assert.deepEqual(
      lend([0], (u) => (u.bits = 5)),
      [5],
    );
    assert.deepEqual(
      lend([-1], (u) => (u.real = 1)),
      [0x3f800000],
    );
    assert.deepEqual(
      lend([-1], () => {}),
      [-1],
    );
    fails(TYPE, () => lend([0], (u) => Object.assign(u, { bits: 5, real: 1 })), 'contradict');
  });

  it('leaves padding and ignored members alone', () => {
    const memory = lender('padded *p')([-1, -1], (p) =>
      Object.assign(p, { tag: 0, gap: 0, value: 0 }),
    );
    assert.deepEqual(memory, [-256, -256]);
  });

  it('leaves alone what was changed by another way', () => {
    for (const [parameters, write] of [
      ['point *a, point *b', (a, b) => ([a.x, b.y] = [5, 256])],
      ['int a[2], int b[2]', (a, b) => ([a[0], b[1]] = [5, 256])],
    ]) {
      const visit = callback(`void (${parameters})`);
      const memory = Int32Array.of(1, 2);
      declare('void lend_twice(visit, int data[2])', { types: { ...types, visit } })(write, memory);
      assert.deepEqual([...memory], [5, 256]);
    }
  });

  it('stays in the copy where the parameter is const, in or a named type', () => {
    for (const parameter of ['const point *p', 'in point *p'])
      assert.deepEqual(
        lender(parameter)([1, 2], (p) => (p.x = 7)),
        [1, 2],
      );
    assert.deepEqual(
      lender('in int *many')([1, 2], (many) => many.fill(7)),
      [1, 2],
    );
    assert.deepEqual(
      lender('points p')([1, 2, 3, 4], (p) => p.pop()),
      [1, 2, 3, 4],
    );
  });

  it('is checked, and none of it is written if a part is wrong or the callback throws', () => {
    const visit = callback('int (point *p, ignored int)', { onError: -1 });
    const lend = declare('int lend(visit, int data[2], int = 0)', { types: { ...types, visit } });
    const memory = Int32Array.of(1, 2);
    const writing = (members, result) => () =>
      lend((p) => (Object.assign(p, members), result()), memory);
    fails(
      RANGE,
      writing({ x: 5, y: 0.5 }, () => 0),
      "'p', in y,",
    );
    fails(
      TYPE,
      writing({ x: 5, y: undefined }, () => 0),
      "'p', in y,",
    );
    fails(
      TYPE,
      writing({ x: 5 }, () => 'text'),
      'result',
    );
    assert.throws(
      writing({ x: 5 }, () => assert.fail('thrown')),
      /thrown/,
    );
    assert.deepEqual([...memory], [1, 2]);
  });

  it('reaches a struct beside its strings, which cannot be changed', () => {
    const visit = callback('ignored int (named *p, ignored int)');
    const lend = declare('ignored int lend(visit, inout named *, int = 0)', {
      types: { ...types, visit },
    });
    const given = { name: 'a', id: 1 };
    assert.deepEqual(
      lend((p) => p.id++, given),
      { name: 'a', id: 2 },
    );
    fails(TYPE, () => lend((p) => (p.name = 'b'), given), "'p', in name, was changed");
  });

  it('is refused in an array of strings, unless that is const or in', () => {
    const changing = (parameter) => () => {
      const visit = callback(`int (${parameter}, int = length(names))`, { onError: -1 });
      const lend = declare('int lend(visit, char **given, int = length(given))', {
        types: { visit },
      });
      return lend((names) => names.unshift('c'), ['a', 'b']);
    };
    for (const parameter of [
      'char **names',
      'const char **names',
      'char **const names',
      'char *names[]',
    ])
      fails(TYPE, changing(parameter), "'names' was changed", "'in'");
    for (const parameter of ['in char **names', 'char *const *names', 'char *const names[]'])
      assert.equal(changing(parameter)(), 3);
  });

  it('is refused in an array of handles', () => {
    const visit = callback('int (block **blocks, int = length(blocks))', { onError: -1 });
    const lib = load({ types: { visit, block: () => Block } });
    const Block = lib.handle('block', {
      new: 'owned block *node_new(int kind, int followers = 0)',
      close: 'void node_free(block *)',
    });
    const { lend } = lib.functions({ lend: 'int lend(visit, block **all, int = length(all))' });
    const block = new Block(1);
    assert.equal(
      lend((blocks) => blocks.indexOf(block), [block]),
      0,
    );
    fails(TYPE, () => lend((blocks) => blocks.push(block), [block]), "'blocks' was changed");
    block.close();
  });

  itInChild('does not touch read-only memory that is only read, or set to what it holds', () => {
    const { callback, struct } = require('haft');
    const { declare } = require('./support');
    const seen = [];
    const pair = struct({ x: 'int64_t', y: 'int[2]' });
    const lendAs = (parameter) =>
      declare('void lend_constant(visit)', {
        types: { pair, visit: callback(`void (${parameter})`) },
      });
    lendAs('pair *')((p) => seen.push((p.x = Number(p.x))));
    lendAs('int all[4]')((all) => seen.push((all[3] = 4)));
    assert.deepEqual(seen, [2 ** 33 + 1, 4]);
  });

  it('reaches a struct where code generation is forbidden', async () => {
    const { result } = await runInChild(
      () => {
        const { callback, struct } = require('haft');
        const visit = callback('ignored int (point *, ignored int)');
        const lend = require('./support').declare(
          'ignored int lend(visit, inout point *, int = 0)',
          {
            types: { point: struct({ x: 'int' }), visit },
          },
        );
        return lend((p) => p.x++, { x: 1 });
      },
      { from: __filename, flags: ['--disallow-code-generation-from-strings'] },
    );
    assert.deepEqual(result, { x: 2 });
  });
});
