// Runs the user's C compiler and pkg-config. Neither is run through a shell.
import { spawnSync, type SpawnSyncReturns } from 'node:child_process';
import { existsSync } from 'node:fs';
import { codeOf, Failure } from '../failure';

/** The most text that a header may be, and may become once preprocessed. */
export const MAX_BYTES = 16 * 1024 * 1024;

/** That limit, as messages state it. */
export const LIMIT = `the limit of ${MAX_BYTES / 1024 / 1024} MiB`;

const TIMEOUT_SECONDS = 60;

/** What a program printed. `output` has one character for each byte. */
export interface Outcome {
  readonly ok: boolean;
  readonly output: string;
  readonly diagnostics: string;
}

/** Runs `$CC`, or `cc`, on source text that has one character for each byte. */
export function runCompiler(args: readonly string[], source: string): Outcome {
  const [program, ...leading] = commandFrom('CC', 'cc');
  const result = run(program, [...leading, '-w', ...args, '-'], source);
  switch (codeOf(result.error)) {
    case 'ENOENT':
    case 'EACCES':
      throw noCompiler(program);
    case 'ENOBUFS':
      throw new Failure(`the header expands to more than ${LIMIT}.`);
    case 'ETIMEDOUT':
      throw new Failure(`the C compiler did not finish within ${TIMEOUT_SECONDS} seconds.`);
    default:
      return {
        ok: result.status === 0,
        output: result.stdout.toString('latin1'),
        diagnostics: result.stderr.toString(),
      };
  }
}

/** Runs it with the user's terminal and for as long as it takes, and says whether it succeeded. */
export function runCompilerAloud(args: readonly string[]): boolean {
  const [program, ...leading] = commandFrom('CC', 'cc');
  // Standard output is kept for the module that gen writes.
  const { error, status } = spawnSync(program, [...leading, ...args], { stdio: ['ignore', 2, 2] });
  if (error) throw noCompiler(program);
  return status === 0;
}

function noCompiler(program: string): Failure {
  return new Failure(
    `cannot run the C compiler "${program}", which is needed to read headers and to build. ` +
      'Install gcc or clang, or name one in the CC environment variable.',
  );
}

/** The flags that pkg-config gives for a package: the compiler's, or the linker's. */
export function packageFlags(name: string, kind: '--cflags' | '--libs'): string[] {
  const [program, ...leading] = commandFrom('PKG_CONFIG', 'pkg-config');
  const result = run(program, [...leading, kind, '--', name], '');
  if (codeOf(result.error) === 'ENOENT') {
    throw new Failure(`cannot run "${program}". Install it, or give the folders with -I.`);
  }
  if (result.status !== 0) {
    throw new Failure(
      `pkg-config cannot give the flags of "${name}". Is its development package installed?\n` +
        result.stderr.toString().trimEnd(),
    );
  }
  // pkg-config escapes the spaces of a path with backslashes.
  const flags = result.stdout.toString().match(/(?:\\.|\S)+/g) ?? [];
  return flags.map((flag) => flag.replace(/\\(.)/g, '$1'));
}

/** Whether a flag bears on what C code means, and not only on how it is optimised or linked. */
export function changesMeaning(flag: string): boolean {
  return /^-(?:[DUI].|std=|m|f(?!ramework$)|-(?:target|sysroot)=)/.test(flag);
}

/** A variable such as CC holds a path, which may have spaces, or a command with arguments. */
function commandFrom(variable: string, fallback: string): string[] {
  const command = process.env[variable]?.trim() || fallback;
  return existsSync(command) ? [command] : command.split(/\s+/);
}

function run(program: string, args: string[], input: string): SpawnSyncReturns<Buffer> {
  const options = {
    input: Buffer.from(input, 'latin1'),
    // Diagnostics are read by pattern, so they must be in English.
    env: { ...process.env, LC_ALL: 'C' },
    maxBuffer: MAX_BYTES,
    timeout: TIMEOUT_SECONDS * 1000,
    // In a process group of its own: ending the compiler's driver would leave its preprocessor running.
    detached: process.platform !== 'win32',
  };
  const result = spawnSync(program, args, options);
  if (result.error !== undefined && options.detached && result.pid > 0) endGroup(result.pid);
  return result;
}

function endGroup(leader: number): void {
  try {
    process.kill(-leader, 'SIGKILL');
  } catch {
    // All of it has ended already.
  }
}
