// npm test [-- [--sanitize=address|thread] [FILE or FOLDER...] [mocha's options]]
const { main } = require('./lib/run');
const { sanitized } = require('./lib/sanitizers');
const { allTests, runMocha, splitArguments } = require('./lib/suite');
const { requireSystem } = require('./lib/system');
const { build } = require('./lib/targets');

main((argv) => {
  const sanitize = argv.find((arg) => arg.startsWith('--sanitize='));
  requireSystem('build', 'demo', 'libraries', 'headers', 'references');
  build('lib', 'modules', 'examples');
  if (!sanitize) build('addon');
  const how = sanitize ? sanitized(sanitize.split('=')[1]) : { files: allTests() };
  runMocha({ ...how, ...splitArguments(argv.filter((arg) => arg !== sanitize)) });
});
