// Makes the addons that the package ships.
const fs = require('node:fs');
const path = require('node:path');
const { libc } = require('./libc');
const { nodeGypEnv } = require('./node-headers');
const { filesUnder, fromRoot, root } = require('./project');
const { binOf, capture, Failure } = require('./run');
const { whenStale } = require('./stale');
const { fromCondaForge, libffi, oldGlibcToolchain } = require('./tools');

const isLinux = process.platform === 'linux';

/** The processors that this machine can make a prebuild for. */
const buildableArchs =
  libc === 'glibc' && process.arch === 'x64' ? ['x64', 'arm64'] : [process.arch];

const staticRuntime = '-static-libstdc++ -static-libgcc -Wl,--gc-sections';

function oldGlibcSettings(arch) {
  const { tool } = oldGlibcToolchain(arch);
  return {
    CC: tool('gcc'),
    CXX: tool('g++'),
    LDFLAGS: staticRuntime,
    PREBUILD_STRIP_BIN: tool('strip'),
    LIBFFI_ARCHIVE: path.join(libffi(arch), 'lib', 'libffi.a'),
    LIBFFI_INCLUDE: path.join(libffi(arch), 'include'),
  };
}

function systemSettings() {
  if (!process.env.LIBFFI_ARCHIVE || !process.env.LIBFFI_INCLUDE) {
    throw new Failure(
      'A prebuild links libffi in. Set LIBFFI_ARCHIVE to a static libffi, and LIBFFI_INCLUDE to ' +
        'the folder that holds ffi.h.',
    );
  }
  return isLinux ? { LDFLAGS: staticRuntime } : {};
}

/** Makes the prebuild for a processor, on this machine's system, unless it is up to date. */
function prebuild(arch) {
  if (!buildableArchs.includes(arch)) {
    throw new Failure(`This machine can build for ${buildableArchs.join(' and ')}, not "${arch}".`);
  }
  const output = `prebuilds/${process.platform}-${arch}/haft${libc ? `.${libc}` : ''}.node`;
  const settings = libc === 'glibc' ? oldGlibcSettings(arch) : systemSettings();
  const sources = [
    'package.json',
    'binding.gyp',
    'scripts/gyp-inputs.js',
    'scripts/lib/project.js',
  ];
  const files = [...sources, 'scripts/lib/prebuilds.js', ...filesUnder('native')];

  whenStale({ stamp: `build/prebuild-${arch}.stamp`, files, settings, output }, () => {
    console.error(`Building ${output}`);
    // prebuildify empties build/, so it works on a copy.
    const copy = fromRoot('build', `prebuild-${arch}`);
    fs.rmSync(copy, { recursive: true, force: true });
    for (const file of files) fs.cpSync(fromRoot(file), path.join(copy, file));

    const options = ['--napi', '--strip', '--arch', arch, '--target', process.version];
    const tag = libc ? ['--tag-libc', libc] : [];
    capture(process.execPath, [binOf('prebuildify'), ...options, ...tag, '--out', root], {
      cwd: copy,
      env: { ...settings, ...nodeGypEnv, JOBS: 'max', npm_config_loglevel: 'error' },
    });
    if (libc === 'glibc') {
      // conda-forge's compiler adds a search path that leads to its own folder.
      const patchelf = path.join(fromCondaForge('patchelf', 'patchelf'), 'bin', 'patchelf');
      capture(patchelf, ['--remove-rpath', output]);
    }
  });
  return fromRoot(output);
}

module.exports = { prebuild, buildableArchs };
