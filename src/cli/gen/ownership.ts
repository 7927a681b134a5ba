// Who owns what. A wrong `owned` frees twice, so it is guessed only on evidence; the rest is asked.
import { pointee, pointsToConst } from '../header/model';
import { wordsOf } from '../header/words';
import type { HandleType } from './classes';
import { BLANK, type Slot } from './draft';
import type { FunctionDraft } from './function-draft';
import {
  BELONGS,
  CONSTRUCTS,
  COPIES,
  CREATES,
  DESTROYS,
  ENDS,
  ERRORS,
  FREES,
  FUSED_FREE,
  INSPECTS,
  MAKES_ANOTHER,
  MAY_END,
  RETAINS,
  SETS_BUFFER,
  TAKES_OVER,
  UNDOES,
  VARIANT,
} from './vocabulary';

/** What a comment says of a result that may not be the caller's, whatever the function's name. */
const DISCLAIMER =
  /\bstatic\b(?! analy)|\b(?:not|never)[\s*]+(?:be[\s*]+)?(?:free|destroy)|\bowned[\s*]+by\b/i;

/** Words a handle that a function gives, as its result or through a parameter. */
export function settleGivenHandle(
  draft: FunctionDraft,
  slot: Slot,
  root: HandleType,
  isConst: boolean,
): void {
  const { source, notes, receiver } = draft;
  const handle = draft.types.classes.variantIn(root, source);
  const what = slot === draft.result ? 'the result' : (slot.name ?? 'the handle that it gives');
  const isGetter = draft.words.includes('get') && !CREATES.occursIn(draft.words);
  const isResult = slot === draft.result;
  if (!isResult && !isConst && handle.close && ERRORS.has(wordsOf(slot.name).at(-1))) {
    slot.words.push('owned', 'nullable');
    notes.guesses.push(`${what} is set only on failure, and ${handle.close.name} frees it.`);
    return;
  }
  draft.gives ??= handle;
  // A function's name and attributes speak of the pointer that it returns, if it returns one.
  const isSubject = isResult || !pointee(source.signature.result);

  const freers = draft.attributes('malloc').flatMap(({ args }) => args.slice(0, 1));
  if (!isConst && isResult && handle.close && freers.includes(handle.close.name)) {
    slot.words.push('owned');
    draft.creates = true;
  } else if (!isConst && isSubject && isEvidentlyNew(draft, handle)) {
    slot.words.push('owned');
    draft.creates = true;
    notes.guesses.push(`${what} is owned: ${handle.close!.name} frees it.`);
  } else if (receiver >= 0 && (isConst || (isGetter && handle.ref))) {
    slot.words.push('borrowed', 'nullable');
    notes.guesses.push(`${what} is borrowed from ${draft.label(receiver)}.`);
  } else if (isConst && !CREATES.occursIn(draft.words)) {
    slot.words.push('static', 'nullable');
    notes.guesses.push(`${what} is static.`);
  } else {
    slot.words.push('nullable');
    const close = handle.close ?? handle.parent?.close;
    const owned = `owned (${close ? `${close.name} must free it` : 'give the class a close too'})`;
    const borrowed =
      receiver >= 0 ? `, borrowed (it lives as long as ${draft.label(receiver)})` : '';
    const floating = handle.sink ? ` If it is floating, call ${handle.sink.name} on it first.` : '';
    draft.ask(
      slot,
      'static',
      `Who owns ${what}? For ${BLANK} write ${owned}${borrowed} or static.${floating}`,
    );
  }
}

/** Whether the name and the shape say that a function makes what the class's destructor frees. */
function isEvidentlyNew(draft: FunctionDraft, handle: HandleType): boolean {
  const { source, types } = draft;
  if (!handle.close || handle.sink || handle.variants.size > 0) return false;
  const { rest } = types.classes.restOf(source, handle);
  const attributes = draft.attributes('malloc');
  // The attribute names another destructor than the class's: `popen` needs `pclose`.
  if (attributes.some(({ args }) => args.length > 0)) return false;
  const namedAsNew = CREATES.occursIn(rest) && !BELONGS.occursIn(rest);
  const disclaimed = types.subject.comments.mentions(source.place, DISCLAIMER);
  if (attributes.length === 0 && (!namedAsNew || disclaimed)) return false;
  // `init` or `open` on one of its own kind may well return that same one.
  const takesItsOwn = draft.parameters.some((_, index) => draft.handleAt(index) === handle);
  if (takesItsOwn && !MAKES_ANOTHER.occursIn(rest)) return false;

  const owners = draft.parameters.flatMap((_, index) => {
    const other = draft.handleAt(index);
    return other && !other.ref
      ? [{ other, isConst: pointsToConst(draft.parameters[index].type) }]
      : [];
  });
  if (owners.length === 0 || handle.ref) return true;
  if (COPIES.occursIn(rest)) return owners.length === 1 && owners[0].other === handle;
  // An argument may own what is made from it, as a node owns a new child. That is unlikely only if
  // the type is opaque, and the name says nothing but that it is made.
  if (handle.record?.members) return false;
  const onlyMade = rest.every((word) => CREATES.has(word) || VARIANT.test(word));
  return owners.every(({ other, isConst }) => isConst || (onlyMade && other !== handle));
}

