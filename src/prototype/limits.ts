// What each place does not support. Any type that passes here can be read and written there.

import { flexibleMemberOf, isFlexible } from '../ctype/layout';
import { elementOf, holdsPointers } from '../ctype/queries';
import { isSafeOnly } from '../ctype/scalars';
import type { CType } from '../ctype/type';
import { isFunctionPointer, namedAs, pointeeOf, sequenceOf } from './declared';
import type { Place, Value } from './places';
import { mistake } from './source';
import type { Word } from './syntax';
import { caretAt } from './words';

interface Limit {
  /** It sees the type as C declares it. */
  readonly refuses: (type: CType, value: Value) => boolean;
  readonly problem: string | ((value: Value) => string);
  /** The word that the caret points to, if not the start of the declarator. */
  readonly at?: Word;
}

function noWord(word: Word, problem: string): Limit {
  return { refuses: (_, { declarator }) => declarator.words.has(word), problem, at: word };
}

function withoutStars(type: CType): CType {
  const pointee = pointeeOf(type);
  return pointee === undefined ? type : withoutStars(pointee);
}

const NO_FUNCTION_POINTER: Limit = {
  refuses: (type) => isFunctionPointer(elementOf(type)) && !namedAs(elementOf(type), 'callable'),
  problem:
    "a function pointer cannot come out of C unless its type is named with callable(); do that, or say 'ignored'",
};

const NAMED_FUNCTION: Limit = {
  refuses: (type) =>
    isFunctionPointer(elementOf(type)) && !namedAs(elementOf(type), 'callback', 'callable'),
  problem: "name this function pointer with callback() in the library's types, or fix it with '='",
};

const WHOLE_POINTER: Limit = {
  refuses: (type) =>
    pointeeOf(type) !== undefined &&
    !!namedAs(withoutStars(type), 'callback', 'callable', 'userData'),
  problem: ({ declarator }) =>
    declarator.stars === 0
      ? `a parameter cannot be an array of '${declarator.base}'; point to a struct that has the array as its one member`
      : `'${declarator.base}' stands for the whole pointer; leave out the '*'`,
};

const NOT_OWNED = noWord('owned', "what can be read twice cannot be 'owned'");

const OF_MEMBERS: readonly Limit[] = [
  WHOLE_POINTER,
  NAMED_FUNCTION,
  ...(['kept', 'consumed'] as const).map((word) =>
    noWord(
      word,
      `'${word}' does not apply to this member; say it on the parameter, where it covers all that the struct reaches`,
    ),
  ),
];

const OF_ANSWERS: readonly Limit[] = [
  {
    refuses: (type) => isFunctionPointer(type) && !namedAs(type, 'callable'),
    problem:
      "a callback can return a function only if it is a callable(); an 'ignored' pointer is always NULL",
  },
  {
    refuses: (type) => sequenceOf(type) !== undefined,
    problem: "write the C type, and tie its length to an 'out' parameter",
  },
];

const LIMITS: Readonly<Record<Place, readonly Limit[]>> = {
  argument: [
    WHOLE_POINTER,
    {
      refuses: (type) => sequenceOf(type) !== undefined,
      problem: ({ type }) =>
        `'${sequenceOf(type)!.name}' is for results; going in, write the C type and tie its length`,
    },
    NAMED_FUNCTION,
  ],
  result: [NO_FUNCTION_POINTER],
  callbackArgument: [
    {
      refuses: (type) => namedAs(withoutStars(type), 'view') !== undefined,
      problem: "a callback's memory is only lent, so it cannot be a view; use bytes()",
    },
    NO_FUNCTION_POINTER,
  ],
  callbackResult: OF_ANSWERS,
  callbackOut: [
    ...OF_ANSWERS,
    {
      refuses: (type, { declarator: { words, dimensions } }) =>
        type.kind === 'void' ||
        dimensions.length > 0 ||
        (type.kind === 'record' && (words.has('inout') || !!flexibleMemberOf(type))),
      problem: ({ declarator: { words } }) =>
        `in a callback this cannot be '${words.has('out') ? 'out' : 'inout'}'; leave the word out, and a buffer or a struct is copied back by itself`,
    },
  ],
  member: OF_MEMBERS,
  unionMember: [
    {
      refuses: holdsPointers,
      problem:
        "a union cannot tell whether its string is valid, or any other pointer; give it a 'tag', or say 'ignored'",
    },
    {
      refuses: (type) => {
        const element = elementOf(type);
        return element.kind === 'number' && isSafeOnly(element.scalar);
      },
      problem:
        "in a union, write int64_t or uint64_t for this: another member's bits may be too many for a number",
    },
  ],
  field: [NOT_OWNED, NO_FUNCTION_POINTER],
  assigned: [
    NOT_OWNED,
    WHOLE_POINTER,
    NAMED_FUNCTION,
    { refuses: isFlexible, problem: 'a flexible field cannot be assigned', at: 'mutable' },
  ],
  keptField: [
    {
      refuses: (type) => {
        const to = pointeeOf(type);
        if (to?.kind !== 'number') return to?.kind !== 'void';
        return to.scalar.size > 1 || to.scalar.kind === 'bool';
      },
      problem:
        "a 'kept' field must point to bytes; for any other that can be assigned, say 'mutable'",
      at: 'kept',
    },
  ],
  variable: [
    noWord('borrowed', "a variable's handle has no parent; say 'static'"),
    NOT_OWNED,
    NO_FUNCTION_POINTER,
  ],
};

export function refuseUnsupported(value: Value): void {
  const { place, type, declarator } = value;
  const limit = LIMITS[place].find(({ refuses }) => refuses(type, value));
  if (limit === undefined) return;
  const { problem, at } = limit;
  throw mistake(
    at ? caretAt(declarator, at) : declarator,
    typeof problem === 'string' ? problem : problem(value),
  );
}
