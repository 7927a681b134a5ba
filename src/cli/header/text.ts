import { isUtf8 } from 'node:buffer';

/** Decodes a header's bytes: as UTF-8 if they are that, and otherwise as Latin-1. */
export function decode(bytes: Buffer): string {
  return bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
}

/** A pattern for a C string or character literal on one line. */
export const LITERAL = String.raw`"[^"\\\n]*(?:\\.[^"\\\n]*)*"|'[^'\\\n]*(?:\\.[^'\\\n]*)*'`;
