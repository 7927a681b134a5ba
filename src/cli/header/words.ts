const WORD = /[A-Z]+(?![a-z])\d*|[A-Z]?[a-z]+\d*|\d+/g;

/** Splits a C name of any style into lower-case words: `ZSTD_freeCCtx` is zstd, free, c, ctx. */
export function wordsOf(name: string | undefined): string[] {
  return (name?.match(WORD) ?? []).map((word) => word.toLowerCase());
}

/** How many words all the names begin with, leaving each at least one of its own. */
export function sharedWordCount(names: readonly (readonly string[])[]): number {
  const [first = []] = names;
  let count = 0;
  const shared = (words: readonly string[]): boolean =>
    words.length > count + 1 && words[count] === first[count];
  while (names.length > 0 && names.every(shared)) count++;
  return count;
}
