'use strict';
// Headers whose types double at each level: the command would never end if it walked every path.

const assert = require('node:assert/strict');
const { exporting, folderWith, haft } = require('./support');

const DEPTH = 40;
const levels = Array.from({ length: DEPTH }, (_, i) => i + 1);
const HEADER = `
  typedef union { int a; } deep0;
  ${levels.map((i) => `typedef union { deep${i - 1} a, b; } deep${i};`).join('\n')}
  typedef union { ${'union { '.repeat(DEPTH)} int a; ${'} a, b; '.repeat(DEPTH)} } deep_unnamed;
  typedef struct { void *p; int n; } deep_base;
  typedef struct { deep_base parent; int x; } deep_derived;
  deep${DEPTH} deep_get(void);
  deep_unnamed deep_other(void);
  deep3 deep_small(void);
`;

describe('deeply nested types in a header', () => {
  let library;
  before(() => (library = exporting(['deep_get', 'deep_other', 'deep_small'])));

  async function check(body) {
    const binding = `const { library, struct } = require('haft');
      const path = ${JSON.stringify(library)};
      ${body}`;
    const cwd = folderWith({ 'deep.h': HEADER, 'binding.js': binding });
    const args = ['check', 'binding.js', '--header', './deep.h'];
    const { stdout, stderr } = await haft(args, { cwd, status: 1 });
    return stdout + stderr;
  }

  it('are searched once by check for a member that is not there', async () => {
    const report = await check(`
      const types = { value: struct({ real: 'float' }) };
      library(path, { types }).functions({ a: 'value deep_get(void)', b: 'value deep_other(void)' });`);
    assert.equal(report.match(/the type of real differs/g).length, 2);
  });

  it("show check a subclass's field that lies in its parent's tail padding", async () => {
    const report = await check(`
      const lib = library(path);
      const Base = lib.handle('deep_base', { fields: { p: 'ignored void *', n: 'int' } });
      lib.handle('deep_derived', { extends: Base, fields: { x: 'int' } });`);
    assert.match(report, /the offset of x differs/);
  });

  it('are left by gen for the reader to settle, beside those that it can bind', async () => {
    const cwd = folderWith({ 'deep.h': HEADER });
    const { stdout } = await haft(['gen', './deep.h', '-l', library], { cwd });
    assert.match(stdout, /^ +small: 'deep3 deep_small\(void\)'/m);
    assert.match(stdout, /type deep13: it may have at most/);
  });
});
