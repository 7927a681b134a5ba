// Whether the name of an integer says that it is the length of a pointer, and how surely.
import { isCountable, type Named } from '../header/lengths';
import { pointee, typedefsOf } from '../header/model';
import { wordsOf } from '../header/words';
import { SCALARS, Vocabulary } from './vocabulary';

/**
 * `named` after the pointer, as `key_len` is; `bare`, as `len` is; `loose` if it names something
 * else that the pointer may well hold, as `message_size` does beside `data`.
 */
export type Bond = 'named' | 'bare' | 'loose';

const LENGTHS = new Vocabulary(
  'len length size sz siz cb cch bytes byte nbytes nbyte nchars chars capacity cap avail',
);
const COUNTS = new Vocabulary(
  'n nb nr num number count cnt argc nmemb nitems items nelem nelems nelements elements nents',
);
const NEUTRALS = new Vocabulary('max maximum in of i u p pi pn pcb ul dw ui l ptr buf buff buffer');
/** What a length may count that is larger than an element, or is a part of the whole. */
const OTHER_UNITS = new Vocabulary(
  'bit bits nbits frame frames sample samples pixel pixels block blocks chunk item elem element',
  'word words page row rows line sector window pairs channels total file min offset',
  'stride pitch step el',
);
const STRIDE = /^(?:\w*stride|pitch|step|inc[a-z]?|ld[a-z]|linesize|n?channels)$/;
const FUSED = /^(.+?)(len|length|size|count|cnt|sz)$/;
const PLURAL = /(?<![siu]|po|bit|flag|extent|option|opt|setting|param|stat|metric|byte|alia|len)s$/;
const COLLECTIONS = new Vocabulary(
  'array arr list vector vec buf buffer argv envp table matrix data pcm palette map',
);
const HUNGARIAN_ARRAY = /^a[a-z]?[A-Z]/;

/** The words of a name, without the `p` that marks a pointer in `lenp` or `errorp`. */
export function bareWordsOf(name: string | undefined): string[] {
  return wordsOf(name).map((word) => {
    const stem = word.slice(0, -1);
    const isMarked =
      word.endsWith('p') && stem.length > 1 && (isMeasure(stem) || SCALARS.has(stem));
    return isMarked ? stem : word;
  });
}

/** The same, with `keylen` as two. */
function partsOf(name: string | undefined): string[] {
  return bareWordsOf(name).flatMap((word) => {
    const fused = LENGTHS.has(word) ? null : FUSED.exec(word);
    return fused ? fused.slice(1) : [word];
  });
}

function isMeasure(word: string): boolean {
  return LENGTHS.has(word) || COUNTS.has(word);
}

/** Whether a name is that of any length or count. */
export function namesMeasure(name: string | undefined): boolean {
  return partsOf(name).some(isMeasure);
}

/** Whether a name is that of a number of items, as opposed to a size. */
export function namesItems(name: string | undefined): boolean {
  const parts = partsOf(name);
  return COUNTS.occursIn(parts) && !LENGTHS.occursIn(parts);
}

/** Whether the words of a length are those of a pointer's name, perhaps cut short. */
function isAbout(words: readonly string[], { name }: Named): boolean {
  const own = wordsOf(name);
  const isAlike = (a: string, b: string): boolean =>
    a === b ||
    (Math.min(a.length, b.length) > 1 &&
      (b.startsWith(a) || (own.length === 1 && a.startsWith(b)) || a === `${b}s`));
  return (
    words.length > 0 &&
    (words.every((word) => own.some((other) => isAlike(word, other))) ||
      words.join('') === own.join(''))
  );
}

function isNamedAfter({ name }: Named, pointer: Named): boolean {
  const parts = partsOf(name);
  const subject = parts.filter((word) => !isMeasure(word));
  const telling = subject.filter((word) => !NEUTRALS.has(word));
  // `nfds` counts `fds`, and `len2` measures `s2`.
  if (!parts.some(isMeasure)) return pointer.name !== undefined && name === `n${pointer.name}`;
  const digit = /\d$/.exec(name ?? '')?.[0];
  if (digit !== undefined && !pointer.name?.includes(digit)) return false;
  if (digit !== undefined && subject.every((word) => /^\d$/.test(word))) return true;
  return isAbout(telling.length > 0 ? telling : subject, pointer);
}

/** How the name of `length` binds it to `pointer`, among all the parameters or members. */
export function bondOf(length: Named, pointer: Named, all: readonly Named[]): Bond | undefined {
  if (!isCountable(length.type) && !isCountable(pointee(length.type))) return undefined;
  if (isNamedAfter(length, pointer)) return 'named';
  if (!namesMeasure(length.name)) return undefined;
  const others = all.filter((each) => each !== pointer && each !== length && pointee(each.type));
  const telling = partsOf(length.name).filter((word) => !isMeasure(word) && !NEUTRALS.has(word));
  if (others.some((other) => isNamedAfter(length, other))) return undefined;
  if (telling.length === 0) return 'bare';
  return OTHER_UNITS.occursIn(telling) || namesItems(length.name) ? undefined : 'loose';
}

/** Whether a length's name or type says that it counts frames, bits or the like. */
export function countsOtherUnit({ name, type }: Named): boolean {
  const words = [name, ...[...typedefsOf(type)].map((each) => each.name)].flatMap(wordsOf);
  return (
    words.some((word) => /^(?:[nus]?frames|n?samples|n?pixels|n?bits|pairs)$/.test(word)) &&
    !words.includes('bytes')
  );
}

/** Whether some integer says that elements lie apart, or in rows. */
export function hasStride(all: readonly Named[]): boolean {
  return all.some(
    ({ name, type }) => isCountable(type) && wordsOf(name).some((word) => STRIDE.test(word)),
  );
}

/** Whether a name is that of several things. */
export function isPlural({ name }: Pick<Named, 'name'>): boolean {
  const last = wordsOf(name).at(-1) ?? '';
  const isMany =
    (PLURAL.test(last) && !/^(?:res|[a-z]s)$/.test(last)) ||
    COLLECTIONS.has(last) ||
    HUNGARIAN_ARRAY.test(name ?? '');
  return isMany && !namesMeasure(name?.replace(/^(?:items|elements)$/, ''));
}
