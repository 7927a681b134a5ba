// Mocha's dots. It also writes its counts to the file HAFT_TEST_COUNTS, so that CI can sum its runs.
const fs = require('node:fs');
const { reporters } = require('mocha');

const counts = process.env.HAFT_TEST_COUNTS;
// A test may run mocha itself.
delete process.env.HAFT_TEST_COUNTS;

module.exports = class CountingReporter extends reporters.Dot {
  constructor(runner, options) {
    super(runner, options);
    if (counts) runner.once('end', () => fs.writeFileSync(counts, JSON.stringify(runner.stats)));
  }
};
