// The prototypes of a class that haft calls on a handle, unasked.

import { checkHelper, parseHelper } from './helpers';
import type { Helper, Verdict } from './plan';
import type { Scope } from './scope';
import { mistake } from './source';
import type { Word } from './syntax';
import { allowWords } from './types';
import { judgementOf } from './verdicts';

/** The keys of a class's spec that name a routine. */
export type RoutineKey = 'close' | 'ref' | 'check' | 'discriminator';

/** A function of one handle, and how its result is judged. */
export interface Routine {
  readonly helper: Helper;
  readonly verdict: Verdict | undefined;
  readonly errno: boolean;
  /** A destructor that leaves the object open when it fails. */
  readonly mayRefuse: boolean;
}

/** Checks one such prototype of the scope's own class. `handleStars` spell one handle. */
export function checkRoutine(
  key: RoutineKey,
  text: unknown,
  scope: Scope,
  handleStars: number,
): Routine {
  const prototype = parseHelper(`${scope.classNames[0]}.${key}`, text, scope);
  const { result: head } = prototype;
  const words: readonly Word[] = key === 'close' ? ['consumed', 'always', 'nullable', 'inout'] : [];
  let found = false;
  let mayRefuse = false;
  const helper = checkHelper(prototype, scope, (declarator, { base, stars }) => {
    if (found || base.kind !== 'class' || base.name !== scope.classNames[0] || declarator.fixed)
      return undefined;
    allowWords(declarator, words, `the handle of '${key}'`);
    found = true;
    mayRefuse = declarator.words.has('consumed') && !declarator.words.has('always');
    const indirect = key === 'close' && stars === handleStars + 1;
    const use = {
      name: base.name,
      stars: indirect ? handleStars : stars,
      mayAllocate: false,
      owned: false,
    };
    return { kind: 'self', use: scope.useClass(declarator, use), indirect };
  });
  if (!found) throw mistake(head, `'${key}' needs a parameter of type '${scope.classNames[0]}'`);

  const judged = (key === 'close' || key === 'check') && !head.words.has('ignored');
  const judgement = judged ? judgementOf(helper.result, scope) : undefined;
  const errno = judged && head.words.has('errno') && helper.resultScalar !== undefined;
  if (key === 'check' && judgement === undefined)
    throw mistake(head, "the result of 'check' must be a status");
  const source = helper.parameters.length;
  return {
    helper,
    verdict: judgement && { source, test: judgement.test, message: judgement.message },
    errno,
    mayRefuse,
  };
}
