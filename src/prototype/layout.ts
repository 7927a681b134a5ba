// Structs and unions, laid out as the C compiler would.

import { refuseMacroAsName, refuseRealignedMember } from './attributes';
import { countOf } from './fixed';
import { parseDeclarator } from './parse';
import type { Base, CType, Layout, Member, MemberType } from './plan';
import { isCharacter, isSafeOnly, POINTER } from './scalars';
import { nestedTooDeeply, type Scope } from './scope';
import { declarationError, mistake } from './source';
import { MAX_NESTING, type Declarator } from './syntax';
import { allowWords, isPointer, isString, scalarOf } from './types';

/** The largest struct that converts to a plain object, in bytes. */
export const MAX_STRUCT_SIZE = 16 * 1024;

/** Unions overlay their members, so the size alone does not bound the work of converting one. */
const MAX_MEMBERS = 16 * 1024;
const MAX_VALUES = 1024 * 1024;

/** How much there is to a type, with all that is nested in it. */
interface Bulk {
  readonly depth: number;
  /** An array's element counts once. */
  readonly members: number;
  readonly values: number;
}

const bulks = new WeakMap<Layout, Bulk>();

function bulkOf(type: MemberType): Bulk {
  if (type.kind === 'struct') return bulks.get(type.layout)!;
  if (type.kind !== 'array') return { depth: 0, members: 0, values: 1 };
  const { depth, members, values } = bulkOf(type.element);
  return { depth: depth + 1, members, values: values * type.count };
}

function checkBulk(layout: Layout): void {
  let [depth, members, values] = [0, 0, 0];
  for (const { type } of layout.members) {
    const inner = bulkOf(type);
    depth = Math.max(depth, inner.depth + 1);
    members += inner.members + 1;
    values += inner.values + 1;
  }
  if (depth > MAX_NESTING) throw nestedTooDeeply(layout.name);
  if (members > MAX_MEMBERS || values > MAX_VALUES) {
    const limits = `${MAX_MEMBERS} members and ${MAX_VALUES} values`;
    throw declarationError(
      `type ${layout.name}`,
      `it may have at most ${limits}, nested ones included`,
    );
  }
  bulks.set(layout, { depth, members, values });
}

export function sizeOf(type: MemberType): number {
  switch (type.kind) {
    case 'number':
      return type.scalar.size;
    case 'characters':
      return type.count;
    case 'struct':
      return type.layout.size;
    case 'array':
      return type.count * sizeOf(type.element);
    default:
      return POINTER.size;
  }
}

function alignmentOf(type: MemberType): number {
  if (type.kind === 'struct') return type.layout.alignment;
  if (type.kind === 'array') return alignmentOf(type.element);
  return type.kind === 'characters' ? 1 : sizeOf(type);
}

function alignUp(offset: number, alignment: number): number {
  return Math.ceil(offset / alignment) * alignment;
}

/** Gives members their offsets, after those of `head`. */
export function layOut(
  name: string,
  isUnion: boolean,
  unplaced: readonly Omit<Member, 'offset' | 'size'>[],
  head: readonly Member[] = [],
): Layout {
  const members: Member[] = [];
  let end = 0;
  let alignment = 1;
  for (const member of [...head, ...unplaced]) {
    const size = sizeOf(member.type);
    const offset = isUnion ? 0 : alignUp(end, alignmentOf(member.type));
    members.push({ ...member, offset, size });
    end = Math.max(end, offset + size);
    alignment = Math.max(alignment, alignmentOf(member.type));
  }
  return { name, isUnion, size: alignUp(end, alignment), alignment, members };
}

/** Parses the type of the member `name` of `owner`. */
export function parseMember(owner: string, name: string, text: unknown, scope: Scope): Declarator {
  // Integer-like keys would be reordered by JavaScript, and `__proto__` is no plain property.
  if (!/^[A-Za-z_$][\w$]*$/.test(name) || name === '__proto__') {
    throw declarationError(owner, `'${name}' cannot name a member`);
  }
  const declarator = parseDeclarator({ label: `${owner}.${name}`, text: text as string }, scope);
  refuseMacroAsName(declarator, name);
  return declarator;
}

