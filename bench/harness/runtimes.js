'use strict';
// The runtimes that have an FFI of their own. Each FFI is compared with haft on the same runtime.
const { spawnSync } = require('node:child_process');
const path = require('node:path');
const { benchFolder } = require('./paths');

const NODE_FLAGS = ['--expose-gc', '--no-warnings'];

const others = [
  { name: 'node26', peer: 'node:ffi', program: 'node', flags: NODE_FLAGS, module: 'node:ffi' },
  { name: 'bun', peer: 'bun:ffi', program: 'bun', flags: [] },
  { name: 'deno', peer: 'deno:ffi', program: 'deno', flags: ['run', '-A', '--no-lock'] },
];

/** The Node that runs the benchmark. */
const host = { command: process.execPath, flags: NODE_FLAGS, version: process.versions.node };

/** Where `--install-runtimes` puts them. */
const runtimesFolder = path.join(benchFolder, 'runtimes');

function locate({ program, module }) {
  for (const command of [path.join(runtimesFolder, 'node_modules', '.bin', program), program]) {
    const { status, stdout } = spawnSync(command, ['--version'], { encoding: 'utf8' });
    if (status !== 0) continue;
    if (module && spawnSync(command, ['-e', `require('${module}')`]).status !== 0) continue;
    return { command, version: /\d+\.\d+\.\d+/.exec(stdout)[0] };
  }
  return { command: undefined, version: undefined };
}

/** The other runtimes; one that is not installed has no `command`. */
const findRuntimes = () => others.map((runtime) => ({ ...runtime, ...locate(runtime) }));

module.exports = { host, runtimesFolder, findRuntimes };
