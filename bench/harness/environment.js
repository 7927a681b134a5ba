'use strict';
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { benchFolder, checkoutFolder, addonPath } = require('./paths');

const manifest = (...folder) =>
  JSON.parse(fs.readFileSync(path.join(...folder, 'package.json'), 'utf8'));

function sqliteVersion() {
  const Database = require('better-sqlite3');
  const database = new Database(':memory:', { nativeBinding: addonPath('better_sqlite3') });
  return database.prepare('SELECT sqlite_version()').pluck().get();
}

/** The hardware and the versions that a run's figures belong to. */
function describeEnvironment(runtimes) {
  const peers = Object.keys(manifest(benchFolder).dependencies);
  const compiler = execFileSync(process.env.CC ?? 'cc', ['--version'], { encoding: 'utf8' });
  return {
    processor: os.cpus()[0].model.trim(),
    cores: os.availableParallelism(),
    memoryGiB: Math.round(os.totalmem() / 2 ** 30),
    system: `${os.type()} ${os.machine()}`,
    compiler: compiler.split('\n')[0],
    runtimes: Object.fromEntries(
      runtimes.map(({ name, brand, label, version }) => [name, { brand, label, version }]),
    ),
    versions: Object.fromEntries([
      ['haft', manifest(checkoutFolder()).version],
      ...peers.map((name) => [name, manifest(benchFolder, 'node_modules', name).version]),
      ['SQLite', sqliteVersion()],
    ]),
  };
}

module.exports = { describeEnvironment };
