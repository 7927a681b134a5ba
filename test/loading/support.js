'use strict';

const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'haft-loading-')));
process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true }));

/** A new folder with copies of some files, given as `{ name: path }`. It is removed at exit. */
function folderWith(files = {}) {
  const folder = fs.mkdtempSync(path.join(scratch, 'a b-'));
  for (const [name, file] of Object.entries(files)) fs.copyFileSync(file, path.join(folder, name));
  return folder;
}

module.exports = { folderWith };
