'use strict';
// Which way to C each kind of plan takes. All ways behave alike, so only the addon can tell.

const assert = require('node:assert/strict');
const { runInChild } = require('../support/child');
const { fixture } = require('../support/fixture');

// Nothing is called, so any symbol of the library will do.
const PATHS = {
  'direct, repeated': [
    'int node_use(node *)',
    'int node_use(node *, int, int)',
    'checked node_use(node *)',
    'reentrant threadsafe int node_use(node *)',
  ],
  direct: [
    'int node_use(int)',
    'double node_use(node *, int, double, double)',
    'int node_use(node *, const char *)',
    'const char *node_use(node *)',
    'int node_use(node *, out int *)',
  ],
  'registers, repeated': ['int node_use(node *, int = 7)'],
  registers: [
    'int node_use(node *, node *)',
    'int node_use(node *, int64_t)',
    'int node_use(node *, double, int)',
    'int node_use(node *, const char *s, int = length(s))',
    'int node_use(node *, const char *, const char *)',
    'int node_use(node *, void *data, size_t = length(data))',
    'int node_use(node *, const point *)',
    'int node_use(node *, out int *, out int *)',
    'errno int node_use(node *)',
    'errno ssize_t node_use(node *, void *data, size_t = length(data))',
  ],
  short: [
    'owned node *node_use(node *)',
    'borrowed node *node_use(node *, double)',
    'int node_use(node *, handler)',
    'int node_use(node *, void * = context)',
  ],
  general: [
    'async int node_use(node *)',
    'errno const char *node_use(node *)',
    'owned char *node_use(node *)',
    'const int *node_use(node *)',
    'const point *node_use(node *)',
    'memory node_use(node *)',
    'data node_use(node *)',
    'int node_use(invalidates node *)',
    'int node_use(node *, consumed node *)',
    'int node_use(node *, kept node *)',
    'int node_use(node *, kept latest const char *)',
    'int node_use(node *, handler, handler)',
    'owned node *node_use(node *, const char *)',
    'int node_use(node *, data)',
    'int node_use(node *, node **all, int = length(all))',
    'int node_use(node *, const char **)',
    'int node_use(node *, const named *)',
    'int node_use(node *, point)',
    'int node_use(node *, uint8_t key[32])',
    'int node_use(node *, out uint8_t digest[32])',
    'int node_use(node *, inout int *)',
    'checked node_use(node *, char ** = message)',
    'int node_use(node *, ... int)',
  ],
};

async function pathsOf(prototypes, env) {
  const find = (path, all) => {
    const { addon } = require('./lifetimes/support/work');
    const haft = require('haft');
    const types = {
      checked: haft.status('int', { ok: 0 }),
      point: haft.struct({ x: 'int', y: 'int' }),
      named: haft.struct({ name: 'const char *' }),
      memory: haft.view({ length: 8 }),
      data: haft.userData(),
      handler: haft.callback('void (int)'),
    };
    const { definePlan } = addon();
    let id;
    addon().definePlan = (plan) => (id = definePlan(plan));
    const lib = haft.library(path, { types });
    return Promise.all(
      all.map(async (method) => {
        const Node = lib.handle('node', { close: 'void node_free(node *)', methods: { method } });
        id = undefined;
        const declared = Node.prototype.method ?? Node.method;
        // Some plans are made on their first call, which is refused before it reaches C.
        const refused = (async () => declared.call(undefined))();
        const taken = addon().pathOf(id);
        await assert.rejects(refused, { code: 'ERR_HAFT_TYPE' });
        return [method, taken];
      }),
    );
  };
  const { result } = await runInChild(find, { args: [fixture('nodes'), prototypes], env });
  return Object.fromEntries(result);
}

// On Windows every call goes through libffi.
const hasFastPaths = process.platform !== 'win32';
const allTake = (prototypes, path) => Object.fromEntries(prototypes.map((each) => [each, path]));

describe('the path of a plan', () => {
  for (const [path, prototypes] of Object.entries(PATHS)) {
    it(`is "${path}" for what asks no more than that`, async () => {
      assert.deepEqual(
        await pathsOf(prototypes, { HAFT_FORCE_LIBFFI: '' }),
        allTake(prototypes, hasFastPaths ? path : 'general'),
      );
    });
  }

  it('is the general one for every plan under HAFT_FORCE_LIBFFI', async () => {
    const all = Object.values(PATHS).flat();
    assert.deepEqual(await pathsOf(all, { HAFT_FORCE_LIBFFI: '1' }), allTake(all, 'general'));
  });
});

describe('the schema', () => {
  it('makes the addon refuse a description that lacks a member', () =>
    runInChild(() => {
      const { addon } = require('./lifetimes/support/work');
      const { library } = require('haft');
      const { definePlan } = addon();
      addon().definePlan = ({ parameters: [{ keep, ...others }], ...plan }) =>
        definePlan({ ...plan, parameters: [{ ...others, kep: keep }] });
      const { strlen } = library('c').functions({ strlen: 'size_t strlen(kept const char *)' });
      assert.throws(() => strlen('a'), /lacks keep/);
    }));

  it('makes haft refuse an addon that was built from another', () =>
    runInChild(() => {
      const { dlopen } = process;
      process.dlopen = (module, ...rest) => {
        dlopen(module, ...rest);
        module.exports.fingerprint = () => 'another';
      };
      assert.throws(() => require('haft'), {
        code: 'ERR_HAFT_LIBRARY',
        message: /another version/,
      });
    }));
});
