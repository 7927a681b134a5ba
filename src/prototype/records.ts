// Checks `struct()` and `union()`.

import { isFlexible, layOut } from '../ctype/layout';
import { elementOf, isPointer } from '../ctype/queries';
import type { CRecord, CType, FixedMember, Member } from '../ctype/type';
import { checkBulk } from './bulk';
import { namedAs, pointeeOf } from './declared';
import { checkConstant, checkFallback } from './fixed';
import { checkHelper, parseHelper } from './helpers';
import type { Routine } from './lifecycle';
import { applyWords } from './meaning';
import { declareMembers, Siblings, type PlacedMember } from './members';
import type { Namespace } from './namespace';
import type { Place } from './places';
import { declarationError, mistake } from './source';
import type { Fixed } from './syntax';
import { checkUnion, withTag } from './unions';
import { judgementOf } from './verdicts';
import { allowWords } from './words';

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
      .map((member) => ({
        ...member,
        governs: siblings.governed.has(member.name),
        governors: [...siblings.governed].flatMap(([name, governed]) =>
          governed.some((each) => each.name === member.name) ? name : [],
        ),
      }));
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
