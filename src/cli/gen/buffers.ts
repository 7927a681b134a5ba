// Parameters that point to bytes or text.
import { isCountable, isSize, isStringLength, mayBeUnnamedLength } from '../header/lengths';
import { plainNumberOf, pointedSignature, pointee, pointsToConst } from '../header/model';
import { spell } from '../header/spell';
import { isSetting } from '../header/settings';
import { wordsOf } from '../header/words';
import { callbackTypedef } from './callbacks';
import { BLANK } from './draft';
import type { FunctionDraft } from './function-draft';
import {
  bondAt,
  isLengthPointer,
  lengthOf,
  productAfter,
  rivalsFor,
  settleProduct,
} from './lengths';
import { countsOtherUnit, hasStride } from './measures';
import { Obstacle, rawMemory, retained } from './obstacles';
import {
  isByte,
  isCharacter,
  isConstantString,
  isVoidPointer,
  isWideCharacter,
} from './plain-data';
import * as prose from './prose';
import {
  completesLater,
  freesMemory,
  hasOwnershipSwitch,
  isFreeingSwitch,
  mayRetain,
} from './taken';
import {
  BINARY,
  COLLECTS,
  CONTENTS,
  CONTEXTS,
  CONTROLS,
  CREATES,
  INITIALIZES,
  INSPECTS,
  LABELS,
  NOTIFIES,
  TEXTS,
} from './vocabulary';

/** Names a function whose two buffers are equally long, as an encoder's are not. */
const BYTE_FOR_BYTE = /cmp|compare|equal|cpy|copy|move|swap|xor/i;
/** Says that a string is not copied. */
const UNCOPIED = /^(?:static|nocopy|borrow|borrowed|putenv)$/;

/** Deals with a pointer whose size is stated: in brackets, by an attribute or by an annotation. */
export function settleStatedSize(draft: FunctionDraft, index: number): boolean {
  const { extent } = draft.parameters[index];
  const { array } = draft.manual.of(index);
  const named = draft.parameters.findIndex(
    ({ name }) => name !== undefined && name === extent?.expression,
  );
  const length = named >= 0 ? named : (array?.length ?? -1);
  const fixed = extent?.constant || array?.fixed;
  if (draft.isOpenInteger(length)) {
    draft.settle(length, { fixed: `length(${draft.nameOf(index)})` });
    draft.settle(index);
  } else if (isCountable(draft.parameters[length]?.type)) {
    draft.settle(index, { size: draft.nameOf(length, 'count'), name: draft.nameOf(index) });
  } else if (fixed) {
    draft.settle(index, { size: String(fixed), name: draft.nameOf(index) });
  } else {
    return false;
  }
  return true;
}

/** Deals with a pointer to bytes or text. A notifier says when C is done with it, if `released`. */
export function settleMemory(draft: FunctionDraft, index: number, released: boolean): void {
  const { words, notes, manual } = draft;
  const { type } = draft.parameters[index];
  const isConst = pointsToConst(type);
  const { transfer, typeName, direction, array } = manual.of(index);
  const isForeign = !released && manual.about(index).some(prose.hintsAtForeignMemory);
  const isFreed = freesMemory(draft) || /alloc/.test(words.join()) || hasOwnershipSwitch(draft);
  if ((transfer === 'full' && !direction) || (!isConst && (isForeign || isFreed)))
    throw rawMemory();
  if (!released && !isConstantString(type)) refuseFreeingSwitch(draft, index);
  if (isUserData(draft, index, released)) return settleUserData(draft, index, released);

  const isText = isCharacter(pointee(type)) || isWideCharacter(pointee(type));
  const isStatedText = isText && !direction && !array && /^(?:utf8|filename)$/.test(typeName ?? '');
  const isString = isText && (isConst || isStatedText);
  const isKept = !released && outlastsCall(draft, index, isString);
  if (isKept && !isConst && !isStatedText) throw retained(draft.label(index));
  if (isKept && !isString && hasCleanup(draft)) {
    throw new Obstacle(
      'retained',
      `Can ${draft.label(index)} outlive its keeper? C says by a callback when it is done, which "kept" does not wait for.`,
    );
  }
  if (!settleStatedSize(draft, index)) (isString ? settleString : settleBytes)(draft, index);
  if (isString && !isConst) draft.declarators[index].words.push('in');
  if (isKept) {
    draft.declarators[index].words.push('kept');
    notes.guesses.push(`C goes on reading ${draft.label(index)}.`);
  }
}

