// Finds and loads a shared library.

import { readdirSync, readFileSync } from 'node:fs';
import { addon } from '../addon';
import { haftError } from '../errors';
import { candidatesFor, type System } from './candidates';

function attempt<T>(read: () => T, otherwise: T): T {
  try {
    return read();
  } catch {
    // A folder or a cache that this system does not have.
    return otherwise;
  }
}

const thisSystem: System = {
  platform: process.platform,
  arch: process.arch,
  env: process.env,
  list: (folder) => attempt(() => readdirSync(folder), []),
  readCache: () => attempt(() => readFileSync('/etc/ld.so.cache', 'latin1'), ''),
};

/** Loads the first of some names that can be loaded. native/loader/library.h explains the flags. */
export function loadLibrary(
  names: readonly string[],
  global: boolean,
  lazy: boolean,
): { path: string; address: bigint } {
  const tried: string[] = [];
  for (const name of names) {
    for (const path of candidatesFor(name, thisSystem)) {
      const address = addon.openLibrary(path, global, lazy);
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
