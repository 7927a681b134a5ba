// Runs tests on Node for Windows, under Wine.
const { spawn, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { buildForWindows, mingw, universalRuntimeFlags } = require('./mingw');
const { fromRoot, root } = require('./project');
const { binOf, Failure, run } = require('./run');
const { portableTests } = require('./suite');
const { requireSystem } = require('./system');
const { cached, fromCondaForge, libffi } = require('./tools');

// Wine shows the whole file system as drive Z.
const toWindows = (file) => `Z:${file.replaceAll('/', '\\')}`;
const toLinux = (word) =>
  word.includes('Z:') ? word.replace('Z:', '').replaceAll('\\', '/') : word;

/** Answers what scripts/wine/cc.js has left in a folder. */
function compileRequests(folder, runtime) {
  for (const name of fs.readdirSync(folder).filter((file) => file.endsWith('.request'))) {
    const request = path.join(folder, name);
    const args = JSON.parse(fs.readFileSync(request, 'utf8')).map(toLinux);
    const { status, stderr } = spawnSync(mingw('gcc-posix'), [...runtime, '-static', ...args], {
      encoding: 'utf8',
    });
    fs.writeFileSync(request, JSON.stringify({ status, stderr }));
    fs.renameSync(request, request.replace(/request$/, 'reply'));
  }
}

/** Builds the addon with MinGW, and runs mocha on `files` with further `args`. */
async function testUnderWine({ files = portableTests(), args }) {
  requireSystem('windows');
  const addon = buildForWindows(path.join(libffi('win-64'), 'Library'));
  const prefix = fromCondaForge('nodejs-22-win', '--platform', 'win-64', '--no-deps', 'nodejs=22');
  const node = path.join(prefix, 'node.exe');
  // Without its debugger, which would hold a crashed process open.
  const wineEnv = (folder) => ({
    WINEPREFIX: folder,
    WINEDEBUG: '-all',
    WINEDLLOVERRIDES: 'winedbg.exe=d',
  });
  const wine = cached('wine', 'win10', (folder) =>
    run('wine', ['winecfg', '-v', 'win10'], { env: wineEnv(folder), stdio: 'ignore' }),
  );

  const requests = fromRoot('build', 'mingw', 'requests');
  const server = setInterval(compileRequests, 20, requests, universalRuntimeFlags());
  try {
    fs.rmSync(requests, { recursive: true, force: true });
    fs.mkdirSync(requests);
    // Node for Windows cannot write to a Linux pipe, but it can to a file.
    const log = fromRoot('build', 'mingw', 'tests.log');
    const output = fs.openSync(log, 'w');
    const child = spawn('wine', [node, toWindows(binOf('mocha')), ...args, ...files], {
      cwd: root,
      stdio: ['ignore', output, output],
      env: {
        ...process.env,
        ...wineEnv(wine),
        HAFT_ADDON: toWindows(addon),
        CC: [node, fromRoot('scripts/wine/cc.js'), requests].map(toWindows).join(' '),
      },
    });
    const [status] = await once(child, 'exit');
    fs.closeSync(output);
    console.log(fs.readFileSync(log, 'utf8'));
    if (status !== 0) throw new Failure();
  } finally {
    clearInterval(server);
  }
}

module.exports = { testUnderWine };
