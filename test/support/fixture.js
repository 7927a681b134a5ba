'use strict';
// Compiles the C libraries that the tests bind, on demand, into a cache under build/fixtures.

const { spawnSync } = require('node:child_process');
const { createHash, randomUUID } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');

const sources = path.join(__dirname, '..', 'fixtures');
const cache = path.join(__dirname, '..', '..', 'build', 'fixtures');
const extension = { darwin: '.dylib', win32: '.dll' }[process.platform] ?? '.so';

const AS_STRICT_AS_GCC_14 = [
  '-Werror=implicit-function-declaration',
  '-Werror=incompatible-pointer-types',
  '-Werror=int-conversion',
];

const words = (text = '') => text.split(/\s+/).filter(Boolean);

/**
 * Compiles C source text to a shared library and returns its path. `CC` names the compiler and
 * `HAFT_FIXTURE_CFLAGS` adds flags; `flags` come last, so they may name libraries. Each `name` is a
 * file of its own, so the same source under two names loads as two libraries. `language` may be
 * `'c++'`.
 */
function compile(name, source, flags = [], { language = 'c' } = {}) {
  const [compiler, ...leading] = words(process.env.CC || 'cc');
  const options = [...leading, '-shared', '-fPIC', '-pthread', '-O1', '-g', '-Wall'];
  options.push(...(language === 'c' ? AS_STRICT_AS_GCC_14 : ['-x', language]));
  const trailing = ['-lm', ...words(process.env.HAFT_FIXTURE_CFLAGS), ...flags];
  const hash = createHash('sha256')
    .update(JSON.stringify([process.platform, process.arch, compiler, options, trailing, source]))
    .digest('hex');
  const stem = path.join(cache, `${name}-${hash.slice(0, 16)}`);
  if (fs.existsSync(stem + extension)) return stem + extension;

  // Other processes may want the same library, so each file appears whole, by a rename.
  fs.mkdirSync(cache, { recursive: true });
  const draft = `${stem}-${randomUUID()}`;
  fs.writeFileSync(draft, source);
  fs.renameSync(draft, `${stem}.c`);
  const output = draft + extension;
  const run = spawnSync(compiler, [...options, '-o', output, `${stem}.c`, ...trailing], {
    encoding: 'utf8',
  });
  if (run.error) {
    throw new Error(`Cannot run the C compiler "${compiler}": install one, or set CC`, {
      cause: run.error,
    });
  }
  if (run.status !== 0) throw new Error(`The fixture "${name}" does not compile:\n${run.stderr}`);
  fs.renameSync(output, stem + extension);
  return stem + extension;
}

/** The text of test/fixtures/<name>.c. */
function fixtureSource(name) {
  return fs.readFileSync(path.join(sources, `${name}.c`), 'utf8');
}

/** Compiles test/fixtures/<name>.c and returns the shared library's path. */
function fixture(name, flags = []) {
  return compile(name, fixtureSource(name), flags);
}

module.exports = { compile, fixture, fixtureSource };
