// What the project needs from the operating system: how to see that it is there, and how to get it.
const fs = require('node:fs');
const { spawnSync } = require('node:child_process');
const { Failure, run, succeeds } = require('./run');

const program =
  (command, flag = '--version') =>
  () =>
    succeeds(command, [flag]);

const header = (file) => () =>
  succeeds('cc', ['-E', '-x', 'c', '-'], {
    input: `#include <${file}>\n`,
    stdio: ['pipe', 'ignore', 'ignore'],
  });

const development = (name) => () => succeeds('pkg-config', [name]);

let libraryFiles;

/** Outside Linux a library need not be a file, so haft's own error reports a missing one. */
const library = (name) => () => {
  if (process.platform !== 'linux') return true;
  libraryFiles ??= [
    spawnSync('/sbin/ldconfig', ['-p'], { encoding: 'utf8' }).stdout,
    ...['/lib', '/usr/lib', '/usr/local/lib', ...(process.env.LD_LIBRARY_PATH ?? '').split(':')]
      .filter((folder) => fs.existsSync(folder))
      .flatMap((folder) => fs.readdirSync(folder)),
  ].join('\n');
  return libraryFiles.includes(`lib${name}.so`);
};

const hasLibffi = () => process.env.LIBFFI_ARCHIVE || succeeds('pkg-config', ['libffi']);

/** Where libclang's headers are. Debian keeps them apart by version, and without pkg-config. */
const clangHeaders = () =>
  (fs.existsSync('/usr/lib') ? fs.readdirSync('/usr/lib') : [])
    .filter((name) => /^llvm-\d+$/.test(name))
    .sort((a, b) => b.localeCompare(a, 'en', { numeric: true }))
    .map((name) => `/usr/lib/${name}/include`)
    .concat('/usr/include')
    .find((folder) => fs.existsSync(`${folder}/clang-c/Index.h`));

/** The compiler of the same version as those headers. */
const clangProgram = () => `${clangHeaders()}/../bin/clang`;

