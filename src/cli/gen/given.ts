// Who owns a handle that a function gives. A wrong `owned` frees twice, so it is written only on evidence.
import { pointee, pointsToConst, type HeaderFunction } from '../header/model';
import { wordsOf } from '../header/words';
import { BLANK, type Blank, type DeclaratorDraft } from './draft';
import type { FunctionDraft } from './function-draft';
import {
  destructorOf,
  isCounted,
  isErrorObject,
  lineageOf,
  restOf,
  type HandleType,
} from './handle-type';
import { saysNotOurs, saysOurs } from './prose';
import {
  BELONGS,
  COPIES,
  CREATES,
  ERRORS,
  KIN,
  LENDS,
  LOADS,
  MAKES_ANOTHER,
  VARIANT,
} from './vocabulary';

/** What a comment says of a result that may not be the caller's, whatever the function's name. */
const DISCLAIMER =
  /\bstatic\b(?! analy)|\b(?:cached|singleton)\b|\b(?:not|never)\s+(?:be\s+)?(?:free|destroy)|\bowned\s+by\b(?!\s+(?:the\s+)?(?:caller|user))/i;

/** A word, and the grounds for it unless the header states it. */
type Verdict = readonly [word: 'owned' | 'borrowed' | 'static', grounds?: string];

/** The sentences about what a function gives, as its result or through the parameter `index`. */
export function saidOfGiven(draft: FunctionDraft, index: number | undefined): string[] {
  const { manual, parameters, source, types } = draft;
  const givers = draft.positions.filter((at) => {
    const { type, name } = parameters[at];
    const isError = ERRORS.has(wordsOf(name).at(-1));
    return (
      pointee(pointee(type)) && !pointsToConst(type) && !isError && !types.classes.handleOf(type)
    );
  });
  // With several, a sentence that names none could be about any.
  if (givers.length + Number(Boolean(pointee(source.signature.result))) > 1)
    return manual.own(index);
  return manual.aboutGiven(
    index,
    draft.positions.filter((at) => at !== index && pointee(parameters[at].type)),
  );
}

/** The functions that some sentences tell the caller to free a thing with. */
export function freersIn(
  sentences: readonly string[],
  { types, source }: FunctionDraft,
): HeaderFunction[] {
  const names = new Set(sentences.filter(saysOurs).flatMap((sentence) => sentence.split(/\W+/)));
  const { functions } = types.subject.header;
  return [...names]
    .flatMap((name) => functions.get(name) ?? [])
    .filter((each) => each !== source && each.signature.parameters.length === 1);
}

/** Words a handle that a function gives, as its result or through the parameter `index`. */
export function settleGivenHandle(
  draft: FunctionDraft,
  index: number | undefined,
  handle: HandleType,
  isConst: boolean,
): void {
  const declarator = index === undefined ? draft.result : draft.declarators[index];
  const what = index === undefined ? 'the result' : (declarator.name ?? 'the handle that it gives');
  const close = destructorOf(handle);
  if (index !== undefined && !isConst && close && ERRORS.has(wordsOf(declarator.name).at(-1))) {
    draft.alsoGives.push(handle);
    return settleError(draft, declarator, close);
  }
  const [word, grounds] = verdictOf(draft, index, handle, isConst) ?? [];
  if (word) declarator.words.push(word);
  if (grounds) draft.notes.guesses.push(`${what} is ${word}: ${grounds}.`);
  const ownership = word ?? ask(draft, declarator, what, handle);
  // A NULL that was to be ours is a failure, which is better thrown.
  const mayBeNull =
    ownership !== 'owned' || (draft.manual.of(index).nullable && !CREATES.occursIn(draft.words));
  if (mayBeNull && !handle.byValue) declarator.words.push('nullable');
  draft.given.push({ handle, declarator, ownership });
}

function ask(
  draft: FunctionDraft,
  declarator: DeclaratorDraft,
  what: string,
  handle: HandleType,
): string | undefined {
  const { receiver } = draft;
  const close = destructorOf(handle);
  const owned = `owned (${close ? `${close.name} must free it` : 'give the class a close too'})`;
  const borrowed = receiver >= 0 ? `, borrowed (it lives as long as ${draft.label(receiver)})` : '';
  const floating = lineageOf(handle).some(({ floats }) => floats)
    ? ' If it is floating, write borrowed.'
    : '';
  const [subject] = handle.names;
  const question = `Who owns ${what}? For ${BLANK} write ${owned}${borrowed} or static.${floating}`;
  const topic = declarator === draft.result ? 'result' : 'out';
  // Naming the destructor is all that a plain constructor waits for.
  const settles =
    !close && handle.mayClose && isNamedAsNew(draft, handle) ? `close:${subject}` : undefined;
  const isLent = LENDS.occursIn(draft.words) && !CREATES.occursIn(draft.words);
  const isOwnable = close !== undefined && handle.variants.size === 0;
  // A class cannot show the elements of a list.
  const isList = /^GS?List$/.test(subject);
  const blank: Blank = {
    topic,
    subject,
    question: settles ? `${question} --answer ${settles}=FUNCTION does both.` : question,
    settles,
    lacks: isList ? 'definition' : isOwnable || isLent || settles ? undefined : 'destructor',
  };
  const fits = (word: string): boolean =>
    word === 'owned'
      ? isOwnable
      : word === 'static' || (word === 'borrowed' && (receiver >= 0 || isCounted(handle)));
  return draft.ask(declarator, 'static', blank, fits);
}

