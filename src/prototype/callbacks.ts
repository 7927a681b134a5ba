// Functions that C calls.

import { isPointer, numberOf, scalarOf, VOID } from '../ctype/queries';
import type { Callback, Output } from '../ctype/signature';
import type { CType, Extent, Of } from '../ctype/type';
import { namedAs, pointeeOf } from './declared';
import type { Namespace } from './namespace';
import { parsePrototype } from './parse';
import { positionsOf, type Position } from './position';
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

    const positions = positionsOf(prototype, namespace);
    const outputs: Output[] = [];
    const written: Callback['written'][number][] = [];
    const parameters = positions.slice(0, -1).map((position) => {
      const type = checkParameter(position, outputs);
      if (type !== undefined) written.push({ position: position.index, type });
      return { name: position.declarator.name, type: position.type };
    });

    const last = positions.at(-1)!;
    const result = last.type;
    const silent = result.kind === 'void' || (last.says('ignored') && scalarOf(result));
    const returned = silent
      ? undefined
      : numberOf(last.meaning('callbackResult', result, { otherWords }));
    // An 'ignored' number may still tell C that the function threw.
    const told = definition.onError === undefined ? returned : numberOf(result);
    const onError = checkOnError(source.label, definition.onError, told);
    const reentrant = head.words.has('reentrant');
    return { source, result, parameters, outputs, returned, written, onError, reentrant };
  });
}

/** Adds the parameter's output, if JavaScript sees it, and returns its type if JavaScript writes it. */
function checkParameter(position: Position, outputs: Output[]): Of<'number'> | undefined {
  const { declarator, type } = position;
  const { fixed } = declarator;
  if (fixed !== undefined || position.says('ignored')) {
    allowWords(declarator, ['ignored'], 'a hidden parameter');
    if (fixed?.kind === 'length') {
      position.reports();
      if (position.targetOf(fixed).isResult) throw mistake(fixed, 'a callback returns no buffer');
    } else if (fixed !== undefined && (fixed.kind !== 'context' || !isPointer(type))) {
      const ways = "'= context' (a pointer) or '= length(...)'";
      throw mistake(fixed, `a callback's parameter can only be ${ways}`);
    }
    if (type.kind === 'record') position.namespace.recordOf(type);
    return undefined;
  }

  const direction = oneWord(declarator, ['out', 'inout']);
  const pointee = pointeeOf(type) ?? VOID;
  if (direction !== undefined) {
    const written = position.meaning('callbackOut', pointee, { otherWords: [direction] });
    if (direction === 'inout') outputs.push(position.output(written));
    return numberOf(written);
  }
  const writable = !position.says('in') && !pointee.isConst;
  const circumstances = { otherWords: ['in'], length: lengthOf(position), writable } as const;
  outputs.push(position.output(position.meaning('callbackArgument', type, circumstances)));
  return undefined;
}

function lengthOf(position: Position): Extent | undefined {
  const { declarator, type } = position;
  const length = position.reportedLength(position.ties()) ?? position.brackets();
  const behind = position.factorsOf(length).find((other) => other.says('in'));
  if (behind)
    throw mistake(behind.declarator, "in a callback, a size behind a pointer must say 'inout'");
  const element = pointeeOf(type);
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
