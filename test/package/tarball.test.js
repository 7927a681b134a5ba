'use strict';

const assert = require('node:assert/strict');
const path = require('node:path');
const { installed, nodeIn, packed, runIn, tool } = require('./project');

describe('the tarball', () => {
  it('holds the product and its licences, and nothing of its development', async () => {
    const { paths } = await packed();
    const expected = ['LICENSE', 'NOTICES.md', 'README.md', 'lib/index.js', 'lib/index.d.ts'];
    assert.deepEqual(
      expected.filter((file) => !paths.includes(file)),
      [],
    );
    assert.deepEqual(
      paths.filter((file) => /^(test|bench|build|src)\/|(^|\/)\./.test(file)),
      [],
    );
  });

  it('passes publint', async () => {
    await nodeIn(__dirname, tool('publint'), '--strict', (await packed()).file);
  });

  it('passes are-the-types-wrong', async () => {
    await nodeIn(__dirname, tool('attw'), (await packed()).file);
  });

  it('has Linux prebuilds that need only glibc, and no more than 2.28', async () => {
    const haft = path.join(await installed(), 'node_modules', 'haft');
    const prebuilds = (await packed()).paths.filter((file) => file.endsWith('.glibc.node'));
    assert.notDeepEqual(prebuilds, []);
    for (const file of prebuilds) {
      const elf = await runIn(haft, 'readelf', ['--dynamic', '--version-info', '--wide', file]);
      const all = (pattern) => [...elf.matchAll(pattern)].map(([, found]) => found);
      const needed = all(/\(NEEDED\).*\[(.*)\]/g);
      assert.ok(needed.includes('libc.so.6'), elf);
      assert.deepEqual(
        needed.filter((name) => !/^(lib(c|m|dl|rt|pthread)\.so|ld-linux)/.test(name)),
        [],
      );
      assert.ok(Math.max(...all(/GLIBC_2\.(\d+)/g)) <= 28, elf);
      assert.doesNotMatch(elf, /RPATH|RUNPATH/);
    }
  });
});
