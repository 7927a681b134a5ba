// Functions that haft calls on its own, with arguments that it fills by type.

import {
  innermost,
  integerOf,
  isPointer,
  isString,
  numberOf,
  pointerTo,
  VOID,
} from '../ctype/queries';
import type { Caret, Helper, HelperArgument } from '../ctype/signature';
import type { CType } from '../ctype/type';
import { classOf, parameterType, pointeeOf } from './declared';
import { checkConstant, countOf } from './fixed';
import type { Namespace } from './namespace';
import { parsePrototype } from './parse';
import { POINTER } from '../ctype/scalars';
import { declarationError, listOf, mistake, suggestion } from './source';
import type { Declarator, Prototype, Word } from './syntax';
import { allowWords } from './words';

/** Says where a parameter's value comes from, if it knows. */
type Filler = (declarator: Declarator, type: CType) => HelperArgument | undefined;

/** Words that a pasted prototype may carry, and that change nothing for a helper. */
const HARMLESS: readonly Word[] = ['ignored', 'nullable', 'owned', 'borrowed', 'static', 'errno'];

const DEFAULT_FREE: Helper = {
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
export function checkHelper(prototype: Prototype, namespace: Namespace, fill: Filler): Helper {
  const { result: head, viaPointer } = prototype;
  const result = namespace.typeOf(head, true);
  if (result.kind === 'record') {
    throw mistake(head, 'a function that haft calls for you cannot return a struct');
  }
  const parameters = prototype.parameters.map((declarator) => {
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
  return { kind: 'handle', use: namespace.useClass(declarator, use) };
}

function isOpen(declarator: Declarator): boolean {
  return declarator.fixed === undefined && declarator.words.size === 0;
}

const fillWithCode: Filler = (declarator, type) =>
  integerOf(type) && isOpen(declarator) ? { kind: 'subject' } : undefined;

const fillWithPointer: Filler = (declarator, type) =>
  isPointer(type) && innermost(type).kind !== 'class' && isOpen(declarator)
    ? { kind: 'subject' }
    : undefined;

function requireInteger(helper: Helper, prototype: Prototype): Helper {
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

/** The chain of functions that gives a failure's text. */
export function checkMessage(label: string, message: unknown, namespace: Namespace): Helper[] {
  const steps: Helper[] = [];
  for (const text of listOf(message)) {
    if (typeof text === 'string' && text.startsWith('->')) {
      steps.push(withMember(label, text, steps.pop(), namespace));
    } else {
      steps.push(checkMessageStep(label, text, namespace));
    }
  }
  if (message !== undefined && steps.every((step) => step.text === undefined)) {
    throw declarationError(label, 'a message must return a string, or fill an out char buffer[N]');
  }
  return steps;
}

function checkMessageStep(label: string, text: unknown, namespace: Namespace): Helper {
  const prototype = parseHelper(label, text, namespace);
  const buffer = prototype.parameters.find(
    ({ words }) => words.has('out') && !words.has('ignored'),
  );
  const factors = buffer?.dimensions.flat() ?? [];
  const size = factors.reduce((product, factor) => product * countOf(factor, namespace), 1);
  const helper = checkHelper(prototype, namespace, (declarator, type) => {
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
    free: owned ? checkFree(label, undefined, namespace) : undefined,
  };
}

/** Room for an `out ignored` number. A step has one buffer, so its text must be its result. */
function fillWithScratch(
  declarator: Declarator,
  type: CType,
  bufferIsTaken: boolean,
): HelperArgument {
  allowWords(declarator, ['out', 'ignored'], "an 'ignored' parameter");
  const isOne = declarator.dimensions.length === 0 && declarator.fixed === undefined;
  if (!isOne || isString(type) || numberOf(pointeeOf(type)) === undefined || bufferIsTaken) {
    const problem = "in a message, 'out ignored' is for one number, in a step without a buffer";
    throw mistake(declarator, problem);
  }
  return { kind: 'buffer', size: POINTER.size };
}

/** A step that gives the handle of the namespace's own class. */
function ownHandle(caret: Caret, namespace: Namespace): Helper {
  const [name] = namespace.classNames;
  const type = pointerTo({ kind: 'class', name });
  const parameters = [
    { type, value: { kind: 'handle', use: { ...caret, name, stars: 1 } } as const },
  ];
  return { source: caret.source, symbol: 'identity', builtIn: true, result: type, parameters };
}

function withMember(
  label: string,
  text: string,
  before: Helper | undefined,
  namespace: Namespace,
): Helper {
  const caret = { source: { label, text }, at: 2 };
  const step = before ?? ownHandle(caret, namespace);
  const record = namespace.recordOf(innermost(step.result));
  if (record === undefined) {
    throw mistake(
      caret,
      'this must follow a step that returns a struct, or be used in a class with fields',
    );
  }
  const name = text.slice(2).trim();
  const strings = record.members.filter((member) => isString(member.type));
  const member = strings.find((candidate) => candidate.name === name);
  if (member === undefined) {
    const hint = suggestion(
      name,
      strings.map((candidate) => candidate.name),
    );
    throw mistake(caret, `the struct has no 'char *' member '${name}'${hint}`);
  }
  return { ...step, text: member.offset };
}
