// Compares constants, enumerations and flags with the values that the header gives them.
import type { Names, Tag } from '../../ctype/type';
import type { HeaderConstant, HeaderEnum, CValue } from '../header/model';
import { sharedWordCount, wordsOf } from '../header/words';
import type { Findings, Versions } from './findings';
import type { HeaderNames } from './names';

/** How much of an enum a finding shows, in characters. */
const MAX_SHOWN = 400;

/** A name with its case and its underscores removed, so that `readOnly` meets `READ_ONLY`. */
export function squash(name: string): string {
  return wordsOf(name).join('');
}

/** Each way to cut a name in two between words, squashed: [prefix, rest]. */
export function cutsOf(name: string): [string, string][] {
  const words = wordsOf(name);
  return words.map((_, at) => [words.slice(0, at).join(''), words.slice(at).join('')]);
}

/** Compares one of a library's `constants`. */
export function compareConstant(
  name: string,
  value: unknown,
  names: HeaderNames,
  findings: Findings,
): void {
  const constant = names.constants.get(name);
  const versions = versionsOf(`constant ${name}`, name, value, constant);
  if (constant?.value === undefined) {
    // A binding may have constants of its own, but hardly with the library's prefix.
    if (names.hasConstantsLike(name)) {
      findings.warn(versions, 'the headers define no constant of this name');
    }
  } else if (!agree(value, constant.value)) {
    findings.mismatch(versions, 'the value differs');
  }
}

/**
 * Compares an enumeration or flags. Its names are the binding's own, so they are matched to the
 * members of `enumeration`, or else to any constants, by the prefix that fits most of them.
 */
export function compareNames(
  { kind, typeName, values }: Names,
  enumeration: HeaderEnum | undefined,
  names: HeaderNames,
  findings: Findings,
): void {
  const members = enumeration?.members ?? [];
  const matches = matchNames(values, enumeration ? members : names.constants.values(), enumeration);
  for (const [name, value] of values) {
    const constant =
      matches.get(name) ?? (name.includes('_') ? names.constants.get(name) : undefined);
    const versions = versionsOf(`${kind} ${typeName}`, name, value, constant);
    if (constant?.value !== undefined) {
      if (!agree(value, constant.value)) {
        findings.mismatch(versions, `the value of ${name} differs`);
      }
    } else if (
      enumeration &&
      kind === 'enumeration' &&
      !members.some((each) => agree(value, each.value))
    ) {
      const header = showEnum(enumeration);
      findings.mismatch({ ...versions, header }, `no member of the enum has the value of ${name}`);
    }
  }
}

/** Compares the codes that select each member of a tagged union with the enum of its tag. */
export function compareCodes(
  label: string,
  cases: Tag['cases'],
  enumeration: HeaderEnum,
  findings: Findings,
): void {
  for (const [name, codes] of cases) {
    for (const code of codes) {
      if (enumeration.members.some(({ value }) => agree(code, value))) continue;
      const versions = { label, binding: `${name}: ${code}`, header: showEnum(enumeration) };
      findings.mismatch(versions, `no member of the enum has the value that selects ${name}`);
    }
  }
}

function showEnum({ members, place }: HeaderEnum): Versions['header'] {
  const text = members.map((each) => `${each.name} = ${each.value}`).join(', ');
  return { text: text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN)}...` : text, place };
}

function matchNames(
  values: Names['values'],
  pool: Iterable<HeaderConstant>,
  enumeration: HeaderEnum | undefined,
): Map<string, HeaderConstant> {
  const wanted = new Map([...values.keys()].map((name) => [squash(name), name]));
  const byPrefix = new Map<string, Map<string, HeaderConstant>>();
  for (const constant of pool) {
    for (const [prefix, rest] of cutsOf(constant.name)) {
      const name = wanted.get(rest);
      if (name === undefined) continue;
      const group = byPrefix.get(prefix) ?? new Map<string, HeaderConstant>();
      // Of two constants that squash alike, the one that agrees is the one that is meant.
      if (!group.has(name) || agree(values.get(name), constant.value)) group.set(name, constant);
      byPrefix.set(prefix, group);
    }
  }

  const words = enumeration?.members.map(({ name }) => wordsOf(name)) ?? [];
  const ownPrefix = words[0]?.slice(0, sharedWordCount(words)).join('');
  const agreeing = (group: Map<string, HeaderConstant>): number =>
    [...group].filter(([name, { value }]) => agree(values.get(name), value)).length;
  // Among all constants, names can meet by chance: most of the values must bear a prefix out.
  const isCredible = ([prefix, group]: [string, Map<string, HeaderConstant>]): boolean =>
    prefix === ownPrefix ||
    (group.size >= Math.max(2, values.size / 2) &&
      (enumeration !== undefined || agreeing(group) >= group.size / 2));
  const groups = [...byPrefix].filter(isCredible).map(([, group]) => group);
  return groups.sort((a, b) => agreeing(b) - agreeing(a) || b.size - a.size)[0] ?? new Map();
}

/** Integers agree if they have the same bits: as in C, -1 may stand for 0xffffffff. */
function agree(given: unknown, value: CValue | undefined): boolean {
  if (typeof value === 'number') {
    return Object.is(Number(given), value) || Math.fround(Number(given)) === value;
  }
  if (typeof value !== 'bigint') return given === value;
  if (typeof given !== 'bigint' && !Number.isInteger(given)) return false;
  const integer = BigInt(given as number | bigint);
  return integer === value || wrapsTo(integer, value) || wrapsTo(value, integer);
}

function wrapsTo(signed: bigint, unsigned: bigint): boolean {
  return [32, 64].some(
    (bits) => BigInt.asIntN(bits, signed) === signed && BigInt.asUintN(bits, signed) === unsigned,
  );
}

function versionsOf(
  label: string,
  name: string,
  value: unknown,
  constant: HeaderConstant | undefined,
): Versions {
  const show = (each: unknown): string =>
    typeof each === 'string' ? JSON.stringify(each) : String(each);
  const header = constant && {
    text: `${constant.name} = ${show(constant.value)}`,
    place: constant.place,
  };
  return { label, binding: `${name} = ${show(value)}`, header };
}
