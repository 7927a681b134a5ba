// The members of the structs that are copied.
import type { Namespace } from '../../prototype/namespace';
import { checkStruct } from '../../prototype/records';
import {
  keywordOf,
  measured,
  pointedSignature,
  pointee,
  pointsToConst,
  recordOf,
} from '../header/model';
import type { HeaderFunction, HeaderMember, HeaderRecord, HeaderType } from '../header/model';
import type { Classes, Data } from './classes';
import { Notes } from './draft';
import type { HandleType } from './handle-type';
import { namesMeasure } from './measures';
import { isPlainName } from './names';
import { Obstacle } from './obstacles';
import { isString, lengthsIn, plainTagOf } from './plain-data';
import type { Subject } from './subject';
import { objectOf, type Entry, type Expression } from './syntax';
import type { Tag } from './tags';
import type { CType } from '../../ctype/type';

/** What this file needs of the table of types, which itself needs this file. */
export interface TypeWriter {
  readonly subject: Subject;
  readonly classes: Classes;
  write(type: HeaderType): string;
  struct(record: HeaderRecord, fallback?: string): string;
  layout(record: HeaderRecord, fallback?: string): string;
  tagged(union: HeaderRecord, tag: Tag, name: string): string;
  callback(type: HeaderType, fallback: string): string;
  onTrial(name: string, value: Expression): CType;
  check<Result>(owner: HandleType | undefined, check: (namespace: Namespace) => Result): Result;
}

/** A member that is no part of a struct's meaning. */
export const PRIVATE_MEMBER = /^__|^_?(?:reserved|unused|dummy|pad(?:ding)?)\d*$/i;
const OWN_SIZE = /^(?:struct_?size|size_?of_?struct|cb_?size)$/i;
const PACKINGS = [true, 2, 4];

/**
 * The `struct()` or `union()` of a record. Without `data`, it has the record's layout, and hides
 * every pointer but the strings.
 */
export function structOf(
  record: HeaderRecord,
  name: string,
  data: Data | undefined,
  types: TypeWriter,
): Omit<Entry, 'key'> {
  if (record.members.some(({ bitField }) => bitField))
    types.subject.header.measureBitFields(record);
  const values = new Map<HeaderMember, string>();
  const guesses: string[] = [];
  const keyOf = (member: HeaderMember): string =>
    isPlainName(member.name) ? member.name : `member${record.members.indexOf(member) + 1}`;
  for (const [member, length] of data ? lengthsIn(record) : []) {
    const optional = data?.isSettings ? 'optional ' : '';
    const nullable = pointee(pointee(member.type)) ? '' : 'nullable ';
    values.set(member, optional + nullable + dataPointer(member.type, types));
    values.set(length, `${types.write(length.type)} = length(${keyOf(member)})`);
    guesses.push(`${length.name} is the length of ${member.name}.`);
  }
  const entries = record.members.map((member) => {
    const key = keyOf(member);
    const value = values.get(member) ?? memberType(record, member, `${name}_${key}`, data, types);
    return { key, value, doc: types.subject.comments.ofItem(member.place) };
  });

  const call = keywordOf(record);
  const make = (options: Record<string, Expression | undefined>): Expression => ({
    call,
    args: [{ entries }, ...(Object.values(options).some(Boolean) ? [objectOf(options)] : [])],
  });
  const fits = (options: Record<string, Expression>): boolean => {
    const declared = types.onTrial(record.tag ?? record.aliases.at(0) ?? call, make(options));
    const laid = types.check(undefined, (namespace) => checkStruct(declared, namespace));
    return (
      laid.size === record.size &&
      laid.alignment >= record.alignment &&
      record.members.every(
        ({ offset, bitField }, at) => bitField || offset === laid.members[at].offset,
      )
    );
  };
  const layouts: Record<string, Expression>[] = [
    {},
    ...PACKINGS.map((packed) => ({ packed })),
    { aligned: record.alignment },
  ];
  const layout = layouts.find(fits);
  if (!layout) {
    throw new Obstacle('type', `How should ${name} be copied? Its members need "aligned".`);
  }
  const { init, free } = data ?? {};
  if (free) guesses.push(`${free.name} frees what an owned one points to.`);
  const helpers = {
    init: init && helperOf(init, name, types.subject.defaultsOf(init, record)!, types),
    free: free && helperOf(free, name, [], types),
  };
  const doc = types.subject.comments.ofDeclaration(record.place);
  return { value: make({ ...layout, ...helpers }), doc, guesses };
}

