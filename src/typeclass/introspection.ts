// Free functions that describe a typeclass.

import type { AnyTypeclass } from './declaration-types';
import { defaultFor, definitionOf, withSuperclasses } from './definition';
import { failureForValues } from './failures';
import { labelOf } from './keys';
import { type Entry, tableOf } from './table';

/** One method of a typeclass. */
export interface MethodDescription {
  readonly name: string;
  readonly kind: 'method' | 'factory';
  /** The name of the typeclass that declares it, which may be a superclass. */
  readonly typeclass: string;
  readonly hasDefault: boolean;
}

/** One registered instance. An instance is always described by the same object. */
export interface InstanceDescription {
  /** The key as it was written, which `.for` accepts; with two parameters, the pair. */
  readonly key: unknown;
  /** How error messages name it: `Number`, `where(Array, isWords)`, `[Number, String]`. */
  readonly label: string;
}

const descriptions = new WeakMap<Entry, InstanceDescription>();

function describeEntry(entry: Entry): InstanceDescription {
  let description = descriptions.get(entry);
  if (description === undefined) {
    const written = Object.freeze(entry.keys.map((key) => key.written));
    const key = written.length === 1 ? written[0] : written;
    descriptions.set(entry, (description = Object.freeze({ key, label: labelOf(entry.keys) })));
  }
  return description;
}

/** Lists a typeclass's methods, those of its superclasses first. */
export function methodsOf(typeclass: AnyTypeclass): MethodDescription[] {
  const definition = definitionOf(typeclass, 'methodsOf');
  return withSuperclasses(definition).flatMap((owner) =>
    [...owner.members].map(([name, kind]) => ({
      name,
      kind,
      typeclass: owner.name,
      hasDefault: defaultFor(definition, name) !== undefined,
    })),
  );
}

/** Lists a typeclass's instances, in order of registration. */
export function instancesOf(typeclass: AnyTypeclass): InstanceDescription[] {
  return tableOf(definitionOf(typeclass, 'instancesOf')).entries.map(describeEntry);
}

/**
 * Says which instance a value (with two parameters, two values) would get, or `undefined` if none.
 * Throws `ERR_HAFT_AMBIGUOUS` where a call would.
 */
export function instanceFor(
  typeclass: AnyTypeclass,
  value: unknown,
  second?: unknown,
): InstanceDescription | undefined {
  const definition = definitionOf(typeclass, 'instanceFor');
  const table = tableOf(definition);
  const verdict =
    definition.parameters === 1 ? table.choose(value) : table.choosePair(value, second);
  if (verdict.length > 1)
    throw failureForValues(definition, 'instanceFor', verdict, [value, second]);
  return verdict.length === 1 ? describeEntry(verdict[0]) : undefined;
}
