'use strict';
// Builds what the cases need, once scripts/bench.js has built haft and installed the peers.
// Progress goes to standard error, which keeps the output of `--json` clean.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const {
  benchFolder,
  projectFolder,
  generatedFolder,
  checkoutFolder,
  libraryPath,
  addonPath,
} = require('./paths');
const { generatedFiles } = require('../cases/wide');

const LINKED = { 'alone.c': ['-lsqlite3'] };

const inBench = (...parts) => path.join(benchFolder, ...parts);

function run(what, command, args, cwd) {
  const { status, error, stdout, stderr } = spawnSync(command, args, { cwd, encoding: 'utf8' });
  if (status !== 0) throw new Error(`Could not ${what}.\n${error?.message ?? stdout + stderr}`);
}

/** Calls `make` if `output` is missing, or older than one of `inputs`. */
function ifStale(output, inputs, make) {
  const madeAt = fs.statSync(output, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (inputs.every((input) => fs.statSync(input).mtimeMs <= madeAt)) return;
  console.error(`Making ${path.relative(projectFolder, output)}`);
  make();
  fs.utimesSync(output, new Date(), new Date());
}

function buildAddons() {
  const nodeGyp = require.resolve('node-gyp/bin/node-gyp.js', { paths: [projectFolder] });
  const inputs = ['binding.gyp', 'native/objectwrap.cc', 'native/counter.h', 'package-lock.json'];
  const prefix = path.join(process.execPath, '..', '..');
  const hasHeaders = fs.existsSync(path.join(prefix, 'include', 'node', 'node.h'));
  ifStale(
    addonPath('objectwrap'),
    inputs.map((input) => inBench(input)),
    () =>
      run(
        "build the peers' addons, which need a C++ compiler and SQLite's headers (libsqlite3-dev)",
        process.execPath,
        [nodeGyp, 'configure', 'build', ...(hasHeaders ? [`--nodedir=${prefix}`] : [])],
        benchFolder,
      ),
  );
}

function generate() {
  fs.mkdirSync(generatedFolder, { recursive: true });
  for (const [name, text] of Object.entries(generatedFiles())) {
    const file = path.join(generatedFolder, name);
    if (!fs.existsSync(file) || fs.readFileSync(file, 'utf8') !== text)
      fs.writeFileSync(file, text);
  }
}

function compileLibrary(source) {
  const name = path.basename(source);
  const output = libraryPath(path.basename(name, '.c'));
  const args = ['-O2', '-shared', '-fPIC', '-o', output, source, ...(LINKED[name] ?? [])];
  ifStale(output, [source], () => run(`compile ${name}`, process.env.CC ?? 'cc', args));
}

function compileLibraries() {
  const folders = [inBench('native'), inBench('typeclass'), generatedFolder];
  const sources = folders.flatMap((folder) =>
    fs.readdirSync(folder).map((name) => path.join(folder, name)),
  );
  sources.push(path.join(projectFolder, 'test', 'fixtures', 'nodes.c'));
  sources.filter((file) => file.endsWith('.c')).forEach(compileLibrary);
}

/** Does for each Node what installing haft with it would. */
function saveBytecode(runtimes) {
  const script = path.join(checkoutFolder(), 'scripts', 'save-bytecode.js');
  // An older checkout has none.
  if (!fs.existsSync(script)) return;
  for (const { brand, command } of runtimes)
    if (brand === 'Node') run("save haft's bytecode", command, [script]);
}

/** Builds the C libraries and the peers' addons, where they are stale. */
function setUp(runtimes) {
  generate();
  compileLibraries();
  buildAddons();
  saveBytecode(runtimes);
}

module.exports = { setUp, compileLibrary };
