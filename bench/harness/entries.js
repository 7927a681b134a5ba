'use strict';
// Who runs a case, and where. An entry is one contender on one runtime.

const NODES = ['node', 'node26'];

/** Where a contender runs, unless the case's `everywhere` names it. Any other runs on `node` alone. */
const HOMES = {
  koffi: NODES,
  'C-alone': NODES,
  'lmdb-js': NODES,
  'empty-program': NODES,
  'haft-no-bytecode': NODES,
  'node:ffi': ['node26'],
  'bun:ffi': ['bun'],
  'deno:ffi': ['deno'],
};

const VARIABLES = {
  'haft-node-api': { HAFT_CROSSING: 'node-api' },
  // Under most of its flags, V8 refuses the bytecode that was saved without.
  'haft-no-bytecode': { NODE_OPTIONS: '--expose-gc' },
};

const homesOf = (contender) => HOMES[contender] ?? ['node'];

/** A case's entries among `runtimes`. Without an `on`, it runs on both Nodes and where a peer does. */
function entriesOf(benchCase, runtimes) {
  const contenders = Object.keys(benchCase.contenders);
  const on = benchCase.on ?? [...NODES, ...contenders.flatMap(homesOf)];
  const everywhere = ['haft', ...(benchCase.everywhere ?? [])];
  return runtimes
    .filter(({ name }) => on.includes(name))
    .flatMap((runtime) =>
      contenders
        .filter((name) => everywhere.includes(name) || homesOf(name).includes(runtime.name))
        .map((contender) => ({ contender, runtime, variables: VARIABLES[contender] })),
    );
}

module.exports = { NODES, entriesOf };
