// Types in words, for findings.
import { isString } from '../../ctype/queries';
import type { CType, Member, Of } from '../../ctype/type';
import { namedAs, pointeeOf, sequenceOf } from '../../prototype/declared';
import { isCharacter, type Scalar } from '../../ctype/scalars';
import { measured, type HeaderType } from '../header/model';
import { spell } from '../header/spell';

/** A binding's type as it is written: what stands before its stars, and how many they are. */
export function splitStars(type: CType, stars = 0): { base: CType; stars: number } {
  const inner = pointeeOf(type);
  return inner ? splitStars(inner, stars + 1) : { base: type, stars };
}

/** Whether an array is one that words make text of. */
export function isCharacters({ of }: Of<'array'>): boolean {
  return of.kind === 'number' && isCharacter(of.scalar);
}

function describeNumber(name: string, { kind, size, signed }: Scalar): string {
  if (kind === 'bool') return `${name} (a bool)`;
  if (kind === 'float') return `${name} (a ${size * 8}-bit float)`;
  return `${name} (${signed ? 'a signed' : 'an unsigned'} ${size * 8}-bit integer)`;
}

/** A header's type, with what it amounts to: `uLong (an unsigned 64-bit integer)`. */
export function describeFound(type: HeaderType): string {
  if (type.kind === 'number') return describeNumber(spell(type), type.scalar);
  return type.kind === 'pointer' && type.typedef ? `${spell(type)} (a pointer)` : spell(type);
}

/** A binding's type, with what it amounts to. */
export function describeDeclared(type: CType): string {
  if (type.kind === 'number') return describeNumber(type.scalar.name, type.scalar);
  const { base, stars } = splitStars(type);
  const [name, gloss = ''] = nameAndGloss(base);
  return `${base.isConst ? 'const ' : ''}${name}${stars > 0 ? ` ${'*'.repeat(stars)}` : gloss}`;
}

function nameAndGloss(base: CType): [name: string, gloss?: string] {
  const named =
    namedAs(base, 'struct', 'union', 'userData', 'callback', 'callable') ?? sequenceOf(base);
  if (base.kind === 'number') return [base.scalar.name];
  if (base.kind !== 'pointer') return [named?.name ?? ('name' in base ? base.name : base.kind)];
  if (!named) return ['function', ' pointer'];
  return [named.name, ` (a ${sequenceOf(base) ? 'pointer' : named.definition.kind})`];
}

/** The same for a member, of which only the layout is in question. */
export function describeMember(type: CType): string {
  if (type.kind === 'record') return type.record.name;
  if (type.kind === 'number') return describeDeclared(type);
  if (type.kind === 'class') return type.name;
  if (type.kind !== 'array') return isString(type) ? 'a string' : 'a pointer';
  const count = countOf(type);
  return isCharacters(type)
    ? `char[${count ?? ''}]`
    : `${count ?? 'any number'} of ${describeMember(type.of)}`;
}

/** The length of an array that lies in memory, unless it is flexible. */
export function countOf({ length }: Of<'array'>): number | undefined {
  return length?.formula ? undefined : length?.constant;
}

/** Where a member of either side lies. */
export function describePlace({ offset, bits }: Pick<Member, 'offset' | 'bits'>): string {
  if (measured(offset) === undefined) return 'a bit-field';
  if (!bits) return `at offset ${offset}`;
  return `${bits.width} bit${bits.width === 1 ? '' : 's'} from bit ${bits.offset} at offset ${offset}`;
}
