// Finds the installed .gir files that describe some headers.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { dataFoldersBeside, namesIn } from './data-folders';

const DECLARED = /<(c:include|package)\s+name\s*=\s*["']([^"']+)/g;

/** Those that name one of the files that were read, or one of the packages. */
export function findGirFiles(files: readonly string[], packages: readonly string[]): string[] {
  // Only GLib's users have them, and nobody else should pay for the search.
  if (!files.some((file) => path.basename(file) === 'glib.h')) return [];
  const describesThem = (gir: string): boolean =>
    [...preambleOf(gir).matchAll(DECLARED)].some(([, kind, name]) =>
      kind === 'package'
        ? packages.includes(name)
        : files.some((file) => file.endsWith(path.sep + path.normalize(name))),
    );
  const byName = new Map<string, string>();
  for (const folder of dataFolders(files).map((data) => path.join(data, 'gir-1.0'))) {
    for (const name of namesIn(folder)) {
      if (name.endsWith('.gir') && !byName.has(name)) byName.set(name, path.join(folder, name));
    }
  }
  return [...byName.values()].filter(describesThem);
}

function dataFolders(files: readonly string[]): string[] {
  const named = process.env.XDG_DATA_DIRS?.split(path.delimiter).filter(Boolean) ?? [];
  return [...new Set([...named, ...dataFoldersBeside(files)])];
}

function preambleOf(gir: string): string {
  try {
    const bytes = readFileSync(gir);
    return bytes.toString('latin1', 0, bytes.indexOf('<namespace'));
  } catch {
    // A dangling link, which describes nothing.
    return '';
  }
}
