// Compilers and run times beyond the system's. They are kept in the user's cache, outside the
// project, because they are large and every checkout can share them.
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { capture, Failure, npm, succeeds } = require('./run');

const cache = path.join(process.env.XDG_CACHE_HOME || path.join(os.homedir(), '.cache'), 'haft');

/** The folder for `description`, which `fill(folder)` makes if no earlier call finished it. */
function cached(name, description, fill) {
  const folder = path.join(cache, name);
  const stamp = `${folder}.json`;
  const wanted = JSON.stringify(description);
  if (fs.existsSync(folder) && fs.existsSync(stamp) && fs.readFileSync(stamp, 'utf8') === wanted) {
    return folder;
  }
  console.error(`Installing ${name} in ${folder}`);
  for (const stale of [stamp, folder]) fs.rmSync(stale, { recursive: true, force: true });
  fs.mkdirSync(cache, { recursive: true });
  fill(folder);
  fs.writeFileSync(stamp, wanted);
  return folder;
}

/** Installs packages from conda-forge and returns their prefix. `args` may hold options too. */
function fromCondaForge(name, ...args) {
  return cached(name, args, (prefix) => {
    if (!succeeds('micromamba', ['--version'])) {
      throw new Failure(`Please install micromamba, to fetch ${name} from conda-forge.`);
    }
    const channel = ['--override-channels', '--channel', 'conda-forge'];
    capture('micromamba', ['create', '--yes', '--prefix', prefix, ...channel, ...args]);
  });
}

/**
 * The path of nodejs.org's build of Node for Linux. It is what most users run, and unlike a
 * distribution's it has copy relocations and exports its own zlib, OpenSSL and SQLite.
 */
function officialNode(arch, version) {
  const name = `node-linux-${arch}`;
  const spec = `${name}@${version}`;
  // Forced, because the package may be for another processor.
  const prefix = cached(`${name}-${version}`, spec, (folder) =>
    capture(...npm('install', '--prefix', folder, '--force', '--ignore-scripts', spec)),
  );
  return path.join(prefix, 'node_modules', name, 'bin', 'node');
}

const processors = {
  x64: { conda: 'linux-64', triple: 'x86_64-conda-linux-gnu' },
  arm64: { conda: 'linux-aarch64', triple: 'aarch64-conda-linux-gnu' },
};

/** GCC for a processor, against glibc 2.28. `tool('g++')` is the path of a program. */
function oldGlibcToolchain(arch) {
  const { conda, triple } = processors[arch];
  const prefix = fromCondaForge(`gcc-${arch}`, `gxx_${conda}=14`, `sysroot_${conda}=2.28`);
  return {
    tool: (name) => path.join(prefix, 'bin', `${triple}-${name}`),
    sysroot: path.join(prefix, triple, 'sysroot'),
  };
}

/** The prefix of libffi for one of conda-forge's platforms, or for a processor on Linux. */
function libffi(platform) {
  const conda = processors[platform]?.conda ?? platform;
  return fromCondaForge(`libffi-${conda}`, '--platform', conda, '--no-deps', 'libffi=3.7');
}

module.exports = { cached, fromCondaForge, officialNode, oldGlibcToolchain, libffi };
