// Which structs are plain values, and which C types are bytes or text.
import { isCountable } from '../header/lengths';
import {
  plainNumberOf,
  pointee,
  pointsToConst,
  recordOf,
  signatureOf,
  typedefsOf,
} from '../header/model';
import type { HeaderMember, HeaderRecord, HeaderType } from '../header/model';
import { wordsOf } from '../header/words';
import { bondOf, countsOtherUnit, hasStride, isPlural, namesItems, namesMeasure } from './measures';
import { tagOf, type Tag } from './tags';
import { CONTENTS, LABELS } from './vocabulary';

/** How far a member's length may stand from it, in members. */
const REACH = 8;
const FILLER = /^_*(?:priv|dummy|reserved|opaque|pad)/i;

const plainness = new WeakMap<HeaderRecord, boolean>();
const lengths = new WeakMap<HeaderRecord, Map<HeaderMember, HeaderMember>>();

/** Whether a record holds only numbers, constant strings, measured memory and records like itself. */
export function isPlain(record: HeaderRecord): boolean {
  let plain = plainness.get(record);
  if (plain === undefined) {
    // One that leads back to itself is a list or a tree, and no value.
    plainness.set(record, false);
    const { members, isUnion } = record;
    plain =
      members.length > 0 &&
      !endsInArray(record) &&
      members.every((member) => {
        if (member.name === '') return false;
        if (plainTagOf(record, member)) return true;
        if (!pointee(member.type)) return isPlainValue(member.type);
        if (isUnion || !(pointsToConst(member.type) || isSlice(record))) return false;
        return lengthsIn(record).has(member) || isString(record, member);
      });
    plainness.set(record, plain);
  }
  return plain;
}

/** The tag of a member that is a union, if whichever of its members is live can be copied. */
export function plainTagOf(record: HeaderRecord, member: HeaderMember): Tag | undefined {
  const tag = tagOf(record, member);
  const isCopied = (each: HeaderMember): boolean =>
    !each.bitField &&
    (isPlainValue(each.type) ||
      // The struct around the union may hold the string's length.
      (isConstantString(each.type) &&
        isString({ ...record, members: [each] }, each) &&
        !hasLength));
  const hasLength = record.members.some(({ name }) => namesMeasure(name));
  return tag && [...tag.cases.keys()].every(isCopied) ? tag : undefined;
}

/** `name[1]` at the end of a struct stands for as many elements as were allocated, unless it is filler. */
export function endsInArray({ members, isUnion }: HeaderRecord): boolean {
  const type = members.at(-1)?.type;
  if (isUnion || members.length < 2 || type?.kind !== 'array') return false;
  const count = type.length?.constant ?? 0;
  return count === 0 || (count === 1 && !members.every(({ name }) => FILLER.test(name)));
}

/** Whether a record is only a pointer and its length. */
export function isSlice(record: HeaderRecord): boolean {
  return record.members.length === 2 && lengthsIn(record).size === 1;
}

/** Makes a test of a record that also looks into those that it holds by value, each only once. */
function throughout(test: (record: HeaderRecord) => boolean): (record: HeaderRecord) => boolean {
  const known = new WeakMap<HeaderRecord, boolean>();
  return function holds(record): boolean {
    if (!known.has(record)) {
      known.set(
        record,
        test(record) ||
          record.members.some(({ type }) => type.kind === 'record' && holds(type.record)),
      );
    }
    return known.get(record)!;
  };
}

/** Whether a record points to memory that has a length. */
export const holdsMemory = throughout((record) => lengthsIn(record).size > 0);

/** Whether a record has any pointer. */
export const holdsPointer = throughout(({ members }) => members.some(({ type }) => pointee(type)));

/** Whether a record has a function pointer. */
export const holdsCallback = throughout(({ members }) =>
  members.some(({ type }) => signatureOf(type)),
);

/** For each member that points to several things, the member that says how many. */
export function lengthsIn(record: HeaderRecord): ReadonlyMap<HeaderMember, HeaderMember> {
  let found = lengths.get(record);
  if (!found) {
    lengths.set(record, (found = new Map()));
    const taken = new Set<HeaderMember>();
    for (const [index, member] of record.isUnion ? [] : record.members.entries()) {
      const length = isMeasurable(member.type) ? lengthOf(record, index) : undefined;
      if (!length || taken.has(length)) continue;
      taken.add(length);
      found.set(member, length);
    }
  }
  return found;
}

function isMeasurable(type: HeaderType): boolean {
  const target = pointee(type);
  return (
    target !== undefined && (isByte(target) || isCharacter(pointee(target)) || isPlainValue(target))
  );
}

