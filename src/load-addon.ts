import { existsSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { FINGERPRINT } from './wire/fingerprint';

// A bundle that is an ES module has no `__dirname`.
const home = typeof __dirname === 'string' ? dirname(__dirname) : undefined;
const platform = `${process.platform}-${process.arch}`;

/** The usual places, tried directly because a general search would slow every start-up. */
function findInUsualPlaces(root: string): string | undefined {
  const built = `${root}/build/Release/haft.node`;
  if (!process.env.PREBUILDS_ONLY && existsSync(built)) return built;

  // Linux prebuilds are tagged with their C library.
  const isLinux = process.platform === 'linux';
  const tag = isLinux ? (existsSync('/etc/alpine-release') ? '.musl' : '.glibc') : '';
  const prebuilt = `${root}/prebuilds/${platform}/haft${tag}.node`;
  return existsSync(prebuilt) ? prebuilt : undefined;
}

function search(root: string): string {
  const nodeGypBuild: { resolve(root: string): string } = require('node-gyp-build');
  return nodeGypBuild.resolve(root);
}

function isOwnPackage(folder: string): boolean {
  try {
    return JSON.parse(readFileSync(`${folder}/package.json`, 'utf8')).name === 'haft';
  } catch {
    return false;
  }
}

/** Undefined in a bundle, where a general search could find the application's own addon. */
function findAddon(): string | undefined {
  if (home === undefined) return undefined;
  return findInUsualPlaces(home) ?? (isOwnPackage(home) ? search(home) : undefined);
}

function loadError(message: string, options?: ErrorOptions): Error {
  return Object.assign(new Error(message, options), { code: 'ERR_HAFT_LIBRARY' });
}

function bundled(): Error {
  return loadError(`haft cannot find its native addon, because it was bundled or copied out of its package.
Leave haft out of the bundle and install it beside it (esbuild: --external:haft; webpack:
externals: { haft: 'commonjs haft' }; Rollup and Rolldown: external: ['haft']). Where that cannot be done,
as in a single executable, bundle to CommonJS, ship the file in haft's prebuilds/${platform}, and set the
environment variable HAFT_ADDON to its path before haft is loaded.`);
}

function unavailable(cause: unknown): Error {
  const reason = cause instanceof Error ? cause.message.trim() : String(cause);
  const problem = `haft cannot load its native addon on ${platform}: ${reason}`;
  if (home === undefined || !isOwnPackage(home)) {
    const remedy =
      'This haft was bundled, so it needs an addon of its own version, for this platform, in HAFT_ADDON.';
    return loadError(`${problem}\n${remedy}`, { cause });
  }
  const message = `${problem}
To build it, install a C++17 compiler, make, Python 3, pkg-config and libffi (on Debian and Ubuntu:
apt-get install g++ make python3 pkg-config libffi-dev), then run "npx node-gyp rebuild" in ${home}`;
  return loadError(message, { cause });
}

/**
 * Loads a new instance of the native addon, from the path in `HAFT_ADDON` if that is set.
 *
 * It bypasses `require`, whose cache would make two evaluations of this package (under Jest, or
 * after a cache was cleared) share one native state.
 */
export function loadAddon(): unknown {
  const addon = { exports: {} as { fingerprint?: () => string } };
  let path: string | undefined;
  try {
    path = process.env.HAFT_ADDON || findAddon();
    if (path !== undefined) process.dlopen(addon, path);
    if (path !== undefined && addon.exports.fingerprint?.() !== FINGERPRINT)
      throw new Error(`${path} was built for another version of haft`);
  } catch (cause) {
    throw unavailable(cause);
  }
  if (path === undefined) throw bundled();
  return Object.assign(addon.exports, { path });
}
