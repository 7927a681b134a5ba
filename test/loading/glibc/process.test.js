'use strict';
// A library shares the process's data and allocator, and keeps its own functions, from its
// constructors on. Only nodejs.org's builds of Node have all the ways to get that wrong.

const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const { runInChild } = require('../../support/child');
const { compile } = require('../../support/fixture');
const { checkInChild, compileCxx } = require('./support');

/** A library whose `check` counts the names that it does not bind as the process does. */
function comparing(names) {
  const source = `
    #include <dlfcn.h>
    #include <stdio.h>
    ${names.map((name, i) => `extern char name${i}[] __asm__("${name}");`).join('\n')}
    static int differences;
    static void compare(const char* name, void* mine) {
      if (mine != dlsym(dlopen(NULL, RTLD_NOW), name)) differences++, puts(name);
    }
    __attribute__((constructor)) static void start(void) {
      ${names.map((name, i) => `compare("${name}", name${i});`).join('\n')}
    }
    int check(void) { return differences; }`;
  return compile('comparing', source, ['-ldl', '-Wl,--no-as-needed', '-lstdc++']);
}

/** A library that has nothing of its own, and needs another. */
const needing = (file) => compile('needing', 'int unused;', ['-Wl,--no-as-needed', file]);

async function assertShared(names, options) {
  for (const file of [comparing(names), needing(comparing(names))]) {
    const { result, stdout } = await checkInChild(file, options);
    assert.deepEqual([result, stdout], [0, '']);
  }
}

describe("the process's data", () => {
  it('is shared, for every variable that Node has copied', () => {
    const listing = execFileSync('readelf', ['-rW', fs.readlinkSync('/proc/self/exe')], {
      encoding: 'latin1',
      maxBuffer: 2 ** 28,
    });
    const copied = [...listing.matchAll(/_COPY +\w+ (\w+)/g)].map(([, name]) => name);
    return assertShared([...copied, 'environ', 'stdout', 'optind', 'tzname', '_ZSt4cout']);
  });

  it('lets C++ write to std::cout, and throw and catch', async () => {
    const source = `
      #include <iostream>
      #include <sstream>
      #include <stdexcept>
      static struct Early { Early() { std::cout << "early " << 1.5 << std::endl; } } early;
      extern "C" int check() {
        std::ostringstream text;
        try { return std::stoi("none"); } catch (const std::logic_error&) { text << "caught"; }
        std::cout << text.str() << std::endl;
        return std::cout.good();
      }`;
    const { result, stdout } = await checkInChild(compileCxx('streams', source));
    assert.deepEqual([result, stdout], [1, 'early 1.5\ncaught\n']);
  });

  it('is what variables() reads, from any library', async () => {
    const source = 'extern char** environ; void* seen(void) { return environ; }';
    const body = (file) => {
      process.env.ADDED_LATE = '1';
      const lib = require('haft').library(file);
      const { environ } = lib.variables({ environ: 'uint64_t environ' });
      assert.notEqual(environ, 0n);
      assert.equal(environ, lib.functions({ seen: 'uint64_t seen(void)' }).seen());
    };
    await runInChild(body, { args: [compile('environ', source, ['-Wl,--no-as-needed', '-lc'])] });
  });
});

describe("the process's allocator", () => {
  const env = { LD_PRELOAD: 'libjemalloc.so.2' };
  const names =
    `malloc calloc realloc free aligned_alloc posix_memalign malloc_usable_size _Znwm _Znam
    _ZdlPv _ZdaPvm _ZnwmRKSt9nothrow_t _ZnamSt11align_val_t _ZdlPvmSt11align_val_t`.split(/\s+/);

  it('is shared', () => assertShared(names));

  it('is shared when it is jemalloc', () => assertShared([...names, 'mallctl'], { env }));

  it('serves C, C++, haft and a malloc that is declared from any library', async () => {
    const source = `
      #include <cstdlib>
      #include <cstring>
      #include <string>
      extern "C" char* make() { return std::strcpy(static_cast<char*>(std::malloc(5)), "made"); }
      extern "C" void release(void* block) { std::free(block); }
      extern "C" int grow(int n) { std::string s(40, 'x'); s.append(n, 'y'); return s.size(); }`;
    const body = (file) => {
      const c = require('haft').library(file).functions({
        make: 'owned char *make(void)',
        malloc: 'uint64_t malloc(size_t)',
        release: 'void release(uint64_t)',
        grow: 'int grow(int)',
      });
      for (let i = 0; i < 1000; i++) {
        c.release(c.malloc(i + 1));
        assert.deepEqual([c.make(), c.grow(i)], ['made', 40 + i]);
      }
    };
    await runInChild(body, { env, args: [compileCxx('allocating', source)] });
  });

  it('gives way to an allocator that is named as the library', async () => {
    const source = `
      #include <cstddef>
      alignas(16) static char arena[64];
      static int blocks;
      extern "C" void* malloc(size_t) { blocks++; return arena; }
      extern "C" void free(void* block) { blocks -= block == arena; }
      extern "C" int count() { return blocks; }`;
    const body = (file) => {
      const c = require('haft').library(file).functions({
        malloc: 'uint64_t malloc(size_t)',
        free: 'void free(uint64_t)',
        count: 'int count(void)',
      });
      const block = c.malloc(8);
      assert.equal(c.count(), 1);
      c.free(block);
      assert.equal(c.count(), 0);
    };
    await runInChild(body, { args: [compileCxx('allocator', source)] });
  });
});

describe('a preloaded library', () => {
  it('replaces a function for a library, and for a declaration', async () => {
    const env = { LD_PRELOAD: compile('preloaded', 'long gethostid(void) { return 77; }') };
    const file = compile('asking', '#include <unistd.h>\nint check(void) { return gethostid(); }');
    assert.equal((await checkInChild(file, { env })).result, 77);
    const body = () => require('haft').library('c').functions({ id: 'long gethostid(void)' }).id();
    assert.equal((await runInChild(body, { env })).result, 77);
  });
});

describe("a library's own functions", () => {
  // Every Node has the last, and nodejs.org's have the others too.
  const names = ['zlibVersion', 'OpenSSL_version_num', 'sqlite3_libversion', 'uv_version'];
  const definitions = names.map((name) => `long ${name}(void) { return 7; }`).join('\n');
  const calls = `
    ${names.map((name) => `long ${name}(void);`).join('\n')}
    static int count(void) { return ${names.map((name) => `(${name}() == 7)`).join(' + ')}; }
    static int early;
    __attribute__((constructor)) static void start(void) { early = count(); }
    int check(void) { return early + count(); }`;

  it("win over Node's", async () => {
    const file = compile('own', calls + definitions, ['-O0']);
    assert.equal((await checkInChild(file)).result, 8);
  });

  it("win over Node's in what it needs", async () => {
    const file = needing(compile('middle', calls, [compile('bottom', definitions)]));
    assert.equal((await checkInChild(file)).result, 8);
  });

  it("win over Node's for a later library, once it is global", async () => {
    const body = (provider, plugin) => {
      const { library } = require('haft');
      library(provider);
      assert.throws(() => library(plugin), { code: 'ERR_HAFT_LIBRARY', message: /only_mine/ });
      library(provider, { global: true });
      return library(plugin).functions({ check: 'int check(void)' }).check();
    };
    const args = [
      compile('provider', `${definitions} int only_mine;`),
      compile('plugin', `${calls} extern int only_mine; int* uses = &only_mine;`),
    ];
    assert.equal((await runInChild(body, { args })).result, 8);
  });
});
