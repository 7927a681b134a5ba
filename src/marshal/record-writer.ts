// From an object to a struct.

import { addon } from '../addon';
import { evaluate } from '../ctype/formula';
import { isFlexible, sizeOf, strideOf } from '../ctype/layout';
import { elementOf, isNullable, lengthOf, scalarOf, shownMembers } from '../ctype/queries';
import { codeOf, rangeOf } from '../ctype/scalars';
import type { CRecord, CType, Member, Of } from '../ctype/type';
import { haftError } from '../errors';
import { LinkKind } from '../wire/frame';
import { Image, type Holder, type Link } from './image';
import { lengthIn, loadField } from './loads';
import { Path } from './path';
import { objectCheck, refuseStrayKeys, requireArray, requireRoom } from './shapes';
import { bytesOfBits, storeBytes, STORES } from './stores';
import { encodeText } from './text';
import { awaitsOuterTag, taggedWriter, unionWriter } from './union-writer';
import type { Walk, Write } from './writer';

/** Notes that a member is not to get its value from the `init` of a struct around it. */
function markGiven({ type, bits }: Member, at: number, { given }: Image): void {
  const from = at - given!.at;
  if (bits === undefined) given!.bits.fill(255, from, from + sizeOf(type));
  else bytesOfBits(0, bits).forEach((byte, i) => (given!.bits[from + i] |= byte >> 8));
}

/** The counts of the members that have been written, by their places in the order of writing. */
type Counts = (Link | number | undefined)[];

function fixedWriter(
  member: Member,
  names: readonly string[],
  path: Path,
): (at: number, image: Image, counts: Counts) => boolean {
  const { type, bits } = member;
  const fixed = member.fixed!;
  const scalar = scalarOf(type)!;
  const store = STORES[codeOf(scalar)];
  const isWide = scalar.size === 8 && scalar.kind !== 'float';
  const put = (value: number | bigint, at: number, image: Image) => {
    if (bits !== undefined) image.addBits(bits, at, value);
    else image.add(store, at, isWide ? value : Number(value));
  };
  if (fixed.kind === 'constant') {
    const value = typeof fixed.value === 'string' ? addon.lastingText(fixed.value) : fixed.value;
    return (at, image) => (put(value, at, image), true);
  }
  if (fixed.kind !== 'length') {
    const kind = fixed.kind === 'context' ? LinkKind.Context : LinkKind.Release;
    return (at, image) => (image.link(kind, at, undefined, ''), true);
  }
  const [, greatest] = rangeOf(scalar);
  const most = Number(greatest);
  const measured = path.member(fixed.of);
  const place = names.indexOf(fixed.of);
  return (at, image, counts) => {
    const counted = counts[place];
    if (counted === undefined) return false;
    const steps = measured.steps();
    const siblings = fixed.formula.kind === 'length' ? undefined : image.preview();
    image.atLast(() => {
      const count = typeof counted === 'number' ? counted : counted.count;
      if (siblings === undefined && count <= most) return put(count, at, image);
      const told =
        evaluate(fixed.formula, (operand) =>
          operand.kind === 'stored' ? loadField(siblings!, 0, operand.field) : BigInt(count),
        ) ?? -1n;
      if (told >= 0n && told <= greatest) return put(told, at, image);
      const problem =
        told < 0n
          ? 'for which its length would be negative'
          : `more than its length (${scalar.name}) can say`;
      throw haftError(
        'ERR_HAFT_RANGE',
        `${path.subjectAt(steps)} has ${count} elements, ${problem}`,
      );
    });
    return true;
  };
}

/** Gives its count. If other members say how long it is, `wanted` is that. */
function flexibleWriter(type: CType, path: Path, walk: Walk) {
  const each = strideOf(type);
  const write = type.kind === 'array' ? walk.run(type.of, path) : undefined;
  return (value: unknown, at: number, image: Image, wanted: number | undefined): number => {
    if (write !== undefined) {
      if (wanted !== undefined) requireArray(value, wanted, path.subject);
      const count = write(value, at, image);
      if (count === (wanted ?? count)) return count;
      throw haftError(
        'ERR_HAFT_RANGE',
        `${path.subject()} changed its length while it was being read`,
      );
    }
    const text = encodeText(value, each, path.subject);
    const count = wanted ?? text.length / each;
    if (wanted !== undefined && text.length > 0) requireRoom(text, each, wanted, path.subject);
    image.add(storeBytes, at, text);
    image.reserve(at + count * each);
    return count;
  };
}

/** For a union whose tag lies beside it, and for a flexible member; undefined for any other. */
function dependentWriter(
  { type, offset }: Member,
  isTied: boolean,
  path: Path,
  walk: Walk,
): Write | undefined {
  if (type.kind === 'record' && awaitsOuterTag(type)) {
    const write = taggedWriter(type.record, path, walk);
    const { field } = type.record.discriminant!;
    return (value, at, image) => write(value, at, image, loadField(image.preview(), offset, field));
  }
  if (!isFlexible(type)) return undefined;
  const write = flexibleWriter(type, path, walk);
  return (value, at, image) => {
    const wanted = isTied ? undefined : lengthIn(image.preview(), 0, lengthOf(type)!);
    if (wanted === undefined || wanted >= 0) return write(value, at, image, wanted);
    throw haftError(
      'ERR_HAFT_RANGE',
      `${path.subject()} would have a size that is negative or too large`,
    );
  };
}

