// What a callback changes in the structs and arrays that C gave it. Each is compared with a copy from
// before the call, so that C's memory is written only where the callback wrote.

import { flexibleMemberOf, isFlexible, sizeOf, strideOf } from '../ctype/layout';
import { reached } from '../ctype/parts';
import {
  contentOf,
  elementOf,
  holdsPointers,
  isBuffer,
  isFlat,
  shownMembers,
} from '../ctype/queries';
import type { Output } from '../ctype/signature';
import type { CRecord, CType, Member } from '../ctype/type';
import { haftError } from '../errors';
import { COUNT_SIZE } from '../wire/frame';
import { byteLengthOf, bytesOf } from './buffers';
import { writablesOf } from './copy';
import { generate, numbered } from './generate';
import { Image } from './image';
import type { Subject } from './numbers';
import { Path } from './path';
import { reader } from './reader';
import { memberOfUnion } from './record-reader';
import { objectCheck, requireArray } from './shapes';
import { storeBits, storeBytes, widthOf, type Piece } from './stores';
import { awaitsOuterTag } from './union-writer';
import { memberWriter, writer } from './writer';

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

const NO_POINTERS = 'a callback cannot give C a string or a handle';

/** For pointers, since nobody would own what a new one pointed to, and for what C reads them by. */
function refusing(
  save: Watcher['save'],
  isSame: typeof isSameList,
  { subject }: Path,
  why = NO_POINTERS,
): Watcher {
  return {
    save,
    compare(value, saved) {
      if (isSame(value, saved)) return;
      const advice = "if the change is not meant for C, declare the parameter 'in'";
      throw haftError('ERR_HAFT_TYPE', `${subject()} was changed, but ${why}; ${advice}`);
    },
  };
}

const FIXED_SHAPE = "a callback cannot change how long a part of C's struct is, or which is live";

function watcher(type: CType, path: Path, member?: Member): Watcher {
  if (type.kind === 'record') {
    const { record } = type;
    return (record.discriminant ? taggedWatcher : record.isUnion ? unionWatcher : structWatcher)(
      record,
      path,
    );
  }
  if (type.kind === 'array') return arrayWatcher(type.of, path);
  if (type.kind !== 'number' && type.kind !== 'text') return refusing(itself, Object.is, path);
  const isFlags = type.kind === 'number' && type.names?.kind === 'flags';
  const [save, isSame] = isFlags ? [copyOfList, isSameList] : [itself, Object.is];
  if (isFlexible(type)) return refusing(save, isSame, path, FIXED_SHAPE);
  const write = member ? memberWriter(member, path) : writer(type, path);
  return {
    save,
    compare(value, saved, at, image) {
      if (!isSame(value, saved)) write(value, at, image);
    },
  };
}

/** Lets a member change in no way that C would see. */
function frozen({ save, compare }: Watcher, path: Path): Watcher {
  const isSame = (value: unknown, saved: unknown) => {
    const image = new Image();
    compare(value, saved, 0, image);
    return image.mark === 0;
  };
  return refusing(save, isSame, path, FIXED_SHAPE);
}

/** For a buffer behind a member. Each run of changed elements is one write. */
function bufferWatcher(each: number): Watcher {
  return {
    save: (array) => Buffer.from(bytesOf(array)),
    compare(array, saved, at, image) {
      const before = saved as Buffer;
      if (byteLengthOf(array) !== before.length || before.length === 0) return;
      const now = Buffer.from(bytesOf(array));
      const differs = (i: number) =>
        now[i] !== before[i] || (each > 1 && now.compare(before, i, i + each, i, i + each) !== 0);
      for (let end = now.equals(before) ? now.length : 0; end < now.length; end += each) {
        const start = end;
        while (end < now.length && differs(end)) end += each;
        if (end > start) image.add(storeBytes, at + start, now.subarray(start, end));
      }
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
    const own = watcher(member.type, inner, member);
    const governs = member.governs || member.name === record.discriminant?.name;
    return { ...member, ...(governs ? frozen(own, inner) : own), path: inner };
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
      shown.forEach((watched, i) => {
        const { name, compare, path: inner } = watched;
        const [member, before] = [memberOfUnion(union, name), (saved as unknown[])[i]];
        if (member === undefined) return;
        if (before === undefined) memberWriter(watched, inner)(member, at, image);
        else compare(member, before, at, image);
      });
      if (image.mark > mark) image.reconcile(mark, at, record.size, path.subject);
    },
  };
}

function taggedWatcher(record: CRecord, path: Path): Watcher {
  const asObject = objectCheck(record, path);
  const shown = watchedMembers(record, path);
  const { offset, scalar } = record.discriminant!.field;
  const absent = refusing(itself, Object.is, path, FIXED_SHAPE);
  return {
    save: (union) =>
      shown.map(({ name, save }) =>
        Object.hasOwn(union as object, name) ? [save(asObject(union)[name])] : undefined,
      ),
    compare(value, saved, at, image) {
      const union = asObject(value);
      const { mark } = image;
      shown.forEach(({ name, compare }, i) => {
        const before = (saved as (unknown[] | undefined)[])[i];
        (before ? compare : absent.compare)(union[name], before?.[0], at, image);
      });
      // The live member may begin with a copy of the tag.
      const touchesTag = (piece: Piece) =>
        piece[1] < at + offset + scalar.size && piece[1] + widthOf(piece) > at + offset;
      if (awaitsOuterTag({ kind: 'record', record }) || !image.since(mark).some(touchesTag)) return;
      absent.compare(value, undefined, at, image);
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
  return holdsPointers(type) || isFlexible(type)
    ? null
    : reader(type, path)(new DataView(new ArrayBuffer(sizeOf(type))), 0);
}

/** For what a pointer points to. */
function contentWatcher(content: CType, path: Path): Watcher {
  if (isBuffer(content)) return bufferWatcher(strideOf(content));
  if (content.kind !== 'array' || (content.of.kind === 'record' && !flexibleMemberOf(content.of)))
    return watcher(content, path);
  return refusing(
    copyOfList,
    isSameList,
    path,
    content.of.kind === 'record' ? FIXED_SHAPE : NO_POINTERS,
  );
}

/** A buffer that is a whole argument is not watched here: native code compares those. */
function outputWatcher(type: CType, path: Path): Watcher | undefined {
  if (isFlat(type)) return undefined;
  const own = type.kind === 'pointer' && type.writable ? contentWatcher(type.to, path) : undefined;
  const reachesMore = reached(type, 'pointer', 'view').some(
    (part) => part.writable && (part !== type || flexibleMemberOf(elementOf(contentOf(part)))),
  );
  if (!reachesMore) return own;

  const behind = path.behind();
  const watchers = new Map<CType, Watcher>();
  const watcherOf = (content: CType) =>
    watchers.get(content) ?? watchers.set(content, contentWatcher(content, behind)).get(content)!;
  return {
    save: (root) => [
      own?.save(root),
      writablesOf.get(root as object)?.map((each) => watcherOf(each.type).save(each.value)),
    ],
    compare(root, saved, at, image) {
      const [ofOwn, ofOthers] = saved as [unknown, unknown[]];
      own?.compare(root, ofOwn, at, image);
      writablesOf.get(root as object)?.forEach((each, i) => {
        behind.enter(each.steps);
        watcherOf(each.type).compare(each.value, ofOthers[i], each.at - COUNT_SIZE, image);
      });
    },
  };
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
    view.setUint32(at + 8, offset, true);
    view.setUint32(at + 12, store === storeBits ? value >> 8 : 255, true);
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
