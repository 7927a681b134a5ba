// Runs each supported TypeScript compiler on a throwaway project that has haft in its node_modules.

const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { runTool } = require('../support/child');

const root = path.join(__dirname, '..', '..');

/** The packages that hold the compilers: the one that builds haft, and the oldest supported. */
const compilers = ['typescript', 'typescript-5.9'];

/** A copy, not a link: through a link the compiler could name files that a user cannot reach. */
function install(folder, nodeTypes) {
  const modules = path.join(folder, 'node_modules');
  fs.cpSync(path.join(root, 'lib'), path.join(modules, 'haft', 'lib'), { recursive: true });
  fs.copyFileSync(path.join(root, 'package.json'), path.join(modules, 'haft', 'package.json'));
  for (const name of nodeTypes ? ['fast-check', '@types'] : ['fast-check']) {
    fs.symlinkSync(path.join(root, 'node_modules', name), path.join(modules, name), 'junction');
  }
}

/** One diagnostic is a line at the margin and the indented lines below it. */
function readDiagnostics(output) {
  return output
    .split(/\r?\n(?=\S)/)
    .filter((entry) => /error TS\d+/.test(entry))
    .map((entry) => {
      const [, file, line, message] = /^(?:(.+?)\((\d+),\d+\): )?error (TS.*)$/s.exec(entry);
      return { file, line: Number(line), message: message.trim() };
    });
}

function readDeclarations(folder) {
  const names = fs.existsSync(folder) ? fs.readdirSync(folder) : [];
  return Object.fromEntries(
    names.map((name) => [name, fs.readFileSync(path.join(folder, name), 'utf8')]),
  );
}

/** Makes a strict project of `files` (`{ name: source }`) in a new folder, which the caller removes. */
function makeProject(files, { nodeTypes = true, options = {} } = {}) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'haft-types-')));
  install(folder, nodeTypes);
  for (const [name, source] of Object.entries(files)) {
    fs.writeFileSync(path.join(folder, name), source);
  }
  const compilerOptions = {
    target: 'es2022',
    module: 'node20',
    lib: ['es2022'],
    types: nodeTypes ? ['node'] : [],
    strict: true,
    noImplicitOverride: true,
    skipLibCheck: nodeTypes,
    declaration: true,
    emitDeclarationOnly: true,
    outDir: 'out',
    ...options,
  };
  fs.writeFileSync(
    path.join(folder, 'tsconfig.json'),
    JSON.stringify({ compilerOptions, files: Object.keys(files) }),
  );
  return folder;
}

/**
 * Compiles such a project. Gives the diagnostics, the emitted declaration files by name, and how
 * many types were instantiated.
 */
async function compile(compiler, files, settings) {
  const folder = makeProject(files, settings);
  try {
    const tsc = path.join(root, 'node_modules', compiler, 'bin', 'tsc');
    const { stdout: output, stderr: complaints } = await runTool(
      [tsc, '--pretty', 'false', '--extendedDiagnostics'],
      { cwd: folder, status: 'any', timeout: 600_000 },
    );
    const instantiations = /^Instantiations:\s+(\d+)/m.exec(output);
    if (!instantiations) throw new Error(`${compiler} did not finish:\n${output}${complaints}`);
    return {
      diagnostics: readDiagnostics(output),
      declarations: readDeclarations(path.join(folder, 'out')),
      instantiations: Number(instantiations[1]),
    };
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

module.exports = { compile, compilers, makeProject, root };
