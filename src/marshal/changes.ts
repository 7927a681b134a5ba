// What a callback changes in the structs and arrays that C gave it. Each is compared with a copy from
// before the call, so that C's memory is written only where the callback wrote.

import { sizeOf } from '../ctype/layout';
import { isBuffer, shownMembers } from '../ctype/queries';
import type { Output } from '../ctype/signature';
import type { CRecord, CType, Member } from '../ctype/type';
import { haftError } from '../errors';
import { generate, numbered } from './generate';
import { Image, widthOf } from './image';
import type { Subject } from './numbers';
import { Path } from './path';
import { memberOfUnion, reader } from './reader';
import { objectCheck, requireArray, writer } from './writer';

interface Watcher {
  /** Copies a value as it came from C. */
  readonly save: (value: unknown) => unknown;
  /** Checks what differs from the copy, and adds it to the image. */
  readonly compare: (value: unknown, saved: unknown, at: number, image: Image) => void;
}

const itself = (value: unknown) => value;
const copyOfList = (list: unknown) => [...(list as unknown[])];

function isSameList(value: unknown, saved: unknown): boolean {
  const list = saved as unknown[];
  return (
    Array.isArray(value) &&
    value.length === list.length &&
    list.every((element, i) => element === value[i])
  );
}

/** For pointers: nobody would own what a new one pointed to. */
function refusing(save: Watcher['save'], isSame: typeof isSameList, { subject }: Path): Watcher {
  return {
    save,
    compare(value, saved) {
      if (isSame(value, saved)) return;
      const problem = 'was changed, but a callback cannot give C a string or a handle';
      const advice = "if the change is not meant for C, declare the parameter 'in'";
      throw haftError('ERR_HAFT_TYPE', `${subject()} ${problem}; ${advice}`);
    },
  };
}

function watcher(type: CType, path: Path): Watcher {
  if (type.kind === 'record')
    return (type.record.isUnion ? unionWatcher : structWatcher)(type.record, path);
  if (type.kind === 'array') return arrayWatcher(type.of, path);
  if (type.kind === 'pointer') return refusing(itself, Object.is, path);
  const write = writer(type, path);
  const isFlags = type.kind === 'number' && type.names?.kind === 'flags';
  const isSame = isFlags ? isSameList : Object.is;
  return {
    save: isFlags ? copyOfList : itself,
    compare(value, saved, at, image) {
      if (!isSame(value, saved)) write(value, at, image);
    },
  };
}

function arrayWatcher(type: CType, path: Path): Watcher {
  const element = path.element();
  const { save, compare } = watcher(type, element);
  const stride = sizeOf(type);
  return {
    save: (array) => (array as unknown[]).map((each) => save(each)),
    compare(value, saved, at, image) {
      const before = saved as unknown[];
      requireArray(value, before.length, path.subject);
      for (let i = 0; i < before.length; i++)
        compare(value[i], before[i], at + element.visit(i) * stride, image);
    },
  };
}

type WatchedMember = Member & Watcher & { readonly path: Path };

function watchedMembers(record: CRecord, path: Path): WatchedMember[] {
  return shownMembers(record).map((member) => {
    const inner = path.member(member.name);
    return { ...member, ...watcher(member.type, inner), path: inner };
  });
}

function unionWatcher(record: CRecord, path: Path): Watcher {
  const asObject = objectCheck(record, path);
  const shown = watchedMembers(record, path);
  return {
    save: (union) =>
      shown.map(({ name, save }) => {
        const member = memberOfUnion(union as Record<string, unknown>, name);
        return member === undefined ? undefined : save(member);
      }),
    compare(value, saved, at, image) {
      const union = asObject(value);
      const { mark } = image;
      shown.forEach(({ name, type, compare, path: inner }, i) => {
        const [member, before] = [memberOfUnion(union, name), (saved as unknown[])[i]];
        if (member === undefined) return;
        if (before === undefined) writer(type, inner)(member, at, image);
        else compare(member, before, at, image);
      });
      if (image.mark > mark) image.reconcile(mark, at, record.size, path.subject);
    },
  };
}

