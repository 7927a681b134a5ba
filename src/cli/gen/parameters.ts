// Gives each parameter of a function its words.
import { namesByteLength } from '../header/lengths';
import { pointedSignature, pointee, pointsToConst, type HeaderParameter } from '../header/model';
import { spell } from '../header/spell';
import { wordsOf } from '../header/words';
import {
  isLengthPointer,
  isPlural,
  settleBytes,
  settleCounted,
  settleSingle,
  settleStatedSize,
  settleString,
} from './buffers';
import { callbackTypedef, defineCallback } from './callbacks';
import { pointerTo } from './draft';
import type { FunctionDraft } from './function-draft';
import { settleGivenHandle, settleGivenMemory } from './given';
import { camelCase } from './names';
import { Obstacle, rawMemory, retained, unknownLength } from './obstacles';
import { isByte, isCharacter, isConstantString, isPlainValue, isVoidPointer } from './plain-data';
import { freesMemory, mayRetain, settleTakenHandle } from './taken';
import { CONTEXTS, CREATES, FREES, ITERATES, NOTIFIES } from './vocabulary';

const DIRECTION = /^(?:in|out|inout)$/;

/** Settles the parameters through which a function gives a handle. They bear on all the others. */
export function settleHandlesOut(draft: FunctionDraft): void {
  draft.forEachOpen(({ type }, index) => {
    const target = pointee(type);
    const handle = draft.types.classes.handleOf(target);
    if (!target || !handle) return;
    if (FREES.occursIn(draft.words)) throw rawMemory();
    if (settleCounted(draft, index)) return;
    if (pointsToConst(type) || isPlural(draft.parameters[index])) {
      throw unknownLength(draft.label(index));
    }
    const given = draft.types.classes.variantIn(handle, draft.source);
    draft.settle(index, { words: ['out'], type: pointerTo(draft.types.handle(given)) });
    settleGivenHandle(
      draft,
      draft.declarators[index],
      handle,
      pointsToConst(target) && !handle.hidesPointer,
    );
  });
}

/** Settles all other parameters. `free` names the library's function that frees memory. */
export function settleParameters(draft: FunctionDraft, free: string | undefined): void {
  const notifier = draft.parameters.findIndex((_, index) => isNotifier(draft, index));
  const callbacks = draft.parameters.flatMap(({ type }, index) =>
    pointedSignature(type) && index !== notifier ? [index] : [],
  );
  if (notifier >= 0) {
    draft.settle(notifier, { type: 'void (*)(void *)', name: undefined, fixed: 'release' });
  }
  if (callbacks.length > 0) settleContext(draft, callbacks);

  draft.forEachOpen(({ type }, index) => {
    if (callbacks.includes(index)) settleCallback(draft, index, notifier >= 0);
    else if (draft.handleAt(index)) settleHandle(draft, index);
    else if (pointee(type)) settlePointer(draft, index, free, notifier >= 0);
  });
  draft.forEachOpen((_, index) => draft.settle(index));
  if (notifier >= 0) keepUntilReleased(draft, notifier, callbacks.length > 0);
  markNullable(draft);
}

/** A `void (*)(void *)` that is named as a destructor, or is nameless and follows data. */
function isNotifier({ parameters }: FunctionDraft, index: number): boolean {
  const { type, name } = parameters[index];
  const signature = pointedSignature(type);
  if (signature?.parameters.length !== 1 || signature.result.kind !== 'void') return false;
  const earlier = parameters.slice(0, index);
  if (
    !isVoidPointer(signature.parameters[0].type) ||
    !earlier.some((each) => isByte(pointee(each.type)))
  ) {
    return false;
  }
  const names = [...wordsOf(name), ...wordsOf(callbackTypedef(type)?.name)];
  return names.length === 0 || NOTIFIES.occursIn(names);
}

