'use strict';
// What haft does on platforms that the tests do not run on.

const assert = require('node:assert/strict');
const { candidatesFor } = require('../../build/modules/library/candidates');
const { characterSigns } = require('../../build/modules/ctype/characters');

function candidates(name, platform, { arch = 'x64', env = {}, folders = {}, cache = '' } = {}) {
  const list = (folder) => folders[folder] ?? [];
  return [...candidatesFor(name, { platform, arch, env, list, readCache: () => cache })];
}

describe("the candidates for a library's name", () => {
  it('on Linux are those of LD_LIBRARY_PATH, then the loader, then the usual folders', () => {
    const folders = {
      '/a': ['libz.so.1.3', 'libz.so.1', 'libzstd.so.1'],
      '.': ['libz.so.2'],
      '/b': ['libz.so.1', 'libz.so'],
      '/usr/lib/powerpc64le-linux-gnu': ['libz.so.1'],
    };
    const env = { LD_LIBRARY_PATH: '/a::/absent;/b' };
    const cache = '\0libz.so.9\0libz.so.10\0';
    assert.deepEqual(candidates('z', 'linux', { arch: 'ppc64', env, folders, cache }), [
      ...['/a/libz.so.1', '/a/libz.so.1.3', './libz.so.2', '/b/libz.so', '/b/libz.so.1'],
      ...['libz.so', 'libz.so.10', 'libz.so.9', '/usr/lib/powerpc64le-linux-gnu/libz.so.1'],
    ]);
  });

  it("on Linux begin with the process's own C library", () => {
    const system = { env: { LD_LIBRARY_PATH: '/a' }, folders: { '/a': ['libc.so.6'] } };
    assert.equal(candidates('c', 'linux', system)[0], 'libc.so.6');
  });

  it('on Windows and macOS follow their conventions', () => {
    assert.deepEqual(candidates('z', 'win32'), ['z.dll', 'libz.dll']);
    assert.deepEqual(candidates('m', 'win32'), ['ucrtbase.dll']);
    assert.deepEqual(candidates('c', 'darwin'), ['libSystem.B.dylib']);
    const usual = ['libz.dylib', '/opt/homebrew/lib/libz.dylib', '/usr/local/lib/libz.dylib'];
    assert.deepEqual(candidates('z', 'darwin'), usual);
  });

  for (const name of ['crypto', 'ssl']) {
    it(`on macOS never lead to the stub of lib${name}`, () => {
      const file = `lib${name}.dylib`;
      const system = {
        env: { DYLD_LIBRARY_PATH: '/usr/lib:/mine' },
        folders: { '/usr/lib': [file], '/mine': [file], '/opt/homebrew/lib': [file] },
      };
      const versioned = `lib${name}.3.dylib`;
      for (const given of [name, file, `/usr/lib/${file}`]) {
        assert.deepEqual(candidates(given, 'darwin'), [versioned]);
        const found = [`/mine/${file}`, `/opt/homebrew/lib/${file}`, versioned];
        assert.deepEqual(candidates(given, 'darwin', system), found);
      }
    });
  }
});

describe('the signs of char and wchar_t', () => {
  // As compilers define __CHAR_UNSIGNED__ and __WCHAR_TYPE__ for these targets.
  for (const [target, char, wide] of [
    ['linux x64', true, true],
    ['linux arm64', false, false],
    ['linux ppc64', false, true],
    ['linux s390x', false, true],
    ['linux riscv64', false, true],
    ['linux loong64', true, true],
    ['android arm64', false, false],
    ['freebsd arm64', false, false],
    ['openbsd arm64', false, true],
    ['aix ppc64', false, false],
    ['darwin arm64', true, true],
    ['win32 x64', true, false],
    ['win32 arm64', true, false],
  ]) {
    it(`on ${target}`, () =>
      assert.deepEqual(characterSigns(...target.split(' ')), { char, wide }));
  }
});
