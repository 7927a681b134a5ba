// The members of plain structs, and the fields of handles.
import type { Namespace } from '../../prototype/namespace';
import { checkFields } from '../../prototype/properties';
import { checkStruct } from '../../prototype/records';
import { isCountable, namesByteLength } from '../header/lengths';
import { keywordOf, measured, pointee } from '../header/model';
import type { HeaderMember, HeaderRecord, HeaderType } from '../header/model';
import { Notes, onTrial } from './draft';
import type { HandleType } from './handle-type';
import { isPlainName, type Namer } from './names';
import { Obstacle } from './obstacles';
import { isByte, isCharacter, isConstantString, isPlainValue } from './plain-data';
import type { Subject } from './subject';
import type { Entry } from './syntax';

/** What this file needs of the table of types, which itself needs this file. */
export interface TypeWriter {
  readonly subject: Subject;
  write(type: HeaderType): string;
  struct(record: HeaderRecord, fallback?: string): string;
  check<Result>(owner: HandleType | undefined, check: (namespace: Namespace) => Result): Result;
}

/** As many members as C promises that a struct may have. */
const MAX_FIELDS = 1023;
const PRIVATE_MEMBER = /^__|^_?(?:reserved|unused|dummy|pad(?:ding)?)\d*$/i;

/** A member's entry, whose value is its type. */
type MemberEntry = Entry & { readonly value: string };

/** The entries of a `struct()` or `union()`. */
export function structEntries(record: HeaderRecord, name: string, types: TypeWriter): Entry[] {
  const entries = record.members.map((member, index) => {
    const key = isPlainName(member.name) ? member.name : `member${index + 1}`;
    const type = valueType(member.type, `${name}_${key}`, types);
    const value = PRIVATE_MEMBER.test(key) ? `ignored ${type.replace(/^nullable /, '')}` : type;
    return { key, value, doc: types.subject.comments.ofItem(member.place) };
  });
  const kind = keywordOf(record);
  const definition = { kind, members: new Map(entries.map(({ key, value }) => [key, value])) };
  const declared = onTrial(record.tag ?? record.aliases.at(0) ?? kind, definition);
  const { size, members } = types.check(undefined, (namespace) => checkStruct(declared, namespace));
  if (
    size !== record.size ||
    members.some(({ offset }, index) => offset !== record.members[index].offset)
  ) {
    throw new Obstacle(
      'type',
      `How should ${name} be copied? Its struct() needs "packed" or "aligned".`,
    );
  }
  return entries;
}

function valueType(type: HeaderType, fallbackName: string, types: TypeWriter): string {
  let element = type;
  let brackets = '';
  for (; element.kind === 'array'; element = element.of)
    brackets += `[${element.length?.constant}]`;
  if (element.kind === 'record') return types.struct(element.record, fallbackName) + brackets;
  return (element.kind === 'pointer' ? 'nullable ' : '') + types.write(element) + brackets;
}

/** The `fields` of a class. What cannot be read safely only takes up its room. */
export function fieldEntries(handle: HandleType, namer: Namer, types: TypeWriter): Entry[] {
  const { record, allocated } = handle;
  if (!record || record.isOpaque || !handle.isOwn || handle.parent || handle.hidesPointer)
    return [];
  // Anonymous members and bit-fields have no offset of their own, so the fields stop before them.
  const end = record.members.findIndex(
    ({ offset, size }, index) => measured(offset) === undefined || !size || index === MAX_FIELDS,
  );
  const members = record.isUnion ? [] : record.members.slice(0, end < 0 ? undefined : end);
  const keys = members.map(({ name }) => namer.claim(name));
  const entries = members.map((_, index) => fieldEntry(handle, members, keys, index, types));
  if (!allocated) {
    entries.length = entries.findLastIndex(({ value }) => !value.startsWith('ignored ')) + 1;
  }

  const declared = Object.fromEntries(entries.map(({ key, value }) => [key, value]));
  const layout = new Notes().attempt(() =>
    types.check(handle, (namespace) => checkFields(declared, namespace).record),
  );
  const agrees =
    layout?.members.every(({ offset }, index) => offset === members[index].offset) &&
    (!allocated || layout.size === record.size);
  if (agrees) return entries;
  const doc = [
    'The members are not listed: the struct has bit-fields, anonymous members or packing.',
  ];
  return allocated ? [{ key: namer.claim('contents'), value: room(record), doc }] : [];
}

function fieldEntry(
  handle: HandleType,
  members: readonly HeaderMember[],
  keys: readonly string[],
  index: number,
  types: TypeWriter,
): MemberEntry {
  const member = members[index];
  const { type } = member;
  const key = keys[index];
  const entry = { key, doc: types.subject.comments.ofItem(member.place) };
  const isBuffer = (at: number): boolean =>
    handle.allocated &&
    at >= 0 &&
    isByte(pointee(members[at].type)) &&
    isCountable(members[at + 1]?.type) &&
    namesByteLength(members[at + 1].name, members[at]);

  const value = new Notes().attempt(() => {
    if (isBuffer(index)) return `kept ${types.write(type)}`;
    if (isBuffer(index - 1)) return `${types.write(type)} = length(${keys[index - 1]})`;
    const isString =
      isConstantString(type) || (isCharacter(pointee(type)) && /msg|message/i.test(key));
    if (PRIVATE_MEMBER.test(key) || !(isString || isPlainValue(type))) return undefined;
    return valueType(type, `${handle.names[0]}_${key}`, types);
  });
  if (value === undefined) return { key, value: pointee(type) ? 'ignored void *' : room(member) };
  const guesses = isBuffer(index) ? [`a buffer that you provide, ${keys[index + 1]} long.`] : [];
  return { ...entry, value, guesses };
}

/** A field that fills the same bytes as something that is not converted. */
function room({ size = 0, alignment = 1 }: { size?: number; alignment?: number }): string {
  const unit = Math.min(alignment, 8);
  return `ignored uint${unit * 8}_t[${Math.ceil(size / unit)}]`;
}
