// Which tests there are, and how to run them.
const fs = require('node:fs');
const path = require('node:path');
const { libc } = require('./libc');
const { filesUnder, fromRoot } = require('./project');
const { binOf, Failure, handOver } = require('./run');

const testsUnder = (folder) => filesUnder(folder, /\.test\.js$/);

const needsGlibc = (file) => file.includes('/glibc/');

/**
 * What `npm test` runs: all but the tests that need a heavy library, a prebuild, a sanitizer or
 * another system.
 */
const allTests = () =>
  testsUnder('test').filter(
    (file) =>
      !/^test\/(libraries|package|sanitizers)\//.test(file) &&
      (libc === 'glibc' || !needsGlibc(file)),
  );

/** Without the tests of the static types, which no other run time or build can change. */
const addonTests = () =>
  allTests().filter(
    (file) => !/^test\/(types\/|typeclass\/(types|editor)\.|prototype\/agreement\.)/.test(file),
  );

/** The command line hardly enters the addon, and starts many processes. */
const withoutCommandLine = (files) => files.filter((file) => !file.startsWith('test/cli/'));

/** The tests in which C runs on other threads. */
const threadedTests = () => allTests().filter((file) => /thread|async|worker/.test(file));

/** The tests that need no library but their own fixtures and C's, on any system. */
const portableTests = () =>
  ['calls', 'lifetimes', 'loading']
    .flatMap((name) => testsUnder(`test/${name}`))
    .filter((file) => !needsGlibc(file));

/** The tests of calls, lifetimes and the model, which are run on every crossing. */
const crossingTests = () => [
  ...testsUnder('test/crossings'),
  ...testsUnder('test/calls').filter((file) => !/modes|generated/.test(file)),
  ...testsUnder('test/lifetimes'),
];

/** Parts a command line into `files`, if it names any under test/, and the other `args`. */
function splitArguments(argv) {
  const isPlace = (arg) => /^(\.\/)?test\//.test(arg);
  const files = argv.filter(isPlace).flatMap((place) => {
    const found = /\.js$/.test(place) ? [place] : testsUnder(path.posix.join(place, '.'));
    if (found.length === 0) throw new Failure(`There are no tests in ${place}.`);
    return found;
  });
  return { args: argv.filter((arg) => !isPlace(arg)), ...(files.length > 0 && { files }) };
}

/** Runs mocha on `files`, with further `args`, and fails if it does. `errors` may be a descriptor. */
function runMocha({ node = process.execPath, flags = [], env, files, args = [], errors }) {
  const reporter = ['--reporter', fromRoot('scripts/lib/reporter.js')];
  const chosen = args.some((arg) => /^(--reporter|-R)\b/.test(arg)) ? [] : reporter;
  handOver(node, [...flags, binOf('mocha'), ...chosen, ...args, ...files], {
    env: { ...env, HAFT_HOST_NODE: process.execPath },
    errors,
  });
}

/** As `runMocha`, with every call that can cross made to do so. It fails if none did. */
function runCrossing({ env, ...options }) {
  const preload = fromRoot('test/crossings/always.js');
  const tally = fromRoot('build', `crossed-${process.pid}.txt`);
  const [NODE_OPTIONS, BUN_OPTIONS] = [
    `--require ${JSON.stringify(preload)}`,
    `--preload=${preload}`,
  ];
  fs.writeFileSync(tally, '');
  runMocha({ ...options, env: { ...env, NODE_OPTIONS, BUN_OPTIONS, HAFT_TEST_CROSSED: tally } });
  const counts = fs.readFileSync(tally, 'utf8').split('\n').filter(Boolean).map(Number);
  fs.rmSync(tally);
  if (counts.length === 0) throw new Failure('No call took the fast crossing.');
  const sum = counts.reduce((total, count) => total + count);
  console.log(`  ${sum} calls took the fast crossing, in ${counts.length} processes`);
}

module.exports = {
  testsUnder,
  allTests,
  addonTests,
  withoutCommandLine,
  threadedTests,
  portableTests,
  splitArguments,
  crossingTests,
  runMocha,
  runCrossing,
};
