// The part of a generated stub that takes a fast crossing.

import { addon } from '../addon';
import { contentOf, isFlat, isNullable } from '../ctype/queries';
import { Header, Reply } from '../wire/frame';
import { bytes } from '../wire/views';
import type { Input } from './bound-function';
import { doors } from './crossing';

/** An argument that does not travel in its slot, and the stub's name for it. */
interface Passed {
  readonly input: Input;
  readonly name: string;
}

interface GateSource {
  /** Statements that leave a `Reply` in the frame. */
  readonly cross: string;
  readonly parts: object;
}

function isText({ input: { type } }: Passed): boolean {
  const content = contentOf(type);
  return content.kind === 'text' && content.unit.size === 1;
}

/** Undefined if the plan always takes Node-API. */
export function gateSource(id: number, passed: readonly Passed[]): GateSource | undefined {
  const gate = addon.gateOf(id);
  const found = gate === 0 ? undefined : doors();
  if (found === undefined) return undefined;
  const { resume } = addon;
  // A small struct lies in the frame, and a large one makes the gate decline.
  if (!passed.some(({ input }) => isFlat(input.type)))
    return { cross: `door(${gate});`, parts: { door: found.cross, resume } };

  // A plan with a gate has strings or buffers, but not both.
  const [door, nothing] = passed.some(isText)
    ? [found.crossWithTexts, '']
    : [found.crossWithBuffers, bytes];
  const [first, second = 'nothing'] = passed.map(({ input: { type }, name }) =>
    isNullable(type) || !isFlat(type) ? `${name} ?? nothing` : name,
  );
  const cross = `ints[${Header.Failed}] = ${Reply.Declined}; door(${gate}, ${first}, ${second});`;
  return door && { cross, parts: { door, nothing, resume } };
}