/** Even `const` memory is freed if a parameter such as `freep` says so, and JavaScript's must not be. */
export function refuseFreeingSwitch(draft: FunctionDraft, index: number): void {
  const at = draft.parameters.findIndex(isFreeingSwitch);
  if (at < 0) return;
  throw new Obstacle(
    'memory',
    `Can ${draft.label(at)} make C free ${draft.label(index)}? Then fix it with "= 0", and write "kept".`,
  );
}

/** Whether a callback is named as freeing something, although it has no notifier's shape. */
function hasCleanup({ parameters, declarators }: FunctionDraft): boolean {
  return parameters.some(
    ({ type, name }, at) =>
      pointedSignature(type) &&
      declarators[at].fixed === undefined &&
      NOTIFIES.occursIn([name, callbackTypedef(type)?.name].flatMap(wordsOf)),
  );
}

/** Whether C may use memory after the call. To keep it wrongly only wastes a copy. */
function outlastsCall(draft: FunctionDraft, index: number, isString: boolean): boolean {
  const { words, manual, parameters } = draft;
  const { type, name } = parameters[index];
  const said = manual.about(index);
  const unnamed = isString ? [] : manual.body;
  if ([...said, ...unnamed].some(prose.saysRetained)) return true;
  if (words.some((word) => UNCOPIED.test(word)) || hasOwnershipSwitch(draft) || draft.links)
    return true;
  if (said.some(prose.saysCopied)) return false;
  // Room for a message has no length, and is filled at once.
  const isMessage =
    isCharacter(pointee(type)) &&
    !pointsToConst(type) &&
    (name === undefined ? index === parameters.length - 1 : /err/i.test(name));
  if (isMessage) return false;
  const makes = draft.creates || (draft.gives !== undefined && CREATES.occursIn(words));
  const initializes = INITIALIZES.occursIn(words) && draft.receiver >= 0;
  // Nearly every library copies a name, but a parser may well read its input in place.
  if (isString) return makes && BINARY.has(wordsOf(name).at(-1)) && !manual.facts.introspected;

  if (makes || initializes || completesLater(draft)) return true;
  if (pointsToConst(type)) return mayRetain(draft) && !manual.body.some(prose.saysCopied);
  const isFilled = manual.of(index).direction === 'out' && INSPECTS.occursIn(words);
  const stores =
    draft.receiver >= 0 &&
    (COLLECTS.occursIn(words) || /(?:from|with)(?:data|buf|mem)/.test(words.join('')));
  return !isFilled && (mayRetain(draft) || stores);
}

