'use strict';
// Reading by a binary key from one snapshot. Both contenders give a copy that the caller may keep.
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { repeatTurning, sumOf } = require('../harness/loops');

const KEYS = 1024;
const VALUE_BYTES = 100;

/** An odd factor visits every key, in a scattered order. */
const indexAt = (i) => Math.imul(i, 7919) & (KEYS - 1);

/** A contender, from `open(folder, entries)`, which stores the entries and gives `get(key)`. */
const reading = (file) => () => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'haft-bench-'));
  const keys = Array.from({ length: KEYS }, (_, i) => Buffer.from(`key number ${i}`));
  const entries = keys.map((key, i) => [key, Buffer.alloc(VALUE_BYTES, i & 255)]);
  const get = require(file)(folder, entries);
  // The open files outlive their names.
  fs.rmSync(folder, { recursive: true });
  return repeatTurning((i) => {
    const value = get(keys[indexAt(i)]);
    return value.length + value[VALUE_BYTES - 1];
  });
};

module.exports = [
  {
    name: 'lmdb-get',
    title: `LMDB: get ${VALUE_BYTES} bytes`,
    makesGarbage: true,
    extraWork: 'It converts a struct each way. lmdb-js has native code for this one call.',
    expected: sumOf((i) => VALUE_BYTES + (indexAt(i) & 255)),
    contenders: {
      haft: reading('../contenders/haft-lmdb'),
      'haft-node-api': reading('../contenders/haft-lmdb'),
      'lmdb-js': reading('../contenders/lmdb-js'),
    },
    targets: [{ faster: 1, than: 'lmdb-js' }],
  },
];
