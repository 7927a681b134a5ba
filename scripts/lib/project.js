// Where the project is, and what is in it.
const fs = require('node:fs');
const path = require('node:path');

const root = path.resolve(__dirname, '..', '..');

/** An absolute path from parts relative to the project's root. */
function fromRoot(...parts) {
  return path.join(root, ...parts);
}

/** The files below a folder whose names match, sorted, relative to the root and written with `/`. */
function filesUnder(folder, pattern = /./) {
  if (!fs.existsSync(fromRoot(folder))) return [];
  return fs
    .readdirSync(fromRoot(folder), { withFileTypes: true })
    .flatMap((entry) => {
      const name = `${folder}/${entry.name}`;
      if (entry.isDirectory())
        return entry.name === 'node_modules' ? [] : filesUnder(name, pattern);
      return pattern.test(name) ? [name] : [];
    })
    .sort();
}

/** Writes `build/<name>.cc`, which includes every C++ source, and returns that path. */
function writeSingleUnit(name) {
  const lines = filesUnder('native', /\.cc$/).map((source) => `#include "../${source}"\n`);
  fs.mkdirSync(fromRoot('build'), { recursive: true });
  fs.writeFileSync(fromRoot('build', `${name}.cc`), lines.join(''));
  return `build/${name}.cc`;
}

module.exports = { root, fromRoot, filesUnder, writeSingleUnit };
