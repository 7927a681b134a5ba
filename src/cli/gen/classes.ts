// Decides which C types become handle classes, and finds their destructors and reference counts.
import { namesCount } from '../header/lengths';
import { bare, pointee, recordOf, signatureOf, typedefsOf } from '../header/model';
import type { CFunction, CRecord, CType, CTypedef, Place } from '../header/model';
import { wordsOf } from '../header/words';
import { withoutWords } from './names';
import { isByte, isPlain } from './plain-data';
import type { Subject } from './subject';
import {
  CONSTRUCTS,
  CREATES,
  DESTROYS,
  FREES,
  INITIALIZES,
  REFERENCES,
  UNMAKES,
  UNREFERENCES,
} from './vocabulary';

/** A C type that becomes a class. */
export interface HandleType {
  /** Its C names, the best first. */
  readonly names: readonly string[];
  /** The words by which functions' names mention it, for each of its names. */
  readonly nouns: readonly (readonly string[])[];
  readonly place: Place;
  /** One of the library's own headers declares it. */
  readonly isOwn: boolean;
  readonly record: CRecord | undefined;
  /** Its best name is a typedef of the pointer, so it is written without a star. */
  hidesPointer: boolean;
  /** The caller allocates it. */
  allocated: boolean;
  close?: CFunction;
  ref?: CFunction;
  /** Claims the floating reference that a new one has, as in GLib. */
  sink?: CFunction;
  readonly parent?: HandleType;
  /** Kinds of it that have their own constructor and destructor, by the words that name them. */
  readonly variants: Map<string, HandleType>;
}

type Identity = CRecord | CTypedef;

const MAX_NOUNS = 8;
const TYPE_SUFFIX = /^(?:t|s|p|ptr|ref|struct|handle)$/;
const PLACEHOLDER_MEMBER = /unused|dummy|opaque/i;

/** The handle types of a library. */
export class Classes {
  readonly #subject: Subject;
  readonly #types = new Map<Identity, HandleType | undefined>();
  readonly #variantsByClose = new Map<CFunction | undefined, HandleType>();
  readonly #pointerNames = new Map<CRecord, string[]>();
  /** The functions whose first parameter is each type, and those that give one. */
  readonly #takers = new Map<Identity, CFunction[]>();
  readonly #givers = new Map<Identity, CFunction[]>();
  /** Types whose references only an inline function drops, so that haft cannot. */
  readonly #countedInline = new Set<Identity>();
  /** Records that the library hands to callbacks, or points to from its own. */
  readonly #lent = new Set<CRecord>();
  /** Records that some function takes a pointer to. */
  readonly #passed = new Set<CRecord>();
  /** Records that are passed by value or in arrays. */
  readonly #values = new Set<CRecord>();

  constructor(subject: Subject) {
    this.#subject = subject;
    for (const { name, resolved } of subject.header.typedefs.values()) {
      const record = recordOf(pointee(resolved));
      if (record) append(this.#pointerNames, record, name);
      this.#noteLending(resolved);
    }
    for (const { members = [] } of subject.header.records) {
      for (const { type } of members) {
        this.#noteLending(type);
        const record = recordOf(pointee(type));
        if (record) this.#lent.add(record);
      }
    }
    for (const each of subject.functions) this.#noteUses(each);
    for (const { name, inline, signature } of subject.declared) {
      if (!inline || !UNREFERENCES.occursIn(wordsOf(name))) continue;
      for (const each of identitiesOf(signature.parameters.at(0)?.type))
        this.#countedInline.add(each);
    }
  }

  /** The class whose handle a value of this type is. */
  handleOf(type: CType | undefined): HandleType | undefined {
    for (const identity of identitiesOf(type)) {
      const handle = this.#typeOf(identity);
      if (handle) return handle;
    }
    return undefined;
  }

  /** The class of a record, unless it is a plain struct. */
  ofRecord(record: CRecord): HandleType | undefined {
    return this.#typeOf(record);
  }

  /** The class whose `close` or `ref` a function is. */
  servedBy(each: CFunction): HandleType | undefined {
    const type = each.signature.parameters.at(0)?.type;
    const handle = type && (this.handleOf(type) ?? this.handleOf(pointee(type)));
    return each === handle?.close || each === handle?.ref
      ? handle
      : this.#variantsByClose.get(each);
  }

  /** The variant of a class that a function's name mentions, or the class itself. */
  variantIn(handle: HandleType, each: CFunction): HandleType {
    const words = this.#subject.wordsOf(each.name);
    const stems = words.map((_, count) => words.slice(0, count).join());
    return stems.map((stem) => handle.variants.get(stem)).findLast(Boolean) ?? handle;
  }

  /** What a function's name says beyond the library and the class; `named` if it says the class. */
  restOf(each: CFunction, handle: HandleType): { rest: string[]; named: boolean } {
    const words = this.#subject.wordsOf(each.name).flatMap((word) => splitFused(word, handle));
    for (const noun of handle.nouns) {
      const rest = withoutWords(words, noun);
      if (rest) return { rest, named: true };
    }
    return { rest: words, named: false };
  }

  #noteLending(type: CType): void {
    for (const parameter of signatureOf(type)?.parameters ?? []) {
      const record = recordOf(pointee(parameter.type));
      if (record) this.#lent.add(record);
    }
  }

