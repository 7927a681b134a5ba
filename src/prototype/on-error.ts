// How a callback tells C that its function threw, or could not run.

import { isString, numberOf, scalarOf } from '../ctype/queries';
import { codeOf, fitInteger } from '../ctype/scalars';
import type { Callback, Helper } from '../ctype/signature';
import type { CType } from '../ctype/type';
import { classOf } from './declared';
import { checkHelper, parseHelper } from './helpers';
import { Position } from './position';
import { checkKeys, declarationError, listOf, mistake } from './source';

/** `returned` is undefined if the result is `void` or `ignored`. */
export function checkOnError(
  label: string,
  onError: unknown,
  positions: readonly Position[],
  returned: CType | undefined,
): Pick<Callback, 'onError' | 'raise'> {
  if (typeof onError === 'object' && onError !== null)
    return { onError: 0n, raise: checkRaise(label, onError, positions) };
  // An 'ignored' number may still tell C that the function threw.
  const told = onError === undefined ? returned : (returned ?? numberOf(positions.at(-1)!.type));
  return { onError: checkValue(label, onError, told), raise: [] };
}

function checkValue(label: string, onError: unknown, returned: CType | undefined): bigint | number {
  if (returned === undefined || returned.kind === 'record') {
    if (onError === undefined) return 0n;
    const why = returned ? 'that returns a struct; C gets zeros' : 'without a result';
    throw declarationError(label, `onError does not apply to a callback ${why}`);
  }
  if (onError === undefined) {
    const why =
      'what C gets when the function throws; zero often means success, so there is no default';
    throw declarationError(label, `a callback with a result needs onError, ${why}`);
  }
  if (returned.kind !== 'number') {
    if (onError === null) return 0n;
    throw declarationError(
      label,
      'onError must be null for a callback that returns a pointer or a handle',
    );
  }
  const { scalar, names } = returned;
  let value: bigint | number | undefined;
  if (scalar.kind === 'float') value = typeof onError === 'number' ? onError : undefined;
  else if (scalar.kind === 'bool')
    value = typeof onError === 'boolean' ? BigInt(onError) : undefined;
  else
    value = fitInteger(typeof onError === 'string' ? names?.values.get(onError) : onError, scalar);
  if (value === undefined)
    throw declarationError(label, `onError must be a value of ${scalar.name}`);
  return value;
}

/** The C functions of `onError: { call }`. Their objects are the callback's own arguments. */
function checkRaise(label: string, options: object, positions: readonly Position[]): Helper[] {
  checkKeys(label, options, ['call']);
  const { namespace, type: result } = positions.at(-1)!;
  const steps = listOf((options as { call?: unknown }).call).map((text) =>
    checkHelper(
      parseHelper(`onError of ${label}`, text, namespace),
      namespace,
      (declarator, type) => {
        if (declarator.fixed?.kind === 'message' && isString(type)) return { kind: 'subject' };
        const name = declarator.fixed ? undefined : classOf(type)?.name;
        if (name === undefined) return undefined;
        const position = positions
          .slice(0, -1)
          .findIndex((each) => classOf(each.type)?.name === name);
        if (position < 0)
          throw mistake(declarator, `the callback has no parameter of type '${name}'`);
        return { kind: 'parameter', position };
      },
    ),
  );
  const last = steps.at(-1);
  if (last === undefined)
    throw declarationError(label, "onError's 'call' must be a prototype, or a list of them");
  const [given, wanted] = [last.result, result].map(scalarOf);
  if (result.kind !== 'void' && (!given || !wanted || codeOf(given) !== codeOf(wanted))) {
    throw mistake(
      { source: last.source, at: 0 },
      'should this return, C gets its result; so declare that as the callback has its own',
    );
  }
  return steps;
}
