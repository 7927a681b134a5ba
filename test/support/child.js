'use strict';
// Runs code in a child process, so that a crash or a hang fails one test and not the suite.

const { spawn } = require('node:child_process');
const path = require('node:path');
const v8 = require('node:v8');

const root = path.join(__dirname, '..', '..');
const sanitizerReport = /(ERROR|WARNING): \w+Sanitizer|SUMMARY: \w+Sanitizer|: runtime error: /;
const auditReport = /^haft audit: /m;
const defaultTimeout = Number(process.env.HAFT_CHILD_TIMEOUT ?? 60_000);

function failure(reason, { stdout, stderr }) {
  const section = (name, text) => (text ? `\n--- ${name} ---\n${text.trimEnd()}` : '');
  return new Error(
    `The child process ${reason}${section('stderr', stderr)}${section('stdout', stdout)}`,
  );
}

async function run(argv, options, input) {
  const { flags = [], env = {}, cwd = root, timeout = defaultTimeout, status = 0 } = options;
  const child = spawn(options.node ?? process.execPath, [...flags, ...argv], {
    cwd,
    env: { ...process.env, ...env },
    stdio: ['pipe', 'pipe', 'pipe', 'pipe'],
  });
  const chunks = [1, 2, 3].map((fd) => {
    const received = [];
    child.stdio[fd].on('data', (chunk) => received.push(chunk));
    return received;
  });
  // A child that ends without reading its input is judged by how it ended.
  child.stdin.on('error', () => {}).end(input);

  let hung = false;
  const timer = setTimeout(() => (hung = child.kill('SIGKILL')), timeout);
  const [code, signal] = await new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (...ending) => resolve(ending));
  }).finally(() => clearTimeout(timer));

  const [stdout, stderr, reply] = chunks.map((received) => Buffer.concat(received));
  const output = { stdout: stdout.toString(), stderr: stderr.toString(), status: code };
  if (hung) throw failure(`hung, and was killed after ${timeout} ms`, output);
  if (sanitizerReport.test(output.stderr)) throw failure('has a sanitizer report', output);
  if (process.env.HAFT_AUDIT === '1' && auditReport.test(output.stderr))
    throw failure('has a report of the audit', output);
  if (signal) throw failure(`crashed with ${signal}`, output);
  if (status !== 'any' && code !== status) {
    throw failure(`ended with status ${code}, not ${status}`, output);
  }
  return { output, reply };
}

/**
 * Runs `node ...flags ...argv` and resolves to `{ stdout, stderr, status }`. Rejects, with the
 * child's output, on a signal, a hang, a sanitizer report or an unexpected exit status.
 *
 * Options: `flags` for Node, `env` (added to ours), `cwd` (the project), `timeout` in milliseconds
 * (`HAFT_CHILD_TIMEOUT`, or a minute), `status` (0, or `'any'`), and `input` for standard input.
 */
async function runNode(argv, options = {}) {
  return (await run(argv, options, options.input)).output;
}

/** As `runNode`, for a compiler. That is not under test, so it gets no emulator and no sanitizer. */
function runTool(argv, options) {
  return runNode(argv, { ...options, node: process.env.HAFT_HOST_NODE });
}

/**
 * Runs a function, or the text of an async function's body, as `runNode` would, and resolves to
 * `{ result, stdout, stderr, status }`. The function travels as text, so it sees none of the
 * variables around it: only `assert`, and a `require` that resolves from the file `from` (by default
 * one in test/). Its `args` and its result are cloned.
 *
 * A child that ends before the function has finished fails, since a promise that never settles would
 * otherwise pass. Say `exits: true` where ending early is the point.
 */
async function runInChild(code, options = {}) {
  const { args = [], from = path.join(root, 'test', 'child.js'), exits = false } = options;
  const source = typeof code === 'function' ? String(code) : `async (...args) => {${code}\n}`;
  const job = v8.serialize({ source, args, from });
  const { output, reply } = await run([path.join(__dirname, 'child-main.js')], options, job);
  if (reply.length > 0) return { ...output, result: v8.deserialize(reply) };
  if (exits || output.status !== 0) return output;
  throw failure('ended before its function had finished', output);
}

module.exports = { runInChild, runNode, runTool };
