// Which functions may free what was borrowed from their object. A needless `invalidates` expires a
// handle early, with a clear error. A missing one lets JavaScript read freed memory.
import { pointsToConst } from '../header/model';
import type { FunctionDraft } from './function-draft';
import { saidOfGiven } from './given';
import { isCounted, lineageOf, restOf, type HandleType } from './handle-type';
import { saysUntilNextCall } from './prose';
import { MUTATES } from './vocabulary';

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
      MUTATES.occursIn(rest) &&
      !rest.includes('get');
    if (changes || (lends(draft) && saidOfGiven(draft, undefined).some(saysUntilNextCall))) {
      words.push('invalidates');
      draft.notes.guesses.push(`it may free what was borrowed from ${draft.label(receiver)}.`);
    }
  }
}

/** Whether a function gives a part of its receiver. A counted object outlives its lender. */
function lends({ given, receiver }: FunctionDraft): boolean {
  return (
    receiver >= 0 &&
    given.some(({ handle, ownership }) => ownership === 'borrowed' && !isCounted(handle))
  );
}
