// npm run prebuild, or node scripts/prebuild.js [x64|arm64...]: makes prebuilds/ and lib/.
//
// npm runs a script named `prebuild` before every `npm run build`. So that one is empty, and this
// file is its `post` script, which runs only when `prebuild` was asked for by name.
const { buildableArchs, prebuild } = require('./lib/prebuilds');
const { main } = require('./lib/run');
const { requireSystem } = require('./lib/system');
const { build } = require('./lib/targets');

main((archs) => {
  requireSystem('build');
  build('lib');
  for (const arch of archs.length > 0 ? archs : buildableArchs) console.log(prebuild(arch));
});