/** A string needs no length, but if it has one, JavaScript must not be the one to give it. */
function settleString(draft: FunctionDraft, index: number): void {
  const { parameters, manual } = draft;
  if (shareLength(draft, index)) return;
  const text = parameters[index];
  const last = wordsOf(text.name).at(-1);
  const isLabel = LABELS.has(last);
  const next = parameters[index + 1];
  const nextBond = bondAt(draft, index + 1, index);
  const isNext =
    draft.isOpenInteger(index + 1) &&
    !countsOtherUnit(next) &&
    !manual.own(index + 1).some(prose.hintsAtOtherMeasure) &&
    ((mayBeUnnamedLength(next) && !isSetting(next.type)) ||
      (isStringLength(next, text) && nextBond !== undefined && !(isLabel && nextBond === 'loose')));
  const product = isLabel ? undefined : productAfter(draft, index);
  if (product) return settleProduct(draft, index, product);
  const found = lengthOf(draft, index);
  const bond = found === undefined ? undefined : bondAt(draft, found, index);
  const isLoose = bond === 'loose' && !CONTENTS.has(last) && !/len/i.test(next.name ?? '');
  const isOthers = isLabel ? bond !== 'named' : isLoose;
  const length = bond === 'named' ? found : isNext ? index + 1 : isOthers ? undefined : found;
  // After a name, a bare `int n` is as likely an index.
  const mayBeIndex =
    length !== undefined &&
    bond !== 'named' &&
    /^(?:n|count|num)$/.test(parameters[length].name ?? '') &&
    !isSize(parameters[length]) &&
    !(CONTENTS.has(last) || /^(?:s|z|str|string|text|src|in|value)\d?$/.test(last ?? 's'));
  // So is a nameless `int` a flag, unless the function is named as taking text.
  const mayBeFlag =
    length !== undefined &&
    parameters[length].name === undefined &&
    !isSize(parameters[length]) &&
    !TEXTS.occursIn(draft.words);
  if (mayBeFlag && isPath(draft, index)) {
    draft.notes.guesses.push(
      `${draft.nameOf(length, 'option')} is not the length of ${draft.nameOf(index, 'name')}.`,
    );
    return draft.settle(index);
  }
  if (length !== undefined && !mayBeIndex && !mayBeFlag) {
    draft.nameOf(index, 'text');
    draft.tie(length, index);
    return draft.settle(index);
  }
  const said = manual.own(index);
  const target = pointee(text.type)!;
  const isNumbers =
    isWideCharacter(target) &&
    !/^(?:wchar|char32)_t$/.test(spell(target).replace('const ', '')) &&
    plainNumberOf(target)!.size === 4;
  const mayBeBytes =
    isNumbers || BINARY.has(last) || hasStride(parameters) || said.some(prose.saysUnterminated);
  const isStated =
    manual.of(index).typeName !== undefined ||
    said.some((each) => prose.saysTerminated(each) || /\bstring\b/.test(each));
  const hasRival = rivalsFor(draft, index).some(
    (at) => !isLabel || bondAt(draft, at, index) === 'named',
  );
  if (
    mayBeIndex ||
    mayBeFlag ||
    hasRival ||
    (!isLabel && isLoose) ||
    (mayBeBytes && !isLabel && !isStated)
  ) {
    draft.askSize(index, ' If it ends at a NUL, write a pointer in place of the brackets.');
  } else if (draft.isOpenInteger(index + 1) && nextBond === 'loose' && isStringLength(next, text)) {
    draft.notes.guesses.push(`${next.name} is not the length of ${text.name}.`);
    // The word keeps `haft check` from asking the same.
    draft.settle(index, { words: ['unchecked'] });
  } else {
    draft.settle(index);
  }
}

/** What a function opens first is a name, unless the function says that it opens memory. */
function isPath({ parameters, words }: FunctionDraft, index: number): boolean {
  const opensMemory = words.some((word) => CONTENTS.has(word) || /^str(?:ing)?$|mem/.test(word));
  return index === 0 && parameters[0].name === undefined && words.includes('open') && !opensMemory;
}

function settleBytes(draft: FunctionDraft, index: number): void {
  const { parameters } = draft;
  const { type, name } = parameters[index];
  if (pointee(type)!.kind === 'void' && CONTROLS.occursIn(draft.words)) return draft.askSize(index);
  if (shareLength(draft, index)) return;
  const product = productAfter(draft, index);
  if (product) return settleProduct(draft, index, product);
  const length = lengthOf(draft, index);
  // With a second length and no second buffer, C may make the contents grow.
  const isSole = draft.positions.every(
    (at) => at === index || draft.handleAt(at) || !pointee(parameters[at].type),
  );
  const hasSecond = draft.positions.some(
    (at) => at !== length && draft.isOpenInteger(at) && bondAt(draft, at, index) !== undefined,
  );
  if (isSole && hasSecond && !pointsToConst(type)) return draft.askSize(index);
  if (length !== undefined) {
    draft.tie(length, index);
    return draft.settle(index);
  }
  if (!pointsToConst(type) && isLengthPointer(draft, index + 1, index))
    return settleCapacity(draft, index);
  const constant = sizeConstantOf(draft, index);
  if (constant !== undefined) {
    draft.notes.guesses.push(`${name} needs ${constant} bytes.`);
    return draft.settle(index, { size: constant });
  }
  const last = wordsOf(name).at(-1);
  const isSloppyString = isCharacter(pointee(type)) && (LABELS.has(last) || TEXTS.has(last));
  if (!isSloppyString || rivalsFor(draft, index).length > 0) return draft.askSize(index);
  draft.settle(index);
  draft.ask(draft.declarators[index], 'in', {
    topic: 'pointer',
    subject: name!,
    question: `Does C only read ${name}? Then write in for ${BLANK}. If C writes to it, give it a size in brackets.`,
  });
}

