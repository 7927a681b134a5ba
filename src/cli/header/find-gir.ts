// Finds the installed .gir files that describe some headers.
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';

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

/** A package that has PREFIX/include has PREFIX/share. */
function dataFolders(files: readonly string[]): string[] {
  const beside = files.flatMap((file) => {
    const at = file.lastIndexOf(`${path.sep}include${path.sep}`);
    return at < 0 ? [] : path.join(file.slice(0, at), 'share');
  });
  const named = process.env.XDG_DATA_DIRS?.split(path.delimiter).filter(Boolean) ?? [];
  return [...new Set([...named, ...beside])];
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    // Most of these folders do not exist.
    return [];
  }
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
