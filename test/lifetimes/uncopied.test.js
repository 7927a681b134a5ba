'use strict';
// Which buffers C works on where they lie, even though JavaScript runs meanwhile.

const assert = require('node:assert/strict');
const { isolated } = require('./support/isolated');

describe('a buffer that cannot be taken away', () => {
  isolated('is not copied for a callback, if it is shared', ({ c }) => {
    const sumAfterWriting = (bytes) => c.visitBytes(() => (bytes[1] = 5), bytes);
    const shared = new Uint8Array(new SharedArrayBuffer(8), 2, 4);
    assert.equal(sumAfterWriting(shared), 5);
    assert.deepEqual([...new Uint8Array(shared.buffer)], [0, 0, 1, 6, 1, 1, 0, 0]);
    assert.equal(sumAfterWriting(new Uint8Array(4)), 0);
  });

  isolated('is not copied for an async call, if it is shared', async (kit) => {
    const bytes = new Uint8Array(new SharedArrayBuffer(2));
    const sum = new kit.Thing().incrementAsync(bytes, 1);
    const unheld = new kit.Thing().incrementAsync(new SharedArrayBuffer(1 << 20), 1);
    await kit.arrival(1, 2);
    await kit.collect();
    bytes[0] = 7;
    kit.c.openGate(1);
    assert.deepEqual([await sum, await unheld, [...bytes]], [7, 0, [8, 1]]);
  });

  isolated('is not copied if it is the view of a block, which outlasts the call', async (kit) => {
    const { c, Thing } = kit;
    const Block = kit.haft.library('c').handle('block', { memory: true, allocate: true });
    const size = 1 << 22;
    const block = new Block(size);
    const part = block.view.subarray(size - 4);
    const writeAndClose = () => {
      part[0] = 9;
      block.close();
      assert.equal(part.length, 0);
      return 0;
    };
    assert.equal(c.visitBytes(writeAndClose, part), 9);

    const other = new Block(size);
    const sum = new Thing().incrementAsync(other.view, 1);
    await kit.arrival(1);
    other.view[size - 1] = 3;
    other.close();
    c.openGate(1);
    assert.equal(await sum, 3);
  });

  isolated('keeps its block from being consumed until the call is over', async (kit) => {
    const libc = kit.haft.library('c', { types: { block: () => Block } });
    const Block = libc.handle('block', {
      memory: true,
      allocate: true,
      methods: { free: 'void free(consumed block)' },
    });
    const block = new Block(16);
    const sum = new kit.Thing().incrementAsync(block.view, 1);
    kit.fails('BUSY', () => block.free());
    kit.c.openGate(1);
    await sum;
    assert.equal(block.view[15], 1);
    block.free();
  });

  isolated("is copied if it is a view of an object's memory, which a call may free", (kit) => {
    const thing = new kit.Thing();
    const view = thing.view();
    const spoil = () => {
      view.fill(0);
      thing.reset();
      return 0;
    };
    assert.equal(kit.c.visitBytes(spoil, view), 64 * 7);
  });
});

// memmove gives back its first argument, and does not look at a fourth.
describe('an ordinary buffer', () => {
  isolated('is not copied when null stands for the callback', ({ haft }) => {
    const types = { visitor: haft.callback('int (int)', { onError: 0 }) };
    const { addressOf, addressWith } = haft.library('c', { types }).functions({
      addressOf: 'uintptr_t memmove(uint8_t to[1], const char * = "", size_t = 0)',
      addressWith:
        'uintptr_t memmove(uint8_t to[1], const char * = "", size_t = 0, nullable visitor)',
    });
    const bytes = Buffer.alloc(256);
    assert.equal(addressWith(bytes, null), addressOf(bytes));
    assert.notEqual(addressWith(bytes, Math.abs), addressOf(bytes));
  });

  isolated('is not copied when there is nothing to invalidate', ({ haft, Thing }) => {
    const { addressOf, addressWith } = haft.library('c', { types: { object: Thing } }).functions({
      addressOf: 'uintptr_t memmove(uint8_t to[1], const char * = "", size_t = 0)',
      addressWith:
        'uintptr_t memmove(uint8_t to[1], const char * = "", size_t = 0, invalidates object *)',
    });
    const [thing, bytes] = [new Thing(), Buffer.alloc(256)];
    assert.equal(addressWith(bytes, thing), addressOf(bytes));
    const view = thing.view();
    assert.notEqual(addressOf(view), addressWith(view, thing));
  });
});
