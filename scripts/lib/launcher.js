// Starts Node under something else: a sanitizer's run-time library, or an emulator.
const fs = require('node:fs');
const path = require('node:path');
const { fromRoot } = require('./project');

const quote = (word) => word.shell ?? `'${word.replaceAll("'", "'\\''")}'`;

/** A word for `env` that preloads some files, ahead of any that the launcher's caller asks for. */
const preloading = (files) => ({ shell: `LD_PRELOAD=${quote(files.join(':'))}":$LD_PRELOAD"` });

/**
 * Writes a shell script that stands in for `node`, and returns its path. `command` starts Node. The
 * script becomes `process.execPath`, so that child processes are started in the same way.
 */
function writeLauncher(name, command) {
  const launcher = fromRoot('build', 'launchers', name);
  const words = [...command, '--require', path.join(__dirname, 'launched.js')].map(quote);
  fs.mkdirSync(path.dirname(launcher), { recursive: true });
  fs.writeFileSync(launcher, `#!/bin/sh\nHAFT_LAUNCHER="$0" exec ${words.join(' ')} "$@"\n`, {
    mode: 0o755,
  });
  return launcher;
}

module.exports = { preloading, writeLauncher };
