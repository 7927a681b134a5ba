// What the members of structs, of unions and of classes with `fields` have in common: their
// declarations, their places, and how they give each other's sizes.

import { LENGTH, solveForLength } from '../ctype/formula';
import { flexibleMemberOf, isFlexible, type Unplaced } from '../ctype/layout';
import { elementOf, integerOf, isPointer, scalarOf } from '../ctype/queries';
import type { Scalar } from '../ctype/scalars';
import type { Caret } from '../ctype/signature';
import type { CRecord, CType, Extent, Formula, IntegerField, Member } from '../ctype/type';
import { packingOf, refuseMacroAsName } from './attributes';
import { integerNamed } from './fixed';
import type { Namespace } from './namespace';
import { parseDeclarator } from './parse';
import type { Value } from './places';
import { countOf, extentOf, namesIn, toldBy, type Operands } from './sizes';
import { declarationError, mistake, suggestion } from './source';
import { MAX_NESTING, type Declarator, type LengthTie } from './syntax';

/** A member as C declares it. */
export interface DeclaredMember extends Unplaced {
  readonly declarator: Declarator;
}

export type PlacedMember = Member & DeclaredMember;

/** Stands for the length of a flexible member, until the others have their places. */
const UNKNOWN: Extent = { constant: 1, formula: LENGTH };

/** The type of something that lies in memory, where brackets make an array. */
export function storedType(
  declarator: Declarator,
  element: CType,
  namespace: Namespace,
  outermost?: Extent,
): CType {
  const { dimensions } = declarator;
  if (dimensions.length > MAX_NESTING)
    throw mistake(declarator, `types are nested at most ${MAX_NESTING} deep`);
  const lengths = dimensions.map((factors, depth) => {
    if (depth === 0 && outermost !== undefined) return outermost;
    if (factors.length === 0) throw mistake(declarator, 'an array member needs a size');
    return { constant: countOf(factors, namespace) };
  });
  if (element.kind === 'class') {
    // Only the class knows whether a typedef hides a pointer or an integer.
    const scalar = namespace.surroundings.classScalar?.(element.name);
    if (scalar === undefined) {
      throw mistake(
        declarator,
        "a member cannot hold a class without a '*', unless it is declared by now with the 'typedef' of a pointer or an integer; write its C type",
      );
    }
    element = { ...element, scalar };
  } else if (element.kind !== 'record' && scalarOf(element) === undefined) {
    throw mistake(declarator, 'a member must be a number, a struct or a pointer');
  } else if (flexibleMemberOf(element)) {
    throw mistake(
      declarator,
      'a struct with a flexible member cannot lie inside another; point to it',
    );
  }
  return lengths.reduceRight<CType>((of, length) => ({ kind: 'array', of, length }), element);
}

function checkBitField(declarator: Declarator, type: CType, namespace: Namespace): [CType, number] {
  const width = Number(integerNamed(declarator.width!, namespace));
  if (type.kind !== 'number' || type.scalar.kind === 'float')
    throw mistake(declarator, 'a bit-field is an integer or a bool');
  const { scalar } = type;
  const most = scalar.kind === 'bool' ? 1 : scalar.size * 8;
  if (width > most) throw mistake(declarator.width!, `${scalar.name} has only ${most} bits`);
  if (width === 0 && !declarator.words.has('ignored'))
    throw mistake(declarator.width!, "a bit-field of no bits must say 'ignored'");
  for (const [name, value] of type.names?.values ?? []) {
    if (
      type.names?.kind === 'flags' ||
      width === 0 ||
      !scalar.signed ||
      value < 2 ** (width - 1) ||
      value >= 2 ** width
    )
      continue;
    throw mistake(
      declarator,
      `'${name}' would come out of ${width} signed bits as a negative number; give the enumeration the C type 'unsigned'`,
    );
  }
  return [{ ...type, scalar: { ...scalar, width } }, width];
}

/** Parses the members of `owner`. `earlier` are the names of those that it inherits. */
export function declareMembers(
  owner: string,
  entries: readonly (readonly [string, unknown])[],
  namespace: Namespace,
  earlier: readonly string[] = [],
): DeclaredMember[] {
  const siblings = new Set<unknown>([...earlier, ...entries.map(([name]) => name)]);
  const isSibling = (name: unknown) =>
    siblings.has(name) && !namespace.surroundings.constants.has(name as string);
  return entries.map(([name, text], index) => {
    // Integer-like keys would be reordered by JavaScript, and `__proto__` is no plain property.
    if (!/^[A-Za-z_$][\w$]*$/.test(name) || name === '__proto__')
      throw declarationError(owner, `'${name}' cannot name a member`);
    const declarator = parseDeclarator(
      { label: `${owner}.${name}`, text: text as string },
      namespace,
      true,
    );
    refuseMacroAsName(declarator, name);
    const {
      words,
      fixed,
      dimensions: [size],
    } = declarator;
    const ignored = words.has('ignored');
    const flexes =
      size !== undefined && (size.length === 0 || size.flatMap(namesIn).some(isSibling));
    if (flexes && (index < entries.length - 1 || siblings.size === 1)) {
      throw mistake(declarator, 'an array member needs a size, unless it is the last of several');
    }
    const element = namespace.typeOf(declarator, ignored || fixed !== undefined);
    const stored = storedType(
      declarator,
      element,
      namespace,
      flexes ? (ignored ? { constant: 0 } : UNKNOWN) : undefined,
    );
    const [type, width] = declarator.width
      ? checkBitField(declarator, stored, namespace)
      : [stored];
    const isUnnamed = ignored && declarator.name === undefined;
    return {
      name,
      declarator,
      caret: declarator,
      declared: type,
      type,
      ignored,
      optional: words.has('optional'),
      width,
      isUnnamed,
      ...packingOf(declarator),
    };
  });
}

