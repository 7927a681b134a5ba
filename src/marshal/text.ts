// Text in UTF-8, UTF-16 and UTF-32. `unit` is the size of a code unit.

import { haftError } from '../errors';
import { wrongKind, type Subject } from './numbers';

export function nulInString(subject: string): Error {
  return haftError('ERR_HAFT_RANGE', `${subject} has a NUL inside, where C would take it to end`);
}

/** Without its closing NUL. If C is told its length, it may hold others. */
export function encodeText(
  value: unknown,
  unit: number,
  subject: Subject,
  counted = false,
): Buffer {
  if (typeof value !== 'string') throw wrongKind(subject, 'a string', value);
  if (!counted && value.includes('\0')) throw nulInString(subject());
  if (unit === 1) return Buffer.from(value);
  const text = value.replace(/\p{Surrogate}/gu, '\ufffd');
  if (unit === 2) return Buffer.from(text, 'utf16le');
  return Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0)!).buffer);
}

/** In UTF-32, what is no character becomes U+FFFD, as invalid UTF-8 does. */
export function decodeText(bytes: Buffer, unit: number): string {
  if (unit < 4) return bytes.toString(unit === 1 ? 'utf8' : 'utf16le');
  let text = '';
  for (let at = 0; at < bytes.length; at += 4) {
    const point = bytes.readUInt32LE(at);
    const isCharacter = point < 0xd800 || (point > 0xdfff && point <= 0x10ffff);
    text += String.fromCodePoint(isCharacter ? point : 0xfffd);
  }
  return text;
}

/** What comes before the first NUL. */
export function beforeNul(bytes: Buffer, unit: number): Buffer {
  let end = unit === 1 ? bytes.indexOf(0) : 0;
  while (unit > 1 && end < bytes.length && bytes.readUIntLE(end, unit) !== 0) end += unit;
  return end < 0 ? bytes : bytes.subarray(0, end);
}
