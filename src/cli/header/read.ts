import path from 'node:path';
import { Comments } from './comments';
import { refuseUnfit } from './diagnose';
import { evaluate } from './evaluate';
import { Facts } from './facts';
import { findGirFiles } from './find-gir';
import { Gir } from './gir';
import { bitFieldQueries, layoutQueries } from './layout';
import { macroQueries } from './macros';
import { namedByManual } from './man';
import type { Macro, Header, HeaderRecord } from './model';
import { parseDeclarations } from './parse';
import { boundHeaders } from './prerequisites';
import { preprocess, type Source } from './preprocess';
import { underUmbrella } from './umbrella';

/** What to take from a translation unit, beyond its declarations. */
export interface ReadOptions {
  /** Files and folders whose included headers count as the library's own. */
  readonly ownPaths?: readonly string[];
  /** The library's name or path, by which an umbrella's headers are known. */
  readonly library?: string;
  /** The .gir files to read besides those that are found. Without this, neither they nor manual pages are looked for. */
  readonly girFiles?: readonly string[];
  /** Chooses the macros to evaluate; `own` says whether one of the library's files defines it. */
  readonly wantsMacro: (macro: Macro, own: boolean) => boolean;
}

/** Reads headers: the preprocessor expands them, tree-sitter parses them, the compiler measures. */
export async function readHeader(source: Source, options: ReadOptions): Promise<Header> {
  for (const header of source.headers) refuseUnfit(header);
  const unit = preprocess(source, boundHeaders(source.headers, options.library));
  const { macros, ownFiles } = unit;
  const roots = (options.ownPaths ?? []).map((root) => path.resolve(root));
  for (const file of unit.files) {
    if (roots.some((root) => file === root || file.startsWith(root + path.sep))) ownFiles.add(file);
  }

  const found = await parseDeclarations(unit);
  if (roots.length === 0) {
    for (const file of underUmbrella(unit, found.spans, options.library ?? '')) ownFiles.add(file);
  }
  const wanted = [...macros.values()].filter((macro) =>
    options.wantsMacro(macro, ownFiles.has(macro.place.file)),
  );
  evaluate(source, unit, [...layoutQueries(found), ...macroQueries(source, found, wanted)]);
  const measureBitFields = (record: HeaderRecord): void => {
    const queries = [...bitFieldQueries(record)];
    if (queries.length > 0) evaluate(source, unit, queries);
  };
  const nearFiles = new Set(unit.files.filter((file) => ownFiles.has(unit.includers.get(file)!)));
  const comments = new Comments(found.spans);
  const girFiles = options.girFiles
    ? [...new Set([...options.girFiles, ...findGirFiles(unit.files, source.packages)])]
    : [];
  const own = [...found.functions.values()].filter(({ place }) => ownFiles.has(place.file));
  const named = options.girFiles ? namedByManual(own, [...ownFiles]) : [];
  for (const each of named) found.functions.set(each.name, each);
  const facts = new Facts(comments, new Gir(girFiles));
  return {
    ...found,
    macros,
    ownFiles,
    nearFiles,
    comments,
    facts,
    girFiles,
    namedByManual: named.length,
    measureBitFields,
  };
}
