// Compares a function or a callback with its prototype in the header.
import { contentOf, lengthOf } from '../../ctype/queries';
import type { Callback, Helper, Source } from '../../ctype/signature';
import type { CType } from '../../ctype/type';
import { checkCallback } from '../../prototype/callbacks';
import { pointeeOf, pointsToConst as isDeclaredConst } from '../../prototype/declared';
import type { Namespace } from '../../prototype/namespace';
import { parsePrototype } from '../../prototype/parse';
import type { Plan, Role } from '../../prototype/plan';
import type { Prototype } from '../../prototype/syntax';
import { isCountable, isStringLength, mayBeUnnamedLength } from '../header/lengths';
import { isSetting } from '../header/settings';
import { measured, pointedSignature, pointee, pointsToConst } from '../header/model';
import type { HeaderSignature, HeaderType } from '../header/model';
import { spell } from '../header/spell';
import { describeDeclared, describeFound, splitStars } from './describe';
import type { Versions } from './findings';
import type { Types, Use } from './types';

/** A prototype of the binding, and the header's. */
interface Pair {
  readonly types: Types;
  readonly namespace: Namespace;
  readonly written: Prototype;
  readonly found: HeaderSignature;
  readonly versions: Versions;
}

/** Compares a function that JavaScript calls, or that haft calls for it. */
export function compareFunction(declared: Plan | Helper, sides: Omit<Pair, 'written'>): void {
  const written = parsePrototype(declared.source, sides.namespace, declared.endsInCallee);
  const pair = { ...sides, written };
  if (!compareTypes(declared, pair, false) || !('inputs' in declared)) return;
  pair.found.parameters.forEach((_, index) => {
    compareRole(declared, index, pair);
    const { role } = declared.parameters[index];
    const isUntied =
      role.kind === 'argument' &&
      !('counted' in role.type && role.type.counted) &&
      endsAtNul(role.type);
    if (isUntied && isFree(declared.parameters.at(index + 1)?.role))
      warnOfLength(index, pair, true);
  });
}

/** Compares a function that C gives by its address. */
export function compareCallable(
  types: Types,
  declared: CType,
  found: HeaderSignature,
  namespace: Namespace,
): void {
  const plan = namespace.callableOf(declared)!;
  compareFunction(plan, { types, namespace, found, versions: versionsOf(plan.source, found) });
}

function versionsOf({ label, text }: Source, found: HeaderSignature): Versions {
  const pointer = spell({ kind: 'pointer', to: { kind: 'function', signature: found } });
  return { label, binding: text, header: { text: pointer, place: found.place } };
}

/** Compares a function that C calls. */
export function compareCallback(
  types: Types,
  declared: CType,
  found: HeaderSignature,
  namespace: Namespace,
): void {
  const callback = checkCallback(declared, namespace);
  const { source } = callback;
  const versions = versionsOf(source, found);
  const written = parsePrototype(source, namespace, true);
  const pair = { types, namespace, written, found, versions };
  if (!compareTypes(callback, pair, true)) return;
  for (const { source: index, type: given } of callback.outputs) {
    if (given.kind === 'pointer' && given.writable && pointsToConst(found.parameters[index].type)) {
      const problem = `${nameOf(written, index)} is copied back, but is const in the header`;
      types.findings.mismatch(versions, problem);
    }
    if (endsAtNul(given)) warnOfLength(index, pair, false);
  }
  for (const { position } of [...callback.answers, ...callback.told]) {
    if (position === found.parameters.length || !pointsToConst(found.parameters[position].type))
      continue;
    types.findings.mismatch(
      versions,
      `${nameOf(written, position)} is out, but const in the header`,
    );
  }
}

function endsAtNul(type: CType): boolean {
  const content = contentOf(type);
  return content.kind === 'text' && !content.length;
}

/** Whether a number may be too great a length. A fixed negative one means "up to the NUL". */
function isFree(role: Role | undefined): boolean {
  if (role?.kind === 'constant') return Number(role.value) > 0;
  return role?.kind === 'argument' && role.type.kind === 'number' && !role.type.names;
}

