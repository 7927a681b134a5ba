// Parameters that point to numbers, structs or other pointers: one or many, in or out.
import { plainNumberOf, pointee, pointsToConst, recordOf, typedefsOf } from '../header/model';
import type { HeaderRecord } from '../header/model';
import { spell } from '../header/spell';
import { wordsOf } from '../header/words';
import { refuseFreeingSwitch, settleCapacity, settleStatedSize } from './buffers';
import { BLANK, type Lack } from './draft';
import type { FunctionDraft } from './function-draft';
import { settleGivenMemory } from './given-memory';
import { bondAt, countsGroups, isLengthPointer, lengthOf, rivalsFor } from './lengths';
import { bareWordsOf, hasStride, isPlural, namesItems, namesMeasure } from './measures';
import { Obstacle, rawMemory, retained, unknownLength } from './obstacles';
import {
  holdsCallback,
  holdsMemory,
  isBoolean,
  isByte,
  isCharacter,
  isPlainValue,
} from './plain-data';
import * as prose from './prose';
import { completesLater, freesMemory, mayRetain } from './taken';
import { CREATES, FREES, INITIALIZES, INSPECTS, SCALARS } from './vocabulary';

const OUTPUT = /^(?:p[a-z]?[A-Z]|_*(?:out|result|ret)(?![a-z]))|_(?:out|ret|return)$/;

/** Deals with an array, if a parameter is its count. */
export function settleCounted(draft: FunctionDraft, index: number): boolean {
  const { type } = draft.parameters[index];
  if (!settleStatedSize(draft, index)) {
    const count = lengthOf(draft, index);
    if (count === undefined) return false;
    const isMany = isPlural(draft.parameters[index]) || pointsToConst(type) || count > index;
    if (!isMany && bondAt(draft, count, index) !== 'named') return false;
    draft.nameOf(index, 'items');
    draft.tie(count, index);
    draft.settle(index);
  }
  writeBack(draft, index);
  return true;
}

/** An array of structs is a copy, which C's changes reach only if it says so. */
function writeBack(draft: FunctionDraft, index: number): void {
  const { type } = draft.parameters[index];
  const record = recordOf(pointee(type));
  if (!record || pointsToConst(type)) return;
  if (!holdsMemory(record)) return void draft.declarators[index].words.push('inout');
  askDirection(
    draft,
    index,
    'inout',
    'in, or inout if it writes to the buffers. If it points them to memory of its own, that needs a view',
    'definition',
  );
}

/** Deals with a pointer to numbers or structs. */
export function settleValues(draft: FunctionDraft, index: number): void {
  const { manual, parameters, declarators, words } = draft;
  const { type } = parameters[index];
  const record = recordOf(pointee(type));
  const isConst = pointsToConst(type);
  const said = manual.about(index);
  // Beside a handle, `delete` is about that, and a number is what the call reports.
  const isFreed = FREES.occursIn(words) && (record !== undefined || parameters.length === 1);
  if (isFreed && !isConst) throw rawMemory();
  if (!isConst && said.some(prose.saysHandedOver)) throw rawMemory();
  if (!record || holdsMemory(record)) refuseFreeingSwitch(draft, index);
  const isSet =
    (record !== undefined || isPlural(parameters[index])) &&
    isConst &&
    mayRetain(draft) &&
    !said.some(prose.saysCopied);
  const isKept =
    isSet ||
    draft.links ||
    said.some(prose.saysRetained) ||
    (record !== undefined && mayKeep(draft, record));
  // What C puts into a kept copy never comes back.
  const isFilled = record
    ? holdsMemory(record) && words.some((word) => /^(?:read|recv)v?$/.test(word))
    : !isConst;
  if (isKept && isFilled) throw retained(draft.label(index));

  // A pointer to a length that stands before another length is one number.
  if (namesOne(draft, index) ? settleStatedSize(draft, index) : settleCounted(draft, index)) {
    if (namesOne(draft, index)) writeBack(draft, index);
  } else if (!isConst && isPlural(parameters[index]) && isLengthPointer(draft, index + 1, index)) {
    settleCapacity(draft, index);
    writeBack(draft, index);
  } else if (mayBeMany(draft, index)) {
    draft.askSize(index);
    writeBack(draft, index);
  } else if (record) {
    settleStruct(draft, index, record);
  } else {
    settleNumber(draft, index);
  }
  const declarator = declarators[index];
  if (isKept && isConst && !(declarator.words.includes('in') || declarator.trial)) {
    // A setter with nothing else to go by replaces what it set before.
    const replaces = words.includes('set') && parameters.length === 2 && draft.receiver === 0;
    declarator.words.push(replaces ? 'kept latest' : 'kept');
    draft.notes.guesses.push(`C goes on reading ${draft.label(index)}.`);
  }
}

