// npm run bench [-- ARGUMENTS]: sets the project and the benchmark's peers up, and runs it.
const { installDependencies } = require('./lib/dependencies');
const { handOver, main } = require('./lib/run');
const { requireSystem } = require('./lib/system');
const { build } = require('./lib/targets');

main((args) => {
  requireSystem('build', 'demo', 'libraries', 'headers');
  build();
  installDependencies('bench');
  handOver(process.execPath, ['bench/run.js', ...args]);
});
