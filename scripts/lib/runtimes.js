// The Bun and Deno that are both tested and measured, so that the docs name one version of each.
// They are their makers' builds for Linux x64.
const path = require('node:path');
const { capture, npm } = require('./run');
const { cached } = require('./tools');

const RUNTIMES = {
  bun: { version: '1.5', npmPackage: '@oven/bun-linux-x64', program: 'bin/bun' },
  deno: { version: '2.9', npmPackage: '@deno/linux-x64-glibc', program: 'deno' },
};

/** The path of `bun` or `deno`, which is installed at first use. */
function runtimeProgram(name) {
  const { version, npmPackage, program } = RUNTIMES[name];
  const spec = `${npmPackage}@${version}`;
  const prefix = cached(`${name}-${version}`, spec, (folder) =>
    capture(...npm('install', '--prefix', folder, '--ignore-scripts', spec)),
  );
  return path.join(prefix, 'node_modules', npmPackage, program);
}

module.exports = { runtimeProgram };
