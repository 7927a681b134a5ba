'use strict';
const { contendersFor } = require('../contenders');
const { makeRows, weighAll } = require('./sqlite-work');

const AMONG = [
  'haft',
  'koffi',
  'ffi-rs',
  'better-sqlite3',
  'C-alone',
  'node:ffi',
  'bun:ffi',
  'deno:ffi',
];

function sqliteCase(name, title, rowsRead) {
  let weight;
  return {
    name,
    title,
    unit: 'ms',
    rounds: 5,
    expected: (count) => count * (weight ??= weighAll(rowsRead(makeRows()))),
    contenders: contendersFor(name, AMONG),
    targets: [
      { faster: 1.5, than: 'koffi' },
      { faster: 1, than: 'better-sqlite3' },
      // The most that any binding could reach.
      { of: 'C-alone', faster: 1.5, than: 'koffi', aim: true },
    ],
  };
}

module.exports = [
  sqliteCase('sqlite-insert', 'Insert 100,000 rows of four columns', (rows) => rows.slice(-1)),
  sqliteCase('sqlite-read', 'Read 100,000 rows as objects', (rows) => rows),
  sqliteCase('sqlite-query', '100,000 point queries', (rows) => rows),
];
