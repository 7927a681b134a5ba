// Instances made from other instances.

import { createInstance } from '../index';
import type { Instance } from '../types';
import type { AnyKey } from '../key-types';
import { isKey } from '../keys';
import { nameOfType } from '../lineage';
import { argumentError, isRecord } from '../messages';
import type { Covered, TypeOfKeys } from '../types';
import { compareInstances, Equal, Hash, Order, Show } from './classes';
import { hashAll } from './hashing';

/** The typeclasses whose methods only take values in. */
type Derivable = typeof Show | typeof Equal | typeof Hash | typeof Order;

/** The methods that the others are made from. An instance has those of its own typeclass. */
interface Primary {
  show(value: unknown): string;
  equals(x: unknown, y: unknown): boolean;
  hash(value: unknown): number;
  compare(x: unknown, y: unknown): number;
}

/** One aspect of a value, with the instance that judges it. */
interface Part {
  readonly instance: Primary;
  readonly read: (value: unknown) => unknown;
}

/** Each derivable typeclass, after its subclasses, with the methods that an instance must have. */
const REQUIRED = new Map<unknown, (keyof Primary)[]>([
  [Order, ['equals', 'compare']],
  [Hash, ['equals', 'hash']],
  [Equal, ['equals']],
  [Show, ['show']],
]);

function isInstanceOf(typeclass: unknown, value: unknown): value is Primary {
  return (
    isRecord(value) && REQUIRED.get(typeclass)!.every((name) => typeof value[name] === 'function')
  );
}

/** `lacksParts` tells a second argument of another type, which a union such as `T | null` lets in. */
function combineParts(
  typeclass: unknown,
  parts: readonly Part[],
  join: (shown: string[], value: unknown) => string,
  lacksParts: (value: unknown) => boolean,
): object {
  const equals: Primary['equals'] = (x, y) =>
    !lacksParts(y) && parts.every(({ instance, read }) => instance.equals(read(x), read(y)));
  if (typeclass === Equal) return createInstance(Equal, Object, { equals });
  if (typeclass === Show) {
    const show: Primary['show'] = (value) =>
      join(
        parts.map(({ instance, read }) => instance.show(read(value))),
        value,
      );
    return createInstance(Show, Object, { show });
  }
  if (typeclass === Hash) {
    const hash: Primary['hash'] = (value) =>
      hashAll(parts.map(({ instance, read }) => instance.hash(read(value))));
    return createInstance(Hash, Object, { equals, hash });
  }
  const compare: Primary['compare'] = (x, y) =>
    lacksParts(y)
      ? compareInstances(x, y)
      : parts.reduce((order, { instance, read }) => order || instance.compare(read(x), read(y)), 0);
  return createInstance(Order, Object, { equals, compare });
}

/**
 * An instance of `Order`, `Hash`, `Equal` or `Show` that judges a value by what `project` gives.
 *
 * @example contramap(Order.for(Number), (person: Person) => person.age)
 */
export function contramap<T, U>(
  instance: Instance<typeof Order, U>,
  project: (value: T) => U,
): Instance<typeof Order, T>;
export function contramap<T, U>(
  instance: Instance<typeof Hash, U>,
  project: (value: T) => U,
): Instance<typeof Hash, T>;
export function contramap<T, U>(
  instance: Instance<typeof Equal, U>,
  project: (value: T) => U,
): Instance<typeof Equal, T>;
export function contramap<T, U>(
  instance: Instance<typeof Show, U>,
  project: (value: T) => U,
): Instance<typeof Show, T>;
export function contramap(instance: unknown, project: unknown): object {
  const typeclass = [...REQUIRED.keys()].find((candidate) => isInstanceOf(candidate, instance));
  if (typeclass === undefined) {
    throw argumentError('contramap', 'an instance of Order, Hash, Equal or Show', instance);
  }
  if (typeof project !== 'function') throw argumentError('contramap', 'a function', project);
  const part = { instance, read: project } as Part;
  return combineParts(
    typeclass,
    [part],
    ([shown]) => shown,
    () => false,
  );
}

/** `FieldType<typeof Equal, NumberConstructor>` is `number`, as it is for an instance for numbers. */
type FieldType<Class extends Derivable, Field> = Field extends AnyKey
  ? TypeOfKeys<Class, Field>
  : Field extends
        { show: (value: infer T) => string } | { equals: (x: infer T, y: never) => boolean }
    ? T
    : never;

/** `CheckedField<typeof Equal, typeof URL>` refuses the field: `URL` has no instance. */
type CheckedField<Class extends Derivable, Field> = Field extends AnyKey
  ? Covered<Class, Field>
  : Instance<Class, FieldType<Class, Field>>;

/**
 * An instance of `Show`, `Equal`, `Hash` or `Order` for a record, from a key or an instance for
 * each field that counts. `Order` compares the fields in the order given.
 *
 * @example fromFields(Equal, { name: caseBlind, age: Number })
 */
export function fromFields<Class extends Derivable, const Fields extends Record<string, unknown>>(
  typeclass: Class,
  fields: Fields & NoInfer<{ [Name in keyof Fields]: CheckedField<Class, Fields[Name]> }>,
): Instance<Class, { readonly [Name in keyof Fields]: FieldType<Class, Fields[Name]> }>;
export function fromFields(typeclass: unknown, fields: unknown): object {
  if (!REQUIRED.has(typeclass))
    throw argumentError('fromFields', 'Show, Equal, Hash or Order', typeclass);
  if (!isRecord(fields)) throw argumentError('fromFields', 'an object of fields', fields);
  const parts = Object.entries(fields).map(([name, field]): Part => {
    const instance = isKey(field)
      ? (typeclass as { for(key: unknown): unknown }).for(field)
      : field;
    if (!isInstanceOf(typeclass, instance)) {
      const methods = REQUIRED.get(typeclass)!.join(' and ');
      throw argumentError(
        `fromFields, field ${name}`,
        `a key, or an instance with ${methods}`,
        field,
      );
    }
    return { instance, read: (record) => (record as Record<string, unknown>)[name] };
  });
  const names = Object.keys(fields);
  const join = (shown: string[], record: unknown): string => {
    const type = nameOfType(record);
    const body = shown.map((text, i) => `${names[i]}: ${text}`).join(', ');
    return `${type === 'Object' ? '' : `${type} `}${body === '' ? '{}' : `{ ${body} }`}`;
  };
  return combineParts(typeclass, parts, join, (value) => value === null || value === undefined);
}
