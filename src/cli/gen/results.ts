// Gives the result of a function its type and its words.
import { isCountable } from '../header/lengths';
import { pointee, pointsToConst, type HeaderFunction } from '../header/model';
import { spell } from '../header/spell';
import { isLengthPointer } from './buffers';
import { writePrototype } from './draft';
import type { FunctionDraft } from './function-draft';
import { settleGivenHandle, settleGivenMemory } from './given';
import { camelCase } from './names';
import { Obstacle, rawMemory, unknownResultLength } from './obstacles';
import { isByte, isCharacter, isPlainValue, isVoidPointer } from './plain-data';
import { objectOf } from './syntax';
import type { TypeTable } from './type-table';
import { CONTEXTS, CREATES, SIZES, TEXTS } from './vocabulary';

const CONTENTS = /^(?:blob|text|data|bytes|buffer|content|ptr)(\d*)$/;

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

/** Settles a result, before the parameters. `free` names the library's own `free`. */
export function settleResult(draft: FunctionDraft, free: string | undefined): void {
  const { types, result, source, words } = draft;
  const type = source.signature.result;
  const target = pointee(type);
  const handle = types.classes.handleOf(type);
  const isConst = pointsToConst(type);

  if (handle) {
    result.type = types.handle(types.classes.variantIn(handle, source));
    settleGivenHandle(
      draft,
      result,
      handle,
      isConst && (handle.record !== undefined || !handle.hidesPointer),
    );
  } else if (!target) {
    result.type = types.write(type);
  } else if (isByte(target)) {
    settleMemory(draft, free);
  } else if (target.kind === 'record' && isPlainValue(target)) {
    if (!isConst && CREATES.occursIn(words)) throw rawMemory();
    Object.assign(result, { words: ['nullable'], type: types.write(type) });
    if (!isConst) draft.notes.guesses.push('the result is one struct, and not ours to free.');
  } else if (target.kind === 'function') {
    throw new Obstacle(
      'type',
      'How long does the function last? Name it with callable(), and write static or borrowed.',
    );
  } else {
    throw unknownResultLength();
  }
  if (draft.attributes('returns_nonnull').length + draft.attributes('_Nonnull').length > 0) {
    result.words = result.words.filter((word) => word !== 'nullable');
  }
}

function settleMemory(draft: FunctionDraft, free: string | undefined): void {
  const { types, result, source, words, notes, parameters } = draft;
  const type = source.signature.result;
  if (isVoidPointer(type) && settleOpaque(draft)) return;

  const length = parameters.findIndex((_, index) =>
    isLengthPointer(draft, index, { ...parameters[index], name: undefined }),
  );
  const measurer = isCharacter(pointee(type)) ? undefined : measurerOf(draft);
  result.type = types.write(type);
  result.words.push('nullable');
  if (measurer) {
    const call = TEXTS.occursIn(words) && pointee(type)!.kind !== 'void' ? 'text' : 'bytes';
    result.type = types.define(`${call} ${measurer.name}`, [camelCase(words)], () => ({
      value: { call, args: [objectOf({ length: plainPrototype(measurer, types) })] },
    }));
    notes.guesses.push(`the result is ${call}, and ${measurer.name} gives its length.`);
  } else if (length >= 0) {
    // Text may end at its NUL, and the length be that of something else.
    if (isCharacter(pointee(type))) throw unknownResultLength();
    draft.settle(length, { words: ['out'], fixed: 'length(return)' });
    notes.guesses.push(`${draft.label(length)} is the length of the result.`);
  } else if (!isCharacter(pointee(type))) {
    throw /alloc/.test(words.join()) ? rawMemory() : unknownResultLength();
  }
  if (!pointsToConst(type)) settleGivenMemory(draft, result, free);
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
  if (!words.includes('get') || !setter || !CONTEXTS.occursIn(words)) return false;
  Object.assign(result, { words: ['nullable'], type: types.userData() });
  notes.guesses.push(`the result is what ${setter.name} was given.`);
  return true;
}

/** The function that takes the same arguments, and is named `column_bytes` to `column_blob`. */
function measurerOf({ types, words, source }: FunctionDraft): HeaderFunction | undefined {
  const [, digits] = CONTENTS.exec(words.at(-1) ?? '') ?? [];
  if (digits === undefined) return undefined;
  const shapeOf = ({ signature }: HeaderFunction): string =>
    signature.parameters.map(({ type }) => spell(type)).join();
  return [words.slice(0, -1), words]
    .flatMap((stem) => SIZES.words.map((word) => [...stem, word + digits]))
    .flatMap((name) => types.subject.functionNamed(name) ?? [])
    .find((other) => isCountable(other.signature.result) && shapeOf(other) === shapeOf(source));
}
