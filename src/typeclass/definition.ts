// What `typeclass()` was told, checked once.

import { describeValue } from '../errors';
import { argumentError, declarationError, isRecord } from './messages';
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

/** A typeclass, apart from its instances. */
export interface Definition {
  readonly name: string;
  readonly parameters: 1 | 2;
  /** Its own members, in order. */
  readonly members: ReadonlyMap<string, 'method' | 'factory'>;
  /** Every superclass, direct or not, each after its own superclasses. */
  readonly superclasses: readonly Definition[];
  readonly defaults: ReadonlyMap<string, (instance: Methods) => unknown>;
  readonly laws: ReadonlyMap<string, Law>;
}

const RESERVED = ['instance', 'withInstances', 'for', 'supports', 'then'];
const OPTIONS = ['parameters', 'extends', 'defaults', 'laws'];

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

/**
 * Declares a method that is chosen by its first argument (with two parameters, its first two).
 *
 * @example method<(value: A, indent: number) => string>()
 */
export function method<
  Signature extends (value: A, ...rest: never[]) => unknown = (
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
    if (!definition.members.has(name)) {
      throw declarationError(place, `defaults.${name} is not one of its own methods`);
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
    defaults: readFunctions(given.get('defaults'), 'defaults', place),
    laws: readFunctions(given.get('laws'), 'laws', place),
  };
  checkCoherence(definition, place);
  return definition;
}