/** Where either may be left out, a size and the memory that it measures are given together. */
function requireTogether(
  { name, type, governors }: Member,
  values: ReadonlyMap<string, unknown>,
  isPartial: boolean,
  { subject }: Path,
): void {
  const refuse = (has: string, needs: string) => {
    throw haftError('ERR_HAFT_TYPE', `${subject()} has '${has}', so it needs '${needs}' too`);
  };
  for (const governor of governors!.filter((each) => values.has(each))) {
    const size = values.get(governor);
    if (values.get(name) !== undefined) {
      if (isPartial && size === undefined && 'counted' in type && type.counted)
        refuse(name, governor);
    } else if (
      size !== undefined &&
      (isPartial || (!isNullable(elementOf(type)) && size !== 0 && size !== 0n))
    ) {
      refuse(governor, name);
    }
  }
}

/** Gives the bytes that it takes. `isInPartial` says that an `init` around it fills what is left out. */
export function recordWriter(record: CRecord, path: Path, walk: Walk, isInPartial = false): Write {
  if (record.isUnion) return (record.discriminant ? taggedWriter : unionWriter)(record, path, walk);
  const { size, init } = record;
  const isPartial = isInPartial || init !== undefined;
  const asObject = objectCheck(record, path);
  const tied = new Set(record.members.map(({ fixed }) => fixed?.kind === 'length' && fixed.of));
  const shown = shownMembers(record).map((member) => {
    const { type, name } = member;
    const inner = path.member(name);
    const late = dependentWriter(member, tied.has(name), inner, walk);
    return {
      ...member,
      write: late ?? walk.member(member, inner, isPartial),
      isLate: late !== undefined,
      tag: awaitsOuterTag(type) ? (type as Of<'record'>).record.discriminant!.name : undefined,
      marks: isPartial && (type.kind !== 'record' || type.record.isUnion),
    };
  });
  // What depends on other members comes after them.
  shown.sort((a, b) => Number(a.isLate) - Number(b.isLate));
  const names = shown.map((member) => member.name);
  const fixed = record.members
    .filter((member) => member.fixed)
    .map((member) => ({ member, write: fixedWriter(member, names, path) }));
  // The constants go first, since a size may name one.
  const constants = fixed.filter(({ member }) => member.fixed!.kind === 'constant');
  const others = fixed.filter((each) => !constants.includes(each));
  const sized = shown.filter(
    ({ governors, isLate, optional }) => governors?.length && !isLate && (isPartial || optional),
  );
  const flexiblePlace = shown.findIndex(({ type }) => isFlexible(type));
  const flexible = shown[flexiblePlace] as Member | undefined;
  const hasWritten = (counts: Counts, name: string) => counts[names.indexOf(name)] !== undefined;
  const needsCounts = fixed.length > 0 || shown.some(({ isLate }) => isLate);
  const self: CType | undefined =
    init &&
    walk.parts.find((part) => part.kind === 'record' && part.record.members === record.members);

  const writeFixed = (some: typeof fixed, holder: Holder, image: Image, counts: Counts) => {
    for (const { member, write } of some) {
      const at = holder.at + member.offset;
      image.holder = holder;
      if (write(at, image, counts) && isPartial) markGiven(member, at, image);
    }
  };

  return (value, at, image) => {
    const object = asObject(value);
    const { mark, given: outer } = image;
    if (init !== undefined && !isInPartial) {
      image.given = { bits: new Uint8Array(size), at };
      image.pointTo(image.link(LinkKind.Init, at, self, ''), image.given.bits, 1, false);
    }
    // oxlint-disable-next-line unicorn/no-new-array -- growing it would cost more than filling it
    const counts: Counts | undefined = needsCounts ? new Array(shown.length) : undefined;
    const holder = { at, size, mark, object };
    writeFixed(constants, holder, image, counts!);
    const values = sized.length > 0 ? new Map<string, unknown>() : undefined;
    let given = 0;
    for (let place = 0; place < shown.length; place++) {
      const member = shown[place];
      let inner = object[member.name];
      if (inner === undefined) inner = member.fallback;
      else given++;
      values?.set(member.name, inner);
      if (
        isPartial &&
        member.tag !== undefined &&
        inner !== undefined &&
        !hasWritten(counts!, member.tag)
      ) {
        throw haftError(
          'ERR_HAFT_TYPE',
          `${path.subject()} has '${member.name}', so it needs its tag, '${member.tag}'`,
        );
      }
      image.holder = holder;
      image.index = 0;
      if (inner === undefined && (member.optional || isPartial)) {
        const { type } = member;
        // Zeros may be a valid integer handle.
        if (type.kind === 'handle' && !isPartial) image.linkNoHandle(type, at + member.offset);
        // What other members call for cannot be left out, so it is checked as if it were empty.
        if (!member.isLate || (isPartial && !hasWritten(counts!, member.tag!))) continue;
        inner = type.kind === 'record' ? {} : type.kind === 'text' ? '' : [];
      }
      const count = member.write(inner, at + member.offset, image);
      if (counts !== undefined) counts[place] = count ?? 0;
      if (member.marks) markGiven(member, at + member.offset, image);
    }
    if (given < shown.length) refuseStrayKeys(object, names, path);
    for (const member of sized) requireTogether(member, values!, isPartial, path);
    writeFixed(others, holder, image, counts!);
    image.given = outer;
    return flexible
      ? flexible.offset + (counts![flexiblePlace] as number) * strideOf(flexible.type)
      : size;
  };
}
