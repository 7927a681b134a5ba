// What a function does with its arguments: frees them, keeps them, or only uses them.
import { pointsToConst } from '../header/model';
import { BLANK } from './draft';
import type { FunctionDraft } from './function-draft';
import { restOf, type HandleType } from './handle-type';
import {
  CONSTRUCTS,
  COPIES,
  DESTROYS,
  ENDS,
  FREES,
  FUSED_FREE,
  INSPECTS,
  MAY_END,
  RETAINS,
  SETS_BUFFER,
  TAKES_OVER,
  UNDOES,
  VARIANT,
} from './vocabulary';

/** Words a handle that a function is given. */
export function settleTakenHandle(draft: FunctionDraft, index: number): void {
  const { types, notes, source, words, receiver } = draft;
  const handle = draft.handleAt(index)!;
  const declarator = draft.declarators[index];
  const isConst = pointsToConst(draft.parameters[index].type);
  const label = draft.label(index);
  const { rest } = restOf(source, draft.handleAt(receiver)!, types.subject);
  const qualifier = isConst && !handle.hidesPointer ? 'const ' : '';
  draft.settle(index, { type: qualifier + types.handle(handle) });

  if (qualifier === '' && mayFree(draft, index, rest)) {
    const choices = 'consumed always, or nothing';
    return draft.ask(
      declarator,
      'consumed',
      `Does it free ${label}? For ${BLANK} write ${choices}.`,
    );
  }
  if (!isConst && index !== receiver && takesOver(draft)) {
    const choices = 'consumed, consumed always, or nothing';
    return draft.ask(
      declarator,
      'consumed',
      `Does it take ${label} over? For ${BLANK} write ${choices}.`,
    );
  }
  // If the library goes on using a counted object, it takes a reference of its own.
  if (handle.ref || (index === receiver && !draft.creates)) return;

  if (draft.creates) {
    if (isConst || COPIES.occursIn(words)) return;
    declarator.words.push('parent');
    notes.guesses.push(`the new handle needs ${label} to stay open.`);
  } else if (isConst) {
    // A setter is taken to copy an object that the caller would go on to destroy.
    const isCopied = words.includes('set') && !handle.allocated && handle.close;
    if (isCopied || !mayRetain(draft)) return;
    declarator.words.push('kept');
    notes.guesses.push(`C goes on using ${label}.`);
  } else if (mayHold(draft, handle, rest)) {
    const choices = 'kept (it goes on using it), consumed (it will free it), or nothing';
    draft.ask(declarator, 'kept', `What does C do with ${label}? For ${BLANK} write ${choices}.`);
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
function mayHold(draft: FunctionDraft, handle: HandleType, rest: readonly string[]): boolean {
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
