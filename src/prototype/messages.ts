// How a failure's text and its code are fetched from the library.

import { evaluate } from '../ctype/formula';
import { sizeOf } from '../ctype/layout';
import {
  innermost,
  integerOf,
  isPointer,
  isString,
  lengthOf,
  numberOf,
  pointerTo,
} from '../ctype/queries';
import { POINTER, SCALARS } from '../ctype/scalars';
import type { Caret, Helper, HelperArgument } from '../ctype/signature';
import type { CType, IntegerField, Member } from '../ctype/type';
import { pointeeOf } from './declared';
import {
  checkFree,
  checkHelper,
  fillWithCode,
  isOpen,
  parseHelper,
  requireInteger,
  type Filler,
} from './helpers';
import type { Namespace } from './namespace';
import { countOf, NO_OPERANDS, toldBy } from './sizes';
import { declarationError, listOf, mistake, suggestion } from './source';
import type { Declarator } from './syntax';
import { allowWords } from './words';

/** The error object is the only parameter that a failure's helpers are given. */
const ERROR_OBJECT = { kind: 'parameter', position: 0 } as const;

/** Fills integers with the code, and pointers with the error `object` if there is one. */
function fillFromFailure(object: CType | undefined): Filler {
  const own = object && innermost(object);
  return (declarator, type) => {
    if (own === undefined || !isPointer(type) || !isOpen(declarator))
      return fillWithCode(declarator, type);
    const base = innermost(type);
    const isAnotherClass =
      base.kind === 'class' && (own.kind !== 'class' || own.name !== base.name);
    return isAnotherClass ? undefined : ERROR_OBJECT;
  };
}

/** The function that frees an error object. */
export function checkErrorFree(
  label: string,
  text: unknown,
  namespace: Namespace,
  object: CType,
): Helper {
  const prototype = parseHelper(label, text, namespace);
  const helper = checkHelper(prototype, namespace, fillFromFailure(object));
  if (helper.parameters.filter(({ value }) => value === ERROR_OBJECT).length === 1) return helper;
  throw mistake(prototype.result, 'a function that frees takes exactly one pointer');
}

/** The library's `free`, for an error object that says `owned`. */
export function libraryFreeOfError(namespace: Namespace): Helper {
  const free = checkFree('free', undefined, namespace);
  const parameters = free.parameters.map((each) =>
    each.value.kind === 'subject' ? { ...each, value: ERROR_OBJECT } : each,
  );
  return { ...free, parameters };
}

/** The `code` that stands for the thread's last error: Windows' own, and elsewhere `errno`. */
const LAST_ERROR = 'GetLastError';
const INT: CType = { kind: 'number', scalar: SCALARS.get('int')! };
const DWORD: CType = { kind: 'number', scalar: SCALARS.get('uint32_t')! };
const CHARS = pointerTo({ kind: 'number', scalar: SCALARS.get('char')! });
const SYSTEM = { source: { label: 'code', text: LAST_ERROR }, builtIn: true };
const SYSTEM_TEXT_SIZE = 512;
const SYSTEM_CODE: Helper = { ...SYSTEM, symbol: 'lastError', result: DWORD, parameters: [] };
const SYSTEM_MESSAGE: Helper = {
  ...SYSTEM,
  symbol: 'describeError',
  result: { kind: 'void' },
  parameters: [
    { type: DWORD, value: { kind: 'subject' } },
    { type: CHARS, value: { kind: 'buffer', size: SYSTEM_TEXT_SIZE } },
    { type: INT, value: { kind: 'constant', scalar: POINTER, value: BigInt(SYSTEM_TEXT_SIZE) } },
  ],
  text: 'buffer',
};

/** The text of a failure whose status has no `message`, if there is one to be had. */
export function defaultMessage(label: string, code: unknown, object: CType | undefined): Helper[] {
  if (code === LAST_ERROR) return [SYSTEM_MESSAGE];
  if (object === undefined || !isString(object)) return [];
  return [
    { ...identity({ source: { label, text: '' }, at: 0 }, object, ERROR_OBJECT), text: 'result' },
  ];
}

