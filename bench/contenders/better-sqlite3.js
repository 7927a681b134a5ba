'use strict';
const assert = require('node:assert/strict');
const Database = require('better-sqlite3');
const { addonPath } = require('../harness/paths');
const { LIBRARY, SQL, sqliteCases } = require('../cases/sqlite-work');

/** The comparison is fair only if it runs on the SQLite that the others load. */
function assertSystemSqlite(database) {
  const { sqlite3_sourceid } = require('./ffi/koffi').bind(LIBRARY, {
    sqlite3_sourceid: ['textResult'],
  });
  assert.equal(database.prepare('SELECT sqlite_source_id()').pluck().get(), sqlite3_sourceid());
}

module.exports = sqliteCases(() => {
  const database = new Database(':memory:', { nativeBinding: addonPath('better_sqlite3') });
  assertSystemSqlite(database);
  database.exec(SQL.create);
  const [insert, page, one] = [SQL.insert, SQL.page, SQL.one].map((sql) => database.prepare(sql));
  return {
    exec: (sql) => database.exec(sql),
    insert: ({ id, name, score, age }) => insert.run(id, name, score, age),
    page: (first) => page.all(first),
    one: (id) => one.get(id),
  };
});
