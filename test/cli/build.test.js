'use strict';
// A user's own C: `haft build`, `haft gen --wrap`, and the library that a generated module names.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { prebuildPath, thisTarget } = require('../../build/modules/library/shipped');
const { runInChild } = require('../support/child');
const { compile } = require('../support/fixture');
const { compileStrictly, declarationsIn, folderWith, haft } = require('./support');

const PREBUILD = prebuildPath('tiny', thisTarget());
const ADD = 'int tiny_add(int a, int b) { return a + b; }\n';
const read = (...parts) => fs.readFileSync(path.join(...parts), 'utf8');

/** Loads a TypeScript module from another working directory, and evaluates an expression of `m`. */
async function evaluate(module, expression) {
  const load = `const m = await require('jiti').createJiti(args[0], { fsCache: false, virtualModules: { haft: require('haft') } }).import(args[0]);`;
  return (await runInChild(`${load} return ${expression};`, { args: [module] })).result;
}

/** Calls `int answer(void)` of the library that was built in a folder. */
async function answerIn(cwd) {
  const call = (file) =>
    require('haft').library(file).functions({ answer: 'int answer(void)' }).answer();
  return (await runInChild(call, { args: [path.join(cwd, PREBUILD)] })).result;
}

describe('haft build', () => {
  it('compiles files, a header among them, with the flags and libraries that it is given', async () => {
    const cwd = folderWith({
      'a b/one.c': `#include <math.h>\n#include <two.h>\n#include <zlib.h>\n#include <sqlite3.h>
        volatile double nine = 9;
        int answer(void) {
          return pow(nine, 0.5) + two() + LAST + adler32(0, 0, 0) + sqlite3_complete("select 1;");
        }`,
      'include/two.h': 'int two(void);\n',
      '@whole.h': '#ifdef SWITCH\nint two(void) { return SWITCH; }\n#endif\n',
    });
    const flags = [
      '-Iinclude',
      '-DSWITCH=20',
      '--pkg-config',
      'sqlite3',
      '--',
      '-DLAST=100',
      '-lz',
    ];
    const built = await haft(['build', 'tiny', 'a b/one.c', '@whole.h', ...flags], { cwd });
    assert.deepEqual([built.stdout, built.stderr], ['', `Built ${PREBUILD}\n`]);
    assert.equal(await answerIn(cwd), 125);
  });

  it("shows all of the compiler's errors, and keeps the library that was there", async () => {
    const mistakes = Array.from({ length: 12 }, (_, n) => `int f${n}(void) { return lost${n}; }`);
    const cwd = folderWith({
      'good.c': 'int answer(void) { return 42; }\n',
      'bad.c': mistakes.join('\n'),
    });
    await haft(['build', 'tiny', 'good.c'], { cwd });
    const { stderr } = await haft(['build', 'tiny', 'bad.c'], { cwd, status: 2 });
    mistakes.forEach((line, n) => {
      assert.match(stderr, new RegExp(`bad\\.c:${n + 1}:\\d+: error: .*lost${n}`));
      assert.ok(stderr.includes(line), stderr);
    });
    assert.match(stderr, /\nhaft: the C compiler could not build prebuilds.*\n$/);
    assert.equal(await answerIn(cwd), 42);
  });

  it('leaves a process that has the library loaded running', async () => {
    const cwd = folderWith({ 'a.c': 'int answer(void) { return N; }\n' });
    await haft(['build', 'tiny', 'a.c', '-DN=1'], { cwd });
    fs.linkSync(path.join(cwd, PREBUILD), path.join(cwd, 'loaded'));
    const before = read(cwd, 'loaded');
    await haft(['build', 'tiny', 'a.c', '-DN=2'], { cwd });
    assert.equal(read(cwd, 'loaded'), before);
    assert.equal(await answerIn(cwd), 2);
  });

  it("names the folder for the compiler's target, and not for this machine", async () => {
    const cwd = folderWith({ 'a.c': ADD, 'musl/limits.h': '' });
    const other = ['-U__x86_64__', '-U__aarch64__', '-D__s390x__', '-Imusl'];
    const { stderr } = await haft(['build', 'tiny', 'a.c', '--', ...other], { cwd });
    assert.equal(stderr, 'Built prebuilds/linux-s390x-musl/libtiny.so\n');
  });

  for (const [args, message, env] of [
    [['a.c'], /needs a name and C files/],
    [['tiny', 'a.c', '-lz'], /no -lz; the compiler's flags go after --/],
    [['a.c', 'a.c'], /"a\.c" is no name for a library/],
    [['../up', 'a.c'], /is no name for a library/],
    [['tiny', 'absent.c'], /cannot find absent\.c/],
    [['tiny', 'wide.c'], /wide\.c is in UTF-16/],
    [['tiny', 'undeclared.c'], /error: .*unheard_of/],
    [['tiny', 'undefined.c'], /undefined .*elsewhere/],
    [['tiny', 'a.c', '--', '-U__SIZEOF_POINTER__'], /no 64-bit system/],
    [['tiny', 'a.c'], /cannot run the C compiler "no-cc"/, { CC: 'no-cc' }],
  ]) {
    it(`refuses, and writes nothing: ${args.join(' ')}${env ? ' without a compiler' : ''}`, async () => {
      const cwd = folderWith({
        'a.c': ADD,
        'wide.c': Buffer.from(`\ufeff${ADD}`, 'utf16le'),
        'undeclared.c': 'int f(void) { return unheard_of(); }\n',
        'undefined.c': 'int elsewhere(void);\nint f(void) { return elsewhere(); }\n',
      });
      assert.match((await haft(['build', ...args], { cwd, env, status: 2 })).stderr, message);
      assert.equal(fs.existsSync(path.join(cwd, 'prebuilds')), false);
    });
  }
});

describe('the library of a generated module', () => {
  const project = () => {
    const cwd = folderWith({ 'tiny.h': 'int tiny_add(int a, int b);\n', 'src/tiny.c': ADD });
    fs.copyFileSync(compile('cli-add', ADD), path.join(cwd, 'x.so'));
    return cwd;
  };

  for (const [given, output, written] of [
    ['./x.so', 'm.ts', './x.so'],
    ['x.so', 'src/m.ts', '../x.so'],
    ['tiny', 'src/m.ts', 'tiny'],
    [PREBUILD, 'm.ts', 'tiny'],
  ]) {
    it(`is found after a move, from anywhere: -l ${given} -o ${output}`, async () => {
      const cwd = project();
      if (written === 'tiny') await haft(['build', 'tiny', 'src/tiny.c'], { cwd });
      await haft(['gen', 'tiny.h', '-l', given, '-o', output], { cwd });
      assert.ok(read(cwd, output).includes(`library('${written}', {`));
      fs.renameSync(cwd, `${cwd} moved`);
      assert.equal(
        await evaluate(path.join(`${cwd} moved`, output), 'm.functions.tinyAdd(1, 2)'),
        3,
      );
    });
  }
});

describe('haft gen --wrap', () => {
  const files = {
    'c/tiny.h': `#include <stdint.h>
typedef struct { int x, y; } tiny_point;
int tiny_add(int a, int b);
/* Twice as much. */
static inline int tiny_twice(int n) { return tiny_add(n, n); }
#define tiny_twice(n) tiny_twice((int)(n))
static inline uint64_t tiny_factorial(int n) { return n ? n * tiny_factorial(n - 1) : 1; }
static inline tiny_point tiny_flip(tiny_point tiny_flip) { return (tiny_point){tiny_flip.y, tiny_flip.x}; }
inline int tiny_c99(void) { return 99; }
static inline int tiny_many(int n, ...) { return n; }
static inline int tiny_skipped(void) { return 0; }
extern int tiny_total;
static inline int tiny_get_total(void) { return tiny_total; }
/* The larger. */
#define TINY_MAX(a, b) ((a) > (b) ? (a) : (b))
#define TINY_BUMP(n) do { tiny_total += (n); } while (0)
#define TINY_UNIT ((tiny_point){1, 0})
#define TINY_SUM tiny_add
#define TINY_NAME() "tiny"
`,
    'c/tiny.c': `#include "tiny.h"\nint tiny_total;\n${ADD}`,
  };
  const BASE = ['gen', 'c/tiny.h', 'c/tiny.c', '-l', 'tiny', '--wrap', 'c/wrap.c'];
  const MACROS = [
    'double TINY_MAX(double, double)',
    'void TINY_BUMP(int n);',
    'tiny_point TINY_UNIT(void)',
    'int TINY_SUM(int a, int b)',
  ];
  let cwd, declared;
  before(async () => {
    cwd = folderWith(files);
    const macros = MACROS.flatMap((each) => ['--macro', each]);
    const { stderr } = await haft([...BASE, ...macros, '--skip', '*ped', '-o', 'm.ts'], { cwd });
    assert.doesNotMatch(stderr, /warning/);
    declared = declarationsIn(read(cwd, 'm.ts'));
  });

  const call = (name, args) => `m.functions.${declared.get(name).key}(${args})`;
  const calls = () =>
    `[${[
      call('tiny_add', '1, 2'),
      call('haft_tiny_twice', '21'),
      call('haft_tiny_factorial', '5'),
      call('haft_tiny_flip', '{ x: 1, y: 2 }'),
      call('haft_tiny_c99', ''),
      call('haft_TINY_MAX', '1.5, 0.5'),
      call('haft_TINY_BUMP', '7'),
      call('haft_tiny_get_total', ''),
      call('haft_TINY_UNIT', ''),
      call('haft_TINY_SUM', '2, 3'),
    ].join()}]`;
  const RESULTS = [3, 42, 120n, { x: 2, y: 1 }, 99, 1.5, undefined, 7, { x: 1, y: 0 }, 5];

  it('binds inline functions and chosen macros beside the rest, under their own names', async () => {
    assert.deepEqual(await evaluate(path.join(cwd, 'm.ts'), calls()), RESULTS);
    assert.equal(declared.get('haft_tiny_twice').key, 'twice');
    assert.match(read(cwd, 'm.ts'), /Twice as much\.[^]*The larger\./);
    await compileStrictly(cwd, ['m.ts']);
  });

  it('leaves out what is skipped, and what C cannot pass on', () => {
    assert.doesNotMatch(read(cwd, 'c/wrap.c'), /tiny_skipped|tiny_many|TINY_NAME/);
    assert.equal(declared.get('tiny_many').active, false);
  });

  it('writes a file that builds again after a move, and that check takes as the header', async () => {
    const moved = folderWith({ ...files, 'c/wrap.c': read(cwd, 'c/wrap.c') });
    fs.copyFileSync(path.join(cwd, 'm.ts'), path.join(moved, 'm.ts'));
    await haft(['build', 'tiny', 'c/tiny.c', 'c/wrap.c'], { cwd: moved });
    const { stderr } = await haft(['check', 'm.ts', '--header', 'c/wrap.c'], { cwd: moved });
    assert.match(stderr, /^Checked 11 symbols: 0 mismatches, 0 warnings/);
  });

  it('keeps an inline destructor for a class whose other functions --only names', async () => {
    const cwd = folderWith({
      'box.h': `#include <stdlib.h>
typedef struct box box;
static inline box *box_new(void) { return malloc(1); }
static inline void box_free(box *self) { free(self); }
`,
    });
    const args = ['gen', 'box.h', '-l', 'box', '--wrap', 'wrap.c', '--only', 'box_new'];
    assert.match((await haft(args, { cwd })).stdout, /^ +close: 'void haft_box_free\(/m);
  });

  it("adds to a system's library, whose functions it reaches too, and can be run again", async () => {
    const cwd = folderWith({ 'z.h': '#include "zlib.h"\n#define Z_NEXT(n) ((n) + 1)\n' });
    const args = ['gen', 'z.h', '-l', 'zplus', '--wrap', 'wrap.c', '--only', 'compressBound'];
    args.push('--only', 'Z_NEXT', '--macro', 'int Z_NEXT(int n)', '--prefix', '', '-fo', 'm.ts');
    const unlinked = await haft(args, { cwd, status: 2 });
    assert.match(unlinked.stderr, /exports none.*-- -lNAME/);
    await haft([...args, 'wrap.c', '--', '-lz'], { cwd });
    const results = '[m.functions.zNext(1), Number(m.functions.compressBound(0)) > 0]';
    assert.deepEqual(await evaluate(path.join(cwd, 'm.ts'), results), [2, true]);
  });

  for (const [args, message] of [
    [['--macro', 'TINY_MAX'], /"TINY_MAX" is no prototype/],
    [['--macro', 'TINY_MAX(a, b)'], /"TINY_MAX\(a, b\)" is no prototype/],
    [['--macro', 'int TINY_MIN(int, int)'], /TINY_MIN: the headers define no such macro/],
    [['--macro', 'int TINY_MAX(int, ...)'], /without "\.\.\."/],
    [['--macro', 'number TINY_MAX(int, int)'], /--macro.*unknown type name .number/],
    [['--macro', 'int TINY_MAX(int)'], /wrap\.c:\d+.*error: .*(?:2 arguments|too few)/],
    [['--macro', 'int TINY_NAME(void)'], /error: .*int-conversion/],
    [['--wrap', 'c/tiny.c', '--force'], /would overwrite c\/tiny\.c/],
    [['--wrap', 'wrap.ts'], /end wrap\.ts in \.c/],
    [['-l', './x.so'], /no name for a library/],
  ]) {
    it(`refuses ${args.join(' ')}`, async () => {
      const cwd = folderWith(files);
      const { stdout, stderr } = await haft([...BASE, ...args], { cwd, status: 2 });
      assert.match(stderr, message);
      assert.deepEqual([stdout, read(cwd, 'c/tiny.c')], ['', files['c/tiny.c']]);
    });
  }
});
