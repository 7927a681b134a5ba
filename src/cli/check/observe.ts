// Runs a module, and collects what it declares.
import { existsSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { createJiti } from 'jiti';
import { observeDeclarations, type Declaration } from '../../library/registry';
import * as haft from '../../index';
import { EXIT, Failure, messageOf } from '../failure';

export type { Declaration };

/** Loads modules, TypeScript or JavaScript, and returns their declarations in order. */
export async function declarationsOf(modules: readonly string[]): Promise<Declaration[]> {
  const declarations: Declaration[] = [];
  // A TypeScript module gets this copy of haft as it is, even with none installed beside it.
  const jiti = createJiti(__filename, { fsCache: false, virtualModules: { haft } });
  let loading = '';
  // Otherwise a module that exits, or awaits what never comes, would seem to have passed.
  const refuseExit = (): void => {
    console.error(
      `haft: ${loading} ended the process while it was loading, so nothing was checked.`,
    );
    process.exitCode = EXIT.failure;
  };
  process.on('exit', refuseExit);
  observeDeclarations((declaration) => declarations.push(declaration));
  try {
    for (const name of modules) {
      refuseUnfit(name);
      loading = name;
      await jiti.import(path.resolve(name)).catch((error: unknown) => {
        throw new Failure(`cannot load ${name}: ${messageOf(error)}`);
      });
    }
  } finally {
    observeDeclarations(undefined);
    process.off('exit', refuseExit);
  }
  return declarations;
}

function refuseUnfit(name: string): void {
  if (!existsSync(name)) throw new Failure(`cannot find the module ${name}.`);
  if (!statSync(name).isFile()) throw new Failure(`${name} is not a file.`);
  if (name.endsWith('.h')) throw new Failure(`${name} is a header: put --header before it.`);
  // What it declared through another copy would go unseen.
  const theirs = installedHaft(path.resolve(name));
  if (theirs !== undefined && theirs !== require.resolve('haft')) {
    throw new Failure(
      `${name} uses another copy of haft, ${theirs}. Run that one: npx haft check.`,
    );
  }
}

function installedHaft(file: string): string | undefined {
  try {
    return createRequire(file).resolve('haft');
  } catch {
    return undefined;
  }
}
