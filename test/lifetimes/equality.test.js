const assert = require('node:assert/strict');
const { isDeepStrictEqual } = require('node:util');
const { library } = require('haft');

const Block = library('c').handle('block', {
  new: 'owned block *malloc(size_t)',
  close: 'void free(block *)',
});

describe('deep equality of handles', () => {
  it('holds only between a handle and itself, whether open or closed', () => {
    const [a, b] = [new Block(1), new Block(1)];
    for (const next of [a, b, undefined]) {
      assert.equal(isDeepStrictEqual({ blocks: [a] }, { blocks: [b] }), false);
      assert.equal(isDeepStrictEqual(new Set([a]), new Set([b])), false);
      assert.equal(isDeepStrictEqual({ blocks: [a] }, { blocks: [a] }), true);
      next?.close();
    }
    assert.equal(JSON.stringify(a), '{}');
  });

  it('lets a subclass assign a tag of its own', () => {
    class Tagged extends Block {}
    Tagged.prototype[Symbol.toStringTag] = 'Tagged';
    const block = new Tagged(1);
    assert.equal(Object.prototype.toString.call(block), '[object Tagged]');
    block.close();
  });
});
