// Finds the parameter that is the length of a pointer. A wrong one overflows the buffer, so any sign
// that it counts something else rules it out.
import { isCountable, isSize } from '../header/lengths';
import { pointee, pointsToConst, recordOf, typedefsOf } from '../header/model';
import { spell } from '../header/spell';
import { wordsOf } from '../header/words';
import type { DeclaratorDraft } from './draft';
import {
  bondOf,
  countsOtherUnit,
  hasStride,
  isPlural,
  namesItems,
  namesMeasure,
  type Bond,
} from './measures';
import { isAnyAddress, isByte, isCharacter, isConstantString } from './plain-data';
import { hintsAtExtraRoom, hintsAtOtherMeasure } from './prose';
import type { SignatureDraft } from './signature';
import { LABELS } from './vocabulary';

const SPEAKS_OF_LENGTH = /\b(?:length|size|capacity|number of|count)\b/i;
const SOURCE = /^(?:in|input|src|source|s|str|data)$/;

/** How the name of the parameter `at` binds it to the pointer `index`. */
export function bondAt(
  { parameters }: SignatureDraft,
  at: number,
  index: number,
): Bond | undefined {
  const length = parameters.at(at);
  // An `off_t` measures a file, as in `truncate(path, length)`.
  const isOffset =
    length && [...typedefsOf(length.type)].some(({ name }) => /^_*off(?:64)?_t$/.test(name));
  return at < 0 || !length || isOffset ? undefined : bondOf(length, parameters[index], parameters);
}

/** The free integers that are named as a pointer's length, whether or not they can be trusted. */
export function rivalsFor(draft: SignatureDraft, index: number): number[] {
  return draft.positions.filter((at) => {
    const bond = draft.isOpenInteger(at) && bondAt(draft, at, index);
    const isNeighbours =
      [at - 1, at + 1].some(
        (other) => other !== index && draft.isOpen(other) && mayBeMany(draft, other),
      ) ||
      (at - 1 !== index && at > 0 && isOtherString(draft, at - 1, index));
    return bond === 'named' || (bond === 'bare' && !isNeighbours);
  });
}

/** Whether a string takes the length after it for itself. Of `s1` and `s2`, it may be for both. */
function isOtherString({ parameters }: SignatureDraft, at: number, index: number): boolean {
  const stemOf = ({ name = '' }: { name: string | undefined }): string =>
    name.replace(/^\w$|\d+$/, '');
  return (
    isConstantString(parameters[at].type) && stemOf(parameters[at]) !== stemOf(parameters[index])
  );
}

function mayBeMany({ parameters, types }: SignatureDraft, index: number): boolean {
  const { type } = parameters[index];
  const target = pointee(type);
  if (!target || types.classes.handleOf(type)) return false;
  return (isByte(target) && !isConstantString(type)) || isPlural(parameters[index]);
}

/** The integer that says how many elements a pointer has. */
export function lengthOf(draft: SignatureDraft, index: number): number | undefined {
  const { manual, parameters } = draft;
  const stated = manual.of(index).array?.length;
  if (stated !== undefined) return draft.isOpenInteger(stated) ? stated : undefined;
  const open = draft.positions.filter((at) => draft.isOpenInteger(at));
  const bond = (at: number): Bond | undefined =>
    open.includes(at) ? bondAt(draft, at, index) : undefined;
  const isWritable = !pointsToConst(parameters[index].type);
  const named = open.filter((at) => bond(at) === 'named');
  const documented = open.filter(
    (at) =>
      (bond(at) ?? at === index + 1) &&
      manual
        .own(at)
        .slice(0, 1)
        .some((each) => SPEAKS_OF_LENGTH.test(each) && manual.names(each, index)),
  );
  const next = parameters.at(index + 1);
  const follows =
    bond(index + 1) === 'bare' ||
    (bond(index + 1) === 'loose' && (!isWritable || /max|cap/i.test(next!.name!))) ||
    (open.includes(index + 1) && next!.name === undefined && isSize(next!));
  const [length, ...others] =
    [
      named,
      documented,
      follows ? [index + 1] : [],
      bond(index - 1) === 'bare' ? [index - 1] : [],
    ].find((found) => found.length > 0) ?? [];
  return length !== undefined && others.length === 0 && isTrusted(draft, length, index)
    ? length
    : undefined;
}