function verdictOf(
  draft: FunctionDraft,
  index: number | undefined,
  handle: HandleType,
  isConst: boolean,
): Verdict | undefined {
  const { source, words, receiver } = draft;
  const close = destructorOf(handle);
  const { transfer, freedBy } = draft.manual.of(index);
  const hasOwner = receiver >= 0 || isCounted(handle);
  // The destructor of a list would leave its elements.
  if (transfer === 'full') return close && !/S?List$/.test(handle.names[0]) ? ['owned'] : undefined;
  // A parent may be gone while its counted child lives on.
  const mayDangle = isCounted(handle) && words.at(-1) === 'parent' && receiver >= 0 && !isConst;
  if (transfer === 'container' || mayDangle) return undefined;
  if (transfer) return [hasOwner ? 'borrowed' : 'static'];
  // The attribute may name another destructor than the class's: `popen` needs `pclose`.
  if (freedBy) return !isConst && freedBy === close?.name ? ['owned'] : undefined;

  const said = saidOfGiven(draft, index);
  const [isOurs, isNotOurs] = [said.some(saysOurs), said.some(saysNotOurs)];
  const owner = receiver >= 0 ? draft.label(receiver) : undefined;
  if (isOurs) {
    const freers = freersIn(said, draft);
    const isOther = freers.length > 0 ? !freers.includes(close!) : handle.variants.size > 0;
    if (isNotOurs || isConst || !close || isOther) return undefined;
    return ['owned', `its comment says so, and ${close.name} frees it`];
  }
  const makes = CREATES.occursIn(words);
  // OpenSSL's marks, which other libraries have taken up.
  if (words.includes('get0') && owner) return ['borrowed', 'its name has get0'];
  if (words.includes('get1') && close && !isConst) return ['owned', 'its name has get1'];
  if (isNotOurs && !isConst) {
    return owner && !makes
      ? ['borrowed', `its comment says so, and it is taken to be ${owner}'s`]
      : undefined;
  }
  // A function's name and attributes speak of the pointer that it returns, if it returns one.
  const isSubject = index === undefined || !pointee(source.signature.result);
  if (!isConst && isSubject && close && isNamedAsNew(draft, handle))
    return ['owned', `${close.name} frees it`];
  if (isTheDefault(draft, handle))
    return ['static', 'it is the default, and nothing replaces that'];
  // Nothing could free an object that is passed by value and has no destructor.
  const isInert = isConst || (handle.byValue && !close);
  const isGetter = words.includes('get') && !makes;
  if (isConst && makes) return undefined;
  if (owner && (isInert || (isGetter && isCounted(handle))))
    return ['borrowed', `it is taken to be ${owner}'s`];
  return isInert && !makes ? ['static', 'nothing here could own it'] : undefined;
}

/** `default_loop()`. With a destructor, the name may as well mean a new one with default settings. */
function isTheDefault(
  { source, parameters, types, manual }: FunctionDraft,
  handle: HandleType,
): boolean {
  const { subject } = types;
  const rest = restOf(source, handle, subject).rest.filter((word) => word !== 'get');
  if (parameters.length > 0 || destructorOf(handle) || rest[0] !== 'default') return false;
  if (/\b(?:until|new|free\w*)\b/i.test(manual.facts.text)) return false;
  const replaces = ({ name }: HeaderFunction): boolean =>
    ['set', 'default'].every((word) => wordsOf(name).includes(word));
  return !CREATES.occursIn(rest) && !types.classes.takersOf(handle).some(replaces);
}

/** Words a parameter such as `fault **error`, which is no part of what the function makes. */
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

function ownsNothing(handle: HandleType): boolean {
  return isErrorObject(handle) || handle.names[0] === 'FILE';
}

/** Whether the name and the shape say that a function makes what its class's destructor would free. */
function isNamedAsNew(draft: FunctionDraft, handle: HandleType): boolean {
  const { source, types, manual } = draft;
  const floats = lineageOf(handle).some((each) => each.floats);
  if (floats || handle.variants.size > 0) return false;
  const rest = restOf(source, handle, types.subject).rest.map((word) =>
    word.replace(/^fd?open$/, 'open'),
  );
  const isMarked = draft.attributes('malloc').length > 0;
  // With no handle to own it, what is made from text is new.
  const isRead = draft.handles.length === 0 && LOADS.has(rest[0]);
  const namedAsNew = (isRead || CREATES.occursIn(rest)) && !BELONGS.occursIn(rest);
  if (!isMarked && (!namedAsNew || DISCLAIMER.test(manual.facts.text + manual.facts.shared)))
    return false;
  // `init` or `open` on one of its own kind may well return that same one.
  const takesItsOwn = draft.handles.some((index) => draft.handleAt(index) === handle);
  if (takesItsOwn && !MAKES_ANOTHER.occursIn(rest)) return false;
  if (draft.handles.some((index) => KIN.occursIn(wordsOf(draft.parameters[index].name))))
    return false;

  const owners = draft.handles
    .filter((index) => !ownsNothing(draft.handleAt(index)!))
    .map((index) => ({
      other: draft.handleAt(index)!,
      isConst: pointsToConst(draft.parameters[index].type),
    }))
    .filter(({ other }) => !isCounted(other));
  if (owners.length === 0 || isCounted(handle)) return true;
  if (COPIES.occursIn(rest)) return owners.length === 1 && owners[0].other === handle;
  // An argument may own what is made from it, as a node owns a new child. That is unlikely only if
  // the type is opaque, and the name says nothing but that it is made.
  if (handle.record?.isOpaque === false) return false;
  // What one function opens and another closes is the caller's, however it was found.
  const close = destructorOf(handle);
  const isOpened =
    rest.includes('open') && close && restOf(close, handle, types.subject).rest.includes('close');
  const onlyMade = isOpened || rest.every((word) => CREATES.has(word) || VARIANT.test(word));
  return owners.every(({ other, isConst }) => isConst || (onlyMade && other !== handle));
}