/** The prototype of a function of one struct, whose other arguments are `fixed`. */
function helperOf(
  source: HeaderFunction,
  name: string,
  fixed: readonly bigint[],
  types: TypeWriter,
): string {
  const { result, parameters } = source.signature;
  const others = fixed.map((value, at) => `, ${types.write(parameters[at + 1].type)} = ${value}`);
  return `${types.write(result)} ${source.symbol}(${name} *${others.join('')})`;
}

/** A pointer to values that are copied, even if their type has a class too. */
export function dataPointer(type: HeaderType, types: TypeWriter): string {
  const target = pointee(type)!;
  if (target.kind !== 'record') return types.write(type);
  return `${pointsToConst(type) ? 'const ' : ''}${types.struct(target.record)} *`;
}

function memberType(
  record: HeaderRecord,
  member: HeaderMember,
  fallbackName: string,
  data: Data | undefined,
  types: TypeWriter,
): string {
  const { name, type, bits } = member;
  const isPrivate = PRIVATE_MEMBER.test(name);
  const width = bits ? ` : ${bits.width}` : '';
  if (!data) {
    const isMessage = isString(record, member) && !record.isUnion;
    return isMessage
      ? `nullable ${types.write(type)}`
      : layoutType(type, fallbackName, types) + width;
  }
  const tag = data.isSettings ? undefined : plainTagOf(record, member);
  if (tag) return types.tagged(recordOf(type)!, tag, fallbackName);
  if (!data.isSettings) {
    const value = valueType(type, fallbackName, types) + width;
    return isPrivate ? `ignored ${value.replace(/^nullable /, '')}` : value;
  }
  if (OWN_SIZE.test(name) && type.kind === 'number') return `${types.write(type)} = ${record.size}`;
  const value = new Notes().attempt(() => {
    if (pointedSignature(type)) return `nullable ${types.callback(type, fallbackName)}`;
    if (pointee(type))
      return isString(record, member) ? `nullable ${types.write(type)}` : undefined;
    // It may count what a hidden pointer points to.
    const hidesPointer = record.members.some((each) => isHidden(record, each));
    return hidesPointer && namesMeasure(name)
      ? undefined
      : valueType(type, fallbackName, types) + width;
  });
  if (value !== undefined && !isPrivate) return `optional ${value}`;
  return pointee(type)
    ? 'ignored void *'
    : bits
      ? `ignored ${types.write(type)}${width}`
      : room(member);
}

function isHidden(record: HeaderRecord, member: HeaderMember): boolean {
  const { type, name } = member;
  if (!pointee(type) || pointedSignature(type) || /payload|user|context/.test(name)) return false;
  return !isString(record, member) && !lengthsIn(record).has(member);
}

function splitArray(type: HeaderType): [element: HeaderType, brackets: string] {
  let element = type;
  let brackets = '';
  for (; element.kind === 'array'; element = element.of)
    brackets += `[${element.length?.constant}]`;
  return [element, brackets];
}

/** The type of a member or a field that is a number, a string, a struct or an array of those. */
export function valueType(type: HeaderType, fallbackName: string, types: TypeWriter): string {
  const [element, brackets] = splitArray(type);
  if (element.kind === 'record') return types.struct(element.record, fallbackName) + brackets;
  if (element.kind === 'pointer' && brackets !== '') {
    throw new Obstacle('type', `What do the pointers of ${fallbackName} point to?`);
  }
  return (element.kind === 'pointer' ? 'nullable ' : '') + types.write(element) + brackets;
}

/** Passing by value depends on the kind of each member, so mere room would not do. */
function layoutType(type: HeaderType, fallbackName: string, types: TypeWriter): string {
  const [element, brackets] = splitArray(type);
  if (element.kind === 'record') return types.layout(element.record, fallbackName) + brackets;
  return (element.kind === 'pointer' ? 'ignored void *' : types.write(element)) + brackets;
}

/** A member that fills the same bytes as something that is not converted. */
export function room({ size = 0, alignment = 1 }: { size?: number; alignment?: number }): string {
  const unit = Math.min(measured(alignment) ?? 1, 8);
  const aligned = alignment > unit ? `_Alignas(${alignment}) ` : '';
  return `ignored ${aligned}uint${unit * 8}_t[${Math.ceil(size / unit)}]`;
}
