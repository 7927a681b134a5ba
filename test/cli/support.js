'use strict';
// Runs the `haft` command as a user would, in folders of its own.

const fs = require('node:fs');
const path = require('node:path');
const { runNode, runTool } = require('../support/child');
const { compile } = require('../support/fixture');

const root = path.join(__dirname, '..', '..');
const bin = path.join(root, require('haft/package.json').bin.haft);
// Inside the package, so that a module there finds 'haft' by name.
const scratch = path.join(root, 'build', `cli-tests-${process.pid}`);
process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true }));

/** Runs `haft ...args`, with the options of `runNode`. */
function haft(args, options) {
  // Whether manual pages are installed differs between machines, and must not change a result.
  return runNode([bin, ...args], { ...options, env: { MANPATH: scratch, ...options?.env } });
}

/** Makes a folder, with a space in its name, that holds `files`. */
function folderWith(files = {}) {
  fs.mkdirSync(scratch, { recursive: true });
  const folder = fs.mkdtempSync(path.join(scratch, 'a folder '));
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), content);
  }
  return folder;
}

/** A library that exports each of the names, and does nothing. */
function exporting(names, flags = []) {
  const source = [...new Set(names)].map((name) => `void ${name}(void) {}`).join('\n');
  return compile('cli-stubs', `${source}\nint cli_stubs;\n`, ['-fno-builtin', ...flags]);
}

/** Compiles TypeScript files under `strict`, beside themselves. Rejects with the errors. */
function compileStrictly(folder, files, typescript = 'typescript') {
  const compilerOptions = { strict: true, target: 'es2022', module: 'node20', types: ['node'] };
  Object.assign(compilerOptions, { noUnusedLocals: true, skipLibCheck: true, rootDir: '.' });
  fs.writeFileSync(path.join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files }));
  const tsc = path.join(root, 'node_modules', typescript, 'bin', 'tsc');
  return runTool([tsc, '-p', folder], { timeout: 300_000 });
}

/** The declarations of a generated module, by C name. */
function declarationsIn(text) {
  const found = new Map();
  let owner;
  let notes = [];
  for (const line of text.split('\n')) {
    owner = /^export (?:(?:abstract )?class|const) (\w+)/.exec(line)?.[1] ?? owner;
    const entry = /^ +(\/\/ )?(\w+): '(.*?(\w+)\(.*)',$/.exec(line);
    const note = /^ +\/\/ (GUESS|QUESTION):/.exec(line);
    if (entry && owner !== undefined && owner !== 'constants' && entry[4] !== 'length') {
      const [, slashes, key, prototype, name] = entry;
      found.set(name, {
        owner,
        key,
        prototype,
        active: !slashes,
        guessed: notes.includes('GUESS'),
      });
    }
    if (note) notes.push(note[1]);
    else if (!/^ +\/\/ {3}/.test(line)) notes = [];
  }
  return found;
}

/** The counts of a summary: `{ functions: { total: 3, bound: 2, ... } }`. */
function countsIn(summary) {
  const counts = {};
  let rows;
  for (const line of summary.split('\n')) {
    const [, kind, total] = /^(\w+): (\d+)$/.exec(line) ?? [];
    const [, count, outcome] = /^ +(\d+) (.*)$/.exec(line) ?? [];
    if (kind) rows = counts[kind] = { total: Number(total) };
    else if (outcome) rows[outcome] = Number(count);
  }
  return counts;
}

module.exports = { root, haft, folderWith, exporting, compileStrictly, declarationsIn, countsIn };
