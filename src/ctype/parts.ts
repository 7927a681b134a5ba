// All that a value reaches, through its members and its pointers.

import { contentOf, holdsPointers, isFlat, lengthOf, shownMembers } from './queries';
import type { CType, FixedMember, Kind, Member, Of } from './type';

/** A type that a value reaches, with the member that it is or lies in. */
export interface Part {
  readonly type: CType;
  readonly member: Member | undefined;
}

const partLists = new WeakMap<CType, Part[]>();

/** A type, and all that is within or behind it. The members of each struct are listed once. */
export function partsOf(whole: CType): readonly Part[] {
  if (whole.kind === 'number' || whole.kind === 'handle')
    return [{ type: whole, member: undefined }];
  let parts = partLists.get(whole);
  if (parts !== undefined) return parts;
  parts = [{ type: whole, member: undefined }];
  const seen = new Set<unknown>();
  for (const { type, member } of parts) {
    if (type.kind === 'pointer') parts.push({ type: type.to, member });
    if (type.kind === 'array') parts.push({ type: type.of, member });
    if (type.kind !== 'record' || seen.has(type.record.members)) continue;
    seen.add(type.record.members);
    for (const each of shownMembers(type.record)) parts.push({ type: each.type, member: each });
  }
  partLists.set(whole, parts);
  return parts;
}

/** The parts of some kinds that a value is or reaches. */
export function reached<K extends Kind>(whole: CType, ...kinds: K[]): Of<K>[] {
  return partsOf(whole).flatMap(({ type }) =>
    kinds.includes(type.kind as K) ? [type as Of<K>] : [],
  );
}

/** The fixed members of every struct that a value reaches. */
export function fixedMembersOf(whole: CType): FixedMember[] {
  return reached(whole, 'record').flatMap(({ record }) =>
    record.members.flatMap(({ fixed }) => fixed ?? []),
  );
}

/**
 * Of a value that goes in with anything for native code to fill or to check, the types by which it
 * does that. Undefined if the value is just its bytes.
 */
export function linkedPartsOf(whole: CType): CType[] | undefined {
  if (isFlat(whole)) return undefined;
  const parts = partsOf(whole)
    .map(({ type }) => type)
    .filter((type) => {
      if (type.kind === 'record') return type.record.init;
      if (type.kind !== 'pointer' && type.kind !== 'view')
        return type.kind === 'handle' || type.kind === 'callback';
      return type !== whole && (type.counted || lengthOf(contentOf(type)));
    });
  const content = contentOf(whole);
  const hasLinks =
    parts.length > 0 ||
    holdsPointers(content) ||
    fixedMembersOf(whole).some(({ kind }) => kind !== 'constant');
  return hasLinks ? parts : undefined;
}

/** Whether a value that goes in reaches a buffer in which C may write. */
export function writesBack(whole: CType): boolean {
  return reached(whole, 'pointer', 'view').some(
    (type) => type !== whole && type.writable && isFlat(type),
  );
}

/** The types within a value that comes out for which native code makes something. It knows them by their index here. */
export function foundPartsOf(whole: CType): CType[] {
  return reached(whole, 'handle', 'view', 'userData');
}
