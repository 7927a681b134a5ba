'use strict';
// The processes in which contenders run.
const { spawn, spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const readline = require('node:readline');

/** Without extra certificates, which nothing here uses, and which can triple Node's start-up. */
const environmentOf = ({ variables }) => ({
  ...process.env,
  NODE_EXTRA_CA_CERTS: undefined,
  ...variables,
});

/** The numbers of the processors that this process may use. Only Linux tells. */
function allowedProcessors() {
  if (process.platform !== 'linux') return [];
  const [, list] = /Cpus_allowed_list:\s*(.*)/.exec(fs.readFileSync('/proc/self/status', 'utf8'));
  return list.split(',').flatMap((range) => {
    const [first, last = first] = range.split('-').map(Number);
    return Array.from({ length: last - first + 1 }, (_, i) => first + i);
  });
}

/** An entry's process, which runs child.js. */
class Child {
  #process;
  #lines;
  #ended;
  #errors = '';

  constructor({ group, name }, entry, { warmUpMs, roundMs }) {
    const { runtime, contender } = entry;
    const script = [path.join(__dirname, 'child.js'), group, name, contender, warmUpMs, roundMs];
    this.#process = spawn(runtime.command, [...runtime.flags, ...script], {
      env: environmentOf(entry),
    });
    this.#process.stderr.on('data', (text) => (this.#errors += text));
    // A child that died cannot be written to; `read` reports why it died.
    this.#process.stdin.on('error', () => {});
    this.#lines = readline.createInterface({ input: this.#process.stdout })[Symbol.asyncIterator]();
    this.#ended = new Promise((resolve) => {
      this.#process.on('close', (code, signal) => resolve(signal ?? code));
    });
  }

  /** The next line that it prints, as JSON. */
  async read() {
    const { value, done } = await this.#lines.next();
    if (done) throw new Error(`ended with ${await this.#ended}\n${this.#errors}`);
    return JSON.parse(value);
  }

  /**
   * Keeps its main thread on the processor whose turn it is, where the system has `taskset`. The
   * processors of a virtual machine differ in speed, and a process tends to stay where it began.
   */
  pin(turn) {
    const processors = allowedProcessors();
    if (processors.length === 0) return;
    spawnSync('taskset', ['-cp', processors[turn % processors.length], this.#process.pid]);
  }

  sample() {
    this.#process.stdin.write('\n');
    return this.read();
  }

  async end() {
    this.#process.stdin.end();
    await this.#ended;
  }
}

/** Awaits `action` for each item, as many at once as there are processors. Not for timed work. */
async function inParallel(items, action) {
  const waiting = items.values();
  const work = async () => {
    for (const item of waiting) await action(item);
  };
  await Promise.all(Array.from({ length: os.availableParallelism() }, work));
}

module.exports = { Child, environmentOf, inParallel };
