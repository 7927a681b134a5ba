// What a union asks of its members, and its tag.

import { isFlexible } from '../ctype/layout';
import { linkedPartsOf } from '../ctype/parts';
import { integerFor, shownMembers } from '../ctype/queries';
import type { CRecord, CType, Member, Tag } from '../ctype/type';
import { checkBulk } from './bulk';
import { namedAs, type Named } from './declared';
import { fieldOf, Siblings, type PlacedMember } from './members';
import { declarationError, listOf, mistake, suggestion } from './source';

/** The `members` of the unions whose tag is for the struct that holds them to supply. */
const awaitingTags = new WeakMap<readonly Member[], string>();

/** The name of the tag that a union needs from a struct around it, and has not got. */
export function missingTagOf({ members }: CRecord): string | undefined {
  return awaitingTags.get(members);
}

/** `start` is where the union lies among the members of which `tag` is one. */
function checkTag(
  { name: owner, definition }: Named<'struct' | 'union'>,
  tag: PlacedMember,
  start: number,
): Tag {
  const label = `type ${owner}`;
  const { type, name, declarator } = tag;
  if (
    type.kind !== 'number' ||
    type.scalar.kind === 'float' ||
    tag.ignored ||
    declarator.fixed ||
    declarator.fallback
  ) {
    throw mistake(
      declarator,
      `the tag of '${owner}' must be an integer or an enumeration that JavaScript gives`,
    );
  }
  const taken = new Set<bigint>();
  const cases = new Map<string, bigint[]>();
  for (const [member, values] of definition.when!) {
    if (!definition.members.has(member)) {
      throw declarationError(
        label,
        `'when' names '${member}', which is no member${suggestion(member, definition.members.keys())}`,
      );
    }
    cases.set(
      member,
      listOf(values).map((value) => {
        const code = integerFor(value, type);
        const hint = suggestion(String(value), type.names?.values.keys() ?? []);
        if (code === undefined)
          throw declarationError(
            label,
            `'when' has ${String(value)}, which '${name}' cannot be${hint}`,
          );
        if (taken.has(code)) throw declarationError(label, `'when' has ${String(value)} twice`);
        taken.add(code);
        return code;
      }),
    );
  }
  return { name, field: { ...fieldOf(tag, type.scalar), offset: tag.offset - start }, cases };
}

/** Gives a union that is `member` the tag that it awaits from the struct around it. */
export function withTag(type: CType, member: PlacedMember, siblings: Siblings): CType {
  const name = type.kind === 'record' ? missingTagOf(type.record) : undefined;
  if (type.kind !== 'record' || name === undefined) return type;
  const tag = siblings.named(name);
  if (tag === undefined) {
    throw mistake(
      member.declarator,
      `this union needs its tag, '${name}', beside it${suggestion(name, siblings.names())}`,
    );
  }
  siblings.governed.set(name, [...(siblings.governed.get(name) ?? []), member]);
  // A copy, since a struct is known by its members.
  const members = [...type.record.members];
  checkBulk({ ...type.record, members });
  return {
    kind: 'record',
    record: {
      ...type.record,
      members,
      discriminant: checkTag(namedAs(member.type, 'union')!, tag, member.offset),
    },
  };
}

export function checkUnion(
  named: Named<'struct' | 'union'>,
  record: CRecord,
  siblings: Siblings,
): CRecord {
  const { tag: name, when } = named.definition;
  for (const { declarator, type, ignored, name: own } of siblings.all) {
    const value = declarator.fixed ?? declarator.fallback;
    if (value) throw mistake(value, "a union's member cannot be fixed, or have a default");
    if (isFlexible(type) || siblings.governed.has(own))
      throw mistake(declarator, 'one member of a union cannot depend on another');
    if (when && !ignored && own !== name && !when.has(own)) {
      throw mistake(
        declarator,
        `'when' does not say for which tag '${own}' is live; list it, or say 'ignored'`,
      );
    }
  }
  if (name === undefined) {
    // Native code fills those in last, over whichever member was given.
    const filled = shownMembers(record).find(({ type }) => linkedPartsOf(type));
    if (filled === undefined) return record;
    throw mistake(
      filled.caret!,
      "a struct with an 'init', a length or a context needs a union with a 'tag'",
    );
  }
  const tag = siblings.named(name);
  if (tag === undefined) awaitingTags.set(record.members, name);
  return { ...record, discriminant: tag && checkTag(named, tag, 0) };
}
