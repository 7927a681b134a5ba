// The functions that native code calls on a class's handles.

import { addon } from '../addon';
import type { ClassUse } from '../ctype/type';
import type { ClassInfo, Inherited } from '../library/class-info';
import type { Declarer } from '../library/declarer';
import type { Routine } from '../prototype/lifecycle';
import type * as wire from '../wire/plan';
import { describeHelper } from './functions';
import { describeField } from './types';
import { describeVerdicts } from './verdicts';

function describeRoutine({ value, declarer }: Inherited<Routine>): wire.Routine {
  const { helper, verdict, errno, mayRefuse } = value;
  const judged = { ...helper, verdicts: verdict ? [verdict] : [], errno, outputs: [] };
  return {
    verdict: describeVerdicts(judged, declarer).at(0),
    helper: describeHelper(helper, declarer),
    readsErrno: errno,
    mayRefuse,
  };
}

/** Gives native code a class's routines, and those of every class that its handles may turn out to be. */
export function linkClass(info: ClassInfo): number {
  if (info.linked) return info.id;
  info.linked = true;
  try {
    const { close, ref, check, closeNeedsContext, discriminator } = info;
    const reader = discriminator?.value.reader;
    addon.defineRoutines(info.id, {
      close: close && describeRoutine(close),
      ref: ref && describeRoutine(ref),
      check: check && describeRoutine(check),
      closeNeedsContext,
      discriminator:
        reader && 'symbol' in reader ? describeHelper(reader, discriminator.declarer) : undefined,
      discriminatorField: reader && 'offset' in reader ? describeField(reader) : undefined,
    });
    info.reported.forEach(linkClass);
  } catch (error) {
    info.linked = false;
    throw error;
  }
  return info.id;
}

export function classIdOf(use: ClassUse, declarer: Declarer): number {
  return linkClass(declarer.resolve(use));
}
