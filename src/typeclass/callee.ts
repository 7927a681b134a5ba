// Which C instances can share a crossing, and what a batch has to know of each.

import { plainHomeOf } from '../marshal/decoders';
import type { Input, BoundFunction } from '../call/bound-function';
import { effectsOf } from '../link/effects';
import type { Effect } from '../wire/plan';
import type { Implementation } from './definition';
import { boundFunctionBehind } from './receiver';

/** A C instance's method that can be batched. */
export interface Callee {
  readonly bound: BoundFunction;
  /** The parameter that the dispatched value fills. */
  readonly input: Input;
  readonly takesHandle: boolean;
  /** Whether its result is read from the frame's `ints`, with nothing to decode. */
  readonly givesInteger: boolean;
  /** The batch that it last joined, and its pattern's place in that one. */
  batch: number;
  pattern: number;
}

const callees = new WeakMap<BoundFunction, Callee | null>();

/**
 * What a batch supports. An encoding must serve many calls and leave every handle as it was; a result
 * must survive the calls that follow, and its decoding cannot fail.
 */
const SUPPORTED: readonly Effect[] = [
  'takesHandles',
  'takesText',
  'takesBuffers',
  'tellsLengths',
  'measures',
  'passesAddresses',
  'givesText',
  'givesArrays',
  'givesUserData',
  'frees',
  'judges',
  'readsErrno',
  'readsMessage',
  'runsChecks',
  'isReentrant',
  'isThreadsafe',
];

function describe(bound: BoundFunction): Callee | null {
  const { outputs, receiver, inputs } = bound.plan;
  const position = receiver ?? inputs[0];
  const input = bound.inputs.find((candidate) => candidate.position === position);
  if (input === undefined || outputs.length > 1 || bound.writesBack) return null;
  if (!effectsOf(bound.plan).every((effect) => SUPPORTED.includes(effect))) return null;
  return {
    bound,
    input,
    takesHandle: input.type.kind === 'handle',
    givesInteger: outputs.some(({ type }) => plainHomeOf(type, 0)?.[0] === 'ints'),
    batch: -1,
    pattern: 0,
  };
}

/** Null for a JavaScript instance, and for a C instance that needs a crossing of its own. */
export function calleeOf(implementation: Implementation): Callee | null {
  const bound = boundFunctionBehind(implementation);
  if (bound === undefined) return null;
  if (!callees.has(bound)) callees.set(bound, describe(bound));
  return callees.get(bound)!;
}
