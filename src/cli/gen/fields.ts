// The fields of a class.
import { checkFields } from '../../prototype/properties';
import { measured, pointee, pointsToConst } from '../header/model';
import type { HeaderMember, HeaderRecord } from '../header/model';
import { wordsOf } from '../header/words';
import { isFillable } from './classes';
import { Notes } from './draft';
import type { HandleType } from './handle-type';
import { namesMeasure } from './measures';
import type { Namer } from './names';
import {
  endsInArray,
  holdsMemory,
  isByte,
  isPlain,
  isPlainValue,
  isString,
  lengthsIn,
} from './plain-data';
import { dataPointer, PRIVATE_MEMBER, room, valueType, type TypeWriter } from './structs';
import type { Entry } from './syntax';

/** As many members as C promises that a struct may have. */
const MAX_FIELDS = 1023;
const POSITION = /^(?:pos|position|offset|index|idx|used|start|end|stride|pitch|width|height)$/;

/** A field's entry, whose value is its type. */
type FieldEntry = Entry & { readonly value: string };

/** The `fields` of a class. What cannot be read safely only takes up its room. */
export function fieldEntries(handle: HandleType, namer: Namer, types: TypeWriter): Entry[] {
  const { record, allocated } = handle;
  if (
    !record ||
    record.isOpaque ||
    !(handle.isOwn || allocated) ||
    (handle.parent && !allocated) ||
    handle.isBase ||
    handle.hidesPointer
  )
    return [];
  // Anonymous members and bit-fields have no offset of their own, so the fields stop before them.
  const end = record.members.findIndex(
    ({ offset, size, bitField }, index) =>
      bitField || measured(offset) === undefined || !size || index === MAX_FIELDS,
  );
  const listed = end >= 0 ? end : endsInArray(record) ? -1 : undefined;
  // The numbers of a hash's state, say, mean nothing to its user.
  const isPrivate =
    record.isUnion ||
    !handle.isOwn ||
    handle.linkedBy ||
    (allocated && !handle.close && isPlain(record) && !holdsMemory(record));
  const members = isPrivate ? [] : record.members.slice(0, listed);
  const keys = new Map(members.map((member) => [member, namer.claim(member.name)]));
  const tied = tiedFields(handle, record, keys, types);
  const isCallers = allocated && !handle.close && isFillable(record);
  const entries = members.map((member): FieldEntry => {
    const key = keys.get(member)!;
    const value = tied.get(member) ?? plainField(handle, member, isCallers, types);
    if (value === undefined) {
      return { key, value: pointee(member.type) ? 'ignored void *' : room(member) };
    }
    const length = tied.has(member) && lengthsIn(record).get(member);
    const guesses = length ? [`${keys.get(length)} is its length.`] : [];
    return { key, value, doc: types.subject.comments.ofItem(member.place), guesses };
  });
  if (!allocated) {
    entries.length = entries.findLastIndex(({ value }) => !value.startsWith('ignored ')) + 1;
  }

  const declared = Object.fromEntries(entries.map(({ key, value }) => [key, value]));
  const layout = new Notes().attempt(() =>
    types.check(handle, (namespace) => checkFields(declared, namespace).record),
  );
  const agrees =
    layout?.members.every(({ offset }, index) => offset === members[index].offset) &&
    layout.size <= record.size &&
    (!allocated || (layout.size === record.size && layout.alignment >= record.alignment));
  if (agrees) return entries;
  const doc = ['The members are not listed: they are private, or have an unusual layout.'];
  return allocated ? [{ key: namer.claim('contents'), value: room(record), doc }] : [];
}

/** The pointers that have a length beside them, and those lengths. */
function tiedFields(
  { allocated, close }: HandleType,
  record: HeaderRecord,
  keys: ReadonlyMap<HeaderMember, string>,
  types: TypeWriter,
): Map<HeaderMember, string> {
  const fields = new Map<HeaderMember, string>();
  for (const [member, length] of lengthsIn(record)) {
    if (!keys.has(member) || !keys.has(length)) continue;
    const target = pointee(member.type)!;
    // A destructor would free a buffer of ours, unless the struct only passes through it.
    const isBuffer = allocated && isByte(target) && (!close || /^next/.test(member.name));
    if (!isBuffer && target.kind === 'void' && !pointsToConst(member.type)) continue;
    new Notes().attempt(() => {
      const word = isBuffer ? 'kept ' : pointee(target) ? '' : 'nullable ';
      fields.set(member, word + dataPointer(member.type, types));
      fields.set(length, `${types.write(length.type)} = length(${keys.get(member)})`);
    });
  }
  return fields;
}

/** A number, a string or a struct. In a struct that the caller fills, it can be assigned. */
function plainField(
  handle: HandleType,
  member: HeaderMember,
  isCallers: boolean,
  types: TypeWriter,
): string | undefined {
  const { name, type } = member;
  const isText = isString(handle.record!, member);
  if (PRIVATE_MEMBER.test(name) || !(isText || isPlainValue(type))) return undefined;
  const governs = namesMeasure(name) || wordsOf(name).some((word) => POSITION.test(word));
  const isMutable = isCallers && !governs && !type.isConst && (isText || type.kind === 'number');
  return new Notes().attempt(
    () => (isMutable ? 'mutable ' : '') + valueType(type, `${handle.names[0]}_${name}`, types),
  );
}
