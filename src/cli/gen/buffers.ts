// Parameters that point to bytes, text, numbers or structs, and the lengths that go with them.
import {
  isCountable,
  isNamedAfter,
  isSize,
  isStringLength,
  mayBeUnnamedLength,
  measures,
  namesByteLength,
  namesCount,
  namesItems,
} from '../header/lengths';
import { pointee, pointsToConst, type HeaderParameter } from '../header/model';
import { spell } from '../header/spell';
import { wordsOf } from '../header/words';
import type { FunctionDraft } from './function-draft';
import { rawMemory, retained, unknownLength } from './obstacles';
import { isByte, isConstantString } from './plain-data';
import { mayRetain } from './taken';
import { CREATES, FREES, INITIALIZES, INSPECTS } from './vocabulary';

const PLURAL = /(?<![siu]|po|bit|flag|extent|option|setting|param|stat|metric)s$/;
const COLLECTION = /^(?:array|list|vector|buf|buffer|argv|envp)$/;
/** Names a function whose two buffers are equally long, as an encoder's are not. */
const BYTE_FOR_BYTE = /cmp|compare|equal|cpy|copy|move|swap|xor/i;
const HUNGARIAN_ARRAY = /^a[a-z]?[A-Z]/;

/** Deals with a pointer whose size the header states, in brackets or by an `access` attribute. */
export function settleStatedSize(draft: FunctionDraft, index: number): boolean {
  const { extent } = draft.parameters[index];
  const access = draft.attributes('access').find(({ args }) => Number(args[1]) === index + 1);
  const named = draft.parameters.findIndex(
    ({ name }) => name !== undefined && name === extent?.expression,
  );
  const length = named >= 0 ? named : Number(access?.args[2]) - 1;
  if (draft.isOpenInteger(length)) {
    draft.settle(length, { fixed: `length(${draft.nameOf(index)})` });
    draft.settle(index);
  } else if (draft.declarators[length]?.name !== undefined) {
    draft.settle(index, { size: draft.declarators[length].name, name: draft.nameOf(index) });
  } else if (extent?.constant) {
    draft.settle(index, { size: String(extent.constant), name: draft.nameOf(index) });
  } else {
    return false;
  }
  return true;
}

/** Deals with a string, which needs no length but may be followed by one. */
export function settleString(draft: FunctionDraft, index: number): void {
  const { parameters } = draft;
  if (shareLength(draft, index)) return;
  const next = parameters[index + 1];
  if (
    draft.isOpenInteger(index + 1) &&
    (mayBeUnnamedLength(next) || isStringLength(next, parameters[index]))
  ) {
    draft.nameOf(index, 'text');
    draft.tie(index + 1, index);
  }
  draft.settle(index);
}

/** Deals with a pointer to bytes, if a parameter beside it is its length. */
export function settleBytes(draft: FunctionDraft, index: number): boolean {
  const { parameters, notes } = draft;
  const buffer = parameters[index];
  const [next, afterNext] = [parameters[index + 1], parameters[index + 2]];
  const isLength = (at: number): boolean =>
    draft.isOpenInteger(at) && namesByteLength(parameters[at].name, buffer);
  const isUnnamedLength =
    draft.isOpenInteger(index + 1) && (next.name === undefined || isSize(next));

  if (shareLength(draft, index)) return true;
  if (settleLeadingLength(draft, index)) return true;
  const twoLengths = isLength(index + 1) && isLength(index + 2) && !isNamedAfter(next.name, buffer);
  if (twoLengths && namesItems(next.name) !== namesItems(afterNext.name)) {
    const size = `${draft.nameOf(index + 1)} * ${draft.nameOf(index + 2)}`;
    notes.guesses.push(`${draft.nameOf(index)} has ${size} bytes.`);
    draft.settle(index, { size });
    return true;
  }
  if (twoLengths && !measures(next.name, buffer)) return false;
  if (isLength(index + 1) || isUnnamedLength) draft.tie(index + 1, index);
  else if (isLengthPointer(draft, index + 1, buffer)) draft.tie(index + 1, index, ['inout']);
  else if (isLength(index - 1)) draft.tie(index - 1, index);
  else return false;
  draft.settle(index);
  return true;
}

/** Where lengths stand before their buffers, the one after a buffer is the next buffer's. */
function settleLeadingLength(draft: FunctionDraft, index: number): boolean {
  const { parameters } = draft;
  const buffer = parameters[index];
  const isOwn = (at: number): boolean =>
    draft.isOpen(at) &&
    isNamedAfter(parameters[at].name, buffer) &&
    namesByteLength(parameters[at].name, buffer);
  if (!draft.isOpenInteger(index - 1) || !isOwn(index - 1) || isOwn(index + 1)) return false;
  draft.tie(index - 1, index);
  draft.settle(index);
  return true;
}