function structWatcher(record: CRecord, path: Path): Watcher {
  const asObject = objectCheck(record, path);
  const shown = watchedMembers(record, path).map((member): WatchedMember => {
    const { type, optional, compare, path: inner } = member;
    const orZero: Watcher['compare'] = (value, ...rest) =>
      compare(value === undefined ? zeroOf(type, inner) : value, ...rest);
    return optional ? { ...member, compare: orZero } : member;
  });
  const generated = generate<Watcher>(
    { asObject, ...numbered(shown, 'name', 'save', 'compare') },
    `return {
      save: (struct) => [${shown.map((_, i) => `save${i}(struct[name${i}])`).join()}],
      compare(struct, saved, at, image) {
        asObject(struct);
        ${shown.map(({ offset }, i) => `compare${i}(struct[name${i}], saved[${i}], at + ${offset}, image);`).join('')}
      },
    };`,
  );
  return (
    generated ?? {
      save: (struct) =>
        shown.map(({ name, save }) => save((struct as Record<string, unknown>)[name])),
      compare(value, saved, at, image) {
        const struct = asObject(value);
        shown.forEach(({ name, offset, compare }, i) =>
          compare(struct[name], (saved as unknown[])[i], at + offset, image),
        );
      },
    }
  );
}

function zeroOf(type: CType, path: Path): unknown {
  const zeros = new DataView(new ArrayBuffer(sizeOf(type)));
  return type.kind === 'pointer' ? null : reader(type, path)(zeros, 0, []);
}

/** Buffers are not watched here: native code compares those. */
function outputWatcher(type: CType, path: Path): Watcher | undefined {
  if (type.kind !== 'pointer' || !type.writable || isBuffer(type.to)) return undefined;
  const ofPointers = type.to.kind === 'array' && type.to.of.kind !== 'record';
  return ofPointers ? refusing(copyOfList, isSameList, path) : watcher(type.to, path);
}

/** The size of ChangeHeader in native/marshal/write_back.cc. */
const HEADER_SIZE = 16;

/** Lists the writes to each output, by its index, for native code. */
function pack(images: readonly (readonly [number, Image])[]): Uint8Array {
  const changes = images.flatMap(([output, image]) =>
    image.since(0).map((piece) => ({ output, piece, width: widthOf(piece) })),
  );
  const bytes = new Uint8Array(changes.reduce((size, { width }) => size + HEADER_SIZE + width, 0));
  const view = new DataView(bytes.buffer);
  let at = 0;
  for (const { output, piece, width } of changes) {
    const [store, offset, value] = piece;
    view.setUint32(at, output, true);
    view.setUint32(at + 4, width, true);
    view.setBigUint64(at + 8, BigInt(offset), true);
    store(view, at + HEADER_SIZE, value);
    at += HEADER_SIZE + width;
  }
  return bytes;
}

type Callback = (...values: unknown[]) => unknown;

/** Calls a callback, leaves its changes in `outbox` if there are any, and gives its result. */
export type WatchedCall = (callback: Callback, values: unknown[], outbox: unknown) => unknown;

/** How to call a callback with these arguments; undefined if there is nothing in them to watch. */
export function watchedCall(outputs: readonly Output[], subject: Subject): WatchedCall | undefined {
  const watched = outputs.flatMap((output, index) => {
    const path = new Path(() => `${subject()}: ${output.label}`);
    const found = outputWatcher(output.type, path);
    return found ? { ...found, index } : [];
  });
  if (watched.length === 0) return undefined;
  return (callback, values, outbox) => {
    const saved = watched.map(({ index, save }) => values[index] && save(values[index]));
    const returned = callback(...values);
    const images: [number, Image][] = [];
    for (let i = 0; i < watched.length; i++) {
      const { index, compare } = watched[i];
      if (values[index] === null) continue;
      const image = new Image();
      compare(values[index], saved[i], 0, image);
      if (image.mark > 0) images.push([index, image]);
    }
    // Defined, not assigned: a setter on Array.prototype would swallow it.
    if (images.length > 0) Object.defineProperty(outbox, 0, { value: pack(images) });
    return returned;
  };
}
