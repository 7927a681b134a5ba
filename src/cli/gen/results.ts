// Gives the result of a function its type and its words.
import { isCountable } from '../header/lengths';
import { pointee, pointsToConst, recordOf, type HeaderFunction } from '../header/model';
import { spell } from '../header/spell';
import { wordsOf } from '../header/words';
import { isDataSlot } from './buffers';
import { defineCallable } from './callbacks';
import { BLANK, writePrototype } from './draft';
import type { FunctionDraft } from './function-draft';
import { saidOfGiven, settleGivenHandle } from './given';
import { settleGivenMemory } from './given-memory';
import { lineageOf, type HandleType } from './handle-type';
import { bondOf, countsOtherUnit, namesItems, namesMeasure } from './measures';
import { camelCase } from './names';
import { Obstacle, rawMemory, unknownResultLength } from './obstacles';
import {
  isAnyAddress,
  isByte,
  isCharacter,
  isPlainValue,
  isVoidPointer,
  isWideCharacter,
  lengthsIn,
} from './plain-data';
import { saysOurs, saysTerminated, saysUnterminated } from './prose';
import { objectOf } from './syntax';
import type { TypeTable } from './type-table';
import { BINARY, CONTEXTS, CREATES, SIZES, TEXTS } from './vocabulary';

const CONTENTS = /^(?:blob|text|data|bytes|buffer|content)(\d*)$/;

/** A function's prototype without any word, as haft's helpers are written. */
export function plainPrototype({ symbol, signature }: HeaderFunction, types: TypeTable): string {
  const declarators = signature.parameters.map(({ type }) => ({
    words: [],
    type: types.write(type),
    name: undefined,
  }));
  return writePrototype(
    { words: [], type: types.write(signature.result), name: symbol },
    declarators,
  );
}

/** Settles a result, before the parameters. */
export function settleResult(draft: FunctionDraft): void {
  const { types, result, source } = draft;
  const type = source.signature.result;
  const target = pointee(type);
  const handle = types.classes.handleOf(type);

  if (handle) settleHandle(draft, handle);
  else if (!target) settleValue(draft);
  else if (target.kind === 'function') settleFunction(draft);
  else if (isByte(target) || isWideCharacter(target)) settleMemory(draft);
  else settleValues(draft);
  if (draft.manual.of().nullable === false) {
    result.words = result.words.filter((word) => word !== 'nullable');
  }
}

function settleValue({ types, result, source }: FunctionDraft): void {
  const type = source.signature.result;
  const record = recordOf(type);
  if (record && [...lengthsIn(record).keys()].some((member) => !pointsToConst(member.type))) {
    throw new Obstacle(
      'type',
      'Who owns what the result points to? If it is yours, declare a second struct whose pointer is "owned".',
    );
  }
  result.type = types.write(type);
}

function settleHandle(draft: FunctionDraft, declared: HandleType): void {
  const { types, result, source, manual } = draft;
  const type = source.signature.result;
  const count = lengthOfResult(draft);
  const isMany =
    manual.of().array ?? (count !== undefined && namesItems(draft.parameters[count].name));
  if ((isMany && declared.record?.size) || (declared.byValue && pointee(type)))
    throw unknownResultLength();
  // A GObject constructor is declared to return a base class.
  const real = types.classes.named(manual.of().typeName);
  const handle =
    real && lineageOf(real).includes(declared) ? real : types.classes.variantIn(declared, source);
  result.type = types.handle(handle, type);
  const isConst = pointsToConst(type) && (handle.record !== undefined || !handle.hidesPointer);
  settleGivenHandle(draft, undefined, handle, isConst);
}

function settleFunction(draft: FunctionDraft): void {
  const { types, result, source, parameters, words } = draft;
  const type = source.signature.result;
  if (parameters.some((each) => spell(each.type) === spell(type))) {
    Object.assign(result, { words: ['ignored'], type: 'void *' });
    draft.notes.guesses.push('the result is only the callback that this one replaces.');
    return;
  }
  Object.assign(result, {
    words: ['nullable'],
    type: defineCallable(type, camelCase(words), types),
  });
  const question = `How long does the function last? For ${BLANK} write static or borrowed.`;
  draft.ask(
    result,
    'static',
    { topic: 'result', subject: 'function', question },
    (word) => word === 'static' || word === 'borrowed',
  );
}

