// Function pointers, as `callback()` types.
import { checkCallback } from '../../prototype/callbacks';
import { isStringLength, namesByteLength, namesCount } from '../header/lengths';
import { pointee, pointsToConst, typedefsOf } from '../header/model';
import type { HeaderType, HeaderTypedef, HeaderSignature } from '../header/model';
import { spell } from '../header/spell';
import { onTrial, writePrototype } from './draft';
import { Obstacle } from './obstacles';
import { isByte, isCharacter, isPlainValue, isVoidPointer } from './plain-data';
import { SignatureDraft } from './signature';
import { objectOf, type Entry } from './syntax';
import type { TypeTable } from './type-table';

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
    ...callbackEntry(signature, types),
    doc: typedef && types.subject.comments.ofDeclaration(typedef.place),
  }));
}

function callbackEntry(signature: HeaderSignature, types: TypeTable): Omit<Entry, 'key'> {
  const { result } = signature;
  const variadic = signature.variadicFrom !== undefined;
  if (variadic || !/void|number/.test(result.kind)) {
    const why = variadic
      ? 'It is variadic, which JavaScript cannot be.'
      : `If not, declare it yourself, and say who owns the ${spell(result)} that it returns.`;
    throw new Obstacle('type', `Can the callback be "= NULL"? ${why}`);
  }
  const draft = new SignatureDraft(signature, types);
  draft.forEachOpen(({ type }, index) => {
    if (pointee(type)) settlePointer(draft, index);
  });
  draft.forEachOpen((_, index) => draft.settle(index));
  const { obstacles, guesses } = draft.notes;
  if (obstacles.length > 0) throw obstacles[0];

  const prototype = writePrototype(
    { words: [], type: types.write(result), name: undefined },
    draft.declarators,
  );
  const onError = failureValueOf(result);
  if (onError !== undefined) guesses.push(`C takes ${onError} for a failure.`);
  const definition = { kind: 'callback', prototype, onError } as const;
  types.check(undefined, (namespace) => checkCallback(onTrial('', definition), namespace));
  const args = onError === undefined ? [prototype] : [prototype, objectOf({ onError })];
  return { value: { call: 'callback', args }, guesses };
}

function failureValueOf(result: HeaderType): number | boolean | undefined {
  if (result.kind !== 'number') return undefined;
  if (result.names) {
    const { members } = result.names;
    const failure = members.find(({ name }) => /error|fail|abort/i.test(name));
    return Number((failure ?? members.find(({ value }) => value !== 0n))?.value ?? 0);
  }
  if (result.scalar.kind === 'bool') return false;
  return result.scalar.signed ? -1 : 0;
}

function settlePointer(draft: SignatureDraft, index: number): void {
  const { parameters, types, notes } = draft;
  const { type } = parameters[index];
  const target = pointee(type)!;
  const isUntyped = (each: HeaderType): boolean =>
    isVoidPointer(each) && !types.classes.handleOf(each);
  const isFirstVoid = parameters.findIndex((each) => isUntyped(each.type)) === index;

  if (types.classes.handleOf(type)) {
    draft.settle(index);
  } else if (isCharacter(target)) {
    const next = index + 1;
    const tied = draft.isOpen(next) && isStringLength(parameters[next], parameters[index]);
    if (tied) draft.tie(next, index);
    // Room that the callback is to fill is copied back only as bytes.
    draft.settle(
      index,
      tied && !pointsToConst(type) ? { type: 'void *' } : { words: ['nullable'] },
    );
  } else if (isByte(target)) {
    const length = byteLengthOf(draft, index);
    if (length !== undefined) {
      draft.tie(length, index);
      draft.settle(index);
    } else if (isFirstVoid) {
      draft.settle(index, { type: 'void *', fixed: 'context' });
    } else {
      hide(draft, index);
    }
  } else if (
    isCharacter(pointee(target)) ||
    types.classes.handleOf(target) ||
    isPlainValue(target)
  ) {
    const count = countOf(draft, index);
    const nullable = isCharacter(pointee(target)) ? ['nullable'] : [];
    if (count !== undefined) {
      const size = draft.nameOf(count, 'count');
      notes.guesses.push(`${draft.nameOf(index, 'items')} has ${size} elements.`);
      draft.settle(index, { words: nullable, size });
    } else {
      settleUncounted(draft, index, target);
    }
  } else {
    hide(draft, index);
  }
}

function settleUncounted(draft: SignatureDraft, index: number, target: HeaderType): void {
  const { guesses } = draft.notes;
  const label = draft.label(index);
  const writable = !pointsToConst(draft.parameters[index].type);
  if (pointee(target)) {
    if (!isCharacter(pointee(target)) || !/s$|argv/.test(label)) return hide(draft, index);
    guesses.push(`${label} ends at a NULL.`);
    draft.settle(index);
  } else if (target.kind === 'record') {
    if (writable) guesses.push(`${label} is only read: changes to it do not reach C.`);
    draft.settle(index, { words: ['nullable'] });
  } else {
    guesses.push(`${label} points to one number.`);
    draft.settle(index, { words: writable ? ['inout'] : [] });
  }
}

/** An unnamed integer beside `void *` may be anything, so it does not count. */
function byteLengthOf(draft: SignatureDraft, index: number): number | undefined {
  const { parameters } = draft;
  const buffer = parameters[index];
  const last = parameters.at(-1)!;
  const lengthsLead = isByte(pointee(last.type)) && pointsToConst(last.type);
  return (lengthsLead ? [index - 1, index + 1] : [index + 1, index - 1]).find((at) => {
    if (!draft.isOpenInteger(at)) return false;
    const { name } = parameters[at];
    if (name === undefined) return !isVoidPointer(buffer.type);
    return namesByteLength(name, buffer) && (index > 0 || !isVoidPointer(buffer.type));
  });
}

/** The count just after an array, or before it and its fellows: `int, char **, char **`. */
function countOf(draft: SignatureDraft, index: number): number | undefined {
  const { parameters } = draft;
  const typeAt = (at: number): string => spell(parameters[at].type);
  let before = index - 1;
  while (before >= 0 && typeAt(before) === typeAt(index)) before--;
  if (draft.isOpenInteger(index + 1) && namesCount(parameters[index + 1].name)) return index + 1;
  if (!draft.isOpenInteger(before)) return undefined;
  const { name } = parameters[before];
  return name === undefined || namesCount(name) ? before : undefined;
}

function hide(draft: SignatureDraft, index: number): void {
  const { type, name } = draft.parameters[index];
  draft.notes.guesses.push(`JavaScript can do without ${spell(type, name)}.`);
  draft.settle(index, { words: ['ignored'], type: 'void *' });
}
