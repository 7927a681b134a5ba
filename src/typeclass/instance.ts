// Instances as values: completing what a user gives, and joining it with the superclasses' methods.

import { describeValue } from '../errors';
import { type Definition, type Implementation, type Methods, withSuperclasses } from './definition';
import { failureForKeys } from './failures';
import { type Key, labelOf } from './keys';
import { declarationError, isRecord } from './messages';
import { asPlainFunction } from './receiver';
import { type Entry, tableOf } from './table';

type Given = ReadonlyMap<string, unknown>;

/** The values that `.for` and `createInstance` made, which carry their superclasses' methods. */
const instanceValues = new WeakSet<object>();

function toValue(parts: readonly Methods[]): Methods {
  const value = Object.freeze(Object.fromEntries(parts.flatMap((part) => Object.entries(part))));
  instanceValues.add(value);
  return value;
}

function entryFor(definition: Definition, keys: readonly Key[]): Entry {
  const verdict = tableOf(definition).chooseForKeys(keys);
  if (verdict.length !== 1) throw failureForKeys(definition, verdict, keys);
  return verdict[0];
}

/** The registered instance that these keys get, as a value. */
export function registeredValue(definition: Definition, keys: readonly Key[]): Methods {
  const own = entryFor(definition, keys).methods;
  return toValue([...definition.superclasses.map((parent) => entryFor(parent, keys).methods), own]);
}

/** Reads the methods that a user gave, and refuses those that none of `owners` has. */
function readGiven(
  given: unknown,
  definition: Definition,
  owners: readonly Definition[],
  place: string,
): Given {
  if (!isRecord(given)) {
    throw declarationError(place, `expected an object of methods, got ${describeValue(given)}`);
  }
  const methods = new Map(Object.entries(given).filter(([, value]) => value !== undefined));
  if (instanceValues.has(given)) return methods;
  for (const [name, value] of methods) {
    if (!owners.some((owner) => owner.members.has(name))) {
      const parent = definition.superclasses.find(({ members }) => members.has(name));
      const known = owners.flatMap((owner) => [...owner.members.keys()]);
      const remedy = parent
        ? `it belongs in an instance of ${parent.name}`
        : `those are ${known.join(', ')}`;
      throw declarationError(place, `${name} is not a method of ${definition.name}; ${remedy}`);
    }
    if (typeof value !== 'function') {
      throw declarationError(place, `${name} must be a function, got ${describeValue(value)}`);
    }
  }
  return methods;
}

/** One typeclass's own methods: those given, and defaults for the rest. */
function complete(
  definition: Definition,
  keys: readonly Key[],
  given: Given,
  inherited: Methods,
  place: string,
): Methods {
  const { members, defaults } = definition;
  const names = [...members.keys()];
  const incomplete = (lacking: string): Error =>
    declarationError(place, `the instance for ${labelOf(keys)} lacks ${lacking}`);
  const missing = names.filter((name) => !given.has(name) && !defaults.has(name));
  if (missing.length > 0) throw incomplete(missing.join(', '));

  const done = new Map<string, Implementation>();
  const pending: string[] = [];
  const build = (name: string): Implementation => {
    const supplied = given.get(name) as Implementation | undefined;
    if (supplied) return asPlainFunction(supplied, members.get(name)!, keys[0]);
    if (pending.includes(name)) {
      const cycle = pending.slice(pending.indexOf(name));
      throw incomplete(`one of ${cycle.join(', ')}, whose defaults need each other`);
    }
    pending.push(name);
    const made = defaults.get(name)!(instance);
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
  const instance = { ...inherited };
  for (const name of names) {
    Object.defineProperty(instance, name, { enumerable: true, get: () => methodNamed(name) });
  }
  return Object.fromEntries(names.map((name) => [name, methodNamed(name)]));
}

function requireSuperclass(parent: Definition, keys: readonly Key[], place: string): Entry {
  const verdict = tableOf(parent).chooseForKeys(keys);
  if (verdict.length === 1) return verdict[0];
  const problem = verdict.length === 0 ? 'no instance' : 'no single most specific instance';
  throw declarationError(
    place,
    `its superclass ${parent.name} has ${problem} for ${labelOf(keys)}; add one first`,
  );
}

/** A superclass's methods for these keys, which follow if it later gains a nearer instance. */
function following(parent: Definition, keys: readonly Key[], place: string): Methods {
  const { entries } = tableOf(parent);
  let { methods } = requireSuperclass(parent, keys, place);
  let seen = entries.length;
  const current = (): Methods => {
    if (seen !== entries.length) [methods, seen] = [entryFor(parent, keys).methods, entries.length];
    return methods;
  };
  return Object.fromEntries(
    Object.keys(methods).map((name) => [name, (...args) => (0, current()[name])(...args)]),
  );
}

/** Checks an instance that is about to be registered under each combination of keys. */
export function prepareEntries(
  definition: Definition,
  combinations: readonly (readonly Key[])[],
  methods: unknown,
  place: string,
): Entry[] {
  const given = readGiven(methods, definition, [definition], place);
  return combinations.map((keys) => {
    const inherited = toValue(
      definition.superclasses.map((parent) => following(parent, keys, place)),
    );
    return { keys, methods: complete(definition, keys, given, inherited, place) };
  });
}

/** An instance that is not registered. A superclass with no method given lends its registered one. */
export function unregisteredValue(
  definition: Definition,
  keys: readonly Key[],
  methods: unknown,
  place: string,
): Methods {
  const owners = withSuperclasses(definition);
  const given = readGiven(methods, definition, owners, place);
  const parts: Methods[] = [];
  for (const owner of owners) {
    const isGiven =
      owner === definition || [...owner.members.keys()].some((name) => given.has(name));
    parts.push(
      isGiven
        ? complete(owner, keys, given, toValue(parts), place)
        : requireSuperclass(owner, keys, place).methods,
    );
  }
  return toValue(parts);
}
