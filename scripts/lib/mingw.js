// Builds the addon for Windows x64 on Linux, to be tested under Wine. It is not what ships: the
// release workflow builds with Visual Studio.
const fs = require('node:fs');
const path = require('node:path');
const { compilerFlags } = require('./node-headers');
const { filesUnder, fromRoot, writeSingleUnit } = require('./project');
const { capture } = require('./run');
const { whenStale } = require('./stale');

const folder = 'build/mingw';

/** The name of one of MinGW's programs. */
const mingw = (name) => `x86_64-w64-mingw32-${name}`;

/** Node's executable exports Node-API, and the linker needs an import library that says so. */
function importLibraryFor(object) {
  const wanted = capture(mingw('nm'), ['--undefined-only', object]);
  const names = new Set(wanted.match(/(?<= |__imp_)(napi|node_api|uv)_\w+/g));
  fs.writeFileSync(
    fromRoot(folder, 'node.def'),
    `NAME node.exe\nEXPORTS\n${[...names].join('\n')}\n`,
  );
  capture(mingw('dlltool'), ['-d', `${folder}/node.def`, '-l', `${folder}/libnode.a`]);
  return `${folder}/libnode.a`;
}

/** Builds with the libffi in a prefix, whose DLL is put beside the addon, and returns its path. */
function buildForWindows(libffi) {
  const output = `${folder}/haft.node`;
  const files = [...filesUnder('native'), 'scripts/lib/mingw.js', 'scripts/wine/abi.h'];
  whenStale({ stamp: `${folder}/.stamp`, files, output }, () => {
    console.error(`Building ${output}`);
    fs.mkdirSync(fromRoot(folder), { recursive: true });
    const flags = [
      ...compilerFlags(path.join(libffi, 'include')),
      '-O1',
      '-include',
      'scripts/wine/abi.h',
      '-DNOMINMAX',
      '-DWIN32_LEAN_AND_MEAN',
    ];
    const object = `${folder}/haft.o`;
    capture(mingw('g++-posix'), [...flags, '-c', writeSingleUnit('mingw'), '-o', object]);
    fs.copyFileSync(path.join(libffi, 'bin', 'ffi-8.dll'), fromRoot(folder, 'ffi-8.dll'));
    const libraries = [importLibraryFor(object), path.join(libffi, 'lib', 'ffi.lib')];
    capture(mingw('g++-posix'), ['-shared', '-static', '-o', output, object, ...libraries]);
  });
  return fromRoot(output);
}

/**
 * The flags that link a library to the Universal CRT, as Visual Studio does. The addon stays on
 * MinGW's msvcrt, so that like the one that ships it has an `errno` and a heap of its own.
 */
function universalRuntimeFlags() {
  const specs = fromRoot(folder, 'ucrt.specs');
  const usual = capture(mingw('gcc-posix'), ['-dumpspecs']);
  // MinGW's pthreads were built for msvcrt, and take `_setjmp` from there.
  fs.writeFileSync(specs, `${usual.replaceAll('-lmsvcrt', '-lucrt -lmsvcrt')}\n\n`);
  return [`-specs=${specs}`, '-D_UCRT'];
}

module.exports = { buildForWindows, mingw, universalRuntimeFlags };
