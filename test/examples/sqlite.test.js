'use strict';

const assert = require('node:assert/strict');
const { closeAfterEach, example, noise, program, scratchFolder } = require('./support');

const { Backup, Database, version } = example('sqlite');

const shell = (file, sql) => program('sqlite3', ['-batch', file, sql]).toString().trimEnd();

describe('the SQLite example', () => {
  const file = scratchFolder();
  const use = closeAfterEach();

  it('reports the version that SQL reports', () => {
    const query = use(new Database(':memory:')).prepare('SELECT sqlite_version()');
    query.step();
    assert.equal(query.text(0), version());
  });

  it('writes values that the sqlite3 program reads', () => {
    const db = use(new Database(file('a.db')));
    db.exec('CREATE TABLE t (i, n, s, b, empty)');
    const insert = db.prepare('INSERT INTO t VALUES (?, ?, ?, ?, ?)');
    const blob = noise(5000);
    insert.bindInteger(1, -(2n ** 63n));
    insert.bindNumber(2, 0.25);
    insert.bindText(3, 'żółć 🗡');
    insert.bindBlob(4, blob);
    insert.bindBlob(5, new Uint8Array(0));
    assert.equal(insert.step(), false);
    assert.deepEqual([db.changes(), db.lastRow()], [1, 1n]);
    assert.equal(
      shell(file('a.db'), 'SELECT i, n, s, lower(hex(b)), quote(empty) FROM t'),
      `-9223372036854775808|0.25|żółć 🗡|${blob.toString('hex')}|X''`,
    );
  });

  it('reads values that the sqlite3 program wrote', () => {
    const values = `9007199254740993, 1.5, 'a' || char(0) || 'é', x'00ff00', x'', NULL`;
    shell(file('a.db'), `CREATE TABLE t AS SELECT ${values}`);
    const row = use(new Database(file('a.db'))).prepare('SELECT * FROM t');
    assert.equal(row.step(), true);
    assert.deepEqual(
      [row.integer(0), row.number(1), row.text(2), row.blob(3), row.blob(4), row.text(5)],
      [9007199254740993n, 1.5, 'a\0é', Buffer.from([0, 255, 0]), Buffer.alloc(0), null],
    );
    assert.equal(row.step(), false);
  });

  it('expands bound parameters, and finds the database of a statement', () => {
    const db = use(new Database(':memory:'));
    const query = db.prepare('SELECT ?');
    query.bindText(1, "it's");
    assert.equal(query.sql(), "SELECT 'it''s'");
    assert.equal(query.database(), db);
  });

  it("reports failures in SQLite's words", () => {
    assert.throws(() => new Database(file('no', 'such.db')), {
      code: 'ERR_HAFT_CALL',
      status: 14,
      message: /unable to open database file/,
    });
    const db = use(new Database(':memory:'));
    assert.throws(() => db.prepare('SELECT * FROM missing'), /no such table: missing/);
    db.exec('CREATE TABLE t (x UNIQUE); INSERT INTO t VALUES (1)');
    assert.throws(() => db.prepare('INSERT INTO t VALUES (1)').step(), /UNIQUE constraint/);
  });

  it('runs SQL functions written in JavaScript, which agree with the built-in ones', () => {
    const db = use(new Database(':memory:'));
    db.define('largest', -1, (result, args) => {
      result.number(Math.max(...args.map((arg) => arg.number())));
    });
    db.define('shout', 1, (result, [arg]) => result.text(arg.text().toUpperCase()));
    const query = db.prepare(`
      WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 500)
      SELECT sum(largest(i % 7, i % 11, 3) = max(i % 7, i % 11, 3)),
             sum(shout('row ' || i) = upper('row ' || i)) FROM n`);
    query.step();
    assert.deepEqual([query.number(0), query.number(1)], [500, 500]);
  });

  it('fails a query whose function reports an error, or throws', () => {
    const db = use(new Database(':memory:'));
    const thrown = new Error('from JavaScript');
    db.define('refuse', 0, (result) => result.error('not today'));
    db.define('explode', 0, () => {
      throw thrown;
    });
    assert.throws(() => db.exec('SELECT refuse()'), { status: 1, message: /not today/ });
    assert.throws(
      () => db.exec('SELECT explode()'),
      (error) => error === thrown,
    );
  });

  it('tells a hook of the changes that triggers see', () => {
    const db = use(new Database(file('a.db')));
    const trigger = (change, row) => `CREATE TRIGGER on_${change} AFTER ${change} ON t
      BEGIN INSERT INTO log VALUES ('${change} ' || ${row}.rowid); END;`;
    db.exec(`CREATE TABLE t (x); CREATE TABLE log (line);
      ${trigger('insert', 'new')} ${trigger('update', 'new')} ${trigger('delete', 'old')}`);
    const seen = [];
    db.onUpdate((change, _db, table, row) => table === 't' && seen.push(`${change} ${row}`));
    db.exec('INSERT INTO t VALUES (5), (6); UPDATE t SET x = 7 WHERE x = 6; DELETE FROM t');
    assert.equal(seen.length, 5);
    assert.equal(seen.join('\n'), shell(file('a.db'), 'SELECT line FROM log'));
  });

  it('backs a database up, a few pages at a time', () => {
    const from = use(new Database(':memory:'));
    from.exec(`CREATE TABLE t AS
      WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 1000)
      SELECT i, zeroblob(100) FROM n`);
    const backup = new Backup(use(new Database(file('copy.db'))), from);
    const remaining = [];
    while (backup.step(5)) remaining.push(backup.remaining());
    backup.close();
    assert.equal(remaining[0] - remaining[1], 5);
    assert.equal(
      shell(file('copy.db'), 'PRAGMA integrity_check; SELECT sum(i) FROM t'),
      'ok\n500500',
    );
    assert.throws(() => new Backup(from, from), /source and destination must be distinct/);
  });

  it('interrupts an endless query that runs on the thread pool', async () => {
    const db = use(new Database(':memory:'));
    const endless = db.prepare(
      'WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT count(*) FROM n',
    );
    const running = endless.stepAsync();
    // SQLite forgets an interrupt that comes before the query has started.
    const timer = setInterval(() => db.interrupt(), 5);
    try {
      assert.throws(() => db.changes(), { code: 'ERR_HAFT_BUSY' });
      await assert.rejects(running, { code: 'ERR_HAFT_CALL', status: 9, message: /interrupted/ });
    } finally {
      clearInterval(timer);
    }
    const query = db.prepare('SELECT 6 * 7');
    assert.equal(await query.stepAsync(), true);
    assert.equal(query.number(0), 42);
  });
});
