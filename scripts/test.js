// npm test [-- [--sanitize=address|thread] [FILE or FOLDER...] [mocha's options]]
const fs = require('node:fs');
const path = require('node:path');
const { main } = require('./lib/run');
const { sanitized } = require('./lib/sanitizers');
const { allTests, runMocha, testsUnder } = require('./lib/suite');
const { requireSystem } = require('./lib/system');
const { build } = require('./lib/targets');

const isTestPath = (arg) => /^(\.\/)?test\//.test(arg);
const expand = (place) =>
  fs.statSync(place, { throwIfNoEntry: false })?.isDirectory()
    ? testsUnder(path.posix.join(place, '.'))
    : [place];

main((argv) => {
  const sanitize = argv.find((arg) => arg.startsWith('--sanitize='));
  const chosen = argv.filter(isTestPath).flatMap(expand);
  const args = argv.filter((arg) => arg !== sanitize && !isTestPath(arg));

  requireSystem('build', 'demo', 'libraries', 'headers', 'references');
  if (sanitize) build('lib', 'examples');
  else build();
  const how = sanitize ? sanitized(sanitize.split('=')[1]) : { files: allTests() };
  runMocha({ ...how, args, files: chosen.length > 0 ? chosen : how.files });
});
