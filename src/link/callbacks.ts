// A function that C calls, as native code knows it (src/wire/plan.ts).

import { sizeOf } from '../ctype/layout';
import { scalarOf } from '../ctype/queries';
import { codeOf, POINTER } from '../ctype/scalars';
import type { Callback } from '../ctype/signature';
import type { CType } from '../ctype/type';
import { Declarer } from '../library/declarer';
import { describeConstant, describeConvention, describeHelper } from './functions';

import type * as wire from '../wire/plan';

/** Whether what a callback returns is more than numbers. */
export function answersByPlan({ answers }: Callback): boolean {
  return answers.some(({ type }) => type.kind !== 'number');
}

/** By id, what messages call each callback that native code knows, and its parameters. */
export const callbackNames: { label: string; names: readonly (string | undefined)[] }[] = [];

const ids = new Map<string, number>();

/** Those that read alike share one, so that binding a library again adds none. */
function idOf(named: (typeof callbackNames)[number]): number {
  const key = JSON.stringify(named);
  if (!ids.has(key)) ids.set(key, callbackNames.push(named) - 1);
  return ids.get(key)!;
}

/** `outputs` are its arguments, described already. */
export function describeCallback(
  callback: Callback,
  outputs: wire.Output[],
  declarer: Declarer,
): wire.Callback {
  const { source, parameters, answers, told, onError, result, jumps } = callback;
  const last = parameters.length;
  const returned = answers.find(({ position }) => position === last)?.type;
  const writtenAt = (position: number, type: CType): wire.Written => ({
    position,
    scalar:
      type.kind === 'record'
        ? 'void'
        : codeOf(
            (type.kind === 'handle' ? declarer.resolve(type.use).integer : scalarOf(type)) ??
              POINTER,
          ),
    size: sizeOf(type),
  });
  const info = returned?.kind === 'handle' ? declarer.resolve(returned.use) : undefined;
  const none = info?.integer ? info.invalid : onError;
  return {
    id: idOf({ label: source.label, names: parameters.map(({ name }) => name) }),
    convention: describeConvention(callback, declarer),
    written: [
      ...answers
        .filter(({ position, type }) => position < last || type.kind === 'record')
        .map(({ position, type }) => writtenAt(position, type)),
      ...told
        .filter(({ position }) => position < last)
        .map(({ position, scalar }) => writtenAt(position, { kind: 'number', scalar })),
    ],
    outputs,
    returnsValue: returned
      ? returned.kind !== 'record'
      : told.some(({ position }) => position === last),
    answersByPlan: answersByPlan(callback),
    jumps,
    // These are what jumps, so nothing of haft's may be waiting for them to return.
    raise: callback.raise
      .map((step) => describeHelper(step, declarer))
      .map((step) => ({
        ...step,
        function: { ...step.function, mayJump: false, thread: undefined },
      })),
    reentrant: callback.reentrant,
    keepAlive: callback.keepAlive,
    onError: describeConstant(none, scalarOf(result) ?? POINTER) as bigint,
  };
}
