// What each place does not support. Any type that passes here can be read and written there.

import { elementOf, holdsPointers, isPointer, isString } from '../ctype/queries';
import type { CType } from '../ctype/type';
import { isFunctionPointer, namedAs, pointeeOf, sequenceOf } from './declared';
import type { Place, Value } from './meaning';
import { isSafeOnly } from '../ctype/scalars';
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

function hasOpaquePointers(type: CType): boolean {
  return isPointer(elementOf(type)) && !isString(elementOf(type));
}

function withoutStars(type: CType): CType {
  const pointee = pointeeOf(type);
  return pointee === undefined ? type : withoutStars(pointee);
}

const NO_FUNCTION_POINTER: Limit = {
  refuses: isFunctionPointer,
  problem: "a function pointer cannot come out of C; say 'ignored'",
};

const NO_OPAQUE_MEMBER: Limit = {
  refuses: hasOpaquePointers,
  problem:
    "a pointer in a struct must be a string or 'ignored'; for buffers and handles, use a class with fields",
};

const OF_PROPERTIES: readonly Limit[] = [
  noWord('owned', "what can be read twice cannot be 'owned'"),
  {
    refuses: (type) => type.kind === 'array' && hasOpaquePointers(type),
    problem: "an array of pointers must be 'ignored'",
  },
  NO_FUNCTION_POINTER,
];

const LIMITS: Readonly<Record<Place, readonly Limit[]>> = {
  argument: [
    {
      refuses: (type) =>
        pointeeOf(type) !== undefined && !!namedAs(withoutStars(type), 'callback', 'userData'),
      problem: ({ declarator }) =>
        `'${declarator.base}' stands for the whole pointer; leave out the '*'`,
    },
    {
      refuses: (type) => sequenceOf(type) !== undefined,
      problem: ({ type }) =>
        `'${sequenceOf(type)!.name}' is for results; going in, write the C type and tie its length`,
    },
    {
      refuses: (type) => isFunctionPointer(type) && !namedAs(type, 'callback'),
      problem:
        "name this function pointer with callback() in the library's types, or fix it with '='",
    },
    {
      refuses: (type, { declarator, counted, length }) =>
        declarator.words.has('inout') &&
        (counted === true || length !== undefined) &&
        pointeeOf(type)?.kind === 'record' &&
        holdsPointers(pointeeOf(type)!),
      problem: "an array of structs with strings cannot be 'inout'",
    },
  ],
  result: [NO_FUNCTION_POINTER],
  callbackArgument: [
    {
      refuses: (type) => namedAs(withoutStars(type), 'view') !== undefined,
      problem: "a callback's memory is only lent, so it cannot be a view; use bytes()",
    },
    NO_FUNCTION_POINTER,
  ],
  callbackResult: [
    {
      refuses: (type) => type.kind !== 'number',
      problem: "a callback returns void or a number; an 'ignored' pointer is always NULL",
    },
  ],
  callbackOut: [
    {
      refuses: (type, { declarator }) => type.kind !== 'number' || declarator.dimensions.length > 0,
      problem: ({ declarator: { words } }) =>
        `in a callback only a number can be '${words.has('out') ? 'out' : 'inout'}'; a buffer or a struct is copied back by itself`,
    },
  ],
  member: [NO_OPAQUE_MEMBER],
  unionMember: [
    NO_OPAQUE_MEMBER,
    {
      refuses: holdsPointers,
      problem: "a union cannot tell whether its string is valid; say 'ignored'",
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
  field: OF_PROPERTIES,
  keptField: [
    {
      refuses: (type) => {
        const to = pointeeOf(type);
        if (to?.kind !== 'number') return to?.kind !== 'void';
        return to.scalar.size > 1 || to.scalar.kind === 'bool';
      },
      problem: "a 'kept' field must point to bytes",
      at: 'kept',
    },
  ],
  variable: [
    noWord('borrowed', "a variable's handle has no parent; say 'static'"),
    ...OF_PROPERTIES,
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
