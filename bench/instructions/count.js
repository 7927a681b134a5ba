'use strict';
// Counts the instructions of an operation with Valgrind's callgrind. The count does not depend on
// what else the machine is doing, but it does not see cache misses or the kernel.
const { execFile } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { promisify } = require('node:util');
const { checkoutFolder } = require('../harness/paths');
const { environmentOf } = require('../harness/processes');
const { compileLibrary } = require('../harness/setup');

/** How much work is counted, in milliseconds at full speed. */
const COUNTED_MS = 20;

/** Builds what counting needs, which includes Valgrind's headers. */
const setUpCounting = () => compileLibrary(path.join(__dirname, 'counting.c'));

/**
 * The instructions of one operation of an entrant that has been timed on Node. Its profile is left
 * in the checkout's build/callgrind, for `callgrind_annotate`.
 */
async function countInstructions({ group, name, operations }, entrant) {
  const { contender, runtime, passes } = entrant;
  const steps = Math.ceil((COUNTED_MS * 1e6) / Math.min(...passes.flat()) / operations);
  const folder = path.join(checkoutFolder(), 'build', 'callgrind');
  const profile = path.join(folder, `${name}.${contender}.${runtime.name}`);
  fs.mkdirSync(folder, { recursive: true });
  const args = [
    ...['--quiet', '--tool=callgrind', '--instr-atstart=no', `--callgrind-out-file=${profile}`],
    // On one thread, the compiler has finished by the time that counting starts.
    ...[runtime.command, ...runtime.flags, '--single-threaded'],
    ...[path.join(__dirname, 'child.js'), group, name, contender, steps],
  ];
  await promisify(execFile)('valgrind', args, { env: environmentOf(entrant) });
  // The first dump is the one that was asked for. What comes after it is the process's exit.
  fs.renameSync(`${profile}.1`, profile);
  const [, total] = /^totals: (\d+)/m.exec(fs.readFileSync(profile, 'utf8'));
  return Number(total) / steps / operations;
}

module.exports = { setUpCounting, countInstructions };
