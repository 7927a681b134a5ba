// Structs that the caller allocates and that C links into another object, as an event loop does its
// timers and its requests. haft can leave them in place for as long as that object lasts.
import { pointedSignature, pointee, pointsToConst, recordOf } from '../header/model';
import type { HeaderFunction, HeaderMember, HeaderRecord, HeaderType } from '../header/model';
import { spell } from '../header/spell';
import { wordsOf } from '../header/words';
import type { Subject } from './subject';
import { append, type Usage } from './usage';
import { INITIALIZES } from './vocabulary';

/** Fewer members than this can be alike by chance. */
const MIN_SHARED = 3;
/** In a name or a comment, it says that the struct is not a new one. */
const GOES_ON = /\b(?:resum|continu|again|cancel|earlier|previous|already|filled in)/i;

const targetOf = ({ type }: { type: HeaderType }): HeaderRecord | undefined =>
  recordOf(pointee(type));

const signOf = (members: readonly HeaderMember[]): string =>
  members.map(({ name, type }) => spell(type, name)).join(';');

/** The linked structs of a library, and the structs that stand for what they have in common. */
export class Linking {
  readonly #setters = new Map<HeaderRecord, HeaderFunction[]>();
  readonly #bases = new Set<HeaderRecord>();
  readonly #owners = new Set<HeaderRecord | undefined>();
  /** The structs that functions take, by their first members. */
  readonly #alike = new Map<string, HeaderRecord[]>();
  readonly #lineages = new Map<HeaderRecord, HeaderRecord[]>();

  constructor(subject: Subject, usage: Usage) {
    const records = subject.own(usage.passed).filter(({ size, isUnion }) => size && !isUnion);
    for (const record of records.filter(({ members }) => members.length >= MIN_SHARED)) {
      append(this.#alike, signOf(record.members.slice(0, MIN_SHARED)), record);
    }
    const writers = new Map<HeaderRecord | undefined, HeaderFunction[]>();
    for (const each of subject.functions) {
      const written = each.signature.parameters.filter(({ type }) => !pointsToConst(type));
      for (const record of new Set(written.map(targetOf))) append(writers, record, each);
    }
    const isSingle = (record: HeaderRecord): boolean =>
      usage.of(record).givers.length === 0 && !usage.passedInArrays.has(record);
    for (const record of records.filter(isSingle)) {
      const setters = this.#findSetters(record, writers.get(record) ?? [], subject);
      if (setters.length === 0) continue;
      this.#setters.set(record, setters);
      for (const member of record.members) this.#owners.add(targetOf(member));
      for (const base of this.#lineageOf(record).slice(1)) this.#bases.add(base);
    }
  }

  /** The functions that each set up a new one inside another object. Undefined if there are none. */
  settersOf(record: HeaderRecord): readonly HeaderFunction[] | undefined {
    return this.#setters.get(record);
  }

  /** Whether a linked struct begins with all the members of this one. */
  isBase(record: HeaderRecord): boolean {
    return this.#bases.has(record);
  }

  /** Whether a linked struct points to this one. */
  isOwner(record: HeaderRecord): boolean {
    return this.#owners.has(record);
  }

  /** The longest such struct that this one begins with. */
  baseOf(record: HeaderRecord): HeaderRecord | undefined {
    if (!this.#setters.has(record) && !this.#bases.has(record)) return undefined;
    return this.#lineageOf(record).at(1);
  }

  /** Its initializers; or, if it needs none, the functions whose callback gets it back. */
  #findSetters(
    record: HeaderRecord,
    writers: readonly HeaderFunction[],
    subject: Subject,
  ): HeaderFunction[] {
    const [noun] = subject.wordsOf(record.aliases.at(0) ?? record.tag ?? '');
    const initializers = writers.filter(({ name }) => {
      const words = wordsOf(name);
      return INITIALIZES.occursIn(words) && words.includes(noun);
    });
    const goesOn = (each: HeaderFunction): boolean =>
      GOES_ON.test(`${wordsOf(each.name).join(' ')} ${subject.header.facts.ofFunction(each).text}`);
    const candidates =
      initializers.length > 0
        ? initializers
        : writers.filter((each) => callsBack(each, record) && !goesOn(each));
    const owners = new Set(record.members.map(targetOf));
    const hasOwner = ({ signature }: HeaderFunction): boolean => {
      const others = signature.parameters.flatMap((each) => targetOf(each) ?? []);
      const owner = others.find((each) => each !== record);
      return (
        owner !== undefined &&
        others.filter((each) => each === record).length === 1 &&
        this.#lineageOf(owner).some((each) => owners.has(each))
      );
    };
    // One that can be set up alone need not be a part of anything.
    return initializers.every(hasOwner) ? candidates.filter(hasOwner) : [];
  }

  /** A struct, and those with whose members it begins, the longest first. */
  #lineageOf(record: HeaderRecord): HeaderRecord[] {
    let lineage = this.#lineages.get(record);
    if (!lineage) {
      const { members } = record;
      const bases = (this.#alike.get(signOf(members.slice(0, MIN_SHARED))) ?? []).filter(
        (base) =>
          // A kind may add no member of its own on this system.
          (base.members.length < members.length || base.place.line < record.place.line) &&
          signOf(base.members) === signOf(members.slice(0, base.members.length)),
      );
      lineage = [record, ...bases.sort((a, b) => b.members.length - a.members.length)];
      this.#lineages.set(record, lineage);
    }
    return lineage;
  }
}

/** Whether a function is given a callback, alone or in a struct, whose subject is that record. */
function callsBack({ signature }: HeaderFunction, record: HeaderRecord): boolean {
  const options = signature.parameters.filter(({ type }) => pointsToConst(type));
  return [...signature.parameters, ...options.flatMap((each) => targetOf(each)?.members ?? [])]
    .flatMap(({ type }) => pointedSignature(type)?.parameters.slice(0, 1) ?? [])
    .some((first) => targetOf(first) === record);
}