/** The parameter through which C reports the length of the result, if one alone is named so. */
function lengthOfResult(draft: FunctionDraft): number | undefined {
  const { parameters, manual, source } = draft;
  const stated = manual.of().array?.length;
  const result = { name: source.name, type: source.signature.result };
  const [length, ...others] = draft.positions.filter((at) => {
    const { type, name } = parameters[at];
    if (!isCountable(pointee(type)) || pointsToConst(type)) return false;
    if (stated !== undefined) return at === stated;
    // After a buffer, it is that buffer's.
    const before = parameters[at - 1]?.type;
    const isOthers = at > 0 && pointee(before) && !pointsToConst(before) && !draft.handleAt(at - 1);
    return (
      namesMeasure(name) &&
      !isOthers &&
      !countsOtherUnit(parameters[at]) &&
      (bondOf(parameters[at], result, parameters) !== undefined ||
        (namesItems(name) && !isByte(pointee(result.type))))
    );
  });
  return others.length === 0 ? length : undefined;
}

function tieResult(draft: FunctionDraft, length: number): void {
  draft.settle(length, { words: ['out'], fixed: 'length(return)' });
  if (!draft.manual.of().array)
    draft.notes.guesses.push(`${draft.label(length)} is the length of the result.`);
}

/** A `const` result is only copied, unless its comment tells the caller to free it all the same. */
function settleOwner(draft: FunctionDraft): void {
  const isOurs =
    draft.manual.of().transfer === 'full' || saidOfGiven(draft, undefined).some(saysOurs);
  if (!pointsToConst(draft.source.signature.result) || isOurs) settleGivenMemory(draft);
}

/** Deals with a pointer to numbers, structs or strings. */
function settleValues(draft: FunctionDraft): void {
  const { types, result, source, words, manual, parameters } = draft;
  const type = source.signature.result;
  const target = pointee(type)!;
  const areStrings = isCharacter(pointee(target));
  if (!(areStrings || isPlainValue(target)) || target.kind === 'array' || isAnyAddress(target))
    throw unknownResultLength();
  const length = lengthOfResult(draft);
  const isTerminated =
    manual.of().array?.zeroTerminated ?? saidOfGiven(draft, undefined).some(saysTerminated);
  if (length !== undefined) {
    // Beside anything larger than a byte, a size may be in bytes.
    if (!manual.of().array && /size|bytes/i.test(parameters[length].name ?? ''))
      throw unknownResultLength();
    tieResult(draft, length);
  } else if (areStrings ? !isTerminated : !recordOf(target) || manual.of().array) {
    throw unknownResultLength();
  }
  Object.assign(result, { words: areStrings ? [] : ['nullable'], type: types.write(type) });
  if (areStrings && pointsToConst(target) && manual.of().transfer !== 'container') return;
  const isOne = length === undefined && !areStrings;
  const mayBeOurs =
    CREATES.occursIn(words) ||
    manual.of().transfer === 'full' ||
    saidOfGiven(draft, undefined).some(saysOurs);
  if (!isOne || mayBeOurs) return settleOwner(draft);
  if (!pointsToConst(type))
    draft.notes.guesses.push('the result is one struct, and not ours to free.');
}

