// Fields of handles and exported variables: values that lie in memory, not behind a call.

import { extentOf } from './fixed';
import { layOut, memberType, parseMember, placedMemberType } from './layout';
import { checkOutput, contentOf, plainOutput, VALUE_LABEL } from './outputs';
import { parseDeclarator } from './parse';
import type { CType, Extent, Fields, IntegerField, MemberType } from './plan';
import type { Output, Property, Variable } from './plan';
import type { Scope } from './scope';
import { mistake, suggestion, type Source } from './source';
import type { Declarator, Word } from './syntax';
import {
  allowWords,
  integerOf,
  isPointer,
  isString,
  numberOf,
  placeOfWord,
  pointeeOf,
} from './types';

/** A property is read as the result of a function of one parameter, its owner's address. */
const VALUE = 1;

/** One entry of `fields`, parsed. */
interface Field {
  readonly name: string;
  readonly declarator: Declarator;
  readonly cType: CType;
  readonly type: MemberType;
  readonly ignored: boolean;
}

/** Checks the `fields` of the scope's own class, which follow those of its parent. */
export function checkFields(
  declared: Record<string, unknown>,
  scope: Scope,
  inherited?: Fields,
): Fields {
  const fields = Object.entries(declared).map(([name, text]) => parseField(name, text, scope));
  const head = inherited?.layout.members ?? [];
  const members = fields.map(({ name, type, ignored }) => ({
    name,
    type,
    ignored,
    optional: false,
  }));
  const layout = layOut(scope.classNames[0], false, members, head);
  const offsets = layout.members.slice(head.length).map(({ offset }) => offset);
  const lengthsByPointer = checkLengthFields(fields, offsets);

  const properties = fields.flatMap((field, index): Property[] => {
    const { name, declarator, cType, type } = field;
    if (field.ignored) {
      allowWords(declarator, ['ignored'], "an 'ignored' field");
      return [];
    }
    const lengths = lengthsByPointer.get(name) ?? [];
    const length = lengths.length > 0 ? { ...extentOf(1), field: lengths[0] } : undefined;
    const access = declarator.words.has('kept')
      ? bufferAccess(field, lengths, scope)
      : valueAccess(declarator, cType, type, scope, ['sibling'], length);
    return [{ name, source: declarator.source, type: cType, offset: offsets[index], access }];
  });
  return { layout, properties };
}

function parseField(name: string, text: unknown, scope: Scope): Field {
  const declarator = parseMember(scope.classNames[0], name, text, scope);
  const ignored = declarator.words.has('ignored');
  const cType = scope.typeOf(declarator, ignored);
  // Only the class knows whether a typedef hides a pointer or an integer, and it may come later.
  if (cType.base.kind === 'class' && cType.stars === 0) {
    throw mistake(declarator, "a field cannot hold a class without a '*'; write its C type");
  }
  return { name, declarator, cType, type: placedMemberType(declarator, cType, scope), ignored };
}

/** For each pointer field, by name, the fields that are tied to it by `= length(...)`. */
function checkLengthFields(
  fields: readonly Field[],
  offsets: readonly number[],
): Map<string, IntegerField[]> {
  const lengthsByPointer = new Map<string, IntegerField[]>();
  for (const { name, cType } of fields) if (isPointer(cType)) lengthsByPointer.set(name, []);
  fields.forEach(({ declarator: { words, fixed }, cType }, index) => {
    if (fixed === undefined) return;
    const scalar = integerOf(cType);
    if (fixed.kind !== 'length' || fixed.divisor || !scalar || words.has('mutable')) {
      throw mistake(fixed, "a field can only be fixed as a read-only integer '= length(name)'");
    }
    const lengths = lengthsByPointer.get(fixed.of);
    if (lengths === undefined) {
      const hint = suggestion(fixed.of, lengthsByPointer.keys());
      throw mistake(fixed, `no pointer field is named '${fixed.of}'${hint}`);
    }
    lengths.push({ offset: offsets[index], scalar });
  });
  return lengthsByPointer;
}

