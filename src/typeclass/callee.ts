// Which C instances can share a crossing, and what a queue has to know of each.

import { comesAsValue, plainViewOf } from '../binding/decoders';
import type { Input, Site } from '../binding/site';
import type { Output, Role } from '../prototype/plan';
import type { Implementation } from './definition';
import { siteBehind } from './receiver';

/** A C instance's method that can be queued. */
export interface Callee {
  readonly site: Site;
  /** The parameter that the dispatched value fills. */
  readonly input: Input;
  readonly takesHandle: boolean;
  /** Whether its result is read from the frame's `ints`, with nothing to decode. */
  readonly givesInteger: boolean;
  /** The stretch that it last joined, and its pattern's place in that one. */
  stretch: number;
  pattern: number;
}

const callees = new WeakMap<Site, Callee | null>();

/** Its encoding must serve many calls, and it must leave every handle as it was. */
function canQueue(role: Role): boolean {
  if (role.kind === 'handle') return !role.keep && !role.consume && !role.invalidates;
  if (role.kind === 'memory')
    return !role.keep && ['text', 'bytes', 'numbers'].includes(role.content.kind);
  return role.kind !== 'callback' && role.kind !== 'userData';
}

/** It must survive the calls that follow, and its decoding cannot fail. */
function canWait(output: Output): boolean {
  return output.shape.kind === 'number' || (comesAsValue(output) && !('layout' in output.shape));
}

function describe(site: Site): Callee | null {
  const { async, parameters, outputs, receiver, inputs } = site.plan;
  const position = receiver ?? inputs[0];
  const input = site.inputs.find((candidate) => candidate.position === position);
  if (input === undefined || async || site.access || site.delivery.needsParents) return null;
  if (outputs.length > 1 || !outputs.every(canWait)) return null;
  if (!parameters.every(({ role }) => canQueue(role))) return null;
  return {
    site,
    input,
    takesHandle: parameters[position].role.kind === 'handle',
    givesInteger: outputs.some((output) => plainViewOf(output) === 'ints'),
    stretch: -1,
    pattern: 0,
  };
}

/** Null for a JavaScript instance, and for a C instance that needs a crossing of its own. */
export function calleeOf(implementation: Implementation): Callee | null {
  const site = siteBehind(implementation);
  if (site === undefined) return null;
  if (!callees.has(site)) callees.set(site, describe(site));
  return callees.get(site)!;
}
