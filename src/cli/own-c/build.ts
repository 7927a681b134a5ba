// `haft build`: compiles C files into a library, where `library(name, { shipped: true })` finds it.
import { copyFileSync, existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { prebuildPath } from '../../library/shipped';
import { Failure, messageOf } from '../failure';
import { packageFlags, runCompilerAloud } from '../header/compiler';
import { refuseUnfit } from '../header/diagnose';
import type { Source } from '../header/preprocess';
import { compilerTarget, targetFlags } from './target';

/** What to build, and with which flags. */
export interface Recipe extends Pick<Source, 'flags' | 'packages'> {
  readonly name: string;
  readonly files: readonly string[];
  /** The user's own flags, which come last and so overrule ours. */
  readonly lastFlags: readonly string[];
}

const NAME = /^\w[\w.+-]*$/;
const FILE_ENDING = /\.(?:[chos]|cc|cpp|so(?:\.\d+)*|dylib|dll)$/;
/** Older compilers only warn of an undeclared function, and then cut its result to an int. */
const FLAGS = ['-shared', '-O2', '-Werror=implicit-function-declaration'];

/** Builds a library for the compiler's target under the working directory, and gives its path. */
export function build(recipe: Recipe): string {
  const { name, files, flags, packages, lastFlags } = recipe;
  refuseRecipe(recipe);
  const target = compilerTarget([...flags, ...lastFlags]);
  const output = prebuildPath(name, target);
  const libraries = packages.flatMap((each) => packageFlags(each, '--libs'));
  const folder = mkdtempSync(path.join(os.tmpdir(), 'haft-'));
  try {
    const built = path.join(folder, path.basename(output));
    const { before, after } = targetFlags(target, path.basename(output));
    const inputs = files.flatMap(inputArguments);
    const args = [...FLAGS, ...before, ...flags, ...inputs, ...libraries, ...lastFlags, ...after];
    if (!runCompilerAloud([...args, '-o', built])) {
      throw new Failure(`the C compiler could not build ${output}, for the reasons above.`);
    }
    install(built, output);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  return output;
}

/** Refuses what is plainly wrong, before anything is written. */
export function refuseRecipe({ name, files }: Pick<Recipe, 'name' | 'files'>): void {
  if (!NAME.test(name) || FILE_ENDING.test(name)) {
    throw new Failure(
      `"${name}" is no name for a library to build. Give a bare one, such as tiny.`,
    );
  }
  for (const file of files) {
    if (!existsSync(file)) throw new Failure(`cannot find ${file}.`);
    if (/\.[ch]$/.test(file)) refuseUnfit(file, 'C source');
  }
}

/** A header is compiled as C, since some libraries are one header and a macro that switches it on. */
function inputArguments(file: string): string[] {
  // The compiler would take the one for a flag, and the other for a file of flags.
  const plain = /^[-@]/.test(file) ? `./${file}` : file;
  return file.endsWith('.h') ? ['-x', 'c', plain, '-x', 'none'] : [plain];
}

/** By a rename, because writing over a library crashes the processes that have it loaded. */
function install(built: string, output: string): void {
  const draft = `${output}.${process.pid}`;
  try {
    mkdirSync(path.dirname(output), { recursive: true });
    copyFileSync(built, draft);
    renameSync(draft, output);
  } catch (error) {
    if (existsSync(draft)) rmSync(draft);
    throw new Failure(`cannot write ${output}: ${messageOf(error)}`);
  }
}