/** Whether C may go on using a struct, or what it points to. */
function mayKeep(draft: FunctionDraft, record: HeaderRecord): boolean {
  const hasKeeper = draft.receiver >= 0 || draft.gives !== undefined;

  if (holdsCallback(record))
    return hasKeeper || draft.words.some((word) => /^(?:set|register|init)$/.test(word));
  return (
    record.members.some(({ type }) => pointee(type)) &&
    (draft.creates || mayRetain(draft) || completesLater(draft))
  );
}

/** Whether the name or the type of a pointer is that of a single number. */
function namesOne({ parameters, declarators }: FunctionDraft, index: number): boolean {
  const { name, type } = parameters[index];
  const target = pointee(type)!;
  if (target.kind !== 'number' || isPlural({ name })) return false;
  const words = bareWordsOf(name).filter((word) => !/^(?:p|ptr|out|ret|return)$/.test(word));
  const isScalarType = [...typedefsOf(target)].some((each) =>
    /^(?:s?size|time|off|pid)_t$/.test(each.name),
  );
  const isNamed = SCALARS.has(words.at(-1)) || namesMeasure(name);
  // Lengths after an array of pointers are one for each, and one number that goes in needs no pointer.
  const followsArray =
    index > 0 &&
    pointee(pointee(parameters[index - 1].type)) &&
    !declarators[index - 1].words.includes('out');
  if (namesMeasure(name) && followsArray) return false;
  if (pointsToConst(type) && !/time/.test(spell(target))) return false;
  // `x` and `y` are vectors in linear algebra, which says so by a count.
  const isVector =
    /^[a-cwxyz]$/.test(name ?? '') &&
    parameters.some((each) => !pointee(each.type) && namesMeasure(each.name));
  return !isVector && (isNamed || isScalarType || target.names !== undefined || isBoolean(target));
}

function mayBeMany(draft: FunctionDraft, index: number): boolean {
  const { manual, parameters } = draft;
  const parameter = parameters[index];
  const target = pointee(parameter.type)!;
  if (manual.of(index).array || parameter.extent || target.kind === 'array') return true;
  if (manual.facts.introspected) return false;
  const said = manual.own(index).slice(0, 1);
  if (target.kind === 'record') {
    const own = wordsOf(target.record.aliases.at(0) ?? target.record.tag);
    const isNamedAsType = own.includes(wordsOf(parameter.name).at(-1) ?? '');
    const isData = draft.types.classes.dataOf(target.record)!;
    if (isData.isSettings || holdsMemory(target.record))
      return isPlural(parameter) && rivalsFor(draft, index).length > 0;
    const isOneThing = isNamedAsType || /(?:matrix|map|table|data)$/i.test(parameter.name ?? '');
    const mayBeCounted =
      index > 0 && draft.isOpenInteger(index + 1) && parameters[index + 1].name === undefined;
    return (
      (isPlural(parameter) && !isOneThing) ||
      mayBeCounted ||
      rivalsFor(draft, index).length > 0 ||
      said.some((each) => /\barray\b/.test(each))
    );
  }
  if (namesOne(draft, index))
    return said.some((each) => /\barray\b/.test(each) && prose.hintsAtMany(each));
  return (
    isPlural(parameter) ||
    said.some(prose.hintsAtMany) ||
    rivalsFor(draft, index).length > 0 ||
    countsGroups(draft) ||
    hasStride(parameters)
  );
}

/** Which way a value goes through a writable pointer, if anything says so. */
function directionOf(draft: FunctionDraft, index: number): string | undefined {
  const { manual, parameters } = draft;
  if (manual.of(index).direction) return manual.of(index).direction;
  const said = manual.own(index);
  if (said.some(prose.saysCapacity) || /_pos$/.test(parameters[index].name ?? '')) return 'inout';
  return OUTPUT.test(parameters[index].name ?? '') || said.some(prose.saysWritten)
    ? 'out'
    : undefined;
}

