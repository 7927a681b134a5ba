'use strict';
// The other tests rely on the fixture to catch misuse. These misuse it, through raw addresses.

const assert = require('node:assert/strict');
const { runIsolated } = require('./support/isolated');

async function misuse({ lib, c, arrival }, what) {
  const { make, child, id, keep, free, visit, wait } = lib.functions({
    make: 'uintptr_t object_new(void)',
    child: 'uintptr_t object_child(uintptr_t)',
    id: 'int object_id(uintptr_t)',
    keep: 'void object_keep(uintptr_t, uintptr_t, int = 0)',
    free: 'void object_free(uintptr_t)',
    visit: 'int object_visit(uintptr_t, visitor, void * = context, int = 1)',
    wait: 'async int object_wait(uintptr_t, int gate)',
  });
  const it = make();
  await {
    'freed twice': () => [free(it), free(it)],
    'use after free': () => [free(it), id(it)],
    'parent freed before its child': () => [child(it), free(it)],
    'freed before its keeper': () => [keep(make(), it), free(it)],
    'freed under a running call': () => visit(it, () => (free(it), 0)),
    'two threads in one family': async () => [wait(child(it), 0), await arrival(0), id(it)],
    'never freed': () => {},
  }[what]();
  c.openGate(0);
}

describe('the fixture library', () => {
  for (const what of [
    'freed twice',
    'use after free',
    'parent freed before its child',
    'freed before its keeper',
    'freed under a running call',
    'two threads in one family',
    'never freed',
  ]) {
    it(`fails a test for: ${what}`, () =>
      assert.rejects(runIsolated(misuse, { args: [what] }), {
        message: RegExp(`objects\\.c: ${what}|objects were ${what}`),
      }));
  }
});
