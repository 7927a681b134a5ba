// Fields of handles and exported variables: values that lie in memory, not behind a call.

import { extentOf } from './fixed';
import { layOut, memberType, parseMember } from './layout';
import { checkOutput, contentOf } from './outputs';
import { parseDeclarator } from './parse';
import type { CType, Extent, Fields, IntegerField, MemberType, Property, Variable } from './plan';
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

/** Checks the `fields` of the scope's own class, which follow those of its parent. */
export function checkFields(
  declared: Record<string, unknown>,
  scope: Scope,
  inherited?: Fields,
): Fields {
  const [owner] = scope.classNames;
  const entries = Object.entries(declared).map(([name, text]) => {
    const declarator = parseMember(owner, name, text, scope);
    const ignored = declarator.words.has('ignored');
    const cType = scope.typeOf(declarator, ignored);
    // Only the class knows whether a typedef hides a pointer or an integer, and it may come later.
    const hidden = cType.base.kind === 'class' && cType.stars === 0;
    const type: MemberType = memberType(declarator, hidden ? { ...cType, stars: 1 } : cType, scope);
    return { name, declarator, cType, type, ignored, optional: false, hidden };
  });
  const head = inherited?.layout.members ?? [];
  const members = entries.map(({ name, type, ignored, optional }) => ({
    name,
    type,
    ignored,
    optional,
  }));
  const layout = layOut(owner, false, members, head);
  const offsetOf = (index: number) => layout.members[head.length + index].offset;
  const lengthsByPointer = new Map<string, IntegerField[]>();
  for (const { name, cType } of entries) if (isPointer(cType)) lengthsByPointer.set(name, []);
  entries.forEach(({ declarator: { fixed }, cType }, index) => {
    const scalar = integerOf(cType);
    if (scalar && fixed?.kind === 'length')
      lengthsByPointer.get(fixed.of)?.push({ offset: offsetOf(index), scalar });
  });

  const properties = entries.flatMap(
    ({ name, declarator, cType, type, ignored, hidden }, index): Property[] => {
      const { words, fixed, source } = declarator;
      if (hidden)
        throw mistake(declarator, "a field cannot hold a class without a '*'; write its C type");
      if (fixed !== undefined) {
        if (fixed.kind !== 'length' || fixed.divisor || !integerOf(cType) || words.has('mutable')) {
          throw mistake(fixed, "a field can only be fixed as a read-only integer '= length(name)'");
        }
        if (!lengthsByPointer.has(fixed.of)) {
          throw mistake(
            fixed,
            `no pointer field is named '${fixed.of}'${suggestion(fixed.of, lengthsByPointer.keys())}`,
          );
        }
      }
      if (ignored) {
        allowWords(declarator, ['ignored'], "an 'ignored' field");
        return [];
      }
      const property = { name, source, type: cType, offset: offsetOf(index) };
      const lengths = lengthsByPointer.get(name) ?? [];
      if (!words.has('kept')) {
        const length = lengths.length > 0 ? { ...extentOf(1), field: lengths[0] } : undefined;
        return [
          { ...property, access: valueAccess(declarator, cType, type, scope, ['sibling'], length) },
        ];
      }

      allowWords(declarator, ['kept', 'nullable', 'unchecked'], 'a buffer field');
      const content =
        cType.stars === 1 && type.kind !== 'array'
          ? contentOf(pointeeOf(cType), declarator, scope)
          : undefined;
      if (content?.kind !== 'bytes' && content?.kind !== 'text') {
        throw mistake(placeOfWord(declarator, 'kept'), "a 'kept' field must point to bytes");
      }
      if (lengths.length === 0 && !words.has('unchecked')) {
        throw mistake(
          declarator,
          `this buffer's size is tied to nothing: add '= length(${name})' to its length, or say 'unchecked'`,
        );
      }
      return [{ ...property, access: { kind: 'buffer', content: { kind: 'bytes' }, lengths } }];
    },
  );
  return { layout, properties };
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
  const inline = !(
    member.kind === 'number' ||
    member.kind === 'string' ||
    member.kind === 'pointer'
  );
  const outlet = {
    declarator,
    type,
    source: 1,
    label: 'its value',
    length,
    otherWords: mutable ? [...otherWords, 'mutable' as const] : otherWords,
  };
  const relation = words.has('sibling') ? 'sibling' : 'parent';
  if (!inline)
    return {
      kind: 'value',
      inline,
      output: checkOutput(outlet, scope),
      relation,
      mutable,
      mayBeMutable,
    };

  allowWords(declarator, otherWords, 'an array or a struct');
  if (isPointer(type) && !isString(type))
    throw mistake(declarator, "an array of pointers must be 'ignored'");
  // Read as the one member of a struct, so that it converts exactly as a struct's member does.
  const isText = member.kind === 'characters';
  const layout = layOut(
    '',
    false,
    isText ? [] : [{ name: 'value', type: member, ignored: false, optional: false }],
  );
  const output = {
    source: 1,
    label: 'its value',
    shape: isText ? ({ kind: 'characters' } as const) : ({ kind: 'member', layout } as const),
    nullable: false,
    ownership: undefined,
    length: isText ? extentOf(member.count) : undefined,
    free: undefined,
    writable: false,
  };
  return { kind: 'value', inline, output, relation, mutable, mayBeMutable };
}
