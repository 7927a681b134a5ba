// Which structs are plain values, and which C types are bytes or text.
import { plainNumberOf, pointee, pointsToConst, typedefsOf } from '../header/model';
import type { HeaderRecord, HeaderType } from '../header/model';
import { wordsOf } from '../header/words';

const known = new WeakMap<HeaderRecord, boolean>();

/** Whether a record holds only numbers, constant strings and records like itself. */
export function isPlain(record: HeaderRecord): boolean {
  let plain = known.get(record);
  if (plain === undefined) {
    const { members, isUnion } = record;
    plain =
      members.length > 0 &&
      members.every(({ name, type, bitField }) => {
        const isString = !isUnion && isConstantString(type);
        return name !== '' && !bitField && (isString || isPlainValue(type));
      });
    known.set(record, plain);
  }
  return plain;
}

/** Whether a type is a number, a plain record, or an array of them. */
export function isPlainValue(type: HeaderType): boolean {
  if (type.kind === 'array') return Boolean(type.length?.constant) && isPlainValue(type.of);
  return type.kind === 'record' ? isPlain(type.record) : type.kind === 'number';
}

/** Whether a typedef of a byte is named as a character, like `xmlChar`. */
function namesCharacter(typedefName: string): boolean {
  const words = wordsOf(typedefName);
  return words.includes('char') && !words.some((word) => /^[us]$|signed/.test(word));
}

/** Whether a pointer to this type is text. */
export function isCharacter(type: HeaderType | undefined): boolean {
  const scalar = plainNumberOf(type);
  if (type === undefined || scalar?.size !== 1 || scalar.kind !== 'integer') return false;
  return scalar.name === 'char' || [...typedefsOf(type)].some(({ name }) => namesCharacter(name));
}

/** Whether a pointer to this type is bytes, or text. */
export function isByte(type: HeaderType | undefined): boolean {
  const scalar = plainNumberOf(type);
  return type?.kind === 'void' || (scalar?.size === 1 && scalar.kind === 'integer');
}

/** Whether a type is `const char *`, in any spelling. */
export function isConstantString(type: HeaderType): boolean {
  return isCharacter(pointee(type)) && pointsToConst(type);
}

/** Whether a type is `void *`, without `const`. */
export function isVoidPointer(type: HeaderType): boolean {
  return pointee(type)?.kind === 'void' && !pointsToConst(type);
}
