// The prototypes of a class that haft calls on a handle, unasked.

import { innermost, integerOf, scalarOf } from '../ctype/queries';
import type { Helper, HelperArgument } from '../ctype/signature';
import type { CType } from '../ctype/type';
import type { CloseStep } from './close-steps';
import { classOf } from './declared';
import { checkHelper, parseHelper } from './helpers';
import type { Namespace } from './namespace';
import type { Verdict } from './plan';
import { mistake } from './source';
import type { Declarator, LengthTie, Word } from './syntax';
import { judgementOf } from './verdicts';
import { allowWords } from './words';

/** The keys of a class's spec that name a routine. */
export type RoutineKey = 'close' | 'ref' | 'check' | 'discriminator';

/** A function of one handle, and how its result is judged. */
export interface Routine {
  readonly helper: Helper;
  readonly verdict: Verdict | undefined;
  readonly errno: boolean;
  /** A destructor that leaves the object open when it fails. */
  readonly mayRefuse: boolean;
  /** What a destructor does first. */
  readonly before?: readonly CloseStep[];
}

/** Checks one such prototype of the namespace's own class. `handleStars` spell one handle. */
export function checkRoutine(
  key: RoutineKey,
  text: unknown,
  namespace: Namespace,
  handleStars: number,
  isByValue = false,
): Routine {
  const prototype = parseHelper(`${namespace.classNames[0]}.${key}`, text, namespace);
  const { result: head } = prototype;
  const words: readonly Word[] = key === 'close' ? ['consumed', 'always', 'nullable', 'inout'] : [];
  let found = false;
  let mayRefuse = false;
  const [own] = namespace.classNames;
  const sizeOfHandle = (declarator: Declarator, type: CType, tie: LengthTie): HelperArgument => {
    allowWords(declarator, [], 'a length');
    const measured = prototype.parameters.find(({ name }) => name === tie.of);
    const isOwn = measured && classOf(namespace.typeOf(measured, true))?.name === own;
    if (!isOwn || !integerOf(type) || tie.arithmetic)
      throw mistake(
        tie,
        "a destructor can be told only its handle's size, as an integer '= length(name)'",
      );
    const use = { name: own, stars: handleStars, place: 'argument', isMeasured: true } as const;
    namespace.useClass({ ...declarator, baseAt: tie.at }, use);
    return { kind: 'parameter', position: 0 };
  };
  const helper = checkHelper(prototype, namespace, (declarator, type) => {
    const { fixed } = declarator;
    if (key === 'close' && fixed?.kind === 'length') return sizeOfHandle(declarator, type, fixed);
    const base = innermost(type);
    if (found || base.kind !== 'class' || base.name !== namespace.classNames[0] || declarator.fixed)
      return undefined;
    allowWords(declarator, words, `the handle of '${key}'`);
    found = true;
    mayRefuse = declarator.words.has('consumed') && !declarator.words.has('always');
    let stars = 0;
    for (let step = type; step.kind === 'pointer'; step = step.to) stars++;
    const indirect = key === 'close' && !isByValue && stars === handleStars + 1;
    namespace.useClass(declarator, {
      name: base.name,
      stars: indirect ? handleStars : stars,
      place: 'argument',
    });
    return { kind: 'subject', indirect };
  });
  if (!found)
    throw mistake(head, `'${key}' needs a parameter of type '${namespace.classNames[0]}'`);

  const judged = (key === 'close' || key === 'check') && !head.words.has('ignored');
  const judgement = judged ? judgementOf(helper.result, namespace) : undefined;
  const errno = judged && head.words.has('errno') && scalarOf(helper.result) !== undefined;
  if (key === 'check' && judgement === undefined)
    throw mistake(head, "the result of 'check' must be a status");
  const verdict = judgement && { ...judgement, source: helper.parameters.length };
  return { helper, verdict, errno, mayRefuse };
}
