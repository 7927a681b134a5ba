// Which structs are plain values, and which C types are bytes or text.
import { bare, pointee, pointsToConst, scalarOf, typedefsOf } from '../header/model';
import type { CRecord, CType } from '../header/model';
import { wordsOf } from '../header/words';

const known = new WeakMap<CRecord, boolean>();

/** Whether a record holds only numbers, constant strings and records like itself. */
export function isPlain(record: CRecord): boolean {
  let plain = known.get(record);
  if (plain === undefined) {
    const members = record.members ?? [];
    plain =
      members.length > 0 &&
      members.every(({ name, type, bitField }) => {
        const isString = record.keyword === 'struct' && isConstantString(type);
        return name !== undefined && !bitField && (isString || isPlainValue(type));
      });
    known.set(record, plain);
  }
  return plain;
}

/** Whether a type is a number, a plain record, or an array of them. */
export function isPlainValue(type: CType): boolean {
  const resolved = bare(type);
  if (resolved.kind === 'array') {
    return Boolean(resolved.extent?.value) && isPlainValue(resolved.of);
  }
  if (resolved.kind === 'record') return isPlain(resolved.record);
  return resolved.kind === 'scalar' || resolved.kind === 'enum';
}

/** Whether a typedef of a byte is named as a character, like `xmlChar`. */
function namesCharacter(typedefName: string): boolean {
  const words = wordsOf(typedefName);
  return words.includes('char') && !words.some((word) => /^[us]$|signed/.test(word));
}

/** Whether a pointer to this type is text. */
export function isCharacter(type: CType | undefined): boolean {
  const scalar = scalarOf(type);
  if (type === undefined || scalar?.size !== 1 || scalar.form !== 'integer') return false;
  return scalar.name === 'char' || [...typedefsOf(type)].some(({ name }) => namesCharacter(name));
}

/** Whether a pointer to this type is bytes, or text. */
export function isByte(type: CType | undefined): boolean {
  const scalar = scalarOf(type);
  return (type && bare(type).kind === 'void') || (scalar?.size === 1 && scalar.form === 'integer');
}

/** Whether a type is `const char *`, in any spelling. */
export function isConstantString(type: CType): boolean {
  return isCharacter(pointee(type)) && pointsToConst(type);
}

/** Whether a type is `void *`, without `const`. */
export function isVoidPointer(type: CType): boolean {
  const target = pointee(type);
  return target !== undefined && bare(target).kind === 'void' && !pointsToConst(type);
}
