// Fields of handles and exported variables: values that lie in memory, not behind a call.

import { isFlexible, layOut, sizeOf } from '../ctype/layout';
import { reached } from '../ctype/parts';
import {
  elementOf,
  holdsPointers,
  integerOf,
  isPointer,
  isString,
  pointerTo,
} from '../ctype/queries';
import { POINTER } from '../ctype/scalars';
import type { Source } from '../ctype/signature';
import type { CType, Member, Of } from '../ctype/type';
import { lacksLength } from './directions';
import { applyWords } from './meaning';
import { declareMembers, fieldOf, Siblings, storedType, type PlacedMember } from './members';
import type { Namespace } from './namespace';
import { parseDeclarator, refuseFallback } from './parse';
import type { Value } from './places';
import type { Argument, Fields, Property, Variable } from './plan';
import { declarationError, mistake } from './source';
import type { Word } from './syntax';
import { withTag } from './unions';
import { allowWords, caretAt } from './words';

/** What messages call the output of a field, or of anything else that has no prototype. */
export const VALUE_LABEL = 'its value';

/** Checks the `fields` of the namespace's own class, which follow those of its parent. */
export function checkFields(
  declared: Record<string, unknown>,
  namespace: Namespace,
  inherited?: Fields,
  embeds = false,
): Fields {
  const [owner] = namespace.classNames;
  const head = (inherited?.record.members ?? []) as PlacedMember[];
  if (head.some(({ type }) => isFlexible(type)))
    throw declarationError(owner, 'no field can follow a flexible one');
  const own = declareMembers(
    owner,
    Object.entries(declared),
    namespace,
    head.map(({ name }) => name),
  );
  if (embeds && own.length > 0) own[0] = { ...own[0], notBefore: inherited!.record.size };
  const record = layOut(owner, false, [...head, ...own]);
  const siblings = new Siblings(record, namespace, head.length);
  const fields = siblings.all.slice(head.length).filter(({ declarator, ignored }) => {
    refuseFallback(declarator);
    if (ignored) allowWords(declarator, ['ignored'], "an 'ignored' field");
    return !ignored;
  });
  const properties = fields.map((field) => checkField(field, siblings));
  for (const [name, governed] of siblings.governed) {
    const field = siblings.named(name)!;
    if (!field.declarator.words.has('mutable')) continue;
    const index = fields.indexOf(field);
    if (index < 0 || governed.some(({ type }) => !isPointer(elementOf(type)) || isFlexible(type))) {
      throw mistake(
        governed[0].declarator,
        `this depends on '${name}', so that cannot be 'mutable'`,
      );
    }
    const governs = governed.flatMap(({ offset, type }) =>
      Array.from({ length: sizeOf(type) / POINTER.size }, (_, i) => offset + i * POINTER.size),
    );
    properties[index] = { ...properties[index], governs };
  }
  return { record, properties };
}

function checkField(field: PlacedMember, siblings: Siblings): Property {
  const {
    declarator: { words, fixed },
    type,
  } = field;
  if (fixed !== undefined) {
    if (fixed.kind !== 'length' || fixed.arithmetic || !integerOf(type) || words.has('mutable')) {
      throw mistake(fixed, "a field can only be fixed as a read-only integer '= length(name)'");
    }
    siblings.told(field, 'field');
  }
  const lengths = siblings.tiesTo(field).map((tie) => fieldOf(tie, integerOf(tie.type)!));
  const property = {
    ...checkProperty(field, siblings.valueOf(field, 'field'), 'field', siblings.namespace),
    lengths,
  };
  return { ...property, read: property.read && withTag(property.read, field, siblings) };
}

/** Checks the declaration of an exported variable. */
export function checkVariable(name: string, source: Source, namespace: Namespace): Variable {
  const declarator = parseDeclarator(source, namespace);
  const { name: symbol, words, fixed, dimensions } = declarator;
  if (symbol === undefined) throw mistake(declarator, 'a variable needs its C name after the type');
  if (fixed !== undefined) throw mistake(fixed, 'a variable cannot be fixed');
  let type = namespace.typeOf(declarator);
  if (dimensions.length === 1 && dimensions[0].length === 0 && isString(pointerTo(type))) {
    type = { kind: 'array', of: type, length: { constant: Number.MAX_SAFE_INTEGER } };
  } else if (type.kind !== 'class' || dimensions.length > 0) {
    type = storedType(declarator, type, namespace);
  }
  const property = checkProperty(
    { name, type, offset: 0 },
    { declarator, type },
    'variable',
    namespace,
  );
  return { ...property, symbol, optional: words.has('optional') };
}

const KEPT_BUFFER: CType = { kind: 'view', nullable: true };

function checkProperty(
  { name, type, offset, bits }: Member,
  value: Omit<Value, 'place' | 'label'>,
  place: 'field' | 'variable',
  namespace: Namespace,
): Property {
  const { source, words, fixed } = value.declarator;
  const relation = words.has('sibling') ? 'sibling' : undefined;
  const mayBeMutable = fixed === undefined && !isFlexible(type);
  const property = { name, source, type, offset, bits, mayBeMutable, relation } as const;
  const isMutable = words.has('mutable');
  // What is assigned sets the fields that are tied to it, so it need not be as long as they say.
  const given = { ...value, label: name, length: undefined };

  if (place === 'field' && words.has('kept') && !isMutable) {
    const buffer = applyWords(
      { ...given, writable: true, place: 'keptField' },
      namespace,
    ) as Of<'pointer'>;
    const written = {
      kind: 'argument',
      type: { ...buffer, nullable: true, writable: false },
    } as const;
    return { ...property, read: KEPT_BUFFER, written, isBuffer: true };
  }

  const otherWords: Word[] = [place === 'field' ? 'sibling' : 'optional'];
  if (mayBeMutable) otherWords.push('mutable');
  let written: Argument | undefined;
  if (isMutable && mayBeMutable) {
    const ofReading = type.kind === 'number' ? [] : (['borrowed', 'static'] as const);
    const assigned = applyWords(
      { ...given, place: 'assigned', otherWords: [...otherWords, ...ofReading] },
      namespace,
    );
    const consume = words.has('consumed') ? 'always' : undefined;
    written = {
      kind: 'argument',
      type: assigned,
      consume,
      keep: holdsPointers(assigned) && !consume ? 'latest' : undefined,
    };
    if (
      reached(assigned, 'callback').length > 0 ||
      (words.has('unchecked') && lacksLength(assigned))
    ) {
      return { ...property, read: undefined, written };
    }
    const belongsElsewhere =
      place === 'variable' ||
      relation !== undefined ||
      reached(assigned, 'view').some(({ ownership }) => ownership === 'static') ||
      words.has('static');
    if (belongsElsewhere && reached(assigned, 'view').length > 0) {
      throw mistake(
        caretAt(value.declarator, 'mutable'),
        'this view would outlast the memory that an assignment replaces; read a copy with bytes()',
      );
    }
    otherWords.push('kept', 'consumed');
  }
  const ownership = written && place === 'field' ? 'borrowed' : undefined;
  return {
    ...property,
    written,
    read: applyWords({ ...value, place, label: VALUE_LABEL, otherWords, ownership }, namespace),
  };
}
