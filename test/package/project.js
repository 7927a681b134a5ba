'use strict';
// Users' projects, in temporary folders outside the checkout.

const { execFile } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { promisify } = require('node:util');
const { root } = require('../../scripts/lib/project');

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'haft-package-')));
process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true }));

/** A new empty folder, which is removed at exit. */
const newFolder = () => fs.mkdtempSync(path.join(scratch, 'project-'));

// What `npm run` and our own scripts add, a user would not have.
const userEnv = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) =>
      !/^(npm_(package|lifecycle|config_(local_prefix|loglevel))|HAFT_|PREBUILDS_ONLY|INIT_CWD)/.test(
        name,
      ),
  ),
);
userEnv.PATH = userEnv.PATH.split(path.delimiter)
  .filter((folder) => !folder.includes('node_modules'))
  .join(path.delimiter);

/** Runs a program in a folder, and resolves to its output. A failure shows all that it printed. */
async function runIn(cwd, command, args, env) {
  const options = { cwd, env: { ...userEnv, ...env }, maxBuffer: 2 ** 26 };
  try {
    return (await promisify(execFile)(command, args, options)).stdout.trim();
  } catch (error) {
    error.message += error.stdout ?? '';
    throw error;
  }
}

/** Runs Node in a folder. */
const nodeIn = (cwd, ...args) => runIn(cwd, process.execPath, args);

/** The path of a program in tools/. */
const tool = (name) => path.join(__dirname, 'tools', 'node_modules', '.bin', name);

/** A PATH with these programs, and no others. */
function pathWithOnly(...programs) {
  const bin = newFolder();
  for (const program of programs) {
    const places = userEnv.PATH.split(path.delimiter).map((folder) => path.join(folder, program));
    fs.symlinkSync(places.find(fs.existsSync), path.join(bin, program));
  }
  return bin;
}

/** A project with the files of consumer/, in which `npm install ...args` has run. */
async function projectWith(args, env) {
  const folder = newFolder();
  fs.cpSync(path.join(__dirname, 'consumer'), folder, { recursive: true });
  fs.writeFileSync(path.join(folder, 'package.json'), '{ "private": true }');
  await runIn(folder, 'npm', ['install', '--prefer-offline', '--no-audit', ...args], env);
  return folder;
}

const once = (make) => {
  let made;
  return () => (made ??= make());
};

/** What `npm pack` makes of the checkout: the tarball's `file`, and the `paths` in it. */
const packed = once(async () => {
  const report = await runIn(root, 'npm', ['pack', '--json', '--pack-destination', scratch]);
  const [{ filename, files }] = Object.values(JSON.parse(report));
  return { file: path.join(scratch, filename), paths: files.map((entry) => entry.path) };
});

/** One project with the tarball installed, for the tests that only use it. */
const installed = once(async () => projectWith(['--ignore-scripts', (await packed()).file]));

module.exports = { installed, newFolder, nodeIn, packed, pathWithOnly, projectWith, runIn, tool };
