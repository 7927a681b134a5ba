'use strict';

const assert = require('node:assert/strict');
const haft = require('haft');
const { runInChild } = require('../support/child');

describe('the parts of haft that load on first use', () => {
  it('come with the declarations that need them, and not with a call or its failure', async () => {
    const { result } = await runInChild(async () => {
      const { basename, dirname } = require('node:path');
      const lib = dirname(require.resolve('haft'));
      const loaded = () =>
        Object.keys(require.cache)
          .filter((file) => dirname(file) === lib)
          .map((file) => /^\w+/.exec(basename(file))[0])
          // From bytecode, the core is no module.
          .filter((name) => name !== 'core');
      const { library, scope, status, struct } = require('haft');
      assert.equal(library('c').functions({ abs: 'int abs(int)' }).abs(-1), 1);
      const atFirst = loaded();

      const c = library('c', { types: { same: status('int', { ok: 0 }) } });
      const Text = c.handle('text', {
        new: 'owned text *calloc(size_t, size_t = 1)',
        close: 'void free(text *)',
        methods: { find: 'nullable const char *strstr(text *, const char *)' },
      });
      const { compare } = c.functions({
        compare: 'same memcmp(const void *a, const char * = "ab", size_t = length(a))',
      });
      const declared = loaded();
      const text = scope((use) => use(new Text(4)));
      assert.throws(() => text.find(''), { code: 'ERR_HAFT_CLOSED' });
      const other = new Text(4);
      assert.equal(other.find(''), '');
      assert.throws(() => other.find('\0'), { code: /^ERR_HAFT_/ });
      await other[Symbol.asyncDispose]();
      compare(Buffer.from('ab'));
      assert.throws(() => compare(Buffer.from('ac')), { code: 'ERR_HAFT_CALL' });
      const plain = loaded();

      library('c', { types: { div_t: struct({ quot: 'int', rem: 'int' }) } }).functions({
        div: 'div_t div(int, int)',
      });
      return [atFirst, declared, plain, loaded()];
    });
    assert.deepEqual(result, [
      ['index', 'load'],
      ['index', 'load', 'words'],
      ['index', 'load', 'words'],
      ['index', 'load', 'words', 'records'],
    ]);
  });

  it('join the copy of haft that asks, after the module cache has been cleared', async () => {
    const { result } = await runInChild(async () => {
      const copies = [0, 1].map(() => {
        const copy = require('haft');
        for (const file of Object.keys(require.cache)) delete require.cache[file];
        return copy;
      });
      const results = [];
      for (const { library, liveHandles, method, struct, typeclass } of copies) {
        const c = library('c', { types: { div_t: struct({ quot: 'int', rem: 'int' }) } });
        const Text = c.handle('text', {
          new: 'owned text *calloc(size_t = 1, size_t = 1)',
          close: 'void free(text *)',
          methods: { size: 'size_t strlen(text *)' },
        });
        const { div } = c.functions({ div: 'async div_t div(int, int)' });
        const Size = typeclass('Size', { size: method() });
        Size.instance(Text, { size: Text.prototype.size });
        const text = new Text();
        results.push([await div(7, 2), liveHandles(), Size.size.each([text])]);
      }
      return results;
    });
    const each = [{ quot: 3, rem: 1 }, { text: 1 }, [0]];
    assert.deepEqual(result, [each, each]);
  });

  it('leave their functions a name and a length', () => {
    const { exclusive, unsafeAdopt } = haft;
    assert.deepEqual([exclusive.name, exclusive.length, unsafeAdopt.length], ['exclusive', 2, 2]);
  });
});
