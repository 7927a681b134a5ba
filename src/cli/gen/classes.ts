// Decides which C types become handle classes, and which are copied as structs.
import { pointee, pointsToConst, recordOf, signatureOf } from '../header/model';
import type { HeaderFunction, HeaderRecord, HeaderType } from '../header/model';
import { wordsOf } from '../header/words';
import type { Answers } from './answers';
import { restOf, type HandleType } from './handle-type';
import { findLifecycle, type Uses } from './lifecycle';
import { Linking } from './linking';
import {
  endsInArray,
  holdsMemory,
  isAnyAddress,
  isPlain,
  isSlice,
  isString,
  lengthsIn,
} from './plain-data';
import type { Subject } from './subject';
import { tableOf } from './tables';
import { identitiesOf, Usage, type Identity } from './usage';
import { CONTEXTS, COPIES, CREATES, EMPTIES, INITIALIZES, Vocabulary } from './vocabulary';

/** A struct that JavaScript sees as a plain object. */
export interface Data {
  /** It only goes in, and what it has that cannot be converted stays zero. */
  readonly isSettings: boolean;
  /** Fills in its defaults. */
  readonly init?: HeaderFunction | undefined;
  /** Frees what it points to. */
  readonly free?: HeaderFunction | undefined;
}

const MAX_NOUNS = 8;
const TYPE_SUFFIX = /^(?:t|s|p|ptr|ref|struct|handle)$/;
const PLACEHOLDER_MEMBER = /unused|dummy|opaque/i;
/** Names a pointer to any memory at all. */
const ANY_MEMORY = /void|any|pointer|addr|data|buf|mem|^g?ptr|_ptr(?:_t)?$|generic|arg/i;
const SETTINGS = new Vocabulary(
  'options opts config configuration params parameters settings callbacks cbs hooks',
);
/** Names a struct whose numbers are the library's own business. */
const STATES = new Vocabulary('ctx context state stream');

/** The handle types of a library. */
export class Classes {
  readonly #subject: Subject;
  readonly #answers: Answers;
  readonly #usage: Usage;
  readonly #linking: Linking;
  readonly #types = new Map<Identity, HandleType | undefined>();
  readonly #uses = new Map<HandleType, Uses>();
  readonly #data = new Map<HeaderRecord, Data>();
  readonly #variantsByClose = new Map<HeaderFunction | undefined, HandleType>();

  constructor(subject: Subject, answers: Answers) {
    this.#subject = subject;
    this.#answers = answers;
    this.#usage = new Usage(subject);
    this.#linking = new Linking(subject, this.#usage);
  }

  /** The class whose handle a value of this type is. */
  handleOf(type: HeaderType | undefined): HandleType | undefined {
    for (const identity of identitiesOf(type)) {
      const handle = this.#typeOf(identity);
      if (handle && (handle.byValue || type?.kind !== 'record')) return handle;
    }
    return undefined;
  }

  /** The class of a record, unless it is a plain struct. */
  ofRecord(record: HeaderRecord): HandleType | undefined {
    return this.#typeOf(record);
  }

  /** The class of the struct that a typedef names. */
  named(cName: string | undefined): HandleType | undefined {
    const record = recordOf(this.#subject.header.typedefs.get(cName ?? '')?.target);
    return record && this.#typeOf(record);
  }

  /** How a record is copied, if it can be. A class's record may be, too, inside another. */
  dataOf(record: HeaderRecord): Data | undefined {
    this.#typeOf(record);
    return this.#data.get(record) ?? (isPlain(record) ? { isSettings: false } : undefined);
  }

  /** The class whose `close` or `ref` a function is. */
  servedBy(each: HeaderFunction): HandleType | undefined {
    const type = each.signature.parameters.at(0)?.type;
    const handle = type && (this.handleOf(type) ?? this.handleOf(pointee(type)));
    return each === handle?.close || each === handle?.ref
      ? handle
      : this.#variantsByClose.get(each);
  }

  /** The struct whose `init` or `free` a function is. */
  structServedBy(each: HeaderFunction): HeaderRecord | undefined {
    const record = recordOf(pointee(each.signature.parameters.at(0)?.type));
    const data = record && this.dataOf(record);
    return each === data?.init || each === data?.free ? record : undefined;
  }

  /** The variant of a class that a function's name mentions, or the class itself. */
  variantIn(handle: HandleType, each: HeaderFunction): HandleType {
    const words = this.#subject.wordsOf(each.name);
    const stems = words.map((_, count) => words.slice(0, count).join());
    return stems.map((stem) => handle.variants.get(stem)).findLast(Boolean) ?? handle;
  }

  /** The functions that give a handle of a class. */
  giversOf(handle: HandleType): readonly HeaderFunction[] {
    return this.#uses.get(handle)?.givers ?? [];
  }

  /** The functions whose first parameter is a handle of a class. */
  takersOf(handle: HandleType): readonly HeaderFunction[] {
    return this.#uses.get(handle)?.takers ?? [];
  }

  /** Whether a class's objects come set up, and have structs linked into them. */
  ownsLinked({ record, allocated }: HandleType): boolean {
    return !allocated && record !== undefined && this.#linking.isOwner(record);
  }

  /** Whether objects of a class are made from another class's, which they may then need. */
  isDependent(handle: HandleType): boolean {
    return this.giversOf(handle).some(({ name, signature }) => {
      const isOther = ({ type }: { type: HeaderType }): boolean =>
        (this.handleOf(type) ?? handle) !== handle;
      return (
        !COPIES.occursIn(wordsOf(name)) && signature.parameters.some(isOther) && this.#makes(name)
      );
    });
  }

  #makes(name: string): boolean {
    const words = wordsOf(name);
    return CREATES.occursIn(words) || words.includes('lookup');
  }

