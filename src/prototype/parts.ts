// A struct may travel either way, so what each way asks of its members is checked where it is used.

import { flexibleMemberOf } from '../ctype/layout';
import { contentOf, lengthOf, partsOf } from '../ctype/queries';
import type { Caret } from '../ctype/signature';
import type { CType, Of } from '../ctype/type';
import { WAYS, type Place } from './meaning';
import { missingTagOf } from './records';
import { mistake } from './source';
import type { Declarator } from './syntax';

/** The stack of a thread must hold it. */
const MAX_BY_VALUE = 64 * 1024;

/** Checks a struct that is passed or returned itself, and not by its address. */
export function requireByValue(type: Of<'record'>, caret: Caret): void {
  const { name, size, alignment } = type.record;
  let why: string | undefined;
  if (flexibleMemberOf(type)) why = 'has a flexible member';
  else if (size > MAX_BY_VALUE) why = `has more than ${MAX_BY_VALUE} bytes`;
  else if (alignment > 8) why = 'is aligned to more than 8 bytes';
  if (why !== undefined)
    throw mistake(caret, `'${name}' ${why}, so haft can only pass a pointer to it`);
}

function problemComingOut(type: CType, place: Place): string | undefined {
  if (type.kind === 'callback')
    return "a callback cannot come out of C; say 'ignored', or name its type with callable()";
  if (type.kind === 'handle' && type.ownership === undefined && place !== 'callbackArgument') {
    return `say who owns it: ${type.use.callable ? "'borrowed' or 'static'" : "'owned', 'borrowed' or 'static'"}`;
  }
  const isOwned =
    type.kind === 'handle' ? type.ownership === 'owned' : type.kind === 'pointer' && type.free;
  if (isOwned && (place === 'field' || place === 'variable'))
    return "what can be read twice cannot be 'owned'";
  if (place === 'variable' && 'ownership' in type && type.ownership !== 'static')
    return "a variable has no parent; say 'static'";
  return lacksLength(type)
    ? "haft cannot tell how long it is: tie it with '= length(...)', or say 'ignored'"
    : undefined;
}

function problemGoingIn(type: CType, isConsumed: boolean): string | undefined {
  if (type.kind === 'pointer' && type.free)
    return "C would free haft's memory if it were 'owned'; declare a second struct without that word";
  if (type.kind === 'handle' && type.ownership === 'owned' && !isConsumed) {
    return "an 'owned' handle passes to C, so say 'consumed' on the parameter; or declare a second struct without that word";
  }
  const counted = type.kind === 'pointer' && type.counted;
  return !counted && lengthOf(contentOf(type))?.helpers?.length
    ? "its length cannot be a prototype; tie it with '= length(...)'"
    : undefined;
}

/** Whether nothing says where the memory ends that a value points to. */
export function lacksLength(type: CType): boolean {
  if (type.kind !== 'pointer' && type.kind !== 'view') return false;
  const content = contentOf(type);
  const needsOne =
    content.kind === 'array'
      ? !('nullable' in content.of)
      : content.kind === 'bytes' || content.kind === 'view';
  return needsOne && lengthOf(content) === undefined;
}

/** Checks all that a value at a place reaches. */
export function requireOfParts(whole: CType, place: Place, declarator: Declarator): void {
  if (whole.kind === 'number') return;
  const goesIn = WAYS[place] === 'in';
  const passesToC = declarator.words.has('consumed') || declarator.words.has('owned');
  for (const { type, member } of partsOf(whole)) {
    // Not before now, since its prototype may mention the struct that holds it.
    if (type.kind === 'handle') type.use.callable?.();
    const tag = type.kind === 'record' ? missingTagOf(type.record) : undefined;
    if (
      tag !== undefined &&
      !(type === whole && place === 'field' && !declarator.words.has('mutable'))
    ) {
      throw mistake(
        member?.caret ?? declarator,
        `this union needs its tag, '${tag}', so it can only be a member beside that`,
      );
    }
    const problem =
      member && (goesIn ? problemGoingIn(type, passesToC) : problemComingOut(type, place));
    if (problem === undefined) continue;
    throw mistake(
      member!.caret!,
      `this ${goesIn ? 'goes into' : 'comes out of'} C in ${declarator.source.label}: ${problem}`,
    );
  }
}
