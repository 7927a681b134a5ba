// Finds a class's destructor and its reference count, by the names of its functions.
import { type HeaderFunction } from '../header/model';
import { restOf, type HandleType } from './handle-type';
import type { Subject } from './subject';
import {
  CONSTRUCTS,
  CREATES,
  DESTROYS,
  FREES,
  REFERENCES,
  UNMAKES,
  UNREFERENCES,
} from './vocabulary';

/** Gives a class its `close`, `ref` and variants, from the functions that take and give one. */
export function findLifecycle(
  handle: HandleType,
  takers: HeaderFunction[],
  givers: HeaderFunction[],
  subject: Subject,
): void {
  const rest = (each: HeaderFunction): string[] => restOf(each, handle, subject).rest;
  const unary = takers.filter(
    ({ signature }) => signature.parameters.length === 1 && signature.variadicFrom === undefined,
  );
  // Where nothing gives a reference, `unref` means something else, as it does in libuv.
  const finals = unary.filter(
    (each) =>
      /void|number/.test(each.signature.result.kind) &&
      (givers.length > 0 || !UNREFERENCES.occursIn(rest(each))),
  );
  const isMade = givers.some((each) => CREATES.occursIn(rest(each)));
  const verbs = isMade ? DESTROYS : FREES;
  [handle.close] = finals
    .filter((each) => rest(each).length === 1 && verbs.has(rest(each)[0]))
    .sort((a, b) => verbs.rank(rest(a)[0]) - verbs.rank(rest(b)[0]));

  const pairs = pairedDestructors(finals, givers, rest);
  if (pairs.length === 1 && !handle.close) {
    [handle.close] = pairs;
  } else {
    for (const variant of pairs.map((close) => variantOf(handle, close, subject))) {
      handle.variants.set(variant.nouns[0].join(), variant);
    }
  }
  if (handle.close) {
    handle.sink = unary.find((each) => rest(each).join() === 'ref,sink');
    handle.ref = unary.find((each) => REFERENCES.has(rest(each).join('')));
    // `release` undoes `retain`; beside any other word it is more often a lock's.
    const release = finals.find((each) => rest(each).join() === 'release');
    if (release && handle.ref && rest(handle.ref).join() === 'retain') handle.close = release;
  }
}

/** Those that share other words than the type's with a constructor, as `archive_read_free` does. */
function pairedDestructors(
  finals: HeaderFunction[],
  givers: HeaderFunction[],
  rest: (each: HeaderFunction) => string[],
): HeaderFunction[] {
  const made = new Set(
    givers
      .filter((each) => CONSTRUCTS.occursIn(rest(each)))
      .map((each) => otherWords(rest(each)).join()),
  );
  const freeing = [FREES, UNMAKES].flatMap((verbs) =>
    finals.filter((each) => verbs.occursIn(rest(each)) && !CONSTRUCTS.occursIn(rest(each))),
  );
  return freeing.filter((each) => {
    const words = otherWords(rest(each));
    return words.length > 0 && made.delete(words.join());
  });
}

function variantOf(parent: HandleType, close: HeaderFunction, subject: Subject): HandleType {
  const noun = otherWords(subject.wordsOf(close.name));
  const names = [[...subject.prefix, ...noun].join('_')];
  return {
    ...parent,
    names,
    nouns: [noun],
    place: close.place,
    parent,
    close,
    variants: new Map(),
  };
}

function otherWords(words: readonly string[]): string[] {
  return words.filter((word) => !CONSTRUCTS.has(word) && !FREES.has(word) && !UNMAKES.has(word));
}
