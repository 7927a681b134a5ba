// From JavaScript values to C's memory, by walking a type.

import { alignmentOf, alignUp, flexibleMemberOf, sizeOf } from '../ctype/layout';
import { reached } from '../ctype/parts';
import { contentOf, isBuffer, isFlat, lengthOf, numberOf, unsupported } from '../ctype/queries';
import { codeOf } from '../ctype/scalars';
import type { CType, Member, Of } from '../ctype/type';
import { haftError } from '../errors';
import { handleBehind } from '../handle/callables';
import { cellOf } from '../handle/cell-holder';
import { LinkKind, NULL_INDEX } from '../wire/frame';
import { bufferCheck, bytesOf, typedArrayKind } from './buffers';
import { Image, type Link, type Pointee } from './image';
import { numberCheck, wrongKind, type Subject } from './numbers';
import { Path } from './path';
import { recordWriter } from './record-writer';
import { requireArray, requireRoom } from './shapes';
import { storeBool, storeBytes, STORES } from './stores';
import { encodeText } from './text';

/** Checks a value, and adds it to an image at an offset. What has a count gives it, or its link. */
export type Write = (value: unknown, at: number, image: Image) => Link | number | void;

/** What a call knows of classes and callbacks. */
export interface Services {
  /** Whether C takes over the handles that the argument reaches. */
  readonly consumes: boolean;
  /** Words the error for what is no handle at all; native code checks the class and the state. */
  refuse(value: unknown, type: Of<'handle'>, subject: string, isElement: boolean): Error;
  /** Gives what makes, of the user's function and the receiver, the one that native code calls. */
  invokers(type: Of<'callback'>, subject: Subject): (value: unknown, self: unknown) => unknown;
}

/** What the writers of one argument share. */
export interface Writing extends Services {
  readonly parts: readonly CType[];
  /** By the type of the pointer. Each is made on first use, since a struct may point to itself. */
  readonly pointees: Map<CType, Pointee>;
}

/** How the writer of a struct or a union gets those of its members. */
export interface Walk extends Pick<Writing, 'parts'> {
  readonly member: (member: Member, path: Path, isPartial?: boolean) => Write;
  readonly run: (element: CType, path: Path) => Pointee['write'];
}

/** Only what holds pointers needs `writing`. */
export function writer(type: CType, path: Path, writing?: Writing): Write {
  const { subject } = path;
  switch (type.kind) {
    case 'number': {
      const check = numberCheck(type, subject);
      const store = type.scalar.kind === 'bool' ? storeBool : STORES[codeOf(type.scalar)];
      return (value, at, image) => image.add(store, at, check(value));
    }
    case 'text': {
      const { size: unit } = type.unit;
      return (value, at, image) => {
        const text = encodeText(value, unit, subject);
        requireRoom(text, unit, type.length!.constant, subject);
        image.add(storeBytes, at, Buffer.concat([text], text.length + unit));
      };
    }
    case 'array': {
      const element = path.element();
      const [write, stride] = [writer(type.of, element, writing), sizeOf(type.of)];
      const count = type.length!.constant;
      return (value, at, image) => {
        requireArray(value, count, subject);
        for (let i = 0; i < count; i++)
          write(value[(image.index = element.visit(i))], at + i * stride, image);
      };
    }
    case 'record':
      return recordWriter(type.record, path, walkOf(writing));
    case 'pointer':
    case 'view':
      return pointerWriter(type, path, writing!);
    case 'handle':
      return (given, at, image) => {
        const value = type.use.callable ? handleBehind(given) : given;
        const cell = cellOf(value);
        if (cell === undefined && !(type.nullable && value === null)) {
          throw writing!.refuse(value, type, path.elementSubject(), path.steps().endsWith(']'));
        }
        const link = image.link(LinkKind.Handle, at, type, path.steps(), value);
        link.target = cell?.index ?? NULL_INDEX;
        link.size = cell?.generation ?? 0;
      };
    case 'callback': {
      const invokerOf = writing!.invokers(type, subject);
      return (value, at, image) => {
        const method =
          typeof value === 'function'
            ? Function.prototype.bind.call(value, image.holder?.object)
            : value;
        const invoker = invokerOf(method, image.self);
        if (invoker !== null) image.link(LinkKind.Callback, at, type, path.steps(), invoker);
      };
    }
    case 'userData':
      return (value, at, image) => {
        if (value !== null || !type.nullable)
          image.link(LinkKind.UserData, at, undefined, '', { value });
      };
    default:
      return unsupported(type);
  }
}

