// What `status()` and `cases()` make of a raw C value.

import { checkMessage, checkPredicate } from './helpers';
import type { Defined } from './named';
import type { CType, NumberType, Verdict } from './plan';
import { fitInteger, rangeOf } from './scalars';
import type { Scope } from './scope';
import { checkKeys, declarationError, listOf } from './source';
import { isPointer, numberOf } from './types';

/** A checked `status` or `cases`. */
export interface Judgement extends Omit<Verdict, 'source'> {
  /** Whether a good value is passed on. */
  readonly returns: boolean;
  readonly cases?: ReadonlyMap<bigint, unknown>;
}

/** The judgement that a type carries, if it was named through a `status` or `cases`. */
export function judgementOf(type: CType, scope: Scope): Judgement | undefined {
  // A pointer to a status is a plain pointer.
  if (type.status?.stars !== type.stars) return undefined;
  const { name, definition } = type.status;
  return scope.once(definition, name, (): Judgement => {
    const label = `type ${name}`;
    const message = checkMessage(`message of ${name}`, definition.message, scope);
    if (definition.kind === 'status' && (isPointer(type) || type.base.kind === 'class')) {
      if (definition.ok !== undefined)
        throw declarationError(label, 'a pointer fails on NULL, and takes no ok');
      return { test: { kind: 'pointer' }, message, returns: true };
    }
    const number = numberOf(type);
    if (number === undefined || number.scalar.kind === 'float') {
      throw declarationError(label, 'its C type must be an integer');
    }
    if (definition.kind === 'status') {
      return {
        test: checkOk(label, definition, number, scope),
        message,
        returns: definition.returns,
      };
    }
    const cases = new Map<bigint, unknown>();
    for (const [code, value] of definition.values) {
      cases.set(codeOf(label, /^-?\d+$/.test(code) ? BigInt(code) : code, number), value);
    }
    const ranges = [...cases.keys()].map((code) => [code, code] as const);
    return { test: { kind: 'ranges', ranges }, message, returns: true, cases };
  });
}

function codeOf(label: string, value: unknown, { scalar, names }: NumberType): bigint {
  const named = typeof value === 'string' ? names?.values.get(value) : undefined;
  const code = fitInteger(typeof value === 'boolean' ? Number(value) : (named ?? value), scalar);
  if (code === undefined) {
    throw declarationError(
      label,
      `the code ${String(value)} is not an integer that fits ${scalar.name}`,
    );
  }
  return code;
}

function checkOk(
  label: string,
  { ok }: Defined<'status'>,
  number: NumberType,
  scope: Scope,
): Verdict['test'] {
  for (const kind of ['when', 'unless'] as const) {
    if (typeof ok !== 'object' || ok === null || !(kind in ok)) continue;
    checkKeys(label, ok, [kind]);
    return { kind, predicate: checkPredicate(label, (ok as Record<string, unknown>)[kind], scope) };
  }
  const [least, greatest] = rangeOf(number.scalar);
  const ranges = listOf(ok).map((entry): [bigint, bigint] => {
    if (typeof entry !== 'object' || entry === null) {
      const code = codeOf(label, entry, number);
      return [code, code];
    }
    checkKeys(label, entry, ['min', 'max']);
    const { min = least, max = greatest } = entry as Record<string, unknown>;
    const range: [bigint, bigint] = [codeOf(label, min, number), codeOf(label, max, number)];
    if (range[0] > range[1]) throw declarationError(label, 'a range of ok has min above max');
    return range;
  });
  if (ranges.length === 0) throw declarationError(label, 'ok must say which values are good');
  return { kind: 'ranges', ranges };
}