function isTrusted(draft: SignatureDraft, at: number, index: number): boolean {
  const { manual, parameters } = draft;
  const [pointer, length] = [parameters[index], parameters[at]];
  const target = pointee(pointer.type)!;
  const said = manual.own(at);
  // The `length` after a `chunk_name` is the chunk's.
  const isLabel =
    !isCharacter(target) &&
    pointsToConst(pointer.type) &&
    wordsOf(pointer.name).length > 1 &&
    LABELS.has(wordsOf(pointer.name).at(-1));
  if (isLabel && bondAt(draft, at, index) !== 'named') return false;
  const isNumbers = target.kind === 'number' || target.kind === 'void';
  if (isNumbers && (countsOtherUnit(length) || said.some(hintsAtOtherMeasure))) return false;
  if ([...said, ...manual.own(index)].some(hintsAtExtraRoom)) return false;
  if (hasStride(parameters) && isNumbers && (namesItems(length.name) || !isByte(target)))
    return false;
  if (target.kind === 'void') {
    // The elements that are counted may have any size.
    const hasOtherSize = parameters.some(
      (_, other) =>
        other !== at && draft.isOpenInteger(other) && bondAt(draft, other, index) === 'bare',
    );
    const countsItems = said.some((each) => /\b(?:elements|items|entries|records)\b/.test(each));
    const mayCountBytes =
      isSize(length) ||
      /^n$/i.test(length.name ?? '') ||
      bondAt(draft, at, index) === 'named' ||
      said.some((each) => /\bbytes\b/.test(each));
    return !countsItems && (!namesItems(length.name) || (mayCountBytes && !hasOtherSize));
  }
  if (isByte(target) || isAnyAddress(target)) {
    // In `decode(const char *in, char *out, size_t len)`, the length may be the input's.
    const before = parameters[index - 1];
    const followsSource =
      index > 0 && isCharacter(pointee(before.type)) && SOURCE.test(before.name ?? '');
    return !(followsSource && at > index && /^(?:len|length|n)$/.test(length.name ?? ''));
  }
  // Beside anything larger than a byte, a size may be in bytes.
  const isInBytes =
    wordsOf(length.name).includes('bytes') || said.some((each) => /\bbytes\b/.test(each));
  const isOwnSize = target.kind === 'record' && !namesItems(length.name) && !isPlural(pointer);
  const countsPairs =
    pointee(target) && /\b2 ?\* ?N\b|\bpairs\b/.test(manual.facts.shared + manual.facts.text);
  return !isInBytes && !isOwnSize && !countsPairs;
}

/** Whether an integer counts frames or the like, and none says how many elements each of them has. */
export function countsGroups(draft: SignatureDraft): boolean {
  const { parameters } = draft;
  const isGroups = (at: number): boolean =>
    draft.isOpenInteger(at) &&
    /^n?(?:frames?|samples|pixels)(?:_?(?:size|count))?$/i.test(parameters[at].name ?? '');
  return draft.positions.some(isGroups) && !hasStride(parameters);
}

/** Whether neither a constant nor the other parameters are likely to give a pointer's size. */
export function isUnmeasured(draft: SignatureDraft, index: number): boolean {
  const { parameters, types } = draft;
  const { type } = parameters[index];
  if (countsGroups(draft)) return true;
  const hasInteger = draft.positions.some((at) => at !== index && isCountable(parameters[at].type));
  if (
    hasInteger ||
    isConstantString(type) ||
    draft.declarators.some(({ fixed }) => fixed === `length(${draft.nameOf(index)})`)
  )
    return false;
  // A lone `void *` is seldom memory at all, and a size cannot name the member of a struct.
  return (
    pointee(type)!.kind === 'void' ||
    parameters.some((each, at) => {
      const isData = at !== index && !types.classes.handleOf(each.type);
      return isData && recordOf(pointee(each.type))?.members.some(({ name }) => namesMeasure(name));
    })
  );
}

/** The size of a buffer that is followed by an element's size and a count, as `fread`'s is. */
export function productAfter(
  draft: SignatureDraft,
  index: number,
): [size: number, count: number] | undefined {
  const pair = [index + 1, index + 2];
  const isNameless = (at: number): boolean =>
    draft.isOpenInteger(at) &&
    draft.parameters[at].name === undefined &&
    isSize(draft.parameters[at]);
  if (pair.every(isNameless)) return [index + 1, index + 2];
  if (!pair.every((at) => draft.isOpenInteger(at) && bondAt(draft, at, index) === 'bare'))
    return undefined;
  const [count, ...others] = pair.filter((at) => namesItems(draft.parameters[at].name));
  return count === undefined || others.length > 0
    ? undefined
    : [pair.find((at) => at !== count)!, count];
}

/** Deals with such a buffer, and with its two factors. */
export function settleProduct(
  draft: SignatureDraft,
  index: number,
  factors: readonly number[],
  declarator: Partial<DeclaratorDraft> = {},
): void {
  const size = factors
    .toSorted((a, b) => a - b)
    .map((at) => draft.nameOf(at, at === factors[0] ? 'size' : 'count'))
    .join(' * ');
  draft.notes.guesses.push(`${draft.nameOf(index)} has ${size} bytes.`);
  draft.settle(index, { ...declarator, size });
  for (const at of factors) draft.settle(at);
}

/** Whether two pointers are the start and the end of one range, which no two arguments can be. */
export function boundsRange({ parameters }: SignatureDraft, index: number): boolean {
  const ends = (at: number, pattern: RegExp): boolean =>
    pattern.test(wordsOf(parameters[at]?.name).at(-1) ?? '') &&
    pointee(parameters[at].type) !== undefined;
  const isPair = (at: number): boolean =>
    at >= 0 &&
    ends(at + 1, /^(?:end|endp|limit)$/) &&
    spell(parameters[at].type) === spell(parameters[at + 1].type) &&
    (isByte(pointee(parameters[at].type)) || /s_(?:start|begin)$/.test(parameters[at].name ?? ''));
  return isPair(index) || isPair(index - 1);
}

/** Whether a parameter points to an integer that is named as the length of another, or of the result. */
export function isLengthPointer(draft: SignatureDraft, at: number, index: number): boolean {
  if (!draft.isOpen(at)) return false;
  const { type } = draft.parameters[at];
  if (!isCountable(pointee(type)) || pointsToConst(type)) return false;
  return draft.manual.of(index).array?.length === at || bondAt(draft, at, index) !== undefined;
}
