// Fields of handles and exported variables: values that lie in memory, not behind a call.

import { layOut } from '../ctype/layout';
import { elementOf, integerOf, isPointer, isString, pointerTo } from '../ctype/queries';
import type { Source } from '../ctype/signature';
import type { CType, IntegerField, Of } from '../ctype/type';
import { applyWords } from './meaning';
import type { Namespace } from './namespace';
import { parseDeclarator } from './parse';
import type { Fields, Property, Variable } from './plan';
import { declareMember, storedType, type DeclaredMember } from './records';
import { mistake, suggestion } from './source';
import type { Word } from './syntax';
import { allowWords } from './words';

/** What messages call the output of a field, or of anything else that has no prototype. */
export const VALUE_LABEL = 'its value';

type Stored = DeclaredMember & { readonly offset: number };

/** Checks the `fields` of the namespace's own class, which follow those of its parent. */
export function checkFields(
  declared: Record<string, unknown>,
  namespace: Namespace,
  inherited?: Fields,
): Fields {
  const [owner] = namespace.classNames;
  const own = Object.entries(declared).map((entry) => declareMember(owner, entry, namespace, true));
  const head = inherited?.record.members ?? [];
  const record = layOut(owner, false, [...head, ...own]);
  const fields = record.members.slice(head.length) as Stored[];
  const lengthsByPointer = checkLengthFields(fields);
  const properties = fields.flatMap((field) => {
    if (!field.ignored)
      return checkProperty(field, 'field', namespace, lengthsByPointer.get(field.name));
    allowWords(field.declarator, ['ignored'], "an 'ignored' field");
    return [];
  });
  return { record, properties };
}

/** For each pointer field, by name, the fields that are tied to it by `= length(...)`. */
function checkLengthFields(fields: readonly Stored[]): Map<string, IntegerField[]> {
  const pointers = fields.filter(({ type }) => isPointer(elementOf(type)));
  const lengthsByPointer = new Map(pointers.map(({ name }) => [name, [] as IntegerField[]]));
  for (const { declarator, type, offset } of fields) {
    const { words, fixed } = declarator;
    if (fixed === undefined) continue;
    const scalar = integerOf(elementOf(type));
    if (fixed.kind !== 'length' || fixed.divisor || !scalar || words.has('mutable')) {
      throw mistake(fixed, "a field can only be fixed as a read-only integer '= length(name)'");
    }
    const lengths = lengthsByPointer.get(fixed.of);
    if (lengths === undefined) {
      const hint = suggestion(fixed.of, lengthsByPointer.keys());
      throw mistake(fixed, `no pointer field is named '${fixed.of}'${hint}`);
    }
    lengths.push({ offset, scalar });
  }
  return lengthsByPointer;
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
  const property = checkProperty({ name, declarator, type, offset: 0 }, 'variable', namespace);
  return { ...property, symbol, optional: words.has('optional') };
}

const KEPT_BUFFER: CType = { kind: 'view', nullable: true };

function checkProperty(
  { name, declarator, type, offset }: Stored,
  place: 'field' | 'variable',
  namespace: Namespace,
  lengths: readonly IntegerField[] = [],
): Property {
  const { source, words, fixed } = declarator;
  const relation = words.has('sibling') ? 'sibling' : undefined;
  const mayBeMutable = type.kind === 'number' && fixed === undefined;
  const property = { name, source, type, offset, mayBeMutable, relation, lengths } as const;
  const counted = lengths.length > 0;
  if (place === 'field' && words.has('kept')) {
    const value = { declarator, type, label: name, counted, writable: true };
    const buffer = applyWords({ ...value, place: 'keptField' }, namespace) as Of<'pointer'>;
    return {
      ...property,
      read: KEPT_BUFFER,
      written: { ...buffer, nullable: true, writable: false },
    };
  }
  const otherWords: Word[] = [place === 'field' ? 'sibling' : 'optional'];
  if (mayBeMutable) otherWords.push('mutable');
  const length = counted && type.kind !== 'array' ? { constant: 1, field: lengths[0] } : undefined;
  const read = applyWords(
    { place, declarator, type, label: VALUE_LABEL, otherWords, length },
    namespace,
  );
  return { ...property, read, written: words.has('mutable') ? read : undefined };
}
