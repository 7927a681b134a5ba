// `haft gen --wrap`: writes the wrappers' C file, and builds the library with it.
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { prebuildPath, thisTarget } from '../../library/shipped';
import { build, refuseRecipe, type Recipe } from '../own-c/build';
import {
  BANNER,
  inlineWrappers,
  macroWrappers,
  withWrappers,
  wrapperSource,
} from '../own-c/wrappers';
import { Failure, messageOf } from '../failure';
import type { Header } from '../header/model';

export interface Wrapping {
  /** The C file to write. */
  readonly file: string;
  /** The prototypes of the macros to export. */
  readonly macros: readonly string[];
  /** The rest of the library. */
  readonly recipe: Recipe;
}

/** Refuses what would fail or lose a file, before any work is done. */
export function refuseWrapping({ file, recipe }: Wrapping): void {
  refuseRecipe(recipe);
  if (!file.endsWith('.c')) throw new Failure(`--wrap writes C, so end ${file} in .c.`);
  if (!existsSync(file)) return;
  if (!statSync(file).isFile()) throw new Failure(`${file} is not a file.`);
  // Not even --force overwrites it: the likeliest mistake is to name the library's own source.
  if (!readFileSync(file, 'utf8').includes(BANNER)) {
    throw new Failure(`--wrap would overwrite ${file}, which gen did not write. Name a new file.`);
  }
}

/** Builds the library, and gives its path and the header as that library has it. */
export function wrap(
  header: Header,
  headers: readonly string[],
  { file, macros: prototypes, recipe }: Wrapping,
  isSkipped: (name: string) => boolean,
): { header: Header; built: string } {
  const macros = macroWrappers(header, prototypes);
  const isChosen = (name: string): boolean => macros.some((macro) => macro.name === name);
  // `--only` plays no part, since a class keeps its destructor, which may be inline.
  const inlines = inlineWrappers(header, (name) => !isSkipped(name) && !isChosen(name));
  try {
    writeFileSync(file, wrapperSource(file, headers, inlines, macros));
  } catch (error) {
    throw new Failure(`cannot write ${file}: ${messageOf(error)}`);
  }
  // A pattern such as *.c names the file too, once it exists.
  const others = recipe.files.filter((each) => path.resolve(each) !== path.resolve(file));
  const built = build({ ...recipe, files: [...others, file] });
  if (built !== prebuildPath(recipe.name, thisTarget())) {
    throw new Failure(`gen cannot load ${built}, which is for another system. Check CC.`);
  }
  return { header: withWrappers(header, [...inlines, ...macros]), built };
}
