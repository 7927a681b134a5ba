// What a function does with its arguments: frees them, keeps them, or only uses them. `kept` and
// `parent` are safe if they are needless, so they are guessed freely. `consumed` and its absence are not.
import {
  pointedSignature,
  pointee,
  pointsToConst,
  recordOf,
  type HeaderParameter,
} from '../header/model';
import { wordsOf } from '../header/words';
import { BLANK } from './draft';
import type { FunctionDraft } from './function-draft';
import {
  destructorOf,
  isCounted,
  isErrorObject,
  isLinked,
  restOf,
  type HandleType,
} from './handle-type';
import { holdsCallback, isSlice } from './plain-data';
import * as prose from './prose';
import {
  COLLECTS,
  CONSTRUCTS,
  COPIES,
  DESTROYS,
  ENDS,
  FREES,
  FUSED_FREE,
  INSPECTS,
  KIN,
  LOCKS,
  MUTATES,
  REFERENCES,
  MAY_BE_DESTRUCTOR,
  MAY_END,
  OBSERVERS,
  RETAINS,
  FUSED_SET,
  TAKES_OVER,
  UNDOES,
  VARIANT,
} from './vocabulary';

const OPENS_WITH_END = /^(?:\w+: )?(?:free|destroy|release|deallocate|dispose|close)s?\b/i;

/** Words a handle that a function is given. */
export function settleTakenHandle(draft: FunctionDraft, index: number): void {
  const { types, manual } = draft;
  const handle = draft.handleAt(index)!;
  const { type } = draft.parameters[index];
  const isConst = pointsToConst(type) && !handle.hidesPointer;
  draft.settle(index, { type: (isConst ? 'const ' : '') + types.handle(handle, type) });
  const { transfer } = manual.of(index);
  if (transfer === 'full') return void draft.declarators[index].words.push('consumed', 'always');
  const isInert = isConst || (handle.byValue && !handle.close);
  if (draft.links) {
    if (index === draft.receiver) return void draft.declarators[index].words.push('parent');
    if (isInert || isLinked(handle))
      return guess(draft, index, 'kept', `C goes on using ${draft.label(index)}.`);
  }
  // Neither `const` nor a .gir's default outweighs a name that says it frees this very class.
  if (
    ((!isInert && transfer !== 'none') || isNamedAsFreed(draft, index)) &&
    settleEnd(draft, index)
  )
    return;
  if (draft.given.length > 0 && !draft.links && settleRelation(draft, index, isInert)) return;
  if (index !== draft.receiver) settleHeld(draft, index, isInert);
}

function isNamedAsFreed(draft: FunctionDraft, index: number): boolean {
  const { rest, named } = restOf(draft.source, draft.handleAt(index)!, draft.types.subject);
  return named && rest.length === 1 && (FREES.has(rest[0]) || rest[0] === 'release');
}

/** With a key or an index, and a destructor besides, what `delete` deletes is an entry. */
function deletesEntry(draft: FunctionDraft, index: number): boolean {
  const handle = draft.handleAt(index)!;
  const { rest } = restOf(draft.source, handle, draft.types.subject);
  const hasKey = draft.parameters.some(
    ({ name, type }) =>
      /^(?:key|index|idx)$/.test(name ?? '') || (type.kind === 'record' && isSlice(type.record)),
  );
  const deletes = rest.some((word) => /^del(?:ete)?$/.test(word));
  const hasDestructor = destructorOf(handle) !== undefined || handle.mayClose === true;
  const isWhole = /\b(?:whole|entire|itself)\b/i.test(draft.manual.facts.text);
  return deletes && hasKey && hasDestructor && !isWhole && index === draft.receiver;
}

function guess(draft: FunctionDraft, index: number, word: string, why: string): void {
  draft.declarators[index].words.push(...word.split(' '));
  draft.notes.guesses.push(why);
}