/** `X_ERRBUF_SIZE` is the size of the room that a function of `x` calls `errbuf`. */
function sizeConstantOf(draft: FunctionDraft, index: number): string | undefined {
  const { name, type } = draft.parameters[index];
  const { header, prefix } = draft.types.subject;
  if (!/err/i.test(name ?? '') || !isCharacter(pointee(type)) || rivalsFor(draft, index).length > 0)
    return undefined;
  if (draft.manual.about(index).some(prose.hintsAtExtraRoom)) return undefined;
  const macro = header.macros.get([...prefix, name, 'size'].join('_').toUpperCase());
  const isOwn = macro !== undefined && header.ownFiles.has(macro.place.file);
  return isOwn && typeof macro.value === 'bigint' && macro.value > 0n ? macro.name : undefined;
}

/** Deals with a buffer that a pointer to a length follows, which C may write without reading. */
export function settleCapacity(draft: FunctionDraft, index: number): void {
  const { manual } = draft;
  const at = index + 1;
  const { direction } = manual.of(at);
  const isRead =
    direction === 'inout' || (direction !== 'out' && manual.about(at).some(prose.saysCapacity));
  draft.tie(at, index, ['inout']);
  if (isRead) return draft.settle(index);
  const label = draft.label(at);
  draft.askSize(index, ` Write 1 only if C reads ${label} first, and writes no more than it says.`);
}

/** `memcmp(a, b, n)`: two like buffers, and one bare length for both. */
function shareLength(draft: FunctionDraft, index: number): boolean {
  const [first, second, length] = draft.parameters.slice(index, index + 3);
  if (!draft.isOpen(index + 1) || !draft.isOpenInteger(index + 2)) return false;
  const alike = isConstantString(first.type)
    ? spell(first.type) === spell(second.type) && /cmp|compare|equal/i.test(draft.source.name)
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

/** Whether a `void *` is one that C stores and hands back, but never reads through. */
function isUserData(draft: FunctionDraft, index: number, released: boolean): boolean {
  const { type, name } = draft.parameters[index];
  if (!isVoidPointer(type) || (draft.isOpen(index + 1) && bondAt(draft, index + 1, index)))
    return false;
  const own = wordsOf(name);
  const isVague = own.every((word) => /^(?:p|ptr|data|value|arg)$/.test(word));
  const { words } = draft;
  // Any integer after it may be its size.
  if (!released && draft.positions.some((at) => at > index && draft.isOpenInteger(at)))
    return false;
  // In `ctx_set_key`, the context is the object, and not what is set.
  const isNamed =
    CONTEXTS.occursIn(own) || (isVague && CONTEXTS.occursIn(words.slice(words.indexOf('set') + 1)));
  return (
    released || (words.includes('set') && draft.receiver >= 0 && (isNamed || isDataSlot(draft)))
  );
}

/** Whether `x_set_data` or `x_get_data` is about a public `void *data`, which has no length. */
export function isDataSlot(draft: FunctionDraft): boolean {
  const { words, parameters } = draft;
  const record = draft.handleAt(0)?.record;
  const slot = record?.members.find(({ name, type }) => name === 'data' && isVoidPointer(type));
  const arity = { get: 1, set: 2 }[words.at(-2) ?? ''];
  return (
    words.at(-1) === 'data' &&
    parameters.length === arity &&
    slot !== undefined &&
    slot === record!.members[0] &&
    !record!.members.some(({ name }) =>
      /^(?:data_?)?(?:len|length|size|count|width|height|stride)$/.test(name),
    ) &&
    (draft.manual.body.length === 0 ||
      /\b(?:user|application|custom)/i.test(draft.manual.facts.text))
  );
}

function settleUserData(draft: FunctionDraft, index: number, released: boolean): void {
  // Beside a buffer, it is only what the notifier gets.
  if (released && draft.declarators.some(({ fixed }) => fixed?.startsWith('length'))) {
    return draft.settle(index, { type: 'void *', fixed: 'context' });
  }
  draft.notes.guesses.push(`C keeps ${draft.label(index)}, and never reads through it.`);
  draft.settle(index, { type: draft.types.userData(), words: ['kept', 'nullable'] });
}