function lengthOf({ members }: HeaderRecord, index: number): HeaderMember | undefined {
  const member = members[index];
  const near = members.slice(Math.max(0, index - REACH), index + REACH + 1);
  const target = pointee(member.type)!;
  const integers = near.filter(
    (each) => isCountable(each.type) && !each.bitField && !countsOtherUnit(each),
  );
  const named = integers.filter((each) => bondOf(each, member, near) === 'named');
  // With nothing else to measure, as in `{ dptr, dsize }`, any name of a length will do.
  const bare = integers.filter((each) => {
    const bond = bondOf(each, member, near);
    // Beside text, `num` is as likely the number of what the text is about.
    if (isCharacter(target) && /^num(?:ber)?$/.test(each.name)) return false;
    return bond === 'bare' || (bond === 'loose' && members.length === 2);
  });
  const isLabel = isCharacter(target) && LABELS.has(wordsOf(member.name).at(-1));
  const isSole = near.every((each) => each === member || !pointee(each.type));
  const isBeside = (each: HeaderMember): boolean =>
    each === members[index + 1] || members.length === 2 || (isSole && each !== members[0]);
  const mayBeMany = isByte(target) || isPlural(member) || members.length === 2;
  const [length, ...rivals] =
    named.length > 0
      ? named
      : isLabel || !mayBeMany || hasStride(near)
        ? []
        : bare.filter(isBeside);
  if (!length || rivals.length > 0) return undefined;
  // A count says nothing of the size of what `void *` points to, and a size may be in bytes.
  if (target.kind === 'void') return namesItems(length.name) ? undefined : length;
  return isByte(target) || !/size|bytes/i.test(length.name) ? length : undefined;
}

/** Whether a member is text that ends at a NUL. Beside any length that may be its own, it need not. */
export function isString({ members }: HeaderRecord, member: HeaderMember): boolean {
  if (!isCharacter(pointee(member.type))) return false;
  const words = wordsOf(member.name);
  const isLabel = LABELS.has(words.at(-1));
  if (CONTENTS.has(words.at(-1)) || !(isLabel || pointsToConst(member.type))) return false;
  const index = members.indexOf(member);
  const near = members.slice(Math.max(0, index - REACH), index + REACH + 1);
  return !near.some((each) => {
    const bond = isCountable(each.type) && bondOf(each, member, near);
    const isBeside = each === members[index + 1] || each === members[index - 1];
    return (
      bond === 'named' || (bond === 'bare' && isBeside && (!isLabel || /len/i.test(each.name)))
    );
  });
}

/** Whether a type is a number, a plain record, or an array of them. */
export function isPlainValue(type: HeaderType): boolean {
  if (type.kind === 'array') return Boolean(type.length?.constant) && isPlainValue(type.of);
  return type.kind === 'record' ? isPlain(type.record) : type.kind === 'number';
}

/** Whether a typedef of an integer is named as a character, like `xmlChar`. */
function namesCharacter(typedefName: string): boolean {
  const words = wordsOf(typedefName);
  return (
    words.some((word) => /^char8?$/.test(word)) && !words.some((word) => /^[us]$|signed/.test(word))
  );
}

/** Whether a pointer to this type is text. */
export function isCharacter(type: HeaderType | undefined): boolean {
  const scalar = plainNumberOf(type);
  if (type === undefined || scalar?.size !== 1 || scalar.kind !== 'integer') return false;
  return scalar.name === 'char' || [...typedefsOf(type)].some(({ name }) => namesCharacter(name));
}

/** Whether a pointer to this type is wide text: `wchar_t`, `UChar`, `gunichar2`. */
export function isWideCharacter(type: HeaderType | undefined): boolean {
  const scalar = plainNumberOf(type);
  if (!type || scalar?.kind !== 'integer' || (scalar.size !== 2 && scalar.size !== 4)) return false;
  return [...typedefsOf(type)].some(({ name }) => /char(?:2|16|32)?(?:_t)?$/i.test(name));
}

/** Whether a pointer to this type is bytes, or text. */
export function isByte(type: HeaderType | undefined): boolean {
  const scalar = plainNumberOf(type);
  return type?.kind === 'void' || (scalar?.size === 1 && scalar.kind === 'integer');
}

/** `struct sockaddr` stands for the longer struct of any address family. */
export function isAnyAddress(type: HeaderType | undefined): boolean {
  return recordOf(type)?.tag === 'sockaddr';
}

/** Whether a type is `const char *`, in any spelling. */
export function isConstantString(type: HeaderType): boolean {
  return isCharacter(pointee(type)) && pointsToConst(type);
}

/** Whether a type is `void *`, without `const`. */
export function isVoidPointer(type: HeaderType): boolean {
  return pointee(type)?.kind === 'void' && !pointsToConst(type);
}

/** Whether an integer type is named as a truth value: `gboolean`, `FcBool`. */
export function isBoolean(type: HeaderType): boolean {
  return (
    plainNumberOf(type)?.kind === 'bool' ||
    (type.kind === 'number' && [...typedefsOf(type)].some(({ name }) => /bool/i.test(name)))
  );
}
