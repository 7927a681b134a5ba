// What `typeclass()` was told, checked once.

import { describeValue } from '../errors';
import type { AnyClass } from './key-types';
import { isClass } from './lineage';
import { argumentError, declarationError, isRecord } from './messages';
import type { Of } from './container-types';
import type { A, Factory, Method } from './signature';

/** Any method of any instance. */
export type Implementation = (...args: unknown[]) => unknown;

/** An instance as a value: every method by name, inherited ones included. */
export type Methods = Readonly<Record<string, Implementation>>;

/** Given an instance and a test of equality, a statement about the values that it takes. */
export type Law = (
  instance: Methods,
  same: (x: unknown, y: unknown) => boolean,
) => (...values: unknown[]) => unknown;

/** One field of a record, with the instance for its values. */
export interface Field {
  readonly name: string;
  readonly instance: Methods;
  readonly read: (record: unknown) => unknown;
}

/** The option `fromFields`: a typeclass's own methods for records with these fields. */
export type Recipe = (
  fields: readonly Field[],
  build: (valueOf: (field: Field) => unknown) => object,
) => unknown;

/** A typeclass, apart from its instances. */
export interface Definition {
  readonly name: string;
  readonly parameters: 1 | 2;
  /** Its own members, in order. */
  readonly members: ReadonlyMap<string, 'method' | 'factory'>;
  /** Every superclass, direct or not, each after its own superclasses. */
  readonly superclasses: readonly Definition[];
  /** The class that keys must extend, for each parameter; or none. */
  readonly bases: readonly AnyClass[];
  /** For its own methods, and for those of its superclasses. */
  readonly defaults: ReadonlyMap<string, (instance: Methods) => unknown>;
  readonly laws: ReadonlyMap<string, Law>;
  readonly fromFields: Recipe | undefined;
}

const RESERVED = ['instance', 'withInstances', 'for', 'supports', 'then'];
const OPTIONS = ['parameters', 'extends', 'base', 'defaults', 'laws', 'fromFields'];

/** The definitions of the typeclass objects that users hold. */
export const definitions = new WeakMap<object, Definition>();

/** The definition of a typeclass, or `ERR_HAFT_TYPE` from `place`. */
export function definitionOf(typeclass: unknown, place: string): Definition {
  const definition = definitions.get(typeclass as object);
  if (definition === undefined) throw argumentError(place, 'a typeclass', typeclass);
  return definition;
}

/** A typeclass after all its superclasses. */
export function withSuperclasses(definition: Definition): Definition[] {
  return [...definition.superclasses, definition];
}

/** The names of all the methods of a typeclass, those of its superclasses first. */
export function methodNames(definition: Definition): string[] {
  return withSuperclasses(definition).flatMap(({ members }) => [...members.keys()]);
}

/** The default that a typeclass has for a method. A subclass's comes before a superclass's. */
export function defaultFor(
  definition: Definition,
  name: string,
): ((instance: Methods) => unknown) | undefined {
  return withSuperclasses(definition)
    .findLast(({ defaults }) => defaults.has(name))
    ?.defaults.get(name);
}

/**
 * Declares a method that is chosen by its first argument (with two parameters, its first two).
 *
 * @example method<(value: A, indent: number) => string>()
 */
export function method<
  Signature extends
    | ((value: A, ...rest: never[]) => unknown)
    | ((value: Of<A, never>, ...rest: never[]) => unknown) = (
    value: A,
    ...rest: unknown[]
  ) => unknown,
>(): Method<Signature> {
  return { kind: 'method' };
}

/**
 * Declares a method that has no argument to be chosen by. It is reached through `.for(Type)`.
 *
 * @example factory<() => A>()
 */
export function factory<
  Signature extends (...args: never[]) => unknown = (...args: unknown[]) => A,
>(): Factory<Signature> {
  return { kind: 'factory' };
}

function entriesOf(record: unknown, what: string, place: string): [string, unknown][] {
  if (isRecord(record)) return Object.entries(record);
  throw declarationError(place, `${what} must be an object, got ${describeValue(record)}`);
}

