'use strict';
// The least of SQLite that any test needs. Each test declares the idiom it is about on top of this.

const { cases, library, status } = require('haft');

const message = 'const char *sqlite3_errmsg(sqlite3 *)';

/** Binds SQLite afresh, with more `types`, and more methods for `database` and `statement`. */
function bindSqlite({ types, database, statement, ...options } = {}) {
  const lib = library('sqlite3', {
    ...options,
    types: {
      sqlite3: () => Database,
      sqlite3_stmt: () => Statement,
      status: status('int', { ok: 0, message }),
      stepped: cases('int', { 100: true, 101: false }, { message }),
      ...types,
    },
  });
  class Database extends lib.handle('sqlite3', {
    new: 'status sqlite3_open(const char *path, out owned sqlite3 **)',
    close: 'status sqlite3_close(consumed sqlite3 *)',
    methods: {
      exec: 'status sqlite3_exec(sqlite3 *, const char *sql, void * = NULL, void * = NULL, char ** = NULL)',
      prepare:
        'status sqlite3_prepare_v2(parent sqlite3 *, const char *sql, int = -1, out owned sqlite3_stmt **, const char ** = NULL)',
      ...database,
    },
  }) {}
  class Statement extends lib.handle('sqlite3_stmt', {
    close: 'int sqlite3_finalize(sqlite3_stmt *)',
    methods: {
      step: 'stepped sqlite3_step(sqlite3_stmt *)',
      number: 'double sqlite3_column_double(sqlite3_stmt *, int column)',
      string: 'nullable const utf8 *sqlite3_column_text(sqlite3_stmt *, int column)',
      ...statement,
    },
  }) {}
  return { lib, Database, Statement };
}

/** The bytes that SQLite holds now: its own word on whether something was freed. */
const { memoryUsed } = library('sqlite3').functions({
  memoryUsed: 'int64_t sqlite3_memory_used(void)',
});

module.exports = { bindSqlite, memoryUsed };
