// .ci/run [STEP...]: runs every check, or the named ones, and ends with the sum of their tests.
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const os = require('node:os');
const { fromRoot, root } = require('./lib/project');
const { Failure, main } = require('./lib/run');
const { requireSystem } = require('./lib/system');
const { build, configureAddon } = require('./lib/targets');

// Steps run side by side, the longest first, so that the cores finish together. A step waits for
// the one it is `after`, which must stand before it.
const steps = {
  address: { command: ['test.js', '--sanitize=address'] },
  prebuild: { command: ['prebuild.js', process.arch], hasTests: false },
  package: { command: ['test-package.js'], after: 'prebuild' },
  suite: { command: ['test.js'] },
  lint: { command: ['lint.js'], hasTests: false },
  node20: { command: ['test-platforms.js', 'node20'], after: 'prebuild' },
  node26: { command: ['test-platforms.js', 'node26'], after: 'prebuild' },
  bun: { command: ['test-platforms.js', 'bun'], after: 'prebuild' },
  deno: { command: ['test-platforms.js', 'deno'], after: 'prebuild' },
  'node-api': { command: ['test-platforms.js', 'node-api'], after: 'prebuild' },
  libffi: {
    command: ['test.js', 'test/lifetimes'],
    after: 'suite',
    env: { HAFT_FORCE_LIBFFI: '1' },
  },
  libraries: { command: ['test-libraries.js'], after: 'suite' },
  audit: { command: ['test-audit.js'], after: 'suite' },
  thread: { command: ['test.js', '--sanitize=thread'] },
  'libraries-address': { command: ['test-libraries.js', '--sanitize=address'], after: 'address' },
};

const secondsSince = (start) => `${Math.round((Date.now() - start) / 1000)} s`;

/** Runs a step, prints its output whole when it ends, and resolves to its counts. */
async function runStep(name) {
  const { command, env, hasTests = true } = steps[name];
  const [log, counts] = ['log', 'json'].map((kind) => fromRoot('build', 'ci', `${name}.${kind}`));
  const start = Date.now();
  const output = fs.openSync(log, 'w');
  const child = spawn(process.execPath, [`scripts/${command[0]}`, ...command.slice(1)], {
    cwd: root,
    stdio: ['ignore', output, output],
    env: { ...process.env, ...env, HAFT_TEST_COUNTS: counts },
  });
  const [code] = await once(child, 'exit');
  fs.closeSync(output);

  const stats = fs.existsSync(counts) ? JSON.parse(fs.readFileSync(counts, 'utf8')) : {};
  const { passes = 0, failures = 0, pending = 0 } = stats;
  const ok = code === 0 && failures === 0 && (passes > 0 || !hasTests);
  const line = `${name}: ${ok ? 'ok' : 'FAILED'} in ${secondsSince(start)}`;
  console.log(`\n==== ${line}\n${fs.readFileSync(log, 'utf8').trim()}`);
  // A step that fails outside any test, as a linter or a leak at exit does, counts as one failure.
  return { line, passes, pending, failures: ok ? 0 : Math.max(failures, 1) };
}

main(async (chosen) => {
  const unknown = chosen.find((name) => !Object.hasOwn(steps, name));
  if (unknown) throw new Failure(`"${unknown}" is none of: ${Object.keys(steps).join(', ')}.`);
  const waiting = Object.keys(steps).filter(
    (name) =>
      chosen.length === 0 || chosen.some((one) => one === name || steps[one].after === name),
  );

  const start = Date.now();
  requireSystem('build', 'demo', 'libraries', 'headers', 'references', 'heavy', 'lint', 'git');
  // What the steps share is made first. Compiling is the type check, of source and examples.
  build('lib', 'modules', 'examples');
  configureAddon();
  fs.rmSync(fromRoot('build', 'ci'), { recursive: true, force: true });
  fs.mkdirSync(fromRoot('build', 'ci'), { recursive: true });
  console.log(`\n==== set up and built in ${secondsSince(start)}`);

  const started = new Map();
  const runInTurn = async (name) => {
    await started.get(steps[name].after);
    return runStep(name);
  };
  const lanes = Array.from({ length: os.availableParallelism() }, async () => {
    for (let name; (name = waiting.shift()); await started.get(name)) {
      started.set(name, runInTurn(name));
    }
  });
  await Promise.all(lanes);
  const results = await Promise.all(started.values());

  const sum = (key) => results.reduce((total, result) => total + result[key], 0);
  const skipped = sum('pending') > 0 ? `, ${sum('pending')} skipped` : '';
  console.log(
    `\n==== all in ${secondsSince(start)}\n${results.map(({ line }) => line).join('\n')}`,
  );
  console.log(`${sum('passes')} passed, ${sum('failures')} failed${skipped}`);
  if (sum('failures') > 0) process.exitCode = 1;
});
