// An instance for a record, made from instances for its fields.

import { haftError } from '../../errors';
import type {
  AllDefaults,
  AnyTypeclass,
  BaseOf,
  Declaration,
  DeclarationOf,
  Declarations,
  Refusing,
} from '../declaration-types';
import {
  defaultFor,
  type Definition,
  definitions,
  type Field,
  methodNames,
  type Methods,
  withSuperclasses,
} from '../definition';
import { complete, readGiven, registeredValue, toValue } from '../instance';
import type { AnyKey } from '../key-types';
import { isKey, readKeys } from '../keys';
import { argumentError, declarationError, isRecord } from '../messages';
import type { Covered, Instance, SubjectOf, TypeOfKeys } from '../types';
import type { Derived } from './derived';

/** `FieldType<typeof Equal, NumberConstructor>` is `number`, as it is for an instance for numbers. */
type FieldType<Class extends AnyTypeclass, Given> = Given extends AnyKey
  ? TypeOfKeys<Class, Given>
  : SubjectOf<Class, Given>;

/** `CheckedField<typeof Equal, typeof URL>` refuses the field: `URL` has no instance. */
type CheckedField<Class extends AnyTypeclass, Given> = Given extends AnyKey
  ? Covered<Class, Given>
  : Instance<Class, FieldType<Class, Given>>;

/**
 * `Unprepared<DeclarationOf<typeof Semigroup>, never>` is a sentence: it has methods that nothing
 * would make. A declaration with `inherited` was published without a word on the option.
 */
// prettier-ignore
type Unprepared<D, Defaults> =
  D extends { fromFields: true } | { inherited: unknown } ? never
  : D extends Declaration
    ? keyof D['members'] extends Defaults ? never : `${D['name']} needs the option fromFields`
  : never;

/** `Limited<D>` is a sentence if `D` has a base, which a record need not extend. */
type Limited<Ds> =
  object extends BaseOf<Ds> ? never : 'fromFields is not for a typeclass with a base';

function requiredOf(definition: Definition): string[] {
  return methodNames(definition).filter((name) => defaultFor(definition, name) === undefined);
}

function readDerivable(typeclass: unknown): Definition {
  const definition = definitions.get(typeclass as object);
  const expected = 'Show, Equal, Hash or Order, or a typeclass with the option fromFields';
  if (definition?.parameters !== 1) throw argumentError('fromFields', expected, typeclass);
  const required = requiredOf(definition);
  const unprepared = withSuperclasses(definition).find(
    (owner) => !owner.fromFields && required.some((name) => owner.members.has(name)),
  );
  if (unprepared === undefined) return definition;
  throw haftError(
    'ERR_HAFT_TYPE',
    `fromFields: expected ${expected}, which ${unprepared.name} lacks`,
  );
}

function readField(definition: Definition, name: string, given: unknown): Field {
  const place = `fromFields, field ${name}`;
  const instance = isKey(given)
    ? registeredValue(definition, readKeys(given, definition, place))
    : given;
  const required = requiredOf(definition);
  if (!isRecord(instance) || required.some((method) => typeof instance[method] !== 'function')) {
    throw argumentError(place, `a key, or an instance with ${required.join(' and ')}`, given);
  }
  const read = (record: unknown): unknown => (record as Record<string, unknown>)[name];
  return Object.freeze({ name, instance: instance as Methods, read });
}

/**
 * An instance for a record, from a key or an instance for each field that counts. It works for
 * `Show`, `Equal`, `Hash`, `Order`, and any typeclass that has the option `fromFields`.
 *
 * @example fromFields(Equal, { name: caseBlind, age: Number })
 */
export function fromFields<
  Class extends AnyTypeclass,
  const Fields extends Record<string, unknown>,
>(
  typeclass: Class &
    NoInfer<
      Refusing<
        | Unprepared<Declarations<Class>, AllDefaults<DeclarationOf<Class>>>
        | Limited<Declarations<Class>>
      >
    >,
  fields: Fields & NoInfer<{ [Name in keyof Fields]: CheckedField<Class, Fields[Name]> }>,
): Derived<Class, { readonly [Name in keyof Fields]: FieldType<Class, Fields[Name]> }>;
export function fromFields(typeclass: unknown, written: unknown): object {
  const definition = readDerivable(typeclass);
  if (!isRecord(written)) throw argumentError('fromFields', 'an object of fields', written);
  const fields = Object.freeze(
    Object.entries(written).map(([name, given]) => readField(definition, name, given)),
  );
  const build = (valueOf: (field: Field) => unknown): object =>
    Object.fromEntries(fields.map((field) => [field.name, valueOf(field)]));

  const given = new Map<string, unknown>();
  for (const owner of withSuperclasses(definition)) {
    if (owner.fromFields === undefined) continue;
    const place = `the option fromFields of ${owner.name}`;
    const made = readGiven(owner.fromFields(fields, build), owner, place);
    for (const [name, method] of made) given.set(name, method);
    const missing = requiredOf(definition).filter(
      (name) => owner.members.has(name) && !made.has(name),
    );
    if (missing.length > 0) throw declarationError(place, `its result lacks ${missing.join(', ')}`);
  }
  const place = `fromFields(${definition.name})`;
  const keys = readKeys(Object, definition, place);
  const completed = complete({ definition, keys, given, place }, () => undefined);
  return toValue(definition, [...completed.values()]);
}
