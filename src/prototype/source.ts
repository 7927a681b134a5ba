import { haftError, type HaftError } from '../errors';
import type { Caret } from '../ctype/signature';

/** A mistake in a declaration that has no place in a prototype. */
export function declarationError(label: string, problem: string): HaftError {
  return haftError('ERR_HAFT_DECLARATION', `${label}: ${problem}`);
}

/** A mistake in a declaration, with a caret under its place. */
export function mistake({ source, at }: Caret, problem: string): HaftError {
  const { label, text } = source;
  const lineStart = at === 0 ? 0 : text.lastIndexOf('\n', at - 1) + 1;
  const lineEnd = text.indexOf('\n', at);
  const line = text.slice(lineStart, lineEnd < 0 ? undefined : lineEnd).replace(/\s/g, ' ');
  const caret = `${' '.repeat(at - lineStart)}^`;
  return declarationError(label, `${problem}\n    ${line.trimEnd()}\n    ${caret}`);
}

/** The end of a message about an unknown name: the nearest known one, if any is near. */
export function suggestion(name: string, known: Iterable<string>): string {
  let nearest: string | undefined;
  let least = Math.max(1, Math.floor(name.length / 3)) + 1;
  for (const candidate of known) {
    if (Math.abs(candidate.length - name.length) >= least) continue;
    const distance = editDistance(name.toLowerCase(), candidate.toLowerCase());
    if (distance < least) [nearest, least] = [candidate, distance];
  }
  return nearest === undefined ? '' : `; did you mean '${nearest}'?`;
}

/** Counts insertions, deletions, replacements and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  let older: number[] = [];
  let above = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const replace = above[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] = Math.min(
        replace,
        above[j] + 1,
        row[j - 1] + 1,
        swapped ? older[j - 2] + 1 : replace,
      );
    }
    [older, above] = [above, row];
  }
  return above[b.length];
}

/** Checks that `options` is an object with none but the `known` keys. */
export function checkKeys(label: string, options: unknown, known: readonly string[]): void {
  for (const key of Object.keys(asRecord(label, options, 'the options'))) {
    if (known.includes(key)) continue;
    const hint = suggestion(key, known) || `; the options are ${known.join(', ')}`;
    throw declarationError(label, `unknown option '${key}'${hint}`);
  }
}

/** Checks that `value` is an object of names and values. */
export function asRecord(label: string, value: unknown, what: string): Record<string, unknown> {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    throw declarationError(label, `${what} must be an object`);
  }
  return value as Record<string, unknown>;
}

/** One value or a list of them, as a list. */
export function listOf<T>(value: T | readonly T[] | undefined): readonly T[] {
  if (value === undefined) return [];
  return Array.isArray(value) ? (value as readonly T[]) : [value as T];
}
