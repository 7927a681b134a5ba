'use strict';
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { runInChild } = require('../support/child');
const { exporting, folderWith, haft } = require('./support');

describe('the haft command', () => {
  const header = 'int tiny_add(int a, int b);\nint tiny_neg(int a);\n';
  let library;
  before(() => (library = exporting(['tiny_add', 'tiny_neg'])));

  /** Expects status 2, nothing on standard output, and a message without a stack. */
  async function refuses(args, message, options) {
    const { stdout, stderr } = await haft(args, { status: 2, ...options });
    assert.equal(stdout, '');
    assert.match(stderr, /^haft: /);
    assert.match(stderr, message);
    assert.doesNotMatch(stderr, /^\s+at /m);
  }

  it('prints its help and its version', async () => {
    for (const args of [['--help'], ['gen', '-h']]) {
      const { stdout, stderr } = await haft(args);
      assert.match(stdout, /haft gen HEADER.*\n.*haft check MODULE[^]*Exit status/);
      assert.equal(stderr, '');
    }
    const { stdout } = await haft(['--version']);
    assert.equal(stdout, `${require('haft/package.json').version}\n`);
  });

  for (const [args, message] of [
    [[], /name a command/],
    [['generate'], /unknown command "generate"/],
    [['help'], /unknown command "help"\. See haft --help/],
    [['gen', 'zlib.h', '--library', 'z', '--I', '.'], /write -I with one dash/],
    [['check', 'binding.ts', '--header', 'zlib.h', '--D=ONE'], /write -D with one dash/],
    [['gen', '--library', 'z'], /needs a header/],
    [['gen', 'zlib.h'], /needs --library/],
    [['gen', 'zlib.h', '--library'], /--library.*missing/],
    [['gen', 'zlib.h', '--library', 'z', '--header', 'x.h'], /Unknown option '--header'/],
    [['gen', '', '--library', 'z'], /an argument is empty/],
    [['gen', '', '--library', 'z', '--prefix', 'gz'], /an argument is empty/],
    [['gen', 'zlib.h', '--library', 'z', '-o', '-'], /leave --output out/],
    [['gen', 'zlib.h', '--library', 'z', '-o', 'zlib.mjs'], /writes TypeScript/],
    [['gen', 'zlib.h', '--library', 'z', '--from', 'absent'], /--from absent is no file/],
    [['check', '--header', 'zlib.h'], /needs a module/],
    [['check', 'binding.ts'], /needs --header/],
  ]) {
    it(`refuses: haft ${args.join(' ')}`, () => refuses(args, message, { cwd: folderWith() }));
  }

  it('prints the module, and puts the summary on standard error', async () => {
    const cwd = folderWith({ 'tiny.h': header });
    const { stdout, stderr } = await haft(['gen', 'tiny.h', '--library', library], { cwd });
    assert.match(stdout, /^ +add: 'int tiny_add\(int a, int b\)',$/m);
    assert.equal(stderr, 'functions: 2\n     2 bound\n');
    assert.deepEqual(fs.readdirSync(cwd), ['tiny.h']);
  });

  it('does not bind a standard header that only prepares for the next', async () => {
    const cwd = folderWith({ 'tiny.h': 'int tiny_neg(mode_t a, FILE *log);\n' });
    const args = ['gen', 'stdio.h', 'sys/types.h', 'tiny.h', '--library', library];
    const { stdout } = await haft(args, { cwd });
    assert.match(stdout, /'int tiny_neg\(mode_t a, .*FILE \*log\)'/);
    assert.doesNotMatch(stdout, /BUFSIZ|u_char|fputs/);
    const own = await haft(['gen', 'stdlib.h', 'ctype.h', '-l', 'c', '--only', 'abs'], { cwd });
    assert.match(own.stdout, /^ +abs: 'int abs/m);
  });

  it('keeps the names that a comment uses, when a function is declared again', async () => {
    const cwd = folderWith({
      'tiny.h': `/** The label must remain valid after the call. */
        void tiny_add(const char *label, const void *data, unsigned long size, int);
        void tiny_add(const char *l, const void *, unsigned long s, int level);`,
    });
    const { stdout } = await haft(['gen', 'tiny.h', '--library', library], { cwd });
    assert.match(
      stdout,
      /^ +tinyAdd: '.*kept const char \*label, .*size = length\(data\), int level/m,
    );
  });

  it('overwrites a file only with --force, and never the header', async () => {
    const cwd = folderWith({ 'tiny.h': header, 'mine.ts': 'edited' });
    const read = (name) => fs.readFileSync(path.join(cwd, name), 'utf8');
    const args = ['gen', 'tiny.h', '--library', library, '-o'];
    await refuses([...args, 'mine.ts'], /mine\.ts exists.*--force/, { cwd });
    await refuses([...args, './tiny.h', '--force'], /is the header itself/, { cwd });
    await refuses([...args, 'no/such/folder.ts'], /cannot write no\/such/, { cwd });
    await refuses(['gen', 'gone.h', '-l', library, '-fo', 'mine.ts'], /cannot find/, { cwd });
    assert.deepEqual([read('mine.ts'), read('tiny.h')], ['edited', header]);

    const { stdout } = await haft([...args, 'mine.ts', '--force'], { cwd });
    assert.equal(stdout, '');
    assert.match(read('mine.ts'), /tiny_add/);
  });

  it('takes -I, -D and --pkg-config, with spaces in their paths', async () => {
    const cwd = folderWith({
      'tiny.h': '#include <one.h>\n#include <two.h>\n#define TINY_ALL (ONE + TWO + THREE + FOUR)\n',
      'first dir/one.h': '#define ONE 1\n',
      'second dir/two.h': '#define TWO 20\n',
      'tiny.pc': 'Name: t\nDescription: t\nVersion: 1\nCflags: -I"second dir" -DTHREE=300\n',
    });
    const flags = ['-I', 'first dir', '-DFOUR=4000', '--pkg-config', 'tiny'];
    const env = { PKG_CONFIG_PATH: cwd };
    const { stdout } = await haft(['gen', 'tiny.h', '-l', library, ...flags], { cwd, env });
    assert.match(stdout, /TINY_ALL: 4321/);
  });

  describe('names the cause', () => {
    const doubling = Array.from({ length: 40 }, (_, n) => `#define B${n + 1} B${n} B${n}\n`).join(
      '',
    );
    const cases = {
      'a missing header': [undefined, /cannot find the header tiny\.h.*-I or --pkg-config/],
      'a missing include': ['\n#include <absent/part.h>\n', /tiny\.h:2.*includes absent\/part\.h/],
      'C++': ['namespace tiny { class Adder { public: int add(); }; }\n', /tiny\.h is C\+\+/],
      "C++'s library": ['#include <string>\nstd::string tiny_name();\n', /tiny\.h is C\+\+/],
      'an unguarded extern "C"': ['extern "C" {\nint tiny_neg(int);\n}\n', /tiny\.h is C\+\+/],
      'a syntax error': ['int tiny_add(int a,, int b);\n', /rejects tiny\.h:\n.*tiny\.h:1:/],
      'a header cut short': ['struct tiny { int a;\n', /rejects tiny\.h/],
      'an #error': ['#error include tiny/all.h instead\n', /h:\n.*include tiny\/all\.h instead\n$/],
      'a header that needs another': ['FILE *tiny_neg(void);\n', /FILE[^]*name that one before it/],
      'UTF-16': [Buffer.from(`\ufeff${header}`, 'utf16le'), /UTF-16.*Save it as UTF-8/],
      'a binary file': [Buffer.from('\x7fELF\0\0'), /not a text file/],
      'a header past the limit': [
        Buffer.alloc(2 ** 24 + 1, ' '),
        /larger than the limit of 16 MiB/,
      ],
      'an expansion past the limit': [
        `#define B0 ${'x'.repeat(1000)}\n${doubling}B40\n`,
        /more than the limit of 16 MiB/,
      ],
      'an empty header': ['#ifndef TINY_H\n#define TINY_H\n#endif\n', /tiny\.h declares nothing/],
      'a header of another library': ['int other(void);\n', /exports none.*such as other/],
    };
    for (const [name, [content, message]] of Object.entries(cases)) {
      it(`of ${name}`, () => {
        const cwd = folderWith(content === undefined ? {} : { 'tiny.h': content });
        return refuses(['gen', 'tiny.h', '--library', library], message, { cwd });
      });
    }

    const withHeader = (args, message, env) => () =>
      refuses(['gen', 'tiny.h', ...args], message, { cwd: folderWith({ 'tiny.h': header }), env });
    it('of a missing compiler', withHeader(['-lc'], /C compiler "no-cc".*CC/, { CC: 'no-cc' }));
    it('of a missing library', withHeader(['-l', 'no-such-library'], /no-such-library/));
    it('of a folder as a header', withHeader(['.', '-lc'], /\. is not a file/));
    it('of an unknown package', withHeader(['-lc', '--pkg-config', 'absent'], /flags of "absent"/));
    it(
      'of a missing pkg-config',
      withHeader(['-lc', '--pkg-config', 'z'], /cannot run "no-pc"/, { PKG_CONFIG: 'no-pc' }),
    );
  });

  it("is not loaded by require('haft')", async () => {
    const { result } = await runInChild(() => {
      require('haft');
      return Object.keys(require.cache);
    });
    assert.ok(result.some((file) => file.endsWith(path.join('lib', 'index.js'))));
    const tools = /tree-sitter|jiti|[\\/]lib[\\/]cli[\\/]/;
    assert.deepEqual(
      result.filter((file) => tools.test(file)),
      [],
    );
  });
});
