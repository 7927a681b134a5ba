// npm run test:prebuild: tests what is in prebuilds/ on this machine, whatever its system, with the
// tests that need no library but SQLite.
const assert = require('node:assert/strict');
const { capture, main } = require('./lib/run');
const { portableTests, runMocha } = require('./lib/suite');
const { build } = require('./lib/targets');

main((args) => {
  build('lib');
  const env = { PREBUILDS_ONLY: '1' };
  assert.equal(capture(process.execPath, ['test/package/consumer/main.cjs'], { env }), '42');
  runMocha({ env, files: portableTests(), args });
});
