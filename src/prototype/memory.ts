// A class with `memory`: its handles are blocks, whose size is known from the call that made them.

import type { Extent } from '../ctype/type';
import { countOf } from './fixed';
import type { Namespace } from './namespace';
import { parseDeclarator } from './parse';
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
  const factors = parseDeclarator({ label, text: `char[${text}]` }, namespace).dimensions.flat();
  const { constants } = namespace.surroundings;
  return (integers) => {
    let constant = 1;
    const parameters: number[] = [];
    for (const factor of factors) {
      const { value } = factor;
      if (typeof value === 'string' && integers.includes(value))
        parameters.push(integers.indexOf(value));
      else if (typeof value === 'string' && !constants.has(value)) return undefined;
      else constant *= countOf(factor, namespace);
    }
    return { constant, parameters };
  };
}

export function extentOfParameter(position: number): Extent {
  return { constant: 1, parameters: [position] };
}
