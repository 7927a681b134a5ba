// npm run lint [-- CHECK...]: runs the named checks, or all of them, and reports each that fails.
const { installDependencies } = require('./lib/dependencies');
const { checks } = require('./lib/linters');
const { Failure, main } = require('./lib/run');
const { requireSystem } = require('./lib/system');

main(async (names) => {
  installDependencies();
  requireSystem('build', 'lint');
  const failed = [];
  for (const name of names.length > 0 ? names : Object.keys(checks)) {
    if (!Object.hasOwn(checks, name)) {
      throw new Failure(`No check "${name}". The checks: ${Object.keys(checks).join(', ')}.`);
    }
    try {
      await checks[name]();
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      console.error(error.message);
      failed.push(name);
    }
  }
  if (failed.length > 0) throw new Failure(`Failed: ${failed.join(', ')}.`);
});
