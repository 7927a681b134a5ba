'use strict';
const { contendersFor } = require('../contenders');
const { BATCH } = require('./sqlite-work');

const AMONG = [
  'haft',
  'haft-node-api',
  'koffi',
  'better-sqlite3',
  'C-alone',
  'bun:ffi',
  'deno:ffi',
];

const sqliteCase = (name, title, timesC) => ({
  name,
  title,
  operations: BATCH,
  longerWarmUp: 2,
  expected: (count) => count * BATCH,
  contenders: contendersFor(name, AMONG),
  bound: 'C-alone',
  counted: ['haft', 'C-alone'],
  targets: [
    { atMost: timesC, times: 'C-alone' },
    { faster: 1, than: 'better-sqlite3' },
  ],
});

module.exports = [
  sqliteCase('sqlite-insert', 'SQLite: insert a row of four columns', 1.1),
  sqliteCase('sqlite-query', 'SQLite: a point query', 1.15),
  {
    ...sqliteCase('sqlite-read', 'SQLite: read a row as an object', 2),
    makesGarbage: true,
    // A count would depend on whether a collection fell inside it.
    counted: [],
    longerWarmUp: 1,
  },
];
