'use strict';

const assert = require('node:assert/strict');
const { callback } = require('haft');
const { CALL, declare, fails, load } = require('./support');

const GREETING = 'Grüß 😀';

describe('a pointer to wchar_t coming out', () => {
  it('is a string as a result and as an out parameter', async () => {
    assert.equal(declare('const wchar_t *wide_text(void)')(), GREETING);
    assert.equal(await declare('async wchar_t *wide_text(void)')(), GREETING);
    assert.equal(declare('void wide_into(out const wchar_t **)')(), GREETING);
    assert.equal(
      declare('LPCWSTR wide_text(void)', { types: { LPCWSTR: 'const wchar_t *' } })(),
      GREETING,
    );
  });

  it("is a string as a callback's argument, a field and a variable", () => {
    const lib = load({ types: { visit: callback('void (const wchar_t *)') } });
    const seen = [];
    lib.functions({ visit: 'void wide_visit(visit)' }).visit((text) => seen.push(text));
    const Holder = lib.handle('holder', {
      fields: { text: 'const wchar_t *' },
      methods: { get: 'static holder *wide_holder(void)' },
    });
    seen.push(Holder.get().text, lib.variables({ text: 'const wchar_t *wide_greeting' }).text);
    assert.deepEqual(seen, [GREETING, GREETING, GREETING]);
  });

  it('may be empty, NULL or invalid', () => {
    const echo = declare('nullable wchar_t *echo_pointer(nullable unchecked const wchar_t *)');
    assert.equal(echo([0]), '');
    assert.equal(echo(null), null);
    assert.equal(echo([97, 0xd800, 98, 0]).toWellFormed(), 'a\ufffdb');
    fails(CALL, declare('wchar_t *echo_pointer(void * = NULL)'), 'NULL');
  });

  it('is a typed array where it has a length', () => {
    const visit = callback('void (const wchar_t text[2])');
    const seen = [];
    declare('void wide_visit(visit)', { types: { visit } })((units) => seen.push(...units));
    assert.deepEqual(seen, [71, 114]);
  });
});
