// Functions that haft calls on its own, with arguments that it fills by type.

import { innermost, integerOf, isPointer, numberOf, pointerTo, VOID } from '../ctype/queries';
import type { Helper, HelperArgument } from '../ctype/signature';
import type { CType } from '../ctype/type';
import { classOf, parameterType } from './declared';
import { checkConstant } from './fixed';
import type { Namespace } from './namespace';
import { parsePrototype, refuseFallback } from './parse';
import { mistake } from './source';
import type { Declarator, Prototype, Word } from './syntax';
import { allowWords } from './words';

/** Says where a parameter's value comes from, if it knows. */
export type Filler = (declarator: Declarator, type: CType) => HelperArgument | undefined;

/** Words that a pasted prototype may carry, and that change nothing for a helper. */
const HARMLESS: readonly Word[] = ['ignored', 'nullable', 'owned', 'borrowed', 'static', 'errno'];

export const DEFAULT_FREE: Helper = {
  source: { label: 'free', text: 'void free(void *)' },
  symbol: 'free',
  builtIn: true,
  result: VOID,
  parameters: [{ type: pointerTo(VOID), value: { kind: 'subject' } }],
};

export function parseHelper(label: string, text: unknown, namespace: Namespace): Prototype {
  const prototype = parsePrototype({ label, text: text as string }, namespace);
  const { result, variadicFrom } = prototype;
  allowWords(result, HARMLESS, 'a function that haft calls for you');
  if (variadicFrom !== undefined || result.fixed !== undefined) {
    throw mistake(result, 'a function that haft calls for you cannot be variadic or tie a length');
  }
  return prototype;
}

/** Checks a helper: `fill` has the first say on each parameter, then handles are found by class. */
export function checkHelper(
  prototype: Prototype,
  namespace: Namespace,
  fill: Filler,
  mayGiveStruct = false,
): Helper {
  const { result: head, viaPointer } = prototype;
  const result = namespace.typeOf(head, true);
  if (result.kind === 'record' && !mayGiveStruct) {
    throw mistake(head, 'a function that haft calls for you cannot return a struct');
  }
  if (result.kind === 'class') namespace.useClass(head, { name: result.name, stars: 0 });
  const parameters = prototype.parameters.map((declarator) => {
    refuseFallback(declarator);
    const type = parameterType(declarator, namespace);
    return { type, value: fill(declarator, type) ?? fillByType(declarator, type, namespace) };
  });
  const helper = { source: head.source, symbol: head.name!, viaPointer, result, parameters };
  namespace.surroundings.onHelper?.(helper);
  return helper;
}

function fillByType(declarator: Declarator, type: CType, namespace: Namespace): HelperArgument {
  allowWords(declarator, ['nullable'], 'a parameter that haft fills');
  if (declarator.fixed !== undefined) return checkConstant(declarator.fixed, type, namespace);
  const use = classOf(type);
  if (use === undefined) {
    throw mistake(declarator, "haft has no value for this parameter; fix it with '='");
  }
  return { kind: 'handle', use: namespace.useClass(declarator, { ...use, place: 'argument' }) };
}

export function isOpen(declarator: Declarator): boolean {
  return declarator.fixed === undefined && declarator.words.size === 0;
}

export const fillWithCode: Filler = (declarator, type) =>
  integerOf(type) && isOpen(declarator) ? { kind: 'subject' } : undefined;

const fillWithPointer: Filler = (declarator, type) =>
  (isPointer(type) || type.kind === 'record') &&
  innermost(type).kind !== 'class' &&
  isOpen(declarator)
    ? { kind: 'subject' }
    : undefined;

export function requireInteger(helper: Helper, prototype: Prototype): Helper {
  const kind = numberOf(helper.result)?.scalar.kind;
  if (kind === 'integer' || kind === 'bool') return helper;
  throw mistake(prototype.result, 'this function must return an integer');
}

/** A C function that says whether a code is a failure. */
export function checkPredicate(label: string, text: unknown, namespace: Namespace): Helper {
  const prototype = parseHelper(label, text, namespace);
  return requireInteger(checkHelper(prototype, namespace, fillWithCode), prototype);
}

/** A function that frees a pointer; without a prototype, the library's. */
export function checkFree(label: string, text: unknown, namespace: Namespace): Helper {
  const chosen = text ?? namespace.surroundings.free;
  if (chosen === undefined) return DEFAULT_FREE;
  const prototype = parseHelper(text === undefined ? 'free' : label, chosen, namespace);
  const helper = checkHelper(prototype, namespace, fillWithPointer);
  if (helper.parameters.filter(({ value }) => value.kind === 'subject').length !== 1) {
    throw mistake(prototype.result, 'a function that frees takes exactly one pointer');
  }
  return helper;
}

/** A function that gives a result's length. `integers` are the calling function's, by position. */
export function checkLength(
  label: string,
  text: unknown,
  namespace: Namespace,
  integers: readonly number[],
): Helper {
  const prototype = parseHelper(label, text, namespace);
  let taken = 0;
  const helper = checkHelper(prototype, namespace, (declarator, type) => {
    if (!integerOf(type) || !isOpen(declarator)) return fillWithPointer(declarator, type);
    if (taken === integers.length) {
      throw mistake(
        declarator,
        'the function that uses this type has no integer for this parameter',
      );
    }
    return { kind: 'parameter', position: integers[taken++] };
  });
  return requireInteger(helper, prototype);
}
