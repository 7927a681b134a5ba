// SQLite: statements, blobs, SQL functions written in JavaScript, hooks, backups, async queries.
import { bytes, callback, cases, enumeration, library, status, text } from 'haft';

const message = 'const char *sqlite3_errmsg(sqlite3 *)';
const length = 'int sqlite3_column_bytes(sqlite3_stmt *, int)';

const sqlite = library('sqlite3', {
  constants: { SQLITE_UTF8: 1, SQLITE_TRANSIENT: -1 },
  free: 'void sqlite3_free(void *)',
  types: {
    sqlite3: () => Database,
    sqlite3_stmt: () => Statement,
    sqlite3_backup: () => Backup,
    sqlite3_value: () => Argument,
    sqlite3_context: () => Result,
    sqlite3_int64: 'int64_t',
    status: status('int', { ok: 0, message }),
    stepped: cases('int', { 100: true, 101: false }, { message }),
    started: status('sqlite3_backup *', { message }),
    copied: cases('int', { 0: true, 101: false }, { message: 'const char *sqlite3_errstr(int)' }),
    columnBlob: bytes({ length }),
    columnText: text({ length }),
    valueText: text({ length: 'int sqlite3_value_bytes(sqlite3_value *)' }),
    change: enumeration('int', { delete: 9, insert: 18, update: 23 }),
    hook: callback(
      'void (void * = context, change, const char *db, const char *table, sqlite3_int64 row)',
    ),
    scalar: callback('void (sqlite3_context *, int = length(argv), sqlite3_value **argv)'),
  },
});

/** A connection to a file, to `':memory:'`, or to `''`: a temporary file that SQLite removes. */
export class Database extends sqlite.handle('sqlite3', {
  new: 'status sqlite3_open(const char *path, out owned sqlite3 **db)',
  close: 'status sqlite3_close(consumed sqlite3 *db)',
  methods: {
    exec: 'status sqlite3_exec(sqlite3 *, const char *sql, void * = NULL, void * = NULL, char ** = NULL)',
    prepare:
      'status sqlite3_prepare_v2(parent sqlite3 *, const char *sql, int = -1, out owned sqlite3_stmt **, const char ** = NULL)',
    changes: 'int sqlite3_changes(sqlite3 *)',
    lastRow: 'sqlite3_int64 sqlite3_last_insert_rowid(sqlite3 *)',
    interrupt: 'threadsafe void sqlite3_interrupt(sqlite3 *)',
    onUpdate:
      'ignored void *sqlite3_update_hook(sqlite3 *, kept latest nullable hook, void * = context)',
    define: `status sqlite3_create_function_v2(sqlite3 *, const char *name, int arity,
      int = SQLITE_UTF8, void * = context, kept scalar, void * = NULL, void * = NULL,
      void (*)(void *) = release)`,
  },
}) {}

/** A prepared statement. Parameters count from 1 and columns from 0; `step` is true at a row. */
export class Statement extends sqlite.handle('sqlite3_stmt', {
  close: 'int sqlite3_finalize(sqlite3_stmt *)',
  methods: {
    bindInteger: 'status sqlite3_bind_int64(sqlite3_stmt *, int index, sqlite3_int64 value)',
    bindNumber: 'status sqlite3_bind_double(sqlite3_stmt *, int index, double value)',
    bindText:
      'status sqlite3_bind_text(sqlite3_stmt *, int index, const char *value, int = length(value), void (*)(void *) = SQLITE_TRANSIENT)',
    bindBlob:
      'status sqlite3_bind_blob(sqlite3_stmt *, int index, const void *value, int = length(value), void (*)(void *) = SQLITE_TRANSIENT)',
    step: 'stepped sqlite3_step(sqlite3_stmt *)',
    stepAsync: 'async stepped sqlite3_step(sqlite3_stmt *)',
    reset: 'ignored int sqlite3_reset(sqlite3_stmt *)',
    integer: 'sqlite3_int64 sqlite3_column_int64(sqlite3_stmt *, int column)',
    number: 'double sqlite3_column_double(sqlite3_stmt *, int column)',
    text: 'nullable columnText sqlite3_column_text(sqlite3_stmt *, int column)',
    blob: 'columnBlob sqlite3_column_blob(sqlite3_stmt *, int column)',
    sql: 'owned char *sqlite3_expanded_sql(sqlite3_stmt *)',
    database: 'borrowed sqlite3 *sqlite3_db_handle(sqlite3_stmt *)',
  },
}) {}

/** `new Backup(to, from)` copies a database; `step(pages)` is true while pages remain. */
export class Backup extends sqlite.handle('sqlite3_backup', {
  new: 'owned started sqlite3_backup_init(parent sqlite3 *to, const char * = "main", parent sqlite3 *from, const char * = "main")',
  close: 'int sqlite3_backup_finish(sqlite3_backup *)',
  methods: {
    step: 'copied sqlite3_backup_step(sqlite3_backup *, int pages)',
    remaining: 'int sqlite3_backup_remaining(sqlite3_backup *)',
  },
}) {}

/** An argument of an SQL function, lent while the function runs. */
export class Argument extends sqlite.handle('sqlite3_value', {
  methods: {
    number: 'double sqlite3_value_double(sqlite3_value *)',
    text: 'nullable valueText sqlite3_value_text(sqlite3_value *)',
  },
}) {}

/**
 * Where an SQL function puts its result, lent while the function runs. Only `error` stops the
 * statement: after an exception SQLite goes on with NULL, and then the call throws.
 */
export class Result extends sqlite.handle('sqlite3_context', {
  methods: {
    number: 'void sqlite3_result_double(sqlite3_context *, double value)',
    text: 'void sqlite3_result_text(sqlite3_context *, const char *value, int = length(value), void (*)(void *) = SQLITE_TRANSIENT)',
    error: 'void sqlite3_result_error(sqlite3_context *, const char *reason, int = length(reason))',
  },
}) {}

/** The version of the SQLite that was loaded. */
export const { version } = sqlite.functions({ version: 'const char *sqlite3_libversion(void)' });
