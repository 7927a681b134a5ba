'use strict';
// The runtimes that a case can run on. `node` is the one that runs the benchmark. The others are
// those of the platform tests, and are installed at first use.
const { execFileSync } = require('node:child_process');
const { runtimeProgram } = require('../../scripts/lib/runtimes');
const { officialNode } = require('../../scripts/lib/tools');

const NODE_FLAGS = ['--expose-gc', '--no-warnings'];

const known = {
  node: { brand: 'Node', flags: NODE_FLAGS, find: () => process.execPath },
  node26: { brand: 'Node', flags: NODE_FLAGS, find: () => officialNode(process.arch, '26') },
  bun: { brand: 'Bun', flags: [], find: () => runtimeProgram('bun') },
  deno: { brand: 'Deno', flags: ['run', '-A', '--no-lock'], find: () => runtimeProgram('deno') },
};

const RUNTIME_NAMES = Object.keys(known);

/** The runtime of that name, with its `command`, `flags`, `version` and a `label` such as Node 26. */
function findRuntime(name) {
  if (!RUNTIME_NAMES.includes(name)) {
    throw new Error(`No runtime is called "${name}". There are ${RUNTIME_NAMES.join(', ')}.`);
  }
  const { brand, flags, find } = known[name];
  const command = find();
  const printed = execFileSync(command, ['--version'], { encoding: 'utf8' });
  const [version, major] = /(\d+)\.\d+\.\d+/.exec(printed);
  const label = brand === 'Node' ? `Node ${major}` : brand;
  return { name, brand, label, version, command, flags };
}

module.exports = { RUNTIME_NAMES, findRuntime };
