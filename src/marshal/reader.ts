// From C's memory to JavaScript values, by walking a type. It runs none of the user's code.

import {
  alignmentOf,
  alignUp,
  flexibleMemberOf,
  isFlexible,
  sizeOf,
  strideOf,
} from '../ctype/layout';
import { partsOf } from '../ctype/parts';
import { isNullable, lengthOf, unsupported } from '../ctype/queries';
import { codeOf, isSafeOnly } from '../ctype/scalars';
import type { Bits, CType, Member, Of } from '../ctype/type';
import { haftError } from '../errors';
import { COUNT_SIZE } from '../wire/frame';
import { Copy, writablesOf } from './copy';
import { lengthIn, loadBits, LOADS } from './loads';
import { presenter, TYPED_ARRAYS, unsafeInteger } from './numbers';
import { Path } from './path';
import { defineMember, recordReader } from './record-reader';
import { beforeNul, decodeText } from './text';

/** Reads a value from its bytes. Only what holds pointers needs the copy that they lie in. */
export type Read = (view: DataView, at: number, copy?: Copy) => unknown;
type ReadBlock = (copy: Copy, at: number) => unknown;

/** The readers of what lies behind each type of pointer. They are made on first use, since a struct may point to itself. */
type Pointees = Map<CType, { readonly path: Path; readonly read: ReadBlock }>;

export function reader(type: CType, path: Path, pointees: Pointees = new Map()): Read {
  switch (type.kind) {
    case 'number':
      return numberReader(type, path);
    case 'text':
    case 'array': {
      const [read, count] = [elementsReader(type, path, pointees), type.length!.constant];
      return (view, at, copy) => read(view, at, count, copy);
    }
    case 'record':
      return recordReader(type.record, (member) =>
        memberReader(member, path.member(member.name), pointees),
      );
    case 'pointer':
      return pointerReader(type, path, pointees);
    case 'view': {
      // What lies in the call's own memory, or is only lent, has been copied.
      const readCopy = pointerReader(
        { ...type, kind: 'pointer', to: { kind: 'bytes' } },
        path,
        pointees,
      );
      return (view, at, copy) =>
        copy!.found.has(at)
          ? Buffer.from(copy!.found.get(at) as ArrayBuffer)
          : readCopy(view, at, copy);
    }
    case 'handle':
      return (_view, at, copy) => copy!.found.get(at) ?? nullFor(type, path);
    case 'userData':
      return (_view, at, copy) =>
        copy!.found.has(at)
          ? (copy!.found.get(at) as { value: unknown }).value
          : nullFor(type, path);
    default:
      return unsupported(type);
  }
}

function memberReader({ type, offset, bits }: Member, path: Path, pointees: Pointees): Read {
  if (type.kind === 'number') return numberReader(type, path, bits);
  if ((type.kind !== 'array' && type.kind !== 'text') || !isFlexible(type))
    return reader(type, path, pointees);
  const read = elementsReader(type, path, pointees);
  return (view, at, copy) => read(view, at, lengthIn(view, at - offset, type.length!), copy);
}

function nullFor(type: CType, path: Path): null {
  if (isNullable(type)) return null;
  throw haftError('ERR_HAFT_CALL', `${path.subject()} is NULL; if that is allowed, say 'nullable'`);
}

/** For the text or the array in a struct, given its count. */
function elementsReader(type: Of<'text' | 'array'>, path: Path, pointees: Pointees) {
  const stride = strideOf(type);
  if (type.kind === 'text') {
    return (view: DataView, at: number, count: number): unknown =>
      decodeText(
        beforeNul(Buffer.from(view.buffer, view.byteOffset + at, count * stride), stride),
        stride,
      );
  }
  const element = path.element();
  const read = reader(type.of, element, pointees);
  return (view: DataView, at: number, length: number, copy?: Copy): unknown =>
    Array.from({ length }, (_, i) => read(view, at + element.visit(i) * stride, copy));
}

function pointerReader(type: Of<'pointer'>, path: Path, pointees: Pointees): Read {
  return (view, at, copy) => {
    const target = view.getUint32(at, true);
    if (target === 0) return nullFor(type, path);
    let pointee = pointees.get(type);
    if (pointee === undefined) {
      const behind = path.behind();
      pointees.set(type, (pointee = { path: behind, read: blockReader(type, behind, pointees) }));
    }
    // Nothing can be wrong with a string, which is what most pointers are.
    const steps = type.to.kind === 'text' ? '' : path.steps();
    pointee.path.enter(steps);
    const value = pointee.read(copy!, target);
    if (type.writable) copy!.writable?.push({ type: type.to, value, at: target, steps });
    return value;
  };
}

