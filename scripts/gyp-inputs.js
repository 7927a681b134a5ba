// Prints the lists that binding.gyp asks for: `sources`, `single-unit`, `includes` or `libraries`.
//
// libffi comes from pkg-config, unless LIBFFI_ARCHIVE and LIBFFI_INCLUDE name a static library and
// the folder of its headers, as they do for a prebuild and on Windows.
const { spawnSync } = require('node:child_process');
const path = require('node:path');
const { filesUnder, root, writeSingleUnit } = require('./lib/project');

const { LIBFFI_ARCHIVE, LIBFFI_INCLUDE } = process.env;

function lacking(what) {
  console.error(`
haft: building from source needs ${what}. All that it needs is installed by one of
  apt-get install g++ make python3 pkg-config libffi-dev
  dnf install gcc-c++ make python3 pkgconf libffi-devel
  apk add g++ make python3 pkgconf libffi-dev
  xcode-select --install; brew install pkgconf libffi
In place of pkg-config, set LIBFFI_ARCHIVE to a static libffi and LIBFFI_INCLUDE to its headers.
`);
  return process.exit(1);
}

function libffiFlags(option) {
  const { status, stdout } = spawnSync('pkg-config', [option, 'libffi'], { encoding: 'utf8' });
  return status === 0 ? stdout.split(/\s+/).filter(Boolean) : lacking('libffi and pkg-config');
}

// On Windows, node-gyp has already looked for Visual Studio.
const compiler = process.env.CXX?.split(' ')[0] || 'c++';
if (process.platform !== 'win32' && spawnSync(compiler, ['--version']).error) {
  lacking('a C++17 compiler');
}

const lists = {
  sources: () => filesUnder('native', /\.cc$/),
  'single-unit': () => [writeSingleUnit('haft')],
  includes: () => [
    // Relative, because make cannot cope with a space in the path of the project.
    path.relative(root, path.dirname(require.resolve('node-addon-api'))),
    ...(LIBFFI_INCLUDE
      ? [LIBFFI_INCLUDE]
      : libffiFlags('--cflags-only-I').map((flag) => flag.slice('-I'.length))),
  ],
  libraries: () => (LIBFFI_ARCHIVE ? [LIBFFI_ARCHIVE] : libffiFlags('--libs')),
};

// gyp splits this output as a POSIX shell would, so a backslash would be lost.
for (const item of lists[process.argv[2]]()) console.log(`"${item.replaceAll('\\', '/')}"`);
