// The things that can be built. Each does nothing if it is up to date.
const fs = require('node:fs');
const os = require('node:os');
const { installDependencies } = require('./dependencies');
const { filesUnder, fromRoot, root } = require('./project');
const { nodeGypEnv } = require('./node-headers');
const { binOf, capture, Failure, run } = require('./run');
const { whenStale } = require('./stale');
const { requireSystem } = require('./system');
const { SCHEMA_FILES, staleWireFiles } = require('./wire');

const BUNDLER_FILES = [
  'scripts/bundle.js',
  'scripts/save-bytecode.js',
  'scripts/lib/link-chunks.js',
  'scripts/lib/first-functions.json',
];

function tsc(project, ...flags) {
  run(process.execPath, [binOf('typescript', 'tsc'), '--project', project, ...flags]);
}

function compileTypeScript({ project, output, inputs, flags = [], assets = {}, afterwards }) {
  const files = [...new Set(['package-lock.json', 'tsconfig.json', project, ...inputs])];
  whenStale({ stamp: `${output}/.stamp`, files }, () => {
    console.error(`Building ${output}/`);
    fs.rmSync(fromRoot(output), { recursive: true, force: true });
    for (const [name, source] of Object.entries(assets)) {
      fs.cpSync(fromRoot(source), fromRoot(output, name));
    }
    tsc(project, ...flags);
    afterwards?.();
  });
}

/** Writes the makefiles, which every build of the addon shares. */
function configureAddon() {
  const flags = ['configure', '--', process.env.CI ? '-Dwarnings_as_errors=1' : '-Dunits=sources'];
  const { CXX, LIBFFI_ARCHIVE, LIBFFI_INCLUDE } = process.env;
  const settings = [
    root,
    flags,
    filesUnder('native', /\.cc$/),
    CXX,
    LIBFFI_ARCHIVE,
    LIBFFI_INCLUDE,
  ];
  const files = ['binding.gyp', 'scripts/gyp-inputs.js'];
  whenStale({ stamp: 'build/.stamp', files, settings }, () =>
    capture(process.execPath, [binOf('node-gyp'), '--loglevel=error', ...flags], {
      env: nodeGypEnv,
    }),
  );
}

function compileAddon(configuration) {
  if (filesUnder('native', /\.cc$/).length === 0) return;
  const files = ['binding.gyp', 'package-lock.json', ...filesUnder('native')];
  const stamp = `build/${configuration}/.stamp`;
  const output = `build/${configuration}/haft.node`;
  whenStale({ stamp, files, output }, () => {
    console.error(`Building ${output}`);
    requireSystem('build');
    configureAddon();
    const jobs = `--jobs=${os.availableParallelism()}`;
    if (configuration === 'Release') {
      run(process.execPath, [binOf('node-gyp'), 'build', '--loglevel=error', jobs], {
        stdio: ['ignore', 'ignore', 'inherit'],
      });
    } else {
      // node-gyp itself can choose only between Release and Debug.
      capture('make', ['-C', 'build', jobs, `BUILDTYPE=${configuration}`]);
    }
  });
}

const targets = {
  wire: () =>
    whenStale(
      { stamp: 'build/wire.stamp', files: [...SCHEMA_FILES, 'scripts/lib/wire.js'] },
      () => {
        for (const [file, text] of staleWireFiles()) fs.writeFileSync(fromRoot(file), text);
      },
    ),
  lib: () =>
    compileTypeScript({
      project: 'tsconfig.json',
      output: 'lib',
      flags: ['--emitDeclarationOnly'],
      inputs: [...filesUnder('src'), ...BUNDLER_FILES],
      afterwards: () => run(process.execPath, ['scripts/bundle.js']),
      // Copied, because depending on its package would run a native install script for every user.
      assets: { 'cli/tree-sitter-c.wasm': 'node_modules/tree-sitter-c/tree-sitter-c.wasm' },
    }),
  // One file for each of the source, for the few tests of what lib/ does not export.
  modules: () =>
    compileTypeScript({
      project: 'tsconfig.json',
      output: 'build/modules',
      flags: ['--outDir', 'build/modules', '--noCheck', '--declaration', 'false'],
      inputs: filesUnder('src'),
    }),
  addon: () => compileAddon('Release'),
  examples() {
    const sources = filesUnder('examples', /\.ts$/);
    if (sources.length === 0) return;
    compileTypeScript({
      project: 'examples/tsconfig.json',
      output: 'build/examples',
      inputs: [...sources, ...filesUnder('lib', /\.d\.ts$/)],
    });
  },
  address: () => compileAddon('Address'),
  thread: () => compileAddon('Thread'),
};

/** Builds the named targets; by default, all but the sanitizer builds. */
function build(...names) {
  installDependencies();
  // CI checks the committed files, and so must not mend them.
  if (!process.env.CI) targets.wire();
  for (const name of names.length > 0 ? names : ['lib', 'addon', 'examples']) {
    if (!Object.hasOwn(targets, name)) {
      throw new Failure(`No target "${name}". The targets: ${Object.keys(targets).join(', ')}.`);
    }
    targets[name]();
  }
}

module.exports = { build, configureAddon };
