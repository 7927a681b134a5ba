// Checks that imports and includes run one way between folders, and that the folders which execute
// a plan leave Node-API to others.
const fs = require('node:fs');
const path = require('node:path').posix;
const { filesUnder, fromRoot } = require('./project');
const { Failure } = require('./run');

/** These only gather folders, so each file in them stands for itself. */
const HUBS = ['src', 'src/cli', 'src/typeclass/standard'];
const FREE_OF_NODE_API = /^native\/(?:wire|ffi|lifetime|plan|call|fast|typeclass)\//;

const read = (file) => fs.readFileSync(fromRoot(file), 'utf8');
const layerOf = (file) =>
  HUBS.includes(path.dirname(file)) ? file.replace(/\.ts$/, '') : path.dirname(file);

function importsOf(file) {
  if (file.startsWith('native/'))
    return [...read(file).matchAll(/^#include "(.+)"/gm)].map(([, name]) => `native/${name}`);
  const found = read(file).matchAll(/(?:from |import\(|require\()'(\.[^']*)'/g);
  return [...found].map(([, name]) => path.join(path.dirname(file), name));
}

/** A cycle in `graph`, a Map from each node to a Map of its targets, as a list of nodes. */
function findCycle(graph) {
  const finished = new Set();
  const search = (trail) => {
    for (const next of graph.get(trail.at(-1))?.keys() ?? []) {
      if (trail.includes(next)) return [...trail.slice(trail.indexOf(next)), next];
      const cycle = finished.has(next) ? undefined : search([...trail, next]);
      if (cycle) return cycle;
    }
    finished.add(trail.at(-1));
    return undefined;
  };
  return [...graph.keys()].map((start) => search([start])).find(Boolean);
}

function checkLayers() {
  const files = [...filesUnder('src', /\.ts$/), ...filesUnder('native', /\.(?:cc|h)$/)];
  const graph = new Map(files.map((file) => [layerOf(file), new Map()]));
  for (const file of files) {
    for (const target of importsOf(file).map(layerOf)) {
      if (target !== layerOf(file)) graph.get(layerOf(file)).set(target, file);
    }
  }
  const cycle = findCycle(graph);
  if (cycle) {
    const steps = cycle.slice(1).map((to, i) => `  ${graph.get(cycle[i]).get(to)} needs ${to}`);
    throw new Failure(`These folders need each other:\n${steps.join('\n')}`);
  }

  const usesNodeApi = (file) => /\b(?:napi_|Napi::|js::)|<(?:node_api|napi)\.h>/.test(read(file));
  const intruders = files.filter((file) => FREE_OF_NODE_API.test(file) && usesNodeApi(file));
  if (intruders.length > 0) throw new Failure(`Node-API has no place in ${intruders.join(', ')}.`);
}

module.exports = { checkLayers };
