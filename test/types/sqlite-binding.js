// A binding of SQLite whose classes name each other, for the other tests to use.

module.exports = `
import { library, status, cases, callback } from 'haft';

const message = 'const char *sqlite3_errmsg(sqlite3 *)';
const sqlite = library('sqlite3', {
  types: {
    sqlite3: () => Database,
    sqlite3_stmt: () => Statement,
    sqlite3_int64: 'int64_t',
    status: status('int', { ok: 0, message }),
    stepped: cases('int', { 100: true, 101: false }, { message }),
    hook: callback('void (void * = context, int op, const char *db, const char *table, sqlite3_int64 row)'),
  },
});

class Database extends sqlite.handle('sqlite3', {
  new: 'status sqlite3_open(const char *path, out owned sqlite3 **db)',
  close: 'status sqlite3_close(consumed sqlite3 *db)',
  methods: {
    changes: 'int sqlite3_changes(sqlite3 *db)',
    exec: 'status sqlite3_exec(sqlite3 *, const char *sql, void * = NULL, void * = NULL, char ** = NULL)',
    prepare: 'status sqlite3_prepare_v2(parent sqlite3 *, const char *sql, int = -1, out owned sqlite3_stmt **, const char ** = NULL)',
    onUpdate: 'ignored void *sqlite3_update_hook(sqlite3 *, kept latest nullable hook, void * = context)',
  },
}) {
  vacuum(): void { this.exec('VACUUM'); }
}

class Statement extends sqlite.handle('sqlite3_stmt', {
  close: 'int sqlite3_finalize(sqlite3_stmt *)',
  methods: {
    step: 'stepped sqlite3_step(sqlite3_stmt *)',
    number: 'double sqlite3_column_double(sqlite3_stmt *, int column)',
    columnName: 'nullable const char *sqlite3_column_name(sqlite3_stmt *, int column)',
    database: 'borrowed sqlite3 *sqlite3_db_handle(sqlite3_stmt *)',
  },
}) {}

const { version } = sqlite.functions({ version: 'const char *sqlite3_libversion(void)' });
export { Database, Statement, sqlite, version };
`;
