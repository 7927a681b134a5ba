// Unions whose live member is told by an enum beside them.
import { recordOf } from '../header/model';
import type { HeaderConstant, HeaderEnum, HeaderMember, HeaderRecord } from '../header/model';
import { sharedWordCount, wordsOf } from '../header/words';

/** The member that says which of a union's is live, and the value for each of them. */
export interface Tag {
  readonly name: string;
  readonly enumeration: HeaderEnum;
  readonly cases: ReadonlyMap<HeaderMember, HeaderConstant>;
}

const TAG = /^(?:type|kind|tag)$/;

/**
 * The tag of a member, if that is a union that serves this struct alone. A wrong one would read a
 * number as a pointer, so every member must have the very name of one value.
 */
export function tagOf({ members, isUnion }: HeaderRecord, member: HeaderMember): Tag | undefined {
  const union = recordOf(member.type);
  if (isUnion || !union?.isUnion || union.tag !== undefined || union.aliases.length > 0)
    return undefined;
  const [tag, ...rivals] = members.filter(
    ({ name, type }) =>
      type.kind === 'number' && type.names && TAG.test(wordsOf(name).at(-1) ?? ''),
  );
  const enumeration = tag?.type.kind === 'number' ? tag.type.names : undefined;
  if (!enumeration?.typeName || enumeration.scalar.size > 4 || rivals.length > 0) return undefined;

  const words = enumeration.members.map(({ name }) => wordsOf(name));
  const shared = sharedWordCount(words);
  const byName = new Map(
    enumeration.members.map((each, at) => [words[at].slice(shared).join(), each]),
  );
  const cases = new Map<HeaderMember, HeaderConstant>();
  for (const each of union.members) {
    const value = byName.get(wordsOf(each.name).join());
    if (!value) return undefined;
    cases.set(each, value);
  }
  const values = new Set([...cases.values()].map(({ value }) => value));
  return values.size === cases.size ? { name: tag.name, enumeration, cases } : undefined;
}
