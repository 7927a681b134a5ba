// Gives each parameter of a function its words.
import {
  plainNumberOf,
  pointedSignature,
  pointee,
  pointsToConst,
  recordOf,
  type HeaderParameter,
} from '../header/model';
import { isSize } from '../header/lengths';
import { spell } from '../header/spell';
import { wordsOf } from '../header/words';
import { settleMemory } from './buffers';
import { callbackTypedef, lentTo } from './callbacks';
import { BLANK, pointerTo } from './draft';
import type { FunctionDraft } from './function-draft';
import { settleGivenHandle } from './given';
import { restOf, type HandleType } from './handle-type';
import { bondAt, boundsRange, isLengthPointer, rivalsFor } from './lengths';
import { isPlural, namesItems } from './measures';
import { camelCase } from './names';
import { Obstacle, rawMemory, unknownLength } from './obstacles';
import {
  holdsMemory,
  isAnyAddress,
  isByte,
  isPlainValue,
  isVoidPointer,
  isWideCharacter,
} from './plain-data';
import { settleCounted, settleDoublePointer, settleValues } from './pointers';
import { saysNullable } from './prose';
import { settleTakenHandle } from './taken';
import {
  COLLECTS,
  CONTEXTS,
  CREATES,
  FREES,
  INITIALIZES,
  ITERATES,
  MAY_END,
  NOTIFIES,
  OBSERVERS,
  REFERENCES,
  SIZES,
} from './vocabulary';

const DIRECTION = /^(?:in|out|inout)$/;

/** Settles the parameters through which a function gives a handle. They bear on all the others. */
export function settleHandlesOut(draft: FunctionDraft): void {
  const { types, manual, source } = draft;
  settleLinked(draft);
  settleInitialized(draft);
  draft.forEachOpen((parameter, index) => {
    const { type } = parameter;
    const target = pointee(type);
    const root = recordOf(target) ? undefined : types.classes.handleOf(target);
    if (!target || !root) return;
    if (
      FREES.occursIn(draft.words) ||
      (draft.parameters.length === 1 && MAY_END.occursIn(draft.words))
    )
      throw rawMemory();
    const { direction, array } = manual.of(index);
    const label = draft.label(index);
    const isInput = pointsToConst(type) || pointsToConst(target);
    if (direction !== 'out' && isInput && settleCounted(draft, index)) return;
    const isCounted =
      isLengthPointer(draft, index + 1, index) && namesItems(draft.parameters[index + 1].name);
    const isNamedAsType = root.nouns[0].includes(wordsOf(parameter.name).at(-1) ?? '');
    const isMany =
      (isPlural(parameter) && !isNamedAsType) || parameter.extent || array || isCounted;
    if (pointsToConst(type) || isMany || root.byValue) throw unknownLength(label);
    // `dict_set(dict **, ...)` adds to what is there.
    const changes =
      draft.words.some((word) => COLLECTS.has(word) || word === 'set') && draft.receiver < 0;
    const isReplaced = direction
      ? direction === 'inout'
      : changes || manual.own(index).some((each) => /\breplaced\b/.test(each));
    if (isReplaced) return settleReplaced(draft, index, root);
    const handle = types.classes.variantIn(root, source);
    draft.settle(index, { words: ['out'], type: pointerTo(types.handle(handle)) });
    settleGivenHandle(draft, index, handle, pointsToConst(target) && !handle.hidesPointer);
  });
}

/** Deals with a handle that goes in, and that C may replace. */
function settleReplaced(draft: FunctionDraft, index: number, handle: HandleType): void {
  const declarator = draft.declarators[index];
  draft.settle(index, {
    words: ['inout', 'nullable'],
    type: pointerTo(draft.types.handle(handle)),
  });
  const question = `C may replace ${draft.label(index)}. Who owns what it leaves there? For ${BLANK} write owned or static.`;
  const fits = (word: string): boolean =>
    word === 'static' || (word === 'owned' && handle.close !== undefined);
  draft.ask(declarator, 'static', { topic: 'out', subject: handle.names[0], question }, fits);
  draft.alsoGives.push(handle);
}

/** Each call gets a new struct, so none is ever set up twice, or used before it is. */
function settleLinked(draft: FunctionDraft): void {
  const index = draft.handles.find((at) => draft.handleAt(at)!.linkedBy?.includes(draft.source));
  if (index === undefined) return;
  const handle = draft.handleAt(index)!;
  draft.settle(index, { words: ['out', 'borrowed'] });
  draft.given.unshift({ handle, declarator: draft.declarators[index], ownership: 'borrowed' });
  draft.findReceiver();
  draft.notes.guesses.push(
    `it sets up a new ${handle.names[0]}, which stays in place until ${draft.label(draft.receiver)} is freed.`,
  );
}

