// Instances as values: completing what a user gives, and joining it with the superclasses' methods.

import { describeValue } from '../errors';
import {
  defaultFor,
  type Definition,
  type Implementation,
  methodNames,
  type Methods,
  withSuperclasses,
} from './definition';
import { failureForKeys } from './failures';
import { checkBases, type Key, labelOf, pinned } from './keys';
import { declarationError, isRecord } from './messages';
import { asPlainFunction } from './receiver';
import { type Entry, tableOf } from './table';

/** An instance that is being made. */
interface Draft {
  readonly definition: Definition;
  readonly keys: readonly Key[];
  readonly given: ReadonlyMap<string, unknown>;
  /** The function that the user called, for messages. */
  readonly place: string;
}

/** The values that haft made, which carry their superclasses' methods, each with its typeclass. */
export const instanceValues = new WeakMap<object, Definition | undefined>();

/** Joins methods into an instance as a value. */
export function toValue(definition: Definition | undefined, parts: readonly Methods[]): Methods {
  const value = Object.freeze(Object.fromEntries(parts.flatMap((part) => Object.entries(part))));
  instanceValues.set(value, definition);
  return value;
}

function entryFor(definition: Definition, keys: readonly Key[]): Entry {
  const verdict = tableOf(definition).chooseForKeys(keys);
  if (verdict.length !== 1) throw failureForKeys(definition, verdict, keys);
  return verdict[0];
}

function hasInstance(definition: Definition, keys: readonly Key[]): boolean {
  return tableOf(definition).chooseForKeys(keys).length === 1;
}

/** The registered instance that these keys get, as a value. */
export function registeredValue(definition: Definition, keys: readonly Key[]): Methods {
  const own = entryFor(definition, keys).methods;
  const inherited = definition.superclasses.map((parent) => entryFor(parent, keys).methods);
  return toValue(definition, [...inherited, own]);
}

/** Reads the methods that a user gave, and refuses those that the typeclass does not have. */
export function readGiven(given: unknown, definition: Definition, place: string): Draft['given'] {
  if (!isRecord(given)) {
    throw declarationError(place, `expected an object of methods, got ${describeValue(given)}`);
  }
  const methods = new Map(Object.entries(given).filter(([, value]) => value !== undefined));
  if (instanceValues.has(given)) return methods;
  const known = methodNames(definition);
  for (const [name, value] of methods) {
    if (!known.includes(name)) {
      throw declarationError(
        place,
        `${name} is not a method of ${definition.name}; those are ${known.join(', ')}`,
      );
    }
    if (typeof value !== 'function') {
      throw declarationError(place, `${name} must be a function, got ${describeValue(value)}`);
    }
  }
  return methods;
}

function givenOf(owner: Definition, given: Draft['given']): string[] {
  return [...owner.members.keys()].filter((name) => given.has(name));
}

function incomplete(
  { definition, keys, given, place }: Draft,
  owner: Definition,
  lacking: string,
): Error {
  const found = tableOf(owner).chooseForKeys(keys).length;
  if (owner === definition || found === 1 || givenOf(owner, given).length > 0) {
    return declarationError(place, `the instance for ${labelOf(keys)} lacks ${lacking}`);
  }
  const problem = found === 0 ? 'no instance' : 'no single most specific instance';
  return declarationError(
    place,
    `its superclass ${owner.name} has ${problem} for ${labelOf(keys)}; add one first, or give here ${lacking}`,
  );
}

/**
 * The methods of each typeclass of the chain, superclasses first. Those that `lent` does not supply
 * are the ones given, and defaults for the rest.
 */
