// The typeclass object.

import { describeValue } from '../errors';
import type { AnyTypeclass, DeclarationOf, Declared, Inherited } from './declaration-types';
import {
  type Definition,
  definitionOf,
  definitions,
  type Implementation,
  type Methods,
  readDefinition,
  withSuperclasses,
} from './definition';
import { dispatcher, factoryStandIn } from './dispatch';
import type { Admitted, UnregisteredMethods } from './instance-types';
import { prepareEntries, registeredValue, unregisteredValue } from './instance';
import type { AnyClass } from './key-types';
import { labelOf, readKeyLists, readKeys } from './keys';
import { prototypeOf } from './lineage';
import { declarationError } from './messages';
import type { OptionName, Options } from './option-types';
import type { AnyMembers } from './signature';
import { tableOf } from './table';
import type { Instance, KeysFor, Typeclass, TypeOfKeys } from './types';

/** Each typeclass's own functions, which its subclasses share. */
const functions = new WeakMap<Definition, [string, Implementation][]>();

function register(
  definition: Definition,
  keys: unknown,
  methods: unknown,
  witnesses: readonly unknown[],
): void {
  const place = `${definition.name}.instance`;
  for (const witness of witnesses) {
    const other = definitions.get(witness as object);
    if (!other || !withSuperclasses(other).some((each) => definition.superclasses.includes(each))) {
      throw declarationError(
        place,
        `only its superclasses, or subclasses of those, may follow the methods, got ${describeValue(witness)}`,
      );
    }
  }
  // Everything is checked before anything is added, so that a refused instance leaves no trace.
  const combinations = readKeyLists(keys, definition, place);
  const entries = prepareEntries(definition, combinations, methods, place);
  const taken = tableOf(definition).firstTaken(combinations);
  if (taken !== undefined) {
    throw declarationError(
      place,
      `${labelOf(taken)} has an instance already; createInstance makes another to pass explicitly`,
    );
  }
  for (const [owner, entry] of entries) tableOf(owner).add(entry);
}

/** Makes `.for`, which gives the same value for the same keys until an instance is added. */
function lookUpByKeys(definition: Definition): (written: unknown) => Methods {
  const tables = withSuperclasses(definition).map(tableOf);
  const place = `${definition.name}.for`;
  const weakly = (key: unknown): object => (Object(key) === key ? key! : prototypeOf(key));
  let cache = new WeakMap<object, WeakMap<object, Methods>>();
  let cachedAt = 0;

  return (written) => {
    const instances = tables.reduce((sum, table) => sum + table.entries.length, 0);
    if (instances !== cachedAt) [cache, cachedAt] = [new WeakMap(), instances];
    const keys = readKeys(written, definition, place);
    const [first, last] = [weakly(keys[0].written), weakly(keys.at(-1)!.written)];
    const row = cache.get(first) ?? new WeakMap<object, Methods>();
    const value = row.get(last) ?? registeredValue(definition, keys);
    cache.set(first, row.set(last, value));
    return value;
  };
}

/**
 * Declares a typeclass: operations that any module can implement for any type.
 *
 * @example
 * const Size = typeclass('Size', { size: method<(value: A) => number>() })
 *   .instance(String, { size: (text) => text.length });
 * Size.size('abc'); // 3
 */
export function typeclass<
  const Name extends string,
  Members extends AnyMembers,
  Parameters extends 1 | 2 = 1,
  Superclass extends AnyTypeclass = never,
  Defaults extends keyof (Members & Inherited<Superclass>) = never,
  const Base extends AnyClass | readonly [AnyClass, AnyClass] = never,
  Given extends OptionName = never,
>(
  name: Name,
  members: Members,
  options?: Options<Members, Parameters, Superclass, Defaults, Base> & { [_ in Given]?: unknown },
): Typeclass<Declared<Name, Members, Parameters, Superclass, Defaults, Base, Given>, never>;
export function typeclass(name: unknown, members: unknown, options: unknown = {}): unknown {
  const definition = readDefinition(name, members, options);
  const table = tableOf(definition);
  functions.set(
    definition,
    [...definition.members].map(([member, kind]) => [
      member,
      (kind === 'method' ? dispatcher : factoryStandIn)(definition, member),
    ]),
  );

  const helpers = {
    instance(this: void, keys: unknown, methods: unknown, ...witnesses: unknown[]): object {
      register(
        definition,
        keys,
        typeof methods === 'function' ? methods(self) : methods,
        witnesses,
      );
      return self;
    },
    withInstances: (): object => self,
    for: lookUpByKeys(definition),
    supports: (first: unknown, second: unknown): boolean =>
      (definition.parameters === 1 ? table.choose(first) : table.choosePair(first, second))
        .length === 1,
  };
  const self: object = Object.fromEntries(
    withSuperclasses(definition).flatMap((owner) => functions.get(owner)!),
  );
  for (const [helper, value] of Object.entries(helpers))
    Object.defineProperty(self, helper, { value });
  const label = `typeclass ${definition.name}`;
  Object.defineProperty(self, Symbol.toStringTag, { value: label });
  Object.defineProperty(self, Symbol.toPrimitive, { value: () => label });
  // Without a prototype, looking a method up by name finds nothing else.
  definitions.set(Object.freeze(Object.setPrototypeOf(self, null)), definition);
  return self;
}

/**
 * Makes an instance as a plain value, without registering it, so that a type can have several.
 * Defaults are filled in. A superclass's methods may be given too; otherwise its registered
 * instance for `key` supplies them.
 *
 * @example createInstance(Equal, String, { equals: (x, y) => x.toLowerCase() === y.toLowerCase() })
 */
export function createInstance<Class extends AnyTypeclass, const Keys extends KeysFor<Class>>(
  typeclass: Class,
  key: Keys & NoInfer<Admitted<DeclarationOf<Class>, Keys>>,
  methods: UnregisteredMethods<Class, NoInfer<Keys>>,
): Instance<Class, TypeOfKeys<Class, Keys>>;
export function createInstance(typeclass: unknown, key: unknown, methods: unknown): unknown {
  const definition = definitionOf(typeclass, 'createInstance');
  const place = `createInstance(${definition.name})`;
  return unregisteredValue(definition, readKeys(key, definition, place), methods, place);
}
