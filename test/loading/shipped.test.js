'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { library } = require('haft');
const { prebuildPath, thisTarget } = require('../../build/modules/library/shipped');
const { runNode } = require('../support/child');
const { compile } = require('../support/fixture');
const { folderWith } = require('./support');

const PREBUILD = prebuildPath('tiny', thisTarget());
const HAFT = JSON.stringify(require.resolve('haft'));
const COMMONJS = `const { library } = require(${HAFT});`;
const ES_MODULE = `import { createRequire } from 'node:module';
  const { library } = createRequire(import.meta.url)(${HAFT});`;
const answering = (n) => fs.readFileSync(compile('shipped', `int answer(void) { return ${n}; }`));
const asking = (name) => `
  const lib = library(${JSON.stringify(name)}, { shipped: true });
  console.log(lib.functions({ answer: 'int answer(void)' }).answer());`;

function packageWith(files) {
  const folder = path.join(folderWith(), 'é #1');
  for (const [name, content] of Object.entries({ 'package.json': '{"name":"a"}', ...files })) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), content);
  }
  return folder;
}

describe('a library that is shipped', () => {
  /** Runs a module of a package, from a folder that has other libraries by the same names. */
  async function run(files, module, options) {
    const cwd = packageWith({ [PREBUILD]: answering(0), 'x.so': answering(0) });
    return runNode([path.join(packageWith(files), module)], { cwd, ...options });
  }
  const answerOf = async (...args) => Number((await run(...args)).stdout);

  for (const [module, start] of [
    ['index.cjs', COMMONJS],
    ['index.mjs', ES_MODULE],
    ['dist/esm/index.js', ES_MODULE],
  ]) {
    it(`is found by name and by path from ${module}`, async () => {
      const files = {
        [PREBUILD]: answering(1),
        'x.so': answering(2),
        'dist/esm/package.json': '{"type":"module"}',
        [module]: `${start} { ${asking('tiny')} } { ${asking(['absent', './x.so'])} }`,
      };
      assert.match((await run(files, module)).stdout, /^1\s+2\s+$/);
    });
  }

  it('is that of the module that calls library(), and not of the program', async () => {
    const files = {
      [PREBUILD]: answering(0),
      'main.js': "require('inner')();",
      'node_modules/inner/package.json': '{"name":"inner"}',
      'node_modules/inner/index.js': `${COMMONJS} module.exports = () => { ${asking('tiny')} };`,
      [`node_modules/inner/${PREBUILD}`]: answering(1),
    };
    assert.equal(await answerOf(files, 'main.js'), 1);
    delete files[`node_modules/inner/${PREBUILD}`];
    const { stderr } = await run(files, 'main.js', { status: 1 });
    assert.match(stderr, /'tiny' is not built for .*inner\. Run "haft build tiny"/);
  });

  it('is found whatever the program has done to stack traces, which stay as they were', async () => {
    const tampered = `Error.stackTraceLimit = 0; Error.prepareStackTrace = () => 'mine';`;
    const after = `assert.deepEqual([Error.stackTraceLimit, new Error().stack], [0, 'mine']);`;
    const files = {
      [PREBUILD]: answering(1),
      'a.js': `const assert = require('assert'); ${COMMONJS} ${tampered} ${asking('tiny')} ${after}`,
      'b.js': `${COMMONJS} Object.freeze(Error); ${asking('tiny')}`,
    };
    assert.equal(await answerOf(files, 'a.js'), 1);
    assert.equal(await answerOf(files, 'b.js'), 1);
  });

  it('starts at the working directory for code that has no file', async () => {
    const cwd = packageWith({ [PREBUILD]: answering(1) });
    assert.equal(Number((await runNode(['-e', COMMONJS + asking('tiny')], { cwd })).stdout), 1);
  });

  it('names the targets that it was built for, when this is not one', async () => {
    const files = {
      'prebuilds/darwin-ppc64/libtiny.dylib': '',
      'prebuilds/win32-ppc64/tiny.dll': '',
      'prebuilds/linux-ppc64-musl/libother.so': '',
      'a.js': COMMONJS + asking('tiny'),
    };
    const { stderr } = await run(files, 'a.js', { status: 1 });
    assert.match(stderr, new RegExp(`not built for ${process.platform}-${process.arch}`));
    assert.match(stderr, /built only for darwin-ppc64, win32-ppc64\./);
  });

  it("is never the system's", () => {
    const code = 'ERR_HAFT_LIBRARY';
    assert.throws(() => library('c', { shipped: true }), { code, message: /'c' is not built/ });
    assert.throws(() => library('libc.so.6', { shipped: true }), { code, message: /is not in/ });
    assert.throws(() => library('c', { shipped: __filename }), /'shipped' must be true or false/);
  });
});
