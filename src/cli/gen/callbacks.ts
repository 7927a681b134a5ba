// Function pointers, as `callback()` and `callable()` types.
import { checkCallback } from '../../prototype/callbacks';
import { isCountable } from '../header/lengths';
import { pointedSignature, pointee, pointsToConst, recordOf, typedefsOf } from '../header/model';
import type { HeaderType, HeaderTypedef, HeaderSignature } from '../header/model';
import { spell } from '../header/spell';
import { wordsOf } from '../header/words';
import { onTrial, writePrototype, type DeclaratorDraft } from './draft';
import type { HandleType } from './handle-type';
import { bondAt, lengthOf, productAfter, rivalsFor, settleProduct } from './lengths';
import { UNDOCUMENTED } from './manual';
import { isPlural, namesItems } from './measures';
import { Obstacle } from './obstacles';
import {
  holdsPointer,
  isAnyAddress,
  isBoolean,
  isByte,
  isCharacter,
  isConstantString,
  isPlainValue,
  isVoidPointer,
  isWideCharacter,
} from './plain-data';
import { saysUnterminated, successIn } from './prose';
import { SignatureDraft } from './signature';
import { objectOf, type Entry } from './syntax';
import type { TypeTable } from './type-table';
import { BINARY, CONTENTS, CONTEXTS, LABELS } from './vocabulary';

/** The typedef that names a function pointer, or the function behind it. */
export function callbackTypedef(type: HeaderType): HeaderTypedef | undefined {
  const [ofPointer] = typedefsOf(type);
  const [ofFunction] = typedefsOf(pointee(type) ?? type);
  return ofPointer ?? ofFunction;
}

/** Names a callback: after its typedef, or else `fallbackName`. */
export function defineCallback(
  signature: HeaderSignature,
  typedef: HeaderTypedef | undefined,
  fallbackName: string,
  types: TypeTable,
): string {
  return types.define(typedef ?? signature, [typedef?.name ?? fallbackName], () => ({
    ...callbackEntry(signature, typedef, typedef?.name ?? fallbackName, types),
    doc: typedef && types.subject.comments.ofDeclaration(typedef.place),
  }));
}

/** The classes whose handles C passes to an argument: a callback, or those of a struct of options. */
export function lentTo(type: HeaderType, { classes }: TypeTable): HandleType[] {
  const record = recordOf(pointee(type) ?? type);
  const members = record && classes.dataOf(record)?.isSettings ? record.members : [];
  return [type, ...members.map((each) => each.type)]
    .flatMap((each) => pointedSignature(each)?.parameters ?? [])
    .flatMap((each) => classes.handleOf(each.type) ?? classes.handleOf(pointee(each.type)) ?? []);
}

/** Names a function pointer that C gives. With only numbers and strings, it needs no words. */
export function defineCallable(type: HeaderType, fallbackName: string, types: TypeTable): string {
  const { result, parameters, variadicFrom } = pointedSignature(type)!;
  const hasPointer = [result, ...parameters.map((each) => each.type)].some(
    (each) => !/void|number/.test(each.kind),
  );
  if (hasPointer || variadicFrom !== undefined) {
    throw new Obstacle(
      'type',
      'How long does the function last? Name it with callable(), and write static or borrowed.',
    );
  }
  const declare = (each: HeaderType, name?: string): DeclaratorDraft => ({
    words: [],
    type: types.write(each),
    name,
  });
  const prototype = writePrototype(
    declare(result),
    parameters.map((each) => declare(each.type)),
  );
  const name = `${callbackTypedef(type)?.name ?? fallbackName}_callable`;
  return types.define(`callable ${prototype}`, [name], () => ({
    value: { call: 'callable', args: [prototype] },
  }));
}