/** Whether a parameter points to an integer that is named as a length, or not named at all. */
export function isLengthPointer(
  draft: FunctionDraft,
  index: number,
  of: HeaderParameter,
  mayBeUnnamed = false,
): boolean {
  if (!draft.isOpen(index)) return false;
  const { type, name } = draft.parameters[index];
  if (!isCountable(pointee(type)) || pointsToConst(type)) return false;
  return name === undefined ? mayBeUnnamed : namesByteLength(name, of);
}

/** `memcmp(a, b, n)`: two like buffers, and one bare length for both. */
function shareLength(draft: FunctionDraft, index: number): boolean {
  const [first, second, length] = draft.parameters.slice(index, index + 3);
  if (!draft.isOpen(index + 1) || !draft.isOpenInteger(index + 2)) return false;
  const alike = isConstantString(first.type)
    ? spell(first.type) === spell(second.type) && /cmp|compare/.test(draft.source.name)
    : isByte(pointee(second.type)) &&
      !isConstantString(second.type) &&
      BYTE_FOR_BYTE.test(draft.source.name);
  if (!alike || !/^_*(?:n|len|count)?$/.test(length.name ?? '')) return false;
  const size = draft.nameOf(index + 2, 'n');
  const names = [draft.nameOf(index, 'first'), draft.nameOf(index + 1, 'second')];
  draft.notes.guesses.push(`${names.join(' and ')} have at least ${size} bytes.`);
  draft.settle(index, { size });
  draft.settle(index + 1, { size });
  draft.settle(index + 2);
  return true;
}

/** Deals with an array, if a parameter beside it is its count. */
export function settleCounted(draft: FunctionDraft, index: number): boolean {
  const array = draft.parameters[index];
  const { type } = array;
  const counts = (at: number): boolean => {
    const { name } = draft.parameters[at];
    if (at > index) return measures(name, array) || (namesItems(name) && isPlural(array));
    return measures(name, array) && (isPlural(array) || pointsToConst(type));
  };
  const count = [index + 1, index - 1].find((at) => draft.isOpenInteger(at) && counts(at));
  if (count === undefined) return false;
  draft.nameOf(index, 'items');
  draft.tie(count, index);
  const writesStructs = pointee(type)!.kind === 'record' && !pointsToConst(type);
  draft.settle(index, { words: writesStructs ? ['inout'] : [] });
  return true;
}

/** Whether a parameter's name is that of several things. */
export function isPlural({ name }: HeaderParameter): boolean {
  const last = wordsOf(name).at(-1) ?? '';
  const isMany = PLURAL.test(last) || COLLECTION.test(last) || HUNGARIAN_ARRAY.test(name ?? '');
  return isMany && !namesCount(name);
}

/** Deals with a pointer to one number or one struct. */
export function settleSingle(draft: FunctionDraft, index: number): void {
  const { words, notes, parameters } = draft;
  const parameter = parameters[index];
  const label = draft.label(index);
  const isStruct = pointee(parameter.type)!.kind === 'record';
  const isWide = /wchar_t|char(?:16|32)_t/.test(spell(parameter.type));
  const isImage =
    !isStruct &&
    parameters.some(({ name }) => /stride|pitch/i.test(name ?? '')) &&
    !INSPECTS.occursIn(words);
  if (isPlural(parameter) || isWide || isImage) throw unknownLength(label);
  if (pointsToConst(parameter.type)) {
    if (!isStruct) notes.guesses.push(`${label} points to one number.`);
    draft.settle(index, { words: isStruct ? [] : ['in'] });
    return;
  }
  if (isStruct && FREES.occursIn(words)) throw rawMemory();
  if (
    !isStruct &&
    mayRetain(draft) &&
    parameters.some(({ type }) => isByte(pointee(type)) && !pointsToConst(type))
  ) {
    throw retained(label);
  }
  const isOut =
    /^(?:p[a-z]?[A-Z]|_*(?:out|result|ret)(?![a-z]))/.test(parameter.name ?? '') ||
    INSPECTS.occursIn(words) ||
    (isStruct ? index === 0 && INITIALIZES.occursIn(words) : CREATES.occursIn(words));
  notes.guesses.push(`C ${isOut ? 'only writes' : 'reads and writes'} one value at ${label}.`);
  draft.settle(index, { words: [isOut ? 'out' : 'inout'] });
}
