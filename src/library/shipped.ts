// Finds a library that ships with a package, starting from the module that asks for it.

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { haftError } from '../errors';
import { isFileName } from './candidates';

/** The folder that `haft build` writes to, with one inside it for each target. */
export const PREBUILDS = 'prebuilds';

/** The name of a target's folder, such as `linux-x64` or `linux-arm64-musl`. */
export function targetName(platform: string, arch: string, isMusl: boolean): string {
  return `${platform}-${arch}${isMusl ? '-musl' : ''}`;
}

/** Where a package keeps a library for a target. */
export function prebuildPath(name: string, target: string): string {
  const extension = target.startsWith('darwin') ? 'dylib' : 'so';
  const file = target.startsWith('win32') ? `${name}.dll` : `lib${name}.${extension}`;
  return join(PREBUILDS, target, file);
}

export function thisTarget(): string {
  const { platform, arch } = process;
  return targetName(platform, arch, platform === 'linux' && runsOnMusl());
}

/** What is installed does not tell, since either system may have the other's C library too. */
function runsOnMusl(): boolean {
  try {
    return readFileSync('/proc/self/maps', 'latin1').includes('/ld-musl-');
  } catch {
    return existsSync('/etc/alpine-release');
  }
}

/** A folder and those above it, to its package's root: a module may be compiled into `dist/`. */
function foldersFrom(folder: string): string[] {
  const isLast = isPackageRoot(folder) || dirname(folder) === folder;
  return isLast ? [folder] : [folder, ...foldersFrom(dirname(folder))];
}

/** A package.json without a name may only be there to give a subfolder its `type`. */
function isPackageRoot(folder: string): boolean {
  try {
    return /"name"\s*:/.test(readFileSync(join(folder, 'package.json'), 'utf8'));
  } catch {
    return false;
  }
}

/** The file that a name stands for in a module of some folder, if there is one. */
export function findShipped(name: string, folder: string): string | undefined {
  const path = isFileName(name) ? name : prebuildPath(name, thisTarget());
  const places = isAbsolute(path) ? [path] : foldersFrom(folder).map((each) => join(each, path));
  return places.find((place) => existsSync(place));
}

/** The files that names stand for in the module that called a function. Throws if there is none. */
export function shippedFiles(names: readonly string[], called: Function): string[] {
  const folder = callerFolder(called);
  const files = names.flatMap((name) => findShipped(name, folder) ?? []);
  if (files.length > 0) return files;
  throw haftError('ERR_HAFT_LIBRARY', names.map((name) => absence(name, folder)).join('\n'));
}

function absence(name: string, folder: string): string {
  const folders = foldersFrom(folder);
  const where = folders.length > 1 ? `${folder} or above it, up to ${folders.at(-1)}` : folder;
  if (isFileName(name)) return `The library '${name}' is not in ${where}.`;
  const target = thisTarget();
  const built = folders.flatMap((each) => targetsIn(each, name));
  const remedy =
    built.length > 0
      ? `It was built only for ${built.join(', ')}.`
      : `Run "haft build ${name}" with its C files, and ship ${PREBUILDS}/ with the module.`;
  const missing = prebuildPath(name, target);
  return `The library '${name}' is not built for ${target}: there is no ${missing} in ${where}. ${remedy}`;
}

function targetsIn(folder: string, name: string): string[] {
  try {
    const targets = readdirSync(join(folder, PREBUILDS));
    return targets.filter((target) => existsSync(join(folder, prebuildPath(name, target))));
  } catch {
    return [];
  }
}

/**
 * The stack is asked because no expression names a module's own file both in CommonJS and in an ES
 * module, and a TypeScript binding may become either. Code with no file starts where `require` would.
 */
function callerFolder(called: Function): string {
  const file = callSites(called)
    .map((site) => site.getFileName())
    .find(Boolean);
  if (file?.startsWith('file:')) {
    const { fileURLToPath }: typeof import('node:url') = require('node:url');
    return dirname(fileURLToPath(file));
  }
  return file && isAbsolute(file) ? dirname(file) : process.cwd();
}

function callSites(called: Function): NodeJS.CallSite[] {
  // Under --frozen-intrinsics, only a new realm's Error can be told how to give its stack.
  const Kind: ErrorConstructor = Object.isFrozen(Error)
    ? require('node:vm').runInNewContext('Error')
    : Error;
  const { prepareStackTrace, stackTraceLimit }: Record<string, unknown> = Object(Kind);
  try {
    Kind.prepareStackTrace = (_, sites) => sites;
    Kind.stackTraceLimit = 4;
    const error = new Kind();
    Kind.captureStackTrace(error, called);
    return error.stack as unknown as NodeJS.CallSite[];
  } finally {
    Object.assign(Kind, { prepareStackTrace, stackTraceLimit });
  }
}
