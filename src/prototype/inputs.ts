// Parameters whose values JavaScript gives.

import { pointsToConst, pointeeOf } from './declared';
import type { CType } from '../ctype/type';
import { applyWords } from './meaning';
import type { Argument } from './plan';
import type { Positions } from './positions';
import type { Declarator } from './syntax';
import { oneWord, wordWith } from './words';

/** Whether C gets the address of a pointer to the buffer, as `iconv` wants. */
export function pointsToBuffer({ words }: Declarator, type: CType): boolean {
  const kind = words.has('in') && pointeeOf(pointeeOf(type))?.kind;
  return kind === 'void' || kind === 'number';
}

/** Checks a parameter that is neither fixed, nor `out`, nor one number behind a pointer. */
export function checkInput(positions: Positions, index: number): Argument {
  const declarator = positions.declarators[index];
  const { words } = declarator;
  const declared = positions.types[index];
  const value = pointsToBuffer(declarator, declared) ? pointeeOf(declared)! : declared;
  const isMemory = pointeeOf(value) !== undefined;
  const length = positions.bracketsOf(index);
  const counted = isMemory && positions.tiesTo(index).length > 0;
  if (counted) positions.refuseTiedRows(index);
  const type = applyWords(
    {
      place: 'argument',
      declarator,
      type: value,
      label: '',
      otherWords: [],
      length,
      counted,
      writable: !pointsToConst(value) && !(words.has('in') && value === declared),
    },
    positions.namespace,
  );
  if (words.size === 0) return { kind: 'argument', type, counted };

  const relation = oneWord(declarator, ['parent', 'sibling']);
  oneWord(declarator, ['parent', 'consumed']);
  oneWord(declarator, ['key', 'consumed']);
  const kept = wordWith(declarator, 'kept', 'latest');
  oneWord(declarator, ['kept', 'consumed']);
  const consumed = wordWith(declarator, 'consumed', 'always');
  return {
    kind: 'argument',
    type,
    counted,
    relation,
    keep: kept && (kept === 'modified' ? 'latest' : 'always'),
    consume: consumed && (consumed === 'modified' ? 'always' : 'onSuccess'),
    invalidates: words.has('invalidates'),
  };
}
