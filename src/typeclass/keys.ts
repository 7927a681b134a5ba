// What an instance can be registered for.

import { describeValue } from '../errors';
import type { AnyTypeclass } from './declaration-types';
import { type Definition, definitions, withSuperclasses } from './definition';
import type { AnyClass, Collection, Guarded, TypeOfKey } from './key-types';
import { isClass, lineageOf, nameOfClass, prototypeOf, typeId } from './lineage';
import { declarationError, isIterable, tuple } from './messages';

/** A guard function, or the typeclass that every element must have. */
export type Condition = ((value: unknown) => unknown) | Definition;

/** A checked key. */
export interface Key {
  /** As the user wrote it. */
  readonly written: unknown;
  readonly label: string;
  /** Absent if the key is only a guard. */
  readonly prototype?: object;
  readonly condition?: Condition;
}

/** The keys that `where` and `collectionOf` made, completed by the typeclass they are used with. */
const compoundKeys = new WeakMap<object, (definition: Definition) => Omit<Key, 'written'>>();

/** Tells a class from a guard written with `function`, which has a prototype too. */
function isOnlyAClass(candidate: Function): boolean {
  const prototype = Object.getOwnPropertyDescriptor(candidate, 'prototype');
  return prototype?.writable === false;
}

/**
 * A key for the values that pass a guard, whatever their class.
 *
 * @example where((value): value is { length: number } => hasLength(value))
 */
export function where<T>(guard: (value: unknown) => value is T): Guarded<T, 'all'>;
export function where(guard: (value: unknown) => boolean): Guarded<unknown, 'some'>;
/**
 * A key for the values of one class that pass a guard. It is tried before the class's plain instance.
 *
 * @example where(Array, (items): items is string[] => items.every(isString))
 */
export function where<Class extends AnyClass, T extends TypeOfKey<Class>>(
  base: Class,
  guard: (value: TypeOfKey<Class>) => value is T,
): Guarded<T, [TypeOfKey<Class>] extends [T] ? 'some' : 'all'>;
export function where<Class extends AnyClass>(
  base: Class,
  guard: (value: TypeOfKey<Class>) => boolean,
): Guarded<TypeOfKey<Class>, 'some'>;
export function where(...args: unknown[]): Guarded<unknown> {
  const [base, guard] = args.length < 2 ? [undefined, args[0]] : args;
  if (args.length >= 2 && !isClass(base)) {
    throw declarationError('where', `expected a class to refine, got ${describeValue(base)}`);
  }
  if (typeof guard !== 'function') {
    throw declarationError('where', `expected a guard function, got ${describeValue(guard)}`);
  }
  if (isOnlyAClass(guard)) {
    throw declarationError(
      'where',
      `${nameOfClass(guard)} is a class; a guard comes after the class`,
    );
  }
  const names = [...(isClass(base) ? [nameOfClass(base)] : []), guard.name || 'guard'];
  const key = Object.freeze({ kind: 'where' } as const);
  compoundKeys.set(key, () => ({
    label: `where(${names.join(', ')})`,
    prototype: isClass(base) ? (base.prototype as object) : undefined,
    condition: guard as Condition,
  }));
  return key;
}

/**
 * A key for the values of an iterable class whose elements all have an instance: of `elements`, or
 * by default of the typeclass that the key is used with. It is a refinement of that class.
 *
 * @example Show.instance(collectionOf(Array), ({ show }) => ({ show: (xs) => xs.map(show).join() }))
 */
export function collectionOf<
  Class extends AnyClass & { prototype: Iterable<unknown> },
  Elements extends AnyTypeclass | undefined = undefined,