function callbackEntry(
  signature: HeaderSignature,
  typedef: HeaderTypedef | undefined,
  name: string,
  types: TypeTable,
): Omit<Entry, 'key'> {
  const { result } = signature;
  const variadic = signature.variadicFrom !== undefined;
  if (variadic || !(/void|number/.test(result.kind) || isConstantString(result))) {
    const why = variadic
      ? 'It is variadic, which JavaScript cannot be.'
      : `If not, declare it yourself, and say who owns the ${spell(result)} that it returns.`;
    throw new Obstacle('type', `Can the callback be "= NULL"? ${why}`);
  }
  const facts = typedef ? types.subject.header.facts.ofCallback(typedef) : UNDOCUMENTED;
  const draft = new SignatureDraft(signature, facts, types);
  const head: DeclaratorDraft = {
    words: pointee(result) ? ['nullable'] : [],
    type: types.write(result),
    name: undefined,
  };
  const context = contextOf(draft);
  if (context !== undefined) draft.settle(context, { type: 'void *', fixed: 'context' });
  // C believes the count that a reader returns, so haft is told to check it.
  const reads = isCountable(result) && !isBoolean(result) && /read|recv|input|fill/i.test(name);
  draft.forEachOpen(({ type }, index) => {
    const handle = types.classes.handleOf(type);
    if (handle && !draft.manual.of(index).array) draft.settle(index);
    else if (isByte(pointee(type)) || isWideCharacter(pointee(type)))
      settleMemory(draft, index, reads ? head : undefined);
    else if (pointee(type)) settlePointer(draft, index);
  });
  draft.forEachOpen((_, index) => draft.settle(index));
  const { obstacles, guesses } = draft.notes;
  if (obstacles.length > 0) throw obstacles[0];

  const prototype = writePrototype(head, draft.declarators);
  const onError = failureValueOf(result, facts.result.text);
  if (onError !== undefined) guesses.push(`C takes ${onError} for a failure.`);
  const definition = { kind: 'callback', prototype, onError } as const;
  types.check(undefined, (namespace) => checkCallback(onTrial('', definition), namespace));

  const args = onError === undefined ? [prototype] : [prototype, objectOf({ onError })];
  return { value: { call: 'callback', args }, guesses };
}

function failureValueOf(
  result: HeaderType,
  described: string,
): number | boolean | null | undefined {
  if (result.kind !== 'number') return pointee(result) ? null : undefined;
  if (result.scalar.kind === 'bool') return false;
  // To C, -1 is true.
  if (isBoolean(result)) return 0;
  if (result.names) {
    const { members } = result.names;
    const failure = members.find(({ name }) => /error|fail|abort/i.test(name));
    return Number((failure ?? members.find(({ value }) => value !== 0n))?.value ?? 0);
  }
  const success = successIn(described);
  return result.scalar.signed && success !== 'one' && success !== 'nonzero' ? -1 : 0;
}

/** The `void *` that is the caller's own: one that is named so, or else one that has no length. */
function contextOf(draft: SignatureDraft): number | undefined {
  const { parameters, types, manual } = draft;
  const untyped = draft.positions.filter(
    (at) => isVoidPointer(parameters[at].type) && !types.classes.handleOf(parameters[at].type),
  );
  return (
    untyped.find((at) => manual.of(at).closure === at) ??
    untyped.find((at) => CONTEXTS.occursIn(wordsOf(parameters[at].name))) ??
    untyped.find((at) => !isMeasured(draft, at))
  );
}

/** The first `void *` is the context even before a length, unless it is named as memory. */
function isMeasured(draft: SignatureDraft, index: number): boolean {
  const last = wordsOf(draft.parameters[index].name).at(-1);
  const bond = bondAt(draft, index + 1, index);
  if (productAfter(draft, index)) return true;
  // With no names to go by, the next parameter's type tells.
  const next = draft.parameters.at(index + 1);
  if (index > 0 && last === undefined && next && next.name === undefined)
    return [...typedefsOf(next.type)].some(({ name }) => /size/i.test(name));
  return (
    bond === 'named' ||
    (bond !== undefined && (index > 0 || (CONTENTS.has(last) && last !== 'data')))
  );
}

/** `head` is the callback's result, if that counts what was put into the buffer. */
function settleMemory(
  draft: SignatureDraft,
  index: number,
  head: DeclaratorDraft | undefined,
): void {
  const { parameters, manual } = draft;
  const { type, name } = parameters[index];
  const target = pointee(type)!;
  const isConst = pointsToConst(type);
  const isText = isCharacter(target) || isWideCharacter(target);
  const last = wordsOf(name).at(-1);
  // Room that the callback is to fill, and data that need not be text, are bytes.
  const isBytes =
    isByte(target) &&
    (!isConst || (BINARY.has(last) && last !== 'data') || manual.of(index).typeName === 'guint8');
  const written = isText && isBytes ? { type: isConst ? 'const void *' : 'void *' } : {};
  const product = productAfter(draft, index);
  const length = product ? undefined : lengthIn(draft, index);
  if (product) {
    settleProduct(draft, index, product, { type: isConst ? 'const void *' : 'void *' });
  } else if (length !== undefined) {
    draft.tie(length, index);
    draft.settle(index, isText && !isBytes ? { words: ['nullable'] } : written);
  } else {
    const isDoubtful =
      !LABELS.has(last) &&
      (!isConst || (BINARY.has(last) && last !== 'data') || rivalsFor(draft, index).length > 0);
    if (!isText || isDoubtful || manual.own(index).some(saysUnterminated))
      return hide(draft, index);
    return draft.settle(index, { words: ['nullable'] });
  }
  if (!head || isConst) return;
  const filled = `length(${draft.nameOf(index)})${product ? ` / ${draft.nameOf(product[0])}` : ''}`;
  const reporter = draft.positions.find(
    (at) =>
      draft.isOpen(at) &&
      isCountable(pointee(parameters[at].type)) &&
      !pointsToConst(parameters[at].type),
  );
  if (reporter === undefined) head.fixed ??= filled;
  else draft.settle(reporter, { words: ['out'], fixed: filled });
}

