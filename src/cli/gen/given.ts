// Who owns what a function gives. A wrong `owned` frees twice, so it is guessed only on evidence.
import { pointee, pointsToConst, type HeaderFunction } from '../header/model';
import { wordsOf } from '../header/words';
import { BLANK, type DeclaratorDraft } from './draft';
import type { FunctionDraft } from './function-draft';
import { restOf, type HandleType } from './handle-type';
import { BELONGS, COPIES, CREATES, ERRORS, MAKES_ANOTHER, VARIANT } from './vocabulary';

/** What a comment says of a result that may not be the caller's, whatever the function's name. */
const DISCLAIMER =
  /\bstatic\b(?! analy)|\b(?:not|never)[\s*]+(?:be[\s*]+)?(?:free|destroy)|\bowned[\s*]+by\b/i;

/** Words a handle that a function gives, as its result or through a parameter. */
export function settleGivenHandle(
  draft: FunctionDraft,
  declarator: DeclaratorDraft,
  root: HandleType,
  isConst: boolean,
): void {
  const { source, notes, receiver } = draft;
  const handle = draft.types.classes.variantIn(root, source);
  const isResult = declarator === draft.result;
  const what = isResult ? 'the result' : (declarator.name ?? 'the handle that it gives');
  const isGetter = draft.words.includes('get') && !CREATES.occursIn(draft.words);
  if (!isResult && !isConst && handle.close && ERRORS.has(wordsOf(declarator.name).at(-1))) {
    return settleError(draft, declarator, handle.close);
  }
  draft.gives ??= handle;
  // A function's name and attributes speak of the pointer that it returns, if it returns one.
  const isSubject = isResult || !pointee(source.signature.result);

  const freers = draft.attributes('malloc').flatMap(({ args }) => args.slice(0, 1));
  if (!isConst && isResult && handle.close && freers.includes(handle.close.name)) {
    declarator.words.push('owned');
    draft.creates = true;
  } else if (!isConst && isSubject && isEvidentlyNew(draft, handle)) {
    declarator.words.push('owned');
    draft.creates = true;
    notes.guesses.push(`${what} is owned: ${handle.close!.name} frees it.`);
  } else if (receiver >= 0 && (isConst || (isGetter && handle.ref))) {
    declarator.words.push('borrowed', 'nullable');
    notes.guesses.push(`${what} is borrowed from ${draft.label(receiver)}.`);
  } else if (isConst && !CREATES.occursIn(draft.words)) {
    declarator.words.push('static', 'nullable');
    notes.guesses.push(`${what} is static.`);
  } else {
    declarator.words.push('nullable');
    const close = handle.close ?? handle.parent?.close;
    const owned = `owned (${close ? `${close.name} must free it` : 'give the class a close too'})`;
    const borrowed =
      receiver >= 0 ? `, borrowed (it lives as long as ${draft.label(receiver)})` : '';
    const floating = handle.sink
      ? ` If it is floating, write borrowed, and make ${handle.sink.name} the class's ref.`
      : '';
    draft.ask(
      declarator,
      'static',
      `Who owns ${what}? For ${BLANK} write ${owned}${borrowed} or static.${floating}`,
    );
  }
}

/** Words a parameter such as `GError **error`, which is no part of what the function makes. */
function settleError(
  { result, notes }: FunctionDraft,
  declarator: DeclaratorDraft,
  close: HeaderFunction,
): void {
  declarator.words.push('owned', 'nullable');
  notes.guesses.push(`${declarator.name} is set only on failure, and ${close.name} frees it.`);
  // A NULL result that threw would take the error with it.
  const { words } = result;
  if (words.includes('owned') && !words.includes('nullable')) words.push('nullable');
}

/** Whether the name and the shape say that a function makes what the class's destructor frees. */
function isEvidentlyNew(draft: FunctionDraft, handle: HandleType): boolean {
  const { source, types } = draft;
  if (!handle.close || handle.sink || handle.variants.size > 0) return false;
  const { rest } = restOf(source, handle, types.subject);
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
  if (handle.record?.isOpaque === false) return false;
  const onlyMade = rest.every((word) => CREATES.has(word) || VARIANT.test(word));
  return owners.every(({ other, isConst }) => isConst || (onlyMade && other !== handle));
}

/** Words a string or bytes that a function gives, and that are not `const`. */
export function settleGivenMemory(
  draft: FunctionDraft,
  declarator: DeclaratorDraft,
  free: string | undefined,
): void {
  const what = declarator === draft.result ? 'the result' : (declarator.name ?? 'what it gives');
  const [attribute] = declarator === draft.result ? draft.attributes('malloc') : [];
  const freer = free ?? 'free';
  const named = draft.attributes('malloc').find(({ args }) => args.length > 0)?.args[0];
  if (attribute && (named ?? freer).replace('__builtin_', '') === freer) {
    declarator.words.push('owned');
    if (named === undefined) draft.notes.guesses.push(`${what} is owned: ${freer} frees it.`);
  } else {
    const choices = `owned (${named ?? freer} must free it) or borrowed (it is only copied)`;
    draft.ask(declarator, 'borrowed', `Who owns ${what}? For ${BLANK} write ${choices}.`);
  }
}
