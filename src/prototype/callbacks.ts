// Functions that C calls.

import { checkStruct } from './layout';
import { checkOutput } from './outputs';
import { parsePrototype } from './parse';
import type { Base, CallbackPlan, Extent, NumberType, Output } from './plan';
import { fitInteger } from './scalars';
import type { Scope } from './scope';
import { Signature } from './sizes';
import { declarationError, mistake } from './source';
import { allowWords, isPointer, isVoid, numberOf, oneWord, pointeeOf, scalarOf } from './types';

/** Checks a `callback()`. */
export function checkCallback(
  { name, definition }: Base & { kind: 'callback' },
  scope: Scope,
): CallbackPlan {
  return scope.once(definition, name, () => {
    const source = { label: `callback ${name}`, text: definition.prototype };
    const prototype = parsePrototype(source, scope, true);
    const { result: head } = prototype;
    if (prototype.variadicFrom !== undefined) throw mistake(head, 'a callback cannot be variadic');
    if (head.fixed !== undefined) throw mistake(head.fixed, "a callback's result cannot be tied");
    allowWords(head, ['ignored', 'reentrant'], 'a callback');

    const signature = new Signature(prototype, scope);
    const outputs: Output[] = [];
    const parameters = prototype.parameters.map(({ name: parameterName }, index) => {
      const written = checkParameter(signature, index, outputs);
      return { name: parameterName, type: signature.types[index], written };
    });

    const result = signature.types[signature.result];
    const silent = isVoid(result) || (head.words.has('ignored') && scalarOf(result) !== undefined);
    const returned = silent ? undefined : numberOf(result);
    if (!silent && returned === undefined) {
      throw mistake(
        head,
        "a callback returns void or a number; an 'ignored' pointer is always NULL",
      );
    }
    // An 'ignored' number may still tell C that the function threw.
    const told = definition.onError === undefined ? returned : numberOf(result);
    const onError = checkOnError(source.label, definition.onError, told);
    return {
      source,
      result,
      parameters,
      outputs,
      returned,
      onError,
      reentrant: head.words.has('reentrant'),
    };
  });
}

/** Adds the parameter's output, if JavaScript sees it, and returns its type if JavaScript writes it. */
function checkParameter(
  signature: Signature,
  index: number,
  outputs: Output[],
): NumberType | undefined {
  const { scope } = signature;
  const declarator = signature.declarators[index];
  const type = signature.types[index];
  const { fixed, words } = declarator;
  const label = signature.labelOf(index);

  if (fixed !== undefined || words.has('ignored')) {
    allowWords(declarator, ['ignored'], 'a hidden parameter');
    if (fixed?.kind === 'length') {
      signature.reportedBy(index);
      if (signature.targetOf(fixed) === signature.result)
        throw mistake(fixed, 'a callback returns no buffer');
    } else if (fixed !== undefined && (fixed.kind !== 'context' || !isPointer(type))) {
      throw mistake(
        fixed,
        "a callback's parameter can only be '= context' (a pointer) or '= length(...)'",
      );
    }
    if (type.base.kind === 'struct' && type.stars === 0) checkStruct(type.base, scope);
    return undefined;
  }

  const direction = oneWord(declarator, ['out', 'inout']);
  if (direction !== undefined) {
    const number = declarator.dimensions.length === 0 ? numberOf(pointeeOf(type)) : undefined;
    if (number === undefined) {
      throw mistake(
        declarator,
        `in a callback only a number can be '${direction}'; a buffer or a struct is copied back by itself`,
      );
    }
    allowWords(declarator, [direction], label);
    const outlet = {
      declarator,
      type: pointeeOf(type),
      source: index,
      label,
      otherWords: [direction],
    };
    if (direction === 'inout') outputs.push(checkOutput(outlet, scope));
    return number;
  }

  if (type.base.kind === 'sequence' && type.base.definition.kind === 'view') {
    throw mistake(
      declarator,
      "a callback's memory is only lent, so it cannot be a view; use bytes()",
    );
  }
  const length = lengthOf(signature, index);
  const integers = () => signature.integers();
  outputs.push(
    checkOutput(
      {
        declarator,
        type,
        source: index,
        label,
        otherWords: ['in'],
        length,
        integers,
        inCallback: true,
      },
      scope,
    ),
  );
  return undefined;
}

function lengthOf(signature: Signature, index: number): Extent | undefined {
  const declarator = signature.declarators[index];
  const length =
    signature.reportedLength(index, signature.tiesTo(index)) ?? signature.bracketsOf(index);
  for (const other of length?.parameters ?? []) {
    if (signature.declarators[other].words.has('in')) {
      const problem = `in a callback, a size behind a pointer must say 'inout'`;
      throw mistake(signature.declarators[other], problem);
    }
  }
  const element = pointeeOf(signature.types[index]);
  const number = numberOf(element)?.scalar;
  const isRun = number
    ? number.size > 1 && number.name !== 'wchar_t'
    : element.base.kind === 'struct';
  if (length === undefined && declarator.dimensions.length > 0 && isRun) {
    const ways = "give its size in the brackets, tie it with '= length(...)', or write '*' for one";
    throw mistake(declarator, `haft cannot tell how long this array is: ${ways}`);
  }
  return length;
}

function checkOnError(
  label: string,
  onError: unknown,
  returned: NumberType | undefined,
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
