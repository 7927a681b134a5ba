'use strict';

const assert = require('node:assert/strict');
const { FOUND_MISTAKE, audited, reportsIn } = require('./support');

/** Has two workers and the thread pool all use SQLite at once. */
async function inWorkers(bind) {
  const { once } = require('node:events');
  const { Worker } = require('node:worker_threads');
  async function work({ sqlite, bind: declaration }) {
    for (let i = 0; i < 50; i++) {
      const query = require(sqlite).prepare('select ?', {
        bind: declaration,
        stepAsync: 'async int sqlite3_step(sqlite3_stmt *)',
      });
      query.bind(1, `row ${i}`);
      await query.stepAsync();
      require('node:assert').equal(query.text(0), `row ${i}`);
      if (i % 2 === 0) query.close();
    }
  }
  const code = `(${work})(require('node:worker_threads').workerData)`;
  const workerData = { sqlite: require.resolve('./audit/sqlite'), bind };
  const ends = [0, 1].map(() => once(new Worker(code, { eval: true, workerData }), 'exit'));
  return (await Promise.all(ends)).flat();
}

describe('the audit in workers', () => {
  const bind =
    'int sqlite3_bind_text(sqlite3_stmt *, int, kept const char *text, int = -1, void * = NULL)';

  it('says nothing of true declarations', async () => {
    const { result, stderr } = await audited(inWorkers, { args: [bind] });
    assert.deepEqual([result, reportsIn(stderr)], [[0, 0], '']);
  });

  it("ends the whole process with one report, which has the worker's stack", async () => {
    const { stderr } = await audited(inWorkers, {
      args: [bind.replace('kept ', '')],
      status: FOUND_MISTAKE,
    });
    assert.equal(reportsIn(stderr).match(/^haft audit: /gm).length, 1);
    assert.match(stderr, /Write `kept`[^]*It was given in sqlite3_stmt\.bind\n {4}at work /);
  });
});
