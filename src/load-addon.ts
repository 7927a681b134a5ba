import { existsSync } from 'node:fs';
import { dirname } from 'node:path';

const root = dirname(__dirname);
const platform = `${process.platform}-${process.arch}`;

/** The usual places, tried directly because a general search would slow every start-up. */
function findInUsualPlaces(): string | undefined {
  const built = `${root}/build/Release/haft.node`;
  if (!process.env.PREBUILDS_ONLY && existsSync(built)) return built;

  // Linux prebuilds are tagged with their C library.
  const isLinux = process.platform === 'linux';
  const tag = isLinux ? (existsSync('/etc/alpine-release') ? '.musl' : '.glibc') : '';
  const prebuilt = `${root}/prebuilds/${platform}/haft${tag}.node`;
  return existsSync(prebuilt) ? prebuilt : undefined;
}

function search(): string {
  const nodeGypBuild: { resolve(root: string): string } = require('node-gyp-build');
  return nodeGypBuild.resolve(root);
}

function unavailable(cause: unknown): Error {
  const reason = cause instanceof Error ? cause.message.trim() : String(cause);
  const message = `haft cannot load its native addon on ${platform}: ${reason}
To build it, install a C++17 compiler, make, Python 3, pkg-config and libffi (on Debian and Ubuntu:
apt-get install g++ make python3 pkg-config libffi-dev), then run "npx node-gyp rebuild" in ${root}`;
  return Object.assign(new Error(message, { cause }), { code: 'ERR_HAFT_LIBRARY' });
}

/**
 * Loads a new instance of the native addon, from the path in `HAFT_ADDON` if that is set.
 *
 * It bypasses `require`, whose cache would make two evaluations of this package (under Jest, or
 * after a cache was cleared) share one native state.
 */
export function loadAddon(): unknown {
  const addon = { exports: {} };
  try {
    process.dlopen(addon, process.env.HAFT_ADDON || (findInUsualPlaces() ?? search()));
  } catch (cause) {
    throw unavailable(cause);
  }
  return addon.exports;
}
