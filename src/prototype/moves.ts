// Ownership that moves during a call: an argument that becomes ours, a handle that C replaces, and
// outputs that are only there after a success.

import type { CType, Of } from '../ctype/type';
import { classOf, pointeeOf } from './declared';
import type { Outputs } from './outputs';
import type { Argument, Plan } from './plan';
import type { Position } from './position';
import { mistake } from './source';
import type { Word } from './syntax';
import { caretAt, oneWord, OWNERSHIP_WORDS } from './words';

/** Whether a handle argument says `owned`. */
export function checkBecomesOwned(position: Position, type: CType): boolean {
  if (!position.says('owned') || type.kind !== 'handle') return false;
  const { declarator, namespace, all } = position;
  for (const rival of ['kept', 'consumed', 'parent'] as const)
    oneWord(declarator, [rival, 'owned']);
  if (all.some((other) => other.says('consumed'))) {
    const problem = "a call that consumes a handle cannot make another 'owned'";
    throw mistake(
      caretAt(declarator, 'owned'),
      `${problem}; say it of the result, if C returns it`,
    );
  }
  namespace.useClass(declarator, { ...type.use, owned: true });
  return true;
}

/** Whether a parameter is the place of one handle, which C reads and may write. */
export function isReplaced(position: Position): boolean {
  const stars = position.says('inout') ? classOf(pointeeOf(position.type)!)?.stars : undefined;
  if (stars === undefined || position.isMemory()) return false;
  return stars === 1 || OWNERSHIP_WORDS.some((word) => position.says(word));
}

/** It takes a handle, and whatever C leaves in its place joins the results. */
export function checkReplaced(position: Position, outputs: Outputs): Argument {
  const { declarator, namespace } = position;
  const value = pointeeOf(position.type)!;
  const owned = position.says('owned');
  const words: Word[] = owned
    ? ['inout', 'sibling', 'consumed']
    : ['inout', 'sibling', 'parent', 'invalidates'];
  const { use } = outputs.add(position, value, { otherWords: words }) as Of<'handle'>;
  // A struct that is passed by value is changed where it lies, and never replaced.
  namespace.useClass(declarator, { name: use.name, stars: use.stars });
  return {
    kind: 'argument',
    type: position.meaning('argument', value, { otherWords: [...words, ...OWNERSHIP_WORDS] }),
    consume: owned ? (position.says('consumed') ? 'renewed' : 'ifReplaced') : undefined,
    relation: oneWord(declarator, ['parent', 'sibling']),
    invalidates: position.says('invalidates'),
  };
}

/** The positions that say `onsuccess`. Something else in the prototype must tell a failure. */
export function checkOnSuccess(
  { verdicts, errno }: Pick<Plan, 'verdicts' | 'errno'>,
  positions: readonly Position[],
): number[] {
  const said = positions.filter((position) => position.says('onsuccess'));
  for (const { declarator, index, isResult } of said) {
    const caret = caretAt(declarator, 'onsuccess');
    if (verdicts.some(({ source }) => source === index) || (errno && isResult))
      throw mistake(caret, "this is what tells a failure, so it cannot be 'onsuccess'");
    if (verdicts.length === 0 && !errno)
      throw mistake(caret, "'onsuccess' needs a way to tell a failure: a status() or 'errno'");
  }
  return said.map(({ index }) => index);
}
