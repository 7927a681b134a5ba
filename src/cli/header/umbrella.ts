// An umbrella header declares nothing itself, and includes a library's real headers among others.
import path from 'node:path';
import type { Span } from './model';
import type { Unit } from './preprocess';

/** A folder that holds the headers of many libraries. */
const COMMON_FOLDER = /^include$|-linux-/;

/**
 * If the headers are an umbrella, the included files that are evidently the library's: those beside
 * it in a folder of its own, and those that are named after it or after the library.
 */
export function underUmbrella(unit: Unit, spans: readonly Span[], library: string): string[] {
  const { ownFiles, files } = unit;
  if (spans.some(({ place }) => ownFiles.has(place.file))) return [];
  const isUnder = (umbrella: string, file: string): boolean => {
    const folder = path.dirname(umbrella);
    const [next, ...deeper] = path.relative(folder, file).split(path.sep);
    if (deeper.length === 0 && !isCommonFolder(folder)) return true;
    const stems = [umbrella, library].map(stemOf).filter(Boolean);
    return stems.some((stem) => stemOf(next) === stem || next.startsWith(`${stem}_`));
  };
  return files.filter((file) => [...ownFiles].some((umbrella) => isUnder(umbrella, file)));
}

export function isCommonFolder(folder: string): boolean {
  return COMMON_FOLDER.test(path.basename(folder));
}

/** `libgobject-2.0.so.0` and `gobject` have the same. */
export function stemOf(file: string): string {
  return path
    .basename(file)
    .replace(/^lib|-\d.*|\..*/g, '')
    .toLowerCase();
}