/** An initializer makes its struct, so that no destructor ever runs on one that it has not set up. */
function settleInitialized(draft: FunctionDraft): void {
  const { types, source, declarators } = draft;
  const handle = draft.handleAt(0);
  if (
    !handle?.allocated ||
    handle.linkedBy ||
    draft.gives ||
    pointsToConst(draft.parameters[0].type)
  )
    return;
  const { rest } = restOf(source, handle, types.subject);
  // Without a destructor, as `z_stream` has two, the user must end it, and may set it up again.
  if (!INITIALIZES.occursIn(rest) || !(handle.close || rest.length === 1)) return;
  draft.settle(0, { words: ['out', 'owned'] });
  draft.notes.guesses.push(`it sets up a new ${handle.names[0]}.`);
  draft.given.push({ handle, declarator: declarators[0], ownership: 'owned' });
  draft.findReceiver();
}

/** Settles all other parameters. */
export function settleParameters(draft: FunctionDraft): void {
  const notifier = draft.positions.find((index) => isNotifier(draft, index)) ?? -1;
  const callbacks = draft.positions.filter(
    (index) => pointedSignature(draft.parameters[index].type) && index !== notifier,
  );
  if (notifier >= 0) {
    draft.settle(notifier, { type: 'void (*)(void *)', name: undefined, fixed: 'release' });
  }
  if (callbacks.length > 0) settleContext(draft, callbacks);

  draft.forEachOpen((_, index) => {
    if (callbacks.includes(index)) settleCallback(draft, index, notifier >= 0);
  });
  draft.forEachOpen(({ type }, index) => {
    if (boundsRange(draft, index))
      throw new Obstacle(
        'length',
        `Is there a form with a length? ${draft.label(index)} is one end of a range.`,
      );
    if (draft.handleAt(index)) settleHandle(draft, index);
    else if (pointee(type)) settlePointer(draft, index, notifier >= 0);
  });
  draft.forEachOpen((_, index) => draft.settle(index));
  if (notifier >= 0) keepUntilReleased(draft, notifier, callbacks.length > 0);
  markNullable(draft);
}

