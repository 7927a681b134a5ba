'use strict';
// What the tests of real libraries share: scratch folders, sample data, and independent programs.

const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { liveHandles } = require('haft');

/** The path of a compiled example. */
const examplePath = (name) => path.join(__dirname, '..', '..', 'build', 'examples', `${name}.js`);

/** Loads a compiled example. */
const example = (name) => require(examplePath(name));

/** Gives each test of the suite an empty folder; the function returned makes paths in it. */
function scratchFolder() {
  let folder;
  beforeEach(() => (folder = fs.mkdtempSync(path.join(os.tmpdir(), 'haft-'))));
  afterEach(() => fs.rmSync(folder, { recursive: true }));
  return (...names) => path.join(folder, ...names);
}

/** Returns `use(handle)`, which has the handle closed after the current test, last first. */
function closeAfterEach() {
  const handles = [];
  afterEach(() => {
    while (handles.length > 0) handles.pop().close();
  });
  return (handle) => {
    handles.push(handle);
    return handle;
  };
}

/** Runs `work`, and fails if more handles of some class are open after it than before. */
async function assertNoLeak(work) {
  const before = liveHandles();
  await work();
  const leaked = Object.entries(liveHandles()).filter(([name, n]) => n > (before[name] ?? 0));
  assert.deepEqual(leaked, []);
}

/** Bytes that do not compress, the same on every run. */
const noise = (size, seed = '') =>
  createHash('shake128', { outputLength: size }).update(seed).digest();

/** Runs a program of the system and returns its output, as bytes. */
function program(name, args, input) {
  try {
    return execFileSync(name, args, { input, maxBuffer: Infinity, stdio: 'pipe' });
  } catch (error) {
    if (error.code !== 'ENOENT') throw error;
    throw new Error(`This test needs the program ${name}: apt-get install ${name}`, {
      cause: error,
    });
  }
}

module.exports = {
  assertNoLeak,
  closeAfterEach,
  example,
  examplePath,
  noise,
  program,
  scratchFolder,
};
