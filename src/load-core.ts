// Loads lib/core.js. Compiling that is most of what starting costs, so installing haft leaves V8's
// bytecode beside it. Without that file, or where it does not fit, the core is an ordinary module.

import { readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import type { Script } from 'node:vm';

const { bun, deno, electron } = process.versions;

/**
 * A script belongs to Node's own realm, which under Jest is not that of this module. A bundle that is
 * an ES module has no `__dirname`.
 */
const canUseBytecode =
  (bun ?? deno ?? electron) === undefined &&
  readFileSync instanceof Function &&
  typeof __dirname === 'string';

const beside = (name: string) => `${__dirname}${process.platform === 'win32' ? '\\' : '/'}${name}`;
/** V8 checks its own version and flags, but not which build of Node it is in. */
const bytecodeFile = () =>
  beside(`core.${process.version}-${statSync(process.execPath).size}.bytecode`);

function compile(source: Buffer, cachedData?: Buffer): Script {
  const vm: typeof import('node:vm') = require('node:vm');
  const code = `(function (module, require, __dirname) {${source.toString('latin1')}\n})`;
  return new vm.Script(code, { filename: beside('core.js'), cachedData });
}

function readBytecode(): Script | undefined {
  try {
    const saved = readFileSync(bytecodeFile());
    const source = readFileSync(beside('core.js'));
    // V8 compares only the lengths of two sources, so the file ends with the one that it was made from.
    const end = saved.length - source.length;
    const fits = end > 0 && source.equals(saved.subarray(end));
    return fits ? compile(source, saved.subarray(0, end)) : undefined;
  } catch {
    return undefined;
  }
}

function evaluate(): object {
  const script = canUseBytecode ? readBytecode() : undefined;
  if (script === undefined) return require('./core.js') as object;
  const made = { exports: {} };
  (script.runInThisContext() as (...scope: unknown[]) => void)(made, require, __dirname);
  return made.exports;
}

let core: object | undefined;

export function loadCore(): object {
  return (core ??= evaluate());
}

/** Compiles every function of the core for this Node, and runs none. It changes V8's flags meanwhile. */
export function saveBytecode(): void {
  if (!canUseBytecode) return;
  const { setFlagsFromString }: typeof import('node:v8') = require('node:v8');
  const source = readFileSync(beside('core.js'));
  setFlagsFromString('--no-lazy');
  const script = compile(source);
  setFlagsFromString('--lazy');
  // V8 trusts what it is given, so no process may see half of the file.
  const draft = `${bytecodeFile()}.${process.pid}`;
  writeFileSync(draft, Buffer.concat([script.createCachedData(), source]), { flush: true });
  renameSync(draft, bytecodeFile());
}
