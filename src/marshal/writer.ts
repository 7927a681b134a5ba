// From JavaScript values to C's memory, by walking a type.

import { sizeOf } from '../ctype/layout';
import { isString, shownMembers, unsupported } from '../ctype/queries';
import { codeOf } from '../ctype/scalars';
import type { CRecord, CType } from '../ctype/type';
import { haftError } from '../errors';
import { cellOf } from '../handle/cell-holder';
import { suggestion } from '../prototype/source';
import { NULL_INDEX } from '../wire/frame';
import { generate, numbered } from './generate';
import { encodeText, storeBool, storeBytes, STORES, type Image } from './image';
import { numberCheck, wrongKind, type Subject } from './numbers';
import type { Path } from './path';
import { memberOfUnion } from './reader';

/** Checks a value, and adds it to an image at an offset. */
export type Write = (value: unknown, at: number, image: Image) => void;

/** Words the error for what is no handle at all; native code checks the class and the state. */
export type RefuseHandle = (value: unknown, element?: number) => Error;

export function writer(type: CType, path: Path, refuse?: RefuseHandle): Write {
  const { subject } = path;
  switch (type.kind) {
    case 'number': {
      const check = numberCheck(type, subject);
      const store = type.scalar.kind === 'bool' ? storeBool : STORES[codeOf(type.scalar)];
      return (value, at, image) => image.add(store, at, check(value));
    }
    case 'text': {
      const size = sizeOf(type);
      return (value, at, image) => {
        const text = encodeText(value, subject);
        if (text.length >= size) {
          throw haftError(
            'ERR_HAFT_RANGE',
            `${subject()} has room for ${size - 1} bytes and a NUL, got ${text.length}`,
          );
        }
        image.add(storeBytes, at, Buffer.concat([text], text.length + 1));
      };
    }
    case 'array': {
      const element = path.element();
      const [write, stride] = [writer(type.of, element, refuse), sizeOf(type.of)];
      const count = type.length!.constant;
      return (value, at, image) => {
        requireArray(value, count, subject);
        for (let i = 0; i < count; i++) write(value[element.visit(i)], at + i * stride, image);
      };
    }
    case 'record':
      return recordWriter(type.record, path, refuse);
    case 'pointer': {
      if (!isString(type)) return unsupported(type.to);
      const { nullable = false } = type;
      return (value, at, image) => image.addString(at, value, nullable, subject);
    }
    case 'handle': {
      const { nullable } = type;
      return (value, at, image) => {
        if (cellOf(value) === undefined && !(nullable && value === null))
          throw refuse!(value, path.index);
        image.add(storeHandle, at, value);
      };
    }
    default:
      return unsupported(type);
  }
}

function storeHandle(view: DataView, at: number, value: unknown): void {
  const cell = cellOf(value);
  view.setUint32(at, cell?.index ?? NULL_INDEX, true);
  view.setUint32(at + 4, cell?.generation ?? 0, true);
}

export function requireArray(
  value: unknown,
  count: number,
  subject: Subject,
): asserts value is unknown[] {
  if (!Array.isArray(value)) throw wrongKind(subject, `an array of ${count}`, value);
  if (value.length !== count) {
    throw haftError(
      'ERR_HAFT_RANGE',
      `${subject()} must have ${count} elements, got ${value.length}`,
    );
  }
}

export function objectCheck(
  { name }: CRecord,
  { subject }: Path,
): (value: unknown) => Record<string, unknown> {
  return (value) => {
    if (typeof value !== 'object' || value === null || Array.isArray(value)) {
      throw wrongKind(subject, `an object (${name})`, value);
    }
    return value as Record<string, unknown>;
  };
}

/** Where a member was left out, a key that nearly names it would otherwise be dropped in silence. */
function refuseStrayKeys(object: object, names: readonly string[], { subject }: Path): void {
  for (const key of Object.keys(object)) {
    // One letter is as near to any other.
    if (key.length <= 2 || names.includes(key)) continue;
    const missing = names.filter((name) => !(name in object));
    const hint = suggestion(key, missing);
    if (hint !== '') throw haftError('ERR_HAFT_TYPE', `${subject()} has no member '${key}'${hint}`);
  }
}

function recordWriter(record: CRecord, path: Path, refuse?: RefuseHandle): Write {
  const { isUnion, size } = record;
  const asObject = objectCheck(record, path);
  const shown = shownMembers(record).map((member) => ({
    ...member,
    write: writer(member.type, path.member(member.name), refuse),
  }));
  const names = shown.map((member) => member.name);
  return (value, at, image) => {
    const object = asObject(value);
    const { mark } = image;
    let given = 0;
    for (const member of shown) {
      const inner = isUnion ? memberOfUnion(object, member.name) : object[member.name];
      if (inner === undefined && (isUnion || member.optional)) continue;
      member.write(inner, at + member.offset, image);
      given++;
    }
    if (given < shown.length) refuseStrayKeys(object, names, path);
    if (isUnion && given > 1) image.reconcile(mark, at, size, path.subject);
    if (isUnion && given === 0) {
      throw wrongKind(path.subject, `an object with one of ${names.join(', ')}`, value);
    }
  };
}

/** The two halves of writing a struct: the first reads the object, the second runs no getter. */
export interface StructWriter {
  readonly read: (value: unknown) => unknown;
  readonly write: (read: unknown, view: DataView, at: number) => void;
}

/** A quicker writer for the commonest struct, a few plain numbers; undefined for any other. */
export function flatWriter(record: CRecord, path: Path): StructWriter | undefined {
  if (record.isUnion) return undefined;
  const members = [];
  for (const { name, type, offset, ignored, optional } of record.members) {
    if (type.kind !== 'number' || ignored || optional) return undefined;
    const check = numberCheck(type, path.member(name).subject);
    members.push({ name, offset, check, store: STORES[codeOf(type.scalar)] });
  }
  const reads = members.map((_, i) => `m${i}: check${i}(value[name${i}])`);
  const writes = members.map(({ offset }, i) => `store${i}(view, at + ${offset}, read.m${i});`);
  return generate(
    { asObject: objectCheck(record, path), ...numbered(members, 'name', 'check', 'store') },
    `return {
      read(value) { asObject(value); return { ${reads.join()} }; },
      write(read, view, at) { ${writes.join('')} },
    };`,
  );
}
