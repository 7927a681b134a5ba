// The functions that users call: each chooses an instance and calls its method.

import { haftError } from '../errors';
import type { Definition, Implementation } from './definition';
import { failureForValues } from './failures';
import { prototypeOf } from './lineage';
import { argumentError, isIterable } from './messages';
import { tableOf } from './table';

/** Finds the function to call for a call's first two arguments. */
type Select = (first: unknown, second: unknown) => Implementation;

function selectByOne(definition: Definition, name: string): Select {
  const table = tableOf(definition);
  let cache = new WeakMap<object, Implementation>();
  table.onChange(() => (cache = new WeakMap()));

  const selectSlowly = (value: unknown, prototype: object): Implementation => {
    const entry = table.entryForAll(prototype);
    if (entry !== undefined) {
      cache.set(prototype, entry.methods[name]);
      return entry.methods[name];
    }
    const verdict = table.choose(value);
    if (verdict.length !== 1) throw failureForValues(definition, name, verdict, [value]);
    return verdict[0].methods[name];
  };
  return (value) => {
    const prototype = prototypeOf(value);
    return cache.get(prototype) ?? selectSlowly(value, prototype);
  };
}

function selectByTwo(definition: Definition, name: string): Select {
  const table = tableOf(definition);
  return (first, second) => {
    const verdict = table.choosePair(first, second);
    if (verdict.length !== 1) throw failureForValues(definition, name, verdict, [first, second]);
    return verdict[0].methods[name];
  };
}

/** The function for a `method()`, with its `.each`. */
export function dispatcher(definition: Definition, name: string): Implementation {
  const isPair = definition.parameters === 2;
  const select = (isPair ? selectByTwo : selectByOne)(definition, name);
  const call: Implementation = isPair
    ? (first, second, ...rest) => select(first, second)(first, second, ...rest)
    : (value, ...rest) => select(value, undefined)(value, ...rest);

  const each = (values: unknown, ...rest: unknown[]): unknown[] => {
    if (!isIterable(values)) {
      throw argumentError(`${definition.name}.${name}.each`, 'an iterable', values);
    }
    return Array.from(values, (value) => call(value, ...rest));
  };
  return Object.defineProperties(call, { name: { value: name }, each: { value: each } });
}

/** What stands in a typeclass for a `factory()`, to say how it is called. */
export function factoryStandIn(definition: Definition, name: string): Implementation {
  return () => {
    throw haftError(
      'ERR_HAFT_TYPE',
      `${definition.name}.${name} has no argument to be chosen by; call ${definition.name}.for(Type).${name}()`,
    );
  };
}