/** Finds the `void *` that C hands to the callbacks: the nearest that no length follows. */
function settleContext(draft: FunctionDraft, callbacks: readonly number[]): void {
  const { parameters } = draft;
  const takesOne = (at: number): boolean =>
    pointedSignature(parameters[at].type)!.parameters.some(({ type }) => isVoidPointer(type));
  const distance = (index: number): number =>
    Math.min(...callbacks.map((at) => Math.abs(at - index)));
  const contexts = [...parameters.keys()]
    .filter(
      (at) =>
        isVoidPointer(parameters[at].type) && !draft.handleAt(at) && !isFollowedByLength(draft, at),
    )
    .sort((a, b) => distance(a) - distance(b))
    .filter((at, rank) => rank === 0 || (rank < callbacks.length && distance(at) === 1));
  for (const context of contexts) {
    draft.settle(context, { type: 'void *', fixed: 'context' });
    if (!callbacks.some(takesOne)) {
      draft.notes.guesses.push(`C never reads through ${draft.label(context)}.`);
    }
  }
}

function isFollowedByLength(draft: FunctionDraft, index: number): boolean {
  const { parameters } = draft;
  return (
    draft.isOpenInteger(index + 1) && namesByteLength(parameters[index + 1].name, parameters[index])
  );
}

function settleCallback(draft: FunctionDraft, index: number, released: boolean): void {
  const { words, notes, types } = draft;
  const { type, name } = draft.parameters[index];
  const own = wordsOf(name).filter((word) => word.length > 1);
  const fallback = camelCase([
    ...new Set([...words, ...(name === undefined ? ['callback'] : own)]),
  ]);
  const callback = defineCallback(pointedSignature(type)!, callbackTypedef(type), fallback, types);
  const transient =
    !released && (ITERATES.occursIn(words) || /(?:write|read)_to|_from_/.test(words.join('_')));
  const when = transient ? 'only during the call' : 'after the call too, and it may be null';
  notes.guesses.push(`C calls ${draft.label(index)} ${when}.`);
  draft.settle(index, { type: callback, words: transient ? [] : ['kept', 'nullable'] });
}

/** A struct that nothing frees is as likely to come in an array as alone, and a handle is one. */
function settleHandle(draft: FunctionDraft, index: number): void {
  const { record, close, nouns } = draft.handleAt(index)!;
  const noun = nouns[0].at(-1);
  const isArray = wordsOf(draft.parameters[index].name).at(-1) === `${noun}s`;
  if (record?.isOpaque === false && !close && isArray) throw unknownLength(draft.label(index));
  settleTakenHandle(draft, index);
}

function settlePointer(
  draft: FunctionDraft,
  index: number,
  free: string | undefined,
  released: boolean,
): void {
  const parameter = draft.parameters[index];
  const target = pointee(parameter.type)!;
  const label = draft.label(index);
  if (isVaList(parameter)) {
    throw new Obstacle('variadic', 'Is there a form with "..."? A va_list cannot be passed.');
  }
  if (pointee(target)) return settleDoublePointer(draft, index, free);
  if (!isByte(target) && !isPlainValue(target)) {
    throw new Obstacle(
      'type',
      `Can ${label} be "= NULL"? If not, declare ${spell(parameter.type)} yourself.`,
    );
  }
  if (settleStatedSize(draft, index)) return;
  if (isByte(target)) settleMemory(draft, index, released);
  else if (!settleCounted(draft, index)) settleSingle(draft, index);
}

function settleMemory(draft: FunctionDraft, index: number, released: boolean): void {
  const { words, notes, declarators, parameters } = draft;
  const { type, name } = parameters[index];
  const isConst = pointsToConst(type);
  if (!isConst && (freesMemory(draft) || /alloc/.test(words.join()))) throw rawMemory();
  if (isConstantString(type)) return settleString(draft, index);
  const mayBeUserData = released || CONTEXTS.occursIn([...wordsOf(name), ...words]);
  if (isVoidPointer(type) && mayBeUserData && !isFollowedByLength(draft, index)) {
    return settleUserData(draft, index, released);
  }

  const label = draft.label(index);
  const isRetained = !released && mayRetain(draft);
  const backsHandle = !released && draft.gives && (draft.creates || CREATES.occursIn(words));
  if (!isConst && (isRetained || backsHandle)) throw retained(label);
  if (!settleBytes(draft, index)) throw unknownLength(label);
  if (isRetained) {
    declarators[index].words.push('kept');
    notes.guesses.push(`C goes on reading ${draft.label(index)}.`);
  }
}

