// Finds a class's destructor and its reference count. haft calls a destructor unasked, at exit too,
// so a function becomes one only if something states it, or its name can mean nothing else.
import { pointee, pointsToConst, type HeaderFunction } from '../header/model';
import { refusal, type Answers } from './answers';
import { restOf, type HandleType } from './handle-type';
import { Manual } from './manual';
import { isPlural } from './measures';
import { isSlice } from './plain-data';
import { deniesDestructor, saysOurs } from './prose';
import type { Subject } from './subject';
import {
  CONSTRUCTS,
  CREATES,
  DESTROYS,
  DISCARDS,
  EMPTIES,
  FREES,
  INITIALIZES,
  MAY_END,
  REFERENCES,
  UNMAKES,
  UNREFERENCES,
  Vocabulary,
} from './vocabulary';

/** The functions whose first parameter is a type, and those that give one. */
export interface Uses {
  readonly takers: readonly HeaderFunction[];
  readonly givers: readonly HeaderFunction[];
}

/** These may be about what the object stands for: a branch, a row, a virtual machine. */
const AMBIGUOUS = new Vocabulary('delete destroy');
const CLOSES = new Vocabulary('close');
const LEAVES = new Vocabulary('exit end fini uninit term terminate');
const ENDS_FILLED = new Vocabulary(FREES, 'end uninit deinit fini');
const ENDS_INITIALIZED = new Vocabulary(FREES, EMPTIES, 'end release');

/** Gives a class its `close`, `ref` and variants. */
export function findLifecycle(
  handle: HandleType,
  uses: Uses,
  subject: Subject,
  answers: Answers,
): void {
  const finder = new Finder(handle, uses, subject);
  const stated = finder.answered(answers) ?? finder.stated();
  handle.closeIsStated = stated !== undefined;
  const counting = finder.counting();
  handle.close =
    stated ??
    counting?.unref ??
    finder.named() ??
    finder.documented() ??
    finder.undoingInitializer() ??
    finder.leaving() ??
    finder.freeingSlice();

  const pairs = stated ? [] : subject.own(finder.paired(handle.close));
  if (pairs.length === 1 && !handle.close) {
    [handle.close] = pairs;
  } else {
    for (const variant of pairs.map((close) => variantOf(handle, close, subject))) {
      handle.variants.set(variant.nouns[0].join(), variant);
    }
  }
  handle.mayClose = !handle.close && finder.hasCandidate();
  // With a reference of its own, a borrowed child would outlive the parent that it points to.
  const pointsBack =
    handle.record?.members.some(({ name, type }) => name === 'parent' && pointee(type)) ||
    (!stated && finder.isTree());
  if (handle.close && !pointsBack && (!counting?.unref || counting.unref === handle.close)) {
    handle.ref = counting?.ref;
    handle.floats = counting?.floats;
  }
}

class Finder {
  readonly #unary: HeaderFunction[];
  /** Those that have the shape of a destructor, and that no comment rules out. */
  readonly #finals: HeaderFunction[];

