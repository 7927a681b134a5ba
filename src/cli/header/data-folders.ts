// Where a package keeps what describes its headers.
import { readdirSync } from 'node:fs';
import path from 'node:path';

/** A package that has PREFIX/include has PREFIX/share. */
export function dataFoldersBeside(files: readonly string[]): string[] {
  const folders = files.flatMap((file) => {
    const at = file.lastIndexOf(`${path.sep}include${path.sep}`);
    return at < 0 ? [] : path.join(file.slice(0, at), 'share');
  });
  return [...new Set(folders)];
}

/** The names in a folder, in order. */
export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    // Most of these folders do not exist.
    return [];
  }
}
