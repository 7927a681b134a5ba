// The values of constants, in fixed arguments and in sizes.

import type { Constant, CType, Extent, Names } from './plan';
import { fitInteger, type Scalar } from './scalars';
import type { Scope } from './scope';
import { mistake, suggestion } from './source';
import type { Declarator, Fixed, Term } from './syntax';
import { isPointer, numberOf, scalarOf } from './types';

const BUILT_IN = new Map<string, bigint>([
  ['NULL', 0n],
  ['false', 0n],
  ['true', 1n],
]);

function valueOf(term: Term, scope: Scope, names?: Names, others: string[] = []): Constant {
  const { value: name } = term;
  if (typeof name === 'bigint') return name;
  const { constants } = scope.surroundings;
  const value = names?.values.get(name) ?? constants.get(name) ?? BUILT_IN.get(name);
  if (value === undefined) {
    const known = [
      ...others,
      ...(names?.values.keys() ?? []),
      ...constants.keys(),
      ...BUILT_IN.keys(),
    ];
    const hint =
      suggestion(name, known) || "; name a parameter so, or declare it in the library's constants";
    throw mistake(term, `unknown name '${name}'${hint}`);
  }
  return Number.isSafeInteger(value) ? BigInt(value as number) : (value as Constant);
}

/** A positive integer, written out or named by a constant. */
export function countOf(term: Term, scope: Scope, others?: string[]): number {
  const value = valueOf(term, scope, undefined, others);
  if (typeof value !== 'bigint' || value <= 0n || value > Number.MAX_SAFE_INTEGER) {
    throw mistake(term, 'a size must be a positive integer');
  }
  return Number(value);
}

/** A constant count. */
export function extentOf(constant: number): Extent {
  return { constant, parameters: [], helpers: [] };
}

/** Finds the size of a type, for `sizeof`. */
export type Measure = (type: Declarator, scope: Scope) => number;

/** The value of a fixed argument that is known at declaration. */
export function checkConstant(
  fixed: Fixed,
  type: CType,
  scope: Scope,
  measure: Measure,
): { kind: 'constant'; scalar: Scalar; value: Constant } {
  const scalar = scalarOf(type);
  if (scalar === undefined) throw mistake(fixed, 'only a number or a pointer can be fixed');
  const value = evaluate(fixed, numberOf(type)?.names, scope, measure);
  if (typeof value === 'string') {
    if (!isPointer(type)) throw mistake(fixed, 'a string needs a pointer parameter');
    const { base, stars } = type;
    if (stars > 1 || (base.kind === 'number' && base.scalar.size > 1)) {
      throw mistake(fixed, 'a fixed string is UTF-8, so it needs a pointer to bytes');
    }
    if (value.includes('\0')) throw mistake(fixed, 'a fixed string cannot hold a NUL');
    return { kind: 'constant', scalar, value };
  }
  if (scalar.kind === 'float') return { kind: 'constant', scalar, value: Number(value) };
  const fitted = fitInteger(value, scalar);
  if (fitted === undefined || (scalar.kind === 'bool' && fitted > 1n)) {
    throw mistake(fixed, `${value} does not fit ${scalar.name}`);
  }
  return { kind: 'constant', scalar, value: fitted };
}

function evaluate(
  fixed: Fixed,
  names: Names | undefined,
  scope: Scope,
  measure: Measure,
): Constant {
  if (fixed.kind === 'literal') return fixed.value;
  if (fixed.kind === 'sizeof') return BigInt(measure(fixed.type, scope));
  if (fixed.kind !== 'terms') throw mistake(fixed, `'= ${fixed.kind}' does not apply here`);
  const others = ['context', 'release', 'message', 'length', 'sizeof'];
  if (fixed.terms.length === 1) return valueOf(fixed.terms[0], scope, names, others);
  let bits = 0n;
  for (const term of fixed.terms) {
    const value = valueOf(term, scope, names);
    if (typeof value !== 'bigint') throw mistake(term, "only integers can be joined with '|'");
    bits |= value;
  }
  return bits;
}
