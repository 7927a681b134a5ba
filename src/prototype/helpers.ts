// Functions that haft calls on its own, with arguments that it fills by type.

import { checkConstant, countOf } from './fixed';
import { checkStruct, measure } from './layout';
import { parsePrototype } from './parse';
import type { CType, Helper } from './plan';
import { POINTER } from './scalars';
import type { Scope } from './scope';
import { declarationError, listOf, mistake, suggestion, type Place } from './source';
import type { Declarator, Prototype, Word } from './syntax';
import {
  allowWords,
  integerOf,
  isPointer,
  isString,
  numberOf,
  parameterType,
  pointeeOf,
  scalarOf,
} from './types';

type Value = Helper['parameters'][number]['value'];
/** Says where a parameter's value comes from, if it knows. */
export type Filler = (declarator: Declarator, type: CType) => Value | undefined;

/** Words that a pasted prototype may carry, and that change nothing for a helper. */
const HARMLESS: readonly Word[] = ['ignored', 'nullable', 'owned', 'borrowed', 'static', 'errno'];

const DEFAULT_FREE: Helper = {
  source: { label: 'free', text: 'void free(void *)' },
  symbol: 'free',
  builtIn: true,
  viaPointer: false,
  result: { base: { kind: 'void' }, stars: 0, isConst: false },
  parameters: [
    {
      type: { base: { kind: 'void' }, stars: 1, isConst: false },
      value: { kind: 'subject', scalar: POINTER, indirect: false },
    },
  ],
  resultScalar: undefined,
  text: undefined,
  free: undefined,
};

export function parseHelper(label: string, text: unknown, scope: Scope): Prototype {
  const prototype = parsePrototype({ label, text: text as string }, scope);
  const { result, variadicFrom } = prototype;
  allowWords(result, HARMLESS, 'a function that haft calls for you');
  if (variadicFrom !== undefined || result.fixed !== undefined) {
    throw mistake(result, 'a function that haft calls for you cannot be variadic or tie a length');
  }
  return prototype;
}

/** Checks a helper: `fill` has the first say on each parameter, then handles are found by class. */
export function checkHelper(prototype: Prototype, scope: Scope, fill: Filler): Helper {
  const { result: head, viaPointer } = prototype;
  const result = scope.typeOf(head, true);
  if (result.base.kind === 'struct' && result.stars === 0) {
    throw mistake(head, 'a function that haft calls for you cannot return a struct');
  }
  const parameters = prototype.parameters.map((declarator) => {
    const type = parameterType(declarator, scope);
    return { type, value: fill(declarator, type) ?? fillByType(declarator, type, scope) };
  });
  const helper: Helper = {
    source: head.source,
    symbol: head.name!,
    viaPointer,
    result,
    parameters,
    resultScalar: scalarOf(result),
    text: undefined,
    free: undefined,
  };
  scope.surroundings.onHelper?.(helper, scope);
  return helper;
}

function fillByType(declarator: Declarator, type: CType, scope: Scope): Value {
  allowWords(declarator, ['nullable'], 'a parameter that haft fills');
  if (declarator.fixed !== undefined) return checkConstant(declarator.fixed, type, scope, measure);
  const { base, stars } = type;
  if (base.kind !== 'class' || stars > 1) {
    throw mistake(declarator, "haft has no value for this parameter; fix it with '='");
  }
  const use = { name: base.name, stars, mayAllocate: false, owned: false };
  return { kind: 'handle', use: scope.useClass(declarator, use) };
}

function isOpen(declarator: Declarator): boolean {
  return declarator.fixed === undefined && declarator.words.size === 0;
}

const fillWithCode: Filler = (declarator, type) => {
  const scalar = integerOf(type);
  return scalar && isOpen(declarator) ? { kind: 'subject', scalar, indirect: false } : undefined;
};

const fillWithPointer: Filler = (declarator, type) =>
  isPointer(type) && type.base.kind !== 'class' && isOpen(declarator)
    ? { kind: 'subject', scalar: POINTER, indirect: false }
    : undefined;

function requireInteger(helper: Helper, prototype: Prototype): Helper {
  const kind = numberOf(helper.result)?.scalar.kind;
  if (kind === 'integer' || kind === 'bool') return helper;
  throw mistake(prototype.result, 'this function must return an integer');
}

/** A C function that says whether a code is a failure. */
export function checkPredicate(label: string, text: unknown, scope: Scope): Helper {
  const prototype = parseHelper(label, text, scope);
  return requireInteger(checkHelper(prototype, scope, fillWithCode), prototype);
}

/** A function that frees a pointer; without a prototype, the library's. */
export function checkFree(label: string, text: unknown, scope: Scope): Helper {
  const chosen = text ?? scope.surroundings.free;
  if (chosen === undefined) return DEFAULT_FREE;
  const prototype = parseHelper(text === undefined ? 'free' : label, chosen, scope);
  const helper = checkHelper(prototype, scope, fillWithPointer);
  if (helper.parameters.filter(({ value }) => value.kind === 'subject').length !== 1) {
    throw mistake(prototype.result, 'a function that frees takes exactly one pointer');
  }
  return helper;
}