/** Where a failure's code is, if it is not the value that was judged. */
export function checkCode(
  label: string,
  text: unknown,
  namespace: Namespace,
  object: CType | undefined,
): Helper | IntegerField | undefined {
  if (text === undefined) return undefined;
  if (text === LAST_ERROR) return SYSTEM_CODE;
  if (!isMemberStep(text)) {
    const prototype = parseHelper(label, text, namespace);
    return requireInteger(checkHelper(prototype, namespace, fillFromFailure(object)), prototype);
  }
  const caret = { source: { label, text }, at: 2 };
  const members = object && namespace.recordOf(innermost(object))?.members;
  if (members === undefined) {
    const problem = "'->' needs an error object, whose status points to a struct and says ok: null";
    throw mistake(caret, `${problem}; otherwise give a prototype`);
  }
  const { offset, type } = memberOf(caret, members, 'integer', integerOf);
  return { offset, scalar: integerOf(type)! };
}

function isMemberStep(text: unknown): text is string {
  return typeof text === 'string' && text.startsWith('->');
}

/** The chain of functions that gives a failure's text. */
export function checkMessage(
  label: string,
  message: unknown,
  namespace: Namespace,
  object: CType | undefined,
): Helper[] {
  const steps: Helper[] = [];
  for (const text of listOf(message)) {
    if (isMemberStep(text)) {
      const caret = { source: { label, text }, at: 2 };
      const first = () =>
        object ? identity(caret, object, ERROR_OBJECT) : ownHandle(caret, namespace);
      steps.push(withMember(caret, steps.pop() ?? first(), namespace));
    } else {
      steps.push(checkMessageStep(label, text, namespace, fillFromFailure(object)));
    }
  }
  if (message !== undefined && steps.every((step) => step.text === undefined)) {
    throw declarationError(label, 'a message must return a string, or fill an out char buffer[N]');
  }
  return steps;
}

function checkMessageStep(
  label: string,
  text: unknown,
  namespace: Namespace,
  fill: Filler,
): Helper {
  const prototype = parseHelper(label, text, namespace);
  const buffer = prototype.parameters.find(
    ({ words }) => words.has('out') && !words.has('ignored'),
  );
  const factors = buffer?.dimensions.flat() ?? [];
  const size = countOf(factors, namespace);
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
      const told = toldBy(fixed, NO_OPERANDS, namespace);
      return { kind: 'constant', scalar, value: evaluate(told, () => BigInt(size)) ?? 0n };
    }
    return fill(declarator, type);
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

/** A step that only gives a pointer which haft has already. */
function identity({ source }: Caret, type: CType, value: HelperArgument): Helper {
  return { source, symbol: 'identity', builtIn: true, result: type, parameters: [{ type, value }] };
}

/** A step that gives the handle of the namespace's own class. */
function ownHandle(caret: Caret, namespace: Namespace): Helper {
  const [name] = namespace.classNames;
  const use = { ...caret, name, stars: 1 };
  return identity(caret, pointerTo({ kind: 'class', name }), { kind: 'handle', use });
}

function withMember(caret: Caret, step: Helper, namespace: Namespace): Helper {
  const record = namespace.recordOf(innermost(step.result));
  if (record === undefined) {
    throw mistake(
      caret,
      'this must follow a step that returns a struct, or be used in a class with fields',
    );
  }
  const { offset, type } = memberOf(caret, record.members, "'char *'", endsAtItsNul);
  return { ...step, text: offset, textSize: type.kind === 'pointer' ? undefined : sizeOf(type) };
}

/** A field is as C declares it, and a struct's member has had its words applied. */
function endsAtItsNul(type: CType): boolean {
  if (type.kind === 'pointer') return isString(type) && lengthOf(type.to) === undefined;
  const isInPlace =
    type.kind === 'text'
      ? type.unit.size === 1
      : type.kind === 'array' && isString(pointerTo(type.of));
  return isInPlace && sizeOf(type) > 0;
}

/** The member that a `->name` names, among those whose type `fits`. */
function memberOf(
  caret: Caret,
  members: readonly Member[],
  what: string,
  fits: (type: CType) => unknown,
): Member {
  const name = caret.source.text.slice(caret.at).trim();
  const candidates = members.filter(
    (member) => fits(member.type) && !('bits' in member && member.bits),
  );
  const found = candidates.find((member) => member.name === name);
  if (found !== undefined) return found;
  const names = candidates.map((member) => member.name);
  throw mistake(caret, `the struct has no ${what} member '${name}'${suggestion(name, names)}`);
}