/** Deals with a handle that the function may free or take over. */
function settleEnd(draft: FunctionDraft, index: number): boolean {
  const { manual, receiver } = draft;
  const label = draft.label(index);
  const subject = draft.handleAt(index)!.names[0];
  const declarator = draft.declarators[index];
  const isOther = index !== receiver;
  const stated = manual.own(index).find(prose.saysHandedOver);
  if (stated !== undefined && !/\b(?:if|unless|when)\b(?!.*succe)/i.test(stated)) {
    const word = /succe/i.test(stated) ? 'consumed' : 'consumed always';
    guess(draft, index, word, `C takes ${label} over: its comment says so.`);
  } else if (
    ((mayFree(draft, index) || isNamedAsFreed(draft, index)) && !deletesEntry(draft, index)) ||
    (!isOther && isSaidToEnd(draft, index))
  ) {
    const question = `Does it free ${label}? For ${BLANK} write consumed always, invalidates (it frees only a part that can be borrowed), or nothing.`;
    draft.ask(declarator, 'consumed', { topic: 'frees', subject, question });
  } else if (
    (isOther || draft.given.length > 0) &&
    ((isOther && takesOver(draft)) ||
      hasOwnershipSwitch(draft) ||
      manual.body.some(prose.saysHandedOver) ||
      (isOther && isSaidToEnd(draft, index)))
  ) {
    const question = `Does it take ${label} over? For ${BLANK} write consumed, consumed always, kept or nothing.`;
    draft.ask(declarator, 'consumed', { topic: 'takes', subject, question });
  } else if (mayCloseForeign(draft, index)) {
    const question = `Does the result close ${label}? For ${BLANK} write consumed if so, and parent if not.`;
    draft.ask(declarator, 'consumed', { topic: 'takes', subject, question });
  } else {
    return false;
  }
  return true;
}

/** What is opened on another library's object, such as a `FILE`, often closes that too. */
function mayCloseForeign(draft: FunctionDraft, index: number): boolean {
  const handle = draft.handleAt(index)!;
  const opens =
    draft.words.some((word) => CONSTRUCTS.has(word) || word.endsWith('open')) ||
    (handle.names[0] === 'FILE' && !draft.words.some((word) => /load|read|parse/.test(word)));
  const isKin = wordsOf(handle.names[0])[0] === wordsOf(draft.source.name)[0];
  const isForeign = !handle.isOwn && !isKin && handle.close !== undefined && !isCounted(handle);
  return opens && isForeign && draft.gives?.isOwn === true;
}

/** Whether a comment speaks of the end of an argument, and not of what the function gives. */
function isSaidToEnd(draft: FunctionDraft, index: number): boolean {
  const { manual } = draft;
  const ends = (sentence: string): boolean =>
    prose.hintsAtEnd(sentence) && !prose.saysNotOurs(sentence);
  if (manual.own(index).some(ends)) return true;
  if (manual.about(index).some(prose.saysInvalidAfter)) return true;
  // With more going on, the rest of a comment is as likely about something else.
  const isCrowded =
    index === draft.receiver && (draft.parameters.length > 2 || draft.handles.length > 1);
  if (INSPECTS.occursIn(draft.words) || isCrowded) return false;
  const noun = draft.handleAt(index)!.nouns[0].at(-1) ?? 'handle';
  const mentions = (sentence: string): boolean =>
    manual.names(sentence, index) ||
    (draft.given.length === 0 &&
      sentence
        .toLowerCase()
        .split(/\W+/)
        .some((word) => word === noun || word === 'handle'));
  const opens =
    draft.handles.length === 1 &&
    OPENS_WITH_END.test(manual.body.at(0) ?? '') &&
    draft.parameters.length === 1;
  return opens || manual.body.some((sentence) => ends(sentence) && mentions(sentence));
}

