'use strict';
// What haft.h promises to addons, in their source and once they are compiled.

const assert = require('node:assert/strict');
const { library } = require('haft');
const { compileAddon, header } = require('./addon');

const code = header.replace(/\/\*[^]*?\*\//g, '');

/** The values of C expressions, from a strict C99 file that includes nothing but haft.h. */
function evaluate(expressions) {
  const source = `#include <haft.h>
    uint64_t value(int index) {
      const uint64_t values[] = {${expressions.join(', ')}};
      return values[index];
    }`;
  const lib = library(compileAddon('header', source, ['-std=c99', '-pedantic']));
  const { value } = lib.functions({ value: 'uint64_t value(int index)' });
  return expressions.map((_, index) => value(index));
}

describe('haft.h', () => {
  const statuses = ['ok', 'not_a_capsule', 'wrong_name', 'closed', 'busy', 'failed'].map(
    (name) => `haft_${name}`,
  );

  it('has these public names, ahead of all that is internal', () => {
    const namesIn = (text) => [...new Set(text.match(/\bhaft_(?!internal_)\w+/gi))];
    const expected = [
      'HAFT_H',
      ...statuses,
      'haft_status',
      'haft_destructor',
      'haft_capsule_unwrap',
      'haft_capsule_create',
    ];
    assert.deepEqual(namesIn(code), expected);
    assert.deepEqual(namesIn(code.slice(0, code.indexOf('haft_internal_'))), expected);
  });

  it('keeps the numbers of its statuses', () => {
    assert.deepEqual(evaluate(statuses), [0n, 1n, 2n, 3n, 4n, 5n]);
  });

  it('keeps the tag and the layout that compiled addons rely on', () => {
    const fixed = {
      'haft_internal_tag()->lower': 0x8f3c1d5ab7e94602n,
      'haft_internal_tag()->upper': 0xa61b04c9d27f53e8n,
      'offsetof(haft_internal_capsule, methods)': 0n,
      'offsetof(haft_internal_methods, unwrap)': 0n,
      'offsetof(haft_internal_methods, disown)': 8n,
    };
    assert.deepEqual(evaluate(Object.keys(fixed)), Object.values(fixed));
  });
});
