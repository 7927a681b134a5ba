'use strict';
// A user's binding of the system's SQLite, and a check that it works.

const assert = require('node:assert');
const { callback, cases, library, status } = require('haft');

const message = 'const char *sqlite3_errmsg(sqlite3 *)';
const sqlite = library(['sqlite3', 'winsqlite3'], {
  types: {
    sqlite3: () => Database,
    sqlite3_stmt: () => Statement,
    status: status('int', { ok: 0, message }),
    stepped: cases('int', { 100: true, 101: false }, { message }),
    hook: callback(
      'void (void * = context, int op, const char *db, const char *table, int64_t row)',
    ),
  },
});

class Database extends sqlite.handle('sqlite3', {
  new: 'status sqlite3_open(const char *path, out owned sqlite3 **db)',
  close: 'status sqlite3_close(consumed sqlite3 *db)',
  methods: {
    exec: 'status sqlite3_exec(sqlite3 *, const char *sql, void * = NULL, void * = NULL, char ** = NULL)',
    execAsync:
      'async status sqlite3_exec(sqlite3 *, const char *sql, void * = NULL, void * = NULL, char ** = NULL)',
    prepare:
      'status sqlite3_prepare_v2(parent sqlite3 *, const char *sql, int = -1, out owned sqlite3_stmt **, const char ** = NULL)',
    onUpdate:
      'ignored void *sqlite3_update_hook(sqlite3 *, kept latest nullable hook, void * = context)',
  },
}) {}

class Statement extends sqlite.handle('sqlite3_stmt', {
  close: 'int sqlite3_finalize(sqlite3_stmt *)',
  methods: {
    step: 'stepped sqlite3_step(sqlite3_stmt *)',
    bind: 'status sqlite3_bind_blob(sqlite3_stmt *, int, const void *data, int = length(data), intptr_t = -1)',
    number: 'double sqlite3_column_double(sqlite3_stmt *, int column)',
  },
}) {}

/** Makes plain, async and failing calls, with a buffer and a callback, and resolves to 42. */
async function exercise() {
  const db = new Database(':memory:');
  const rows = [];
  db.onUpdate((_op, _db, table, row) => void rows.push(`${table} ${row}`));
  db.exec('create table t(n); insert into t values (30)');
  await db.execAsync('insert into t values (9)');
  assert.strictEqual(rows.join(), 't 1,t 2');
  assert.throws(() => db.exec('nonsense'), { code: 'ERR_HAFT_CALL', message: /syntax error/ });

  const query = db.prepare('select sum(n) + length(?) from t');
  query.bind(1, new Uint8Array(3));
  assert.strictEqual(query.step(), true);
  const answer = query.number(0);
  db.close();
  assert.throws(() => query.step(), { code: 'ERR_HAFT_CLOSED' });
  return answer;
}

module.exports = { Database, Statement, exercise };
