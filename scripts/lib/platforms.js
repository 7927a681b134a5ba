// The run times and systems that can be tested from Linux x64. Each entry sets one up, and tests.
const assert = require('node:assert/strict');
const path = require('node:path');
const { debianArm64Root } = require('./debian-root');
const { writeLauncher } = require('./launcher');
const { compilerFlags } = require('./node-headers');
const { prebuild } = require('./prebuilds');
const { writeSingleUnit } = require('./project');
const { capture, run } = require('./run');
const { leaveOutDifferences } = require('./runtime-differences');
const { runtimeProgram } = require('./runtimes');
const {
  addonTests,
  crossingTests,
  runCrossing,
  runMocha,
  testsUnder,
  withoutCommandLine,
} = require('./suite');
const { packagesOf, requireSystem } = require('./system');
const { fromCondaForge, libffi, officialNode, oldGlibcToolchain } = require('./tools');
const { testUnderWine } = require('./wine');

/** The environment in which haft loads the prebuild, and nothing else. */
function withPrebuild(arch) {
  prebuild(arch);
  return { PREBUILDS_ONLY: '1', HAFT_ADDON: '' };
}

const condaProgram = (name, spec) =>
  path.join(fromCondaForge(spec.replace('=', '-'), spec), 'bin', name);

const onNode =
  (version, choose = (files) => files) =>
  (options) =>
    runCrossing({
      node: officialNode('x64', version),
      env: withPrebuild('x64'),
      files: choose(addonTests()),
      ...options,
    });

function examplesOn(name, ...flags) {
  return (options) => {
    const node = runtimeProgram(name);
    const env = { ...withPrebuild('x64'), NO_COLOR: '1' };
    // The backup example's tests are about the corners of Node's own fs, so it is only run.
    const files = testsUnder('test/examples').filter((file) => !file.endsWith('/backup.test.js'));
    const isChosen = options.args.some((arg) => /^(--f?grep|-[fg])\b/.test(arg));
    const args = isChosen ? options.args : [...leaveOutDifferences(name), ...options.args];
    runCrossing({ node, flags, env, files: [...files, ...crossingTests()], ...options, args });
    run(node, [...flags, 'build/examples/backup.js', 'docs'], { env });
  };
}

/** Runs a binding on glibc 2.28 itself, by that version's own dynamic loader. */
function onOldGlibc() {
  const { sysroot } = oldGlibcToolchain('x64');
  const folders = [
    path.join(sysroot, 'lib64'),
    // The compiler's C++ library, because the system's needs a newer glibc.
    path.join(sysroot, '..', '..', 'lib'),
    path.join(fromCondaForge('sqlite', 'libsqlite'), 'lib'),
  ];
  const node = [
    path.join(folders[0], 'ld-linux-x86-64.so.2'),
    '--library-path',
    folders.join(':'),
    officialNode('x64', '20.19.3'),
  ];
  const print = (...args) =>
    capture(node[0], [...node.slice(1), ...args], { env: withPrebuild('x64') });
  assert.equal(print('-p', 'process.report.getReport().header.glibcVersionRuntime'), '2.28');
  assert.equal(print('test/package/consumer/main.cjs'), '42');
}

function onArm64(options) {
  requireSystem('arm64');
  const packages = ['libstdc++6', 'libjemalloc2', ...packagesOf('demo', 'libraries', 'headers')];
  const libraries = debianArm64Root(packages);
  const { tool } = oldGlibcToolchain('arm64');
  const headers = ['', 'aarch64-linux-gnu'].map(
    (folder) => `-idirafter ${path.join(libraries, 'usr/include', folder)}`,
  );
  runMocha({
    node: writeLauncher('arm64', [
      ...['qemu-aarch64-static', '-cpu', 'cortex-a72', '-L', libraries],
      officialNode('arm64', '22.21.0'),
    ]),
    env: {
      ...withPrebuild('arm64'),
      CC: [tool('gcc'), ...headers].join(' '),
      CXX: tool('g++'),
      HAFT_CHILD_TIMEOUT: '600000',
    },
    files: addonTests(),
    ...options,
    args: ['--timeout=1200000', ...options.args],
  });
}

/** Compiles native/ against another system's headers. Nothing is linked or run. */
const compilesFor = (target) => () => {
  const flags = [
    ...compilerFlags(path.join(libffi('x64'), 'include')),
    '-Wall',
    '-Wextra',
    '-Werror',
  ];
  const zig = condaProgram('zig', 'zig=0.15');
  const unit = writeSingleUnit(target);
  run(zig, ['c++', '-target', target, ...flags, '-c', unit, '-o', `${unit}.o`]);
};

/** Each platform by its name. An entry takes mocha's `args`, and `files` in place of its own. */
const platforms = {
  // `npm test` has run the command line on Node 20 already.
  node20: onNode('20.19.3', withoutCommandLine),
  node22: onNode('22'),
  node24: onNode('24'),
  node26: onNode('26'),
  bun: examplesOn('bun'),
  deno: examplesOn('deno', 'run', '--allow-all'),
  'node-api': (options) =>
    runMocha({
      env: { ...withPrebuild('x64'), HAFT_CROSSING: 'node-api' },
      files: crossingTests().filter((file) => !file.startsWith('test/crossings/')),
      ...options,
    }),
  'glibc2.28': onOldGlibc,
  arm64: onArm64,
  windows: testUnderWine,
  musl: compilesFor('x86_64-linux-musl'),
  macos: compilesFor('x86_64-macos'),
};

module.exports = { platforms };