function readMembers(members: unknown, place: string): Definition['members'] {
  return new Map(
    entriesOf(members, 'the methods', place).map(([name, member]) => {
      if (RESERVED.includes(name)) {
        throw declarationError(
          place,
          `${name} cannot name a method; nor can ${RESERVED.filter((other) => other !== name).join(', ')}`,
        );
      }
      const kind = isRecord(member) ? member.kind : undefined;
      if (kind === 'method' || kind === 'factory') return [name, kind];
      throw declarationError(
        place,
        `${name} must be method() or factory(), got ${describeValue(member)}`,
      );
    }),
  );
}

function readFunctions<F>(record: unknown, option: string, place: string): Map<string, F> {
  const entries = entriesOf(record ?? {}, option, place);
  for (const [name, value] of entries) {
    if (typeof value !== 'function') {
      throw declarationError(
        place,
        `${option}.${name} must be a function, got ${describeValue(value)}`,
      );
    }
  }
  return new Map(entries as [string, F][]);
}

function readSuperclasses(listed: unknown, place: string): Definition[] {
  if (!Array.isArray(listed)) {
    throw declarationError(
      place,
      `extends must be an array of typeclasses, got ${describeValue(listed)}`,
    );
  }
  const all = Array.from(listed, (typeclass) => {
    const definition = definitions.get(typeclass);
    if (definition !== undefined) return withSuperclasses(definition);
    throw declarationError(place, `extends must list typeclasses, got ${describeValue(typeclass)}`);
  });
  return [...new Set(all.flat())];
}

function readBases(base: unknown, parameters: 1 | 2, place: string): AnyClass[] {
  if (base === undefined) return [];
  const bases: unknown[] = parameters === 2 && Array.isArray(base) ? Array.from(base) : [base];
  if (bases.length === parameters && bases.every(isClass)) return bases;
  const expected = parameters === 2 ? 'a pair of classes' : 'a class';
  throw declarationError(place, `base must be ${expected}, got ${describeValue(base)}`);
}

function readRecipe(recipe: unknown, parameters: 1 | 2, place: string): Recipe | undefined {
  if (recipe === undefined) return undefined;
  if (parameters === 2) throw declarationError(place, 'fromFields is only for one parameter');
  if (typeof recipe === 'function') return recipe as Recipe;
  throw declarationError(place, `fromFields must be a function, got ${describeValue(recipe)}`);
}

function checkCoherence(definition: Definition, place: string): void {
  const owners = new Map<string, string>();
  for (const { name, members, parameters } of withSuperclasses(definition)) {
    if (parameters !== definition.parameters) {
      throw declarationError(place, `its superclass ${name} has a different number of parameters`);
    }
    for (const member of members.keys()) {
      const owner = owners.get(member);
      if (owner !== undefined) {
        throw declarationError(place, `${member} is a method of both ${owner} and ${name}`);
      }
      owners.set(member, name);
    }
  }
  for (const name of definition.defaults.keys()) {
    if (!owners.has(name)) {
      throw declarationError(
        place,
        `defaults.${name} is not one of its own methods, nor a superclass's`,
      );
    }
  }
}

/** Checks the arguments of `typeclass()`. */
export function readDefinition(name: unknown, members: unknown, options: unknown): Definition {
  if (typeof name !== 'string' || name === '') {
    throw declarationError(
      'typeclass',
      `the name must be a string that is not empty, got ${describeValue(name)}`,
    );
  }
  const place = `typeclass ${name}`;
  const given = new Map(entriesOf(options, 'the options', place));
  const unknown = [...given.keys()].find((option) => !OPTIONS.includes(option));
  if (unknown !== undefined) {
    throw declarationError(place, `${unknown} is not an option; those are ${OPTIONS.join(', ')}`);
  }
  const parameters = given.get('parameters') ?? 1;
  if (parameters !== 1 && parameters !== 2) {
    throw declarationError(place, `parameters must be 1 or 2, got ${describeValue(parameters)}`);
  }
  const definition: Definition = {
    name,
    parameters,
    members: readMembers(members, place),
    superclasses: readSuperclasses(given.get('extends') ?? [], place),
    bases: readBases(given.get('base'), parameters, place),
    defaults: readFunctions(given.get('defaults'), 'defaults', place),
    laws: readFunctions(given.get('laws'), 'laws', place),
    fromFields: readRecipe(given.get('fromFields'), parameters, place),
  };
  checkCoherence(definition, place);
  return definition;
}
