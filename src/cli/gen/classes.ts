// Decides which C types become handle classes.
import { namesCount } from '../header/lengths';
import { pointee, recordOf, signatureOf, typedefsOf } from '../header/model';
import type { HeaderFunction, HeaderRecord, HeaderType, HeaderTypedef } from '../header/model';
import { wordsOf } from '../header/words';
import { restOf, type HandleType } from './handle-type';
import { findLifecycle } from './lifecycle';
import { isByte, isPlain } from './plain-data';
import type { Subject } from './subject';
import { INITIALIZES, UNREFERENCES } from './vocabulary';

type Identity = HeaderRecord | HeaderTypedef;

const MAX_NOUNS = 8;
const TYPE_SUFFIX = /^(?:t|s|p|ptr|ref|struct|handle)$/;
const PLACEHOLDER_MEMBER = /unused|dummy|opaque/i;

/** The handle types of a library. */
export class Classes {
  readonly #subject: Subject;
  readonly #types = new Map<Identity, HandleType | undefined>();
  readonly #variantsByClose = new Map<HeaderFunction | undefined, HandleType>();
  readonly #pointerNames = new Map<HeaderRecord, string[]>();
  /** The functions whose first parameter is each type, and those that give one. */
  readonly #takers = new Map<Identity, HeaderFunction[]>();
  readonly #givers = new Map<Identity, HeaderFunction[]>();
  /** Types whose references only an inline function drops, so that haft cannot. */
  readonly #countedInline = new Set<Identity>();
  /** Records that the library hands to callbacks, or points to from its own. */
  readonly #lent = new Set<HeaderRecord>();
  /** Records that some function takes a pointer to. */
  readonly #passed = new Set<HeaderRecord>();
  /** Records that are passed by value or in arrays. */
  readonly #values = new Set<HeaderRecord>();

  constructor(subject: Subject) {
    this.#subject = subject;
    for (const { name, target } of subject.header.typedefs.values()) {
      const record = recordOf(pointee(target));
      if (record) append(this.#pointerNames, record, name);
      this.#noteLending(target);
    }
    for (const { members } of subject.header.records) {
      for (const { type } of members) {
        this.#noteLending(type);
        const record = recordOf(pointee(type));
        if (record) this.#lent.add(record);
      }
    }
    for (const each of subject.functions) this.#noteUses(each);
    for (const { name, inline, signature } of subject.declared) {
      if (!inline || !UNREFERENCES.occursIn(wordsOf(name))) continue;
      const counted = signature.parameters.at(0)?.type;
      for (const identity of identitiesOf(counted)) this.#countedInline.add(identity);
    }
  }

  /** The class whose handle a value of this type is. */
  handleOf(type: HeaderType | undefined): HandleType | undefined {
    for (const identity of identitiesOf(type)) {
      const handle = this.#typeOf(identity);
      if (handle) return handle;
    }
    return undefined;
  }

  /** The class of a record, unless it is a plain struct. */
  ofRecord(record: HeaderRecord): HandleType | undefined {
    return this.#typeOf(record);
  }

  /** The class whose `close` or `ref` a function is. */
  servedBy(each: HeaderFunction): HandleType | undefined {
    const type = each.signature.parameters.at(0)?.type;
    const handle = type && (this.handleOf(type) ?? this.handleOf(pointee(type)));
    return each === handle?.close || each === handle?.ref
      ? handle
      : this.#variantsByClose.get(each);
  }

  /** The variant of a class that a function's name mentions, or the class itself. */
  variantIn(handle: HandleType, each: HeaderFunction): HandleType {
    const words = this.#subject.wordsOf(each.name);
    const stems = words.map((_, count) => words.slice(0, count).join());
    return stems.map((stem) => handle.variants.get(stem)).findLast(Boolean) ?? handle;
  }

  #noteLending(type: HeaderType): void {
    for (const parameter of signatureOf(type)?.parameters ?? []) {
      const record = recordOf(pointee(parameter.type));
      if (record) this.#lent.add(record);
    }
  }

  #noteUses(each: HeaderFunction): void {
    const { result, parameters } = each.signature;
    const [first] = parameters;
    for (const identity of [...identitiesOf(first?.type), ...identitiesOf(pointee(first?.type))]) {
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
    findLifecycle(handle, takers, givers, this.#subject);
    const { record } = handle;
    if (!record) {
      // `typedef void CURL` can only be opaque. A typedef of `void *` may be for any memory, so the
      // library must also free it, by that name.
      const isOpaque = handle.hidesPointer
        ? handle.close && restOf(handle.close, handle, this.#subject).named
        : !/void/i.test(handle.names[0]);
      return isOpaque && givers.length > 0 ? handle : undefined;
    }

    const { members } = record;
    const isToken = members.length === 1 && PLACEHOLDER_MEMBER.test(members[0].name);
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
    const record = 'members' in identity ? identity : undefined;
    const pointerNames =
      'members' in identity ? (this.#pointerNames.get(identity) ?? []) : [identity.name];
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
}

/** What a value may be a handle of: the record pointed to, or typedefs of a pointer or of `void`. */
function identitiesOf(type: HeaderType | undefined): Identity[] {
  const target = pointee(type);
  const record = recordOf(target);
  if (record) return [record];
  if (!type || !target || !isByte(target)) return [];
  return [...typedefsOf(type), ...(target.kind === 'void' ? typedefsOf(target) : [])];
}

function append<Key, Value>(map: Map<Key, Value[]>, key: Key, value: Value): void {
  const values = map.get(key);
  if (values) values.push(value);
  else map.set(key, [value]);
}