/** A function that gives a result's length. `integers` are the calling function's, by position. */
export function checkLength(
  label: string,
  text: unknown,
  scope: Scope,
  integers: readonly number[],
): Helper {
  const prototype = parseHelper(label, text, scope);
  let taken = 0;
  const helper = checkHelper(prototype, scope, (declarator, type) => {
    const scalar = integerOf(type);
    if (scalar === undefined || !isOpen(declarator)) return fillWithPointer(declarator, type);
    if (taken === integers.length) {
      throw mistake(
        declarator,
        'the function that uses this type has no integer for this parameter',
      );
    }
    return { kind: 'parameter', scalar, index: integers[taken++] };
  });
  return requireInteger(helper, prototype);
}

/** The chain of functions that gives a failure's text. */
export function checkMessage(label: string, message: unknown, scope: Scope): Helper[] {
  const steps: Helper[] = [];
  for (const text of listOf(message)) {
    if (typeof text === 'string' && text.startsWith('->')) {
      steps.push(withMember(label, text, steps.pop(), scope));
    } else {
      steps.push(checkMessageStep(label, text, scope));
    }
  }
  if (message !== undefined && steps.every((step) => step.text === undefined)) {
    throw declarationError(label, 'a message must return a string, or fill an out char buffer[N]');
  }
  return steps;
}

function checkMessageStep(label: string, text: unknown, scope: Scope): Helper {
  const prototype = parseHelper(label, text, scope);
  const buffer = prototype.parameters.find(
    ({ words }) => words.has('out') && !words.has('ignored'),
  );
  const factors = buffer?.dimensions.flat() ?? [];
  const size = factors.reduce((product, factor) => product * countOf(factor, scope), 1);
  const helper = checkHelper(prototype, scope, (declarator, type) => {
    if (declarator === buffer) {
      if (isString(type) && factors.length > 0) return { kind: 'buffer', size };
      const problem = "a message's buffer is written out char name[N]";
      throw mistake(declarator, `${problem}; for a number that C writes, say 'out ignored'`);
    }
    if (declarator.words.has('out')) return fillWithScratch(declarator, type, buffer !== undefined);
    const { fixed } = declarator;
    const scalar = integerOf(type);
    if (scalar && fixed?.kind === 'length' && fixed.of === buffer?.name) {
      return { kind: 'constant', scalar, value: BigInt(size) };
    }
    return fillWithCode(declarator, type);
  });
  if (buffer !== undefined) return { ...helper, text: 'buffer' };
  if (!isString(helper.result)) return helper;
  const owned = prototype.result.words.has('owned');
  return {
    ...helper,
    text: 'result',
    free: owned ? checkFree(label, undefined, scope) : undefined,
  };
}

/** Room for an `out ignored` number. A step has one buffer, so its text must be its result. */
function fillWithScratch(declarator: Declarator, type: CType, bufferIsTaken: boolean): Value {
  allowWords(declarator, ['out', 'ignored'], "an 'ignored' parameter");
  const isOne = declarator.dimensions.length === 0 && declarator.fixed === undefined;
  if (!isOne || isString(type) || numberOf(pointeeOf(type)) === undefined || bufferIsTaken) {
    const problem = "in a message, 'out ignored' is for one number, in a step without a buffer";
    throw mistake(declarator, problem);
  }
  return { kind: 'buffer', size: POINTER.size };
}

/** A step that gives the handle of the scope's own class. */
function ownHandle(place: Place, scope: Scope): Helper {
  const [name] = scope.classNames;
  const type: CType = { base: { kind: 'class', name }, stars: 1, isConst: false };
  const use = { ...place, name, stars: 1, mayAllocate: false, owned: false };
  const parameters = [{ type, value: { kind: 'handle', use } as const }];
  return {
    source: place.source,
    symbol: 'identity',
    builtIn: true,
    viaPointer: false,
    result: type,
    parameters,
    resultScalar: POINTER,
    text: undefined,
    free: undefined,
  };
}

function withMember(label: string, text: string, before: Helper | undefined, scope: Scope): Helper {
  const place = { source: { label, text }, at: 2 };
  const step = before ?? ownHandle(place, scope);
  const { base } = step.result;
  let layout = base.kind === 'struct' ? checkStruct(base, scope) : undefined;
  if (base.kind === 'class') layout = scope.surroundings.classLayout?.(base.name, scope);
  if (layout === undefined) {
    throw mistake(
      place,
      'this must follow a step that returns a struct, or be used in a class with fields',
    );
  }
  const name = text.slice(2).trim();
  const strings = layout.members.filter((member) => member.type.kind === 'string');
  const member = strings.find((candidate) => candidate.name === name);
  if (member === undefined) {
    const hint = suggestion(
      name,
      strings.map((candidate) => candidate.name),
    );
    throw mistake(place, `the struct has no 'char *' member '${name}'${hint}`);
  }
  return { ...step, text: member.offset };
}