/** Words a string or bytes that a function gives, and that are not `const`. */
export function settleGivenMemory(
  draft: FunctionDraft,
  slot: Slot,
  free: string | undefined,
): void {
  const what = slot === draft.result ? 'the result' : (slot.name ?? 'what it gives');
  const [attribute] = slot === draft.result ? draft.attributes('malloc') : [];
  const freer = free ?? 'free';
  const named = draft.attributes('malloc').find(({ args }) => args.length > 0)?.args[0];
  if (attribute && (named ?? freer).replace('__builtin_', '') === freer) {
    slot.words.push('owned');
    if (named === undefined) draft.notes.guesses.push(`${what} is owned: ${freer} frees it.`);
  } else {
    const choices = `owned (${named ?? freer} must free it) or borrowed (it is only copied)`;
    draft.ask(slot, 'borrowed', `Who owns ${what}? For ${BLANK} write ${choices}.`);
  }
}

/** Words a handle that a function is given. */
export function settleTakenHandle(draft: FunctionDraft, index: number): void {
  const { types, notes, source, words, receiver } = draft;
  const handle = draft.handleAt(index)!;
  const slot = draft.slots[index];
  const isConst = pointsToConst(draft.parameters[index].type);
  const label = draft.label(index);
  const { rest } = types.classes.restOf(source, draft.handleAt(receiver)!);
  const qualifier = isConst && !handle.hidesPointer ? 'const ' : '';
  draft.settle(index, { type: qualifier + types.handle(handle) });

  if (qualifier === '' && mayFree(draft, index, rest)) {
    const choices = 'consumed always, or nothing';
    return draft.ask(slot, 'consumed', `Does it free ${label}? For ${BLANK} write ${choices}.`);
  }
  if (!isConst && index !== receiver && takesOver(draft)) {
    const choices = 'consumed, consumed always, or nothing';
    return draft.ask(
      slot,
      'consumed',
      `Does it take ${label} over? For ${BLANK} write ${choices}.`,
    );
  }
  // If the library goes on using a counted object, it takes a reference of its own.
  if (handle.ref || (index === receiver && !draft.creates)) return;

  if (draft.creates) {
    if (isConst || COPIES.occursIn(words)) return;
    slot.words.push('parent');
    notes.guesses.push(`the new handle needs ${label} to stay open.`);
  } else if (isConst) {
    // A setter is taken to copy an object that the caller would go on to destroy.
    const isCopied = words.includes('set') && !handle.allocated && handle.close;
    if (isCopied || !mayRetain(draft)) return;
    slot.words.push('kept');
    notes.guesses.push(`C goes on using ${label}.`);
  } else if (mayTakeOver(draft, handle, rest)) {
    const choices = 'kept (it goes on using it), consumed (it will free it), or nothing';
    draft.ask(slot, 'kept', `What does C do with ${label}? For ${BLANK} write ${choices}.`);
  }
}

/** Whether the name says that the function frees something: its last handle that is not `const`. */
function mayFree(draft: FunctionDraft, index: number, rest: readonly string[]): boolean {
  const { parameters } = draft;
  const isLast = parameters.every(
    ({ type }, other) => other <= index || !draft.handleAt(other) || pointsToConst(type),
  );
  const { close, allocated, parent } = draft.handleAt(index)!;
  const lacksDestructor = !close && !parent && !allocated;
  const meant = rest.filter((word) => !VARIANT.test(word));
  const onlyEnds = meant.length === 1 && ENDS.has(meant[0]);
  const mayEnd =
    (meant.length === 1 && MAY_END.has(meant[0])) || /^close\d*$/.test(meant.at(-1) ?? '');
  const removesItself = rest.includes('remove') && parameters.length === 1;
  const frees = UNDOES.occursIn(rest) || rest.some((word) => FUSED_FREE.test(word));
  return isLast && (frees || onlyEnds || removesItself || (lacksDestructor && mayEnd));
}

/** Whether the name says that C frees the memory that it is given, at once or later. */
export function freesMemory(draft: FunctionDraft): boolean {
  const { words } = draft;
  return FREES.occursIn(words) || words.some((word) => /.freev?$/.test(word)) || takesOver(draft);
}

function takesOver({ words }: FunctionDraft): boolean {
  return words.some((word) => TAKES_OVER.test(word));
}

/** A getter fills a handle at once, but may fill a bare struct later, like `inflateGetHeader`. */
function mayTakeOver(draft: FunctionDraft, handle: HandleType, rest: readonly string[]): boolean {
  if (INSPECTS.occursIn(rest)) return handle.allocated && !handle.close;
  return handle.close !== undefined || mayRetain(draft);
}

/** Whether the name suggests that C goes on using an argument, and something could keep it. */
export function mayRetain({ words, gives, receiver }: FunctionDraft): boolean {
  // A constructor's `open` says only that it constructs.
  const telling = gives ? words.filter((word) => !CONSTRUCTS.has(word)) : words;
  const hasKeeper = receiver >= 0 || gives !== undefined;
  const retains = RETAINS.occursIn(telling) || words.some((word) => SETS_BUFFER.test(word));
  return hasKeeper && retains && !DESTROYS.occursIn(words);
}
