// Compares a struct, or the fields of a class, with the record that the compiler laid out.
import { alignmentOf, flexibleMemberOf } from '../../ctype/layout';
import type { CRecord, Tag } from '../../ctype/type';
import { flatMembers, measured, type HeaderRecord } from '../header/model';
import { compareCodes } from './constants';
import { compareMember, type Records } from './members';
import type { Types, Use } from './types';

/** The least alignment of the memory in which haft puts a struct, and of what a class allocates. */
const ALWAYS_ALIGNED = { struct: 8, class: 16 } as const;

/** Compares two records. The members of each pair are gone through once. */
export function compareRecord(
  types: Types,
  declared: CRecord,
  found: HeaderRecord,
  use: Use,
  kind: keyof typeof ALWAYS_ALIGNED = 'struct',
): void {
  const records = { types, declared, found, use };
  if (found.isOpaque) {
    const problem = `the headers keep ${found.name} opaque, so its layout cannot be relied on`;
    return types.findings.mismatch(versionsOf(records, 'size'), problem);
  }
  if (!sizesAgree(records)) {
    types.findings.mismatch(versionsOf(records, 'size'), 'the size differs');
  } else if (!use.partial) {
    compareAlignment(records, ALWAYS_ALIGNED[kind]);
  }
  if (!types.isFirstTime(declared, found, use)) return;
  types.names.header.measureBitFields(found);
  for (const member of declared.members) {
    compareMember(member, records);
    const tag = member.type.kind === 'record' ? member.type.record.discriminant : undefined;
    if (tag && declared.members.some(({ name }) => name === tag.name)) compareTag(tag, records);
  }
  if (declared.discriminant) compareTag(declared.discriminant, records);
}

function versionsOf({ declared, found }: Records, measure: 'size' | 'alignment') {
  const show = (bytes: number | undefined): string =>
    `${measure === 'size' ? '' : 'aligned to '}${bytes ?? 'no'} byte${bytes === 1 ? '' : 's'}`;
  return {
    label: `the layout of ${declared.name}`,
    binding: show(declared[measure]),
    header: { text: `${found.name}: ${show(measured(found[measure]))}`, place: found.place },
  };
}

function sizesAgree({ declared, found, use }: Records): boolean {
  const size = measured(found.size);
  if (size === undefined) return true;
  // Older headers write a flexible member as an array of one, which their size includes.
  const last = found.members.at(-1)?.type;
  const endsInOne = last?.kind === 'array' && last.length?.constant === 1;
  const isFlexible = flexibleMemberOf({ kind: 'record', record: declared }) !== undefined;
  return use.partial || (isFlexible && endsInOne) ? declared.size <= size : declared.size === size;
}

/** The sizes agree, and the offsets speak for themselves, so only too little alignment does harm. */
function compareAlignment(records: Records, always: number): void {
  const { types, declared, found } = records;
  const needed = measured(found.alignment) ?? declared.alignment;
  const versions = versionsOf(records, 'alignment');
  const isPacked = declared.members.some(({ type }) => alignmentOf(type) > declared.alignment);
  if (needed > Math.max(declared.alignment, always)) {
    types.findings.mismatch(versions, 'the alignment differs');
  } else if (needed < declared.alignment || (needed > declared.alignment && isPacked)) {
    types.findings.warn(versions, "the alignment differs: see the options 'packed' and 'aligned'");
  }
}

/** If the header's tag is an enum, the cases of the union must be among its values. */
function compareTag({ name, cases }: Tag, { types, declared, found }: Records): void {
  const own = declared.members.find((member) => member.name === name);
  const { type } =
    flatMembers(found).find(
      (each) => own && each.offset === own.offset && each.bits?.offset === own.bits?.offset,
    ) ?? {};
  if (type?.kind !== 'number' || !type.names) return;
  compareCodes(`the tag ${declared.name}.${name}`, cases, type.names, types.findings);
}
