// From a size as it is written to a formula.

import { LENGTH, operate } from '../ctype/formula';
import type { Caret } from '../ctype/signature';
import type { Extent, Formula } from '../ctype/type';
import { integerNamed } from './fixed';
import type { Namespace } from './namespace';
import { mistake, suggestion } from './source';
import type { Expression, LengthTie } from './syntax';

/** What the names in a size can mean where it stands, beside constants. */
export interface Operands {
  readonly names: () => string[];
  /** `index` is that in `name[index]`; `'own'` stands for `[i]`. Undefined if nothing has the name. */
  readonly find: (name: string, caret: Caret, index?: number | 'own') => Formula | undefined;
}

export const NO_OPERANDS: Operands = { names: () => [], find: () => undefined };

/** What is constant in it is worked out. */
export function formulaOf(size: Expression, operands: Operands, namespace: Namespace): Formula {
  if ('lengthOf' in size) return LENGTH;
  if ('value' in size) {
    const named = typeof size.value === 'string' && operands.find(size.value, size);
    return named || { kind: 'constant', value: integerNamed(size, namespace, operands.names()) };
  }
  if ('array' in size) {
    const { array, index } = size;
    const at = index.value === 'i' ? 'own' : Number(integerNamed(index, namespace, ['i']));
    const named = operands.find(array, size, at);
    if (named !== undefined) return named;
    throw mistake(size, `no array is named '${array}'${suggestion(array, operands.names())}`);
  }
  const { operator } = size;
  const [left, right] = [size.left, size.right].map((side) => formulaOf(side, operands, namespace));
  if (right.kind === 'constant' && right.value <= 0n && (operator === '/' || operator === '*')) {
    throw mistake(size.right, 'a size must be a positive integer');
  }
  const value =
    left.kind === 'constant' && right.kind === 'constant'
      ? operate(operator, left.value, right.value)
      : undefined;
  return value === undefined
    ? { kind: 'operation', operator, left, right }
    : { kind: 'constant', value };
}

/** The product of some factors. */
export function extentOf(
  factors: readonly Expression[],
  operands: Operands,
  namespace: Namespace,
): Extent {
  let constant = 1;
  let formula: Formula | undefined;
  for (const factor of factors) {
    const right = formulaOf(factor, operands, namespace);
    if (right.kind !== 'constant')
      formula = formula ? { kind: 'operation', operator: '*', left: formula, right } : right;
    else if (right.value > 0n) constant *= Number(right.value);
    else throw mistake(factor, 'a size must be a positive integer');
  }
  if (!Number.isSafeInteger(constant)) throw mistake(factors[0], 'this size is too large');
  return { constant, formula };
}

/** A product that is known at declaration. */
export function countOf(factors: readonly Expression[], namespace: Namespace): number {
  const { constant, formula } = extentOf(factors, NO_OPERANDS, namespace);
  if (formula === undefined) return constant;
  throw mistake(factors[0], 'a size must be a positive integer');
}

/** What C is told, given the length that a tie is about. */
export function toldBy(
  { arithmetic }: LengthTie,
  operands: Operands,
  namespace: Namespace,
): Formula {
  return arithmetic === undefined ? LENGTH : formulaOf(arithmetic, operands, namespace);
}

/** Whether a `length` option is a size, and not the prototype of a function. */
export function isSizeText(text: string): boolean {
  return !/\w\s*[()]\s*\(|\w\s*\(|\w\s+\w/.test(text);
}

/** The names, and the integers, that a size is made of. */
export function namesIn(size: Expression): unknown[] {
  if ('left' in size) return [...namesIn(size.left), ...namesIn(size.right)];
  return 'value' in size ? [size.value] : 'array' in size ? [size.array] : [];
}
