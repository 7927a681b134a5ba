// The C file that exports what a library cannot: a header's inline functions, and chosen macros.
// Each gets a function with a name of its own, since its header already defines the original's.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { Failure } from '../failure';
import type { Header, HeaderFunction, HeaderSignature } from '../header/model';
import { spellFunction } from '../header/spell';

export const BANNER = '/* Written by `haft gen --wrap`, which overwrites it.';
const PREFIX = 'haft_';
/** The first name before a bracket that does not open `(*name)`. */
const DECLARED_NAME = /\b[A-Za-z_]\w*(?=\s*\((?!\s*\*))/;

/** A macro has no types, so a wrong one in its prototype would otherwise be only a warning. */
const STRICT_ABOUT = ['int-conversion', 'incompatible-pointer-types'];

/** A function that the file defines, as the binding sees it. */
export interface Wrapper extends HeaderFunction {
  /** It stands for a macro that is a value, which takes no brackets. */
  readonly isValue?: boolean;
}

function nameIn(prototype: string): string {
  const name = DECLARED_NAME.exec(prototype)?.[0];
  const hasType = !prototype.trimStart().startsWith(`${name}(`);
  if (name !== undefined && hasType && !/[;{}#]/.test(prototype.replace(/;\s*$/, ''))) return name;
  throw new Failure(
    `--macro "${prototype}" is no prototype. Give the macro types, as in "int MAX(int a, int b)".`,
  );
}

/** Declares the macros' wrappers, so that the header reader understands their prototypes. */
export function macroDeclarations(prototypes: readonly string[]): string {
  const declare = (prototype: string): string => {
    const declaration = prototype.replace(DECLARED_NAME, PREFIX + nameIn(prototype));
    return `#line 1 "<--macro>"\n${declaration.replace(/;\s*$/, '')};\n`;
  };
  return prototypes.map(declare).join('');
}

/** The wrappers of the macros that `macroDeclarations` declared. */
export function macroWrappers(header: Header, prototypes: readonly string[]): Wrapper[] {
  return [...new Set(prototypes.map(nameIn))].map((name) => {
    const macro = header.macros.get(name);
    const declared = header.functions.get(PREFIX + name);
    if (!macro) throw new Failure(`--macro ${name}: the headers define no such macro.`);
    if (!declared || !isWrappable(declared)) {
      throw new Failure(`--macro ${name}: its prototype must be plain C, without "...".`);
    }
    if (!header.ownFiles.has(macro.place.file)) {
      throw new Failure(`--macro ${name} is in ${macro.place.file}. Name that header too.`);
    }
    const takesNothing = declared.signature.parameters.length === 0;
    const isValue = !macro.functionLike && takesNothing && !header.functions.has(macro.body);
    return { ...declared, name, place: macro.place, isValue };
  });
}

/** The wrappers of those of the library's inline functions that are wanted. */
export function inlineWrappers(header: Header, wanted: (name: string) => boolean): Wrapper[] {
  return [...header.functions.values()]
    .filter(({ name, inline, place }) => inline && header.ownFiles.has(place.file) && wanted(name))
    .filter(isWrappable)
    .map((each) => ({ ...each, symbol: PREFIX + each.name, inline: false }));
}

/** C can neither pass `...` on, nor name a struct that has no name. */
function isWrappable({ signature }: HeaderFunction): boolean {
  return signature.variadicFrom === undefined && !spellFunction(signature, '').includes('{...}');
}

export function isWrapper({ name, symbol }: HeaderFunction): boolean {
  return symbol === PREFIX + name;
}

/** The header as the built library has it: each wrapper stands in place of what it wraps. */
export function withWrappers(header: Header, wrappers: readonly Wrapper[]): Header {
  const [functions, macros] = [new Map(header.functions), new Map(header.macros)];
  for (const wrapper of wrappers) {
    functions.delete(wrapper.symbol);
    functions.set(wrapper.name, wrapper);
    macros.delete(wrapper.name);
  }
  return { ...header, functions, macros };
}

/** The text of the C file. */
export function wrapperSource(
  file: string,
  headers: readonly string[],
  inlines: readonly Wrapper[],
  macros: readonly Wrapper[],
): string {
  const sections = [
    [`${BANNER} Build it into the library. */`, ...headers.map((each) => includeOf(each, file))],
    ['#pragma GCC diagnostic ignored "-Wdeprecated-declarations"'],
    // Unless `flatten` inlines the call, a function that is inline but not static is undefined.
    ...inlines.map((each) => ['__attribute__((flatten))', ...definitionOf(each, `(${each.name})`)]),
    macros.length > 0 ? STRICT_ABOUT.map((kind) => `#pragma GCC diagnostic error "-W${kind}"`) : [],
    ...macros.map((each) => definitionOf(each, each.name)),
  ];
  return sections.flatMap((lines) => (lines.length > 0 ? `${lines.join('\n')}\n` : [])).join('\n');
}

/** A header of the project's is named from the C file, so that the two can move together. */
function includeOf(header: string, file: string): string {
  if (!existsSync(header)) return `#include <${header}>`;
  const relative = path.isAbsolute(header) ? header : path.relative(path.dirname(file), header);
  return `#include "${relative.replaceAll(path.sep, '/')}"`;
}

function definitionOf({ name, symbol, signature, isValue }: Wrapper, callee: string): string[] {
  const named = withParameterNames(signature, name);
  const args = named.parameters.map((parameter) => parameter.name).join(', ');
  const call = isValue ? callee : `${callee}(${args})`;
  const statement = signature.result.kind === 'void' ? call : `return ${call}`;
  return [`${spellFunction(named, symbol)} {`, `  ${statement};`, '}'];
}

/** Every parameter needs a name, and none may hide the function that is called. */
function withParameterNames(signature: HeaderSignature, callee: string): HeaderSignature {
  const parameters = signature.parameters.map((parameter, index) =>
    (parameter.name ?? callee) === callee
      ? { ...parameter, name: `haft_arg${index + 1}` }
      : parameter,
  );
  return { ...signature, parameters };
}