function settleMemory(draft: FunctionDraft): void {
  const { types, result, source, words, notes, manual } = draft;
  const type = source.signature.result;
  const target = pointee(type)!;
  if (isVoidPointer(type) && settleOpaque(draft)) return;

  const isText = isCharacter(target) || isWideCharacter(target);
  const length = lengthOfResult(draft);
  if (length !== undefined && settleView(draft, length)) return;
  const said = manual.own();
  const isTerminated =
    isText && !manual.of().array && (manual.facts.introspected || said.some(saysTerminated));
  const measurer =
    isTerminated || isWideCharacter(target) || length !== undefined ? undefined : measurerOf(draft);
  result.type = types.write(type);
  result.words.push('nullable');
  if (measurer) {
    const call = TEXTS.occursIn(words) && target.kind !== 'void' ? 'text' : 'bytes';
    result.type = types.define(`${call} ${measurer.name}`, [camelCase(words)], () => ({
      value: { call, args: [objectOf({ length: plainPrototype(measurer, types) })] },
    }));
    notes.guesses.push(`the result is ${call}, and ${measurer.name} gives its length.`);
  } else if (length !== undefined && !isTerminated) {
    // Text would lose the bytes that are no UTF-8.
    const last = words.at(-1);
    const isBytes =
      isByte(target) &&
      pointsToConst(type) &&
      (BINARY.has(last) || last === 'key' || last === 'value');
    if (isText && isBytes && !TEXTS.occursIn(words)) result.type = 'const void *';
    tieResult(draft, length);
  } else if (!isText || manual.of().array || said.some(saysUnterminated)) {
    throw /alloc/.test(words.join()) ? rawMemory() : unknownResultLength();
  } else if (
    !isTerminated &&
    draft.parameters.some(
      (each) => isCountable(pointee(each.type)) && /len|size/i.test(each.name ?? ''),
    )
  ) {
    throw unknownResultLength();
  }
  settleOwner(draft);
}

/** A copy is safe whatever C does next, and a view is not, so only an answer makes one. */
function settleView(draft: FunctionDraft, length: number): boolean {
  const { types, source, result, receiver } = draft;
  const type = source.signature.result;
  if (receiver < 0 || pointsToConst(type) || !isByte(pointee(type))) return false;
  if (draft.manual.of().transfer === 'full' || !types.answers.wantsView(source.name)) return false;
  result.type = types.define('view', ['bytesInPlace'], () => ({
    value: { call: 'view', args: [] },
  }));
  result.words.push('nullable');
  tieResult(draft, length);
  draft.givesView = true;
  return true;
}

/** A `void *` that is the caller's own: the last callback's context, or what a setter stored. */
function settleOpaque(draft: FunctionDraft): boolean {
  const { types, result, words, notes, parameters } = draft;
  const kinds = parameters.map(({ type }) => (pointee(type) ?? type).kind);
  if (kinds.includes('function') && kinds.includes('void') && draft.receiver >= 0) {
    Object.assign(result, { words: ['ignored'], type: 'void *' });
    notes.guesses.push('the result is only the context of the callback that this one replaces.');
    return true;
  }
  const setter = types.subject.functionNamed(words.map((word) => (word === 'get' ? 'set' : word)));
  const isNamed = CONTEXTS.occursIn(words.slice(words.indexOf('get') + 1));
  const hasOutput = parameters.some(({ type }) => isCountable(pointee(type)));
  if (!words.includes('get') || !setter || !(isNamed || isDataSlot(draft)) || hasOutput)
    return false;
  Object.assign(result, { words: ['nullable'], type: types.userData() });
  notes.guesses.push(`the result is what ${setter.name} was given.`);
  return true;
}

/** The function that takes the same arguments, and is named `column_bytes` to `column_blob`. */
function measurerOf({ types, words, source }: FunctionDraft): HeaderFunction | undefined {
  const [, digits = ''] = CONTENTS.exec(words.at(-1) ?? '') ?? [];
  const isContents = CONTENTS.test(words.at(-1) ?? '');
  const shapeOf = ({ signature }: HeaderFunction): string =>
    signature.parameters.map(({ type }) => spell(type).replace('const ', '')).join();
  // `value_size` measures `value`, whatever that is; `size` measures only what is named as contents.
  return [words, ...(isContents ? [words.slice(0, -1)] : [])]
    .flatMap((stem) => SIZES.words.map((word) => [...stem, word + digits]))
    .flatMap((name) => types.subject.functionNamed(name) ?? [])
    .find(
      (other) =>
        isCountable(other.signature.result) &&
        shapeOf(other) === shapeOf(source) &&
        !wordsOf(other.name).includes('max'),
    );
}