/** What a member holds. Pointers other than strings are opaque here. */
export function memberType(declarator: Declarator, type: CType, scope: Scope): MemberType {
  if (declarator.dimensions.length > MAX_NESTING) {
    throw mistake(declarator, `types are nested at most ${MAX_NESTING} deep`);
  }
  const counts = declarator.dimensions.map((factors) => {
    if (factors.length === 0) throw mistake(declarator, 'an array member needs a size');
    return factors.reduce((product, factor) => product * countOf(factor, scope), 1);
  });
  const { base } = type;
  let member: MemberType;
  if (isString(type)) {
    member = { kind: 'string', nullable: declarator.words.has('nullable') };
  } else if (isPointer(type)) {
    member = { kind: 'pointer' };
  } else if (base.kind === 'struct') {
    member = { kind: 'struct', layout: checkStruct(base, scope) };
  } else if (base.kind !== 'number') {
    throw mistake(declarator, 'a member must be a number, a struct or a pointer');
  } else if (isCharacter(base.scalar) && counts.length > 0) {
    member = { kind: 'characters', count: counts.pop()! };
  } else {
    member = base;
  }
  return counts.reduceRight<MemberType>(
    (element, count) => ({ kind: 'array', element, count }),
    member,
  );
}

/** The same, for a member that has an offset to be worked out. */
export function placedMemberType(declarator: Declarator, type: CType, scope: Scope): MemberType {
  const member = memberType(declarator, type, scope);
  refuseRealignedMember(declarator, alignmentOf(member));
  return member;
}

function innermost(type: MemberType): MemberType {
  return type.kind === 'array' ? innermost(type.element) : type;
}

/** The offsets of the `char *` members that JavaScript sees, those of nested structs included. */
export function stringOffsets(type: MemberType, offset = 0): number[] {
  if (type.kind === 'string') return [offset];
  if (type.kind === 'struct') {
    const shown = type.layout.members.filter((member) => !member.ignored);
    return shown.flatMap((member) => stringOffsets(member.type, offset + member.offset));
  }
  if (type.kind !== 'array') return [];
  const inOne = stringOffsets(type.element, offset);
  if (inOne.length === 0) return [];
  const stride = sizeOf(type.element);
  return Array.from({ length: type.count }, (_, i) => inOne.map((at) => at + i * stride)).flat();
}

/** The layout of a `struct()` or a `union()`. */
export function checkStruct(base: Base & { kind: 'struct' }, scope: Scope): Layout {
  const { name: owner, definition } = base;
  return scope.once(definition, owner, () => {
    const isUnion = definition.kind === 'union';
    const members = [...definition.members].map(([name, text]) => {
      const declarator = parseMember(`${definition.kind} ${owner}`, name, text, scope);
      const { words, fixed } = declarator;
      const ignored = words.has('ignored');
      const type = placedMemberType(declarator, scope.typeOf(declarator, ignored), scope);
      const { kind } = innermost(type);
      const nullable = kind === 'string' || kind === 'pointer' ? (['nullable'] as const) : [];
      if (!ignored && kind === 'pointer') {
        const problem = "a pointer in a struct must be a string or 'ignored'";
        throw mistake(declarator, `${problem}; for buffers and handles, use a class with fields`);
      }
      allowWords(declarator, ['ignored', 'optional', ...nullable], 'this member');
      if (fixed !== undefined) throw mistake(fixed, "a struct's member cannot be fixed");
      refuseLarge(owner, sizeOf(type));
      if (isUnion && !ignored && stringOffsets(type).length > 0) {
        throw mistake(declarator, "a union cannot tell whether its string is valid; say 'ignored'");
      }
      const number = innermost(type);
      if (isUnion && !ignored && number.kind === 'number' && isSafeOnly(number.scalar)) {
        const why = "another member's bits may be too many for a number";
        throw mistake(declarator, `in a union, write int64_t or uint64_t for this: ${why}`);
      }
      return { name, type, ignored, optional: words.has('optional') };
    });
    const layout = layOut(owner, isUnion, members);
    refuseLarge(owner, layout.size);
    checkBulk(layout);
    return layout;
  });
}

function refuseLarge(name: string, size: number): void {
  if (size > MAX_STRUCT_SIZE) {
    throw declarationError(`type ${name}`, `a struct has at most ${MAX_STRUCT_SIZE} bytes`);
  }
}

/** The value of `sizeof(type)`. */
export function measure(declarator: Declarator, scope: Scope): number {
  const type = scope.typeOf(declarator, true);
  const { base } = type;
  let size = scalarOf(type)?.size;
  if (base.kind === 'struct') size ??= checkStruct(base, scope).size;
  if (base.kind === 'class') size ??= scope.surroundings.classLayout?.(base.name, scope)?.size;
  if (size === undefined) {
    throw mistake(
      declarator,
      'sizeof needs a number, a struct, or a class with fields that is declared by now',
    );
  }
  return size;
}
