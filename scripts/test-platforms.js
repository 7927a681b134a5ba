// npm run test:platforms [-- [PLATFORM...] [FILE or FOLDER...] [--mocha's=options]]
const { platforms } = require('./lib/platforms');
const { Failure, main, runEach } = require('./lib/run');
const { splitArguments } = require('./lib/suite');
const { requireSystem } = require('./lib/system');
const { build } = require('./lib/targets');

main((argv) => {
  if (process.platform !== 'linux' || process.arch !== 'x64') {
    throw new Failure('The other platforms are tested from Linux x64.');
  }
  const { args: rest, ...files } = splitArguments(argv);
  const args = rest.filter((arg) => arg.startsWith('-'));
  const names = rest.filter((arg) => !arg.startsWith('-'));

  requireSystem('build', 'demo', 'libraries', 'headers', 'references');
  build('lib', 'modules', 'examples');
  return runEach(platforms, names, { args, ...files });
});
