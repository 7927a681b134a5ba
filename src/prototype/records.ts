// The members of structs, of unions and of classes with `fields`.

import { alignmentOf, layOut } from '../ctype/layout';
import { elementOf, isPointer, scalarOf } from '../ctype/queries';
import type { CRecord, CType, Member } from '../ctype/type';
import { refuseMacroAsName, refuseRealignedMember } from './attributes';
import { namedAs } from './declared';
import { countOf } from './fixed';
import { applyWords } from './meaning';
import type { Namespace } from './namespace';
import { parseDeclarator } from './parse';
import { isCharacter } from '../ctype/scalars';
import { declarationError, mistake } from './source';
import { MAX_NESTING, type Declarator } from './syntax';
import { allowWords } from './words';

/** The largest struct that converts to a plain object, in bytes. */
const MAX_STRUCT_SIZE = 16 * 1024;

/** Unions overlay their members, so the size alone does not bound the work of converting one. */
const MAX_MEMBERS = 16 * 1024;
const MAX_VALUES = 1024 * 1024;

/** How much there is to a type, with all that is nested in it. */
interface Bulk {
  readonly depth: number;
  /** An array's element counts once. */
  readonly members: number;
  readonly values: number;
}

const bulks = new WeakMap<readonly Member[], Bulk>();

function bulkOf(type: CType): Bulk {
  if (type.kind === 'record') return bulks.get(type.record.members)!;
  if (type.kind !== 'array' || (type.of.kind === 'number' && isCharacter(type.of.scalar))) {
    return { depth: 0, members: 0, values: 1 };
  }
  const { depth, members, values } = bulkOf(type.of);
  return { depth: depth + 1, members, values: values * type.length!.constant };
}

export function nestedTooDeeply(name: string): Error {
  return declarationError(`type ${name}`, `types are nested at most ${MAX_NESTING} deep`);
}

function checkBulk(record: CRecord): void {
  const label = `type ${record.name}`;
  if (record.size > MAX_STRUCT_SIZE) {
    throw declarationError(label, `a struct has at most ${MAX_STRUCT_SIZE} bytes`);
  }
  let [depth, members, values] = [0, 0, 0];
  for (const { type } of record.members) {
    const inner = bulkOf(type);
    depth = Math.max(depth, inner.depth + 1);
    members += inner.members + 1;
    values += inner.values + 1;
  }
  if (depth > MAX_NESTING) throw nestedTooDeeply(record.name);
  if (members > MAX_MEMBERS || values > MAX_VALUES) {
    const limits = `${MAX_MEMBERS} members and ${MAX_VALUES} values`;
    throw declarationError(label, `it may have at most ${limits}, nested ones included`);
  }
  bulks.set(record.members, { depth, members, values });
}

/** The type of something that lies in memory, where brackets make an array. */
export function storedType(declarator: Declarator, element: CType, namespace: Namespace): CType {
  if (declarator.dimensions.length > MAX_NESTING) {
    throw mistake(declarator, `types are nested at most ${MAX_NESTING} deep`);
  }
  const counts = declarator.dimensions.map((factors) => {
    if (factors.length === 0) throw mistake(declarator, 'an array member needs a size');
    return factors.reduce((product, factor) => product * countOf(factor, namespace), 1);
  });
  if (element.kind !== 'record' && scalarOf(element) === undefined) {
    throw mistake(declarator, 'a member must be a number, a struct or a pointer');
  }
  return counts.reduceRight<CType>(
    (of, constant) => ({ kind: 'array', of, length: { constant } }),
    element,
  );
}

/** A member as C declares it, before it has an offset. */
export interface DeclaredMember extends Omit<Member, 'offset'> {
  readonly declarator: Declarator;
}

/** Parses the member `name` of `owner`. */
export function declareMember(
  owner: string,
  [name, text]: readonly [string, unknown],
  namespace: Namespace,
  isField = false,
): DeclaredMember {
  // Integer-like keys would be reordered by JavaScript, and `__proto__` is no plain property.
  if (!/^[A-Za-z_$][\w$]*$/.test(name) || name === '__proto__') {
    throw declarationError(owner, `'${name}' cannot name a member`);
  }
  const source = { label: `${owner}.${name}`, text: text as string };
  const declarator = parseDeclarator(source, namespace);
  refuseMacroAsName(declarator, name);
  const ignored = declarator.words.has('ignored');
  const element = namespace.typeOf(declarator, ignored);
  // Only the class knows whether a typedef hides a pointer or an integer, and it may come later.
  if (isField && element.kind === 'class') {
    throw mistake(declarator, "a field cannot hold a class without a '*'; write its C type");
  }
  const type = storedType(declarator, element, namespace);
  refuseRealignedMember(declarator, alignmentOf(type));
  return { name, declarator, type, ignored, optional: declarator.words.has('optional') };
}

/** Checks the `struct()` or the `union()` that a declared type names. */
export function checkStruct(declared: CType, namespace: Namespace): CRecord {
  const { name: owner, definition } = namedAs(declared, 'struct', 'union')!;
  return namespace.once(definition, owner, () => {
    const isUnion = definition.kind === 'union';
    const place = isUnion ? 'unionMember' : 'member';
    const otherWords = ['ignored', 'optional'] as const;
    const members = [...definition.members].map((entry) => {
      const { declarator, ...member } = declareMember(
        `${definition.kind} ${owner}`,
        entry,
        namespace,
      );
      let { type } = member;
      if (member.ignored) {
        const nullable = isPointer(elementOf(type)) ? (['nullable'] as const) : [];
        allowWords(declarator, [...otherWords, ...nullable], 'this member');
      } else {
        type = applyWords({ place, declarator, type, label: member.name, otherWords }, namespace);
      }
      if (declarator.fixed) throw mistake(declarator.fixed, "a struct's member cannot be fixed");
      return { ...member, type };
    });
    const record = layOut(owner, isUnion, members);
    checkBulk(record);
    return record;
  });
}