/** Says what a handle that the function gives needs of an argument. False if C may also store it. */
function settleRelation(draft: FunctionDraft, index: number, isInert: boolean): boolean {
  const { words, receiver, given, types } = draft;
  const handle = draft.handleAt(index)!;
  const label = draft.label(index);
  const [{ handle: made, ownership }] = given;
  const mayStore = COLLECTS.occursIn(words) || words.includes('set');
  if (index !== receiver && !isInert && mayStore && !draft.creates) return false;
  if (given.every((each) => each.ownership === 'static')) return false;
  // A counted object takes references of its own, and one that is borrowed gets its own.
  if (
    isCounted(made) &&
    (isCounted(handle) || ownership === 'borrowed' || draft.manual.facts.introspected)
  )
    return true;
  const { words: own } = draft.declarators[index];
  if (handle.byValue && !handle.close) {
    if (!draft.declarators.some((each) => each.words.includes('sibling'))) own.push('sibling');
  } else if (given.every((each) => each.ownership === 'borrowed')) {
    if (draft.handles.length > 1) own.push('parent');
  } else if (COPIES.occursIn(words) && handle === made) {
    if (types.classes.isDependent(made))
      guess(draft, index, 'sibling', `the copy needs whatever ${label} needs.`);
  } else if (
    draft.creates &&
    draft.owner === made &&
    handle !== made &&
    (isInert || isCounted(handle) || isErrorObject(handle))
  ) {
    guess(draft, index, 'kept', `the new handle may go on using ${label}.`);
  } else if (draft.creates) {
    guess(draft, index, 'parent', `the new handle needs ${label} to stay open.`);
  } else {
    // Whichever word answers the question, this keeps it safe.
    own.push('parent');
  }
  return true;
}

/** Deals with a handle that the function may store in another. */
function settleHeld(draft: FunctionDraft, index: number, isInert: boolean): void {
  const { words, manual, source, types, receiver } = draft;
  const handle = draft.handleAt(index)!;
  const label = draft.label(index);
  const { rest } = restOf(source, draft.handleAt(receiver)!, types.subject);
  const said = manual.about(index);
  const isStated = manual.of(index).transfer === 'none';
  const isOfAKind = draft.handles.every(
    (at) => draft.handleAt(at) === handle && !KIN.occursIn(wordsOf(draft.parameters[at].name)),
  );
  // `add(sum, a, b)` is arithmetic.
  const collects = COLLECTS.occursIn(
    rest.filter((word) => !(word === 'add' && isOfAKind && draft.handles.length > 2)),
  );
  // A collection may take the caller's reference, where a setter takes one of its own.
  // A pointer back to a parent, or from an iterator, takes none at all.
  const isWeak = rest.includes('init') || rest.at(-1) === 'parent';
  if (isCounted(handle) && isWeak) return guess(draft, index, 'kept', `C goes on using ${label}.`);
  if (isCounted(handle) && (isStated || isInert || !(collects || rest.includes('new')))) return;
  if (handle.byValue && !handle.close) return;
  // A receiver that is `const` stores nothing.
  if (
    pointsToConst(draft.parameters[receiver].type) &&
    !draft.handleAt(receiver)!.hidesPointer &&
    draft.given.length === 0
  )
    return;
  const stores =
    collects ||
    completesLater(draft) ||
    rest.includes('new') ||
    mayRetain(draft) ||
    rest.includes('init') ||
    manual.body.slice(0, 1).some(prose.opensWithSetUp);
  if (isInert || isStated) {
    if (said.some(prose.saysRetained) || (stores && !said.some(prose.saysCopied))) {
      guess(draft, index, 'kept', `C goes on using ${label}.`);
    }
    return;
  }
  // A getter fills a handle at once, but may fill a bare struct later, like `inflateGetHeader`.
  const fillsLater = handle.allocated && !handle.close && manual.of(index).direction !== 'out';
  const inspects =
    INSPECTS.occursIn(words) &&
    !words.some((word) => /^(?:set|start)$/.test(word)) &&
    !completesLater(draft);
  const isPassing = inspects
    ? !fillsLater
    : !stores && (manual.own(index).length > 0 || isOfAKind || !destructorOf(handle));
  if (isPassing && !said.some(prose.saysRetained)) return;
  const choices = 'kept (it goes on using it), consumed (it will free it), or nothing';
  draft.ask(draft.declarators[index], 'kept', {
    topic: 'takes',
    subject: handle.names[0],
    question: `What does C do with ${label}? For ${BLANK} write ${choices}.`,
  });
}

