'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { library } = require('haft');
const { runInChild } = require('../../support/child');
const { compile } = require('../../support/fixture');
const { folderWith } = require('../support');
const { checkInChild } = require('./support');

const returning = (n, flags) => compile('returning', `int check(void) { return ${n}; }`, flags);

describe('opening a library', () => {
  it("prefers LD_LIBRARY_PATH's version to the system's development link", async () => {
    const env = { LD_LIBRARY_PATH: folderWith({ 'libz.so.1': returning(5) }) };
    assert.equal((await checkInChild('z', { env })).result, 5);
  });

  it('names the file, the dependency or the symbol that is missing', () => {
    const fails = (file, text) =>
      assert.throws(
        () => library(file),
        ({ code, message }) => code === 'ERR_HAFT_LIBRARY' && message.endsWith(`Tried:\n  ${text}`),
      );
    const absent = 'cannot open shared object file: No such file or directory';
    fails('/absent/libx.so', `/absent/libx.so: ${absent}`);
    const gone = returning(1, ['-Wl,-soname,libgone.so']);
    const needy = compile('needy', 'int unused;', ['-Wl,--no-as-needed', gone]);
    fails(needy, `${needy}: libgone.so: ${absent}`);
    const broken = compile('broken', 'void lost(void); void f(void) { lost(); }');
    fails(broken, `${broken}: undefined symbol: lost`);
    fails(__filename, `${__filename}: invalid ELF header`);
  });

  it("binds a function at its first call with 'lazy', and still not to Node's", async () => {
    const source = `
      void lost(void); void never(void) { lost(); }
      int uv_version(void) { return 7; } int check(void) { return uv_version(); }`;
    const body = (file) =>
      require('haft').library(file, { lazy: true }).functions({ f: 'int check(void)' }).f();
    const args = [compile('lazy', source, ['-O0', '-Wl,-z,lazy'])];
    assert.equal((await runInChild(body, { args })).result, 7);
  });

  it('leaves the stack unexecutable, and no descriptor for a failure or a repeat', async () => {
    const body = (file) => {
      const { library } = require('haft');
      const { readdirSync, readFileSync } = require('node:fs');
      const stack = () => /(\S+)(?: +\S+){3} +\[stack\]/.exec(readFileSync('/proc/self/maps'))[1];
      const before = stack();
      library(file);
      assert.equal(stack(), before);
      const descriptors = readdirSync('/proc/self/fd').length;
      for (let i = 0; i < 20; i++) {
        library(file);
        assert.throws(() => library('absent'), { code: 'ERR_HAFT_LIBRARY' });
      }
      assert.equal(readdirSync('/proc/self/fd').length, descriptors);
    };
    await runInChild(body, { args: [returning(1)] });
  });

  it('gets the right library after a descriptor has been closed and its number reused', async () => {
    const body = (...files) => {
      const { library } = require('haft');
      const { closeSync, openSync } = require('node:fs');
      return files.map((file) => {
        const next = openSync(file);
        closeSync(next);
        const lib = library(file);
        closeSync(next);
        return lib.functions({ f: 'int check(void)' }).f();
      });
    };
    const { result } = await runInChild(body, { args: [1, 2, 3].map((n) => returning(n)) });
    assert.deepEqual(result, [1, 2, 3]);
  });

  describe('where the system refuses', () => {
    const refusals = {
      memory: 'int memfd_create(const char* name, unsigned flags) { errno = ENOSYS; return -1; }',
      proc: `
        long readlink(const char* path, char* to, size_t size) {
          if (strcmp(path, "/proc/self") != 0) return readlinkat(-100, path, to, size);
          errno = ENOENT;
          return -1;
        }`,
      files: `
        int mkostemp(char* name, int flags) { errno = EROFS; return -1; }
        int mkostemp64(char* name, int flags) { errno = EROFS; return -1; }`,
    };
    const refusing = (...what) =>
      compile(
        'refusing',
        `#include <errno.h>\n#include <string.h>
         long readlinkat(int, const char*, char*, size_t);
         ${what.map((name) => refusals[name]).join('\n')}`,
      );

    for (const [what, name] of [
      ['files in memory', 'memory'],
      ['/proc', 'proc'],
    ]) {
      it(`${what}, uses a temporary file and removes it`, async () => {
        const TMPDIR = folderWith();
        const body = (file) => {
          assert.equal(require('haft').library(file).functions({ f: 'int check(void)' }).f(), 1);
          return require('node:fs').readFileSync('/proc/self/maps', 'utf8');
        };
        const env = { LD_PRELOAD: refusing(name), TMPDIR };
        const { result } = await runInChild(body, { env, args: [returning(1)] });
        assert.ok(result.includes(path.join(TMPDIR, 'haft-')));
        assert.deepEqual(fs.readdirSync(TMPDIR), []);
      });
    }

    it('every kind of file, says so', () =>
      assert.rejects(
        checkInChild(returning(1), { env: { LD_PRELOAD: refusing('memory', 'files') } }),
        /must write a small file.*Read-only file system.*TMPDIR/,
      ));
  });
});
