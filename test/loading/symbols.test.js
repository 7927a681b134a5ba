'use strict';
// Libraries whose functions are behind a table or a resolver.

const assert = require('node:assert/strict');
const { callable, library, status, struct } = require('haft');
const { runInChild } = require('../support/child');
const { compile, fixtureSource } = require('../support/fixture');

const membersOf = (names) =>
  Object.fromEntries(names.split(/\s+/).map((name) => [name, 'ignored void *']));
const API = {
  major: 'uint8_t',
  minor: 'uint8_t',
  ...membersOf(`start count_starts count_live which explain copy_text free_text
    counter_new counter_free counter_add table_calls`),
};
const types = {
  api: struct(API),
  base: struct(membersOf('get_api which base_only')),
  plain: status('int', { ok: 0 }),
  checked: status('int', { ok: 0, message: 'const char *explain(int)' }),
};
const TABLE = 'plain get_table(int = 1, out const api **)';
const CHAIN = ['const base *get_base(void)', 'static const api *get_api(uint32_t = 1)'];
const RESOLVER = 'void *resolve(void * = NULL, const char *name)';

const file = (name = 'tables') => compile(name, fixtureSource('tables'));
const open = (symbols, more) => library(file(), { types, symbols, ...more });
const call = (lib, prototype) => lib.functions({ f: prototype }).f();

