// How to run tests under a sanitizer. Node itself is not instrumented, so the library is preloaded.
const fs = require('node:fs');
const { preloading, writeLauncher } = require('./launcher');
const { filesUnder, fromRoot } = require('./project');
const { capture, Failure, succeeds } = require('./run');
const { whenStale } = require('./stale');
const { addonTests, testsUnder, threadedTests, withoutCommandLine } = require('./suite');
const { build } = require('./targets');

function compileHooks() {
  const files = filesUnder('scripts/sanitizers', /\.c$/);
  const output = 'build/Address/hooks.so';
  whenStale({ stamp: `${output}.stamp`, files, output }, () =>
    capture('cc', ['-shared', '-fPIC', '-o', output, ...files]),
  );
  return fromRoot(output);
}

const runtime = (file) => capture('g++', [`-print-file-name=${file}`]);

const sanitizers = {
  address: {
    addon: 'build/Address/haft.node',
    // libstdc++ too, so that the sanitizer finds the real __cxa_throw behind its own.
    preload: () => [compileHooks(), runtime('libasan.so'), runtime('libstdc++.so')],
    flags: '-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer',
    files: () => withoutCommandLine(addonTests()),
    options: (leaks) => [
      'ASAN_OPTIONS=detect_leaks=1:allocator_may_return_null=1:verify_asan_link_order=0',
      `LSAN_OPTIONS=print_suppressions=0:suppressions="${leaks}"`,
      'UBSAN_OPTIONS=print_stacktrace=1',
    ],
  },
  thread: {
    addon: 'build/Thread/haft.node',
    preload: () => [runtime('libtsan.so')],
    flags: '-fsanitize=thread',
    files: threadedTests,
    // The sanitizer sees V8's calls of memcpy and free, but not the atomics that order them.
    options: () => ['TSAN_OPTIONS=ignore_interceptors_accesses=1:report_thread_leaks=0'],
  },
};

/** Joins the common list of leaks that are not haft's with a suite's own, since only one is read. */
function knownLeaks(suite) {
  const common = fromRoot('scripts/sanitizers/leaks.supp');
  if (!suite) return common;
  const lists = [common, fromRoot(`scripts/sanitizers/${suite}.supp`)];
  const joined = fromRoot('build', `${suite}.supp`);
  fs.writeFileSync(joined, lists.map((list) => fs.readFileSync(list, 'utf8')).join('\n'));
  return joined;
}

/** Builds the addon with a sanitizer, and returns the `node`, `env` and `files` to test it with. */
function sanitized(name, suite) {
  if (!Object.hasOwn(sanitizers, name) || process.platform !== 'linux') {
    throw new Failure('The sanitizers are "address" and "thread", and need Linux with GCC.');
  }
  const { addon, preload, flags, files, options } = sanitizers[name];
  build(name);
  // GCC's sanitizers cannot start under the wide address randomization of recent kernels.
  const fixedLayout = succeeds('setarch', ['-R', 'true']) ? ['setarch', '-R'] : [];
  const command = ['env', preloading(preload()), ...options(knownLeaks(suite)), process.execPath];
  return {
    node: writeLauncher(suite ? `${name}-${suite}` : name, [...fixedLayout, ...command]),
    env: { HAFT_ADDON: fromRoot(addon), HAFT_FIXTURE_CFLAGS: flags, HAFT_SANITIZER: name },
    files: [...testsUnder('test/sanitizers'), ...files()],
  };
}

module.exports = { sanitized };
