// LMDB. Reads give the mapped file itself, and a write transaction must stay on one thread.
import { cases, library, status, struct, view } from 'haft';

const message = 'const char *mdb_strerror(int)';
const constants = { MDB_NOTLS: 0x200000, MDB_RDONLY: 0x20000, MDB_NEXT: 8, MDB_SET_RANGE: 17 };
const types = {
  MDB_env: (): typeof Environment => Environment,
  MDB_dbi: 'unsigned',
  checked: status('int', { ok: 0, message }),
  found: cases('int', { 0: true, '-30798': false }, { message }),
  MDB_val: struct({ mv_size: 'size_t = length(mv_data)', mv_data: 'const void *' }),
} as const;

const lmdb = library('lmdb', {
  constants,
  types: {
    ...types,
    MDB_txn: () => Reading,
    MDB_cursor: () => Cursor,
    // The same struct, but without a copy. The file is mapped read-only, so never write to such a Buffer.
    memory: view(),
    mapped: struct({ mv_size: 'size_t = length(mv_data)', mv_data: 'memory' }),
  },
});

// A write transaction holds a mutex, which the thread that took it has to give up.
const writer = library('lmdb', { constants, types, thread: 'lmdb' });

/** A folder with a database in it. Without MDB_NOTLS, a thread could have only one reader. */
export class Environment extends lmdb.handle('MDB_env', {
  new: 'checked mdb_env_create(out owned MDB_env **)',
  close: 'void mdb_env_close(MDB_env *)',
  methods: {
    open: 'checked mdb_env_open(MDB_env *, const char *folder, unsigned = MDB_NOTLS, mode_t = 0x1a4)',
  },
}) {}

/** A snapshot. Closing it empties the values that were read through it. */
export class Reading extends lmdb.handle('MDB_txn', {
  new: 'checked mdb_txn_begin(parent MDB_env *, MDB_txn * = NULL, unsigned = MDB_RDONLY, out owned MDB_txn **)',
  close: 'void mdb_txn_abort(MDB_txn *)',
  methods: {
    database: 'checked mdb_dbi_open(MDB_txn *, const char * = NULL, unsigned = 0, out MDB_dbi *)',
    get: 'found mdb_get(MDB_txn *, MDB_dbi, in MDB_val *key, out mapped *value)',
    cursor: 'checked mdb_cursor_open(parent MDB_txn *, MDB_dbi, out owned MDB_cursor **)',
  },
}) {}

/** Walks the keys in order. Each move gives whether there is an entry, its key and its value. */
export class Cursor extends lmdb.handle('MDB_cursor', {
  close: 'void mdb_cursor_close(MDB_cursor *)',
  methods: {
    seek: 'found mdb_cursor_get(MDB_cursor *, inout MDB_val *key, out mapped *value, int = MDB_SET_RANGE)',
    next: 'found mdb_cursor_get(MDB_cursor *, out MDB_val *key, out mapped *value, int = MDB_NEXT)',
  },
}) {}

/**
 * Changes, which closing it abandons. A second one would wait for the first for ever, so tasks that
 * share an environment write inside `exclusive(environment, ...)`.
 */
export class Writing extends writer.handle('MDB_txn', {
  new: 'checked mdb_txn_begin(parent MDB_env *, MDB_txn * = NULL, unsigned = 0, out owned MDB_txn **)',
  close: 'void mdb_txn_abort(MDB_txn *)',
  methods: {
    database: 'checked mdb_dbi_open(MDB_txn *, const char * = NULL, unsigned = 0, out MDB_dbi *)',
    // A copy, since the next change may move the value.
    get: 'found mdb_get(MDB_txn *, MDB_dbi, in MDB_val *key, out MDB_val *value)',
    put: 'checked mdb_put(MDB_txn *, MDB_dbi, in MDB_val *key, in MDB_val *value, unsigned = 0)',
    delete: 'found mdb_del(MDB_txn *, MDB_dbi, in MDB_val *key, MDB_val * = NULL)',
    commit: 'async checked mdb_txn_commit(consumed always MDB_txn *)',
  },
}) {}
