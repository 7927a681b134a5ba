// Node's C headers. Most installations of Node include them, which saves node-gyp a download.
const fs = require('node:fs');
const path = require('node:path');

// Not execPath, which a launcher replaces with itself.
const prefix = path.resolve(process.argv[0], '..', '..');
const headers = path.join(prefix, 'include', 'node');

/** What to add to node-gyp's environment so that it uses those headers, if they are there. */
const nodeGypEnv = fs.existsSync(path.join(headers, 'node_api.h'))
  ? { npm_config_nodedir: prefix }
  : {};

/** The gist of binding.gyp, for tools that compile native/ without it. */
function compilerFlags(...includes) {
  return [
    '-std=c++17',
    '-DNAPI_VERSION=8',
    '-DNAPI_CPP_EXCEPTIONS',
    '-DNODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS',
    '-DBUILDING_NODE_EXTENSION',
    '-Inative',
    '-Inative/include',
    ...[headers, 'node_modules/node-addon-api', ...includes].flatMap((dir) => ['-isystem', dir]),
  ];
}

module.exports = { headers, nodeGypEnv, compilerFlags };
