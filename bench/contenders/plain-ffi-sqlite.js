'use strict';
// The SQLite cases for a plain FFI: the same C calls as haft makes, with their codes checked.
const { LIBRARY, SQL, sqliteCases } = require('../cases/sqlite-work');

const [OK, ROW, DONE] = [0, 100, 101];

const signatures = {
  sqlite3_open: ['int', 'text', 'place'],
  sqlite3_prepare_v2: ['int', 'pointer', 'text', 'int', 'place', 'place'],
  sqlite3_finalize: ['int', 'pointer'],
  sqlite3_bind_int: ['int', 'pointer', 'int', 'int'],
  sqlite3_bind_double: ['int', 'pointer', 'int', 'double'],
  sqlite3_bind_text: ['int', 'pointer', 'int', 'text', 'int', 'sentinel'],
  sqlite3_step: ['int', 'pointer'],
  sqlite3_reset: ['int', 'pointer'],
  sqlite3_column_int: ['int', 'pointer', 'int'],
  sqlite3_column_double: ['double', 'pointer', 'int'],
  sqlite3_column_text: ['textResult', 'pointer', 'int'],
};

function check(code) {
  if (code !== OK) throw new Error(`SQLite failed with ${code}`);
}

function open({ bind, toText, fromText, outPointer, transient }) {
  const {
    sqlite3_open: openDatabase,
    sqlite3_prepare_v2: prepareInto,
    sqlite3_finalize: finalize,
    sqlite3_bind_int: bindInt,
    sqlite3_bind_double: bindDouble,
    sqlite3_bind_text: bindText,
    sqlite3_step: step,
    sqlite3_reset: reset,
    sqlite3_column_int: columnInt,
    sqlite3_column_double: columnDouble,
    sqlite3_column_text: columnText,
  } = bind(LIBRARY, signatures);

  const database = outPointer((place) => check(openDatabase(toText(':memory:'), place)));

  function prepare(sql) {
    return outPointer((statement) => {
      outPointer((tail) => check(prepareInto(database, toText(sql), -1, statement, tail)));
    });
  }

  function hasRow(statement) {
    const code = step(statement);
    if (code !== ROW && code !== DONE) check(code);
    return code === ROW;
  }

  function exec(sql) {
    const statement = prepare(sql);
    hasRow(statement);
    check(finalize(statement));
  }

  const rowOf = (statement) => ({
    id: columnInt(statement, 0),
    name: fromText(columnText(statement, 1)),
    score: columnDouble(statement, 2),
    age: columnInt(statement, 3),
  });

  exec(SQL.create);
  const [insert, page, one] = [SQL.insert, SQL.page, SQL.one].map(prepare);
  return {
    exec,
    insert({ id, name, score, age }) {
      check(bindInt(insert, 1, id));
      check(bindText(insert, 2, toText(name), -1, transient));
      check(bindDouble(insert, 3, score));
      check(bindInt(insert, 4, age));
      hasRow(insert);
      check(reset(insert));
    },
    page(first) {
      const rows = [];
      check(bindInt(page, 1, first));
      while (hasRow(page)) rows.push(rowOf(page));
      check(reset(page));
      return rows;
    },
    one(id) {
      check(bindInt(one, 1, id));
      const row = hasRow(one) ? rowOf(one) : undefined;
      check(reset(one));
      return row;
    },
  };
}

module.exports = (ffi) => sqliteCases(() => open(ffi));