function bufferAccess(
  { name, declarator, cType, type }: Field,
  lengths: readonly IntegerField[],
  scope: Scope,
): Property['access'] {
  allowWords(declarator, ['kept', 'nullable', 'unchecked'], 'a buffer field');
  const content =
    cType.stars === 1 && type.kind !== 'array'
      ? contentOf(pointeeOf(cType), declarator, scope)
      : undefined;
  if (content?.kind !== 'bytes' && content?.kind !== 'text') {
    throw mistake(placeOfWord(declarator, 'kept'), "a 'kept' field must point to bytes");
  }
  if (lengths.length === 0 && !declarator.words.has('unchecked')) {
    const ways = `add '= length(${name})' to its length, or say 'unchecked'`;
    throw mistake(declarator, `this buffer's size is tied to nothing: ${ways}`);
  }
  return { kind: 'buffer', content: { kind: 'bytes' }, lengths };
}

/** Checks the declaration of an exported variable. */
export function checkVariable(name: string, source: Source, scope: Scope): Variable {
  const declarator = parseDeclarator(source, scope);
  const { words, fixed, dimensions } = declarator;
  if (declarator.name === undefined)
    throw mistake(declarator, 'a variable needs its C name after the type');
  if (fixed !== undefined) throw mistake(fixed, 'a variable cannot be fixed');
  if (words.has('borrowed'))
    throw mistake(
      placeOfWord(declarator, 'borrowed'),
      "a variable's handle has no parent; say 'static'",
    );
  const type = scope.typeOf(declarator);
  const openString =
    dimensions.length === 1 &&
    dimensions[0].length === 0 &&
    isString({ ...type, stars: type.stars + 1 });
  let member: MemberType = { kind: 'pointer' };
  if (openString) member = { kind: 'characters', count: Number.MAX_SAFE_INTEGER };
  else if (type.base.kind !== 'class' || dimensions.length > 0)
    member = memberType(declarator, type, scope);
  const access = valueAccess(declarator, type, member, scope, ['optional']);
  return {
    name,
    source,
    type,
    offset: 0,
    access,
    symbol: declarator.name,
    optional: words.has('optional'),
  };
}

function valueAccess(
  declarator: Declarator,
  type: CType,
  member: MemberType,
  scope: Scope,
  otherWords: readonly Word[],
  length?: Extent,
): Property['access'] {
  const { words } = declarator;
  if (words.has('owned'))
    throw mistake(placeOfWord(declarator, 'owned'), "what can be read twice cannot be 'owned'");
  const number = member.kind === 'number' ? numberOf(type) : undefined;
  const mutable = words.has('mutable') ? number : undefined;
  const mayBeMutable = number !== undefined && declarator.fixed === undefined;
  const inline = member.kind !== 'number' && member.kind !== 'string' && member.kind !== 'pointer';
  let output: Output;
  if (inline) {
    allowWords(declarator, otherWords, 'an array or a struct');
    output = inlineOutput(declarator, type, member);
  } else {
    const allowed = mutable ? [...otherWords, 'mutable' as const] : otherWords;
    const outlet = {
      declarator,
      type,
      source: VALUE,
      label: VALUE_LABEL,
      length,
      otherWords: allowed,
    };
    output = checkOutput(outlet, scope);
  }
  const relation = words.has('sibling') ? 'sibling' : 'parent';
  return { kind: 'value', inline, output, relation, mutable, mayBeMutable };
}

function inlineOutput(declarator: Declarator, type: CType, member: MemberType): Output {
  if (isPointer(type) && !isString(type)) {
    throw mistake(declarator, "an array of pointers must be 'ignored'");
  }
  if (member.kind === 'characters') {
    return plainOutput(VALUE, VALUE_LABEL, { kind: 'characters' }, extentOf(member.count));
  }
  // Read as the one member of a struct, so that it converts exactly as a struct's member does.
  const only = { name: 'value', type: member, ignored: false, optional: false };
  return plainOutput(VALUE, VALUE_LABEL, { kind: 'member', layout: layOut('', false, [only]) });
}
