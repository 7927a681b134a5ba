// npm run format [-- FILE...]: formats the named files, or all of them.
const { installDependencies } = require('./lib/dependencies');
const { cFiles, isCFile } = require('./lib/linters');
const { binOf, main, run } = require('./lib/run');
const { requireSystem } = require('./lib/system');

main((files) => {
  installDependencies();
  requireSystem('lint');
  const forClang = files.length > 0 ? files.filter(isCFile) : cFiles();
  const forPrettier = files.length > 0 ? files : ['.'];
  const options = ['--write', '--ignore-unknown', '--log-level=warn'];
  run(process.execPath, [binOf('prettier'), ...options, ...forPrettier]);
  if (forClang.length > 0) run('clang-format', ['-i', ...forClang]);
});
