'use strict';
// JavaScript can run while a call's arguments are read: in a getter, or in a proxy. Whatever it does,
// the call must go on with its own values or be refused.

const { itInChild } = require('./support');

describe('a getter that runs while arguments are read', () => {
  itInChild('may call haft, the same function included', () => {
    const { around, disturb } = require('./disturbance');
    for (const text of ['short', 'é'.repeat(40)]) {
      const at = {
        x: 1,
        get y() {
          disturb();
          return 2;
        },
      };
      assert.equal(around(7, text, Buffer.of(1, 2), at, 0.5), `7 ${text} 3/2 1,2 0.5`);
    }
  });

  itInChild('may call haft from any kind of array', () => {
    const { struct, flags } = require('haft');
    const { declare } = require('./support');
    const { disturbing } = require('./disturbance');
    const types = { point: struct({ x: 'int', y: 'int' }), mode: flags('int', { a: 1, b: 2 }) };
    const sum = declare('double sum_doubles(const double *p, int = length(p))');
    assert.equal(sum(disturbing([1, 2, 4])), 7);
    const join = declare('const char *join(const char **p, int = length(p))');
    assert.equal(join(disturbing(['a', 'b'])), '<a><b><NULL>');
    const shift = declare('void shift_all(inout point *p, int = length(p))', { types });
    const points = disturbing(
      [
        { x: 1, y: 2 },
        { x: 3, y: 4 },
      ].map(disturbing),
    );
    assert.deepEqual(shift(points), [
      { x: 11, y: 2 },
      { x: 23, y: 4 },
    ]);
    const pair = declare('const char *pair(const char *, mode, const char *)', { types });
    assert.equal(pair('before', disturbing(['a', 'b']), 'after'), 'before|3|after');
  });

  itInChild('may recurse deeply, and until the stack ends', () => {
    const { around } = require('./disturbance');
    const nested = (depth) =>
      around(
        depth,
        `level ${depth}`,
        Buffer.of(1),
        {
          x: depth,
          get y() {
            return depth === 0 ? 0 : nested(depth - 1).length;
          },
        },
        0.5,
      );
    assert.match(nested(300), /^300 level 300 1\/1 300,\d+ 0.5$/);
    assert.throws(() => nested(1e9), RangeError);
    assert.equal(nested(0), '0 level 0 1/1 0,0 0.5');
  });

  itInChild('may throw, any number of times, and nothing is left behind', () => {
    const { callCount } = require('./support');
    const { around } = require('./disturbance');
    const error = new Error('from the getter');
    const at = {
      get x() {
        throw error;
      },
    };
    const before = callCount();
    for (let i = 0; i < 5000; i++) {
      assert.throws(
        () => around(1, 'x'.repeat(100), Buffer.of(1), at, 0),
        (thrown) => thrown === error,
      );
    }
    assert.equal(callCount(), before);
    assert.equal(around(1, 'a', Buffer.of(1), { x: 2, y: 3 }, 4), '1 a 1/1 2,3 4');
  });

  itInChild('cannot pass the check with one value and give C another', () => {
    const { around } = require('./disturbance');
    let reads = 0;
    const at = {
      get x() {
        return reads++ === 0 ? 1 : 2 ** 40 + 0.5;
      },
      y: 2,
    };
    assert.equal(around(0, '', Buffer.of(), at, 0), '0  0/0 1,2 0');
  });

  itInChild('cannot make C read a buffer that it detached or shrank', () => {
    const { TYPE, refuses, detach } = require('./support');
    const { around } = require('./disturbance');
    const passing = (change) => {
      const memory = new ArrayBuffer(2 ** 20, { maxByteLength: 2 ** 20 });
      const at = {
        get x() {
          change(memory);
          return 1;
        },
        y: 2,
      };
      return around(0, 'a', new Uint8Array(memory).fill(1), at, 0);
    };
    assert.equal(
      passing((memory) => memory.resize(3)),
      '0 a 3/3 1,2 0',
    );
    refuses(TYPE, () => passing(detach), 'data', 'detached');
  });

  itInChild('cannot make C read past an array that it grew', () => {
    const { declare } = require('./support');
    const growing = (first, filler) =>
      Object.defineProperty([first, first], 0, {
        get() {
          while (this.length < 100_000) this.push(filler);
          return first;
        },
      });
    assert.equal(declare('double sum_doubles(const double *p, int = length(p))')(growing(1, 0)), 2);
    const join = declare('const char *join(const char **p, int = length(p))');
    // Either length will do, as long as the elements that C is told of are there.
    assert.match(join(growing('a', 'b')), /^<a><a>(<NULL>|(<b>){80,})$/);
  });

  itInChild('cannot make C use a receiver that it closed', () => {
    const { struct } = require('haft');
    const { load, fails, callCount } = require('./support');
    const Node = load({ types: { point: struct({ x: 'int', y: 'int' }) } }).handle('node', {
      new: 'owned node *node_new(int kind, int = 0)',
      close: 'void node_free(node *)',
      methods: { weigh: 'int node_weigh(node *, const point *at)' },
    });
    const node = new Node(1);
    let successor;
    let before;
    const at = {
      get x() {
        node.close();
        successor = new Node(100);
        before = callCount();
        return 1;
      },
      y: 2,
    };
    fails('ERR_HAFT_CLOSED', () => node.weigh(at));
    assert.equal(callCount(), before);
    assert.equal(successor.weigh({ x: 1, y: 2 }), 103);
  });
});

describe('a setter on Object.prototype', () => {
  itInChild("does not take a struct result's member", () => {
    const { struct } = require('haft');
    const { declare } = require('./support');
    const { disturb } = require('./disturbance');
    const swap = declare('two swap(two)', {
      types: { two: struct({ left: 'int', right: 'int' }) },
    });
    // oxlint-disable-next-line no-extend-native
    Object.defineProperty(Object.prototype, 'left', { set: disturb, configurable: true });
    const result = swap({ left: 1, right: 2 });
    delete Object.prototype.left;
    assert.deepEqual(result, { left: 2, right: 1 });
  });
});