/** Whether the name says that the function frees something: its last handle that is not `const`. */
function mayFree(draft: FunctionDraft, index: number): boolean {
  const { parameters, source, types, manual } = draft;
  const isLast = draft.handles.every(
    (other) => other <= index || pointsToConst(parameters[other].type),
  );
  const handle: HandleType = draft.handleAt(index)!;
  const { rest } = restOf(source, draft.handleAt(draft.receiver)!, types.subject);
  // In `set_cancel_callback`, the word before `callback` is an event, and nothing that is done now.
  const meant = rest.filter((word, at) => !VARIANT.test(word) && !OBSERVERS.has(rest[at + 1]));
  const last = meant.at(-1);
  const isUnary = parameters.length === 1;
  const lacksDestructor = !destructorOf(handle) && !handle.allocated && !isLinked(handle);
  // A thorough comment would mention that the object is gone.
  const mayEnd =
    (meant.length === 1 && ENDS.has(last)) ||
    (!manual.isThorough && !handle.allocated && MAY_END.has(last)) ||
    (lacksDestructor && (MAY_END.occursIn(meant) || MAY_BE_DESTRUCTOR.has(last))) ||
    (lacksDestructor && isUnary && onlyActsOn(draft, meant)) ||
    (isLinked(handle) && MAY_END.occursIn(meant)) ||
    (lacksDestructor && index !== draft.receiver && rest.includes('remove')) ||
    (isUnary && (rest.includes('remove') || last === 'put'));
  if (/^[gs]et$/.test(meant[0] ?? '') && !UNDOES.occursIn(rest)) return false;
  const frees = UNDOES.occursIn(rest) || rest.some((word) => FUSED_FREE.test(word));
  return isLast && (frees || mayEnd);
}

/** Whether a function has a destructor's shape, and neither its name nor a comment says what it does. */
function onlyActsOn({ source, manual }: FunctionDraft, words: readonly string[]): boolean {
  return (
    source.signature.result.kind === 'void' &&
    !pointsToConst(source.signature.parameters[0].type) &&
    manual.body.length === 0 &&
    ![INSPECTS, MUTATES, RETAINS, LOCKS, REFERENCES].some((verbs) => verbs.occursIn(words))
  );
}

/** Whether the name says that C frees the memory that it is given, at once or later. */
export function freesMemory(draft: FunctionDraft): boolean {
  const { words } = draft;
  return FREES.occursIn(words) || words.some((word) => /free[pv]?$/.test(word)) || takesOver(draft);
}

function takesOver({ words }: FunctionDraft): boolean {
  return words.some((word) => TAKES_OVER.test(word));
}

/** Whether a callback will report on the call later, so that C may use all its arguments until then. */
export function completesLater({ parameters, declarators }: FunctionDraft): boolean {
  return parameters.some(({ type }, at) => {
    const record = recordOf(pointee(type));
    if (pointedSignature(type)) return declarators[at].words.includes('kept');
    return (
      record !== undefined &&
      pointsToConst(type) &&
      at > 0 &&
      holdsCallback(record) &&
      parameters.some(isRequest)
    );
  });
}

/** A struct that the caller has allocated, for C to track the work in. */
function isRequest({ type }: HeaderParameter): boolean {
  return !pointsToConst(type) && Boolean(recordOf(pointee(type))?.size);
}

/** Whether a number decides who owns the other arguments: `int free_on_close`, `bool copy`. */
export function hasOwnershipSwitch({ parameters }: FunctionDraft): boolean {
  return parameters.some(
    (each) => isFreeingSwitch(each) || (!pointee(each.type) && wordsOf(each.name).includes('copy')),
  );
}

/** Whether a number can hand the other arguments over to C. */
export function isFreeingSwitch({ name, type }: HeaderParameter): boolean {
  return (
    !pointee(type) &&
    wordsOf(name).some((word) =>
      /^(?:own|owns|owned|ownership|take|autofree|free\w{0,4})$/.test(word),
    )
  );
}

/** Whether the name suggests that C goes on using an argument, and something could keep it. */
export function mayRetain({ words, gives, receiver }: FunctionDraft): boolean {
  // A constructor's `open` says only that it constructs.
  const telling = gives ? words.filter((word) => !CONSTRUCTS.has(word)) : words;
  const hasKeeper = receiver >= 0 || gives !== undefined;
  const retains = RETAINS.occursIn(telling) || words.some((word) => FUSED_SET.test(word));
  return hasKeeper && retains && !DESTROYS.occursIn(words);
}
