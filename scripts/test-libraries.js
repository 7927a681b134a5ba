// npm run test:libraries [-- [--sanitize=address] [FILE...] [mocha's options]]
// Tests the examples whose libraries are too heavy for `npm test`.
const { Failure, main } = require('./lib/run');
const { sanitized } = require('./lib/sanitizers');
const { runMocha, splitArguments, testsUnder } = require('./lib/suite');
const { requireSystem } = require('./lib/system');
const { build } = require('./lib/targets');

main((argv) => {
  if (process.platform !== 'linux') throw new Failure('The heavy libraries are tested on Linux.');
  const sanitize = argv.find((arg) => arg.startsWith('--sanitize='));
  requireSystem('build', 'heavy', 'git');
  build('lib', 'examples');
  if (!sanitize) build('addon');
  runMocha({
    ...(sanitize && sanitized(sanitize.split('=')[1], 'libraries')),
    files: testsUnder('test/libraries'),
    ...splitArguments(argv.filter((arg) => arg !== sanitize)),
  });
});
