'use strict';
// The bytecode that installing haft saves. Each test installs a copy of lib/ of its own.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { runInChild, runNode } = require('../support/child');

const root = path.join(__dirname, '..', '..');

/** Uses the copy in `folder`, and says how its core was loaded. */
function useCopy(folder) {
  const vm = require('node:vm');
  let core = 'module';
  vm.Script = class extends vm.Script {
    constructor(code, options) {
      super(code, options);
      if (options?.cachedData) core = this.cachedDataRejected ? 'refused' : 'bytecode';
    }
  };
  const { library, status } = require(`${folder}/lib/index.js`);
  const { abs } = library('c', { types: { zero: status('int', { ok: 0 }) } }).functions({
    abs: 'zero abs(int)',
  });
  abs(0);
  assert.throws(() => abs(-1), { code: 'ERR_HAFT_CALL' });
  try {
    return abs('1');
  } catch ({ code }) {
    return [core, code];
  }
}

describe("the core's saved bytecode", () => {
  let folder;
  const inCopy = (...parts) => path.join(folder, ...parts);
  const saved = () => fs.readdirSync(inCopy('lib')).filter((name) => name.includes('.bytecode'));
  const install = () => runNode([inCopy('scripts', 'save-bytecode.js')]);
  const env = {};
  const use = async (options) =>
    (await runInChild(useCopy, { args: [folder], env, ...options })).result;

  before(async () => {
    const { result } = await runInChild(() => {
      let file;
      require('./crossings/watch').onAddon((addon) => (file = addon));
      require('haft');
      return file.path;
    });
    env.HAFT_ADDON = result;
  });

  beforeEach(() => {
    folder = fs.mkdtempSync(path.join(os.tmpdir(), 'haft-bytecode-'));
    const scripts = fs.readdirSync(path.join(root, 'lib')).filter((name) => name.endsWith('.js'));
    for (const name of ['lib', 'scripts']) fs.mkdirSync(inCopy(name));
    for (const file of [...scripts.map((name) => `lib/${name}`), 'scripts/save-bytecode.js'])
      fs.copyFileSync(path.join(root, file), inCopy(file));
  });

  afterEach(() => fs.rmSync(folder, { recursive: true }));

  it('is written by the install script alone, and then used', async () => {
    assert.deepEqual(await use(), ['module', 'ERR_HAFT_TYPE']);
    assert.deepEqual(saved(), []);
    await install();
    assert.equal(saved().length, 1);
    assert.deepEqual(await use(), ['bytecode', 'ERR_HAFT_TYPE']);
  });

  it('is passed over once the source has been patched, even to the same length', async () => {
    await install();
    const source = fs.readFileSync(inCopy('lib', 'core.js'), 'utf8');
    fs.writeFileSync(inCopy('lib', 'core.js'), source.replaceAll('HAFT_TYPE', 'HAFT_EPYT'));
    assert.deepEqual(await use(), ['module', 'ERR_HAFT_EPYT']);
  });

  it('is passed over in another realm, such as that of a test under Jest', async () => {
    await install();
    const { result } = await runInChild(
      (file) => {
        const vm = require('node:vm');
        const source = require('node:fs').readFileSync(file, 'utf8');
        const scope = {
          exports: {},
          process,
          __dirname: require('node:path').dirname(file),
          require: (name) => (name.startsWith('node:') ? require(name) : `required ${name}`),
        };
        vm.runInNewContext(source, scope);
        return scope.exports.loadCore();
      },
      { args: [inCopy('lib', 'load-core.js')] },
    );
    assert.equal(result, 'required ./core.js');
  });

  it('fails no install that has no lib/', async () => {
    fs.rmSync(inCopy('lib'), { recursive: true });
    assert.deepEqual(await install(), { stdout: '', stderr: '', status: 0 });
  });

  it('is passed over if it was cut short, or if V8 has other flags', async () => {
    await install();
    const flags = ['--expose-gc'];
    assert.deepEqual(await use({ flags }), ['refused', 'ERR_HAFT_TYPE']);
    const file = inCopy('lib', saved()[0]);
    fs.truncateSync(file, fs.statSync(file).size - 1000);
    assert.deepEqual(await use(), ['module', 'ERR_HAFT_TYPE']);
  });
});
