'use strict';
const { library, status, cases, struct } = require('../haft');

const constants = { MDB_NOSYNC: 0x10000, MDB_RDONLY: 0x20000 };
const message = 'const char *mdb_strerror(int)';
const lmdb = library('lmdb', {
  constants,
  types: {
    MDB_env: () => Environment,
    MDB_dbi: 'unsigned',
    MDB_val: struct({ mv_size: 'size_t = length(mv_data)', mv_data: 'const void *' }),
    status: status('int', { ok: 0, message }),
    found: cases('int', { 0: true, '-30798': false }, { message }),
  },
});

class Environment extends lmdb.handle('MDB_env', {
  new: 'status mdb_env_create(out owned MDB_env **)',
  close: 'void mdb_env_close(MDB_env *)',
  methods: {
    open: 'status mdb_env_open(MDB_env *, const char *folder, unsigned = MDB_NOSYNC, mode_t = 0x1a4)',
  },
}) {}

class Transaction extends lmdb.handle('MDB_txn', {
  new: 'status mdb_txn_begin(parent MDB_env *, MDB_txn * = NULL, unsigned flags, out owned MDB_txn **)',
  close: 'void mdb_txn_abort(MDB_txn *)',
  methods: {
    database: 'status mdb_dbi_open(MDB_txn *, const char * = NULL, unsigned = 0, out MDB_dbi *)',
    get: 'found mdb_get(MDB_txn *, MDB_dbi, in MDB_val *key, out MDB_val *value)',
    put: 'status mdb_put(MDB_txn *, MDB_dbi, in MDB_val *key, in MDB_val *value, unsigned = 0)',
    commit: 'status mdb_txn_commit(consumed always MDB_txn *)',
  },
}) {}

module.exports = (folder, entries) => {
  const environment = new Environment();
  environment.open(folder);
  const writing = new Transaction(environment, 0);
  const database = writing.database();
  for (const [key, value] of entries) writing.put(database, { mv_data: key }, { mv_data: value });
  writing.commit();
  const snapshot = new Transaction(environment, constants.MDB_RDONLY);
  return (key) => snapshot.get(database, { mv_data: key })[1].mv_data;
};
