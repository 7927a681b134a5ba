'use strict';

const assert = require('node:assert/strict');
const { isolated } = require('./support/isolated');
const { withNodes } = require('./support/with-nodes');

describe('a lasting view', () => {
  isolated("can be read by Node's own async functions after its owner closes", async (kit) => {
    const { gunzipSync, gzip } = require('node:zlib');
    const { promisify } = require('node:util');
    const { Thing } = kit.bind({ types: { memory: kit.haft.view({ length: 64, lasting: true }) } });
    const thing = new Thing();
    const zipping = promisify(gzip)(thing.view());
    thing.close();
    assert.deepEqual([thing.closed, kit.freed()], [true, []]);
    assert.deepEqual(gunzipSync(await zipping), Buffer.alloc(64, 7));
    await kit.collectUntil(() => kit.c.live() === 0);
  });

  withNodes('delays the destructors above it for as long as any slice is held', async (kit) => {
    const parent = new kit.Node();
    let slice = parent.child().lastingBytes(0, 8).subarray(4);
    parent.close();
    await kit.collect();
    assert.deepEqual([slice.length, kit.live()], [4, 2]);
    slice = null;
    await kit.collect();
    assert.equal(kit.live(), 0);
  });

  withNodes('stands in the way of invalidating or consuming until it is collected', async (kit) => {
    const node = new kit.Node();
    let bytes = node.lastingBytes(0, 8);
    assert.throws(() => node.clear(), { code: 'ERR_HAFT_BUSY', message: /view/ });
    assert.throws(() => node.prepend('a'), { code: 'ERR_HAFT_BUSY' });
    assert.equal(bytes.length, 8);
    bytes = null;
    await kit.collect();
    node.clear();
  });

  withNodes('is the same memory as a plain view, which is still emptied', ({ Node }) => {
    const node = new Node();
    const [plain, lasting] = [node.bytes(0, 8), node.lastingBytes(0, 8)];
    plain[0] = 5;
    node.close();
    assert.deepEqual([plain.length, lasting.length, lasting[0]], [0, 8, 5]);
  });

  isolated(
    'does not keep its owner from being freed at exit',
    ({ bind, haft }) => {
      const { Thing } = bind({ types: { memory: haft.view({ length: 64, lasting: true }) } });
      globalThis.held = new Thing().view();
    },
    { freedAtExit: [1] },
  );
});
