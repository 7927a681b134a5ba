// Finds and loads a shared library.

import { readdirSync, readFileSync } from 'node:fs';
import { addon } from '../addon';
import { haftError } from '../errors';

const { platform, env } = process;

function attempt<T>(read: () => T, otherwise: T): T {
  try {
    return read();
  } catch {
    // A folder or a cache that this system does not have.
    return otherwise;
  }
}

/** Names such as `libz.so.1`, newest first: all there is without the development package. */
function* versionsOf(stem: string): Generator<string> {
  const pattern = new RegExp(
    `(?<![\\w.+-])${stem.replace(/[^\w]/g, '\\$&')}\\.so(?:\\.\\d+)+`,
    'g',
  );
  const newestFirst = (listing: string) =>
    [...new Set(listing.match(pattern))].toSorted(
      (a, b) => majorOf(b) - majorOf(a) || a.length - b.length,
    );
  const majorOf = (name: string) => parseInt(name.slice(`${stem}.so.`.length));
  const inFolders = (folders: string[]) =>
    folders.flatMap((folder) =>
      newestFirst(attempt(() => readdirSync(folder), []).join(' ')).map(
        (name) => `${folder}/${name}`,
      ),
    );

  yield* inFolders((env.LD_LIBRARY_PATH ?? '').split(':').filter(Boolean));
  yield* newestFirst(attempt(() => readFileSync('/etc/ld.so.cache', 'latin1'), ''));
  const triplet = `${process.arch === 'arm64' ? 'aarch64' : 'x86_64'}-linux-gnu`;
  yield* inFolders(['/usr/local/lib', `/usr/lib/${triplet}`, '/usr/lib64', '/usr/lib', '/lib']);
}

function* candidatesFor(name: string): Generator<string> {
  if (/[/\\]|\.(?:so(?:\.\d+)*|dylib|dll)$/.test(name)) return yield name;
  const isSystem = name === 'c' || name === 'm';
  if (platform === 'win32') {
    yield* isSystem ? ['ucrtbase.dll'] : [`${name}.dll`, `lib${name}.dll`];
  } else if (platform === 'darwin') {
    const folders = ['', '/opt/homebrew/lib/', '/usr/local/lib/'];
    yield* isSystem ? ['libSystem.B.dylib'] : folders.map((folder) => `${folder}lib${name}.dylib`);
  } else {
    if (isSystem) yield `lib${name}.so.6`;
    for (const stem of name.startsWith('lib') ? [`lib${name}`, name] : [`lib${name}`]) {
      yield `${stem}.so`;
      yield* versionsOf(stem);
    }
  }
}

/** Loads the first of some names that can be loaded. */
export function loadLibrary(names: readonly string[]): { path: string; address: bigint } {
  const tried: string[] = [];
  for (const name of names) {
    for (const path of candidatesFor(name)) {
      const address = addon.openLibrary(path);
      if (typeof address === 'bigint') return { path, address };
      tried.push(address.includes(path) ? address : `${path}: ${address}`);
    }
  }
  const wanted = names.map((name) => `'${name}'`).join(' or ');
  const advice = "Install it with your system's package manager, or pass its path. Tried:";
  throw haftError(
    'ERR_HAFT_LIBRARY',
    `The library ${wanted} cannot be loaded. ${advice}\n  ${tried.join('\n  ')}`,
  );
}