>(base: Class, elements?: Elements): Collection<TypeOfKey<Class>, NoInfer<Elements>> {
  const place = 'collectionOf';
  if (!isClass(base) || !isIterable(base.prototype)) {
    throw declarationError(place, `expected an iterable class, got ${describeValue(base)}`);
  }
  if (base.prototype[Symbol.iterator] === String.prototype[Symbol.iterator]) {
    throw declarationError(place, 'the elements of a string are strings; use the key String');
  }
  if ('next' in base.prototype) {
    throw declarationError(
      place,
      `${nameOfClass(base)} is an iterator, which dispatch would use up`,
    );
  }
  const given = elements && definitions.get(elements);
  if (elements !== undefined && given === undefined) {
    throw declarationError(
      place,
      `expected a typeclass for the elements, got ${describeValue(elements)}`,
    );
  }
  const key = Object.freeze({ kind: 'collection' } as const);
  compoundKeys.set(key, (definition) => {
    const condition = given ?? definition;
    if (condition.parameters !== 1) {
      throw declarationError(
        place,
        `the elements need a typeclass of one parameter, and ${condition.name} has two`,
      );
    }
    const label = `${place}(${nameOfClass(base)}, ${condition.name})`;
    return { label, prototype: base.prototype, condition };
  });
  return key;
}

/** Whether a value can be a key. */
export function isKey(value: unknown): boolean {
  return value === null || value === undefined || isClass(value) || compoundKeys.has(value);
}

function readKey(written: unknown, definition: Definition, place: string): Key {
  if (written === null || written === undefined) {
    return { written, label: String(written), prototype: prototypeOf(written) };
  }
  if (isClass(written)) {
    return { written, label: nameOfClass(written), prototype: written.prototype as object };
  }
  const complete = compoundKeys.get(written);
  if (complete !== undefined) return { written, ...complete(definition) };
  const hint = typeof written === 'function' ? '; a guard is written where(guard)' : '';
  throw declarationError(
    place,
    `a key is a class, null, undefined, where(...) or collectionOf(...), got ${describeValue(written)}${hint}`,
  );
}

function byParameter(written: unknown, definition: Definition, place: string): unknown[] {
  if (definition.parameters === 1) return [written];
  if (Array.isArray(written) && written.length === 2) return Array.from(written);
  throw declarationError(
    place,
    `expected a pair of keys such as [Number, String], got ${describeValue(written)}`,
  );
}

/** Reads one key for each parameter. */
export function readKeys(written: unknown, definition: Definition, place: string): Key[] {
  return byParameter(written, definition, place).map((key) => readKey(key, definition, place));
}

/** Reads a key or a list of keys for each parameter, and gives every combination. */
export function readKeyLists(written: unknown, definition: Definition, place: string): Key[][] {
  const [firsts, seconds] = byParameter(written, definition, place).map((keys) => {
    const list: unknown[] = Array.isArray(keys) ? keys : [keys];
    if (list.length === 0) throw declarationError(place, 'the list of keys is empty');
    return Array.from(list, (key) => readKey(key, definition, place));
  });
  return firsts.flatMap((first) => seconds?.map((second) => [first, second]) ?? [[first]]);
}

/** The same key for a superclass, where a `collectionOf` would otherwise mean that one's elements. */
export function pinned(key: Key): Key {
  if (typeof key.condition !== 'object') return key;
  const { written: _, ...meaning } = key;
  const written = Object.freeze({ kind: 'collection' });
  compoundKeys.set(written, () => meaning);
  return { written, ...meaning };
}

/** Refuses keys that stand for values outside the `base` of a typeclass or of its superclasses. */
export function checkBases(definition: Definition, keys: readonly Key[], place: string): void {
  for (const { name, bases } of withSuperclasses(definition)) {
    bases.forEach((base, position) => {
      const { label, prototype } = keys[position];
      const wanted = typeId(base.prototype as object);
      if (prototype !== undefined && lineageOf(prototype).includes(wanted)) return;
      const baseName = nameOfClass(base);
      const problem = prototype
        ? `${label} is not one`
        : `${label} may pass other values; write where(${baseName}, guard)`;
      throw declarationError(place, `${name} is only for subtypes of ${baseName}, and ${problem}`);
    });
  }
}

/** How messages name the keys of one instance. */
export function labelOf(keys: readonly Key[]): string {
  return tuple(keys.map((key) => key.label));
}
