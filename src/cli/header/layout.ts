// The questions whose answers complete the model: sizes, signs, offsets and enumerators.
import type { Query, ValueQuery } from './evaluate';
import {
  flatMembers,
  keywordOf,
  type HeaderRecord,
  type HeaderType,
  type Declarations,
} from './model';

/** A query for a size or an offset. */
function sizeQuery(expression: string, answer: (value: number) => void): Query {
  return { expression, form: 'size', answer: (value) => answer(Number(value)) };
}

/** The queries that measure every type. Their answers are written into the declarations. */
export function* layoutQueries(found: Declarations): Generator<Query> {
  for (const scalar of found.scalars.values()) yield* numberQueries(scalar.name, scalar);
  for (const enumeration of found.enums) {
    const name = enumeration.tag ? `enum ${enumeration.tag}` : enumeration.aliases.at(0);
    if (name !== undefined) yield* numberQueries(name, enumeration.scalar);
    for (const member of enumeration.members) {
      const answer: ValueQuery['answer'] = (value) => {
        member.value = value;
        enumeration.values.set(member.name, Number(value));
      };
      yield { expression: member.name, form: 'number', answer };
    }
  }
  for (const extent of found.extents) {
    if (/^[1-9]\d*$/.test(extent.expression)) extent.constant = Number(extent.expression);
    else yield sizeQuery(extent.expression, (value) => (extent.constant = value));
  }
  // Several members may share one unnamed record, at each level of nesting.
  const asked = new Set<HeaderRecord>();
  for (const record of found.records) {
    const name = record.tag ? `${keywordOf(record)} ${record.tag}` : record.aliases.at(0);
    if (name !== undefined) yield* recordQueries(name, record, asked);
  }
  for (const { name, target } of found.typedefs.values()) {
    yield* unnamedRecordQueries(`(*(${name} *)0)`, target, asked);
  }
}

function* numberQueries(name: string, type: { size: number; signed: boolean }): Generator<Query> {
  yield sizeQuery(`sizeof(${name})`, (size) => (type.size = size));
  yield sizeQuery(`(${name})-1 < 0`, (negative) => (type.signed = negative === 1));
}

function* recordQueries(
  name: string,
  record: HeaderRecord,
  asked: Set<HeaderRecord>,
): Generator<Query> {
  if (record.isOpaque || asked.has(record)) return;
  asked.add(record);
  record.spelling = name;
  yield sizeQuery(`sizeof(${name})`, (size) => (record.size = size));
  yield sizeQuery(`__alignof__(${name})`, (alignment) => (record.alignment = alignment));
  for (const member of flatMembers(record)) {
    if (member.bitField || member.name === '') continue;
    const { type } = member;
    const value = `((${name} *)0)->${member.name}`;
    yield sizeQuery(`__builtin_offsetof(${name}, ${member.name})`, (at) => (member.offset = at));
    yield sizeQuery(`__alignof__(${value})`, (alignment) => (member.alignment = alignment));
    if (type.kind === 'array' && !type.length && !type.typedef) member.size = 0;
    else yield sizeQuery(`sizeof(${value})`, (size) => (member.size = size));
    yield* unnamedRecordQueries(value, type, asked);
  }
}

/** C has no operator for the place of a bit-field, so each is set to all ones, in a record of zeros. */
export function* bitFieldQueries(record: HeaderRecord): Generator<Query> {
  const type = record.spelling;
  if (type === undefined) return;
  for (const member of flatMembers(record)) {
    if (!member.bitField || member.name === '' || member.bits) continue;
    const answer = (bytes: Uint8Array): void => {
      const first = bytes.findIndex(Boolean);
      const last = bytes.findLastIndex(Boolean);
      const offset = 31 - Math.clz32(bytes[first] & -bytes[first]);
      const end = (last - first) * 8 + 32 - Math.clz32(bytes[last]);
      member.offset = first;
      member.bits = { offset, width: end - offset };
    };
    yield { form: 'image', type, expression: `{ .${member.name} = -1 }`, answer };
  }
}

/** A record with neither tag nor typedef can be named only through a value that has its type. */
function* unnamedRecordQueries(
  value: string,
  type: HeaderType,
  asked: Set<HeaderRecord>,
): Generator<Query> {
  if (type.typedef) return;
  if (type.kind === 'array') yield* unnamedRecordQueries(`${value}[0]`, type.of, asked);
  else if (type.kind === 'pointer') yield* unnamedRecordQueries(`${value}[0]`, type.to, asked);
  else if (type.kind === 'record' && !type.record.tag && type.record.aliases.length === 0) {
    yield* recordQueries(`__typeof__(${value})`, type.record, asked);
  }
}
