// Parameters whose values go into C: those that JavaScript gives, and those fixed with `=`.

import { parametersIn } from '../ctype/formula';
import { integerOf, isPointer, numberOf } from '../ctype/queries';
import type { CType, Fallback, Of } from '../ctype/type';
import { pointeeOf, pointsToConst } from './declared';
import { checkConstant, checkFallback } from './fixed';
import { checkBecomesOwned, checkReplaced, isReplaced } from './moves';
import type { Outputs } from './outputs';
import { requireOfParts } from './directions';
import type { Argument, Role } from './plan';
import type { Position } from './position';
import { checkReleased } from './released';
import { toldBy } from './sizes';
import { mistake } from './source';
import type { Fixed, LengthTie, Word } from './syntax';
import { allowWords, DIRECTIONS, keepIn, oneWord, wordWith, type Direction } from './words';

/** Whether C gets the address of a pointer to the buffer, as `iconv` wants. */
export function pointsToBuffer(position: Position): boolean {
  const kind = position.says('in') && pointeeOf(pointeeOf(position.type))?.kind;
  return kind === 'void' || kind === 'number';
}

export function checkArgument(
  position: Position,
  direction: Direction,
  outputs: Outputs,
): Argument {
  const { declarator, type: declared, all } = position;
  if (isReplaced(position)) return checkReplaced(position, outputs);
  const number = direction && !position.isMemory() && numberOf(pointeeOf(declared));
  if (number) {
    allowWords(declarator, DIRECTIONS, 'a number');
    const sizes = (other: Position) =>
      other.says('out') && other.factorsOf(other.brackets()).includes(position);
    if (direction === 'inout' && !all.some(sizes))
      outputs.add(position, number, { otherWords: DIRECTIONS });
    return { kind: 'argument', type: number, fallback: fallbackOf(position, number) };
  }

  const value = pointsToBuffer(position) ? pointeeOf(declared)! : declared;
  const length = position.brackets();
  const counted = pointeeOf(value) !== undefined && position.ties().length > 0;
  if (counted) position.refuseTiedRows();
  const writable = !pointsToConst(value) && !(direction === 'in' && value === declared);
  const eachCounted = position.ties(true).length > 0;
  const type = position.meaning('argument', value, { length, counted, eachCounted, writable });
  if (direction === 'inout') {
    // An array of structs comes back as long as it went in, so its length only has to be no less.
    const given = type as Of<'pointer'>;
    const unbounded = { constant: Number.MAX_SAFE_INTEGER };
    const to = given.to.kind === 'array' ? { ...given.to, length: unbounded } : given.to;
    const back = { ...given, to };
    requireOfParts(back, 'result', declarator);
    outputs.shown.push(position.output(back));
  }

  const relation = oneWord(declarator, ['parent', 'sibling']);
  for (const rival of ['parent', 'key', 'kept'] as const) oneWord(declarator, [rival, 'consumed']);
  const keep = keepIn(declarator);
  const released = checkReleased(position, type);
  const consume =
    wordWith(declarator, 'consumed', 'always') &&
    (position.says('always') ? 'always' : 'onSuccess');
  const becomesOwned = checkBecomesOwned(position, type);
  const invalidates = position.says('invalidates');
  const fallback = fallbackOf(position, type);
  return {
    kind: 'argument',
    type,
    fallback,
    relation,
    keep,
    released,
    consume,
    becomesOwned,
    invalidates,
  };
}

function fallbackOf(
  { declarator: { fallback }, namespace }: Position,
  type: CType,
): Fallback | undefined {
  return fallback && checkFallback(fallback, type, namespace);
}

export function checkFixed(
  position: Position,
  fixed: Fixed,
  direction: Direction,
  outputs: Outputs,
): Role {
  const { declarator, type } = position;
  const words: Word[] = isPointer(type) ? ['in', 'inout', 'nullable'] : [];
  const isConstant = fixed.kind === 'terms' || fixed.kind === 'literal';
  if (isConstant && direction === undefined) words.push('key');
  allowWords(declarator, words, 'a fixed argument');
  if (fixed.kind === 'context' || fixed.kind === 'release') {
    if (isPointer(type) && direction === undefined) return { kind: fixed.kind };
    throw mistake(fixed, `'= ${fixed.kind}' needs a plain pointer`);
  }
  if (fixed.kind === 'length' && fixed.ofEach)
    return checkToldLength(position, fixed, pointeeOf(type));
  const size = direction && position.brackets();
  if (size && (size.constant > 1 || size.formula)) {
    throw mistake(fixed, `with '${direction}', C gets the address of one value, not of an array`);
  }
  const value = direction === undefined ? type : pointeeOf(type)!;
  if (direction === 'inout') outputs.add(position, value, { otherWords: DIRECTIONS });
  if (fixed.kind !== 'length') return checkConstant(fixed, value, position.namespace);

  return checkToldLength(position, fixed, value);
}

function checkToldLength(position: Position, tie: LengthTie, value: CType | undefined): Role {
  const { ofEach, arithmetic } = tie;
  const scalar = integerOf(value);
  if (scalar === undefined) {
    throw mistake(
      tie,
      ofEach
        ? 'the lengths of the elements need a pointer to integers'
        : "a length must be an integer, or a pointer to one that says 'inout' or 'out'",
    );
  }
  const formula = arithmetic && toldBy(tie, position, position.namespace);
  if (
    parametersIn(formula).some((other) => position.all[other].declarator.fixed?.kind === 'length')
  ) {
    const caret = 'right' in arithmetic! ? arithmetic.right : tie;
    throw mistake(caret, 'a length cannot be divided by another length, nor worked out from one');
  }
  return { kind: 'length', scalar, of: position.targetOf(tie).index, formula, ofEach };
}
