// Numbers are compared by what matters to a call: their kind, their width and their sign.
import type { Of } from '../../ctype/type';

const SIGNLESS = /^(?:char|utf8|bool|_Bool)$/;

export function isSameNumber(one: Of<'number'>, other: Of<'number'>, anySign = false): boolean {
  const [a, b] = [one.scalar, other.scalar];
  if (a.size !== b.size || (a.kind === 'float') !== (b.kind === 'float')) return false;
  return anySign || haveSameSign(one, other);
}

export function haveSameSign(one: Of<'number'>, other: Of<'number'>): boolean {
  // The sign of a `char` or an enum is the compiler's choice, and named values are only bits.
  const signless = [one, other].some(({ scalar, names }) => names ?? SIGNLESS.test(scalar.name));
  return signless || one.scalar.signed === other.scalar.signed;
}