  constructor(
    readonly handle: HandleType,
    readonly uses: Uses,
    readonly subject: Subject,
  ) {
    this.#unary = uses.takers.filter(
      ({ signature }) => signature.parameters.length === 1 && signature.variadicFrom === undefined,
    );
    this.#finals = this.#unary.filter(
      (each) =>
        /void|number/.test(each.signature.result.kind) &&
        // Where nothing gives a reference, `unref` means something else, as it does in libuv.
        (uses.givers.length > 0 || !UNREFERENCES.occursIn(this.#rest(each))) &&
        !(DESTROYS.occursIn(this.#rest(each)) && this.#manual(each).body.some(deniesDestructor)),
    );
  }

  answered(answers: Answers): HeaderFunction | undefined {
    const [answer] = this.handle.names.flatMap(
      (subject) => answers.to({ topic: 'close', subject }) ?? [],
    );
    if (!answer) return undefined;
    const close = this.#unary.find(({ name }) => name === answer.value);
    if (close) return close;
    throw refusal(
      answer,
      `the library has no such function that takes only a ${this.handle.names[0]}`,
    );
  }

  /** By a .gir, or by the `malloc` attributes if they agree. */
  stated(): HeaderFunction | undefined {
    const { facts, functions } = this.subject.header;
    const [name] = this.handle.names;
    // GObject's own functions take a `gpointer`, and its .gir does not name them.
    const { unref, free } =
      name === 'GObject' ? { unref: 'g_object_unref', free: undefined } : facts.ofType(name);
    const described = functions.get(unref ?? free ?? '');
    if (described && this.subject.exports(described)) return described;
    const freers = new Set(this.uses.givers.map((each) => facts.ofFunction(each).result.freedBy));
    return freers.size === 1 ? this.#unary.find((each) => freers.has(each.name)) : undefined;
  }

  /** `unref` drops a reference only beside a function that takes one, and no more. */
  counting(): { ref: HeaderFunction; unref?: HeaderFunction; floats: boolean } | undefined {
    const { facts, functions } = this.subject.header;
    const [name] = this.handle.names;
    const among = (list: HeaderFunction[], test: (word: string) => boolean) =>
      list.find((each) => test(this.#rest(each).join('')));
    // A `ref` that gives a string, say, is about some other kind of reference.
    const givesNothingElse = (each: HeaderFunction): boolean =>
      /void|number/.test(each.signature.result.kind) || this.uses.givers.includes(each);
    const sink =
      name === 'GObject'
        ? functions.get('g_object_ref_sink')
        : among(this.#unary, (word) => word === 'refsink');
    const ref =
      sink ??
      functions.get(facts.ofType(name).ref ?? '') ??
      among(this.#unary.filter(givesNothingElse), (word) => REFERENCES.has(word));
    if (!ref) {
      const get = among(this.#unary, (word) => word === 'get');
      const unref = among(this.#finals, (word) => word === 'put');
      const isPair = get && unref && this.uses.givers.includes(get);
      return isPair ? { ref: get, unref, floats: false } : undefined;
    }
    // `release` undoes `retain` and `AddRef`; beside any other word it is more often a lock's.
    const retains = /^(?:retain|addref)$/.test(this.#rest(ref).join(''));
    const unref = among(
      this.#finals,
      (word) => (retains && word === 'release') || UNREFERENCES.has(word),
    );
    // One that is dropped by address is a separate object, which `ref` makes anew.
    const isSeparate =
      unref && pointee(pointee(unref.signature.parameters[0].type)) && !this.handle.hidesPointer;
    // Beside `loop_destroy`, a bare `ref` and `unref` count something else, as libev's do.
    const namesClass = (each: HeaderFunction): boolean =>
      restOf(each, this.handle, this.subject).named;
    const isOthers =
      !namesClass(ref) &&
      this.#finals.some(
        (each) => each !== unref && namesClass(each) && FREES.has(this.#rest(each).join()),
      );
    return isSeparate || isOthers ? undefined : { ref, unref, floats: sink !== undefined };
  }

  /** The one whose name is a destructor's verb, with at most the name of the class. */
  named(): HeaderFunction | undefined {
    const { givers, takers } = this.uses;
    const isMade = givers.some((each) => CREATES.occursIn(this.#rest(each)));
    const isFilled =
      !givers.some((each) => !pointsToConst(each.signature.result)) &&
      Boolean(this.handle.record?.size);
    const isInitialized = isFilled && takers.some((each) => INITIALIZES.occursIn(this.#rest(each)));
    const verbs = isMade
      ? DESTROYS
      : isInitialized
        ? ENDS_INITIALIZED
        : isFilled
          ? ENDS_FILLED
          : FREES;
    const verbOf = (each: HeaderFunction): string => this.#rest(each)[0];
    // Without a `ref`, an `unref` may only empty the object, so any other verb goes before it.
    const rankOf = (each: HeaderFunction): number =>
      UNREFERENCES.has(verbOf(each)) ? verbs.words.length : verbs.rank(verbOf(each));
    const candidates = this.#finals
      .filter((each) => this.#rest(each).length === 1 && verbs.has(verbOf(each)))
      .sort((a, b) => rankOf(a) - rankOf(b));
    const [best] = candidates;
    const saves =
      best?.signature.result.kind === 'number' &&
      !FREES.has(verbOf(best)) &&
      this.#finals.some((each) => this.#rest(each).length === 1 && DISCARDS.has(verbOf(each)));
    if (saves) return undefined;
    if (!best || !AMBIGUOUS.has(verbOf(best))) return best;
    const documented = this.documented();
    if (documented) return documented;
    // What can fail does more than free memory. Beside a `close`, the name cannot say what.
    const mayFail = best.signature.result.kind !== 'void';
    const closes = candidates.some((each) => verbOf(each) === 'close');
    const deletes = verbOf(best) === 'delete';
    return (mayFail && (closes || deletes)) || (deletes && closes) ? undefined : best;
  }

  /** Whether an answer could name a destructor. */
  hasCandidate(): boolean {
    return this.#finals.some((each) => {
      const rest = this.#rest(each);
      return rest.length === 1 && (DESTROYS.has(rest[0]) || MAY_END.has(rest[0]));
    });
  }

  /** Whether objects give their parents and children. A tree frees its nodes whatever their counts. */
  isTree(): boolean {
    const givers = new Set(this.uses.givers);
    const steps = this.uses.takers
      .filter((each) => givers.has(each))
      .flatMap((each) => this.#rest(each));
    return steps.includes('child') && steps.includes('parent');
  }

  /** The one that the comments of all that give one tell the caller to use. */
  documented(): HeaderFunction | undefined {
    const told = new Set(
      this.uses.givers.flatMap((giver) => {
        const manual = this.#manual(giver);
        const own = giver.signature.parameters.flatMap((_, index) => manual.own(index));
        return [...manual.body, ...manual.own(), ...own]
          .filter(saysOurs)
          .flatMap((sentence) => sentence.split(/\W+/));
      }),
    );
    // What frees `Cursors` is for an array of them.
    const [close, ...rivals] = this.#finals.filter(
      ({ name }) => told.has(name) && !isPlural({ name }),
    );
    return rivals.length === 0 ? close : undefined;
  }

  /** The `x_clear` of the one `x_init`, for a struct that nothing gives. With two pairs, neither is it. */
  undoingInitializer(): HeaderFunction | undefined {
    const { givers, takers } = this.uses;
    if (givers.some((each) => CREATES.occursIn(this.#rest(each))) || !this.handle.record?.size)
      return undefined;
    const stemOf = (each: HeaderFunction, verbs: Vocabulary): string | undefined => {
      const rest = this.#rest(each);
      return verbs.has(rest.at(-1)) ? rest.slice(0, -1).join() : undefined;
    };
    const stems = new Set(takers.flatMap((each) => stemOf(each, INITIALIZES) ?? []));
    const [close, ...rivals] = this.#finals.filter((each) =>
      stems.has(stemOf(each, ENDS_INITIALIZED) ?? '.'),
    );
    return rivals.length === 0 ? close : undefined;
  }

  /** The `exit` of a library whose `init` is all that gives its context. */
  leaving(): HeaderFunction | undefined {
    const { givers } = this.uses;
    if (givers.length === 0 || !givers.every((each) => INITIALIZES.has(this.#rest(each)[0])))
      return undefined;
    const [close, ...rivals] = this.#finals.filter(
      (each) => LEAVES.has(this.#rest(each).join()) && each.signature.result.kind === 'void',
    );
    return rivals.length === 0 ? close : undefined;
  }

  /** A pointer and its length hold only one thing to free, whatever a name such as `freecode` calls it. */
  freeingSlice(): HeaderFunction | undefined {
    const { record } = this.handle;
    if (!record || !isSlice(record) || this.uses.givers.length > 0) return undefined;
    const [close, ...rivals] = this.#finals.filter(
      (each) => each.signature.result.kind === 'void' && /^free(?!z)/.test(this.#rest(each)[0]),
    );
    return rivals.length === 0 ? close : undefined;
  }

  /** Those that share other words than the type's with a constructor, as `archive_read_free` does. */
  paired(general: HeaderFunction | undefined): HeaderFunction[] {
    const made = new Set(
      this.uses.givers
        .filter((each) => CONSTRUCTS.occursIn(this.#rest(each)))
        .map((each) => otherWords(this.#rest(each)).join()),
    );
    // Beside `reference_free`, a `branch_delete` that pairs with `branch_create` deletes the branch.
    const generalVerb = general && this.#rest(general).find((word) => DESTROYS.has(word));
    const frees = (each: HeaderFunction, verb: string): boolean =>
      generalVerb === undefined
        ? !AMBIGUOUS.has(verb) || each.signature.result.kind === 'void'
        : verb === generalVerb;
    const freeing = [FREES, UNMAKES, ...(general ? [] : [CLOSES])].flatMap((verbs) =>
      this.#finals.filter((each) => {
        const rest = this.#rest(each);
        return (
          rest.some((word) => verbs.has(word) && frees(each, word)) && !CONSTRUCTS.occursIn(rest)
        );
      }),
    );
    return freeing.filter((each) => {
      const words = otherWords(this.#rest(each));
      return each !== general && words.length > 0 && made.delete(words.join());
    });
  }

  #rest(each: HeaderFunction): string[] {
    return restOf(each, this.handle, this.subject).rest;
  }

  #manual(each: HeaderFunction): Manual {
    return new Manual(this.subject.header.facts.ofFunction(each), each.signature.parameters);
  }
}

function variantOf(parent: HandleType, close: HeaderFunction, subject: Subject): HandleType {
  const noun = otherWords(subject.wordsOf(close.name));
  const names = [[...subject.prefix, ...noun].join('_')];
  const { place } = close;
  return {
    ...parent,
    names,
    nouns: [noun],
    place,
    parent,
    isVariant: true,
    close,
    variants: new Map(),
  };
}

function otherWords(words: readonly string[]): string[] {
  return words.filter(
    (word) => ![CONSTRUCTS, FREES, UNMAKES, CLOSES].some((verbs) => verbs.has(word)),
  );
}
