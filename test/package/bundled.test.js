'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { binOf } = require('../../scripts/lib/run');
const { installed, newFolder, nodeIn, runIn, tool } = require('./project');

const esbuild = (project, output, ...options) =>
  runIn(project, tool('esbuild'), [
    'main.cjs',
    '--bundle',
    '--platform=node',
    `--outfile=${output}`,
    ...options,
  ]);

const giveRequire = `import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);`;

const bundlers = {
  'esbuild.cjs': esbuild,
  'esbuild.mjs': (project, output) =>
    esbuild(project, output, '--format=esm', `--banner:js=${giveRequire}`),
  'rolldown.cjs': (project, output) =>
    nodeIn(
      project,
      binOf('rolldown'),
      'main.cjs',
      '--platform=node',
      '--format=cjs',
      `--file=${output}`,
    ),
};

describe('a bundle with haft inside', () => {
  for (const [name, bundle] of Object.entries(bundlers)) {
    it(`gives a remedy that works, as ${name}`, async () => {
      const project = await installed();
      const folder = newFolder();
      const output = path.join(folder, 'dist', name);
      await bundle(project, output);
      const run = (HAFT_ADDON) => runIn(folder, process.execPath, [output], { HAFT_ADDON });
      const explains = (pattern) => (error) => {
        const message = /^Error: [^]*?\n {4}at /m.exec(error.stderr)[0];
        assert.match(message, pattern);
        assert.doesNotMatch(message, /compiler/);
        return error.stderr.includes("code: 'ERR_HAFT_LIBRARY'");
      };

      await assert.rejects(run(''), explains(/was bundled[^]*--external:haft[^]*HAFT_ADDON/));
      await assert.rejects(run('absent.node'), explains(/absent\.node[^]*was bundled/));
      // The remedy includes bundling to CommonJS.
      if (name.endsWith('.mjs')) return;
      const prebuilds = path.join(
        project,
        `node_modules/haft/prebuilds/${process.platform}-${process.arch}`,
      );
      assert.equal(await run(path.join(prebuilds, fs.readdirSync(prebuilds)[0])), '42');
    });
  }
});