export function complete(
  draft: Draft,
  lent: (parent: Definition) => Methods | undefined,
): Map<Definition, Methods> {
  const { definition, keys, given, place } = draft;
  checkBases(definition, keys, place);
  const chain = withSuperclasses(definition);
  const done = new Map<string, Implementation>();
  for (const owner of chain) {
    const methods = owner === definition ? undefined : lent(owner);
    for (const [name, method] of Object.entries(methods ?? {})) done.set(name, method);
    const missing = [...owner.members.keys()].filter(
      (name) => !done.has(name) && !given.has(name) && !defaultFor(definition, name),
    );
    if (missing.length > 0) throw incomplete(draft, owner, missing.join(', '));
  }

  const pending: string[] = [];
  const build = (name: string): Implementation => {
    const owner = chain.find(({ members }) => members.has(name))!;
    const supplied = given.get(name) as Implementation | undefined;
    if (supplied) return asPlainFunction(supplied, owner.members.get(name)!, keys[0]);
    if (pending.includes(name)) {
      const cycle = pending.slice(pending.indexOf(name));
      throw incomplete(draft, owner, `one of ${cycle.join(', ')}, whose defaults need each other`);
    }
    pending.push(name);
    const made = defaultFor(definition, name)!(instance);
    pending.pop();
    if (typeof made === 'function') return made as Implementation;
    throw declarationError(
      place,
      `defaults.${name} must return a function, got ${describeValue(made)}`,
    );
  };
  const methodNamed = (name: string): Implementation => {
    if (!done.has(name)) done.set(name, build(name));
    return done.get(name)!;
  };
  // Getters let defaults use each other in any order, and reveal those that would never end.
  const instance = Object.fromEntries(done);
  for (const name of methodNames(definition).filter((each) => !done.has(each))) {
    Object.defineProperty(instance, name, { enumerable: true, get: () => methodNamed(name) });
  }
  const methodsOf = ({ members }: Definition): Methods =>
    Object.fromEntries([...members.keys()].map((name) => [name, methodNamed(name)]));
  return new Map(chain.map((owner) => [owner, methodsOf(owner)]));
}

/** A superclass's methods for these keys, which follow if it later gains a nearer instance. */
function following(parent: Definition, keys: readonly Key[]): Methods {
  const { entries } = tableOf(parent);
  let { methods } = entryFor(parent, keys);
  let seen = entries.length;
  const current = (): Methods => {
    if (seen !== entries.length) [methods, seen] = [entryFor(parent, keys).methods, entries.length];
    return methods;
  };
  return Object.fromEntries(
    Object.keys(methods).map((name) => [name, (...args) => (0, current()[name])(...args)]),
  );
}

/**
 * Checks an instance that is about to be registered under each combination of keys. A superclass
 * gets one too if it has none, or if its methods are written out.
 */
export function prepareEntries(
  definition: Definition,
  combinations: readonly (readonly Key[])[],
  methods: unknown,
  place: string,
): [Definition, Entry][] {
  const given = readGiven(methods, definition, place);
  // A value always has its superclasses' methods, so they do not show a wish to register them.
  const writtenOut = (parent: Definition): string[] =>
    instanceValues.has(methods as object) ? [] : givenOf(parent, given);

  return combinations.flatMap((keys) => {
    const lenders = definition.superclasses.filter((parent) => {
      const [written] = writtenOut(parent);
      if (written === undefined) return hasInstance(parent, keys);
      if (tableOf(parent).firstTaken([keys]) === undefined) return false;
      throw declarationError(
        place,
        `${written} belongs in an instance of ${parent.name}, and ${labelOf(keys)} has one already; leave it out`,
      );
    });
    const completed = complete({ definition, keys, given, place }, (parent) =>
      lenders.includes(parent) ? following(parent, keys) : undefined,
    );
    return [...completed]
      .filter(([owner]) => !lenders.includes(owner))
      .map(([owner, own]): [Definition, Entry] => [
        owner,
        { keys: owner === definition ? keys : keys.map(pinned), methods: own },
      ]);
  });
}

/**
 * An instance that is not registered. A superclass lends its registered one, unless one of its
 * methods is given, or has a default in a subclass.
 */
export function unregisteredValue(
  definition: Definition,
  keys: readonly Key[],
  methods: unknown,
  place: string,
): Methods {
  const given = readGiven(methods, definition, place);
  const isReplaced = ({ members, defaults }: Definition): boolean =>
    [...members.keys()].some(
      (name) => given.has(name) || defaultFor(definition, name) !== defaults.get(name),
    );
  const completed = complete({ definition, keys, given, place }, (parent) =>
    !isReplaced(parent) && hasInstance(parent, keys) ? entryFor(parent, keys).methods : undefined,
  );
  return toValue(definition, [...completed.values()]);
}
