// What each way asks of a value. A struct may travel either way, so its members are asked where it is used.

import { flexibleMemberOf } from '../ctype/layout';
import { partsOf } from '../ctype/parts';
import {
  contentOf,
  elementOf,
  handleIn,
  integerOf,
  isBuffer,
  isPointer,
  isString,
  lengthOf,
} from '../ctype/queries';
import type { Caret } from '../ctype/signature';
import type { CType, Of } from '../ctype/type';
import { pointeeOf } from './declared';
import { WAYS, type Place, type Value } from './places';
import { mistake } from './source';
import type { Declarator } from './syntax';
import { missingTagOf } from './unions';
import { nounFor } from './words';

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
    return "an 'owned' handle passes to C, so say 'consumed' on the parameter (of a callback, 'owned' on a struct that it gives by value); or declare a second struct without that word";
  }
  const counted = type.kind === 'pointer' && type.counted;
  return !counted && lengthOf(contentOf(type))?.helpers?.length
    ? "its length cannot be a prototype; tie it with '= length(...)'"
    : undefined;
}

/** An array of such structs ends at the first whose pointer is NULL. */
function beginsWithPointer(element: CType): boolean {
  if (element.kind !== 'record' || element.record.isUnion || flexibleMemberOf(element))
    return false;
  return isPointer(element.record.members[0].type);
}

/** Whether nothing says where the memory ends that a value points to. */
export function lacksLength(type: CType): boolean {
  if (type.kind !== 'pointer' && type.kind !== 'view') return false;
  const content = contentOf(type);
  const needsOne =
    content.kind === 'array'
      ? !(
          'nullable' in content.of ||
          (!('unchecked' in type && type.unchecked) && beginsWithPointer(content.of))
        )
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
        `this union needs its tag, '${tag}', so it can only be a member beside that${place === 'assigned' ? ", and cannot be 'mutable'" : ''}`,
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

function isUntied(type: CType): boolean {
  if (type.kind !== 'pointer' && type.kind !== 'view') return false;
  const content = contentOf(type);
  const isMemory = isBuffer(content) || content.kind === 'view';
  return (
    isMemory &&
    !type.counted &&
    lengthOf(content) === undefined &&
    !('unchecked' in type && type.unchecked)
  );
}

export function requireOfInput(type: CType, value: Value): void {
  const { declarator, writable, place } = value;
  const { words } = declarator;
  const element = elementOf(contentOf(type));
  if (element !== type && isUntied(element)) {
    const tie = place === 'argument' ? "add '= length(name[])' to an array of their lengths, " : '';
    throw mistake(
      declarator,
      `the sizes of these buffers are tied to nothing: ${tie}name their type with bytes({ length }), or say 'unchecked'`,
    );
  }
  if (isUntied(type) && WAYS[place] === 'either') {
    const one = contentOf(type).kind === 'array' ? "say 'in' for one value, " : '';
    const ways = `add '= length(${value.label})' to its length, name a type such as bytes({ length }), ${one}or say 'ignored'`;
    throw mistake(
      declarator,
      `this buffer's size is tied to nothing: ${ways}${adviceIfNoBuffer(value.type)}`,
    );
  }
  if (type.kind !== 'pointer') return;
  const { to } = type;
  if (isUntied(type)) {
    const one = to.kind === 'array' ? "say 'in', 'out' or 'inout' for one value, " : '';
    const ways =
      place === 'keptField' || place === 'assigned'
        ? `add '= length(${value.label})' to its length, or say 'unchecked'`
        : `add '= length(name)' to its length, give it a size in brackets, ${one}or say 'unchecked'${adviceIfNoBuffer(value.type)}`;
    throw mistake(declarator, `this buffer's size is tied to nothing: ${ways}`);
  }
  if (elementOf(to).kind === 'record' && writable && !words.has('inout')) {
    const ways = "'const' or 'in' (reads it), 'out' or 'inout'";
    throw mistake(declarator, `say what C does with this struct: ${ways}`);
  }
}

export function requireOfOutput(
  type: CType,
  { declarator, label, length, type: declared }: Value,
): void {
  const content = contentOf(type);
  if (partsOf(type).some((part) => part.member === undefined && lacksLength(part.type))) {
    const ways = "tie it with '= length(...)', or name a type such as bytes({ length })";
    const problem = `haft cannot tell how long ${label} is: ${ways}, or say 'ignored'`;
    throw mistake(declarator, problem + adviceIfNoBuffer(declared));
  }
  if (length !== undefined && lengthOf(content) === undefined) {
    throw mistake(declarator, `${label} is ${nounFor(type)}, which has no length`);
  }
  const handle = handleIn(type);
  if (handle !== undefined && handle.ownership === undefined) {
    const choices = handle.use.callable
      ? "'borrowed' (it belongs to its parent) or 'static' (it lives for ever)"
      : "'owned' (ours to free), 'borrowed' (it belongs to its parent) or 'static' (it lives for ever)";
    throw mistake(declarator, `say who owns ${label}: ${choices}`);
  }
}

/** For a message that takes a pointer for a buffer: what else C often means by that type. */
function adviceIfNoBuffer(type: CType): string {
  if (isString(type)) return "; if it is a string that C only reads, say 'const'";
  const pointee = pointeeOf(type);
  if (pointee?.kind === 'void') {
    return '; if it is an object, write the C name of a class in place of void';
  }
  return integerOf(pointee)?.size === 1 ? "; if it is a string, write 'const utf8 *'" : '';
}
