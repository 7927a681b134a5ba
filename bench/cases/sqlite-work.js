'use strict';
// The work on SQLite, the same for every contender: the system's library with its default
// settings, a database in memory, and statements that are prepared once.
const { repeat } = require('../harness/loops');
const { digest } = require('./inputs');

const LIBRARY = process.platform === 'darwin' ? 'libsqlite3.dylib' : 'libsqlite3.so.0';
const ROWS = 100_000;

const SQL = {
  create: 'CREATE TABLE people (id INTEGER PRIMARY KEY, name TEXT, score REAL, age INTEGER)',
  insert: 'INSERT INTO people VALUES (?, ?, ?, ?)',
  all: 'SELECT id, name, score, age FROM people',
  one: 'SELECT id, name, score, age FROM people WHERE id = ?',
};

const makeRows = () =>
  Array.from({ length: ROWS }, (_, id) => ({
    id,
    name: Buffer.from(`person number ${id}`).toString(),
    score: id / 4,
    age: id % 90,
  }));

const weigh = ({ id, name, score, age }) => id + digest(name) + score + age;
const weighAll = (rows) => rows.reduce((sum, row) => sum + weigh(row), 0);

/** Every id once, in a scattered order: the factor is coprime to the number of rows. */
const idAt = (i) => (i * 7919) % ROWS;

/**
 * The three cases, for a contender whose `open()` makes the table and gives `exec(sql)`,
 * `insert(row)`, `all()` and `one(id)`.
 */
function sqliteCases(open) {
  function fill(database, rows) {
    database.exec('BEGIN');
    database.exec('DELETE FROM people');
    for (const row of rows) database.insert(row);
    database.exec('COMMIT');
    return database;
  }
  return {
    'sqlite-insert': () => {
      const [database, rows] = [open(), makeRows()];
      return repeat(() => weigh(fill(database, rows).one(ROWS - 1)));
    },
    'sqlite-read': () => {
      const database = fill(open(), makeRows());
      return repeat(() => weighAll(database.all()));
    },
    'sqlite-query': () => {
      const database = fill(open(), makeRows());
      const queries = repeat((i) => weigh(database.one(idAt(i))));
      return repeat(() => queries(ROWS));
    },
  };
}

module.exports = { LIBRARY, SQL, makeRows, weighAll, sqliteCases };
