// npm run test:package [-- mocha's options]: packs haft with a prebuild, and tests it from outside.
const { installDependencies } = require('./lib/dependencies');
const { prebuild } = require('./lib/prebuilds');
const { main } = require('./lib/run');
const { runMocha, testsUnder } = require('./lib/suite');
const { requireSystem } = require('./lib/system');
const { build } = require('./lib/targets');

main((args) => {
  requireSystem('build', 'demo', 'headers', 'git');
  build('lib');
  prebuild(process.arch);
  installDependencies('test/package/tools');
  runMocha({ files: testsUnder('test/package'), args: ['--timeout=900000', ...args] });
});
