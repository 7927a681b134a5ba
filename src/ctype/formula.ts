// Arithmetic in sizes and lengths. Native code evaluates it too, in native/plan/measure.cc.

import type { Formula, Operator } from './type';

export const LENGTH: Formula = { kind: 'length' };

export function operate(operator: Operator, left: bigint, right: bigint): bigint | undefined {
  if (operator === '/') return right > 0n && left >= 0n ? left / right : undefined;
  return operator === '*' ? left * right : operator === '+' ? left + right : left - right;
}

type Operand = Exclude<Formula, { kind: 'operation' | 'constant' }>;

/** Undefined if it divides by what is not positive. */
export function evaluate(
  formula: Formula,
  valueOf: (operand: Operand) => bigint,
): bigint | undefined {
  if (formula.kind === 'constant') return formula.value;
  if (formula.kind !== 'operation') return valueOf(formula);
  const [left, right] = [evaluate(formula.left, valueOf), evaluate(formula.right, valueOf)];
  return left === undefined || right === undefined
    ? undefined
    : operate(formula.operator, left, right);
}

const OPPOSITES = { '+': '-', '-': '+', '*': '/', '/': '*' } as const;

/** The length for which a tie, whose leftmost operand is that length, comes to `told`. */
export function solveForLength(tie: Formula, told: Formula): Formula {
  if (tie.kind !== 'operation') return told;
  const operator = OPPOSITES[tie.operator];
  return solveForLength(tie.left, { kind: 'operation', operator, left: told, right: tie.right });
}

/** The positions of the parameters that it names. */
export function parametersIn(formula: Formula | undefined): number[] {
  if (formula?.kind === 'operation')
    return [...parametersIn(formula.left), ...parametersIn(formula.right)];
  return formula?.kind === 'parameter' ? [formula.position] : [];
}
