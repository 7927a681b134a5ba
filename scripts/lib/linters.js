// The checks behind `npm run lint`.
const { checkLayers } = require('./layers');
const { compilerFlags } = require('./node-headers');
const { filesUnder } = require('./project');
const { binOf, capture, Failure, run } = require('./run');
const { build } = require('./targets');
const { staleWireFiles } = require('./wire');

/** Whether a file is C or C++. */
function isCFile(file) {
  return /\.(c|cc|h)$/.test(file);
}

/** Every C and C++ file of the project. */
function cFiles() {
  return ['native', 'test', 'bench', 'examples', 'scripts']
    .flatMap((folder) => filesUnder(folder))
    .filter((file) => isCFile(file) && !file.includes('/build/'));
}

function clangTidy() {
  // Not `--variable=includedir`: naming /usr/include itself breaks the C++ library's headers.
  const folders = capture('pkg-config', ['--cflags-only-I', 'libffi']).match(/(?<=-I)\S+/g) ?? [];
  const flags = compilerFlags(...folders);
  // Captured, because it counts the system headers' warnings aloud even when all is well.
  capture('clang-tidy', ['--quiet', ...filesUnder('native', /\.cc$/), '--', ...flags]);
}

/** Each check by its name; one that fails throws. */
const checks = {
  prettier: () => run(process.execPath, [binOf('prettier'), '--check', '--log-level=warn', '.']),
  oxlint: () => run(process.execPath, [binOf('oxlint'), '--deny-warnings']),
  'oxlint-typed'() {
    // The examples are checked against the declarations in lib/.
    build('lib');
    run(process.execPath, [binOf('oxlint'), '--deny-warnings', '--type-aware', 'src', 'examples']);
  },
  layers: checkLayers,
  wire() {
    const stale = staleWireFiles().map(([file]) => file);
    if (stale.length > 0) throw new Failure(`Run npm run build, and commit ${stale.join(', ')}.`);
  },
  'clang-format': () => run('clang-format', ['--dry-run', '--Werror', ...cFiles()]),
  'clang-tidy': clangTidy,
};

module.exports = { checks, cFiles, isCFile };
