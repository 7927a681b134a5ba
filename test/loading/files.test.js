'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { library } = require('haft');
const { runInChild } = require('../support/child');
const { compile } = require('../support/fixture');
const { folderWith } = require('./support');

const answering = (name) => compile(name, 'int answer(void) { return 42; }');
const answerOf = (name) => library(name).functions({ answer: 'int answer(void)' }).answer();

describe('library()', () => {
  it('takes a file URL, alone, in a list or as text', () => {
    const url = pathToFileURL(answering('a #1 é'));
    assert.equal(answerOf(url), 42);
    assert.equal(answerOf([new URL('absent.so', url), 'absent', url]), 42);
    assert.equal(answerOf(url.href), 42);
  });

  it('refuses a URL that names no file', () => {
    const code = 'ERR_HAFT_DECLARATION';
    assert.throws(() => library(new URL('data:,libz.so')), { code, message: /names no file/ });
    assert.throws(() => library(new URL('file:///C:/libz.so%00')), { code });
  });

  for (const option of ['global', 'lazy']) {
    it(`refuses a '${option}' that is no boolean`, () => {
      const message = new RegExp(`'${option}' must be true or false`);
      assert.throws(() => library('c', { [option]: 1 }), { code: 'ERR_HAFT_DECLARATION', message });
    });
  }

  it('finds what a library needs beside it, from any form of its path', async () => {
    const [link, origin] = {
      win32: [[], []],
      darwin: [['-Wl,-install_name,@loader_path/neighbour'], []],
    }[process.platform] ?? [['-Wl,-soname,neighbour'], ['-Wl,-rpath,$ORIGIN']];
    const needed = compile('needed', 'int half(void) { return 21; }', link);
    const source = 'int half(void); int answer(void) { return 2 * half(); }';
    const needing = compile('needing', source, [needed, ...origin]);
    const name = process.platform === 'win32' ? importedDll(needing) : 'neighbour';
    const folder = folderWith({ [name]: needed, 'main.dll': needing });
    const absolute = path.join(folder, 'main.dll');
    const load = (file) =>
      require('haft').library(file).functions({ answer: 'int answer(void)' }).answer();
    for (const file of [
      absolute,
      absolute.replaceAll('\\', '/'),
      `${path.basename(folder)}/main.dll`,
    ]) {
      const { result } = await runInChild(load, { args: [file], cwd: path.dirname(folder) });
      assert.equal(result, 42);
    }
  });
});

/** A DLL is imported by the name that it had when it was linked. */
function importedDll(file) {
  return /needed-[\w-]+\.dll/.exec(fs.readFileSync(file, 'latin1'))[0];
}
