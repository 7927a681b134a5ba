// Prints the lists that binding.gyp asks for: `sources`, `includes` or `libraries`.
//
// libffi comes from pkg-config, unless LIBFFI_ARCHIVE and LIBFFI_INCLUDE name a static library and
// the folder of its headers, as they do for a prebuild and on Windows.
const { spawnSync } = require('node:child_process');
const path = require('node:path');
const { filesUnder, root } = require('./lib/project');

const { LIBFFI_ARCHIVE, LIBFFI_INCLUDE } = process.env;

function libffiFlags(...options) {
  const { status, stdout } = spawnSync('pkg-config', [...options, 'libffi'], { encoding: 'utf8' });
  if (status === 0) return stdout.split(/\s+/).filter(Boolean);
  console.error(`
haft: building from source needs libffi and pkg-config. Install them with one of
  apt-get install libffi-dev pkg-config
  dnf install libffi-devel pkgconf
  apk add libffi-dev pkgconf
  brew install libffi pkgconf
or set LIBFFI_ARCHIVE to a static libffi and LIBFFI_INCLUDE to the folder that holds ffi.h.
`);
  return process.exit(1);
}

const lists = {
  sources: () => filesUnder('native', /\.cc$/),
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
