// From an argument that is a struct or an array to its slot in the frame.

import { alignmentOf, sizeOf } from '../ctype/layout';
import { linkedPartsOf, writesBack } from '../ctype/parts';
import { contentOf } from '../ctype/queries';
import { codeOf } from '../ctype/scalars';
import type { CRecord, CType } from '../ctype/type';
import { REGION_SIZE, Where } from '../wire/frame';
import { dataView, numbers, regionAt } from '../wire/views';
import type { Encoder, MemorySlot } from './encoders';
import { generate, numbered } from './generate';
import { Image, Packed } from './image';
import { numberCheck } from './numbers';
import { Path } from './path';
import { objectCheck } from './shapes';
import { STORES } from './stores';
import { blockWriter } from './writer';

/** The two halves of writing a struct: the first reads the object, the second runs no getter. */
interface StructWriter {
  readonly read: (value: unknown) => unknown;
  readonly write: (read: unknown, view: DataView, at: number) => void;
}

/** A quicker writer for the commonest struct, a few plain numbers; undefined for any other. */
function flatWriter(record: CRecord, path: Path): StructWriter | undefined {
  if (record.isUnion || record.init) return undefined;
  const members = [];
  for (const { name, type, offset, ignored, optional, fixed, bits, fallback } of record.members) {
    if (type.kind !== 'number' || ignored || optional || fixed || bits || fallback !== undefined)
      return undefined;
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
/** The encoder of an argument that is a struct, or an array of anything but numbers. */
export function imageEncoder(type: CType, { index, fill, subject, services }: MemorySlot): Encoder {
  const content = contentOf(type);
  const size = sizeOf(content);
  const parts = linkedPartsOf(type);
  const start = regionAt(index);
  const fits =
    parts === undefined &&
    content.kind === 'record' &&
    size <= REGION_SIZE - 8 &&
    alignmentOf(content) <= 16;
  const intoArena = (write: StructWriter['write']) => (read: unknown) => {
    for (let at = start >> 3; at < (start + size + 7) >> 3; at++) numbers[at] = 0;
    write(read, dataView, start);
    fill(index * REGION_SIZE, size, 1);
  };
  const flat = fits ? flatWriter(content.record, new Path(subject)) : undefined;
  if (flat !== undefined) return { prepare: flat.read, write: intoArena(flat.write) };

  const writing = { ...services, parts: parts ?? [], pointees: new Map() };
  const add = blockWriter(content, content !== type, new Path(subject), writing);
  return {
    prepare: (value, self) => {
      const image = new Image(self);
      const count = add(value, 0, image);
      return fits ? image : image.pack(count, subject, parts);
    },
    write: fits
      ? intoArena((image, view, at) => (image as Image).writeTo(view, at))
      : (packed) => {
          const { bytes, count } = packed as Packed;
          fill(Where.Argument, bytes.length, count);
          return bytes;
        },
    writeBack: writesBack(type) ? (packed) => (packed as Packed | null)?.writeBack() : undefined,
  };
}