describe("a library's symbols", () => {
  for (const [what, symbols] of Object.entries({ 'a table': TABLE, 'a chain of tables': CHAIN })) {
    it(`give constructors, methods, destructors, messages and free through ${what}`, async () => {
      const lib = open(symbols, { free: 'void free_text(void *)' });
      const c = lib.functions({
        live: 'int count_live(void)',
        copy: 'owned char *copy_text(const char *)',
      });
      const Counter = lib.handle('counter', {
        new: 'checked counter_new(int total, out owned counter **)',
        close: 'void counter_free(counter *)',
        methods: {
          add: 'int counter_add(counter *, int)',
          addLater: 'async int counter_add(counter *, int)',
        },
      });
      const counter = new Counter(40);
      assert.deepEqual([counter.add(1), await counter.addLater(1), c.live()], [41, 42, 1]);
      counter.close();
      assert.deepEqual([c.copy('text'), c.live()], ['text', 0]);
      assert.throws(() => new Counter(-1), { status: 5, message: /it would be negative/ });
    });
  }

  it('give a class through a resolver', () => {
    const lib = open(RESOLVER);
    const Counter = lib.handle('counter', {
      new: 'plain counter_new(int total, out owned counter **)',
      close: 'void counter_free(counter *)',
    });
    const counter = new Counter(1);
    assert.equal(call(lib, 'int count_live(void)'), 1);
    counter.close();
    assert.equal(call(lib, 'int count_live(void)'), 0);
  });

  it('run init through the table, once', () => {
    const options = { types, symbols: TABLE, init: 'plain start(void)' };
    library(file('tables-init'), options);
    assert.equal(call(library(file('tables-init'), options), 'int count_starts(void)'), 1);
  });

  it('are searched from the last step back to the exports', () => {
    const steps = [undefined, CHAIN, CHAIN[0], RESOLVER, [RESOLVER, 'base *get_base_too(void)']];
    assert.deepEqual(
      steps.map((symbols) => call(open(symbols), 'int which(void)')),
      [0, 1, 2, 3, 2],
    );
    assert.equal(call(open(CHAIN), 'int base_only(void)'), 2);
    assert.ok(call(open(RESOLVER), 'int table_calls(void)') > 0);
  });

  it("take a member's prototype as the header writes it", () => {
    assert.equal(call(open(TABLE), 'int (*which)(void)'), 1);
  });

  it('take any pointer among the members for a function', () => {
    const api = struct({ ...API, count_live: 'static operation', which: 'const char *' });
    const lib = open(TABLE, { types: { ...types, api, operation: callable('int (void)') } });
    assert.deepEqual([call(lib, 'int count_live(void)'), call(lib, 'int which(void)')], [0, 1]);
  });

  it('leave variables to the exports', () => {
    assert.equal(open(RESOLVER).variables({ number: 'int exported_number' }).number, 7);
  });

  it('lack a function whose entry is NULL, even if one of that name is exported', () => {
    const missing = {
      code: 'ERR_HAFT_LIBRARY',
      message: /'table_calls': it is NULL in its table api/,
    };
    assert.throws(() => open(TABLE).functions({ f: 'int table_calls(void)' }), missing);
    const { f } = open(TABLE).functions({ f: 'optional int table_calls(void)' });
    assert.throws(() => f(), missing);
  });

  it('say where they have looked, and take no other member for a function', () => {
    assert.throws(() => open([RESOLVER, TABLE]).functions({ f: 'int major(void)' }), {
      code: 'ERR_HAFT_LIBRARY',
      message: /no symbol 'major' in its table api, its resolver or its exports/,
    });
  });

  it('report a step that fails, that gives NULL or that is missing', () => {
    assert.throws(() => open('plain get_table(int = 3, out api **)'), {
      code: 'ERR_HAFT_CALL',
      status: 9,
    });
    for (const symbols of [
      'plain get_table(int = 2, out api **)',
      [CHAIN[0], 'api *get_api(uint32_t = 2)'],
    ])
      assert.throws(() => open(symbols), { code: 'ERR_HAFT_LIBRARY', message: /gave NULL/ });
    assert.throws(() => open(CHAIN[1]), { code: 'ERR_HAFT_LIBRARY', message: /'get_api'/ });
  });

  it('refuse a step that is neither a table nor a resolver', () => {
    const more = { types: { ...types, bare: struct({ n: 'int' }), got: status('void *', {}) } };
    for (const [symbols, message] of [
      ['int which(void)', /either gives a pointer to a struct/],
      ['plain get_table(int, out api **)', /fix every other parameter/],
      ['plain get_table(int = 1, api **)', /'out T \*\*'/],
      ['int resolve(void * = NULL, const char *)', /returns its address/],
      ['int get_table(int = 1, out api **)', /give it a status\(\) type, or say 'ignored'/],
      ['async base *get_base(void)', /cannot be 'async'/],
      ['optional base *get_base(void)', /cannot be 'optional'/],
      ['owned base *get_base(void)', /'owned'/],
      ['bare *get_base(void)', /'bare' has no functions; write each as a member 'ignored void \*'/],
      ['got resolve(void * = NULL, const char *)', /write its C type/],
      [[5], /must be a string/],
    ])
      assert.throws(() => open(symbols, more), { code: 'ERR_HAFT_DECLARATION', message });
    assert.equal(call(open('ignored int get_table(int = 1, out api **)'), 'int which(void)'), 1);
  });

  it('call nothing while declarations are only observed, and say where each function is', async () => {
    const { result } = await runInChild(
      (path, members, symbols) => {
        // The separate modules cannot find the addon for themselves.
        require('haft');
        const loaded = process.report.getReport().sharedObjects;
        process.env.HAFT_ADDON = loaded.find((each) => each.endsWith('.node'));
        const { library, status, struct } = require('../build/modules/index');
        const { observeDeclarations } = require('../build/modules/library/registry');
        const seen = [];
        observeDeclarations((declaration) => seen.push(declaration));
        const types = { api: struct(members), plain: status('int', { ok: 0 }) };
        const lib = library(path, { types, symbols, init: 'plain start(void)' });
        lib.functions({ a: 'int which(void)', b: 'int other(void)' });
        observeDeclarations(undefined);
        const { originOf } = seen[0];
        return [
          library(path).functions({ calls: 'int table_calls(void)' }).calls(),
          ...['resolve', 'which', 'other'].map((name) => originOf(name)?.kind),
        ];
      },
      { args: [file(), API, [RESOLVER, TABLE]] },
    );
    assert.deepEqual(result, [0, undefined, 'table', 'resolver']);
  });
});
