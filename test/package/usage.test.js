'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { installed, nodeIn, runIn, tool } = require('./project');

describe('an installed haft', () => {
  let project;
  before(async () => (project = await installed()));

  it('gives the same names to require and import', async () => {
    assert.equal(await nodeIn(project, 'imports.mjs'), 'haft haft/laws haft/standard');
  });

  it('works in workers', async () => {
    assert.equal(await nodeIn(project, 'workers.cjs'), '42 42 42');
  });

  it('works where code generation is forbidden', async () => {
    assert.equal(
      await nodeIn(project, '--disallow-code-generation-from-strings', 'main.cjs'),
      '42',
    );
  });

  it('works under Jest', async () => {
    const config = JSON.stringify({ testMatch: ['**/jest.spec.cjs'], transform: {} });
    const report = await nodeIn(project, tool('jest'), '--json', '--no-cache', '--config', config);
    assert.equal(JSON.parse(report).numPassedTests, 3);
  });

  for (const pool of ['forks', 'threads', 'vmThreads']) {
    it(`works under Vitest, with ${pool}`, async () => {
      const options = ['--globals', '--reporter=json', `--pool=${pool}`];
      const report = await nodeIn(project, tool('vitest'), 'run', ...options, 'vitest.spec.mjs');
      assert.equal(JSON.parse(report).numPassedTests, 1);
    });
  }

  it('works in a minified bundle by esbuild that leaves it external', async () => {
    const options = ['--bundle', '--minify', '--platform=node', '--external:haft'];
    await runIn(project, tool('esbuild'), ['main.cjs', ...options, '--outfile=dist/bundle.cjs']);
    assert.match(fs.readFileSync(path.join(project, 'dist/bundle.cjs'), 'utf8'), /sqlite3_open/);
    assert.equal(await nodeIn(project, 'dist/bundle.cjs'), '42');
  });

  it('has a command that reads a header', async () => {
    const haft = path.join(project, 'node_modules', '.bin', 'haft');
    assert.match(await runIn(project, haft, ['gen', 'zlib.h', '--library', 'z']), /zlibVersion/);
  });
});