  #typeOf(identity: Identity): HandleType | undefined {
    if (!this.#types.has(identity)) {
      // A .gir could make a class its own ancestor.
      this.#types.set(identity, undefined);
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
    const { record } = handle;
    const uses = this.#usage.of(identity);
    this.#uses.set(handle, uses);
    // Its `delete` would ignore the other references, so it gets no destructor.
    if (this.#usage.countedInline.has(identity)) return handle;
    const parent = this.#parentOf(handle);
    if (parent) return Object.assign(handle, { parent });
    findLifecycle(handle, uses, this.#subject, this.#answers);
    if (!record) return this.#isOpaque(identity, handle, uses) ? handle : undefined;

    if (this.#link(record, handle)) return handle;
    const data = this.#asData(record, handle, uses);
    if (data) this.#data.set(record, data);
    if (data || isAnyAddress({ kind: 'record', record })) return undefined;
    handle.byValue = this.#usage.passedByValue.has(record) && Boolean(record.size);
    handle.allocated = !handle.byValue && !tableOf(record) && this.#isCallers(record, handle, uses);
    handle.hidesPointer &&= !handle.allocated && !handle.byValue;
    if (handle.byValue) handle.ref = undefined;
    return handle;
  }

  /** One with a destructor can leave its owner at any time, and so is an ordinary child. */
  #link(record: HeaderRecord, handle: HandleType): boolean {
    const linking = this.#linking;
    const linkedBy = linking.settersOf(record);
    const isBase = !linkedBy && linking.isBase(record);
    if (handle.close || !(linkedBy || isBase) || endsInArray(record)) return false;
    const base = linking.baseOf(record);
    const parent = base && this.#typeOf(base);
    Object.assign(handle, { linkedBy, isBase, allocated: !isBase, hidesPointer: false });
    if (parent?.isBase) handle.parent = parent;
    return true;
  }

  /** The nearest ancestor that the header declares, by a .gir. */
  #parentOf({ names: [name] }: HandleType): HandleType | undefined {
    const { facts } = this.#subject.header;
    const seen = new Set([name]);
    for (
      let { parent } = facts.ofType(name);
      parent && !seen.has(parent);
      { parent } = facts.ofType(parent)
    ) {
      const handle = this.named(parent);
      if (handle) return handle;
      seen.add(parent);
    }
    return undefined;
  }

  /** `typedef void CURL` can only be opaque, but a typedef of a pointer may be for any memory. */
  #isOpaque(identity: Identity, handle: HandleType, { givers, takers }: Uses): boolean {
    const [name] = handle.names;
    if (givers.length === 0) return false;
    if (!handle.hidesPointer) return !/void/i.test(name);
    if (handle.close && restOf(handle.close, handle, this.#subject).named) return true;
    const isUntyped = 'target' in identity && pointee(identity.target)?.kind === 'void';
    const isAnyones =
      ANY_MEMORY.test(name) || CONTEXTS.occursIn(wordsOf(name).filter((word) => !STATES.has(word)));
    return isUntyped && !isAnyones && takers.length > 0 && !this.#usage.measured.has(identity);
  }

  #asData(record: HeaderRecord, handle: HandleType, { givers, takers }: Uses): Data | undefined {
    const usage = this.#usage;
    const { members } = record;
    const { close } = handle;
    if (tableOf(record)) return undefined;
    const kind = handle.nouns[0].at(-1);
    const initializers = takers.filter((each) => this.#initializes(each, handle));
    if (!isPlain(record)) {
      // What C only reports is safer copied at once than read later.
      const isReport =
        !close &&
        givers.length > 0 &&
        !usage.passed.has(record) &&
        members.length > 0 &&
        members.every((each) => each.type.kind === 'number' || isString(record, each));
      if (isReport && !record.isUnion && members.every(({ name }) => name))
        return { isSettings: false };
      const isSettings = SETTINGS.has(kind) && !close && givers.length === 0;
      const isListable = !record.isUnion && members.length > 0 && members.every(({ name }) => name);
      if (!isSettings || !isListable || endsInArray(record)) return undefined;
      const init = initializers.find(
        (each) => restOf(each, handle, this.#subject).rest.length === 1,
      );
      // Without its own initializer, zeros may be no valid settings.
      if (init) return this.#subject.defaultsOf(init, record) ? { isSettings, init } : undefined;
      return usage.written.has(record) ? undefined : { isSettings };
    }
    if (members.length === 1 && PLACEHOLDER_MEMBER.test(members[0].name)) return undefined;
    // A copy of a semaphore, say, is no semaphore.
    if (members.every(({ name }) => name.startsWith('__')) && usage.written.has(record))
      return undefined;
    if (isSlice(record) && !(close && givers.length > 0)) return { isSettings: false, free: close };
    if (usage.passedByValue.has(record) || usage.passedInArrays.has(record)) {
      if (!STATES.has(kind)) return { isSettings: false };
    }
    const isState = STATES.has(kind) && initializers.length > 0;
    const isAdvanced = holdsMemory(record) && usage.written.has(record);
    return close || isState || isAdvanced ? undefined : { isSettings: false };
  }

  #initializes(each: HeaderFunction, handle: HandleType): boolean {
    const { result, parameters } = each.signature;
    const isOthers =
      pointsToConst(parameters[0].type) ||
      (recordOf(pointee(result)) ?? handle.record) !== handle.record;
    return !isOthers && INITIALIZES.occursIn(restOf(each, handle, this.#subject).rest);
  }

  /** Whether the caller allocates a struct, and zeroed memory is a safe start. */
  #isCallers(record: HeaderRecord, handle: HandleType, { givers, takers }: Uses): boolean {
    const usage = this.#usage;
    // A struct of another header, such as a mutex, is allocated only if this library sets it up.
    const isKnown =
      handle.isOwn || this.#subject.own(takers).some((each) => this.#initializes(each, handle));
    if (!record.size || !isKnown || !usage.passed.has(record)) return false;
    // One that is set up and emptied in place is the caller's, even if the library lends others.
    const isEmptied = handle.close && EMPTIES.has(wordsOf(handle.close.name).at(-1));
    const isLentOnly = !givers.some(({ name }) => this.#makes(name));
    if (
      isEmptied &&
      isLentOnly &&
      !endsInArray(record) &&
      takers.some((each) => this.#initializes(each, handle))
    )
      return true;
    // Constant ones from the library do not mean that the caller cannot fill one too.
    const givesConstants = givers.every(({ signature }) => pointsToConst(signature.result));
    // Another header may give one of its own kind, as `sem_open` does.
    const isGiven = (handle.isOwn ? givers : this.#subject.own(givers)).length > 0;
    if (isGiven && !(givesConstants && usage.written.has(record))) return false;
    if (endsInArray(record)) return false;
    if (takers.some((each) => this.#initializes(each, handle))) return true;
    // Zeroed memory is no table of functions, and no stand-in for what the library itself makes.
    if (record.members.some(({ type }) => signatureOf(type))) return false;
    if (handle.close && (EMPTIES.occursIn(wordsOf(handle.close.name)) || usage.filled.has(record)))
      return true;
    return !usage.lent.has(record) && (usage.written.has(record) || isFillable(record));
  }

  #describe(identity: Identity): HandleType {
    const record = 'members' in identity ? identity : undefined;
    const pointerNames =
      'members' in identity ? (this.#usage.pointerNames.get(identity) ?? []) : [identity.name];
    const aliases = record?.aliases ?? [];
    const publicFirst = aliases.toSorted((a, b) => Number(a[0] === '_') - Number(b[0] === '_'));
    const names = [...publicFirst, ...pointerNames, ...(record?.tag ? [record.tag] : [])];
    const nouns = names.slice(0, MAX_NOUNS).map((name) => {
      const words = this.#subject.wordsOf(name);
      const suffix = words.length > 1 ? TYPE_SUFFIX : /^t$/;
      return suffix.test(words.at(-1) ?? '') ? words.slice(0, -1) : words;
    });
    const isVoid = 'target' in identity && identity.target.kind === 'void';
    const hidesPointer = aliases.length === 0 && pointerNames.length > 0 && !isVoid;
    const { place } = identity;
    const isOwn = this.#subject.header.ownFiles.has(place.file);
    const traits = { hidesPointer, allocated: false, byValue: false };
    return { names, nouns, place, isOwn, record, ...traits, variants: new Map() };
  }
}

/** Whether JavaScript can give every pointer of a struct a value. */
export function isFillable(record: HeaderRecord): boolean {
  return record.members.every((member) =>
    pointee(member.type)
      ? isString(record, member) || lengthsIn(record).has(member)
      : member.type.kind !== 'record' || isPlain(member.type.record),
  );
}
