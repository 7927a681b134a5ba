// What a plan asks of whatever runs it.

import { stringOffsets } from '../prototype/layout';
import type { Content, Output, Parameter, Plan, Shape } from '../prototype/plan';
import type { Effect } from '../wire/plan';

const TAKES: Readonly<Record<Content['kind'], readonly Effect[]>> = {
  text: ['takesText'],
  bytes: ['takesBuffers'],
  numbers: ['takesBuffers'],
  struct: ['takesRecords'],
  structs: ['takesArrays'],
  texts: ['takesArrays', 'takesInnerPointers'],
  handles: ['takesArrays', 'takesHandleArrays'],
};

const GIVES: Readonly<Record<Shape['kind'], readonly Effect[]>> = {
  number: [],
  pointee: ['givesPointees'],
  text: ['givesText'],
  characters: ['givesText'],
  wideText: ['givesArrays'],
  bytes: ['givesArrays'],
  numbers: ['givesArrays'],
  texts: ['givesArrays'],
  struct: ['givesRecords'],
  structs: ['givesRecords'],
  member: ['givesRecords'],
  handle: ['givesHandles'],
  handles: ['givesHandles', 'givesArrays'],
  view: ['givesViews'],
  userData: ['givesUserData'],
};

function* ofParameter({ role, indirect }: Parameter): Generator<Effect> {
  if (indirect) yield 'passesAddresses';
  if ('keep' in role && role.keep) yield 'keeps';
  if ('consume' in role && role.consume) yield 'endsHandles';
  if (role.kind === 'handle') yield 'takesHandles';
  if (role.kind === 'handle' && role.invalidates) yield 'endsHandles';
  if (role.kind === 'callback') yield 'takesCallbacks';
  if (role.kind === 'userData') yield 'takesUserData';
  if (role.kind === 'length') yield 'tellsLengths';
  if (role.kind === 'length' && role.divisor) yield 'measures';
  if (role.kind === 'allocation' || role.kind === 'handleSlot') yield 'measures';
  if (role.kind !== 'memory') return;
  const { content } = role;
  yield* TAKES[content.kind];
  if (role.minimum) yield 'measures';
  if ('layout' in content && stringOffsets({ ...content, kind: 'struct' }).length > 0)
    yield 'takesInnerPointers';
}

function* ofOutput({ shape, free }: Output): Generator<Effect> {
  yield* GIVES[shape.kind];
  if (free) yield 'frees';
}

export function effectsOf(plan: Plan): Effect[] {
  const effects = new Set([
    ...plan.parameters.flatMap((parameter) => [...ofParameter(parameter)]),
    ...plan.outputs.flatMap((output) => [...ofOutput(output)]),
  ]);
  if (plan.verdicts.length > 0) effects.add('judges');
  if (plan.errno) effects.add('readsErrno');
  if (plan.message) effects.add('readsMessage');
  if (plan.async) effects.add('isAsync');
  if (plan.reentrant) effects.add('isReentrant');
  if (plan.threadsafe) effects.add('isThreadsafe');
  return [...effects];
}
