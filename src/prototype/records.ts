// Checks `struct()` and `union()`.

import { isFlexible, layOut } from '../ctype/layout';
import { elementOf, integerFor, isPointer } from '../ctype/queries';
import { isCharacter } from '../ctype/scalars';
import type { CRecord, CType, FixedMember, Member, Tag } from '../ctype/type';
import { namedAs, pointeeOf, type Named } from './declared';
import { checkConstant, checkFallback } from './fixed';
import { checkHelper, parseHelper } from './helpers';
import type { Routine } from './lifecycle';
import { applyWords, type Place } from './meaning';
import { declareMembers, fieldOf, Siblings, type PlacedMember } from './members';
import type { Namespace } from './namespace';
import { declarationError, listOf, mistake, suggestion } from './source';
import { MAX_NESTING, type Fixed } from './syntax';
import { judgementOf } from './verdicts';
import { allowWords } from './words';

/** The largest struct that converts to a plain object, in bytes. */
const MAX_STRUCT_SIZE = 2 ** 30;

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

const bulks = new WeakMap<readonly Member[], Bulk>();

function bulkOf(type: CType): Bulk {
  if (type.kind === 'record') return bulks.get(type.record.members)!;
  if (type.kind !== 'array' || (type.of.kind === 'number' && isCharacter(type.of.scalar))) {
    return { depth: 0, members: 0, values: 1 };
  }
  const { depth, members, values } = bulkOf(type.of);
  return { depth: depth + 1, members, values: values * type.length!.constant };
}

export function nestedTooDeeply(name: string): Error {
  return declarationError(`type ${name}`, `types are nested at most ${MAX_NESTING} deep`);
}

function checkBulk(record: CRecord): void {
  const label = `type ${record.name}`;
  if (record.size > MAX_STRUCT_SIZE) {
    throw declarationError(label, `a struct has at most ${MAX_STRUCT_SIZE} bytes`);
  }
  let [depth, members, values] = [0, 0, 0];
  for (const { type } of record.members) {
    const inner = bulkOf(type);
    depth = Math.max(depth, inner.depth + 1);
    members += inner.members + 1;
    values += inner.values + 1;
  }
  if (depth > MAX_NESTING) throw nestedTooDeeply(record.name);
  if (members > MAX_MEMBERS || values > MAX_VALUES) {
    const limits = `${MAX_MEMBERS} members and ${MAX_VALUES} values`;
    throw declarationError(label, `it may have at most ${limits}, nested ones included`);
  }
  bulks.set(record.members, { depth, members, values });
}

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
  const members = [...type.record.members];
  bulks.set(members, bulks.get(type.record.members)!);
  return {
    kind: 'record',
    record: {
      ...type.record,
      members,
      discriminant: checkTag(namedAs(member.type, 'union')!, tag, member.offset),
    },
  };
}

function checkFixedMember(member: PlacedMember, fixed: Fixed, siblings: Siblings): FixedMember {
  const { declarator, type } = member;
  allowWords(declarator, isPointer(type) ? ['nullable'] : [], 'a fixed member');
  if (fixed.kind === 'length')
    return { kind: 'length', of: fixed.of, formula: siblings.told(member, 'member') };
  if (fixed.kind !== 'context' && fixed.kind !== 'release') {
    // The struct is still being checked, so its own size has to come from here.
    const isOwnSize =
      fixed.kind === 'sizeof' && fixed.type.stars === 0 && siblings.isOwnType(fixed.type);
    const value: Fixed = isOwnSize
      ? { ...fixed, kind: 'terms', terms: [{ ...fixed, value: BigInt(siblings.record.size) }] }
      : fixed;
    return checkConstant(value, type, siblings.namespace);
  }
  if (isPointer(type)) return { kind: fixed.kind };
  throw mistake(fixed, `'= ${fixed.kind}' needs a plain pointer`);
}

const OTHER_WORDS = ['ignored', 'optional'] as const;

function checkMember(member: PlacedMember, siblings: Siblings, place: Place): Member {
  const { declarator, type, name: label } = member;
  const { namespace } = siblings;
  if (member.ignored) {
    allowWords(
      declarator,
      [...OTHER_WORDS, ...(isPointer(elementOf(type)) ? (['nullable'] as const) : [])],
      'this member',
    );
    const value = declarator.fixed ?? declarator.fallback;
    if (value) throw mistake(value, "a member with a value is hidden already; leave out 'ignored'");
    return member;
  }
  if (declarator.fixed)
    return { ...member, fixed: checkFixedMember(member, declarator.fixed, siblings) };
  const value = { ...siblings.valueOf(member, 'member'), place, label, otherWords: OTHER_WORDS };
  const meant = withTag(applyWords(value, namespace), member, siblings);
  return {
    ...member,
    type: meant,
    fallback: declarator.fallback && checkFallback(declarator.fallback, meant, namespace),
  };
}

function checkUnion(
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
  if (name === undefined) return record;
  const tag = siblings.named(name);
  if (tag === undefined) awaitingTags.set(record.members, name);
  return { ...record, discriminant: tag && checkTag(named, tag, 0) };
}

/** The function that fills a struct with its defaults. */
function checkInit(owner: string, text: unknown, namespace: Namespace): Routine {
  const prototype = parseHelper(`init of ${owner}`, text, namespace);
  const isIt = (type: CType | undefined) => type?.kind === 'record' && type.record.name === owner;
  const helper = checkHelper(
    prototype,
    namespace,
    (declarator, type) => {
      if (!isIt(pointeeOf(type)) || declarator.fixed) return undefined;
      allowWords(declarator, ['out'], "the struct of 'init'");
      return { kind: 'subject' };
    },
    true,
  );
  const subjects = helper.parameters.filter(({ value }) => value.kind === 'subject').length;
  const takesHandle = helper.parameters.some(({ value }) => value.kind === 'handle');
  if (
    takesHandle ||
    (helper.result.kind === 'record' ? !isIt(helper.result) || subjects > 0 : subjects !== 1)
  ) {
    throw mistake(
      prototype.result,
      `'init' takes one '${owner} *', or returns the struct; fix any other parameter with '='`,
    );
  }
  const judgement = judgementOf(helper.result, namespace);
  return {
    helper,
    verdict: judgement && { ...judgement, source: helper.parameters.length },
    errno: false,
    mayRefuse: false,
  };
}

/** Checks the `struct()` or the `union()` that a declared type names. */
export function checkStruct(declared: CType, namespace: Namespace): CRecord {
  const named = namedAs(declared, 'struct', 'union')!;
  const { name: owner, definition } = named;
  return namespace.once(definition, owner, () => {
    const isUnion = definition.kind === 'union';
    const unplaced = declareMembers(
      `${definition.kind} ${owner}`,
      [...definition.members],
      namespace,
    );
    const laid = layOut(owner, isUnion, unplaced, definition.packing);
    const siblings = new Siblings(laid, namespace);
    const place = isUnion && definition.tag === undefined ? 'unionMember' : 'member';
    const members = siblings.all
      .map((member) => checkMember(member, siblings, place))
      .map((member) =>
        siblings.governed.has(member.name) ? { ...member, governs: true } : member,
      );
    const init =
      definition.init === undefined ? undefined : checkInit(owner, definition.init, namespace);
    if (init && members.some(({ type }) => isFlexible(type))) {
      throw declarationError(
        `type ${owner}`,
        "a struct with a flexible member cannot have an 'init'",
      );
    }
    const record = { ...laid, members, init };
    checkBulk(record);
    return isUnion ? checkUnion(named, record, siblings) : record;
  });
}
