// What `status()` and `cases()` make of a raw C value.

import { integerFor, isPointer } from '../ctype/queries';
import type { CType, Of } from '../ctype/type';
import { namedAs, pointeeOf } from './declared';
import { checkPredicate } from './helpers';
import { checkCode, checkErrorFree, checkMessage, defaultMessage } from './messages';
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
    if (definition.kind === 'status' && definition.ok === null)
      return judgeErrorObject(name, definition, type, namespace);
    if ('free' in definition && definition.free !== undefined)
      throw declarationError(label, "'free' is for an error object, whose status says ok: null");
    const explanation = explanationOf(name, definition, namespace);
    if (definition.kind === 'status' && (isPointer(type) || type.kind === 'class')) {
      if (definition.ok !== undefined) {
        const problem = 'a pointer fails on NULL, and takes no ok';
        throw declarationError(label, `${problem}; for an error object, say ok: null`);
      }
      return { test: { kind: 'pointer' }, ...explanation, returns: true };
    }
    if (type.kind !== 'number' || type.scalar.kind === 'float') {
      throw declarationError(label, 'its C type must be an integer');
    }
    if (definition.kind === 'status') {
      return {
        test: checkOk(label, definition, type, namespace),
        ...explanation,
        returns: definition.returns,
      };
    }
    const cases = new Map<bigint, unknown>();
    for (const [code, value] of definition.values) {
      cases.set(codeOf(label, /^-?\d+$/.test(code) ? BigInt(code) : code, type), value);
    }
    const ranges = [...cases.keys()].map((code) => [code, code] as const);
    return { test: { kind: 'ranges', ranges }, ...explanation, returns: true, cases };
  });
}

export function isErrorObject(type: CType): boolean {
  const definition = type.typedef && namedAs(type, 'status', 'cases')?.definition;
  return definition?.kind === 'status' && definition.ok === null;
}

/** Where the text and the code of a failure are. `object` is the type of its error object. */
function explanationOf(
  name: string,
  { message, code }: Defined<'status' | 'cases'>,
  namespace: Namespace,
  object?: CType,
): Pick<Verdict, 'message' | 'code'> {
  const label = `message of ${name}`;
  return {
    message:
      message === undefined
        ? defaultMessage(label, code, object)
        : checkMessage(label, message, namespace, object),
    code: checkCode(`code of ${name}`, code, namespace, object),
  };
}

/** A pointer that is NULL unless the call failed, and then says why. */
function judgeErrorObject(
  name: string,
  definition: Defined<'status'>,
  type: CType,
  namespace: Namespace,
): Judgement {
  const label = `type ${name}`;
  if (pointeeOf(type) === undefined)
    throw declarationError(label, "ok: null is for an error object, so its C type needs a '*'");
  if (definition.returns)
    throw declarationError(label, "an error object is NULL when all is well; leave out 'returns'");
  const { free } = definition;
  return {
    test: { kind: 'null' },
    ...explanationOf(name, definition, namespace, type),
    free: free === undefined ? undefined : checkErrorFree(`free of ${name}`, free, namespace, type),
    returns: false,
  };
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
