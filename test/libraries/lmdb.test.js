'use strict';

const assert = require('node:assert/strict');
const {
  closeAfterEach,
  example,
  examplePath,
  noise,
  program,
  scratchFolder,
  itIsDeclarationsAlone,
} = require('./support');
const { runInChild } = require('../support/child');

const { Environment, Reading, Writing } = example('lmdb');

const val = (data) => ({ mv_data: Buffer.from(data) });
const textOf = ({ mv_data }) => String(mv_data);
const hex = (data) => Buffer.from(data).toString('hex');

describe('the LMDB example', () => {
  const use = closeAfterEach();
  const file = scratchFolder();

  function open() {
    const environment = use(new Environment());
    environment.open(file());
    return environment;
  }

  function write(environment, entries) {
    const writing = new Writing(environment);
    const db = writing.database();
    for (const [key, value] of entries) writing.put(db, val(key), val(value));
    return writing.commit();
  }

  /** The keys and values in turn, in hexadecimal, as LMDB's own program reads them. */
  const dump = () => String(program('mdb_dump', [file()])).match(/(?<=^ )[0-9a-f]*$/gm) ?? [];

  itIsDeclarationsAlone('lmdb', { headers: ['lmdb.h'] });

  it('commits asynchronously, for mdb_dump to read', async () => {
    const entries = [
      ['a', noise(20_000)],
      ['b\0c', ''],
      ['d', 'text'],
    ];
    await write(open(), entries.toReversed());
    assert.deepEqual(dump(), entries.flat().map(hex));
  });

  it('reads what mdb_load wrote, and says what is not there', () => {
    program('mdb_load', ['-T', file()], 'key\nvalue\n');
    const reading = new Reading(open());
    const [found, value] = reading.get(reading.database(), val('key'));
    assert.deepEqual([found, textOf(value)], [true, 'value']);
    assert.equal(reading.get(reading.database(), val('other'))[0], false);
    assert.throws(() => reading.get(reading.database(), val('')), /MDB_BAD_VALSIZE/);
  });

  it("walks a cursor's range", async () => {
    const environment = open();
    await write(
      environment,
      ['ant', 'bee', 'cat', 'cow', 'dog'].map((key) => [key, key.toUpperCase()]),
    );
    const reading = new Reading(environment);
    const cursor = reading.cursor(reading.database());
    const seen = [];
    for (
      let [found, key, value] = cursor.seek(val('c'));
      found;
      [found, key, value] = cursor.next()
    )
      seen.push(`${textOf(key)}=${textOf(value)}`);
    assert.deepEqual(seen, ['cat=CAT', 'cow=COW', 'dog=DOG']);
    assert.equal(cursor.seek(val('e'))[0], false);
    reading.close();
    assert.throws(() => cursor.next(), { code: 'ERR_HAFT_CLOSED' });
  });

  it('reads without a copy, for as long as the transaction lasts', async () => {
    const environment = open();
    const data = noise(100_000);
    await write(environment, [['key', data]]);
    const reading = new Reading(environment);
    const read = () => reading.get(reading.database(), val('key'))[1].mv_data;
    const value = read();
    assert.equal(read().buffer, value.buffer);
    await write(environment, [['key', 'newer']]);
    assert.ok(value.equals(data));
    reading.close();
    assert.equal(value.length, 0);
  });

  it('abandons the changes of a transaction that is closed', async () => {
    const environment = open();
    await write(environment, [['kept', 'yes']]);
    const writing = new Writing(environment);
    const db = writing.database();
    writing.put(db, val('lost'), val('no'));
    assert.deepEqual(
      [writing.delete(db, val('kept')), writing.delete(db, val('kept'))],
      [true, false],
    );
    writing.close();
    assert.deepEqual(dump(), ['kept', 'yes'].map(hex));
  });

  // If a commit ran on another thread, the mutex would stay locked, and the next begin would hang.
  it('lets many tasks write in turn', async () => {
    await runInChild(
      async (path, folder) => {
        const lmdb = require(path);
        const environment = new lmdb.Environment();
        environment.open(folder);
        const key = { mv_data: Buffer.from('count') };
        const increment = async () => {
          const writing = new lmdb.Writing(environment);
          const db = writing.database();
          const count = Number(String(writing.get(db, key)[1].mv_data));
          writing.put(db, key, { mv_data: Buffer.from(String(count + 1)) });
          await writing.commit();
        };
        const { exclusive } = require('haft');
        await Promise.all(Array.from({ length: 50 }, () => exclusive(environment, increment)));
        // This one is left for the exit to abandon.
        globalThis.unfinished = new lmdb.Writing(environment);
      },
      { args: [examplePath('lmdb'), file()] },
    );
    assert.deepEqual(dump(), ['count', '50'].map(hex));
  });
});
