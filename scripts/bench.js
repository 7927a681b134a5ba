// npm run bench [-- ARGUMENTS]: sets the project and the benchmark's peers up, and runs it.
const { installDependencies } = require('./lib/dependencies');
const { prebuild } = require('./lib/prebuilds');
const { handOver, main } = require('./lib/run');
const { requireSystem } = require('./lib/system');
const { build } = require('./lib/targets');

main((args) => {
  requireSystem('build', 'demo', 'libraries', 'headers', 'bench');
  build();
  installDependencies('bench');
  // Published figures are those of the addon that users get.
  const publishes = args.includes('--publish');
  if (publishes) prebuild(process.arch);
  const env = publishes ? { PREBUILDS_ONLY: '1' } : {};
  handOver(process.execPath, ['bench/run.js', ...args], { env });
});
