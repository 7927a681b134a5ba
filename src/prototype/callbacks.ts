// Functions that C calls.

import { isPointer, numberOf, scalarOf, VOID } from '../ctype/queries';
import type { Callback, Output } from '../ctype/signature';
import type { CType, Extent, Of } from '../ctype/type';
import { namedAs, pointeeOf } from './declared';
import { applyWords } from './meaning';
import type { Namespace } from './namespace';
import { parsePrototype } from './parse';
import { Positions } from './positions';
import { checkStruct } from './records';
import { fitInteger } from '../ctype/scalars';
import { declarationError, mistake } from './source';
import { allowWords, oneWord } from './words';

/** Checks the `callback()` that a declared type names. */
export function checkCallback(declared: CType, namespace: Namespace): Callback {
  const { name, definition } = namedAs(declared, 'callback')!;
  return namespace.once(definition, name, () => {
    const source = { label: `callback ${name}`, text: definition.prototype };
    const prototype = parsePrototype(source, namespace, true);
    const { result: head } = prototype;
    if (prototype.variadicFrom !== undefined) throw mistake(head, 'a callback cannot be variadic');
    if (head.fixed !== undefined) throw mistake(head.fixed, "a callback's result cannot be tied");
    const otherWords = ['ignored', 'reentrant'] as const;
    allowWords(head, otherWords, 'a callback');

    const positions = new Positions(prototype, namespace);
    const outputs: Output[] = [];
    const written: Callback['written'][number][] = [];
    const parameters = prototype.parameters.map(({ name: parameterName }, position) => {
      const type = checkParameter(positions, position, outputs);
      if (type !== undefined) written.push({ position, type });
      return { name: parameterName, type: positions.types[position] };
    });

    const result = positions.types[positions.result];
    const silent = result.kind === 'void' || (head.words.has('ignored') && scalarOf(result));
    const value = { declarator: head, type: result, label: 'a callback', otherWords };
    const returned = silent
      ? undefined
      : numberOf(applyWords({ ...value, place: 'callbackResult' }, namespace));
    // An 'ignored' number may still tell C that the function threw.
    const told = definition.onError === undefined ? returned : numberOf(result);
    const onError = checkOnError(source.label, definition.onError, told);
    const reentrant = head.words.has('reentrant');
    return { source, result, parameters, outputs, returned, written, onError, reentrant };
  });
}

/** Adds the parameter's output, if JavaScript sees it, and returns its type if JavaScript writes it. */
function checkParameter(
  positions: Positions,
  index: number,
  outputs: Output[],
): Of<'number'> | undefined {
  const { namespace } = positions;
  const declarator = positions.declarators[index];
  const type = positions.types[index];
  const { fixed, words } = declarator;
  const label = positions.labelOf(index);

  if (fixed !== undefined || words.has('ignored')) {
    allowWords(declarator, ['ignored'], 'a hidden parameter');
    if (fixed?.kind === 'length') {
      positions.reportedBy(index);
      if (positions.targetOf(fixed) === positions.result)
        throw mistake(fixed, 'a callback returns no buffer');
    } else if (fixed !== undefined && (fixed.kind !== 'context' || !isPointer(type))) {
      throw mistake(
        fixed,
        "a callback's parameter can only be '= context' (a pointer) or '= length(...)'",
      );
    }
    if (type.kind === 'record') checkStruct(type, namespace);
    return undefined;
  }

  const direction = oneWord(declarator, ['out', 'inout']);
  if (direction !== undefined) {
    const value = { declarator, type: pointeeOf(type) ?? VOID, label, otherWords: [direction] };
    const written = applyWords({ ...value, place: 'callbackOut' }, namespace);
    if (direction === 'inout') outputs.push({ source: index, label, type: written });
    return numberOf(written);
  }
  const given = applyWords(
    {
      place: 'callbackArgument',
      declarator,
      type,
      label,
      otherWords: ['in'],
      length: lengthOf(positions, index),
      integers: () => positions.integers(),
      writable: !words.has('in') && !pointeeOf(type)?.isConst,
    },
    namespace,
  );
  outputs.push({ source: index, label, type: given });
  return undefined;
}

function lengthOf(positions: Positions, index: number): Extent | undefined {
  const declarator = positions.declarators[index];
  const length =
    positions.reportedLength(index, positions.tiesTo(index)) ?? positions.bracketsOf(index);
  for (const other of length?.parameters ?? []) {
    if (positions.declarators[other].words.has('in')) {
      const problem = `in a callback, a size behind a pointer must say 'inout'`;
      throw mistake(positions.declarators[other], problem);
    }
  }
  const element = pointeeOf(positions.types[index]);
  const number = numberOf(element)?.scalar;
  const isRun = number ? number.size > 1 && number.name !== 'wchar_t' : element?.kind === 'record';
  if (length === undefined && declarator.dimensions.length > 0 && isRun) {
    const ways = "give its size in the brackets, tie it with '= length(...)', or write '*' for one";
    throw mistake(declarator, `haft cannot tell how long this array is: ${ways}`);
  }
  return length;
}

function checkOnError(
  label: string,
  onError: unknown,
  returned: Of<'number'> | undefined,
): bigint | number {
  if (returned === undefined) {
    if (onError === undefined) return 0n;
    throw declarationError(label, 'onError does not apply to a callback without a result');
  }
  if (onError === undefined) {
    const why =
      'what C gets when the function throws; zero often means success, so there is no default';
    throw declarationError(label, `a callback with a result needs onError, ${why}`);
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
