'use strict';

const { library } = require('haft');

/** A statement of a new database, whose class has `methods` too. */
function prepare(sql, methods) {
  const sqlite = library('sqlite3', { types: { sqlite3_stmt: () => Statement } });
  class Database extends sqlite.handle('sqlite3', {
    new: 'ignored int sqlite3_open(const char * = ":memory:", out owned sqlite3 **)',
    close: 'int sqlite3_close(sqlite3 *)',
    methods: {
      prepare:
        'ignored int sqlite3_prepare_v2(parent sqlite3 *, const char *, int = -1, out owned sqlite3_stmt **, void * = NULL)',
    },
  }) {}
  class Statement extends sqlite.handle('sqlite3_stmt', {
    close: 'int sqlite3_finalize(sqlite3_stmt *)',
    methods: {
      step: 'int sqlite3_step(sqlite3_stmt *)',
      text: 'const char *sqlite3_column_text(sqlite3_stmt *, int)',
      ...methods,
    },
  }) {}
  return new Database().prepare(sql);
}

module.exports = { prepare };
