// `library()`, and the object that it returns.

import { addon } from '../addon';
import { connect } from '../call/hooks';
import { makeStub } from '../call/stub';
import type { Source } from '../ctype/signature';
import type { HandleConstructor } from '../library/class-info';
import { Declarer, jumpingLibraries, LoadedLibrary } from '../library/declarer';
import { loadLibrary } from '../library/locate';
import { observed } from '../library/registry';
import { shippedFiles } from '../library/shipped';
import { checkFree } from '../prototype/helpers';
import { NamedType } from '../prototype/named';
import { checkVariable } from '../prototype/properties';
import { asRecord, checkKeys, declarationError, listOf, mistake } from '../prototype/source';
import { declareCallable } from './callables';
import type { Spec } from './class-spec';
import { declareClass } from './classes';
import { declareFunction, defineFunction, planFunction } from './functions';
import { defineProperty } from './properties';
import { addSymbols } from './symbols';

/** The declarer of each library's functions. */
export const declarers = new WeakMap<object, Declarer>();

class Library {
  readonly #declarer: Declarer;

  constructor(declarer: Declarer) {
    this.#declarer = declarer;
    declarers.set(this, declarer);
  }

  handle(cName: unknown, spec?: Spec): HandleConstructor {
    return declareClass(this.#declarer.library, cName, spec);
  }

  functions(prototypes: unknown): object {
    const functions = {};
    for (const source of sourcesIn('lib.functions()', prototypes, 'the prototypes')) {
      const declared = declareFunction(this.#declarer, source, 'function');
      defineFunction(functions, source.label, declared, this.#declarer, true);
    }
    return functions;
  }

  variables(declarations: unknown): object {
    const { namespace, library: loaded } = this.#declarer;
    const variables = {};
    for (const source of sourcesIn('lib.variables()', declarations, 'the declarations')) {
      const variable = checkVariable(source.label, source, namespace);
      const address = loaded.findExport(variable.symbol);
      const locate = () => address || loaded.missing(variable);
      if (!variable.optional) locate();
      observed()?.({ kind: 'variable', namespace, variable, found: address !== 0n });
      defineProperty(variables, variable, this.#declarer, locate);
    }
    return variables;
  }
}

function sourcesIn(caller: string, texts: unknown, what: string): Source[] {
  const entries = Object.entries(asRecord(caller, texts, what));
  return entries.map(([label, text]) => ({ label, text: text as string }));
}

function checkEntries(
  entries: unknown,
  what: string,
  isValid: (value: unknown) => boolean,
  expected: string,
) {
  const table = new Map(Object.entries(asRecord('library()', entries ?? {}, `'${what}'`)));
  for (const [name, value] of table) {
    if (!isValid(value)) throw declarationError('library()', `${what}.${name} must be ${expected}`);
  }
  return table;
}

/** Not `instanceof`, which a URL from another realm would fail. */
function isUrl(value: unknown): value is URL {
  return typeof (value as Partial<URL> | null | undefined)?.href === 'string';
}

function pathOf(href: string): string {
  const { fileURLToPath }: typeof import('node:url') = require('node:url');
  try {
    return fileURLToPath(href);
  } catch (error) {
    throw declarationError('library()', `${href} names no file: ${(error as Error).message}`);
  }
}

function checkNames(given: unknown): string[] {
  const names = listOf(given).map((name) => {
    if (isUrl(name)) return pathOf(name.href);
    // What `import.meta.resolve` gives.
    return typeof name === 'string' && name.startsWith('file://') ? pathOf(name) : name;
  });
  const isName = (name: unknown): name is string =>
    typeof name === 'string' && /^[^\0]+$/.test(name);
  if (names.length > 0 && names.every(isName)) return names;
  throw declarationError(
    'library()',
    "the name must be a library's name or path, or a list of them; a path may be a file URL",
  );
}

function checkFlag(value: unknown, what: string): boolean {
  if (value === undefined || typeof value === 'boolean') return value ?? false;
  throw declarationError('library()', `'${what}' must be true or false`);
}

function checkThread(name: unknown): string | undefined {
  if (name === undefined || (typeof name === 'string' && name !== '')) return name;
  throw declarationError(
    'library()',
    "'thread' must be a name, such as 'gl'; libraries that give the same name share a thread",
  );
}

export function library(name: unknown, options: Readonly<Record<string, unknown>> = {}): Library {
  const names = checkNames(name);
  checkKeys('library()', options, [
    'types',
    'constants',
    'free',
    'init',
    'global',
    'lazy',
    'shipped',
    'symbols',
    'thread',
  ]);
  const global = checkFlag(options.global, 'global');
  const lazy = checkFlag(options.lazy, 'lazy');
  const shipped = checkFlag(options.shipped, 'shipped');
  const thread = checkThread(options.thread);
  const types = checkEntries(
    options.types,
    'types',
    (value) =>
      typeof value === 'string' || typeof value === 'function' || value instanceof NamedType,
    'a C type, a handle class, a function that returns one, or a named type such as status()',
  );
  const constants = checkEntries(
    options.constants,
    'constants',
    (value) => ['number', 'bigint', 'string'].includes(typeof value),
    'a number, a bigint or a string',
  );

  connect();
  const files = shipped ? shippedFiles(names, library) : names;
  const { path, address } = loadLibrary(files, global, lazy);
  const loaded = new LoadedLibrary(path, address, types, constants, options.free, thread);
  const declarer = new Declarer(loaded);
  const { namespace } = declarer;
  for (const [typeName, entry] of types) {
    const definition = entry instanceof NamedType ? entry.definition : undefined;
    if (definition?.kind === 'callable') declareCallable(declarer, typeName);
    if (definition?.kind === 'callback' && definition.jumps) jumpingLibraries.add(address);
  }
  observed()?.({
    kind: 'library',
    namespace,
    name: path,
    originOf: (each) => loaded.originOf(each),
  });
  for (const text of listOf(options.symbols)) addSymbols(declarer, text as string);
  checkFree('free', undefined, namespace);
  for (const text of listOf(options.init)) initialise(declarer, text as string);
  return new Library(declarer);
}

function initialise(declarer: Declarer, text: string): void {
  const source = { label: 'init', text };
  const plan = planFunction(declarer, source, 'function');
  if (plan.inputs.length > 0 || plan.async) {
    throw mistake(
      { source, at: 0 },
      "'init' is called at once and without arguments; fix its parameters with '='",
    );
  }
  const address = declarer.library.find(plan.symbol);
  if (address !== 0n && !observed()) addon.once(address, makeStub('init', plan, declarer));
}