function askDirection(
  draft: FunctionDraft,
  index: number,
  trial: string,
  choices: string,
  lacks?: Lack,
): void {
  const label = draft.label(index);
  draft.settle(index);
  draft.ask(draft.declarators[index], trial, {
    topic: 'pointer',
    subject: draft.parameters[index].name ?? '',
    question: `What does C do with ${label}? For ${BLANK} write ${choices}.`,
    lacks,
  });
}

function settleOne(draft: FunctionDraft, index: number, direction: string): void {
  const does = { in: 'only reads', out: 'only writes' }[direction] ?? 'reads and writes';
  if (!draft.manual.facts.introspected)
    draft.notes.guesses.push(`C ${does} one value at ${draft.label(index)}.`);
  draft.settle(index, { words: [direction] });
}

function settleNumber(draft: FunctionDraft, index: number): void {
  const { words, manual, parameters } = draft;
  const { type, name } = parameters[index];
  const isConst = pointsToConst(type);
  const isDescribed = manual.facts.introspected || manual.own(index).length > 0;
  // Arrays of plain `int` and wider are rare, and are named as such. Samples and vectors are not.
  const scalar = plainNumberOf(pointee(type));
  const isWord = scalar?.kind === 'integer' && scalar.size >= 4;
  // A constructor's last one is its error's code.
  const isCode =
    name === undefined &&
    index === parameters.length - 1 &&
    draft.given.some(({ declarator }) => declarator === draft.result);
  const isLikelyOne = !isConst && isWord && (isCode || OUTPUT.test(name ?? ''));
  if (
    !namesOne(draft, index) &&
    !isLikelyOne &&
    !(isDescribed && !isConst && directionOf(draft, index))
  ) {
    const choices = isConst ? 'in, if it is one number' : 'out or inout, if it is one number';
    return askDirection(
      draft,
      index,
      isConst ? 'in' : 'inout',
      `${choices}. An array needs a size in brackets`,
    );
  }
  if (isConst) return settleOne(draft, index, 'in');
  if (
    mayRetain(draft) &&
    parameters.some(
      (each) =>
        isByte(pointee(each.type)) &&
        !pointsToConst(each.type) &&
        !draft.types.classes.handleOf(each.type) &&
        !draft.declarators[parameters.indexOf(each)].fixed,
    )
  ) {
    throw retained(draft.label(index));
  }
  const isReport = INSPECTS.occursIn(words) || CREATES.occursIn(words);
  settleOne(draft, index, directionOf(draft, index) ?? (isReport ? 'out' : 'inout'));
}

function settleStruct(draft: FunctionDraft, index: number, record: HeaderRecord): void {
  const { words, manual } = draft;
  if (pointsToConst(draft.parameters[index].type)) return draft.settle(index);
  const { free, isSettings } = draft.types.classes.dataOf(record)!;
  const direction = directionOf(draft, index);
  if (
    manual.about(index).some(prose.saysRetained) ||
    (direction !== 'out' && mayKeep(draft, record) && mayRetain(draft))
  ) {
    throw retained(draft.label(index));
  }
  // A setter that is given room, rather than values, may fill it in later calls.
  if (
    !isSettings &&
    !manual.of(index).direction &&
    words.includes('set') &&
    draft.receiver >= 0 &&
    !holdsMemory(record)
  ) {
    return askDirection(
      draft,
      index,
      'in',
      'in or inout. If C goes on using it after the call, the struct needs a class',
    );
  }
  if (isSettings) return askDirection(draft, index, 'in', 'in, if it only reads it');
  if (!holdsMemory(record)) {
    const isOut = INSPECTS.occursIn(words) || (index === 0 && INITIALIZES.occursIn(words));
    return settleOne(draft, index, direction ?? (isOut ? 'out' : 'inout'));
  }
  if (manual.of(index).direction === 'in') return settleOne(draft, index, 'in');
  const isOurs = manual.aboutGiven(index, []).some(prose.saysOurs);
  if (free && isOurs && (direction === 'out' || index === 0)) {
    draft.notes.guesses.push(
      `C fills ${draft.label(index)}, and ${free.name} frees what it holds.`,
    );
    return draft.settle(index, { words: ['out', 'owned'] });
  }
  const owned = free ? `out owned (${free.name} must free what C puts there), ` : '';
  askDirection(
    draft,
    index,
    'in',
    `in (it only reads it), ${owned}out (it points it to memory of its own) or inout`,
    free || words.includes('set') ? undefined : 'definition',
  );
}