function settleUserData(draft: FunctionDraft, index: number, released: boolean): void {
  // Beside a buffer, it is only what the notifier gets.
  if (released && draft.declarators.some(({ fixed }) => fixed?.startsWith('length'))) {
    return draft.settle(index, { type: 'void *', fixed: 'context' });
  }
  draft.notes.guesses.push(`C keeps ${draft.label(index)}, and never reads through it.`);
  draft.settle(index, { type: draft.types.userData(), words: ['kept', 'nullable'] });
}

function settleDoublePointer(draft: FunctionDraft, index: number, free: string | undefined): void {
  const { notes, parameters, declarators } = draft;
  const parameter = parameters[index];
  const inner = pointee(parameter.type)!;
  const isText = isCharacter(pointee(inner));
  const label = draft.label(index);
  if (freesMemory(draft)) throw rawMemory();
  // Without a name, nothing says whether C writes one pointer here or reorders many.
  const isAnyones = parameter.name === undefined && !pointsToConst(inner);
  if (!isByte(pointee(inner)) || isAnyones) throw unknownLength(label);

  // A `char **buffer` is where C puts one string, not room for many.
  const isMany = isPlural(parameter) && !/^buf/.test(wordsOf(parameter.name).at(-1) ?? '');
  if (isText && (pointsToConst(parameter.type) || isMany)) {
    if (settleCounted(draft, index)) return;
    notes.guesses.push(`${label} is an array that ends at a NULL.`);
    return draft.settle(index);
  }
  const hasLength = isLengthPointer(draft, index + 1, parameter, true);
  if (!hasLength && !isText) {
    if (!pointsToConst(inner)) throw unknownLength(label);
    notes.guesses.push(`C only writes ${label}, which JavaScript can do without.`);
    return draft.settle(index, { words: ['out', 'ignored'] });
  }
  if (hasLength) draft.tie(index + 1, index, ['out']);
  notes.guesses.push(`C only writes one pointer at ${draft.label(index)}.`);
  draft.settle(index, { words: ['out', 'nullable'] });
  if (!pointsToConst(inner)) settleGivenMemory(draft, declarators[index], free);
}

/** On x86-64 a `va_list` is an array of a type that only the compiler knows. */
function isVaList({ type }: HeaderParameter): boolean {
  const resolved = pointee(type) ?? type;
  return resolved.kind === 'unknown' && resolved.name.includes('va_list');
}

/** Marks the data that a notifier releases: the callbacks, or else what leads up to it. */
function keepUntilReleased(draft: FunctionDraft, notifier: number, hasCallbacks: boolean): void {
  const { declarators, parameters, notes } = draft;
  const isData = (index: number): boolean =>
    declarators[index].words.includes('kept') ||
    declarators.some(({ fixed }) => fixed === `length(${declarators[index].name})`);
  const first = hasCallbacks ? notifier : declarators.findIndex((_, index) => isData(index));
  for (let index = Math.max(first, 0); index < notifier; index++) {
    const { words, fixed } = declarators[index];
    const isMemory =
      isByte(pointee(parameters[index].type)) && fixed === undefined && !draft.handleAt(index);
    if (isMemory && !words.includes('kept')) words.push('kept');
  }
  const label = parameters[notifier].name ?? draft.label(notifier);
  notes.guesses.push(`C calls ${label} when it is done with what is kept.`);
}

/** A header that says which pointers must not be NULL implies that the others may be. */
function markNullable(draft: FunctionDraft): void {
  const lists = draft.attributes('nonnull').map(({ args }) => args.map(Number));
  draft.parameters.forEach(({ type, attributes }, index) => {
    const declarator = draft.declarators[index];
    const says = (name: string): boolean => attributes.some((attribute) => attribute.name === name);
    const isGiven =
      declarator.fixed === undefined && !declarator.words.some((word) => DIRECTION.test(word));
    if (!pointee(type) || !isGiven) return;
    const others = declarator.words.filter((word) => word !== 'nullable');
    const isListed = lists.some((list) => list.length === 0 || list.includes(index + 1));
    if (isListed || says('_Nonnull') || says('nonnull')) {
      declarator.words = others;
    } else if (index !== draft.receiver && (says('_Nullable') || lists.length > 0)) {
      declarator.words = [...others, 'nullable'];
      if (!says('_Nullable')) {
        draft.notes.guesses.push(`${draft.label(index)} may be null, as it is not marked nonnull.`);
      }
    }
  });
}