export function fieldOf({ offset, bits }: Member, scalar: Scalar): IntegerField {
  return { offset, scalar, bits };
}

/** The members of one struct, as the sizes of each see the others. */
export class Siblings implements Operands {
  /** For each member that a size has named, the members whose sizes did. */
  readonly governed = new Map<string, PlacedMember[]>();
  #measured: PlacedMember | undefined;

  readonly all: readonly PlacedMember[];

  /** `record` is laid out from what `declareMembers` gave. */
  constructor(
    readonly record: CRecord,
    readonly namespace: Namespace,
    /** How many are a parent class's. A size may name those, but ties stay within one class. */
    readonly inherited = 0,
  ) {
    this.all = record.members as PlacedMember[];
  }

  isOwnType(declarator: Declarator): boolean {
    const type = this.namespace.typeOf(declarator, true);
    return type.kind === 'record' && type.record.name === this.record.name;
  }

  names(): string[] {
    return this.all.map(({ name }) => name);
  }

  named(name: string): PlacedMember | undefined {
    return this.all.findLast((member) => member.name === name);
  }

  find(name: string, caret: Caret, index?: number | 'own'): Formula | undefined {
    const member = this.namespace.surroundings.constants.has(name) ? undefined : this.named(name);
    if (member === undefined) return undefined;
    const { type } = member;
    const count = type.kind === 'array' ? type.length!.constant : 0;
    const scalar = integerOf(index !== undefined && type.kind === 'array' ? type.of : type);
    if (scalar === undefined || (index !== undefined && (count === 0 || isFlexible(type)))) {
      throw mistake(
        caret,
        `'${name}' must be ${index === undefined ? 'an integer' : 'an array of integers'}`,
      );
    }
    const own = this.#measured?.type;
    const last =
      index === 'own'
        ? own?.kind === 'array' && !isFlexible(own)
          ? own.length!.constant - 1
          : Infinity
        : index;
    if (last !== undefined && last >= count) {
      throw mistake(
        caret,
        `'${name}' has only ${count} elements${index === 'own' ? ', and [i] is for an array member of no more' : ''}`,
      );
    }
    if (member.declarator.fixed?.kind === 'length') {
      throw mistake(caret, `'${name}' is a length, so no other size can depend on it`);
    }
    this.governed.set(name, [...(this.governed.get(name) ?? []), this.#measured!]);
    const field = fieldOf(member, scalar);
    if (index === 'own') return { kind: 'stored', field, stride: scalar.size };
    return {
      kind: 'stored',
      field: { ...field, offset: field.offset + (index ?? 0) * scalar.size },
      stride: 0,
    };
  }

  /** The members that are tied to this one by `= length(...)`. */
  tiesTo({ name }: Member): PlacedMember[] {
    return this.all
      .slice(this.inherited)
      .filter(({ declarator: { fixed } }) => fixed?.kind === 'length' && fixed.of === name);
  }

  /** Checks a member's `= length(...)`, and gives what C is told. `noun` is what members are called here. */
  told({ declarator, type }: PlacedMember, noun: string): Formula {
    const tie = declarator.fixed as LengthTie;
    const targets = this.all.slice(this.inherited).filter((each) => {
      if (each.ignored) return noun === 'field' && isPointer(elementOf(each.type));
      return !each.declarator.fixed && (isPointer(each.type) || isFlexible(each.type));
    });
    const target = targets.find(({ name }) => name === tie.of);
    if (target === undefined) {
      if (this.named(tie.of)?.type.kind === 'class') {
        throw mistake(
          tie,
          `'${tie.of}' is a handle, whose size only a parameter can be told; declare it 'void *', and give it the block's view`,
        );
      }
      throw mistake(
        tie,
        `no pointer ${noun} is named '${tie.of}'${suggestion(
          tie.of,
          targets.map(({ name }) => name),
        )}`,
      );
    }
    if (!integerOf(type) || tie.ofEach) throw mistake(tie, 'a length must be an integer');
    this.#measured = target;
    return toldBy(tie, this, this.namespace);
  }

  /** What the other members say of this one, for `applyWords`. A flexible one gets its length. */
  valueOf(member: PlacedMember, noun: string): Omit<Value, 'place' | 'label'> {
    const { declarator, type } = member;
    const [tie] = this.tiesTo(member);
    let length: Extent | undefined;
    if (tie !== undefined) {
      const told = this.told(tie, noun);
      length = {
        constant: 1,
        formula: solveForLength(told, {
          kind: 'stored',
          field: fieldOf(tie, integerOf(tie.type)!),
          stride: 0,
        }),
      };
    }
    this.#measured = member;
    if (type.kind !== 'array' || !isFlexible(type))
      return { declarator, type, length, counted: tie !== undefined, operands: this };
    const [size] = declarator.dimensions;
    if (size.length > 0 === (tie !== undefined)) {
      throw mistake(
        declarator,
        `an array member needs a size, from its brackets or else from another member's '= length(${member.name})'`,
      );
    }
    return {
      declarator,
      type: { ...type, length: length ?? extentOf(size, this, this.namespace) },
      operands: this,
    };
  }
}
