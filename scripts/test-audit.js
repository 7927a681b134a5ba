// node scripts/test-audit.js [FILE...] [mocha's options]
// Tests the examples with HAFT_AUDIT=1, and fails on anything that the audit says, even a warning.
const fs = require('node:fs');
const { fromRoot } = require('./lib/project');
const { Failure, main } = require('./lib/run');
const { runMocha, splitArguments, testsUnder } = require('./lib/suite');
const { requireSystem } = require('./lib/system');
const { build } = require('./lib/targets');

// The first calls no library. The second measures the heap, and the audit holds freed memory back.
const LEFT_OUT = ['--invert', '--grep', 'passes haft check|in flat memory'];

main((argv) => {
  if (process.platform !== 'linux') throw new Failure('The heavy libraries are tested on Linux.');
  requireSystem('build', 'demo', 'libraries', 'references', 'heavy', 'git');
  build('lib', 'examples', 'addon');
  const { args, files = ['test/examples', 'test/libraries'].flatMap(testsUnder) } =
    splitArguments(argv);
  const log = fromRoot('build', 'audit.log');
  const errors = fs.openSync(log, 'w');
  try {
    runMocha({ files, args: [...LEFT_OUT, ...args], env: { HAFT_AUDIT: '1' }, errors });
  } finally {
    fs.closeSync(errors);
    process.stderr.write(fs.readFileSync(log));
  }
  if (fs.readFileSync(log, 'utf8').includes('haft audit: '))
    throw new Failure('The audit has something to say about the examples.');
});
