// What `status()` and `cases()` make of a raw C value.

import { integerFor, isPointer } from '../ctype/queries';
import type { CType, Of } from '../ctype/type';
import { namedAs } from './declared';
import { checkMessage, checkPredicate } from './helpers';
import type { Defined } from './named';
import type { Namespace } from './namespace';
import type { Verdict } from './plan';
import { rangeOf } from '../ctype/scalars';
import { checkKeys, declarationError, listOf } from './source';

/** A checked `status` or `cases`. */
export interface Judgement extends Omit<Verdict, 'source'> {
  /** Whether a good value is passed on. */
  readonly returns: boolean;
  readonly cases?: ReadonlyMap<bigint, unknown>;
}

/** The judgement that a type carries, if it was named through a `status` or `cases`. */
export function judgementOf(type: CType, namespace: Namespace): Judgement | undefined {
  const named = type.typedef && namedAs(type, 'status', 'cases');
  if (named === undefined) return undefined;
  const { name, definition } = named;
  return namespace.once(definition, name, (): Judgement => {
    const label = `type ${name}`;
    const message = checkMessage(`message of ${name}`, definition.message, namespace);
    if (definition.kind === 'status' && (isPointer(type) || type.kind === 'class')) {
      if (definition.ok !== undefined)
        throw declarationError(label, 'a pointer fails on NULL, and takes no ok');
      return { test: { kind: 'pointer' }, message, returns: true };
    }
    if (type.kind !== 'number' || type.scalar.kind === 'float') {
      throw declarationError(label, 'its C type must be an integer');
    }
    if (definition.kind === 'status') {
      return {
        test: checkOk(label, definition, type, namespace),
        message,
        returns: definition.returns,
      };
    }
    const cases = new Map<bigint, unknown>();
    for (const [code, value] of definition.values) {
      cases.set(codeOf(label, /^-?\d+$/.test(code) ? BigInt(code) : code, type), value);
    }
    const ranges = [...cases.keys()].map((code) => [code, code] as const);
    return { test: { kind: 'ranges', ranges }, message, returns: true, cases };
  });
}

function codeOf(label: string, value: unknown, type: Of<'number'>): bigint {
  const code = integerFor(value, type);
  if (code !== undefined) return code;
  const problem = `the code ${String(value)} is not an integer that fits ${type.scalar.name}`;
  throw declarationError(label, problem);
}

function checkOk(
  label: string,
  { ok }: Defined<'status'>,
  number: Of<'number'>,
  namespace: Namespace,
): Verdict['test'] {
  for (const kind of ['when', 'unless'] as const) {
    if (typeof ok !== 'object' || ok === null || !(kind in ok)) continue;
    checkKeys(label, ok, [kind]);
    return {
      kind,
      predicate: checkPredicate(label, (ok as Record<string, unknown>)[kind], namespace),
    };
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
