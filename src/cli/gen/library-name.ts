// How a generated module names its library, so that it loads from any working directory.
import { existsSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { isFileName } from '../../library/candidates';
import { findShipped } from '../../library/shipped';

export interface LibraryName {
  /** What the module gives `library()`. */
  readonly name: string;
  readonly shipped: boolean;
  /** What loads it here and now. */
  readonly loadable: string;
}

/** `output` is the module's file. One that goes to standard output is taken to be saved here. */
export function libraryName(given: string, output = 'module.ts'): LibraryName {
  const folder = realFolderOf(output);
  // The loader looks for `libx.so` in the system's folders only, but one that lies here is meant.
  const found = isFileName(given)
    ? [given].find((file) => existsSync(file))
    : (findShipped(given, folder) ?? findShipped(given, process.cwd()));
  if (found === undefined) return { name: given, shipped: false, loadable: given };

  const loadable = path.join(realFolderOf(found), path.basename(found));
  const bare = /^(?:lib)?(.+)\.\w+$/.exec(path.basename(found))?.[1];
  if (bare !== undefined && findShipped(bare, folder) === loadable) {
    return { name: bare, shipped: true, loadable };
  }
  if (path.isAbsolute(given)) return { name: given, shipped: false, loadable };
  const relative = path.relative(folder, loadable).replaceAll(path.sep, '/');
  const isMarked = relative.startsWith('../') || path.isAbsolute(relative);
  return { name: isMarked ? relative : `./${relative}`, shipped: true, loadable };
}

/** Node knows a module by its real path, which is where `..` then leads from. */
function realFolderOf(file: string): string {
  const folder = path.dirname(path.resolve(file));
  return existsSync(folder) ? realpathSync(folder) : folder;
}
