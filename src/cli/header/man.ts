// Names the parameters that a header leaves nameless, from the synopses of the installed manual pages.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { gunzipSync } from 'node:zlib';
import { dataFoldersBeside, namesIn } from './data-folders';
import type { HeaderFunction, HeaderParameter } from './model';
import { spell } from './spell';

const MAX_PAGE_BYTES = 1 << 20;
const PAGE = /^(\w+)\.3\w*(?:\.gz)?$/;
const NOISE = /^(?:const|struct|enum|union|restrict|volatile)$/;

/** The functions that a page adds names to. `files` are the headers that declare them. */
export function namedByManual(
  functions: readonly HeaderFunction[],
  files: readonly string[],
): HeaderFunction[] {
  const nameless = functions.filter(({ signature }) =>
    signature.parameters.some(({ name }) => name === undefined),
  );
  const pages = nameless.length > 0 ? pagesFor(files) : undefined;
  return nameless.flatMap((each) => {
    const page = pages!.get(each.name);
    const written = page === undefined ? [] : parametersIn(synopsisOf(page), each.name);
    const { signature } = each;
    const names = signature.parameters.map((own, at) => nameIn(written[at] ?? '', own));
    const count = signature.parameters.length + Number(signature.variadicFrom !== undefined);
    // A page that differs from the header is about another version, or another library.
    if (written.length !== count || names.includes(undefined)) return [];
    const taken = new Set(signature.parameters.map(({ name }) => name));
    const parameters = signature.parameters.map((own, at) => {
      if (own.name !== undefined || names[at] === '' || taken.has(names[at])) return own;
      taken.add(names[at]);
      return { ...own, name: names[at] };
    });
    return { ...each, signature: { ...signature, parameters } };
  });
}

/** The pages of section 3, by function. As for `man`, `MANPATH` replaces the usual places. */
function pagesFor(files: readonly string[]): Map<string, string> {
  const usual = dataFoldersBeside(files).map((data) => path.join(data, 'man'));
  const roots = (process.env.MANPATH ?? '').split(path.delimiter).flatMap((each) => each || usual);
  const pages = new Map<string, string>();
  for (const folder of new Set(roots.map((root) => path.join(root, 'man3')))) {
    for (const file of namesIn(folder)) {
      const name = PAGE.exec(file)?.[1];
      if (name !== undefined && !pages.has(name)) pages.set(name, path.join(folder, file));
    }
  }
  return pages;
}

/** The synopsis as C, whether it is written with `man`'s macros or `mdoc`'s. */
function synopsisOf(page: string): string {
  const [, section = ''] =
    /^\.S[Hh] +"?SYNOPSIS.*\n([^]*?)(?:^\.S[Hh]\b|$(?![^]))/m.exec(read(page)) ?? [];
  return section
    .replaceAll('\\\n', '')
    .split('\n')
    .map(lineAsC)
    .join(' ')
    .replace(/\\f(?:\(\w\w|\[\w*\]|\w)|\\[&%|^]/g, '')
    .replace(/\\[ ~]/g, ' ');
}

function lineAsC(line: string): string {
  const [, macro, rest] = /^[.'] *(\S*) *(.*)/.exec(line) ?? [];
  if (macro === undefined) return line;
  const args = [...rest.matchAll(/"([^"]*)"?|(\S+)/g)].map(([, quoted, bare]) => quoted ?? bare);
  if (macro === 'Fn') return `${args[0]}(${args.slice(1).join(',')});`;
  if (macro === 'Fo') return `${args[0]}(`;
  if (macro === 'Fa') return `${args.join(',')},`;
  if (macro === 'Fc') return ');';
  return /^[BIR]{2}$/.test(macro) ? args.join('') : /^[BI]$/.test(macro) ? args.join(' ') : '';
}

/** The text of each parameter of a function in a synopsis. */
function parametersIn(synopsis: string, name: string): string[] {
  const opening = new RegExp(String.raw`\b${name} *\(`).exec(synopsis);
  if (!opening) return [];
  const parameters = [''];
  let depth = 0;
  for (const character of synopsis.slice(opening.index + opening[0].length)) {
    if (character === '(') depth++;
    if (character === ')' && depth-- === 0) return parameters.filter((each) => each.trim() !== '');
    if (character === ',' && depth === 0) parameters.push('');
    else parameters[parameters.length - 1] += character;
  }
  return [];
}

/** The name in a parameter's text; empty if it has none, and undefined if its type is another. */
function nameIn(written: string, { type }: HeaderParameter): string | undefined {
  const tokensOf = (text: string): string[] =>
    (text.replace(/\b(signed|unsigned|short|long)\s+int\b/, '$1').match(/\w+|\S/g) ?? []).filter(
      (token) => !NOISE.test(token),
    );
  const [own, theirs] = [tokensOf(spell(type)), tokensOf(written.replace(/(\w+) *\[\s*\]/, '*$1'))];
  // The name of a function pointer stands inside its type, and no rule needs it.
  if (own.includes('(') || theirs.includes('(')) return '';
  if (!own.every((token, at) => token === theirs[at])) return undefined;
  const [name = '', ...excess] = theirs.slice(own.length);
  return excess.length === 0 && /^(?:[A-Za-z_]\w*)?$/.test(name) ? name : undefined;
}

/** A page that is damaged or too large names nothing, as if it were not installed. */
function read(page: string): string {
  try {
    const bytes = readFileSync(page);
    const text = page.endsWith('.gz')
      ? gunzipSync(bytes, { maxOutputLength: MAX_PAGE_BYTES })
      : bytes;
    return text.toString('latin1', 0, MAX_PAGE_BYTES).replace(/\r\n?/g, '\n');
  } catch {
    return '';
  }
}
