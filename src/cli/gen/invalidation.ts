// Which functions may free what was borrowed from their object. A needless `invalidates` expires a
// handle early, with a clear error. A missing one lets JavaScript read freed memory.
import { pointsToConst } from '../header/model';
import type { FunctionDraft } from './function-draft';
import { saidOfGiven } from './given';
import { isCounted, lineageOf, restOf, type HandleType } from './handle-type';
import { saysUntilNextCall } from './prose';
import { INSPECTS, ITERATES, MUTATES } from './vocabulary';

/** Marks the receivers of the functions that change an object of a class that lends its parts. */
export function markInvalidators(drafts: readonly FunctionDraft[]): void {
  const lenders = new Set<HandleType | undefined>(
    drafts.filter(lends).map((draft) => draft.handleAt(draft.receiver)),
  );
  for (const draft of drafts) {
    const { receiver, source, types } = draft;
    const handle = draft.handleAt(receiver);
    if (!handle || !lineageOf(handle).some((each) => lenders.has(each))) continue;
    const { words, trial } = draft.declarators[receiver];
    if (handle.byValue || trial || words.includes('consumed') || draft.notes.obstacles.length > 0)
      continue;
    // It would expire the very position that it is to set.
    if (draft.words.includes('set') && draft.handles.some((at) => draft.handleAt(at)!.byValue))
      continue;
    const { rest } = restOf(source, handle, types.subject);
    const changes =
      !pointsToConst(draft.parameters[receiver].type) &&
      (MUTATES.occursIn(rest) || onlyActs(draft, rest)) &&
      !rest.includes('get');
    if (changes || (lends(draft) && saidOfGiven(draft, undefined).some(saysUntilNextCall))) {
      words.push('invalidates');
      draft.notes.guesses.push(`it may free what was borrowed from ${draft.label(receiver)}.`);
    }
    if (changes) markFellows(draft, handle);
  }
}

/** What moves out of one object moves into another, which changes as much. */
function markFellows(draft: FunctionDraft, handle: HandleType): void {
  for (const at of draft.handles) {
    const { words, trial, verbatim } = draft.declarators[at];
    const isPlain = words.length === 0 && trial === undefined && verbatim === undefined;
    if (!isPlain || draft.handleAt(at) !== handle || pointsToConst(draft.parameters[at].type))
      continue;
    words.push('invalidates');
    draft.notes.guesses.push(`it may free what was borrowed from ${draft.label(at)}.`);
  }
}

/** A function that gives nothing back is there to change something, whatever its verb. */
function onlyActs({ source, declarators }: FunctionDraft, rest: readonly string[]): boolean {
  return (
    source.signature.result.kind === 'void' &&
    !INSPECTS.occursIn(rest) &&
    !ITERATES.occursIn(rest) &&
    !rest.some((word) => /^(?:lock|unlock|log)$/.test(word)) &&
    !declarators.some(({ words }) => words.includes('out'))
  );
}

/** Whether a function gives a part of its receiver. A counted object outlives its lender, and C cannot free a linked one. */
function lends({ given, receiver, links, givesView }: FunctionDraft): boolean {
  if (givesView) return true;
  return (
    receiver >= 0 &&
    !links &&
    given.some(({ handle, ownership }) => ownership === 'borrowed' && !isCounted(handle))
  );
}
