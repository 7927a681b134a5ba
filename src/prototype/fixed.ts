// The values of constants, in fixed arguments and in sizes.

import { contentOf, isPointer, numberOf, scalarOf } from '../ctype/queries';
import { fitInteger } from '../ctype/scalars';
import type { Constant } from '../ctype/signature';
import type { CType, Fallback, Names } from '../ctype/type';
import { pointeeOf } from './declared';
import type { Namespace } from './namespace';
import { mistake, suggestion } from './source';
import type { Declarator, Fixed, Term } from './syntax';

type Literal = Constant['value'];

const BUILT_IN = new Map<string, bigint>([
  ['NULL', 0n],
  ['false', 0n],
  ['true', 1n],
]);

function valueOf(term: Term, namespace: Namespace, names?: Names, others: string[] = []): Literal {
  const { value: name } = term;
  if (typeof name === 'bigint') return name;
  const { constants } = namespace.surroundings;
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
  return Number.isSafeInteger(value) ? BigInt(value as number) : (value as Literal);
}

/** The integer that a term of a size stands for. */
export function integerNamed(term: Term, namespace: Namespace, others?: string[]): bigint {
  const value = valueOf(term, namespace, undefined, others);
  if (typeof value === 'bigint' && value >= 0n && value <= Number.MAX_SAFE_INTEGER) return value;
  throw mistake(term, 'a size must be a positive integer');
}

/** What JavaScript is taken to have given for an argument or a member that it leaves out. */
export function checkFallback(fixed: Fixed, type: CType, namespace: Namespace): Fallback {
  if (type.kind === 'number') {
    const { value } = checkConstant(fixed, type, namespace);
    if (type.scalar.kind === 'bool') return value !== 0n;
    return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  }
  const value = literalOf(fixed, undefined, namespace);
  if (typeof value === 'string' && contentOf(type).kind === 'text') return value;
  if (value !== 0n || !('nullable' in type)) {
    throw mistake(
      fixed,
      'a default is a number for a number, a string for a string, or NULL for a pointer',
    );
  }
  if (type.nullable) return null;
  throw mistake(fixed, "a pointer whose default is NULL must say 'nullable'");
}

/** The value of a fixed argument that is known at declaration. */
export function checkConstant(fixed: Fixed, type: CType, namespace: Namespace): Constant {
  const scalar = scalarOf(type);
  if (scalar === undefined) throw mistake(fixed, 'only a number or a pointer can be fixed');
  const value = literalOf(fixed, numberOf(type)?.names, namespace);
  if (typeof value === 'string') {
    if (!isPointer(type)) throw mistake(fixed, 'a string needs a pointer parameter');
    const pointee = pointeeOf(type);
    if (pointeeOf(pointee) || (pointee?.kind === 'number' && pointee.scalar.size > 1)) {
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

/** The value of `sizeof(type)`. */
function measure(declarator: Declarator, namespace: Namespace): number {
  const type = namespace.typeOf(declarator, true);
  const size = (scalarOf(type) ?? namespace.recordOf(type))?.size;
  if (size !== undefined) return size;
  const wanted = 'a number, a struct, or a class with fields that is declared by now';
  throw mistake(declarator, `sizeof needs ${wanted}`);
}

function literalOf(fixed: Fixed, names: Names | undefined, namespace: Namespace): Literal {
  if (fixed.kind === 'literal') return fixed.value;
  if (fixed.kind === 'sizeof') return BigInt(measure(fixed.type, namespace));
  if (fixed.kind !== 'terms') throw mistake(fixed, `'= ${fixed.kind}' does not apply here`);
  const others = ['context', 'release', 'message', 'length', 'sizeof'];
  if (fixed.terms.length === 1) return valueOf(fixed.terms[0], namespace, names, others);
  let bits = 0n;
  for (const term of fixed.terms) {
    const value = valueOf(term, namespace, names);
    if (typeof value !== 'bigint') throw mistake(term, "only integers can be joined with '|'");
    bits |= value;
  }
  return bits;
}