// Each need is its name, its Debian package and its probe.
const groups = {
  build: [
    ['a C++17 compiler', 'g++', program(process.env.CXX?.split(' ')[0] || 'c++')],
    ['make', 'make', program('make')],
    ['Python 3', 'python3', program('python3')],
    ['pkg-config', 'pkg-config', program('pkg-config')],
    ['libffi with its headers', 'libffi-dev', hasLibffi],
  ],
  demo: [
    ['SQLite', 'libsqlite3-0', library('sqlite3')],
    ['zlib', 'zlib1g', library('z')],
  ],
  libraries: [
    ['zstd', 'libzstd1', library('zstd')],
    ['cairo', 'libcairo2', library('cairo')],
    ['libpng', 'libpng16-16', library('png16')],
    ['libxml2', 'libxml2', library('xml2')],
    ['libarchive', 'libarchive13', library('archive')],
    ['OpenSSL', 'libssl3', library('crypto')],
    ['PCRE2', 'libpcre2-8-0', library('pcre2-8')],
    ['Expat', 'libexpat1', library('expat')],
    ['LibYAML', 'libyaml-0-2', library('yaml-0')],
    ['GLib', 'libglib2.0-0', library('glib-2.0')],
    ['libuuid', 'libuuid1', library('uuid')],
    ['GEOS', 'libgeos-c1v5', library('geos_c')],
  ],
  headers: [
    ["SQLite's header", 'libsqlite3-dev', header('sqlite3.h')],
    ["zlib's header", 'zlib1g-dev', header('zlib.h')],
    ["zstd's header", 'libzstd-dev', header('zstd.h')],
    ["libarchive's header", 'libarchive-dev', header('archive.h')],
    ["Expat's header", 'libexpat1-dev', header('expat.h')],
    ["LibYAML's header", 'libyaml-dev', header('yaml.h')],
    ["OpenSSL's headers", 'libssl-dev', header('openssl/evp.h')],
    ["cairo's header", 'libcairo2-dev', development('cairo')],
    ["libxml2's headers", 'libxml2-dev', development('libxml-2.0')],
  ],
  references: [
    ['the sqlite3 program', 'sqlite3', program('sqlite3')],
    ['the zstd program', 'zstd', program('zstd')],
    ['tar', 'tar', program('tar')],
    ['jemalloc', 'libjemalloc2', library('jemalloc')],
  ],
  // Only test/libraries may use these.
  heavy: [
    ['hiredis', 'libhiredis-dev', header('hiredis/hiredis.h')],
    ['libuv', 'libuv1-dev', development('libuv')],
    ['libgit2', 'libgit2-dev', development('libgit2')],
    ['libcurl', 'libcurl4-openssl-dev', development('libcurl')],
    ['LMDB', 'liblmdb-dev', header('lmdb.h')],
    ['the mdb_dump program', 'lmdb-utils', program('mdb_dump', '-V')],
    ['libsodium', 'libsodium-dev', development('libsodium')],
    ['libavformat', 'libavformat-dev', development('libavformat')],
    ['libavcodec', 'libavcodec-dev', development('libavcodec')],
    ['libswscale', 'libswscale-dev', development('libswscale')],
    ['the ffmpeg program', 'ffmpeg', program('ffmpeg', '-version')],
    ['gdk-pixbuf', 'libgdk-pixbuf-2.0-dev', development('gdk-pixbuf-2.0')],
    ['libclang', 'libclang-dev', clangHeaders],
    ['the clang program', 'clang', () => succeeds(clangProgram(), ['--version'])],
    ['SoftHSM', 'softhsm2', program('softhsm2-util')],
    ["PKCS#11's header", 'libp11-kit-dev', development('p11-kit-1')],
    ['Lua 5.4', 'liblua5.4-dev', development('lua5.4')],
    ['the lua5.4 program', 'lua5.4', program('lua5.4', '-v')],
    ['libjpeg', 'libjpeg-dev', development('libjpeg')],
    ['the cjpeg and djpeg programs', 'libjpeg-turbo-progs', program('djpeg', '-version')],
  ],
  bench: [
    ['LMDB', 'liblmdb0', library('lmdb')],
    ['Valgrind', 'valgrind', header('valgrind/callgrind.h')],
  ],
  lint: [
    ['clang-format', 'clang-format', program('clang-format')],
    ['clang-tidy', 'clang-tidy', program('clang-tidy')],
  ],
  git: [['git', 'git', program('git')]],
  arm64: [['QEMU for arm64', 'qemu-user-static', program('qemu-aarch64-static')]],
  windows: [
    ['MinGW-w64', 'g++-mingw-w64-x86-64-posix', program('x86_64-w64-mingw32-g++-posix')],
    ['Wine', 'wine', program('wine')],
    ['Wine for 64 bits', 'wine64', () => fs.existsSync('/usr/lib/wine/wine64')],
  ],
};

/** The Debian packages of the named groups. */
function packagesOf(...names) {
  return names.flatMap((name) => groups[name]).map(([, debianPackage]) => debianPackage);
}

/** Installs what is missing of the named groups if we are root with apt; else says what to install. */
function requireSystem(...names) {
  // There node-gyp finds Visual Studio by itself, and says so if it cannot.
  if (process.platform === 'win32') return;
  const missing = names.flatMap((name) => groups[name]).filter(([, , isPresent]) => !isPresent());
  if (missing.length === 0) return;

  const packages = missing.map(([, debianPackage]) => debianPackage);
  if (process.getuid() !== 0 || !succeeds('apt-get', ['--version'])) {
    throw new Failure(
      `Please install ${missing.map(([name]) => name).join(', ')}. On Debian and Ubuntu:\n` +
        `  sudo apt-get install ${packages.join(' ')}`,
    );
  }
  console.error(`Installing ${packages.join(' ')}`);
  // One unreachable source fails the update, yet the install may well succeed without it.
  succeeds('apt-get', ['update']);
  const options = ['-qq', '--no-install-recommends', '-o', 'DPkg::Lock::Timeout=300'];
  run('apt-get', ['install', ...options, ...packages], {
    env: { DEBIAN_FRONTEND: 'noninteractive' },
    stdio: ['ignore', 'ignore', 'inherit'],
  });
}

module.exports = { requireSystem, packagesOf, clangHeaders, clangProgram };
