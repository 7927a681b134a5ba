// Compares numbers by what matters to a call: their kind, their width and their sign.
import type { NumberType } from '../../prototype/plan';
import { bare, scalarOf, type CType } from '../header/model';
import { spell } from '../header/spell';

const SIGNLESS = /^(?:char|utf8|bool|_Bool|enum)$/;

interface Traits {
  readonly form: string;
  readonly size: number;
  readonly signed: boolean;
}

function traitsOf(type: CType): Traits | undefined {
  const resolved = bare(type);
  if (resolved.kind === 'enum') return { ...resolved.enumeration, form: 'integer' };
  return resolved.kind === 'scalar' ? resolved.scalar : undefined;
}

function describeNumber({ form, size, signed }: Traits): string {
  if (form === 'bool') return 'a bool';
  if (form === 'float') return `a ${size * 8}-bit float`;
  return `${signed ? 'a signed' : 'an unsigned'} ${size * 8}-bit integer`;
}

/** A header's type, with what it amounts to: `uLong (an unsigned 64-bit integer)`. */
export function describeType(type: CType): string {
  const traits = traitsOf(type);
  if (traits) return `${spell(type)} (${describeNumber(traits)})`;
  const hidesPointer = type.kind === 'typedef' && bare(type).kind === 'pointer';
  return hidesPointer ? `${spell(type)} (a pointer)` : spell(type);
}

/** A binding's number, with what it amounts to. */
export function describeScalar({ scalar }: NumberType): string {
  return `${scalar.name} (${describeNumber({ ...scalar, form: scalar.kind })})`;
}

/** Whether a binding's number stands for a header's type. With `anySign`, only the bits matter. */
export function isSameNumber({ scalar, names }: NumberType, type: CType, anySign = false): boolean {
  const traits = traitsOf(type);
  if (traits?.size !== scalar.size || (traits.form === 'float') !== (scalar.kind === 'float')) {
    return false;
  }
  // The sign of a `char` or an enum is the compiler's choice, and named values are only bits.
  const signless = [scalar.name, scalarOf(type)?.name ?? 'enum'].some((name) =>
    SIGNLESS.test(name),
  );
  return anySign || signless || names !== undefined || traits.signed === scalar.signed;
}
