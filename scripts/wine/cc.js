// The C compiler as tests see it under Wine: node cc.js FOLDER ARGUMENTS...
//
// A Windows program cannot wait for a Linux one. So this leaves its arguments in a folder, and
// waits for the reply of the cross-compiler that scripts/lib/wine.js runs.
const { randomUUID } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');

const [folder, ...args] = process.argv.slice(2);
const job = path.join(folder, randomUUID());
fs.writeFileSync(job, JSON.stringify(args));
fs.renameSync(job, `${job}.request`);

const timer = setInterval(() => {
  if (!fs.existsSync(`${job}.reply`)) return;
  clearInterval(timer);
  const { status, stderr } = JSON.parse(fs.readFileSync(`${job}.reply`, 'utf8'));
  process.stderr.write(stderr);
  process.exitCode = status ?? 1;
}, 20);
