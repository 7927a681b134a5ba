// Some headers do not include what they use, so a standard one has to be named before them.
import { existsSync } from 'node:fs';
import { stemOf } from './umbrella';

/** The standard headers that others lean on for their types. */
const STANDARD =
  /^(?:std(?:arg|bool|def|int|io|lib)|inttypes|setjmp|time|unistd|wchar|sys\/(?:socket|stat|time|types))\.h$/;

/** The libraries whose own headers those are. */
const C_LIBRARIES = new Set(['c', 'm', 'rt', 'pthread', 'system', 'msvcrt', 'ucrtbase']);

/** The headers to bind: all but the standard ones that only prepare for another library's. */
export function boundHeaders(headers: readonly string[], library?: string): readonly string[] {
  if (library === undefined || C_LIBRARIES.has(stemOf(library))) return headers;
  const first = headers.findIndex((header) => !STANDARD.test(header) || existsSync(header));
  return headers.slice(Math.max(first, 0));
}
