'use strict';
// The work on SQLite, the same for every contender: the system's library with its default
// settings, a table of 100,000 rows in memory, and statements that are prepared once. A step is a
// batch of rows, so that rounds can be short.
const { repeat } = require('../harness/loops');
const { digest } = require('./inputs');

const LIBRARY = process.platform === 'darwin' ? 'libsqlite3.dylib' : 'libsqlite3.so.0';
const ROWS = 100_000;
const BATCH = 1000;

const SQL = {
  create: 'CREATE TABLE people (id INTEGER PRIMARY KEY, name TEXT, score REAL, age INTEGER)',
  fill: `WITH RECURSIVE ids (id) AS (SELECT 0 UNION ALL SELECT id + 1 FROM ids LIMIT ${ROWS})
    INSERT INTO people SELECT id, printf('person number %06d', id), id / 4.0, id % 90 FROM ids`,
  insert: 'INSERT INTO people VALUES (?, ?, ?, ?)',
  page: `SELECT id, name, score, age FROM people WHERE id >= ? LIMIT ${BATCH}`,
  one: 'SELECT id, name, score, age FROM people WHERE id = ?',
};

const nameOf = (id) => Buffer.from(`person number ${String(id).padStart(6, '0')}`).toString();
const NAME_DIGEST = digest(nameOf(0));

/** 1 if every column is that of the row `wanted`, and otherwise 0. */
const isRow = ({ id, name, score, age }, wanted) =>
  Number(id === wanted && digest(name) === NAME_DIGEST && score === id / 4 && age === id % 90);

/** Visits every id in a scattered order, being coprime to the number of rows. */
const SCATTER = 7919;

function inserting(database) {
  const rows = Array.from({ length: BATCH }, (_, i) => {
    const id = ROWS + i;
    return { id, name: nameOf(id), score: id / 4, age: id % 90 };
  });
  const last = rows.at(-1).id;
  // Rolled back, so that every step meets the same table.
  return repeat(() => {
    database.exec('BEGIN');
    for (const row of rows) database.insert(row);
    const inserted = BATCH * isRow(database.one(last), last);
    database.exec('ROLLBACK');
    return inserted;
  });
}

function reading(database) {
  // The rows are held until the whole table is read, which is most of the collector's work.
  let pages = [];
  return repeat(() => {
    if (pages.length === ROWS / BATCH) pages = [];
    const first = pages.length * BATCH;
    const rows = database.page(first);
    pages.push(rows);
    return rows.reduce((right, row, i) => right + isRow(row, first + i), 0);
  });
}

function querying(database) {
  let id = 0;
  const queries = repeat(() => {
    id = (id + SCATTER) % ROWS;
    return isRow(database.one(id), id);
  });
  return (count) => queries(count * BATCH);
}

/**
 * The three cases, for a contender whose `open()` makes the table and gives `exec(sql)`,
 * `insert(row)`, `page(firstId)` and `one(id)`. Each loop counts the rows that were right.
 */
function sqliteCases(open) {
  const onFullTable = (work) => () => {
    const database = open();
    database.exec(SQL.fill);
    return work(database);
  };
  return {
    'sqlite-insert': onFullTable(inserting),
    'sqlite-read': onFullTable(reading),
    'sqlite-query': onFullTable(querying),
  };
}

module.exports = { LIBRARY, BATCH, SQL, sqliteCases };