/** A `void (*)(void *)` that is named as a destructor, or is nameless and follows data. */
function isNotifier({ parameters, manual }: FunctionDraft, index: number): boolean {
  const { type, name } = parameters[index];
  const signature = pointedSignature(type);
  if (signature?.parameters.length !== 1 || signature.result.kind !== 'void') return false;
  if (manual.facts.parameters.some(({ destroy }) => destroy === index)) return true;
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

/** Finds the `void *` that C hands to the callbacks: the nearest that nothing marks as memory. */
function settleContext(draft: FunctionDraft, callbacks: readonly number[]): void {
  const { parameters, manual } = draft;
  const stated = callbacks
    .flatMap((at) => manual.of(at).closure ?? [])
    .filter((at) => isVoidPointer(parameters[at].type));
  const isHandedBack = callbacks.some((at) =>
    pointedSignature(parameters[at].type)!.parameters.some(({ type }) => isVoidPointer(type)),
  );
  const distance = (index: number): number =>
    Math.min(...callbacks.map((at) => Math.abs(at - index)));
  const mayBeContext = (at: number): boolean => {
    const words = wordsOf(parameters[at].name);
    if (!isVoidPointer(parameters[at].type) || draft.handleAt(at) || !draft.isOpen(at))
      return false;
    if (CONTEXTS.occursIn(words)) return true;
    const isMemory =
      bondAt(draft, at + 1, at) !== undefined ||
      /^(?:buf|buffer|base|dst|dest|out|key)$/.test(words.at(-1) ?? '');
    return (
      !isMemory && (isHandedBack || words.length === 0 || /^p?(?:app|arg)$/.test(words.at(-1)!))
    );
  };
  const guessed = draft.positions
    .filter(mayBeContext)
    .sort((a, b) => distance(a) - distance(b))
    .filter((at, rank) => rank === 0 || (rank < callbacks.length && distance(at) === 1));
  for (const context of stated.length > 0 ? stated : guessed) {
    draft.settle(context, { type: 'void *', fixed: 'context' });
    if (!isHandedBack) draft.notes.guesses.push(`C never reads through ${draft.label(context)}.`);
  }
}

function settleCallback(draft: FunctionDraft, index: number, released: boolean): void {
  const { words, notes, types } = draft;
  const { type, name } = draft.parameters[index];
  const own = wordsOf(name).filter((word) => word.length > 1);
  const fallback = camelCase([
    ...new Set([...words, ...(name === undefined ? ['callback'] : own)]),
  ]);
  const callback = types.callback(type, fallback);
  const { scope } = draft.manual.of(index);
  const sets = words.some((word) => /^(?:set|hook|handler|callback|cb|func|function)$/.test(word));
  const removes =
    draft.receiver >= 0 &&
    words.some((word) => /^(?:remove|unregister|deregister|unsubscribe)$/.test(word));
  if (removes && !scope) {
    notes.guesses.push(`C lets go of ${draft.label(index)}.`);
    return draft.settle(index, { type: callback, words: ['released'] });
  }
  const stores =
    sets ||
    COLLECTS.occursIn(words) ||
    CREATES.occursIn(words) ||
    words.includes('async') ||
    draft.gives;
  const iterates = ITERATES.occursIn(words) || /write_to/.test(words.join('_'));
  const isTransient = scope ? scope === 'call' : !released && iterates && !stores;
  // NULL removes an observer, but C would call it in place of a function that it needs.
  const observes = OBSERVERS.occursIn([...words, ...own]);
  // The callbacks of one user-defined function are alternatives, as a scalar's and an aggregate's are.
  const isAlternative =
    words.includes('function') &&
    draft.parameters.filter((each) => pointedSignature(each.type)).length > 1;
  const mayBeNull = !scope && !isTransient && sets && (observes || isAlternative);
  if (!scope) {
    const when = isTransient
      ? 'only during the call'
      : `after the call too${mayBeNull ? ', and it may be null' : ''}`;
    notes.guesses.push(`C calls ${draft.label(index)} ${when}.`);
  }
  draft.settle(index, {
    type: callback,
    words: [...(isTransient ? [] : ['kept']), ...(mayBeNull ? ['nullable'] : [])],
  });
}

/** A struct whose size is known may come in an array, and a handle is only one. */
function settleHandle(draft: FunctionDraft, index: number): void {
  const { record, close, nouns, byValue, allocated } = draft.handleAt(index)!;
  const parameter = draft.parameters[index];
  const isNamedAsMany = wordsOf(parameter.name).at(-1) === `${nouns[0].at(-1)}s`;
  const isCounted = rivalsFor(draft, index).some(
    (at) =>
      bondAt(draft, at, index) === 'named' || (isPlural(parameter) && index !== draft.receiver),
  );
  const isStated =
    draft.manual.of(index).array !== undefined || parameter.extent?.expression === '';
  const isSized = record?.isOpaque === false && pointee(parameter.type) !== undefined;
  if (
    isSized &&
    (isStated ||
      (isNamedAsMany && (!close || byValue || allocated)) ||
      (isCounted && isPlural(parameter)))
  ) {
    throw unknownLength(draft.label(index));
  }
  if (
    draft.isOpenInteger(index + 1) &&
    isSize(draft.parameters[index + 1]) &&
    isFreedWithCount(draft, index)
  )
    throw unknownLength(draft.label(index));
  if (index === draft.receiver) refuseUnsafe(draft);
  if (isRequest(draft, index)) {
    throw new Obstacle(
      'retained',
      `What keeps ${draft.label(index)} open and unused until C calls back? It tracks the work in it.`,
    );
  }
  if (
    allocated &&
    holdsMemory(record!) &&
    !pointsToConst(parameter.type) &&
    SIZES.has(draft.words.at(-1))
  ) {
    throw new Obstacle(
      'length',
      `Does C set the length in ${draft.label(index)}? It could then exceed the buffer there.`,
    );
  }
  if (byValue && close && isSized && index !== draft.receiver && !pointsToConst(parameter.type)) {
    throw new Obstacle(
      'type',
      `Does C put a new one at ${draft.label(index)}? Then write "out owned".`,
    );
  }
  settleTakenHandle(draft, index);
}

/** What is freed along with a count is an array, even if its type is opaque. */
function isFreedWithCount(draft: FunctionDraft, index: number): boolean {
  const handle = draft.handleAt(index)!;
  return (
    !handle.close &&
    draft.types.classes.takersOf(handle).some(({ name, signature: { parameters } }) => {
      return wordsOf(name).at(-1) === 'free' && parameters.length === 2 && isSize(parameters[1]);
    })
  );
}

/** Whether the caller must supply a struct that a later callback, and no function, hands back. */
function isRequest(draft: FunctionDraft, index: number): boolean {
  const { types, parameters, declarators } = draft;
  const handle = draft.handleAt(index)!;
  if (!handle.record?.size || types.classes.giversOf(handle).length > 0 || draft.handles.length < 2)
    return false;
  return parameters.some(
    ({ type }, at) => declarators[at].words.includes('kept') && lentTo(type, types)[0] === handle,
  );
}

/** Refuses what no word on the receiver can make safe. */
function refuseUnsafe(draft: FunctionDraft): void {
  const { words, parameters, types } = draft;
  const label = draft.label(draft.receiver);
  if (words.includes('submit') && parameters.length === 1) {
    throw new Obstacle(
      'retained',
      `What keeps ${label} open while C works on it? Closing it would free it.`,
    );
  }
  const { rest } = restOf(draft.source, draft.handleAt(draft.receiver)!, types.subject);
  const counts = rest.length === 1 && (REFERENCES.has(rest[0]) || rest[0] === 'keep');
  if (
    counts &&
    parameters.length === 1 &&
    draft.handleAt(0)!.close &&
    !pointee(draft.source.signature.result)
  ) {
    throw new Obstacle(
      'type',
      `Is this needed? Nothing would drop the reference that it takes on ${label}.`,
    );
  }
  if (INITIALIZES.has(rest.join()) && types.classes.ownsLinked(draft.handleAt(draft.receiver)!)) {
    throw new Obstacle('type', `Is this needed? ${label} would forget what is linked into it.`);
  }
  // Where a function says how much room an object needs, `init` is for room of that size.
  const stem = words.slice(0, -1);
  const sizer =
    types.subject.functionNamed([...stem, 'get', 'size']) ??
    types.subject.functionNamed([...stem, 'size']);
  const isSizedByNumbers = sizer?.signature.parameters.some(({ type }) => type.kind === 'number');
  if (INITIALIZES.has(words.at(-1)) && isSizedByNumbers) {
    throw new Obstacle(
      'length',
      `Is ${label} large enough? By ${sizer!.name}, that depends on the arguments.`,
    );
  }
}

function settlePointer(draft: FunctionDraft, index: number, released: boolean): void {
  const parameter = draft.parameters[index];
  const target = pointee(parameter.type)!;
  if (isVaList(parameter)) {
    throw new Obstacle('variadic', 'Is there a form with "..."? A va_list cannot be passed.');
  }
  if (pointee(target)) return settleDoublePointer(draft, index);
  const { direction, array, typeName } = draft.manual.of(index);
  const isOneNumber =
    target.kind === 'number' &&
    direction &&
    !array &&
    /^g(?:u?int|u?char|unichar)/.test(typeName ?? '');
  const isWideText =
    isWideCharacter(target) &&
    (pointsToConst(parameter.type) ||
      rivalsFor(draft, index).length > 0 ||
      plainNumberOf(target)!.size === 2);
  if (!isOneNumber && (isByte(target) || isWideText || isAnyAddress(target))) {
    return settleMemory(draft, index, released);
  }
  const record = recordOf(target);
  if (record ? draft.types.classes.dataOf(record) : isPlainValue(target))
    return settleValues(draft, index);
  throw new Obstacle(
    'type',
    `Can ${draft.label(index)} be "= NULL"? If not, declare ${spell(parameter.type)} yourself.`,
  );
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
    declarators[index].size !== undefined ||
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
  const { manual } = draft;
  const marksSome = draft.attributes('nonnull').length > 0;
  draft.parameters.forEach(({ type }, index) => {
    const declarator = draft.declarators[index];
    const { fixed, words, trial } = declarator;
    const isGiven =
      fixed === undefined && ![...words, trial ?? ''].some((word) => DIRECTION.test(word));
    if (!pointee(type) || !isGiven || draft.handleAt(index)?.byValue) return;
    // On an array of pointers, the word would be about its elements.
    if (pointee(pointee(type))) return;
    const others = words.filter((word) => word !== 'nullable');
    const { nullable } = manual.of(index);
    const isSaid = manual.own(index).some(saysNullable);
    if (nullable === false) {
      declarator.words = others;
    } else if (index !== draft.receiver && (nullable || isSaid || marksSome)) {
      declarator.words = [...others, 'nullable'];
      const why = isSaid ? 'its comment says' : 'it is not marked nonnull';
      if (!nullable) draft.notes.guesses.push(`${draft.label(index)} may be null, as ${why}.`);
    }
  });
}