function blockReader({ to, writable }: Of<'pointer'>, path: Path, pointees: Pointees): ReadBlock {
  const stride = strideOf(to);
  const bytesAt = (copy: Copy, at: number) =>
    copy.bytes.subarray(at, at + copy.countAt(at) * stride);
  if (to.kind === 'text') return (copy, at) => decodeText(bytesAt(copy, at), stride);
  if (to.kind === 'bytes') {
    return (copy, at) => {
      const size = copy.countAt(at) * stride;
      const buffer = Buffer.allocUnsafe(size);
      buffer.set(copy.run(at, size));
      return buffer;
    };
  }
  if (to.kind !== 'array') return valueReader(to, path, pointees);
  if (to.of.kind === 'number') {
    const TypedArray = TYPED_ARRAYS[codeOf(to.of.scalar)];
    return (copy, at) => new TypedArray(new Uint8Array(bytesAt(copy, at)).buffer);
  }
  const element = path.element();
  const read = valueReader(to.of, element, pointees);
  const flexible = flexibleMemberOf(to.of);
  if (flexible === undefined) {
    return (copy, at) => {
      const size = sizeOf(to.of);
      return Array.from({ length: copy.countAt(at) }, (_, i) =>
        read(copy, at + element.visit(i) * size),
      );
    };
  }
  const [each, alignment] = [strideOf(flexible.type), alignmentOf(to.of)];
  return (copy, start) => {
    const starts: number[] = [];
    for (let size = 0; size < copy.countAt(start);) {
      starts.push(start + size);
      size += alignUp(
        flexible.offset + lengthIn(copy.view, start + size, lengthOf(flexible.type)!) * each,
        alignment,
      );
    }
    return starts.map((at, i) => {
      element.visit(i);
      const value = read(copy, at);
      if (writable) copy.writable?.push({ type: to.of, value, at, steps: element.steps() });
      return value;
    });
  };
}

/** A struct that may lead to itself gets its object at once and its members later, so that depth costs no stack. */
function valueReader(type: CType, path: Path, pointees: Pointees): ReadBlock {
  const read = reader(type, path, pointees);
  const members = type.kind === 'record' ? type.record.members : undefined;
  const isIt = (part: CType) => part.kind === 'record' && part.record.members === members;
  if (members === undefined || !partsOf(type).some((part) => part.member && isIt(part.type)))
    return (copy, at) => read(copy.view, at, copy);
  const own = path.behind();
  const readLater = reader(type, own, pointees);
  return (copy, at) => {
    if (!copy.structs.has(members)) copy.structs.set(members, new Map());
    const known = copy.structs.get(members)!;
    if (known.has(at)) return known.get(at);
    const [object, steps] = [{}, path.steps()];
    known.set(at, object);
    copy.pending.push(() => {
      own.enter(steps);
      for (const [name, value] of Object.entries(readLater(copy.view, at, copy) as object))
        defineMember(object, name, value);
    });
    return object;
  };
}

/** For a whole output that comes as a copy. With `isWatched`, it notes what a callback may change. */
export function copyReader(type: CType, path: Path, isWatched: boolean): (copy: Copy) => unknown {
  const pointees: Pointees = new Map();
  let read: ReadBlock;
  if (type.kind === 'pointer') read = blockReader(type, path, pointees);
  else if (type.kind !== 'array' || !isFlexible(type)) read = valueReader(type, path, pointees);
  else {
    const readElements = elementsReader(type, path, pointees);
    read = (copy, at) => readElements(copy.view, at, copy.countAt(at), copy);
  }
  return (copy) => {
    if (isWatched) copy.writable = [];
    const value = read(copy, COUNT_SIZE);
    while (copy.pending.length > 0) copy.pending.pop()!();
    if (copy.writable?.length) writablesOf.set(value as object, copy.writable);
    return value;
  };
}

function numberReader(type: Of<'number'>, path: Path, bits?: Bits): Read {
  const { scalar } = type;
  const widen = scalar.size === 8 ? BigInt : Number;
  const load = bits
    ? (view: DataView, at: number) => widen(loadBits(view, at, bits, scalar.signed))
    : LOADS[codeOf(scalar)];
  const present = presenter(type);
  if (present !== undefined) return (view, at) => present(load(view, at) as number);
  if (!isSafeOnly(type.scalar)) return load;
  return (view, at) => {
    const big = load(view, at) as bigint;
    if (!Number.isSafeInteger(Number(big))) throw unsafeInteger(path.subject(), big);
    return Number(big);
  };
}
