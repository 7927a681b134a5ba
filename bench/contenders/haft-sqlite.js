'use strict';
const { library, status, cases } = require('../haft');
const { LIBRARY, SQL, sqliteCases } = require('../cases/sqlite-work');

function openDatabase() {
  const message = 'const char *sqlite3_errmsg(sqlite3 *)';
  const sqlite = library(LIBRARY, {
    types: {
      sqlite3: () => Database,
      sqlite3_stmt: () => Statement,
      status: status('int', { ok: 0, message }),
      stepped: cases('int', { 100: true, 101: false }, { message }),
    },
  });

  class Database extends sqlite.handle('sqlite3', {
    new: 'status sqlite3_open(const char *path, out owned sqlite3 **db)',
    close: 'status sqlite3_close(consumed sqlite3 *db)',
    methods: {
      exec: `status sqlite3_exec(sqlite3 *, const char *sql,
        void * = NULL, void * = NULL, char ** = NULL)`,
      prepare: `status sqlite3_prepare_v2(parent sqlite3 *, const char *sql, int = -1,
        out owned sqlite3_stmt **, const char ** = NULL)`,
    },
  }) {}

  class Statement extends sqlite.handle('sqlite3_stmt', {
    close: 'int sqlite3_finalize(sqlite3_stmt *)',
    methods: {
      bindInt: 'status sqlite3_bind_int(sqlite3_stmt *, int index, int value)',
      bindDouble: 'status sqlite3_bind_double(sqlite3_stmt *, int index, double value)',
      bindText: `status sqlite3_bind_text(sqlite3_stmt *, int index,
        const char *text, int = length(text), void * = -1)`,
      step: 'stepped sqlite3_step(sqlite3_stmt *)',
      reset: 'status sqlite3_reset(sqlite3_stmt *)',
      int: 'int sqlite3_column_int(sqlite3_stmt *, int column)',
      double: 'double sqlite3_column_double(sqlite3_stmt *, int column)',
      text: 'nullable const utf8 *sqlite3_column_text(sqlite3_stmt *, int column)',
    },
  }) {}

  return new Database(':memory:');
}

const rowOf = (statement) => ({
  id: statement.int(0),
  name: statement.text(1),
  score: statement.double(2),
  age: statement.int(3),
});

module.exports = sqliteCases(() => {
  const database = openDatabase();
  database.exec(SQL.create);
  const [insert, page, one] = [SQL.insert, SQL.page, SQL.one].map((sql) => database.prepare(sql));
  return {
    exec: (sql) => database.exec(sql),
    insert({ id, name, score, age }) {
      insert.bindInt(1, id);
      insert.bindText(2, name);
      insert.bindDouble(3, score);
      insert.bindInt(4, age);
      insert.step();
      insert.reset();
    },
    page(first) {
      const rows = [];
      page.bindInt(1, first);
      while (page.step()) rows.push(rowOf(page));
      page.reset();
      return rows;
    },
    one(id) {
      one.bindInt(1, id);
      const row = one.step() ? rowOf(one) : undefined;
      one.reset();
      return row;
    },
  };
});