/** Writes a member that has one size, which may be a bit-field. */
export function memberWriter(
  { type, bits }: Member,
  path: Path,
  writing?: Writing,
  isPartial = false,
): Write {
  if (type.kind === 'record') return recordWriter(type.record, path, walkOf(writing), isPartial);
  if (bits === undefined) return writer(type, path, writing);
  const check = numberCheck(type as Of<'number'>, path.subject);
  return (value, at, image) => image.addBits(bits, at, check(value));
}

function walkOf(writing: Writing | undefined): Walk {
  return {
    parts: writing?.parts ?? [],
    member: (member, path, isPartial) => memberWriter(member, path, writing, isPartial),
    run: (element, path) => runWriter(element, path, writing),
  };
}

/** For an array of any length. It gives the count, which for flexible structs is of bytes. */
function runWriter(element: CType, path: Path, writing?: Writing): Pointee['write'] {
  const each = path.element();
  const write = writer(element, each, writing);
  const flexes = flexibleMemberOf(element);
  return (value, at, image) => {
    if (!Array.isArray(value)) throw wrongKind(path.subject, 'an array', value);
    const { length } = value;
    // A proxy may say anything.
    if (!Number.isSafeInteger(length) || length < 0)
      throw haftError('ERR_HAFT_TYPE', `${path.subject()} has a length that is no count`);
    // Not before now: a handle may be an integer, of a class that was declared late.
    const [stride, alignment] = [sizeOf(element), alignmentOf(element)];
    let size = 0;
    // Each is checked as it is read, so that a huge sparse array fails at its first hole.
    for (let i = 0; i < length; i++) {
      const taken = write(value[(image.index = each.visit(i))], at + size, image);
      size += flexes ? alignUp(taken as number, alignment) : stride;
    }
    // Zeros follow, but they may be a valid integer handle.
    if (element.kind === 'handle') image.linkNoHandle(element, at + size);
    image.reserve(at + size);
    return flexes ? size : length;
  };
}

/** For what has a block of its own: an argument, or what a pointer points to. `isRun` if an array may have any length. */
export function blockWriter(
  content: CType,
  isRun: boolean,
  path: Path,
  writing: Writing,
): Pointee['write'] {
  if (isRun && content.kind === 'array') return runWriter(content.of, path, writing);
  const [write, size] = [writer(content, path, writing), sizeOf(content)];
  return (value, at, image) => {
    write(value, at, image);
    image.reserve(at + size);
    return 1;
  };
}

/** Gives the bytes of a string or a buffer, and the size of an element; undefined for other content. */
function leafReader(
  type: Of<'pointer' | 'view'>,
  path: Path,
): [(value: unknown) => Uint8Array, number] | undefined {
  const content = contentOf(type);
  if (content.kind === 'text') {
    const { size } = content.unit;
    return [(value) => encodeText(value, size, path.subject, type.counted), size];
  }
  if (content.kind !== 'view' && !isBuffer(content)) return undefined;
  const element = content.kind === 'array' ? numberOf(content.of) : undefined;
  const { prepare, check } = bufferCheck(
    element,
    !type.writable,
    path,
    type.nullable ? ' or null' : '',
  );
  const read = (value: unknown) => {
    const array = check(prepare ? prepare(value) : value);
    // Writing back needs a view whose length stays as it is.
    return !type.writable && typedArrayKind(array) === 'Uint8Array'
      ? (array as Uint8Array)
      : bytesOf(array);
  };
  return [read, element?.scalar.size ?? 1];
}

/**
 * Not if native code must see each way to it: to measure it by each holder, or to find a handle that C
 * would free twice.
 */
function mayBeShared(content: CType, { consumes }: Writing): boolean {
  if (content.kind === 'array' && isFlat(content.of) && lengthOf(contentOf(content.of))?.formula)
    return false;
  return !consumes || reached(content, 'handle').length === 0;
}

function pointerWriter(type: Of<'pointer' | 'view'>, path: Path, writing: Writing): Write {
  const content = contentOf(type);
  const measured = writing.parts.includes(type) ? type : undefined;
  const leaf = leafReader(type, path);
  const pointee = (): Pointee => {
    let made = writing.pointees.get(type);
    if (made === undefined) {
      const behind = path.behind();
      made = {
        path: behind,
        alignment: alignmentOf(content),
        isShared: mayBeShared(content, writing),
        write: blockWriter(content, true, behind, writing),
      };
      writing.pointees.set(type, made);
    }
    return made;
  };
  return (value, at, image) => {
    if (value === null && type.nullable) return 0;
    const bytes = leaf?.[0](value);
    // Nothing more can be wrong with a string that is not measured, so no message needs its way.
    const steps = content.kind === 'text' && !measured ? '' : path.steps();
    const link = image.link(LinkKind.Pointer, at, measured, steps);
    if (bytes === undefined) image.follow(link, value, pointee());
    else image.pointTo(link, bytes, leaf![1], type.writable === true);
    return link;
  };
}