/** Compares the number and the types of the parameters, and says whether the number agrees. */
function compareTypes(
  signature: Callback | Plan | Helper,
  pair: Pair,
  isCallback: boolean,
): boolean {
  const { result, parameters } = signature;
  const { types, namespace, written, found, versions } = pair;
  const { findings } = types;
  const compare = (
    what: string,
    declared: CType,
    type: HeaderType,
    use: Omit<Use, 'namespace'>,
  ): void => {
    if (types.fits(declared, type, { ...use, namespace })) return;
    const both = `${describeDeclared(declared)}, but ${describeFound(type)}`;
    findings.mismatch(versions, `${what} is ${both} in the header`);
  };
  const isCounted = (name: string | undefined): boolean =>
    [written.result, ...written.parameters].some(
      ({ fixed }) => fixed?.kind === 'length' && fixed.of === name,
    );
  // The address that a resolver gives is written `void *`, whatever type of function the header says.
  const isAddress =
    pointeeOf(result)?.kind === 'void' && pointedSignature(found.result) !== undefined;
  compare('the result', result, found.result, {
    opaque: written.result.words.has('ignored') || (isAddress && !givesResult(signature)),
    partial: !isCallback && pointeeOf(result) !== undefined && !isCounted('return'),
    isFromC: !isCallback,
  });

  const count = written.variadicFrom ?? written.parameters.length;
  const variadic = found.variadicFrom !== undefined;
  if (variadic !== (written.variadicFrom !== undefined)) {
    const problem = variadic
      ? 'is variadic: write ... before the extra arguments'
      : 'is not variadic';
    findings.mismatch(versions, `in the header it ${problem}`);
    return false;
  }
  if (count !== found.parameters.length) {
    const noun = `${variadic ? 'fixed ' : ''}parameter${count === 1 ? '' : 's'}`;
    findings.mismatch(
      versions,
      `it has ${count} ${noun}, but ${found.parameters.length} in the header`,
    );
    return false;
  }
  found.parameters.forEach(({ type }, index) => {
    const declared = parameters[index].type;
    const { name, fixed, words, dimensions } = written.parameters[index];
    const isFollowed = words.has('in') || words.has('out') || words.has('inout');
    const opaque =
      !isFollowed &&
      (words.has('ignored') || (fixed !== undefined && !/length|message/.test(fixed.kind)));
    // What a helper frees or describes is C's own, as the arguments of a callback are.
    const isGiven = !('inputs' in signature);
    const isFromC = isGiven ? !words.has('out') && !words.has('inout') : words.has('out');
    const isOne =
      dimensions.length === 0 &&
      !isCounted(name) &&
      splitStars(declared).stars === (isGiven ? 1 : 2);
    compare(nameOf(written, index), declared, passedAs(type, declared), {
      opaque,
      isFromC,
      partial: isFromC && isOne,
    });
  });
  return true;
}

/** With _GNU_SOURCE, glibc writes `struct sockaddr *` as a union that is passed as its first member. */
function passedAs(type: HeaderType, declared: CType): HeaderType {
  const isTransparent = type.kind === 'record' && type.record.isTransparent;
  return isTransparent && declared.kind !== 'record' ? type.record.members[0].type : type;
}

function givesResult(signature: Callback | Plan | Helper): boolean {
  if (!('inputs' in signature)) return true;
  return signature.outputs.some(({ source }) => source === signature.parameters.length);
}

/** Compares what the binding does with a pointer to what the header allows. */
function compareRole(plan: Plan, index: number, { types, found, versions }: Pair): void {
  const { findings } = types;
  const { role, type: declared } = plan.parameters[index];
  const { type, extent } = found.parameters[index];
  const what = nameOf(plan, index);
  const target = pointee(type);
  if (!target) return;
  const needed = measured(extent?.constant) ?? 0;
  const room = roomOf(role) ?? needed;
  if (room < needed) {
    findings.mismatch(versions, `${what} has room for ${room}, but for ${needed} in the header`);
  }
  const isMemory = role.kind === 'argument' && role.type.kind === 'pointer';
  if ((role.kind === 'out' || role.kind === 'allocation') && target.isConst) {
    findings.mismatch(versions, `${what} is out, but const in the header`);
  } else if (role.kind === 'release' && !pointedSignature(type)) {
    findings.mismatch(versions, `${what} is a notifier, but no function pointer in the header`);
  } else if (role.kind === 'context' && target.kind !== 'void') {
    findings.mismatch(versions, `${what} is a context, but no void * in the header`);
  } else if (isMemory && isDeclaredConst(declared) && !target.isConst) {
    findings.warn(versions, `${what} is const, but the header lets C write to it`);
  }
}

/** How many elements C is sure to find behind a parameter, if that is a constant. */
function roomOf(role: Role): number | undefined {
  if (role.kind === 'out') return role.type.kind === 'handle' ? undefined : 1;
  const given = role.kind === 'argument' ? lengthOf(contentOf(role.type)) : undefined;
  const room = role.kind === 'allocation' ? role.count : given;
  return room?.formula ? undefined : room?.constant;
}

function warnOfLength(index: number, pair: Pair, unnamedCounts: boolean): void {
  const { types, written, found, versions } = pair;
  const [text, length] = found.parameters.slice(index, index + 2);
  if (
    !isCountable(length?.type) ||
    isSetting(length.type) ||
    written.parameters[index].words.has('unchecked')
  )
    return;
  // Where the header has no names, the binding's own say what it takes the parameters for.
  const [ownText, ownLength] = written.parameters.slice(index, index + 2);
  const candidate = { type: length.type, name: length.name ?? ownLength.name };
  const subject = { type: text.type, name: text.name ?? ownText.name };
  if (!isStringLength(candidate, subject) && !(unnamedCounts && mayBeUnnamedLength(candidate))) {
    return;
  }
  const [first, second] = [nameOf(written, index), nameOf(written, index + 1)];
  types.findings.warn(
    versions,
    `${second} looks like the length of the string in ${first}, but is not tied to it: ` +
      `write "= length(${ownText.name ?? 'NAME'})", or the string can be read past its end`,
  );
}

function nameOf({ parameters }: Prototype | Plan, index: number): string {
  const { name } = parameters[index];
  return `parameter ${index + 1}${name === undefined ? '' : ` (${name})`}`;
}