  #noteUses(each: CFunction): void {
    const { result, parameters } = each.signature;
    const [first] = parameters;
    for (const identity of [
      ...identitiesOf(first?.type),
      ...identitiesOf(first && pointee(first.type)),
    ]) {
      append(this.#takers, identity, each);
    }
    for (const given of [result, ...parameters.map(({ type }) => pointee(type))]) {
      for (const identity of identitiesOf(given)) append(this.#givers, identity, each);
    }
    parameters.forEach(({ type }, index) => {
      this.#noteLending(type);
      const target = recordOf(pointee(type));
      const counted = index > 0 && namesCount(parameters[index + 1]?.name);
      const value = recordOf(type) ?? (counted ? target : undefined);
      if (target) this.#passed.add(target);
      if (value) this.#values.add(value);
    });
  }

  #typeOf(identity: Identity): HandleType | undefined {
    if (!this.#types.has(identity)) {
      const handle = this.#classify(identity);
      this.#types.set(identity, handle);
      for (const variant of handle?.variants.values() ?? []) {
        this.#variantsByClose.set(variant.close, variant);
      }
    }
    return this.#types.get(identity);
  }

  #classify(identity: Identity): HandleType | undefined {
    const handle = this.#describe(identity);
    if (handle.names.length === 0) return undefined;
    const takers = this.#takers.get(identity) ?? [];
    const givers = this.#givers.get(identity) ?? [];
    // Its `delete` would ignore the other references, so it gets no destructor.
    if (this.#countedInline.has(identity)) return handle;
    this.#findLifecycle(handle, takers, givers);
    const { record } = handle;
    if (!record) {
      // `typedef void CURL` can only be opaque. A typedef of `void *` may be for any memory, so the
      // library must also free it, by that name.
      const isOpaque = handle.hidesPointer
        ? handle.close && this.restOf(handle.close, handle).named
        : !/void/i.test(handle.names[0]);
      return isOpaque && givers.length > 0 ? handle : undefined;
    }

    const members = record.members ?? [];
    const isToken = members.length === 1 && PLACEHOLDER_MEMBER.test(members[0].name ?? '');
    if (isPlain(record) && !isToken && (!handle.close || this.#values.has(record))) {
      return undefined;
    }
    const initialized = takers.some(({ name }) => INITIALIZES.occursIn(wordsOf(name)));
    // Zeroed memory is no table of functions, and no stand-in for what the library itself makes.
    const mayBeZeroed = !this.#lent.has(record) && !members.some(({ type }) => signatureOf(type));
    const isCallers = handle.isOwn && givers.length === 0 && this.#passed.has(record);
    handle.allocated = Boolean(record.size) && isCallers && (initialized || mayBeZeroed);
    handle.hidesPointer &&= !handle.allocated;
    return handle;
  }

  #describe(identity: Identity): HandleType {
    const record = 'keyword' in identity ? identity : undefined;
    const pointerNames =
      'keyword' in identity ? (this.#pointerNames.get(identity) ?? []) : [identity.name];
    const aliases = record?.aliases ?? [];
    const publicFirst = aliases.toSorted((a, b) => Number(a[0] === '_') - Number(b[0] === '_'));
    const names = [...publicFirst, ...pointerNames, ...(record?.tag ? [record.tag] : [])];
    const nouns = names.slice(0, MAX_NOUNS).map((name) => {
      const words = this.#subject.wordsOf(name);
      const suffix = words.length > 1 ? TYPE_SUFFIX : /^t$/;
      return suffix.test(words.at(-1) ?? '') ? words.slice(0, -1) : words;
    });
    const isVoid = 'resolved' in identity && identity.resolved.kind === 'void';
    const hidesPointer = aliases.length === 0 && pointerNames.length > 0 && !isVoid;
    const { place } = identity;
    const isOwn = this.#subject.header.ownFiles.has(place.file);
    return {
      names,
      nouns,
      place,
      isOwn,
      record,
      hidesPointer,
      allocated: false,
      variants: new Map(),
    };
  }

  #findLifecycle(handle: HandleType, takers: CFunction[], givers: CFunction[]): void {
    const rest = (each: CFunction): string[] => this.restOf(each, handle).rest;
    const unary = takers.filter(
      ({ signature }) => signature.parameters.length === 1 && !signature.variadic,
    );
    // Where nothing gives a reference, `unref` means something else, as it does in libuv.
    const finals = unary.filter(
      (each) =>
        /void|scalar|enum/.test(bare(each.signature.result).kind) &&
        (givers.length > 0 || !UNREFERENCES.occursIn(rest(each))),
    );
    const isMade = givers.some((each) => CREATES.occursIn(rest(each)));
    const verbs = isMade ? DESTROYS : FREES;
    [handle.close] = finals
      .filter((each) => rest(each).length === 1 && verbs.has(rest(each)[0]))
      .sort((a, b) => verbs.rank(rest(a)[0]) - verbs.rank(rest(b)[0]));

    // `archive_read_new` with `archive_read_free`: a pair that shares other words than the type's.
    const made = new Set(
      givers
        .filter((each) => CONSTRUCTS.occursIn(rest(each)))
        .map((each) => otherWords(rest(each)).join()),
    );
    const freeing = [FREES, UNMAKES].flatMap((verbs) =>
      finals.filter((each) => verbs.occursIn(rest(each)) && !CONSTRUCTS.occursIn(rest(each))),
    );
    const pairs = freeing.filter((each) => {
      const words = otherWords(rest(each));
      return words.length > 0 && made.delete(words.join());
    });
    if (pairs.length === 1 && !handle.close) {
      [handle.close] = pairs;
    } else {
      for (const variant of pairs.map((close) => this.#variant(handle, close))) {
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

  #variant(parent: HandleType, close: CFunction): HandleType {
    const noun = otherWords(this.#subject.wordsOf(close.name));
    const names = [[...this.#subject.prefix, ...noun].join('_')];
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
}

/** What a value may be a handle of: the record pointed to, or typedefs of a pointer or of `void`. */
function identitiesOf(type: CType | undefined): Identity[] {
  const target = type && pointee(type);
  const record = recordOf(target);
  if (record) return [record];
  if (!target || !isByte(target)) return [];
  return [...typedefsOf(type), ...(bare(target).kind === 'void' ? typedefsOf(target) : [])];
}

function otherWords(words: readonly string[]): string[] {
  return words.filter((word) => !CONSTRUCTS.has(word) && !FREES.has(word) && !UNMAKES.has(word));
}

/** Parts a verb from the class's name where they are one word: `gzclose`, `fopen`, `closedir`. */
function splitFused(word: string, { nouns }: HandleType): string[] {
  for (const noun of nouns.filter((words) => words.length > 0)) {
    const [first] = noun;
    const verb = [
      word.startsWith(first) ? word.slice(first.length) : '',
      word.startsWith(first[0]) && noun.length === 1 ? word.slice(1) : '',
      word.endsWith(first) ? word.slice(0, -first.length) : '',
    ].find((part) => CONSTRUCTS.has(part) || DESTROYS.has(part));
    if (verb !== undefined) return [...noun, verb];
  }
  return [word];
}

function append<Key, Value>(map: Map<Key, Value[]>, key: Key, value: Value): void {
  const values = map.get(key);
  if (values) values.push(value);
  else map.set(key, [value]);
}