/** A wrong length shows JavaScript foreign memory, so it must follow its buffer or be named after it. */
function lengthIn(draft: SignatureDraft, index: number): number | undefined {
  const { parameters, manual } = draft;
  const { type, name } = parameters[index];
  const length = lengthOf(draft, index);
  if (length === undefined || manual.of(index).array || bondAt(draft, length, index) === 'named')
    return length;
  if (isCharacter(pointee(type)) && LABELS.has(wordsOf(name).at(-1))) {
    return length > index && /^len/.test(parameters[length].name ?? '') ? length : undefined;
  }
  const leads = pointsToConst(type) && index === parameters.length - 1;
  return length === index + 1 || leads ? length : undefined;
}

function settlePointer(draft: SignatureDraft, index: number): void {
  const { parameters, types, notes } = draft;
  const { type } = parameters[index];
  const target = pointee(type)!;
  const areStrings = isCharacter(pointee(target));
  const areHandles = pointee(target) !== undefined && types.classes.handleOf(target) !== undefined;
  if (types.classes.handleOf(type) || isAnyAddress(target)) return hide(draft, index);
  if (!areStrings && !areHandles && !isPlainValue(target)) return hide(draft, index);
  // A struct that the callback is to fill has pointers that lead nowhere yet.
  const mayBeBlank = target.kind === 'record' && !target.isConst && holdsPointer(target.record);
  if (mayBeBlank) return hide(draft, index);
  const count = countOf(draft, index);
  if (count !== undefined) {
    const size = draft.nameOf(count, 'count');
    notes.guesses.push(`${draft.nameOf(index, 'items')} has ${size} elements.`);
    return draft.settle(index, { words: areStrings ? ['nullable'] : [], size });
  }
  const label = draft.label(index);
  const isWritable = !pointsToConst(type);
  if (pointee(target)) {
    // With no integer to count them, a NULL must end them.
    const isUncounted = !parameters.some((each) => isCountable(each.type));
    if (!areStrings || !isPlural(parameters[index]) || !isUncounted) return hide(draft, index);
    notes.guesses.push(`${label} ends at a NULL.`);
    draft.settle(index);
  } else if (isPlural(parameters[index]) && target.kind !== 'record') {
    hide(draft, index);
  } else if (target.kind === 'record') {
    draft.settle(index, { words: ['nullable'] });
  } else {
    notes.guesses.push(`${label} points to one number.`);
    draft.settle(index, { words: isWritable ? ['inout'] : [] });
  }
}

/** The count of an array, or a nameless one before arrays of pointers: `int, char **, char **`. */
function countOf(draft: SignatureDraft, index: number): number | undefined {
  const { parameters } = draft;
  const parameter = parameters[index];
  const arePointers = pointee(pointee(parameter.type)) !== undefined;
  const length = lengthOf(draft, index);
  if (length !== undefined) {
    const isMany =
      isPlural(parameter) ||
      draft.manual.of(index).array ||
      bondAt(draft, length, index) === 'named';
    return isMany || (arePointers && namesItems(parameters[length].name)) ? length : undefined;
  }
  const typeAt = (at: number): string => spell(parameters[at].type);
  let before = index - 1;
  while (before >= 0 && typeAt(before) === typeAt(index)) before--;
  if (!arePointers || !draft.isOpenInteger(before)) return undefined;
  const { name } = parameters[before];
  return name === undefined || namesItems(name) ? before : undefined;
}

function hide(draft: SignatureDraft, index: number): void {
  const { type, name } = draft.parameters[index];
  draft.notes.guesses.push(`JavaScript can do without ${spell(type, name)}.`);
  draft.settle(index, { words: ['ignored'], type: 'void *' });
}
