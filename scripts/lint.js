// npm run lint [-- CHECK...]: runs the named checks, or all of them.
const { installDependencies } = require('./lib/dependencies');
const { checks } = require('./lib/linters');
const { main, runEach } = require('./lib/run');
const { requireSystem } = require('./lib/system');

main((names) => {
  installDependencies();
  requireSystem('build', 'lint');
  return runEach(checks, names);
});
