// The functions that users call: each chooses an instance and calls its method.

import { haftError } from '../errors';
import type { Definition, Implementation } from './definition';
import { eachOf } from './each';
import { failureForValues } from './failures';
import { inlineCache } from './inline-cache';
import { tableOf } from './table';

function callByOne(definition: Definition, name: string): Implementation {
  const table = tableOf(definition);
  let cache = new WeakMap<object, Implementation>();

  const select = (value: unknown, prototype: object): Implementation => {
    const entry = table.entryForAll(prototype);
    if (entry !== undefined) {
      const implementation = entry.methods[name];
      cache.set(prototype, implementation);
      // Only a key's own prototype may be held strongly: the table does so anyway.
      if (entry.keys[0].prototype === prototype) front.add(prototype, implementation);
      return implementation;
    }
    const verdict = table.choose(value);
    if (verdict.length !== 1) throw failureForValues(definition, name, verdict, [value]);
    return verdict[0].methods[name];
  };
  const front = inlineCache((value, prototype) => cache.get(prototype) ?? select(value, prototype));

  table.onChange(() => {
    cache = new WeakMap();
    front.clear();
  });
  return front.call;
}

function callByTwo(definition: Definition, name: string): Implementation {
  const table = tableOf(definition);
  return (first, second, ...rest) => {
    const verdict = table.choosePair(first, second);
    if (verdict.length !== 1) throw failureForValues(definition, name, verdict, [first, second]);
    const implementation = verdict[0].methods[name];
    return implementation(first, second, ...rest);
  };
}

/** The function for a `method()`, with its `.each`. */
export function dispatcher(definition: Definition, name: string): Implementation {
  const call = (definition.parameters === 1 ? callByOne : callByTwo)(definition, name);
  const each = eachOf(definition, name, call);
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
