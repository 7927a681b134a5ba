// Running other programs from a script, and ending a script with a message rather than a stack.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { fromRoot, root } = require('./project');

/** A failure that its message explains in full. */
class Failure extends Error {}

/** Runs a program in the project's root, with `env` added to ours, and fails if it does. */
function run(command, args, { env, ...options } = {}) {
  const result = spawnSync(command, args, {
    cwd: root,
    stdio: 'inherit',
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    env: { ...process.env, ...env },
    ...options,
  });
  if (result.status === 0) return result.stdout;
  const ending = result.error?.message ?? result.signal ?? `exit code ${result.status}`;
  const printed = `${result.stdout ?? ''}${result.stderr ?? ''}`;
  throw new Failure(`${printed}\`${[command, ...args].join(' ')}\` failed (${ending})`);
}

/** Like `run`, but returns what the program printed, and shows it only on failure. */
function capture(command, args, options) {
  return run(command, args, { stdio: ['ignore', 'pipe', 'pipe'], ...options }).trim();
}

/** Like `run`, for a program that explains its own failures: an exit code gets no message. */
function handOver(command, args, { env, errors = 'inherit' } = {}) {
  const options = {
    cwd: root,
    stdio: ['inherit', 'inherit', errors],
    env: { ...process.env, ...env },
  };
  const { status, signal, error } = spawnSync(command, args, options);
  if (status === null) throw new Failure(`${command} failed (${error?.message ?? signal})`);
  if (status !== 0) throw new Failure();
}

/** Whether a program exists and ends well. */
function succeeds(command, args, options) {
  return spawnSync(command, args, { stdio: 'ignore', ...options }).status === 0;
}

/** The command and arguments for npm, which on Windows is a batch file that cannot be spawned. */
function npm(...args) {
  if (process.platform !== 'win32') return ['npm', args];
  const beside = path.join(path.dirname(process.execPath), 'node_modules/npm/bin/npm-cli.js');
  return [process.execPath, [process.env.npm_execpath ?? beside, ...args]];
}

/** The script behind a package's command. Not `.bin`: two versions of TypeScript claim `tsc`. */
function binOf(packageName, command = packageName) {
  const folder = fromRoot('node_modules', packageName);
  const { bin } = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'));
  return path.join(folder, typeof bin === 'string' ? bin : bin[command]);
}

/** Calls the named functions of a table, or all of them, going on after one fails. */
async function runEach(table, names, ...args) {
  const unknown = names.find((name) => !Object.hasOwn(table, name));
  if (unknown) throw new Failure(`"${unknown}" is none of: ${Object.keys(table).join(', ')}.`);
  const failed = [];
  for (const name of names.length > 0 ? names : Object.keys(table)) {
    console.error(`-- ${name}`);
    try {
      await table[name](...args);
    } catch (error) {
      report(error);
      failed.push(name);
    }
  }
  if (failed.length > 0) throw new Failure(`Failed: ${failed.join(', ')}.`);
}

function report(error) {
  if (!(error instanceof Failure)) console.error(error);
  else if (error.message) console.error(error.message);
}

/** Runs the body of a script, with the script's arguments. */
function main(body) {
  Promise.resolve(process.argv.slice(2))
    .then(body)
    .catch((error) => {
      report(error);
      process.exitCode = 1;
    });
}

module.exports = { Failure, run, capture, handOver, succeeds, npm, binOf, runEach, main };
