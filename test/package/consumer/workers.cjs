'use strict';
// Only workers load haft, in two rounds: the second finds an addon that outlived its first users.

const { once } = require('node:events');
const { isMainThread, parentPort, Worker } = require('node:worker_threads');

async function round() {
  const worker = new Worker(__filename);
  const [[answer]] = await Promise.all([once(worker, 'message'), once(worker, 'exit')]);
  return answer;
}

async function main() {
  if (!isMainThread) return parentPort.postMessage(await require('./binding.cjs').exercise());
  console.log([...(await Promise.all([round(), round()])), await round()].join(' '));
}

void main();
