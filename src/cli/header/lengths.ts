// Whether a parameter's name and type say that it is the length of another.
import { plainNumberOf, typedefsOf, type HeaderType } from './model';
import { wordsOf } from './words';

/** A parameter or a member. */
export interface Named {
  readonly name: string | undefined;
  readonly type: HeaderType;
}

const LENGTH_WORD =
  /^(?:n|sz|cb|cch|n?bytes?|n?chars?|capacity|avail|[a-z]*(?:len|length|size))\d*$/;
const COUNT_WORD = /^(?:num|number|count|cnt|argc|nmemb|n?items|n?elems?|nelements)$/;
/** Words that say nothing of what is measured: `maxLen`, `iSize`, `piSize`. */
const NEUTRAL_WORD = /^(?:max|num|in|[iup]|p[in])$/;
const POSITION_WORD = /^(?:start|offset|pos|position|index|idx)$/;
const PATH_WORD = /^(?:file|filename|path|pathname|dir|url|uri)$/;

/** Whether a type is a plain integer, wide enough for a length. */
export function isCountable(type: HeaderType | undefined): boolean {
  const scalar = plainNumberOf(type);
  return scalar?.kind === 'integer' && scalar.size > 1;
}

/** Whether a parameter is a `size_t`, under any name, that is not named as a position. */
export function isSize({ name, type }: Named): boolean {
  return isTypedef(type, /^s?size_t$/) && !wordsOf(name).some((word) => POSITION_WORD.test(word));
}

function isTypedef(type: HeaderType, pattern: RegExp): boolean {
  return [...typedefsOf(type)].some(({ name }) => pattern.test(name));
}

/** Whether a length is named after a buffer: `input_size` or `inputlen` for `input_buffer`. */
export function isNamedAfter(name: string | undefined, buffer: Named): boolean {
  const stem = wordsOf(name)
    .at(0)
    ?.replace(/(?<=.)(?:len|length|size)$/, '');
  return stem !== undefined && stem === wordsOf(buffer.name).at(0);
}

/** Whether a name is that of a length in bytes of `buffer`: `len`, `srcSize`, `nData`. */
export function namesByteLength(name: string | undefined, buffer: Named): boolean {
  const words = wordsOf(name);
  if (words[0] === 'n' && words.length > 1 && !LENGTH_WORD.test(words[1])) {
    return isAbout(words.slice(1), buffer);
  }
  return words.some((word) => LENGTH_WORD.test(word) || COUNT_WORD.test(word));
}

/** Whether a name is that of a number of elements: `n`, `count`, `num_glyphs`, `nParam`. */
export function namesCount(name: string | undefined): boolean {
  return wordsOf(name).some((word) => LENGTH_WORD.test(word) || COUNT_WORD.test(word));
}

/** Whether a parameter is the length of the string before it, which may well have none. */
export function isStringLength(candidate: Named, text: Named): boolean {
  // An `off_t` measures a file, as in `truncate(path, length)`.
  if (!isCountable(candidate.type) || isTypedef(candidate.type, /^_*off(?:64)?_t$/)) return false;
  if (candidate.name === undefined) return isSize(candidate);
  // A bare `size` after a file's name is more likely the file's.
  const isPath = wordsOf(text.name).some((word) => PATH_WORD.test(word));
  return measures(candidate.name, text) && !(isPath && /^_*size$/i.test(candidate.name));
}

/** Whether a nameless integer may be a length. A signed 64-bit one is more often a value. */
export function mayBeUnnamedLength({ name, type }: Named): boolean {
  const scalar = plainNumberOf(type);
  return name === undefined && isCountable(type) && !(scalar?.size === 8 && scalar.signed);
}

/** Whether a name is that of a length, and of nothing but `subject`: `len`, not `block_size`. */
export function measures(name: string | undefined, subject: Named): boolean {
  const others = wordsOf(name).filter(
    (word) => !LENGTH_WORD.test(word) && !COUNT_WORD.test(word) && !NEUTRAL_WORD.test(word),
  );
  return namesCount(name) && (others.length === 0 || isAbout(others, subject));
}

/** Whether a name is that of a number of items, as opposed to a size. */
export function namesItems(name: string | undefined): boolean {
  return wordsOf(name).some((word) => word === 'n' || COUNT_WORD.test(word));
}

function isAbout(words: readonly string[], subject: Named): boolean {
  const own = wordsOf(subject.name);
  return words.some((word) => own.some((other) => other.startsWith(word)));
}
