// Installs npm packages, so that every command works on a fresh clone.
const fs = require('node:fs');
const { fromRoot } = require('./project');
const { npm, run } = require('./run');

const readJson = (file) => JSON.parse(fs.readFileSync(file, 'utf8'));

/** Runs `npm ci` in a folder of the project, unless what its lock file requires is installed. */
function installDependencies(folder = '.') {
  const { packages } = readJson(fromRoot(folder, 'package-lock.json'));
  const isInstalled = Object.entries(packages).every(([place, { version, optional }]) => {
    if (!place.startsWith('node_modules/') || optional || !version) return true;
    const manifest = fromRoot(folder, place, 'package.json');
    return fs.existsSync(manifest) && readJson(manifest).version === version;
  });
  if (isInstalled) return;

  console.error(`Installing the npm packages of ${fromRoot(folder)}`);
  // Without scripts: ours would build, and no dependency needs its own.
  run(...npm('ci', '--ignore-scripts', '--include=dev', '--loglevel=error'), {
    cwd: fromRoot(folder),
    stdio: ['ignore', 'ignore', 'inherit'],
  });
}

module.exports = { installDependencies };