/** Deals with a pointer to pointers that are no handles. */
export function settleDoublePointer(draft: FunctionDraft, index: number): void {
  const { notes, parameters, declarators, manual } = draft;
  const parameter = parameters[index];
  const inner = pointee(parameter.type)!;
  const target = pointee(inner)!;
  const isText = isCharacter(target);
  const label = draft.label(index);
  const { direction, array, transfer } = manual.of(index);
  const isMessage = isText && /^p?z?err/i.test(parameter.name ?? '');
  if ((freesMemory(draft) && !isMessage) || (transfer === 'full' && direction !== 'out'))
    throw rawMemory();
  if (!isByte(target) && !isPlainValue(target)) throw unknownLength(label);
  if (direction === 'inout') {
    throw new Obstacle(
      'type',
      `What does C leave in ${label}? It reads the pointer, and replaces it.`,
    );
  }

  const hasLength = isLengthPointer(draft, index + 1, index) || isUnnamedCount(draft, index + 1);
  const last = wordsOf(parameter.name).at(-1) ?? '';
  // A `char **buffer` is where C puts one string, not room for many.
  const isMany =
    (isPlural(parameter) && !/^(?:buf|data)/.test(last)) ||
    manual
      .own(index)
      .slice(0, 1)
      .some((each) => /\barray\b/i.test(each));
  const isInput =
    pointsToConst(parameter.type) ||
    (direction !== 'out' && (array !== undefined || (isMany && !hasLength)));
  if (isInput) return isText ? settleStrings(draft, index) : settleArrayOfPointers(draft, index);

  const isOut =
    directionOf(draft, index) === 'out' ||
    hasLength ||
    INSPECTS.occursIn(draft.words) ||
    /err|msg|end|tail|^buf/i.test(last);
  // Nameless, `int, char **` may well be `argc, argv`.
  const mayBeArgv =
    isText &&
    parameter.name === undefined &&
    draft.isOpenInteger(index - 1) &&
    !hasLength &&
    parameters[index - 1].name === undefined;
  const hasRival = mayBeArgv || rivalsFor(draft, index).length > 0;
  if (!isOut || hasRival || (isMany && !hasLength)) {
    if (!isText || hasRival || !pointsToConst(inner)) throw unknownLength(label);
    draft.settle(index, { words: ['nullable'] });
    const choices =
      'out if C puts one string there, or nothing if it is an array that ends at a NULL';
    return void draft.ask(declarators[index], 'out', {
      topic: 'pointer',
      subject: parameter.name ?? '',
      question: `What is ${label}? For ${BLANK} write ${choices}.`,
    });
  }
  if (isText && hasLength && namesItems(parameters[index + 1].name)) throw unknownLength(label);
  if (!hasLength && !isText && !recordOf(target)) {
    if (!pointsToConst(inner)) throw unknownLength(label);
    notes.guesses.push(`C only writes ${label}, which JavaScript can do without.`);
    return draft.settle(index, { words: ['out', 'ignored'] });
  }
  if (hasLength) draft.tie(index + 1, index, ['out']);
  else if (manual.own(index).some(prose.saysUnterminated)) throw unknownLength(label);
  if (!direction) notes.guesses.push(`C only writes one pointer at ${draft.label(index)}.`);
  draft.settle(index, { words: ['out', 'nullable'] });
  if (!pointsToConst(inner)) settleGivenMemory(draft, index);
}

function isUnnamedCount(draft: FunctionDraft, at: number): boolean {
  if (!draft.isOpen(at)) return false;
  const { name, type } = draft.parameters[at];
  return name === undefined && !pointsToConst(type) && pointee(type)?.typedef?.name === 'size_t';
}

/** haft ends every array of strings with a NULL, so only a count that JavaScript gives can overrun it. */
function settleStrings(draft: FunctionDraft, index: number): void {
  if (settleCounted(draft, index)) return;
  const isCounted = draft.positions.some(
    (at) =>
      !pointee(draft.parameters[at].type) &&
      (bondAt(draft, at, index) ?? namesItems(draft.parameters[at].name)),
  );
  if (isCounted) return draft.askSize(index);
  if (!draft.manual.of(index).array?.zeroTerminated) {
    draft.notes.guesses.push(`${draft.label(index)} is an array that ends at a NULL.`);
  }
  draft.settle(index);
}

function settleArrayOfPointers(draft: FunctionDraft, index: number): void {
  const target = pointee(pointee(draft.parameters[index].type));
  if (!recordOf(target) || !target?.isConst || !settleCounted(draft, index)) {
    throw unknownLength(draft.label(index));
  }
}
