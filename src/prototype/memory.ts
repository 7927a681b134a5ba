// A class with `memory`: its handles are blocks, whose size is known from the call that made them.

import type { Extent } from '../ctype/type';
import type { Namespace } from './namespace';
import { parseSize } from './parse-values';
import { extentOf, namesIn, type Operands } from './sizes';
import { declarationError, listOf } from './source';

/** The names of a prototype's parameters that hold integers, by position. */
type Integers = readonly (string | undefined)[];

export interface Memory {
  /** As declared, for messages. Empty if haft allocates the blocks. */
  readonly sizes: readonly string[];
  /** The first of those sizes that a prototype has the parameters for. */
  readonly sizeIn: (integers: Integers) => Extent | undefined;
}

export const ALLOCATED: Memory = { sizes: [], sizeIn: () => undefined };

export function checkMemory(cName: string, given: unknown, namespace: Namespace): Memory {
  const sizes = listOf(given).map((size) => {
    if (typeof size === 'string' || Number.isSafeInteger(size)) return String(size);
    const ways =
      "a size such as 'length' or 'rows * stride', a list of those, or true with 'allocate'";
    throw declarationError(cName, `'memory' must be ${ways}`);
  });
  if (sizes.length === 0) throw declarationError(cName, "'memory' must not be an empty list");
  const measures = sizes.map((text) => measureOf(`${cName}.memory`, text, namespace));
  const sizeIn = (integers: Integers) => measures.map((each) => each(integers)).find(Boolean);
  return { sizes, sizeIn };
}

function measureOf(label: string, text: string, namespace: Namespace): Memory['sizeIn'] {
  const factors = parseSize({ label, text });
  const { constants } = namespace.surroundings;
  return (integers) => {
    const isKnown = (name: unknown) =>
      typeof name !== 'string' || integers.includes(name) || constants.has(name);
    if (!factors.flatMap(namesIn).every(isKnown)) return undefined;
    const find: Operands['find'] = (name, _, index) =>
      index === undefined && integers.includes(name)
        ? { kind: 'parameter', position: integers.indexOf(name) }
        : undefined;
    return extentOf(factors, { names: () => [], find }, namespace);
  };
}

export function extentOfParameter(position: number): Extent {
  return { constant: 1, formula: { kind: 'parameter', position } };
}
